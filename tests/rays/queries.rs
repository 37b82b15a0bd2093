//! Ray queries in both languages.

use daxa::*;

use crate::model::{Model, assert_hits};
use crate::probe::*;
use crate::support::PATIENCE;

#[test]
fn queries_find_the_hits_that_the_cpu_finds_also_in_checked_mode() {
    for checked in [false, true] {
        let Some(device) = device_from(DeviceInfo::new().checked(checked)) else { return };
        let model = Model::new(&device, 1);
        let rays = model.rays(500);
        let expected: Vec<_> = rays.iter().map(|ray| model.trace(ray, 0.0)).collect();
        for language in LANGUAGES {
            assert_hits(&device.cast(&device.query(language), &rays), &expected, language);
        }
        assert_eq!(device.take_faults(), []);
    }
}

#[test]
fn each_invocation_reaches_a_tlas_of_its_own() {
    let Some(device) = device() else { return };
    let roof = device.roof_blas(0.0);
    let ray = |z| {
        down(device.tlas(&[TlasInstance::new(roof).transform(moved(0.0, 0.0, z as f32))]), 0.0, 0.0)
    };
    // Some are older than the pipelines and their descriptor set, and some are younger.
    let mut rays: Vec<_> = (-10..0).map(ray).collect();
    let queries = LANGUAGES.map(|language| device.query(language));
    rays.extend((0..10).map(ray));
    let expected: Vec<_> = (-10..10).map(|z| Some(z as f32)).collect();
    for query in queries {
        assert_eq!(device.heights(&query, &rays), expected);
    }
}

#[test]
fn rays_miss_in_an_empty_tlas_and_in_the_null_tlas() {
    let Some(device) = device().filter(|it| it.has(Features::NULL_DESCRIPTOR)) else { return };
    let full = device.tlas(&[TlasInstance::new(device.roof_blas(1.0))]);
    let rays = [device.tlas(&[]), TlasId::NULL, full].map(|tlas| down(tlas, 0.0, 0.0));
    assert_eq!(device.heights(&device.query("glsl"), &rays), [None, None, Some(1.0)]);
}

#[test]
fn checked_mode_names_a_destroyed_tlas() {
    let Some(device) = device_from(DeviceInfo::new().checked(true)) else { return };
    let tlas = device.tlas(&[TlasInstance::new(device.roof_blas(1.0))]);
    device.destroy_tlas(tlas).unwrap();
    for language in LANGUAGES {
        assert_eq!(device.heights(&device.query(language), &[down(tlas, 0.0, 0.0)]), [None]);
        let [fault] = &device.take_faults()[..] else { panic!("not one fault") };
        assert_eq!(fault.kind, FaultKind::UseAfterDestroy);
        assert_eq!(fault.resource.as_deref(), Some("world"));
        device.inbox.take();
    }
}

#[test]
fn the_compute_queue_builds_and_traces_in_one_list_with_synchronisation_checked() {
    let info = DeviceInfo::new().validation(Validation::Synchronization);
    let Some(device) = device_from(info) else { return };
    let (query, staging) = (device.query("glsl"), device.buffer_of(&roof(2.0)));
    let positions = device.create_buffer(&BufferInfo::new(36)).unwrap();
    let info = BlasInfo::new([TriangleGeometry::new(positions)]);
    let (blas, tlas) =
        (device.new_blas(&info).unwrap(), device.new_tlas(&TlasInfo::new(1)).unwrap());

    let mut commands = device.recorder_on(Queue::Compute);
    commands.copy_buffer_to_buffer(staging, positions);
    commands.barrier(Access::TransferWrite, Access::BuildRead);
    commands.build_blas(blas, &info.geometries);
    commands.barrier(Access::BuildWrite, Access::BuildRead);
    commands.build_tlas(tlas, &[TlasInstance::new(blas)]);
    commands.barrier(Access::BuildWrite, Access::TraceRead);
    let hits = device.record_queries(&mut commands, &query, &[down(tlas, 0.0, 0.0)]);
    device.submit(commands.finish().unwrap()).unwrap().wait(PATIENCE).unwrap();
    assert_eq!(height(&device.read_buffer(hits).unwrap()[0]), Some(2.0));
}
