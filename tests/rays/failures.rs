//! A driver that runs out of memory.

use daxa::ash::vk;
use daxa::*;

use crate::pipelines::{create, every_stage};
use crate::probe::*;
use crate::shim::Shim;

#[test]
fn each_call_that_fails_is_an_error_and_leaks_nothing() {
    let shim = Shim::new();
    // SAFETY: the shim passes every call that it does not fail on to the real loader.
    let Some(device) = device_from(unsafe { DeviceInfo::new().entry(shim.entry()) }) else {
        return;
    };
    let info = BlasInfo::new([TriangleGeometry::new(device.buffer_of(&roof(0.0)))]);
    let (blas, tlas, stages) = (device.blas(&info), device.tlas(&[]), every_stage(&device, "glsl"));
    drop(create(&device, &stages).unwrap());
    let recorded = |record: &dyn Fn(&mut CommandRecorder)| {
        let mut commands = device.recorder();
        record(&mut commands);
        commands.finish().map(drop)
    };
    let cases: [(_, &dyn Fn() -> Result<()>); 7] = [
        ("vkCreateAccelerationStructureKHR", &|| device.new_blas(&info).map(drop)),
        ("vkCreateAccelerationStructureKHR", &|| device.new_tlas(&TlasInfo::new(1)).map(drop)),
        ("vkCreateBuffer", &|| recorded(&|it| it.build_blas(blas, &info.geometries))),
        ("vkCreateBuffer", &|| recorded(&|it| it.build_tlas(tlas, &[]))),
        ("vkCreateBuffer", &|| create(&device, &stages).map(drop)),
        ("vkCreateRayTracingPipelinesKHR", &|| create(&device, &stages).map(drop)),
        ("vkGetRayTracingShaderGroupHandlesKHR", &|| create(&device, &stages).map(drop)),
    ];
    let live = || {
        device.collect_garbage().unwrap();
        let mut live = shim.live_objects();
        // Running out of memory gives up what was only kept for later.
        live.remove(&vk::ObjectType::DEVICE_MEMORY);
        live
    };
    for (call, attempt) in cases {
        let before = live();
        shim.fail_every(call, vk::Result::ERROR_OUT_OF_HOST_MEMORY);
        assert_eq!(attempt().unwrap_err().kind(), ErrorKind::OutOfMemory, "{call}");
        shim.disarm();
        assert_eq!(live(), before, "{call}");
        attempt().unwrap();
    }
}
