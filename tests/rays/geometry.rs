//! Every way to lay out triangles and boxes in buffers.

use daxa::*;

use crate::probe::*;

#[test]
fn every_layout_of_a_triangle_is_hit_where_it_lies() {
    let Some(device) = device() else { return };
    let [a, b, c] = roof(0.5);
    let packed = TriangleGeometry::new(device.buffer_of(&[a, b, c]));
    let shuffled = TriangleGeometry::new(device.buffer_of(&[c, [9.0; 3], a, b]));
    let fat = device.buffer_of(&[a, b, c].map(|[x, y, z]| [7.0, 7.0, x, y, z, 7.0]));
    let flat = device.buffer_of(&[a, b, c].map(|[x, y, _]| [x, y]));
    let rows = [[0.0; 4], [1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 2.0, 3.0_f32]];
    let narrow = |format, [minus_one, one, half]: [u16; 3], components: usize| {
        let corners =
            [[minus_one, minus_one, half, 0], [one, minus_one, half, 0], [0, one, half, 0]];
        let values: Vec<_> = corners.iter().flat_map(|it| &it[..components]).copied().collect();
        TriangleGeometry::new(device.buffer_of(&values)).format(format)
    };
    let (halves, snorms) = ([0xBC00, 0x3C00, 0x3800], [0x8001, 0x7FFF, 0x4000]);
    let cases = [
        (packed, 0.5),
        (shuffled.indices(device.buffer_of(&[1, 2, 3, 0_u16]).slice(2..), IndexType::U16), 0.5),
        (shuffled.indices(device.buffer_of(&[2, 3, 0_u32]), IndexType::U32), 0.5),
        (TriangleGeometry::new(fat.slice(8..)).stride(24), 0.5),
        (packed.transform(device.buffer_of(&rows).slice(16..)), 4.0),
        (TriangleGeometry::new(flat).format(PositionFormat::F32x2), 0.0),
        (narrow(PositionFormat::F16x4, halves, 4), 0.5),
        (narrow(PositionFormat::F16x2, halves, 2), 0.0),
        (narrow(PositionFormat::Snorm16x4, snorms, 4), 0.5),
        (narrow(PositionFormat::Snorm16x2, snorms, 2), 0.0),
    ];
    let query = device.query("glsl");
    for (geometry, z) in cases {
        let tlas = device.tlas(&[TlasInstance::new(device.blas(&BlasInfo::new([geometry])))]);
        let hits = device.cast(&query, &[down(tlas, 0.25, 0.0), down(tlas, 0.6, 0.0)]);
        assert_eq!([height(&hits[0]), height(&hits[1])], [Some(z), None], "{geometry:?}");
        // (0.25, 0) is 1/8 of the first corner, 3/8 of the second and half of the third.
        let weights = hits[0].weights;
        assert!((weights.x - 0.375).abs() + (weights.y - 0.5).abs() < 1e-3, "{geometry:?}");
    }
}

#[test]
fn boxes_inside_larger_structs_are_found_whatever_the_preference() {
    let Some(device) = device() else { return };
    let structs = [0, 1, 2]
        .map(ball_box)
        .map(|Aabb { min: [a, b, c], max: [d, e, f] }| [50.0, 50.0, a, b, c, d, e, f]);
    let boxes = BoxGeometry::new(device.buffer_of(&structs).slice(8..)).stride(32);
    let query = device.query("glsl");
    use BuildPreference::*;
    for preference in [FastTrace, FastBuild, LowMemory] {
        let blas = device.blas(&BlasInfo::new([boxes]).preference(preference));
        let tlas = device.tlas(&[TlasInstance::new(blas)]);
        // The third ray passes through a corner of a box, and the fourth a ball that has no box.
        let rays = [(0.0, 0.0), (6.0, 0.6), (3.9, 0.9), (9.0, 0.0)].map(|(x, y)| down(tlas, x, y));
        assert_eq!(device.heights(&query, &rays), [Some(1.0), Some(0.8), None, None]);
    }
}
