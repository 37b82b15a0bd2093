//! Slot ranges, reserved slots and the missing texture.

use std::fmt::Debug;
use std::ops::RangeBounds;
use std::panic::Location;

use super::Device;
use crate::error::{Result, api};
use crate::id::{BufferId, ImageViewId, ResourceId};
use crate::table::{SlotKind, SlotRange};
use crate::types::{Name, name_setter};

/// Describes a range of slots.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SlotRangeInfo {
    /// What its slots can point at.
    pub kind: SlotKind,
    /// The number of its slots.
    pub count: u32,
    /// The name that errors show.
    pub name: Name,
}

impl SlotRangeInfo {
    /// A range of `count` slots, which has to be more than none.
    pub fn new(kind: SlotKind, count: u32) -> Self {
        Self { kind, count, name: Name::default() }
    }

    name_setter!();
}

/// Slots can be pointed elsewhere while work is in flight. A slot that is set changes for the next
/// dispatch or draw, and a slot that is streamed changes for the next command list.
impl Device {
    /// Allocates empty slots that follow one another in the table.
    #[track_caller]
    pub fn allocate_slots(&self, info: &SlotRangeInfo) -> Result<SlotRange> {
        api("allocate_slots", || self.store.allocate_slots(info.kind, info.count, &info.name))
    }

    /// Returns a range of `count` slots that starts with the contents of `range`.
    ///
    /// Shrinking frees the tail. Growing may move the range, which frees the old one. From an
    /// empty range this allocates, and to a count of zero it frees. On failure `range` stands.
    #[track_caller]
    pub fn resize_slots(&self, range: SlotRange, count: u32) -> Result<SlotRange> {
        let at = Location::caller();
        api("resize_slots", || self.store.resize_slots(range, count, at))
    }

    /// Frees these slots of a range: `..` for all, `n..` for a tail. Freeing none does nothing.
    ///
    /// They keep their contents for every command list begun before this call, and are reused
    /// only after those.
    #[track_caller]
    pub fn free_slots(&self, range: SlotRange, slots: impl RangeBounds<u32> + Debug) -> Result<()> {
        let at = Location::caller();
        api("free_slots", || self.store.free_slots(self.store.part(range, &slots)?, at))
    }

    /// Points a slot of a range at a buffer, a view or an image's default view.
    ///
    /// Every dispatch or draw that is recorded from now on sees it, also in a list that has begun.
    /// That takes a copy of the table if one was recorded since the last update, so a thread that
    /// loads while another records should call [`stream_slot`](Self::stream_slot).
    ///
    /// The slot does not keep the resource alive. When that is destroyed, the slot empties as soon
    /// as the command lists begun before the destroy are done.
    #[track_caller]
    pub fn set_slot(
        &self,
        range: SlotRange,
        slot: u32,
        target: impl Into<ResourceId>,
    ) -> Result<()> {
        let target = Some(target.into());
        api("set_slot", || self.store.set_slots(self.store.part(range, &(slot..=slot))?, target))
    }

    /// Points a slot of a range at a resource, or with the null ID at null, for the command lists
    /// that begin after this call. Lists that have begun go on seeing what the slot showed before.
    ///
    /// It never waits for the GPU, and any number of calls cost one copy of the table for the next
    /// list that runs a shader. Once the resource is destroyed, the slot empties in the same way.
    #[track_caller]
    pub fn stream_slot(
        &self,
        range: SlotRange,
        slot: u32,
        target: impl Into<ResourceId>,
    ) -> Result<()> {
        let target = target.into();
        api("stream_slot", || {
            self.store.stream_slot(self.store.part(range, &(slot..=slot))?, target)
        })
    }

    /// Points these slots of a range at null, which reads zero and drops writes.
    #[track_caller]
    pub fn clear_slots(
        &self,
        range: SlotRange,
        slots: impl RangeBounds<u32> + Debug,
    ) -> Result<()> {
        api("clear_slots", || self.store.set_slots(self.store.part(range, &slots)?, None))
    }

    /// Points a reserved slot at a resource, as [`set_slot`](Self::set_slot) does, or with the
    /// null ID at null. `slot` is a constant from `DAXA_DECL_RESERVED_BUFFER` or
    /// `DAXA_DECL_RESERVED_VIEW` in a shared header.
    #[track_caller]
    pub fn set_reserved_slot(
        &self,
        slot: impl Into<ResourceId>,
        target: impl Into<ResourceId>,
    ) -> Result<()> {
        let (slot, target) = (slot.into(), target.into());
        api("set_reserved_slot", || self.store.set_reserved_slot(slot, target))
    }

    /// Points a reserved slot for the command lists that begin after this call, as
    /// [`stream_slot`](Self::stream_slot) does.
    #[track_caller]
    pub fn stream_reserved_slot(
        &self,
        slot: impl Into<ResourceId>,
        target: impl Into<ResourceId>,
    ) -> Result<()> {
        let (slot, target) = (slot.into(), target.into());
        api("stream_reserved_slot", || self.store.stream_reserved_slot(slot, target))
    }

    /// The live buffer or view that a slot of a range, or a reserved slot, was last pointed at. An
    /// image is given as its default view. For any other ID there is none.
    pub fn slot_target(&self, slot: impl Into<ResourceId>) -> Option<ResourceId> {
        self.store.slot_target(slot.into())
    }

    /// Sets the 2D texture that every empty or reclaimed slot shows when sampled, until it is
    /// destroyed. The null ID, and slots that were pointed at null, still read zero.
    ///
    /// The view has to stay ready for sampling while shaders may meet such a slot. Empty slots of a
    /// range and reserved slots can be read at any time. In any other the texture only makes a
    /// mistake visible, since a resource may be created there during the read.
    #[track_caller]
    pub fn set_missing_texture(&self, view: Option<ImageViewId>) -> Result<()> {
        api("set_missing_texture", || self.store.set_missing_texture(view))
    }

    /// Sets the buffer that every empty or reclaimed buffer slot shows, by descriptor and by
    /// address, until it is destroyed. The null ID, and slots that were pointed at null, still read
    /// zero. A write through an empty slot then lands in this buffer.
    ///
    /// The rule for which slots can be read is that of
    /// [`set_missing_texture`](Self::set_missing_texture).
    #[track_caller]
    pub fn set_default_buffer(&self, buffer: Option<BufferId>) -> Result<()> {
        api("set_default_buffer", || self.store.set_default_buffer(buffer))
    }
}
