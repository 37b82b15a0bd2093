//! Keeps every copy of the descriptor sets as it has to be, through growth and slot updates.
//!
//! Vulkan lets us write a descriptor that no pending work uses. That covers a resource's own slot,
//! which is written when it is created and when it is reclaimed, in every copy that a list may
//! still have bound. A slot that is pointed elsewhere may be in use, so there the set is replaced
//! by a copy, and the old one waits in the zombie queue to become a spare.

use std::ops::Range;
use std::sync::Arc;

use super::contents::{Contents, Entry};
use super::layout::{Layout, SAMPLED, SHELVES, STORAGE};
use super::published::Published;
use super::set::Set;
use crate::error::{Result, ensure};
use crate::timeline::{Zombie, Zombies};

/// The most replaced copies of one set that unfinished lists may hold.
const MAX_COPIES: usize = 64;
/// Enough for a frame to update slots while three others are in flight.
const MAX_SPARES: usize = 3;

#[derive(Default)]
struct Shelf {
    capacity: u32,
    /// `None` until a pipeline needs it, since a set can cost tens of megabytes.
    current: Option<Set>,
    /// Copies that lists may still use, each with a range that holds the tickets of those lists.
    replaced: Vec<(Range<u64>, Set)>,
    spares: Vec<Set>,
}

pub(super) struct Shelves {
    layout: Arc<Layout>,
    published: Arc<Published>,
    zombies: Arc<Zombies>,
    shelves: [Shelf; SHELVES],
    pub(super) contents: Contents,
}

/// The shelves in a mask.
#[inline]
fn each(mut mask: u8) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let shelf = mask.trailing_zeros() as usize;
        mask &= mask.wrapping_sub(1);
        (shelf < SHELVES).then_some(shelf)
    })
}

impl Shelves {
    pub(super) fn new(
        layout: Arc<Layout>,
        published: Arc<Published>,
        zombies: Arc<Zombies>,
    ) -> Self {
        let capacity = layout.gpu.table_size.first;
        let shelves = std::array::from_fn(|_| Shelf { capacity, ..Shelf::default() });
        Self { layout, published, zombies, shelves, contents: Contents::new() }
    }

    pub(super) fn capacity(&self, shelf: usize) -> u32 {
        self.shelves[shelf].capacity
    }

    /// Whether an unfinished list may have bound one of the current sets in `mask`.
    pub(super) fn are_in_use(&self, mask: u8) -> bool {
        each(mask).any(|shelf| self.zombies.pins.holds_any(&self.published.users(shelf)))
    }

    /// Allocates those of the sets in `mask` that do not exist yet.
    pub(super) fn require(&mut self, mask: u8) -> Result<()> {
        for shelf in each(mask) {
            if self.shelves[shelf].current.is_none() {
                self.resize(shelf, self.capacity(shelf))?;
            }
        }
        Ok(())
    }

    /// Grows the shelves in `mask` as far as the slots up to `used` call for.
    #[inline]
    pub(super) fn make_room(&mut self, mask: u8, used: u32) -> Result<()> {
        for shelf in each(mask) {
            let old = self.capacity(shelf);
            let capacity = self.layout.gpu.table_size.capacity_for(used, old);
            if capacity > old && self.shelves[shelf].current.is_some() {
                self.resize(shelf, capacity)?;
            }
            self.shelves[shelf].capacity = capacity;
        }
        Ok(())
    }

    /// Sets a slot that no list, begun or to come, has a right to use just now.
    #[inline]
    pub(super) fn write_unused(&mut self, index: u32, entry: Entry) {
        let changed = self.contents.shelves_changed_by(index, entry);
        self.contents.set(index, entry);
        for shelf in each(changed) {
            let Shelf { current, replaced, spares, .. } = &mut self.shelves[shelf];
            let bound = current.iter().chain(replaced.iter().map(|(_, set)| set));
            bound.for_each(|set| set.write(index, &self.contents));
            spares.iter_mut().for_each(|set| set.fall_behind(Some(index)));
        }
        let Shelf { current, replaced, spares, .. } = match entry {
            Entry::Sampler(_) => &self.shelves[SAMPLED],
            Entry::Tlas(_) => &self.shelves[STORAGE],
            _ => return,
        };
        let all = current.iter().chain(replaced.iter().map(|(_, set)| set)).chain(spares);
        all.for_each(|set| set.write_fixed(index..index + 1, &self.contents));
    }

