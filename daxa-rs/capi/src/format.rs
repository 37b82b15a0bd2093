//! Texel formats and their aspects.

use crate::boundary::same_names;

/// The format of an image's texels. Each has the number of its VkFormat.
#[derive(Clone, Copy)]
#[repr(u32)]
#[expect(missing_docs, reason = "the names say it all, and the header stays short")]
pub enum Format {
    /// RGBA8_UNORM for an image, and the image's format for a view.
    Default = 0,
    R8Unorm = 9,
    R8Snorm = 10,
    R8Uint = 13,
    R8Sint = 14,
    Rg8Unorm = 16,
    Rg8Snorm = 17,
    Rg8Uint = 20,
    Rg8Sint = 21,
    Rgba8Unorm = 37,
    Rgba8Snorm = 38,
    Rgba8Uint = 41,
    Rgba8Sint = 42,
    Rgba8Srgb = 43,
    R16Unorm = 70,
    R16Snorm = 71,
    R16Uint = 74,
    R16Sint = 75,
    R16Float = 76,
    Rg16Unorm = 77,
    Rg16Snorm = 78,
    Rg16Uint = 81,
    Rg16Sint = 82,
    Rg16Float = 83,
    Rgba16Unorm = 91,
    Rgba16Snorm = 92,
    Rgba16Uint = 95,
    Rgba16Sint = 96,
    Rgba16Float = 97,
    R32Uint = 98,
    R32Sint = 99,
    R32Float = 100,
    Rg32Uint = 101,
    Rg32Sint = 102,
    Rg32Float = 103,
    Rgba32Uint = 107,
    Rgba32Sint = 108,
    Rgba32Float = 109,
    R64Uint = 110,
    R64Sint = 111,
    Bgra8Unorm = 44,
    Bgra8Srgb = 50,
    Rgb10A2Unorm = 64,
    Rgb10A2Uint = 68,
    Bgr10A2Unorm = 58,
    Rg11B10Float = 122,
    Rgb9E5Float = 123,
    D16Unorm = 124,
    D32Float = 126,
    D24UnormS8Uint = 129,
    D32FloatS8Uint = 130,
    S8Uint = 127,
    Bc1Unorm = 133,
    Bc1Srgb = 134,
    Bc2Unorm = 135,
    Bc2Srgb = 136,
    Bc3Unorm = 137,
    Bc3Srgb = 138,
    Bc4Unorm = 139,
    Bc4Snorm = 140,
    Bc5Unorm = 141,
    Bc5Snorm = 142,
    Bc6hUfloat = 143,
    Bc6hFloat = 144,
    Bc7Unorm = 145,
    Bc7Srgb = 146,
    R8Srgb = 15,
    Rg8Srgb = 22,
    Bc1RgbUnorm = 131,
    Bc1RgbSrgb = 132,
    Etc2Rgb8Unorm = 147,
    Etc2Rgb8Srgb = 148,
    Etc2Rgb8A1Unorm = 149,
    Etc2Rgb8A1Srgb = 150,
    Etc2Rgba8Unorm = 151,
    Etc2Rgba8Srgb = 152,
    EacR11Unorm = 153,
    EacR11Snorm = 154,
    EacRg11Unorm = 155,
    EacRg11Snorm = 156,
    Astc4x4Unorm = 157,
    Astc4x4Srgb = 158,
    Astc5x4Unorm = 159,
    Astc5x4Srgb = 160,
    Astc5x5Unorm = 161,
    Astc5x5Srgb = 162,
    Astc6x5Unorm = 163,
    Astc6x5Srgb = 164,
    Astc6x6Unorm = 165,
    Astc6x6Srgb = 166,
    Astc8x5Unorm = 167,
    Astc8x5Srgb = 168,
    Astc8x6Unorm = 169,
    Astc8x6Srgb = 170,
    Astc8x8Unorm = 171,
    Astc8x8Srgb = 172,
    Astc10x5Unorm = 173,
    Astc10x5Srgb = 174,
    Astc10x6Unorm = 175,
    Astc10x6Srgb = 176,
    Astc10x8Unorm = 177,
    Astc10x8Srgb = 178,
    Astc10x10Unorm = 179,
    Astc10x10Srgb = 180,
    Astc12x10Unorm = 181,
    Astc12x10Srgb = 182,
    Astc12x12Unorm = 183,
    Astc12x12Srgb = 184,
}

