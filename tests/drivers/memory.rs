//! Where memory comes from when video memory is short, and the report of what takes it.

use std::time::Duration;

use daxa::ash::vk;
use daxa::*;

use crate::shim::Shim;
use crate::support::{self, PATIENCE, TestDevice};

const MIB: u64 = 1 << 20;
const PIECE: u64 = 192 * MIB;

/// A device with a budget of 1 GiB of video memory, if it has other memory too.
fn short_of_video_memory(shim: &Shim) -> Option<TestDevice> {
    type Arguments = (vk::PhysicalDevice, *mut vk::PhysicalDeviceMemoryProperties2<'static>);
    shim.after("vkGetPhysicalDeviceMemoryProperties2", |&(_, answer): &Arguments| {
        // SAFETY: the driver has just filled the struct, and the library chains only its budget.
        unsafe {
            let budget = (*answer).p_next.cast::<vk::PhysicalDeviceMemoryBudgetPropertiesEXT<'_>>();
            if let Some(budget) = budget.as_mut() {
                budget.heap_budget.fill(1024 * MIB);
                // The allocator then goes by its own count, as a stub's is made up.
                budget.heap_usage.fill(0);
            }
        }
    });
    let device = crate::shimmed(shim, DeviceInfo::new().reclaim_timeout(PATIENCE));
    device.memory_report().heaps.iter().any(|heap| !heap.is_video).then_some(device)
}

/// The bytes with this name in video memory, and in system memory.
fn bytes_named(device: &Device, name: &str) -> [u64; 2] {
    let MemoryReport { heaps, uses, .. } = device.memory_report();
    [true, false].map(|is_video| {
        let there = uses.iter().filter(|it| heaps[it.heap].is_video == is_video);
        there.filter(|it| *it.name == *name).map(|it| it.bytes).sum()
    })
}

#[test]
fn video_memory_is_reclaimed_and_waited_for_before_a_spill_and_staging_leaves_it_alone() {
    let shim = Shim::new();
    let Some(device) = short_of_video_memory(&shim) else { return };
    let make = |name: &str, memory| {
        device.own(device.create_buffer(&BufferInfo::new(PIECE).memory(memory).name(name)).unwrap())
    };
    let level = |name| [(); 4].map(|()| make(name, Memory::Device));

    let (_staging, first) = ([(); 4].map(|()| make("staging", Memory::Upload)), level("first"));
    let frame = device.recorder();
    drop((first, frame));
    let second = level("second");
    assert_eq!(bytes_named(&device, "staging"), [0, 4 * PIECE]);
    assert_eq!(bytes_named(&device, "second"), [4 * PIECE, 0]);

    let held = device.hold(device.recorder().finish().unwrap());
    drop(second);
    let _third = std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(Duration::from_millis(100));
            held.release();
        });
        level("third")
    });
    assert_eq!(bytes_named(&device, "third"), [4 * PIECE, 0]);
    assert_eq!((device.statistics().spills, device.inbox.take()), (0, vec![]));

    let _fourth = level("fourth");
    let spilled = bytes_named(&device, "fourth")[1] / PIECE;
    assert!(spilled >= 3 && device.statistics().spills == spilled, "{}", device.memory_report());
    let [message] = &device.inbox.take()[..] else { panic!("there is not one message") };
    assert!(message.source == MessageSource::Device && message.text.contains("\"fourth\""));
}

#[test]
fn the_report_names_what_takes_the_memory_and_adds_up() {
    let device = support::device();
    let buffer =
        |size, name: &str| device.create_buffer(&BufferInfo::new(size).name(name)).unwrap();
    let _ = [buffer(MIB, "mesh"), buffer(MIB, "mesh"), buffer(200, "tiny \"é\"")];
    for (side, name) in [(4, "icon"), (1024, "sky")] {
        device.create_image(&ImageInfo::new_2d(Format::Rgba8Unorm, side, side).name(name)).unwrap();
    }
    let report = device.memory_report();
    let find = |name: &str| report.uses.iter().find(|it| *it.name == *name).unwrap();
    assert_eq!((find("mesh").kind, find("mesh").count, find("mesh").bytes), ("buffer", 2, 2 * MIB));
    assert_eq!((find("tiny \"é\"").bytes, find("icon").kind), (256, "image"));
    assert!(find("sky").bytes >= 4 * MIB && report.heaps[find("sky").heap].is_video);
    assert!(report.uses.is_sorted_by(|a, b| a.bytes >= b.bytes));
    let Statistics { allocated_bytes, reserved_bytes, .. } = device.statistics();
    assert_eq!(report.uses.iter().map(|it| it.bytes).sum::<u64>(), allocated_bytes);
    assert_eq!(report.heaps.iter().map(|it| it.reserved).sum::<u64>(), reserved_bytes);
    assert!(report.heaps.iter().all(|heap| (1..=heap.size).contains(&heap.budget)));
    assert!(report.to_string().contains("2.00 MiB      2 x buffer \"mesh\""), "{report}");
}