    /// Sets slots for the commands recorded from now on. On failure nothing has changed.
    pub(super) fn write_used(&mut self, indices: &[u32], entry: Entry) -> Result<()> {
        let changes = indices.iter().map(|&index| self.contents.shelves_changed_by(index, entry));
        self.change(changes.fold(0, |all, one| all | one), Some(indices), |contents| {
            indices.iter().for_each(|&index| contents.set(index, entry));
        })
    }

    /// Applies `edit`, which changes the shelves in `mask` at `indices`, or with `None` anywhere.
    pub(super) fn change(
        &mut self,
        mask: u8,
        indices: Option<&[u32]>,
        edit: impl FnOnce(&mut Contents),
    ) -> Result<()> {
        // Recorders wait while a change is open, so the slow part is done ahead where it can be.
        each(mask).try_for_each(|shelf| self.prepare_spare(shelf).map(drop))?;
        self.published.step();
        let result = each(mask).try_for_each(|shelf| self.detach_users(shelf));
        if result.is_ok() {
            edit(&mut self.contents);
            for shelf in each(mask) {
                let Shelf { current, replaced, spares, .. } = &mut self.shelves[shelf];
                let replaced = replaced.iter_mut().map(|(_, set)| set);
                for set in current.iter_mut().chain(replaced).chain(spares) {
                    match indices {
                        Some(indices) => {
                            indices.iter().for_each(|&index| set.fall_behind(Some(index)))
                        }
                        None => set.fall_behind(None),
                    }
                }
                current.iter_mut().for_each(|set| set.catch_up(&self.contents));
            }
        }
        self.published.step();
        result
    }

    /// Takes back the replaced copies that no unfinished list has bound.
    pub(super) fn reclaim(&mut self, shelf: usize) {
        let Shelf { capacity, replaced, spares, .. } = &mut self.shelves[shelf];
        for (_, set) in replaced.extract_if(.., |(users, _)| !self.zombies.pins.holds_any(users)) {
            if set.capacity == *capacity && spares.len() < MAX_SPARES {
                spares.push(set);
            }
        }
    }

    /// Says whether the shelf's set is in use, and if so brings the last spare up to date.
    fn prepare_spare(&mut self, shelf: usize) -> Result<bool> {
        if self.shelves[shelf].current.is_none() || !self.are_in_use(1 << shelf) {
            return Ok(false);
        }
        // Their zombies may be stuck behind an old list that has never bound them.
        self.reclaim(shelf);
        let Shelf { capacity, replaced, spares, .. } = &mut self.shelves[shelf];
        ensure!(
            replaced.len() < MAX_COPIES,
            LimitExceeded,
            "unfinished command lists already hold {MAX_COPIES} states of the table; update slots \
             in batches between dispatches and draws, or let some lists finish"
        );
        match spares.last_mut() {
            Some(spare) => spare.catch_up(&self.contents),
            None => spares.push(Set::new(&self.layout, shelf, *capacity, &self.contents)?),
        }
        Ok(true)
    }

    /// Makes sure that no list has bound the shelf's current set. Only within a change.
    fn detach_users(&mut self, shelf: usize) -> Result<()> {
        if self.prepare_spare(shelf)?
            && let Some(spare) = self.shelves[shelf].spares.pop()
        {
            self.install(shelf, spare);
        }
        Ok(())
    }

    #[cold]
    fn resize(&mut self, shelf: usize, capacity: u32) -> Result<()> {
        let set = Set::new(&self.layout, shelf, capacity, &self.contents)?;
        self.shelves[shelf].spares.clear();
        self.published.step();
        self.install(shelf, set);
        self.published.step();
        Ok(())
    }

    /// Only within a change.
    fn install(&mut self, shelf: usize, set: Set) {
        let users = self.published.users(shelf);
        self.published.replace(shelf, set.raw, set.capacity);
        if let Some(old) = self.shelves[shelf].current.replace(set) {
            self.shelves[shelf].replaced.push((users, old));
            self.zombies.push(Zombie::Set { shelf }, 0);
        }
    }
}
