//! The image, buffer, acceleration structure or blob that stands behind a physical resource in one frame.

use std::any::Any;

use smallvec::SmallVec;

use super::views::ViewRequest;
use crate::graph::compile::Form;
use crate::{
    BlasId, BufferId, Device, DeviceAddress, ImageId, ImageInfo, ImageViewId, ResourceId, Result,
    TlasId,
};

#[derive(Default)]
pub(in crate::graph) struct Object {
    pub(in crate::graph) buffer: BufferId,
    pub(in crate::graph) address: DeviceAddress,
    pub(in crate::graph) image: ImageId,
    pub(in crate::graph) extent: [u32; 3],
    pub(in crate::graph) mips: u32,
    pub(in crate::graph) layers: u32,
    /// One for each distinct request of the nodes.
    pub(in crate::graph) views: SmallVec<[(ImageViewId, ViewRequest); 2]>,
    /// The bytes of a buffer.
    pub(in crate::graph) size: u64,
    pub(in crate::graph) blas: BlasId,
    pub(in crate::graph) tlas: TlasId,
    pub(in crate::graph) blob: Option<Box<dyn Any + Send>>,
    /// What it was made as, if it is one of a pair and so may outlast its plan.
    pub(super) form: Option<Form>,
    /// Whether a frame has run with it as the current one of a pair, so that it can be history.
    pub(in crate::graph) has_contents: bool,
}

impl Object {
    #[inline]
    pub(in crate::graph) fn value(&self) -> &dyn Any {
        match &self.blob {
            Some(blob) => &**blob,
            None if !self.blas.is_null() => &self.blas,
            None if !self.tlas.is_null() => &self.tlas,
            None if self.image.is_null() => &self.buffer,
            None => &self.image,
        }
    }

    /// A blob has none.
    pub(super) fn id(&self) -> Option<ResourceId> {
        let ids = [self.buffer.into(), self.image.into(), self.tlas.into(), self.blas.into()];
        ids.into_iter().find(|id: &ResourceId| id.index() != 0)
    }

    pub(super) fn set_buffer(&mut self, device: &Device, buffer: BufferId) -> Result<()> {
        (self.address, self.size) =
            (device.buffer_device_address(buffer)?, device.buffer_info(buffer)?.size);
        self.buffer = buffer;
        Ok(())
    }

    /// Takes an image, or keeps its own, and has a view for each of `requests` and no other.
    pub(super) fn set_image(
        &mut self,
        device: &Device,
        image: ImageId,
        info: &ImageInfo,
        requests: &[ViewRequest],
    ) -> Result<()> {
        (self.image, self.extent, self.mips, self.layers) =
            (image, info.extent, info.mips, info.layers);
        for (place, &request) in requests.iter().enumerate() {
            let known = (place..self.views.len()).find(|&at| self.views[at].1 == request);
            if known.is_none() {
                self.views.push((request.create(device, image, info)?, request));
            }
            let found = known.unwrap_or(self.views.len() - 1);
            self.views.swap(place, found);
        }
        self.destroy_views_from(device, requests.len());
        Ok(())
    }

    pub(super) fn destroy_views(&mut self, device: &Device) {
        self.destroy_views_from(device, 0);
    }

    // Destroying fails only if the device is lost or a node has destroyed the resource itself.
    // Either way there is nothing left to do.
    fn destroy_views_from(&mut self, device: &Device, first: usize) {
        let (default, views) = (self.image.default_view(), self.views.drain(first..));
        for (view, _) in views.filter(|&(view, _)| view != default && !view.is_null()) {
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
