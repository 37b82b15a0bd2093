//! Creating, describing and destroying buffers and memory blocks.

use std::panic::Location;
use std::ptr::NonNull;

use super::Device;
use crate::error::{Result, api, error};
use crate::id::{BufferId, DeviceAddress};
use crate::resource::{Buffer, MemoryBlock};
use crate::table::Resource;
use crate::types::{BufferInfo, MemoryBlockInfo, MemoryRequirements};

impl Device {
    /// Creates a buffer with undefined contents. Its address is a multiple of 256.
    ///
    /// # Errors
    ///
    /// `InvalidSize`, `LimitExceeded`, `OutOfMemory` or `TableFull`.
    #[track_caller]
    pub fn create_buffer(&self, info: &BufferInfo) -> Result<BufferId> {
        api("create_buffer", || self.store.create_buffer(info))
    }

    /// Makes the ID stale at once, and never waits for the GPU. The buffer itself stays until
    /// every command list begun before this call has run or been dropped.
    #[track_caller]
    pub fn destroy_buffer(&self, buffer: BufferId) -> Result<()> {
        let (store, at) = (&self.store, Location::caller());
        api("destroy_buffer", || store.destroy_any(&store.buffers, buffer.raw(), at))
    }

    /// Whether the ID names a buffer of this device that has not been destroyed.
    pub fn is_buffer_valid(&self, buffer: BufferId) -> bool {
        self.store.buffers.is_alive(buffer.raw())
    }

    /// What the buffer was created with.
    #[track_caller]
    pub fn buffer_info(&self, buffer: BufferId) -> Result<BufferInfo> {
        api("buffer_info", || self.with_buffer(buffer, |buffer| Ok(buffer.info.clone())))
    }

    /// The address of the buffer's first byte, for shaders.
    #[track_caller]
    pub fn buffer_device_address(&self, buffer: BufferId) -> Result<DeviceAddress> {
        api("buffer_device_address", || {
            self.with_buffer(buffer, |it| Ok(DeviceAddress(it.at.address)))
        })
    }

    /// The host's address of the buffer's first byte, good until the buffer is destroyed. The
    /// memory is coherent, so nothing needs flushing.
    ///
    /// # Errors
    ///
    /// `MissingUsage` if the buffer is in [`Memory::Device`](crate::Memory::Device).
    #[track_caller]
    pub fn buffer_host_address(&self, buffer: BufferId) -> Result<NonNull<u8>> {
        api("buffer_host_address", || {
            self.with_buffer(buffer, |buffer| {
                buffer.at.host.map(|host| host.0).ok_or_else(|| {
                    error!(
                        MissingUsage,
                        "{} is not mapped; create it in Upload or Readback memory",
                        buffer.label()
                    )
                })
            })
        })
    }

    /// Allocates device memory to place resources in.
    #[track_caller]
    pub fn create_memory_block(&self, info: &MemoryBlockInfo) -> Result<MemoryBlock> {
        api("create_memory_block", || MemoryBlock::new(&self.store, info))
    }

    /// What such a buffer needs of a memory block.
    #[track_caller]
    pub fn buffer_memory_requirements(&self, info: &BufferInfo) -> Result<MemoryRequirements> {
        api("buffer_memory_requirements", || self.store.buffer_requirements(info))
    }

    /// Creates a buffer that lies `offset` bytes into a memory block.
    #[track_caller]
    pub fn create_buffer_from_memory_block(
        &self,
        info: &BufferInfo,
        block: &MemoryBlock,
        offset: u64,
    ) -> Result<BufferId> {
        api("create_buffer_from_memory_block", || self.store.place_buffer(info, block, offset))
    }

    pub(super) fn with_buffer<T>(
        &self,
        id: BufferId,
        look: impl FnOnce(&Buffer) -> Result<T>,
    ) -> Result<T> {
        look(self.store.buffer(id, &self.store.pin()?)?)
    }
}
