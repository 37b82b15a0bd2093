//! Runs a part of the scenario once for each fallible Vulkan call in it and each way to fail.
//!
//! Every run has a new device, so that what a device does only once is covered too.

use std::panic::resume_unwind;
use std::sync::LazyLock;
use std::sync::mpsc::{self, RecvTimeoutError};

use daxa::ash::vk;
use daxa::*;

use crate::shim::{Loss, Shim};
use crate::stage::Stage;
use crate::support::{Inbox, PATIENCE};

/// Enough for the table to grow once, and little enough for lavapipe to allocate it quickly.
const TABLE_LIMIT: u32 = 1100;

/// Keeps the driver and the validation layer from being loaded anew for every run.
static RESIDENT: LazyLock<Device> =
    LazyLock::new(|| Device::new(&DeviceInfo::new().validation(Validation::On)).unwrap());

/// Uses a subsystem, passes on the first error, and panics on a wrong result.
pub(crate) type Part = fn(&mut Stage) -> Result<()>;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    /// One call fails, which the library may get over by itself.
    ShortOfMemory,
    /// Every call fails until the error has reached the caller.
    OutOfMemory,
    Lost(Loss),
}

/// Sweeps the calls of `Device::new` and of the drop. `first_use` shows that the device works.
pub(crate) fn opening(info: DeviceInfo, first_use: Part) {
    let info = info.table_limit(TABLE_LIMIT);
    let shim = Shim::new();
    let calls = shim.trace(|| drop(open(&info, &shim, &Inbox::default()).unwrap()));
    for_each_fault(&calls, move |skip, fault| {
        let (shim, inbox) = (Shim::new(), Inbox::default());
        fault.arm(&shim, skip);
        match open(&info, &shim, &inbox) {
            Ok(mut stage) if fault == Fault::ShortOfMemory && !shim.struck().is_empty() => {
                first_use(&mut stage).expect("a device that opened works");
            }
            Ok(_) => {}
            Err(error) => assert_eq!(error.kind(), fault.kind(), "{error}"),
        }
        expect_clean_end(&shim, &inbox)
    });
}

/// Sweeps the calls that `part` makes on a device that has just been opened.
pub(crate) fn part(info: DeviceInfo, part: Part) {
    let info = info.table_limit(TABLE_LIMIT);
    let calls = {
        let (shim, inbox) = (Shim::new(), Inbox::default());
        let mut stage = open(&info, &shim, &inbox).unwrap();
        let calls = shim.trace(|| part(&mut stage).and_then(|()| stage.clear()).unwrap());
        expect_valid(&inbox);
        calls
    };
    for_each_fault(&calls, move |skip, fault| {
        let (shim, inbox) = (Shim::new(), Inbox::default());
        let mut stage = open(&info, &shim, &inbox).unwrap();
        fault.arm(&shim, skip);
        let outcome = part(&mut stage).and_then(|()| stage.clear());
        shim.disarm();
        if let Err(error) = &outcome {
            assert_eq!(error.kind(), fault.kind(), "{error}");
        }
        match fault {
            _ if shim.struck().is_empty() => outcome.expect("nothing was made to fail"),
            Fault::Lost(_) => expect_lost(&stage),
            _ => expect_recovery(&mut stage, outcome.is_err().then_some(part)),
        }
        drop(stage);
        expect_clean_end(&shim, &inbox)
    });
}

fn open(info: &DeviceInfo, shim: &Shim, inbox: &Inbox) -> Result<Stage> {
    LazyLock::force(&RESIDENT);
    shim.stretch_waits();
    // SAFETY: the shim passes calls on to the real loader, or fails them.
    Device::new(&inbox.listen(unsafe { info.clone().entry(shim.entry()) })).map(Stage::new)
}

