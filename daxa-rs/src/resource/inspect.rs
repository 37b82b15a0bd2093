//! What a device holds, for people to look at.

use std::fmt;

use super::Store;
use crate::adapter::{MessageSource, Severity};
use crate::id::{BlasId, BufferId, ImageId, ImageViewId, ResourceId, SamplerId, TlasId};
use crate::table::{Resource, SlotKind, SlotRange};
use crate::types::Name;

/// The leak report names this many, and counts the rest.
const LEAKS_NAMED: usize = 50;

/// A resource that has not been destroyed, or a run of range slots that has not been freed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LiveSlot {
    /// Its ID, which gives its kind, index and generation. For a range, that of the first slot.
    pub id: ResourceId,
    /// The name that it was given.
    pub name: Name,
    /// The bytes of its contents. Views, samplers, ranges and whatever lies in a memory block have
    /// none of their own.
    pub size: u64,
    /// For a range, the number of its slots.
    pub range_len: Option<u32>,
}

impl fmt::Display for LiveSlot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let noun = match self.id {
            _ if self.range_len.is_some() => "slot range",
            ResourceId::Buffer(_) => "buffer",
            ResourceId::Image(_) => "image",
            ResourceId::ImageView(_) => "view",
            ResourceId::Sampler(_) => "sampler",
            ResourceId::Tlas(_) => "TLAS",
            ResourceId::Blas(_) => "BLAS",
        };
        write!(f, "{} ({:?}", self.name.label(noun), self.id.raw())?;
        match self.range_len {
            Some(len) => write!(f, ", {len} slots)"),
            None if self.size > 0 => write!(f, ", {} bytes)", self.size),
            None => f.write_str(")"),
        }
    }
}

/// Totals for a device.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The bytes taken from the driver.
    pub reserved_bytes: u64,
    /// The part of those that is in use, also by zombies and by the library itself.
    pub allocated_bytes: u64,
    /// The things that were destroyed or dropped and are not reclaimed yet.
    pub zombies: u64,
    /// The bytes of their contents.
    pub zombie_bytes: u64,
    /// The command lists that were begun and neither submitted nor dropped. Zombies wait on those
    /// that are older than they are.
    pub open_lists: u64,
    /// The submits that have not been seen to finish. Zombies wait on those whose lists are older.
    pub pending_submits: u64,
    /// The number of buffer slots that the table has now.
    pub buffer_capacity: u32,
    /// The number of view slots that the table has now.
    pub view_capacity: u32,
    /// The number of slots that each of the two can grow to.
    pub max_capacity: u32,
    /// The descriptor sets that exist: one for each of buffers, textures and storage images that a
    /// pipeline uses, and the copies of those that slot updates have needed.
    pub table_copies: u32,
    /// An estimate of the memory that the driver takes for them.
    pub table_bytes: u64,
    /// The bytes of transient and readback memory, in use or kept for later lists.
    pub staging_bytes: u64,
    /// How many allocations of [`Memory::Device`](crate::Memory::Device) have ever gone to system
    /// memory, because video memory was full.
    pub spills: u64,
}

impl Store {
    pub(crate) fn live_slots(&self) -> Vec<LiveSlot> {
        let pin = self.pins.pin();
        let slot = |id, resource: &dyn Resource| LiveSlot {
            id,
            name: resource.name().clone(),
            size: resource.bytes(),
            range_len: None,
        };
        let mut all = Vec::new();
        all.extend(
            self.buffers.iter(&pin).map(|(id, it)| slot(BufferId::from_bits(id.0).into(), it)),
        );
        all.extend(self.views.iter(&pin).map(|(id, it)| match it.is_default {
            true => slot(ImageId::from_bits(id.0).into(), it),
            false => slot(ImageViewId::from_bits(id.0).into(), it),
        }));
        all.extend(self.tlases.iter(&pin).map(|(id, it)| slot(TlasId::from_bits(id.0).into(), it)));
        all.extend(self.blases.iter(&pin).map(|(id, it)| slot(BlasId::from_bits(id.0).into(), it)));
        all.extend(self.samplers.lock().live().map(|(id, name)| LiveSlot {
            id: SamplerId::from_bits(id.0).into(),
            name: name.clone(),
            size: 0,
            range_len: None,
        }));
        for (run, name) in self.table.lock().ranges() {
            add_range_slots(&mut all, *run, name);
        }
        all.retain(|slot| !self.is_hidden(slot.id.raw()));
        all
    }

    pub(crate) fn statistics(&self) -> Statistics {
        let budgets = self.gpu.allocator.get_heap_budgets().unwrap_or_default();
        let (zombies, zombie_bytes) = self.zombies.waiting();
        let (submits, submitted_lists) = self.scheduler.unfinished();
        let [buffer_capacity, view_capacity] = self.table.lock().capacities();
        let (table_copies, table_bytes) = self.table.lock().copies();
        let (staging_bytes, idle_bytes) = self.staging.bytes();
        let allocated: u64 = budgets.iter().map(|heap| heap.statistics.allocationBytes).sum();
        Statistics {
            table_copies,
            table_bytes,
            staging_bytes,
            spills: self.gpu.heaps.spills(),
            reserved_bytes: budgets.iter().map(|heap| heap.statistics.blockBytes).sum(),
            allocated_bytes: allocated.saturating_sub(idle_bytes),
            zombies,
            zombie_bytes,
            open_lists: self.pools.in_use().saturating_sub(submitted_lists) as u64,
            pending_submits: submits as u64,
            buffer_capacity,
            view_capacity,
            max_capacity: self.gpu.table_size.ceiling,
        }
    }

    pub(super) fn report_leaks(&self) {
        // A lost device refuses every destroy, and one that failed to start has no user's resource.
        let leaks = match (self.gpu.alive(), self.hidden.get()) {
            (Ok(()), Some(_)) if !std::thread::panicking() => self.live_slots(),
            _ => return,
        };
        if leaks.is_empty() {
            return;
        }
        let mut text = format!("the device was dropped with {} never destroyed:", leaks.len());
        for leak in leaks.iter().take(LEAKS_NAMED) {
            text += &format!("\n  {leak}");
        }
        if leaks.len() > LEAKS_NAMED {
            text += &format!("\n  and {} more", leaks.len() - LEAKS_NAMED);
        }
        self.gpu.messages.send(Severity::Warning, MessageSource::Leak, text);
    }
}

/// Adds slots to the range at the end of `all` if they follow on, and otherwise starts a new one.
fn add_range_slots(all: &mut Vec<LiveSlot>, run: SlotRange, name: &Name) {
    if let Some(LiveSlot { id: first, name: first_name, range_len: Some(len), .. }) = all.last_mut()
        && first.raw().0 + u64::from(*len) == run.first.0
        && first_name == name
    {
        *len += run.len();
        return;
    }
    let id = match run.kind() {
        SlotKind::Buffer => BufferId::from_bits(run.first.0).into(),
        SlotKind::ImageView => ImageViewId::from_bits(run.first.0).into(),
    };
    all.push(LiveSlot { id, name: name.clone(), size: 0, range_len: Some(run.len()) });
}
