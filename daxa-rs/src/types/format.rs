//! Texel formats and what follows from them.

use ash::vk;

use super::Features;

/// What a shader gets from a texel, and so which accessor fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SampleKind {
    /// Floats, also from normalised, sRGB and depth formats.
    Float,
    /// Signed integers.
    Sint,
    /// Unsigned integers.
    Uint,
}

/// One part of a texel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Aspect {
    /// All of a colour format.
    Color,
    /// The depth of a depth format.
    Depth,
    /// The stencil of a stencil format.
    Stencil,
}

impl Aspect {
    pub(crate) fn to_vk(self) -> vk::ImageAspectFlags {
        match self {
            Self::Color => vk::ImageAspectFlags::COLOR,
            Self::Depth => vk::ImageAspectFlags::DEPTH,
            Self::Stencil => vk::ImageAspectFlags::STENCIL,
        }
    }
}

bitflags::bitflags! {
    /// What a device can do with a format, beyond its [usage](crate::Device::format_usage).
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct FormatFeatures: u64 {
        /// Sampling and blitting with [`Filter::Linear`](crate::Filter::Linear).
        const LINEAR_FILTER = vk::FormatFeatureFlags2::SAMPLED_IMAGE_FILTER_LINEAR.as_raw();
        /// Sampling with the [`Reduction`](crate::Reduction) to the minimum or the maximum.
        const MIN_MAX_FILTER = vk::FormatFeatureFlags2::SAMPLED_IMAGE_FILTER_MINMAX.as_raw();
        /// Blending in a colour attachment.
        const BLEND = vk::FormatFeatureFlags2::COLOR_ATTACHMENT_BLEND.as_raw();
        /// Being the source of a blit.
        const BLIT_SOURCE = vk::FormatFeatureFlags2::BLIT_SRC.as_raw();
        /// Being the destination of a blit.
        const BLIT_DESTINATION = vk::FormatFeatureFlags2::BLIT_DST.as_raw();
        /// Atomics on a storage image.
        const ATOMICS = vk::FormatFeatureFlags2::STORAGE_IMAGE_ATOMIC.as_raw();
        /// Loading from a storage image through an accessor that declares no format.
        const FORMATLESS_READ = vk::FormatFeatureFlags2::STORAGE_READ_WITHOUT_FORMAT.as_raw();
        /// Storing to a storage image through an accessor that declares no format.
        const FORMATLESS_WRITE = vk::FormatFeatureFlags2::STORAGE_WRITE_WITHOUT_FORMAT.as_raw();
    }
}

macro_rules! formats {
    ($($name:ident = $vk:ident, $bytes:literal, $extent:expr, $kind:ident;)+) => {
        /// The format of an image's texels.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format {
            $(#[doc = concat!("`VK_FORMAT_", stringify!($vk), "`")] $name,)+
        }

        impl Format {
            /// Every format, in the order of the variants.
            pub const ALL: &[Self] = &[$(Self::$name,)+];

            #[inline]
            const fn row(self) -> (vk::Format, u32, [u32; 2], SampleKind) {
                const ROWS: &[(vk::Format, u32, [u32; 2], SampleKind)] =
                    &[$((vk::Format::$vk, $bytes, $extent, SampleKind::$kind),)+];
                ROWS[self as usize]
            }
        }
    };
}

