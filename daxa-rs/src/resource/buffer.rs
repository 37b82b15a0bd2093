//! Buffers.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ash::vk;
use parking_lot::RwLock;

use super::memory_block::Block;
use super::slabs::{LARGEST_PIECE, Piece};
use super::{MemoryBlock, Store};
use crate::adapter::{BUFFER_ALIGNMENT, Holding, HostPointer, Placement, RawBuffer, Spill};
use crate::checked::Subject;
use crate::error::{Error, Result, ensure, error};
use crate::id::BufferId;
use crate::table::{BufferEntry, Entry, Resource};
use crate::timeline::Pin;
use crate::types::{BufferInfo, BufferSlice, Memory, MemoryRequirements, Name};

const SLAB_NAME: &str = "room for small buffers";

/// A command reads the first three fields, which this keeps in one line of the cache.
#[repr(C)]
pub(crate) struct Buffer {
    /// That of `info`.
    size: u64,
    /// The address of the memory block that it lies in, if any.
    block: Option<NonZeroUsize>,
    pub(crate) at: Location,
    pub(crate) info: BufferInfo,
    /// Keeps the safe reads and writes of mapped memory from racing one another.
    pub(crate) host_access: RwLock<()>,
    pub(super) pointed_at: AtomicBool,
    backing: Backing,
}

/// Where the bytes of a buffer are.
#[derive(Clone, Copy)]
pub(crate) struct Location {
    pub(crate) raw: vk::Buffer,
    pub(crate) offset: u64,
    pub(crate) address: u64,
    pub(crate) host: Option<HostPointer>,
}

#[expect(dead_code, reason = "the fields are held for their drop")]
enum Backing {
    Own(RawBuffer),
    Shared(Piece<RawBuffer>),
    Placed(Placed),
}

/// A Vulkan buffer in a memory block.
struct Placed {
    raw: vk::Buffer,
    block: Arc<Block>,
    offset: u64,
}

/// Bytes that are known to lie in a live buffer.
#[derive(Clone, Copy)]
pub(crate) struct Bytes<'a> {
    pub(crate) buffer: &'a Buffer,
    /// From the start of the buffer.
    pub(crate) start: u64,
    pub(crate) len: u64,
}

impl Location {
    fn of(buffer: &RawBuffer, offset: u64) -> Self {
        // SAFETY: callers pass an offset inside the buffer, all of which is mapped.
        let host = buffer.host.map(|host| HostPointer(unsafe { host.0.add(offset as usize) }));
        Self { raw: buffer.raw, offset, address: buffer.address + offset, host }
    }
}

impl Buffer {
    /// What it takes of a slab, if it lies in one, and the name of that.
    pub(super) fn share_of_slab(&self) -> Option<(Holding, &'static str)> {
        let Backing::Shared(piece) = &self.backing else { return None };
        Some((piece.holding("buffer", &self.info.name, |slab| slab.allocation.heap), SLAB_NAME))
    }

    fn lacks(&self, start: u64, end: u64) -> Error {
        let (label, size) = (self.label(), self.info.size);
        error!(OutOfBounds, "bytes {start}..{end} do not fit in {label} ({size} bytes)")
    }

    /// Whether the two are one buffer, or lie in one memory block.
    #[inline]
    pub(crate) fn may_alias(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.block.is_some() && self.block == other.block
    }
}

impl Resource for Buffer {
    fn noun(&self) -> &'static str {
        "buffer"
    }

    fn name(&self) -> &Name {
        &self.info.name
    }

    fn bytes(&self) -> u64 {
        if matches!(self.backing, Backing::Placed(_)) { 0 } else { self.info.size }
    }

    fn was_pointed_at(&self) -> bool {
        self.pointed_at.load(Relaxed)
    }
}

impl Drop for Placed {
    fn drop(&mut self) {
        // SAFETY: a buffer drops only after its zombie's wait.
        unsafe { self.block.allocation.gpu.device.destroy_buffer(self.raw, None) };
    }
}

