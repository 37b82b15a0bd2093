//! Accesses through pointers.

use daxa::FaultKind::*;
use daxa::*;

use crate::rig::*;

#[test]
fn an_overrun_reads_zero_and_leaves_the_neighbours_alone() {
    in_both_languages(|rig| {
        let [before, middle, after] =
            ["before", "middle", "after"].map(|it| rig.buffer(it, &[1, 2, 3, 4]));
        assert_eq!(rig.passes("read", rig.at(middle, 3)), [4; 4]);
        let fault = rig.fails("read", rig.at(middle, 4), Overrun, Some("middle"));
        assert_says(&fault, r#"a read of bytes 16..20 does not fit in buffer "middle" (16 bytes)"#);
        assert_eq!(fault.resource_id, Some(middle.into()));

        // These land right on the other buffers, where only the pointer's origin shows the fault.
        let distance =
            |to| (rig.address(to).0.wrapping_sub(rig.address(middle).0) as i64 / 4) as i32;
        for i in [-1, 4, distance(before), distance(after), i32::MAX, i32::MIN] {
            for case in ["write", "atomic", "read"] {
                rig.fails(case, rig.at(middle, i), Overrun, Some("middle"));
            }
        }
        rig.fails("inner_array", rig.at(middle, distance(after)), Overrun, Some("middle"));
        for buffer in [before, middle, after] {
            assert_eq!(rig.words(buffer), [1, 2, 3, 4]);
        }

        // A pointer keeps its origin while it walks through a variable.
        rig.run(|commands| rig.record(commands, "walk", rig.at(middle, distance(after))));
        assert_eq!(rig.only_fault("walk", Overrun, Some("middle")).count, 8);
        assert_eq!([middle, after].map(|it| rig.words(it)), [[7, 2, 3, 4], [1, 2, 3, 4]]);
    });
}

#[test]
fn the_invocations_that_stay_inside_are_not_disturbed() {
    in_both_languages(|rig| {
        let buffer = rig.buffer("short", &[1, 2, 3, 4]);
        rig.run(|commands| rig.record(commands, "write_lanes", rig.at(buffer, 1)));
        assert_eq!(rig.only_fault("write_lanes", Overrun, Some("short")).count, 1);
        assert_eq!(rig.words(buffer), [1, 7, 7, 7]);

        let mut seen = rig.passes("atomic", rig.at(buffer, 0));
        seen.sort_unstable();
        assert_eq!(seen, [1, 2, 3, 4]);
    });
}

#[test]
fn only_the_bytes_that_are_touched_have_to_fit() {
    in_both_languages(|rig| {
        let (whole, cut) = (rig.buffer("whole", &[1, 2, 3, 4]), rig.buffer("cut", &[1, 2, 3]));
        assert_eq!(rig.passes("member", rig.at(whole, 0)), [1; 4]);
        assert_eq!(rig.passes("inner_array", rig.at(whole, 2)), [4; 4]);
        assert_eq!(rig.passes("member", rig.at(cut, 0)), [1; 4]);
        assert_eq!(rig.passes("inner_array", rig.at(cut, 1)), [3; 4]);
        assert_says(
            &rig.fails("inner_array", rig.at(cut, 2), Overrun, Some("cut")),
            "bytes 12..16",
        );
        rig.fails("inner_array", rig.at(whole, 3), Overrun, Some("whole"));
    });
}

#[test]
fn a_block_of_the_users_own_needs_only_the_bytes_that_are_touched() {
    let rig = Rig::new(Language::Glsl);
    let buffer = rig.buffer("few", &[2, 10, 20]);
    assert_eq!(rig.passes("own_block", rig.at(buffer, 1)), [20; 4]);
    rig.fails("own_block", rig.at(buffer, 2), Overrun, Some("few"));
}

#[test]
fn matrices_keep_their_layout() {
    let floats = [1.0_f32, 2.0, 3.0, 4.0, 5.0, 6.0].map(f32::to_bits);
    in_both_languages(|rig| {
        let (whole, cut) = (rig.buffer("whole", &floats), rig.buffer("cut", &floats[..5]));
        assert_eq!(rig.passes("matrix", rig.at(whole, 0)), [41, 52, 63, 41]);
        rig.fails("matrix", rig.at(cut, 0), Overrun, Some("cut"));
        if rig.language == Language::Glsl {
            assert_eq!(rig.passes("row_major", rig.at(whole, 1)), [2, 4, 6, 2]);
            assert_eq!(rig.passes("row_major", rig.at(cut, 0)), [1, 3, 5, 1]);
            rig.run(|commands| rig.record(commands, "row_major", rig.at(cut, 1)));
            rig.only_fault("row_major", Overrun, Some("cut"));
        }
    });
}

#[test]
fn null_wild_and_misaligned_pointers_are_told_apart() {
    in_both_languages(|rig| {
        let buffer = rig.buffer("data", &[1, 0, 3, 0]);
        let start = rig.address(buffer).0;
        for case in ["read", "write"] {
            rig.fails(case, address(0), NullPointer, None);
            rig.fails(case, Push { i: 1 << 20, ..address(0) }, NullPointer, None);
            for wild in [0xdead_0000_beef_0000, 1 << 20, u64::MAX - 3] {
                rig.fails(case, address(wild), WildPointer, None);
            }
            rig.fails(case, address(start + 2), Misaligned, Some("data"));
            rig.fails(case, address(start + 16), Overrun, Some("data"));
        }
        assert_eq!(rig.passes("wide", address(start + 8)), [3; 4]);
        let fault = rig.fails("wide", address(start + 4), Misaligned, Some("data"));
        assert_says(&fault, r#"byte 4 of buffer "data" has to be aligned to 8 bytes"#);
        assert_eq!(rig.words(buffer), [1, 0, 3, 0]);
    });
}

#[test]
fn each_invocation_finds_its_own_buffer_among_many() {
    in_both_languages(|rig| {
        let buffers: Vec<_> = (0..500).map(|number| rig.buffer("one of many", &[number])).collect();
        let table = rig.buffer("table", &[0; 8]);
        for chosen in [[0, 499, 250, 1], [498, 17, 17, 333]] {
            rig.write_buffer(table, &chosen.map(|it| rig.address(buffers[it as usize]))).unwrap();
            assert_eq!(rig.passes("chase", rig.at(table, 0)), chosen);
        }
    });
}

#[test]
fn buffers_that_overlap_in_a_block_each_keep_their_own_bounds() {
    let rig = Rig::new(Language::Glsl);
    let room = rig.buffer_memory_requirements(&BufferInfo::new(4096)).unwrap();
    let block = rig.create_memory_block(&MemoryBlockInfo::new(room)).unwrap();
    let place = |name, size, offset| {
        rig.create_buffer_from_memory_block(&BufferInfo::new(size).name(name), &block, offset)
            .unwrap()
    };
    let (long, _inner, late) =
        (place("long", 2048, 0), place("inner", 16, 512), place("late", 1024, 1536));
    rig.passes("write", rig.at(long, 511));
    rig.passes("write", rig.at(late, 255));
    assert_eq!(rig.passes("read", rig.at(late, 127)), [7; 4]);
    rig.fails("write", rig.at(long, 512), Overrun, Some("long"));
}
