//! A present that blocks holds up no other thread.

use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use daxa::ash::vk;
use daxa::*;

use crate::stage::*;
use crate::support::PATIENCE;

/// Makes each present say that it has begun, and wait until it is told to go on.
fn block_presents(stage: &Stage) -> (Receiver<()>, Sender<()>) {
    let ((begin, has_begun), (go_on, may_go_on)) = (channel(), channel());
    let may_go_on = Mutex::new(may_go_on);
    stage.shim.before(PRESENT, move |_: &(vk::Queue, *const vk::PresentInfoKHR)| {
        // Either end is gone if the test has failed.
        let _ = begin.send(());
        let _ = may_go_on.lock().unwrap().recv();
    });
    (has_begun, go_on)
}

/// Submits to every queue, polls and waits, all of which has to return. Each submit copies a word on.
fn keep_busy(stage: &Stage, buffer: BufferId) -> Submission {
    let (device, mut last) = (&stage.device, None);
    for (queue, at) in [Queue::Transfer, Queue::Compute, Queue::Main].into_iter().zip([0, 4, 8]) {
        let mut commands = device.recorder_on(queue);
        commands.copy_buffer_to_buffer(buffer.slice(at..at + 4), buffer.slice(at + 4..));
        let work =
            last.iter().fold(SubmitInfo::from(commands.finish().unwrap()), SubmitInfo::after);
        last = Some(device.submit(work).unwrap());
    }
    let last = last.unwrap();
    device.collect_garbage().unwrap();
    assert_eq!(last.wait(Duration::from_millis(1)).unwrap_err().kind(), ErrorKind::Timeout);
    last
}

#[test]
fn other_threads_submit_while_a_present_blocks() {
    let stage = Stage::new();
    let (mut swapchain, buffer) = (stage.swapchain(), stage.device.buffer_of(&[5_u32, 0, 0, 0]));
    std::thread::scope(|scope| {
        let (has_begun, go_on) = block_presents(&stage);
        let presenter = scope.spawn(|| stage.frame(&mut swapchain));
        has_begun.recv_timeout(PATIENCE).unwrap();
        let last = keep_busy(&stage, buffer);
        go_on.send(()).unwrap();
        last.wait(PATIENCE).unwrap();
        stage.assert_shows(&presenter.join().unwrap());
    });
    assert_eq!(stage.device.read_buffer::<u32>(buffer).unwrap(), [5; 4]);
}

#[test]
fn the_submit_that_releases_a_held_present_does_not_wait_for_it() {
    let stage = Stage::new();
    let (mut swapchain, buffer) = (stage.swapchain(), stage.device.buffer_of(&[5_u32, 0, 0, 0]));
    let (has_begun, go_on) = block_presents(&stage);
    let loaded = stage.device.create_timeline_semaphore(&TimelineSemaphoreInfo::new()).unwrap();
    let frame = swapchain.acquire(PATIENCE).unwrap().unwrap();
    stage.device.submit(SubmitInfo::from(stage.record(&frame)).wait(&loaded, 1)).unwrap();
    let presented = swapchain.present(Access::ColorAttachment).unwrap();

    stage.device.submit(SubmitInfo::new(Queue::Transfer).signal(&loaded, 1)).unwrap();
    has_begun.recv_timeout(PATIENCE).unwrap();
    let last = keep_busy(&stage, buffer);
    assert!(!presented.is_finished().unwrap());
    go_on.send(()).unwrap();
    // Nothing here calls the device, and the frame shows all the same.
    stage.assert_shows(&frame);
    last.wait(PATIENCE).unwrap();
    assert_eq!(stage.device.read_buffer::<u32>(buffer).unwrap(), [5; 4]);
}
