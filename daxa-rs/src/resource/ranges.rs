//! Slot ranges, reserved slots and the missing texture: slots that point at other resources.

use std::ops::RangeBounds;
use std::panic::Location;
use std::sync::atomic::Ordering::Relaxed;

use super::Store;
use crate::checked::{Reach, Subject};
use crate::error::{Result, ensure, error};
use crate::id::{BufferId, ImageViewId, RESERVED_SLOT_COUNT, RawId, ResourceId};
use crate::table::{Resource, SlotKind, SlotRange, Streamed, TableState, Target};
use crate::timeline::{Pin, Zombie};
use crate::types::{ImageUsage, Name, SampleKind, ViewType};

impl Store {
    pub(crate) fn allocate_slots(
        &self,
        kind: SlotKind,
        count: u32,
        name: &Name,
    ) -> Result<SlotRange> {
        ensure!(count > 0, InvalidSize, "{} needs at least one slot", name.label("slot range"));
        self.with_room(|| {
            let mut table = self.table.lock();
            let range = table.allocate_range(kind, count, name, false)?;
            self.open(&mut table, range, name)
        })
    }

    pub(crate) fn resize_slots(
        &self,
        range: SlotRange,
        count: u32,
        at: &'static Location<'static>,
    ) -> Result<SlotRange> {
        let kind = range.kind();
        if count <= range.len() {
            self.table.lock().check_range(range)?;
            self.free_slots(self.part(range, &(count..))?, at)?;
            return if count == 0 {
                Ok(SlotRange::empty(kind))
            } else {
                self.part(range, &(..count))
            };
        }
        if range.is_empty() {
            return self.allocate_slots(kind, count, &Name::default());
        }
        let grown = self.with_room(|| {
            let mut table = self.table.lock();
            let name = table.check_range(range)?;
            if let Some(more) = table.extend_range(range, count - range.len(), &name)? {
                self.open(&mut table, more, &name)?;
                return Ok(SlotRange::from_parts(kind, range.first.0, count));
            }
            let moved = table.allocate_range(kind, count, &name, true)?;
            self.open(&mut table, moved, &name)?;
            for (old, new) in range.ids().zip(moved.ids()) {
                let (target, updates) = table.targets(kind, old.index());
                table.point_unused(kind, new.index(), target);
                self.note_pointed(kind, &[new.index()], target, None);
                for (stamp, target) in updates {
                    self.stream(&mut table, kind, new.index(), target, Some(stamp));
                }
                table.inherit_manner(kind, old.index(), new.index());
            }
            self.close(&mut table, range, at);
            Ok(moved)
        })?;
        if grown.base() != range.base() {
            // So that the old slots are used again as soon as they may be.
            self.collect_quietly();
        }
        Ok(grown)
    }

    pub(crate) fn free_slots(
        &self,
        range: SlotRange,
        at: &'static Location<'static>,
    ) -> Result<()> {
        self.gpu.alive()?;
        if !range.is_empty() {
            let mut table = self.table.lock();
            table.check_range(range)?;
            self.close(&mut table, range, at);
            drop(table);
            self.collect_if_due();
        }
        Ok(())
    }

    /// These slots of a range, if it has them.
    pub(crate) fn part(
        &self,
        range: SlotRange,
        slots: &(impl RangeBounds<u32> + std::fmt::Debug),
    ) -> Result<SlotRange> {
        range.part(slots).ok_or_else(|| {
            let name = self.table.lock().check_range(range).unwrap_or_default();
            let (label, len) = (name.label("slot range"), range.len());
            error!(OutOfBounds, "slots {slots:?} do not fit in {label}, which has {len}")
        })
    }

    /// Points all of `range` at a resource, or with `None` at null.
    pub(crate) fn set_slots(&self, range: SlotRange, target: Option<ResourceId>) -> Result<()> {
        self.update(range.kind(), |table, pin| {
            let name = table.check_range(range)?;
            let target = self.target(range.kind(), target, name.label("slot range"), pin)?;
            let indices: Vec<_> = range.ids().map(RawId::index).collect();
            self.point(table, range.kind(), &indices, target)
        })
    }

