//! The memory behind an image.

use std::any::Any;
use std::sync::Arc;

use ash::vk;
use vk_mem::Alloc;

use super::memory_block::Block;
use super::slabs::{LARGEST_PIECE, Piece};
use super::{Image, Store};
use crate::adapter::{Allocation, Holding, Placement, Spill};
use crate::error::{ErrorKind, Result};
use crate::types::{Memory, Name};

const SLAB_NAME: &str = "room for small images";

#[expect(dead_code, reason = "the fields are held for their drop")]
pub(crate) enum ImageMemory {
    /// The Vulkan image is ours, and has no memory yet.
    Unbound,
    Own(Allocation),
    Shared(Piece<ImageSlab>),
    /// With its offset and its size there.
    Placed(Arc<Block>, u64, u64),
    /// The user owns the Vulkan image.
    Imported,
    /// A swapchain owns the Vulkan image, and is kept alive by this. Users cannot destroy it.
    Swapchain(Arc<dyn Any + Send + Sync>),
}

/// Memory of the best type for small images. As all are tiled optimally, they need no gaps.
pub(crate) struct ImageSlab {
    memory: vk::DeviceMemory,
    offset: u64,
    allocation: Allocation,
}

impl Image {
    /// What it takes of a slab, if it lies in one, and the name of that.
    pub(super) fn share_of_slab(&self) -> Option<(Holding, &'static str)> {
        let ImageMemory::Shared(piece) = &self.memory else { return None };
        Some((piece.holding("image", &self.info.name, |slab| slab.allocation.heap), SLAB_NAME))
    }
}

impl Store {
    /// Finds memory for a new image, and binds it.
    ///
    /// # Safety
    ///
    /// `image` is an unbound image of this device. After a failure it is only destroyed.
    pub(super) unsafe fn back_image(
        &self,
        image: vk::Image,
        name: &Name,
        spill: Spill,
    ) -> Result<ImageMemory> {
        let (gpu, label) = (&self.gpu, name.label("image"));
        let fail = |result| gpu.fail(result, format_args!("allocate {label}"));
        // SAFETY: the caller's promise.
        let needs = unsafe { gpu.device.get_image_memory_requirements(image) };
        // Both are then met by a piece, whose size is a power of two.
        let size = needs.size.max(needs.alignment);
        if size <= LARGEST_PIECE && needs.memory_type_bits & gpu.heaps.best_device_memory() != 0 {
            let locate = |slab: &ImageSlab, offset| (slab.memory, slab.offset + offset);
            match self.small_images.take(size, |bytes| self.image_slab(bytes), locate) {
                Ok((piece, (memory, offset))) => {
                    // SAFETY: the piece is free, and has the size, alignment and type needed.
                    unsafe { gpu.device.bind_image_memory(image, memory, offset) }.map_err(fail)?;
                    return Ok(ImageMemory::Shared(piece));
                }
                // Less than a slab may be left, or some of another type.
                Err(error) if error.kind() == ErrorKind::OutOfMemory => {}
                Err(error) => return Err(error),
            }
        }
        let (placement, what) = (Placement(Memory::Device, spill), (needs.size, "image", name));
        let ((), allocation) = Allocation::new(gpu, placement, u32::MAX, what, |info| {
            // SAFETY: the caller's promise.
            unsafe { gpu.allocator.allocate_memory_for_image(image, info) }.map(|raw| ((), raw))
        })?;
        // SAFETY: the allocation was made for this image.
        unsafe { gpu.allocator.bind_image_memory(&allocation.raw, image) }.map_err(fail)?;
        Ok(ImageMemory::Own(allocation))
    }

    fn image_slab(&self, size: u64) -> Result<ImageSlab> {
        let (gpu, memory_type_bits) = (&self.gpu, self.gpu.heaps.best_device_memory());
        let needs = vk::MemoryRequirements { size, alignment: LARGEST_PIECE, memory_type_bits };
        let (placement, what) =
            (Placement(Memory::Device, Spill::Refused), (size, "image", &SLAB_NAME.into()));
        let ((), allocation) = Allocation::new(gpu, placement, memory_type_bits, what, |info| {
            // SAFETY: the size is not zero, and the alignment is a power of two.
            unsafe { gpu.allocator.allocate_memory(&needs, info) }.map(|raw| ((), raw))
        })?;
        let vk_mem::AllocationInfo { device_memory, offset, .. } = allocation.info();
        Ok(ImageSlab { memory: device_memory, offset, allocation })
    }
}
