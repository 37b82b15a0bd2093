//! Beginning command lists, submitting them, and waiting for them.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::{Device, TimelineSemaphore};
use crate::command::{
    CommandList, CommandRecorder, CommandRecorderInfo, TimestampPool, TimestampPoolInfo,
};
use crate::error::{Result, api, ensure};
use crate::resource::Store;
use crate::timeline::{Batch, Extras};
use crate::types::{Name, Queue};

/// With no garbage waiting, finished work is retired when a recorder needs its command pool.
/// Submits without lists need none, so they look for finished work this often.
const POLL_INTERVAL: u64 = 32;

/// Command lists for one queue, with what they wait for and signal. A [`CommandList`] converts to
/// a submit of just that list.
#[must_use = "nothing runs until this is submitted"]
pub struct SubmitInfo {
    queue: Queue,
    batch: Batch,
}

impl SubmitInfo {
    /// A submit to `queue` with no lists yet.
    #[inline]
    pub fn new(queue: Queue) -> Self {
        Self { queue, batch: Batch::default() }
    }

    /// Adds a list that was recorded for this queue. Lists start in the order they are added.
    #[inline]
    pub fn list(mut self, list: CommandList) -> Self {
        self.batch.lists.push(list.0);
        self
    }

    /// Starts only after an earlier submit, on any queue, has finished, and sees all it wrote.
    pub fn after(mut self, submission: &Submission) -> Self {
        let timeline = submission.store.scheduler.timeline(submission.queue);
        self.batch.waits.push((timeline.clone(), submission.number));
        self
    }

    /// Starts only once `semaphore` has reached `value`. The signal may be submitted later.
    pub fn wait(mut self, semaphore: &TimelineSemaphore, value: u64) -> Self {
        self.batch.waits.push((semaphore.semaphore.clone(), value));
        self
    }

    /// Raises `semaphore` to `value` when the lists have finished. The submit starts only after
    /// those that signal lower values, on any queue.
    pub fn signal(mut self, semaphore: &TimelineSemaphore, value: u64) -> Self {
        self.extras().signals.push((semaphore.semaphore.clone(), value));
        self
    }

    pub(crate) fn extras(&mut self) -> &mut Extras {
        self.batch.extras.get_or_insert_default()
    }

    #[inline]
    fn check(&self, store: &Store) -> Result<()> {
        let Self { queue, batch } = self;
        for list in &batch.lists {
            ensure!(
                list.belongs_to(&store.pools),
                ForeignObject,
                "a command list belongs to another device"
            );
            let own = list.queue;
            ensure!(
                own == *queue,
                WrongQueue,
                "a list for the {own:?} queue cannot be submitted to {queue:?}"
            );
        }
        for (semaphore, _) in batch.waits.iter().chain(batch.signals()) {
            ensure!(
                semaphore.belongs_to(&store.gpu),
                ForeignObject,
                "{} belongs to another device",
                semaphore.label()
            );
        }
        Ok(())
    }
}

impl From<CommandList> for SubmitInfo {
    #[inline]
    fn from(list: CommandList) -> Self {
        let queue = list.0.queue;
        Self { queue, batch: Batch { lists: [list.0].into(), ..Batch::default() } }
    }
}

/// Work that was submitted, to poll or wait on. Dropping it changes nothing.
#[derive(Clone)]
pub struct Submission {
    store: Arc<Store>,
    queue: Queue,
    number: u64,
}

impl Submission {
    /// Whether the work has finished. This does not wait for it.
    #[track_caller]
    pub fn is_finished(&self) -> Result<bool> {
        api("Submission::is_finished", || self.has_finished_within(Duration::ZERO))
    }

    /// Blocks until the work has finished. `Duration::MAX` waits for as long as it takes.
    ///
    /// # Errors
    ///
    /// `Timeout` if it has not by then. The work goes on.
    #[track_caller]
    pub fn wait(&self, timeout: Duration) -> Result<()> {
        api("Submission::wait", || {
            let Self { queue, number, .. } = self;
            let finished = self.has_finished_within(timeout)?;
            ensure!(
                finished,
                Timeout,
                "submit {number} on the {queue:?} queue did not finish in {timeout:?}"
            );
            Ok(())
        })
    }

