//! Every kind of raster pipeline, attachment and draw.

use daxa::ShaderStage::*;
use daxa::ash::vk;
use daxa::*;

use crate::shim::{Shim, items};
use crate::support::{self, TestDevice, assert_error};
use crate::{glsl, shimmed, watch};

const COLOR: Format = Format::Rgba8Unorm;
const VERTEX: &str =
    "void main() { gl_Position = vec4(gl_VertexIndex, gl_InstanceIndex, 0, 1); gl_PointSize = 1; }";
const FRAGMENT: &str = "layout(location = 0) out vec4 color; void main() { color = gl_FragCoord; }";

fn create(device: &Device, info: &RasterPipelineInfo) -> Result<RasterPipeline> {
    // SAFETY: these shaders reach no resource.
    unsafe { device.create_raster_pipeline(info) }
}

fn plain(device: &Device) -> RasterPipelineInfo {
    RasterPipelineInfo::new(glsl(device, Vertex, VERTEX))
        .fragment(glsl(device, Fragment, FRAGMENT))
        .color(COLOR)
}

/// An image that is ready to be drawn to.
fn target(device: &TestDevice, format: Format, samples: u32) -> ImageId {
    let (usage, access) = match format.is_color() {
        true => (ImageUsage::COLOR_ATTACHMENT, Access::ColorAttachment),
        false => (ImageUsage::DEPTH_STENCIL_ATTACHMENT, Access::DepthAttachment),
    };
    let image = device
        .create_image(&ImageInfo::new_2d(format, 32, 32).usage(usage).samples(samples))
        .unwrap();
    device.run(|commands| commands.image_barrier(image, Access::None, access));
    image
}

fn draw(
    device: &TestDevice,
    pass: &RenderPassInfo,
    info: &RasterPipelineInfo,
    draws: impl FnOnce(&mut RenderPass<'_>),
) {
    let pipeline = create(device, info).unwrap();
    device.run(|commands| {
        let mut pass = commands.begin_render_pass(pass);
        pass.set_pipeline(&pipeline);
        draws(&mut pass);
    });
}

#[test]
fn every_topology_and_draw() {
    use Topology::*;
    let device = support::device();
    let (info, pass) =
        (plain(&device), RenderPassInfo::new().color(target(&device, COLOR, 1)).name("draws"));
    let numbers = device.buffer_of(&[0_u32; 16]);
    for topology in [Points, Lines, LineStrip, Triangles, TriangleStrip] {
        let restarts = matches!(topology, LineStrip | TriangleStrip);
        draw(
            &device,
            &pass,
            &info.clone().topology(topology).primitive_restart(restarts),
            |pass| {
                pass.set_viewport(Viewport::new([0.0, 32.0], [32.0, -32.0]));
                pass.set_scissor(Rect::new([1; 2], [8; 2]));
                pass.draw(0..3, 1..3);
                pass.draw_indirect(numbers, 2, 16);
                pass.draw_indirect_count(numbers, numbers, 2, 16);
                for index_type in [IndexType::U16, IndexType::U32] {
                    pass.set_index_buffer(numbers, index_type);
                    pass.draw_indexed(0..3, -1, 0..1);
                    pass.draw_indexed_indirect(numbers, 2, 20);
                    pass.draw_indexed_indirect_count(numbers, numbers, 2, 20);
                }
                pass.set_overrides(
                    &RasterOverrides::new().wireframe(true).cull_mode(CullMode::Back),
                );
                pass.draw(0..3, 0..1);
            },
        );
    }
}

#[test]
fn every_depth_format_with_blending_samples_and_resolves() {
    let device = support::device();
    let mut info = plain(&device).depth_clamp(true).depth_bias(DepthBias::new(1.0, 2.0).clamp(0.5));
    info.colors[0].blend = Some(Blend::ALPHA);
    let formats = Format::ALL.iter().copied().filter(|format| !format.is_color());
    for format in
        formats.filter(|&it| device.format_usage(it).contains(ImageUsage::DEPTH_STENCIL_ATTACHMENT))
    {
        let stencil = Stencil::new(CompareOp::Equal).pass(StencilOp::Replace);
        let stencil = if format.has_stencil() { stencil } else { Stencil::OFF };
        let info = info.clone().depth(format).stencil(stencil, Stencil::OFF);
        let [color, depth] = [COLOR, format].map(|format| {
            let many = Attachment::new(target(&device, format, 4)).clear(ClearValue::Zero);
            many.resolve(target(&device, format, 1)).store(false)
        });
        let pass = RenderPassInfo::new().color(color).depth(depth);
        draw(&device, &pass, &info.clone().samples(4).alpha_to_coverage(true), |pass| {
            pass.draw(0..3, 0..1)
        });

        let depth = target(&device, format, 1);
        device.run(|commands| {
            commands.image_barrier(depth, Access::DepthAttachment, Access::DepthRead)
        });
        let pass = RenderPassInfo::new()
            .color(target(&device, COLOR, 1))
            .color(ImageViewId::NULL)
            .depth_read_only(depth);
        draw(
            &device,
            &pass,
            &info.color(COLOR).depth_write(false).stencil(Stencil::OFF, Stencil::OFF),
            |pass| pass.draw(0..3, 0..1),
        );
    }
}

#[test]
fn tessellation_and_meshes() {
    let device = support::device();
    let pass = RenderPassInfo::new().color(target(&device, COLOR, 1));
    let control = "layout(vertices = 3) out; void main() {
        gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
        gl_TessLevelInner[0] = gl_TessLevelOuter[0] = gl_TessLevelOuter[1] = gl_TessLevelOuter[2] = 2; }";
    let evaluation = "layout(triangles) in; void main() { gl_Position = gl_in[0].gl_Position * gl_TessCoord.x; }";
    let [control, evaluation] =
        [(TessellationControl, control), (TessellationEvaluation, evaluation)]
            .map(|(stage, text)| glsl(&device, stage, text));
    draw(&device, &pass, &plain(&device).tessellation(control, evaluation, 3), |pass| {
        pass.draw(0..3, 0..1)
    });

    let task =
        "#extension GL_EXT_mesh_shader : require\nvoid main() { EmitMeshTasksEXT(1, 1, 1); }";
    let mesh = "#extension GL_EXT_mesh_shader : require
        layout(triangles, max_vertices = 3, max_primitives = 1) out;
        void main() {
            SetMeshOutputsEXT(3, 1);
            for (int i = 0; i < 3; i++) gl_MeshVerticesEXT[i].gl_Position = vec4(i, i / 2, 0, 1);
            gl_PrimitiveTriangleIndicesEXT[0] = uvec3(0, 1, 2);
        }";
    let info = RasterPipelineInfo::new_mesh(glsl(&device, Mesh, mesh))
        .fragment(glsl(&device, Fragment, FRAGMENT))
        .color(COLOR);
    if !device.features().contains(Features::MESH_SHADER) {
        return assert_error(
            &create(&device, &info).unwrap_err(),
            ErrorKind::MissingFeature,
            &["MESH_SHADER"],
        );
    }
    let numbers = device.buffer_of(&[1_u32; 3]);
    for info in [info.clone(), info.task(glsl(&device, Task, task))] {
        draw(&device, &pass, &info, |pass| {
            pass.draw_mesh_tasks(2, 1, 1);
            pass.draw_mesh_tasks_indirect(numbers, 1, 12);
            pass.draw_mesh_tasks_indirect_count(numbers, numbers, 1, 12);
        });
    }
}

