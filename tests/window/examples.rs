//! `triangle --window` and `mandelbrot --window`.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};

use crate::reference::{self, Tolerance};
use crate::stage::await_screen;
use crate::support::example;
use crate::xvfb::Xvfb;

const SIZE: [u32; 2] = [96, 64];

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        drop(self.0.kill());
        drop(self.0.wait());
    }
}

fn in_window(name: &str, screen: &Xvfb) -> Command {
    let mut command = example(name);
    command.env("DISPLAY", &screen.display).env_remove("WAYLAND_DISPLAY");
    command.args(["--window", "--width", "96", "--height", "64"]);
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

#[test]
fn both_end_cleanly_after_their_frames() {
    let screen = Xvfb::start();
    for name in ["triangle", "mandelbrot"] {
        let output = in_window(name, &screen).args(["--frames", "5"]).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "");
        assert!(output.status.success());
    }
}

#[test]
fn the_window_shows_the_same_triangle_as_the_file() {
    let screen = Xvfb::start();
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/raster/references/triangle.png");
    let expected = reference::load(file.as_ref());
    let _running = Running(in_window("triangle", &screen).spawn().unwrap());
    await_screen(&screen, SIZE, |pixels| {
        let shown = image::RgbaImage::from_raw(SIZE[0], SIZE[1], pixels.concat()).unwrap();
        Tolerance::RASTER.difference(&shown, &expected).is_none()
    });
}

#[test]
fn saving_the_shader_changes_the_window_and_a_mistake_does_not_end_it() {
    let (screen, folder) = (Xvfb::start(), tempfile::tempdir().unwrap());
    let path = folder.path().join("fill.glsl");
    let save = |color: &str| {
        let text = format!(
            "#include \"shared.inl\"
            DAXA_DECL_PUSH_CONSTANT(Push, push)
            layout(local_size_x = TILE_SIDE, local_size_y = TILE_SIDE) in;
            void main() {{ imageStore(daxa_image2D(push.canvas), ivec2(gl_GlobalInvocationID), {color}); }}"
        );
        std::fs::write(folder.path().join("draft"), text).unwrap();
        std::fs::rename(folder.path().join("draft"), &path).unwrap();
    };
    let shows = |color| await_screen(&screen, SIZE, |pixels| pixels.iter().all(|it| *it == color));

    save("vec4(1, 0, 0, 1)");
    let mut running =
        Running(in_window("mandelbrot", &screen).arg("--shader").arg(&path).spawn().unwrap());
    shows([255, 0, 0, 255]);
    save("misspelt");
    let mut lines = BufReader::new(running.0.stdout.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().contains("misspelt")));
    save("vec4(0, 0, 1, 1)");
    shows([0, 0, 255, 255]);

    running.0.kill().unwrap();
    let mut errors = String::new();
    running.0.stderr.take().unwrap().read_to_string(&mut errors).unwrap();
    assert_eq!(errors, "");
}
