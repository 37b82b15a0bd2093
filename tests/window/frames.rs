//! Frames reach the screen, in order, and no more of them are in flight than was asked for.

use std::collections::HashMap;
use std::time::Duration;

use daxa::shader::ShaderInfo;
use daxa::*;

use crate::stage::*;
use crate::support::{PATIENCE, assert_error};

#[test]
fn frames_are_shown_before_and_after_a_resize() {
    let stage = Stage::new();
    let mut swapchain = stage.swapchain();
    let frames: Vec<_> = (0..7).map(|_| stage.show(&mut swapchain)).collect();
    for (number, frame) in (0..).zip(&frames) {
        assert_eq!((frame.number, frame.slot as u64, frame.extent), (number, number % 2, SIZE));
    }
    let image = stage.device.image_info(frames[0].image).unwrap();
    assert_eq!((image.format, image.extent), (Format::Bgra8Srgb, [48, 32, 1]));
    assert_eq!(swapchain.format(), Format::Bgra8Srgb);

    for size @ [width, height] in [[101, 57], [16, 200], [2, 4]] {
        stage.window.resize(size);
        swapchain.resize(width, height);
        assert_eq!(stage.show(&mut swapchain).extent, size);
        swapchain.resize(width, height);
        stage.show(&mut swapchain);
    }
    assert_eq!(stage.shim.count(CREATE), 4, "the same size again changes nothing");
    assert!(!stage.device.is_image_valid(frames[0].image));
    stage.device.wait_idle(PATIENCE).unwrap();
    assert_eq!(stage.live_swapchains(), 1);
}

#[test]
fn a_compute_shader_on_another_queue_stores_to_the_image_by_its_id() {
    let stage = Stage::new();
    let device = &stage.device;
    let mut swapchain = stage.try_swapchain(&info().usage(ImageUsage::STORAGE)).unwrap();
    let pipeline = device.compute(&ShaderInfo::glsl(
        "#include <daxa/daxa.inl>
        DAXA_DECL_PUSH_CONSTANT(daxa_ImageViewId, target)
        void main() {
            uvec2 at = gl_GlobalInvocationID.xy;
            imageStore(daxa_image2D(target), ivec2(at), vec4(at, 7, 255) / 255);
        }",
    ));
    let frame = swapchain.acquire(PATIENCE).unwrap().unwrap();
    let mut commands = device.recorder_on(Queue::Compute);
    commands.image_barrier(frame.image, Access::None, Access::ComputeWrite);
    commands.set_pipeline(&pipeline);
    commands.push_constant(&frame.image.default_view());
    commands.dispatch(SIZE[0], SIZE[1], 1);
    let drawn = device.submit(SubmitInfo::from(commands.finish().unwrap()).after(&frame.ready));
    device.submit(SubmitInfo::new(Queue::Main).after(&drawn.unwrap())).unwrap();
    swapchain.present(Access::ComputeWrite).unwrap();
    let expected: Vec<_> = (0..32).flat_map(|y| (0..48).map(move |x| [x, y, 7, 255])).collect();
    await_screen(&stage.screen, SIZE, |pixels| pixels == expected);
}

#[test]
fn an_image_can_be_presented_untouched_or_made_ready_by_the_user() {
    let stage = Stage::new();
    let mut swapchain = stage.swapchain();
    swapchain.acquire(PATIENCE).unwrap().unwrap();
    swapchain.present(Access::None).unwrap();

    let frame = swapchain.acquire(PATIENCE).unwrap().unwrap();
    stage.device.submit(stage.record(&frame)).unwrap();
    stage.device.run(|commands| {
        commands.image_barrier(frame.image, Access::ColorAttachment, Access::Present)
    });
    swapchain.present(Access::Present).unwrap();
    stage.assert_shows(&frame);
}

