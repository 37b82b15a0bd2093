//! The `materials` example.

use crate::support::example;

#[test]
fn materials_shows_the_resident_textures_and_the_default_for_the_rest() {
    let folder = tempfile::tempdir().unwrap();
    let [plain, checked] = ["0", "1"].map(|checked| {
        let path = folder.path().join("tuiles été.png");
        let mut command = example("materials");
        let output = command
            .args(["--columns", "48", "--out"])
            .arg(&path)
            .env("DAXA_CHECKED", checked)
            .output()
            .unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "");
        assert!(
            String::from_utf8_lossy(&output.stdout).contains("from 1024 to 8192 slots"),
            "{output:?}"
        );
        image::open(path).unwrap().into_rgba8()
    });
    assert!(plain == checked);

    let tile = |x: u32, y: u32| {
        image::imageops::crop_imm(&plain, x * 16, y * 16, 16, 16).to_image().into_raw()
    };
    let default = tile(47, 0);
    assert_eq!(tile(0, 13), default, "the first frame's textures were streamed out");
    let resident: Vec<_> =
        (0..48 * 27).map(|i| tile(i % 48, i / 48)).filter(|it| *it != default).collect();
    // The last frame's disc has a radius of 0.45 times the 27 rows.
    let area = std::f32::consts::PI * (0.45 * 27.0_f32).powi(2);
    assert!((resident.len() as f32 - area).abs() < 0.03 * area, "{}", resident.len());
    assert_eq!(resident.iter().collect::<std::collections::HashSet<_>>().len(), resident.len());
}
