//! The window, the swapchain and the device can go in any order.

use std::sync::Arc;

use daxa::*;

use crate::stage::*;
use crate::support::{PATIENCE, assert_error};

#[test]
fn the_swapchain_alone_keeps_its_window_and_its_device() {
    let Stage { device, shim, window, screen: _screen } = Stage::new();
    let watch = Arc::downgrade(&window);
    let mut swapchain = device.create_swapchain(window, &info()).unwrap();
    let inbox = device.inbox.clone();
    drop(device);
    swapchain.acquire(PATIENCE).unwrap().unwrap();
    swapchain.present(Access::None).unwrap();
    swapchain.acquire(PATIENCE).unwrap().unwrap();
    assert_eq!(watch.strong_count(), 1);
    drop(swapchain);
    assert_eq!((watch.strong_count(), shim.live_objects()), (0, Default::default()));
    assert_eq!(inbox.take().len(), 0, "not even a leak is reported");
}

#[test]
fn a_swapchain_that_a_dropped_list_held_back_makes_way_for_the_next() {
    let stage = Stage::new();
    let (swapchain, recorder) = (stage.swapchain(), stage.device.recorder());
    drop((swapchain, recorder));
    assert_eq!(stage.live_swapchains(), 1);
    let _next = stage.swapchain();
    assert_eq!(stage.live_swapchains(), 1);
}

#[test]
fn a_dropped_swapchain_stays_for_its_held_present() {
    let stage = Stage::new();
    let mut swapchain = stage.swapchain();
    let frame = swapchain.acquire(PATIENCE).unwrap().unwrap();
    let held = stage.device.hold(stage.record(&frame));
    let presented = swapchain.present(Access::ColorAttachment).unwrap();
    drop(swapchain);
    assert!(!stage.device.is_image_valid(frame.image));
    assert_eq!((stage.live_swapchains(), Arc::strong_count(&stage.window)), (1, 2));
    let idle_waits = stage.shim.count("vkQueueWaitIdle");
    held.release();
    presented.wait(PATIENCE).unwrap();
    assert_eq!(stage.shim.count(PRESENT), 1);
    // The end of its submit does not show that the present is done with its semaphore.
    assert_eq!(stage.shim.count("vkQueueWaitIdle"), idle_waits + 1);
    assert_eq!((stage.live_swapchains(), Arc::strong_count(&stage.window)), (0, 1));
}

#[test]
fn a_view_of_an_image_keeps_the_old_swapchain_and_only_that_destroys_the_image() {
    let stage = Stage::new();
    let mut swapchain = stage.swapchain();
    let image = stage.show(&mut swapchain).image;
    assert_error(
        &stage.device.destroy_image(image).unwrap_err(),
        ErrorKind::InvalidArgument,
        &["swapchain"],
    );
    let view = stage.device.create_image_view(&ImageViewInfo::new(image)).unwrap();
    swapchain.set_present_mode(PresentMode::Immediate);
    stage.show(&mut swapchain);
    stage.device.wait_idle(PATIENCE).unwrap();
    assert!(!stage.device.is_image_view_valid(view));
    assert_eq!(stage.live_swapchains(), 2);
    stage.device.destroy_image_view(view).unwrap();
    stage.device.collect_garbage().unwrap();
    assert_eq!(stage.live_swapchains(), 1);
}

#[test]
fn two_windows_share_a_device_from_two_threads() {
    let stage = Stage::new();
    let front = stage.screen.window(SIZE);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let mut swapchain = stage.swapchain();
            for _ in 0..20 {
                stage.frame(&mut swapchain);
            }
        });
        let mut swapchain = stage.device.create_swapchain(front.clone(), &info()).unwrap();
        for _ in 0..20 {
            stage.show(&mut swapchain);
        }
    });
    assert_eq!(stage.shim.count(PRESENT), 40);
}
