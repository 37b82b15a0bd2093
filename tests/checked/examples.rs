//! The examples that draw a picture give the same one in checked mode, and no report.

use crate::support::example;

fn draws_the_same(name: &str, arguments: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    let [plain, checked] = ["0", "1"].map(|checked| {
        let (path, mut command) = (folder.path().join(checked), example(name));
        command.env("DAXA_CHECKED", checked).args(arguments).arg("--out").arg(&path);
        let output = command.output().unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && errors.is_empty(), "{name}: {errors}");
        std::fs::read(path).unwrap()
    });
    assert!(plain == checked, "{name} draws another picture in checked mode");
}

const SMALL: [&str; 4] = ["--width", "48", "--height", "32"];

#[test]
fn mandelbrot_and_blur() {
    draws_the_same("mandelbrot", &SMALL);
    draws_the_same("blur", &["--sigma", "1"]);
}

#[test]
fn particles() {
    for language in ["glsl", "hlsl"] {
        draws_the_same("particles", &["--lang", language, "--bodies", "100", "--steps", "3"]);
    }
}

#[test]
fn triangle() {
    draws_the_same("triangle", &SMALL);
}

#[test]
fn visibility_buffer() {
    draws_the_same("visibility_buffer", &SMALL);
}

#[test]
fn path_tracer() {
    draws_the_same("path_tracer", &[&SMALL[..], &["--samples", "2"]].concat());
}
