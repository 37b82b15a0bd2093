//! Images, and moving texels to and from them.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use crate::access::{AccessFlags, accesses};
use crate::boundary::{
    Growable, Numbered, Outcome, Text, array, bytes_mut, call, decode, decode_flags, give,
    numbered, read, refuse,
};
use crate::code::Code;
use crate::device::{Device, open};
use crate::format::Format;
use crate::id::{Bool32, ImageId, SamplerId};
use crate::region::{ImageRegion, read_region};
use crate::view::ViewType;

const DEFAULT_FORMAT: daxa::Format = daxa::Format::Rgba8Unorm;

/// What an image is used for.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum ImageUsage {
    /// Sampled or fetched in shaders.
    Sampled = 0x1,
    /// Loaded and stored in shaders.
    Storage = 0x2,
    /// Copied and cleared. Every image can be, so this is for one that shaders never touch.
    Transfer = 0x4,
}

/// Values of daxa_ImageUsage, joined with `|`.
pub type ImageUsageFlags = u32;

numbered!(ImageUsage => daxa::ImageUsage {
    Sampled => daxa::ImageUsage::SAMPLED,
    Storage => daxa::ImageUsage::STORAGE,
    Transfer => daxa::ImageUsage::empty(),
});

/// Describes an image.
#[repr(C)]
pub struct ImageInfo {
    /// Its shape. The default is 2D, or 3D with a depth above 1, or an array with several layers.
    pub view_type: MaybeUninit<ViewType>,
    /// The format of its texels.
    pub format: MaybeUninit<Format>,
    /// The width, height and depth of mip 0. Those that its shape has are required.
    pub extent: [u32; 3],
    /// The number of mips, or DAXA_ALL_MIPS. 0 is 1.
    pub mips: u32,
    /// The number of layers. 0 is 1, or 6 for a cube.
    pub layers: u32,
    /// The number of samples in a texel. 0 is 1.
    pub samples: u32,
    /// What it is used for. 0 is DAXA_IMAGE_USAGE_SAMPLED.
    pub usage: ImageUsageFlags,
    /// Whether views may have another format with texels of the same size.
    pub mutable_format: Bool32,
    /// The sampler that goes with it, or null for the default sampler.
    pub sampler: SamplerId,
    /// The name that errors and debugging tools show.
    pub name: Text,
}

// SAFETY: any bits will do, and it has no padding.
unsafe impl Growable for ImageInfo {}

impl ImageInfo {
    fn rust(&self) -> Outcome<daxa::ImageInfo> {
        use daxa::ViewType::{Cube, CubeArray, D1, D1Array, D2, D2Array, D3};
        let [width, height, depth] = self.extent;
        let shape = decode(self.view_type, "view_type")?.unwrap_or(match (depth, self.layers) {
            (2.., _) => D3,
            (_, 2..) => D2Array,
            _ => D2,
        });
        let format = decode(self.format, "format")?.unwrap_or(DEFAULT_FORMAT);
        let mut info = daxa::ImageInfo::new_1d(format, width)
            .samples(self.samples.max(1))
            .mutable_format(self.mutable_format != 0)
            .sampler(self.sampler.rust())
            .name(self.name.or_empty());
        info.view_type = shape;
        // Only an axis that the shape lacks has a default. A window of no height stays an error.
        info.extent = match shape {
            D1 | D1Array => [width, height.max(1), depth.max(1)],
            D3 => self.extent,
            _ => [width, height, depth.max(1)],
        };
        info.layers = match (self.layers, shape) {
            (0, Cube | CubeArray) => 6,
            (layers, _) => layers.max(1),
        };
        if self.usage != 0 {
            info.usage = decode_flags::<ImageUsage>(self.usage, "usage")?.collect();
        }
        Ok(if self.mips == u32::MAX { info.all_mips() } else { info.mips(self.mips.max(1)) })
    }
}

