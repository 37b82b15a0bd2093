//! Blocks of mapped memory, which go round between lists without a lock.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use crossbeam_channel::{Receiver, Sender};

use crate::adapter::{Gpu, HostPointer, RawBuffer};
use crate::error::{Result, ensure, error};
use crate::types::Memory;

/// The most bytes of blocks, unless lists that are not submitted yet need more.
pub(crate) const BUDGET: u64 = 256 << 20;
/// Blocks up to this size are powers of two, and are used again. Larger ones are made to measure.
pub(crate) const LARGEST_POOLED: u64 = 32 << 20;
const SMALLEST: u64 = 1 << 10;
const SIZES: usize = (LARGEST_POOLED / SMALLEST).ilog2() as usize + 1;
const MOST_OF_ONE_SIZE: u64 = 1024;

#[derive(Clone, Copy)]
pub(crate) enum Direction {
    Upload,
    Readback,
}

pub(crate) struct Pool {
    gpu: Arc<Gpu>,
    /// By direction and size.
    idle: [[Idle; SIZES]; 2],
    /// Of all blocks, and of the idle ones.
    bytes: AtomicU64,
    idle_bytes: AtomicU64,
}

/// The blocks of one size that no list holds.
struct Idle {
    sender: Sender<Box<Block>>,
    receiver: Receiver<Box<Block>>,
    /// The fewest that there were since the last sweep.
    fewest: AtomicUsize,
}

pub(crate) struct Block {
    pub(crate) buffer: RawBuffer,
    pub(crate) host: HostPointer,
    pub(crate) size: u64,
    direction: Direction,
    /// A list chains its blocks, so that it needs no vector for them.
    pub(super) next: Option<Box<Block>>,
}

impl Pool {
    pub(crate) fn new(gpu: &Arc<Gpu>) -> Self {
        let idle = |class: usize| {
            let most = (BUDGET / (SMALLEST << class)).min(MOST_OF_ONE_SIZE);
            let (sender, receiver) = crossbeam_channel::bounded(most as usize);
            Idle { sender, receiver, fewest: AtomicUsize::new(0) }
        };
        Self {
            gpu: gpu.clone(),
            idle: std::array::from_fn(|_| std::array::from_fn(idle)),
            bytes: AtomicU64::new(0),
            idle_bytes: AtomicU64::new(0),
        }
    }

    /// The bytes of all blocks, and the part of that which no list holds.
    pub(crate) fn bytes(&self) -> (u64, u64) {
        (self.bytes.load(Relaxed), self.idle_bytes.load(Relaxed))
    }

    /// An idle block of at least `size` bytes.
    #[inline]
    pub(crate) fn reuse(&self, direction: Direction, size: u64) -> Option<Box<Block>> {
        self.take(self.idle(direction, size)?)
    }

    /// A new block of at least `size` bytes. `None` if it would pass `budget`, even once the idle
    /// blocks are freed.
    pub(crate) fn create(
        &self,
        direction: Direction,
        size: u64,
        budget: u64,
    ) -> Result<Option<Box<Block>>> {
        let most = self.gpu.adapter.limits.max_buffer_size;
        ensure!(size <= most, LimitExceeded, "{size} bytes are more than the {most} of a buffer");
        let size = if size > LARGEST_POOLED { size } else { SMALLEST << class(size) };
        let add = |bytes: u64| Some(bytes + size).filter(|&bytes| bytes <= budget);
        while self.bytes.fetch_update(Relaxed, Relaxed, add).is_err() {
            match self.idle.as_flattened().iter().rev().find_map(|idle| self.take(idle)) {
                Some(block) => self.free(block),
                None => return Ok(None),
            }
        }
        let (memory, name) = match direction {
            Direction::Upload => (Memory::Upload, "transient memory"),
            Direction::Readback => (Memory::Readback, "readback memory"),
        };
        let made = RawBuffer::new(&self.gpu, size, memory, &name.into()).and_then(|buffer| {
            let host = buffer.host.ok_or_else(|| error!(Vulkan, "{name} is not mapped"))?;
            Ok(Some(Box::new(Block { buffer, host, size, direction, next: None })))
        });
        made.inspect_err(|_| _ = self.bytes.fetch_sub(size, Relaxed))
    }

    /// Takes back a chain of blocks that the GPU is done with.
    pub(super) fn give_back(&self, mut chain: Option<Box<Block>>) {
        while let Some(mut block) = chain {
            chain = block.next.take();
            let (size, has_room) = (block.size, self.bytes.load(Relaxed) <= BUDGET);
            let Some(idle) = self.idle(block.direction, size).filter(|_| has_room) else {
                self.free(block);
                continue;
            };
            self.idle_bytes.fetch_add(size, Relaxed);
            if let Err(refused) = idle.sender.try_send(block) {
                self.idle_bytes.fetch_sub(size, Relaxed);
                self.free(refused.into_inner());
            }
        }
    }

    /// Frees as many blocks as were not needed since the last call.
    pub(crate) fn sweep(&self) {
        for idle in self.idle.as_flattened() {
            self.free_idle(idle, idle.fewest.load(Relaxed));
            idle.fewest.store(idle.receiver.len(), Relaxed);
        }
    }

    /// Frees every idle block.
    pub(crate) fn trim(&self) {
        self.idle.as_flattened().iter().for_each(|idle| self.free_idle(idle, usize::MAX));
    }

    fn idle(&self, direction: Direction, size: u64) -> Option<&Idle> {
        (size <= LARGEST_POOLED).then(|| &self.idle[direction as usize][class(size)])
    }

    fn take(&self, idle: &Idle) -> Option<Box<Block>> {
        let block = idle.receiver.try_recv().ok()?;
        idle.fewest.fetch_min(idle.receiver.len(), Relaxed);
        self.idle_bytes.fetch_sub(block.size, Relaxed);
        Some(block)
    }

    fn free_idle(&self, idle: &Idle, count: usize) {
        std::iter::from_fn(|| self.take(idle)).take(count).for_each(|block| self.free(block));
    }

    fn free(&self, block: Box<Block>) {
        let size = block.size;
        drop(block);
        self.bytes.fetch_sub(size, Relaxed);
    }
}

fn class(size: u64) -> usize {
    (size.max(SMALLEST).next_power_of_two() / SMALLEST).ilog2() as usize
}
