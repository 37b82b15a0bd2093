//! Virtual render passes, and the state that they request.

use daxa::graph::*;
use daxa::*;

use crate::support::{self, TestDevice};
use crate::{Draw, run, shader, texels};

const COLOR: Format = Format::R32Float;
const DEPTH: Format = Format::D32Float;

fn device() -> TestDevice {
    support::device_with(DeviceInfo::new().validation(Validation::Synchronization))
}

fn pipeline(
    device: &Device,
    second: bool,
    change: fn(RasterPipelineInfo) -> RasterPipelineInfo,
) -> RasterPipeline {
    let [vertex, fragment] = [ShaderStage::Vertex, ShaderStage::Fragment].map(|stage| {
        let info = shader("draw.glsl", stage);
        device.compile_shader(&if second { info.define("SECOND", 1) } else { info }).unwrap()
    });
    let info = change(RasterPipelineInfo::new(vertex).fragment(fragment).color(COLOR));
    // SAFETY: the shader reads only the view that it is given.
    unsafe { device.create_raster_pipeline(&info) }.unwrap()
}

fn flat(value: f32, depth: f32) -> Draw {
    Draw { value, depth, ..Draw::default() }
}

/// Registers a pass that draws one triangle.
fn draw<'g>(
    graph: &'g mut FrameGraph,
    name: &str,
    pipeline: &RasterPipeline,
    declare: impl for<'r> FnOnce(&Registry<'r>, &Pass<'r>),
) -> &'g mut FrameGraph {
    let pipeline = pipeline.clone();
    let node = graph.register_pass(name, |r, pass| {
        declare(r, pass);
        move |pass, _| {
            pass.set_pipeline(&pipeline);
            pass.draw(0..3, 0..1);
            // None of this may reach the next node.
            pass.set_scissor(Rect::new([0; 2], [1; 2]));
            pass.set_viewport(Rect::new([0; 2], [1; 2]));
        }
    });
    node.detach();
    graph
}

fn image(format: Format) -> ImageDesc {
    ImageDesc::new_2d(format, [4, 4])
}

fn corners(texels: Vec<f32>) -> [f32; 2] {
    [texels[0], texels[texels.len() - 1]]
}

#[test]
fn neighbours_merge_and_keep_their_own_state() {
    let device = device();
    let pipeline = pipeline(&device, false, |info| info.depth(DEPTH));
    let graph = &mut FrameGraph::new(&device);
    draw(graph, "near", &pipeline, |r, pass| {
        pass.color(r.create_image("color", image(COLOR))).clear([0.0; 4]);
        pass.depth(r.create_image("depth", image(DEPTH))).clear(ClearValue::DepthStencil(1.0, 0));
        pass.overrides(RasterOverrides::new().depth_compare(CompareOp::Always));
        r.push_constant(Draw { is_half: 1, ..flat(1.0, 0.25) });
    });
    let far = |overrides| {
        move |r: &Registry, pass: &Pass| {
            pass.overrides(overrides).color("color");
            pass.depth("depth");
            r.push_constant(flat(2.0, 0.5));
        }
    };
    graph.export("color", Access::TransferRead);
    let plain = RasterOverrides::new();
    for (overrides, expected) in
        [(plain, [2.0, 1.0]), (plain.depth_compare(CompareOp::Greater), [0.0, 2.0])]
    {
        for (profiling, render_passes) in
            [(device.is_checked(), 1 + usize::from(device.is_checked())), (true, 2)]
        {
            graph.set_profiling(profiling);
            run(draw(graph, "far", &pipeline, far(overrides)));
            run(graph);
            assert_eq!(corners(texels(&device, graph, "color", 0)), expected);
            assert_eq!(graph.statistics().unwrap().render_passes, render_passes);
        }
    }
}

#[test]
fn read_only_depth_is_tested_and_sampled_at_once() {
    // The checks of synchronisation would take every draw to sample every view in the table.
    let device = support::device();
    let writes = pipeline(&device, false, |mut info| {
        info.shaders.retain(|(stage, _)| *stage == ShaderStage::Vertex);
        info.depth(DEPTH)
    });
    let tests = pipeline(&device, false, |info| info.depth(DEPTH).depth_write(false));
    let graph = &mut FrameGraph::new(&device);
    draw(graph, "shade", &tests, |r, pass| {
        pass.color(r.create_image("color", image(COLOR))).clear([-1.0; 4]);
        pass.depth_read_only("depth");
        r.push_constant(flat(5.0, 0.125));
    });
    draw(graph, "fog", &tests, |r, pass| {
        pass.color("color");
        let depth = pass.depth_sampled(r.read_image("depth"), Access::FragmentSampled);
        r.push_constant(flat(10.0, 0.5)).bind(depth, |draw| &mut draw.sampled);
    });
    draw(graph, "depth", &writes, |r, pass| {
        pass.color(r.modify_image("absent").optional());
        pass.depth(r.create_image("depth", image(DEPTH))).clear(ClearValue::DepthStencil(0.75, 0));
        r.push_constant(Draw { is_half: 1, ..flat(0.0, 0.25) });
    });
    graph.export("color", Access::TransferRead);
    (0..2).for_each(|_| run(graph));
    assert_eq!(corners(texels(&device, graph, "color", 0)), [10.75, 5.0]);
    assert!(graph.statistics().unwrap().render_passes == 2 || device.is_checked());
}

