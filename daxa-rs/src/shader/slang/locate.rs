//! Where `slangc` is.

use std::env::consts::{EXE_EXTENSION, EXE_SUFFIX};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::ErrorKind;
use crate::shader::diagnostic::{Diagnostic, Failure};

/// How to get `slangc` on this system.
const SOURCES: &str = if cfg!(any(windows, target_vendor = "apple")) {
    "Install the Vulkan SDK"
} else {
    "Install the Vulkan SDK, run scripts/setup in the daxa-rs repository"
};

/// Where installers put it on macOS. A program that the Finder starts has neither on its `PATH`.
const SYSTEM_DIRS: &[&str] =
    if cfg!(target_vendor = "apple") { &["/usr/local/bin", "/opt/homebrew/bin"] } else { &[] };

/// Looks at the `setting`, `DAXA_SLANGC`, `PATH`, the Vulkan SDK, and where `scripts/setup` puts it.
pub(super) fn locate(
    setting: Option<&Path>,
    variable: impl Fn(&str) -> Option<OsString>,
) -> Result<PathBuf, Failure> {
    let variable = |name| variable(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let missing = |text| {
        let message = format!(
            "{text}. HLSL and Slang need Slang's compiler, slangc; GLSL does not. {SOURCES}, or \
             take a release from https://github.com/shader-slang/slang and put it on PATH or in \
             DAXA_SLANGC"
        );
        Failure::new(ErrorKind::NoCompiler, Diagnostic::new(message))
    };
    let name = format!("slangc{EXE_SUFFIX}");

    // Falling back from a choice would compile with another version than the one that was meant.
    let chosen = setting.map(|path| (path.to_owned(), "ShaderInfo::slangc"));
    if let Some((path, by)) = chosen.or_else(|| Some((variable("DAXA_SLANGC")?, "DAXA_SLANGC"))) {
        let path = match path {
            _ if path.is_dir() => path.join(&name),
            // People leave out `.exe`.
            _ if !path.exists() && path.extension().is_none() => path.with_extension(EXE_EXTENSION),
            _ => path,
        };
        return match std::path::absolute(&path) {
            Ok(path) if path.is_file() => Ok(path),
            _ => Err(missing(format!("{by} names {}, which is not a file", path.display()))),
        };
    }

    let path = variable("PATH").unwrap_or_default();
    // On macOS the variable may name the SDK's root or its `macOS` folder. Windows ignores case.
    let sdk =
        variable("VULKAN_SDK").into_iter().flat_map(|sdk| [sdk.join("bin"), sdk.join("macOS/bin")]);
    let cache = variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")));
    // A relative entry would run whatever lies in the working directory.
    let dirs = std::env::split_paths(&path).filter(|dir| dir.is_absolute());
    let dirs = dirs.chain(sdk).chain(cache.map(|cache| cache.join("daxa-rs/slang")));
    let dirs = dirs.chain(SYSTEM_DIRS.iter().map(PathBuf::from));
    let found = dirs.map(|dir| dir.join(&name)).find(|path| path.is_file());
    found.ok_or_else(|| missing(format!("{name} is not on PATH or in the Vulkan SDK")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_place_is_tried_in_its_order() {
        let root = tempfile::tempdir().unwrap();
        let places = [
            ("DAXA_SLANGC", ""),
            ("PATH", ""),
            ("VULKAN_SDK", "bin"),
            ("XDG_CACHE_HOME", "daxa-rs/slang"),
            ("HOME", ".cache/daxa-rs/slang"),
        ];
        let file =
            |(name, dir)| root.path().join(name).join(dir).join(format!("slangc{EXE_SUFFIX}"));
        for place in places {
            std::fs::create_dir_all(file(place).parent().unwrap()).unwrap();
            std::fs::write(file(place), "").unwrap();
        }
        for first in 0..places.len() {
            let set = |name: &str| {
                places[first..]
                    .iter()
                    .any(|place| place.0 == name)
                    .then(|| root.path().join(name).into())
            };
            assert_eq!(locate(None, set).unwrap(), file(places[first]));
            assert_eq!(locate(Some(&file(places[2])), set).unwrap(), file(places[2]));
        }
    }

    #[test]
    fn with_none_the_error_says_how_to_get_one() {
        let failure = locate(None, |_| None).unwrap_err();
        assert_eq!(failure.kind, ErrorKind::NoCompiler);
        assert!(failure.diagnostics[0].message.contains("Install the Vulkan SDK"));
    }
}
