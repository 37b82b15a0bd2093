//! What one shim knows, and the path that every intercepted call takes.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Mutex, MutexGuard, PoisonError};

use ash::vk;

use super::faults::{Fault, Plan, Trigger};
use super::hooks::{Hook, Moment};
use super::loss::{self, Gpu, Loss};
use super::surface::Surface;

#[derive(Default)]
pub(super) struct State {
    records: Mutex<Records>,
    /// Held around every queue operation, since draining a lost device needs all its queues.
    queues: Mutex<()>,
}

#[derive(Default)]
pub(super) struct Records {
    pub(super) plan: Plan,
    pub(super) hooks: BTreeMap<(&'static str, Moment), Hook>,
    pub(super) loss: Option<Loss>,
    pub(super) fault_addresses: Vec<vk::DeviceFaultAddressInfoEXT>,
    pub(super) gpus: HashMap<vk::Device, Gpu>,
    pub(super) surface: Surface,
    pub(super) calls: BTreeMap<&'static str, u64>,
    pub(super) fallible_calls: u64,
    pub(super) stretch_waits: bool,
    pub(super) trace: Option<Vec<&'static str>>,
    pub(super) live: BTreeMap<vk::ObjectType, i64>,
    pub(super) allocations: HashMap<vk::DeviceMemory, u64>,
    pub(super) memory_limit: Option<u64>,
    pub(super) debug_names: Vec<(vk::ObjectType, String)>,
    pub(super) debug_labels: Vec<String>,
    pub(super) descriptor_writes: BTreeMap<vk::DescriptorType, u64>,
    pub(super) descriptor_copies: u64,
}

impl State {
    /// Tolerates poison, so that a failed test unwinds through the device's drop without aborting.
    pub(super) fn lock(&self) -> MutexGuard<'_, Records> {
        self.records.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn lock_queues(&self) -> MutexGuard<'_, ()> {
        self.queues.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn arm(&self, trigger: Trigger, fault: Fault) {
        self.lock().plan.arm(trigger, fault);
    }

    pub(super) fn count(&self, call: &'static str) {
        *self.lock().calls.entry(call).or_default() += 1;
    }

    pub(super) fn add_live<H: vk::Handle>(&self, handle: H, change: i64) {
        if !handle.is_null() {
            *self.lock().live.entry(H::TYPE).or_default() += change;
        }
    }

    /// Makes the call through `real`, or fails it, as planned.
    pub(super) fn fallible(
        &self,
        call: &'static str,
        real: &mut dyn FnMut() -> vk::Result,
    ) -> vk::Result {
        self.count(call);
        let fault = {
            let mut records = self.lock();
            records.fallible_calls += 1;
            if let Some(trace) = &mut records.trace {
                trace.push(call);
            }
            records.plan.step(call)
        };
        if let Some(Fault::Lose(loss)) = fault {
            self.lose(loss);
            if loss == Loss::Reported && !self.lock().gpus.is_empty() {
                return vk::Result::ERROR_DEVICE_LOST;
            }
        }
        if let Some(result) = self.lock().loss.and_then(|loss| loss::result_of(call, loss)) {
            return result;
        }
        match fault {
            Some(Fault::Fail(result)) => result,
            Some(Fault::Override(result)) => {
                let actual = real();
                if actual.as_raw() < 0 { actual } else { result }
            }
            Some(Fault::Lose(_)) | None => real(),
        }
    }
}
