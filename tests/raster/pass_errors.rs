//! A wrong pass or draw ends in a named error, and never reaches Vulkan.

use daxa::ErrorKind::*;
use daxa::*;

use crate::studio::*;
use crate::support::assert_error;

/// The error of a pass, with `pipeline` and some quads set before `record` runs.
fn refusal(
    studio: &Studio,
    info: &RenderPassInfo,
    pipeline: &RasterPipeline,
    record: impl FnOnce(&mut RenderPass<'_>),
) -> Error {
    let push = studio.push(&four_bars());
    let error = studio.refusal(|commands| {
        let mut pass = commands.begin_render_pass(info);
        pass.set_pipeline(pipeline);
        pass.push_constant(&push);
        record(&mut pass);
    });
    assert_eq!(error.location().unwrap().file(), file!(), "{error}");
    error
}

#[test]
fn attachments_that_do_not_match_the_pipeline_are_named() {
    let studio = Studio::new();
    let pipeline = studio.pipeline(&studio.plain().depth(DEPTH));
    let (color, depth) = (studio.target(COLOR), studio.target(DEPTH));
    let mismatch = |info: RenderPassInfo, parts: &[&str]| {
        let error = refusal(&studio, &info.name("scene"), &pipeline, |pass| pass.draw(0..6, 0..1));
        assert_error(&error, FormatMismatch, parts);
        assert_error(&error, FormatMismatch, &["set_pipeline", "\"quads\"", "\"scene\""]);
    };
    let srgb = studio.target(Format::Rgba8Srgb);
    mismatch(cleared(srgb).depth(depth), &["[Rgba8Unorm]", "[Rgba8Srgb]"]);
    mismatch(cleared(color).color(srgb).depth(depth), &["[Rgba8Unorm, Rgba8Srgb]"]);
    mismatch(RenderPassInfo::new().depth(depth), &["has []"]);
    mismatch(cleared(color), &["[D32Float]", "has []"]);
    mismatch(cleared(color).depth(studio.target(DEPTH_STENCIL)), &["[D32FloatS8Uint]"]);
    let [color, depth] = [COLOR, DEPTH].map(|it| studio.target_of(&target_info(it).samples(4)));
    mismatch(cleared(color).depth(depth), &["1 samples", "has 4"]);
}

#[test]
fn a_pass_checks_its_attachments_and_then_records_nothing() {
    let studio = Studio::new();
    let pipeline = studio.pipeline(&studio.plain());
    let refused = |info: RenderPassInfo, kind, parts: &[&str]| {
        let error = refusal(&studio, &info, &pipeline, |pass| {
            pass.set_scissor(Rect::default());
            pass.draw(0..6, 0..1);
            assert!(pass.raw().is_none());
        });
        assert_error(&error, kind, parts);
        assert_eq!(error.call(), Some("begin_render_pass"));
    };
    let image = |info: ImageInfo| studio.create_image(&info.name("odd")).unwrap();
    let drawable = |info: ImageInfo| image(info.usage(ImageUsage::COLOR_ATTACHMENT));
    let (color, depth, empty) = (studio.target(COLOR), studio.target(DEPTH), RenderPassInfo::new);

    refused(cleared(image(ImageInfo::new_2d(COLOR, 8, 8))), MissingUsage, &["\"odd\"", "COLOR_"]);
    refused(cleared(depth), MissingUsage, &["COLOR_ATTACHMENT"]);
    refused(empty().depth(color), MissingUsage, &["DEPTH_STENCIL_ATTACHMENT"]);
    refused(empty().depth(ImageId::NULL), NullId, &[]);
    refused(cleared(image(target_info(COLOR).mips(2))), InvalidArgument, &["2 mips"]);
    refused(cleared(drawable(ImageInfo::new_3d(COLOR, 8, 8, 2))), InvalidArgument, &["3D"]);
    refused(cleared(color).color(color), Overlap, &["twice"]);
    refused((0..40).fold(empty(), |info, _| info.color(ImageId::NULL)), LimitExceeded, &["40"]);
    refused(empty().color(Attachment::new(color).clear([0_u32; 4])), FormatMismatch, &["Float"]);
    let too_deep = Attachment::new(depth).clear(ClearValue::DepthStencil(2.0, 0));
    refused(empty().depth(too_deep), InvalidArgument, &["from 0 to 1"]);
    let gone = studio.target(COLOR);
    studio.destroy_image(gone).unwrap();
    refused(cleared(gone), StaleId, &[]);

    let small = drawable(ImageInfo::new_2d(COLOR, 4, 8));
    refused(cleared(color).color(small), InvalidSize, &["[8, 8]", "\"odd\" is [4, 8]"]);
    refused(cleared(color).color(small).area(Rect::new([0; 2], [5, 8])), OutOfBounds, &["\"odd\""]);
    refused(cleared(color).area(Rect::new([u32::MAX, 0], [2, 2])), OutOfBounds, &[]);
    refused(empty(), InvalidArgument, &["needs an area"]);
    refused(empty().area(Rect::new([0; 2], [1 << 30; 2])), LimitExceeded, &[]);

    let [samples, more_samples] = [(); 2].map(|()| image(target_info(COLOR).samples(4)));
    let resolving = |from: ImageId, to| empty().color(Attachment::new(from).resolve(to));
    refused(cleared(samples).depth(depth), FormatMismatch, &["1 samples", "have 4"]);
    refused(resolving(color, studio.target(COLOR)), FormatMismatch, &["resolved"]);
    refused(resolving(samples, more_samples), FormatMismatch, &["resolved"]);
    refused(resolving(samples, studio.target(Format::Rgba8Srgb)), FormatMismatch, &["Rgba8Srgb"]);
    refused(resolving(samples, small), InvalidSize, &["[4, 8]"]);
    refused(resolving(ImageId::NULL, color), NullId, &["resolved"]);

    let mut commands = studio.recorder_on(Queue::Compute);
    commands.begin_render_pass(&cleared(color)).set_viewport(Rect::new([0; 2], [1; 2]));
    assert_error(&commands.finish().unwrap_err(), WrongQueue, &["Main"]);
}

#[test]
fn a_read_only_attachment_is_never_written() {
    let studio = Studio::new();
    let (canvas, depth) = (studio.target(COLOR), studio.target(DEPTH_STENCIL));
    studio.run(|commands| commands.image_barrier(depth, Access::None, Access::DepthRead));
    let (info, writing) =
        (cleared(canvas).depth_read_only(depth), studio.plain().depth(DEPTH_STENCIL));
    let [writing, reading] =
        [true, false].map(|on| studio.pipeline(&writing.clone().depth_write(on)));
    let (none, mark) = (RasterOverrides::new(), Stencil::OFF.fail(StencilOp::Zero));
    let cases = [
        (&writing, none, "depth"),
        (&reading, none.depth_write(true), "depth"),
        (&reading, none.stencil(Stencil::OFF, mark), "stencil"),
    ];
    for (pipeline, overrides, what) in cases {
        let error = refusal(&studio, &info, pipeline, |pass| {
            pass.set_overrides(&overrides);
            pass.draw(0..6, 0..1);
        });
        assert_error(&error, InvalidAccess, &[&format!("writes {what}"), "read-only"]);
    }
    studio.pass(&info, &writing, &four_bars(), |pass| {
        pass.set_overrides(&none.depth_write(false).depth_compare(CompareOp::Always));
        pass.draw(0..6, 0..1);
    });
    assert_eq!(studio.row(canvas), "RR......");
}

#[test]
fn draws_check_their_ranges() {
    let studio = Studio::new();
    let (pipeline, info) = (studio.pipeline(&studio.plain()), cleared(studio.target(COLOR)));
    let refused = |kind, part, record: &dyn Fn(&mut RenderPass<'_>)| {
        assert_error(&refusal(&studio, &info, &pipeline, record), kind, &[part]);
    };
    let (buffer, backwards) =
        (studio.buffer_of(&[0_u32; 9]), || std::ops::Range { start: 2, end: 1 });
    refused(InvalidArgument, "vertices 2..1", &|pass| pass.draw(backwards(), 0..1));
    refused(InvalidArgument, "instances 2..1", &|pass| pass.draw(0..3, backwards()));
    refused(MissingInput, "set_index_buffer", &|pass| pass.draw_indexed(0..3, 0, 0..1));
    refused(MissingInput, "set_index_buffer", &|pass| pass.draw_indexed_indirect(buffer, 1, 20));
    refused(Misaligned, "multiple of 4", &|pass| {
        pass.set_index_buffer(buffer.slice(2..), IndexType::U32)
    });
    refused(OutOfBounds, "which has 0", &|pass| {
        pass.set_index_buffer(buffer.slice(36..), IndexType::U16);
        pass.draw_indexed(0..3, 0, 0..1);
    });
    refused(OutOfBounds, "which has 5", &|pass| {
        pass.set_index_buffer(buffer.slice(2..13), IndexType::U16);
        pass.draw_indexed(3..6, 0, 0..1);
    });
    refused(InvalidSize, "stride is 12", &|pass| pass.draw_indirect(buffer, 1, 12));
    refused(Misaligned, "stride 18", &|pass| pass.draw_indirect(buffer, 1, 18));
    refused(Misaligned, "offset 2", &|pass| pass.draw_indirect(buffer.slice(2..), 1, 16));
    refused(OutOfBounds, "40", &|pass| pass.draw_indirect(buffer, 2, 24));
    refused(OutOfBounds, "48", &|pass| pass.draw_indirect_count(buffer, buffer, 3, 16));
    refused(OutOfBounds, "", &|pass| pass.draw_indirect_count(buffer, buffer.slice(36..), 1, 16));
    refused(NullId, "", &|pass| pass.draw_indirect(BufferId::NULL, 0, 16));
    refused(NoPipeline, "mesh shader", &|pass| pass.draw_mesh_tasks(1, 1, 1));
    refused(NoPipeline, "mesh shader", &|pass| pass.draw_mesh_tasks_indirect(buffer, 1, 12));

    let viewport = |extent| Viewport::new([0.0; 2], extent);
    for wrong in [[-1.0, 1.0], [f32::NAN, 1.0], [1.0, f32::NAN]] {
        refused(InvalidArgument, "width above 0", &|pass| pass.set_viewport(viewport(wrong)));
    }
    refused(InvalidArgument, "depths", &|pass| {
        pass.set_viewport(viewport([1.0; 2]).depth([0.0, 2.0]))
    });
    refused(LimitExceeded, "limits", &|pass| pass.set_viewport(viewport([1.0, -1e9])));
    refused(LimitExceeded, "limits", &|pass| {
        pass.set_viewport(Viewport::new([f32::NAN, 0.0], [1.0; 2]))
    });
    refused(OutOfBounds, "area", &|pass| pass.set_scissor(Rect::new([4, 0], [5, 8])));
    let endless = RasterOverrides::new().depth_bias(DepthBias::new(0.0, f32::INFINITY));
    refused(InvalidArgument, "finite", &|pass| pass.set_overrides(&endless));
}

#[test]
fn mesh_draws_check_their_counts_and_their_pipeline() {
    let studio = Studio::new();
    if !studio.has(Features::MESH_SHADER) {
        return;
    }
    let pipeline = studio.pipeline(&studio.meshes(&source(ShaderStage::Mesh)));
    let info = cleared(studio.target(COLOR));
    for [x, y, z] in [[u32::MAX, 0, 1], [65_535; 3]] {
        let error = refusal(&studio, &info, &pipeline, |pass| pass.draw_mesh_tasks(x, y, z));
        assert_error(&error, LimitExceeded, &["workgroups"]);
    }
    let error = refusal(&studio, &info, &pipeline, |pass| {
        pass.draw_mesh_tasks(1, 1, 1);
        pass.draw(0..3, 0..1);
    });
    assert_error(&error, NoPipeline, &["vertex shader", "\"meshes\""]);
}

#[test]
fn a_pipeline_belongs_to_one_pass_and_one_device() {
    let [studio, other] = [(); 2].map(|()| Studio::new());
    let (pipeline, info) = (studio.pipeline(&studio.plain()), cleared(studio.target(COLOR)));
    let error = studio.refusal(|commands| {
        commands.begin_render_pass(&info).set_pipeline(&pipeline);
        commands.barrier(Access::ColorAttachment, Access::ColorAttachment);
        commands.begin_render_pass(&info).draw(0..3, 0..1);
    });
    assert_error(&error, NoPipeline, &["set one first"]);
    let foreign = other.pipeline(&other.plain());
    assert_error(&refusal(&studio, &info, &foreign, |_| ()), ForeignObject, &["\"quads\""]);
}

#[test]
fn a_leaked_pass_lets_no_other_command_in() {
    let studio = Studio::new();
    let (canvas, buffer) = (studio.target(COLOR), studio.buffer_of(&[0_u32]));
    let error = studio.refusal(|commands| {
        let mut pass = commands.begin_render_pass(&cleared(canvas));
        pass.push_constant(&0_u32);
        std::mem::forget(pass);
        drop(commands.begin_render_pass(&cleared(canvas).name("second")));
        commands.barrier(Access::General, Access::General);
        commands.clear_buffer(buffer, 1);
    });
    assert_error(&error, InvalidState, &["render pass"]);
}
