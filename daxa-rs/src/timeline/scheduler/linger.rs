//! Keeps semaphores from being destroyed while a software driver still uses them.
//!
//! lavapipe 25.0 lets go of what a submit waited for only after it has signalled that submit's end,
//! on a thread of its own. That thread is done with one submit before it signals the next.

use std::sync::Arc;
use std::time::Duration;

use super::Scheduler;
use super::batch::{Batch, Lane};
use crate::adapter::AdapterKind;
use crate::error::Result;
use crate::timeline::Semaphore;
use crate::types::Queue;

/// How long an idle queue gets to run an empty submit.
const PATIENCE: Duration = Duration::from_secs(1);

impl Scheduler {
    /// Holds the semaphores of a finished submit, in place of those of the one before it.
    #[inline]
    pub(super) fn linger(&self, lane: &mut Lane, batch: &Batch) {
        if self.gpu.adapter.kind == AdapterKind::Cpu {
            lane.lingering.clear();
            let used = batch.waits.iter().chain(batch.signals());
            lane.lingering.extend(used.map(|(semaphore, _)| semaphore.clone()));
        }
    }

    /// Frees the semaphores that nothing else holds, with an empty submit, if the device is idle.
    pub(crate) fn free_lingering(&self) -> Result<()> {
        for queue in Queue::ALL {
            let state = self.state.lock();
            let is_dropped = |semaphore: &Arc<Semaphore>| {
                let all = state.lanes.iter().flat_map(|lane| &lane.lingering);
                all.filter(|it| Arc::ptr_eq(it, semaphore)).count() == Arc::strong_count(semaphore)
            };
            if state.lanes[queue as usize].lingering.iter().any(is_dropped)
                && state.lanes.iter().all(|lane| lane.finished == lane.submitted && !lane.is_lent)
            {
                drop(state);
                self.timeline(queue).block(self.submit(queue, &mut Batch::default())?, PATIENCE)?;
                self.poll()?;
            }
        }
        Ok(())
    }
}
