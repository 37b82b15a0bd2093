//! A task head as `include_shared!` describes it.

use std::any::TypeId;

use crate::{Access, ViewType};

/// No image has more mips. Later elements of a mip array stay null.
const MOST_MIPS: u32 = 32;

/// A task head.
#[derive(Debug)]
pub struct Head {
    /// Its name in the header.
    pub name: &'static str,
    /// Finds the type of its blob.
    pub blob: fn() -> TypeId,
    /// Its resources, in order.
    pub entries: &'static [Entry],
}

/// One resource of a head.
#[derive(Debug)]
pub struct Entry {
    /// Its name in the header.
    pub name: &'static str,
    /// The accesses whose stage is known.
    pub named: &'static [Access],
    /// The others, once for each stage that they could be made in.
    pub possible: &'static [Access],
    /// Whether it needs no barrier against other entries that have this.
    pub is_concurrent: bool,
    /// Whether the attachment before it is resolved to it.
    pub is_resolve: bool,
    /// The shape of an image's view.
    pub view: Option<ViewType>,
    /// What its field of the blob holds, and the offset of that.
    pub field: Option<(Content, u32)>,
    /// The length of that field if it is a mip array, or else 0.
    pub mips: u32,
}

/// What a field of a blob holds.
#[derive(Clone, Copy, Debug)]
pub enum Content {
    /// The ID of a view.
    ImageId,
    /// The index of a view.
    ImageIndex,
    /// The ID of a buffer.
    BufferId,
    /// The address of a buffer.
    BufferAddress,
    /// The ID of a TLAS.
    TlasId,
    /// The address of a TLAS.
    TlasAddress,
}

impl Entry {
    /// How many requests for single mips follow the one for the resource.
    pub(super) fn mip_requests(&self) -> u32 {
        self.mips.min(MOST_MIPS)
    }

    /// A copy takes the image itself, so for copies alone the shape of a view limits nothing.
    pub(super) fn needs_view(&self) -> bool {
        use Access::{General, TransferRead, TransferWrite};
        let is_copy = |access| matches!(access, &(TransferRead | TransferWrite | General));
        !self.named.iter().chain(self.possible).all(is_copy)
    }

    pub(super) fn writes(&self) -> bool {
        self.named.iter().chain(self.possible).any(|access| access.is_write())
    }
}
