//! Frees the zombies whose wait is over.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use smallvec::{SmallVec, smallvec};

use super::{Buffer, Store};
use crate::error::Result;
use crate::id::{RawId, Tag};
use crate::table::{CLEARED_AT_ONCE, Resource, SlotKind, SlotRange, Slots, Target};
use crate::timeline::{Semaphore, Zombie};

/// Checked mode keeps this many reclaimed buffers, and this many bytes of them, out of use.
const QUARANTINE_COUNT: usize = 1024;
const QUARANTINE_BYTES: u64 = 64 << 20;

/// Spare copies of the table and idle staging blocks are freed once they were of no use for this
/// long, and before twice as long.
const SWEEP_SECONDS: u64 = 5;

type Ids = SmallVec<[RawId; CLEARED_AT_ONCE]>;

/// Resources whose wait is over, and which are gathered to be freed together.
#[derive(Default)]
struct Doomed {
    buffers: Ids,
    views: Ids,
}

/// When spares were last looked at.
pub(super) struct Sweeps {
    start: Instant,
    last_second: AtomicU64,
}

impl Sweeps {
    pub(super) fn new() -> Self {
        Self { start: Instant::now(), last_second: AtomicU64::new(0) }
    }

    /// Says `true` to one caller in each interval.
    fn is_due(&self) -> bool {
        let now = self.start.elapsed().as_secs();
        let step = |last| (now >= last + SWEEP_SECONDS).then_some(now);
        self.last_second.fetch_update(Relaxed, Relaxed, step).is_ok()
    }
}

impl Store {
    /// Retires finished work, and reclaims what was waiting for it.
    pub(crate) fn collect(&self) -> Result<()> {
        // A poll that ran out of memory needs the garbage gone all the more.
        let polled = self.scheduler.poll();
        self.reclaim_all();
        self.sweep_if_due();
        polled
    }

    /// For calls that have done their own job, and must not wait for a thread that is inside the
    /// driver's submit. A lost device fails the next call anyway, and whatever else goes
    /// wrong here is tried again next time.
    pub(crate) fn collect_quietly(&self) {
        drop(self.scheduler.poll_unless_busy());
        self.reclaim_all();
        self.sweep_if_due();
    }

    /// Says whether `semaphore` reached `value` in time. If so, the work behind it is retired.
    pub(crate) fn wait(
        &self,
        semaphore: &Semaphore,
        value: u64,
        timeout: Duration,
    ) -> Result<bool> {
        self.with_room_at_once(|| {
            let reached = self.scheduler.wait(semaphore, value, timeout)?;
            if reached { self.collect().map(|()| true) } else { Ok(false) }
        })
    }

    /// Reclaims all that can be, also what takes two steps because a slot pointed at it.
    #[cold]
    pub(super) fn free_garbage(&self) -> Result<()> {
        drop(self.collect());
        self.reclaim_all();
        self.gpu.alive()
    }

    /// Also gives up the resources' memory that is only kept to save time or to catch mistakes.
    #[cold]
    pub(super) fn free_memory_of_resources(&self) -> Result<()> {
        self.free_garbage()?;
        self.quarantine.lock().clear();
        self.trim_slabs();
        Ok(())
    }

    /// Also gives up every spare.
    #[cold]
    pub(super) fn free_all_that_can_be(&self) -> Result<()> {
        self.free_memory_of_resources()?;
        self.pools.trim();
        self.staging.trim();
        self.table.lock().drop_spares();
        Ok(())
    }

    pub(super) fn sweep(&self) {
        self.staging.sweep();
        self.table.lock().sweep();
    }

    fn sweep_if_due(&self) {
        if self.sweeps.is_due() {
            self.sweep();
        }
    }

    #[cold]
    pub(super) fn trim_slabs(&self) {
        self.small_buffers.iter().for_each(|slabs| slabs.trim());
        self.small_images.trim();
    }

    fn reclaim_all(&self) {
        if self.zombies.waiting().0 == 0 || self.gpu.alive().is_err() {
            return;
        }
        let mut failed = Vec::new();
        self.zombies.reclaim(|zombies| {
            let mut doomed = Doomed::default();
            zombies
                .for_each(|(zombie, bytes)| self.reclaim(zombie, bytes, &mut doomed, &mut failed));
            self.free_buffers(&mut doomed.buffers);
            self.free(&self.views, &mut doomed.views, drop);
        });
        // To the back, since what stands in their way may be among the zombies behind them.
        failed.into_iter().for_each(|(id, bytes)| self.zombies.push(Zombie::Slot(id), bytes));
    }

