//! What creating a ray-tracing pipeline and tracing refuse.

use daxa::ErrorKind::*;
use daxa::shader::ShaderInfo;
use daxa::*;

use crate::pipelines::create;
use crate::probe::*;
use crate::support::{assert_error, device_with};

fn shader(device: &Device, stage: ShaderStage, body: &str) -> Shader {
    let text = format!("#include <daxa/daxa.inl>\n{body}");
    device.compile_shader(&ShaderInfo::glsl(text).stage(stage)).unwrap()
}

fn idle(device: &Device) -> RayTracingPipelineInfo {
    let first = shader(device, ShaderStage::RayGeneration, "void main() {}");
    RayTracingPipelineInfo::new(first).name("idle")
}

/// A miss shader that reads a push constant with these fields.
fn reading(device: &Device, fields: &str) -> Shader {
    let body = format!(
        "struct Push {{ {fields} }}; DAXA_DECL_PUSH_CONSTANT(Push, push)
        layout(location = 0) rayPayloadInEXT float payload;
        void main() {{ payload = float(push.count); }}"
    );
    shader(device, ShaderStage::Miss, &body)
}

#[test]
fn the_push_constant_is_checked_against_every_stage() {
    let Some(device) = device() else { return };
    let miss = reading(&device, "uint64_t rays; uint64_t hits; float count; float more;");
    let info = idle(&device).miss(miss);
    let pipeline = create(&device, &info).unwrap();
    let error = device.refusal(|commands| commands.trace_rays(&pipeline, 1, 1, 1));
    assert_error(&error, MissingInput, &["pipeline \"idle\" reads a push constant"]);
    let error = device.refusal(|commands| {
        commands.push_constant(&Probe::default());
        commands.trace_rays(&pipeline, 1, 1, 1);
    });
    assert_error(&error, LayoutMismatch, &["Probe", "count", "\"idle\""]);

    let disagreeing = info.miss(reading(&device, "uint count;"));
    assert_error(&create(&device, &disagreeing).unwrap_err(), LayoutMismatch, &["\"idle\""]);
}

#[test]
fn a_pipeline_that_cannot_run_is_refused() {
    let Some(device) = device() else { return };
    let refusal = |info| create(&device, &info).unwrap_err();
    let (info, depth) = (idle(&device), device.ray_tracing_limits().max_recursion_depth + 1);
    assert_error(&refusal(info.clone().max_recursion_depth(depth)), LimitExceeded, &["levels"]);

    let misplaced = HitGroup::triangles().closest_hit(info.ray_generation.clone());
    assert_error(&refusal(info.clone().hit_group(misplaced)), InvalidSpirv, &["ClosestHit"]);

    let body = "layout(shaderRecordEXT) buffer Record { float tint; };
        layout(location = 0) rayPayloadInEXT float payload; void main() { payload = tint; }";
    let error = refusal(info.miss(shader(&device, ShaderStage::Miss, body)));
    assert_error(&error, InvalidSpirv, &["shader record"]);
}

#[test]
fn a_wrong_trace_is_refused() {
    let (Some(device), Some(other)) = (device(), device()) else { return };
    let pipeline = create(&device, &idle(&device).hit_group(HitGroup::triangles())).unwrap();
    let most = device.ray_tracing_limits().max_trace_invocations;
    for [x, y, z] in [[most / 2 + 1, 2, 1], [u32::MAX; 3], [1 << 16, 1 << 16, 1]] {
        let error = device.refusal(|commands| commands.trace_rays(&pipeline, x, y, z));
        assert_error(&error, LimitExceeded, &["trace_rays at", "invocations"]);
    }
    let counts = device.buffer_of(&[1_u32; 4]);
    for (start, kind) in [(8, OutOfBounds), (2, Misaligned)] {
        let error = device.refusal(|it| it.trace_rays_indirect(&pipeline, counts.slice(start..)));
        assert_error(&error, kind, &["trace_rays_indirect at"]);
    }
    assert_error(&other.refusal(|it| it.trace_rays(&pipeline, 1, 1, 1)), ForeignObject, &["idle"]);
    let mut commands = device.recorder_on(Queue::Transfer);
    commands.trace_rays(&pipeline, 1, 1, 1);
    assert_error(&commands.finish().unwrap_err(), WrongQueue, &["ray-tracing pipeline"]);
}

#[test]
fn a_missing_feature_is_named() {
    let without = Features::RAY_QUERY | Features::RAY_TRACING_PIPELINE;
    let device = device_with(DeviceInfo::new().disabled_features(without));
    let error = create(&device, &idle(&device)).unwrap_err();
    assert_error(&error, MissingFeature, &["RAY_TRACING_PIPELINE", "\"idle\""]);

    let query = device.compile_shader(&ShaderInfo::file(source("query", "glsl"))).unwrap();
    // SAFETY: the pipeline is never dispatched.
    let error = unsafe { device.create_compute_pipeline(&ComputePipelineInfo::new(query)) };
    assert_error(&error.unwrap_err(), MissingFeature, &["RAY_QUERY"]);
}
