//! Further views of an image.

use std::mem::MaybeUninit;

use crate::boundary::{Growable, Outcome, Text, call, decode, give, read, same_names, unused};
use crate::code::Code;
use crate::device::{Device, open};
use crate::format::{Aspect, Format};
use crate::id::{Bool32, ImageId, ImageViewId};
use crate::region::ImageSlice;

/// The shape of an image or view, as a shader declares it.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum ViewType {
    /// What follows from the other fields.
    Default = 0,
    /// One row of texels.
    D1 = 1,
    /// Layers of rows.
    D1Array = 2,
    /// One picture.
    D2 = 3,
    /// Layers of pictures.
    D2Array = 4,
    /// Six square layers, in the order +X, -X, +Y, -Y, +Z, -Z.
    Cube = 5,
    /// A multiple of six square layers.
    CubeArray = 6,
    /// A volume.
    D3 = 7,
}

same_names! { ViewType: Default; D1, D1Array, D2, D2Array, Cube, CubeArray, D3 }

/// Describes a view of an image.
#[repr(C)]
pub struct ImageViewInfo {
    /// The image. Required.
    pub image: ImageId,
    /// Its shape. The default is the image's, or the simplest that fits the layers.
    pub view_type: MaybeUninit<ViewType>,
    /// Its format. Another than the image's needs `mutable_format`.
    pub format: MaybeUninit<Format>,
    /// The first mip.
    pub first_mip: u32,
    /// The number of mips. 0 is all from the first on.
    pub mip_count: u32,
    /// The first layer.
    pub first_layer: u32,
    /// The number of layers. 0 is all from the first on.
    pub layer_count: u32,
    /// The name that errors and debugging tools show.
    pub name: Text,
    /// The aspect that shaders see.
    pub aspect: MaybeUninit<Aspect>,
    /// Leave it zero.
    pub reserved: u32,
}

// SAFETY: any bits will do, and it has no padding.
unsafe impl Growable for ImageViewInfo {}

impl ImageViewInfo {
    fn rust(&self) -> Outcome<daxa::ImageViewInfo> {
        unused(self.reserved)?;
        let &Self { image, first_mip, mip_count, first_layer, layer_count, .. } = self;
        let mut info = daxa::ImageViewInfo::new(image.rust()).name(self.name.or_empty());
        info.slice = ImageSlice { image, first_mip, mip_count, first_layer, layer_count }.rust();
        info.view_type = decode(self.view_type, "view_type")?;
        info.format = decode(self.format, "format")?;
        info.aspect = decode(self.aspect, "aspect")?;
        Ok(info)
    }
}

/// Creates a further view of an image.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_create_image_view_sized(
    device: Option<&Device>,
    info: *const ImageViewInfo,
    sizeof_info: usize,
    view: Option<&mut MaybeUninit<ImageViewId>>,
) -> Code {
    call("daxa_create_image_view", || {
        give(view, "view", || {
            // SAFETY: the caller passes a struct of that size.
            let info = unsafe { read(info, sizeof_info, "info") }?.rust()?;
            Ok(open(device)?.create_image_view(&info)?.into())
        })
    })
}

/// Destroys a view from daxa_create_image_view, before or after its image.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_destroy_image_view(device: Option<&Device>, view: ImageViewId) -> Code {
    call("daxa_destroy_image_view", || Ok(open(device)?.destroy_image_view(view.rust())?))
}

/// Tells whether the ID names a view of this device, and neither it nor its image was destroyed.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_is_image_view_valid(
    device: Option<&Device>,
    view: ImageViewId,
    valid: Option<&mut MaybeUninit<Bool32>>,
) -> Code {
    call("daxa_is_image_view_valid", || {
        give(valid, "valid", || Ok(open(device)?.is_image_view_valid(view.rust()).into()))
    })
}
