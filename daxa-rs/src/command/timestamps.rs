//! Measuring time on the GPU.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use ash::vk;

use super::CommandRecorder;
use crate::adapter::Gpu;
use crate::error::{Result, api, ensure};
use crate::resource::{Deferred, Store};
use crate::types::{Name, Queue, name_setter};

const MAX_TIMESTAMPS: u32 = 1 << 20;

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
    gpu: Arc<Gpu>,
    raw: vk::QueryPool,
    info: TimestampPoolInfo,
}

impl TimestampPool {
    pub(crate) fn new(store: &Arc<Store>, info: &TimestampPoolInfo) -> Result<Self> {
        let (gpu, count, label) = (&store.gpu, info.count, info.name.label("timestamp pool"));
        ensure!(count > 0, InvalidSize, "{label} needs at least one timestamp");
        ensure!(
            count <= MAX_TIMESTAMPS,
            LimitExceeded,
            "{label} asks for {count}; {MAX_TIMESTAMPS} is the most"
        );
        let create = vk::QueryPoolCreateInfo::default()
            .query_type(vk::QueryType::TIMESTAMP)
            .query_count(count);
        let raw = store.with_room(|| {
            // SAFETY: the count is not zero.
            unsafe { gpu.device.create_query_pool(&create, None) }
                .map_err(|result| gpu.fail(result, format_args!("create {label}")))
        })?;
        // SAFETY: the pool is new. Queries cannot be read before their first reset.
        unsafe { gpu.device.reset_query_pool(raw, 0, count) };
        gpu.set_name(raw, &info.name);
        Ok(Self(Deferred::new(store, 0, Queries { gpu: gpu.clone(), raw, info: info.clone() })))
    }

    /// What it was created with.
    pub fn info(&self) -> &TimestampPoolInfo {
        &self.0.info
    }

    /// Every timestamp as last written, without waiting. `None` where none has been.
    ///
    /// They count from an arbitrary moment, so only the differences mean something.
    #[track_caller]
    pub fn read(&self) -> Result<Vec<Option<Duration>>> {
        api("TimestampPool::read", || {
            let Queries { gpu, raw, info } = &*self.0;
            gpu.alive()?;
            let mut pairs = vec![[0_u64; 2]; info.count as usize];
            let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WITH_AVAILABILITY;
            // SAFETY: there is room for a value and its availability for each query.
            match unsafe { gpu.device.get_query_pool_results(*raw, 0, &mut pairs, flags) } {
                Ok(()) | Err(vk::Result::NOT_READY) => {}
                Err(result) => return Err(gpu.fail(result, format_args!("read timestamps"))),
            }
            let period = gpu.limits.timestamp_period;
            Ok(pairs
                .into_iter()
                .map(|[ticks, written]| (written != 0).then(|| to_duration(ticks, period)))
                .collect())
        })
    }

    /// The Vulkan query pool, which stays this object's.
    pub fn raw(&self) -> vk::QueryPool {
        self.0.raw
    }
}

/// In fixed point, since a float would round away the differences between large counts.
fn to_duration(ticks: u64, nanoseconds_per_tick: f32) -> Duration {
    let period = (f64::from(nanoseconds_per_tick) * f64::from(1 << 24)) as u64;
    let nanoseconds = (u128::from(ticks) * u128::from(period)) >> 24;
    Duration::from_nanos_u128(nanoseconds.min(Duration::MAX.as_nanos()))
}

impl CommandRecorder {
    /// Writes the time at which all earlier commands have finished to one of a pool's timestamps.
    #[track_caller]
    pub fn write_timestamp(&mut self, pool: &TimestampPool, index: u32) {
        self.record("write_timestamp", |this| {
            let Queries { gpu, raw, info } = &*pool.0;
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
            // SAFETY: the list is recording outside a render pass, and its pin keeps the pool.
            unsafe {
                gpu.device.cmd_reset_query_pool(this.list.commands(), *raw, index, 1);
                gpu.device.cmd_write_timestamp2(
                    this.list.commands(),
                    vk::PipelineStageFlags2::ALL_COMMANDS,
                    *raw,
                    index,
                );
            }
            Ok(())
        });
    }
}

impl Drop for Queries {
    fn drop(&mut self) {
        // SAFETY: the pool's zombie has waited.
        unsafe { self.gpu.device.destroy_query_pool(self.raw, None) };
    }
}

impl fmt::Debug for TimestampPool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TimestampPool").field(self.info()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn differences_stay_exact_at_the_periods_of_real_gpus() {
        let late = 1 << 60;
        for (period, nanoseconds) in [(1.0, 12), (10.0, 120), (83.333_336, 1000)] {
            let difference = to_duration(late + 12, period) - to_duration(late, period);
            assert_eq!(difference.as_nanos(), nanoseconds);
        }
    }
}
