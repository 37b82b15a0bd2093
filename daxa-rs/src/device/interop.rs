//! The Vulkan handles behind the library's objects.

use ash::vk;

use super::Device;
use crate::error::{Result, api};
use crate::id::{BufferId, ImageId, ImageViewId, SamplerId};
use crate::types::{ImageInfo, Queue};

/// Every handle stays the library's: do not destroy it, and do not use it past its object's life.
impl Device {
    /// The Vulkan device.
    pub fn raw(&self) -> &ash::Device {
        &self.store.gpu.device
    }

    /// The Vulkan loader and instance, and the physical device.
    pub fn raw_adapter(&self) -> (&ash::Entry, &ash::Instance, vk::PhysicalDevice) {
        let gpu = &self.store.gpu;
        (&gpu.instance.entry, &gpu.instance.raw, gpu.physical)
    }

    /// Calls `user` with the Vulkan queue behind `queue` and its family. Submits to that queue
    /// are held back meanwhile, so `user` must not wait for this device.
    pub fn with_raw_queue<T>(&self, queue: Queue, user: impl FnOnce(vk::Queue, u32) -> T) -> T {
        let family = self.store.gpu.queues.place(queue).family;
        self.store.scheduler.with_raw_queue(queue, |raw| {
            let outcome = user(raw, family);
            self.store.checker.iter().for_each(|checker| checker.queue_lent());
            outcome
        })
    }

    /// The Vulkan buffer, which small buffers share, and the offset of this one in it.
    #[track_caller]
    pub fn raw_buffer(&self, buffer: BufferId) -> Result<(vk::Buffer, u64)> {
        api("raw_buffer", || self.with_buffer(buffer, |it| Ok((it.at.raw, it.at.offset))))
    }

    /// The Vulkan image.
    #[track_caller]
    pub fn raw_image(&self, image: ImageId) -> Result<vk::Image> {
        api("raw_image", || Ok(self.store.image(image, &self.store.pin()?)?.raw))
    }

    /// The Vulkan view. It is null for the default view of an image that is only for copies.
    #[track_caller]
    pub fn raw_image_view(&self, view: ImageViewId) -> Result<vk::ImageView> {
        api("raw_image_view", || Ok(self.store.view(view, &self.store.pin()?)?.raw))
    }

    /// The Vulkan sampler.
    #[track_caller]
    pub fn raw_sampler(&self, sampler: SamplerId) -> Result<vk::Sampler> {
        api("raw_sampler", || Ok(self.store.sampler(sampler)?.1))
    }

    /// Gives an ID and a default view to an image that was made elsewhere, with the Vulkan usage
    /// `usage`. Destroying the ID leaves the Vulkan image alone.
    ///
    /// # Safety
    ///
    /// `image` is an optimally tiled image of this device with its memory bound, which `info` and
    /// `usage` describe truly and every queue that uses it may access. It lives until its ID and
    /// all its views have been destroyed and reclaimed.
    #[track_caller]
    pub unsafe fn import_image(
        &self,
        image: vk::Image,
        info: &ImageInfo,
        usage: vk::ImageUsageFlags,
    ) -> Result<ImageId> {
        // SAFETY: the caller's promise is the same.
        api("import_image", || unsafe { self.store.import_image(image, info, usage, None) })
    }
}
