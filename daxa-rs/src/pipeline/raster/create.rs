//! Turns a checked description into a Vulkan pipeline.

use ash::vk;

use super::check::{STAGE_ORDER, check_variant};
use super::{ColorTarget, RasterPipelineInfo, Topology, Variant, link};
use crate::error::Result;
use crate::pipeline::{BindPoint, Pipeline, PipelineCache, Stages};
use crate::resource::Store;
use crate::types::{Features, Format, ShaderStage};

/// The same for every pipeline, so that binding one disturbs none of it. The last is only
/// for variants with shading rates: it makes drivers compile the fragment shader for coarse pixels.
const DYNAMIC: &[vk::DynamicState] = &[
    vk::DynamicState::VIEWPORT,
    vk::DynamicState::SCISSOR,
    vk::DynamicState::BLEND_CONSTANTS,
    vk::DynamicState::CULL_MODE,
    vk::DynamicState::FRONT_FACE,
    vk::DynamicState::DEPTH_TEST_ENABLE,
    vk::DynamicState::DEPTH_WRITE_ENABLE,
    vk::DynamicState::DEPTH_COMPARE_OP,
    vk::DynamicState::DEPTH_BIAS_ENABLE,
    vk::DynamicState::DEPTH_BIAS,
    vk::DynamicState::STENCIL_TEST_ENABLE,
    vk::DynamicState::STENCIL_OP,
    vk::DynamicState::STENCIL_COMPARE_MASK,
    vk::DynamicState::STENCIL_WRITE_MASK,
    vk::DynamicState::STENCIL_REFERENCE,
    vk::DynamicState::FRAGMENT_SHADING_RATE_KHR,
];

/// # Safety
///
/// `info` has passed `check_info`, and its shaders are as `Device::create_raster_pipeline` asks.
pub(super) unsafe fn compile(
    store: &Store,
    cache: &PipelineCache,
    info: &RasterPipelineInfo,
    variant: Variant,
) -> Result<Pipeline> {
    let gpu = &store.gpu;
    let mut stages = Stages::new(store, &info.name)?;
    for stage in STAGE_ORDER {
        if let Some((_, shader)) = info.shaders.iter().find(|(other, _)| *other == stage) {
            // SAFETY: the caller vouches for the shader.
            unsafe { stages.add(stage, shader) }?;
        }
    }
    check_variant(gpu, info, variant, &stages)?;
    let written = link::connect(gpu, info, &mut stages)?;

    let no_vertex_input = vk::PipelineVertexInputStateCreateInfo::default();
    let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
        .topology(info.topology.to_vk())
        .primitive_restart_enable(info.primitive_restart);
    let tessellation = vk::PipelineTessellationStateCreateInfo::default()
        .patch_control_points(if let Topology::Patches(size) = info.topology { size } else { 1 });
    let viewport =
        vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
    let mut conservative = vk::PipelineRasterizationConservativeStateCreateInfoEXT::default()
        .conservative_rasterization_mode(vk::ConservativeRasterizationModeEXT::OVERESTIMATE);
    let mut rasterization = vk::PipelineRasterizationStateCreateInfo::default()
        .polygon_mode(if variant.wireframe { vk::PolygonMode::LINE } else { vk::PolygonMode::FILL })
        .depth_clamp_enable(info.depth_clamp)
        .line_width(info.line_width);
    if info.conservative {
        rasterization = rasterization.push_next(&mut conservative);
    }
    let multisample = vk::PipelineMultisampleStateCreateInfo::default()
        .rasterization_samples(vk::SampleCountFlags::from_raw(info.samples))
        .alpha_to_coverage_enable(info.alpha_to_coverage);
    let depth_stencil = vk::PipelineDepthStencilStateCreateInfo::default();
    let (formats, blends) = color_attachments(info, variant, &written);
    let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&blends);
    let has_rates = variant.shading_rates;
    let dynamic = vk::PipelineDynamicStateCreateInfo::default()
        .dynamic_states(&DYNAMIC[..DYNAMIC.len() - usize::from(!has_rates)]);
    let flags = match has_rates && gpu.features.contains(Features::SHADING_RATE) {
        true => vk::PipelineCreateFlags::RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_KHR,
        false => vk::PipelineCreateFlags::empty(),
    };
    let format_with = |has: fn(Format) -> bool| {
        info.depth.filter(|&format| has(format)).map_or(vk::Format::UNDEFINED, Format::to_vk)
    };

    stages.build(BindPoint::Raster, cache, |stages, layout, cache, common| {
        let mut rendering = vk::PipelineRenderingCreateInfo::default()
            .view_mask(variant.view_mask)
            .color_attachment_formats(&formats)
            .depth_attachment_format(format_with(Format::has_depth))
            .stencil_attachment_format(format_with(Format::has_stencil));
        let mut create = vk::GraphicsPipelineCreateInfo::default()
            .flags(flags | common)
            .stages(stages)
            .viewport_state(&viewport)
            .rasterization_state(&rasterization)
            .multisample_state(&multisample)
            .depth_stencil_state(&depth_stencil)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(layout)
            .push_next(&mut rendering);
        if info.has(ShaderStage::Vertex) {
            create = create.vertex_input_state(&no_vertex_input).input_assembly_state(&assembly);
        }
        if info.has(ShaderStage::TessellationControl) {
            create = create.tessellation_state(&tessellation);
        }
        // SAFETY: the stages and the state were checked against the layout and the device.
        let made = unsafe { gpu.device.create_graphics_pipelines(cache, &[create], None) };
        made.map(|all| all[0]).map_err(|(_, result)| result)
    })
}

fn color_attachments(
    info: &RasterPipelineInfo,
    variant: Variant,
    written: &[vk::ColorComponentFlags],
) -> (Vec<vk::Format>, Vec<vk::PipelineColorBlendAttachmentState>) {
    let translate = |(place, target): (usize, &ColorTarget)| {
        let blend = target.to_vk();
        match variant.gaps >> place & 1 == 1 {
            true => (vk::Format::UNDEFINED, vk::PipelineColorBlendAttachmentState::default()),
            false => (
                target.format.to_vk(),
                blend.color_write_mask(blend.color_write_mask & written[place]),
            ),
        }
    };
    info.colors.iter().enumerate().map(translate).unzip()
}
