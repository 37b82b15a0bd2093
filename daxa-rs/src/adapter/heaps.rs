//! The device's heaps: where each kind of memory goes, and what is in them.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use ash::vk;
use parking_lot::Mutex;

use super::memory_types::Tiers;
use crate::types::{Memory, Name};

pub(crate) struct Heaps {
    pub(super) properties: vk::PhysicalDeviceMemoryProperties,
    tiers: [Tiers; Memory::ALL.len()],
    /// The driver says how much of each heap the process may take.
    pub(super) has_budget: bool,
    pub(super) spills: AtomicU64,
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
