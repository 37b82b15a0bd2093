//! Keeps the table's descriptor sets in step with its contents, through growth and slot updates.
//!
//! There are three ways to change a slot. A resource's own slot is unused when it is created and
//! when it is reclaimed, so it is written in every copy. A slot that is set takes a fresh copy at
//! once. A slot that is streamed is only noted, until a list that began later binds the table.

use std::ops::Range;
use std::sync::Arc;

use super::aliases::Target;
use super::contents::{Contents, Entry};
use super::copies::Copies;
use super::layout::{BUFFERS, Layout, SAMPLED, SET_COUNT, STORAGE, each};
use super::published::{Binding, Published};
use super::range::SlotKind;
use crate::adapter::TableSize;
use crate::error::Result;
use crate::timeline::{Pins, Zombies};

pub(super) struct DescriptorSets {
    layout: Arc<Layout>,
    published: Arc<Published>,
    pins: Arc<Pins>,
    pub(super) copies: [Copies; SET_COUNT],
    pub(super) contents: Contents,
}

/// Which lists a streamed update reaches.
#[derive(Clone, Copy)]
pub(crate) struct Streamed {
    /// Those with a ticket from this on.
    pub(crate) stamp: u64,
    /// Whether some list still sees what it replaced.
    pub(crate) keeps_earlier: bool,
}

impl DescriptorSets {
    pub(super) fn new(
        layout: Arc<Layout>,
        published: Arc<Published>,
        zombies: &Arc<Zombies>,
    ) -> Self {
        let copies =
            std::array::from_fn(|set_index| Copies::new(set_index, &layout, &published, zombies));
        Self { layout, published, pins: zombies.pins.clone(), copies, contents: Contents::new() }
    }

    /// Allocates those of the sets in `mask` that do not exist yet.
    pub(super) fn require(&mut self, mask: u8) -> Result<()> {
        self.forget_the_past();
        for set_index in each(mask) {
            let copies = &mut self.copies[set_index];
            if !copies.exists() {
                copies.resize(copies.capacity, &self.contents)?;
            }
        }
        Ok(())
    }

    /// Grows the sets in `mask` as far as the slots up to `used` call for.
    #[inline]
    pub(super) fn make_room(&mut self, mask: u8, used: u32) -> Result<()> {
        let is_roomy =
            |set_index: usize| TableSize::is_roomy(used, self.copies[set_index].capacity);
        if each(mask).all(is_roomy) { Ok(()) } else { self.grow(mask, used) }
    }

    #[inline(never)]
    fn grow(&mut self, mask: u8, used: u32) -> Result<()> {
        for set_index in each(mask) {
            let old = self.copies[set_index].capacity;
            let capacity = self.layout.gpu.table_size.capacity_for(used, old);
            if capacity > old && self.copies[set_index].exists() {
                self.forget_the_past();
                self.copies[set_index].resize(capacity, &self.contents)?;
            }
            self.copies[set_index].capacity = capacity;
        }
        Ok(())
    }

    /// The sets for the list with `ticket`, with those in `mask` marked as in use.
    pub(super) fn bind(&mut self, mask: u8, ticket: u64) -> Result<Binding> {
        self.forget_the_past();
        let mut sets = Binding::default().sets;
        for set_index in each(mask) {
            sets[set_index] = self.copies[set_index].bind(ticket, &self.contents)?;
        }
        Ok(Binding { sets, ..self.published.current() })
    }

    /// Sets up to `N` slots that are resources' own, and that no list has a right to use just now.
    #[inline(always)]
    pub(super) fn write_own<const N: usize>(&mut self, run: Range<u32>, entry: Entry) {
        let Self { copies, contents, .. } = self;
        let (first, count, mut changed) = (run.start, run.len(), 0);
        for index in run.clone() {
            changed |= contents.set_own(index, entry);
        }
        match entry {
            Entry::Buffer(entry) => {
                let shown = contents.shown_buffer(entry);
                let all = &[contents.buffer_descriptor(shown); N][..count];
                copies[BUFFERS]
                    .write_unused(run, |set| set.write_buffers(first, all, shown.address));
            }
            Entry::View(entry) => {
                for set_index in each(changed) {
                    let all = &[contents.image_descriptor(set_index, entry); N][..count];
                    copies[set_index].write_unused(run.clone(), |set| set.write_images(first, all));
                }
            }
            Entry::Sampler(_) => {
                copies[SAMPLED].all().for_each(|set| set.write_fixed(run.clone(), contents))
            }
            Entry::Tlas(_) => {
                copies[STORAGE].all().for_each(|set| set.write_fixed(run.clone(), contents))
            }
            Entry::Blas => {}
        }
    }

