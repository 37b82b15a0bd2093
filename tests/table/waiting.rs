//! Calls that lack what only submitted work holds wait for that work.

use std::time::Duration;

use daxa::*;

use crate::probe::*;
use crate::shim::Shim;
use crate::support::{self, Held, PATIENCE, TestDevice, assert_error};

fn device(shim: &Shim, timeout: Duration) -> TestDevice {
    // SAFETY: the shim forwards to the real loader, or fails as Vulkan allows.
    let info = unsafe { DeviceInfo::new().table_limit(300).entry(shim.entry()) };
    support::device_with(info.reclaim_timeout(timeout))
}

/// Each way to run out: the work that holds something, and a call that needs it.
type Shortage<'a> = (Held, Box<dyn Fn() -> Result<()> + 'a>);

fn shortage<'a>(kind: ErrorKind, device: &'a TestDevice, shim: &Shim) -> Shortage<'a> {
    let mut recorder = device.recorder();
    let call: Box<dyn Fn() -> Result<()>> = match kind {
        ErrorKind::TableFull => {
            let all = allocate(device, SlotKind::Buffer, 299);
            let last = device.buffer_of(&[0_u32]);
            // So that it takes both steps of reclaiming.
            device.stream_reserved_slot(VIEW_CONSTANTS, last).unwrap();
            device.free_slots(all, ..).and(device.destroy_buffer(last)).unwrap();
            Box::new(|| device.allocate_slots(&SlotRangeInfo::new(SlotKind::Buffer, 300)).map(drop))
        }
        ErrorKind::OutOfMemory => {
            let info = BufferInfo::new(300 << 20);
            device.destroy_buffer(device.create_buffer(&info).unwrap()).unwrap();
            shim.limit_memory(shim.allocated_bytes() + (100 << 20));
            Box::new(move || device.create_buffer(&info).map(drop))
        }
        _ => {
            let (probes, range) = (Probes::new(device), allocate(device, SlotKind::Buffer, 1));
            let set = move || device.set_slot(range, 0, device.buffer_of(&[0_u32]));
            for _ in 0..64 {
                probes.record(&mut recorder, BUFFER, 0, 1);
                set().unwrap();
            }
            probes.record(&mut recorder, BUFFER, 0, 1);
            // An open list is not waited for.
            assert_error(&set().unwrap_err(), kind, &["64 states", "stream_slot"]);
            Box::new(set)
        }
    };
    (device.hold(recorder.finish().unwrap()), call)
}

const KINDS: [ErrorKind; 3] =
    [ErrorKind::TableFull, ErrorKind::OutOfMemory, ErrorKind::LimitExceeded];

#[test]
fn a_call_succeeds_however_late_the_work_finishes() {
    for kind in KINDS {
        let shim = Shim::new();
        let device = device(&shim, PATIENCE);
        let (held, call) = shortage(kind, &device, &shim);
        std::thread::scope(|scope| {
            scope.spawn(|| {
                std::thread::sleep(Duration::from_millis(200));
                held.release();
            });
            call().unwrap();
        });
    }
}

#[test]
fn the_wait_has_a_limit_and_the_device_goes_on() {
    for (kind, timeout) in KINDS.into_iter().zip([50, 0, 50].map(Duration::from_millis)) {
        let shim = Shim::new();
        let device = device(&shim, timeout);
        let (held, call) = shortage(kind, &device, &shim);
        assert_error(&call().unwrap_err(), kind, &["did not make room within"]);
        held.release();
        call().unwrap();
    }
}
