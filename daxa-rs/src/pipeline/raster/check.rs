//! Checks a raster pipeline's description against itself and against the device.

use ash::vk;

use super::{ColorTarget, DepthBias, RasterPipelineInfo, Stencil, Topology, Variant};
use crate::adapter::Gpu;
use crate::error::{Result, ensure};
use crate::pipeline::Stages;
use crate::types::{Features, Format, ImageUsage, Label, SampleKind, ShaderStage};

/// The stages in the order in which they run.
pub(super) const STAGE_ORDER: [ShaderStage; 6] = [
    ShaderStage::Vertex,
    ShaderStage::TessellationControl,
    ShaderStage::TessellationEvaluation,
    ShaderStage::Task,
    ShaderStage::Mesh,
    ShaderStage::Fragment,
];

/// How many workgroups of a pipeline's first stage one draw can launch.
#[derive(Clone, Copy)]
pub(crate) struct MeshLimits {
    pub(crate) along_each_axis: [u32; 3],
    pub(crate) in_all: u32,
}

impl MeshLimits {
    /// For an `info` that has been checked.
    pub(super) fn of(gpu: &Gpu, info: &RasterPipelineInfo) -> Option<Self> {
        let limits = info.has(ShaderStage::Mesh).then(|| mesh_properties(gpu))?;
        let (along_each_axis, in_all) = match info.has(ShaderStage::Task) {
            true => (limits.max_task_work_group_count, limits.max_task_work_group_total_count),
            false => (limits.max_mesh_work_group_count, limits.max_mesh_work_group_total_count),
        };
        Some(Self { along_each_axis, in_all })
    }
}

/// The device has to have mesh shaders.
pub(super) fn mesh_properties(gpu: &Gpu) -> vk::PhysicalDeviceMeshShaderPropertiesEXT<'static> {
    let mut mesh = vk::PhysicalDeviceMeshShaderPropertiesEXT::default();
    let mut head = vk::PhysicalDeviceProperties2::default().push_next(&mut mesh);
    // SAFETY: the adapter came from this instance, and has the extension.
    unsafe { gpu.instance.raw.get_physical_device_properties2(gpu.physical, &mut head) };
    mesh
}

pub(super) fn check_info(gpu: &Gpu, info: &RasterPipelineInfo) -> Result<()> {
    let label = info.name.label("pipeline");
    gpu.alive()?;
    check_stages(gpu, info, label)?;
    check_attachments(gpu, info, label)?;
    check_depth_bias(gpu, info.depth_bias)?;
    check_line_width(gpu, info.line_width, label)?;
    if info.depth_clamp {
        gpu.require(Features::DEPTH_CLAMP, label)?;
    }
    ensure!(
        info.stencil == [Stencil::OFF; 2] || info.depth.is_some_and(Format::has_stencil),
        InvalidArgument,
        "{label} has a stencil test, so give it a depth format with stencil"
    );
    ensure!(
        !info.primitive_restart
            || matches!(info.topology, Topology::LineStrip | Topology::TriangleStrip),
        InvalidArgument,
        "{label} has primitive restart, which is for strips and not for {:?}",
        info.topology
    );
    Ok(())
}

/// Checks what depends on the render pass, or on the shaders' code.
pub(super) fn check_variant(
    gpu: &Gpu,
    info: &RasterPipelineInfo,
    variant: Variant,
    stages: &Stages<'_>,
) -> Result<()> {
    let (label, device) = (info.name.label("pipeline"), &gpu.adapter.name);
    if variant.wireframe {
        gpu.require(Features::WIREFRAME, label)?;
    }
    if variant.shading_rates {
        gpu.require(Features::DRAW_SHADING_RATE, label)?;
    }
    if info.conservative {
        gpu.require(Features::CONSERVATIVE_RASTERIZATION, label)?;
        let limits: vk::PhysicalDeviceConservativeRasterizationPropertiesEXT<'_> =
            gpu.properties_of(Features::CONSERVATIVE_RASTERIZATION);
        let is_thin =
            matches!(info.topology, Topology::Points | Topology::Lines | Topology::LineStrip)
                && !info.has(ShaderStage::Mesh)
                || stages
                    .modules
                    .iter()
                    .any(|(_, module)| module.makes_points() || module.makes_lines());
        ensure!(
            !(is_thin || variant.wireframe)
                || limits.conservative_point_and_line_rasterization == vk::TRUE,
            MissingFeature,
            "{label} is conservative, which on {device} only filled triangles can be"
        );
    }
    if variant.view_mask == 0 {
        return Ok(());
    }
    let views = view_count(gpu, variant.view_mask, label)?;
    for (stage, module) in &stages.modules {
        let allows = match stage {
            ShaderStage::TessellationControl => gpu.shaders.has("multiviewTessellationShader"),
            ShaderStage::Mesh => {
                gpu.shaders.has("multiviewMeshShader")
                    && views <= gpu.shaders.mesh.max_mesh_multiview_view_count
            }
            _ => true,
        };
        ensure!(
            allows,
            MissingFeature,
            "{label} draws {views} views, which {device} cannot with a {stage:?} shader"
        );
        ensure!(
            !module.writes_layer(),
            InvalidArgument,
            "{} chooses a layer, and with a view mask the view does that",
            module.label()
        );
    }
    Ok(())
}

/// The number of views up to the last that is in `mask`, if the device has that many.
pub(crate) fn view_count(gpu: &Gpu, mask: u32, label: Label<'_>) -> Result<u32> {
    let (views, most) = (u32::BITS - mask.leading_zeros(), gpu.adapter.limits.max_views);
    ensure!(
        views <= most,
        LimitExceeded,
        "{label} has the view mask {mask:#b}; the device allows {most} views"
    );
    Ok(views)
}

