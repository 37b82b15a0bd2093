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
