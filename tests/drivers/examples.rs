//! Every example, in each of its modes, ends well and in silence, or names the feature that it lacks.

use std::path::Path;
use std::process::Command;

use daxa::Features;

use crate::support::{self, example};

/// Each example with its arguments, where `OUT` stands for a file to write.
const RUNS: &[(&str, &str)] = &[
    ("blur", "--out OUT"),
    ("find_the_bug", "--lang glsl"),
    ("find_the_bug", "--lang hlsl"),
    ("frame_graph", "--out OUT"),
    ("frame_graph", "--out OUT --stereo"),
    ("frame_graph", "--out OUT --inspect"),
    ("frame_graph", "--out OUT --stereo --inspect memory"),
    ("frame_graph", "--window --frames 3"),
    ("frame_graph", "--window --frames 5 --inspect viewer"),
    ("gpu_driven", "--out OUT"),
    ("hello_compute", ""),
    ("mandelbrot", "--out OUT"),
    ("mandelbrot", "--window --frames 3"),
    ("materials", "--out OUT --columns 32"),
    ("particles", "--out OUT --steps 2 --lang glsl"),
    ("particles", "--out OUT --steps 2 --lang hlsl"),
    ("path_tracer", "--out OUT --samples 2"),
    ("precompile", "shaders/hello_compute/scale.glsl --out OUT"),
    // These drivers execute nothing, so only no pairs come out sorted.
    ("sort", "--count 0"),
    ("triangle", "--out OUT"),
    ("triangle", "--window --frames 3"),
    ("visibility_buffer", "--out OUT"),
];

fn needs(name: &str) -> Features {
    if name == "path_tracer" { Features::RAY_TRACING_PIPELINE } else { Features::empty() }
}

#[test]
fn no_example_is_left_out() {
    let sources = std::fs::read_dir("examples").unwrap().map(|entry| entry.unwrap().path());
    for path in sources.filter(|path| path.is_file() || path.join("main.rs").exists()) {
        let name = path.file_stem().unwrap();
        assert!(RUNS.iter().any(|&(run, _)| name == run), "{name:?} is not among the runs");
    }
}

#[test]
#[ignore = "for scripts/test-drivers; on lavapipe, other tests run them and judge their pictures"]
fn every_example_runs_checked_and_not() {
    let (features, folder) = (support::device().features(), tempfile::tempdir().unwrap());
    #[cfg(target_os = "linux")]
    let screen = crate::xvfb::Xvfb::start();
    let mut failures = Vec::new();
    for checked in ["0", "1"] {
        for &(name, arguments) in RUNS {
            let mut command = example(name);
            #[cfg(target_os = "linux")]
            command.env("DISPLAY", &screen.display).env_remove("WAYLAND_DISPLAY");
            command.env("DAXA_CHECKED", checked);
            let lacking = needs(name) - features;
            if let Err(why) = run(command, arguments, &folder.path().join("out.png"), lacking) {
                failures.push(format!("DAXA_CHECKED={checked} {name} {arguments}: {why}"));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

fn run(mut command: Command, arguments: &str, out: &Path, lacking: Features) -> Result<(), String> {
    let words = arguments.split_whitespace();
    command.args(words.map(|word| if word == "OUT" { out.as_os_str() } else { word.as_ref() }));
    let output = command.output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    let is_right = match lacking.iter_names().next() {
        Some((feature, _)) => {
            output.status.code() == Some(1) && said.contains(&format!("lacks {feature}"))
        }
        None => {
            let has_written = std::fs::remove_file(out).is_ok() || !arguments.contains("OUT");
            output.status.success() && said.is_empty() && has_written
        }
    };
    if is_right { Ok(()) } else { Err(format!("{}\n{said}", output.status)) }
}
