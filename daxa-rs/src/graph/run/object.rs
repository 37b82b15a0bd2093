//! The image, buffer or blob that stands behind a physical resource in one frame.

use std::any::Any;

use smallvec::SmallVec;

use crate::graph::subresources::Subresources;
use crate::{
    BufferId, Device, DeviceAddress, ImageId, ImageInfo, ImageViewId, ImageViewInfo, ResourceId,
    Result, ViewType,
};

#[derive(Default)]
pub(in crate::graph) struct Object {
    pub(in crate::graph) buffer: BufferId,
    pub(in crate::graph) address: DeviceAddress,
    pub(in crate::graph) image: ImageId,
    pub(in crate::graph) extent: [u32; 3],
    pub(in crate::graph) mips: u32,
    pub(in crate::graph) layers: u32,
    /// One for each distinct range that nodes request. It is null if the image lacks the range,
    /// or is only for copies.
    pub(in crate::graph) views: SmallVec<[ImageViewId; 2]>,
    pub(in crate::graph) blob: Option<Box<dyn Any + Send>>,
    /// Whether a frame has run with it as the current one of a pair, so that it can be history.
    pub(in crate::graph) has_contents: bool,
}

impl Object {
    #[inline]
    pub(in crate::graph) fn value(&self) -> &dyn Any {
        match &self.blob {
            Some(blob) => &**blob,
            None if self.image.is_null() => &self.buffer,
            None => &self.image,
        }
    }

    /// A blob has none.
    pub(super) fn id(&self) -> Option<ResourceId> {
        let image = (!self.image.is_null()).then(|| self.image.into());
        image.or((!self.buffer.is_null()).then(|| self.buffer.into()))
    }

    pub(super) fn set_buffer(&mut self, device: &Device, buffer: BufferId) -> Result<()> {
        self.address = device.buffer_device_address(buffer)?;
        self.buffer = buffer;
        Ok(())
    }

    /// Takes an image, and makes a view for each of `ranges`.
    pub(super) fn set_image(
        &mut self,
        device: &Device,
        image: ImageId,
        info: &ImageInfo,
        ranges: &[Subresources],
    ) -> Result<()> {
        (self.image, self.extent, self.mips, self.layers) =
            (image, info.extent, info.mips, info.layers);
        let whole = Subresources::ALL.within(info.mips, info.layers);
        for &wanted in ranges {
            let range = wanted.within(info.mips, info.layers);
            // This goes by the request, so that a view's type does not change with the layer count.
            let is_array = matches!(info.view_type, ViewType::D1Array | ViewType::D2Array);
            let is_one_layer = match wanted.layers.len() {
                1 => is_array || info.layers > 1,
                _ => range.layers.len() == 1 && !is_array && info.layers > 1,
            };
            self.views.push(if range == whole && !is_one_layer {
                image.default_view()
            } else if info.usage.is_empty() || !wanted.fits(info.mips, info.layers) {
                ImageViewId::NULL
            } else {
                let mut view = ImageViewInfo::new(image).name(format!("{} ({range})", info.name));
                view.slice = range.of(image);
                view.view_type = is_one_layer.then_some(match info.view_type {
                    ViewType::D1Array => ViewType::D1,
                    _ => ViewType::D2,
                });
                device.create_image_view(&view)?
            });
        }
        Ok(())
    }

    // Destroying fails only if the device is lost or a node has destroyed the resource itself.
    // Either way there is nothing left to do.
    pub(super) fn destroy_views(&mut self, device: &Device) {
        let default = self.image.default_view();
        for view in self.views.drain(..).filter(|&view| view != default && !view.is_null()) {
            let _ = device.destroy_image_view(view);
        }
    }

    pub(super) fn destroy(&mut self, device: &Device) {
        self.destroy_views(device);
        let Self { image, buffer, .. } = std::mem::take(self);
        if !image.is_null() {
            let _ = device.destroy_image(image);
        }
        if !buffer.is_null() {
            let _ = device.destroy_buffer(buffer);
        }
    }
}
