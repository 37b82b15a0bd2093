//! Nodes that are declared by task heads, in both languages, checked and not.

mod host;
mod mistakes;
mod order;
mod shapes;

use daxa::graph::marker::{Buffer, Image};
use daxa::graph::*;
use daxa::shader::ShaderInfo;
use daxa::*;

use crate::support::{self, TestDevice};
use crate::{FIRST, contents, run, texels, words};

daxa::include_shared!("tests/graph/heads/heads.inl");

/// A device, and the language of its shaders.
struct Rig {
    device: TestDevice,
    language: &'static str,
}

impl Rig {
    fn new(language: &'static str, is_checked: bool) -> Self {
        Self { device: support::device_with(DeviceInfo::new().checked(is_checked)), language }
    }

    fn shader(&self, task: &str, stage: ShaderStage) -> ShaderInfo {
        crate::shader(&format!("heads/tasks.{}", self.language), stage).define(task, "1")
    }

    fn compute(&self, task: &str) -> ComputePipeline {
        self.device.compute(&self.shader(task, ShaderStage::Compute))
    }
}

fn in_every_way(test: impl Fn(&Rig, &mut FrameGraph)) {
    for (language, is_checked) in [("glsl", false), ("glsl", true), ("hlsl", false), ("hlsl", true)]
    {
        let rig = Rig::new(language, is_checked);
        test(&rig, &mut FrameGraph::new(&rig.device));
        assert_eq!(rig.device.take_faults(), []);
    }
}

/// A buffer of two words, each of which is `value`.
fn filled<'a>(graph: &mut FrameGraph, path: &'a str, value: u32) -> TaskResource<'a, Buffer> {
    let target = graph.create_buffer(path, 8);
    let node = graph.register_node(&format!("fill {path}"), |r| {
        let head = r.in_order().head(FillResources { target });
        move |cmd, ctx| cmd.clear_buffer(ctx[head.target], value)
    });
    node.detach();
    target
}

/// Sets one layer of the image at `path`.
fn wipe(graph: &mut FrameGraph, path: &str, layer: u32, value: u32) {
    let node = graph.register_node(&format!("wipe {path} {layer}"), |r| {
        let head = r.head(WipeResources { target: TaskResource::from(path).layer(layer) });
        move |cmd, ctx| {
            cmd.clear_image(ctx[head.target].slice().layers(layer..layer + 1), [value; 4])
        }
    });
    node.detach();
}

#[test]
fn tasks_in_order_read_and_write_two_buffers_in_turn() {
    in_every_way(|rig, graph| {
        let step = rig.compute("STEP");
        let [a, b] = [filled(graph, "a", 1), graph.create_buffer("b", 8)];
        for (term, (source, target)) in (1..).zip([(a, b), (b, a), (a, b), (b, a)]) {
            let node = graph.register_node(&format!("steps/{term}"), |r| {
                r.in_order().head(StepResources { source, target });
                r.push_constant(StepPush { factor: 10, term, ..StepPush::default() });
                r.dispatch(&step, |_| [2, 1, 1])
            });
            node.detach();
        }
        ["a", "b"].into_iter().for_each(|path| graph.export(path, Access::TransferRead));
        for _ in 0..2 {
            run(graph);
            assert_eq!(
                ["a", "b"].map(|it| contents(&rig.device, graph, it)),
                [[11234; 2], [1123; 2]]
            );
        }
    });
}

#[test]
fn requests_create_rename_and_give_history_and_slots() {
    in_every_way(|rig, graph| {
        let step = rig.compute("STEP");
        let add = |r: &Registry, source, target, factor, term| {
            // The order of these two does not matter.
            r.push_constant(StepPush { factor, term, ..StepPush::default() });
            r.head(StepResources { source, target });
            r.dispatch(&step, |_| [2, 1, 1])
        };
        let _last = graph.register_node("last", |r| {
            let target = r.rename_buffer("half", "sum").history(History::Zeroed);
            add(r, r.read_buffer(Slot("input")).into(), target.into(), 2, 0)
        });
        let _copy = graph.register_node("copy", |r| {
            r.queue(Queue::Compute);
            add(r, "half".into(), r.create_buffer("copy", 8).into(), 1, 0)
        });
        let _first = graph.register_node("first", |r| {
            add(r, r.read_buffer_history("sum").into(), r.create_buffer("half", 8).into(), 1, 3)
        });
        graph.fill_slot("input", "copy");
        graph.export("sum", Access::TransferRead);
        for expected in [6, 18, 42] {
            run(graph);
            assert_eq!(contents(&rig.device, graph, "sum"), [expected; 2]);
        }
    });
}

#[test]
fn concurrent_tasks_have_no_barrier_between_them() {
    in_every_way(|rig, graph| {
        let (count, counter) = (rig.compute("COUNT"), filled(graph, "counter", 100));
        graph.export("counter", Access::TransferRead);
        let barriers = [1, 2, 3, 4].map(|tasks| {
            let node = graph.register_node(&format!("count {tasks}"), |r| {
                r.in_order().head(CountResources { counter });
                r.push_constant(CountPush::default());
                r.dispatch(&count, |_| [10, 1, 1])
            });
            node.detach();
            run(graph);
            assert_eq!(contents(&rig.device, graph, "counter")[0], 100 + 10 * tasks);
            graph.statistics().unwrap().barriers
        });
        assert_eq!(barriers, [barriers[0]; 4]);
    });
}

