//! Small buffers as pieces of a shared Vulkan buffer, which makes them far cheaper to create.

use std::sync::Arc;

use ash::vk;
use parking_lot::Mutex;

use crate::adapter::{BUFFER_ALIGNMENT, Gpu, HostPointer, RawBuffer};
use crate::error::Result;
use crate::types::Memory;

/// Pieces are powers of two from [`BUFFER_ALIGNMENT`] to 32 KiB.
const SIZES: usize = 8;
pub(super) const LARGEST_PIECE: u64 = BUFFER_ALIGNMENT << (SIZES - 1);
const LEAST_BLOCK: u64 = 256 << 10;
const LEAST_PIECES: u64 = 32;

/// Where the bytes of a buffer are.
#[derive(Clone, Copy)]
pub(crate) struct Location {
    pub(crate) raw: vk::Buffer,
    pub(crate) offset: u64,
    pub(crate) address: u64,
    pub(crate) host: Option<HostPointer>,
}

impl Location {
    pub(super) fn of(buffer: &RawBuffer, offset: u64) -> Self {
        // SAFETY: callers pass an offset inside the buffer, all of which is mapped.
        let host = buffer.host.map(|host| HostPointer(unsafe { host.0.add(offset as usize) }));
        Self { raw: buffer.raw, offset, address: buffer.address + offset, host }
    }
}

struct Block {
    buffer: RawBuffer,
    pieces: usize,
    /// The offsets of the free pieces.
    free: Vec<u32>,
}

/// The blocks for one size of piece in one kind of memory.
#[derive(Default)]
struct Class {
    blocks: Vec<Option<Block>>,
    /// The places of the blocks that have a free piece.
    with_room: Vec<usize>,
}

pub(super) struct SmallBuffers {
    gpu: Arc<Gpu>,
    classes: [Mutex<Class>; 3 * SIZES],
}

/// Returns to its block on drop.
pub(super) struct Piece {
    owner: Arc<SmallBuffers>,
    class: u32,
    block: u32,
    offset: u32,
}

impl SmallBuffers {
    pub(super) fn new(gpu: Arc<Gpu>) -> Self {
        Self { gpu, classes: Default::default() }
    }

    /// A piece of at least `size` bytes, which is at most [`LARGEST_PIECE`].
    #[inline]
    pub(super) fn take(self: &Arc<Self>, size: u64, memory: Memory) -> Result<(Piece, Location)> {
        let size = size.max(BUFFER_ALIGNMENT).next_power_of_two();
        let number = memory as usize * SIZES + (size / BUFFER_ALIGNMENT).ilog2() as usize;
        let mut class = self.classes[number].lock();
        loop {
            if let Some((block, offset, location)) = class.take() {
                return Ok((
                    Piece { owner: self.clone(), class: number as u32, block, offset },
                    location,
                ));
            }
            let bytes = LEAST_BLOCK.max(LEAST_PIECES * size);
            let buffer = RawBuffer::new(&self.gpu, bytes, memory, &"small buffers".into())?;
            let free: Vec<_> = (0..bytes as u32).step_by(size as usize).rev().collect();
            class.add(Block { buffer, pieces: free.len(), free });
        }
    }

    /// Frees the empty block that each class keeps.
    pub(super) fn trim(&self) {
        for class in &self.classes {
            let Class { blocks, with_room } = &mut *class.lock();
            with_room.retain(|&place| blocks[place].take_if(|block| block.is_empty()).is_none());
        }
    }
}

impl Block {
    fn is_empty(&self) -> bool {
        self.free.len() == self.pieces
    }
}

impl Class {
    #[inline]
    fn take(&mut self) -> Option<(u32, u32, Location)> {
        let place = *self.with_room.last()?;
        let block = self.blocks[place].as_mut()?;
        let offset = block.free.pop()?;
        if block.free.is_empty() {
            self.with_room.pop();
        }
        Some((place as u32, offset, Location::of(&block.buffer, offset.into())))
    }

    fn add(&mut self, block: Block) {
        let place = self.blocks.iter().position(Option::is_none).unwrap_or(self.blocks.len());
        self.blocks.resize_with(self.blocks.len().max(place + 1), || None);
        self.blocks[place] = Some(block);
        self.with_room.push(place);
    }
}

impl Drop for Piece {
    fn drop(&mut self) {
        let Class { blocks, with_room } = &mut *self.owner.classes[self.class as usize].lock();
        let place = self.block as usize;
        let Some(block) = &mut blocks[place] else { return };
        if block.free.is_empty() {
            with_room.push(place);
        }
        block.free.push(self.offset);
        // The last block with room stays, or a loop of create and destroy would allocate each time.
        if block.is_empty() && with_room.len() > 1 {
            with_room.retain(|&other| other != place);
            blocks[place] = None;
        }
    }
}
