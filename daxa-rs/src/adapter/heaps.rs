//! The device's heaps: where each kind of memory goes, their budgets, and what is in them.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use ash::vk;
use parking_lot::Mutex;

use super::gpu::Gpu;
use super::memory_types::Tiers;
use super::messages::{MessageSource, Severity};
use crate::types::{Label, Memory, Name};

pub(crate) struct Heaps {
    properties: vk::PhysicalDeviceMemoryProperties,
    tiers: [Tiers; Memory::ALL.len()],
    /// The driver says how much of each heap the process may take.
    has_budget: bool,
    spills: AtomicU64,
    /// Every allocation by its number, and the numbers that are free.
    ledger: Mutex<(Vec<Option<Holding>>, Vec<usize>)>,
}

/// One allocation, for reports.
#[derive(Clone)]
pub(crate) struct Holding {
    pub(crate) noun: &'static str,
    pub(crate) name: Name,
    pub(crate) heap: usize,
    pub(crate) bytes: u64,
}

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

impl Heaps {
    pub(super) fn new(properties: &vk::PhysicalDeviceMemoryProperties, has_budget: bool) -> Self {
        Self {
            properties: *properties,
            tiers: Memory::ALL.map(|memory| Tiers::new(properties, memory)),
            has_budget,
            spills: AtomicU64::new(0),
            ledger: Mutex::default(),
        }
    }

    #[inline]
    pub(super) fn tiers(&self, memory: Memory) -> &Tiers {
        &self.tiers[memory as usize]
    }

    /// Whether there is slower memory for [`Memory::Device`] to fall back on.
    pub(crate) fn can_spill(&self) -> bool {
        self.tiers(Memory::Device).video > 0
    }

    /// The bit of the one memory type that [`Memory::Device`] tries first.
    #[inline]
    pub(crate) fn best_device_memory(&self) -> u32 {
        self.tiers(Memory::Device).masks.first().map_or(0, |tier| tier & tier.wrapping_neg())
    }

    pub(crate) fn spills(&self) -> u64 {
        self.spills.load(Relaxed)
    }

    pub(crate) fn holdings(&self) -> Vec<Holding> {
        self.ledger.lock().0.iter().flatten().cloned().collect()
    }

    pub(super) fn heap_of(&self, memory_type: u32) -> usize {
        self.properties.memory_types[memory_type as usize].heap_index as usize
    }

    pub(super) fn enter(&self, holding: Holding) -> usize {
        let (holdings, free) = &mut *self.ledger.lock();
        let entry = free.pop().unwrap_or(holdings.len());
        holdings.resize(holdings.len().max(entry + 1), None);
        holdings[entry] = Some(holding);
        entry
    }

    pub(super) fn strike(&self, entry: usize) {
        let (holdings, free) = &mut *self.ledger.lock();
        holdings[entry] = None;
        free.push(entry);
    }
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
