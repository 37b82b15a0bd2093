//! What the inspector costs: nothing while it is closed, no wait, and no change to the frame's result.

use daxa::Access::{TransferRead, TransferWrite};
use daxa::graph::*;
use daxa::*;
use daxa_egui::Panel;
use egui::Event;

use crate::counting::ALLOCATIONS;
use crate::desk::Desk;
use crate::shim::Shim;
use crate::support::{self, PATIENCE};

/// Each frame moves the last one's texels along and adds its number, so a lost frame shows for good.
fn trail(graph: &mut FrameGraph) {
    let desc = ImageDesc::new_2d(Format::R32Uint, [64, 1]);
    let shift = graph.register_node("shift", |r| {
        let last = r.queue(Queue::Compute).read_image_history("trail").access(TransferRead);
        let moved = r.create_image("moved", desc).access(TransferWrite);
        move |commands, it| {
            commands.copy_image_to_image(
                it[last].region().extent([63, 1, 1]),
                it[moved].region().offset([1, 0, 0]),
            );
            commands.write_image(it[moved].region().extent([1; 3]), &[it.frame() as u32 + 1]);
        }
    });
    let keep = graph.register_node("keep", |r| {
        let moved = r.read_image("moved").access(TransferRead);
        let trail = r.create_image("trail", desc).history(History::Zeroed).access(TransferWrite);
        move |commands, it| commands.copy_image_to_image(it[moved], it[trail])
    });
    [shift, keep].into_iter().for_each(NodeHandle::detach);
    graph.export("trail", TransferRead);
}

/// Five frames with each of the panels that touch the graph, and with each image in the viewer.
fn tour(desk: &mut Desk) {
    desk.inspector.set_open(true);
    for panel in [Panel::Memory, Panel::Frame] {
        desk.inspector.set_panel(panel);
        desk.settle();
    }
    for info in [
        CaptureInfo::new("moved"),
        CaptureInfo::new("trail").history(true),
        CaptureInfo::new("trail"),
    ] {
        desk.view(info);
        desk.expect("|64×1|from ");
    }
}

#[test]
fn closed_it_allocates_and_records_nothing_and_holds_nothing() {
    let shim = Shim::new();
    // SAFETY: the shim passes every call on to the loader.
    let mut desk = Desk::on(unsafe { DeviceInfo::new().entry(shim.entry()) });
    trail(&mut desk.graph);
    let device = desk.device();
    let calls_of_frames = |desk: &mut Desk| {
        let frame = |desk: &mut Desk| {
            desk.inspector.show(&desk.canvas.context, Some(&mut desk.graph));
            desk.graph.run().unwrap().wait(PATIENCE).unwrap();
        };
        (0..8).for_each(|_| frame(desk));
        let (before, allocations) = (shim.counts(), ALLOCATIONS.get());
        (0..8).for_each(|_| frame(desk));
        // Checked mode keeps records of its own for each list.
        assert!(ALLOCATIONS.get() == allocations || device.is_checked());
        let mut calls = shim.counts();
        calls.iter_mut().for_each(|(name, count)| *count -= before.get(name).unwrap_or(&0));
        // How often a wait looks up depends on the machine's load.
        calls.retain(|name, count| *count > 0 && !name.contains("Semaphore"));
        let names = device.live_slots().into_iter().map(|slot| slot.name);
        (
            calls,
            names
                .filter(|name| !name.starts_with("egui"))
                .collect::<std::collections::BTreeSet<_>>(),
        )
    };
    desk.inspector.set_open(false);
    let untouched = calls_of_frames(&mut desk);
    assert!(untouched.0["vkCmdPipelineBarrier2"] > 0);

    tour(&mut desk);
    desk.inspector.set_open(false);
    assert_eq!(calls_of_frames(&mut desk), untouched);

    // With its own button, while it has profiling on.
    desk.inspector.set_open(true);
    desk.inspector.set_panel(Panel::Frame);
    desk.settle();
    assert!(desk.graph.is_profiling());
    let title = desk.place("Inspector").center();
    desk.click_at(egui::pos2(2.0 * title.x - 12.0 - 17.0, title.y));
    assert!(!desk.inspector.is_open());
    assert_eq!(calls_of_frames(&mut desk), untouched);

    desk.graph.set_profiling(true);
    tour(&mut desk);
    assert!(desk.graph.is_profiling());
}

