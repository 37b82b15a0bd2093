//! What orders submits: semaphores, and waits on the host.

use std::collections::VecDeque;

use parking_lot::Mutex;

use crate::types::Queue;

/// A wait for an older signal than these counts as one for the oldest of them.
const KEPT_SIGNALS: usize = 4096;

/// For each queue, the number of the last submit that is sure to have finished by some moment.
#[derive(Clone, Copy, Default)]
pub(super) struct Clock(pub(super) [u64; 3]);

impl Clock {
    pub(super) fn join(&mut self, other: Self) {
        self.0 = std::array::from_fn(|queue| self.0[queue].max(other.0[queue]));
    }

    pub(super) fn follows(&self, issue: &Issue) -> bool {
        self.0[issue.queue as usize] >= issue.number
    }
}

/// A submit that has reached the driver.
#[derive(Clone, Copy)]
pub(super) struct Issue {
    pub(super) queue: Queue,
    pub(super) number: u64,
    /// Its place among the submits of all queues.
    pub(super) place: u64,
    /// The moment at which it starts.
    pub(super) clock: Clock,
}

/// The moments at which a semaphore reaches the values that submits give it.
#[derive(Default)]
pub(crate) struct Signals(Mutex<VecDeque<(u64, Clock)>>);

impl Signals {
    pub(super) fn add(&self, value: u64, mut clock: Clock) {
        let mut signals = self.0.lock();
        // Each signal waits for the one before it.
        clock.join(signals.back().map_or_else(Clock::default, |last| last.1));
        if signals.len() == KEPT_SIGNALS {
            signals.pop_front();
        }
        signals.push_back((value, clock));
    }

    /// The moment at which it has at least `value`.
    pub(super) fn reached(&self, value: u64) -> Clock {
        let signals = self.0.lock();
        let first = signals.get(signals.partition_point(|(at, _)| *at < value));
        first.or(signals.back()).filter(|_| value > 0).map_or_else(Clock::default, |it| it.1)
    }
}
