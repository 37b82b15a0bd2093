//! An edit keeps what it does not change.

use std::collections::VecDeque;

use daxa::Access::*;
use daxa::graph::*;
use daxa::{DeviceInfo, Format, ImageInfo, ImageUsage};

use crate::shim::Shim;
use crate::support::{self, TestDevice};
use crate::{Log, contents, run, words};

const CREATIONS: [&str; 4] =
    ["vkCreateImage", "vkCreateImageView", "vkCreateBuffer", "vkAllocateMemory"];

/// Transients with views, history, an import with a view and uniforms. It counts its frames in
/// the history, and exports that count.
fn scene(device: &TestDevice) -> FrameGraph {
    let mut graph = FrameGraph::new(device);
    let info = ImageInfo::new_2d(Format::R32Uint, 4, 4).mips(2).usage(ImageUsage::STORAGE);
    let outside = device.create_image(&info).unwrap();
    let node = graph.register_node("scene", |r| {
        r.create_image("hdr", words([256, 256]).mips(3)).mip(1).access(ComputeWrite);
        r.import_image("outside", None, None, move |_| outside).mip(1).access(ComputeWrite);
        r.uniform(0, 0_u32);
        let now =
            r.create_image("count", words([1, 1])).history(History::Zeroed).access(TransferWrite);
        let before = r.read_image_history("count").access(TransferRead);
        let result = r.create_buffer("result", 4).access(TransferWrite);
        move |commands, it| {
            commands.copy_image_to_buffer(it[before], it[result]);
            commands.clear_image(it[now], [it.frame() as u32 + 1; 4]);
        }
    });
    node.detach();
    graph.export("result", TransferRead);
    graph
}

#[test]
fn toggling_a_node_makes_only_what_is_its_own() {
    let shim = Shim::new();
    // SAFETY: the shim forwards every call.
    let device = support::device_with(unsafe { DeviceInfo::new().entry(shim.entry()) });
    let (mut graph, log) = (scene(&device), Log::new());
    type Effect = (fn(&Registry), [u64; 3]);
    let effects: [Effect; 4] = [
        (|_| {}, [0, 0, 0]),
        (|r| _ = r.read_image("hdr").mip(2).access(ComputeSampled), [0, 1, 0]),
        (|r| _ = r.priority(1).read_image_history("count").access(ComputeSampled), [0, 0, 0]),
        (|r| _ = r.create_image("own", words([512, 512])).access(ComputeWrite), [1, 1, 0]),
    ];
    let mut frame = 0;
    for (declare, expected) in effects {
        for round in 0..3 {
            let before = CREATIONS.map(|call| shim.count(call));
            for is_on in [true, false] {
                let _effect =
                    is_on.then(|| log.node(&mut graph, "effect", |r| declare(r.side_effects())));
                run(&mut graph);
                assert_eq!(contents(&device, &graph, "result"), [frame]);
                frame += 1;
            }
            let made = [0, 1, 2].map(|at| shim.count(CREATIONS[at]) - before[at]);
            // The first round may give an image a further use. Checked mode makes buffers.
            assert!(
                round == 0 || made == expected || device.is_checked(),
                "{made:?} for {expected:?}"
            );
        }
    }
}

#[test]
fn a_thousand_toggles_with_three_frames_in_flight_keep_memory_flat() {
    let device = support::device_with(DeviceInfo::new().validation(daxa::Validation::Off));
    let (mut graph, log) = (scene(&device), Log::new());
    let gate = device.create_timeline_semaphore(&daxa::TimelineSemaphoreInfo::new()).unwrap();
    let (mut in_flight, mut bytes) = (VecDeque::new(), Vec::new());
    for frame in 1..=1000 {
        let _bloom = (frame % 2 == 0).then(|| {
            log.node(&mut graph, "bloom", |r| {
                r.side_effects().read_image("hdr").access(ComputeSampled);
                r.create_image("bloom", words([128, 128])).access(ComputeWrite)
            })
        });
        device.submit(daxa::SubmitInfo::new(daxa::Queue::Main).wait(&gate, frame)).unwrap();
        in_flight.push_back(graph.run().unwrap());
        bytes.push(device.statistics().allocated_bytes);
        if frame >= 3 {
            gate.signal(frame - 2).unwrap();
            in_flight.pop_front().unwrap().wait(support::PATIENCE).unwrap();
        }
    }
    gate.signal(1000).unwrap();
    let most = |frames: &[u64]| frames.iter().copied().max().unwrap();
    assert!(most(&bytes[20..]) <= most(&bytes[10..20]), "{:?}", &bytes[..40]);
    // Beside the scene there are only the effect's own images, of the frames in flight.
    assert!(
        most(&bytes[20..]) <= bytes[0] + 5 * (64 << 10) || device.is_checked(),
        "{:?}",
        &bytes[..40]
    );
    assert_eq!(contents(&device, &graph, "result"), [999]);
}

#[test]
fn a_small_resource_does_not_keep_a_huge_heap_alive() {
    let device = support::device();
    let (mut graph, log) = (scene(&device), Log::new());
    let huge = log.node(&mut graph, "huge", |r| {
        r.side_effects().create_buffer("huge", 300 << 20).access(ComputeWrite)
    });
    assert!(graph.statistics().unwrap().transient_bytes > 300 << 20);
    drop(huge);
    assert!(graph.statistics().unwrap().transient_bytes < 1 << 20);
}
