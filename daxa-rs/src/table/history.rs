//! What streamed slots showed before, for the lists that began earlier.
//!
//! A list is known by the ticket of its pin. An update with stamp `s` is seen from ticket `s` on.

use std::collections::BTreeMap;
use std::ops::Range;

use super::aliases::Target;
use super::contents::Entry;

/// For one kind of slot.
#[derive(Default)]
pub(super) struct History {
    /// By index and stamp: what the slot showed up to that update.
    before: BTreeMap<(u32, u64), (Target, Entry)>,
    /// By stamp and index: the mask of the sets that the update changed.
    updates: BTreeMap<(u64, u32), u8>,
}

impl History {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.before.is_empty()
    }

    /// What a slot shows to the list with `ticket`, unless that is its newest entry.
    #[inline]
    pub(super) fn entry(&self, index: u32, ticket: u64) -> Option<Entry> {
        if self.is_empty() {
            return None;
        }
        let next = self.before.range((index, ticket + 1)..=(index, u64::MAX)).next();
        next.map(|(_, &(_, entry))| entry)
    }

    /// The stamps of a slot's updates, oldest first, each with the target that it replaced.
    pub(super) fn of(&self, index: u32) -> impl DoubleEndedIterator<Item = (u64, Target)> {
        let all = self.before.range((index, 0)..=(index, u64::MAX));
        all.map(|(&(_, stamp), &(target, _))| (stamp, target))
    }

    /// Notes an update. If there is one at this stamp already, the two count as one.
    pub(super) fn add(&mut self, index: u32, stamp: u64, replaced: (Target, Entry), sets: u8) {
        self.before.entry((index, stamp)).or_insert(replaced);
        *self.updates.entry((stamp, index)).or_default() |= sets;
    }

    /// The mask of the sets that a slot's updates changed.
    pub(super) fn sets_of(&self, index: u32) -> u8 {
        self.of(index).fold(0, |all, (stamp, _)| all | self.updates[&(stamp, index)])
    }

    /// Shows every list the slot's newest entry.
    pub(super) fn erase(&mut self, index: u32) {
        for ((_, stamp), _) in self.before.extract_if((index, 0)..=(index, u64::MAX), |_, _| true) {
            self.updates.remove(&(stamp, index));
        }
    }

    /// Forgets one update that all lists from `oldest` on see. Gives its stamp, index and sets.
    pub(super) fn pop_seen_by_all(&mut self, oldest: u64) -> Option<(u64, u32, u8)> {
        let first = self.updates.first_entry().filter(|first| first.key().0 <= oldest)?;
        let ((stamp, index), sets) = first.remove_entry();
        self.before.remove(&(index, stamp));
        Some((stamp, index, sets))
    }

    /// The slots of a set in which the lists with these two tickets differ.
    pub(super) fn between(&self, set: usize, a: u64, b: u64) -> impl Iterator<Item = u32> {
        let updates = self.updates.range((a.min(b) + 1, 0)..(a.max(b) + 1, 0));
        updates.filter(move |(_, sets)| *sets >> set & 1 == 1).map(|(&(_, index), _)| index)
    }

    /// The tickets of the lists that see the same in a set as the one with `ticket`.
    pub(super) fn alike(&self, set: usize, ticket: u64) -> Range<u64> {
        let stamp =
            |(&(stamp, _), sets): (&(u64, u32), &u8)| (sets >> set & 1 == 1).then_some(stamp);
        let start = self.updates.range(..(ticket + 1, 0)).rev().find_map(stamp);
        let end = self.updates.range((ticket + 1, 0)..).find_map(stamp);
        start.unwrap_or(0)..end.unwrap_or(u64::MAX)
    }
}
