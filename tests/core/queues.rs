//! Submits, the three queues and timeline semaphores.

use std::time::Duration;

use daxa::*;

use crate::support::{self, PATIENCE, TestDevice, assert_error};

const QUEUES: [Queue; 3] = [Queue::Main, Queue::Compute, Queue::Transfer];

fn semaphore(device: &TestDevice) -> TimelineSemaphore {
    device.create_timeline_semaphore(&TimelineSemaphoreInfo::new().name("steps")).unwrap()
}

/// A submit that copies word `step` of `buffer` to the next.
fn step(device: &TestDevice, queue: Queue, buffer: BufferId, step: u64) -> SubmitInfo {
    let mut recorder = device.recorder_on(queue);
    recorder
        .copy_buffer_to_buffer(buffer.slice(4 * step..4 * step + 4), buffer.slice(4 * step + 4..));
    recorder.finish().unwrap().into()
}

#[test]
fn a_chain_across_the_queues_runs_in_whatever_order_it_is_submitted() {
    let device = support::device();
    for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        let (buffer, steps) = (device.buffer_of(&[5_u32, 0, 0, 0]), semaphore(&device));
        for i in order {
            let info =
                step(&device, QUEUES[i as usize], buffer, i).wait(&steps, i).signal(&steps, i + 1);
            device.submit(info).unwrap();
        }
        steps.wait(3, PATIENCE).unwrap();
        assert_eq!(device.read_buffer::<u32>(buffer).unwrap(), [5; 4], "{order:?}");
    }
}

#[test]
fn a_held_queue_holds_what_follows_it_and_no_other_queue() {
    let device = support::device();
    let buffer = device.buffer_of(&[5_u32, 0, 0, 0]);
    let held = device.hold(device.recorder().finish().unwrap());
    let behind = device.submit(step(&device, Queue::Main, buffer, 1)).unwrap();
    let after = device.submit(step(&device, Queue::Compute, buffer, 2).after(&behind)).unwrap();
    device.submit(step(&device, Queue::Transfer, buffer, 0)).unwrap().wait(PATIENCE).unwrap();

    assert_error(
        &after.wait(Duration::from_millis(1)).unwrap_err(),
        ErrorKind::Timeout,
        &["Compute"],
    );
    assert_error(
        &device.wait_idle(Duration::ZERO).unwrap_err(),
        ErrorKind::Timeout,
        &["wait_idle"],
    );
    assert_eq!(device.statistics().pending_submits, 3);
    assert_eq!(device.read_buffer::<u32>(buffer).unwrap(), [5, 5, 0, 0]);
    held.release();
    device.wait_idle(PATIENCE).unwrap();
    assert!(after.is_finished().unwrap());
    assert_eq!(device.read_buffer::<u32>(buffer).unwrap(), [5; 4]);
}

#[test]
fn the_host_and_the_gpu_take_turns_across_threads() {
    let device = support::device();
    let turns = semaphore(&device);
    for turn in (1..20).step_by(2) {
        device
            .submit(SubmitInfo::new(Queue::Compute).wait(&turns, turn).signal(&turns, turn + 1))
            .unwrap();
    }
    std::thread::scope(|scope| {
        scope.spawn(|| turns.wait(20, PATIENCE).unwrap());
        for turn in (1..20).step_by(2) {
            turns.signal(turn).unwrap();
            turns.wait(turn + 1, PATIENCE).unwrap();
            assert_eq!(turns.value().unwrap(), turn + 1);
        }
    });
}

#[test]
fn a_timeline_never_stands_still_or_goes_back() {
    let device = support::device();
    let (steps, gate) = (semaphore(&device), semaphore(&device));
    let signal = |value| SubmitInfo::new(Queue::Main).signal(&steps, value);
    steps.signal(5).unwrap();
    let held =
        device.submit(SubmitInfo::new(Queue::Compute).wait(&gate, 1).signal(&steps, 8)).unwrap();
    for error in [
        steps.signal(5).unwrap_err(),
        steps.signal(8).unwrap_err(),
        device.submit(signal(4)).unwrap_err(),
        device.submit(signal(8)).unwrap_err(),
        device.submit(signal(6).signal(&steps, 7)).unwrap_err(),
    ] {
        assert_error(&error, ErrorKind::TimelineOrder, &["steps"]);
    }
    assert_error(&steps.signal(u64::MAX).unwrap_err(), ErrorKind::LimitExceeded, &["steps"]);

    device.submit(signal(9)).unwrap();
    gate.signal(1).unwrap();
    held.wait(PATIENCE).unwrap();
    steps.wait(9, PATIENCE).unwrap();
    assert_eq!(steps.value().unwrap(), 9);
}

#[test]
fn submits_from_many_threads_each_wait_for_their_own_work() {
    let device = support::device();
    std::thread::scope(|scope| {
        for queue in [Queue::Main, Queue::Main, Queue::Main, Queue::Transfer] {
            let device = &device;
            scope.spawn(move || {
                let buffer = device.buffer_of(&[0_u32]);
                for value in 1..100 {
                    let mut recorder = device.recorder_on(queue);
                    recorder.clear_buffer(buffer, value);
                    device.submit(recorder.finish().unwrap()).unwrap().wait(PATIENCE).unwrap();
                    assert_eq!(device.read_buffer::<u32>(buffer).unwrap(), [value]);
                }
            });
        }
    });
}

