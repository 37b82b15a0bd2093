//! Updating a structure, and building it again.

use daxa::*;

use crate::probe::*;

#[test]
fn an_update_follows_vertices_and_instances_that_moved() {
    let Some(device) = device() else { return };
    let (query, positions) = (device.query("glsl"), device.buffer_of(&roof(1.0)));
    let info = BlasInfo::new([TriangleGeometry::new(positions)]).updatable(true);
    let instance = TlasInstance::new(device.blas(&info));
    let tlas = device.tlas(&[instance]);
    let rays = [down(tlas, 0.0, 0.0), down(tlas, 5.0, 0.0)];

    device.write_buffer(positions, &roof(3.0)).unwrap();
    assert_eq!(device.heights(&query, &rays), [Some(1.0), None]);
    device.run(|commands| {
        commands.update_blas(instance.blas, &info.geometries);
        after_build(commands);
        commands.update_tlas(tlas, &[instance.transform(moved(5.0, 0.0, 1.0))]);
        after_build(commands);
    });
    assert_eq!(device.heights(&query, &rays), [None, Some(4.0)]);
}

#[test]
fn two_builds_of_a_tlas_in_one_list_each_have_their_own_instances() {
    let Some(device) = device() else { return };
    let query = device.query("glsl");
    let (low, high) = (device.roof_blas(1.0), device.roof_blas(2.0));
    let (tlas, mut hits) = (device.tlas(&[TlasInstance::new(high)]), Vec::new());
    device.run(|commands| {
        for blas in [low, high] {
            commands.barrier(Access::TraceRead, Access::BuildWrite);
            commands.update_tlas(tlas, &[TlasInstance::new(blas)]);
            after_build(commands);
            hits.push(device.record_queries(commands, &query, &[down(tlas, 0.0, 0.0)]));
        }
    });
    let heights = hits.iter().map(|&hits| height(&device.read_buffer(hits).unwrap()[0]));
    assert_eq!(heights.collect::<Vec<_>>(), [Some(1.0), Some(2.0)]);
}

#[test]
fn a_structure_is_built_again_from_less() {
    let Some(device) = device() else { return };
    let (query, boxes) = (device.query("glsl"), device.buffer_of(&[0, 1].map(ball_box)));
    let first = TlasInstance::new(device.blas(&BlasInfo::new([BoxGeometry::new(boxes)])));
    let tlas = device.tlas(&[first, first.transform(moved(0.0, 5.0, 0.0))]);
    let rays = [down(tlas, 0.0, 0.0), down(tlas, 3.0, 0.0), down(tlas, 0.0, 5.0)];
    assert_eq!(device.heights(&query, &rays), [Some(1.0); 3]);
    device.run(|commands| {
        commands.build_blas(first.blas, &[BoxGeometry::new(boxes.slice(..24)).into()]);
        after_build(commands);
        commands.build_tlas(tlas, &[first]);
        after_build(commands);
    });
    assert_eq!(device.heights(&query, &rays), [Some(1.0), None, None]);
}

#[test]
fn an_instance_that_is_scaled_to_nothing_is_not_hit_and_can_come_back() {
    let Some(device) = device() else { return };
    let (query, instance) = (device.query("glsl"), TlasInstance::new(device.roof_blas(1.0)));
    let other = instance.transform(moved(5.0, 0.0, 0.0));
    let scaled = |[x, y, z]: [f32; 3]| [[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z], [0.0; 3]];
    let hidden = [[0.0; 3], [1.0, 1.0, 0.0], [1e-20; 3]].map(|it| instance.transform(scaled(it)));
    for hidden in hidden.into_iter().chain([instance.transform(scaled([f32::NAN; 3])).mask(0)]) {
        let tlas = device.tlas(&[hidden, other]);
        let rays = [down(tlas, 0.0, 0.0), down(tlas, 5.0, 0.0)];
        assert_eq!(device.heights(&query, &rays), [None, Some(1.0)]);
        device.run(|commands| {
            commands.update_tlas(tlas, &[instance, other]);
            after_build(commands);
        });
        assert_eq!(device.heights(&query, &rays), [Some(1.0); 2]);
    }
}

#[test]
fn a_geometry_with_no_triangles_or_boxes_is_built_and_not_hit() {
    let Some(device) = device() else { return };
    let (query, positions) = (device.query("glsl"), device.buffer_of(&roof(1.0)));
    let (whole, none) = (TriangleGeometry::new(positions), positions.slice(..0));
    let emptied = device.blas(&BlasInfo::new([whole]));
    device.run(|commands| {
        commands.build_blas(emptied, &[TriangleGeometry::new(none).into()]);
        after_build(commands);
    });
    let blases = [
        (emptied, None),
        (device.blas(&BlasInfo::new([BoxGeometry::new(none)])), None),
        (device.blas(&BlasInfo::new([whole.indices(none, IndexType::U16), whole])), Some(1.0)),
    ];
    for (blas, expected) in blases {
        let tlas = device.tlas(&[TlasInstance::new(blas)]);
        assert_eq!(device.heights(&query, &[down(tlas, 0.0, 0.0)]), [expected]);
    }
}
