//! Recording a command allocates nothing.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use daxa::*;

use crate::support::{self, PATIENCE};

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promise is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise is the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn commands_allocate_nothing_and_nor_does_a_steady_frame() {
    let device = support::device();
    let pipelines =
        ["RESULT(0) = deref(BUFFER);", "RESULT(0) += 1;"].map(|body| crate::kernel(&device, body));
    let [buffer, result] = [[1_u32; 4]; 2].map(|words| device.buffer_of(&words));
    let image = device.create_image(&ImageInfo::new_2d(Format::R32Float, 2, 2).all_mips()).unwrap();
    let (clock, address) =
        (device.create_timestamp_pool(&TimestampPoolInfo::new(1)).unwrap(), device.address(result));

    for frame in 0..3 {
        let at_start = ALLOCATIONS.get();
        let mut recorder = device.recorder();
        let before_commands = ALLOCATIONS.get();
        assert!(
            frame > 0 || before_commands > at_start,
            "the counter sees the first pool being made"
        );
        recorder.begin_label("a label with a name that is longer than a short string");
        recorder.set_uniform_buffer(0, buffer);
        for pipeline in &pipelines {
            crate::invoke(&mut recorder, pipeline, address, buffer.to_bits());
            recorder.barrier(Access::ComputeWrite, Access::ComputeReadWrite);
            recorder.dispatch_indirect(buffer);
            recorder.barrier(Access::General, Access::General);
        }
        recorder.copy_buffer_to_buffer(buffer.slice(..4), result.slice(4..));
        recorder.barriers(
            Access::TransferWrite,
            Access::TransferRead,
            &[ImageBarrier::new(image, Access::None, Access::TransferWrite)],
        );
        recorder.clear_image(image, [1.0; 4]);
        recorder.copy_buffer_to_image(buffer, image);
        recorder.generate_mips(image, Access::TransferWrite, Access::ComputeSampled);
        recorder.write_timestamp(&clock, 0);
        recorder.end_label();
        assert_eq!(ALLOCATIONS.get(), before_commands);

        device.submit(recorder.finish().unwrap()).unwrap().wait(PATIENCE).unwrap();
        assert!(frame == 0 || ALLOCATIONS.get() == at_start);
    }
}
