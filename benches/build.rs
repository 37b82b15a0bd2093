//! Compiles the GLSL shaders with `glslc`, so that no contender pays for a compiler at run time.

use std::path::{Path, PathBuf};
use std::process::Command;

/// Each file, and the macros that each make a shader of it.
const SHADERS: &[(&str, &[&str])] = &[
    ("daxa.comp", &["bump", "mix", "paint", "fetch", "filter", "sum"]),
    ("raw.comp", &["bump", "mix", "paint", "fetch", "filter", "sum"]),
    ("vulkano.comp", &["bump", "mix", "sum"]),
    ("daxa.glsl", DRAWING),
    ("raw.glsl", DRAWING),
    ("vulkano.glsl", DRAWING),
];
const DRAWING: &[&str] = &["draw_vertex", "draw_fragment", "frame_vertex", "frame_fragment"];

fn main() {
    println!("cargo::rerun-if-changed=shaders");
    println!("cargo::rerun-if-changed=../include");
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for (file, shaders) in SHADERS {
        let (contender, _) = file.split_once('.').expect("a file has an extension");
        for shader in *shaders {
            let stage = shader.split_once('_').map_or("compute", |(_, stage)| stage);
            let status = Command::new("glslc")
                .args(["--target-env=vulkan1.3", "-O", "-I../include"])
                .arg(format!("-fshader-stage={stage}"))
                .args(shader.split('_').map(|word| format!("-D{}", word.to_uppercase())))
                .arg(Path::new("shaders").join(file))
                .arg("-o")
                .arg(out.join(format!("{contender}_{shader}.spv")))
                .status()
                .expect("glslc is missing: run scripts/setup");
            assert!(status.success(), "{shader} in {file} does not compile");
        }
    }
}