#[test]
fn a_frame_comes_again_only_after_the_work_on_it() {
    let stage = Stage::new();
    let mut swapchain = stage.swapchain();
    let frame = swapchain.acquire(PATIENCE).unwrap().unwrap();
    let held = stage.device.hold(stage.record(&frame));
    let early = swapchain.acquire(std::time::Duration::ZERO).unwrap_err();
    assert_eq!(early.kind(), ErrorKind::Timeout);
    held.release();
    assert_eq!(stage.show(&mut swapchain).image, frame.image);
}

#[test]
fn a_frame_that_is_not_presented_comes_again_unless_the_window_changes() {
    let stage = Stage::new();
    let mut swapchain = stage.swapchain();
    assert_error(
        &swapchain.present(Access::None).unwrap_err(),
        ErrorKind::InvalidState,
        &["\"main\""],
    );
    let first = swapchain.acquire(PATIENCE).unwrap().unwrap();
    let wrong = swapchain.present(Access::FragmentSampled).unwrap_err();
    assert_error(&wrong, ErrorKind::MissingUsage, &["Swapchain::present", "\"main ", file!()]);
    for _ in 0..10 {
        assert_eq!(swapchain.acquire(PATIENCE).unwrap().unwrap().image, first.image);
    }
    assert_eq!(stage.shim.count(ACQUIRE), 1);

    stage.window.resize([20, 20]);
    swapchain.resize(20, 20);
    let second = stage.show(&mut swapchain);
    assert_eq!((second.number, second.extent), (0, [20, 20]));
    assert_error(
        &swapchain.present(Access::None).unwrap_err(),
        ErrorKind::InvalidState,
        &["acquire"],
    );
}

#[test]
fn an_acquire_waits_for_a_frame_only_when_its_slot_comes_round() {
    let stage = Stage::new();
    for count in [1, 2, 3, 8] {
        let mut swapchain = stage.try_swapchain(&info().frames_in_flight(count)).unwrap();
        // lavapipe has finished a frame once it is presented, so a wait shows only by failing.
        stage.shim.fail_every("vkWaitSemaphores", ash::vk::Result::ERROR_UNKNOWN);
        for slot in 0..count as usize {
            assert_eq!(stage.frame(&mut swapchain).slot, slot);
        }
        assert_eq!(swapchain.acquire(PATIENCE).unwrap_err().kind(), ErrorKind::Vulkan);
        stage.shim.disarm();
        for number in count..20 {
            assert_eq!(stage.frame(&mut swapchain).slot as u32, number % count);
        }
    }
}

#[test]
fn a_present_waits_behind_work_that_is_held_back() {
    let stage = Stage::new();
    for count in [1, 3] {
        let mut swapchain = stage.try_swapchain(&info().frames_in_flight(count)).unwrap();
        stage.show(&mut swapchain);
        let (frame, before) =
            (swapchain.acquire(PATIENCE).unwrap().unwrap(), stage.shim.count(PRESENT));
        let held = stage.device.hold(stage.record(&frame));
        swapchain.present(Access::ColorAttachment).unwrap();
        assert_eq!(swapchain.acquire(Duration::ZERO).unwrap_err().kind(), ErrorKind::Timeout);
        assert_eq!(stage.shim.count(PRESENT), before);
        std::thread::scope(|scope| drop(scope.spawn(|| held.release())));
        stage.assert_shows(&frame);
        assert_eq!(stage.show(&mut swapchain).number, 2);
    }
}

#[test]
fn each_image_has_its_own_semaphore_for_presents() {
    let stage = Stage::new();
    let mut swapchain = stage.swapchain();
    for _ in 0..30 {
        stage.frame(&mut swapchain);
    }
    let (mut by_image, mut by_semaphore) = (HashMap::new(), HashMap::new());
    for present in stage.shim.presents() {
        let (image, [semaphore]) =
            (present.image_index, present.wait_semaphores.try_into().unwrap());
        assert_eq!(*by_image.entry(image).or_insert(semaphore), semaphore);
        assert_eq!(*by_semaphore.entry(semaphore).or_insert(image), image);
    }
    assert!(by_image.len() > 2, "with no more images than frames in flight this shows nothing");
}
