//! The slots that point at a resource from outside its own: those of ranges, and the reserved.

use std::collections::{BTreeMap, BTreeSet};

use super::range::SlotRange;
use crate::id::RawId;
use crate::types::Name;

/// What a range slot or a reserved slot shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Target {
    /// Nothing yet, or nothing any more. A sampled slot shows the missing texture.
    #[default]
    Empty,
    /// Zeros.
    Null,
    Resource(RawId),
}

/// For one kind of slot.
#[derive(Default)]
pub(super) struct Aliases {
    /// The runs of range slots that are allocated, with the names of their ranges, by first index.
    allocated: BTreeMap<u32, (SlotRange, Name)>,
    /// The slots that are not empty. A freed slot keeps its target until it is reclaimed.
    targets: BTreeMap<u32, Target>,
    /// The same pairs, for those that point at a resource.
    by_resource: BTreeSet<(RawId, u32)>,
    /// The slots whose last update was streamed.
    pub(super) streamed: BTreeSet<u32>,
}

impl Aliases {
    pub(super) fn runs(&self) -> impl Iterator<Item = &(SlotRange, Name)> {
        self.allocated.values()
    }

    /// The run that has the slot with this ID.
    pub(super) fn run_with(&self, id: RawId) -> Option<&(SlotRange, Name)> {
        let (_, found) = self.allocated.range(..=id.index()).next_back()?;
        (id.0.wrapping_sub(found.0.first.0) < found.0.len().into()).then_some(found)
    }

    /// Adds a new range, or with `before` more of the range that has that slot last.
    pub(super) fn allocate(&mut self, range: SlotRange, name: &Name, before: Option<RawId>) {
        let run = match before.and_then(|id| self.run_with(id)) {
            Some((run, _)) => {
                SlotRange::from_parts(run.kind(), run.first.0, run.len() + range.len())
            }
            None => range,
        };
        self.allocated.insert(run.base(), (run, name.clone()));
    }

    /// Takes allocated slots out of their runs.
    pub(super) fn free(&mut self, mut range: SlotRange) {
        while let Some((run, name)) =
            self.run_with(range.first).filter(|_| !range.is_empty()).cloned()
        {
            self.allocated.remove(&run.base());
            let start = range.base() - run.base();
            let count = range.len().min(run.len() - start);
            let rests = [run.part(&(..start)), run.part(&(start + count..))];
            for rest in rests.into_iter().flatten().filter(|rest| !rest.is_empty()) {
                self.allocated.insert(rest.base(), (rest, name.clone()));
            }
            range = range.part(&(count..)).unwrap_or(SlotRange::empty(range.kind()));
        }
    }

    pub(super) fn target(&self, index: u32) -> Target {
        self.targets.get(&index).copied().unwrap_or_default()
    }

    pub(super) fn point(&mut self, index: u32, target: Target) {
        self.streamed.remove(&index);
        let old = match target {
            Target::Empty => self.targets.remove(&index),
            _ => self.targets.insert(index, target),
        };
        if let Some(Target::Resource(id)) = old {
            self.by_resource.remove(&(id, index));
        }
        if let Target::Resource(id) = target {
            self.by_resource.insert((id, index));
        }
    }

    pub(super) fn pointing_at(&self, id: RawId) -> impl Iterator<Item = u32> {
        self.by_resource.range((id, 0)..=(id, u32::MAX)).map(|&(_, index)| index)
    }
}
