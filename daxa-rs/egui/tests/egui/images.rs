//! The viewer, on images of every kind.

use daxa::graph::*;
use daxa::shader::ShaderInfo;
use daxa::*;
use egui::Event;

use crate::canvas::{BLACK, MAGENTA, encode};
use crate::desk::{Desk, button, fill};

fn grey(value: u8) -> [u8; 4] {
    [value, value, value, 255]
}

#[test]
fn an_image_is_chosen_and_read_after_each_of_its_nodes_in_checked_mode() {
    let mut desk = Desk::on(DeviceInfo::new().checked(true));
    desk.canvas.scale = 1.25;
    desk.canvas.size = [1000, 750];
    let texels = |base: f32| (0..12).map(|it| [base + it as f32, -0.25]).collect::<Vec<_>>();
    let desc = ImageDesc::new_2d(Format::Rg32Float, [4, 3]);
    fill(&mut desk.graph, "motion", desc, move |it, image| it.write_image(image, &texels(0.5)))
        .detach();
    let _later = desk.graph.register_node("smooth", |r| {
        let image = r.side_effects().queue(Queue::Compute).rename_image("motion", "smoothed");
        let image = image.access(Access::TransferWrite);
        move |commands, it| commands.write_image(it[image], &texels(100.0))
    });
    desk.settle();
    desk.click("Viewer");
    desk.click("motion");
    assert_eq!(desk.read([3, 1], [4, 3]), "7.5, -0.25");
    desk.click("smoothed");
    desk.expect("|Rg32Float 4×3|also named motion|");
    assert_eq!(desk.read([3, 1], [4, 3]), "107.0, -0.25");
    desk.expect("|from -0.25 to 111.0|");
    desk.click("after its last write");
    desk.click("after motion");
    assert_eq!(desk.read([0, 2], [4, 3]), "8.5, -0.25");

    desk.click("R");
    desk.click("sRGB");
    desk.set("Range", 0, "2.5");
    desk.set("Range", 1, "7.5");
    let expected = [0, 0, 0, 51, 102, 153, 204, 255, 255, 255, 255, 255].map(grey);
    assert_eq!(desk.colors([4, 3]), expected);
    desk.click("Fit");
    desk.expect("|from 0.5 to 11.5|");
    assert_eq!(desk.colors([4, 3])[..2], [BLACK, grey(23)]);
}

#[test]
fn nan_and_infinity_are_marked_and_counted_and_left_out_of_the_range() {
    let mut desk = Desk::new();
    let texels = [0.25, f32::NAN, f32::INFINITY, f32::NEG_INFINITY, -f32::NAN, -2.0];
    let desc = ImageDesc::new_2d(Format::R16Float, [3, 2]);
    let write = move |it: &mut CommandRecorder, image| {
        it.write_image(image, &texels.map(half::f16::from_f32))
    };
    fill(&mut desk.graph, "bad", desc, write).detach();
    desk.view(CaptureInfo::new("bad"));
    let cyan = [0, 255, 255, 255];
    assert_eq!(desk.colors([3, 2]), [grey(encode(0.25)), MAGENTA, cyan, cyan, MAGENTA, BLACK]);
    assert_eq!([[1, 0], [0, 1]].map(|at| desk.read(at, [3, 2])), ["NaN", "-inf"]);
    desk.expect("|from -2.0 to 0.25|NaN in 2 texels|infinity in 2 texels|first at (1, 0)|");

    let desc = ImageDesc::new_2d(Format::Rgba32Float, [1, 1]);
    let write = |it: &mut CommandRecorder, image| it.write_image(image, &[0.0, 0.5, 0.0, f32::NAN]);
    fill(&mut desk.graph, "bad", desc, write).detach();
    desk.settle();
    desk.expect("|from 0.0 to 0.5|NaN in 1 texel|");
}

