//! The public front: a thin owner of the layers below.
//!
//! `Device` is a shared handle to the `Store`. Each file adds the methods of one topic, and most of
//! them only forward to `resource`, `pipeline` or `timeline`. A call that fails leaves nothing
//! behind. Start here, then read `buffers.rs` and `submit.rs`.

mod buffers;
mod compaction;
mod faults;
mod images;
mod interop;
mod owned;
mod pipelines;
mod placeholders;
mod raster;
mod ray_tracing;
mod recording;
mod semaphore;
mod slots;
mod submit;
mod transfer;

use std::fmt;
use std::sync::Arc;

pub use owned::Owned;
#[cfg(feature = "graph")]
pub(crate) use recording::Claims;
pub use semaphore::{TimelineSemaphore, TimelineSemaphoreInfo};
pub use slots::SlotRangeInfo;
pub use submit::{Submission, SubmitInfo};

use crate::adapter::{AdapterInfo, DeviceInfo, Gpu};
use crate::command::native_accesses;
use crate::error::{Result, api};
use crate::pipeline::PipelineCache;
use crate::resource::{LiveSlot, MemoryReport, Statistics, Store, ZombieReport};
use crate::types::{AccessSet, Features, Queue};

/// A GPU, opened for work. Cheap to clone, and usable from any thread.
///
/// It stays open until every clone and every object made from it is dropped, in any order. It then
/// waits for its work, reports the resources that were never destroyed, and frees them.
///
/// Every call that can fail returns an error that names the cause, leaves nothing behind, and
/// leaves the device working. Once the device is lost, each of them gives `DeviceLost`.
#[derive(Clone)]
pub struct Device {
    pub(crate) store: Arc<Store>,
    pub(crate) pipeline_cache: Arc<PipelineCache>,
    native_accesses: [AccessSet; 3],
}

impl Device {
    /// Opens the best capable adapter, or the one that `info` or `DAXA_ADAPTER` asks for.
    ///
    /// # Errors
    ///
    /// `NoAdapter`, with what each adapter lacks and how to get a driver, if none will do.
    #[track_caller]
    pub fn new(info: &DeviceInfo) -> Result<Self> {
        let info = info.clone().with_environment(|name| std::env::var(name).ok());
        api("Device::new", || Self::on(&info, Gpu::new(&info)?))
    }

    fn on(info: &DeviceInfo, gpu: Gpu) -> Result<Self> {
        let store = Arc::new(Store::new(info, gpu)?);
        // SAFETY: there is no data.
        let pipeline_cache = Arc::new(unsafe { PipelineCache::new(&store.gpu, &[]) }?);
        let native_accesses = Queue::ALL.map(|queue| native_accesses(queue, store.gpu.features));
        let device = Self { store, pipeline_cache, native_accesses };
        let hidden = device.create_placeholders()?;
        device.store.hidden.get_or_init(|| hidden);
        Ok(device)
    }

    /// The adapter that it runs on, with its limits.
    pub fn adapter(&self) -> &AdapterInfo {
        &self.store.gpu.adapter
    }

    /// The optional features that are on.
    pub fn features(&self) -> Features {
        self.store.gpu.features
    }

    /// Whether shaders check their IDs and addresses.
    pub fn is_checked(&self) -> bool {
        self.store.checker.is_some()
    }

    /// Reclaims now whatever was destroyed and is no longer in use. It never waits for the GPU.
    ///
    /// This also happens by itself, on submits and as garbage piles up.
    #[track_caller]
    pub fn collect_garbage(&self) -> Result<()> {
        api("collect_garbage", || {
            self.store.collect()?;
            self.store.pools.trim();
            self.store.scheduler.free_lingering()
        })
    }

    /// Every resource that has not been destroyed and every slot range that has not been freed.
    pub fn live_slots(&self) -> Vec<LiveSlot> {
        self.store.live_slots()
    }

    /// Totals for memory, for zombies and what they wait on, and for the table.
    pub fn statistics(&self) -> Statistics {
        self.store.statistics()
    }

    /// The budget and use of each heap, and what takes the memory, by name. It looks at every
    /// resource, so it is for a debug panel or a log and not for every frame.
    pub fn memory_report(&self) -> MemoryReport {
        self.store.memory_report()
    }

    /// Reclaims what can be, and lists the zombies that are left with the command lists that they
    /// wait for. Like [`memory_report`](Self::memory_report), it is not for every frame.
    pub fn zombie_report(&self) -> ZombieReport {
        self.store.zombie_report()
    }
}

impl fmt::Debug for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Device").field("adapter", &self.adapter().name).finish_non_exhaustive()
    }
}