    #[inline]
    fn reclaim(
        &self,
        zombie: Zombie,
        bytes: u64,
        doomed: &mut Doomed,
        failed: &mut Vec<(RawId, u64)>,
    ) {
        match zombie {
            Zombie::Slot(id) if self.was_pointed_at(id) => match self.detach(id) {
                // Lists that began after the destroy could still reach it through those slots.
                Ok(()) => self.zombies.push(Zombie::Detached(id), bytes),
                Err(_) => failed.push((id, bytes)),
            },
            Zombie::Slot(id) | Zombie::Detached(id) => match id.tag() {
                Tag::Buffer => {
                    doomed.buffers.push(id);
                    if doomed.buffers.len() == CLEARED_AT_ONCE {
                        self.free_buffers(&mut doomed.buffers);
                    }
                }
                Tag::View => {
                    doomed.views.push(id);
                    if doomed.views.len() == CLEARED_AT_ONCE {
                        self.free(&self.views, &mut doomed.views, drop);
                    }
                }
                Tag::Tlas => self.free(&self.tlases, &mut smallvec![id], drop),
                Tag::Blas => self.free(&self.blases, &mut smallvec![id], drop),
                _ => self.reclaim_sampler(id),
            },
            Zombie::Range { first, count } => {
                let range = SlotRange::from_parts(SlotKind::of(first), first.0, count);
                if let Some(checker) = &self.checker {
                    range.ids().for_each(|id| checker.reclaimed(id));
                }
                self.table.lock().reclaim_range(range);
            }
            Zombie::Set { set_index } => self.table.lock().reclaim_sets(set_index),
            Zombie::Object(object) => drop(object),
        }
    }

    /// Only for the zombie in hand.
    fn was_pointed_at(&self, id: RawId) -> bool {
        // SAFETY: `reclaim` holds the zombie of `id`, and the reference ends here.
        unsafe {
            match id.tag() {
                Tag::Buffer => self.buffers.peek(id).is_some_and(Resource::was_pointed_at),
                Tag::View => self.views.peek(id).is_some_and(Resource::was_pointed_at),
                _ => false,
            }
        }
    }

    fn free_buffers(&self, ids: &mut Ids) {
        match self.checker {
            Some(_) => self.free(&self.buffers, ids, |buffer| self.quarantine(buffer)),
            None => self.free(&self.buffers, ids, drop),
        }
    }

    /// Only for zombies in hand. It clears their descriptors, gives the resources to `dispose`, and
    /// frees their slots, in that order.
    fn free<T: Resource>(&self, slots: &Slots<T>, ids: &mut Ids, dispose: impl Fn(Option<T>)) {
        if ids.is_empty() {
            return;
        }
        let mut indices: SmallVec<[_; CLEARED_AT_ONCE]> = ids.iter().map(|id| id.index()).collect();
        self.table.lock().clear(slots.tag(), &mut indices);
        for &id in ids.iter() {
            self.checker.iter().for_each(|checker| checker.reclaimed(id));
            // SAFETY: `reclaim` holds the zombie of `id`, and its wait is over.
            dispose(unsafe { slots.take(id) });
        }
        self.table.lock().free(slots.tag(), ids.drain(..).map(RawId::index));
    }

    /// Empties every slot that shows the resource from outside its own, in the way it was pointed.
    fn detach(&self, id: RawId) -> Result<()> {
        let mut table = self.table.lock();
        let kind = SlotKind::of(id);
        let (streamed, set) = table.pointing_at(kind, id);
        if !set.is_empty() {
            self.point(&mut table, kind, &set, Target::Empty)?;
        }
        for index in streamed {
            self.stream(&mut table, kind, index, Target::Empty, None);
        }
        if table.fallback(kind) == Some(id) {
            self.set_fallback(&mut table, kind, None)?;
        }
        Ok(())
    }

    /// Keeps a stale address from looking valid because a new buffer has it.
    fn quarantine(&self, buffer: Option<Buffer>) {
        let Some(buffer) = buffer.filter(|buffer| buffer.bytes() > 0) else {
            return;
        };
        let mut kept = self.quarantine.lock();
        kept.push_back(buffer);
        let mut bytes: u64 = kept.iter().map(Resource::bytes).sum();
        while kept.len() > QUARANTINE_COUNT || bytes > QUARANTINE_BYTES {
            bytes -= kept.pop_front().map_or(0, |oldest| oldest.bytes());
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::*;

    #[test]
    fn staging_that_idles_through_two_sweeps_is_freed_and_what_is_used_stays() {
        let device = Device::new(&DeviceInfo::new()).unwrap();
        let frame = |lists: usize| {
            let info = CommandRecorderInfo::new();
            let mut all: Vec<_> =
                (0..lists).map(|_| device.create_command_recorder(&info).unwrap()).collect();
            all.iter_mut().for_each(|recorder| _ = recorder.upload_slice(&[0_u8; 1 << 16]));
            drop(all);
            device.store.sweep();
            device.statistics().staging_bytes >> 16
        };
        assert_eq!([8, 3, 3, 0].map(frame), [8, 3, 3, 0]);
    }
}
