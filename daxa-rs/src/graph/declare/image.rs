//! The images that a graph creates, and their sizes.

use crate::graph::names::NameId;
use crate::{Format, ImageInfo, ImageUsage};

/// A named resolution times a multiplier, from [`Namespace::resolution`](super::Namespace::resolution).
///
/// It has a value only while its node runs: see [`Context::resolution`](crate::graph::Context::resolution).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resolution {
    pub(in crate::graph) node: u32,
    pub(in crate::graph) scaled: Scaled,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::graph) struct Scaled {
    pub(in crate::graph) name: NameId,
    pub(in crate::graph) multiplier: f32,
}

impl Scaled {
    pub(in crate::graph) fn apply(self, size: [u32; 2]) -> [u32; 2] {
        size.map(|side| ((side as f32 * self.multiplier) as u32).max(1))
    }
}

/// The width and height of an image: `[width, height]`, or a [`Resolution`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size(Extent);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::graph) enum Extent {
    Fixed([u32; 2]),
    Named(Resolution),
}

impl From<[u32; 2]> for Size {
    fn from(size: [u32; 2]) -> Self {
        Self(Extent::Fixed(size))
    }
}

impl From<Resolution> for Size {
    fn from(resolution: Resolution) -> Self {
        Self(Extent::Named(resolution))
    }
}

/// Describes an image that the graph creates. Its usage follows from the accesses to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ImageDesc {
    format: Format,
    pub(in crate::graph) extent: Extent,
    form: Form,
    /// `None` is as many as the size allows.
    mips: Option<u32>,
    layers: Option<u32>,
    samples: u32,
    usage: ImageUsage,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Flat,
    Cube,
    Volume(u32),
}

impl ImageDesc {
    /// A 2D image with one mip.
    pub fn new_2d(format: Format, size: impl Into<Size>) -> Self {
        let (extent, usage) = (size.into().0, ImageUsage::empty());
        Self { format, extent, form: Form::Flat, mips: Some(1), layers: None, samples: 1, usage }
    }

    /// A 3D image with one mip.
    pub fn new_3d(format: Format, size: impl Into<Size>, depth: u32) -> Self {
        Self { form: Form::Volume(depth), ..Self::new_2d(format, size) }
    }

    /// A cube with one mip, whose faces are `side` by `side`.
    pub fn new_cube(format: Format, side: u32) -> Self {
        Self { form: Form::Cube, ..Self::new_2d(format, [side, side]) }
    }

    /// Sets the number of mips.
    #[must_use]
    pub fn mips(self, mips: u32) -> Self {
        Self { mips: Some(mips), ..self }
    }

    /// Gives it every mip down to a single texel, at whatever size it has.
    #[must_use]
    pub fn all_mips(self) -> Self {
        Self { mips: None, ..self }
    }

    /// Makes it an array of this many layers. Each cube counts as six.
    #[must_use]
    pub fn layers(self, layers: u32) -> Self {
        Self { layers: Some(layers), ..self }
    }

    /// Sets the number of samples in a texel.
    #[must_use]
    pub fn samples(self, samples: u32) -> Self {
        Self { samples, ..self }
    }

    /// Adds usage that no access implies, as for [`Access::General`](crate::Access::General).
    #[must_use]
    pub fn usage(self, usage: ImageUsage) -> Self {
        Self { usage, ..self }
    }

    pub(in crate::graph) fn info(&self, [width, height]: [u32; 2]) -> ImageInfo {
        let info = match self.form {
            Form::Flat => ImageInfo::new_2d(self.format, width, height),
            Form::Cube => ImageInfo::new_cube(self.format, width),
            Form::Volume(depth) => ImageInfo::new_3d(self.format, width, height, depth),
        };
        let info = info.samples(self.samples).usage(self.usage);
        let info = match self.layers {
            Some(layers) => info.layers(layers),
            None => info,
        };
        match self.mips {
            Some(mips) => info.mips(mips),
            None => info.all_mips(),
        }
    }
}
