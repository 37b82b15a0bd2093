//! The owner of everything that a device has, and the steps that all resources share.

use std::collections::VecDeque;
use std::panic::Location;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use parking_lot::Mutex;

use super::acceleration::AccelerationStructure;
use super::image_memory::ImageSlab;
use super::image_rules::KnownLimits;
use super::reclaim::Sweeps;
use super::room::Patience;
use super::sampler::Samplers;
use super::slabs::Slabs;
use super::{Buffer, View};
use crate::adapter::{DeviceInfo, Gpu, RawBuffer};
use crate::checked::{Checker, Subject};
use crate::error::{Result, ensure};
use crate::id::{RawId, Tag};
use crate::staging;
use crate::table::{DeviceTag, Entry, Resource, Slots, Table};
use crate::timeline::{CommandPools, Pin, Pins, Scheduler, Zombie, Zombies};
use crate::types::{Label, Memory};

const RECLAIM_TIMEOUT: Duration = Duration::from_secs(5);

pub(crate) struct Store {
    pub(crate) gpu: Arc<Gpu>,
    pub(crate) checker: Option<Arc<Checker>>,
    pub(crate) pins: Arc<Pins>,
    pub(crate) zombies: Arc<Zombies>,
    pub(crate) scheduler: Arc<Scheduler>,
    pub(crate) pools: Arc<CommandPools>,
    pub(crate) staging: Arc<staging::Pool>,
    pub(super) patience: Patience,
    pub(super) sweeps: Sweeps,
    pub(crate) table: Table,
    pub(crate) buffers: Slots<Buffer>,
    pub(crate) views: Slots<View>,
    pub(crate) blases: Slots<AccelerationStructure>,
    pub(crate) tlases: Slots<AccelerationStructure>,
    /// Locked before the table.
    pub(super) samplers: Mutex<Samplers>,
    /// By kind of memory. The pieces of a slab share one Vulkan buffer.
    pub(super) small_buffers: [Arc<Slabs<RawBuffer>>; Memory::ALL.len()],
    pub(super) small_images: Arc<Slabs<ImageSlab>>,
    pub(super) image_limits: KnownLimits,
    /// In checked mode, reclaimed buffers whose addresses must not come back just yet.
    pub(super) quarantine: Mutex<VecDeque<Buffer>>,
    /// The library's own resources, which users do not see.
    pub(crate) hidden: OnceLock<Vec<RawId>>,
    pub(super) tag: DeviceTag,
}

impl Store {
    pub(crate) fn new(info: &DeviceInfo, gpu: Gpu) -> Result<Self> {
        let tag = DeviceTag::take()?;
        let gpu = Arc::new(gpu);
        let checker = info.checked.then(|| Checker::new(&gpu, info).map(Arc::new)).transpose()?;
        let pins = Arc::new(Pins::default());
        let zombies = Arc::new(Zombies::new(pins.clone()));
        let table = Table::new(&gpu, zombies.clone(), tag.0, info.checked)?;
        Ok(Self {
            scheduler: Scheduler::new(&gpu, checker.clone())?,
            pools: Arc::new(CommandPools::new(gpu.clone())),
            staging: Arc::new(staging::Pool::new(&gpu)),
            patience: Patience::new(info.reclaim_timeout.unwrap_or(RECLAIM_TIMEOUT)),
            sweeps: Sweeps::new(),
            buffers: Slots::new(Tag::Buffer, tag.0),
            views: Slots::new(Tag::View, tag.0),
            blases: Slots::new(Tag::Blas, tag.0),
            tlases: Slots::new(Tag::Tlas, tag.0),
            samplers: Mutex::new(Samplers::new(&gpu, &table)?),
            small_buffers: std::array::from_fn(|_| Slabs::new()),
            small_images: Slabs::new(),
            image_limits: KnownLimits::new(),
            quarantine: Mutex::default(),
            hidden: OnceLock::new(),
            gpu,
            checker,
            pins,
            zombies,
            table,
            tag,
        })
    }

    /// A pin under which to look at resources, unless the device is lost.
    #[inline]
    pub(crate) fn pin(&self) -> Result<Pin> {
        self.gpu.alive()?;
        Ok(self.pins.pin())
    }

    /// Fails unless `other`, the store of `object`, is this one.
    #[inline]
    pub(crate) fn owns(&self, other: &Self, object: Label<'_>) -> Result<()> {
        ensure!(std::ptr::eq(self, other), ForeignObject, "{object} belongs to another device");
        Ok(())
    }

    /// Puts a new resource in a slot. `subject` describes it to checked mode, given its ID.
    #[inline(always)]
    pub(crate) fn register<T: Resource>(
        &self,
        slots: &Slots<T>,
        resource: T,
        entry: Entry,
        subject: impl FnOnce(RawId) -> Subject,
    ) -> Result<RawId> {
        let id = self.table.lock().add(slots.tag(), entry)?;
        if let Some(checker) = &self.checker {
            checker.created(id, resource.name(), subject(id)).inspect_err(|_| self.vacate(id))?;
        }
        // SAFETY: the table has just handed out `id`.
        unsafe { slots.insert(id, resource) };
        Ok(id)
    }

    /// Makes `id` stale and queues its zombie, if `allow` accepts the resource.
    #[inline]
    pub(crate) fn destroy<T: Resource>(
        &self,
        slots: &Slots<T>,
        id: RawId,
        at: &'static Location<'static>,
        allow: impl FnOnce(&T) -> Result<()>,
    ) -> Result<()> {
        if !self.is_hidden(id) {
            allow(slots.get(id, &self.pin()?)?)?;
        }
        self.destroy_any(slots, id, at)
    }

    /// The same for a kind that is never refused. That needs no pin, which is a good part of the cost.
    #[inline]
    pub(crate) fn destroy_any<T: Resource>(
        &self,
        slots: &Slots<T>,
        id: RawId,
        at: &'static Location<'static>,
    ) -> Result<()> {
        self.gpu.alive()?;
        if self.is_hidden(id) {
            return Err(slots.refusal(id));
        }
        let (bytes, pointed_at) = slots.kill(id, at, |it| (it.bytes(), it.was_pointed_at()))?;
        self.note_destroyed(id, at);
        self.bury(Zombie::Slot(id), bytes);
        if pointed_at && self.table.lock().shows(id) {
            // So that the slots which show it empty as soon as they may.
            self.collect_quietly();
        }
        Ok(())
    }

    #[inline]
    pub(super) fn is_hidden(&self, id: RawId) -> bool {
        self.hidden.get().is_some_and(|hidden| hidden.contains(&id))
    }

    /// Tells checked mode and the report of a loss of a destroy, before its zombie is queued.
    #[inline]
    pub(super) fn note_destroyed(&self, id: RawId, at: &'static Location<'static>) {
        self.gpu.evidence.note_destroyed(id, at);
        if let Some(checker) = &self.checker {
            checker.destroyed(id, self.pins.stamp(), at);
        }
    }

    /// Queues a zombie, and reclaims if enough have piled up.
    #[inline]
    pub(crate) fn bury(&self, zombie: Zombie, bytes: u64) {
        self.zombies.push(zombie, bytes);
        self.collect_if_due();
    }

    #[inline]
    pub(super) fn collect_if_due(&self) {
        if self.zombies.collection_is_due() {
            self.collect_quietly();
        }
    }

    /// Clears and frees a slot.
    #[inline]
    pub(super) fn vacate(&self, id: RawId) {
        if let Some(checker) = &self.checker {
            checker.reclaimed(id);
        }
        self.table.lock().remove(id);
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        self.scheduler.shut_down();
        self.report_leaks();
    }
}
