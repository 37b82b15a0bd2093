//! Images. Each lives in the slot of its default view.

use std::any::Any;
use std::panic::Location;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use ash::vk;

use super::image_rules::{check_shape, texel_bytes};
use super::{ImageMemory, MemoryBlock, Store, View};
use crate::adapter::Gpu;
use crate::error::{Result, ensure};
use crate::id::{ImageId, SamplerId};
use crate::table::Resource;
use crate::timeline::Pin;
use crate::types::{ImageInfo, Label, MemoryRequirements, Queue};

/// Held by all its views, so it outlives them.
pub(crate) struct Image {
    pub(super) gpu: Arc<Gpu>,
    pub(crate) raw: vk::Image,
    pub(crate) info: ImageInfo,
    /// With the bits for copies, which an imported image may lack.
    pub(crate) usage: vk::ImageUsageFlags,
    pub(crate) memory: ImageMemory,
    /// Makes its views stale.
    pub(super) destroyed: AtomicBool,
}

impl Image {
    pub(crate) fn label(&self) -> Label<'_> {
        self.info.name.label("image")
    }

    /// The memory that it holds of its own.
    pub(super) fn bytes(&self) -> u64 {
        let is_own = matches!(self.memory, ImageMemory::Own(_) | ImageMemory::Shared(_));
        if is_own { texel_bytes(&self.info) } else { 0 }
    }

    /// Fails if it is kept to another queue. This goes by the queue that was asked for, so that a
    /// program which works on one GPU works on all.
    #[inline]
    pub(crate) fn require_queue(&self, queue: Queue) -> Result<()> {
        let own = self.info.queue.unwrap_or(queue);
        ensure!(
            own == queue,
            WrongQueue,
            "{} is kept to the {own:?} queue, and this list is for {queue:?}",
            self.label()
        );
        Ok(())
    }

    /// Fails unless it has one of the bits of `usage`, which `what` needs.
    #[inline]
    pub(crate) fn require(
        &self,
        usage: vk::ImageUsageFlags,
        what: impl std::fmt::Display,
    ) -> Result<()> {
        ensure!(
            self.usage.intersects(usage),
            MissingUsage,
            "{what} needs {} to have the usage {usage:?}, and it has {:?}",
            self.label(),
            self.usage
        );
        Ok(())
    }
}

impl Drop for Image {
    fn drop(&mut self) {
        if !matches!(self.memory, ImageMemory::Imported | ImageMemory::Swapchain(_)) {
            // SAFETY: the last view has been reclaimed.
            unsafe { self.gpu.device.destroy_image(self.raw, None) };
        }
    }
}

impl Store {
    #[inline]
    pub(crate) fn image<'a>(&'a self, id: ImageId, pin: &'a Pin) -> Result<&'a Arc<Image>> {
        let view = self.views.get(id.raw(), pin)?;
        ensure!(view.is_default, WrongKind, "{} is not an image", view.label());
        Ok(&view.image)
    }

    pub(crate) fn create_image(&self, info: &ImageInfo) -> Result<ImageId> {
        let (gpu, create) = (&self.gpu, self.gpu.image_create_info(info, &self.image_limits)?);
        self.with_video_memory(|spill| {
            let label = info.name.label("image");
            // SAFETY: the info was checked against the device.
            let raw = (create.chained(|create| unsafe { gpu.device.create_image(create, None) }))
                .map_err(|result| gpu.fail(result, format_args!("create {label}")))?;
            let mut image = self.wrap(raw, info, create.head.usage, ImageMemory::Unbound);
            // SAFETY: the image is new, and drops on failure.
            image.memory = unsafe { self.back_image(raw, &info.name, spill) }?;
            self.add_image(image)
        })
    }

