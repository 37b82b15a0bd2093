//! Buffers, their addresses, and moving bytes to and from them.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use crate::boundary::{
    Growable, Text, array, bytes_mut, call, decode, give, read, same_names, unused,
};
use crate::code::Code;
use crate::device::{Device, open};
use crate::id::{Bool32, BufferId, DeviceAddress};

/// Where a buffer lives.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum Memory {
    /// Fastest for the GPU. The host reaches it through a staging copy.
    Device = 0,
    /// Mapped and coherent, for the host to write and the GPU to read.
    Upload = 1,
    /// Mapped, coherent and where possible cached, for the GPU to write and the host to read.
    Readback = 2,
    /// As upload memory, but in video memory where the host can reach all of that.
    DeviceMapped = 3,
}

same_names! { Memory: Device, Upload, Readback, DeviceMapped }

/// Describes a buffer. Every buffer can be used in every way.
#[repr(C)]
pub struct BufferInfo {
    /// The size in bytes. Required.
    pub size: u64,
    /// The name that errors and debugging tools show.
    pub name: Text,
    /// Where it lives.
    pub memory: MaybeUninit<Memory>,
    /// Leave it zero.
    pub reserved: u32,
}

// SAFETY: any bits will do, and it has no padding.
unsafe impl Growable for BufferInfo {}

/// The bytes that an offset and a size name. The size `DAXA_WHOLE_SIZE` reaches the end.
pub(crate) fn bytes_of(buffer: BufferId, offset: u64, size: u64) -> daxa::BufferSlice {
    match size {
        u64::MAX => buffer.rust().slice(offset..),
        _ => buffer.rust().slice(offset..offset.saturating_add(size)),
    }
}

/// Creates a buffer with undefined contents. Its address is a multiple of 256.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_create_buffer_sized(
    device: Option<&Device>,
    info: *const BufferInfo,
    sizeof_info: usize,
    buffer: Option<&mut MaybeUninit<BufferId>>,
) -> Code {
    call("daxa_create_buffer", || {
        give(buffer, "buffer", || {
            // SAFETY: the caller passes a struct of that size.
            let info = unsafe { read(info, sizeof_info, "info") }?;
            unused(info.reserved)?;
            let info = daxa::BufferInfo::new(info.size)
                .memory(decode(info.memory, "memory")?)
                .name(info.name.or_empty());
            Ok(open(device)?.create_buffer(&info)?.into())
        })
    })
}

/// Makes the ID stale at once, and never waits for the GPU. The buffer itself stays until every
/// command list begun before this call has run or been released.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_destroy_buffer(device: Option<&Device>, buffer: BufferId) -> Code {
    call("daxa_destroy_buffer", || Ok(open(device)?.destroy_buffer(buffer.rust())?))
}

/// Tells whether the ID names a buffer of this device that has not been destroyed.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_is_buffer_valid(
    device: Option<&Device>,
    buffer: BufferId,
    valid: Option<&mut MaybeUninit<Bool32>>,
) -> Code {
    call("daxa_is_buffer_valid", || {
        give(valid, "valid", || Ok(open(device)?.is_buffer_valid(buffer.rust()).into()))
    })
}

/// Gives the buffer's size in bytes.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_get_buffer_size(
    device: Option<&Device>,
    buffer: BufferId,
    size: Option<&mut MaybeUninit<u64>>,
) -> Code {
    call("daxa_get_buffer_size", || {
        give(size, "size", || Ok(open(device)?.buffer_info(buffer.rust())?.size))
    })
}

/// Gives the address of the buffer's first byte, for shaders.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_get_buffer_device_address(
    device: Option<&Device>,
    buffer: BufferId,
    address: Option<&mut MaybeUninit<DeviceAddress>>,
) -> Code {
    call("daxa_get_buffer_device_address", || {
        give(address, "address", || {
            Ok(DeviceAddress { value: open(device)?.buffer_device_address(buffer.rust())?.0 })
        })
    })
}

/// Gives the host's address of a buffer in upload or readback memory. It is good until the buffer
/// is destroyed, and nothing needs flushing.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_get_buffer_host_address(
    device: Option<&Device>,
    buffer: BufferId,
    address: Option<&mut MaybeUninit<*mut c_void>>,
) -> Code {
    call("daxa_get_buffer_host_address", || {
        give(address, "address", || {
            Ok(open(device)?.buffer_host_address(buffer.rust())?.as_ptr().cast())
        })
    })
}

/// Writes `size` bytes to any buffer. Mapped memory is written at once, whatever the GPU is doing.
/// Device memory is written after all that was submitted to the main queue, and the call waits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_write_buffer(
    device: Option<&Device>,
    buffer: BufferId,
    offset: u64,
    data: *const c_void,
    size: usize,
) -> Code {
    call("daxa_write_buffer", || {
        // SAFETY: the caller passes that many bytes.
        let data = unsafe { array(data.cast::<u8>(), size, "data") }?;
        Ok(open(device)?.write_buffer(buffer.rust().slice(offset..), data)?)
    })
}

/// Reads `size` bytes of any buffer, at the moment that daxa_write_buffer would write them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_read_buffer(
    device: Option<&Device>,
    buffer: BufferId,
    offset: u64,
    data: *mut c_void,
    size: usize,
) -> Code {
    call("daxa_read_buffer", || {
        // SAFETY: the caller has room for that many bytes.
        let data = unsafe { bytes_mut(data, size, "data") }?;
        let bytes = open(device)?.read_buffer(bytes_of(buffer, offset, size as u64))?;
        data.write_copy_of_slice(&bytes);
        Ok(())
    })
}
