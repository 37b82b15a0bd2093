//! How much memory is in use, and whether that is growing.

use std::alloc::{GlobalAlloc, Layout, System};
use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use daxa::Device;

use crate::shim::Shim;

const KIB: u64 = 1 << 10;
const MIB: u64 = 1 << 20;

static HEAP_BYTES: AtomicU64 = AtomicU64::new(0);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HEAP_BYTES.fetch_add(layout.size() as u64, Relaxed);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HEAP_BYTES.fetch_sub(layout.size() as u64, Relaxed);
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

pub(crate) struct Footprint {
    /// Zero where the system does not tell.
    resident: u64,
    heap: u64,
    device: u64,
    objects: u64,
    zombies: u64,
    submits: u64,
}

impl Footprint {
    pub(crate) const HEADER: &str =
        "operations  resident KiB  Rust heap KiB  device KiB  Vulkan objects  zombies  in flight";

    pub(crate) fn take(device: &Device, shim: &Shim) -> Self {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let resident = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
        let kib = |text: &str| text.trim_end_matches("kB").trim().parse::<u64>().unwrap();
        let statistics = device.statistics();
        Self {
            resident: resident.map_or(0, kib) * KIB,
            heap: HEAP_BYTES.load(Relaxed),
            device: statistics.allocated_bytes,
            objects: shim.live_objects().values().sum::<i64>() as u64,
            zombies: statistics.zombies,
            submits: statistics.pending_submits,
        }
    }
}

/// Compares the troughs of the second and the last quarter of a run. The peaks depend on how long
/// a thread sleeps with a list open, but a leak raises the troughs too.
pub(crate) fn assert_flat(footprints: &[Footprint], with_resident: bool) {
    let quarter = footprints.len().div_ceil(4);
    let early = &footprints[quarter.min(footprints.len() - quarter)..][..quarter];
    let late = &footprints[footprints.len() - quarter..];
    let check = |what: &str, value: fn(&Footprint) -> u64, allowance: u64| {
        let [early, late] = [early, late].map(|part| part.iter().map(value).min().unwrap());
        assert!(late <= early + allowance, "{what} grew from {early} to {late}");
    };
    check("the Rust heap", |it| it.heap, 512 * KIB);
    check("device memory", |it| it.device, 12 * MIB);
    check("the number of Vulkan objects", |it| it.objects, 400);
    if with_resident {
        check("resident memory", |it| it.resident, 32 * MIB);
    }
}

impl fmt::Display for Footprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [resident, heap, device] = [self.resident, self.heap, self.device].map(|it| it / KIB);
        let Self { objects, zombies, submits, .. } = self;
        write!(f, "{resident:>13} {heap:>14} {device:>11} {objects:>15} {zombies:>8} {submits:>10}")
    }
}
