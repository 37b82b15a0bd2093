//! Live slots, totals and the leak report.

use daxa::*;

use crate::probe::allocate;
use crate::support;

#[test]
fn live_slots_have_their_name_kind_size_and_generation() {
    let device = support::device();
    device.destroy_buffer(device.create_buffer(&BufferInfo::new(1)).unwrap()).unwrap();
    device.collect_garbage().unwrap();
    let buffer = device.create_buffer(&BufferInfo::new(100).name("vertices")).unwrap();
    let image = device
        .create_image(&ImageInfo::new_2d(Format::Rgba8Unorm, 4, 4).mips(2).name("albedo"))
        .unwrap();
    let view = device.create_image_view(&ImageViewInfo::new(image).name("top")).unwrap();
    let sampler = device.create_sampler(&SamplerInfo::new().name("smooth")).unwrap();
    let range = allocate(&device, SlotKind::ImageView, 7);

    let slots = device.live_slots();
    let rows: Vec<_> =
        slots.iter().map(|slot| (slot.id, slot.name.as_str(), slot.size, slot.range_len)).collect();
    assert_eq!(
        rows,
        [
            (buffer.into(), "vertices", 100, None),
            (image.into(), "albedo", 80, None),
            (view.into(), "top", 0, None),
            (sampler.into(), "smooth", 0, None),
            (range.view(0).unwrap().into(), "materials", 0, Some(7)),
        ]
    );
    assert_eq!(
        slots[0].to_string(),
        format!("buffer \"vertices\" (index {}, generation 2, 100 bytes)", buffer.index())
    );
}

#[test]
fn totals_follow_memory_and_zombies() {
    let device = support::device();
    let before = device.statistics();
    let buffer = device.create_buffer(&BufferInfo::new(3 << 20)).unwrap();
    let recorder = device.recorder();
    device.destroy_buffer(buffer).unwrap();
    let waiting = device.statistics();
    assert_eq!((waiting.zombies, waiting.zombie_bytes, waiting.open_lists), (1, 3 << 20, 1));
    assert!(waiting.allocated_bytes >= before.allocated_bytes + (3 << 20));
    assert!(waiting.reserved_bytes >= waiting.allocated_bytes);
    drop(recorder);
    device.collect_garbage().unwrap();
    let after = device.statistics();
    assert_eq!(
        (after.zombies, after.zombie_bytes, after.allocated_bytes),
        (0, 0, before.allocated_bytes)
    );
}

#[test]
fn a_dropped_device_names_what_was_never_destroyed() {
    for leak in [true, false] {
        let device =
            support::device_with(DeviceInfo::new().disabled_features(Features::NULL_DESCRIPTOR));
        device
            .destroy_buffer(device.create_buffer(&BufferInfo::new(4).name("tidy")).unwrap())
            .unwrap();
        if leak {
            device.create_image(&ImageInfo::new_1d(Format::R8Unorm, 1).name("forgotten")).unwrap();
            allocate(&device, SlotKind::Buffer, 2);
        }
        let inbox = device.inbox.clone();
        drop(device);
        let messages = inbox.take();
        assert_eq!(messages.len(), usize::from(leak), "{messages:?}");
        for Message { source, text, .. } in messages {
            assert_eq!(source, MessageSource::Leak);
            assert!(
                text.contains("image \"forgotten\"") && text.contains("slot range \"materials\""),
                "{text}"
            );
            assert_eq!(text.lines().count(), 3, "{text}");
        }
    }
}
