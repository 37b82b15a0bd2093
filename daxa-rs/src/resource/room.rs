//! What happens when memory, slots, table copies or staging space run out.
//!
//! Garbage is reclaimed first. If submitted work still holds what is lacking, the call waits for
//! it, so that a program's success does not depend on how fast the GPU is.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::Store;
use crate::adapter::Spill;
use crate::error::{Error, ErrorKind, Result};
use crate::staging::{BUDGET, Block, Direction};
use crate::table::Binding;
use crate::timeline::{Pin, Progress};

/// How long a call waits for room.
pub(super) struct Patience {
    timeout: Duration,
    /// How many submits had finished when a wait that had another way out last timed out.
    stuck_at: AtomicU64,
}

/// A call that is waiting for room.
struct Wait<'a> {
    store: &'a Store,
    start: Instant,
    /// How many submits had finished before the last attempt.
    finished: u64,
    has_timed_out: bool,
}

impl Patience {
    pub(super) fn new(timeout: Duration) -> Self {
        Self { timeout, stuck_at: AtomicU64::new(u64::MAX) }
    }
}

impl<'a> Wait<'a> {
    fn new(store: &'a Store) -> Self {
        let finished = store.scheduler.finished();
        Self { store, start: Instant::now(), finished, has_timed_out: false }
    }

    /// Waits until one more submit has finished. Says `false` if that takes too long, or if none
    /// up to the numbers in `last` is left.
    fn for_progress(&mut self, last: [u64; 3]) -> Result<bool> {
        let left = self.store.patience.timeout.saturating_sub(self.start.elapsed());
        match self.store.scheduler.wait_for_progress(self.finished, last, left)? {
            Progress::Finished(count) => {
                self.finished = count;
                return Ok(true);
            }
            Progress::Idle => {}
            Progress::TimedOut => self.has_timed_out = true,
        }
        Ok(false)
    }

    /// The same for a call that can go on without. It does not wait twice for work that is stuck.
    fn briefly(&mut self, last: [u64; 3]) -> Result<bool> {
        let stuck_at = &self.store.patience.stuck_at;
        let has_moved = stuck_at.load(Relaxed) != self.finished && self.for_progress(last)?;
        if self.has_timed_out {
            stuck_at.store(self.finished, Relaxed);
        }
        Ok(has_moved)
    }
}

impl Store {
    /// Runs `attempt` until it no longer lacks memory or slots, or no more can be freed. The caller
    /// must hold none of the store's locks.
    #[inline]
    pub(crate) fn with_room<T>(&self, mut attempt: impl FnMut() -> Result<T>) -> Result<T> {
        self.gpu.alive()?;
        attempt().or_else(|error| self.insist(error, lacks_room, &mut attempt))
    }

    /// The same for an attempt that allocates video memory. It is allowed to spill only once no
    /// garbage is left that could give room there.
    #[inline]
    pub(crate) fn with_video_memory<T>(
        &self,
        mut attempt: impl FnMut(Spill) -> Result<T>,
    ) -> Result<T> {
        self.with_room(|| match attempt(Spill::Refused) {
            Err(error) if error.kind() == ErrorKind::OutOfMemory && self.gpu.heaps.can_spill() => {
                self.reclaim_or_spill(&mut attempt)
            }
            outcome => outcome,
        })
    }

    /// The same for an attempt whose only limit is that on copies of the table.
    pub(crate) fn with_table_copy<T>(&self, mut attempt: impl FnMut() -> Result<T>) -> Result<T> {
        self.gpu.alive()?;
        let lacks = |error: &Error| lacks_room(error) || error.kind() == ErrorKind::LimitExceeded;
        attempt().or_else(|error| self.insist(error, lacks, &mut attempt))
    }

    /// For submits, waits and polls, which must not wait for other work: one more attempt at most.
    #[inline]
    pub(crate) fn with_room_at_once<T>(&self, mut attempt: impl FnMut() -> Result<T>) -> Result<T> {
        self.gpu.alive()?;
        attempt().or_else(|error| match lacks_room(&error) {
            true => self.free_all_that_can_be().and_then(|()| attempt()),
            false => Err(error),
        })
    }

    /// The sets for the list that holds `pin`, with those in `set_mask` marked as in use.
    #[inline]
    pub(crate) fn binding(&self, set_mask: u8, pin: &Pin) -> Result<Binding> {
        match self.table.published.binding(set_mask, pin.ticket()) {
            Some(binding) => Ok(binding),
            None => {
                // Work may have finished unnoticed, which would save a copy of the table.
                drop(self.scheduler.poll_unless_busy());
                self.with_table_copy(|| self.table.lock().bind(set_mask, pin.ticket()))
            }
        }
    }

    /// A block of at least `size` bytes. It passes the budget only where waiting is of no use.
    #[inline]
    pub(crate) fn staging_block(&self, direction: Direction, size: u64) -> Result<Box<Block>> {
        (self.staging.reuse(direction, size))
            .map_or_else(|| self.new_staging_block(direction, size), Ok)
    }

    #[cold]
    fn new_staging_block(&self, direction: Direction, size: u64) -> Result<Box<Block>> {
        let (mut wait, mut budget) = (Wait::new(self), BUDGET);
        self.collect_quietly();
        loop {
            let block = self.with_room(|| match self.staging.reuse(direction, size) {
                None => self.staging.create(direction, size, budget),
                found => Ok(found),
            })?;
            if let Some(block) = block {
                return Ok(block);
            }
            if !wait.briefly(self.scheduler.last_with_staging())? {
                budget = u64::MAX;
            }
        }
    }

    #[cold]
    fn reclaim_or_spill<T>(&self, attempt: &mut dyn FnMut(Spill) -> Result<T>) -> Result<T> {
        let (mut wait, last) = (Wait::new(self), self.scheduler.submitted());
        loop {
            self.free_memory_of_resources()?;
            self.gpu.refresh_budgets();
            match attempt(Spill::Refused) {
                Err(error) if error.kind() == ErrorKind::OutOfMemory => {}
                outcome => return outcome,
            }
            if self.zombies.waiting().1 == 0 || !wait.briefly(last)? {
                return attempt(Spill::Allowed);
            }
        }
    }

    #[cold]
    fn insist<T>(
        &self,
        mut error: Error,
        lacks: fn(&Error) -> bool,
        attempt: &mut dyn FnMut() -> Result<T>,
    ) -> Result<T> {
        if !lacks(&error) {
            return Err(error);
        }
        let mut wait = Wait::new(self);
        loop {
            match error.kind() {
                ErrorKind::OutOfMemory => self.free_all_that_can_be()?,
                _ => self.free_garbage()?,
            }
            // The failed attempt may have left a new slab empty.
            error = match attempt().inspect_err(|_| self.trim_slabs()) {
                Err(error) if lacks(&error) => error,
                outcome => return outcome,
            };
            let last = match (self.zombies.waiting().0, error.kind()) {
                (0, ErrorKind::OutOfMemory) => self.scheduler.last_with_staging(),
                (0, _) => [0; 3],
                _ => [u64::MAX; 3],
            };
            if !wait.for_progress(last)? {
                break;
            }
        }
        if !wait.has_timed_out {
            return Err(error);
        }
        let (message, timeout) = (error.message(), self.patience.timeout);
        Err(Error::new(
            error.kind(),
            format!("{message} (submitted work did not make room within {timeout:?})"),
        ))
    }
}

fn lacks_room(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::OutOfMemory | ErrorKind::TableFull)
}
