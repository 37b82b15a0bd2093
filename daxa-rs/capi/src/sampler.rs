//! Samplers.

use std::mem::MaybeUninit;

use crate::boundary::{Growable, Outcome, Text, call, decode, give, read, same_names};
use crate::code::Code;
use crate::device::{Device, open};
use crate::id::{Bool32, SamplerId};

/// How texels, or mips, are combined.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum Filter {
    /// Blends the neighbours.
    Linear = 0,
    /// Takes the closest.
    Nearest = 1,
}

same_names! { Filter: Linear, Nearest }

/// What a coordinate outside the image reads.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum AddressMode {
    /// The image again.
    Repeat = 0,
    /// The image again, mirrored every other time.
    MirroredRepeat = 1,
    /// The closest texel.
    ClampToEdge = 2,
    /// The border colour.
    ClampToBorder = 3,
}

same_names! { AddressMode: Repeat, MirroredRepeat, ClampToEdge, ClampToBorder }

/// The colour outside an image.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum BorderColor {
    /// (0, 0, 0, 0)
    TransparentBlack = 0,
    /// (0, 0, 0, 1)
    OpaqueBlack = 1,
    /// (1, 1, 1, 1)
    OpaqueWhite = 2,
    /// (0, 0, 0, 0) for integer formats.
    IntTransparentBlack = 3,
    /// (0, 0, 0, 1) for integer formats.
    IntOpaqueBlack = 4,
    /// (1, 1, 1, 1) for integer formats.
    IntOpaqueWhite = 5,
}

same_names! {
    BorderColor: TransparentBlack, OpaqueBlack, OpaqueWhite, IntTransparentBlack, IntOpaqueBlack,
    IntOpaqueWhite
}

/// When a new value passes against a stored one.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum CompareOp {
    /// Nothing is compared.
    Off = 0,
    /// Never.
    Never = 1,
    /// new < stored
    Less = 2,
    /// new == stored
    Equal = 3,
    /// new <= stored
    LessOrEqual = 4,
    /// new > stored
    Greater = 5,
    /// new != stored
    NotEqual = 6,
    /// new >= stored
    GreaterOrEqual = 7,
    /// Always.
    Always = 8,
}

same_names! {
    CompareOp: Off; Never, Less, Equal, LessOrEqual, Greater, NotEqual, GreaterOrEqual, Always
}

/// Describes a sampler. Zeroed, it is the default sampler: linear and repeating.
#[repr(C)]
pub struct SamplerInfo {
    /// The filter where a texel covers several pixels.
    pub mag_filter: MaybeUninit<Filter>,
    /// The filter where a pixel covers several texels.
    pub min_filter: MaybeUninit<Filter>,
    /// The filter between mips.
    pub mip_filter: MaybeUninit<Filter>,
    /// What lies outside the image, along each axis.
    pub address_modes: [MaybeUninit<AddressMode>; 3],
    /// What is added to the mip level.
    pub mip_bias: f32,
    /// The finest mip level that is used.
    pub min_lod: f32,
    /// The coarsest mip level that is used. 0 sets no limit; FLT_MIN keeps to mip 0.
    pub max_lod: f32,
    /// The most anisotropy. 0 and 1 switch it off.
    pub anisotropy: f32,
    /// The test of a comparison sampler.
    pub compare: MaybeUninit<CompareOp>,
    /// The colour outside the image, with DAXA_ADDRESS_MODE_CLAMP_TO_BORDER.
    pub border_color: MaybeUninit<BorderColor>,
    /// The name that errors and debugging tools show.
    pub name: Text,
}

// SAFETY: any bits will do, and it has no padding.
unsafe impl Growable for SamplerInfo {}

impl SamplerInfo {
    fn rust(&self) -> Outcome<daxa::SamplerInfo> {
        let [u, v, w] = self.address_modes.map(|mode| decode(mode, "one of address_modes"));
        let mut info = daxa::SamplerInfo::new()
            .mag_filter(decode(self.mag_filter, "mag_filter")?)
            .min_filter(decode(self.min_filter, "min_filter")?)
            .mip_filter(decode(self.mip_filter, "mip_filter")?)
            .address_modes([u?, v?, w?])
            .mip_bias(self.mip_bias)
            .min_lod(self.min_lod)
            .border_color(decode(self.border_color, "border_color")?)
            .name(self.name.or_empty());
        info.compare = decode(self.compare, "compare")?;
        if self.max_lod != 0.0 {
            info.max_lod = self.max_lod;
        }
        if self.anisotropy != 0.0 {
            info.anisotropy = self.anisotropy;
        }
        Ok(info)
    }
}

/// Gives a new ID for a sampler. Equal descriptions share one slot, and each ID is destroyed by
/// itself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_create_sampler_sized(
    device: Option<&Device>,
    info: *const SamplerInfo,
    sizeof_info: usize,
    sampler: Option<&mut MaybeUninit<SamplerId>>,
) -> Code {
    call("daxa_create_sampler", || {
        give(sampler, "sampler", || {
            // SAFETY: the caller passes a struct of that size.
            let info = unsafe { read(info, sizeof_info, "info") }?.rust()?;
            Ok(open(device)?.create_sampler(&info)?.into())
        })
    })
}

/// Makes this ID stale at once. Other IDs of the same sampler go on working.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_destroy_sampler(device: Option<&Device>, sampler: SamplerId) -> Code {
    call("daxa_destroy_sampler", || Ok(open(device)?.destroy_sampler(sampler.rust())?))
}

/// Tells whether the ID names a sampler of this device and has not been destroyed.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_is_sampler_valid(
    device: Option<&Device>,
    sampler: SamplerId,
    valid: Option<&mut MaybeUninit<Bool32>>,
) -> Code {
    call("daxa_is_sampler_valid", || {
        give(valid, "valid", || Ok(open(device)?.is_sampler_valid(sampler.rust()).into()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_zeroed_info_is_the_default_sampler() {
        // SAFETY: any bits will do.
        let zeroed: SamplerInfo = unsafe { std::mem::zeroed() };
        assert_eq!(zeroed.rust().unwrap(), daxa::SamplerInfo::new());
    }
}
