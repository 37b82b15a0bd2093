//! The panels of nodes, memory, resources and problems.

use daxa::Access::{TransferRead, TransferWrite};
use daxa::graph::*;
use daxa::shader::{PipelineManager, PipelineManagerInfo, ShaderInfo};
use daxa::*;
use daxa_egui::Panel;
use egui::Event;

use crate::desk::{Desk, fill};
use crate::support::PATIENCE;

const PANELS: [Panel; 5] =
    [Panel::Frame, Panel::Memory, Panel::Resources, Panel::Viewer, Panel::Problems];

/// Each of `first`, `second` and `third` is copied from the one before, so two share their memory.
fn chain(graph: &mut FrameGraph) {
    let desc = ImageDesc::new_2d(Format::R32Uint, [256, 256]);
    fill(graph, "first", desc, |it, image| it.clear_image(image, [42_u32; 4])).detach();
    for (from, to, queue) in [("first", "second", Queue::Compute), ("second", "third", Queue::Main)]
    {
        let node = graph.register_node(&format!("to {to}"), |r| {
            let from = r.queue(queue).read_image(from).access(TransferRead);
            let to = r.create_image(to, desc).access(TransferWrite);
            move |commands, it| commands.copy_image_to_image(it[from], it[to])
        });
        node.detach();
    }
    graph.export("third", TransferRead);
}

#[test]
fn the_frame_lists_each_queue_with_times_and_barriers_and_why_nodes_do_not_run() {
    let mut desk = Desk::new();
    chain(&mut desk.graph);
    let _unused = desk.graph.register_node("unused", |r| {
        r.create_buffer("spare", 4).access(TransferWrite);
        |_, _| {}
    });
    let _misspelt = desk.graph.register_node("misspelt", |r| {
        r.read_image("secnod").access(TransferRead);
        |_, _| {}
    });
    desk.settle();
    assert_eq!(desk.canvas.device.inbox.take().len(), 1);
    let rows = [
        "first",
        "wait for the Compute queue to finish to second",
        "to third",
        "to second",
        "misspelt",
        "unused",
    ];
    assert!(rows.map(|text| desk.place(text).top()).is_sorted());
    desk.expect("|Main queue: 2 nodes, ");
    desk.expect("|Compute queue: 1 node, ");
    desk.expect("|barrier on third: TransferWrite to TransferRead|");
    desk.expect("|misspelt|disabled|node \"/misspelt\" reads \"/secnod\", which no node creates; did you mean \"/second\"?|");
    desk.expect("|unused|pruned|no export and no node that runs needs its \"/spare\"|");

    // Each bar is as long as the time beside it says.
    let bars = desk.screen.texts.iter().filter_map(|(text, rect)| {
        let time: f32 = text.strip_suffix(" ms")?.parse().ok()?;
        let is_beside = |bar: &egui::Rect| {
            bar.left() > rect.right()
                && bar.height() < 16.0
                && bar.y_range().contains(rect.center().y)
        };
        Some((time, desk.screen.boxes.iter().find(|(bar, _)| is_beside(bar))?.0.width()))
    });
    let bars: Vec<_> = bars.collect();
    let (longest, width) = bars.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    assert!(bars.len() == 3 && width > 200.0);
    assert!(
        bars.iter()
            .all(|(time, own)| (own / width * longest - time).abs() < 0.002 + longest / 100.0),
        "{bars:?}"
    );

    desk.click("Barriers in full");
    desk.expect("|barrier on second: discard, for TransferWrite|");
    desk.click("GPU times");
    assert!(!desk.graph.is_profiling() && !desk.screen.all().contains(" ms"));
    desk.click("to second");
    desk.expect("|second|after to second|");
    assert_eq!(desk.read([9, 9], [256, 256]), "42");
}

#[test]
fn memory_shows_what_is_aliased_and_what_zombies_wait_for() {
    let mut desk = Desk::new();
    desk.canvas.size = [800, 900];
    chain(&mut desk.graph);
    desk.inspector.set_panel(Panel::Memory);
    desk.settle();
    desk.expect("|Transient resources: 512.0 KiB, and 768.0 KiB without aliasing|");
    desk.expect("|Heap 0 (video): ");
    desk.expect("|memory block|frame graph heap 0|0|1|512.0 KiB|");
    let [first, second, third] = ["first", "second", "third"].map(|name| desk.place(name).center());
    assert!((first.y - third.y).abs() < 3.0 && (first.y - second.y).abs() > 50.0);
    assert!(first.x < second.x && second.x < third.x);
    desk.send(vec![Event::PointerMoved(third)]);
    desk.settle();
    desk.expect("|lives from to third, until end of the frame|shares memory with first|");
    desk.click("Heaps of the device");

    let device = &desk.canvas.device;
    let destroy = |name| {
        device
            .destroy_buffer(device.create_buffer(&BufferInfo::new(2048).name(name)).unwrap())
            .unwrap()
    };
    let list = device
        .create_command_recorder(&CommandRecorderInfo::new().queue(Queue::Transfer).name("loader"));
    let held = device.hold(list.unwrap().finish().unwrap());
    destroy("staging");
    let open = device.recorder();
    destroy("vertices");
    desk.wait_a_minute();
    let loader = "a list that awaits a signal on the Transfer queue: loader|";
    desk.expect(&format!("|2 zombies, 4.0 KiB|buffer|staging|2.0 KiB|{loader}"));
    desk.expect(&format!("|buffer|vertices|2.0 KiB|1 later list and {loader}"));
    held.release();
    desk.wait_a_minute();
    desk.expect("|1 zombie, 2.0 KiB|buffer|vertices|2.0 KiB|a list that is not submitted|");
    drop(open);
    desk.wait_a_minute();
    desk.expect("|0 zombies, 0 B|");
}

