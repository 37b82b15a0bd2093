//! What creating, building and updating refuse.

use daxa::ErrorKind::*;
use daxa::*;

use crate::probe::*;
use crate::support::{assert_error, device_with};

#[test]
fn geometry_that_does_not_fit_its_buffers_is_refused() {
    let Some(device) = device() else { return };
    let data = device.create_buffer(&BufferInfo::new(144).name("data")).unwrap();
    let (triangles, boxes) = (TriangleGeometry::new(data), BoxGeometry::new(data));
    let part = |start, end| TriangleGeometry::new(data.slice(start..end));
    let indexed = |start, end| triangles.indices(data.slice(start..end), IndexType::U32);
    let cases: [(Geometry, _, _); 17] = [
        (TriangleGeometry::new(BufferId::NULL).into(), NullId, "names no buffer"),
        (part(0, 180).into(), OutOfBounds, "do not fit in buffer \"data\""),
        (part(36, 36).indices(data, IndexType::U32).into(), OutOfBounds, "no positions"),
        (part(2, 38).into(), Misaligned, "multiple of 4"),
        (part(0, 40).into(), InvalidSize, "end inside one of the positions"),
        (part(0, 48).into(), InvalidSize, "the 4 positions in buffer \"data\""),
        (triangles.stride(0).into(), InvalidSize, "stride of 0"),
        (triangles.stride(14).into(), Misaligned, "the stride 14"),
        (indexed(0, 16).into(), InvalidSize, "the 4 indices"),
        (indexed(0, 14).into(), InvalidSize, "end inside one of the indices"),
        (indexed(2, 14).into(), Misaligned, "multiple of 4"),
        (triangles.transform(data.slice(8..)).into(), Misaligned, "multiple of 16"),
        (triangles.transform(data.slice(112..)).into(), OutOfBounds, "112..160"),
        (BoxGeometry::new(data.slice(4..28)).into(), Misaligned, "multiple of 8"),
        (BoxGeometry::new(data.slice(..32)).into(), InvalidSize, "end inside one of the boxes"),
        (boxes.stride(16).into(), InvalidSize, "stride of 16"),
        (boxes.stride(28).into(), Misaligned, "the stride 28"),
    ];
    let blas = device.new_blas(&BlasInfo::new([triangles])).unwrap();
    for (geometry, kind, text) in cases {
        assert_error(&device.new_blas(&BlasInfo::new([geometry])).unwrap_err(), kind, &[text]);
        let error = device.refusal(|it| it.build_blas(blas, &[geometry]));
        assert_error(&error, kind, &[text, "build_blas at tests/rays/build_errors.rs"]);
    }
    let refusal = |all: &[Geometry]| device.new_blas(&BlasInfo::new(all.to_vec())).unwrap_err();
    assert_error(&refusal(&[]), InvalidSize, &["no geometry"]);
    assert_error(&refusal(&[triangles.into(), boxes.into()]), InvalidArgument, &["both"]);
}

#[test]
fn counts_past_the_limits_are_refused() {
    let Some(device) = device() else { return };
    let limits = device.ray_tracing_limits();
    if let Some(count) = limits.max_instances.checked_add(1) {
        assert_error(&device.new_tlas(&TlasInfo::new(count)).unwrap_err(), LimitExceeded, &[]);
    }
    let each = 1 << 18;
    let boxes = BoxGeometry::new(device.create_buffer(&BufferInfo::new(24 * each)).unwrap());
    let count = limits.max_primitives.min(u32::MAX.into()) / each + 1;
    let error = device.new_blas(&BlasInfo::new(vec![boxes; count as usize])).unwrap_err();
    assert_error(&error, LimitExceeded, &["the device allows"]);
}

#[test]
fn a_build_has_to_fit_what_the_blas_was_created_for() {
    let Some(device) = device() else { return };
    let data = device.buffer_of(&[0_u32; 36]);
    let (positions, indices) = (data.slice(..72), data.slice(..12));
    let made = TriangleGeometry::new(positions).indices(indices, IndexType::U32);
    let blas = device.new_blas(&BlasInfo::new([made]).name("mesh")).unwrap();
    let more_vertices = TriangleGeometry::new(data).indices(indices, IndexType::U32);
    let cases: [(&[Geometry], _, _); 9] = [
        (&[], InvalidSize, "for 1 geometries, not 0"),
        (&[BoxGeometry::new(data).into()], InvalidArgument, "cannot become Boxes"),
        (&[made.format(PositionFormat::F16x4).stride(12).into()], InvalidArgument, "F16x4"),
        (&[made.indices(data.slice(..6), IndexType::U16).into()], InvalidArgument, "U16"),
        (&[TriangleGeometry::new(data.slice(..36)).into()], InvalidArgument, "indices: None"),
        (&[made.transform(data).into()], InvalidArgument, "transformed: true"),
        (&[made.opaque(false).into()], InvalidArgument, "opaque(true)"),
        (&[made.indices(data.slice(..24), IndexType::U32).into()], OutOfBounds, "for 2 triangles"),
        (&[more_vertices.into()], OutOfBounds, "of 12 vertices"),
    ];
    for (geometries, kind, text) in cases {
        let error = device.refusal(|it| it.build_blas(blas, geometries));
        assert_error(&error, kind, &[text, "BLAS \"mesh\""]);
    }
}