#[test]
fn a_raster_head_gives_the_attachments() {
    in_every_way(|rig, graph| {
        let shader = |task, stage| rig.device.compile_shader(&rig.shader(task, stage)).unwrap();
        let info = RasterPipelineInfo::new(shader("CORNERS", ShaderStage::Vertex))
            .fragment(shader("PAINT", ShaderStage::Fragment))
            .color(Format::R32Uint)
            .color(Format::R32Uint)
            .depth(Format::D32Float);
        // SAFETY: the shaders read one word of the buffer that the graph binds.
        let paint = unsafe { rig.device.create_raster_pipeline(&info) }.unwrap();
        let value = filled(graph, "value", 8);
        let [first, second] = ["first", "second"].map(|it| graph.create_image(it, words([2, 1])));
        let depth = graph.create_image("depth", ImageDesc::new_2d(Format::D32Float, [2, 1]));
        ["first", "second"].into_iter().for_each(|path| graph.export(path, Access::TransferRead));
        for (farthest, expected) in [(1.0, [[8; 2], [9; 2]]), (0.25, [[1; 2], [2; 2]])] {
            let _node = graph.register_pass("paint", |r, _| {
                r.head(PaintResources {
                    first: first.clear([1u32; 4]),
                    depth: depth.clear(ClearValue::DepthStencil(farthest, 0)),
                    second: second.clear([2u32; 4]),
                    value,
                });
                r.push_constant(PaintPush::default());
                let paint = paint.clone();
                move |pass, _| {
                    pass.set_pipeline(&paint);
                    pass.draw(0..3, 0..1);
                }
            });
            run(graph);
            assert_eq!(
                ["first", "second"].map(|it| texels::<u32>(&rig.device, graph, it, 0)),
                expected
            );
        }
    });
}

#[test]
fn an_attachment_is_resolved_to_the_entry_after_it() {
    let device = support::device();
    let mut graph = FrameGraph::new(&device);
    let desc = ImageDesc::new_2d(Format::Rgba8Unorm, [1, 1]);
    let samples = graph.create_image("samples", desc.samples(4)).clear([1.0, 0.0, 1.0, 0.0]);
    let target = graph.create_image("target", desc);
    let _node = graph.register_pass("resolve", |r, _| {
        r.head(ResolveResources { samples, target });
        |_, _| {}
    });
    graph.export("target", Access::TransferRead);
    run(&mut graph);
    assert_eq!(texels::<u8>(&device, &graph, "target", 0), [255, 0, 255, 0]);
}

#[test]
fn a_blob_with_no_field_has_one_word_in_every_language() {
    in_every_way(|rig, graph| {
        let (idle, target) = (rig.compute("IDLE"), rig.device.buffer_of(&[0u32]));
        let _node = graph.register_node("idle", |r| {
            r.side_effects().head(IdleResources {});
            let target = rig.device.address(target).into();
            r.push_constant(IdlePush { value: 6, target, ..IdlePush::default() });
            r.dispatch(&idle, |_| [1; 3])
        });
        run(graph);
        assert_eq!(rig.device.read_buffer::<u32>(target).unwrap(), [6]);
    });
}

#[test]
fn checked_mode_drops_and_reports_a_write_to_what_is_declared_as_read() {
    for language in ["glsl", "hlsl"] {
        let rig = Rig::new(language, true);
        let (vandal, graph) = (rig.compute("VANDAL"), &mut FrameGraph::new(&rig.device));
        let [by_address, by_id] = [filled(graph, "a", 1), filled(graph, "b", 2)];
        let image = graph.create_image("image", words([1, 1]));
        wipe(graph, "image", 0, 30);
        let result = graph.create_buffer("result", 4);
        for path in ["a", "b", "image", "result"] {
            graph.export(path, Access::TransferRead);
        }
        let victims = [
            None,
            Some("/a"),
            Some("/a"),
            Some("/b"),
            Some("/image"),
            Some("/image"),
            Some("/image"),
        ];
        for (road, victim) in (0..).zip(victims) {
            let _node = graph.register_node("vandal", |r| {
                r.head(VandalResources { by_address, by_id, image, result });
                r.push_constant(VandalPush { road, ..VandalPush::default() });
                r.dispatch(&vandal, |_| [1; 3])
            });
            run(graph);
            let faults = rig.device.take_faults();
            assert_eq!(rig.device.inbox.take().len(), faults.len());
            let names: Vec<_> = faults.iter().filter_map(|it| it.resource.as_deref()).collect();
            assert_eq!(names, victim.as_slice(), "road {road} in {language}: {faults:?}");
            for fault in faults {
                assert_eq!(
                    (fault.kind, fault.scope.as_deref()),
                    (FaultKind::Undeclared, Some("/vandal"))
                );
                assert!(fault.to_string().contains("declared only as read"), "{fault}");
            }
            let first_words = ["a", "b", "result"].map(|it| contents(&rig.device, graph, it)[0]);
            assert_eq!(first_words, [1, 2, 31]);
            let image = graph.image("image", FIRST).unwrap();
            assert_eq!(rig.device.read_image::<u32>(image, Access::TransferRead).unwrap(), [30]);
        }
    }
}
