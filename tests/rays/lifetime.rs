//! When acceleration structures and their scratch memory go.

use daxa::*;

use crate::probe::*;
use crate::shim::Shim;
use crate::support::{TestDevice, assert_error};

fn watched(shim: &Shim) -> Option<TestDevice> {
    // SAFETY: the shim passes every call on to the real loader.
    device_from(unsafe { DeviceInfo::new().entry(shim.entry()) })
}

/// How many acceleration structures the driver has, once garbage is reclaimed.
fn structures(device: &Device, shim: &Shim) -> i64 {
    device.collect_garbage().unwrap();
    shim.live(ash::vk::ObjectType::ACCELERATION_STRUCTURE_KHR)
}

#[test]
fn ids_are_described_listed_and_stale_after_their_destroy() {
    let Some(device) = device() else { return };
    let info = BlasInfo::new([BoxGeometry::new(device.buffer_of(&[ball_box(0)]))]).name("ball");
    let tlas_info = TlasInfo::new(3).preference(BuildPreference::FastBuild).name("world");
    let (blas, tlas) = (device.new_blas(&info).unwrap(), device.new_tlas(&tlas_info).unwrap());
    assert_eq!(device.blas_info(blas).unwrap(), info);
    assert_eq!(device.tlas_info(tlas).unwrap(), tlas_info);
    assert_ne!(device.raw_blas(blas).unwrap(), device.raw_tlas(tlas).unwrap());
    assert!(device.is_blas_valid(blas) && device.is_tlas_valid(tlas));
    for id in [ResourceId::from(blas), tlas.into()] {
        assert!(device.live_slots().iter().any(|slot| slot.id == id && slot.size > 0));
    }

    device.destroy_blas(blas).unwrap();
    device.destroy_tlas(tlas).unwrap();
    assert!(!device.is_blas_valid(blas) && !device.is_tlas_valid(tlas));
    let stale = |error, name| assert_error(&error, ErrorKind::StaleId, &[name, "lifetime.rs"]);
    stale(device.destroy_blas(blas).unwrap_err(), "BLAS \"ball\" was destroyed at");
    stale(device.tlas_info(tlas).unwrap_err(), "TLAS \"world\" was destroyed at");
    stale(device.refusal(|it| it.build_blas(blas, &info.geometries)), "\"ball\"");
    stale(device.refusal(|it| it.build_tlas(tlas, &[])), "\"world\"");
}

#[test]
fn create_record_destroy_submit_is_correct_and_leaves_nothing() {
    let shim = Shim::new();
    let Some(device) = watched(&shim) else { return };
    let (query, positions) = (device.query("glsl"), device.buffer_of(&roof(2.0)));
    let info = BlasInfo::new([TriangleGeometry::new(positions)]);
    let allocated = device.statistics().allocated_bytes;
    let (blas, tlas) =
        (device.new_blas(&info).unwrap(), device.new_tlas(&TlasInfo::new(1)).unwrap());

    let mut commands = device.recorder();
    commands.build_blas(blas, &info.geometries);
    after_build(&mut commands);
    commands.build_tlas(tlas, &[TlasInstance::new(blas)]);
    after_build(&mut commands);
    let hits = device.record_queries(&mut commands, &query, &[down(tlas, 0.0, 0.0)]);
    device.destroy_buffer(positions).unwrap();
    device.destroy_blas(blas).unwrap();
    device.destroy_tlas(tlas).unwrap();
    let held = device.hold(commands.finish().unwrap());
    assert_eq!(structures(&device, &shim), 2);

    held.release();
    assert_eq!(height(&device.read_buffer(hits).unwrap()[0]), Some(2.0));
    assert_eq!(structures(&device, &shim), 0);
    let Statistics { zombies, allocated_bytes, .. } = device.statistics();
    assert_eq!((zombies, allocated_bytes), (0, allocated));
}

#[test]
fn a_tlas_keeps_a_destroyed_blas_until_a_build_without_it_has_run() {
    let shim = Shim::new();
    let Some(device) = watched(&shim) else { return };
    let query = device.query("glsl");
    let (old, new) = (device.roof_blas(1.0), device.roof_blas(2.0));
    let tlas = device.tlas(&[TlasInstance::new(old)]);
    let seen = || (structures(&device, &shim), device.heights(&query, &[down(tlas, 0.0, 0.0)])[0]);
    device.destroy_blas(old).unwrap();
    assert_eq!(seen(), (3, Some(1.0)));

    let rebuild = || {
        let mut commands = device.recorder();
        commands.barrier(Access::TraceRead, Access::BuildWrite);
        commands.build_tlas(tlas, &[TlasInstance::new(new)]);
        after_build(&mut commands);
        commands.finish().unwrap()
    };
    drop(rebuild());
    assert_eq!(seen(), (3, Some(1.0)));
    let late = rebuild();
    device.destroy_blas(new).unwrap();
    assert_eq!(seen(), (3, Some(1.0)));
    device.hold(late).release();
    assert_eq!(seen(), (2, Some(2.0)));

    device.destroy_tlas(tlas).unwrap();
    assert_eq!(structures(&device, &shim), 0);
}

#[test]
fn a_full_table_of_tlases_is_an_error_and_a_destroy_makes_room() {
    let Some(device) = device() else { return };
    let (info, most) = (TlasInfo::new(0), device.ray_tracing_limits().max_tlases);
    let all: Vec<_> = (0..most).map(|_| device.new_tlas(&info).unwrap()).collect();
    assert_error(&device.new_tlas(&info).unwrap_err(), ErrorKind::TableFull, &["TLASes"]);
    device.destroy_tlas(all[5]).unwrap();
    let again = device.new_tlas(&info).unwrap();
    assert!(again.index() == all[5].index() && !device.is_tlas_valid(all[5]));
}
