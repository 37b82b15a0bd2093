//! Slot ranges and reserved slots.

use daxa::ash::vk::ObjectType;
use daxa::*;

use crate::probe::*;
use crate::shim::Shim;
use crate::support::{self, TestDevice, assert_error};

const KINDS: [SlotKind; 2] = [SlotKind::Buffer, SlotKind::ImageView];

/// A small table, whose copies are cheap.
pub(crate) fn device() -> TestDevice {
    support::device_with(DeviceInfo::new().table_limit(900))
}

#[test]
fn a_range_keeps_its_contents_as_it_grows_moves_and_shrinks() {
    let device = device();
    let probes = Probes::new(&device);
    for kind in KINDS {
        let [a, b] = [1.0, 2.0].map(|value| resource(&device, kind, value));
        let range = allocate(&device, kind, 3);
        device.set_slot(range, 0, a).unwrap();
        device.set_slot(range, 2, b).unwrap();
        let longer = device.resize_slots(range, 4).unwrap();
        assert_eq!(longer.base(), range.base(), "there was room behind it");
        let neighbour = allocate(&device, kind, 2);
        let moved = device.resize_slots(longer, 6).unwrap();
        assert_ne!(moved.base(), range.base());
        device.set_slot(moved, 5, a).unwrap();
        assert_eq!(probes.range(moved), [1.0, 0.0, 2.0, 0.0, 0.0, 1.0]);
        assert_eq!(probes.range(neighbour), [0.0; 2]);

        device.clear_slots(moved, ..2).unwrap();
        let shorter = device.resize_slots(moved, 3).unwrap();
        assert_eq!((shorter.base(), probes.range(shorter)), (moved.base(), vec![0.0, 0.0, 2.0]));
    }
}

#[test]
fn a_slot_shows_a_storage_image_and_null_drops_writes() {
    let device = device();
    let probes = Probes::new(&device);
    let (image, buffer) =
        (texel(&device, 5.0, Access::ComputeReadWrite), device.buffer_of(&[5.0_f32]));
    let [buffers, views] = KINDS.map(|kind| allocate(&device, kind, 2));
    for (range, target, store, load) in [
        (views, ResourceId::from(image), STORE_TO_IMAGE, STORAGE),
        (buffers, buffer.into(), STORE_TO_BUFFER, BUFFER),
    ] {
        device.set_slot(range, 0, target).unwrap();
        device.set_slot(range, 1, target).unwrap();
        device.clear_slots(range, 1..).unwrap();
        let first = start_of(range).1;
        probes.look(store, first + 1, 1);
        assert_eq!(probes.look(load, first, 2), [5.0, 0.0]);
        probes.look(store, first, 1);
        assert_eq!(probes.look(load, first, 2), [1.0, 0.0]);
    }
}

#[test]
fn counts_of_zero_follow_the_rules() {
    let device = device();
    let none = SlotRangeInfo::new(SlotKind::Buffer, 0).name("none");
    assert_error(&device.allocate_slots(&none).unwrap_err(), ErrorKind::InvalidSize, &["none"]);
    let anywhere = SlotRange::from_parts(SlotKind::Buffer, 0xdead_beef, 0);
    device.free_slots(anywhere, ..).unwrap();
    device.clear_slots(anywhere, ..).unwrap();
    assert!(device.resize_slots(anywhere, 0).unwrap().is_empty());

    let range = device.resize_slots(anywhere, 4).unwrap();
    device.free_slots(range, 2..2).unwrap();
    assert_eq!(device.resize_slots(range, 4).unwrap(), range);
    assert_eq!(device.live_slots()[0].range_len, Some(4));
    assert_eq!(device.resize_slots(range, 0).unwrap(), SlotRange::empty(SlotKind::Buffer));
    assert_eq!(device.live_slots(), []);
}

