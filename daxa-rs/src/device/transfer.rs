//! Moving typed data between the host and any buffer or image, in one call.

use std::panic::Location;
use std::time::Duration;

use bytemuck::Pod;

use super::recording::check_turn;
use super::{Device, SubmitInfo};
use crate::command::{CommandRecorder, CommandRecorderInfo};
use crate::error::{Result, api};
use crate::staging::{LARGEST_POOLED, as_bytes, zeroed};
use crate::table::Resource;
use crate::types::{Access, AccessSet, BufferSlice, ImageRegion, Queue};

/// A large transfer is staged in pieces of this size, one after the other.
const PIECE: usize = LARGEST_POOLED as usize;

/// The name and the place of the program's call.
pub(super) type Call = (&'static str, &'static Location<'static>);

/// Mapped memory is copied at once, whatever the GPU is doing, so wait for the work that uses it
/// first. Everything else goes through a staging copy that follows the work submitted so far, on
/// every queue, and the call blocks until that is done. The [`CommandRecorder`] has calls of the
/// same names that do not block. In a graph node, these are refused for what its frame uses.
impl Device {
    /// Writes `data` to the start of `bytes`.
    ///
    /// # Errors
    ///
    /// `OutOfBounds` if it does not fit.
    #[track_caller]
    pub fn write_buffer<T: Pod>(&self, bytes: impl Into<BufferSlice>, data: &[T]) -> Result<()> {
        let slice = bytes.into();
        let call = ("Device::write_buffer", Location::caller());
        api("write_buffer", || self.write_bytes(call, slice, as_bytes(data)))
    }

    /// Reads all of `bytes` as values of `T`.
    ///
    /// # Errors
    ///
    /// `InvalidSize` if they are not a whole number of values.
    #[track_caller]
    pub fn read_buffer<T: Pod>(&self, bytes: impl Into<BufferSlice>) -> Result<Vec<T>> {
        let slice = bytes.into();
        let call = ("Device::read_buffer", Location::caller());
        api("read_buffer", || {
            let mut values = {
                let pin = self.store.pin()?;
                let bytes = self.store.bytes(slice, &pin)?;
                zeroed(bytes.len, bytes.buffer.label())?
            };
            self.read_bytes(call, slice, bytemuck::cast_slice_mut(&mut values))?;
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
        let call = ("Device::write_image", Location::caller());
        api("write_image", || {
            let (parts, queue) = {
                let pin = self.store.pin()?;
                let texels = self.store.texels(region, &pin)?;
                texels.require_size(data.len())?;
                check_turn(region.image.into(), true, texels.image.label())?;
                (texels.parts(region, PIECE as u64), texels.image.info.queue.unwrap_or_default())
            };
            // Each piece leaves the image ready for `after`, so a failure leaves no other layout.
            let (mut rest, mut before) = (data, before);
            for (part, len) in parts {
                self.run(call, queue, |recorder| {
                    recorder.image_barrier(region.slice(), before, Access::TransferWrite);
                    recorder.write_image(part, &rest[..len]);
                    recorder.image_barrier(region.slice(), Access::TransferWrite, after);
                })?;
                (rest, before) = (&rest[len..], after);
            }
            Ok(())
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
        let call = ("Device::read_image", Location::caller());
        api("read_image", || {
            let (mut values, parts, queue) = {
                let pin = self.store.pin()?;
                let texels = self.store.texels(region, &pin)?;
                check_turn(region.image.into(), false, texels.image.label())?;
                (
                    zeroed(texels.byte_size(), texels.image.label())?,
                    texels.parts(region, PIECE as u64),
                    texels.image.info.queue.unwrap_or_default(),
                )
            };
            let (bytes, mut start) = (bytemuck::cast_slice_mut(&mut values), 0);
            for (part, len) in parts {
                let readback = self.run(call, queue, |recorder| {
                    recorder.image_barrier(region.slice(), access, Access::TransferRead);
                    let readback = recorder.read_image::<u8>(part);
                    recorder.image_barrier(region.slice(), Access::TransferRead, access);
                    readback
                })?;
                readback.wait_into(&mut bytes[start..start + len])?;
                start += len;
            }
            Ok(values)
        })
    }

    fn write_bytes(&self, call: Call, slice: BufferSlice, data: &[u8]) -> Result<()> {
        let pin = self.store.pin()?;
        let to = self.store.bytes(slice, &pin)?.first(data.len() as u64)?;
        check_turn(slice.buffer.into(), true, to.buffer.label())?;
        if let Some(host) = to.buffer.at.host {
            let _alone = to.buffer.host_access.write();
            // SAFETY: the pin keeps the mapping, the range is inside it, and the lock keeps out
            // other safe copies. The two may overlap if `data` was made from the host address.
            unsafe { host.0.as_ptr().add(to.start as usize).copy_from(data.as_ptr(), data.len()) };
            return Ok(());
        }
        drop(pin);
        for (piece, start) in data.chunks(PIECE).zip((slice.start..).step_by(PIECE)) {
            let to = slice.buffer.slice(start..);
            self.run(call, Queue::Main, |recorder| recorder.write_buffer(to, piece))?;
        }
        Ok(())
    }

    fn read_bytes(&self, call: Call, slice: BufferSlice, data: &mut [u8]) -> Result<()> {
        let pin = self.store.pin()?;
        let from = self.store.bytes(slice, &pin)?.first(data.len() as u64)?;
        check_turn(slice.buffer.into(), false, from.buffer.label())?;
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
        for (piece, start) in data.chunks_mut(PIECE).zip((slice.start..).step_by(PIECE)) {
            let source = slice.buffer.slice(start..start + piece.len() as u64);
            self.run(call, Queue::Main, |recorder| recorder.read_buffer::<u8>(source))?
                .wait_into(piece)?;
        }
        Ok(())
    }

    /// Runs copies after all that is on any queue and before all that follows, and waits.
    pub(super) fn run<R>(
        &self,
        call: Call,
        queue: Queue,
        record: impl FnOnce(&mut CommandRecorder) -> R,
    ) -> Result<R> {
        let mut recorder =
            self.create_command_recorder(&CommandRecorderInfo::new().queue(queue))?;
        recorder.note(|it| it.belongs_to(call));
        recorder.barrier(Access::General, Access::General);
        let outcome = record(&mut recorder);
        recorder.barrier(Access::General, Access::General);
        let mut work = SubmitInfo::from(recorder.finish()?);
        work.extras().follows_all_queues = true;
        self.submit(work)?.wait(Duration::MAX).map(|()| outcome)
    }
}
