//! Where and in which colours the painter draws, into passes of every kind.

use std::sync::Arc;

use daxa::graph::*;
use daxa::shader::ShaderInfo;
use daxa::*;
use daxa_egui::paint_callback;
use egui::Ui;

use crate::canvas::*;
use crate::support::assert_error;

const EVERYWHERE: [f32; 4] = [-1e4, -1e4, 1e4, 1e4];

fn clipped(ui: &Ui, clip: [f32; 4], color: [u8; 4]) {
    let mut painter = ui.painter().clone();
    painter.set_clip_rect(rect(clip));
    painter.add(solid(EVERYWHERE, color));
}

#[test]
fn shapes_and_clip_rectangles_land_on_their_pixels_at_any_scale() {
    let mut canvas = Canvas::new([60, 40]);
    for scale in [1.0, 0.75, 1.25, 1.7, 2.0] {
        canvas.scale = scale;
        let boxes = [
            ([4.0, 4.0, 12.0, 8.0], RED),
            ([-50.0, 12.0, 8.0, f32::INFINITY], GREEN),
            ([16.0, -1e9, 1e9, 12.0], BLUE),
            ([500.0, 0.0, 600.0, 20.0], RED),
            ([-9.0, -9.0, -1.0, -1.0], RED),
            ([20.0, 20.0, 10.0, 10.0], RED),
        ];
        let pixels = canvas.draw(|ui| {
            ui.painter().add(solid(boxes[0].0, RED));
            boxes[1..].iter().for_each(|&(clip, color)| clipped(ui, clip, color));
        });
        for at in (0..40).flat_map(|y| (0..60).map(move |x| [x, y])) {
            let [x, y] = at.map(|it| (it as f32 + 0.5) / scale);
            let inside =
                boxes.iter().find(|([l, t, r, b], _)| *l < x && x < *r && *t < y && y < *b);
            assert_eq!(pixels[at], inside.map_or(BLACK, |it| it.1), "{at:?} at {scale}");
        }
    }
}

#[test]
fn colours_are_the_same_in_targets_of_every_encoding() {
    use Format::*;
    let mut canvas = Canvas::new([3, 1]);
    for format in [Rgba8Unorm, Bgra8Unorm, Rgba8Srgb, Bgra8Srgb, Rgba16Float] {
        for behind in [0, 255] {
            let light = behind as f32 / 255.0;
            (canvas.format, canvas.background) = (format, [light, light, light, 1.0]);
            let colors = [[200, 100, 30, 255], [40, 40, 40, 128], [0, 0, 0, 64]];
            let pixels = canvas.draw(|ui| {
                for (x, color) in [0.0, 1.0, 2.0].into_iter().zip(colors) {
                    ui.painter().add(solid([x, 0.0, x + 1.0, 1.0], color));
                }
            });
            for (found, [r, g, b, a]) in pixels.all.into_iter().zip(colors) {
                let [r, g, b] = [r, g, b].map(|it| it + (behind * u32::from(255 - a) / 255) as u8);
                assert_near(found, [r, g, b, 255], 1);
            }
        }
    }
}

#[test]
fn a_clear_makes_its_part_of_the_clip_rectangle_transparent() {
    let mut canvas = Canvas::new([4, 1]);
    for format in [Format::Rgba8Unorm, Format::Rgba8Srgb] {
        canvas.format = format;
        let pixels = canvas.draw(|ui| {
            ui.painter().add(solid(EVERYWHERE, RED));
            let hole = egui::Shape::Clear(rect([1.0, f32::NEG_INFINITY, f32::INFINITY, 9.0]));
            ui.painter().with_clip_rect(rect([0.0, 0.0, 3.0, 1.0])).add(hole);
            ui.painter().add(solid([2.0, 0.0, 3.0, 1.0], BLUE));
        });
        assert_eq!(pixels.all, [RED, [0; 4], BLUE, RED]);
    }
}

#[test]
fn it_draws_into_the_area_of_a_pass_with_samples_depth_other_attachments_and_overrides() {
    let canvas = Canvas::new([8, 8]);
    canvas.update(|ui| _ = ui.painter().add(solid([0.0, 0.0, 2.0, 99.0], RED))).unwrap();
    let resolved = canvas.attachment(Format::Rgba8Unorm, 1);
    let other_resolved = canvas.attachment(Format::Rgba8Uint, 1);
    let [color, other, depth] = [Format::Rgba8Unorm, Format::Rgba8Uint, Format::D32Float]
        .map(|it| canvas.attachment(it, 4));
    let info = RenderPassInfo::new()
        .color(Attachment::new(*color).clear([0.0, 0.0, 0.0, 1.0]).resolve(*resolved))
        .color(ImageViewId::NULL)
        .color(Attachment::new(*other).clear([7_u32; 4]).resolve(*other_resolved))
        .depth(Attachment::new(*depth).clear(ClearValue::DepthStencil(0.0, 0)));
    canvas.device.run(|commands| {
        let mut pass = commands.begin_render_pass(&info.area(Rect::new([3, 2], [4, 4])));
        assert_eq!(pass.color_formats(), [Some(Format::Rgba8Unorm), None, Some(Format::Rgba8Uint)]);
        assert_eq!((pass.depth_format(), pass.samples()), (Some(Format::D32Float), 4));
        pass.set_overrides(&RasterOverrides::new().depth_test(true).cull_mode(CullMode::Front));
        pass.set_viewport(Rect::new([0, 0], [1, 1]));
        canvas.painter.paint(&mut pass).unwrap();
    });
    let [pixels, others] = [resolved, other_resolved].map(|image| canvas.read(*image));
    for [x, y] in (2..6).flat_map(|y| (3..7).map(move |x| [x, y])) {
        assert_eq!([pixels[[x, y]], others[[x, y]]], [if x < 5 { RED } else { BLACK }, [7; 4]]);
    }
}