    pub(crate) fn image_requirements(&self, info: &ImageInfo) -> Result<MemoryRequirements> {
        let create = self.gpu.image_create_info(info, &self.image_limits)?;
        let mut answer = vk::MemoryRequirements2::default();
        create.chained(|create| {
            let query = vk::DeviceImageMemoryRequirements::default().create_info(create);
            // SAFETY: the info describes an image that could be created.
            unsafe { self.gpu.device.get_device_image_memory_requirements(&query, &mut answer) };
        });
        let vk::MemoryRequirements { size, alignment, memory_type_bits } =
            answer.memory_requirements;
        // The query cannot fail by its signature, so a driver that runs out of memory says nothing.
        ensure!(size > 0, OutOfMemory, "the driver could not size {}", info.name.label("image"));
        Ok(MemoryRequirements::new(size, alignment, memory_type_bits))
    }

    pub(crate) fn place_image(
        &self,
        info: &ImageInfo,
        block: &MemoryBlock,
        offset: u64,
    ) -> Result<ImageId> {
        let (gpu, label) = (&self.gpu, info.name.label("image"));
        let needs = self.image_requirements(info)?;
        let block = block.room_for(self, label, needs, offset)?;
        let create = gpu.image_create_info(info, &self.image_limits)?;
        let fail = |result| gpu.fail(result, format_args!("create {label}"));
        self.with_room(|| {
            // SAFETY: the info was checked against the device.
            let raw = create
                .chained(|create| unsafe { gpu.device.create_image(create, None) })
                .map_err(fail)?;
            let memory = ImageMemory::Placed(block.clone(), offset, needs.size);
            let image = self.wrap(raw, info, create.head.usage, memory);
            // SAFETY: `room_for` has checked the block against the image's requirements.
            unsafe {
                gpu.allocator.bind_image_memory2(
                    &block.allocation.raw,
                    offset,
                    raw,
                    std::ptr::null(),
                )
            }
            .map_err(fail)?;
            self.add_image(image)
        })
    }

    /// Gives an ID to an image that a swapchain owns, or with `None` the user.
    ///
    /// # Safety
    ///
    /// `raw` is a bound image of this device that `info` and `usage` describe, and outlives its slot.
    pub(crate) unsafe fn import_image(
        &self,
        raw: vk::Image,
        info: &ImageInfo,
        usage: vk::ImageUsageFlags,
        swapchain: Option<Arc<dyn Any + Send + Sync>>,
    ) -> Result<ImageId> {
        check_shape(info)?;
        self.with_room(|| {
            let memory = swapchain.clone().map_or(ImageMemory::Imported, ImageMemory::Swapchain);
            self.add_image(self.wrap(raw, info, usage, memory))
        })
    }

    /// `by_swapchain` says whether the image's swapchain is the caller.
    pub(crate) fn destroy_image(
        &self,
        id: ImageId,
        by_swapchain: bool,
        at: &'static Location<'static>,
    ) -> Result<()> {
        let mut sampler = SamplerId::NULL;
        self.destroy(&self.views, id.raw(), at, |view| {
            ensure!(
                view.is_default,
                WrongKind,
                "{} is not an image; use destroy_image_view",
                view.label()
            );
            ensure!(
                by_swapchain || !matches!(view.image.memory, ImageMemory::Swapchain(_)),
                InvalidArgument,
                "{} belongs to a swapchain, which destroys it",
                view.label()
            );
            view.image.destroyed.store(true, SeqCst);
            sampler = view.image.info.sampler;
            Ok(())
        })?;
        self.release_image_sampler(sampler, at);
        Ok(())
    }

    #[inline]
    fn wrap(
        &self,
        raw: vk::Image,
        info: &ImageInfo,
        usage: vk::ImageUsageFlags,
        memory: ImageMemory,
    ) -> Image {
        self.gpu.set_name(raw, &info.name);
        Image {
            gpu: self.gpu.clone(),
            raw,
            info: info.clone(),
            usage,
            memory,
            destroyed: AtomicBool::new(false),
        }
    }

    #[inline]
    fn add_image(&self, mut image: Image) -> Result<ImageId> {
        let sampler = self.hold_image_sampler(image.info.sampler)?;
        image.info.sampler = sampler;
        let id = self.add_view(View::whole(Arc::new(image)));
        id.map(|id| ImageId::from_bits(id.0))
            .inspect_err(|_| self.release_image_sampler(sampler, Location::caller()))
    }
}
