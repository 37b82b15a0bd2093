//! A driver that runs out of memory, or loses the device.

use std::time::Duration;

use daxa::ash::vk;
use daxa::*;

use crate::shim::{Loss, Shim};
use crate::support::assert_error;
use crate::{shimmed, zombies_after_collection};

#[test]
fn a_lost_device_fails_every_call_and_finishes_nothing() {
    for loss in [Loss::Reported, Loss::TimelineAtMax] {
        let shim = Shim::new();
        let device = shimmed(&shim, DeviceInfo::new());
        let (buffer, doomed) = (device.buffer_of(&[0_u32]), device.buffer_of(&[0_u32]));
        let semaphore = device.create_timeline_semaphore(&TimelineSemaphoreInfo::new()).unwrap();
        let (recorder, list) = (device.recorder(), device.recorder().finish().unwrap());
        let issued = device.submit(device.recorder().finish().unwrap()).unwrap();
        let held = device.hold(device.recorder().finish().unwrap());
        device.destroy_buffer(doomed).unwrap();
        drop(recorder);
        let recorder = device.recorder();

        shim.lose_device(loss);
        for result in [
            held.submission.wait(Duration::MAX),
            issued.is_finished().map(drop),
            semaphore.wait(1, Duration::MAX),
            semaphore.signal(1),
            semaphore.value().map(drop),
            device.wait_idle(Duration::MAX),
            device.collect_garbage(),
            device.submit(list).map(drop),
            recorder.finish().map(drop),
            device.create_command_recorder(&CommandRecorderInfo::new()).map(drop),
            device.create_buffer(&BufferInfo::new(4)).map(drop),
            device.create_image(&ImageInfo::new_1d(Format::R8Unorm, 1)).map(drop),
            device.create_sampler(&SamplerInfo::new()).map(drop),
            device.allocate_slots(&SlotRangeInfo::new(SlotKind::Buffer, 1)).map(drop),
            device.read_buffer::<u32>(buffer).map(drop),
            device.destroy_buffer(buffer),
        ] {
            assert_error(&result.unwrap_err(), ErrorKind::DeviceLost, &["lost"]);
        }
        assert_eq!(device.statistics().zombies, 1, "{loss:?}");
        drop((held, issued, semaphore, device));
        assert!(shim.live_objects().values().all(|&count| count == 0), "{:?}", shim.live_objects());
    }
}

#[test]
fn a_failed_create_leaves_no_slot_and_no_memory_behind() {
    let shim = Shim::new();
    let device = shimmed(&shim, DeviceInfo::new().table_limit(1));
    let sampler = device.create_sampler(&SamplerInfo::new().mip_bias(1.0)).unwrap();
    let image = ImageInfo::new_2d(Format::R8Unorm, 64, 64).sampler(sampler).name("unlucky");
    let buffer = BufferInfo::new(1 << 20).name("unlucky");
    let state = || {
        (
            zombies_after_collection(&device),
            device.statistics().allocated_bytes,
            device.live_slots(),
        )
    };
    let before = state();
    for call in ["vkCreateImage", "vkCreateImageView", "vkCreateBuffer"] {
        shim.fail_every(call, vk::Result::ERROR_OUT_OF_DEVICE_MEMORY);
        let result = if call == "vkCreateBuffer" {
            device.create_buffer(&buffer).map(drop)
        } else {
            device.create_image(&image).map(drop)
        };
        assert_error(&result.unwrap_err(), ErrorKind::OutOfMemory, &["unlucky"]);
        shim.disarm();
        assert_eq!(state(), before, "{call}");
    }
    device.create_image(&image).unwrap();
    device.create_buffer(&buffer).unwrap();
}

#[test]
fn garbage_is_reclaimed_while_a_released_submit_finds_no_memory() {
    let shim = Shim::new();
    let device = shimmed(&shim, DeviceInfo::new());
    let gate = device.create_timeline_semaphore(&TimelineSemaphoreInfo::new()).unwrap();
    let work = device.submit(SubmitInfo::new(Queue::Main).wait(&gate, 1)).unwrap();
    device.destroy_buffer(device.buffer_of(&[0_u32])).unwrap();
    shim.fail_every("vkQueueSubmit2", vk::Result::ERROR_OUT_OF_HOST_MEMORY);
    gate.signal(1).unwrap();
    assert_error(&work.wait(Duration::MAX).unwrap_err(), ErrorKind::OutOfMemory, &["submit"]);
    assert_eq!(device.statistics().zombies, 0);
    shim.disarm();
    work.wait(Duration::MAX).unwrap();
}
