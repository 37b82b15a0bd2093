//! Builds, updates and every ray-tracing stage, in both languages.

use daxa::ShaderStage::*;
use daxa::shader::ShaderInfo;
use daxa::*;

use crate::support::{self, PATIENCE, assert_error};

#[test]
fn structures_are_built_updated_and_traced_on_both_queues() {
    for (checked, queue, language) in [
        (false, Queue::Main, "glsl"),
        (false, Queue::Compute, "hlsl"),
        (true, Queue::Compute, "glsl"),
    ] {
        let device = support::device_with(DeviceInfo::new().checked(checked));
        // SAFETY: barriers keep the builds and the rays apart.
        let tlas = unsafe { device.create_tlas(&TlasInfo::new(2).updatable(true)) };
        if !device.features().contains(Features::RAY_TRACING_PIPELINE) {
            return assert_error(&tlas.unwrap_err(), ErrorKind::MissingFeature, &["ACCELERATION"]);
        }
        let (tlas, zeros) = (tlas.unwrap(), device.buffer_of(&[0_u32; 36]));
        let triangles = TriangleGeometry::new(zeros).indices(zeros, IndexType::U32);
        let infos = [BlasInfo::new([triangles]), BlasInfo::new([BoxGeometry::new(zeros)])]
            .map(|info| info.updatable(true));
        // SAFETY: the geometry is all zeros, which is valid.
        let blases = infos.each_ref().map(|info| unsafe { device.create_blas(info) }.unwrap());

        let source = |name| ShaderInfo::file(format!("tests/rays/{name}.{language}"));
        let [first, miss, intersection, any_hit, closest_hit, callable] =
            [RayGeneration, Miss, Intersection, AnyHit, ClosestHit, Callable]
                .map(|stage| device.compile_shader(&source("stages").stage(stage)).unwrap());
        let info = RayTracingPipelineInfo::new(first)
            .miss(miss)
            .callable(callable)
            .hit_group(HitGroup::triangles().any_hit(any_hit).closest_hit(closest_hit))
            .hit_group(HitGroup::boxes(intersection))
            .max_recursion_depth(2);
        // SAFETY: it is traced with no invocations.
        let pipeline = unsafe { device.create_ray_tracing_pipeline(&info) }.unwrap();
        let query = device.compute(&source("query"));

        let mut commands = device.recorder_on(queue);
        let builds = Access::BuildRead | Access::BuildWrite;
        for build in [CommandRecorder::build_blas, CommandRecorder::update_blas] {
            (0..2).for_each(|at| build(&mut commands, blases[at], &infos[at].geometries));
            commands.barrier(builds, builds);
        }
        for build in [CommandRecorder::build_tlas, CommandRecorder::update_tlas] {
            build(&mut commands, tlas, &blases.map(TlasInstance::new));
            commands.barrier(builds, builds | Access::TraceRead);
        }
        // Two pointers, and a count of no rays.
        commands.push_constant(&[0_u64; 3]);
        commands.trace_rays(&pipeline, 0, 1, 1);
        commands.trace_rays_indirect(&pipeline, zeros);
        commands.set_pipeline(&query);
        commands.dispatch(1, 1, 1);
        device.submit(commands.finish().unwrap()).unwrap().wait(PATIENCE).unwrap();
        let mut commands = device.recorder_on(queue);
        commands.barrier(builds | Access::TraceRead, builds);
        commands.build_tlas_from_buffer(tlas, zeros.slice(..128), &blases);
        device.submit(commands.finish().unwrap()).unwrap().wait(PATIENCE).unwrap();
    }
}
