//! Reads a glTF 2.0 scene. Whatever is wrong with the file ends as an error that names the place.
//!
//! The `gltf` crate parses the JSON. Its readers for buffers, accessors and images trust the file
//! and panic if it lies, so those parts are read here.

mod accessors;
mod document;
mod files;
mod ignored;
mod materials;
mod meshes;
mod nodes;

use std::fmt;
use std::path::{Path, PathBuf};

use super::Scene;

/// Why a scene file could not be read.
#[derive(Debug)]
pub(crate) struct ImportError {
    path: PathBuf,
    cause: String,
}

impl fmt::Display for ImportError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "could not read the scene {}: {}", self.path.display(), self.cause)
    }
}

impl std::error::Error for ImportError {}

type Result<T> = std::result::Result<T, String>;

/// Returns a formatted cause unless the condition holds.
macro_rules! ensure {
    ($holds:expr, $($cause:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            return Err(format!($($cause)+));
        }
    };
}
use ensure;

/// Reads the default scene of a `.gltf` or `.glb` file, or else its first.
pub(crate) fn import(path: &Path) -> std::result::Result<Scene, ImportError> {
    read(path).map_err(|cause| ImportError { path: path.into(), cause })
}

fn read(path: &Path) -> Result<Scene> {
    let (document, blob, ignored) = document::parse(&files::read(path)?)?;
    let folder = path.parent().unwrap_or(Path::new(""));
    let buffers = files::Buffers::new(document.as_json(), folder, blob)?;
    let scene = Scene { ignored, ..nodes::gather(&document, &buffers)? };
    ensure!(!scene.objects.is_empty(), "it has no triangles to draw");
    // Shaders square areas, which has to stay within the range of a float.
    let (centre, radius) = scene.bounds();
    ensure!(
        radius > 1e-6 && centre.length() + radius < 1e9,
        "it reaches {radius:e} from {centre}, and has to measure between 1e-6 and 1e9"
    );
    Ok(scene)
}
