//! Compiles the GLSL kernels with `glslc`, so that no contender pays for a compiler at run time.

use std::path::{Path, PathBuf};
use std::process::Command;

const KERNELS: &[(&str, &[&str])] = &[
    ("daxa", &["bump", "mix", "paint", "fetch", "filter"]),
    ("raw", &["bump", "mix", "paint", "fetch", "filter"]),
    ("vulkano", &["bump", "mix"]),
];

fn main() {
    println!("cargo::rerun-if-changed=shaders");
    println!("cargo::rerun-if-changed=../include");
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for (contender, kernels) in KERNELS {
        for kernel in *kernels {
            let source = Path::new("shaders").join(contender).with_extension("comp");
            let status = Command::new("glslc")
                .args(["--target-env=vulkan1.3", "-O", "-I../include"])
                .arg(format!("-D{}", kernel.to_uppercase()))
                .arg(&source)
                .arg("-o")
                .arg(out.join(format!("{contender}_{kernel}.spv")))
                .status()
                .expect("glslc is missing: run scripts/setup");
            assert!(status.success(), "{kernel} in {} does not compile", source.display());
        }
    }
}
