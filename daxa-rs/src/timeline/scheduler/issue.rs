//! Turns a submit whose turn has come into a call to the driver.

use ash::vk;
use smallvec::SmallVec;

use super::batch::{Batch, Present};
use super::order::is_ready;
use super::{Scheduler, State};
use crate::error::Result;
use crate::timeline::List;
use crate::types::Queue;

impl Scheduler {
    /// Issues every held submit whose turn has come.
    #[inline]
    pub(super) fn release(&self, state: &mut State) -> Result<()> {
        let any_held = state.lanes.iter().any(|lane| !lane.held.is_empty());
        if any_held { self.release_held(state) } else { Ok(()) }
    }

    /// Those that are ready together go in the order in which they were submitted.
    #[inline(never)]
    fn release_held(&self, state: &mut State) -> Result<()> {
        loop {
            let mut next: Option<(u64, Queue)> = None;
            for (lane, queue) in state.lanes.iter().zip(Queue::ALL) {
                if let Some((place, batch)) = lane.held.front()
                    && next.is_none_or(|(earliest, _)| *place < earliest)
                    && is_ready(&state.lanes, queue, batch)?
                {
                    next = Some((*place, queue));
                }
            }
            let Some((_, queue)) = next else { return Ok(()) };
            let lane = &mut state.lanes[queue as usize];
            let number = lane.first_held();
            let present = self.issue(queue, lane.raw, number, &mut lane.held[0].1)?;
            lane.running.extend(lane.held.pop_front().map(|(_, batch)| batch));
            if let Some(present) = present {
                self.present_in_background(state, queue, number, present);
            }
        }
    }

    /// The caller has to run the present, if the submit has one.
    #[inline(always)]
    pub(super) fn issue(
        &self,
        queue: Queue,
        raw: vk::Queue,
        number: u64,
        batch: &mut Batch,
    ) -> Result<Option<Present>> {
        let timeline = self.timeline(queue);
        let present = match (&*batch.lists, batch.waits.is_empty(), &batch.extras, &self.checker) {
            // Most submits are this plain, and gathering their parts would cost half as much again.
            ([list], true, None, None) => {
                let (commands, count) = ([commands_of(list)], [at(timeline.raw, number)]);
                let work = vk::SubmitInfo2::default().command_buffer_infos(&commands);
                self.hand_over(queue, raw, &[work.signal_semaphore_infos(&count)])?;
                None
            }
            _ => self.issue_in_full(queue, raw, number, batch)?,
        };
        if present.is_none() {
            timeline.note_issued(number);
        }
        self.changed.notify_all();
        Ok(present)
    }

    #[inline(never)]
    fn issue_in_full(
        &self,
        queue: Queue,
        raw: vk::Queue,
        number: u64,
        batch: &mut Batch,
    ) -> Result<Option<Present>> {
        let mut waits = SmallVec::<[_; 4]>::new();
        let mut signals = SmallVec::<[_; 4]>::new();
        waits.extend(batch.waits.iter().map(|(semaphore, value)| at(semaphore.raw, *value)));
        if let Some(extras) = &mut batch.extras {
            // A value must never go backwards: each signal waits for the one issued before it, and
            // one that raw Vulkan has overtaken while the submit was held has nothing left to do.
            for place in (0..extras.signals.len()).rev() {
                let (semaphore, value) = &extras.signals[place];
                let before = semaphore.issued()?;
                if *value > before {
                    waits.push(at(semaphore.raw, before));
                    signals.push(at(semaphore.raw, *value));
                } else {
                    extras.signals.swap_remove(place);
                }
            }
            if extras.follows_all_queues {
                for other in Queue::ALL.into_iter().filter(|&other| other != queue) {
                    let timeline = self.timeline(other);
                    let issued = timeline.issued()?;
                    waits.extend((issued > 0).then(|| at(timeline.raw, issued)));
                }
            }
            waits.extend(extras.binary_wait.map(|semaphore| at(semaphore, 0)));
            signals.extend(extras.binary_signal.map(|semaphore| at(semaphore, 0)));
        }
        let mut commands = SmallVec::<[_; 4]>::new();
        for list in &mut batch.lists {
            if let (Some(checker), Some(checks)) = (&self.checker, &mut list.checks) {
                checker.submitting(checks)?;
            }
            commands.push(commands_of(list));
        }

        let work =
            vk::SubmitInfo2::default().wait_semaphore_infos(&waits).command_buffer_infos(&commands);
        let count = [at(self.timeline(queue).raw, number)];
        // Vulkan orders signals between batches but not within one, and ours has to come last.
        let infos: &[_] = match signals.is_empty() {
            true => &[work.signal_semaphore_infos(&count)],
            false => &[
                work.signal_semaphore_infos(&signals),
                vk::SubmitInfo2::default().signal_semaphore_infos(&count),
            ],
        };
        self.hand_over(queue, raw, infos)?;
        if let Some(checker) = &self.checker {
            checker.issued(queue, number, self.timeline(queue), batch);
        }

        batch.signals().iter().for_each(|(semaphore, value)| semaphore.note_issued(*value));
        Ok(batch.extras.as_mut().and_then(|extras| extras.present.take()))
    }

    /// Only for the parts of a batch, under the scheduler's lock, on a queue that is not lent.
    #[inline]
    fn hand_over(&self, queue: Queue, raw: vk::Queue, infos: &[vk::SubmitInfo2<'_>]) -> Result<()> {
        // SAFETY: no other thread is using the queue, the lists were ended and are for this
        // queue, and the batch keeps them and the semaphores until it has run.
        unsafe { self.gpu.device.queue_submit2(raw, infos, vk::Fence::null()) }
            .map_err(|result| self.gpu.fail(result, format_args!("submit to the {queue:?} queue")))
    }
}

#[inline]
fn at(semaphore: vk::Semaphore, value: u64) -> vk::SemaphoreSubmitInfo<'static> {
    let all = vk::PipelineStageFlags2::ALL_COMMANDS;
    vk::SemaphoreSubmitInfo::default().semaphore(semaphore).value(value).stage_mask(all)
}

#[inline]
fn commands_of(list: &List) -> vk::CommandBufferSubmitInfo<'static> {
    vk::CommandBufferSubmitInfo::default().command_buffer(list.commands())
}
