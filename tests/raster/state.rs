//! Depth, stencil, blending, culling and the viewport, from the pipeline and from overrides.

use daxa::*;

use crate::Quad;
use crate::studio::*;

/// Draws every quad with a depth attachment, and returns the canvas's row and the attachment.
fn with_depth(
    studio: &Studio,
    info: &RasterPipelineInfo,
    overrides: RasterOverrides,
    quads: &[Quad],
) -> (String, ImageId) {
    let (canvas, depth) = (studio.target(COLOR), studio.target(info.depth.unwrap()));
    let pass = cleared(canvas).depth(Attachment::new(depth).clear(FAR));
    studio.pass(&pass, &studio.pipeline(info), quads, |pass| {
        pass.set_overrides(&overrides);
        pass.draw(0..6, 0..quads.len() as u32);
    });
    (studio.row(canvas), depth)
}

#[test]
fn depth_state_is_the_same_from_the_pipeline_and_from_an_override() {
    let studio = Studio::new();
    let quads = [columns(0..4, 0.5, RED), columns(2..6, 0.75, GREEN), columns(3..5, 0.5, BLUE)];
    let (info, none) = (studio.plain().depth(DEPTH), RasterOverrides::new());
    let equal = CompareOp::LessOrEqual;
    let cases = [
        (info.clone(), none, "RRRRBG..", 0.5),
        (info.clone().depth_compare(equal), none.depth_compare(equal), "RRRBBG..", 0.5),
        (info.clone().depth_write(false), none.depth_write(false), "RRGBBG..", 1.0),
        (info.clone().depth_test(false), none.depth_test(false), "RRGBBG..", 1.0),
    ];
    for (changed, overrides, row, first_depth) in cases {
        for (info, overrides) in [(&changed, none), (&info, overrides)] {
            let (drawn, depth) = with_depth(&studio, info, overrides, &quads);
            assert_eq!((drawn.as_str(), studio.texels::<f32>(depth)[0]), (row, first_depth));
        }
    }
}

#[test]
fn depth_bias_moves_depth_by_steps_of_the_format_up_to_its_clamp() {
    let studio = Studio::new();
    let (info, none) = (studio.plain().depth(Format::D16Unorm), RasterOverrides::new());
    let depth_of = |info: &RasterPipelineInfo, overrides| {
        let (_, depth) = with_depth(&studio, info, overrides, &[columns(0..8, 0.25, RED)]);
        i32::from(studio.texels::<u16>(depth)[0]) - 16384
    };
    assert_eq!(depth_of(&info, none), 0);
    // Vulkan lets a step be up to twice the format's.
    let biased = info.clone().depth_bias(DepthBias::new(100.0, 0.0));
    assert!((99..=201).contains(&depth_of(&biased, none)));
    assert_eq!(depth_of(&biased, none.depth_bias(DepthBias::NONE)), 0);
    assert_eq!(depth_of(&info, none.depth_bias(DepthBias::new(0.0, 100.0))), 0, "the quad is flat");
    let clamped = DepthBias::new(-10_000.0, 0.0).clamp(-1.0 / 64.0);
    assert!((-1025..=-1023).contains(&depth_of(&info, none.depth_bias(clamped))));
}

#[test]
fn depth_is_clipped_unless_it_is_clamped() {
    let studio = Studio::new();
    if !studio.has(Features::DEPTH_CLAMP) {
        return;
    }
    let (info, quads) = (studio.plain().depth(DEPTH), [columns(0..4, -0.5, RED)]);
    assert_eq!(with_depth(&studio, &info, RasterOverrides::new(), &quads).0, "........");
    let (row, depth) = with_depth(&studio, &info.depth_clamp(true), RasterOverrides::new(), &quads);
    assert_eq!((row.as_str(), studio.texels::<f32>(depth)[0]), ("RRRR....", 0.0));
}

