//! The viewer's table of a buffer.

use daxa::graph::*;
use daxa::*;

use self::rows::*;
use crate::desk::Desk;

#[allow(unreachable_pub, reason = "the macro makes all of a header public")]
mod rows {
    daxa::include_shared!("tests/egui/rows.inl");
}

fn fill<T: bytemuck::Pod + Send>(graph: &mut FrameGraph, name: &str, values: Vec<T>) {
    let node = graph.register_node(name, |r| {
        let buffer = r.side_effects().create_buffer_of::<T>(name, values.len() as u64);
        let buffer = buffer.access(Access::TransferWrite);
        move |commands, it| commands.write_buffer(it[buffer], &values)
    });
    node.detach();
}

#[test]
fn a_shared_struct_tells_its_fields() {
    use ScalarType::*;
    let lamp =
        StructLayout::all().find(|it| it.rust_type() == std::any::TypeId::of::<Lamp>()).unwrap();
    assert_eq!((lamp.name(), lamp.size() as usize), ("Lamp", size_of::<Lamp>()));
    let fields = lamp.fields();
    let fields: Vec<_> =
        fields.iter().map(|it| (&*it.path, it.offset, it.scalar, it.count)).collect();
    let start = [
        ("position", 0, Float(4), 3),
        ("is_on", 12, Bool, 1),
        ("ranges[0].least", 16, Sint(2), 1),
        ("ranges[0].flags", 18, Uint(1), 2),
        ("ranges[1].least", 20, Sint(2), 1),
        ("ranges[1].flags", 22, Uint(1), 2),
        ("turn[0]", 24, Float(4), 2),
        ("turn[1]", 32, Float(4), 2),
        ("next", 40, Pointer, 1),
    ];
    assert_eq!(fields[..9], start);
    assert_eq!(fields[13..], [("weights[4]", 64, Float(4), 1), ("last", 68, Uint(4), 1)]);
}

#[test]
fn a_buffer_is_a_table_of_its_struct_in_checked_mode() {
    let mut desk = Desk::on(DeviceInfo::new().checked(true));
    let lamp = |number: u32| Lamp {
        position: [number as f32, 0.5, if number == 1 { f32::NAN } else { -1.0 }].into(),
        is_on: (number == 1).into(),
        ranges: [Range { least: -3, flags: [1, 255] }; 2],
        next: DeviceAddress(0xabc0).into(),
        last: 7000 + number,
        ..Lamp::default()
    };
    fill(&mut desk.graph, "lamps", (0..1000).map(lamp).collect());
    desk.view(CaptureInfo::new("lamps"));
    desk.expect("|Rows of|Lamp|1,000 rows|");
    desk.expect("|Row|position|is_on|ranges[0].least|");
    desk.expect("|0|0.0, 0.5, -1.0|false|-3|");
    desk.expect("|1|1.0, 0.5, NaN|true|-3|");
    let inside = desk.place("true").center();
    desk.scroll(inside, [0.0, -1e5]);
    desk.expect("|999|999.0, 0.5, -1.0|false|");
    desk.scroll(inside, [-1e5, 0.0]);
    desk.expect("|0.0|7999|");
}

#[test]
fn any_struct_can_be_chosen_and_any_row_reached_and_other_types_show_as_numbers() {
    let mut desk = Desk::new();
    #[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    #[bytemuck(crate = "daxa::bytemuck")]
    struct Own([u8; 3]);
    fill(&mut desk.graph, "own", vec![Own([1, 2, 3])]);
    fill(&mut desk.graph, "none", Vec::<u32>::new());
    fill(&mut desk.graph, "halves", vec![[half::f16::from_f32(1.5); 2]]);
    let pair = Pair { at: [1.0, 2.0].into(), count: -4 };
    let _large = desk.graph.register_node("large", |r| {
        let large =
            r.side_effects().create_buffer("large", 24_000_004).access(Access::TransferWrite);
        move |commands, it| {
            commands.write_buffer(
                it[large].slice(23_999_988..),
                bytemuck::cast_slice::<_, u32>(&[pair; 2]).split_at(4).0,
            )
        }
    });
    desk.view(CaptureInfo::new("own"));
    desk.expect("|0|1|2|3|Row|+0|+1|+2|");
    desk.click("none");
    desk.expect("|u32|0 rows|");
    desk.click("halves");
    desk.expect("|0|1.5, 1.5|Row|f16vec2|");

    desk.click("large");
    desk.click("16 bytes");
    assert!(!desk.screen.all().contains("DaxaEgui"));
    desk.click("Pair");
    desk.set("from row", 0, "1999999");
    desk.expect("|1999999|1.0, 2.0|-4|2000000|1.0|Row|at|count|");
    assert!(desk.device().statistics().staging_bytes < 4 << 20);
}