// Name = Vulkan's name, bytes in a block, its width and height in texels, kind.
formats! {
    R8Unorm = R8_UNORM, 1, [1, 1], Float;
    R8Snorm = R8_SNORM, 1, [1, 1], Float;
    R8Uint = R8_UINT, 1, [1, 1], Uint;
    R8Sint = R8_SINT, 1, [1, 1], Sint;
    Rg8Unorm = R8G8_UNORM, 2, [1, 1], Float;
    Rg8Snorm = R8G8_SNORM, 2, [1, 1], Float;
    Rg8Uint = R8G8_UINT, 2, [1, 1], Uint;
    Rg8Sint = R8G8_SINT, 2, [1, 1], Sint;
    Rgba8Unorm = R8G8B8A8_UNORM, 4, [1, 1], Float;
    Rgba8Snorm = R8G8B8A8_SNORM, 4, [1, 1], Float;
    Rgba8Uint = R8G8B8A8_UINT, 4, [1, 1], Uint;
    Rgba8Sint = R8G8B8A8_SINT, 4, [1, 1], Sint;
    Rgba8Srgb = R8G8B8A8_SRGB, 4, [1, 1], Float;
    R16Unorm = R16_UNORM, 2, [1, 1], Float;
    R16Snorm = R16_SNORM, 2, [1, 1], Float;
    R16Uint = R16_UINT, 2, [1, 1], Uint;
    R16Sint = R16_SINT, 2, [1, 1], Sint;
    R16Float = R16_SFLOAT, 2, [1, 1], Float;
    Rg16Unorm = R16G16_UNORM, 4, [1, 1], Float;
    Rg16Snorm = R16G16_SNORM, 4, [1, 1], Float;
    Rg16Uint = R16G16_UINT, 4, [1, 1], Uint;
    Rg16Sint = R16G16_SINT, 4, [1, 1], Sint;
    Rg16Float = R16G16_SFLOAT, 4, [1, 1], Float;
    Rgba16Unorm = R16G16B16A16_UNORM, 8, [1, 1], Float;
    Rgba16Snorm = R16G16B16A16_SNORM, 8, [1, 1], Float;
    Rgba16Uint = R16G16B16A16_UINT, 8, [1, 1], Uint;
    Rgba16Sint = R16G16B16A16_SINT, 8, [1, 1], Sint;
    Rgba16Float = R16G16B16A16_SFLOAT, 8, [1, 1], Float;
    R32Uint = R32_UINT, 4, [1, 1], Uint;
    R32Sint = R32_SINT, 4, [1, 1], Sint;
    R32Float = R32_SFLOAT, 4, [1, 1], Float;
    Rg32Uint = R32G32_UINT, 8, [1, 1], Uint;
    Rg32Sint = R32G32_SINT, 8, [1, 1], Sint;
    Rg32Float = R32G32_SFLOAT, 8, [1, 1], Float;
    Rgba32Uint = R32G32B32A32_UINT, 16, [1, 1], Uint;
    Rgba32Sint = R32G32B32A32_SINT, 16, [1, 1], Sint;
    Rgba32Float = R32G32B32A32_SFLOAT, 16, [1, 1], Float;
    R64Uint = R64_UINT, 8, [1, 1], Uint;
    R64Sint = R64_SINT, 8, [1, 1], Sint;
    Bgra8Unorm = B8G8R8A8_UNORM, 4, [1, 1], Float;
    Bgra8Srgb = B8G8R8A8_SRGB, 4, [1, 1], Float;
    Rgb10A2Unorm = A2B10G10R10_UNORM_PACK32, 4, [1, 1], Float;
    Rgb10A2Uint = A2B10G10R10_UINT_PACK32, 4, [1, 1], Uint;
    Bgr10A2Unorm = A2R10G10B10_UNORM_PACK32, 4, [1, 1], Float;
    Rg11B10Float = B10G11R11_UFLOAT_PACK32, 4, [1, 1], Float;
    Rgb9E5Float = E5B9G9R9_UFLOAT_PACK32, 4, [1, 1], Float;
    D16Unorm = D16_UNORM, 2, [1, 1], Float;
    D32Float = D32_SFLOAT, 4, [1, 1], Float;
    D24UnormS8Uint = D24_UNORM_S8_UINT, 4, [1, 1], Float;
    D32FloatS8Uint = D32_SFLOAT_S8_UINT, 4, [1, 1], Float;
    S8Uint = S8_UINT, 1, [1, 1], Uint;
    Bc1Unorm = BC1_RGBA_UNORM_BLOCK, 8, [4, 4], Float;
    Bc1Srgb = BC1_RGBA_SRGB_BLOCK, 8, [4, 4], Float;
    Bc2Unorm = BC2_UNORM_BLOCK, 16, [4, 4], Float;
    Bc2Srgb = BC2_SRGB_BLOCK, 16, [4, 4], Float;
    Bc3Unorm = BC3_UNORM_BLOCK, 16, [4, 4], Float;
    Bc3Srgb = BC3_SRGB_BLOCK, 16, [4, 4], Float;
    Bc4Unorm = BC4_UNORM_BLOCK, 8, [4, 4], Float;
    Bc4Snorm = BC4_SNORM_BLOCK, 8, [4, 4], Float;
    Bc5Unorm = BC5_UNORM_BLOCK, 16, [4, 4], Float;
    Bc5Snorm = BC5_SNORM_BLOCK, 16, [4, 4], Float;
    Bc6hUfloat = BC6H_UFLOAT_BLOCK, 16, [4, 4], Float;
    Bc6hFloat = BC6H_SFLOAT_BLOCK, 16, [4, 4], Float;
    Bc7Unorm = BC7_UNORM_BLOCK, 16, [4, 4], Float;
    Bc7Srgb = BC7_SRGB_BLOCK, 16, [4, 4], Float;
    R8Srgb = R8_SRGB, 1, [1, 1], Float;
    Rg8Srgb = R8G8_SRGB, 2, [1, 1], Float;
    Bc1RgbUnorm = BC1_RGB_UNORM_BLOCK, 8, [4, 4], Float;
    Bc1RgbSrgb = BC1_RGB_SRGB_BLOCK, 8, [4, 4], Float;
    Etc2Rgb8Unorm = ETC2_R8G8B8_UNORM_BLOCK, 8, [4, 4], Float;
    Etc2Rgb8Srgb = ETC2_R8G8B8_SRGB_BLOCK, 8, [4, 4], Float;
    Etc2Rgb8A1Unorm = ETC2_R8G8B8A1_UNORM_BLOCK, 8, [4, 4], Float;
    Etc2Rgb8A1Srgb = ETC2_R8G8B8A1_SRGB_BLOCK, 8, [4, 4], Float;
    Etc2Rgba8Unorm = ETC2_R8G8B8A8_UNORM_BLOCK, 16, [4, 4], Float;
    Etc2Rgba8Srgb = ETC2_R8G8B8A8_SRGB_BLOCK, 16, [4, 4], Float;
    EacR11Unorm = EAC_R11_UNORM_BLOCK, 8, [4, 4], Float;
    EacR11Snorm = EAC_R11_SNORM_BLOCK, 8, [4, 4], Float;
    EacRg11Unorm = EAC_R11G11_UNORM_BLOCK, 16, [4, 4], Float;
    EacRg11Snorm = EAC_R11G11_SNORM_BLOCK, 16, [4, 4], Float;
    Astc4x4Unorm = ASTC_4X4_UNORM_BLOCK, 16, [4, 4], Float;
    Astc4x4Srgb = ASTC_4X4_SRGB_BLOCK, 16, [4, 4], Float;
    Astc5x4Unorm = ASTC_5X4_UNORM_BLOCK, 16, [5, 4], Float;
    Astc5x4Srgb = ASTC_5X4_SRGB_BLOCK, 16, [5, 4], Float;
    Astc5x5Unorm = ASTC_5X5_UNORM_BLOCK, 16, [5, 5], Float;
    Astc5x5Srgb = ASTC_5X5_SRGB_BLOCK, 16, [5, 5], Float;
    Astc6x5Unorm = ASTC_6X5_UNORM_BLOCK, 16, [6, 5], Float;
    Astc6x5Srgb = ASTC_6X5_SRGB_BLOCK, 16, [6, 5], Float;
    Astc6x6Unorm = ASTC_6X6_UNORM_BLOCK, 16, [6, 6], Float;
    Astc6x6Srgb = ASTC_6X6_SRGB_BLOCK, 16, [6, 6], Float;
    Astc8x5Unorm = ASTC_8X5_UNORM_BLOCK, 16, [8, 5], Float;
    Astc8x5Srgb = ASTC_8X5_SRGB_BLOCK, 16, [8, 5], Float;
    Astc8x6Unorm = ASTC_8X6_UNORM_BLOCK, 16, [8, 6], Float;
    Astc8x6Srgb = ASTC_8X6_SRGB_BLOCK, 16, [8, 6], Float;
    Astc8x8Unorm = ASTC_8X8_UNORM_BLOCK, 16, [8, 8], Float;
    Astc8x8Srgb = ASTC_8X8_SRGB_BLOCK, 16, [8, 8], Float;
    Astc10x5Unorm = ASTC_10X5_UNORM_BLOCK, 16, [10, 5], Float;
    Astc10x5Srgb = ASTC_10X5_SRGB_BLOCK, 16, [10, 5], Float;
    Astc10x6Unorm = ASTC_10X6_UNORM_BLOCK, 16, [10, 6], Float;
    Astc10x6Srgb = ASTC_10X6_SRGB_BLOCK, 16, [10, 6], Float;
    Astc10x8Unorm = ASTC_10X8_UNORM_BLOCK, 16, [10, 8], Float;
    Astc10x8Srgb = ASTC_10X8_SRGB_BLOCK, 16, [10, 8], Float;
    Astc10x10Unorm = ASTC_10X10_UNORM_BLOCK, 16, [10, 10], Float;
    Astc10x10Srgb = ASTC_10X10_SRGB_BLOCK, 16, [10, 10], Float;
    Astc12x10Unorm = ASTC_12X10_UNORM_BLOCK, 16, [12, 10], Float;
    Astc12x10Srgb = ASTC_12X10_SRGB_BLOCK, 16, [12, 10], Float;
    Astc12x12Unorm = ASTC_12X12_UNORM_BLOCK, 16, [12, 12], Float;
    Astc12x12Srgb = ASTC_12X12_SRGB_BLOCK, 16, [12, 12], Float;
}

