//! Turns a submit whose turn has come into a call to the driver.

use ash::vk;
use smallvec::SmallVec;

use super::{Batch, Lane, Scheduler};
use crate::error::Result;
use crate::timeline::List;
use crate::types::Queue;

impl Scheduler {
    /// Issues every held submit whose turn has come.
    #[inline]
    pub(super) fn release(&self, lanes: &mut [Lane; 3]) -> Result<()> {
        let any_held = lanes.iter().any(|lane| !lane.held.is_empty());
        if any_held { self.release_held(lanes) } else { Ok(()) }
    }

    #[inline(never)]
    fn release_held(&self, lanes: &mut [Lane; 3]) -> Result<()> {
        let mut look_again = true;
        while std::mem::take(&mut look_again) {
            for (lane, queue) in lanes.iter_mut().zip(Queue::ALL) {
                let number = lane.submitted + 1 - lane.held.len() as u64;
                let Some(batch) = lane.held.front_mut() else { continue };
                if is_ready(batch)? {
                    self.issue(queue, lane.raw, number, batch)?;
                    lane.running.extend(lane.held.pop_front());
                    look_again = true;
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn issue(
        &self,
        queue: Queue,
        raw: vk::Queue,
        number: u64,
        batch: &mut Batch,
    ) -> Result<()> {
        let timeline = self.timeline(queue);
        match (&*batch.lists, batch.waits.is_empty(), &batch.signals, &self.checker) {
            // Most submits are this plain, and gathering their parts would cost half as much again.
            ([list], true, None, None) => {
                let (commands, count) = ([commands_of(list)], [at(timeline.raw, number)]);
                let work = vk::SubmitInfo2::default().command_buffer_infos(&commands);
                self.hand_over(queue, raw, &[work.signal_semaphore_infos(&count)])?;
            }
            _ => self.issue_in_full(queue, raw, number, batch)?,
        }
        timeline.note_issued(number);
        self.issued.notify_all();
        Ok(())
    }

    #[inline(never)]
    fn issue_in_full(
        &self,
        queue: Queue,
        raw: vk::Queue,
        number: u64,
        batch: &mut Batch,
    ) -> Result<()> {
        let mut waits = SmallVec::<[_; 4]>::new();
        let mut signals = SmallVec::<[_; 4]>::new();
        waits.extend(batch.waits.iter().map(|(semaphore, value)| at(semaphore.raw, *value)));
        if let Some(more) = &mut batch.signals {
            // A value must never go backwards: each signal waits for the one issued before it, and
            // one that a held submit was overtaken on has nothing left to do.
            for place in (0..more.signals.len()).rev() {
                let (semaphore, value) = &more.signals[place];
                let before = semaphore.issued()?;
                if *value > before {
                    waits.push(at(semaphore.raw, before));
                    signals.push(at(semaphore.raw, *value));
                } else {
                    more.signals.swap_remove(place);
                }
            }
            waits.extend(more.binary_wait.map(|semaphore| at(semaphore, 0)));
            signals.extend(more.binary_signal.map(|semaphore| at(semaphore, 0)));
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

        if let Some(more) = &mut batch.signals {
            more.signals.iter().for_each(|(semaphore, value)| semaphore.note_issued(*value));
            if let Some(on_issue) = more.on_issue.take() {
                on_issue(raw);
            }
        }
        Ok(())
    }

    /// Only for the parts of a batch, under the lock on the queues.
    #[inline]
    fn hand_over(&self, queue: Queue, raw: vk::Queue, infos: &[vk::SubmitInfo2<'_>]) -> Result<()> {
        // SAFETY: the caller holds the lock on the queues, the lists were ended and are for this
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

#[inline]
pub(super) fn is_ready(batch: &Batch) -> Result<bool> {
    for (semaphore, value) in &batch.waits {
        if semaphore.issued()? < *value {
            return Ok(false);
        }
    }
    Ok(true)
}
