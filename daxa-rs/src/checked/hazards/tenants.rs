//! Follows which images have their layouts in a memory block.
//!
//! An image loses its layout and its texels when another resource writes to its memory. So the
//! images that have one never overlap.

use std::collections::{BTreeMap, HashMap};

use super::resolve::Touch;
use crate::checked::known::Space;
use crate::id::RawId;

/// For each block, by the first byte of an image: the end of its bytes, and the image.
#[derive(Default)]
pub(super) struct Tenants(HashMap<Space, BTreeMap<u64, (u64, RawId)>>);

impl Tenants {
    /// Takes in a write to the bytes of a block, and gives the images that lose their layouts by it.
    pub(super) fn write(&mut self, touch: &Touch) -> Vec<RawId> {
        let (space, id) = (touch.space(), touch.resource.id);
        let mut evicted = Vec::new();
        if let Some(tenants) = self.0.get_mut(&space) {
            let bounds = touch.bits.bounds();
            let below =
                tenants.range(..bounds.end).rev().take_while(|(_, (end, _))| *end > bounds.start);
            let is_hit = |start, end| touch.bits.next(start).is_some_and(|at| at < end);
            let hit = below.filter(|&(&start, &(end, other))| other != id && is_hit(start, end));
            for start in hit.map(|(&start, _)| start).collect::<Vec<_>>() {
                evicted.extend(tenants.remove(&start).map(|(_, image)| image));
            }
        }
        if touch.is_of_memory {
            let bytes = touch.bits.bounds();
            self.0.entry(space).or_default().insert(bytes.start, (bytes.end, id));
        }
        evicted
    }

    /// `place` is that of an image which is gone.
    pub(super) fn forget(&mut self, (block, first): (usize, u64), id: RawId) {
        let Some(tenants) = self.0.get_mut(&Space::Block(block)) else { return };
        if tenants.get(&first).is_some_and(|&(_, tenant)| tenant == id) {
            tenants.remove(&first);
        }
        if tenants.is_empty() {
            self.0.remove(&Space::Block(block));
        }
    }
}
