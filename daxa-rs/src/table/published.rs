//! The current descriptor sets, as recorders read them without a lock.
//!
//! This is a sequence lock: the version is odd while the table changes. A recorder marks the sets
//! as used between two readings of it, so a writer either sees the mark or spoils the reading.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering, Ordering::SeqCst};

use ash::vk::{self, Handle};

use super::layout::SHELVES;

#[derive(Default)]
pub(crate) struct Published {
    version: AtomicU64,
    sets: [AtomicU64; SHELVES],
    capacities: [AtomicU32; SHELVES],
    /// The lowest ticket of a list that has bound each set, and one more than the highest.
    users: [[AtomicU64; 2]; SHELVES],
}

/// The sets at one version of the table.
#[derive(Clone, Copy, Default)]
pub(crate) struct Binding {
    pub(crate) version: u64,
    /// Null where no pipeline has needed the set yet.
    pub(crate) sets: [vk::DescriptorSet; SHELVES],
    /// The length of the arrays of buffers, sampled images and storage images.
    pub(crate) capacities: [u32; SHELVES],
}

impl Published {
    /// A recorder's binding is good for as long as this stays the same.
    #[inline]
    pub(crate) fn version(&self) -> u64 {
        self.version.load(Ordering::Acquire)
    }

    /// `None` if the table is changing right now.
    pub(super) fn binding(&self, shelves: u8, ticket: u64) -> Option<Binding> {
        let mut binding = Binding { version: self.version.load(SeqCst), ..Binding::default() };
        for shelf in 0..SHELVES {
            if shelves >> shelf & 1 == 1 {
                self.users[shelf][0].fetch_min(ticket, SeqCst);
                self.users[shelf][1].fetch_max(ticket + 1, SeqCst);
            }
            binding.sets[shelf] = vk::DescriptorSet::from_raw(self.sets[shelf].load(SeqCst));
            binding.capacities[shelf] = self.capacities[shelf].load(SeqCst);
        }
        let steady =
            binding.version.is_multiple_of(2) && self.version.load(SeqCst) == binding.version;
        steady.then_some(binding)
    }

    /// Starts or ends a change. The caller holds the table's lock.
    pub(super) fn step(&self) {
        self.version.fetch_add(1, SeqCst);
    }

    /// Tickets among which are those of all lists that have bound the shelf's set.
    pub(super) fn users(&self, shelf: usize) -> Range<u64> {
        self.users[shelf][0].load(SeqCst)..self.users[shelf][1].load(SeqCst)
    }

    /// Only within a change.
    pub(super) fn replace(&self, shelf: usize, set: vk::DescriptorSet, capacity: u32) {
        self.sets[shelf].store(set.as_raw(), SeqCst);
        self.capacities[shelf].store(capacity, SeqCst);
        self.users[shelf][0].store(u64::MAX, SeqCst);
        self.users[shelf][1].store(0, SeqCst);
    }
}
