//! Transient memory, and the recorded writes and readbacks that go through it.

use std::sync::Arc;

use ash::vk::{ImageLayout as Layout, ImageUsageFlags as Usage};
use bytemuck::Pod;

use super::CommandRecorder;
use crate::adapter::BUFFER_ALIGNMENT;
use crate::error::{Result, ensure, error};
use crate::id::DeviceAddress;
use crate::staging::{Block, Delivery, Direction, Readback, Staged, as_bytes, count_of};
use crate::table::Resource;
use crate::types::shared::BufferPtr;
use crate::types::{Access, Aspect, BufferSlice, Format, ImageRegion};

/// Enough for every type that a shader can point at.
const POINTER_ALIGNMENT: u64 = 16;

/// These calls take memory that is the list's own until it has run, or is dropped. None of them
/// waits for the GPU, unless submitted lists hold 256 MiB of that memory already.
impl CommandRecorder {
    /// Copies `value` to transient memory, and gives a pointer for shaders to read it through.
    ///
    /// The pointer needs no barrier, and is good until this list has run. After an error it is null.
    #[inline]
    #[track_caller]
    pub fn upload<T: Pod>(&mut self, value: &T) -> BufferPtr<T> {
        self.upload_as("upload", std::slice::from_ref(value))
    }

    /// As [`upload`](Self::upload), with a pointer to the first of `values`.
    #[inline]
    #[track_caller]
    pub fn upload_slice<T: Pod>(&mut self, values: &[T]) -> BufferPtr<T> {
        self.upload_as("upload_slice", values)
    }

    /// Writes `data` to the start of `bytes`, in order with the other commands. It is copied now.
    /// The access is [`Access::TransferWrite`].
    #[track_caller]
    pub fn write_buffer<T: Pod>(&mut self, bytes: impl Into<BufferSlice>, data: &[T]) {
        let (slice, data) = (bytes.into(), as_bytes(data));
        self.record("write_buffer", |this| {
            let to = this.bytes(slice)?.first(data.len() as u64)?;
            this.note(|it| it.bytes(Access::TransferWrite, to));
            let (to, size) = (to.place(), to.len);
            if size > 0 {
                let from = this.stage(data, POINTER_ALIGNMENT, 0)?;
                // SAFETY: the list keeps both buffers, which are not one, and both have the bytes.
                unsafe { this.direct.copy_buffer((from.raw, from.offset), to, size) };
            }
            Ok(())
        });
    }

    /// Fills a region of an image, which is one mip of any layers, with tightly packed texels.
    /// They are copied now, and have to be exactly the region's bytes. The image has to be ready
    /// for [`Access::TransferWrite`].
    #[track_caller]
    pub fn write_image<T: Pod>(&mut self, region: impl Into<ImageRegion>, data: &[T]) {
        let (region, data) = (region.into(), as_bytes(data));
        self.record("write_image", |this| {
            let texels = this.texels_for_buffer(region, Usage::TRANSFER_DST)?;
            texels.require_size(data.len())?;
            if texels.is_empty() {
                return Ok(());
            }
            this.note(|it| it.texels(Access::TransferWrite, region.image, &texels));
            let (image, copy, alignment) =
                (texels.image.raw, texels.vk_copy(), texels.block_size());
            let from = this.stage(data, 4 * alignment, 0)?;
            // SAFETY: the list is recording and keeps both, and the region was checked.
            unsafe {
                this.device().cmd_copy_buffer_to_image(
                    this.list.commands(),
                    from.raw,
                    image,
                    Layout::TRANSFER_DST_OPTIMAL,
                    &[copy.buffer_offset(from.offset)],
                )
            };
            Ok(())
        });
    }

