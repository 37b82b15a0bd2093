//! Links the libraries that a system shaderc needs, and records which shaderc that is.

fn main() {
    println!("cargo:rerun-if-changed=daxa-rs/build.rs");
    #[cfg(feature = "shader")]
    shaderc::link();
}

#[cfg(feature = "shader")]
mod shaderc {
    use std::path::{Path, PathBuf};
    use std::{env, fs};

    /// What an unbundled shaderc is built on, each before those that it needs. Newer glslang has
    /// dropped some of them.
    const PARTS: [&str; 9] = [
        "glslang",
        "MachineIndependent",
        "OSDependent",
        "HLSL",
        "OGLCompiler",
        "GenericCodeGen",
        "SPIRV",
        "SPIRV-Tools-opt",
        "SPIRV-Tools",
    ];

    /// An archive with glslang and SPIRV-Tools inside is many times this size.
    const UNBUNDLED_MAX_BYTES: u64 = 2 << 20;

    pub(crate) fn link() {
        let mut stamp = String::new();
        if let Some(dir) = library_dir() {
            let archive = dir.join("libshaderc_combined.a");
            stamp += &identify(&archive);
            stamp += &identify(&dir.join("shaderc_combined.lib"));
            // Debian calls its archive "combined", but leaves out everything that it depends on.
            if fs::metadata(&archive).is_ok_and(|file| file.len() < UNBUNDLED_MAX_BYTES) {
                println!("cargo:rustc-link-search=native={}", dir.display());
                for part in PARTS {
                    let found = ["a", "so", "dylib"]
                        .map(|extension| identify(&dir.join(format!("lib{part}.{extension}"))))
                        .concat();
                    if !found.is_empty() {
                        println!("cargo:rustc-link-lib={part}");
                        stamp += &found;
                    }
                }
                let apple = env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|name| name == "apple");
                println!("cargo:rustc-link-lib={}", if apple { "c++" } else { "stdc++" });
            }
        }
        // shaderc cannot be asked for its version, and the SPIR-V cache has to be keyed on it.
        println!("cargo:rustc-env=DAXA_SHADERC_STAMP={stamp}");
    }

    /// Where `shaderc-sys` looks for the library, in its order.
    fn library_dir() -> Option<PathBuf> {
        println!("cargo:rerun-if-env-changed=SHADERC_LIB_DIR");
        println!("cargo:rerun-if-env-changed=VULKAN_SDK");
        if let Some(dir) = env::var_os("SHADERC_LIB_DIR") {
            return Some(dir.into());
        }
        if let Some(sdk) = env::var_os("VULKAN_SDK") {
            return Some(Path::new(&sdk).join("lib"));
        }
        if let Ok(dir) = pkg_config::get_variable("shaderc", "libdir") {
            return Some(dir.into());
        }
        let arch = env::var("CARGO_CFG_TARGET_ARCH").ok()?;
        let multiarch = PathBuf::from(format!("/usr/lib/{arch}-linux-gnu"));
        multiarch.is_dir().then_some(multiarch)
    }

    /// Text that changes when the file does; empty if there is no such file.
    fn identify(path: &Path) -> String {
        let Ok(file) = fs::metadata(path) else { return String::new() };
        println!("cargo:rerun-if-changed={}", path.display());
        let age = file.modified().ok().and_then(|at| at.duration_since(std::time::UNIX_EPOCH).ok());
        format!("{}-{};", file.len(), age.unwrap_or_default().as_secs())
    }
}
