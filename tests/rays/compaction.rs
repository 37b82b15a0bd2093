//! Compacted copies of BLASes.

use daxa::ErrorKind::*;
use daxa::*;

use crate::probe::*;
use crate::support::assert_error;

#[test]
fn a_compacted_blas_is_hit_like_its_original_and_is_no_larger() {
    let Some(device) = device() else { return };
    let info =
        |z| BlasInfo::new([TriangleGeometry::new(device.buffer_of(&roof(z)))]).compactable(true);
    let originals = [1.0, 2.0].map(|z| device.blas(&info(z)));
    let copies = device.compact_blases(&originals).unwrap();
    let size = |id: BlasId| device.live_slots().iter().find(|it| it.id == id.into()).unwrap().size;
    assert!((1..=size(originals[0])).contains(&size(copies[0])));
    originals.into_iter().try_for_each(|it| device.destroy_blas(it)).unwrap();
    let rays = [0, 1].map(|at| down(device.tlas(&[TlasInstance::new(copies[at])]), 0.0, 0.0));
    assert_eq!(device.heights(&device.query("glsl"), &rays), [Some(1.0), Some(2.0)]);

    let rebuilt = device.refusal(|it| it.build_blas(copies[0], &info(0.0).geometries));
    assert_error(&rebuilt, InvalidState, &["compacted"]);
    let refused = |blas| device.compact_blases(&[copies[0], blas]).unwrap_err();
    assert_error(&refused(device.roof_blas(0.0)), MissingUsage, &["\"roof\"", "compactable"]);
    assert_error(&refused(device.new_blas(&info(0.0)).unwrap()), InvalidState, &["built"]);
    assert_eq!(device.compact_blases(&[]).unwrap(), []);
}
