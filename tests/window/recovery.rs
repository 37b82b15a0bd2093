//! What window systems do to a swapchain, injected where X11 will not do it.

use std::time::Duration;

use daxa::ash::vk;
use daxa::*;

use crate::shim::Loss;
use crate::stage::*;
use crate::support::{PATIENCE, assert_error};

const OUT_OF_DATE: vk::Result = vk::Result::ERROR_OUT_OF_DATE_KHR;
const SURFACE_LOST: vk::Result = vk::Result::ERROR_SURFACE_LOST_KHR;

fn extent(width: u32, height: u32) -> vk::Extent2D {
    vk::Extent2D { width, height }
}

#[test]
fn a_failed_acquire_is_not_counted_as_a_frame() {
    let stage = Stage::new();
    let mut swapchain = stage.swapchain();
    let failures = [
        (vk::Result::TIMEOUT, Err(ErrorKind::Timeout)),
        (vk::Result::NOT_READY, Err(ErrorKind::Timeout)),
        (vk::Result::ERROR_OUT_OF_HOST_MEMORY, Err(ErrorKind::OutOfMemory)),
        (OUT_OF_DATE, Ok(true)),
        (SURFACE_LOST, Err(ErrorKind::Surface)),
    ];
    for (number, (result, expected)) in (0..).zip(failures) {
        stage.shim.fail_every(ACQUIRE, result);
        for _ in 0..3 {
            let outcome = swapchain.acquire(PATIENCE).map(|frame| frame.is_none());
            assert_eq!(outcome.map_err(|error| error.kind()), expected);
        }
        stage.shim.disarm();
        assert_eq!(stage.show(&mut swapchain).number, number);
    }
}

#[test]
fn a_suboptimal_image_is_presented_and_the_swapchain_replaced_once() {
    for call in [ACQUIRE, PRESENT] {
        let stage = Stage::new();
        let mut swapchain = stage.swapchain();
        for creates in [1, 2, 2, 2] {
            stage.shim.override_next(call, vk::Result::SUBOPTIMAL_KHR);
            stage.show(&mut swapchain);
            assert_eq!(stage.shim.count(CREATE), creates);
        }
        assert_eq!([ACQUIRE, PRESENT].map(|call| stage.shim.count(call)), [4, 4]);
        // A change of size is still followed, though nobody calls `resize`.
        stage.window.resize([60, 20]);
        assert_eq!(stage.show(&mut swapchain).extent, [60, 20]);
    }
}

#[test]
fn a_stale_swapchain_or_a_lost_surface_is_replaced_unseen() {
    let stage = Stage::new();
    let mut swapchain = stage.swapchain();
    let surfaces = || stage.shim.count("vkGetPhysicalDeviceSurfaceSupportKHR");
    for (result, new_surfaces) in [(OUT_OF_DATE, 0), (SURFACE_LOST, 2)] {
        let before = (stage.shim.count(CREATE), surfaces());
        stage.shim.fail_next(ACQUIRE, result);
        stage.show(&mut swapchain);
        stage.shim.override_next(PRESENT, result);
        stage.show(&mut swapchain);
        stage.show(&mut swapchain);
        assert_eq!((stage.shim.count(CREATE), surfaces()), (before.0 + 2, before.1 + new_surfaces));
    }
}

#[test]
fn a_minimised_window_gives_no_frames_until_it_is_back() {
    let stage = Stage::new();
    let minimise = || {
        stage.shim.edit_surface_capabilities(|it| {
            [it.current_extent, it.min_image_extent, it.max_image_extent] = [extent(0, 0); 3];
        });
    };
    minimise();
    let mut swapchain = stage.swapchain();
    assert_eq!(
        (swapchain.format(), swapchain.raw()),
        (Format::Bgra8Srgb, vk::SwapchainKHR::null())
    );
    for number in 0..2 {
        for _ in 0..3 {
            assert!(swapchain.acquire(Duration::MAX).unwrap().is_none());
        }
        stage.shim.edit_surface_capabilities(|_| ());
        assert_eq!(stage.show(&mut swapchain).number, number);
        minimise();
        stage.shim.fail_next(ACQUIRE, OUT_OF_DATE);
    }
    stage.shim.disarm();
    stage.shim.edit_surface_capabilities(|_| ());

    swapchain.resize(48, 0);
    assert!(swapchain.acquire(Duration::MAX).unwrap().is_none());
    swapchain.resize(48, 32);
    assert_eq!(stage.show(&mut swapchain).number, 2);
    assert!(stage.shim.swapchain_requests().iter().all(|it| it.extent == extent(48, 32)));
}

