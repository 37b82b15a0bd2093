//! Running out of memory reclaims garbage and tries again before it gives up.

use daxa::*;

use crate::shim::Shim;
use crate::support::{self, assert_error};

const MIB: u64 = 1 << 20;

#[test]
fn a_zombie_makes_room_once_the_work_that_holds_it_is_done() {
    let shim = Shim::new();
    // SAFETY: the shim passes calls on to the real loader, or fails them.
    let device = support::device_with(unsafe { DeviceInfo::new().entry(shim.entry()) });
    // Large enough for an allocation of its own, of which there is room for one.
    let large = BufferInfo::new(200 * MIB).name("terrain");
    shim.limit_memory(shim.allocated_bytes() + 300 * MIB);

    let first = device.create_buffer(&large).unwrap();
    let open = device.recorder();
    device.destroy_buffer(first).unwrap();
    let error = device.create_buffer(&large).unwrap_err();
    assert_error(&error, ErrorKind::OutOfMemory, &["terrain"]);

    drop(open);
    assert_eq!(device.statistics().zombie_bytes, large.size);
    device.create_buffer(&large).unwrap();
    assert_eq!(device.statistics().zombie_bytes, 0);
}
