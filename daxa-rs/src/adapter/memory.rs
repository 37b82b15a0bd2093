//! Owners of device memory, and of a Vulkan buffer bound to some.

use std::ptr::NonNull;
use std::sync::Arc;

use ash::vk;
use vk_mem::{Alloc, AllocationCreateFlags, AllocationCreateInfo};

use super::gpu::Gpu;
use super::heaps::Holding;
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

/// Whether what belongs in video memory may go to system memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spill {
    Refused,
    Allowed,
}

/// A kind of memory, and how far to go to find some. A bare [`Memory`] takes what there is.
#[derive(Clone, Copy)]
pub(crate) struct Placement(pub(crate) Memory, pub(crate) Spill);

impl From<Memory> for Placement {
    fn from(memory: Memory) -> Self {
        Self(memory, Spill::Allowed)
    }
}

/// Memory from the allocator, freed on drop. The owner knows when the GPU is done with it.
pub(crate) struct Allocation {
    pub(crate) gpu: Arc<Gpu>,
    pub(crate) raw: vk_mem::Allocation,
    pub(crate) heap: usize,
    entry: usize,
}

impl Allocation {
    /// Calls `allocate` for each tier of the memory types in `type_bits`, until one has room.
    /// The memory is for the `noun` with this `name`, which takes about `size` bytes.
    pub(crate) fn new<T>(
        gpu: &Arc<Gpu>,
        Placement(memory, spill): Placement,
        type_bits: u32,
        (size, noun, name): (u64, &'static str, &Name),
        allocate: impl Fn(&AllocationCreateInfo) -> ash::prelude::VkResult<(T, vk_mem::Allocation)>,
    ) -> Result<(T, Self)> {
        use AllocationCreateFlags as F;
        let (tiers, label) = (gpu.heaps.tiers(memory), name.label(noun));
        let fail = |result| gpu.fail(result, format_args!("allocate {size} bytes for {label}"));
        let mapping =
            if memory == Memory::Device { F::empty() } else { F::MAPPED | F::HOST_ACCESS_RANDOM };
        // Past its budget a driver moves memory about behind our back, so that comes last.
        let (video, system) = tiers.masks.split_at(tiers.video);
        // The allocator's own flag for this does not hold for large resources.
        let has_room = video.first().is_none_or(|&types| gpu.has_budget_for(types, size));
        let budget = if has_room { F::empty() } else { F::NEVER_ALLOCATE };
        let past_budget = if has_room { &[] } else { video };
        let mut failure = None;
        for (masks, flags, is_system) in
            [(video, budget, false), (system, F::empty(), true), (past_budget, F::empty(), false)]
        {
            let video_is_full = failure.is_some() && !video.is_empty();
            if video_is_full && spill == Spill::Refused {
                break;
            }
            for memory_type_bits in masks.iter().map(|mask| mask & type_bits).filter(|&it| it != 0)
            {
                let (flags, usage) = (flags | mapping, vk_mem::MemoryUsage::Unknown);
                let info =
                    AllocationCreateInfo { flags, usage, memory_type_bits, ..Default::default() };
                match allocate(&info) {
                    Ok((object, raw)) => {
                        if video_is_full && is_system && memory == Memory::Device {
                            gpu.note_spill(size, label);
                        }
                        return Ok((object, Self::enter(gpu, raw, noun, name)));
                    }
                    // The resource allows none of this tier's types.
                    Err(vk::Result::ERROR_FEATURE_NOT_PRESENT) => {}
                    Err(result @ vk::Result::ERROR_OUT_OF_DEVICE_MEMORY) => failure = Some(result),
                    Err(result) => return Err(fail(result)),
                }
            }
        }
        Err(match failure {
            Some(result) => fail(result),
            None => error!(InvalidArgument, "no memory type of this device suits {label}"),
        })
    }

    fn enter(gpu: &Arc<Gpu>, raw: vk_mem::Allocation, noun: &'static str, name: &Name) -> Self {
        let info = gpu.allocator.get_allocation_info(&raw);
        let heap = gpu.heaps.heap_of(info.memory_type);
        let entry = gpu.heaps.enter(Holding { noun, name: name.clone(), heap, bytes: info.size });
        Self { gpu: gpu.clone(), raw, heap, entry }
    }

    pub(crate) fn info(&self) -> vk_mem::AllocationInfo {
        self.gpu.allocator.get_allocation_info(&self.raw)
    }
}

impl Drop for Allocation {
    fn drop(&mut self) {
        self.gpu.heaps.strike(self.entry);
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
    pub(crate) allocation: Allocation,
}

impl RawBuffer {
    /// `size` has to be from 1 to the adapter's `max_buffer_size`.
    pub(crate) fn new(
        gpu: &Arc<Gpu>,
        size: u64,
        placement: impl Into<Placement>,
        name: &Name,
    ) -> Result<Self> {
        let create = gpu.buffer_create_info(size);
        let (placement, what) = (placement.into(), (size, "buffer", name));
        let (raw, allocation) = Allocation::new(gpu, placement, u32::MAX, what, |info| {
            // SAFETY: the size is within the limits, and `Drop` destroys the buffer.
            unsafe { gpu.allocator.create_buffer_with_alignment(&create, info, BUFFER_ALIGNMENT) }
        })?;
        let host = match placement.0 {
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