#[test]
fn where_the_surface_has_no_size_the_application_gives_it() {
    let stage = Stage::new();
    stage.shim.edit_surface_capabilities(|it| {
        it.current_extent = extent(u32::MAX, u32::MAX);
        (it.min_image_extent, it.max_image_extent) = (extent(8, 8), extent(100, 100));
    });
    let mut swapchain = stage.swapchain();
    assert_eq!(stage.show(&mut swapchain).extent, SIZE);
    for ([width, height], expected) in [([70, 90], [70, 90]), ([500, 2], [100, 8])] {
        stage.window.resize(expected);
        swapchain.resize(width, height);
        assert_eq!(stage.show(&mut swapchain).extent, expected);
    }
}

#[test]
fn a_window_that_is_resized_behind_its_back_is_followed() {
    let stage = Stage::new();
    let mut swapchain = stage.swapchain();
    stage.show(&mut swapchain);
    stage.window.resize([90, 70]);
    let frame =
        (0..1000).map(|_| stage.frame(&mut swapchain)).find(|frame| frame.extent == [90, 70]);
    stage.assert_shows(&frame.expect("the swapchain kept its size"));
}

#[test]
fn a_destroyed_window_is_a_surface_error() {
    let stage = Stage::new();
    let mut swapchain = stage.swapchain();
    stage.show(&mut swapchain);
    stage.window.destroy();
    swapchain.resize(10, 10);
    for _ in 0..2 {
        assert_error(&swapchain.acquire(PATIENCE).unwrap_err(), ErrorKind::Surface, &["window"]);
    }
    assert_eq!(stage.live_swapchains(), 0);
}

#[test]
fn any_call_can_run_out_of_memory_and_the_next_frames_are_shown() {
    let stage = Stage::new();
    let mut swapchain = stage.swapchain();
    let (mut width, result) = (0, vk::Result::ERROR_OUT_OF_HOST_MEMORY);
    let mut strikes = |arm: &dyn Fn()| {
        width += 1;
        swapchain.resize(width, 1);
        let before = stage.shim.struck().len();
        arm();
        let outcome = swapchain.acquire(PATIENCE).and_then(|_| swapchain.present(Access::None));
        stage.shim.disarm();
        if let Err(error) = outcome {
            assert_eq!(error.kind(), ErrorKind::OutOfMemory, "{error}");
        }
        stage.show(&mut swapchain);
        stage.shim.struck().len() > before
    };
    // The number of calls in a frame varies, so counting could step over these.
    for call in [CREATE, ACQUIRE, "vkQueueSubmit2", PRESENT] {
        assert!(strikes(&|| stage.shim.fail_next(call, result)));
    }
    let calls = (0..).take_while(|&skip| strikes(&|| stage.shim.fail_nth(skip, result))).count();
    assert!(calls > 20, "only {calls} calls were failed");
    drop(swapchain);
    assert_eq!((stage.live_swapchains(), stage.device.live_slots().len()), (0, 0));
}

#[test]
fn a_lost_device_is_reported_and_everything_is_freed() {
    let stage = Stage::new();
    let mut swapchain = stage.swapchain();
    stage.show(&mut swapchain);
    stage.shim.lose_device(Loss::Reported);
    assert_eq!(swapchain.acquire(PATIENCE).unwrap_err().kind(), ErrorKind::DeviceLost);
    assert_eq!(swapchain.present(Access::None).unwrap_err().kind(), ErrorKind::DeviceLost);
    let Stage { device, shim, .. } = stage;
    drop((swapchain, device));
    assert_eq!(shim.live_objects(), Default::default());
}
