//! One submit, and the queue on which it waits or runs.

use std::collections::VecDeque;
use std::sync::Arc;

use ash::vk;
use smallvec::SmallVec;

use crate::timeline::{List, Semaphore};

/// One submit. It is dropped when it has run.
#[derive(Default)]
pub(crate) struct Batch {
    pub(crate) lists: SmallVec<[List; 1]>,
    pub(crate) waits: SmallVec<[(Arc<Semaphore>, u64); 3]>,
    /// Boxed, since most submits have none.
    pub(crate) extras: Option<Box<Extras>>,
}

/// What a submit signals, and its dealings with other queues and with the window system.
#[derive(Default)]
pub(crate) struct Extras {
    pub(crate) signals: Vec<(Arc<Semaphore>, u64)>,
    /// It starts only after all that has reached the driver before it, on any queue. That is the
    /// order which a barrier gives where the three queues are one.
    pub(crate) follows_all_queues: bool,
    /// A binary semaphore whose signal has been issued. The caller keeps it alive.
    pub(crate) binary_wait: Option<vk::Semaphore>,
    /// A binary semaphore that is not signalled. The caller keeps it alive.
    pub(crate) binary_signal: Option<vk::Semaphore>,
    pub(crate) present: Option<Present>,
}

/// Runs right after its submit reaches the driver, with the Vulkan queue to itself, and may block.
/// The submit counts as issued only afterwards. It must not hold or call the device.
pub(crate) type Present = Box<dyn FnOnce(vk::Queue) + Send>;

impl Batch {
    pub(crate) fn signals(&self) -> &[(Arc<Semaphore>, u64)] {
        self.extras.as_ref().map_or(&[], |extras| &extras.signals)
    }
}

/// One of our queues. Its submits are numbered from 1, and its timeline counts those that have run.
#[derive(Default)]
pub(super) struct Lane {
    pub(super) raw: vk::Queue,
    /// A thread is using the Vulkan queue outside the scheduler's lock.
    pub(super) is_lent: bool,
    pub(super) submitted: u64,
    pub(super) finished: u64,
    /// Each with its place among all the submits that were ever held, on any queue.
    pub(super) held: VecDeque<(u64, Batch)>,
    pub(super) running: VecDeque<Batch>,
    /// The semaphores of the last submit that finished, on a software driver.
    pub(super) lingering: Vec<Arc<Semaphore>>,
}

impl Lane {
    /// The number of the first submit that is held, or else of the next.
    pub(super) fn first_held(&self) -> u64 {
        self.submitted + 1 - self.held.len() as u64
    }

    /// The submits that have not been seen to finish, oldest first.
    pub(super) fn unfinished(&self) -> impl Iterator<Item = &Batch> {
        self.running.iter().chain(self.held.iter().map(|(_, batch)| batch))
    }
}
