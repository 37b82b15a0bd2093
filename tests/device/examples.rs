//! The examples `sort` and `gpu_driven`.

use crate::support::example;

fn said(name: &str, arguments: &[&str]) -> String {
    let output = example(name).args(arguments).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && errors.is_empty(), "{arguments:?}: {errors}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn sort_agrees_with_the_cpu_at_every_size() {
    for count in ["0", "1", "77", "4097", "100003", "4000000"] {
        let text = said("sort", &["--count", count]);
        assert!(text.starts_with(&format!("sorted {count} pairs as the CPU does")), "{text}");
    }
}

#[test]
fn culling_removes_most_instances_and_changes_no_pixel() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("city.png");
    let draw = |flags: &[&str]| {
        let text = said("gpu_driven", &[&["--out", path.to_str().unwrap()], flags].concat());
        let counts = text.split("drew ").skip(1).map(|it| it.split(' ').next().unwrap().parse());
        (counts.collect::<Result<Vec<u32>, _>>().unwrap(), image::open(&path).unwrap().into_rgba8())
    };
    let ((all, whole), (drawn, culled)) = (draw(&["--no-culling"]), draw(&[]));
    assert_eq!(all, [102_400]);
    // The first frame has only the frustum to cull against.
    assert!(drawn[0] < all[0] / 2 && (100..drawn[0] / 2).contains(&drawn[1]), "{drawn:?}");
    assert_eq!(whole.pixels().zip(culled.pixels()).filter(|(a, b)| a != b).count(), 0);
    assert!(whole.pixels().collect::<std::collections::HashSet<_>>().len() > 1000);
}