impl Format {
    /// The same format in Vulkan's terms.
    pub const fn to_vk(self) -> vk::Format {
        self.row().0
    }

    /// The format for one of Vulkan's, if this library has it.
    pub fn from_vk(format: vk::Format) -> Option<Self> {
        Self::ALL.iter().copied().find(|ours| ours.to_vk() == format)
    }

    /// The bytes that a texel, or a compressed block, takes in a buffer. For a format with depth
    /// and stencil this is the depth; its stencil takes one byte.
    pub const fn block_size(self) -> u32 {
        self.row().1
    }

    /// The width and the height of a block in texels. Both are 1 unless it is compressed.
    pub const fn block_extent(self) -> [u32; 2] {
        self.row().2
    }

    /// The width of a block in texels. That is also its height, except in some ASTC formats.
    pub const fn block_side(self) -> u32 {
        self.block_extent()[0]
    }

    /// What a shader gets from a texel. For a format with depth and stencil this is the depth.
    pub const fn sample_kind(self) -> SampleKind {
        self.row().3
    }

    /// Whether texels are stored in compressed blocks.
    pub const fn is_compressed(self) -> bool {
        self.block_side() > 1
    }

    /// Whether this is a colour format, with neither depth nor stencil.
    pub const fn is_color(self) -> bool {
        !self.has_depth() && !self.has_stencil()
    }

