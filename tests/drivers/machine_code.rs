//! What the driver says about a pipeline's machine code.

use daxa::*;

use crate::glsl;
use crate::support::{self, assert_error};

/// A pipeline that takes `steps` sines, one of the other.
fn chain(device: &Device, steps: usize) -> ComputePipeline {
    let source = format!(
        "struct P {{ daxa_RWBufferPtr(daxa_f32) at; }}; DAXA_DECL_PUSH_CONSTANT(P, p)
        void main() {{ float x = deref(p.at); {} deref(p.at) = x; }}",
        "x = sin(x);".repeat(steps)
    );
    let info = ComputePipelineInfo::new(glsl(device, ShaderStage::Compute, &source)).name("chain");
    // SAFETY: it never runs.
    unsafe { device.create_compute_pipeline(&info) }.unwrap()
}

#[test]
fn a_longer_shader_has_more_instructions_or_the_feature_is_named() {
    let device = support::device_with(DeviceInfo::new().shader_statistics(true));
    let [short, long] = [1, 41].map(|steps| chain(&device, steps).statistics());
    if !device.features().contains(Features::SHADER_STATISTICS) {
        return assert_error(&short.unwrap_err(), ErrorKind::MissingFeature, &["chain"]);
    }
    let [short, long] = [short, long].map(|parts| parts.unwrap().remove(0));
    let count = |it: &ShaderStatistics| it.get("instructions").or(it.get("instruction count"));
    assert!(count(&long).unwrap() >= count(&short).unwrap() + 40.0, "{short}\n{long}");
    assert_eq!(long.to_string().lines().count(), long.figures.len() + 1);
}

#[test]
fn a_device_that_keeps_no_figures_says_why() {
    let without = DeviceInfo::new().disabled_features(Features::SHADER_STATISTICS);
    let error = chain(&support::device_with(without.shader_statistics(true)), 1).statistics();
    assert_error(&error.unwrap_err(), ErrorKind::MissingFeature, &["SHADER_STATISTICS"]);

    let device = support::device();
    let error = chain(&device, 1).statistics().unwrap_err();
    if device.features().contains(Features::SHADER_STATISTICS) {
        assert_error(&error, ErrorKind::InvalidState, &["chain", "shader_statistics(true)"]);
    }
}
