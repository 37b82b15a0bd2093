//! Parts of an image.

use std::mem::MaybeUninit;

use crate::boundary::{Growable, Outcome, decode, read};
use crate::format::Aspect;
use crate::id::ImageId;

/// Whole mips and layers of an image. With only `image` set, it is all of them.
#[repr(C)]
pub struct ImageSlice {
    /// The image. Required.
    pub image: ImageId,
    /// The first mip.
    pub first_mip: u32,
    /// The number of mips. 0 is all from the first on.
    pub mip_count: u32,
    /// The first layer.
    pub first_layer: u32,
    /// The number of layers. 0 is all from the first on.
    pub layer_count: u32,
}

// SAFETY: any bits will do, and it has no padding.
unsafe impl Growable for ImageSlice {}

impl ImageSlice {
    pub(crate) fn rust(&self) -> daxa::ImageSlice {
        let mut slice = self.image.rust().slice();
        (slice.first_mip, slice.mip_count) = (self.first_mip, or_all(self.mip_count));
        (slice.first_layer, slice.layer_count) = (self.first_layer, or_all(self.layer_count));
        slice
    }
}

/// A box of texels in one mip of an image. With only `image` set, it is all of mip 0 in every
/// layer. In a buffer the texels are tightly packed: rows, then slices, then layers.
#[repr(C)]
pub struct ImageRegion {
    /// The image. Required.
    pub image: ImageId,
    /// The mip.
    pub mip: u32,
    /// The first layer.
    pub first_layer: u32,
    /// The number of layers. 0 is all from the first on.
    pub layer_count: u32,
    /// The box's first texel.
    pub offset: [u32; 3],
    /// The box's size. All zero reaches the mip's far corner; otherwise a depth of 0 is 1.
    pub extent: [u32; 3],
    /// The aspect.
    pub aspect: MaybeUninit<Aspect>,
}

// SAFETY: any bits will do, and it has no padding.
unsafe impl Growable for ImageRegion {}

/// The argument `what`.
///
/// # Safety
///
/// As for [`read`].
pub(crate) unsafe fn read_region(
    from: *const ImageRegion,
    size: usize,
    what: &str,
) -> Outcome<daxa::ImageRegion> {
    // SAFETY: the caller's promise is the same.
    let given = unsafe { read(from, size, what) }?;
    let mut region = given.image.rust().region().mip(given.mip).offset(given.offset);
    (region.first_layer, region.layer_count) = (given.first_layer, or_all(given.layer_count));
    let [width, height, depth] = given.extent;
    region.extent = (given.extent != [0; 3]).then_some([width, height, depth.max(1)]);
    region.aspect = decode(given.aspect, "aspect")?;
    Ok(region)
}

fn or_all(count: u32) -> Option<u32> {
    (count != 0).then_some(count)
}
