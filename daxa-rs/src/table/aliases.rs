//! The slots that point at a resource from outside its own: those of ranges, and the reserved.

use std::collections::{BTreeMap, BTreeSet};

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
    /// The ID and the range's name of each allocated range slot, by index.
    pub(super) allocated: BTreeMap<u32, (RawId, Name)>,
    /// The slots that are not empty. A freed slot keeps its target until it is reclaimed.
    targets: BTreeMap<u32, Target>,
    /// The same pairs, for those that point at a resource.
    by_resource: BTreeSet<(RawId, u32)>,
}

impl Aliases {
    pub(super) fn target(&self, index: u32) -> Target {
        self.targets.get(&index).copied().unwrap_or_default()
    }

    pub(super) fn point(&mut self, index: u32, target: Target) {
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

    pub(super) fn pointing_at(&self, id: RawId) -> Vec<u32> {
        self.by_resource.range((id, 0)..=(id, u32::MAX)).map(|&(_, index)| index).collect()
    }
}
