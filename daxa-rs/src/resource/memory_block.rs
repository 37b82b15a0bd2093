//! Device memory that several resources are placed in.

use std::fmt;
use std::sync::Arc;

use ash::vk;
use vk_mem::Alloc;

use super::{Deferred, Store};
use crate::adapter::{Allocation, BUFFER_ALIGNMENT, Placement};
use crate::error::{Result, ensure};
use crate::types::{Label, Memory, MemoryBlockInfo, MemoryRequirements, span};

/// Device memory in which buffers and images can be placed, also on top of one another.
///
/// Cheap to clone. The memory stays until every handle is dropped and every resource in it is
/// reclaimed. Of resources that overlap, only the one written last has defined contents.
#[derive(Clone)]
pub struct MemoryBlock(Deferred<Block>);

pub(crate) struct Block {
    pub(super) allocation: Allocation,
    info: MemoryBlockInfo,
}

impl MemoryBlock {
    pub(crate) fn new(store: &Arc<Store>, info: &MemoryBlockInfo) -> Result<Self> {
        let MemoryRequirements { size, alignment, memory_type_bits } = info.requirements;
        let (gpu, label) = (&store.gpu, info.name.label("memory block"));
        let most = gpu.adapter.limits.max_buffer_size;
        ensure!(size > 0, InvalidSize, "{label} has a size of 0; it needs at least one byte");
        ensure!(
            size <= most,
            LimitExceeded,
            "{label} asks for {size} bytes; the device allows {most}"
        );
        ensure!(
            alignment.is_power_of_two() && alignment <= most,
            Misaligned,
            "the alignment of {label} is {alignment}, and has to be a power of two up to {most}"
        );
        let alignment = alignment.max(BUFFER_ALIGNMENT);
        let needs = vk::MemoryRequirements { size, alignment, memory_type_bits };
        let ((), allocation) = store.with_video_memory(|spill| {
            let what = (size, "memory block", &info.name);
            Allocation::new(
                gpu,
                Placement(Memory::Device, spill),
                memory_type_bits,
                what,
                |create| {
                    // SAFETY: the size and alignment were checked above.
                    unsafe { gpu.allocator.allocate_memory(&needs, create) }.map(|raw| ((), raw))
                },
            )
        })?;
        Ok(Self(Deferred::new(store, size, Block { allocation, info: info.clone() })))
    }

    /// What it was created with.
    pub fn info(&self) -> &MemoryBlockInfo {
        &self.0.info
    }

    /// The block, if `resource` of `store` can lie at `offset` in it.
    pub(super) fn room_for(
        &self,
        store: &Store,
        resource: Label<'_>,
        needs: MemoryRequirements,
        offset: u64,
    ) -> Result<&Arc<Block>> {
        let (label, size) = (self.0.info.name.label("memory block"), self.0.info.requirements.size);
        store.owns(self.0.store(), label)?;
        ensure!(
            span::fits(offset, needs.size, size),
            OutOfBounds,
            "{resource} needs {} bytes at offset {offset}, which do not fit in {label} ({size} \
             bytes)",
            needs.size
        );
        let (memory, alignment) = (self.0.allocation.info(), needs.alignment);
        ensure!(
            offset.is_multiple_of(alignment) && memory.offset.is_multiple_of(alignment),
            Misaligned,
            "{resource} needs an alignment of {alignment}, of both {label} and the offset {offset}"
        );
        ensure!(
            needs.memory_type_bits >> memory.memory_type & 1 == 1,
            InvalidArgument,
            "{label} has memory type {}, and {resource} needs one of {:#b}",
            memory.memory_type,
            needs.memory_type_bits
        );
        Ok(self.0.shared())
    }
}

impl fmt::Debug for MemoryBlock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("MemoryBlock").field(self.info()).finish()
    }
}