#[test]
fn an_empty_area_draws_nothing_and_a_pass_that_cannot_be_painted_is_an_error() {
    let mut canvas = Canvas::new([4, 4]);
    let [color, depth, integers] =
        [Format::Rgba8Unorm, Format::D32Float, Format::R32Uint].map(|it| canvas.attachment(it, 1));
    canvas.update(|ui| _ = ui.painter().add(solid(EVERYWHERE, RED))).unwrap();
    let info = RenderPassInfo::new;
    canvas.device.run(|commands| {
        let mut paint = |info| canvas.painter.paint(&mut commands.begin_render_pass(&info));
        paint(info().color(*color).area(Rect::new([0; 2], [0, 4]))).unwrap();
        assert_error(
            &paint(info().depth(*depth)).unwrap_err(),
            ErrorKind::InvalidArgument,
            &["colour"],
        );
        assert!(paint(info().color(*integers)).unwrap_err().message().contains("R32Uint"));
    });
    assert_eq!(canvas.paint().all, [RED; 16]);

    // A minimised window.
    canvas.size = [0, 0];
    canvas.update(|ui| _ = ui.label("unseen")).unwrap();
}

#[test]
fn a_foreign_callback_is_an_error_and_the_rest_is_drawn() {
    let canvas = Canvas::new([2, 2]);
    let foreign = egui::PaintCallback { rect: rect(EVERYWHERE), callback: Arc::new(7) };
    let result = canvas.update(|ui| {
        ui.painter().add(foreign.clone());
        ui.painter().add(solid(EVERYWHERE, GREEN));
    });
    assert_error(&result.unwrap_err(), ErrorKind::InvalidArgument, &["paint_callback"]);
    assert_eq!(canvas.paint().all, [GREEN; 4]);
}

#[test]
fn a_callback_draws_at_its_turn_in_its_rectangle_and_leaves_no_state_behind() {
    let canvas = Canvas::new([8, 1]);
    let shader =
        |text: &str, stage| canvas.device.compile_shader(&ShaderInfo::glsl(text).stage(stage));
    // It covers the right half of the viewport.
    let vertex = "void main() { gl_Position = vec4(vec2[](vec2(0, -9), vec2(9, 0), vec2(0, 9))[gl_VertexIndex], 0, 1); }";
    let fragment = "layout(location = 0) out vec4 c; void main() { c = vec4(0, 1, 0, 1); }";
    let info = RasterPipelineInfo::new(shader(vertex, ShaderStage::Vertex).unwrap())
        .fragment(shader(fragment, ShaderStage::Fragment).unwrap());
    // SAFETY: the shaders touch no memory.
    let pipeline = unsafe { canvas.device.create_raster_pipeline(&info.color(canvas.format)) };
    let pipeline = pipeline.unwrap();
    let pixels = canvas.draw(|ui| {
        let pipeline = pipeline.clone();
        ui.painter().add(solid(EVERYWHERE, RED));
        ui.painter().add(paint_callback(rect([-2.0, 0.0, 6.0, 1.0]), move |pass, info| {
            assert_eq!(info.screen_size_px, [8, 1]);
            pass.set_pipeline(&pipeline);
            pass.draw(0..3, 0..1);
            pass.set_overrides(&RasterOverrides::new().wireframe(true));
        }));
        ui.painter().add(paint_callback(rect([-1e9, 0.0, 1e9, 1.0]), |_, _| {}));
        ui.painter().add(solid([5.0, -9.0, 7.0, 9.0], BLUE));
    });
    assert_eq!(pixels.all, [RED, RED, GREEN, GREEN, GREEN, BLUE, BLUE, RED]);
}

#[test]
fn the_node_draws_after_every_repetition_and_its_error_reaches_the_next_update() {
    let canvas = Canvas::on(DeviceInfo::new().checked(true), [2, 1]);
    let mut graph = FrameGraph::new(&canvas.device);
    graph.set_multiplexing(MultiplexExtents::new().viewports(2)).unwrap();
    let _ui = graph.register_pass("ui", |r, pass| {
        pass.color(r.multiplex(Multiplex::ONCE).rename_image("screen", "painted"));
        canvas.painter.node()
    });
    let screen = |graph: &mut FrameGraph, format| {
        graph.register_pass("screen", |r, pass| {
            pass.color(
                r.multiplex(Multiplex::ONCE)
                    .create_image("screen", ImageDesc::new_2d(format, [2, 1])),
            );
            |_, _| {}
        })
    };
    let _screen = screen(&mut graph, Format::Rgba8Unorm);
    let eyes = graph.register_pass("eyes", |_, pass| {
        pass.color("screen").clear([0.0, 0.0, 1.0, 1.0]);
        |_, _| {}
    });
    graph.export("painted", Access::ColorAttachment);
    let ui = |ui: &mut Ui| _ = ui.painter().add(solid([0.0, 0.0, 1.0, 1.0], RED));
    canvas.update(ui).unwrap();
    graph.run().unwrap();
    let image = graph.image("painted", MultiplexIndex::new()).unwrap();
    assert_eq!(canvas.read(image).all, [RED, BLUE]);

    drop(eyes);
    let _integers = screen(&mut graph, Format::R32Uint);
    graph.run().unwrap();
    assert!(canvas.update(ui).unwrap_err().message().contains("R32Uint"));
    canvas.update(ui).unwrap();
}