#[test]
fn double_frees_wrong_kinds_and_slots_out_of_range_are_named() {
    let (device, other) = (device(), device());
    let (range, buffer) = (allocate(&device, SlotKind::ImageView, 4), device.buffer_of(&[0_u32]));
    let (image, dead) =
        (texel(&device, 1.0, Access::ComputeSampled), texel(&device, 1.0, Access::ComputeSampled));
    let disguised = SlotRange::from_parts(SlotKind::Buffer, start_of(range).1, 4);
    device.destroy_image(dead).unwrap();
    device.free_slots(range, 3..).unwrap();
    for (result, kind, part) in [
        (device.free_slots(range, 3..), ErrorKind::StaleId, "freed"),
        (device.free_slots(range, ..), ErrorKind::StaleId, "slot 3 of slot range \"materials\""),
        (device.resize_slots(range, 9).map(drop), ErrorKind::StaleId, "freed"),
        (device.set_slot(range, 3, image), ErrorKind::StaleId, "freed"),
        (device.set_slot(range, 0, dead), ErrorKind::StaleId, "destroyed"),
        (device.set_slot(range, 4, image), ErrorKind::OutOfBounds, "which has 4"),
        (device.set_slot(range, u32::MAX, image), ErrorKind::OutOfBounds, "which has 4"),
        (device.clear_slots(range, 2..5), ErrorKind::OutOfBounds, "2..5"),
        (device.set_slot(range, 0, buffer), ErrorKind::WrongKind, "materials"),
        (device.set_slot(range, 0, range.view(1).unwrap()), ErrorKind::WrongKind, "view range"),
        (device.free_slots(disguised, ..), ErrorKind::WrongKind, "view range"),
        (device.destroy_image_view(range.view(0).unwrap()), ErrorKind::WrongKind, "view range"),
        (other.free_slots(range, ..1), ErrorKind::ForeignObject, "another device"),
        (
            device.allocate_slots(&SlotRangeInfo::new(SlotKind::Buffer, u32::MAX)).map(drop),
            ErrorKind::TableFull,
            "900",
        ),
        (device.set_reserved_slot(DEFAULT_ALBEDO, buffer), ErrorKind::WrongKind, "reserved slot 3"),
        (device.set_reserved_slot(ImageViewId::NULL, image), ErrorKind::OutOfBounds, "1 to 63"),
        (device.set_reserved_slot(image.default_view(), image), ErrorKind::OutOfBounds, "1 to 63"),
    ] {
        assert_error(&result.unwrap_err(), kind, &[file!(), part]);
    }
    assert_eq!((range.view(4), range.buffer(0)), (None, None));
    device.set_slot(range, 0, image).unwrap();
    device.free_slots(range, ..3).unwrap();
}

#[test]
fn each_command_sees_the_slots_as_they_were_when_it_was_recorded() {
    let device = device();
    let probes = Probes::new(&device);
    for kind in KINDS {
        let (range, targets) = (
            allocate(&device, kind, 1),
            [1.0, 2.0, 3.0, 4.0].map(|it| resource(&device, kind, it)),
        );
        let (mode, first) = start_of(range);
        let look = |recorder: &mut CommandRecorder, target| {
            device.set_slot(range, 0, target).unwrap();
            probes.record(recorder, mode, first, 1)
        };
        let (mut early, mut late) = (device.recorder(), device.recorder_on(Queue::Compute));
        let a = look(&mut early, targets[0]);
        let held = device.hold(early.finish().unwrap());
        let (b, c) = (look(&mut late, targets[1]), look(&mut late, targets[2]));
        device.set_slot(range, 0, targets[3]).unwrap();
        device.submit(late.finish().unwrap()).unwrap().wait(support::PATIENCE).unwrap();
        held.release();
        assert_eq!([a, b, c].map(|it| probes.take(it)), [[1.0], [2.0], [3.0]]);
        assert_eq!(probes.range(range), [4.0]);
    }
}

