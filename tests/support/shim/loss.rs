//! A lost device.
//!
//! The real device lives on, and the caller may free whatever it likes once it hears of the loss.
//! So all submitted work has to drain before the loss is reported.

use std::collections::HashMap;

use ash::vk;

use super::loader::{Target, chained, items, wrappers};
use super::state::State;

/// How a driver reports that its device is lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Loss {
    /// Every call that may return `ERROR_DEVICE_LOST` does.
    Reported,
    /// The same, except that timelines read `u64::MAX` and waits on them succeed.
    TimelineAtMax,
}

/// A live device, and what its submits have asked of each timeline semaphore.
#[derive(Clone)]
pub(super) struct Gpu {
    device: ash::Device,
    timelines: HashMap<vk::Semaphore, Timeline>,
}

#[derive(Clone, Copy, Default)]
struct Timeline {
    awaited: u64,
    promised: u64,
}

/// What `call` returns on a lost device, or `None` if it works as ever.
pub(super) fn result_of(call: &str, loss: Loss) -> Option<vk::Result> {
    match call {
        "vkWaitSemaphores" | "vkGetSemaphoreCounterValue" if loss == Loss::TimelineAtMax => {
            Some(vk::Result::SUCCESS)
        }
        "vkWaitSemaphores"
        | "vkGetSemaphoreCounterValue"
        | "vkCreateDevice"
        | "vkDeviceWaitIdle"
        | "vkQueueWaitIdle"
        | "vkQueueSubmit"
        | "vkQueueSubmit2"
        | "vkWaitForFences"
        | "vkGetFenceStatus"
        | "vkGetQueryPoolResults"
        | "vkCreateSwapchainKHR"
        | "vkAcquireNextImageKHR"
        | "vkQueuePresentKHR" => Some(vk::Result::ERROR_DEVICE_LOST),
        // Draining may have signalled the same value already.
        "vkSignalSemaphore" => Some(vk::Result::SUCCESS),
        _ => None,
    }
}

/// The function of this name for a driver that lacks it.
pub(super) fn stand_in(name: &str) -> vk::PFN_vkVoidFunction {
    unsafe extern "system" fn fault_info(
        device: vk::Device,
        counts: *mut vk::DeviceFaultCountsEXT<'_>,
        info: *mut vk::DeviceFaultInfoEXT<'_>,
    ) -> vk::Result {
        // SAFETY: the caller keeps Vulkan's rules for this function's arguments.
        unsafe {
            let addresses = Target::of(device).state.lock().fault_addresses.clone();
            let mut count = addresses.len();
            if let Some(info) = info.as_mut() {
                count = count.min((*counts).address_info_count as usize);
                info.p_address_infos.copy_from(addresses.as_ptr(), count);
            }
            (*counts).address_info_count = count as u32;
        }
        vk::Result::SUCCESS
    }
    // SAFETY: whoever asks for this name casts the pointer back to this type.
    let function = unsafe {
        std::mem::transmute::<vk::PFN_vkGetDeviceFaultInfoEXT, vk::PFN_vkVoidFunction>(fault_info)
    };
    function.filter(|_| name == "vkGetDeviceFaultInfoEXT")
}

impl State {
    pub(super) fn lose(&self, loss: Loss) {
        // Another thread may hold the queues while it waits for held work.
        self.release_held_work();
        let _queues = self.lock_queues();
        self.release_held_work();
        let mut records = self.lock();
        for gpu in records.gpus.values() {
            // SAFETY: the device stays listed until it is destroyed, and its queues are locked.
            unsafe { gpu.device.device_wait_idle() }.expect("the real device drains");
        }
        records.loss = Some(loss);
    }

    fn release_held_work(&self) {
        for Gpu { device, timelines } in self.lock().gpus.values() {
            for (&semaphore, &Timeline { awaited, promised }) in timelines {
                // SAFETY: a semaphore stays listed until it is destroyed.
                let value = unsafe { device.get_semaphore_counter_value(semaphore) };
                if awaited > value.expect("the real timeline can be read").max(promised) {
                    let signal =
                        vk::SemaphoreSignalInfo::default().semaphore(semaphore).value(awaited);
                    // SAFETY: as above, and the value is ahead of the timeline.
                    unsafe { device.signal_semaphore(&signal) }.expect("held work is released");
                }
            }
        }
    }