    /// Sets a slot of a range that no list, begun or to come, has a right to use just now.
    pub(super) fn write_unused(&mut self, index: u32, entry: Entry) {
        let changed = self.contents.sets_changed_by(index, entry);
        self.contents.set(index, entry);
        for set_index in each(changed) {
            self.copies[set_index]
                .write_unused(index..index + 1, |set| set.write(index, &self.contents));
        }
    }

    /// Sets slots for the commands recorded from now on. On failure nothing has changed.
    pub(super) fn write_used(&mut self, indices: &[u32], entry: Entry) -> Result<()> {
        self.forget_the_past();
        let changes = indices.iter().map(|&index| self.contents.sets_changed_by(index, entry));
        self.change(changes.fold(0, |all, one| all | one), Some(indices), |contents| {
            indices.iter().for_each(|&index| contents.set(index, entry));
        })
    }

    /// Applies `edit`, which changes the sets in `mask` at `indices`, or with `None` anywhere.
    pub(super) fn change(
        &mut self,
        mask: u8,
        indices: Option<&[u32]>,
        edit: impl FnOnce(&mut Contents),
    ) -> Result<()> {
        self.forget_the_past();
        let (copies, contents) = (&mut self.copies, &mut self.contents);
        each(mask).try_for_each(|set_index| copies[set_index].prepare(None, contents).map(drop))?;
        let change = self.published.change();
        each(mask)
            .try_for_each(|set_index| copies[set_index].detach_users(&change, None, contents))?;
        edit(contents);
        for set_index in each(mask) {
            let copies = &mut copies[set_index];
            match indices {
                Some(indices) => {
                    indices.iter().for_each(|&at| copies.outdate(&change, Some(at), 0))
                }
                None => copies.outdate(&change, None, 0),
            }
            copies.catch_up(&change, None, contents);
        }
        Ok(())
    }

    /// Sets a slot, which has shown `old`, for the lists from `stamp` on, or else for those that
    /// begin from now on. This writes no descriptor.
    pub(super) fn stream(
        &mut self,
        kind: SlotKind,
        index: u32,
        (old, entry): (Target, Entry),
        stamp: Option<u64>,
    ) -> Streamed {
        self.forget_the_past();
        // First, so that no list with a later ticket can have bound a set already.
        let change = self.published.change();
        let stamp = stamp.unwrap_or_else(|| self.pins.stamp());
        let (changed, replaced) = self.contents.replace(index, entry);
        let history = &mut self.contents.histories[kind as usize];
        let last = history.of(index).next_back().map(|(stamp, _)| stamp);
        let keeps_earlier = self.pins.holds_any(&(last.unwrap_or(0)..stamp));
        // An entry that no list sees is overwritten, so the history is no longer than the lists.
        if let Some(stamp) = if keeps_earlier { Some(stamp) } else { last } {
            history.add(index, stamp, (old, replaced), changed);
        }
        each(changed)
            .for_each(|set_index| self.copies[set_index].outdate(&change, Some(index), stamp));
        Streamed { stamp, keeps_earlier }
    }

    /// Drops the entries that no list sees any more. This has to come before any is read, since
    /// their resources may be gone.
    pub(super) fn forget_the_past(&mut self) {
        if self.contents.histories.iter().all(|history| history.is_empty()) {
            return;
        }
        let oldest = self.pins.oldest();
        for history in &mut self.contents.histories {
            while let Some((stamp, index, changed)) = history.pop_seen_by_all(oldest) {
                for set_index in each(changed) {
                    let earlier = self.copies[set_index].all().filter(|set| set.as_of < stamp);
                    earlier.for_each(|set| set.fall_behind(Some(index)));
                }
            }
        }
    }
}