#[test]
fn updating_slots_every_frame_reuses_a_few_copies_and_without_end_is_refused() {
    let shim = Shim::new();
    // SAFETY: the shim only forwards.
    let device =
        support::device_with(unsafe { DeviceInfo::new().table_limit(900).entry(shim.entry()) });
    let probes = Probes::new(&device);
    let range = allocate(&device, SlotKind::Buffer, 30);
    let (mode, first) = start_of(range);
    let mut in_flight = std::collections::VecDeque::new();
    for frame in 0..30 {
        device.set_slot(range, frame, device.buffer_of(&[frame as f32 + 1.0])).unwrap();
        let mut recorder = device.recorder();
        let findings = probes.record(&mut recorder, mode, first, 30);
        in_flight.push_back((frame, device.hold(recorder.finish().unwrap()), findings));
        if in_flight.len() > 2 || frame == 29 {
            for (frame, held, findings) in in_flight.drain(..if frame == 29 { 3 } else { 1 }) {
                held.release();
                let expected: Vec<_> = (0..30)
                    .map(|slot| if slot <= frame { slot as f32 + 1.0 } else { 0.0 })
                    .collect();
                assert_eq!(probes.take(findings), expected);
            }
        }
    }
    assert!(shim.count("vkAllocateDescriptorSets") <= 3 + 3);

    let mut recorder = device.recorder();
    let refusal = (0..100).find_map(|_| {
        probes.record(&mut recorder, mode, first, 1);
        device.set_slot(range, 0, device.buffer_of(&[0_u32])).err()
    });
    assert_error(&refusal.unwrap(), ErrorKind::LimitExceeded, &["64 states"]);
    drop(recorder);
    device.clear_slots(range, ..).unwrap();
    assert_eq!(probes.range(range), [0.0; 30]);
    assert!(shim.live(ObjectType::DESCRIPTOR_POOL) <= 3 + 3);
}

#[test]
fn a_destroyed_resource_leaves_its_slots_only_after_the_lists_that_may_read_them() {
    let device = device();
    let probes = Probes::new(&device);
    for kind in KINDS {
        let (range, target) = (allocate(&device, kind, 2), resource(&device, kind, 7.0));
        let (mode, first) = start_of(range);
        (0..2).for_each(|slot| device.set_slot(range, slot, target).unwrap());
        let mut before = device.recorder();
        destroy(&device, target);
        let from_before = probes.record(&mut before, mode, first, 2);

        // This list has no right to the resource, but must not find a dangling descriptor.
        let mut after = device.recorder();
        let from_after = probes.record(&mut after, mode, first, 2);
        device.submit(before.finish().unwrap()).unwrap().wait(support::PATIENCE).unwrap();
        assert_eq!(probes.range(range), [0.0; 2]);
        resource(&device, kind, 99.0);
        device.submit(after.finish().unwrap()).unwrap().wait(support::PATIENCE).unwrap();
        assert_eq!([from_before, from_after].map(|it| probes.take(it)), [[7.0; 2]; 2]);

        let target = resource(&device, kind, 8.0);
        device.set_slot(range, 1, target).unwrap();
        destroy(&device, target);
        assert_eq!(probes.range(range), [0.0; 2]);
    }
}

#[test]
fn freed_ranges_merge_and_come_back_only_when_the_gpu_is_done() {
    let device = device();
    let probes = Probes::new(&device);
    let image = texel(&device, 3.0, Access::ComputeSampled);
    let [a, b, c, _rest] =
        [100, 100, 100, 599].map(|count| allocate(&device, SlotKind::ImageView, count));
    device.set_slot(b, 0, image).unwrap();
    let mut recorder = device.recorder();
    let findings = probes.record(&mut recorder, SAMPLED, start_of(b).1, 1);
    let held = device.hold(recorder.finish().unwrap());
    [a, c, b].into_iter().for_each(|range| device.free_slots(range, ..).unwrap());

    let whole = SlotRangeInfo::new(SlotKind::ImageView, 300);
    assert_eq!(device.allocate_slots(&whole).unwrap_err().kind(), ErrorKind::TableFull);
    held.release();
    assert_eq!(probes.take(findings), [3.0]);
    let merged = device.allocate_slots(&whole).unwrap();
    assert_eq!((merged.base(), probes.range(merged)), (a.base(), vec![0.0; 300]));
    assert_eq!(device.free_slots(a, ..).unwrap_err().kind(), ErrorKind::StaleId);
}

