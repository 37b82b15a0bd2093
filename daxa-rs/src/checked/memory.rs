//! Mapped memory that shaders may read while the host changes it, a whole word at a time.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use ash::vk;

use crate::adapter::{BUFFER_ALIGNMENT, Gpu, HostPointer, RawBuffer};
use crate::error::{Result, error};
use crate::types::Memory;

/// The alignment that suits a descriptor on every device.
pub(super) const DESCRIPTOR_WORDS: usize = BUFFER_ALIGNMENT as usize / 8;

/// Some words of a buffer, which they keep alive.
#[derive(Clone)]
pub(super) struct Words {
    buffer: Arc<RawBuffer>,
    host: HostPointer,
    start: usize,
    len: usize,
}

impl Words {
    /// `len` zeros.
    pub(super) fn new(gpu: &Arc<Gpu>, len: usize, memory: Memory) -> Result<Self> {
        let buffer = RawBuffer::new(gpu, len as u64 * 8, memory, &"checked mode".into())?;
        let host =
            buffer.host.ok_or_else(|| error!(Vulkan, "checked mode's memory is not mapped"))?;
        // SAFETY: the buffer is new, and mapped at this size.
        unsafe { host.0.write_bytes(0, len * 8) };
        Ok(Self { buffer: Arc::new(buffer), host, start: 0, len })
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn address(&self) -> u64 {
        self.buffer.address + self.start as u64 * 8
    }

    pub(super) fn descriptor(&self) -> vk::DescriptorBufferInfo {
        let (offset, range) = (self.start as u64 * 8, self.len as u64 * 8);
        vk::DescriptorBufferInfo { buffer: self.buffer.raw, offset, range }
    }

    pub(super) fn get(&self, word: usize) -> u64 {
        self.all()[word].load(Ordering::Acquire)
    }

    pub(super) fn set(&self, word: usize, value: u64) {
        self.all()[word].store(value, Ordering::Release);
    }

    pub(super) fn set_all(&self, first: usize, values: &[u64]) {
        values.iter().zip(first..).for_each(|(&value, word)| self.set(word, value));
    }

    /// Sets a word through which running shaders find what was written before.
    pub(super) fn publish(&self, word: usize, value: u64) {
        // Only a full fence orders writes to write-combined memory.
        std::sync::atomic::fence(Ordering::SeqCst);
        self.set(word, value);
    }

    fn all(&self) -> &[AtomicU64] {
        // SAFETY: the words lie in the buffer, whose mapping is aligned and lasts as long as it
        // does. After `new`, the host reaches them only through these atomics.
        unsafe {
            let first = self.host.0.cast::<AtomicU64>().add(self.start);
            std::slice::from_raw_parts(first.as_ptr(), self.len)
        }
    }
}

/// Hands out zeroed words from larger buffers.
pub(super) struct Arena {
    gpu: Arc<Gpu>,
    chunk_words: usize,
    /// What is left of the latest buffer.
    rest: Option<Words>,
    /// Shaders hold addresses, which keep nothing alive.
    chunks: Vec<Words>,
}

impl Arena {
    pub(super) fn new(gpu: &Arc<Gpu>, chunk_words: usize) -> Self {
        Self { gpu: gpu.clone(), chunk_words, rest: None, chunks: Vec::new() }
    }

    /// `len` words that start at a multiple of `align` words.
    pub(super) fn take(&mut self, len: usize, align: usize) -> Result<Words> {
        let fitting = self.rest.take().and_then(|rest| {
            let start = rest.start.next_multiple_of(align);
            let left = rest.len.checked_sub(start - rest.start).filter(|&left| left >= len)?;
            Some(Words { start, len: left, ..rest })
        });
        let room = match fitting {
            Some(room) => room,
            None => {
                let chunk = Words::new(&self.gpu, len.max(self.chunk_words), Memory::DeviceMapped)?;
                self.chunks.push(chunk.clone());
                chunk
            }
        };
        self.rest = Some(Words { start: room.start + len, len: room.len - len, ..room.clone() });
        Ok(Words { len, ..room })
    }
}
