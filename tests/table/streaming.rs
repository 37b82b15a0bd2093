//! Slots that change for the lists that begin later.

use std::collections::VecDeque;

use daxa::ash::vk::DescriptorType;
use daxa::*;

use crate::probe::*;
use crate::shim::Shim;
use crate::support::{self, PATIENCE, TestDevice, assert_error};

const KINDS: [SlotKind; 2] = [SlotKind::Buffer, SlotKind::ImageView];

/// Its table is small, as lavapipe commits memory for the whole of each copy.
fn device(checked: bool) -> TestDevice {
    support::device_with(DeviceInfo::new().table_limit(4000).checked(checked))
}

/// A list that is being recorded: what it should see, and what its looks should find.
struct Open {
    recorder: CommandRecorder,
    sees: Vec<f32>,
    looks: Vec<(Findings, Vec<f32>)>,
}

#[test]
fn lists_see_streams_from_before_they_began_and_sets_from_before_each_command() {
    for checked in [false, true] {
        let device = device(checked);
        let probes = Probes::new(&device);
        for seed in 0..6 {
            follow_the_model(&device, &probes, KINDS[seed as usize % 2], seed);
        }
        assert_eq!(device.take_faults(), []);
    }
}

fn follow_the_model(device: &TestDevice, probes: &Probes<'_>, kind: SlotKind, seed: u64) {
    let mut random = fastrand::Rng::with_seed(seed);
    let (mut range, mut newest) = (allocate(device, kind, 6), vec![0.0; 6]);
    let (mut targets, mut open) = (vec![None; 6], Vec::<Open>::new());
    let run = |list: Open| {
        device.submit(list.recorder.finish().unwrap()).unwrap().wait(PATIENCE).unwrap();
        for (findings, expected) in list.looks {
            assert_eq!(probes.take(findings), expected, "seed {seed}");
        }
    };
    for step in 1..400 {
        let (slot, place) = (random.usize(..newest.len()), random.usize(..open.len().max(1)));
        match random.u8(..20) {
            choice @ 0..=7 => {
                let target = device.own(resource(device, kind, step as f32));
                if choice == 0 {
                    device.set_slot(range, slot as u32, *target).unwrap();
                    open.iter_mut().for_each(|list| list.sees[slot] = step as f32);
                } else {
                    device.stream_slot(range, slot as u32, *target).unwrap();
                }
                // That destroys the old target, which earlier lists go on seeing.
                (targets[slot], newest[slot]) = (Some(std::rc::Rc::new(target)), step as f32);
            }
            8 => {
                // One in the way, so that the range moves at times.
                let obstacle = allocate(device, kind, 1);
                range = device.resize_slots(range, range.len() + 2).unwrap();
                device.free_slots(obstacle, ..).unwrap();
                let all = open.iter_mut().map(|list| &mut list.sees).chain([&mut newest]);
                all.for_each(|values| values.extend([0.0; 2]));
                targets.extend([None, None]);
            }
            9..=11 if open.len() < 4 => {
                open.push(Open { recorder: device.recorder(), sees: newest.clone(), looks: vec![] })
            }
            _ if open.is_empty() => {}
            9..=17 => {
                let (Open { recorder, sees, looks }, (mode, first)) =
                    (&mut open[place], start_of(range));
                looks.push((probes.record(recorder, mode, first, range.len()), sees.clone()));
            }
            _ => run(open.swap_remove(place)),
        }
    }
    open.into_iter().for_each(run);
    assert_eq!(probes.range(range), newest, "seed {seed}");
    device.free_slots(range, ..).unwrap();
}

#[test]
fn a_loader_costs_one_copy_a_frame_however_often_it_streams_and_destroys() {
    let device = support::device_with(DeviceInfo::new().table_limit(4000).fixed_table(true));
    let (probes, range) = (Probes::new(&device), allocate(&device, SlotKind::ImageView, 100));
    let ((mode, first), sets) = (start_of(range), device.statistics().table_copies);
    let mut in_flight = VecDeque::new();
    for frame in 0..6 {
        let mut recorder = device.recorder_on(Queue::Compute);
        let mut looks = Vec::new();
        for slot in 0..100 {
            looks.push(probes.record(&mut recorder, mode, first, 1));
            let image = texel(&device, 1.0, Access::ComputeSampled);
            device.stream_slot(range, slot, image).unwrap();
            if slot > 0 {
                device.destroy_image(image).unwrap();
            }
        }
        in_flight.push_back((device.hold(recorder.finish().unwrap()), looks, frame));
        while in_flight.len() > if frame < 5 { 2 } else { 0 } {
            let (held, looks, frame) = in_flight.pop_front().unwrap();
            held.release();
            looks.into_iter().for_each(|it| assert_eq!(probes.take(it), [f32::from(frame > 0)]));
        }
        assert!(device.statistics().table_copies <= sets + 2, "{:?}", device.statistics());
    }
    (0..2).for_each(|_| device.collect_garbage().unwrap());
    assert_eq!(probes.range(range)[..2], [1.0, 0.0]);
}

