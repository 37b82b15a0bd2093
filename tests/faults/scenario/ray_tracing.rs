//! Acceleration structures and a ray-tracing pipeline.

use std::sync::LazyLock;

use daxa::shader::ShaderInfo;
use daxa::*;

use super::compile;
use crate::{support, sweep};

/// With no hit shader, the payload keeps its value unless the ray misses.
const SOURCE: &str = "
    #define DAXA_RAY_TRACING 1
    #include <daxa/daxa.inl>
    #if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_RAYGEN
    struct Push { daxa_TlasId scene; daxa_RWBufferPtr(daxa_u32) hits; };
    DAXA_DECL_PUSH_CONSTANT(Push, push)
    layout(location = 0) rayPayloadEXT uint hit;
    void main() {
        hit = 1;
        vec3 origin = vec3(0.25 + gl_LaunchIDEXT.x, 0.25, -1);
        traceRayEXT(daxa_accelerationStructureEXT(push.scene), gl_RayFlagsOpaqueEXT, 255, 0, 0, 0,
                    origin, 0, vec3(0, 0, 1), 2, 0);
        deref_i(push.hits, gl_LaunchIDEXT.x) = hit;
    }
    #else
    layout(location = 0) rayPayloadInEXT uint hit;
    void main() { hit = 0; }
    #endif";

static PIPELINE: LazyLock<RayTracingPipelineInfo> = LazyLock::new(|| {
    let stage = |stage| compile(ShaderInfo::glsl(SOURCE).stage(stage));
    RayTracingPipelineInfo::new(stage(ShaderStage::RayGeneration))
        .miss(stage(ShaderStage::Miss))
        .hit_group(HitGroup::triangles())
});

#[test]
fn a_hit_and_a_miss() {
    if !support::device().has(Features::RAY_TRACING_PIPELINE) {
        return;
    }
    sweep::part(DeviceInfo::new(), |stage| {
        let device = stage.device.clone();
        let corners = stage.buffer_of(&[[0f32, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]])?;
        let geometry = BlasInfo::new([TriangleGeometry::new(corners)]);
        let hits = stage.buffer_of(&[9u32; 2])?;
        // SAFETY: the triangle is finite, and the shader traces built structures into `hits`.
        let (blas, tlas, pipeline) = unsafe {
            let blas = stage.keep(device.create_blas(&geometry))?;
            let tlas = stage.keep(device.create_tlas(&TlasInfo::new(1)))?;
            (blas, tlas, device.create_ray_tracing_pipeline(&PIPELINE)?)
        };
        let push = [tlas.to_bits(), device.buffer_device_address(hits)?.0];
        stage.run(|recorder| {
            recorder.build_blas(blas, &geometry.geometries);
            recorder.barrier(Access::BuildWrite, Access::BuildRead);
            recorder.build_tlas(tlas, &[TlasInstance::new(blas)]);
            recorder.barrier(Access::BuildWrite, Access::TraceRead);
            recorder.push_constant(&push);
            recorder.trace_rays(&pipeline, 2, 1, 1);
        })?;
        assert_eq!(device.read_buffer::<u32>(hits)?, [1, 0]);
        Ok(())
    });
}
