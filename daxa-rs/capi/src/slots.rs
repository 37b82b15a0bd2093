//! Slot ranges, reserved slots and the missing texture.

use std::mem::MaybeUninit;
use std::ops::Range;

use crate::boundary::{
    Growable, Outcome, Text, call, decode, give, need, read, refuse, same_names,
};
use crate::code::Code;
use crate::device::{Device, open};
use crate::id::{BufferId, ImageViewId};

/// What the slots of a range can point at.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum SlotKind {
    /// Views of images.
    ImageView = 0,
    /// Buffers.
    Buffer = 1,
}

same_names! { SlotKind: ImageView, Buffer }

/// Describes a range of slots.
#[repr(C)]
pub struct SlotRangeInfo {
    /// What its slots can point at.
    pub kind: MaybeUninit<SlotKind>,
    /// The number of its slots. Required.
    pub count: u32,
    /// The name that errors show.
    pub name: Text,
}

// SAFETY: any bits will do, and it has no padding.
unsafe impl Growable for SlotRangeInfo {}

/// Slots that follow one another. It is a plain value, like an ID: every call checks that its slots
/// are still allocated. A dispatch sees them as they were when it was recorded.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct SlotRange {
    /// The bits of the first slot's ID. Those of slot i are `first + i`.
    pub first: u64,
    /// The number of its slots.
    pub count: u32,
    /// What they can point at.
    pub kind: MaybeUninit<SlotKind>,
}

impl Default for SlotRange {
    fn default() -> Self {
        Self { first: 0, count: 0, kind: MaybeUninit::new(SlotKind::ImageView) }
    }
}

impl SlotRange {
    fn new(range: daxa::SlotRange, kind: MaybeUninit<SlotKind>) -> Self {
        let first = range.view(0).map(|id| id.to_bits()).or(range.buffer(0).map(|id| id.to_bits()));
        Self { first: first.unwrap_or(0), count: range.len(), kind }
    }

    fn rust(self) -> Outcome<daxa::SlotRange> {
        Ok(daxa::SlotRange::from_parts(decode(self.kind, "kind")?, self.first, self.count))
    }

    /// The bits of a slot's ID.
    fn id(self, kind: daxa::SlotKind, slot: u32) -> Outcome<u64> {
        let (actual, count) = (self.rust()?.kind(), self.count);
        if actual != kind {
            refuse!(WrongKind, "the range has {actual:?} slots, not {kind:?} slots")
        } else if slot >= count {
            refuse!(OutOfBounds, "slot {slot} is not in a range of {count}")
        } else {
            Ok(self.first.wrapping_add(slot.into()))
        }
    }
}

fn span(first: u32, count: u32) -> Range<u32> {
    first..first.saturating_add(count)
}

/// Allocates empty slots that follow one another in the table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_allocate_slots_sized(
    device: Option<&Device>,
    info: *const SlotRangeInfo,
    sizeof_info: usize,
    range: Option<&mut MaybeUninit<SlotRange>>,
) -> Code {
    call("daxa_allocate_slots", || {
        give(range, "range", || {
            // SAFETY: the caller passes a struct of that size.
            let SlotRangeInfo { kind, count, name } = unsafe { read(info, sizeof_info, "info") }?;
            let info = daxa::SlotRangeInfo::new(decode(kind, "kind")?, count).name(name.or_empty());
            Ok(SlotRange::new(open(device)?.allocate_slots(&info)?, kind))
        })
    })
}

/// Gives a range `count` slots, and keeps their contents. Growing may move it. From an empty range
/// this allocates, and to a count of 0 it frees. On failure the range stands.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_resize_slots(
    device: Option<&Device>,
    range: Option<&mut SlotRange>,
    count: u32,
) -> Code {
    call("daxa_resize_slots", || {
        let range = need(range, "range")?;
        *range = SlotRange::new(open(device)?.resize_slots(range.rust()?, count)?, range.kind);
        Ok(())
    })
}

/// Frees `count` slots of a range. They keep their contents for command lists begun earlier.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_free_slots(
    device: Option<&Device>,
    range: SlotRange,
    first: u32,
    count: u32,
) -> Code {
    call("daxa_free_slots", || Ok(open(device)?.free_slots(range.rust()?, span(first, count))?))
}

