//! The queue of things that were destroyed but may still be in use.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crossbeam_channel::{Receiver, Sender};
use parking_lot::Mutex;

use super::Pins;
use crate::id::RawId;

/// A zombie weighs as much as this many bytes, beyond its own.
const ZOMBIE_WEIGHT: u64 = 512 << 10;
/// A collection is due after 64 zombies, or 32 MiB.
const COLLECT_WEIGHT: u64 = 64 * ZOMBIE_WEIGHT;

pub(crate) enum Zombie {
    /// The resource in a slot.
    Slot(RawId),
    /// The resource in a slot, once no range or reserved slot points at it any more.
    Detached(RawId),
    /// A run of slots of a range.
    Range { first: RawId, count: u32 },
    /// A copy of one of the table's sets that was outgrown or replaced.
    Set { shelf: usize },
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
    sender: Sender<Entry>,
    receiver: Receiver<Entry>,
    /// The oldest zombie, if it was received and has to wait on. Also the right to reclaim.
    head: Mutex<Option<Entry>>,
    count: AtomicU64,
    bytes: AtomicU64,
    weight_since_reclaim: AtomicU64,
}

impl Zombies {
    pub(crate) fn new(pins: Arc<Pins>) -> Self {
        let (sender, receiver) = crossbeam_channel::unbounded();
        Self {
            pins,
            sender,
            receiver,
            head: Mutex::new(None),
            count: AtomicU64::new(0),
            bytes: AtomicU64::new(0),
            weight_since_reclaim: AtomicU64::new(0),
        }
    }

    /// Queues a zombie that can no longer be reached, behind every pin that is held now.
    pub(crate) fn push(&self, zombie: Zombie, bytes: u64) {
        self.count.fetch_add(1, Relaxed);
        self.bytes.fetch_add(bytes, Relaxed);
        self.weight_since_reclaim.fetch_add(ZOMBIE_WEIGHT + bytes, Relaxed);
        // The receiver is a field of `self`, so the channel is open.
        drop(self.sender.send(Entry { stamp: self.pins.stamp(), bytes, zombie }));
    }

    /// Whether enough has piled up to try a collection.
    pub(crate) fn collection_is_due(&self) -> bool {
        self.weight_since_reclaim.load(Relaxed) >= COLLECT_WEIGHT
    }

    /// How many zombies wait, and their bytes.
    pub(crate) fn waiting(&self) -> (u64, u64) {
        (self.count.load(Relaxed), self.bytes.load(Relaxed))
    }

    /// Hands each zombie whose wait is over to `reclaim`, oldest first, with its bytes. That may
    /// queue new ones.
    pub(crate) fn reclaim(&self, mut reclaim: impl FnMut(Zombie, u64)) {
        let mut head = self.head.lock();
        self.weight_since_reclaim.store(0, Relaxed);
        let oldest = self.pins.oldest();
        while let Some(entry) = head.take().or_else(|| self.receiver.try_recv().ok()) {
            if entry.stamp > oldest {
                *head = Some(entry);
                return;
            }
            let Entry { bytes, zombie, .. } = entry;
            reclaim(zombie, bytes);
            self.count.fetch_sub(1, Relaxed);
            self.bytes.fetch_sub(bytes, Relaxed);
        }
    }
}
