//! Recording a command allocates nothing.

use daxa::*;

use crate::counting::ALLOCATIONS;
use crate::support::{self, PATIENCE};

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
