//! A Vulkan timeline semaphore, and how far it is sure to get.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use ash::vk;

use crate::adapter::Gpu;
use crate::checked::Signals;
use crate::error::Result;
use crate::types::{Label, Name};

/// Submits hold this until they have run, so it needs no place among the zombies.
pub(crate) struct Semaphore {
    gpu: Arc<Gpu>,
    pub(crate) raw: vk::Semaphore,
    pub(crate) name: Name,
    /// The highest value whose signal has reached the driver. Written under the scheduler's lock.
    issued: AtomicU64,
    /// The raw handle was handed out, so signals can come that the scheduler knows nothing of.
    exported: AtomicBool,
    /// Stays empty unless barriers are checked.
    pub(crate) signals: Signals,
}

impl Semaphore {
    pub(crate) fn new(gpu: &Arc<Gpu>, value: u64, name: Name) -> Result<Arc<Self>> {
        let mut timeline = vk::SemaphoreTypeCreateInfo::default()
            .semaphore_type(vk::SemaphoreType::TIMELINE)
            .initial_value(value);
        let info = vk::SemaphoreCreateInfo::default().push_next(&mut timeline);
        // SAFETY: timeline semaphores are a required feature.
        let raw = unsafe { gpu.device.create_semaphore(&info, None) }.map_err(|result| {
            gpu.fail(result, format_args!("create {}", name.label("semaphore")))
        })?;
        gpu.set_name(raw, &name);
        let (issued, exported) = (AtomicU64::new(value), AtomicBool::new(false));
        Ok(Arc::new(Self {
            gpu: gpu.clone(),
            raw,
            name,
            issued,
            exported,
            signals: Signals::default(),
        }))
    }

    pub(crate) fn label(&self) -> Label<'_> {
        self.name.label("semaphore")
    }

    pub(crate) fn belongs_to(&self, gpu: &Arc<Gpu>) -> bool {
        Arc::ptr_eq(&self.gpu, gpu)
    }

    pub(crate) fn export(&self) -> vk::Semaphore {
        self.exported.store(true, Relaxed);
        self.raw
    }

    pub(crate) fn is_exported(&self) -> bool {
        self.exported.load(Relaxed)
    }

    /// The value that it has now.
    pub(crate) fn value(&self) -> Result<u64> {
        self.gpu.alive()?;
        // SAFETY: the semaphore is alive.
        match unsafe { self.gpu.device.get_semaphore_counter_value(self.raw) } {
            // Some drivers report a lost device this way. No signal of ours has this value.
            Ok(u64::MAX) => Err(self.gpu.lose()),
            Ok(value) => Ok(value),
            Err(result) => Err(self.gpu.fail(result, format_args!("read {}", self.label()))),
        }
    }

    /// The value that it will reach with no further help from the host.
    pub(super) fn issued(&self) -> Result<u64> {
        if self.is_exported() {
            self.note_issued(self.value()?);
        }
        Ok(self.issued.load(Relaxed))
    }

    pub(super) fn note_issued(&self, value: u64) {
        self.issued.store(self.issued.load(Relaxed).max(value), Relaxed);
    }

    /// `value` has to be above the current one, with no signal pending.
    pub(super) fn signal_on_host(&self, value: u64) -> Result<()> {
        let info = vk::SemaphoreSignalInfo::default().semaphore(self.raw).value(value);
        // SAFETY: the scheduler has checked the value under its lock.
        unsafe { self.gpu.device.signal_semaphore(&info) }
            .map_err(|result| self.gpu.fail(result, format_args!("signal {}", self.label())))?;
        self.note_issued(value);
        Ok(())
    }

    /// Waits in the driver, and says whether `value` was reached in time.
    pub(super) fn block(&self, value: u64, timeout: Duration) -> Result<bool> {
        let (semaphores, values) = ([self.raw], [value]);
        let info = vk::SemaphoreWaitInfo::default().semaphores(&semaphores).values(&values);
        let nanoseconds = u64::try_from(timeout.as_nanos()).unwrap_or(u64::MAX);
        // SAFETY: the semaphore is alive.
        match unsafe { self.gpu.device.wait_semaphores(&info, nanoseconds) } {
            // A wait on a lost device may succeed, or never do so. The value tells.
            Ok(()) | Err(vk::Result::TIMEOUT) => Ok(self.value()? >= value),
            Err(result) => Err(self.gpu.fail(result, format_args!("wait for {}", self.label()))),
        }
    }
}

impl Drop for Semaphore {
    fn drop(&mut self) {
        // SAFETY: every submit that uses the semaphore holds it until it has run.
        unsafe { self.gpu.device.destroy_semaphore(self.raw, None) };
    }
}
