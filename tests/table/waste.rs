//! Ranges take slots in proportion to their size.

use daxa::*;

use crate::support;

#[test]
fn a_range_that_grows_with_each_new_texture_needs_about_a_slot_for_each() {
    // An open list keeps every run that the range has left behind.
    for (keeps_a_list, limit) in [(false, 4200), (true, 6200)] {
        let device = support::device_with(DeviceInfo::new().table_limit(limit));
        let (mut range, mut moves) = (SlotRange::empty(SlotKind::ImageView), 0);
        let _list = keeps_a_list.then(|| device.recorder());
        for count in 1..=2000 {
            let image = device.create_image(&ImageInfo::new_2d(Format::Rgba8Unorm, 4, 4)).unwrap();
            let grown = device.resize_slots(range, count).unwrap();
            moves += u32::from(grown.base() != range.base());
            range = grown;
            device.stream_slot(range, count - 1, image).unwrap();
        }
        assert!(moves <= 16, "{moves}");
    }
}

#[test]
fn the_room_after_a_range_is_given_up_when_nothing_else_is_left() {
    let device = support::device_with(DeviceInfo::new().table_limit(100));
    let range = device.resize_slots(SlotRange::empty(SlotKind::Buffer), 1).unwrap();
    device.resize_slots(range, 65).unwrap();
    (0..35).for_each(|_| _ = device.buffer_of(&[0_u32]));
    assert_eq!(device.create_buffer(&BufferInfo::new(4)).unwrap_err().kind(), ErrorKind::TableFull);
}

#[test]
fn random_growth_shrinking_and_freeing_stay_within_four_times_the_most_slots_in_use() {
    for seed in 0..12 {
        let device = support::device_with(DeviceInfo::new().validation(Validation::Off));
        let mut random = fastrand::Rng::with_seed(seed);
        let mut ranges = vec![SlotRange::empty(SlotKind::Buffer); 1 << (seed % 6)];
        let (mut buffers, mut most, mut top) = (Vec::new(), 0, 0);
        for _ in 0..10_000 {
            let place = random.usize(..ranges.len());
            let len = ranges[place].len();
            let count = match random.u32(..1000) {
                0..2 => 0,
                2..6 => random.u32(..=len),
                6..12 => len + random.u32(..100),
                12..100 => len.saturating_sub(1),
                _ => len + 1,
            };
            ranges[place] = device.resize_slots(ranges[place], count).unwrap();
            top = top.max(ranges[place].base() + count);
            if random.u8(..3) > 0 {
                buffers.push(device.create_buffer(&BufferInfo::new(4)).unwrap());
                top = top.max(buffers[buffers.len() - 1].index());
            } else if !buffers.is_empty() {
                device.destroy_buffer(buffers.swap_remove(random.usize(..buffers.len()))).unwrap();
            }
            most = most.max(buffers.len() as u32 + ranges.iter().map(|it| it.len()).sum::<u32>());
            assert!(top <= 4 * most + 256, "seed {seed}: {top} slots for {most}");
        }
    }
}
