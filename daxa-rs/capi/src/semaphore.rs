//! Timeline semaphores.

use std::mem::MaybeUninit;
use std::time::Duration;

use crate::boundary::{Growable, Text, call, give, need, read, release};
use crate::code::Code;
use crate::device::{Device, open};

/// A counter that only goes up, which submits and the host can signal and wait for.
pub struct TimelineSemaphore(pub(crate) daxa::TimelineSemaphore);

/// Describes a timeline semaphore.
#[repr(C)]
pub struct TimelineSemaphoreInfo {
    /// The value that it starts with.
    pub initial_value: u64,
    /// The name that errors and debugging tools show.
    pub name: Text,
}

// SAFETY: any bits will do, and it has no padding.
unsafe impl Growable for TimelineSemaphoreInfo {}

/// The time that a `timeout_ns` stands for, which may be `DAXA_FOREVER`.
pub(crate) fn timeout(nanoseconds: u64) -> Duration {
    if nanoseconds == u64::MAX { Duration::MAX } else { Duration::from_nanos(nanoseconds) }
}

/// Creates a timeline semaphore.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_create_timeline_semaphore_sized(
    device: Option<&Device>,
    info: *const TimelineSemaphoreInfo,
    sizeof_info: usize,
    semaphore: Option<&mut MaybeUninit<Option<Box<TimelineSemaphore>>>>,
) -> Code {
    call("daxa_create_timeline_semaphore", || {
        give(semaphore, "semaphore", || {
            // SAFETY: the caller passes a struct of that size.
            let info = unsafe { read(info, sizeof_info, "info") }?;
            let info = daxa::TimelineSemaphoreInfo::new()
                .initial_value(info.initial_value)
                .name(info.name.or_empty());
            Ok(Some(Box::new(TimelineSemaphore(open(device)?.create_timeline_semaphore(&info)?))))
        })
    })
}

/// Gives the value that it has now.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_get_semaphore_value(
    semaphore: Option<&TimelineSemaphore>,
    value: Option<&mut MaybeUninit<u64>>,
) -> Code {
    call("daxa_get_semaphore_value", || {
        give(value, "value", || Ok(need(semaphore, "semaphore")?.0.value()?))
    })
}

/// Raises it from the host. `value` is above every value signalled so far, and below every one that
/// a submit has yet to signal.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_signal_semaphore(semaphore: Option<&TimelineSemaphore>, value: u64) -> Code {
    call("daxa_signal_semaphore", || Ok(need(semaphore, "semaphore")?.0.signal(value)?))
}

/// Blocks until it has reached `value`, or gives DAXA_RESULT_TIMEOUT.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_wait_semaphore(
    semaphore: Option<&TimelineSemaphore>,
    value: u64,
    timeout_ns: u64,
) -> Code {
    call("daxa_wait_semaphore", || {
        Ok(need(semaphore, "semaphore")?.0.wait(value, timeout(timeout_ns))?)
    })
}

/// Releases a semaphore, even while it is in use.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_release_timeline_semaphore(
    semaphore: Option<&mut Option<Box<TimelineSemaphore>>>,
) -> Code {
    call("daxa_release_timeline_semaphore", || release(semaphore))
}
