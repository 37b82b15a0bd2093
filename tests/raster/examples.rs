//! The pictures of `triangle` and `mandelbrot`.

use std::path::PathBuf;

use crate::reference::{self, Tolerance};
use crate::support::example;

/// Runs an example, which has to stay silent on stderr, and returns the file that it wrote.
fn draw(name: &str, folder: &tempfile::TempDir, arguments: &str) -> PathBuf {
    let path = folder.path().join("a pictüre.png");
    let output = example(name).args(arguments.split(' ')).arg("--out").arg(&path).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert!(output.status.success());
    path
}

fn srgb(linear: f64) -> u8 {
    let encoded =
        if linear < 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 };
    (encoded * 255.0).round() as u8
}

#[test]
fn the_triangle_has_the_colours_of_its_barycentric_coordinates() {
    let folder = tempfile::tempdir().unwrap();
    let path = draw("triangle", &folder, "--width 96 --height 64");
    let expected = image::RgbaImage::from_fn(96, 64, |x, y| {
        let [x, y] = [f64::from(x) - 47.5, f64::from(y) - 31.5].map(|offset| offset / 32.0);
        let red = (0.7 - y) / 1.4;
        let weights = [red, (1.0 - red - x / 0.8) / 2.0, (1.0 - red + x / 0.8) / 2.0];
        let is_inside = weights.iter().all(|&weight| weight >= 0.0);
        let [r, g, b] = if is_inside { weights } else { [0.01, 0.01, 0.02] }.map(srgb);
        [r, g, b, 255].into()
    });
    assert_eq!(Tolerance::RASTER.difference(&reference::load(&path), &expected), None);
    reference::assert_file_matches(
        &path,
        "tests/raster/references/triangle.png",
        Tolerance::RASTER,
    );
}

#[test]
fn the_comparison_notices_a_shifted_or_tinted_picture() {
    let original =
        image::RgbaImage::from_fn(32, 32, |x, _| [if x < 16 { 0 } else { 200 }; 4].into());
    let (mut shifted, mut tinted) = (original.clone(), original.clone());
    shifted.rotate_left(4);
    tinted.pixels_mut().for_each(|pixel| pixel[2] = pixel[2].saturating_add(3));
    for changed in [shifted, tinted, image::RgbaImage::new(1, 1)] {
        assert!(Tolerance::RASTER.difference(&changed, &original).is_some());
    }
}

#[test]
fn the_mandelbrot_set_is_dark_where_the_cpu_finds_it() {
    let folder = tempfile::tempdir().unwrap();
    // Neither side is a multiple of the workgroup's.
    let path = draw("mandelbrot", &folder, "--width 99 --height 61 --x -0.6 --y 0.1 --zoom 1");
    let escapes_within = |iterations, [x, y]: [f64; 2]| {
        let c = [-0.6 + (x - 49.5) * 2.5 / 61.0, 0.1 - (y - 30.5) * 2.5 / 61.0];
        let step = |[a, b]: &[f64; 2]| Some([a * a - b * b + c[0], 2.0 * a * b + c[1]]);
        std::iter::successors(Some(c), step).take(iterations).any(|[a, b]| a.hypot(b) > 2.0)
    };
    let (mut inside, mut outside) = (0, 0);
    for (x, y, pixel) in reference::load(&path).enumerate_pixels() {
        let samples = (0..9).map(|i| {
            [(x, i % 3), (y, i / 3)]
                .map(|(whole, third)| f64::from(whole) + (f64::from(third) + 0.5) / 3.0)
        });
        let is_dark = pixel[0] == 0 && pixel[1] == 0 && pixel[2].abs_diff(srgb(0.004)) <= 1;
        if samples.clone().all(|sample| !escapes_within(1000, sample)) {
            assert!(is_dark, "({x}, {y}) is {pixel:?}");
            inside += 1;
        } else if samples.clone().all(|sample| escapes_within(20, sample)) {
            assert!(!is_dark && pixel[3] == 255, "({x}, {y}) is {pixel:?}");
            outside += 1;
        }
    }
    assert!(inside > 700 && outside > 4000, "{inside} and {outside}");
}

#[test]
fn the_default_view_of_the_mandelbrot_set_matches_its_reference() {
    let folder = tempfile::tempdir().unwrap();
    let path = draw("mandelbrot", &folder, "--width 96 --height 54");
    // Near the set, the last bit of a float decides the colour.
    let tolerance = Tolerance { channel: 24, outliers: 0.15 };
    reference::assert_file_matches(&path, "tests/raster/references/mandelbrot.png", tolerance);
}

#[test]
fn bad_arguments_end_in_a_message() {
    let folder = tempfile::tempdir().unwrap();
    let cases = [
        ("triangle", "--width 0", "--width"),
        ("triangle", "--width 1000000", "the device allows"),
        ("triangle", "--out missing/folder.png", "could not write missing/folder.png"),
        ("triangle", "--window", "use --out"),
        ("mandelbrot", "--zoom nan", "a number from"),
        ("mandelbrot", "--shader missing.glsl", "missing.glsl"),
    ];
    for (name, arguments, part) in cases {
        let mut command = example(name);
        command.current_dir(&folder).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        let output = command.args(arguments.split(' ')).output().unwrap();
        let text = String::from_utf8_lossy(&output.stderr);
        assert!(matches!(output.status.code(), Some(1 | 2)) && text.contains(part), "{text}");
    }
}
