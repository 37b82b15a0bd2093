//! The staging memory of one list.

use std::sync::Arc;

use ash::vk;

use super::{Block, Delivery, Pool};
use crate::error::Result;
use crate::types::Queue;

/// A list's first block has this size, and each further one twice as much up to the second.
const FIRST_BLOCK: u64 = 16 << 10;
const LAST_BLOCK: u64 = 4 << 20;

/// Dropping this frees its memory for other lists, so the GPU has to be done with the list.
#[derive(Default)]
pub(crate) struct Transient {
    /// Set along with the first block.
    pool: Option<Arc<Pool>>,
    /// The first is being filled, and the rest are full.
    blocks: Option<Box<Block>>,
    used: u64,
    pub(crate) deliveries: Vec<Arc<Delivery>>,
}

/// Where some bytes were put.
#[derive(Clone, Copy)]
pub(crate) struct Staged {
    pub(crate) raw: vk::Buffer,
    pub(crate) offset: u64,
    pub(crate) address: u64,
}

impl Transient {
    pub(crate) fn is_empty(&self) -> bool {
        self.blocks.is_none() && self.deliveries.is_empty()
    }

    /// Copies `data` to a multiple of `alignment` in a block, and leaves `gap` bytes after it.
    /// `new_block` gives an upload block of `pool` with at least that many bytes.
    #[inline]
    pub(crate) fn put(
        &mut self,
        data: &[u8],
        [alignment, gap]: [u64; 2],
        pool: &Arc<Pool>,
        new_block: impl FnOnce(u64) -> Result<Box<Block>>,
    ) -> Result<Staged> {
        let (offset, len) = (self.used.next_multiple_of(alignment), data.len() as u64 + gap);
        if let Some(block) = self.blocks.as_mut().filter(|block| offset + len <= block.size) {
            self.used = offset + len;
            return Ok(write(block, offset, data));
        }
        let usual = self.blocks.as_ref().map_or(FIRST_BLOCK, |last| LAST_BLOCK.min(2 * last.size));
        let mut block = new_block(len.max(usual))?;
        self.pool.get_or_insert_with(|| pool.clone());
        let staged = write(&mut block, 0, data);
        match self.blocks.as_mut().filter(|old| old.size - self.used > block.size - len) {
            Some(roomier) => {
                block.next = roomier.next.take();
                roomier.next = Some(block);
            }
            None => {
                block.next = self.blocks.take();
                (self.blocks, self.used) = (Some(block), len);
            }
        }
        Ok(staged)
    }

    /// Tells the readbacks which submit they wait for.
    #[inline]
    pub(crate) fn submitted(&self, queue: Queue, number: u64) {
        self.deliveries.iter().for_each(|delivery| delivery.submitted(queue, number));
    }
}

impl Drop for Transient {
    #[inline]
    fn drop(&mut self) {
        self.deliveries.iter().for_each(|delivery| delivery.list_ended());
        if let Some(pool) = &self.pool {
            pool.give_back(self.blocks.take());
        }
    }
}

#[inline]
fn write(block: &mut Block, offset: u64, data: &[u8]) -> Staged {
    assert!(offset + data.len() as u64 <= block.size);
    // SAFETY: the block is mapped and has those bytes, and only a list that is recording holds it.
    unsafe {
        block
            .host
            .0
            .as_ptr()
            .add(offset as usize)
            .copy_from_nonoverlapping(data.as_ptr(), data.len())
    };
    Staged { raw: block.buffer.raw, offset, address: block.buffer.address + offset }
}
