//! Waiting for any submit to finish, for calls that need what finished work gives back.

use std::time::{Duration, Instant};

use super::Scheduler;
use super::batch::Lane;
use crate::error::Result;
use crate::types::{Name, Queue};

/// While one queue is waited for, the others are looked at this often.
const GLANCE: Duration = Duration::from_millis(2);

pub(crate) enum Progress {
    /// So many submits have finished in all.
    Finished(u64),
    /// None is left to wait for.
    Idle,
    TimedOut,
}

impl Scheduler {
    /// How many submits have been seen to finish.
    pub(crate) fn finished(&self) -> u64 {
        self.state.lock().lanes.iter().map(|lane| lane.finished).sum()
    }

    /// Each submitted list that has not been seen to finish: its ticket, its name, its queue, and
    /// whether it is held.
    pub(crate) fn unfinished_lists(&self) -> Vec<(u64, Name, Queue, bool)> {
        let (state, names) = (self.state.lock(), self.gpu.evidence.list_names());
        let batches = state.lanes.iter().flat_map(|lane| {
            lane.unfinished().enumerate().map(|(place, batch)| (batch, place >= lane.running.len()))
        });
        let mut lists = Vec::new();
        for (batch, is_held) in batches {
            for list in &batch.lists {
                let name = names.get(&list.commands()).cloned().unwrap_or_default();
                lists.push((list.pin.ticket(), name, list.queue, is_held));
            }
        }
        lists
    }

    /// On each queue, the number of the last unfinished submit that holds staging memory, or zero.
    pub(crate) fn last_with_staging(&self) -> [u64; 3] {
        self.state.lock().lanes.each_ref().map(|lane| {
            let numbered = lane.unfinished().zip(lane.finished + 1..);
            let holders =
                numbered.filter(|(batch, _)| batch.lists.iter().any(|it| !it.transient.is_empty()));
            holders.last().map_or(0, |(_, number)| number)
        })
    }

    /// Waits until more than `seen` submits have finished, for as long as one up to the numbers in
    /// `last` has not.
    pub(crate) fn wait_for_progress(
        &self,
        seen: u64,
        last: [u64; 3],
        timeout: Duration,
    ) -> Result<Progress> {
        let start = Instant::now();
        loop {
            let mut state = self.state.lock();
            self.poll_lanes(&mut state)?;
            let finished = state.lanes.iter().map(|lane| lane.finished).sum();
            let next = |(queue, lane): (Queue, &Lane)| {
                let is_awaited = lane.finished < lane.submitted.min(last[queue as usize]);
                is_awaited.then_some((lane.running.is_empty(), queue, lane.finished + 1))
            };
            // One that runs comes before one that is held.
            let next = Queue::ALL.into_iter().zip(&state.lanes).filter_map(next).min();
            drop(state);
            let left = timeout.saturating_sub(start.elapsed());
            match next {
                _ if finished > seen && !timeout.is_zero() => {
                    return Ok(Progress::Finished(finished));
                }
                None => return Ok(Progress::Idle),
                Some(_) if left.is_zero() => return Ok(Progress::TimedOut),
                Some((_, queue, number)) => {
                    self.wait(self.timeline(queue), number, left.min(GLANCE))?
                }
            };
        }
    }
}