impl Bytes<'_> {
    /// The first `len` of them, if there are that many.
    #[inline]
    pub(crate) fn first(self, len: u64) -> Result<Self> {
        if len > self.len {
            return Err(self.too_short(len));
        }
        Ok(Self { len, ..self })
    }

    /// Fails unless they start at a multiple of `alignment`, which is at most 256.
    #[inline]
    pub(crate) fn aligned(self, alignment: u64) -> Result<Self> {
        let Self { buffer, start, .. } = self;
        ensure!(
            start.is_multiple_of(alignment),
            Misaligned,
            "the offset {start} into {} has to be a multiple of {alignment}",
            buffer.label()
        );
        Ok(self)
    }

    #[inline]
    pub(crate) fn raw(self) -> vk::Buffer {
        self.buffer.at.raw
    }

    /// Their offset in [`Self::raw`].
    #[inline]
    pub(crate) fn offset(self) -> u64 {
        self.buffer.at.offset + self.start
    }

    /// Both of those.
    #[inline]
    pub(crate) fn place(self) -> (vk::Buffer, u64) {
        (self.raw(), self.offset())
    }

    #[inline]
    pub(crate) fn address(self) -> u64 {
        self.buffer.at.address + self.start
    }

    /// Their offset in the buffer's memory block, or with none in the buffer.
    pub(crate) fn memory_offset(self) -> u64 {
        self.start
            + if let Backing::Placed(placed) = &self.buffer.backing { placed.offset } else { 0 }
    }

    #[cold]
    fn too_short(self, needed: u64) -> Error {
        let Self { buffer, start, len } = self;
        if needed > buffer.info.size - start {
            return buffer.lacks(start, start.saturating_add(needed));
        }
        let (end, label) = (start + len, buffer.label());
        error!(OutOfBounds, "{needed} bytes do not fit in bytes {start}..{end} of {label}")
    }
}

impl Store {
    #[inline]
    pub(crate) fn buffer<'a>(&'a self, id: BufferId, pin: &'a Pin) -> Result<&'a Buffer> {
        self.buffers.get(id.raw(), pin)
    }

    /// The bytes of a slice, if its buffer is alive and has them.
    #[inline]
    pub(crate) fn find_bytes<'a>(&'a self, slice: BufferSlice, pin: &'a Pin) -> Option<Bytes<'a>> {
        let buffer = self.buffers.find(slice.buffer.raw(), pin)?;
        let (start, end) = (slice.start, slice.end.unwrap_or(buffer.size));
        (start <= end && end <= buffer.size).then(|| Bytes { buffer, start, len: end - start })
    }

    /// The same, or why not.
    #[inline]
    pub(crate) fn bytes<'a>(&'a self, slice: BufferSlice, pin: &'a Pin) -> Result<Bytes<'a>> {
        self.find_bytes(slice, pin).ok_or_else(|| self.why_no_bytes(slice, pin))
    }

    #[cold]
    fn why_no_bytes(&self, BufferSlice { buffer, start, end }: BufferSlice, pin: &Pin) -> Error {
        match self.buffer(buffer, pin) {
            Ok(buffer) => buffer.lacks(start, end.unwrap_or(buffer.info.size.max(start))),
            Err(error) => error,
        }
    }

    pub(crate) fn create_buffer(&self, info: &BufferInfo) -> Result<BufferId> {
        self.check_buffer(info)?;
        // In checked mode an overrun must not land in a neighbour, where it would look valid.
        let gap = if self.checker.is_some() { BUFFER_ALIGNMENT } else { 0 };
        let size = (info.size + gap).min(self.gpu.adapter.limits.max_buffer_size);
        // A frame debugger shows one name for each Vulkan buffer.
        let shares = size <= LARGEST_PIECE && (info.name.is_empty() || !self.gpu.captured);
        self.with_video_memory(|spill| {
            // Mapped memory is as good in system memory as is promised.
            let spill = if info.memory == Memory::Device { spill } else { Spill::Allowed };
            let placement = Placement(info.memory, spill);
            let (backing, at) = if shares {
                let slab = |bytes| RawBuffer::new(&self.gpu, bytes, placement, &SLAB_NAME.into());
                let slabs = &self.small_buffers[info.memory as usize];
                let (piece, at) = slabs.take(size, slab, Location::of)?;
                (Backing::Shared(piece), at)
            } else {
                let own = RawBuffer::new(&self.gpu, size, placement, &info.name)?;
                let at = Location::of(&own, 0);
                (Backing::Own(own), at)
            };
            self.add_buffer(info, backing, at)
        })
    }

