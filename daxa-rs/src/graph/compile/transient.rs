//! The lifetimes of transient resources, and who last had each byte of a heap.

use std::collections::BTreeMap;
use std::ops::Range;

use super::plan::Clock;
use super::queues::latest;
use crate::MemoryRequirements;

/// A transient resource that needs a place.
pub(super) struct Transient {
    pub(super) physical: usize,
    pub(super) first: u32,
    pub(super) last: u32,
    /// The steps that come before every use of it, and its own last ones.
    pub(super) arrival: Clock,
    pub(super) departure: Clock,
    pub(super) needs: MemoryRequirements,
}

impl Transient {
    /// Whether the GPU is certain to be done with it before `other` is first used.
    pub(super) fn precedes(&self, other: &Self) -> bool {
        self.last < other.first && latest(self.departure, other.arrival) == other.arrival
    }
}

/// Who had each run of a heap's bytes last: by the run's end, its start and its owner.
#[derive(Clone)]
pub(super) struct Owners<T>(BTreeMap<u64, (u64, T)>);

impl<T> Default for Owners<T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<T: Copy> Owners<T> {
    pub(super) fn within(&self, bytes: Range<u64>) -> impl Iterator<Item = T> {
        let runs = self.0.range(bytes.start + 1..).map(|(_, &run)| run);
        runs.take_while(move |&(from, _)| from < bytes.end).map(|(_, owner)| owner)
    }

    pub(super) fn take(&mut self, Range { start, end }: Range<u64>, taker: T) {
        while let Some((&to, &(from, owner))) =
            self.0.range(start + 1..).next().filter(|(_, (from, _))| *from < end)
        {
            match to > end {
                true => self.0.insert(to, (end, owner)),
                false => self.0.remove(&to),
            };
            if from < start {
                self.0.insert(start, (from, owner));
            }
        }
        self.0.insert(end, (start, taker));
    }
}