#[test]
fn each_queue_refuses_what_some_gpu_could_not_run_on_it() {
    let device = support::device();
    let pipeline = crate::kernel(&device, "");
    let image = device.create_image(&ImageInfo::new_2d(Format::R8Unorm, 2, 2).mips(2)).unwrap();

    let mut recorder = device.recorder_on(Queue::Transfer);
    recorder.set_pipeline(&pipeline);
    assert_error(
        &recorder.finish().unwrap_err(),
        ErrorKind::WrongQueue,
        &["set_pipeline", "Transfer"],
    );
    let mut recorder = device.recorder_on(Queue::Compute);
    recorder.generate_mips(image, Access::None, Access::ComputeSampled);
    assert_error(&recorder.finish().unwrap_err(), ErrorKind::WrongQueue, &["blit", "Compute"]);
    let astray = SubmitInfo::new(Queue::Compute).list(device.recorder().finish().unwrap());
    assert_error(&device.submit(astray).unwrap_err(), ErrorKind::WrongQueue, &["Main", "Compute"]);
    assert_eq!(device.statistics().open_lists, 0);
}

#[test]
fn a_signal_never_overtakes_a_lower_one_that_is_held() {
    let device = support::device();
    let (steps, gate) = (semaphore(&device), semaphore(&device));
    let buffer = device.buffer_of(&[5_u32, 0]);
    device
        .submit(step(&device, Queue::Transfer, buffer, 0).wait(&gate, 1).signal(&steps, 2))
        .unwrap();
    let higher = device.submit(SubmitInfo::new(Queue::Main).signal(&steps, 3)).unwrap();
    device
        .submit(SubmitInfo::new(Queue::Compute).signal(&steps, 1))
        .unwrap()
        .wait(PATIENCE)
        .unwrap();
    assert_eq!((steps.value().unwrap(), higher.is_finished().unwrap()), (1, false));
    gate.signal(1).unwrap();
    steps.wait(2, PATIENCE).unwrap();
    assert_eq!(device.read_buffer::<u32>(buffer).unwrap(), [5, 5]);
    steps.wait(3, PATIENCE).unwrap();
}

#[test]
fn a_submit_that_would_wait_for_its_own_signal_is_refused() {
    let device = support::device();
    let [steps, gate, link] = [(); 3].map(|()| semaphore(&device));
    let on = SubmitInfo::new;
    let held = device.submit(on(Queue::Main).wait(&gate, 1).signal(&steps, 5)).unwrap();
    device.submit(on(Queue::Compute).after(&held).signal(&link, 1)).unwrap();
    for endless in [
        on(Queue::Transfer).wait(&steps, 2).signal(&steps, 2),
        on(Queue::Main).signal(&steps, 4),
        on(Queue::Main).signal(&gate, 1),
        on(Queue::Transfer).signal(&gate, 1).signal(&steps, 6),
        on(Queue::Transfer).wait(&link, 1).signal(&gate, 1),
        on(Queue::Compute).signal(&steps, 1),
    ] {
        assert_error(
            &device.submit(endless).unwrap_err(),
            ErrorKind::TimelineOrder,
            &["never run"],
        );
    }
    device.submit(on(Queue::Transfer).signal(&gate, 1).signal(&steps, 4)).unwrap();
    link.wait(1, PATIENCE).unwrap();
}

#[test]
fn random_signals_and_waits_finish_in_an_order_that_keeps_every_promise() {
    let device = support::device();
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (gate, steps) = (semaphore(&device), semaphore(&device));
        // Step i copies word i on, so the last word is right only if they run in order.
        let buffer = device.buffer_of(&[5_u32, 0, 0, 0, 0, 0, 0]);
        let mut left: Vec<Vec<u64>> = vec![Vec::new(); 3];
        (0..6).rev().for_each(|i| left[random.usize(..3)].push(i));
        let mut is_first = true;
        while left.iter().any(|steps| !steps.is_empty()) {
            // The first is held, and each of the others is ordered by its signal, or by a wait too.
            let queue = if is_first {
                left.iter().position(|it| it.contains(&0)).unwrap()
            } else {
                random.usize(..3)
            };
            let Some(i) = left[queue].pop() else { continue };
            let mut work = step(&device, QUEUES[queue], buffer, i).signal(&steps, i + 1);
            work = if std::mem::take(&mut is_first) {
                work.wait(&gate, 1)
            } else if random.bool() {
                work.wait(&steps, i)
            } else {
                work
            };
            device.submit(work).unwrap();
        }
        assert_eq!(steps.value().unwrap(), 0, "seed {seed}");
        gate.signal(1).unwrap();
        steps.wait(6, PATIENCE).unwrap();
        assert_eq!(device.read_buffer::<u32>(buffer).unwrap(), [5; 7], "seed {seed}");
    }
}

#[test]
fn a_staged_call_does_not_wait_for_work_that_is_held_on_another_queue() {
    let device = support::device();
    let buffer = device.create_buffer(&BufferInfo::new(8)).unwrap();
    let mut commands = device.recorder_on(Queue::Compute);
    commands.copy_buffer_to_buffer(buffer.slice(..4), buffer.slice(4..));
    let held = device.hold(commands.finish().unwrap());
    device.write_buffer(buffer, &[7_u32, 0]).unwrap();
    held.release();
    assert_eq!(device.read_buffer::<u32>(buffer).unwrap(), [7, 7]);
}