#[test]
fn stencil_marks_by_face_and_outcome_and_then_masks_a_draw() {
    let studio = Studio::new();
    let front = Stencil::OFF.pass(StencilOp::Replace).depth_fail(StencilOp::IncrementClamp);
    let back = Stencil::new(CompareOp::Never).fail(StencilOp::Invert).write_mask(0xf0);
    let pipeline = studio.pipeline(&studio.plain().depth(DEPTH_STENCIL).stencil(front, back));
    let (canvas, depth) = (studio.target(COLOR), studio.target(DEPTH_STENCIL));
    let quads = [
        columns(0..4, 0.5, RED),
        columns(2..4, 0.75, GREEN),
        quad([7.0, 0.0], [3.0, 8.0], 0.25, GREEN),
        columns(0..8, 0.0, BLUE),
    ];
    let info = cleared(canvas).depth(Attachment::new(depth).clear(FAR));
    studio.pass(&info, &pipeline, &quads, |pass| {
        pass.set_stencil_reference(5);
        pass.draw(0..18, 0..1);
        let equal = Stencil::new(CompareOp::Equal).read_mask(0x0f);
        pass.set_overrides(&RasterOverrides::new().stencil(equal, equal));
        pass.set_stencil_reference(6);
        pass.draw(18..24, 0..1);
    });
    let stencil = studio.texels::<u8>(depth.region().aspect(Aspect::Stencil));
    assert_eq!(stencil, [5, 5, 6, 0xf6, 0xf0, 0xf0, 0xf0, 0].repeat(8));
    assert_eq!(studio.row(canvas), "RRBB....");
}

#[test]
fn blends_match_their_equations() {
    use BlendFactor::*;
    let studio = Studio::new();
    let (src, dst, constant) = ([0.8, 0.2, 0.4, 0.6], [0.2, 0.6, 1.0, 0.8], [0.5, 0.25, 0.1, 0.75]);
    let blended = |target: ColorTarget| {
        let (pipeline, canvas) =
            (studio.pipeline(&studio.shaded().color(target)), studio.target(COLOR));
        let info = RenderPassInfo::new().color(Attachment::new(canvas).clear(dst));
        studio.pass(&info, &pipeline, &[columns(0..8, 0.5, src)], |pass| {
            pass.set_blend_constant(constant);
            pass.draw(0..6, 0..1);
        });
        studio.texels::<[u8; 4]>(canvas)[0]
    };
    let check = |blend, expected: &dyn Fn(usize) -> f32| {
        assert_near(blended(ColorTarget::new(COLOR).blend(blend)), std::array::from_fn(expected));
    };
    let both = |src, op, dst| {
        Blend::new(BlendEquation::new(src, op, dst), BlendEquation::new(src, op, dst))
    };
    let (cover, is_alpha) = (src[3], |channel| channel == 3);
    check(Blend::ALPHA, &|i| {
        src[i] * if is_alpha(i) { 1.0 } else { cover } + dst[i] * (1.0 - cover)
    });
    check(Blend::PREMULTIPLIED_ALPHA, &|i| src[i] + dst[i] * (1.0 - cover));
    check(Blend::ADD, &|i| src[i] + dst[i]);
    check(both(Zero, BlendOp::Min, Zero), &|i| src[i].min(dst[i]));
    check(both(Zero, BlendOp::Max, Zero), &|i| src[i].max(dst[i]));
    check(both(DstAlpha, BlendOp::Subtract, Constant), &|i| src[i] * dst[3] - dst[i] * constant[i]);
    check(both(DstColor, BlendOp::ReverseSubtract, OneMinusConstant), &|i| {
        dst[i] * (1.0 - constant[i]) - src[i] * dst[i]
    });
    let masked = ColorTarget::new(COLOR).write_mask(ColorChannels::R | ColorChannels::B);
    assert_near(blended(masked), [src[0], dst[1], src[2], dst[3]]);
}

#[test]
fn culling_follows_the_order_of_vertices_in_the_picture() {
    let studio = Studio::new();
    let quads = [columns(0..4, 0.5, RED), quad([8.0, 0.0], [4.0, 8.0], 0.5, GREEN)];
    let row = |info: RasterPipelineInfo, overrides: RasterOverrides| {
        studio.row(studio.paint(&studio.pipeline(&info), &quads, |pass| {
            pass.set_overrides(&overrides);
            pass.draw(0..12, 0..1);
        }))
    };
    let (plain, none) = (studio.plain(), RasterOverrides::new());
    let culling = plain.clone().cull_mode(CullMode::Back);
    assert_eq!(row(plain.clone(), none), "RRRRGGGG");
    assert_eq!(row(culling.clone(), none), "RRRR....");
    assert_eq!(row(culling.clone().front_face(FrontFace::Clockwise), none), "....GGGG");
    assert_eq!(row(culling, none.front_face(FrontFace::Clockwise)), "....GGGG");
    assert_eq!(row(plain, none.cull_mode(CullMode::Front)), "....GGGG");
}

