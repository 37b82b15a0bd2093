//! What a file has that these examples do not draw, so that a picture is never wrong in silence.

use gltf::material::AlphaMode;
use gltf::mesh::Mode;
use gltf::{Document, Material};

use super::materials::coordinate_sets;

/// The one extension that is understood.
pub(super) const TEXTURE_TRANSFORM: &str = "KHR_texture_transform";

/// Each completes "the scene has".
pub(super) fn list(document: &Document, has_animations: bool) -> Vec<String> {
    let any_material = |has: fn(Material) -> bool| document.materials().any(has);
    let primitives = || document.meshes().flat_map(|mesh| mesh.primitives());
    let is_drawn = |mode| matches!(mode, Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan);
    let parts = [
        (has_animations, "animations, which are not played"),
        (document.nodes().any(|it| it.skin().is_some()), "skins, which are not applied"),
        (
            primitives().any(|it| it.morph_targets().len() > 0),
            "morph targets, which are not applied",
        ),
        (primitives().any(|it| !is_drawn(it.mode())), "points or lines, which are not drawn"),
        (any_material(|it| it.normal_texture().is_some()), "normal maps, which are not applied"),
        (
            any_material(|it| it.occlusion_texture().is_some()),
            "occlusion maps, which are not applied",
        ),
        (
            any_material(|it| it.alpha_mode() == AlphaMode::Blend),
            "blended materials, which are cut out at half their alpha instead",
        ),
        (
            any_material(|it| coordinate_sets(&it).windows(2).any(|pair| pair[0] != pair[1])),
            "materials with several sets of texture coordinates, of which only the first is used",
        ),
        (document.scenes().len() > 1, "several scenes, of which only one is drawn"),
        (document.cameras().len() > 1, "several cameras, of which only the first is used"),
    ];
    let parts =
        parts.into_iter().filter(|(is_there, _)| *is_there).map(|(_, part)| part.to_owned());
    let extensions = document.extensions_used().filter(|&name| name != TEXTURE_TRANSFORM);
    parts
        .chain(extensions.map(|name| format!("the extension {name:?}, which is ignored")))
        .collect()
}