#[test]
fn an_update_has_to_match_what_was_built() {
    let Some(device) = device() else { return };
    let data = device.buffer_of(&[0, 1].map(ball_box));
    let (info, fewer) =
        (BlasInfo::new([BoxGeometry::new(data)]), BoxGeometry::new(data.slice(..24)));
    let update_blas = |blas| device.refusal(|it| it.update_blas(blas, &[fewer.into()]));
    let update_tlas = |tlas| device.refusal(|it| it.update_tlas(tlas, &[]));
    let (fixed, updatable) = (device.blas(&info), info.updatable(true));

    assert_error(&update_blas(fixed), MissingUsage, &["updatable(true)"]);
    assert_error(
        &update_blas(device.new_blas(&updatable).unwrap()),
        InvalidState,
        &["built before"],
    );
    assert_error(&update_blas(device.blas(&updatable)), InvalidSize, &["2 boxes", "1 boxes"]);

    let unbuilt = |updatable| device.new_tlas(&TlasInfo::new(1).updatable(updatable)).unwrap();
    assert_error(&update_tlas(unbuilt(false)), MissingUsage, &["updatable(true)"]);
    assert_error(&update_tlas(unbuilt(true)), InvalidState, &["built before"]);
    let built = device.tlas(&[TlasInstance::new(fixed)]);
    assert_error(&update_tlas(built), InvalidSize, &["from 1 instances", "\"world\""]);
}

#[test]
fn a_wrong_instance_is_named_by_its_place() {
    let (Some(device), Some(other)) = (device(), device()) else { return };
    let good = TlasInstance::new(device.roof_blas(0.0));
    let tlas = device.tlas(&[good; 2]);
    let boxes = BoxGeometry::new(device.buffer_of(&[ball_box(0)]));
    let unbuilt = device.new_blas(&BlasInfo::new([boxes]).name("later")).unwrap();
    let destroyed = device.roof_blas(0.0);
    device.destroy_blas(destroyed).unwrap();
    for (wrong, kind, text) in [
        (TlasInstance::new(BlasId::NULL), NullId, "names no BLAS"),
        (TlasInstance::new(destroyed), StaleId, "BLAS \"roof\" was destroyed"),
        (TlasInstance::new(other.roof_blas(0.0)), ForeignObject, "another device"),
        (TlasInstance::new(BlasId::from_bits(tlas.to_bits())), WrongKind, "not of a BLAS"),
        (TlasInstance::new(unbuilt), InvalidState, "BLAS \"later\" is not built"),
        (good.custom_index(1 << 24), LimitExceeded, "custom index 16777216"),
        (good.hit_group_offset(1 << 24), LimitExceeded, "hit-group offset"),
        (good.transform(moved(f32::NAN, 0.0, 0.0)), InvalidArgument, "no inverse"),
    ] {
        let error = device.refusal(|it| it.build_tlas(tlas, &[good, wrong]));
        assert_error(&error, kind, &[text, "instance 1 of TLAS \"world\""]);
    }
    let error = device.refusal(|it| it.build_tlas(tlas, &[good; 3]));
    assert_error(&error, OutOfBounds, &["room for 2 instances, not 3"]);

    let mut commands = device.recorder_on(Queue::Transfer);
    commands.build_tlas(tlas, &[good]);
    assert_error(&commands.finish().unwrap_err(), WrongQueue, &["Main or Compute"]);
}

#[test]
fn a_device_without_the_feature_names_it() {
    let device = device_with(DeviceInfo::new().disabled_features(Features::ACCELERATION_STRUCTURE));
    let info = BlasInfo::new([BoxGeometry::new(device.buffer_of(&[ball_box(0)]))]);
    for error in [
        device.new_blas(&info).unwrap_err(),
        device.new_tlas(&TlasInfo::new(1)).unwrap_err(),
        device.refusal(|it| it.build_blas(BlasId::NULL, &info.geometries)),
        device.refusal(|it| it.update_tlas(TlasId::NULL, &[])),
    ] {
        assert_error(&error, MissingFeature, &["ACCELERATION_STRUCTURE"]);
    }
    assert_eq!(device.ray_tracing_limits(), RayTracingLimits::default());
}
