//! Moving typed data between the host and any buffer or image, in one call.

use std::time::Duration;

use bytemuck::Pod;

use super::{Device, SubmitInfo};
use crate::command::{CommandRecorder, CommandRecorderInfo};
use crate::error::{Result, api, ensure, error};
use crate::id::BufferId;
use crate::table::Resource;
use crate::types::{Access, AccessSet, BufferInfo, BufferSlice, ImageRegion, Memory, Queue};

/// A large buffer is staged in pieces of this size.
const STAGING_SIZE: usize = 64 << 20;

/// Mapped memory is copied at once, whatever the GPU is doing, so wait for the work that uses it
/// first. Everything else goes through a staging copy that follows the work submitted so far, on
/// every queue, and the call blocks until that is done.
impl Device {
    /// Writes `data` to the start of `bytes`.
    ///
    /// # Errors
    ///
    /// `OutOfBounds` if it does not fit.
    #[track_caller]
    pub fn write_buffer<T: Pod>(&self, bytes: impl Into<BufferSlice>, data: &[T]) -> Result<()> {
        let slice = bytes.into();
        api("write_buffer", || self.write_bytes(slice, as_bytes(data)))
    }

    /// Reads all of `bytes` as values of `T`.
    ///
    /// # Errors
    ///
    /// `InvalidSize` if they are not a whole number of values.
    #[track_caller]
    pub fn read_buffer<T: Pod>(&self, bytes: impl Into<BufferSlice>) -> Result<Vec<T>> {
        let slice = bytes.into();
        api("read_buffer", || {
            let mut values = {
                let pin = self.store.pin()?;
                let bytes = self.store.bytes(slice, &pin)?;
                zeroed(bytes.len, bytes.buffer.label())?
            };
            self.read_bytes(slice, bytemuck::cast_slice_mut(&mut values))?;
            Ok(values)
        })
    }

    /// Fills a region of an image with tightly packed texels.
    ///
    /// `before` is the last access of the region's mip and layers, and afterwards they are ready
    /// for `after`. With [`Access::None`] before, their texels outside the region are discarded.
    ///
    /// # Errors
    ///
    /// `InvalidSize` unless `data` has exactly the region's bytes.
    #[track_caller]
    pub fn write_image<T: Pod>(
        &self,
        region: impl Into<ImageRegion>,
        data: &[T],
        before: impl Into<AccessSet>,
        after: impl Into<AccessSet>,
    ) -> Result<()> {
        let (region, data, before, after) =
            (region.into(), as_bytes(data), before.into(), after.into());
        api("write_image", || {
            let queue = {
                let pin = self.store.pin()?;
                let texels = self.store.texels(region, &pin)?;
                let (needed, given, label) = (texels.byte_size(), data.len(), texels.image.label());
                ensure!(
                    needed == given as u64,
                    InvalidSize,
                    "that region of {label} takes {needed} bytes, not {given}"
                );
                texels.image.info.queue.unwrap_or_default()
            };
            self.upload(queue, data, |recorder, staging| {
                recorder.image_barrier(region.slice(), before, Access::TransferWrite);
                recorder.copy_buffer_to_image(staging, region);
                recorder.image_barrier(region.slice(), Access::TransferWrite, after);
            })
        })
    }

    /// Reads a region of an image as tightly packed values of `T`.
    ///
    /// `access` is the last access of the region's mip and layers, and they are ready for it again
    /// afterwards.
    #[track_caller]
    pub fn read_image<T: Pod>(
        &self,
        region: impl Into<ImageRegion>,
        access: impl Into<AccessSet>,
    ) -> Result<Vec<T>> {
        let (region, access) = (region.into(), access.into());
        api("read_image", || {
            let (mut values, queue) = {
                let pin = self.store.pin()?;
                let texels = self.store.texels(region, &pin)?;
                (
                    zeroed(texels.byte_size(), texels.image.label())?,
                    texels.image.info.queue.unwrap_or_default(),
                )
            };
            self.download(queue, bytemuck::cast_slice_mut(&mut values), |recorder, staging| {
                recorder.image_barrier(region.slice(), access, Access::TransferRead);
                recorder.copy_image_to_buffer(region, staging);
                recorder.image_barrier(region.slice(), Access::TransferRead, access);
            })?;
            Ok(values)
        })
    }

