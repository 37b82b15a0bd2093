//! Numbered tickets that hold back the reclaiming of whatever is destroyed after they are taken.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use super::sync::{AtomicU64, Mutex};

#[derive(Default)]
pub(crate) struct Pins {
    next: AtomicU64,
    /// The tickets that are held, oldest first.
    held: Mutex<VecDeque<u64>>,
}

/// While this lives, a resource that was seen alive after it was taken stays in its slot.
pub(crate) struct Pin {
    pins: Arc<Pins>,
    ticket: u64,
}

impl Pins {
    pub(crate) fn pin(self: &Arc<Self>) -> Pin {
        let mut held = self.held.lock();
        let ticket = self.next.fetch_add(1, SeqCst);
        held.push_back(ticket);
        Pin { pins: self.clone(), ticket }
    }

    /// A number above every ticket so far, and at or below every later one.
    ///
    /// A destroy makes its ID stale and then reads this; a reader takes a ticket and then looks at
    /// the ID. All four are sequentially consistent, so a reader who saw the ID alive has a
    /// ticket below the stamp.
    pub(crate) fn stamp(&self) -> u64 {
        self.next.load(SeqCst)
    }

    /// Whether one of these tickets is held.
    pub(crate) fn holds_any(&self, tickets: &Range<u64>) -> bool {
        let held = self.held.lock();
        held.get(held.partition_point(|&ticket| ticket < tickets.start))
            .is_some_and(|&ticket| ticket < tickets.end)
    }

    /// The tickets that are held, oldest first.
    pub(crate) fn held(&self) -> Vec<u64> {
        self.held.lock().iter().copied().collect()
    }

    /// No ticket below this is held, or ever will be again.
    pub(crate) fn oldest(&self) -> u64 {
        self.held.lock().front().copied().unwrap_or_else(|| self.stamp())
    }
}

impl Pin {
    pub(crate) fn ticket(&self) -> u64 {
        self.ticket
    }

    /// Another pin with the same ticket, for a list that is to see the table as this one does.
    pub(crate) fn share(&self) -> Self {
        let mut held = self.pins.held.lock();
        let place = held.partition_point(|&ticket| ticket <= self.ticket);
        held.insert(place, self.ticket);
        Self { pins: self.pins.clone(), ticket: self.ticket }
    }
}

impl Drop for Pin {
    fn drop(&mut self) {
        let mut held = self.pins.held.lock();
        if held.front() == Some(&self.ticket) {
            held.pop_front();
        } else if let Ok(place) = held.binary_search(&self.ticket) {
            held.remove(place);
        }
    }
}
