//! The example `frame_graph`.

use std::path::Path;

use image::RgbaImage;

use crate::support;

/// The picture, and the transient bytes with and without aliasing.
fn draw(folder: &Path, checked: &str, arguments: &[&str]) -> (RgbaImage, [u64; 2]) {
    let path = folder.join("picture.png");
    let mut command = support::example("frame_graph");
    command.env("DAXA_CHECKED", checked).args(["--frames", "3", "--out"]).arg(&path);
    let output = command.args(arguments).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert!(output.status.success());
    let text = String::from_utf8(output.stdout).unwrap();
    let line = text.lines().find(|line| line.starts_with("transient memory")).unwrap();
    let bytes: Vec<u64> = line.split(' ').filter_map(|word| word.parse().ok()).collect();
    (image::open(path).unwrap().into_rgba8(), [bytes[0], bytes[1]])
}

#[test]
fn the_picture_is_the_same_without_aliasing_and_when_checked_and_profiled() {
    let folder = tempfile::tempdir().unwrap();
    let (picture, [aliased, apart]) = draw(folder.path(), "0", &["--stereo"]);
    assert!(aliased < apart, "{aliased} of {apart} bytes");
    let (other, bytes) = draw(folder.path(), "0", &["--stereo", "--no-aliasing"]);
    assert!(other == picture && bytes[0] >= apart);

    let dot = folder.path().join("graph.dot");
    assert!(draw(folder.path(), "1", &["--stereo", "--dot", dot.to_str().unwrap()]).0 == picture);
    let dot = std::fs::read_to_string(dot).unwrap();
    assert_eq!([": /shadows/draw", ": /lighting"].map(|node| dot.matches(node).count()), [1, 2]);
    assert!(dot.contains(" ms"));

    // Each eye has dark sky above, and glowing pillars; they differ only by parallax.
    let eye = |side: u32| image::imageops::crop_imm(&picture, 640 * side, 0, 640, 400).to_image();
    for eye in [eye(0), eye(1)] {
        let [red, _, blue, _] = eye.get_pixel(5, 5).0;
        assert!(red < blue && blue < 128);
        assert!(eye.pixels().filter(|pixel| pixel.0[..3].contains(&255)).count() > 500);
    }
    assert!(eye(0) != eye(1));
}

#[test]
fn the_picture_is_the_same_from_the_hlsl_shaders() {
    let folder = tempfile::tempdir().unwrap();
    let [glsl, hlsl] = [&[][..], &["--hlsl"]].map(|flags| draw(folder.path(), "0", flags).0);
    let errors = glsl.iter().zip(&*hlsl).map(|(a, b)| a.abs_diff(*b));
    assert!(errors.max() <= Some(1));
}

#[cfg(target_os = "linux")]
#[test]
fn it_runs_in_a_window() {
    let server = crate::xvfb::Xvfb::start();
    let mut command = support::example("frame_graph");
    command.env("DISPLAY", &server.display).env_remove("WAYLAND_DISPLAY");
    let output = command.args(["--window", "--frames", "5"]).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert!(output.status.success());
}
