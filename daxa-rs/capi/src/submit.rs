//! Submitting command lists, and waiting for them.

use std::mem::MaybeUninit;

use crate::boundary::{
    Growable, Outcome, array, call, decode, give, need, read, refuse, release, unused,
};
use crate::code::Code;
use crate::device::{Device, open};
use crate::id::Bool32;
use crate::recorder::{CommandList, Queue};
use crate::semaphore::{TimelineSemaphore, timeout};

/// Work that was submitted, to poll or wait on.
pub struct Submission(daxa::Submission);

/// A value of a semaphore.
#[repr(C)]
pub struct SemaphoreValue {
    /// The semaphore. Required.
    pub semaphore: *const TimelineSemaphore,
    /// The value.
    pub value: u64,
}

/// Command lists for one queue, with what they wait for and signal.
#[repr(C)]
pub struct SubmitInfo {
    /// The lists, which start in this order.
    pub lists: *const *mut CommandList,
    /// Their number.
    pub list_count: usize,
    /// The values to wait for first. Their signals may be submitted later.
    pub wait_values: *const SemaphoreValue,
    /// Their number.
    pub wait_count: usize,
    /// The values to signal once the lists have finished.
    pub signal_values: *const SemaphoreValue,
    /// Their number.
    pub signal_count: usize,
    /// Earlier submits, on any queue, that have to finish first.
    pub after: *const *const Submission,
    /// Their number.
    pub after_count: usize,
    /// The queue that the lists were recorded for.
    pub queue: MaybeUninit<Queue>,
    /// Leave it zero.
    pub reserved: u32,
}

// SAFETY: any bits will do, and it has no padding.
unsafe impl Growable for SubmitInfo {}

impl SubmitInfo {
    /// Takes the commands out of the lists, once all else is known to be in order.
    ///
    /// # Safety
    ///
    /// Its arrays have the lengths that it states, and each handle in them is null or alive.
    unsafe fn take(&self) -> Outcome<daxa::SubmitInfo> {
        unused(self.reserved)?;
        // SAFETY: the caller's promise. No two references to one list are alive at once, even if it
        // is named twice.
        unsafe {
            let lists = array(self.lists, self.list_count, "lists")?;
            let mut queue = decode(self.queue, "queue")?;
            for list in lists {
                queue.get_or_insert(need(list.as_ref(), "one of lists")?.queue);
            }
            let mut info = daxa::SubmitInfo::new(queue.unwrap_or_default());
            for wait in array(self.wait_values, self.wait_count, "wait_values")? {
                let semaphore =
                    need(wait.semaphore.as_ref(), "the semaphore of one of wait_values")?;
                info = info.wait(&semaphore.0, wait.value);
            }
            for signal in array(self.signal_values, self.signal_count, "signal_values")? {
                let semaphore =
                    need(signal.semaphore.as_ref(), "the semaphore of one of signal_values")?;
                info = info.signal(&semaphore.0, signal.value);
            }
            for earlier in array(self.after, self.after_count, "after")? {
                info = info.after(&need(earlier.as_ref(), "one of after")?.0);
            }
            for (index, &list) in lists.iter().enumerate() {
                let Some(list) = (*list).list.take() else {
                    return refuse!(
                        InvalidState,
                        "lists[{index}] was used by a submit already; record a new one"
                    );
                };
                info = info.list(list);
            }
            Ok(info)
        }
    }
}

/// Sends work to its queue, and never waits for the GPU. `submission` may be NULL. The lists can
/// then only be released; if the call fails, none of them runs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_submit_sized(
    device: Option<&Device>,
    info: *const SubmitInfo,
    sizeof_info: usize,
    submission: Option<&mut MaybeUninit<Option<Box<Submission>>>>,
) -> Code {
    let submit = || {
        let device = open(device)?;
        // SAFETY: the caller passes a struct of that size, whose pointers are good.
        Ok(device.submit(unsafe { read(info, sizeof_info, "info")?.take() }?)?)
    };
    call("daxa_submit", || match submission {
        None => submit().map(drop),
        place => give(place, "submission", || Ok(Some(Box::new(Submission(submit()?))))),
    })
}

/// Tells whether the work has finished, and never blocks.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_is_submission_finished(
    submission: Option<&Submission>,
    finished: Option<&mut MaybeUninit<Bool32>>,
) -> Code {
    call("daxa_is_submission_finished", || {
        give(finished, "finished", || Ok(need(submission, "submission")?.0.is_finished()?.into()))
    })
}

/// Blocks until the work has finished, or gives DAXA_RESULT_TIMEOUT.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_wait_submission(submission: Option<&Submission>, timeout_ns: u64) -> Code {
    call("daxa_wait_submission", || {
        Ok(need(submission, "submission")?.0.wait(timeout(timeout_ns))?)
    })
}

/// Releases the handle. The work goes on.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_release_submission(
    submission: Option<&mut Option<Box<Submission>>>,
) -> Code {
    call("daxa_release_submission", || release(submission))
}

/// Blocks until all that was submitted so far has finished, or gives DAXA_RESULT_TIMEOUT.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_wait_idle(device: Option<&Device>, timeout_ns: u64) -> Code {
    call("daxa_wait_idle", || Ok(open(device)?.wait_idle(timeout(timeout_ns))?))
}
