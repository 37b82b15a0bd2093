//! Parts of an image, and the values that clear them.

use std::fmt::Display;
use std::ops::RangeBounds;

use ash::vk;

use super::span::first_and_count;
use super::{Aspect, Format, SampleKind, setters};
use crate::error::{Result, ensure};
use crate::id::ImageId;

/// Whole mips and layers of an image, from [`ImageId::slice`]. An [`ImageId`] converts to all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ImageSlice {
    /// The image.
    pub image: ImageId,
    /// The first mip.
    pub first_mip: u32,
    /// The number of mips. `None` is all from the first on.
    pub mip_count: Option<u32>,
    /// The first layer.
    pub first_layer: u32,
    /// The number of layers. `None` is all from the first on.
    pub layer_count: Option<u32>,
}

impl ImageSlice {
    /// All of an image.
    pub(crate) const fn new(image: ImageId) -> Self {
        Self { image, first_mip: 0, mip_count: None, first_layer: 0, layer_count: None }
    }

    /// Takes only these mips.
    #[must_use]
    pub fn mips(mut self, mips: impl RangeBounds<u32>) -> Self {
        (self.first_mip, self.mip_count) = first_and_count(&mips);
        self
    }

    /// Takes only these layers.
    #[must_use]
    pub fn layers(mut self, layers: impl RangeBounds<u32>) -> Self {
        (self.first_layer, self.layer_count) = first_and_count(&layers);
        self
    }
}

impl From<ImageId> for ImageSlice {
    fn from(image: ImageId) -> Self {
        Self::new(image)
    }
}

/// A box of texels in one mip of an image, from [`ImageId::region`]. An [`ImageId`] converts to all
/// of mip 0, in every layer.
///
/// In a buffer the texels are tightly packed: rows, then slices, then layers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ImageRegion {
    /// The image.
    pub image: ImageId,
    /// The mip.
    pub mip: u32,
    /// The first layer.
    pub first_layer: u32,
    /// The number of layers. `None` is all from the first on.
    pub layer_count: Option<u32>,
    /// The box's first texel.
    pub offset: [u32; 3],
    /// The box's size. `None` reaches the mip's far corner.
    pub extent: Option<[u32; 3]>,
    /// The aspect. Between two images, `None` is the other region's, or else every aspect. With a
    /// buffer it is colour or depth, or stencil if there is no other.
    pub aspect: Option<Aspect>,
}

impl ImageRegion {
    /// All of mip 0, in every layer.
    pub(crate) const fn new(image: ImageId) -> Self {
        Self {
            image,
            mip: 0,
            first_layer: 0,
            layer_count: None,
            offset: [0; 3],
            extent: None,
            aspect: None,
        }
    }

    setters! {
        /// Sets the mip.
        mip: u32,
        /// Sets the box's first texel.
        offset: [u32; 3],
    }

    /// Takes only these layers.
    #[must_use]
    pub fn layers(mut self, layers: impl RangeBounds<u32>) -> Self {
        (self.first_layer, self.layer_count) = first_and_count(&layers);
        self
    }

    /// Sets the box's size.
    #[must_use]
    pub fn extent(mut self, extent: [u32; 3]) -> Self {
        self.extent = Some(extent);
        self
    }

    /// Sets the aspect.
    #[must_use]
    pub fn aspect(mut self, aspect: Aspect) -> Self {
        self.aspect = Some(aspect);
        self
    }

    /// The mip and layers that the box lies in.
    pub(crate) fn slice(&self) -> ImageSlice {
        ImageSlice {
            image: self.image,
            first_mip: self.mip,
            mip_count: Some(1),
            first_layer: self.first_layer,
            layer_count: self.layer_count,
        }
    }
}

impl From<ImageId> for ImageRegion {
    fn from(image: ImageId) -> Self {
        Self::new(image)
    }
}

impl ImageId {
    /// All mips and layers of the image, to narrow down.
    pub const fn slice(self) -> ImageSlice {
        ImageSlice::new(self)
    }

    /// All of mip 0 in every layer, to narrow down.
    pub const fn region(self) -> ImageRegion {
        ImageRegion::new(self)
    }
}

/// What an image is cleared to. It has to match the format. Arrays of four convert to it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ClearValue {
    /// All bits zero, for any format.
    Zero,
    /// For float, normalised and sRGB formats.
    Float([f32; 4]),
    /// For signed integer formats.
    Sint([i32; 4]),
    /// For unsigned integer formats.
    Uint([u32; 4]),
    /// A depth from 0 to 1 and a stencil value. A format that lacks one of them ignores it.
    DepthStencil(f32, u32),
}

impl ClearValue {
    /// The value for `image`, which has this format.
    pub(crate) fn to_vk(self, format: Format, image: impl Display) -> Result<vk::ClearValue> {
        let mut value = vk::ClearValue::default();
        let kind = format.is_color().then_some(format.sample_kind());
        match self {
            Self::Zero => value.color.uint32 = [0; 4],
            Self::Float(color) if kind == Some(SampleKind::Float) => value.color.float32 = color,
            Self::Sint(color) if kind == Some(SampleKind::Sint) => value.color.int32 = color,
            Self::Uint(color) if kind == Some(SampleKind::Uint) => value.color.uint32 = color,
            Self::DepthStencil(depth, stencil) if kind.is_none() => {
                let valid = (0.0..=1.0).contains(&depth);
                ensure!(
                    valid,
                    InvalidArgument,
                    "the depth for {image} is {depth}, not from 0 to 1"
                );
                value.depth_stencil = vk::ClearDepthStencilValue { depth, stencil };
            }
            _ => {
                let right = kind.map_or("DepthStencil".to_owned(), |kind| format!("{kind:?}"));
                return Err(crate::error::error!(
                    FormatMismatch,
                    "{image} has the format {format:?}, which takes ClearValue::{right}, not \
                     {self:?}"
                ));
            }
        }
        Ok(value)
    }
}

impl From<[f32; 4]> for ClearValue {
    fn from(color: [f32; 4]) -> Self {
        Self::Float(color)
    }
}

impl From<[i32; 4]> for ClearValue {
    fn from(color: [i32; 4]) -> Self {
        Self::Sint(color)
    }
}

impl From<[u32; 4]> for ClearValue {
    fn from(color: [u32; 4]) -> Self {
        Self::Uint(color)
    }
}
