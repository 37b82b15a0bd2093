//! Descriptions of samplers.

use ash::vk;

use super::{Name, name_setter, setters};

/// How texels, or mips, are combined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Filter {
    /// Takes the closest.
    Nearest,
    /// Blends the neighbours.
    #[default]
    Linear,
}

/// What a coordinate outside the image reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AddressMode {
    /// The image again.
    #[default]
    Repeat,
    /// The image again, mirrored every other time.
    MirroredRepeat,
    /// The closest texel.
    ClampToEdge,
    /// The [`BorderColor`].
    ClampToBorder,
}

/// The colour outside an image, with [`AddressMode::ClampToBorder`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BorderColor {
    /// (0, 0, 0, 0)
    #[default]
    TransparentBlack,
    /// (0, 0, 0, 1)
    OpaqueBlack,
    /// (1, 1, 1, 1)
    OpaqueWhite,
    /// (0, 0, 0, 0) for integer formats.
    IntTransparentBlack,
    /// (0, 0, 0, 1) for integer formats.
    IntOpaqueBlack,
    /// (1, 1, 1, 1) for integer formats.
    IntOpaqueWhite,
}

/// What a linear filter makes of the texels that it reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reduction {
    /// Their weighted average.
    #[default]
    Average,
    /// The least of each channel, among the texels whose weight is not zero.
    Min,
    /// The greatest of each channel, among the texels whose weight is not zero.
    Max,
}

/// When a new value passes against a stored one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CompareOp {
    /// Never.
    Never,
    /// new < stored
    Less,
    /// new == stored
    Equal,
    /// new <= stored
    LessOrEqual,
    /// new > stored
    Greater,
    /// new != stored
    NotEqual,
    /// new >= stored
    GreaterOrEqual,
    /// Always.
    Always,
}

impl Filter {
    pub(crate) fn to_vk(self) -> vk::Filter {
        match self {
            Self::Nearest => vk::Filter::NEAREST,
            Self::Linear => vk::Filter::LINEAR,
        }
    }
}

impl Reduction {
    pub(crate) fn to_vk(self) -> vk::SamplerReductionMode {
        match self {
            Self::Average => vk::SamplerReductionMode::WEIGHTED_AVERAGE,
            Self::Min => vk::SamplerReductionMode::MIN,
            Self::Max => vk::SamplerReductionMode::MAX,
        }
    }
}

impl AddressMode {
    pub(crate) fn to_vk(self) -> vk::SamplerAddressMode {
        match self {
            Self::Repeat => vk::SamplerAddressMode::REPEAT,
            Self::MirroredRepeat => vk::SamplerAddressMode::MIRRORED_REPEAT,
            Self::ClampToEdge => vk::SamplerAddressMode::CLAMP_TO_EDGE,
            Self::ClampToBorder => vk::SamplerAddressMode::CLAMP_TO_BORDER,
        }
    }
}

impl BorderColor {
    pub(crate) fn to_vk(self) -> vk::BorderColor {
        match self {
            Self::TransparentBlack => vk::BorderColor::FLOAT_TRANSPARENT_BLACK,
            Self::OpaqueBlack => vk::BorderColor::FLOAT_OPAQUE_BLACK,
            Self::OpaqueWhite => vk::BorderColor::FLOAT_OPAQUE_WHITE,
            Self::IntTransparentBlack => vk::BorderColor::INT_TRANSPARENT_BLACK,
            Self::IntOpaqueBlack => vk::BorderColor::INT_OPAQUE_BLACK,
            Self::IntOpaqueWhite => vk::BorderColor::INT_OPAQUE_WHITE,
        }
    }
}

impl CompareOp {
    pub(crate) fn to_vk(self) -> vk::CompareOp {
        match self {
            Self::Never => vk::CompareOp::NEVER,
            Self::Less => vk::CompareOp::LESS,
            Self::Equal => vk::CompareOp::EQUAL,
            Self::LessOrEqual => vk::CompareOp::LESS_OR_EQUAL,
            Self::Greater => vk::CompareOp::GREATER,
            Self::NotEqual => vk::CompareOp::NOT_EQUAL,
            Self::GreaterOrEqual => vk::CompareOp::GREATER_OR_EQUAL,
            Self::Always => vk::CompareOp::ALWAYS,
        }
    }
}

/// Describes a sampler. Descriptions that differ only in name share one slot.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SamplerInfo {
    /// The filter where a texel covers several pixels.
    pub mag_filter: Filter,
    /// The filter where a pixel covers several texels.
    pub min_filter: Filter,
    /// The filter between mips.
    pub mip_filter: Filter,
    /// What lies outside the image, along each axis.
    pub address_modes: [AddressMode; 3],
    /// What is added to the mip level.
    pub mip_bias: f32,
    /// The finest mip level that is used.
    pub min_lod: f32,
    /// The coarsest mip level that is used.
    pub max_lod: f32,
    /// The most anisotropy. 1 switches it off.
    pub anisotropy: f32,
    /// The test of a comparison sampler.
    pub compare: Option<CompareOp>,
    /// The colour outside the image.
    pub border_color: BorderColor,
    /// What a linear filter makes of its texels.
    pub reduction: Reduction,
    /// The name that errors and debugging tools show.
    pub name: Name,
}

impl SamplerInfo {
    /// The default sampler, which slot 0 holds: linear, repeating, with no anisotropy, no bias
    /// and a transparent black border.
    pub fn new() -> Self {
        Self {
            mag_filter: Filter::Linear,
            min_filter: Filter::Linear,
            mip_filter: Filter::Linear,
            address_modes: [AddressMode::Repeat; 3],
            mip_bias: 0.0,
            min_lod: 0.0,
            max_lod: vk::LOD_CLAMP_NONE,
            anisotropy: 1.0,
            compare: None,
            border_color: BorderColor::TransparentBlack,
            reduction: Reduction::Average,
            name: Name::default(),
        }
    }

    /// Sets all three filters.
    #[must_use]
    pub fn filter(self, filter: Filter) -> Self {
        self.mag_filter(filter).min_filter(filter).mip_filter(filter)
    }

    /// Sets what lies outside the image along every axis.
    #[must_use]
    pub fn address_mode(self, mode: AddressMode) -> Self {
        self.address_modes([mode; 3])
    }

    /// Makes it a comparison sampler, for shadow accessors.
    #[must_use]
    pub fn compare(mut self, compare: CompareOp) -> Self {
        self.compare = Some(compare);
        self
    }

    setters! {
        /// Sets the filter where a texel covers several pixels.
        mag_filter: Filter,
        /// Sets the filter where a pixel covers several texels.
        min_filter: Filter,
        /// Sets the filter between mips.
        mip_filter: Filter,
        /// Sets what lies outside the image, along each axis.
        address_modes: [AddressMode; 3],
        /// Sets what is added to the mip level.
        mip_bias: f32,
        /// Sets the finest mip level that is used.
        min_lod: f32,
        /// Sets the coarsest mip level that is used.
        max_lod: f32,
        /// Sets the most anisotropy. More than the device can do is lowered to its limit.
        anisotropy: f32,
        /// Sets the colour outside the image.
        border_color: BorderColor,
        /// Sets what a linear filter makes of its texels. The minimum and the maximum need
        /// [`Features::MIN_MAX_SAMPLER`](crate::Features), and an image whose format has
        /// [`FormatFeatures::MIN_MAX_FILTER`](crate::FormatFeatures).
        reduction: Reduction,
    }
    name_setter!();
}

impl Default for SamplerInfo {
    fn default() -> Self {
        Self::new()
    }
}
