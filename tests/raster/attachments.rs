//! What a pass loads, stores and resolves, and to how many attachments.

use daxa::*;

use crate::studio::*;
use crate::{Push, SIDE};

#[test]
fn several_targets_of_different_kinds_are_cleared_and_drawn_at_once() {
    let studio = Studio::new();
    let fragment = studio.fragment(
        "layout(location = 0) out vec4 a; layout(location = 1) out uint b; layout(location = 2) \
         out ivec2 c;",
        "a = color; b = uint(gl_FragCoord.x) + 100; c = -ivec2(gl_FragCoord.xy);",
    );
    let formats = [COLOR, Format::R32Uint, Format::Rg16Sint];
    let info =
        formats.into_iter().fold(studio.bare().fragment(fragment), RasterPipelineInfo::color);
    let [a, b, c] = formats.map(|format| studio.target(format));
    let pass = RenderPassInfo::new()
        .color(Attachment::new(a).clear(BLUE))
        .color(Attachment::new(b).clear([7_u32; 4]))
        .color(Attachment::new(c).clear([5_i32; 4]));
    studio.pass(&pass, &studio.pipeline(&info), &[columns(2..4, 0.5, RED)], |pass| {
        pass.draw(0..6, 0..1)
    });
    assert_eq!(studio.row(a), "BBRRBBBB");
    assert_eq!(studio.texels::<u32>(b), [7, 7, 102, 103, 7, 7, 7, 7].repeat(8));
    assert_eq!(studio.texels::<[i16; 2]>(c)[57..61], [[5, 5], [-2, -7], [-3, -7], [5, 5]]);
}

#[test]
fn a_gap_keeps_the_numbers_of_the_other_attachments() {
    let studio = Studio::new();
    let fragment = studio.fragment("layout(location = 1) out vec4 second;", "second = color;");
    let unwritten = ColorTarget::new(Format::R32Uint).write_mask(ColorChannels::empty());
    let pipeline = studio.pipeline(&studio.bare().fragment(fragment).color(unwritten).color(COLOR));
    for first in [ImageId::NULL, studio.target(Format::R32Uint), ImageId::NULL] {
        let canvas = studio.target(COLOR);
        let info = cleared(first).color(Attachment::new(canvas).clear(BLUE));
        studio.pass(&info, &pipeline, &four_bars(), |pass| pass.draw(0..12, 0..1));
        assert_eq!(studio.row(canvas), "RRGGBBBB");
    }
}

#[test]
fn a_second_pass_keeps_the_first_and_clears_only_its_area() {
    let studio = Studio::new();
    let pipeline = studio.pipeline(&studio.plain());
    let canvas = studio.target(COLOR);
    let discarded = RenderPassInfo::new().color(Attachment::new(canvas).load(Load::Discard));
    studio.pass(&discarded, &pipeline, &four_bars(), |pass| pass.draw(0..24, 0..1));
    let kept = RenderPassInfo::new().color(canvas);
    studio.pass(&kept, &pipeline, &[columns(0..1, 0.5, BLUE)], |pass| pass.draw(0..6, 0..1));
    assert_eq!(studio.row(canvas), "BRGGBBRR");

    // The viewport follows the area, so the left half of clip space is half of that.
    let area = Rect::new([3, 1], [4, 2]);
    studio.pass(&cleared(canvas).area(area), &pipeline, &[columns(0..4, 0.5, RED)], |pass| {
        assert_eq!(pass.area(), area);
        pass.draw(0..6, 0..1);
    });
    assert_eq!(studio.rows(canvas)[..4], ["BRGGBBRR", "BRGRR..R", "BRGRR..R", "BRGGBBRR"]);
}

#[test]
fn a_view_draws_to_one_mip_of_several_layers() {
    let studio = Studio::new();
    let info = ImageInfo::new_2d(COLOR, 2 * SIDE, 2 * SIDE).usage(ImageUsage::COLOR_ATTACHMENT);
    let image = studio.target_of(&info.mips(2).layers(3));
    let view =
        studio.create_image_view(&ImageViewInfo::new(image).mips(1..2).layers(1..3)).unwrap();
    let vertex = studio.compile(&source(ShaderStage::Vertex).define("LAYERED", 1));
    let info = RasterPipelineInfo::new(vertex).fragment(studio.stage(ShaderStage::Fragment));
    let pipeline = studio.pipeline(&info.color(COLOR));
    studio.pass(&cleared(view), &pipeline, &four_bars(), |pass| pass.draw(0..6, 0..2));
    assert_eq!(studio.row(image.region().mip(1).layers(1..2)), "RR......");
    assert_eq!(studio.row(image.region().mip(1).layers(2..3)), "..GG....");
}

#[test]
fn samples_are_averaged_for_colour_and_picked_for_integers_and_depth() {
    let studio = Studio::new();
    let fragment = studio.fragment(
        "layout(location = 0) out vec4 a; layout(location = 1) out uint b;",
        "a = color; b = 9;",
    );
    let info =
        studio.bare().fragment(fragment).color(COLOR).color(Format::R32Uint).depth(DEPTH_STENCIL);
    let attachment = |format, value| {
        let (samples, resolved) =
            (studio.target_of(&target_info(format).samples(4)), studio.target(format));
        (Attachment::new(samples).load(Load::Clear(value)).store(false).resolve(resolved), resolved)
    };
    let (color, ids) =
        (attachment(COLOR, ClearValue::Zero), attachment(Format::R32Uint, ClearValue::Zero));
    let depth = attachment(DEPTH_STENCIL, FAR);
    let pass = RenderPassInfo::new().color(color.0).color(ids.0).depth(depth.0);
    // The four standard samples lie at 3/8, 7/8, 1/8 and 5/8 of a pixel's width.
    let quads = [quad([1.5, 0.0], [4.75, 8.0], 0.25, RED)];
    studio.pass(&pass, &studio.pipeline(&info.samples(4)), &quads, |pass| pass.draw(0..6, 0..1));
    for (pixel, share) in studio.texels(color.1).into_iter().zip([0.0, 0.5, 1.0, 1.0, 0.75, 0.0]) {
        assert_near(pixel, [share, 0.0, 0.0, share]);
    }
    assert_eq!(studio.texels::<u32>(ids.1)[..6], [0, 0, 9, 9, 9, 0]);
    assert_eq!(studio.texels::<f32>(depth.1)[..6], [1.0, 1.0, 0.25, 0.25, 0.25, 1.0]);
}

