//! Views of other shapes and formats, halves of depth and stencil, and inputs of a pass.

use daxa::Access::*;
use daxa::graph::*;
use daxa::shader::ShaderInfo;
use daxa::{
    Aspect, ClearValue, CompareOp, DeviceInfo, ErrorKind, Format, ImageInfo, ImageUsage,
    RasterPipeline, RasterPipelineInfo, ShaderStage, Stencil, StencilOp, ViewType,
};

use crate::support::{self, TestDevice, assert_error};
use crate::{FIRST, Log, run, words};

fn devices() -> impl Iterator<Item = TestDevice> {
    [false, true].into_iter().map(|it| support::device_with(DeviceInfo::new().checked(it)))
}

/// Covers the pass at a depth of 0.25. `body` has the pushed view as `view`.
fn pipeline(
    device: &TestDevice,
    body: &str,
    finish: impl Fn(RasterPipelineInfo) -> RasterPipelineInfo,
) -> RasterPipeline {
    let compile = |stage, text: String| device.compile_shader(&ShaderInfo::glsl(text).stage(stage));
    let corners =
        "gl_Position = vec4(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1, 0.25, 1);";
    let vertex = compile(ShaderStage::Vertex, format!("void main() {{ {corners} }}"));
    let head = "#include <daxa/daxa.inl>\nDAXA_DECL_PUSH_CONSTANT(daxa_ImageViewId, view)";
    let fragment = compile(ShaderStage::Fragment, format!("{head}\n{body}"));
    let info = finish(RasterPipelineInfo::new(vertex.unwrap()).fragment(fragment.unwrap()));
    // SAFETY: the shader reads one texel of the view that it is given.
    unsafe { device.create_raster_pipeline(&info) }.unwrap()
}

#[test]
fn slices_of_a_volume_are_attached_alone_together_or_side_by_side() {
    let device = support::device();
    let info =
        ImageInfo::new_3d(Format::R32Uint, 2, 2, 8).mips(2).usage(ImageUsage::COLOR_ATTACHMENT);
    let outside = device.create_image(&info).unwrap();
    for is_imported in [false, true] {
        let mut graph = FrameGraph::new(&device);
        let _all = graph.register_pass("all", |r, pass| {
            let desc = ImageDesc::new_3d(Format::R32Uint, [2, 2], 8).mips(2);
            if is_imported {
                let volume = r.import_image("volume", None, TransferRead, move |_| outside);
                pass.color(volume.view_type(ViewType::D3).mip(1).layers(..)).clear([1_u32; 4]);
            } else {
                pass.color(r.create_image("volume", desc).mip(1).layers(..)).clear([1_u32; 4]);
                r.side_effects();
            }
            |_, _| {}
        });
        let _two = graph.register_pass("two", |r, pass| {
            for slice in [1, 3] {
                pass.color(r.modify_image("volume").mip(1).layer(slice)).clear([10 * slice; 4]);
            }
            |_, _| {}
        });
        if !is_imported {
            graph.export("volume", TransferRead);
        }
        run(&mut graph);
        let volume = graph.image("volume", FIRST).unwrap_or(outside).region().mip(1);
        assert_eq!(device.read_image::<u32>(volume, TransferRead).unwrap(), [1, 10, 1, 30]);

        let wrong = Log::new()
            .node(&mut graph, "wrong", |r| r.read_image("volume").layer(1).access(ComputeSampled));
        assert_error(&graph.run().unwrap_err(), ErrorKind::Graph, &["only an attachment"]);
        drop(wrong);
        let _past = graph.register_pass("two", |r, pass| {
            pass.color(r.modify_image("volume").mip(1).layer(4));
            |_, _| {}
        });
        assert_error(&graph.run().unwrap_err(), ErrorKind::Graph, &["4..5"]);
    }
}

#[test]
fn hlsl_writes_a_cube_as_a_cube_or_as_an_array_in_another_format() {
    let ways =
        [("daxa_RWTextureCube", ViewType::Cube), ("daxa_RWTexture2DArray", ViewType::D2Array)];
    for device in devices() {
        for (accessor, view_type) in ways {
            let fill = device.compute(&ShaderInfo::hlsl(format!(
                "#include <daxa/daxa.inl>
                DAXA_DECL_PUSH_CONSTANT(daxa_ImageViewId, sky)
                [numthreads(1, 1, 1)] void main(uint3 at : SV_DispatchThreadID)
                {{ {accessor}(uint, sky)[at] = 0x01020300 + at.z; }}"
            )));
            let mut graph = FrameGraph::new(&device);
            let _sky = graph.register_node("sky", |r| {
                let sky = r.create_image("sky", ImageDesc::new_cube(Format::Rgba8Srgb, 1));
                let sky = sky.view_type(view_type).format(Format::R32Uint).access(ComputeWrite);
                move |commands, context| {
                    commands.set_pipeline(&fill);
                    commands.push_constant(&context.view(sky));
                    commands.dispatch(1, 1, 6);
                }
            });
            graph.export("sky", FragmentSampled);
            run(&mut graph);
            let sky = graph.image("sky", FIRST).unwrap();
            let faces = device.read_image::<[u8; 4]>(sky, FragmentSampled).unwrap();
            assert_eq!(faces, [0, 1, 2, 3, 4, 5].map(|face| [face, 3, 2, 1]));
            assert_eq!(device.image_info(sky).unwrap().view_formats, [Format::R32Uint]);
        }
    }
}

