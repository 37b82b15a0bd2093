//! Owners of device memory, and of a Vulkan buffer bound to some.

use std::fmt::Display;
use std::ptr::NonNull;
use std::sync::Arc;

use ash::vk;
use vk_mem::{Alloc, AllocationCreateFlags, AllocationCreateInfo};

use super::gpu::Gpu;
use crate::error::{Result, error};
use crate::types::{Features, Memory, Name};

/// Every buffer starts at a multiple of this: the most that Vulkan lets any offset need.
pub(crate) const BUFFER_ALIGNMENT: u64 = 256;

/// The host's address of mapped memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HostPointer(pub(crate) NonNull<u8>);

// SAFETY: mapped memory belongs to no thread, and whoever goes through the pointer synchronises.
unsafe impl Send for HostPointer {}
// SAFETY: as above.
unsafe impl Sync for HostPointer {}

/// Memory from the allocator, freed on drop. The owner knows when the GPU is done with it.
pub(crate) struct Allocation {
    pub(crate) gpu: Arc<Gpu>,
    pub(crate) raw: vk_mem::Allocation,
}

impl Allocation {
    /// Calls `allocate` for each tier of the memory types in `type_bits`, until one has room.
    pub(crate) fn new<T>(
        gpu: &Arc<Gpu>,
        memory: Memory,
        type_bits: u32,
        what: impl Display,
        allocate: impl Fn(&AllocationCreateInfo) -> ash::prelude::VkResult<(T, vk_mem::Allocation)>,
    ) -> Result<(T, Self)> {
        let flags = match memory {
            Memory::Device => AllocationCreateFlags::empty(),
            Memory::Upload | Memory::Readback => {
                AllocationCreateFlags::MAPPED | AllocationCreateFlags::HOST_ACCESS_RANDOM
            }
        };
        let mut failure = None;
        let tiers = gpu.memory_tiers[memory as usize].iter().map(|tier| tier & type_bits);
        for memory_type_bits in tiers.filter(|&bits| bits != 0) {
            let usage = vk_mem::MemoryUsage::Unknown;
            let info =
                AllocationCreateInfo { flags, usage, memory_type_bits, ..Default::default() };
            match allocate(&info) {
                Ok((object, raw)) => return Ok((object, Self { gpu: gpu.clone(), raw })),
                // The resource allows none of this tier's types.
                Err(vk::Result::ERROR_FEATURE_NOT_PRESENT) => {}
                Err(result @ vk::Result::ERROR_OUT_OF_DEVICE_MEMORY) => failure = Some(result),
                Err(result) => return Err(gpu.fail(result, format_args!("allocate {what}"))),
            }
        }
        Err(match failure {
            Some(result) => gpu.fail(result, format_args!("allocate {what}")),
            None => error!(InvalidArgument, "no memory type of this device suits {what}"),
        })
    }

    pub(crate) fn info(&self) -> vk_mem::AllocationInfo {
        self.gpu.allocator.get_allocation_info(&self.raw)
    }
}

impl Drop for Allocation {
    fn drop(&mut self) {
        // SAFETY: this is the only owner, and what was bound to the memory is gone.
        unsafe { self.gpu.allocator.free_memory(&mut self.raw) };
    }
}

/// A Vulkan buffer with memory of its own, outside the table. It is destroyed at once on drop.
pub(crate) struct RawBuffer {
    pub(crate) raw: vk::Buffer,
    pub(crate) address: u64,
    /// `Some` unless the buffer is in [`Memory::Device`].
    pub(crate) host: Option<HostPointer>,
    allocation: Allocation,
}

impl RawBuffer {
    /// `size` has to be from 1 to the adapter's `max_buffer_size`.
    pub(crate) fn new(gpu: &Arc<Gpu>, size: u64, memory: Memory, name: &Name) -> Result<Self> {
        let create = gpu.buffer_create_info(size);
        let what = format_args!("{size} bytes for {}", name.label("buffer"));
        let (raw, allocation) = Allocation::new(gpu, memory, u32::MAX, what, |info| {
            // SAFETY: the size is within the limits, and `Drop` destroys the buffer.
            unsafe { gpu.allocator.create_buffer_with_alignment(&create, info, BUFFER_ALIGNMENT) }
        })?;
        let host = match memory {
            Memory::Device => None,
            _ => NonNull::new(allocation.info().mapped_data.cast()).map(HostPointer),
        };
        gpu.set_name(raw, name);
        Ok(Self { raw, address: gpu.buffer_address(raw), host, allocation })
    }
}

impl Drop for RawBuffer {
    fn drop(&mut self) {
        // SAFETY: owners drop the buffer only once the GPU is done with it.
        unsafe { self.allocation.gpu.device.destroy_buffer(self.raw, None) };
    }
}

impl Gpu {
    /// The bit of the one memory type that [`Memory::Device`] tries first.
    #[inline]
    pub(crate) fn best_device_memory(&self) -> u32 {
        self.memory_tiers[Memory::Device as usize]
            .first()
            .map_or(0, |tier| tier & tier.wrapping_neg())
    }

    /// Describes a buffer that allows every use, on every queue.
    pub(crate) fn buffer_create_info(&self, size: u64) -> vk::BufferCreateInfo<'_> {
        use vk::BufferUsageFlags as U;
        let mut usage = U::TRANSFER_SRC
            | U::TRANSFER_DST
            | U::UNIFORM_BUFFER
            | U::STORAGE_BUFFER
            | U::INDEX_BUFFER
            | U::INDIRECT_BUFFER
            | U::SHADER_DEVICE_ADDRESS;
        if self.features.contains(Features::ACCELERATION_STRUCTURE) {
            usage |= U::ACCELERATION_STRUCTURE_STORAGE_KHR
                | U::ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_KHR;
        }
        if self.features.contains(Features::RAY_TRACING_PIPELINE) {
            usage |= U::SHADER_BINDING_TABLE_KHR;
        }
        let (sharing, families) = self.queues.sharing(None);
        vk::BufferCreateInfo::default()
            .size(size)
            .usage(usage)
            .sharing_mode(sharing)
            .queue_family_indices(families)
    }

    /// The address of a bound buffer that was made from [`Self::buffer_create_info`].
    pub(crate) fn buffer_address(&self, buffer: vk::Buffer) -> u64 {
        let info = vk::BufferDeviceAddressInfo::default().buffer(buffer);
        // SAFETY: the buffer is bound and has the usage for an address.
        unsafe { self.device.get_buffer_device_address(&info) }
    }
}
