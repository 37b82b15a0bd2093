//! The handle to a run of slots.

use std::fmt;
use std::ops::{Range, RangeBounds};

use crate::id::{BufferId, ImageViewId, RawId, Tag};
use crate::types::span::first_and_count;

/// What the slots of a range can point at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SlotKind {
    /// Buffers.
    Buffer,
    /// Views of images.
    ImageView,
}

impl SlotKind {
    /// The kind of a buffer, a view or a range slot.
    pub(crate) fn of(id: RawId) -> Self {
        if matches!(id.tag(), Tag::Buffer | Tag::BufferRange) {
            Self::Buffer
        } else {
            Self::ImageView
        }
    }

    pub(crate) fn range_tag(self) -> Tag {
        match self {
            Self::Buffer => Tag::BufferRange,
            Self::ImageView => Tag::ViewRange,
        }
    }
}

/// Slots that follow one another, so that a shader reaches slot `i` as `daxa_id_offset(first, i)`.
///
/// It is a plain value, like an ID: every call checks that its slots are still allocated.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SlotRange {
    kind: SlotKind,
    pub(crate) first: RawId,
    len: u32,
}

impl SlotRange {
    /// The range of no slots. Resizing it allocates, and freeing it does nothing.
    pub const fn empty(kind: SlotKind) -> Self {
        Self::from_parts(kind, 0, 0)
    }

    /// The range of `len` slots whose first has the ID with these bits. It is for the C ABI.
    #[doc(hidden)]
    pub const fn from_parts(kind: SlotKind, first: u64, len: u32) -> Self {
        Self { kind, first: RawId(first), len }
    }

    /// What its slots can point at.
    pub const fn kind(self) -> SlotKind {
        self.kind
    }

    /// The number of its slots.
    pub const fn len(self) -> u32 {
        self.len
    }

    /// Whether it has no slots.
    pub const fn is_empty(self) -> bool {
        self.len == 0
    }

    /// The index of its first slot in the bindless table.
    pub const fn base(self) -> u32 {
        self.first.index()
    }

    /// The ID by which shaders reach slot `slot`, if that is a view slot of this range.
    pub fn view(self, slot: u32) -> Option<ImageViewId> {
        self.id(SlotKind::ImageView, slot).map(ImageViewId::from_bits)
    }

    /// The ID by which shaders reach slot `slot`, if that is a buffer slot of this range.
    pub fn buffer(self, slot: u32) -> Option<BufferId> {
        self.id(SlotKind::Buffer, slot).map(BufferId::from_bits)
    }

    /// These of its slots, if it has them all.
    pub(crate) fn part(self, slots: &impl RangeBounds<u32>) -> Option<Self> {
        let (first, count) = first_and_count(slots);
        let left = self.len.checked_sub(first)?;
        let len = Some(count.unwrap_or(left)).filter(|&len| len <= left)?;
        Some(Self::from_parts(self.kind, self.first.0.wrapping_add(first.into()), len))
    }

    /// The indices of its slots, once it is known to be allocated.
    pub(crate) fn indices(self) -> Range<u32> {
        self.base()..self.base() + self.len
    }

    /// The IDs of its slots.
    pub(crate) fn ids(self) -> impl Iterator<Item = RawId> {
        (0..self.len).map(move |slot| RawId(self.first.0.wrapping_add(slot.into())))
    }

    fn id(self, kind: SlotKind, slot: u32) -> Option<u64> {
        (kind == self.kind && slot < self.len).then(|| self.first.0.wrapping_add(slot.into()))
    }
}

impl fmt::Debug for SlotRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SlotRange({} {:?} slots from {:?})", self.len, self.kind, self.first)
    }
}
