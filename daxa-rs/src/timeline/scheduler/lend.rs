//! Lends a Vulkan queue to a call that may block, such as a present.
//!
//! The scheduler's lock is not held meanwhile. Submits to that queue are held and return at once,
//! and those to the other queues go on.

use ash::vk;

use super::batch::Present;
use super::{Scheduler, State};
use crate::types::Queue;

/// Gives the queue back on drop, also in a panic.
struct Loan<'a> {
    scheduler: &'a Scheduler,
    queue: Queue,
    /// The submit that counts as issued from then on.
    presented: Option<u64>,
}

impl State {
    /// Marks all of our queues that are the same Vulkan queue as this one, and returns that.
    pub(super) fn set_lent(&mut self, queue: Queue, is_lent: bool) -> vk::Queue {
        let raw = self.lanes[queue as usize].raw;
        let same = self.lanes.iter_mut().filter(|lane| lane.raw == raw);
        same.for_each(|lane| lane.is_lent = is_lent);
        raw
    }
}

impl Scheduler {
    /// Runs `user` with the Vulkan queue behind `queue` to itself.
    pub(crate) fn with_raw_queue<T>(&self, queue: Queue, user: impl FnOnce(vk::Queue) -> T) -> T {
        let mut state = self.state.lock();
        self.changed.wait_while(&mut state, |state| state.lanes[queue as usize].is_lent);
        let raw = state.set_lent(queue, true);
        drop(state);
        let _loan = Loan { scheduler: self, queue, presented: None };
        user(raw)
    }

    /// Runs the present of submit `number`, for which `raw` has been lent.
    pub(super) fn present(&self, queue: Queue, raw: vk::Queue, number: u64, present: Present) {
        let _loan = Loan { scheduler: self, queue, presented: Some(number) };
        present(raw);
    }

    /// For a submit that was held. Whoever releases it must not be the one to wait for the window.
    #[cold]
    pub(super) fn present_in_background(
        &self,
        state: &mut State,
        queue: Queue,
        number: u64,
        present: Present,
    ) {
        let raw = state.set_lent(queue, true);
        let (sender, receiver) = crossbeam_channel::bounded(1);
        let scheduler = self.this.upgrade();
        let thread = std::thread::Builder::new().name("daxa present".into()).spawn(move || {
            if let Some((scheduler, present)) = scheduler.zip(receiver.recv().ok()) {
                scheduler.present(queue, raw, number, present);
            }
        });
        state.presenters.retain(|thread| !thread.is_finished());
        state.presenters.extend(thread.ok());
        // With no thread to be had, a stall is better than a frame that never shows.
        if let Err(unsent) = sender.send(present) {
            unsent.into_inner()(raw);
            self.take_back(state, queue, Some(number));
        }
    }

    fn take_back(&self, state: &mut State, queue: Queue, presented: Option<u64>) {
        state.set_lent(queue, false);
        if let Some(number) = presented {
            self.timeline(queue).note_issued(number);
        }
        self.changed.notify_all();
    }
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        let mut state = self.scheduler.state.lock();
        self.scheduler.take_back(&mut state, self.queue, self.presented);
        // What cannot be released now is tried again by the next submit, poll or wait.
        drop(self.scheduler.release(&mut state));
    }
}