#[test]
fn a_pass_samples_either_half_of_depth_and_stencil_while_it_writes_the_other() {
    let format = Format::D32FloatS8Uint;
    for device in devices() {
        let mark = Stencil::new(CompareOp::Always).pass(StencilOp::IncrementClamp);
        let stencils = pipeline(
            &device,
            "void main() { if (texelFetch(daxa_texture2D(view), ivec2(0), 0).x != 0.5) discard; }",
            |it| {
                it.depth(format)
                    .depth_write(false)
                    .depth_compare(CompareOp::Always)
                    .stencil(mark, mark)
            },
        );
        let depths = pipeline(
            &device,
            "void main() { gl_FragDepth = texelFetch(daxa_utexture2D(view), ivec2(0), 0).x / 16.0; }",
            |it| it.depth(format).depth_compare(CompareOp::Always),
        );
        let mut graph = FrameGraph::new(&device);
        let _scene = graph.register_pass("scene", |r, pass| {
            let depth = r.create_image("depth", ImageDesc::new_2d(format, [2, 2]));
            pass.depth(depth).clear(ClearValue::DepthStencil(0.5, 3));
            |_, _| {}
        });
        let mut add = |name, pipeline: &RasterPipeline, aspect, clears: bool| {
            let pipeline = pipeline.clone();
            graph.register_pass(name, |r, pass| {
                let request = r.modify_image("depth");
                let half = match clears {
                    true => pass
                        .depth(request)
                        .clear(ClearValue::DepthStencil(0.0, 6))
                        .sampled(aspect, FragmentSampled),
                    false => pass.depth_sampled(request.aspect(aspect), FragmentSampled),
                };
                move |pass, context| {
                    pass.set_pipeline(&pipeline);
                    pass.push_constant(&context.view(half));
                    pass.draw(0..3, 0..1);
                }
            })
        };
        let _nodes = [
            add("cleared", &stencils, Aspect::Depth, true),
            add("kept", &stencils, Aspect::Depth, false),
            add("again", &stencils, Aspect::Depth, false),
            add("depth from stencil", &depths, Aspect::Stencil, false),
        ];
        let wrong = add("wrong", &depths, Aspect::Depth, false);
        graph.export("depth", TransferRead);
        assert_error(&graph.run().unwrap_err(), ErrorKind::InvalidAccess, &["writes depth"]);
        drop(wrong);
        run(&mut graph);
        let image = graph.image("depth", FIRST).unwrap().region();
        assert_eq!(
            device.read_image::<u8>(image.aspect(Aspect::Stencil), TransferRead).unwrap(),
            [9; 4]
        );
        assert_eq!(device.read_image::<f32>(image, TransferRead).unwrap(), [9.0 / 16.0; 4]);
    }
}

#[test]
fn a_later_pass_reads_an_attachment_at_its_own_pixel() {
    for device in devices() {
        let double = pipeline(
            &device,
            "layout(location = 0) out uint color;
            void main() { color = 2 * texelFetch(daxa_utexture2D(view), ivec2(gl_FragCoord.xy), 0).x; }",
            |it| it.color(Format::R32Uint),
        );
        let mut graph = FrameGraph::new(&device);
        let _light = graph.register_pass("light", |r, pass| {
            pass.color(r.create_image("lit", words([2, 1])));
            r.push_constant(daxa::ImageViewId::NULL).bind(pass.input("albedo"), |view| view);
            move |pass, _| {
                pass.set_pipeline(&double);
                pass.draw(0..3, 0..1);
            }
        });
        graph.export("lit", TransferRead);
        for width in [1, 2] {
            let _scene = graph.register_pass("scene", |r, pass| {
                pass.color(r.create_image("albedo", words([width, 1]).layers(2)))
                    .clear([21_u32; 4]);
                |_, _| {}
            });
            if width == 1 {
                assert_error(
                    &graph.run().unwrap_err(),
                    ErrorKind::Graph,
                    &["its input \"/albedo\""],
                );
                continue;
            }
            run(&mut graph);
            let lit = graph.image("lit", FIRST).unwrap();
            assert_eq!(device.read_image::<u32>(lit, TransferRead).unwrap(), [42; 2]);
        }
    }
}