impl Fault {
    fn arm(self, shim: &Shim, skip: u64) {
        match self {
            Self::ShortOfMemory => shim.fail_nth(skip, vk::Result::ERROR_OUT_OF_HOST_MEMORY),
            Self::OutOfMemory => shim.fail_from(skip, vk::Result::ERROR_OUT_OF_DEVICE_MEMORY),
            Self::Lost(loss) => shim.lose_device_at(skip, loss),
        }
    }

    fn kind(self) -> ErrorKind {
        if let Self::Lost(_) = self { ErrorKind::DeviceLost } else { ErrorKind::OutOfMemory }
    }
}

/// Calls `run` on a watched thread for each call and fault. It says whether its fault struck.
fn for_each_fault(calls: &[&'static str], run: impl Fn(u64, Fault) -> bool + Send + 'static) {
    let mut cases = Vec::new();
    for (&call, skip) in calls.iter().zip(0..) {
        cases
            .extend([Fault::ShortOfMemory, Fault::Lost(Loss::Reported)].map(|it| (skip, call, it)));
        if !call.ends_with("WaitIdle") {
            cases.push((skip, call, Fault::OutOfMemory));
        }
        // At any other call, this loss would go unseen until one of these.
        if matches!(call, "vkWaitSemaphores" | "vkGetSemaphoreCounterValue") {
            cases.push((skip, call, Fault::Lost(Loss::TimelineAtMax)));
        }
    }
    let (planned, (progress, watched)) = (cases.len(), mpsc::channel());
    let worker = std::thread::spawn(move || {
        let strikes = |&case: &(u64, &'static str, Fault)| {
            progress.send(case).unwrap();
            run(case.0, case.2)
        };
        cases.into_iter().filter(strikes).count()
    });
    let mut current = None;
    loop {
        match watched.recv_timeout(2 * PATIENCE) {
            Ok(case) => current = Some(case),
            Err(RecvTimeoutError::Timeout) => panic!("a hang at {current:?}"),
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    let struck = worker.join().unwrap_or_else(|panic| {
        eprintln!("the fault was {current:?}");
        resume_unwind(panic)
    });
    println!("{} calls, {struck} faults", calls.len());
    // The number of polls varies a little from run to run, so the last calls may not happen.
    assert!(struck > 0 && struck * 10 >= planned * 8, "only {struck} of {planned} faults struck");
}

/// A loss that no call had to report yet shows in the next piece of work, and then in all calls.
fn expect_lost(stage: &Stage) {
    let errors = [
        stage.run(|_| {}).unwrap_err(),
        stage.device.create_buffer(&BufferInfo::new(4)).unwrap_err(),
        stage.device.wait_idle(PATIENCE).unwrap_err(),
    ];
    for error in errors {
        assert_eq!(error.kind(), ErrorKind::DeviceLost, "{error}");
    }
}

/// Nothing is left of the failed attempt, and another one succeeds.
fn expect_recovery(stage: &mut Stage, failed: Option<Part>) {
    stage.clear().expect("the device works again");
    if let Some(part) = failed {
        part(stage).and_then(|()| stage.clear()).expect("the next attempt works");
    }
    // Reclaiming a resource that a slot pointed at takes a second step.
    stage.device.collect_garbage().unwrap();
    assert_eq!(stage.device.live_slots(), []);
    let Statistics { zombies, open_lists, pending_submits, .. } = stage.device.statistics();
    assert_eq!((zombies, open_lists, pending_submits), (0, 0, 0));
}

/// Says whether the fault struck.
fn expect_clean_end(shim: &Shim, inbox: &Inbox) -> bool {
    expect_valid(inbox);
    assert_eq!(shim.live_objects(), [].into(), "Vulkan objects outlive the device");
    !shim.struck().is_empty()
}

/// The part for checked mode looks at its own faults.
fn expect_valid(inbox: &Inbox) {
    let mut messages = inbox.take();
    messages.retain(|message| message.source == MessageSource::Validation);
    assert_eq!(messages, []);
}
