//! Measuring time on the GPU.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use ash::vk;

use super::{CommandRecorder, RawQueries};
use crate::error::{Result, api, ensure};
use crate::resource::{Deferred, Store};
use crate::types::{Name, Queue, name_setter};

/// Describes a pool of timestamps.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TimestampPoolInfo {
    /// The number of timestamps, up to 1,048,576.
    pub count: u32,
    /// The name that errors and debugging tools show.
    pub name: Name,
}

impl TimestampPoolInfo {
    /// A pool of `count` timestamps.
    pub fn new(count: u32) -> Self {
        Self { count, name: Name::default() }
    }

    name_setter!();
}

/// Timestamps for the GPU to write. Cheap to clone, and can be dropped while it is in use.
#[derive(Clone)]
pub struct TimestampPool(Deferred<Queries>);

struct Queries {
    pool: RawQueries,
    info: TimestampPoolInfo,
    /// When each was last recorded, in nanoseconds of the host's clock. Zero if it never was.
    recorded: Box<[AtomicU64]>,
}

impl TimestampPool {
    pub(crate) fn new(store: &Arc<Store>, info: &TimestampPoolInfo) -> Result<Self> {
        let (count, label) = (info.count, info.name.label("timestamp pool"));
        ensure!(count > 0, InvalidSize, "{label} needs at least one timestamp");
        let create = vk::QueryPoolCreateInfo::default()
            .query_type(vk::QueryType::TIMESTAMP)
            .query_count(count);
        let pool = RawQueries::new(store, &create, &info.name, label)?;
        let recorded = (0..count).map(|_| AtomicU64::new(0)).collect();
        let queries = Queries { pool, info: info.clone(), recorded };
        Ok(Self(Deferred::new(store, 0, queries)))
    }

    /// What it was created with.
    pub fn info(&self) -> &TimestampPoolInfo {
        &self.0.info
    }

    /// Every timestamp as last written, without waiting. `None` where none has been.
    ///
    /// They count from an arbitrary moment, so only the differences mean something. On one queue
    /// a later one is never smaller, also from pool to pool and on a GPU whose clock wraps around.
    #[track_caller]
    pub fn read(&self) -> Result<Vec<Option<Duration>>> {
        api("TimestampPool::read", || {
            let (Queries { pool, info, recorded }, gpu) = (&*self.0, &self.0.store().gpu);
            let pairs = pool.read(info.count)?;
            let now = gpu.clock.now();
            let time = |([ticks, written], recorded): ([u64; 2], &AtomicU64)| {
                // Raw Vulkan may have written one that was never recorded here.
                let recorded = Some(recorded.load(Relaxed)).filter(|&at| at > 0);
                (written != 0)
                    .then(|| gpu.clock.time(ticks, recorded.map_or(now, Duration::from_nanos)))
            };
            Ok(pairs.into_iter().zip(recorded).map(time).collect())
        })
    }

    /// The Vulkan query pool, which stays this object's.
    pub fn raw(&self) -> vk::QueryPool {
        self.0.pool.raw
    }
}

impl CommandRecorder {
    /// Writes the time at which all earlier commands have finished to one of a pool's timestamps.
    #[track_caller]
    pub fn write_timestamp(&mut self, pool: &TimestampPool, index: u32) {
        self.record("write_timestamp", |this| {
            let (Queries { info, recorded, .. }, raw, gpu) =
                (&*pool.0, pool.raw(), &this.store.gpu);
            let (count, label) = (info.count, info.name.label("timestamp pool"));
            this.store.owns(pool.0.store(), label)?;
            // A queue that only copies cannot reset a query.
            this.require_queue(Queue::Compute, "a timestamp")?;
            let queue = this.queue();
            ensure!(
                gpu.queues.place(queue).timestamp_bits > 0,
                MissingFeature,
                "this device's {queue:?} queue has no clock"
            );
            ensure!(
                index < count,
                OutOfBounds,
                "there is no timestamp {index} in {label}, which has {count}"
            );
            recorded[index as usize].store(gpu.clock.now().as_nanos() as u64, Relaxed);
            // SAFETY: the list is recording outside a render pass, and its pin keeps the pool.
            unsafe {
                gpu.device.cmd_reset_query_pool(this.list.commands(), raw, index, 1);
                gpu.device.cmd_write_timestamp2(
                    this.list.commands(),
                    vk::PipelineStageFlags2::ALL_COMMANDS,
                    raw,
                    index,
                );
            }
            Ok(())
        });
    }
}

impl fmt::Debug for TimestampPool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TimestampPool").field(self.info()).finish()
    }
}