#[test]
fn overrides_last_across_pipelines_and_end_with_their_pass() {
    let studio = Studio::new();
    let [first, second] = [(); 2].map(|()| studio.pipeline(&studio.plain()));
    let (canvas, push) = (studio.target(COLOR), studio.push(&four_bars()));
    let hide = RasterOverrides::new().cull_mode(CullMode::Front);
    studio.run(|commands| {
        commands.push_constant(&push);
        let mut pass = commands.begin_render_pass(&cleared(canvas).name("first"));
        pass.set_overrides(&hide);
        pass.set_pipeline(&first);
        pass.draw(0..6, 0..1);
        pass.set_pipeline(&second);
        pass.draw(0..6, 0..1);
        pass.set_overrides(&RasterOverrides::new());
        pass.draw(6..12, 0..1);
        pass.set_overrides(&hide);
        pass.set_scissor(Rect::new([0; 2], [0; 2]));
        pass.draw(0..24, 0..1);
        drop(pass);
        commands.barrier(Access::ColorAttachment, Access::ColorAttachment);
        let mut pass = commands.begin_render_pass(&RenderPassInfo::new().color(canvas));
        pass.set_pipeline(&second);
        pass.draw(18..24, 0..1);
    });
    assert_eq!(studio.row(canvas), "..GG..RR");
}

#[test]
fn wireframe_draws_only_edges_and_can_be_overridden_both_ways() {
    let studio = Studio::new();
    if !studio.has(Features::WIREFRAME) {
        return;
    }
    let [solid, wires] = [false, true].map(|on| studio.pipeline(&studio.plain().wireframe(on)));
    // Only the top edge crosses the canvas.
    let quads = [quad([-2.0, 1.5], [40.0, 40.0], 0.5, RED)];
    let filled_rows = |pipeline, overrides: RasterOverrides| {
        let rows = studio.rows(studio.paint(pipeline, &quads, |pass| {
            pass.set_overrides(&overrides);
            pass.draw(0..6, 0..1);
        }));
        (0..8).filter(|&y| rows[y] != "........").collect::<Vec<_>>()
    };
    let (none, all) = (RasterOverrides::new(), Vec::from_iter(1..8));
    assert_eq!(filled_rows(&wires, none), [1]);
    assert_eq!(filled_rows(&wires, none.wireframe(false)), all);
    assert_eq!(filled_rows(&solid, none.wireframe(true)), [1]);
    assert_eq!(filled_rows(&solid, none), all);
}

#[test]
fn the_viewport_maps_and_flips_and_the_scissor_cuts() {
    let studio = Studio::new();
    let (canvas, depth) = (studio.target(COLOR), studio.target(DEPTH));
    let quads = [quad([0.0; 2], [4.0, 2.0], 0.5, RED), columns(0..8, 0.5, GREEN)];
    let info = cleared(canvas).depth(Attachment::new(depth).clear(FAR));
    studio.pass(&info, &studio.pipeline(&studio.plain().depth(DEPTH)), &quads, |pass| {
        pass.set_viewport(Viewport::new([4.0, 4.0], [4.0, -4.0]).depth([0.0, 0.5]));
        pass.draw(0..6, 0..1);
        pass.set_viewport(pass.area());
        pass.set_scissor(Rect::new([1, 1], [2, 1]));
        pass.draw(6..12, 0..1);
    });
    assert_eq!(
        studio.rows(canvas)[..5],
        ["........", ".GG.....", "........", "....RR..", "........"]
    );
    let depths = studio.texels::<f32>(depth);
    assert_eq!([depths[9], depths[28]], [0.5, 0.25]);
}

#[test]
fn a_pass_sets_its_state_again_after_raw_commands() {
    let studio = Studio::new();
    let (pipeline, push) = (studio.pipeline(&studio.plain()), studio.push(&four_bars()));
    let canvas = studio.paint(&pipeline, &four_bars(), |pass| {
        pass.draw(0..6, 0..1);
        let commands = pass.raw().unwrap();
        // SAFETY: the list is recording for the main queue.
        unsafe { studio.raw().cmd_set_scissor(commands, 0, &[Default::default()]) };
        pass.set_pipeline(&pipeline);
        pass.push_constant(&push);
        pass.draw(6..12, 0..1);
    });
    assert_eq!(studio.row(canvas), "RRGG....");
}