#[test]
fn only_a_pipeline_that_draws_with_a_shading_rate_is_compiled_for_one() {
    let shim = Shim::new();
    let device = shimmed(&shim, DeviceInfo::new());
    type Call<'a> = (
        vk::Device,
        vk::PipelineCache,
        u32,
        *const vk::GraphicsPipelineCreateInfo<'a>,
        *const vk::AllocationCallbacks<'a>,
        *mut vk::Pipeline,
    );
    let compiled_for_rates = watch(&shim, "vkCreateGraphicsPipelines", |call: &Call<'_>| {
        // SAFETY: the library makes one pipeline at a time, and each has dynamic state.
        let (info, dynamic) = unsafe { (&*call.3, &*(*call.3).p_dynamic_state) };
        // SAFETY: it has that many states.
        let states = unsafe { items(dynamic.p_dynamic_states, dynamic.dynamic_state_count) };
        states.contains(&vk::DynamicState::FRAGMENT_SHADING_RATE_KHR) || !info.flags.is_empty()
    });
    let (info, pass) = (plain(&device), RenderPassInfo::new().color(target(&device, COLOR, 1)));
    draw(&device, &pass, &info, |pass| pass.draw(0..3, 0..1));
    assert_eq!(compiled_for_rates(), [false]);
    if !device.features().contains(Features::DRAW_SHADING_RATE) {
        let error = create(&device, &info.shading_rates(true)).unwrap_err();
        return assert_error(&error, ErrorKind::MissingFeature, &["SHADING_RATE"]);
    }

    // Validation objects if the rate is not set again after a pipeline that has none.
    let back_and_forth = |pass: &mut RenderPass<'_>| {
        for side in [1, 2, 1, 2] {
            pass.set_shading_rate(ShadingRate::new(side, side));
            pass.draw(0..3, 0..1);
        }
    };
    draw(&device, &pass, &info, back_and_forth);
    assert_eq!(compiled_for_rates(), [false, true]);
    draw(&device, &pass, &info.clone().shading_rates(true), back_and_forth);
    assert_eq!(compiled_for_rates(), [true]);

    if !device.features().contains(Features::SHADING_RATE) {
        return;
    }
    let rates = ImageInfo::new_2d(Format::R8Uint, 4, 4).usage(ImageUsage::SHADING_RATE);
    let rates = device.create_image(&rates).unwrap();
    device.write_image(rates, &[5_u8; 16], Access::None, Access::ShadingRateRead).unwrap();
    draw(&device, &pass.shading_rate_image(rates, [8, 8]), &info, |pass| {
        pass.draw(0..3, 0..1);
        back_and_forth(pass);
    });
    assert_eq!(compiled_for_rates(), [false, true]);
}

#[test]
fn conservative_pipelines_and_every_subgroup_size_are_accepted() {
    let device = support::device();
    let (info, pass) = (plain(&device), RenderPassInfo::new().color(target(&device, COLOR, 1)));
    if device.features().contains(Features::CONSERVATIVE_RASTERIZATION) {
        draw(&device, &pass, &info.clone().conservative(true), |pass| pass.draw(0..3, 0..1));
    }
    for size in device.subgroup_sizes(Fragment) {
        let sized = info.clone().fragment(glsl(&device, Fragment, FRAGMENT).subgroup_size(size));
        draw(&device, &pass.clone().view_mask(1), &sized, |pass| pass.draw(0..3, 0..1));
    }
    for size in device.subgroup_sizes(Compute) {
        let source =
            shader::ShaderInfo::glsl("#version 460\nlayout(local_size_x = 128) in; void main() {}");
        device.compute(&source.subgroup_size(size).full_subgroups(true));
    }
    let texel = device.adapter().limits.min_shading_rate_texel_size;
    assert_eq!(texel != [0; 2], device.features().contains(Features::SHADING_RATE));
}