#[test]
fn a_steady_loop_creates_nothing_and_writes_only_what_changed() {
    for (sets, streams) in [(5, 0), (0, 50), (4, 50)] {
        let shim = Shim::new();
        // SAFETY: the shim forwards to the real loader.
        let info = unsafe { DeviceInfo::new().table_limit(4000).entry(shim.entry()) };
        let device = support::device_with(info);
        let (probes, range) = (Probes::new(&device), allocate(&device, SlotKind::Buffer, 3000));
        let targets = [1.0, 2.0, 3.0].map(|value| resource(&device, SlotKind::Buffer, value));
        let (mut in_flight, mut costs) = (VecDeque::new(), Vec::new());
        let (pipeline, mut turn) = (probes.pipeline(), targets.iter().cycle());
        for frame in 0..20 {
            let mut recorder = device.recorder();
            recorder.set_pipeline(pipeline);
            recorder.push_constant(&<Probe as bytemuck::Zeroable>::zeroed());
            recorder.dispatch(1, 1, 1);
            for _ in 0..sets {
                device.set_slot(range, 0, *turn.next().unwrap()).unwrap();
                recorder.dispatch(1, 1, 1);
            }
            for slot in 0..streams {
                device.stream_slot(range, 1 + 50 * frame + slot, targets[0]).unwrap();
            }
            // Dropping a list stands for its end.
            in_flight.push_back(recorder.finish().unwrap());
            in_flight.drain(..in_flight.len().saturating_sub(2));
            let writes = shim.descriptor_writes(DescriptorType::STORAGE_BUFFER);
            costs.push((shim.count("vkCreateDescriptorPool"), writes));
        }
        let (before, after) = (costs[18], costs[19]);
        assert_eq!(costs[12].0, after.0);
        // Each copy that a frame takes has missed the changes of three frames.
        assert!(after.1 - before.1 <= u64::from((sets + 1) * (4 * streams + 2)), "{costs:?}");
        let Statistics { table_copies, table_bytes, .. } = device.statistics();
        assert_eq!(i64::from(table_copies), shim.live(ash::vk::ObjectType::DESCRIPTOR_POOL));
        assert!(table_bytes > u64::from(table_copies) * 4000 * 8);
    }
}

#[test]
fn a_reserved_slot_streams_and_a_wrong_stream_changes_nothing() {
    let device = device(false);
    let probes = Probes::new(&device);
    let (image, buffer) = (texel(&device, 2.0, Access::ComputeSampled), device.buffer_of(&[5_f32]));
    let mut earlier = device.recorder();
    device.stream_reserved_slot(DEFAULT_ALBEDO, image).unwrap();
    device.stream_reserved_slot(VIEW_CONSTANTS, buffer).unwrap();
    assert_eq!(probes.look(RESERVED, 0, 1), [7.0]);
    let findings = probes.record(&mut earlier, RESERVED, 0, 1);
    device.submit(earlier.finish().unwrap()).unwrap().wait(PATIENCE).unwrap();
    assert_eq!(probes.take(findings), [0.0]);

    let (range, gone) = (allocate(&device, SlotKind::Buffer, 2), device.buffer_of(&[1_f32]));
    device.stream_slot(range, 1, buffer).and(device.destroy_buffer(gone)).unwrap();
    let refused =
        |result: Result<()>, kind, part| assert_error(&result.unwrap_err(), kind, &[part]);
    refused(device.stream_slot(range, 2, buffer), ErrorKind::OutOfBounds, "materials");
    refused(device.stream_slot(range, 1, image), ErrorKind::WrongKind, "materials");
    refused(device.stream_slot(range, 1, gone), ErrorKind::StaleId, "stream_slot");
    refused(device.stream_reserved_slot(buffer, buffer), ErrorKind::OutOfBounds, "reserved");
    assert_eq!(probes.range(range), [0.0, 5.0]);
    device.stream_slot(range, 1, BufferId::NULL).unwrap();
    assert_eq!(probes.range(range), [0.0, 0.0]);
    device.free_slots(range, ..).unwrap();
    refused(device.stream_slot(range, 0, buffer), ErrorKind::StaleId, "freed");
}