    /// Runs a queue operation, unless the device was lost while it waited for the queues.
    pub(super) fn on_queue(&self, real: impl FnOnce() -> vk::Result) -> vk::Result {
        let _queues = self.lock_queues();
        if self.lock().loss.is_some() { vk::Result::ERROR_DEVICE_LOST } else { real() }
    }

    pub(super) fn add_gpu(&self, device: ash::Device) {
        self.lock().gpus.insert(device.handle(), Gpu { device, timelines: HashMap::new() });
    }

    fn note(&self, operations: &[vk::SemaphoreSubmitInfo], field: fn(&mut Timeline) -> &mut u64) {
        for gpu in self.lock().gpus.values_mut() {
            for operation in operations {
                if let Some(value) = gpu.timelines.get_mut(&operation.semaphore).map(field) {
                    *value = operation.value.max(*value);
                }
            }
        }
    }

    fn with_timelines(
        &self,
        device: vk::Device,
        change: impl FnOnce(&mut HashMap<vk::Semaphore, Timeline>),
    ) {
        change(&mut self.lock().gpus.get_mut(&device).expect("a live device").timelines);
    }
}

/// # Safety
/// `info` must have a valid `p_next` chain.
unsafe fn is_timeline(info: &vk::SemaphoreCreateInfo) -> bool {
    // SAFETY: the caller's promise.
    unsafe { chained::<vk::SemaphoreTypeCreateInfo>(info.p_next) }
        .is_some_and(|kind| kind.semaphore_type == vk::SemaphoreType::TIMELINE)
}

wrappers! {
    |state, call, real|

    PFN_vkCreateSemaphore(
        device: vk::Device,
        info: *const vk::SemaphoreCreateInfo,
        callbacks: *const vk::AllocationCallbacks,
        semaphore: *mut vk::Semaphore
    ) -> vk::Result {
        let result = state.create(call, semaphore, || real(device, info, callbacks, semaphore));
        if result == vk::Result::SUCCESS && is_timeline(&*info) {
            state.with_timelines(device, |all| _ = all.insert(*semaphore, Timeline::default()));
        }
        result
    }

    PFN_vkDestroySemaphore(
        device: vk::Device,
        semaphore: vk::Semaphore,
        callbacks: *const vk::AllocationCallbacks
    ) {
        state.destroy(call, semaphore);
        state.with_timelines(device, |all| _ = all.remove(&semaphore));
        real(device, semaphore, callbacks)
    }

    PFN_vkGetSemaphoreCounterValue(
        device: vk::Device,
        semaphore: vk::Semaphore,
        value: *mut u64
    ) -> vk::Result {
        // Stays so unless the real call is made.
        *value = u64::MAX;
        state.fallible(call, &mut || real(device, semaphore, value))
    }

    PFN_vkQueueSubmit2(
        queue: vk::Queue,
        count: u32,
        submits: *const vk::SubmitInfo2,
        fence: vk::Fence
    ) -> vk::Result {
        state.fallible(call, &mut || state.on_queue(|| {
            for submit in items(submits, count) {
                let waits = items(submit.p_wait_semaphore_infos, submit.wait_semaphore_info_count);
                state.note(waits, |timeline| &mut timeline.awaited);
                let signals =
                    items(submit.p_signal_semaphore_infos, submit.signal_semaphore_info_count);
                state.note(signals, |timeline| &mut timeline.promised);
            }
            real(queue, count, submits, fence)
        }))
    }

    PFN_vkQueueSubmit(
        queue: vk::Queue,
        count: u32,
        submits: *const vk::SubmitInfo,
        fence: vk::Fence
    ) -> vk::Result {
        state.fallible(call, &mut || state.on_queue(|| real(queue, count, submits, fence)))
    }

    PFN_vkQueueWaitIdle(queue: vk::Queue) -> vk::Result {
        state.fallible(call, &mut || state.on_queue(|| real(queue)))
    }

    PFN_vkDeviceWaitIdle(device: vk::Device) -> vk::Result {
        state.fallible(call, &mut || state.on_queue(|| real(device)))
    }
}