    /// Reads all of `bytes` as values of `T`, as they are at this point of the list. The access is
    /// [`Access::TransferRead`].
    #[track_caller]
    pub fn read_buffer<T: Pod>(&mut self, bytes: impl Into<BufferSlice>) -> Readback<T> {
        let slice = bytes.into();
        self.read("read_buffer", |this| {
            let from = this.bytes(slice)?;
            count_of::<T>(from.len, from.buffer.label())?;
            this.note(|it| it.bytes(Access::TransferRead, from));
            let block = (from.len > 0).then(|| this.readback_block(from.len)).transpose()?;
            if let Some(to) = &block {
                // SAFETY: the list keeps both buffers, which are not one, and both have the bytes.
                unsafe { this.direct.copy_buffer(from.place(), (to.buffer.raw, 0), from.len) };
            }
            Ok(Delivery::new(&this.store.staging, block, from.len as usize, false))
        })
    }

    /// Reads a region of an image as tightly packed values of `T`, as they are at this point of the
    /// list. The image has to be ready for [`Access::TransferRead`].
    #[track_caller]
    pub fn read_image<T: Pod>(&mut self, region: impl Into<ImageRegion>) -> Readback<T> {
        let region = region.into();
        self.read("read_image", |this| {
            let texels = this.texels_for_buffer(region, Usage::TRANSFER_SRC)?;
            let len = texels.byte_size();
            count_of::<T>(len, texels.image.label())?;
            if texels.is_empty() {
                return Ok(Delivery::new(&this.store.staging, None, 0, false));
            }
            this.note(|it| it.texels(Access::TransferRead, region.image, &texels));
            let block = this.readback_block(len)?;
            // SAFETY: the list is recording and keeps both, and the region was checked.
            unsafe {
                this.device().cmd_copy_image_to_buffer(
                    this.list.commands(),
                    texels.image.raw,
                    Layout::TRANSFER_SRC_OPTIMAL,
                    block.buffer.raw,
                    &[texels.vk_copy()],
                )
            };
            let is_depth_24 = (texels.image.info.format, texels.aspect)
                == (Format::D24UnormS8Uint, Aspect::Depth);
            Ok(Delivery::new(&this.store.staging, Some(block), len as usize, is_depth_24))
        })
    }

    #[inline]
    #[track_caller]
    fn upload_as<T: Pod>(&mut self, name: &'static str, values: &[T]) -> BufferPtr<T> {
        let (data, mut address) = (as_bytes(values), 0);
        self.record(name, |this| {
            let alignment = (align_of::<T>() as u64).clamp(POINTER_ALIGNMENT, BUFFER_ALIGNMENT);
            // In checked mode an overrun must not land in a neighbour, where it would look valid.
            let gap = if this.store.checker.is_some() { BUFFER_ALIGNMENT } else { 0 };
            let start = this.stage(data, alignment, gap)?.address;
            if let Some(checks) = &mut this.list.checks {
                checks.lend(start..start + data.len() as u64);
            }
            address = start;
            Ok(())
        });
        BufferPtr::new(DeviceAddress(address))
    }

    #[inline]
    fn stage(&mut self, data: &[u8], alignment: u64, gap: u64) -> Result<Staged> {
        let new_block = |size| self.store.staging_block(Direction::Upload, size);
        self.list.transient.put(data, [alignment, gap], &self.store.staging, new_block)
    }

    fn readback_block(&self, size: u64) -> Result<Box<Block>> {
        ensure!(
            usize::try_from(size).is_ok(),
            OutOfMemory,
            "the host has no room for {size} bytes"
        );
        self.store.staging_block(Direction::Readback, size)
    }

    #[track_caller]
    fn read<T: Pod>(
        &mut self,
        name: &'static str,
        body: impl FnOnce(&Self) -> Result<Arc<Delivery>>,
    ) -> Readback<T> {
        let mut delivery = None;
        self.record(name, |this| {
            let made = delivery.insert(body(this)).clone()?;
            this.list.transient.deliveries.push(made);
            Ok(())
        });
        let in_pass = || Err(error!(InvalidState, "a render pass was open at {name}"));
        Readback::new(&self.store, delivery.unwrap_or_else(in_pass))
    }
}