#[test]
fn attachments_choose_mip_and_layer_and_follow_the_dynamic_resolution() {
    let device = device();
    let pipeline = pipeline(&device, true, |info| info.color(COLOR));
    let graph = &mut FrameGraph::new(&device);
    graph.set_resolution("screen", [8, 8]).unwrap();
    let _clear = graph.register_node("clear", |r| {
        let desc = ImageDesc::new_2d(COLOR, r.resolution("screen", 1.0)).mips(2).layers(3);
        let image = r.create_image("array", desc).access(Access::TransferWrite);
        move |cmd, ctx| cmd.clear_image(ctx[image], ClearValue::Zero)
    });
    draw(graph, "draw", &pipeline, |r, pass| {
        pass.color(r.modify_image("array").mip(1).layer(2));
        pass.color(r.modify_image("array").mip(1));
        r.push_constant(flat(3.0, 0.0));
    });
    graph.export("array", Access::TransferRead);
    graph.set_dynamic_resolution("screen", [4, 6]).unwrap();
    run(graph);
    let layer = |value| (0..16).map(move |at| if at % 4 < 2 && at / 4 < 3 { value } else { 0.0 });
    assert_eq!(
        texels::<f32>(&device, graph, "array", 1),
        Vec::from_iter([-3.0, 0.0, 3.0].into_iter().flat_map(layer))
    );
    assert_eq!(texels::<f32>(&device, graph, "array", 0), [0.0; 3 * 64]);
}

#[test]
fn colour_and_depth_are_resolved() {
    let device = device();
    let pipeline = pipeline(&device, false, |info| info.depth(DEPTH).samples(4));
    let graph = &mut FrameGraph::new(&device);
    draw(graph, "draw", &pipeline, |r, pass| {
        let [color, depth] = [("color", COLOR), ("depth", DEPTH)].map(|(name, format)| {
            (
                r.create_image(&format!("{name} samples"), image(format).samples(4)),
                r.create_image(name, image(format)),
            )
        });
        pass.color(color.0).clear([0.0; 4]).resolve(color.1);
        pass.depth(depth.0).clear(ClearValue::DepthStencil(1.0, 0)).resolve(depth.1);
        r.push_constant(Draw { is_half: 1, ..flat(8.0, 0.5) });
    });
    graph.export("color", Access::TransferRead);
    graph.export("depth", Access::TransferRead);
    (0..2).for_each(|_| run(graph));
    // The edge halves the texels of the diagonal.
    assert_eq!(
        texels::<f32>(&device, graph, "color", 0)[..8],
        [0.0, 0.0, 0.0, 4.0, 0.0, 0.0, 4.0, 8.0]
    );
    assert_eq!(corners(texels(&device, graph, "depth", 0)), [1.0, 0.5]);
}

#[test]
fn wireframe_applies_where_it_is_allowed_and_shading_rate_where_the_device_has_it() {
    let device = device();
    let pipeline = pipeline(&device, false, |info| info);
    let graph = &mut FrameGraph::new(&device);
    for name in ["lines", "solid"] {
        draw(graph, name, &pipeline, |r, pass| {
            pass.color(r.create_image(name, ImageDesc::new_2d(COLOR, [16, 16]))).clear([0.0; 4]);
            pass.shading_rate(ShadingRate::new(2, 2))
                .shading_rate_image(r.read_image("rates").optional(), [16, 16]);
            (name == "lines").then(|| pass.allow_wireframe());
            r.push_constant(Draw { is_half: 1, ..flat(1.0, 0.0) });
        });
        graph.export(name, Access::TransferRead);
    }
    for wireframe in [false, device.has(Features::WIREFRAME), false] {
        graph.set_wireframe(wireframe);
        run(graph);
        let inside =
            ["lines", "solid"].map(|name| texels::<f32>(&device, graph, name, 0)[12 * 16 + 12]);
        assert_eq!(inside, [f32::from(!wireframe), 1.0]);
        assert!(texels::<f32>(&device, graph, "lines", 0).contains(&1.0));
    }
    assert_eq!(graph.statistics().unwrap().compilations, 1);
}

#[test]
fn mistakes_in_a_pass() {
    type Case = (&'static str, for<'r> fn(&Registry<'r>, &Pass<'r>));
    let cases: &[Case] = &[
        ("has no attachment", |_, _| {}),
        ("only on the main queue", |r, _| _ = r.queue(Queue::Compute)),
        ("sets its depth twice", |_, pass| _ = (pass.depth("a"), pass.depth_read_only("a"))),
        ("attaches mips 0..2", |r, pass| _ = pass.color(r.modify_image("a").mips(0..2))),
        ("for both ColorAttachment and ColorAttachment", |_, pass| {
            _ = (pass.color("a"), pass.color("a"))
        }),
        ("for both ColorAttachment and FragmentSampled", |r, pass| {
            pass.color("a");
            r.read_image("a").access(Access::FragmentSampled);
        }),
        ("attach it to the pass", |r, _| _ = r.modify_image("a").access(Access::ColorAttachment)),
        ("the way it samples depth", |r, pass| {
            _ = pass.depth_sampled(r.read_image("a"), Access::TransferRead)
        }),
        ("was made for the colour attachments", |r, pass| {
            _ = pass.color(r.create_image("b", image(Format::R8Unorm)))
        }),
    ];
    let device = device();
    let pipeline = pipeline(&device, false, |info| info);
    let graph = &mut FrameGraph::new(&device);
    draw(graph, "good", &pipeline, |r, pass| {
        pass.color(r.side_effects().create_image("a", image(COLOR).mips(2)));
        r.push_constant(flat(0.0, 0.0));
    });
    for (text, declare) in cases {
        let error = draw(graph, "bad", &pipeline, |r, pass| declare(r.side_effects(), pass))
            .run()
            .unwrap_err();
        assert!(
            error.to_string().contains(text) && error.to_string().contains("\"/bad\""),
            "{error}"
        );
    }
    run(draw(graph, "bad", &pipeline, |_, pass| _ = pass.color("a")));
}