    /// Points the one slot of `range` for the lists that begin from now on.
    pub(crate) fn stream_slot(&self, range: SlotRange, target: ResourceId) -> Result<()> {
        let (mut table, kind) = (self.table.lock(), range.kind());
        let name = table.check_range(range)?;
        // The pin ends first, or it would count as a list that sees the old target. The lock keeps
        // the new one from being reclaimed.
        let target = self.target(kind, Some(target), name.label("slot range"), &self.pin()?)?;
        self.stream(&mut table, kind, range.base(), target, None);
        Ok(())
    }

    /// A null target is null.
    pub(crate) fn set_reserved_slot(&self, slot: ResourceId, target: ResourceId) -> Result<()> {
        let (kind, index) = reserved(slot)?;
        self.update(kind, |table, pin| {
            let target =
                self.target(kind, Some(target), format_args!("reserved slot {index}"), pin)?;
            self.point(table, kind, &[index], target)
        })
    }

    pub(crate) fn stream_reserved_slot(&self, slot: ResourceId, target: ResourceId) -> Result<()> {
        let ((kind, index), mut table) = (reserved(slot)?, self.table.lock());
        let target =
            self.target(kind, Some(target), format_args!("reserved slot {index}"), &self.pin()?)?;
        self.stream(&mut table, kind, index, target, None);
        Ok(())
    }

    pub(crate) fn set_missing_texture(&self, id: Option<ImageViewId>) -> Result<()> {
        self.update(SlotKind::ImageView, |table, pin| {
            if let Some(id) = id {
                let view = self.view(id, pin)?;
                let label = view.label();
                ensure!(
                    view.usage.contains(ImageUsage::SAMPLED),
                    MissingUsage,
                    "{label} cannot be sampled"
                );
                ensure!(
                    (view.view_type, view.sample_kind(), view.image.info.samples)
                        == (ViewType::D2, SampleKind::Float, 1),
                    InvalidArgument,
                    "the missing texture has to be a 2D view of floats with one sample, and \
                     {label} is not"
                );
                view.pointed_at.store(true, Relaxed);
            }
            self.set_fallback(table, SlotKind::ImageView, id.map(|id| (id.raw(), 0)))
        })
    }

    pub(crate) fn set_default_buffer(&self, id: Option<BufferId>) -> Result<()> {
        self.update(SlotKind::Buffer, |table, pin| {
            let buffer = id.map(|id| self.buffer(id, pin)).transpose()?;
            buffer.inspect(|buffer| buffer.pointed_at.store(true, Relaxed));
            let fallback = id.zip(buffer).map(|(id, buffer)| (id.raw(), buffer.info.size));
            self.set_fallback(table, SlotKind::Buffer, fallback)
        })
    }

    pub(super) fn point(
        &self,
        table: &mut TableState,
        kind: SlotKind,
        indices: &[u32],
        target: Target,
    ) -> Result<()> {
        table.point(kind, indices, target)?;
        self.note_pointed(kind, indices, target, None);
        Ok(())
    }

    pub(super) fn stream(
        &self,
        table: &mut TableState,
        kind: SlotKind,
        index: u32,
        target: Target,
        stamp: Option<u64>,
    ) {
        let streamed = table.stream(kind, index, target, stamp);
        self.note_pointed(kind, &[index], target, Some(streamed));
    }

    /// Sets what the empty slots of a kind show: a resource, given with its size if it is a buffer.
    pub(super) fn set_fallback(
        &self,
        table: &mut TableState,
        kind: SlotKind,
        fallback: Option<(RawId, u64)>,
    ) -> Result<()> {
        table.set_fallback(kind, fallback.map(|(id, _)| id))?;
        match (&self.checker, kind) {
            (Some(checker), SlotKind::Buffer) => {
                checker.default_buffer_set(fallback.map(|it| it.1))
            }
            (Some(checker), _) => checker.missing_texture_set(fallback.map(|it| it.0)),
            (None, _) => {}
        }
        Ok(())
    }