#[test]
fn open_it_leaves_the_result_as_it_is_and_never_compiles_a_graph_that_is_half_edited() {
    let mut desk = Desk::on(DeviceInfo::new().checked(true));
    trail(&mut desk.graph);
    tour(&mut desk);
    let image = desk.graph.image("trail", MultiplexIndex::new()).unwrap();
    let expected: Vec<u32> = (1..=25).rev().chain([0; 39]).collect();
    assert_eq!(desk.device().read_image::<u32>(image, TransferRead).unwrap(), expected);

    desk.graph.unexport("trail");
    for panel in [Panel::Frame, Panel::Frame, Panel::Memory, Panel::Viewer] {
        desk.inspector.set_panel(panel);
        desk.canvas.update(|ui| desk.inspector.show(ui, Some(&mut desk.graph))).unwrap();
    }
    assert_eq!(desk.graph.image("trail", MultiplexIndex::new()).unwrap(), image);
}

#[test]
fn it_never_waits_for_the_gpu() {
    let mut desk = Desk::on(DeviceInfo::new().checked(true));
    trail(&mut desk.graph);
    let held = desk.canvas.device.hold_in_driver(desk.canvas.device.recorder().finish().unwrap());
    desk.inspector.view(&CaptureInfo::new("moved"));
    let mut targets = Vec::new();
    for panel in [Panel::Frame, Panel::Memory, Panel::Resources, Panel::Problems]
        .into_iter()
        .chain([Panel::Viewer; 20])
    {
        desk.inspector.set_panel(panel);
        assert!(!desk.submit(Vec::new()).is_finished().unwrap());
        if panel != Panel::Viewer || targets.len() < 8 {
            let (target, list) = desk.canvas.record();
            targets.push((target, desk.canvas.device.submit(list).unwrap()));
        }
    }
    held.release();
    desk.settle();
    desk.expect("|from 0 to 27|");
}

#[test]
fn a_hundred_thousand_resources_cost_a_frame_no_more_than_a_screenful() {
    let mut desk = Desk::on(DeviceInfo::new().table_limit(110_000));
    let device = desk.device();
    let create = |numbers: std::ops::Range<u64>| {
        for number in numbers {
            let name = format!("Terrain chunk {number} of the northern continent");
            device.create_buffer(&BufferInfo::new(16 + number / 99_999).name(name)).unwrap();
        }
    };
    let allocations = |desk: &mut Desk| {
        desk.wait_a_minute();
        let before = ALLOCATIONS.get();
        desk.settle();
        ALLOCATIONS.get() - before
    };
    create(0..100);
    desk.inspector.set_panel(Panel::Resources);
    let few = allocations(&mut desk);
    create(100..100_000);
    let many = allocations(&mut desk);
    assert!(many < few + few / 4, "{many} allocations, and {few} for a hundred");
    desk.expect("|100,002 resources, ");

    // With so many, it asks the device less than once a second.
    desk.wait_a_minute();
    device.create_buffer(&BufferInfo::new(4).name("late")).unwrap();
    desk.settle();
    desk.expect("|100,002 resources, ");
    desk.scroll(desk.place("Name").center() + egui::vec2(0.0, 60.0), [0.0, -1e7]);
    desk.expect("|Terrain chunk 99999 of the northern continent|17 bytes, ");
    desk.click("Search by name");
    desk.send(vec![Event::Text("NORTH 5432".into())]);
    desk.expect("|20 resources of 100003, 320 B|");
    desk.expect("|Terrain chunk 5432 of the northern continent|");
    desk.inspector.set_panel(Panel::Memory);
    desk.settle();
    desk.expect("|Heaps of the device|");
}

#[test]
fn the_example_shows_it_over_a_scene_that_is_the_same_to_the_byte() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    let draw = |checked: &str, flags: &[&str]| {
        let (path, mut command) = (folder.join("inspect.png"), support::example("frame_graph"));
        command
            .env("DAXA_CHECKED", checked)
            .args(["--frames", "3", "--width", "1000", "--height", "300"]);
        let output = command.arg("--out").arg(&path).args(flags).output().unwrap();
        assert_eq!(
            (&*String::from_utf8_lossy(&output.stderr), output.status.success()),
            ("", true)
        );
        image::open(path).unwrap().into_rgba8()
    };
    let plain = draw("0", &[]);
    for (checked, flags) in [("0", &["--inspect"][..]), ("1", &["--inspect", "viewer"])] {
        let picture = draw(checked, flags);
        let changed = picture.enumerate_pixels().filter(|&(x, y, pixel)| plain[(x, y)] != *pixel);
        let columns: Vec<_> = changed.map(|(x, ..)| x).collect();
        assert!(columns.len() > 150_000 && columns.iter().all(|&x| x < 810));
    }
}
