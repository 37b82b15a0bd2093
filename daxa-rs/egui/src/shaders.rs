//! The SPIR-V that `scripts/build-runtime` makes of `shaders/`, and the structs that it shares.

use daxa::{Aspect, Format, Result, SampleKind, Shader, ViewType};

pub(crate) use self::shared::*;

#[allow(unreachable_pub, reason = "the macro makes all of a header public")]
mod shared {
    daxa::include_shared!("shaders/shared.inl");
}

pub(crate) const PAINT_VERTEX: Code =
    Code("paint.vert", include_bytes!("../shaders/paint.vert.spv"));
pub(crate) const PAINT_FRAGMENT: Code =
    Code("paint.frag", include_bytes!("../shaders/paint.frag.spv"));

#[cfg(any(feature = "graph", test))]
pub(crate) const DISPLAY: Code =
    Code("display.comp", include_bytes!("../shaders/display.comp.spv"));

/// The name of a shader's file, and its SPIR-V.
pub(crate) struct Code(&'static str, &'static [u8]);

impl Code {
    pub(crate) fn load(&self) -> Result<Shader> {
        Ok(Shader::from_spirv(self.1)?.name(self.0))
    }

    /// For a shader that includes `texels.glsl`.
    pub(crate) fn load_for(&self, view: Accessor) -> Result<Shader> {
        Ok(self.load()?.constant(0, view.shape).constant(1, view.kind))
    }
}

/// How a shader has to declare a view of one layer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Accessor {
    shape: u32,
    kind: u32,
}

impl Accessor {
    /// That of egui's own textures.
    pub(crate) const PLAIN: Self = Self { shape: SHAPE_2D, kind: KIND_FLOAT };

    pub(crate) fn new(view_type: ViewType, samples: u32, kind: SampleKind) -> Self {
        let shape = match view_type {
            ViewType::D1 => SHAPE_1D,
            ViewType::D3 => SHAPE_3D,
            _ if samples > 1 => SHAPE_MULTISAMPLED,
            _ => SHAPE_2D,
        };
        let kind = match kind {
            SampleKind::Sint => KIND_SINT,
            SampleKind::Uint => KIND_UINT,
            _ => KIND_FLOAT,
        };
        Self { shape, kind }
    }
}

pub(crate) fn sample_kind(format: Format, aspect: Option<Aspect>) -> SampleKind {
    if aspect == Some(Aspect::Stencil) { SampleKind::Uint } else { format.sample_kind() }
}

/// Whether shaders see linear light in a format, as they do in those of sRGB and of floats. The
/// others are taken to hold values that are encoded for the screen.
pub(crate) fn is_linear(format: Format) -> bool {
    let name = format!("{format:?}");
    format.is_color() && ["Srgb", "Float", "Ufloat"].iter().any(|end| name.ends_with(end))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spirv_was_built_from_the_sources_as_they_are() {
        let all: [(Code, &[&str]); _] = [
            (DISPLAY, &["shared.inl", "texels.glsl"]),
            (PAINT_VERTEX, &["shared.inl"]),
            (PAINT_FRAGMENT, &["shared.inl", "texels.glsl"]),
        ];
        let without_returns = |bytes: &[u8]| String::from_utf8_lossy(bytes).replace('\r', "");
        for (Code(name, spirv), includes) in all {
            let embedded = without_returns(spirv);
            for file in includes.iter().chain([&name]) {
                let path = format!("{}/shaders/{file}", env!("CARGO_MANIFEST_DIR"));
                // A string of SPIR-V ends with a NUL.
                let source = without_returns(&std::fs::read(path).unwrap()) + "\0";
                assert!(embedded.contains(&source), "{file} changed; run scripts/build-runtime");
            }
        }
    }
}