fn check_line_width(gpu: &Gpu, width: f32, label: Label<'_>) -> Result<()> {
    ensure!(width > 0.0, InvalidArgument, "{label} has lines of the width {width}");
    if width != 1.0 {
        gpu.require(Features::WIDE_LINES, label)?;
    }
    let most = gpu.adapter.limits.max_line_width;
    ensure!(
        width <= most,
        LimitExceeded,
        "{label} has lines of the width {width}; the device allows {most}"
    );
    Ok(())
}

pub(crate) fn check_depth_bias(gpu: &Gpu, bias: DepthBias) -> Result<()> {
    let finite = [bias.constant, bias.slope, bias.clamp].into_iter().all(f32::is_finite);
    ensure!(finite, InvalidArgument, "{bias:?} is not finite");
    // SAFETY: the adapter came from this instance.
    let features = || unsafe { gpu.instance.raw.get_physical_device_features(gpu.physical) };
    ensure!(
        bias.clamp == 0.0 || features().depth_bias_clamp == vk::TRUE,
        MissingFeature,
        "{} cannot clamp a depth bias",
        gpu.adapter.name
    );
    Ok(())
}

fn check_stages(gpu: &Gpu, info: &RasterPipelineInfo, label: Label<'_>) -> Result<()> {
    use ShaderStage::*;
    let stages: Vec<_> = STAGE_ORDER.into_iter().filter(|&stage| info.has(stage)).collect();
    let geometry = stages.strip_suffix(&[Fragment]).unwrap_or(&stages);
    let tessellates = geometry == [Vertex, TessellationControl, TessellationEvaluation];
    let meshes = matches!(geometry, [Mesh] | [Task, Mesh]);
    ensure!(
        stages.len() == info.shaders.len() && (geometry == [Vertex] || tessellates || meshes),
        InvalidArgument,
        "{label} has the stages {:?}; it takes a vertex shader with both or neither of the \
         tessellation shaders, or a mesh shader with or without a task shader, and then a fragment \
         shader or none",
        info.shaders.iter().map(|(stage, _)| stage).collect::<Vec<_>>()
    );
    let topology = info.topology;
    ensure!(
        tessellates == matches!(topology, Topology::Patches(_)),
        InvalidArgument,
        "{label} draws {topology:?}, but tessellation shaders and patches only go together"
    );
    if meshes {
        gpu.require(Features::MESH_SHADER, label)?;
    }
    if let Topology::Patches(size) = topology {
        gpu.require(Features::TESSELLATION, label)?;
        let most = gpu.limits.max_tessellation_patch_size;
        ensure!(size > 0, InvalidSize, "{label} has patches of no vertices");
        ensure!(
            size <= most,
            LimitExceeded,
            "{label} has patches of {size} vertices; the device allows {most}"
        );
    }
    Ok(())
}

fn check_attachments(gpu: &Gpu, info: &RasterPipelineInfo, label: Label<'_>) -> Result<()> {
    let (count, most) = (info.colors.len(), gpu.limits.max_color_attachments.min(u32::BITS));
    ensure!(
        count <= most as usize,
        LimitExceeded,
        "{label} has {count} colour attachments; the device allows {most}"
    );
    if info.colors.iter().any(ColorTarget::is_dual_source) {
        gpu.require(Features::DUAL_SOURCE_BLEND, label)?;
        let most = gpu.limits.max_fragment_dual_src_attachments;
        ensure!(
            count <= most as usize,
            LimitExceeded,
            "{label} has {count} colour attachments; with two sources the device allows {most}"
        );
    }
    let colors = info.colors.iter().map(|target| (target.format, ImageUsage::COLOR_ATTACHMENT));
    let depth = info.depth.map(|format| (format, ImageUsage::DEPTH_STENCIL_ATTACHMENT));
    let samples = info.samples;
    for (format, usage) in colors.chain(depth) {
        ensure!(
            gpu.format_usage(format).contains(usage),
            UnsupportedFormat,
            "{label} needs {format:?} for {usage:?}, which this device does not allow"
        );
        let counts = sample_counts(gpu, format, usage)?;
        ensure!(
            samples.is_power_of_two() && counts.as_raw() & samples != 0,
            UnsupportedFormat,
            "{label} asks for {samples} samples; with {format:?} this device has {counts:?}"
        );
    }
    ensure!(
        samples == 1 || count > 0 || depth.is_some(),
        InvalidArgument,
        "{label} asks for {samples} samples, and has no attachment to hold them"
    );
    for format in info.colors.iter().filter_map(|target| target.blend.map(|_| target.format)) {
        let blends =
            gpu.format_features(format).contains(vk::FormatFeatureFlags2::COLOR_ATTACHMENT_BLEND);
        ensure!(
            blends && format.sample_kind() == SampleKind::Float,
            UnsupportedFormat,
            "{label} blends {format:?}, which this device cannot"
        );
    }
    Ok(())
}

fn sample_counts(gpu: &Gpu, format: Format, usage: ImageUsage) -> Result<vk::SampleCountFlags> {
    // SAFETY: the adapter came from this instance.
    let limits = unsafe {
        gpu.instance.raw.get_physical_device_image_format_properties(
            gpu.physical,
            format.to_vk(),
            vk::ImageType::TYPE_2D,
            vk::ImageTiling::OPTIMAL,
            usage.to_vk(),
            vk::ImageCreateFlags::empty(),
        )
    };
    limits
        .map(|limits| limits.sample_counts)
        .map_err(|result| gpu.fail(result, format_args!("look up the format {format:?}")))
}
