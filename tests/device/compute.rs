//! Subgroups, the clock, and push constants in parts.

use daxa::ErrorKind::*;
use daxa::shader::ShaderInfo;
use daxa::*;

use crate::support::{self, TestDevice, assert_error};

fn kernel(width: u32, body: &str) -> ShaderInfo {
    ShaderInfo::glsl(format!(
        "#include <daxa/daxa.inl>
        #extension GL_KHR_shader_subgroup_arithmetic : require
        #extension GL_ARB_shader_clock : require
        struct P {{ daxa_RWBufferPtr(daxa_u32) to; uint a; uint b; }}; DAXA_DECL_PUSH_CONSTANT(P, p)
        layout(local_size_x = {width}) in;
        void main() {{ {body} }}"
    ))
}

fn result(device: &TestDevice, shader: &ShaderInfo) -> u32 {
    let (pipeline, to) = (device.compute(shader), device.buffer_of(&[0_u32]));
    device.run(|commands| {
        commands.set_pipeline(&pipeline);
        commands.push_constant(&device.address(to));
        commands.push_constant_at(8, &[1_u32, 2]);
        commands.push_constant_at(8, &7_u32);
        commands.dispatch(1, 1, 1);
    });
    device.read_buffer(to).unwrap()[0]
}

fn refusal(device: &Device, shader: &ShaderInfo) -> Error {
    let info = ComputePipelineInfo::new(device.compile_shader(shader).unwrap());
    // SAFETY: it is refused.
    unsafe { device.create_compute_pipeline(&info) }.unwrap_err()
}

#[test]
fn subgroups_are_full_and_of_the_required_size() {
    let device = support::device();
    let (limits, sizes) = (device.adapter().limits, device.subgroup_sizes(ShaderStage::Compute));
    assert!(sizes.contains(&limits.subgroup_size) && limits.max_shared_memory_size >= 16384);
    for size in sizes {
        let count = kernel(2 * size, "deref(p.to) = subgroupAdd(1u);");
        assert_eq!(result(&device, &count.subgroup_size(size).full_subgroups(true)), size);
    }
    let ragged = kernel(limits.max_subgroup_size + 1, "");
    assert_error(&refusal(&device, &ragged.clone().subgroup_size(3)), MissingFeature, &["3 lanes"]);
    assert_error(&refusal(&device, &ragged.full_subgroups(true)), InvalidSize, &["multiple"]);
}

#[test]
fn shaders_read_a_clock_that_advances() {
    let source = kernel(
        1,
        "uint64_t from = clockARB();
        for (uint i = 0; i < 1000; i++) atomicAdd(deref(p.to), 0);
        deref(p.to) = uint(clockARB() != from);",
    );
    let device = support::device();
    assert!(!device.has(Features::SHADER_CLOCK) || result(&device, &source) == 1);
    let without = support::device_with(DeviceInfo::new().disabled_features(Features::SHADER_CLOCK));
    assert_error(&refusal(&without, &source), MissingFeature, &["SHADER_CLOCK"]);
}

#[test]
fn a_push_constant_is_extended_and_overwritten_at_an_offset() {
    let device = support::device();
    assert_eq!(result(&device, &kernel(1, "deref(p.to) = 10 * p.a + p.b;")), 72);
    let refused = |offset| device.refusal(|it| it.push_constant_at(offset, &0_u32));
    assert_error(&refused(4), OutOfBounds, &["gap"]);
    assert_error(&refused(2), Misaligned, &["2..6"]);
    assert_eq!(device.refusal(|it| it.push_constant_at(0, &[0_u32; 65])).kind(), LimitExceeded);
}
