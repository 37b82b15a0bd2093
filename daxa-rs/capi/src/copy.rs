//! Commands that copy and clear.

use std::mem::MaybeUninit;

use crate::access::{AccessFlags, accesses};
use crate::boundary::{Growable, Outcome, decode, numbered, read, refuse};
use crate::buffer::bytes_of;
use crate::code::Code;
use crate::id::{BufferId, ImageId};
use crate::recorder::{CommandRecorder, record};
use crate::region::{ImageRegion, ImageSlice, read_region};
use crate::sampler::Filter;

/// Which fields of a clear value are read. It has to match the image's format.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum ClearKind {
    /// None: all bits become zero, in any format.
    Zero = 0,
    /// `f32`, for float, normalised and sRGB formats.
    Float = 1,
    /// `i32`, for signed integer formats.
    Sint = 2,
    /// `u32`, for unsigned integer formats.
    Uint = 3,
    /// `depth` and `stencil`.
    DepthStencil = 4,
}

numbered!(ClearKind => fn(&ClearValue) -> daxa::ClearValue {
    Zero => |_| daxa::ClearValue::Zero,
    Float => |value| value.f32.into(),
    Sint => |value| value.i32.into(),
    Uint => |value| value.u32.into(),
    DepthStencil => |value| daxa::ClearValue::DepthStencil(value.depth, value.stencil),
});

/// What an image is cleared to.
#[repr(C)]
pub struct ClearValue {
    /// Which of the other fields are read.
    pub kind: MaybeUninit<ClearKind>,
    /// A colour of floats.
    pub f32: [f32; 4],
    /// A colour of signed integers.
    pub i32: [i32; 4],
    /// A colour of unsigned integers.
    pub u32: [u32; 4],
    /// A depth from 0 to 1.
    pub depth: f32,
    /// A stencil value.
    pub stencil: u32,
}

// SAFETY: any bits will do, and it has no padding.
unsafe impl Growable for ClearValue {}

impl ClearValue {
    fn rust(&self) -> Outcome<daxa::ClearValue> {
        let value = decode(self.kind, "kind")?(self);
        let is_set = self.f32 != [0.0; 4] || self.i32 != [0; 4] || self.u32 != [0; 4];
        if value == daxa::ClearValue::Zero && (is_set || self.depth != 0.0 || self.stencil != 0) {
            return refuse!(InvalidArgument, "the clear value is not zero, so set its kind");
        }
        Ok(value)
    }
}

/// Copies `size` bytes. As in every copy, the source is accessed as DAXA_ACCESS_TRANSFER_READ and
/// the destination as DAXA_ACCESS_TRANSFER_WRITE.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_cmd_copy_buffer_to_buffer(
    recorder: Option<&mut CommandRecorder>,
    source: BufferId,
    source_offset: u64,
    destination: BufferId,
    destination_offset: u64,
    size: u64,
) -> Code {
    record("daxa_cmd_copy_buffer_to_buffer", recorder, |commands| {
        let to = destination.rust().slice(destination_offset..);
        commands.copy_buffer_to_buffer(bytes_of(source, source_offset, size), to);
        Ok(())
    })
}

/// Fills bytes of a buffer with copies of `value`. The offset and the size are multiples of 4.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_cmd_clear_buffer(
    recorder: Option<&mut CommandRecorder>,
    buffer: BufferId,
    offset: u64,
    size: u64,
    value: u32,
) -> Code {
    record("daxa_cmd_clear_buffer", recorder, |commands| {
        commands.clear_buffer(bytes_of(buffer, offset, size), value);
        Ok(())
    })
}

/// Copies tightly packed texels from a buffer into an image.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_cmd_copy_buffer_to_image_sized(
    recorder: Option<&mut CommandRecorder>,
    source: BufferId,
    source_offset: u64,
    destination: *const ImageRegion,
    sizeof_destination: usize,
) -> Code {
    record("daxa_cmd_copy_buffer_to_image", recorder, |commands| {
        // SAFETY: the caller passes a struct of that size.
        let to = unsafe { read_region(destination, sizeof_destination, "destination") }?;
        commands.copy_buffer_to_image(source.rust().slice(source_offset..), to);
        Ok(())
    })
}

/// Copies texels of an image into a buffer, tightly packed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_cmd_copy_image_to_buffer_sized(
    recorder: Option<&mut CommandRecorder>,
    source: *const ImageRegion,
    sizeof_source: usize,
    destination: BufferId,
    destination_offset: u64,
) -> Code {
    record("daxa_cmd_copy_image_to_buffer", recorder, |commands| {
        // SAFETY: the caller passes a struct of that size.
        let from = unsafe { read_region(source, sizeof_source, "source") }?;
        commands.copy_image_to_buffer(from, destination.rust().slice(destination_offset..));
        Ok(())
    })
}

/// Copies the bits of texels of equal size. A destination with no extent takes the source's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_cmd_copy_image_to_image_sized(
    recorder: Option<&mut CommandRecorder>,
    source: *const ImageRegion,
    sizeof_source: usize,
    destination: *const ImageRegion,
    sizeof_destination: usize,
) -> Code {
    record("daxa_cmd_copy_image_to_image", recorder, |commands| {
        // SAFETY: the caller passes a struct of that size.
        let from = unsafe { read_region(source, sizeof_source, "source") }?;
        // SAFETY: as above.
        let to = unsafe { read_region(destination, sizeof_destination, "destination") }?;
        commands.copy_image_to_image(from, to);
        Ok(())
    })
}

/// Scales one region onto another, converting between their formats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_cmd_blit_image_to_image_sized(
    recorder: Option<&mut CommandRecorder>,
    source: *const ImageRegion,
    sizeof_source: usize,
    destination: *const ImageRegion,
    sizeof_destination: usize,
    filter: MaybeUninit<Filter>,
) -> Code {
    record("daxa_cmd_blit_image_to_image", recorder, |commands| {
        // SAFETY: the caller passes a struct of that size.
        let from = unsafe { read_region(source, sizeof_source, "source") }?;
        // SAFETY: as above.
        let to = unsafe { read_region(destination, sizeof_destination, "destination") }?;
        commands.blit_image_to_image(from, to, decode(filter, "filter")?);
        Ok(())
    })
}

/// Sets every texel of mips and layers that are ready for DAXA_ACCESS_TRANSFER_WRITE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_cmd_clear_image_sized(
    recorder: Option<&mut CommandRecorder>,
    slice: *const ImageSlice,
    sizeof_slice: usize,
    value: *const ClearValue,
    sizeof_value: usize,
) -> Code {
    record("daxa_cmd_clear_image", recorder, |commands| {
        // SAFETY: the caller passes structs of those sizes.
        let (slice, value) =
            unsafe { (read(slice, sizeof_slice, "slice")?, read(value, sizeof_value, "value")?) };
        commands.clear_image(slice.rust(), value.rust()?);
        Ok(())
    })
}

/// Fills each mip after the first by halving the one before. `before` is the last access of mip 0,
/// and every mip is left ready for `after`.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_cmd_generate_mips(
    recorder: Option<&mut CommandRecorder>,
    image: ImageId,
    before: AccessFlags,
    after: AccessFlags,
) -> Code {
    record("daxa_cmd_generate_mips", recorder, |commands| {
        commands.generate_mips(
            image.rust(),
            accesses(before, "before")?,
            accesses(after, "after")?,
        );
        Ok(())
    })
}