    /// Whether texels have a depth.
    pub const fn has_depth(self) -> bool {
        use Format::*;
        matches!(self, D16Unorm | D32Float | D24UnormS8Uint | D32FloatS8Uint)
    }

    /// Whether texels have a stencil value.
    pub const fn has_stencil(self) -> bool {
        matches!(self, Self::S8Uint | Self::D24UnormS8Uint | Self::D32FloatS8Uint)
    }

    /// The feature that brings it, if it is compressed.
    pub(crate) fn compression(self) -> Features {
        match self.to_vk() {
            _ if !self.is_compressed() => Features::empty(),
            it if it < vk::Format::ETC2_R8G8B8_UNORM_BLOCK => Features::BC_FORMATS,
            it if it < vk::Format::ASTC_4X4_UNORM_BLOCK => Features::ETC2_FORMATS,
            _ => Features::ASTC_FORMATS,
        }
    }

    /// The aspect that views and copies take unless told otherwise.
    pub(crate) fn default_aspect(self) -> Aspect {
        match (self.has_depth(), self.has_stencil()) {
            (true, _) => Aspect::Depth,
            (false, true) => Aspect::Stencil,
            (false, false) => Aspect::Color,
        }
    }

    /// Every aspect that the format has.
    pub(crate) fn aspects(self) -> vk::ImageAspectFlags {
        match self.has_stencil() {
            true => self.default_aspect().to_vk() | vk::ImageAspectFlags::STENCIL,
            false => self.default_aspect().to_vk(),
        }
    }

    /// Whether both are in one of Vulkan's compatibility classes, so one can view the other.
    pub(crate) fn can_view_as(self, other: Self) -> bool {
        // Vulkan numbers the two formats of each compressed class one after the other.
        let class = |format: Self| {
            let first = vk::Format::BC1_RGB_UNORM_BLOCK.as_raw();
            format.is_compressed().then(|| (format.to_vk().as_raw() - first) / 2)
        };
        self == other
            || (self.is_color()
                && other.is_color()
                && self.block_size() == other.block_size()
                && class(self) == class(other))
    }
}

#[cfg(test)]
mod tests {
    use super::Format::{self, *};

    #[test]
    fn views_stay_within_a_compatibility_class() {
        let class = |of: Format| -> Vec<_> {
            Format::ALL.iter().copied().filter(|&other| of.can_view_as(other)).collect()
        };
        assert_eq!(class(Bc1Srgb), [Bc1Unorm, Bc1Srgb]);
        assert_eq!(class(Bc5Unorm), [Bc5Unorm, Bc5Snorm]);
        assert_eq!(class(Bc7Unorm), [Bc7Unorm, Bc7Srgb]);
        assert_eq!(class(Bc1RgbSrgb), [Bc1RgbUnorm, Bc1RgbSrgb]);
        assert_eq!(class(Etc2Rgb8A1Unorm), [Etc2Rgb8A1Unorm, Etc2Rgb8A1Srgb]);
        assert_eq!(class(Astc10x6Srgb), [Astc10x6Unorm, Astc10x6Srgb]);
        assert_eq!(class(D32Float), [D32Float]);
        assert_eq!(class(Rgba32Float), [Rgba32Uint, Rgba32Sint, Rgba32Float]);
    }
}