    /// Runs a change of slots that work in flight may be using.
    fn update(
        &self,
        kind: SlotKind,
        change: impl Fn(&mut TableState, &Pin) -> Result<()>,
    ) -> Result<()> {
        // The work may have finished unnoticed, which would save a copy of the table.
        let in_use = self.table.lock().is_in_use(kind);
        if in_use {
            self.collect_quietly();
        }
        self.with_table_copy(|| change(&mut self.table.lock(), &self.pin()?))
    }

    /// Checks what `place`, whose slots are of this kind, is to be pointed at.
    fn target(
        &self,
        kind: SlotKind,
        id: Option<ResourceId>,
        place: impl std::fmt::Display,
        pin: &Pin,
    ) -> Result<Target> {
        let Some(id) = id else { return Ok(Target::Null) };
        let pointed_at = match (kind, id) {
            (SlotKind::Buffer, ResourceId::Buffer(id)) if id.is_null() => return Ok(Target::Null),
            (SlotKind::ImageView, ResourceId::ImageView(id)) if id.is_null() => {
                return Ok(Target::Null);
            }
            (SlotKind::Buffer, ResourceId::Buffer(id)) => &self.buffer(id, pin)?.pointed_at,
            (SlotKind::ImageView, ResourceId::ImageView(id)) => &self.view(id, pin)?.pointed_at,
            (SlotKind::ImageView, ResourceId::Image(id)) => &self.view(id.into(), pin)?.pointed_at,
            _ => return Err(error!(WrongKind, "{place} takes a {kind:?}, not {id:?}")),
        };
        pointed_at.store(true, Relaxed);
        Ok(Target::Resource(id.raw()))
    }

    fn note_pointed(
        &self,
        kind: SlotKind,
        indices: &[u32],
        target: Target,
        streamed: Option<Streamed>,
    ) {
        let Some(checker) = &self.checker else { return };
        let target = if let Target::Resource(id) = target { Some(id) } else { None };
        let reach = match streamed {
            None => Reach::LaterCommands(self.pins.stamp()),
            Some(Streamed { stamp, keeps_earlier: true }) => Reach::LaterLists(stamp),
            Some(_) => Reach::InPlace,
        };
        for &index in indices {
            checker.slot_set(kind == SlotKind::ImageView, index, target, reach);
        }
    }

    /// Tells checked mode of new slots, and takes them back if that fails.
    fn open(&self, table: &mut TableState, range: SlotRange, name: &Name) -> Result<SlotRange> {
        if let Some(checker) = &self.checker {
            range
                .ids()
                .try_for_each(|id| checker.created(id, name, Subject::RangeSlot))
                .inspect_err(|_| {
                    range.ids().for_each(|id| checker.reclaimed(id));
                    table.free_range(range);
                    table.reclaim_range(range);
                })?;
        }
        Ok(range)
    }

    fn close(&self, table: &mut TableState, range: SlotRange, at: &'static Location<'static>) {
        table.free_range(range);
        range.ids().for_each(|id| self.note_destroyed(id, at));
        self.zombies.push(Zombie::Range { first: range.first, count: range.len() }, 0);
    }
}

/// The kind and index of the reserved slot that an ID names.
fn reserved(slot: ResourceId) -> Result<(SlotKind, u32)> {
    let kind = match slot {
        ResourceId::Buffer(_) => SlotKind::Buffer,
        ResourceId::ImageView(_) => SlotKind::ImageView,
        _ => {
            return Err(error!(
                WrongKind,
                "only buffers and views have reserved slots, not {slot:?}"
            ));
        }
    };
    let last = RESERVED_SLOT_COUNT - 1;
    ensure!(
        (1..=u64::from(last)).contains(&slot.raw().0),
        OutOfBounds,
        "{slot:?} is not a reserved slot; those are 1 to {last}, with no generation"
    );
    Ok((kind, slot.index()))
}