#[test]
fn formats_show_their_own_channels_exactly() {
    use Format::*;
    let mut desk = Desk::new();
    // A block of BC1 that is all in its first colour, which is red.
    let red_block = 0xf800_u64.to_le_bytes();
    let cases: [(Format, u32, &[u8], &str); _] = [
        (R32Uint, 1, &u32::MAX.to_le_bytes(), "4294967295"),
        (Rg8Sint, 1, &[0x80, 7], "-128, 7"),
        (Rgba16Uint, 1, &[1, 0, 2, 0, 3, 0, 0, 1], "1, 2, 3, 256"),
        (Bgra8Unorm, 1, &[0, 0, 255, 0], "1.0, 0.0, 0.0, 0.0; stored as [255, 0, 0, 0]"),
        (Rgba8Srgb, 1, &[3, 99, 200, 17], "; stored as [3, 99, 200, 17]"),
        (Rg11B10Float, 1, &(15_u32 << 6 | 16 << 27).to_le_bytes(), "1.0, 0.0, 2.0"),
        (R32Float, 1, &1e-30_f32.to_le_bytes(), "1e-30"),
        (D16Unorm, 1, &[255, 255], "1.0"),
        (D32Float, 1, &0.375_f32.to_le_bytes(), "0.375"),
        (Bc1RgbUnorm, 3, &red_block, "1.0, 0.0, 0.0"),
    ];
    // The choice stays while its node is replaced.
    desk.inspector.view(&CaptureInfo::new("image"));
    for (format, side, bytes, expected) in cases {
        let (desc, bytes) = (ImageDesc::new_2d(format, [side; 2]), bytes.to_vec());
        fill(&mut desk.graph, "image", desc, move |it, image| it.write_image(image, &bytes))
            .detach();
        desk.settle();
        let found = desk.read([side - 1; 2], [side; 2]);
        assert!(found.ends_with(expected), "{format:?}: {found}");
    }

    let both = ImageDesc::new_2d(D32FloatS8Uint, [2, 2]);
    fill(&mut desk.graph, "image", both, |it, image| {
        it.clear_image(image, ClearValue::DepthStencil(0.5, 200))
    })
    .detach();
    desk.settle();
    assert_eq!(desk.read([1, 1], [2, 2]), "0.5");
    desk.click("Stencil");
    assert_eq!(desk.read([1, 1], [2, 2]), "200");

    let ids = ImageDesc::new_2d(R32Sint, [4, 1]);
    fill(&mut desk.graph, "image", ids, |it, image| it.write_image(image, &[-10, 0, 40, 40]))
        .detach();
    desk.send(vec![Event::PointerGone]);
    desk.expect("|from -10 to 40|");
    assert_eq!(desk.colors([4, 1]), [0, 51, 255, 255].map(grey));
    desk.click("As IDs");
    let colors = desk.colors([4, 1]);
    assert!(
        colors[1] == BLACK && colors[2] == colors[3] && ![BLACK, colors[2]].contains(&colors[0])
    );
}

#[test]
fn mips_layers_faces_and_slices_are_chosen() {
    let mut desk = Desk::new();
    let device = desk.device();
    // Each texel holds 100 times its mip, and its place in that mip over all layers.
    let number = move |commands: &mut CommandRecorder, image: ImageId| {
        let info = device.image_info(image).unwrap();
        for mip in 0..info.mips {
            let count = info.mip_extent(mip).iter().product::<u32>() * info.layers;
            commands.write_image(
                image.region().mip(mip),
                &(100 * mip..100 * mip + count).collect::<Vec<_>>(),
            );
        }
    };
    let format = Format::R32Uint;
    let _nodes = [
        ("array", ImageDesc::new_2d(format, [4, 2]).layers(3).mips(2)),
        ("sky", ImageDesc::new_cube(format, 4).mips(2)),
        ("volume", ImageDesc::new_3d(format, [4, 4], 6).mips(2)),
    ]
    .map(|(name, desc)| fill(&mut desk.graph, name, desc, number.clone()));
    let row = desk.device().create_image(&ImageInfo::new_1d(format, 5).layers(2)).unwrap();
    let _import = desk.graph.register_node("import", |r| {
        let row = r
            .import_image("row", Access::None, Access::None, move |_| row)
            .access(Access::TransferWrite);
        move |commands, it| number(commands, it[row])
    });

    desk.view(CaptureInfo::new("array"));
    desk.set("Layer", 0, "2");
    assert_eq!(desk.read([3, 1], [4, 2]), "23");
    desk.set("Mip", 0, "1");
    assert_eq!(desk.read([1, 0], [2, 1]), "105");
    desk.click("sky");
    desk.set("Layer", 0, "3");
    desk.expect("|-Y|");
    assert_eq!(desk.read([1, 1], [4, 4]), "53");
    desk.click("volume");
    desk.set("Slice", 0, "5");
    assert_eq!(desk.read([0, 1], [4, 4]), "84");
    desk.set("Mip", 0, "1");
    assert_eq!(desk.read([1, 1], [2, 2]), "111");
    desk.click("row");
    desk.set("Layer", 0, "1");
    assert_eq!(desk.read([4, 0], [5, 1]), "9");
}

