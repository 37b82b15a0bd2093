//! Buffers that shaders reach by ID.

use daxa::FaultKind::*;
use daxa::*;

use crate::rig::*;

#[test]
fn a_bad_buffer_id_is_one_fault_and_not_also_a_null_pointer() {
    in_both_languages(|rig| {
        let buffer = rig.buffer("data", &[1, 2]);
        assert_eq!(rig.passes("by_id", rig.at(buffer, 1)), [2; 4]);
        rig.fails("by_id", rig.at(buffer, 2), Overrun, Some("data"));

        let with = |bits| Push { buffer_id: BufferId::from_bits(bits), ..Push::default() };
        let foreign = Rig::new(rig.language).buffer("foreign", &[1]);
        for bits in [
            foreign.to_bits(),
            buffer.to_bits() + (1 << 20),
            buffer.to_bits() + 1,
            0xf_ffff,
            u64::MAX,
        ] {
            rig.fails("by_id", with(bits), InvalidId, None);
        }
        let image = rig.texture("picture", 1.0);
        rig.fails("by_id", with(image.to_bits()), InvalidId, Some("picture"));

        assert_eq!(rig.passes("has_address", with(0)), [0; 4]);
        rig.fails("by_id", with(0), NullPointer, None);
    });
}

#[test]
fn hlsl_buffers_stay_within_their_bytes() {
    for features in [Features::empty(), Features::NULL_DESCRIPTOR] {
        let rig = Rig::with(Language::Hlsl, DeviceInfo::new().disabled_features(features));
        let [buffer, next] = ["data", "next"].map(|name| rig.buffer(name, &[1, 2, 3, 4]));
        assert_eq!(rig.passes("load_bytes", rig.at(buffer, 3)), [4; 4]);
        let fault = rig.fails("load_bytes", rig.at(buffer, 4), Overrun, Some("data"));
        assert_says(&fault, "a read of bytes 16..20");

        let distance = ((rig.address(next).0 - rig.address(buffer).0) / 4) as i32;
        for i in [distance, -4] {
            rig.fails("store_lanes", rig.at(buffer, i), Overrun, Some("data"));
        }
        rig.fails("add_structured", rig.at(buffer, 1), Overrun, Some("data"));
        rig.passes("add_structured", rig.at(buffer, 0));
        assert_eq!([buffer, next].map(|it| rig.words(it)), [[1, 2, 7, 4], [1, 2, 3, 4]]);

        rig.run(|commands| rig.record(commands, "store_lanes", rig.at(next, 1)));
        assert_eq!(rig.only_fault("store_lanes", Overrun, Some("next")).count, 1);
        assert_eq!(rig.words(next), [1, 7, 7, 7]);

        let null = Push { i: 1000, ..Push::default() };
        rig.passes("store_lanes", null);
        assert_eq!(rig.passes("load_bytes", null), [0; 4]);

        let stale = rig.at(buffer, 0);
        rig.destroy_buffer(buffer).unwrap();
        rig.fails("store_lanes", stale, UseAfterDestroy, Some("data"));
    }
}