#[test]
fn faults_and_shader_errors_are_listed_with_file_and_line_and_stay_the_programs() {
    let mut desk = Desk::on(DeviceInfo::new().checked(true));
    let device = desk.device();
    let info = PipelineManagerInfo::new().watch(false);
    let mut manager = PipelineManager::new(&device, &info).unwrap();
    let good = "// The second line writes.\nvoid write() { deref_i(values, 9) = 1; }";
    manager.set_virtual_file("write.glsl", good);
    let main = "#include <daxa/daxa.inl>\nDAXA_DECL_PUSH_CONSTANT(daxa_RWBufferPtr(daxa_u32), values)\n#include \"write.glsl\"\nvoid main() { write(); }";
    // SAFETY: the device is checked.
    let handle = unsafe { manager.add_compute(&ShaderInfo::glsl(main).name("overrun")) }.unwrap();
    let values = device
        .buffer_device_address(device.create_buffer(&BufferInfo::new(4).name("one")).unwrap());
    desk.canvas.device.run(|commands| {
        commands.set_pipeline(manager.get(handle).unwrap());
        commands.push_constant(&values.unwrap());
        commands.dispatch(1, 1, 1);
    });
    assert_eq!(desk.canvas.device.inbox.take().len(), 1);
    let mut reload = |desk: &mut Desk, text| {
        manager.set_virtual_file("write.glsl", text);
        assert!(manager.wait_for_reload(PATIENCE));
        desk.inspector.note_reloads(&manager.reload_all());
        desk.settle();
    };
    reload(&mut desk, "\n\nvoid write() { misspelt = 1; }");
    desk.click("Problems (2)");
    desk.expect("|shader error|in overrun|write.glsl:3|'misspelt' : undeclared identifier|");
    desk.expect("|overrun|in pipeline \"overrun\", 1 time|write.glsl:2|a write of bytes 36..40 does not fit in buffer \"one\"");
    reload(&mut desk, good);
    desk.expect("|Problems (1)|");
    assert_eq!(device.faults().len(), 1);
    desk.click("Clear faults");
    desk.expect("|Problems|Checked mode has found no faults.|");
    assert!(device.take_faults().is_empty());
}

#[test]
fn odd_names_stay_text_and_every_panel_stands_any_screen_and_no_graph() {
    let mut desk = Desk::new();
    desk.canvas.context.set_missing_glyph_policy(egui::MissingGlyphPolicy::Tofu);
    let long = "ß".repeat(100_000);
    for name in ["a\nb\0c\t{}", "ÄRGER 影 🌍 \u{202e}e\u{301}", &long] {
        let desc = ImageDesc::new_2d(Format::R8Uint, [1, 1]);
        fill(&mut desk.graph, name, desc, |it, image| it.write_image(image, &[3_u8])).detach();
    }
    desk.settle();
    desk.click("a\\nb\\u{0}c\\t{}");
    assert_eq!(desk.read([0, 0], [1, 1]), "3");
    desk.view(CaptureInfo::new(&long));
    assert_eq!(desk.read([0, 0], [1, 1]), "3");
    assert!(desk.screen.all().len() < 10_000);
    desk.click("Resources");
    desk.click("Search by name");
    desk.send(vec![Event::Text("影 ärger".into())]);
    desk.expect("|1 resource of ");

    for size in [[800, 600], [200, 120], [1, 1], [0, 0]] {
        desk.canvas.size = size;
        for panel in PANELS {
            desk.inspector.set_panel(panel);
            desk.settle();
        }
    }
    desk.canvas.size = [800, 600];
    let texts = PANELS.map(|panel| {
        desk.inspector.set_panel(panel);
        let output = desk.canvas.run(|ui| desk.inspector.show(ui, None));
        let screen = crate::desk::Screen::of(&output.shapes);
        output.drop_without_applying_deltas();
        screen.all().contains("needs a frame graph")
    });
    assert_eq!(texts, [true, false, false, true, false]);
}