    fn has_finished_within(&self, timeout: Duration) -> Result<bool> {
        self.store.wait(self.store.scheduler.timeline(self.queue), self.number, timeout)
    }
}

impl Device {
    /// Begins a command list.
    #[track_caller]
    pub fn create_command_recorder(&self, info: &CommandRecorderInfo) -> Result<CommandRecorder> {
        let native = self.native_accesses[info.queue as usize];
        api("create_command_recorder", || CommandRecorder::new(&self.store, info, native, None))
    }

    /// Begins a command list that counts as begun when `sibling` was.
    ///
    /// The two see the same [streamed slots](Self::stream_slot), in one copy of the table, and both
    /// keep what was destroyed since. Use it for a frame that is recorded in several lists.
    #[track_caller]
    pub fn create_sibling_recorder(
        &self,
        info: &CommandRecorderInfo,
        sibling: &CommandRecorder,
    ) -> Result<CommandRecorder> {
        let native = self.native_accesses[info.queue as usize];
        api("create_sibling_recorder", || {
            self.store.owns(&sibling.store, Name::default().label("recorder"))?;
            CommandRecorder::new(&self.store, info, native, Some(&sibling.list.pin))
        })
    }

    /// Creates timestamps for [`CommandRecorder::write_timestamp`].
    #[track_caller]
    pub fn create_timestamp_pool(&self, info: &TimestampPoolInfo) -> Result<TimestampPool> {
        api("create_timestamp_pool", || TimestampPool::new(&self.store, info))
    }

    /// Sends work to its queue, and reclaims garbage. It never waits for the GPU.
    ///
    /// Submits on one queue start in order, but only barriers keep their commands apart.
    ///
    /// # Errors
    ///
    /// `WrongQueue`, `ForeignObject` or `TimelineOrder`. The lists are dropped then, and never run.
    #[track_caller]
    pub fn submit(&self, work: impl Into<SubmitInfo>) -> Result<Submission> {
        let mut info = work.into();
        let submission = api("submit", || self.submit_batch(&mut info))?;
        // The scheduler has taken all that it held, and dropping the husk is a fifth of our cost.
        std::mem::forget(info);
        Ok(submission)
    }

    /// Blocks until everything submitted so far, on every queue, has finished.
    ///
    /// # Errors
    ///
    /// `Timeout` if that takes longer than `timeout`.
    #[track_caller]
    pub fn wait_idle(&self, timeout: Duration) -> Result<()> {
        api("wait_idle", || {
            let start = std::time::Instant::now();
            for (queue, number) in Queue::ALL.into_iter().zip(self.store.scheduler.submitted()) {
                Submission { store: self.store.clone(), queue, number }
                    .wait(timeout.saturating_sub(start.elapsed()))?;
            }
            Ok(())
        })
    }

    #[inline]
    fn submit_batch(&self, info: &mut SubmitInfo) -> Result<Submission> {
        let (store, queue) = (&self.store, info.queue);
        info.check(store)?;
        let has_lists = !info.batch.lists.is_empty();
        let number = store.with_room_at_once(|| store.scheduler.submit(queue, &mut info.batch))?;
        if store.zombies.waiting().0 > 0
            || !has_lists && number.is_multiple_of(POLL_INTERVAL)
            || store.checker.is_some()
        {
            store.collect_quietly();
        }
        Ok(Submission { store: store.clone(), queue, number })
    }
}

impl fmt::Debug for SubmitInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SubmitInfo")
            .field("queue", &self.queue)
            .field("lists", &self.batch.lists.len())
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for Submission {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Submission")
            .field("queue", &self.queue)
            .field("number", &self.number)
            .finish()
    }
}
