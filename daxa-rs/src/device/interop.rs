//! The Vulkan handles behind the library's objects.

use ash::vk;

use super::Device;
use crate::adapter::{DeviceInfo, Gpu};
use crate::error::{Result, api};
use crate::id::{BufferId, ImageId, ImageViewId, SamplerId};
use crate::types::{ImageInfo, Queue};

impl Device {
    /// Builds on an instance and a device that someone else made, as OpenXR does. They stay theirs.
    ///
    /// The library uses what `created_with` has on, and of the instance's extensions those that
    /// `info` [names](DeviceInfo::instance_extension). It reads core features only from the structs
    /// of Vulkan 1.0 to 1.3.
    ///
    /// # Safety
    ///
    /// - The instance is of Vulkan 1.3 or later and has those extensions. `device` was made from
    ///   this adapter with `created_with`, whose pointers are valid.
    /// - Both outlive the result and every object made from it.
    /// - Others use the device's queues only inside [`with_raw_queue`](Self::with_raw_queue), and
    ///   none of them while the library's device is dropped.
    ///
    /// # Errors
    ///
    /// `NoAdapter`, with all that the library needs and the device does not have on.
    #[track_caller]
    pub unsafe fn from_raw(
        info: &DeviceInfo,
        adapter: (&ash::Entry, &ash::Instance, vk::PhysicalDevice),
        device: vk::Device,
        created_with: &vk::DeviceCreateInfo<'_>,
    ) -> Result<Self> {
        let info = info.clone().with_environment(|name| std::env::var(name).ok());
        api("Device::from_raw", || {
            // SAFETY: the caller's promise is the same.
            Self::on(&info, unsafe { Gpu::from_raw(&info, adapter, device, created_with) }?)
        })
    }

    /// Calls `user` with what [`new`](Self::new) would make its Vulkan device from, on an adapter
    /// of someone else's instance. Have the device made there, and call [`from_raw`](Self::from_raw).
    ///
    /// # Safety
    ///
    /// The adapter is the instance's, which is as `from_raw` asks.
    ///
    /// # Errors
    ///
    /// `NoAdapter`, with what the adapter lacks.
    #[track_caller]
    pub unsafe fn with_raw_create_info<T>(
        info: &DeviceInfo,
        adapter: (&ash::Entry, &ash::Instance, vk::PhysicalDevice),
        user: impl FnOnce(&vk::DeviceCreateInfo<'_>) -> T,
    ) -> Result<T> {
        let info = info.clone().with_environment(|name| std::env::var(name).ok());
        // SAFETY: the caller's promise is the same.
        api("Device::with_raw_create_info", || unsafe {
            Gpu::with_create_info(&info, adapter, user)
        })
    }
}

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