/// Tells whether images of this format can be sampled, and used for storage, on this device.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_get_format_usage(
    device: Option<&Device>,
    format: MaybeUninit<Format>,
    usage: Option<&mut MaybeUninit<ImageUsageFlags>>,
) -> Code {
    call("daxa_get_format_usage", || {
        give(usage, "usage", || {
            let format = decode(format, "format")?.unwrap_or(DEFAULT_FORMAT);
            let offered = open(device)?.format_usage(format);
            Ok(ImageUsage::TABLE
                .iter()
                .filter(|row| offered.intersects(row.1))
                .map(|row| row.0)
                .sum())
        })
    })
}

/// Creates an image and its default view. Its first barrier starts from DAXA_ACCESS_NONE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_create_image_sized(
    device: Option<&Device>,
    info: *const ImageInfo,
    sizeof_info: usize,
    image: Option<&mut MaybeUninit<ImageId>>,
) -> Code {
    call("daxa_create_image", || {
        give(image, "image", || {
            // SAFETY: the caller passes a struct of that size.
            let info = unsafe { read(info, sizeof_info, "info") }?.rust()?;
            Ok(open(device)?.create_image(&info)?.into())
        })
    })
}

/// Makes the image and all its views stale at once. It stays as a destroyed buffer does, and until
/// its further views are destroyed too.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_destroy_image(device: Option<&Device>, image: ImageId) -> Code {
    call("daxa_destroy_image", || Ok(open(device)?.destroy_image(image.rust())?))
}

/// Tells whether the ID names an image of this device that has not been destroyed.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_is_image_valid(
    device: Option<&Device>,
    image: ImageId,
    valid: Option<&mut MaybeUninit<Bool32>>,
) -> Code {
    call("daxa_is_image_valid", || {
        give(valid, "valid", || Ok(open(device)?.is_image_valid(image.rust()).into()))
    })
}

/// Gives the sampler that goes with the image, as an ID that lasts as long as the image.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_get_image_sampler(
    device: Option<&Device>,
    image: ImageId,
    sampler: Option<&mut MaybeUninit<SamplerId>>,
) -> Code {
    call("daxa_get_image_sampler", || {
        give(sampler, "sampler", || Ok(open(device)?.image_info(image.rust())?.sampler.into()))
    })
}

/// Fills a region with exactly its bytes, after all that was submitted to the main queue, and
/// waits. `before` is the last access of its mip and layers, and they are left ready for `after`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_write_image_sized(
    device: Option<&Device>,
    region: *const ImageRegion,
    sizeof_region: usize,
    data: *const c_void,
    size: usize,
    before: AccessFlags,
    after: AccessFlags,
) -> Code {
    call("daxa_write_image", || {
        // SAFETY: the caller passes a struct and data of those sizes.
        let (region, data) = unsafe {
            (read_region(region, sizeof_region, "region")?, array(data.cast::<u8>(), size, "data")?)
        };
        let (before, after) = (accesses(before, "before")?, accesses(after, "after")?);
        Ok(open(device)?.write_image(region, data, before, after)?)
    })
}

/// Reads exactly the bytes of a region, after all that was submitted to the main queue. `access` is
/// the last access of its mip and layers, and they are ready for it again afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_read_image_sized(
    device: Option<&Device>,
    region: *const ImageRegion,
    sizeof_region: usize,
    data: *mut c_void,
    size: usize,
    access: AccessFlags,
) -> Code {
    call("daxa_read_image", || {
        // SAFETY: the caller passes a struct and room of those sizes.
        let (region, data) = unsafe {
            (read_region(region, sizeof_region, "region")?, bytes_mut(data, size, "data")?)
        };
        let bytes = open(device)?.read_image(region, accesses(access, "access")?)?;
        if bytes.len() != size {
            return refuse!(InvalidSize, "that region takes {} bytes, not {size}", bytes.len());
        }
        data.write_copy_of_slice(&bytes);
        Ok(())
    })
}