    fn write_bytes(&self, slice: BufferSlice, data: &[u8]) -> Result<()> {
        let pin = self.store.pin()?;
        let to = self.store.bytes(slice, &pin)?.first(data.len() as u64)?;
        if let Some(host) = to.buffer.at.host {
            let _alone = to.buffer.host_access.write();
            // SAFETY: the pin keeps the mapping, the range is inside it, and the lock keeps out
            // other safe copies. The two may overlap if `data` was made from the host address.
            unsafe { host.0.as_ptr().add(to.start as usize).copy_from(data.as_ptr(), data.len()) };
            return Ok(());
        }
        drop(pin);
        for (piece, start) in data.chunks(STAGING_SIZE).zip((slice.start..).step_by(STAGING_SIZE)) {
            self.upload(Queue::Main, piece, |recorder, staging| {
                recorder.copy_buffer_to_buffer(staging, slice.buffer.slice(start..))
            })?;
        }
        Ok(())
    }

    fn read_bytes(&self, slice: BufferSlice, data: &mut [u8]) -> Result<()> {
        let pin = self.store.pin()?;
        let from = self.store.bytes(slice, &pin)?.first(data.len() as u64)?;
        if let Some(host) = from.buffer.at.host {
            let _no_writer = from.buffer.host_access.read();
            // SAFETY: the pin keeps the mapping, the range is inside it, and the lock keeps out
            // safe writes.
            unsafe {
                host.0.as_ptr().add(from.start as usize).copy_to(data.as_mut_ptr(), data.len())
            };
            return Ok(());
        }
        drop(pin);
        for (piece, start) in
            data.chunks_mut(STAGING_SIZE).zip((slice.start..).step_by(STAGING_SIZE))
        {
            let source = slice.buffer.slice(start..start + piece.len() as u64);
            self.download(Queue::Main, piece, |recorder, staging| {
                recorder.copy_buffer_to_buffer(source, staging)
            })?;
        }
        Ok(())
    }

    fn upload(
        &self,
        queue: Queue,
        data: &[u8],
        record: impl FnOnce(&mut CommandRecorder, BufferId),
    ) -> Result<()> {
        self.with_staging(data.len(), Memory::Upload, |staging| {
            self.write_bytes(staging.into(), data)?;
            self.run(queue, |recorder| record(recorder, staging))
        })
    }

    fn download(
        &self,
        queue: Queue,
        data: &mut [u8],
        record: impl FnOnce(&mut CommandRecorder, BufferId),
    ) -> Result<()> {
        self.with_staging(data.len(), Memory::Readback, |staging| {
            self.run(queue, |recorder| record(recorder, staging))?;
            self.read_bytes(staging.into(), data)
        })
    }

    fn with_staging(
        &self,
        size: usize,
        memory: Memory,
        user: impl FnOnce(BufferId) -> Result<()>,
    ) -> Result<()> {
        let staging =
            self.create_buffer(&BufferInfo::new(size as u64).memory(memory).name("staging"))?;
        let result = user(staging).and(self.destroy_buffer(staging));
        self.store.collect_quietly();
        result
    }

    /// Runs copies after all that is on any queue and before all that follows, and waits.
    fn run(&self, queue: Queue, record: impl FnOnce(&mut CommandRecorder)) -> Result<()> {
        let mut recorder =
            self.create_command_recorder(&CommandRecorderInfo::new().queue(queue))?;
        recorder.barrier(Access::General, Access::General);
        record(&mut recorder);
        recorder.barrier(Access::General, Access::General);
        let mut work = SubmitInfo::from(recorder.finish()?);
        work.extras().follows_all_queues = true;
        self.submit(work)?.wait(Duration::MAX)
    }
}

fn as_bytes<T: Pod>(data: &[T]) -> &[u8] {
    bytemuck::try_cast_slice(data).unwrap_or_default()
}

/// Room for `len` bytes of `source`, as values of `T`.
fn zeroed<T: Pod>(len: u64, source: impl std::fmt::Display) -> Result<Vec<T>> {
    let (size, name) = (size_of::<T>() as u64, std::any::type_name::<T>());
    ensure!(
        size > 0 && len.is_multiple_of(size),
        InvalidSize,
        "{len} bytes of {source} are not a whole number of {name} ({size} bytes each)"
    );
    let values =
        usize::try_from(len / size).ok().and_then(|count| bytemuck::try_zeroed_vec(count).ok());
    values.ok_or_else(|| error!(OutOfMemory, "the host has no room for {len} bytes of {source}"))
}
