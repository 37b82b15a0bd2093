//! The channels of a format, and their values as numbers and as text.

use daxa::{Format, SampleKind};

const SIGN: u32 = 1 << 31;

/// How many of red, green, blue and alpha a format has. Depth and stencil each count as red.
pub(super) fn channel_count(format: Format) -> u32 {
    const BY_PREFIX: &[(&str, u32)] = &[
        ("Rgba", 4),
        ("Rgb10A2", 4),
        ("Rgb9", 3),
        ("Rg11B10", 3),
        ("Rg", 2),
        ("R", 1),
        ("Bc1Rgb", 3),
        ("Bc4", 1),
        ("Bc5", 2),
        ("Bc6", 3),
        ("Etc2Rgb8A1", 4),
        ("Etc2Rgb8", 3),
        ("EacRg", 2),
        ("EacR", 1),
    ];
    let name = format!("{format:?}");
    let listed = BY_PREFIX.iter().find(|(prefix, _)| name.starts_with(prefix));
    listed.map_or(if format.is_color() { 4 } else { 1 }, |&(_, count)| count)
}

/// Undoes `key_of` in `display.comp`.
pub(super) fn bits_of_key(key: u32, kind: SampleKind) -> u32 {
    match kind {
        SampleKind::Uint => key,
        SampleKind::Float if key < SIGN => !key,
        _ => key ^ SIGN,
    }
}

pub(super) fn number(bits: u32, kind: SampleKind) -> f32 {
    match kind {
        SampleKind::Uint => bits as f32,
        SampleKind::Sint => bits as i32 as f32,
        _ => f32::from_bits(bits),
    }
}

/// With as many digits as tell it from every other value.
pub(super) fn text(bits: u32, kind: SampleKind) -> String {
    match kind {
        SampleKind::Uint => bits.to_string(),
        SampleKind::Sint => (bits as i32).to_string(),
        _ => format!("{:?}", f32::from_bits(bits)),
    }
}

/// The bytes that a texel of 8-bit colour is stored as, given what a shader reads of it.
pub(super) fn stored_bytes(format: Format, channels: &[u32]) -> Option<Vec<u8>> {
    use Format::*;
    let is_srgb = matches!(format, R8Srgb | Rg8Srgb | Rgba8Srgb | Bgra8Srgb);
    let byte = |(channel, &bits): (usize, &u32)| {
        let value = match f32::from_bits(bits) {
            value if !is_srgb || channel == 3 => value,
            light if light < 0.003_130_8 => 12.92 * light,
            light => 1.055 * light.powf(1.0 / 2.4) - 0.055,
        };
        (255.0 * value).round() as u8
    };
    (is_srgb || matches!(format, R8Unorm | Rg8Unorm | Rgba8Unorm | Bgra8Unorm))
        .then(|| channels.iter().enumerate().map(byte).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plain_format_has_the_channels_of_its_vulkan_name() {
        for &format in Format::ALL.iter().filter(|it| it.is_color() && !it.is_compressed()) {
            let name = format!("{:?}", format.to_vk());
            let letters = name.split('_').next().unwrap().matches(['R', 'G', 'B', 'A']);
            assert_eq!(channel_count(format) as usize, letters.count(), "{name}");
        }
    }
}