#[test]
fn each_sample_of_an_attachment_that_is_never_stored_is_read() {
    let mut desk = Desk::new();
    let device = desk.device();
    let shader =
        |text: &str, stage| device.compile_shader(&ShaderInfo::glsl(text).stage(stage)).unwrap();
    let vertex = "void main() { gl_Position = vec4(gl_VertexIndex % 2 * 4 - 1, gl_VertexIndex / 2 * 4 - 1, 0, 1); }";
    let fragment =
        "layout(location = 0) out vec4 c; void main() { c = vec4(1); gl_SampleMask[0] = 4; }";
    let info = RasterPipelineInfo::new(shader(vertex, ShaderStage::Vertex))
        .fragment(shader(fragment, ShaderStage::Fragment));
    // SAFETY: the shaders touch no memory.
    let pipeline =
        unsafe { device.create_raster_pipeline(&info.color(Format::R16Float).samples(4)) }.unwrap();
    let _pass = desk.graph.register_pass("draw", |r, pass| {
        let desc = ImageDesc::new_2d(Format::R16Float, [2, 2]);
        let samples = r.side_effects().create_image("samples", desc.samples(4));
        pass.color(samples).clear(ClearValue::Zero).resolve(r.create_image("resolved", desc));
        move |pass, _| {
            pass.set_pipeline(&pipeline);
            pass.draw(0..3, 0..1);
        }
    });
    desk.view(CaptureInfo::new("samples"));
    assert_eq!(desk.read([1, 1], [2, 2]), "0.0");
    desk.set("Sample", 0, "2");
    assert_eq!(desk.read([1, 1], [2, 2]), "1.0");
    desk.click("resolved");
    assert_eq!(desk.read([1, 1], [2, 2]), "0.25");
}

#[test]
fn the_choice_outlasts_resizes_and_edits_even_in_every_frame() {
    let mut desk = Desk::new();
    desk.graph.set_multiplexing(MultiplexExtents::new().viewports(2)).unwrap();
    let add = |graph: &mut FrameGraph, value: u32| {
        graph.register_node("ids", |r| {
            let desc = ImageDesc::new_2d(Format::R32Uint, r.resolution("screen", 1.0)).all_mips();
            let ids = r.side_effects().create_image("ids", desc).access(Access::TransferWrite);
            move |commands, it| commands.clear_image(it[ids], [value + it.index().viewport; 4])
        })
    };
    desk.graph.set_resolution("screen", [16, 8]).unwrap();
    let node = add(&mut desk.graph, 10);
    desk.view(CaptureInfo::new("ids"));
    desk.click("ids, viewport 1");
    desk.set("Mip", 0, "3");
    assert_eq!(desk.read([1, 0], [2, 1]), "11");
    desk.graph.set_resolution("screen", [3, 2]).unwrap();
    desk.settle();
    desk.expect("|1×1|from 11 to 11|");
    desk.set("Mip", 0, "0");
    desk.graph.set_dynamic_resolution("screen", [2, 1]).unwrap();
    desk.settle();
    desk.expect("|2×1|from 11 to 11|");

    drop(node);
    desk.settle();
    desk.expect("|No node that runs uses ids, viewport 1.|");
    for frame in 0..7 {
        add(&mut desk.graph, 20).detach();
        desk.graph.set_resolution("screen", [20 + frame, 4]).unwrap();
        desk.submit(Vec::new()).wait(crate::support::PATIENCE).unwrap();
    }
    desk.expect("×4|from 21 to 21|");
}

#[test]
fn zooming_keeps_the_texel_under_the_pointer_and_dragging_moves_the_picture() {
    let mut desk = Desk::new();
    let (desc, texels) =
        (ImageDesc::new_2d(Format::R32Uint, [64, 48]), (0..64 * 48).collect::<Vec<u32>>());
    fill(&mut desk.graph, "ramp", desc, move |it, image| it.write_image(image, &texels)).detach();
    desk.view(CaptureInfo::new("ramp"));
    let [at, beside] = [[40, 20], [41, 20]].map(|at| desk.screen.texel(at, [64, 48]).unwrap());
    desk.scroll(at, [0.0, 300.0]);
    desk.expect("|(40, 20) = 1320|");
    desk.send(vec![Event::PointerMoved(beside)]);
    desk.expect("|(40, 20) = 1320|");
    let far = at - egui::vec2(150.0, 0.0);
    desk.send(vec![Event::PointerMoved(at), button(at, true)]);
    desk.send(vec![Event::PointerMoved(far)]);
    desk.send(vec![button(far, false)]);
    desk.expect("|(40, 20) = 1320|");
}