    pub(crate) fn buffer_requirements(&self, info: &BufferInfo) -> Result<MemoryRequirements> {
        self.check_buffer(info)?;
        let (memory, label) = (info.memory, info.name.label("buffer"));
        ensure!(
            memory == Memory::Device,
            InvalidArgument,
            "{label} asks for {memory:?} memory, and memory blocks hold only Device memory"
        );
        let create = self.gpu.buffer_create_info(info.size);
        let query = vk::DeviceBufferMemoryRequirements::default().create_info(&create);
        let mut answer = vk::MemoryRequirements2::default();
        // SAFETY: the info describes a buffer that could be created.
        unsafe { self.gpu.device.get_device_buffer_memory_requirements(&query, &mut answer) };
        let vk::MemoryRequirements { size, alignment, memory_type_bits } =
            answer.memory_requirements;
        Ok(MemoryRequirements::new(size, alignment.max(BUFFER_ALIGNMENT), memory_type_bits))
    }

    pub(crate) fn place_buffer(
        &self,
        info: &BufferInfo,
        block: &MemoryBlock,
        offset: u64,
    ) -> Result<BufferId> {
        let label = info.name.label("buffer");
        let block = block.room_for(self, label, self.buffer_requirements(info)?, offset)?;
        let gpu = &self.gpu;
        let fail = |result| gpu.fail(result, format_args!("create {label}"));
        self.with_room(|| {
            // SAFETY: the size is within the limits.
            let raw = unsafe { gpu.device.create_buffer(&gpu.buffer_create_info(info.size), None) }
                .map_err(fail)?;
            let placed = Placed { raw, block: block.clone(), offset };
            // SAFETY: `room_for` has checked the block against the buffer's requirements.
            unsafe {
                gpu.allocator.bind_buffer_memory2(
                    &block.allocation.raw,
                    offset,
                    raw,
                    std::ptr::null(),
                )
            }
            .map_err(fail)?;
            gpu.set_name(raw, &info.name);
            let at = Location { raw, offset: 0, address: gpu.buffer_address(raw), host: None };
            self.add_buffer(info, Backing::Placed(placed), at)
        })
    }

    #[inline]
    fn check_buffer(&self, info: &BufferInfo) -> Result<()> {
        self.gpu.alive()?;
        let (size, most) = (info.size, self.gpu.adapter.limits.max_buffer_size);
        let label = info.name.label("buffer");
        ensure!(size > 0, InvalidSize, "{label} has a size of 0; it needs at least one byte");
        ensure!(
            size <= most,
            LimitExceeded,
            "{label} asks for {size} bytes; the device allows {most}"
        );
        Ok(())
    }

    #[inline(always)]
    fn add_buffer(&self, info: &BufferInfo, backing: Backing, at: Location) -> Result<BufferId> {
        let range = info.size.min(self.gpu.adapter.limits.max_storage_buffer_range);
        let entry = BufferEntry {
            raw: at.raw,
            offset: at.offset,
            range,
            address: at.address,
            reads_zero: true,
        };
        let (host_access, pointed_at) = Default::default();
        let placed = match &backing {
            Backing::Placed(placed) => Some((Arc::as_ptr(&placed.block).addr(), placed.offset)),
            _ => None,
        };
        let (size, block) = (info.size, placed.and_then(|(block, _)| NonZeroUsize::new(block)));
        let buffer =
            Buffer { size, block, at, info: info.clone(), host_access, pointed_at, backing };
        let subject = |_| Subject::Buffer {
            address: at.address,
            size: info.size,
            is_mapped: at.host.is_some(),
            placed,
        };
        let id = self.register(&self.buffers, buffer, Entry::Buffer(entry), subject)?;
        self.gpu.evidence.note_buffer(id, at.address, info.size, &info.name);
        Ok(BufferId::from_bits(id.0))
    }
}
