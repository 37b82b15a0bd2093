//! The getters of a TLAS, with another one in each lane.

use daxa::*;

use crate::program::{Program, assert_results, devices, has_results};
use crate::support::{TestDevice, device_with};

/// One box, which the ray of [`program`] meets if `x` is 0.
fn world(device: &TestDevice, x: f32) -> TlasId {
    let boxes = device.buffer_of(&[Aabb { min: [x - 1.0, -1.0, -1.0], max: [x + 1.0, 1.0, 1.0] }]);
    let (blas, tlas) = (BlasInfo::new([BoxGeometry::new(boxes)]), TlasInfo::new(1).name("world"));
    // SAFETY: there are no indices, and a barrier follows each build.
    let ids = unsafe { (device.create_blas(&blas).unwrap(), device.create_tlas(&tlas).unwrap()) };
    device.run(|commands| {
        commands.build_blas(ids.0, &blas.geometries);
        commands.barrier(Access::BuildWrite, Access::BuildRead);
        commands.build_tlas(ids.1, &[TlasInstance::new(ids.0)]);
        commands.barrier(Access::BuildWrite, Access::TraceRead);
    });
    ids.1
}

/// For each lane, whether a ray meets anything in the TLAS that `getter` makes of its input.
fn program(getter: &str, inputs: &[u64]) -> Program {
    let mut program = Program::new(inputs.len() as u32);
    program.input(inputs.iter().copied());
    let statements = format!(
        "RayQuery<RAY_FLAG_NONE> query; RayDesc ray = {{ float3(0, 0, 5), 0, float3(0, 0, -1), 10 }};
        query.TraceRayInline({getter}, 0, 0xFF, ray); PUT(query.Proceed())"
    );
    program.probe("", &statements, |_| [0]);
    program
}

fn pipeline(device: &TestDevice, program: &Program) -> ComputePipeline {
    let [_, hlsl] = program.shaders();
    device.compute(&hlsl.define("DAXA_RAY_TRACING", ""))
}

fn query(device: &TestDevice, getter: &str, inputs: &[u64]) -> Vec<i64> {
    let program = program(getter, inputs);
    program.run(device, &pipeline(device, &program))
}

const BY_ADDRESS: &str = "RaytracingAccelerationStructure::get(INPUT(lane))";

#[test]
fn a_tlas_is_got_from_its_address_or_its_id() {
    for device in devices().filter(|device| device.has(Features::RAY_QUERY)) {
        let worlds = [0.0, 9.0, 0.0].map(|x| world(&device, x));
        let addresses = worlds.map(|tlas| device.tlas_device_address(tlas).unwrap().0);
        assert_results(&query(&device, BY_ADDRESS, &addresses), &[1, 0, 1]);
        let by_id = "RaytracingAccelerationStructure::get(daxa_TlasId(INPUT(lane)))";
        assert_results(&query(&device, by_id, &worlds.map(TlasId::to_bits)), &[1, 0, 1]);
        assert_eq!(device.take_faults(), []);
    }
}

#[test]
fn checked_mode_names_a_stale_or_wild_address_and_its_rays_miss() {
    let device = device_with(DeviceInfo::new().checked(true));
    if !device.has(Features::RAY_QUERY) {
        return;
    }
    let worlds = [(); 2].map(|()| world(&device, 0.0));
    let [good, stale] = worlds.map(|tlas| device.tlas_device_address(tlas).unwrap().0);
    device.destroy_tlas(worlds[1]).unwrap();
    assert_results(&query(&device, BY_ADDRESS, &[good, stale, good + 8, 0]), &[1, 0, 0, 0]);
    let faults = device.take_faults();
    assert_eq!(device.inbox.take().len(), faults.len());
    let count = |kind| faults.iter().filter(|it| it.kind == kind && it.line.is_some()).count();
    let counts = [count(FaultKind::UseAfterDestroy), count(FaultKind::WildPointer), faults.len()];
    assert!(!has_results() || counts == [1, 1, 2], "{faults:#?}");
    assert!(!has_results() || faults.iter().any(|it| it.resource_id == Some(worlds[1].into())));
}

#[test]
fn checked_mode_names_a_missing_barrier_and_a_forbidden_tlas_behind_an_address() {
    let device = device_with(DeviceInfo::new().checked(true));
    if !device.has(Features::RAY_QUERY) || !has_results() {
        return;
    }
    let (tlas, result) = (world(&device, 0.0), device.buffer_of(&[0_i64]));
    let address = device.buffer_of(&[device.tlas_device_address(tlas).unwrap()]);
    let pipeline = pipeline(&device, &program(BY_ADDRESS, &[0]));
    let kinds = |before: &dyn Fn(&mut CommandRecorder)| {
        device.run(|commands| {
            commands.barrier(Access::General, Access::General);
            before(commands);
            commands.set_pipeline(&pipeline);
            commands.push_constant(&[device.address(result), device.address(address)]);
            commands.dispatch(1, 1, 1);
        });
        device.inbox.take();
        device.take_faults().iter().map(|fault| fault.kind).collect::<Vec<_>>()
    };
    assert_eq!(kinds(&|_| {}), []);
    assert_eq!(
        kinds(&|it| it.restrict_access("node", &[tlas.into()], &[])),
        [FaultKind::Undeclared]
    );
    assert_eq!(kinds(&|it| it.build_tlas(tlas, &[])), [FaultKind::ReadAfterWrite]);
}
