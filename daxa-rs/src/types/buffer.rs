//! Descriptions of buffers and of the memory behind resources.

use std::ops::{Bound, RangeBounds};

use ash::vk;

use super::{Name, name_setter, setters, span, vulkan_enum};
use crate::id::BufferId;

/// Where a buffer lives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Memory {
    /// Fastest for the GPU. The host reaches it through a staging copy.
    #[default]
    Device,
    /// Mapped and coherent, for the host to write and the GPU to read. It is system memory.
    Upload,
    /// Mapped, coherent and where possible cached, for the GPU to write and the host to read.
    Readback,
    /// As `Upload`, but in video memory where the host can reach all of that (resizable BAR). It
    /// is for data that shaders read many times, and very slow for the host to read.
    DeviceMapped,
}

impl Memory {
    pub(crate) const ALL: [Self; 4] =
        [Self::Device, Self::Upload, Self::Readback, Self::DeviceMapped];
}

/// Describes a buffer. Every buffer can be used in every way.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BufferInfo {
    /// The size in bytes.
    pub size: u64,
    /// Where it lives.
    pub memory: Memory,
    /// The name that errors and debugging tools show.
    pub name: Name,
}

impl BufferInfo {
    /// A buffer of `size` bytes in device memory. It starts with undefined contents.
    pub fn new(size: u64) -> Self {
        Self { size, memory: Memory::Device, name: Name::default() }
    }

    setters! {
        /// Sets where it lives.
        memory: Memory,
    }
    name_setter!();
}

/// Bytes of a buffer, from [`BufferId::slice`]. A [`BufferId`] converts to all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct BufferSlice {
    /// The buffer.
    pub buffer: BufferId,
    /// The first byte.
    pub start: u64,
    /// The byte after the last. `None` is the end of the buffer.
    pub end: Option<u64>,
}

impl BufferId {
    /// These bytes of the buffer. The call that takes the slice checks it.
    #[inline]
    pub fn slice(self, bytes: impl RangeBounds<u64>) -> BufferSlice {
        let ends = span::ends(&bytes, 0);
        let end = (bytes.end_bound() != Bound::Unbounded).then_some(ends.end);
        BufferSlice { buffer: self, start: ends.start, end }
    }
}

impl From<BufferId> for BufferSlice {
    #[inline]
    fn from(buffer: BufferId) -> Self {
        buffer.slice(..)
    }
}

vulkan_enum! {
    /// The type of the indices in a buffer.
    IndexType: vk::IndexType {
        /// `u16`.
        U16 = UINT16,
        /// `u32`.
        U32 = UINT32,
    }
}

/// What a resource needs of the memory block that it is placed in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct MemoryRequirements {
    /// The size in bytes.
    pub size: u64,
    /// What the offset has to be a multiple of: a power of two.
    pub alignment: u64,
    /// A bit for each of the device's memory types that will do.
    pub memory_type_bits: u32,
}

impl MemoryRequirements {
    /// Requirements with these values.
    pub const fn new(size: u64, alignment: u64, memory_type_bits: u32) -> Self {
        Self { size, alignment, memory_type_bits }
    }
}

/// Describes a block of device memory that several resources can be placed in.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MemoryBlockInfo {
    /// The block's size, its alignment and the memory types that it may have.
    pub requirements: MemoryRequirements,
    /// The name that errors show.
    pub name: Name,
}

impl MemoryBlockInfo {
    /// A block that meets these requirements.
    pub fn new(requirements: MemoryRequirements) -> Self {
        Self { requirements, name: Name::default() }
    }

    name_setter!();
}
