//! Ranges, reserved slots and a table that grows.

use daxa::FaultKind::*;
use daxa::*;

use crate::rig::*;
use crate::support::PATIENCE;

fn range(rig: &Rig, kind: SlotKind, count: u32) -> SlotRange {
    rig.allocate_slots(&SlotRangeInfo::new(kind, count).name("slots")).unwrap()
}

#[test]
fn a_range_is_checked_by_what_its_slots_show() {
    in_both_languages(|rig| {
        let slots = range(rig, SlotKind::ImageView, 4);
        let (first, texture) = (view(slots.view(0).unwrap()), rig.texture("texture", 5.0));
        rig.set_slot(slots, 0, texture).unwrap();
        rig.clear_slots(slots, 1..2).unwrap();
        assert_eq!(rig.passes("fetch_lanes", first), [5, 0, 0, 0]);
        rig.set_missing_texture(Some(rig.texture("missing", 3.0).into())).unwrap();
        assert_eq!(rig.passes("fetch_lanes", first), [5, 0, 3, 3]);
        assert_eq!(rig.passes("fetch_index", first), [5; 4]);
        rig.fails("fetch_uint", first, WrongViewType, Some("texture"));
        assert_eq!(rig.passes("fetch_uint", view(slots.view(3).unwrap())), [0; 4]);

        rig.run(|commands| rig.record(commands, "fetch_lanes", view(slots.view(1).unwrap())));
        assert_says(&rig.only_fault("fetch_lanes", Overrun, Some("slots")), "1 past the last");

        rig.destroy_image(texture).unwrap();
        assert_eq!(rig.passes("fetch_lanes", first), [3, 0, 3, 3]);

        let line = here(rig.free_slots(slots, ..));
        assert_destroyed_at(&rig.fails("fetch", first, UseAfterDestroy, Some("slots")), line);
    });
}

#[test]
fn a_range_that_moves_keeps_its_contents_and_leaves_its_old_ids_stale() {
    let rig = Rig::new(Language::Hlsl);
    let (slots, _in_the_way) = (range(&rig, SlotKind::Buffer, 2), range(&rig, SlotKind::Buffer, 1));
    rig.set_slot(slots, 1, rig.buffer("data", &[8])).unwrap();
    let moved = rig.resize_slots(slots, 10).unwrap();
    assert_ne!(moved.base(), slots.base());
    let slot =
        |range: SlotRange, i| Push { buffer_id: range.buffer(1).unwrap(), i, ..Push::default() };
    for case in ["by_id", "load_bytes"] {
        assert_eq!(rig.passes(case, slot(moved, 0)), [8; 4]);
        rig.fails(case, slot(moved, 1), Overrun, Some("data"));
        rig.fails(case, slot(slots, 0), UseAfterDestroy, Some("slots"));
    }
}

#[test]
fn a_command_is_checked_by_the_slots_as_they_were_when_it_was_recorded() {
    let rig = Rig::new(Language::Glsl);
    let slots = range(&rig, SlotKind::ImageView, 1);
    let (floats, reserved) = (rig.texture("floats", 5.0), ImageViewId::from_bits(3));
    let info = ImageInfo::new_2d(Format::R32Uint, 1, 1).usage(ImageUsage::SAMPLED);
    let integers = rig.create_image(&info).unwrap();
    rig.write_image(integers, &[9_u32], Access::None, Access::ComputeSampled).unwrap();
    assert_eq!(rig.passes("fetch", view(reserved)), [0; 4]);

    for slot in [slots.view(0).unwrap(), reserved] {
        let turns = [(floats, "fetch", 5), (integers, "fetch_uint", 9)].repeat(2);
        let lists = turns.into_iter().map(|(image, case, expected)| {
            match slot == reserved {
                true => rig.set_reserved_slot(slot, image).unwrap(),
                false => rig.set_slot(slots, 0, image).unwrap(),
            }
            let mut commands = rig.recorder();
            rig.record(&mut commands, case, view(slot));
            (commands.finish().unwrap(), expected)
        });
        for (list, expected) in lists.collect::<Vec<_>>() {
            rig.submit(list).unwrap().wait(PATIENCE).unwrap();
            assert_eq!((logged_faults(&rig), rig.results()), (vec![], [expected; 4]));
        }
    }
}

#[test]
fn a_slot_never_hands_out_the_address_of_a_buffer_that_the_list_must_not_use() {
    let rig = Rig::new(Language::Glsl);
    let (buffer, reserved) = (rig.buffer("data", &[8]), BufferId::from_bits(1));
    let slot = Push { buffer_id: reserved, ..Push::default() };
    rig.set_reserved_slot(reserved, buffer).unwrap();
    let mut early = rig.recorder();
    rig.destroy_buffer(buffer).unwrap();
    assert_eq!(rig.passes("has_address", slot), [0; 4]);

    rig.record(&mut early, "by_id", slot);
    rig.submit(early.finish().unwrap()).unwrap().wait(PATIENCE).unwrap();
    assert_eq!((logged_faults(&rig), rig.results()), (vec![], [8; 4]));
}

#[test]
fn growth_under_held_work_and_an_open_recorder_causes_no_report() {
    let rig = Rig::new(Language::Glsl);
    let first = rig.buffer("first", &[1]);
    let (mut held, mut open) = (rig.recorder(), rig.recorder());
    rig.record(&mut held, "by_id", rig.at(first, 0));
    rig.record(&mut open, "by_id", rig.at(first, 0));
    let held = rig.hold(held.finish().unwrap());

    // More buffers than there are chains of records, so that some share one.
    let capacity = rig.statistics().buffer_capacity;
    let many: Vec<_> = (0..20_000).map(|number| rig.buffer("", &[number])).collect();
    assert!(rig.statistics().buffer_capacity > capacity);
    held.release();
    assert_eq!((logged_faults(&rig), rig.results()), (vec![], [1; 4]));

    rig.record(&mut open, "by_id", rig.at(many[19_999], 0));
    rig.submit(open.finish().unwrap()).unwrap().wait(PATIENCE).unwrap();
    assert_eq!((logged_faults(&rig), rig.results()), (vec![], [19_999; 4]));

    rig.destroy_buffer(many[16_384]).unwrap();
    rig.destroy_buffer(many[1]).unwrap();
    rig.collect_garbage().unwrap();
    for number in [0, 16_385, 10_000] {
        assert_eq!(rig.passes("by_id", rig.at(many[number as usize], 0)), [number; 4]);
    }
}

#[test]
fn an_id_past_the_table_that_the_command_was_recorded_with_is_caught() {
    let rig = Rig::new(Language::Glsl);
    let far = rig.statistics().buffer_capacity * 4;
    // A twin tells which index the last buffer will get.
    let fill = |rig: &Rig| (0..far).map(|_| rig.buffer("far", &[1])).last().unwrap();
    let index = fill(&Rig::new(Language::Glsl)).index();
    let mut commands = rig.recorder();
    rig.record(
        &mut commands,
        "by_id",
        Push { buffer_id: BufferId::from_bits(index.into()), ..Push::default() },
    );
    assert_eq!(fill(&rig).index(), index);
    rig.submit(commands.finish().unwrap()).unwrap().wait(PATIENCE).unwrap();
    assert_says(&rig.only_fault("by_id", InvalidId, Some("far")), "past the end of the table");
}
