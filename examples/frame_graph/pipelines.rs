//! The pipelines and samplers that the nodes use.

use daxa::shader::ShaderInfo;
use daxa::*;

pub(crate) const HDR: Format = Format::Rgba16Float;
pub(crate) const DEPTH: Format = Format::D32Float;

pub(crate) struct Pipelines {
    pub(crate) depth: RasterPipeline,
    pub(crate) lighting: RasterPipeline,
    pub(crate) sky: RasterPipeline,
    pub(crate) bloom: ComputePipeline,
    pub(crate) taa: ComputePipeline,
    pub(crate) tone_map: RasterPipeline,
    pub(crate) linear: SamplerId,
    pub(crate) shadow: SamplerId,
    device: Device,
}

impl Pipelines {
    pub(crate) fn new(device: &Device, output: Format, is_hlsl: bool) -> Result<Self> {
        let shader = |name: &str, stage| {
            let has_head = matches!(name, "bloom" | "taa" | "tone_map");
            let language = if is_hlsl && has_head { "hlsl" } else { "glsl" };
            let path = crate::cli::shader_path(&format!("frame_graph/{name}.{language}"));
            device.compile_shader(&ShaderInfo::file(path).stage(stage))
        };
        let raster = |info: RasterPipelineInfo| {
            // SAFETY: the shaders touch only the views that the graph binds for them.
            unsafe { device.create_raster_pipeline(&info) }
        };
        let compute = |name| {
            let info = ComputePipelineInfo::new(shader(name, ShaderStage::Compute)?);
            // SAFETY: as above, and they write within the size that they are given.
            unsafe { device.create_compute_pipeline(&info) }
        };
        let fragment = |name| shader(name, ShaderStage::Fragment);
        let boxes = RasterPipelineInfo::new(shader("scene", ShaderStage::Vertex)?);
        let screen = RasterPipelineInfo::new(shader("screen", ShaderStage::Vertex)?);
        let shaded = |info: RasterPipelineInfo| {
            info.color(HDR).depth(DEPTH).depth_write(false).depth_compare(CompareOp::LessOrEqual)
        };
        let clamped = SamplerInfo::new().address_mode(AddressMode::ClampToEdge);
        Ok(Self {
            depth: raster(boxes.clone().depth(DEPTH))?,
            lighting: raster(shaded(boxes.fragment(fragment("scene")?)))?,
            sky: raster(shaded(screen.clone().fragment(fragment("sky")?)))?,
            bloom: compute("bloom")?,
            taa: compute("taa")?,
            tone_map: raster(screen.fragment(fragment("tone_map")?).color(output))?,
            linear: device.create_sampler(&clamped)?,
            shadow: device.create_sampler(&clamped.compare(CompareOp::LessOrEqual))?,
            device: device.clone(),
        })
    }
}

impl Drop for Pipelines {
    fn drop(&mut self) {
        // This fails only on a lost device, which has nothing left to free.
        let _ = [self.linear, self.shadow].map(|sampler| self.device.destroy_sampler(sampler));
    }
}
