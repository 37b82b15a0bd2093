//! Timeline semaphores, as users hold them.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use ash::vk;

use super::Device;
use crate::error::{Result, api, ensure};
use crate::resource::Store;
use crate::timeline::Semaphore;
use crate::types::{Name, name_setter, setters};

/// Describes a timeline semaphore.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TimelineSemaphoreInfo {
    /// The value that it starts with.
    pub initial_value: u64,
    /// The name that errors and debugging tools show.
    pub name: Name,
}

impl TimelineSemaphoreInfo {
    /// A semaphore that starts at zero.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// Sets the value that it starts with.
        initial_value: u64,
    }
    name_setter!();
}

/// A counter that only goes up, which submits and the host can signal and wait for. Cheap to
/// clone, and can be dropped while it is in use.
///
/// It never reaches `u64::MAX`, which is how some drivers report a lost device.
#[derive(Clone)]
pub struct TimelineSemaphore {
    pub(super) semaphore: Arc<Semaphore>,
    store: Arc<Store>,
}

impl Device {
    /// Creates a timeline semaphore.
    #[track_caller]
    pub fn create_timeline_semaphore(
        &self,
        info: &TimelineSemaphoreInfo,
    ) -> Result<TimelineSemaphore> {
        api("create_timeline_semaphore", || {
            let (store, value, label) =
                (&self.store, info.initial_value, info.name.label("semaphore"));
            ensure!(value < u64::MAX, LimitExceeded, "{label} has to start below u64::MAX");
            let semaphore =
                store.with_room(|| Semaphore::new(&store.gpu, value, info.name.clone()))?;
            Ok(TimelineSemaphore { semaphore, store: store.clone() })
        })
    }
}

impl TimelineSemaphore {
    /// The value that it has now.
    #[track_caller]
    pub fn value(&self) -> Result<u64> {
        api("TimelineSemaphore::value", || {
            self.store.with_room_at_once(|| {
                let scheduler = &self.store.scheduler;
                let value = scheduler.poll().and_then(|()| self.semaphore.value())?;
                scheduler.host_saw(&self.semaphore, value);
                Ok(value)
            })
        })
    }

    /// Raises it to `value` from the host, which lets go the submits that wait for that.
    ///
    /// # Errors
    ///
    /// `TimelineOrder` unless `value` is above every value signalled so far, every submit that
    /// signals a lower one has finished, and every one that signals a higher one is still waiting.
    #[track_caller]
    pub fn signal(&self, value: u64) -> Result<()> {
        api("TimelineSemaphore::signal", || {
            self.store.with_room_at_once(|| self.store.scheduler.signal(&self.semaphore, value))
        })
    }

    /// Blocks until it has reached `value`. `Duration::MAX` waits for as long as it takes.
    ///
    /// # Errors
    ///
    /// `Timeout` if it has not by then.
    #[track_caller]
    pub fn wait(&self, value: u64, timeout: Duration) -> Result<()> {
        api("TimelineSemaphore::wait", || {
            let reached = self.store.wait(&self.semaphore, value, timeout)?;
            ensure!(
                reached,
                Timeout,
                "{} did not reach {value} in {timeout:?}",
                self.semaphore.label()
            );
            Ok(())
        })
    }

    /// The Vulkan semaphore, which stays this object's. A submit that waits for a signal from
    /// outside the library starts at the first submit, poll or wait after it.
    pub fn raw(&self) -> vk::Semaphore {
        self.semaphore.export()
    }
}

impl fmt::Debug for TimelineSemaphore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TimelineSemaphore").field(&self.semaphore.name).finish()
    }
}
