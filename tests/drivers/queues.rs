//! Barriers, submits and clocks on each of the three queues.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use daxa::ash::vk;
use daxa::*;

use crate::shim::{Shim, items};
use crate::support::{self, PATIENCE};
use crate::{QUEUES, shimmed, watch};

#[test]
fn every_barrier_is_valid_on_every_queue() {
    let device = support::device();
    let usage = ImageUsage::SAMPLED | ImageUsage::STORAGE | ImageUsage::COLOR_ATTACHMENT;
    let color =
        device.create_image(&ImageInfo::new_2d(Format::Rgba8Unorm, 4, 4).usage(usage)).unwrap();
    let usage = ImageUsage::SAMPLED | ImageUsage::DEPTH_STENCIL_ATTACHMENT;
    let depth =
        device.create_image(&ImageInfo::new_2d(Format::D32FloatS8Uint, 4, 4).usage(usage)).unwrap();
    for queue in QUEUES {
        let mut commands = device.recorder_on(queue);
        commands.begin_label("barriers");
        for &access in Access::ALL {
            commands.barrier(access, Access::General);
            commands.barrier(Access::General, access);
            let image = match (access, access.layout()) {
                (Access::DepthAttachment | Access::DepthRead, _) => depth,
                (Access::DepthReadStencilWrite | Access::DepthWriteStencilRead, _) => depth,
                (Access::None | Access::Present | Access::ShadingRateRead, _) | (_, None) => {
                    continue;
                }
                _ => color,
            };
            commands.image_barrier(image, Access::None | Access::General, access);
            commands.image_barrier(image, access, Access::TransferRead);
        }
        device.submit(commands.finish().unwrap()).unwrap().wait(PATIENCE).unwrap();
    }
}

#[test]
fn work_is_handed_from_queue_to_queue_in_any_order() {
    let device = support::device();
    let buffer = device.create_buffer(&BufferInfo::new(1 << 20)).unwrap();
    let steps = device.create_timeline_semaphore(&TimelineSemaphoreInfo::new()).unwrap();
    for (step, queue) in (1..4).zip(QUEUES).collect::<Vec<_>>().into_iter().rev() {
        let mut commands = device.recorder_on(queue);
        commands.clear_buffer(buffer, step as u32);
        device
            .submit(
                SubmitInfo::from(commands.finish().unwrap())
                    .wait(&steps, step)
                    .signal(&steps, step + 1),
            )
            .unwrap();
    }
    steps.signal(1).unwrap();
    steps.wait(4, PATIENCE).unwrap();
    device.wait_idle(PATIENCE).unwrap();
    assert_eq!(device.statistics().pending_submits, 0);
}

#[test]
fn each_staged_call_waits_for_the_work_on_the_other_queues() {
    let shim = Shim::new();
    let device = shimmed(&shim, DeviceInfo::new());
    let pairs = |first, count| {
        // SAFETY: a submit has as many semaphores as it says.
        let all: &[vk::SemaphoreSubmitInfo] = unsafe { items(first, count) };
        all.iter().map(|it| (it.semaphore, it.value)).collect::<Vec<_>>()
    };
    let submits = watch(
        &shim,
        "vkQueueSubmit2",
        move |call: &(vk::Queue, u32, *const vk::SubmitInfo2, vk::Fence)| {
            // SAFETY: there is at least one.
            let info = unsafe { &*call.2 };
            let waits = pairs(info.p_wait_semaphore_infos, info.wait_semaphore_info_count);
            (waits, pairs(info.p_signal_semaphore_infos, info.signal_semaphore_info_count))
        },
    );
    let buffer = device.create_buffer(&BufferInfo::new(16)).unwrap();
    let image = device.create_image(&ImageInfo::new_2d(Format::R32Uint, 2, 2)).unwrap();
    let calls: [&dyn Fn() -> Result<()>; 4] = [
        &|| device.write_buffer(buffer, &[1_u32; 4]),
        &|| device.read_buffer::<u32>(buffer).map(drop),
        &|| device.write_image(image, &[1_u32; 4], Access::None, Access::TransferRead),
        &|| device.read_image::<u32>(image, Access::TransferRead).map(drop),
    ];
    for call in calls {
        for queue in [Queue::Compute, Queue::Transfer] {
            device.submit(device.recorder_on(queue).finish().unwrap()).unwrap();
        }
        call().unwrap();
        let [(_, compute), (_, transfer), (waits, _)] = &submits()[..] else { panic!("not three") };
        assert_eq!(*waits, [compute[0], transfer[0]]);
    }
}

#[test]
fn timestamps_go_up_across_a_wrap_of_the_clock_and_from_pool_to_pool() {
    static TICKS: AtomicU64 = AtomicU64::new(0);
    let shim = Shim::new();
    shim.after(
        "vkGetPhysicalDeviceQueueFamilyProperties",
        |call: &(vk::PhysicalDevice, *mut u32, *mut vk::QueueFamilyProperties)| {
            // SAFETY: the driver has filled that many, unless it was only asked for their number.
            (0..unsafe { *call.1 }).filter(|_| !call.2.is_null()).for_each(|family| unsafe {
                (*call.2.add(family as usize)).timestamp_valid_bits = 36;
            });
        },
    );
    type Read = (
        vk::Device,
        vk::QueryPool,
        u32,
        u32,
        usize,
        *mut std::ffi::c_void,
        u64,
        vk::QueryResultFlags,
    );
    shim.after("vkGetQueryPoolResults", |call: &Read| {
        let next = || TICKS.fetch_add(1_000_000, Relaxed) % (1 << 36);
        // SAFETY: the pools have two timestamps, each read with its availability.
        unsafe { call.5.cast::<[u64; 4]>().write([next(), 1, next(), 1]) };
    });
    let device = shimmed(&shim, DeviceInfo::new());
    TICKS.store((1 << 36) - 2_500_000, Relaxed);
    let mut times = Vec::new();
    for queue in [Queue::Main, Queue::Compute, Queue::Main] {
        let pool = device.create_timestamp_pool(&TimestampPoolInfo::new(2)).unwrap();
        let mut commands = device.recorder_on(queue);
        (0..2).for_each(|index| commands.write_timestamp(&pool, index));
        device.submit(commands.finish().unwrap()).unwrap().wait(PATIENCE).unwrap();
        times.extend(pool.read().unwrap().into_iter().flatten());
    }
    let steps: Vec<_> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let is_even = |step: &Duration| step.abs_diff(steps[0]) <= Duration::from_nanos(1);
    assert!(steps.len() == 5 && !steps[0].is_zero() && steps.iter().all(is_even), "{steps:?}");
}