#[test]
fn a_list_keeps_its_view_through_growth_of_the_table_and_a_new_missing_texture() {
    let device = device(false);
    let (probes, range) = (Probes::new(&device), allocate(&device, SlotKind::ImageView, 2));
    let [old, new, missing] = [1.0, 2.0, 9.0].map(|it| texel(&device, it, Access::ComputeSampled));
    device.stream_slot(range, 0, old).unwrap();
    let (mut earlier, (mode, first)) = (device.recorder(), start_of(range));
    device.stream_slot(range, 0, new).and(device.destroy_image(old)).unwrap();
    assert_eq!(probes.range(range), [2.0, 0.0]);
    allocate(&device, SlotKind::ImageView, 2000);
    device.set_missing_texture(Some(missing.default_view())).unwrap();
    let findings = probes.record(&mut earlier, mode, first, 2);
    assert_eq!(probes.range(range), [2.0, 9.0]);
    device.submit(earlier.finish().unwrap()).unwrap().wait(PATIENCE).unwrap();
    assert_eq!(probes.take(findings), [1.0, 9.0]);
}

#[test]
fn checked_mode_judges_each_list_by_what_it_sees() {
    let device = device(true);
    let (probes, range) = (Probes::new(&device), allocate(&device, SlotKind::ImageView, 1));
    let (mode, first) = start_of(range);
    device.stream_slot(range, 0, texel(&device, 1.0, Access::ComputeSampled)).unwrap();
    let mut earlier = device.recorder();
    // This one cannot be sampled.
    device.stream_slot(range, 0, texel(&device, 2.0, Access::ComputeRead)).unwrap();
    let findings = probes.record(&mut earlier, mode, first, 1);
    device.submit(earlier.finish().unwrap()).unwrap().wait(PATIENCE).unwrap();
    assert_eq!((probes.take(findings), device.take_faults()), (vec![1.0], vec![]));
    assert_eq!(probes.range(range), [0.0]);
    assert!(!device.take_faults().is_empty());
    device.inbox.take();
}

#[test]
fn siblings_and_the_lists_of_a_graph_share_one_view_and_one_copy() {
    for checked in [false, true] {
        let device = device(checked);
        let (probes, range) = (Probes::new(&device), allocate(&device, SlotKind::Buffer, 1));
        let [one, two] = [1_f32, 2.0].map(|value| device.buffer_of(&[value]));
        let ((mode, first), eldest) = (start_of(range), device.recorder());
        device.stream_slot(range, 0, one).unwrap();
        let info = CommandRecorderInfo::new();
        let mut sibling = device.create_sibling_recorder(&info, &eldest).unwrap();
        drop(eldest);
        assert_eq!(probes.range(range), [1.0]);
        let findings = probes.record(&mut sibling, mode, first, 1);
        let foreign = support::device().create_sibling_recorder(&info, &sibling).unwrap_err();
        assert_eq!(foreign.kind(), ErrorKind::ForeignObject);
        device.submit(sibling.finish().unwrap()).unwrap().wait(PATIENCE).unwrap();
        assert_eq!(probes.take(findings), [0.0]);

        let mut graph = graph::FrameGraph::new(&device);
        let results = [Queue::Main, Queue::Compute].map(|queue| {
            let (result, pipeline) = (device.buffer_of(&[0_f32]), probes.pipeline().clone());
            let (values, device) = (device.address(result).into(), (*device).clone());
            let node = graph.register_node(&format!("{queue:?}"), |r| {
                r.side_effects().queue(queue);
                move |commands, _| {
                    let (first_view, first_buffer) =
                        (ImageViewId::NULL, BufferId::from_bits(first));
                    commands.set_pipeline(&pipeline);
                    commands.push_constant(&Probe! { values, first_view, first_buffer, mode });
                    commands.dispatch(1, 1, 1);
                    device.stream_slot(range, 0, two).unwrap();
                }
            });
            node.detach();
            result
        });
        for expected in [1.0, 2.0] {
            graph.run().and_then(|_| device.wait_idle(PATIENCE)).unwrap();
            assert_eq!(results.map(|it| device.read_buffer::<f32>(it).unwrap()[0]), [expected; 2]);
        }
    }
}
