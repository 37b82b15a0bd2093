//! The shim itself, against plain ash: every other fault test trusts it.

use ash::vk;

use crate::shim::{Loss, Shim};

const NO_MEMORY: vk::Result = vk::Result::ERROR_OUT_OF_HOST_MEMORY;

struct Raw {
    instance: ash::Instance,
    device: ash::Device,
}

impl Raw {
    fn new(shim: &Shim) -> Self {
        let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
        let instance_info = vk::InstanceCreateInfo::default().application_info(&application);
        let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
        let mut v12 = vk::PhysicalDeviceVulkan12Features::default().timeline_semaphore(true);
        let mut v13 = vk::PhysicalDeviceVulkan13Features::default().synchronization2(true);
        let device_info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .push_next(&mut v12)
            .push_next(&mut v13);
        // SAFETY: the infos are valid for any Vulkan 1.3 adapter.
        unsafe {
            let instance = shim.entry().create_instance(&instance_info, None).unwrap();
            let adapter = instance.enumerate_physical_devices().unwrap()[0];
            let device = instance.create_device(adapter, &device_info, None).unwrap();
            Self { instance, device }
        }
    }

    fn timeline(&self) -> Result<vk::Semaphore, vk::Result> {
        let mut kind =
            vk::SemaphoreTypeCreateInfo::default().semaphore_type(vk::SemaphoreType::TIMELINE);
        let info = vk::SemaphoreCreateInfo::default().push_next(&mut kind);
        // SAFETY: the info is valid, and the feature is on.
        unsafe { self.device.create_semaphore(&info, None) }
    }

    fn create_and_destroy(&self) -> Result<(), vk::Result> {
        // SAFETY: nothing uses the new semaphore.
        self.timeline().map(|semaphore| unsafe { self.device.destroy_semaphore(semaphore, None) })
    }
}

impl Drop for Raw {
    fn drop(&mut self) {
        // SAFETY: each test destroys what it made, and leaves the queue idle.
        unsafe {
            self.device.destroy_device(None);
            self.instance.destroy_instance(None);
        }
    }
}

#[test]
fn a_fault_strikes_only_the_chosen_call_of_its_own_shim() {
    let (shim, bystander) = (Shim::new(), Shim::new());
    let (raw, other) = (Raw::new(&shim), Raw::new(&bystander));
    shim.fail_nth(1, NO_MEMORY);
    let results = [&raw, &other, &raw, &raw].map(Raw::create_and_destroy);
    assert_eq!(results, [Ok(()), Ok(()), Err(NO_MEMORY), Ok(())]);
    assert_eq!(shim.struck(), ["vkCreateSemaphore"]);
    assert_eq!((shim.count("vkCreateSemaphore"), shim.count("vkDestroySemaphore")), (3, 2));

    assert_eq!(shim.live(vk::ObjectType::DEVICE), 1);
    drop(raw);
    assert!(shim.live_objects().is_empty());
    assert_eq!(bystander.live_objects().len(), 2);
}

#[test]
fn losing_the_device_drains_held_work() {
    let lost = vk::Result::ERROR_DEVICE_LOST;
    for (loss, reading) in [(Loss::Reported, Err(lost)), (Loss::TimelineAtMax, Ok(u64::MAX))] {
        let shim = Shim::new();
        let raw = Raw::new(&shim);
        let gate = raw.timeline().unwrap();
        let waits = [vk::SemaphoreSubmitInfo::default().semaphore(gate).value(1)];
        let submits = [vk::SubmitInfo2::default().wait_semaphore_infos(&waits)];
        // SAFETY: the semaphore outlives the submit, which the loss drains.
        unsafe {
            let queue = raw.device.get_device_queue(0, 0);
            raw.device.queue_submit2(queue, &submits, vk::Fence::null()).unwrap();
            shim.lose_device(loss);
            assert_eq!(raw.device.get_semaphore_counter_value(gate), reading);
            assert_eq!(raw.device.queue_submit2(queue, &[], vk::Fence::null()), Err(lost));
            raw.device.destroy_semaphore(gate, None);
        }
    }
}
