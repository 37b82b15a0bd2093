//! What a slot of a range, or a reserved slot, points at.

use super::Store;
use crate::id::{BufferId, ImageViewId, RESERVED_SLOT_COUNT, ResourceId, Tag};
use crate::table::{SlotKind, SlotRange, Target};

impl Store {
    pub(crate) fn slot_target(&self, slot: ResourceId) -> Option<ResourceId> {
        let kind = match slot {
            ResourceId::Buffer(_) => SlotKind::Buffer,
            ResourceId::ImageView(_) => SlotKind::ImageView,
            _ => return None,
        };
        let id = slot.raw();
        let is_reserved = (1..u64::from(RESERVED_SLOT_COUNT)).contains(&id.0);
        if !is_reserved && !matches!(id.tag(), Tag::BufferRange | Tag::ViewRange) {
            return None;
        }
        let mut table = self.table.lock();
        if !is_reserved {
            table.check_range(SlotRange::from_parts(kind, id.0, 1)).ok()?;
        }
        let (oldest, updates) = table.targets(kind, id.index());
        let Target::Resource(target) = updates.last().map_or(oldest, |&(_, newest)| newest) else {
            return None;
        };
        match kind {
            SlotKind::Buffer => {
                self.buffers.is_alive(target).then(|| BufferId::from_bits(target.0).into())
            }
            SlotKind::ImageView => {
                self.views.is_alive(target).then(|| ImageViewId::from_bits(target.0).into())
            }
        }
    }
}
