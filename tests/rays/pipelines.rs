//! Ray-tracing pipelines with every stage.

use daxa::ShaderStage::*;
use daxa::shader::{PipelineManager, PipelineManagerInfo, ShaderInfo};
use daxa::*;

use crate::model::{Model, assert_hits};
use crate::probe::*;
use crate::support::PATIENCE;

/// The constants that tell the shaders of one stage apart.
const MISSES: [u32; 2] = [11, 12];
const CLOSEST_HITS: [u32; 3] = [21, 22, 23];
const CALLABLES: [u32; 2] = [100, 1000];

pub(crate) fn create(device: &Device, info: &RayTracingPipelineInfo) -> Result<RayTracingPipeline> {
    // SAFETY: the tests' shaders stay within what they are given, or run in checked mode.
    unsafe { device.create_ray_tracing_pipeline(info) }
}

pub(crate) fn every_stage(device: &Device, language: &str) -> RayTracingPipelineInfo {
    let [first, miss, intersection, any_hit, closest_hit, callable] =
        [RayGeneration, Miss, Intersection, AnyHit, ClosestHit, Callable].map(|stage| {
            let info = ShaderInfo::file(source("stages", language)).stage(stage);
            device.compile_shader(&info).unwrap_or_else(|error| panic!("{error}"))
        });
    let triangles = HitGroup::triangles().any_hit(any_hit);
    let groups = [triangles.clone(), triangles, HitGroup::boxes(intersection)];
    let mut info = RayTracingPipelineInfo::new(first).max_recursion_depth(2).name("stages");
    for (miss_number, callable_number) in MISSES.into_iter().zip(CALLABLES) {
        info = info.miss(miss.clone().constant(0, miss_number));
        info = info.callable(callable.clone().constant(0, callable_number));
    }
    for (group, number) in groups.into_iter().zip(CLOSEST_HITS) {
        info = info.hit_group(group.closest_hit(closest_hit.clone().constant(0, number)));
    }
    info
}

fn expected(model: &Model, rays: &[Ray]) -> Vec<Hit> {
    let hit = |(number, ray): (usize, &Ray)| match model.trace(ray, 0.0) {
        hit if hit.kind == KIND_MISS => Hit { shader: MISSES[number % 2], ..hit },
        hit => {
            let group = model.instances[hit.instance as usize].hit_group_offset;
            let (shader, behind) = (CLOSEST_HITS[group as usize], model.trace(ray, hit.t + 0.01).t);
            Hit { shader, called: shader * CALLABLES[number % 2], behind, ..hit }
        }
    };
    rays.iter().enumerate().map(hit).collect()
}

#[test]
fn every_stage_runs_for_the_rays_that_pick_it_also_in_checked_mode() {
    for checked in [false, true] {
        let Some(device) = device_from(DeviceInfo::new().checked(checked)) else { return };
        let model = Model::new(&device, 2);
        let rays = model.rays(10 * 6 * 5);
        for language in LANGUAGES {
            let pipeline = create(&device, &every_stage(&device, language)).unwrap();
            assert_eq!((pipeline.name(), pipeline.push_constant_layout().size()), ("stages", 24));
            let (probe, hits) = device.probe(&rays);
            device.run(|commands| {
                commands.push_constant(&probe);
                commands.trace_rays(&pipeline, 10, 6, 5);
            });
            assert_hits(&device.read_buffer(hits).unwrap(), &expected(&model, &rays), language);
        }
        assert_eq!(device.take_faults(), []);
    }
}

#[test]
fn an_indirect_trace_on_the_compute_queue_outlives_its_pipeline() {
    let Some(device) = device() else { return };
    let model = Model::new(&device, 3);
    let rays = model.rays(201);
    let (probe, hits) = device.probe(&rays);
    let pipeline = create(&device, &every_stage(&device, "glsl")).unwrap();
    let mut commands = device.recorder_on(Queue::Compute);
    commands.push_constant(&probe);
    commands.trace_rays(&pipeline, 201, 0, 1);
    commands.trace_rays_indirect(&pipeline, device.buffer_of(&[9, 20, 5, 2_u32]).slice(4..));
    let held = device.hold(commands.finish().unwrap());
    drop(pipeline);
    device.collect_garbage().unwrap();
    held.release();
    let found = device.read_buffer::<Hit>(hits).unwrap();
    assert_hits(&found[..200], &expected(&model, &rays[..200]), "indirect");
    assert_eq!(found[200], Hit::default());
}

/// A ray-generation shader that stores `value` and the first uniform through the pushed address.
fn storing(value: u32) -> String {
    format!(
        "#include <daxa/daxa.inl>
        DAXA_DECL_PUSH_CONSTANT(daxa_RWBufferPtr(daxa_u32), result)
        DAXA_DECL_UNIFORM_BUFFER(0) Uniforms {{ uint added; }};
        void main() {{ deref_i(result, gl_LaunchIDEXT.x) = {value} + added; }}"
    )
}

#[test]
fn the_manager_reloads_a_pipeline_that_has_only_a_ray_generation_shader() {
    let Some(device) = device() else { return };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("first.glsl");
    std::fs::write(&path, storing(1)).unwrap();
    let mut manager = PipelineManager::new(&device, &PipelineManagerInfo::new()).unwrap();
    let build = |device: &Device, shaders: &[Shader]| {
        create(device, &RayTracingPipelineInfo::new(shaders[0].clone()))
    };
    let handle = manager.add([ShaderInfo::file(&path).stage(RayGeneration)], build).unwrap();
    let value = |manager: &PipelineManager| {
        let result = device.buffer_of(&[0_u32]);
        device.run(|commands| {
            commands.push_constant(&device.address(result));
            commands.set_uniform_buffer(0, device.buffer_of(&[40_u32]));
            commands.trace_rays(manager.get(handle).unwrap(), 1, 1, 1);
        });
        device.read_buffer::<u32>(result).unwrap()[0]
    };
    assert_eq!(value(&manager), 41);
    // By renaming, so that the manager never sees half a file.
    std::fs::write(path.with_extension("new"), storing(2)).unwrap();
    std::fs::rename(path.with_extension("new"), &path).unwrap();
    assert!(manager.wait_for_reload(PATIENCE));
    assert!(manager.reload_all().iter().all(|reload| reload.result.is_ok()));
    assert_eq!(value(&manager), 42);
}

#[test]
fn checked_mode_stops_an_overrun_in_a_ray_generation_shader() {
    let Some(device) = device_from(DeviceInfo::new().checked(true)) else { return };
    let shader = device.compile_shader(&ShaderInfo::glsl(storing(1)).stage(RayGeneration)).unwrap();
    let pipeline = create(&device, &RayTracingPipelineInfo::new(shader).name("wide")).unwrap();
    let result = device.buffer_of(&[0_u32; 2]);
    device.run(|commands| {
        commands.push_constant(&device.address(result));
        commands.set_uniform_buffer(0, device.buffer_of(&[4_u32]));
        commands.trace_rays(&pipeline, 5, 1, 1);
    });
    assert_eq!(device.read_buffer::<u32>(result).unwrap(), [5, 5]);
    let [fault] = &device.take_faults()[..] else { panic!("not one fault") };
    assert_eq!((fault.kind, fault.count, fault.line), (FaultKind::Overrun, 3, Some(4)));
    assert_eq!(fault.pipeline, "wide");
    device.inbox.take();
}