#[test]
fn shaders_reach_reserved_slots_by_their_constants() {
    let device = device();
    let probes = Probes::new(&device);
    assert_eq!(probes.look(RESERVED, 0, 1), [0.0]);
    let (albedo, constants) =
        (texel(&device, 10.0, Access::ComputeSampled), device.buffer_of(&[2.0_f32]));
    device.set_reserved_slot(DEFAULT_ALBEDO, albedo).unwrap();
    device.set_reserved_slot(VIEW_CONSTANTS, constants).unwrap();
    assert_eq!(probes.look(RESERVED, 0, 1), [12.0]);
    device.destroy_image(albedo).unwrap();
    assert_eq!(probes.look(RESERVED, 0, 1), [2.0]);
    device.set_reserved_slot(VIEW_CONSTANTS, BufferId::NULL).unwrap();
    assert_eq!(probes.look(RESERVED, 0, 1), [0.0]);
}

#[test]
fn slots_that_the_driver_has_pending_can_be_updated_freed_and_emptied() {
    let device = device();
    let probes = Probes::new(&device);
    for kind in KINDS {
        let (range, [a, b]) =
            (allocate(&device, kind, 3), [1.0, 2.0].map(|it| resource(&device, kind, it)));
        (0..3).for_each(|slot| device.set_slot(range, slot, a).unwrap());
        let ((mode, first), mut recorder) = (start_of(range), device.recorder());
        let findings = probes.record(&mut recorder, mode, first, 3);
        let held = device.hold_in_driver(recorder.finish().unwrap());

        device.set_slot(range, 0, b).unwrap();
        let range = device.resize_slots(range, 2).unwrap();
        destroy(&device, a);
        device.collect_garbage().unwrap();
        held.release();
        assert_eq!(probes.take(findings), [1.0; 3]);
        assert_eq!(probes.range(range), [2.0, 0.0]);
    }
}

#[test]
fn a_recorder_that_stays_open_stops_neither_updates_nor_later_reclaiming() {
    let device = device();
    let probes = Probes::new(&device);
    let (range, doomed) = (allocate(&device, SlotKind::Buffer, 2), device.buffer_of(&[0.5_f32]));
    device.set_slot(range, 1, doomed).unwrap();
    let loader = device.recorder_on(Queue::Transfer);
    device.destroy_buffer(doomed).unwrap();
    for frame in 0..100 {
        let mut recorder = device.recorder();
        let findings = probes.record(&mut recorder, BUFFER, start_of(range).1, 2);
        device.set_slot(range, 0, device.buffer_of(&[frame as f32 + 1.0])).unwrap();
        device.submit(recorder.finish().unwrap()).unwrap().wait(support::PATIENCE).unwrap();
        assert_eq!(probes.take(findings), [frame as f32, 0.5]);
    }
    drop(loader);
    device.collect_garbage().unwrap();
    assert_eq!((device.statistics().zombies, probes.range(range)), (0, vec![100.0, 0.0]));
}

#[test]
fn a_slot_that_cannot_be_emptied_yet_holds_back_no_other_zombie() {
    let shim = Shim::new();
    // SAFETY: the shim forwards to the real loader, or fails as Vulkan allows.
    let device =
        support::device_with(unsafe { DeviceInfo::new().table_limit(900).entry(shim.entry()) });
    let probes = Probes::new(&device);
    let (range, [shown, other]) =
        (allocate(&device, SlotKind::Buffer, 1), [[1.0_f32]; 2].map(|it| device.buffer_of(&it)));
    device.set_slot(range, 0, shown).unwrap();
    let earlier = device.recorder();
    [shown, other].into_iter().for_each(|buffer| device.destroy_buffer(buffer).unwrap());
    let mut later = device.recorder();
    probes.record(&mut later, BUFFER, start_of(range).1, 1);
    drop(earlier);

    shim.fail_every("vkCreateDescriptorPool", ash::vk::Result::ERROR_OUT_OF_DEVICE_MEMORY);
    device.collect_garbage().unwrap();
    assert_eq!(device.statistics().zombies, 1);
    drop(later);
    device.collect_garbage().unwrap();
    assert_eq!((device.statistics().zombies, probes.range(range)), (0, vec![0.0]));
}
