//! The command-line options that both renderers have.

use std::path::PathBuf;

use super::{ImportError, Scene, courtyard, import, shared};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// A glTF scene, as .gltf or .glb. Without one, a generated courtyard is drawn.
    #[arg(long, value_name = "FILE")]
    scene: Option<PathBuf>,
    /// The picture to write.
    #[arg(long, value_name = "FILE.png")]
    pub(crate) out: PathBuf,
    /// The width of the picture in pixels.
    #[arg(long, default_value_t = 800, value_parser = clap::value_parser!(u32).range(1..=8192))]
    width: u32,
    /// The height of the picture in pixels.
    #[arg(long, default_value_t = 450, value_parser = clap::value_parser!(u32).range(1..=8192))]
    height: u32,
    /// What the picture shows.
    #[arg(long, value_enum, default_value_t = Show::Light)]
    show: Show,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Show {
    /// The scene under the sun and the sky.
    Light,
    /// The colours of the materials, unlit.
    Color,
    /// A colour of its own for each triangle of each object.
    Ids,
}

impl Options {
    pub(crate) fn scene(&self) -> Result<Scene, ImportError> {
        let mut scene = self.scene.as_deref().map_or_else(|| Ok(courtyard::generate()), import)?;
        for part in &scene.ignored {
            eprintln!("warning: the scene has {part}");
        }
        scene.sort_by_place();
        Ok(scene)
    }

    pub(crate) fn size(&self) -> [u32; 2] {
        [self.width, self.height]
    }

    /// The shaders' number for what the picture shows.
    pub(crate) fn show(&self) -> u32 {
        match self.show {
            Show::Light => shared::SHOW_LIGHT,
            Show::Color => shared::SHOW_COLOR,
            Show::Ids => shared::SHOW_IDS,
        }
    }
}