same_names! {
    Format: Default;
    R8Unorm, R8Snorm, R8Uint, R8Sint, Rg8Unorm, Rg8Snorm, Rg8Uint, Rg8Sint, Rgba8Unorm,
    Rgba8Snorm, Rgba8Uint, Rgba8Sint, Rgba8Srgb, R16Unorm, R16Snorm, R16Uint, R16Sint, R16Float,
    Rg16Unorm, Rg16Snorm, Rg16Uint, Rg16Sint, Rg16Float, Rgba16Unorm, Rgba16Snorm, Rgba16Uint,
    Rgba16Sint, Rgba16Float, R32Uint, R32Sint, R32Float, Rg32Uint, Rg32Sint, Rg32Float,
    Rgba32Uint, Rgba32Sint, Rgba32Float, R64Uint, R64Sint, Bgra8Unorm, Bgra8Srgb, Rgb10A2Unorm,
    Rgb10A2Uint, Bgr10A2Unorm, Rg11B10Float, Rgb9E5Float, D16Unorm, D32Float, D24UnormS8Uint,
    D32FloatS8Uint, S8Uint, Bc1Unorm, Bc1Srgb, Bc2Unorm, Bc2Srgb, Bc3Unorm, Bc3Srgb, Bc4Unorm,
    Bc4Snorm, Bc5Unorm, Bc5Snorm, Bc6hUfloat, Bc6hFloat, Bc7Unorm, Bc7Srgb,
    R8Srgb, Rg8Srgb, Bc1RgbUnorm, Bc1RgbSrgb, Etc2Rgb8Unorm, Etc2Rgb8Srgb, Etc2Rgb8A1Unorm,
    Etc2Rgb8A1Srgb, Etc2Rgba8Unorm, Etc2Rgba8Srgb, EacR11Unorm, EacR11Snorm, EacRg11Unorm,
    EacRg11Snorm, Astc4x4Unorm, Astc4x4Srgb, Astc5x4Unorm, Astc5x4Srgb, Astc5x5Unorm, Astc5x5Srgb,
    Astc6x5Unorm, Astc6x5Srgb, Astc6x6Unorm, Astc6x6Srgb, Astc8x5Unorm, Astc8x5Srgb, Astc8x6Unorm,
    Astc8x6Srgb, Astc8x8Unorm, Astc8x8Srgb, Astc10x5Unorm, Astc10x5Srgb, Astc10x6Unorm,
    Astc10x6Srgb, Astc10x8Unorm, Astc10x8Srgb, Astc10x10Unorm, Astc10x10Srgb, Astc12x10Unorm,
    Astc12x10Srgb, Astc12x12Unorm, Astc12x12Srgb
}

/// One part of a texel.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum Aspect {
    /// Colour or depth, or stencil if there is no other.
    Default = 0,
    /// All of a colour format.
    Color = 1,
    /// The depth of a depth format.
    Depth = 2,
    /// The stencil of a stencil format.
    Stencil = 3,
}

same_names! { Aspect: Default; Color, Depth, Stencil }

#[cfg(test)]
mod tests {
    use super::Format;
    use crate::boundary::Numbered;

    #[test]
    fn every_format_has_the_number_that_vulkan_gives_it() {
        for &format in daxa::Format::ALL {
            let number = format.to_vk().as_raw().cast_unsigned();
            assert!(Format::TABLE.contains(&(number, Some(format))), "{format:?} is not {number}");
        }
    }
}