#[test]
fn alpha_can_decide_the_coverage() {
    let studio = Studio::new();
    let pipeline = studio.pipeline(&studio.plain().samples(4).alpha_to_coverage(true));
    let (samples, canvas) =
        (studio.target_of(&target_info(COLOR).samples(4)), studio.target(COLOR));
    let info = RenderPassInfo::new().color(Attachment::new(samples).clear(BLUE).resolve(canvas));
    let quads = [columns(0..4, 0.5, RED), columns(4..8, 0.5, [1.0, 0.0, 0.0, 0.0])];
    studio.pass(&info, &pipeline, &quads, |pass| pass.draw(0..12, 0..1));
    assert_eq!(studio.row(canvas), "RRRRBBBB");
}

#[test]
fn read_only_depth_is_tested_and_sampled_at_once() {
    let studio = Studio::new();
    let fragment = studio.fragment(
        "layout(location = 0) out vec4 pixel;",
        "pixel = vec4(texelFetch(daxa_texture2D(push.image), ivec2(gl_FragCoord.xy), 0).r, 0, 0, \
         1);",
    );
    for format in [DEPTH, DEPTH_STENCIL] {
        let (depth, canvas) = (studio.target(format), studio.target(COLOR));
        let prepass = RenderPassInfo::new().depth(Attachment::new(depth).clear(FAR));
        let walls = [columns(0..2, 0.2, RED), columns(2..4, 0.6, RED)];
        studio.pass(&prepass, &studio.pipeline(&studio.bare().depth(format)), &walls, |pass| {
            pass.draw(0..12, 0..1);
        });

        let info = studio.bare().fragment(fragment.clone()).color(COLOR).depth(format);
        let pipeline = studio.pipeline(&info.depth_write(false));
        let push = Push { image: depth.default_view(), ..studio.push(&[columns(0..8, 0.4, RED)]) };
        let reading = Access::DepthRead | Access::FragmentSampled;
        studio.run(|commands| {
            commands.image_barrier(depth, Access::DepthAttachment, reading);
            let mut pass = commands.begin_render_pass(&cleared(canvas).depth_read_only(depth));
            pass.set_pipeline(&pipeline);
            pass.push_constant(&push);
            pass.draw(0..6, 0..1);
        });
        let reds: Vec<_> = studio.texels::<[u8; 4]>(canvas).iter().map(|pixel| pixel[0]).collect();
        assert_eq!(reds, [0, 0, 153, 153, 255, 255, 255, 255].repeat(8));
        assert_eq!(
            studio.read_image::<f32>(depth, reading).unwrap()[..5],
            [0.2, 0.2, 0.6, 0.6, 1.0]
        );
    }
}

#[test]
fn a_pass_without_attachments_can_store_to_an_image() {
    let studio = Studio::new();
    let fragment = studio
        .fragment(" ", "imageStore(daxa_image2D(push.image), ivec2(gl_FragCoord.xy), color);");
    let usage = ImageUsage::COLOR_ATTACHMENT | ImageUsage::STORAGE;
    let canvas = studio.create_image(&target_info(COLOR).usage(usage)).unwrap();
    let push = Push { image: canvas.default_view(), ..studio.push(&four_bars()) };
    let pipeline = studio.pipeline(&studio.bare().fragment(fragment));
    studio.run(|commands| {
        commands.image_barrier(canvas, Access::None, Access::FragmentWrite);
        commands.push_constant(&push);
        let mut pass =
            commands.begin_render_pass(&RenderPassInfo::new().area(Rect::new([0; 2], [SIDE; 2])));
        pass.set_pipeline(&pipeline);
        pass.draw(0..24, 0..1);
        drop(pass);
        commands.image_barrier(canvas, Access::FragmentWrite, Access::ColorAttachment);
    });
    assert_eq!(studio.row(canvas), "RRGGBBRR");
}

#[test]
fn a_pipeline_its_variant_and_an_attachment_outlive_their_handles_while_in_use() {
    let studio = Studio::new();
    let (canvas, depth) = (studio.target(COLOR), studio.target(DEPTH));
    let pipeline = studio.pipeline(&studio.plain().depth(DEPTH));
    let push = studio.push(&four_bars());
    let mut commands = studio.recorder();
    let mut pass =
        commands.begin_render_pass(&cleared(canvas).depth(Attachment::new(depth).clear(FAR)));
    pass.set_pipeline(&pipeline);
    drop(pipeline);
    studio.destroy_image(depth).unwrap();
    studio.collect_garbage().unwrap();
    pass.push_constant(&push);
    pass.draw(0..24, 0..1);
    pass.set_overrides(&RasterOverrides::new().wireframe(true).depth_compare(CompareOp::Never));
    pass.draw(0..24, 0..1);
    drop(pass);
    let held = studio.hold(commands.finish().unwrap());
    studio.collect_garbage().unwrap();
    held.release();
    assert_eq!(studio.row(canvas), "RRGGBBRR");
}
