//! A raster pipeline that reads a texture in a render pass.

use std::sync::LazyLock;

use daxa::shader::ShaderInfo;
use daxa::*;

use super::compile;
use crate::sweep;

const SOURCE: &str = "
    #include <daxa/daxa.inl>
    #if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_VERTEX
    void main() { gl_Position = vec4(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1, 0, 1); }
    #else
    struct Push { daxa_ImageViewId source; };
    DAXA_DECL_PUSH_CONSTANT(Push, push)
    layout(location = 0) out uint word;
    void main() { word = texelFetch(daxa_utexture2D(push.source), ivec2(0), 0).x + 1; }
    #endif";

static PIPELINE: LazyLock<RasterPipelineInfo> = LazyLock::new(|| {
    let stage = |stage| compile(ShaderInfo::glsl(SOURCE).stage(stage));
    RasterPipelineInfo::new(stage(ShaderStage::Vertex))
        .fragment(stage(ShaderStage::Fragment))
        .color(Format::R32Uint)
});

#[test]
fn a_draw() {
    sweep::part(DeviceInfo::new(), |stage| {
        let device = stage.device.clone();
        // SAFETY: the shader reads one texel of a live image.
        let pipeline = unsafe { device.create_raster_pipeline(&PIPELINE) }?;
        let source = stage.image(ImageUsage::SAMPLED)?;
        let target = stage.image(ImageUsage::COLOR_ATTACHMENT)?;
        let result = stage.buffer(64, Memory::Readback)?;
        stage.run(|recorder| {
            recorder.image_barrier(source, Access::None, Access::TransferWrite);
            recorder.clear_image(source, [8u32; 4]);
            recorder.image_barrier(source, Access::TransferWrite, Access::FragmentSampled);
            recorder.image_barrier(target, Access::None, Access::ColorAttachment);
            let mut pass = recorder.begin_render_pass(&RenderPassInfo::new().color(target));
            pass.set_pipeline(&pipeline);
            pass.push_constant(&source.default_view());
            pass.draw(0..3, 0..1);
            drop(pass);
            recorder.image_barrier(target, Access::ColorAttachment, Access::TransferRead);
            recorder.copy_image_to_buffer(target, result);
        })?;
        assert_eq!(device.read_buffer::<u32>(result)?, [9; 16]);
        Ok(())
    });
}