/// Points `count` slots of a range at null, which reads zero and drops writes.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_clear_slots(
    device: Option<&Device>,
    range: SlotRange,
    first: u32,
    count: u32,
) -> Code {
    call("daxa_clear_slots", || Ok(open(device)?.clear_slots(range.rust()?, span(first, count))?))
}

/// Points a slot at a buffer. The slot does not keep the buffer alive.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_set_buffer_slot(
    device: Option<&Device>,
    range: SlotRange,
    slot: u32,
    buffer: BufferId,
) -> Code {
    call("daxa_set_buffer_slot", || {
        Ok(open(device)?.set_slot(range.rust()?, slot, buffer.rust())?)
    })
}

/// Points a slot at a view. The slot does not keep the view alive.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_set_view_slot(
    device: Option<&Device>,
    range: SlotRange,
    slot: u32,
    view: ImageViewId,
) -> Code {
    call("daxa_set_view_slot", || Ok(open(device)?.set_slot(range.rust()?, slot, view.rust())?))
}

/// Gives the ID by which shaders reach a slot of a range of buffers.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_get_buffer_slot_id(
    range: SlotRange,
    slot: u32,
    id: Option<&mut MaybeUninit<BufferId>>,
) -> Code {
    call("daxa_get_buffer_slot_id", || {
        give(id, "id", || Ok(BufferId { value: range.id(daxa::SlotKind::Buffer, slot)? }))
    })
}

/// Gives the ID by which shaders reach a slot of a range of views.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_get_view_slot_id(
    range: SlotRange,
    slot: u32,
    id: Option<&mut MaybeUninit<ImageViewId>>,
) -> Code {
    call("daxa_get_view_slot_id", || {
        give(id, "id", || Ok(ImageViewId { value: range.id(daxa::SlotKind::ImageView, slot)? }))
    })
}

/// Points a slot from DAXA_DECL_RESERVED_BUFFER at a buffer, or with the null ID at null.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_set_reserved_buffer(
    device: Option<&Device>,
    slot: BufferId,
    buffer: BufferId,
) -> Code {
    call("daxa_set_reserved_buffer", || {
        Ok(open(device)?.set_reserved_slot(slot.rust(), buffer.rust())?)
    })
}

/// Points a slot from DAXA_DECL_RESERVED_VIEW at a view, or with the null ID at null.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_set_reserved_view(
    device: Option<&Device>,
    slot: ImageViewId,
    view: ImageViewId,
) -> Code {
    call(
        "daxa_set_reserved_view",
        || Ok(open(device)?.set_reserved_slot(slot.rust(), view.rust())?),
    )
}

/// Sets the 2D texture that empty slots show when sampled, or with the null ID sets none.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_set_missing_texture(device: Option<&Device>, view: ImageViewId) -> Code {
    let view = Some(view.rust()).filter(|view| !view.is_null());
    call("daxa_set_missing_texture", || Ok(open(device)?.set_missing_texture(view)?))
}

/// Points a slot at a buffer for the command lists that begin later, at no cost to the others.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_stream_buffer_slot(
    device: Option<&Device>,
    range: SlotRange,
    slot: u32,
    buffer: BufferId,
) -> Code {
    call("daxa_stream_buffer_slot", || {
        Ok(open(device)?.stream_slot(range.rust()?, slot, buffer.rust())?)
    })
}

/// Points a slot at a view for the command lists that begin later, at no cost to the others.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_stream_view_slot(
    device: Option<&Device>,
    range: SlotRange,
    slot: u32,
    view: ImageViewId,
) -> Code {
    call("daxa_stream_view_slot", || {
        Ok(open(device)?.stream_slot(range.rust()?, slot, view.rust())?)
    })
}

/// As daxa_set_reserved_buffer, for the command lists that begin later.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_stream_reserved_buffer(
    device: Option<&Device>,
    slot: BufferId,
    buffer: BufferId,
) -> Code {
    call("daxa_stream_reserved_buffer", || {
        Ok(open(device)?.stream_reserved_slot(slot.rust(), buffer.rust())?)
    })
}

/// As daxa_set_reserved_view, for the command lists that begin later.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_stream_reserved_view(
    device: Option<&Device>,
    slot: ImageViewId,
    view: ImageViewId,
) -> Code {
    call("daxa_stream_reserved_view", || {
        Ok(open(device)?.stream_reserved_slot(slot.rust(), view.rust())?)
    })
}
