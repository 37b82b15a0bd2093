//! How much of each heap the process may take, and what happens past that.

use std::sync::atomic::Ordering::Relaxed;

use ash::vk;

use super::gpu::Gpu;
use super::messages::{MessageSource, Severity};
use crate::types::Label;

/// One of the pools of memory that a GPU can reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MemoryHeap {
    /// Whether it is the GPU's own memory. Where GPU and host share their memory, that counts.
    pub is_video: bool,
    /// Its bytes in all.
    pub size: u64,
    /// How many this process can take, given what others have. It changes while programs run.
    /// Without `VK_EXT_memory_budget` it is four fifths of the size.
    pub budget: u64,
    /// How many this process has taken, also inside the driver. Without that extension it is
    /// the same as `reserved`.
    pub used: u64,
    /// How many this device has taken for its resources.
    pub reserved: u64,
}

impl Gpu {
    /// Each heap, with its budget and use at this moment.
    pub(crate) fn memory_heaps(&self) -> Vec<MemoryHeap> {
        self.refresh_budgets();
        let budgets = self.allocator.get_heap_budgets().unwrap_or_default();
        let heaps = self.heaps.properties.memory_heaps_as_slice().iter().zip(budgets);
        heaps
            .map(|(heap, budget)| MemoryHeap {
                is_video: heap.flags.contains(vk::MemoryHeapFlags::DEVICE_LOCAL),
                size: heap.size,
                budget: budget.budget,
                used: budget.usage,
                reserved: budget.statistics.blockBytes,
            })
            .collect()
    }

    /// Whether the heap of the first of these memory types has room for `size` more bytes. Without
    /// a budget from the driver, only a failed allocation tells.
    pub(super) fn has_budget_for(&self, types: u32, size: u64) -> bool {
        let heap = self.heaps.heap_of(types.trailing_zeros());
        let budgets =
            self.heaps.has_budget.then(|| self.allocator.get_heap_budgets().ok()).flatten();
        budgets.is_none_or(|all| all[heap].usage.saturating_add(size) <= all[heap].budget)
    }

    /// The allocator asks the driver by itself only after every 30 allocations.
    pub(crate) fn refresh_budgets(&self) {
        // SAFETY: the number of the frame has no other use.
        unsafe { self.allocator.set_current_frame_index(0) };
    }

    #[cold]
    pub(super) fn note_spill(&self, bytes: u64, label: Label<'_>) {
        if self.heaps.spills.fetch_add(1, Relaxed) == 0 {
            let text = format!(
                "video memory is full, so {bytes} bytes for {label} went to system memory, which \
                 is slower; Device::memory_report shows what takes it, and Statistics::spills \
                 counts this and further cases"
            );
            self.messages.send(Severity::Warning, MessageSource::Device, text);
        }
    }
}
