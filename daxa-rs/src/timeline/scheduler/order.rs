//! When a submit may reach the driver, and which signals could never happen in order.

use std::sync::Arc;

use super::Scheduler;
use super::batch::{Batch, Lane};
use crate::error::{Result, ensure};
use crate::timeline::Semaphore;
use crate::types::Queue;

/// Whether nothing keeps back a submit that is the next on its queue.
#[inline]
pub(super) fn is_ready(lanes: &[Lane; 3], queue: Queue, batch: &Batch) -> Result<bool> {
    for (semaphore, value) in &batch.waits {
        if semaphore.issued()? < *value {
            return Ok(false);
        }
    }
    let Some(extras) = &batch.extras else { return Ok(!lanes[queue as usize].is_lent) };
    let is_lent = match extras.follows_all_queues {
        // What is held only because its queue is lent would have been issued by now.
        true => lanes.iter().any(|lane| lane.is_lent),
        false => lanes[queue as usize].is_lent,
    };
    // A wait for the lower value would end before the submit that signals it has run.
    let overtakes = |(semaphore, value): &(Arc<Semaphore>, u64)| {
        held_signals(lanes, semaphore).any(|held| held < *value)
    };
    Ok(!is_lent && !extras.signals.iter().any(overtakes))
}

/// The values that held submits are going to signal on `semaphore`.
pub(super) fn held_signals<'a>(
    lanes: &'a [Lane; 3],
    semaphore: &'a Arc<Semaphore>,
) -> impl Iterator<Item = u64> + 'a {
    let held = lanes.iter().flat_map(|lane| &lane.held).flat_map(|(_, batch)| batch.signals());
    held.filter(move |(other, _)| Arc::ptr_eq(other, semaphore)).map(|&(_, value)| value)
}

impl Scheduler {
    /// Fails unless each signal of a new submit on `queue` can happen, and in rising order.
    pub(super) fn check_signals(
        &self,
        lanes: &[Lane; 3],
        queue: Queue,
        batch: &Batch,
    ) -> Result<()> {
        let signals = batch.signals();
        for (place, (semaphore, value)) in signals.iter().enumerate() {
            let label = semaphore.label();
            self.check_step(semaphore, *value)?;
            ensure!(
                !signals[..place].iter().any(|(other, _)| Arc::ptr_eq(other, semaphore)),
                TimelineOrder,
                "one submit signals {label} twice; keep the higher value"
            );
            ensure!(
                held_signals(lanes, semaphore).all(|held| held != *value),
                TimelineOrder,
                "an earlier submit already signals {value} on {label}"
            );
            ensure!(
                !self.needs_own_signal(lanes, queue, batch, (semaphore, *value)),
                TimelineOrder,
                "this submit would never run: it signals {value} on {label}, and comes after a \
                 wait for that or a signal of a higher value"
            );
        }
        Ok(())
    }

    pub(super) fn check_step(&self, semaphore: &Semaphore, value: u64) -> Result<()> {
        let (issued, label) = (semaphore.issued()?, semaphore.label());
        ensure!(
            value > issued,
            TimelineOrder,
            "{label} was already signalled with {issued}, so a signal has to be higher, not {value}"
        );
        let most = semaphore.value()?.saturating_add(self.gpu.max_timeline_step).min(u64::MAX - 1);
        ensure!(value <= most, LimitExceeded, "{label} can be signalled up to {most}, not {value}");
        Ok(())
    }

    /// Whether a new submit on `queue` has to follow, however indirectly, one of its own signals.
    fn needs_own_signal(
        &self,
        lanes: &[Lane; 3],
        queue: Queue,
        batch: &Batch,
        signal: (&Semaphore, u64),
    ) -> bool {
        // The signals that can come only from the new submit or after it.
        let mut later = vec![signal];
        let follows = |batch: &Batch, later: &[(&Semaphore, u64)]| {
            let needs = |semaphore: &Semaphore, value: u64, waits: bool| {
                let is_before = |&(other, at): &(&Semaphore, u64)| {
                    other.raw == semaphore.raw && if waits { at <= value } else { at < value }
                };
                // Raw Vulkan may yet satisfy the wait.
                !(waits && semaphore.is_exported()) && later.iter().any(is_before)
            };
            batch.waits.iter().any(|(semaphore, value)| needs(semaphore, *value, true))
                || batch.signals().iter().any(|(semaphore, value)| needs(semaphore, *value, false))
        };
        // On each queue, the held submits from this place on have to follow the new one.
        let mut firsts = lanes.each_ref().map(|lane| lane.held.len());
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for ((lane, timeline), first) in lanes.iter().zip(&self.timelines).zip(&mut firsts) {
                let mut earlier = lane.held.range(..*first);
                let Some(place) = earlier.position(|(_, held)| follows(held, &later)) else {
                    continue;
                };
                let signals = lane.held.range(place..*first).flat_map(|(_, held)| held.signals());
                later.extend(signals.map(|(semaphore, value)| (&**semaphore, *value)));
                later.push((timeline, lane.first_held() + place as u64));
                (*first, has_grown) = (place, true);
            }
        }
        firsts[queue as usize] < lanes[queue as usize].held.len() || follows(batch, &later)
    }
}
