//! The queue of things that were destroyed but may still be in use.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use parking_lot::Mutex;

use super::Pins;
use crate::id::RawId;

/// A zombie weighs as much as this many bytes, beyond its own.
const ZOMBIE_WEIGHT: u64 = 512 << 10;
/// A collection is due after 64 zombies, or 32 MiB.
const COLLECT_WEIGHT: u64 = 64 * ZOMBIE_WEIGHT;
/// After a burst, an empty queue keeps room for this many.
const KEPT_ROOM: usize = 4096;

pub(crate) enum Zombie {
    /// The resource in a slot.
    Slot(RawId),
    /// The resource in a slot, once no range or reserved slot points at it any more.
    Detached(RawId),
    /// A run of slots of a range.
    Range { first: RawId, count: u32 },
    /// A copy of one of the table's sets that was outgrown or replaced.
    Set { set_index: usize },
    /// Anything that is reclaimed by being dropped. It must not hold the device.
    Object(Box<dyn Send>),
}

struct Entry {
    stamp: u64,
    bytes: u64,
    zombie: Zombie,
}

pub(crate) struct Zombies {
    pub(crate) pins: Arc<Pins>,
    /// The newest zombies. A collection takes them all at once, so a destroy never waits for one.
    /// Also the right to change `count` and `bytes`.
    tail: Mutex<VecDeque<Entry>>,
    /// The oldest zombies. Also the right to reclaim.
    head: Mutex<VecDeque<Entry>>,
    count: AtomicU64,
    bytes: AtomicU64,
    /// The weight of the waiting zombies at which the next collection is due.
    due_at: AtomicU64,
}

impl Zombies {
    pub(crate) fn new(pins: Arc<Pins>) -> Self {
        Self {
            pins,
            tail: Mutex::new(VecDeque::with_capacity(16)),
            head: Mutex::new(VecDeque::with_capacity(16)),
            count: AtomicU64::new(0),
            bytes: AtomicU64::new(0),
            due_at: AtomicU64::new(COLLECT_WEIGHT),
        }
    }

    /// Queues a zombie that can no longer be reached, behind every pin that is held now.
    #[inline]
    pub(crate) fn push(&self, zombie: Zombie, bytes: u64) {
        let mut tail = self.tail.lock();
        let (count, all_bytes) = self.waiting();
        self.count.store(count + 1, Relaxed);
        self.bytes.store(all_bytes + bytes, Relaxed);
        tail.push_back(Entry { stamp: self.pins.stamp(), bytes, zombie });
    }

    /// Whether enough has piled up to try a collection.
    pub(crate) fn collection_is_due(&self) -> bool {
        self.weight() >= self.due_at.load(Relaxed)
    }

    /// How many zombies wait, and their bytes.
    #[inline]
    pub(crate) fn waiting(&self) -> (u64, u64) {
        (self.count.load(Relaxed), self.bytes.load(Relaxed))
    }

    /// Hands the zombies whose wait is over to `reclaim`, oldest first, with their bytes. That may
    /// queue new ones.
    pub(crate) fn reclaim(&self, reclaim: impl FnOnce(&mut dyn Iterator<Item = (Zombie, u64)>)) {
        let mut head = self.head.lock();
        // So that other threads' destroys do not queue up behind this collection.
        self.due_at.store(self.weight() + COLLECT_WEIGHT, Relaxed);
        let (oldest, mut freed_count, mut freed_bytes) = (self.pins.oldest(), 0, 0);
        reclaim(&mut std::iter::from_fn(|| {
            if head.is_empty() {
                head.shrink_to(KEPT_ROOM);
                std::mem::swap(&mut *head, &mut *self.tail.lock());
            }
            let entry = head.pop_front_if(|entry| entry.stamp <= oldest)?;
            (freed_count, freed_bytes) = (freed_count + 1, freed_bytes + entry.bytes);
            Some((entry.zombie, entry.bytes))
        }));
        let _tail = self.tail.lock();
        self.count.fetch_sub(freed_count, Relaxed);
        self.bytes.fetch_sub(freed_bytes, Relaxed);
        self.due_at.store(self.weight() + COLLECT_WEIGHT, Relaxed);
    }

    /// Shows each zombie to `look`, oldest first, with its stamp and its bytes. None is reclaimed
    /// meanwhile.
    pub(crate) fn for_each(&self, mut look: impl FnMut(&Zombie, u64, u64)) {
        let mut head = self.head.lock();
        head.append(&mut self.tail.lock());
        head.iter().for_each(|entry| look(&entry.zombie, entry.stamp, entry.bytes));
    }

    #[inline]
    fn weight(&self) -> u64 {
        let (count, bytes) = self.waiting();
        count * ZOMBIE_WEIGHT + bytes
    }
}
