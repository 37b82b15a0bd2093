//! The current descriptor sets, as recorders read them without a lock.
//!
//! This is a sequence lock: the version is odd while the table changes. A recorder marks the sets
//! as used between two readings of it, so a writer either sees the mark or spoils the reading.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering::{self, SeqCst};

use ash::vk::{self, Handle};

use super::layout::{SET_COUNT, each};
use super::sync::{AtomicU32, AtomicU64};

#[derive(Default)]
pub(crate) struct Published {
    version: AtomicU64,
    sets: [AtomicU64; SET_COUNT],
    capacities: [AtomicU32; SET_COUNT],
    /// The tickets of the lists for which each set is right.
    suits: [Tickets; SET_COUNT],
    /// Tickets among which are those of all lists that have bound each set.
    users: [Tickets; SET_COUNT],
}

#[derive(Default)]
struct Tickets {
    start: AtomicU64,
    end: AtomicU64,
}

/// While this lives, recorders cannot bind a set. Its maker holds the table's lock.
pub(super) struct Change(Arc<Published>);

/// The sets at one version of the table.
#[derive(Clone, Copy, Default)]
pub(crate) struct Binding {
    pub(crate) version: u64,
    /// Null where no pipeline has needed the set yet.
    pub(crate) sets: [vk::DescriptorSet; SET_COUNT],
    /// The length of the arrays of buffers, sampled images and storage images.
    pub(crate) capacities: [u32; SET_COUNT],
}

impl Published {
    /// A recorder's binding is good for as long as this stays the same.
    #[inline]
    pub(crate) fn version(&self) -> u64 {
        self.version.load(Ordering::Acquire)
    }

    /// The sets for the list with `ticket`, with those in `set_mask` marked as in use.
    /// `None` if the table is changing right now, or if that list needs other copies.
    pub(crate) fn binding(&self, set_mask: u8, ticket: u64) -> Option<Binding> {
        let version = self.version.load(SeqCst);
        if !each(set_mask).all(|set_index| self.suits[set_index].get().contains(&ticket)) {
            return None;
        }
        each(set_mask).for_each(|set_index| self.add_user(set_index, ticket));
        let binding = Binding { version, ..self.current() };
        (version.is_multiple_of(2) && self.version.load(SeqCst) == version).then_some(binding)
    }

    pub(super) fn current(&self) -> Binding {
        Binding {
            version: self.version(),
            sets: self.sets.each_ref().map(|set| vk::DescriptorSet::from_raw(set.load(SeqCst))),
            capacities: self.capacities.each_ref().map(|capacity| capacity.load(SeqCst)),
        }
    }

    pub(super) fn add_user(&self, set_index: usize, ticket: u64) {
        self.users[set_index].start.fetch_min(ticket, SeqCst);
        self.users[set_index].end.fetch_max(ticket + 1, SeqCst);
    }

    pub(super) fn users(&self, set_index: usize) -> Range<u64> {
        self.users[set_index].get()
    }

    pub(super) fn change(self: &Arc<Self>) -> Change {
        self.version.fetch_add(1, SeqCst);
        Change(self.clone())
    }
}

impl Change {
    /// Publishes a set that no list has bound.
    pub(super) fn replace(&self, set_index: usize, set: vk::DescriptorSet, capacity: u32) {
        self.0.sets[set_index].store(set.as_raw(), SeqCst);
        self.0.capacities[set_index].store(capacity, SeqCst);
        self.0.users[set_index].set(&Range { start: u64::MAX, end: 0 });
    }

    pub(super) fn set_suits(&self, set_index: usize, tickets: &Range<u64>) {
        self.0.suits[set_index].set(tickets);
    }
}

impl Drop for Change {
    fn drop(&mut self) {
        self.0.version.fetch_add(1, SeqCst);
    }
}

impl Tickets {
    fn get(&self) -> Range<u64> {
        self.start.load(SeqCst)..self.end.load(SeqCst)
    }

    fn set(&self, tickets: &Range<u64>) {
        self.start.store(tickets.start, SeqCst);
        self.end.store(tickets.end, SeqCst);
    }
}
