//! Barriers.

use daxa::AccessSet;

use crate::access::{AccessFlags, accesses};
use crate::boundary::{Growable, Outcome, read, read_array};
use crate::code::Code;
use crate::id::ImageId;
use crate::recorder::{CommandRecorder, record};
use crate::region::ImageSlice;

/// Makes mips and layers of an image ready for other accesses.
#[repr(C)]
pub struct ImageBarrier {
    /// The image. Required.
    pub image: ImageId,
    /// How they were last made ready. If this is wrong, their contents become undefined.
    pub before: AccessFlags,
    /// How they are used next. Required.
    pub after: AccessFlags,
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
unsafe impl Growable for ImageBarrier {}

impl ImageBarrier {
    fn rust(&self) -> Outcome<daxa::ImageBarrier> {
        let &Self { image, before, after, first_mip, mip_count, first_layer, layer_count } = self;
        let slice = ImageSlice { image, first_mip, mip_count, first_layer, layer_count }.rust();
        Ok(daxa::ImageBarrier::new(slice, accesses(before, "before")?, accesses(after, "after")?))
    }
}

/// Makes the accesses `after` wait for the accesses `before`: for all buffers, and for storage
/// images that stay storage images.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_cmd_barrier(
    recorder: Option<&mut CommandRecorder>,
    before: AccessFlags,
    after: AccessFlags,
) -> Code {
    record("daxa_cmd_barrier", recorder, |commands| {
        commands.barrier(accesses(before, "before")?, accesses(after, "after")?);
        Ok(())
    })
}

/// Records one image barrier.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_cmd_image_barrier_sized(
    recorder: Option<&mut CommandRecorder>,
    barrier: *const ImageBarrier,
    sizeof_barrier: usize,
) -> Code {
    record("daxa_cmd_image_barrier", recorder, |commands| {
        // SAFETY: the caller passes a struct of that size.
        let barrier = unsafe { read(barrier, sizeof_barrier, "barrier") }?.rust()?;
        commands.image_barrier(barrier.slice, barrier.before, barrier.after);
        Ok(())
    })
}

/// A daxa_cmd_barrier and `count` image barriers as one, so that the GPU stalls once. With 0 for
/// `before` and `after` it has only the image barriers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_cmd_barriers_sized(
    recorder: Option<&mut CommandRecorder>,
    before: AccessFlags,
    after: AccessFlags,
    images: *const ImageBarrier,
    sizeof_images: usize,
    count: usize,
) -> Code {
    record("daxa_cmd_barriers", recorder, |commands| {
        // SAFETY: the caller passes that many structs of that size.
        let images = unsafe { read_array(images, count, sizeof_images, "images") }?;
        let images = images.map(|barrier| barrier?.rust()).collect::<Outcome<Vec<_>>>()?;
        let (before, after) = match before | after {
            0 => (AccessSet::EMPTY, AccessSet::EMPTY),
            _ => (accesses(before, "before")?, accesses(after, "after")?),
        };
        commands.barriers(before, after, &images);
        Ok(())
    })
}
