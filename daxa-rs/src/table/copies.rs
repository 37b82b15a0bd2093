//! The copies of one of the table's descriptor sets, and which list gets which.
//!
//! Vulkan lets us write only descriptors that no pending work uses. So a set that has to change
//! while a list has it bound is replaced by a copy, and waits in the zombie queue to become a spare.

use std::ops::Range;
use std::sync::Arc;

use ash::vk;

use super::contents::Contents;
use super::layout::Layout;
use super::published::{Change, Published};
use super::set::Set;
use crate::error::{Result, ensure};
use crate::timeline::{Zombie, Zombies};

/// The most replaced copies of one set that unfinished lists may hold.
const MAX_COPIES: usize = 64;
/// Spares that are always kept: enough for an update a frame with three frames in flight.
const KEPT_SPARES: usize = 3;

pub(super) struct Copies {
    set_index: usize,
    layout: Arc<Layout>,
    published: Arc<Published>,
    zombies: Arc<Zombies>,
    pub(super) capacity: u32,
    /// The published one. `None` until a pipeline needs it, since a set can cost tens of megabytes.
    current: Option<Set>,
    /// Copies that lists may still use, each with a range that holds the tickets of those lists.
    replaced: Vec<(Range<u64>, Set)>,
    /// The one that was used last is at the end.
    spares: Vec<Set>,
    /// The most spares to keep. It rises whenever one that was freed has to be made again, so a
    /// single burst leaves nothing behind, and a steady loop soon creates nothing.
    allowance: usize,
    /// How many spares were freed for being too many, and not made again.
    turned_away: usize,
    /// How many spares have not been needed since the last [`Self::sweep`].
    idle_spares: usize,
}

impl Copies {
    pub(super) fn new(
        set_index: usize,
        layout: &Arc<Layout>,
        published: &Arc<Published>,
        zombies: &Arc<Zombies>,
    ) -> Self {
        Self {
            set_index,
            layout: layout.clone(),
            published: published.clone(),
            zombies: zombies.clone(),
            capacity: layout.gpu.table_size.first,
            current: None,
            replaced: Vec::new(),
            spares: Vec::new(),
            allowance: KEPT_SPARES,
            turned_away: 0,
            idle_spares: 0,
        }
    }

    pub(super) fn exists(&self) -> bool {
        self.current.is_some()
    }

    /// Whether an unfinished list may have bound the current set.
    pub(super) fn is_in_use(&self) -> bool {
        self.zombies.pins.holds_any(&self.published.users(self.set_index))
    }

    pub(super) fn all(&mut self) -> impl Iterator<Item = &mut Set> {
        let replaced = self.replaced.iter_mut().map(|(_, set)| set);
        self.current.iter_mut().chain(replaced).chain(&mut self.spares)
    }

    /// Has `write` change `slots`, which no list has a right to use just now, in every copy that a
    /// list may have bound.
    #[inline(always)]
    pub(super) fn write_unused(&mut self, slots: Range<u32>, write: impl Fn(&Set)) {
        if let Some(set) = &self.current {
            write(set);
        }
        for (_, set) in &self.replaced {
            write(set);
        }
        for set in &mut self.spares {
            slots.clone().for_each(|index| set.fall_behind(Some(index)));
        }
    }

    /// The copy for the list with `ticket`, marked as in use by it. The set has to exist.
    pub(super) fn bind(&mut self, ticket: u64, contents: &Contents) -> Result<vk::DescriptorSet> {
        let suits = self.current.as_ref().map_or(0..u64::MAX, |set| set.suits.clone());
        if ticket >= suits.end {
            self.prepare(Some(ticket), contents)?;
            let change = self.published.change();
            self.detach_users(&change, Some(ticket), contents)?;
            self.catch_up(&change, Some(ticket), contents);
        } else if ticket < suits.start {
            return self.bind_earlier(ticket, contents);
        }
        self.published.add_user(self.set_index, ticket);
        Ok(self.current.as_ref().map(|set| set.raw).unwrap_or_default())
    }

    /// Does the slow part of [`Self::detach_users`] ahead, since recorders wait during a change.
    /// Says whether the current set is in use.
    pub(super) fn prepare(&mut self, ticket: Option<u64>, contents: &Contents) -> Result<bool> {
        match self.current.as_ref().filter(|_| self.is_in_use()) {
            Some(set) => self.prepare_spare(ticket.unwrap_or(set.as_of), contents).map(|()| true),
            None => Ok(false),
        }
    }

    /// Makes sure that no list has bound the current set. A new one is for the list with `ticket`,
    /// or else for the same lists as the old.
    pub(super) fn detach_users(
        &mut self,
        change: &Change,
        ticket: Option<u64>,
        contents: &Contents,
    ) -> Result<()> {
        if self.prepare(ticket, contents)?
            && let Some(spare) = self.take_spare()
        {
            self.install(change, spare);
        }
        Ok(())
    }

