//! Uploads and readbacks that are recorded, and do not block.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use crate::boundary::{Outcome, array, bytes_mut, call, give, need, refuse, release};
use crate::buffer::bytes_of;
use crate::code::Code;
use crate::id::{BufferId, DeviceAddress};
use crate::recorder::{CommandRecorder, record};
use crate::region::{ImageRegion, read_region};
use crate::semaphore::timeout;

/// Bytes that a list copies for the host. They stay until this is released.
pub struct Readback(daxa::Readback<u8>);

/// Copies bytes to memory that belongs to the list, and gives their address for its shaders. That
/// is a multiple of 16, needs no barrier, and is good until the list has run.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_cmd_upload(
    recorder: Option<&mut CommandRecorder>,
    data: *const c_void,
    size: usize,
    address: Option<&mut MaybeUninit<DeviceAddress>>,
) -> Code {
    record_into("daxa_cmd_upload", recorder, (address, "address"), |commands| {
        // SAFETY: the caller passes that many bytes.
        let data: &[u8] = unsafe { array(data.cast(), size, "data") }?;
        Ok(DeviceAddress { value: daxa::bytemuck::cast(commands.upload_slice(data)) })
    })
}

/// Records a copy of bytes to a buffer, which is DAXA_ACCESS_TRANSFER_WRITE. They are taken now.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_cmd_write_buffer(
    recorder: Option<&mut CommandRecorder>,
    buffer: BufferId,
    offset: u64,
    data: *const c_void,
    size: usize,
) -> Code {
    record("daxa_cmd_write_buffer", recorder, |commands| {
        // SAFETY: the caller passes that many bytes.
        let data: &[u8] = unsafe { array(data.cast(), size, "data") }?;
        commands.write_buffer(bytes_of(buffer, offset, size as u64), data);
        Ok(())
    })
}

/// The same for the tightly packed texels of a region.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_cmd_write_image_sized(
    recorder: Option<&mut CommandRecorder>,
    region: *const ImageRegion,
    sizeof_region: usize,
    data: *const c_void,
    size: usize,
) -> Code {
    record("daxa_cmd_write_image", recorder, |commands| {
        // SAFETY: the caller passes a struct of that size, and that many bytes.
        let (region, data): (_, &[u8]) = unsafe {
            (read_region(region, sizeof_region, "region")?, array(data.cast(), size, "data")?)
        };
        commands.write_image(region, data);
        Ok(())
    })
}

/// Records a copy of bytes of a buffer for the host, which is DAXA_ACCESS_TRANSFER_READ.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_cmd_read_buffer(
    recorder: Option<&mut CommandRecorder>,
    buffer: BufferId,
    offset: u64,
    size: u64,
    readback: Option<&mut MaybeUninit<Option<Box<Readback>>>>,
) -> Code {
    record_into("daxa_cmd_read_buffer", recorder, (readback, "readback"), |commands| {
        Ok(Some(Box::new(Readback(commands.read_buffer(bytes_of(buffer, offset, size))))))
    })
}

/// The same for the texels of a region, tightly packed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_cmd_read_image_sized(
    recorder: Option<&mut CommandRecorder>,
    region: *const ImageRegion,
    sizeof_region: usize,
    readback: Option<&mut MaybeUninit<Option<Box<Readback>>>>,
) -> Code {
    record_into("daxa_cmd_read_image", recorder, (readback, "readback"), |commands| {
        // SAFETY: the caller passes a struct of that size.
        let region = unsafe { read_region(region, sizeof_region, "region") }?;
        Ok(Some(Box::new(Readback(commands.read_image(region)))))
    })
}

/// Copies out all the bytes once the list has run, or gives DAXA_RESULT_TIMEOUT. With a timeout of
/// zero it never blocks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_wait_readback(
    readback: Option<&Readback>,
    timeout_ns: u64,
    data: *mut c_void,
    size: usize,
) -> Code {
    call("daxa_wait_readback", || {
        // SAFETY: the caller has room for that many bytes.
        let data = unsafe { bytes_mut(data, size, "data") }?;
        let bytes = need(readback, "readback")?.0.wait(timeout(timeout_ns))?;
        if bytes.len() != size {
            return refuse!(InvalidSize, "the readback has {} bytes, not {size}", bytes.len());
        }
        data.write_copy_of_slice(&bytes);
        Ok(())
    })
}

/// Releases a readback, even before its list has run.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_release_readback(readback: Option<&mut Option<Box<Readback>>>) -> Code {
    call("daxa_release_readback", || release(readback))
}

/// Runs a command that has a result. That is zero after any failure.
fn record_into<T: Default>(
    name: &str,
    recorder: Option<&mut CommandRecorder>,
    (mut place, what): (Option<&mut MaybeUninit<T>>, &str),
    body: impl FnOnce(&mut daxa::CommandRecorder) -> Outcome<T>,
) -> Code {
    place.iter_mut().for_each(|place| _ = place.write(T::default()));
    record(name, recorder, |commands| {
        give(place, what, || {
            let result = body(commands)?;
            commands.error().map_or(Ok(result), |error| Err(error.clone().into()))
        })
    })
}