    /// Brings the current set, which no list has bound, up to date.
    pub(super) fn catch_up(&mut self, change: &Change, ticket: Option<u64>, contents: &Contents) {
        if let Some(set) = &mut self.current {
            set.catch_up(ticket.unwrap_or(set.as_of), contents);
            change.set_suits(self.set_index, &set.suits);
        }
    }

    /// Notes that a slot, or with `None` each, has changed for the lists from `ticket` on.
    pub(super) fn outdate(&mut self, change: &Change, index: Option<u32>, ticket: u64) {
        for set in self.all() {
            set.fall_behind(index);
            set.suits.end = set.suits.end.min(ticket);
        }
        if let Some(set) = &self.current {
            change.set_suits(self.set_index, &set.suits);
        }
    }

    /// Replaces every copy by one of this capacity.
    #[cold]
    pub(super) fn resize(&mut self, capacity: u32, contents: &Contents) -> Result<()> {
        let ticket = self.current.as_ref().map_or(self.zombies.pins.stamp(), |set| set.as_of);
        let set = Set::new(&self.layout, self.set_index, capacity, ticket, contents)?;
        self.drop_spares();
        self.install(&self.published.change(), set);
        self.replaced.iter_mut().for_each(|(_, set)| set.suits.end = 0);
        self.capacity = capacity;
        Ok(())
    }

    /// Takes back the replaced copies that no unfinished list has bound.
    pub(super) fn reclaim(&mut self) {
        let free = self.replaced.extract_if(.., |(users, _)| !self.zombies.pins.holds_any(users));
        for (_, set) in free.filter(|(_, set)| set.capacity == self.capacity) {
            match self.spares.len() < self.allowance {
                true => self.spares.push(set),
                false => self.turned_away += 1,
            }
        }
    }

    /// Frees the spares that were not needed since the last call, but for a few.
    pub(super) fn sweep(&mut self) {
        let surplus = self.idle_spares.min(self.spares.len().saturating_sub(KEPT_SPARES));
        self.spares.drain(..surplus);
        self.allowance -= surplus;
        self.idle_spares = self.spares.len();
    }

    pub(super) fn drop_spares(&mut self) {
        self.spares.clear();
        self.idle_spares = 0;
    }

    /// For a list that began before updates which the current set shows.
    fn bind_earlier(&mut self, ticket: u64, contents: &Contents) -> Result<vk::DescriptorSet> {
        if !self.replaced.iter().any(|(_, set)| set.suits.contains(&ticket)) {
            self.prepare_spare(ticket, contents)?;
            if let Some(spare) = self.take_spare() {
                self.retire(ticket..ticket + 1, spare);
            }
        }
        let found = self.replaced.iter_mut().find(|(_, set)| set.suits.contains(&ticket));
        let (users, set) = found.expect("a set suits the ticket that it was brought up to");
        *users = users.start.min(ticket)..users.end.max(ticket + 1);
        Ok(set.raw)
    }

    /// Makes the last spare show what the list with `ticket` sees.
    fn prepare_spare(&mut self, ticket: u64, contents: &Contents) -> Result<()> {
        // Their zombies may be stuck behind an old list that has never bound them.
        self.reclaim();
        ensure!(
            self.replaced.len() < MAX_COPIES,
            LimitExceeded,
            "unfinished command lists already hold {MAX_COPIES} states of the table; update slots \
             with stream_slot, or in batches between dispatches and draws, or submit some lists"
        );
        if let Some(spare) = self.spares.last_mut() {
            spare.catch_up(ticket, contents);
            return Ok(());
        }
        self.spares.push(Set::new(&self.layout, self.set_index, self.capacity, ticket, contents)?);
        if self.turned_away > 0 {
            (self.turned_away, self.allowance) = (self.turned_away - 1, self.allowance + 1);
        }
        Ok(())
    }

    fn take_spare(&mut self) -> Option<Set> {
        let spare = self.spares.pop();
        self.idle_spares = self.idle_spares.min(self.spares.len());
        spare
    }

    fn install(&mut self, change: &Change, set: Set) {
        let users = self.published.users(self.set_index);
        change.replace(self.set_index, set.raw, set.capacity);
        change.set_suits(self.set_index, &set.suits);
        if let Some(old) = self.current.replace(set) {
            self.retire(users, old);
        }
    }

    fn retire(&mut self, users: Range<u64>, set: Set) {
        self.replaced.push((users, set));
        self.zombies.push(Zombie::Set { set_index: self.set_index }, 0);
    }
}
