//! A driver that runs out of memory in the middle of a frame.

use daxa::Access::*;
use daxa::ash::vk;
use daxa::graph::*;
use daxa::{DeviceInfo, ErrorKind, Queue};

use crate::shim::Shim;
use crate::{contents, run, support, words};

#[test]
fn each_failing_call_gives_an_error_and_the_next_frame_works() {
    let shim = Shim::new();
    // SAFETY: the shim forwards every call that it does not fail.
    let device = support::device_with(unsafe { DeviceInfo::new().entry(shim.entry()) });
    let mut graph = FrameGraph::new(&device);
    let fill = graph.register_node("fill", |r| {
        let image = r.create_image("image", words([2, 2]).mips(2)).history(History::Zeroed);
        let image = image.access(TransferWrite);
        r.read_image_history("image").mip(1).access(ComputeSampled);
        r.uniform(0, 0u32);
        move |cmd, ctx| cmd.clear_image(ctx[image], [ctx.frame() as u32; 4])
    });
    let copy = graph.register_node("copy", |r| {
        let image = r.queue(Queue::Transfer).read_image("image").access(TransferRead);
        let result = r.create_buffer("result", 16).access(TransferWrite);
        move |cmd, ctx| cmd.copy_image_to_buffer(ctx[image], ctx[result])
    });
    [fill, copy].into_iter().for_each(NodeHandle::detach);
    graph.export("result", TransferRead);
    run(&mut graph);

    let (mut frame, mut refused) = (1, Vec::new());
    for skip in 0.. {
        // Edits that take query pools, a heap and a view.
        graph.set_profiling(skip % 2 == 0);
        graph.set_aliasing(skip % 2 == 0);
        let viewer = graph.register_node("viewer", |r| {
            r.side_effects().read_image_history("image").mip(0).access(ComputeSampled);
            |_, _| {}
        });
        let struck = shim.struck().len();
        // The library tries again after reclaiming garbage, so one failure would not show.
        (skip..skip + 8)
            .for_each(|skip| shim.fail_nth(skip, vk::Result::ERROR_OUT_OF_DEVICE_MEMORY));
        let result = graph.run();
        shim.disarm();
        let Some(&call) = shim.struck().get(struck) else { break };
        match result {
            Ok(_) => frame += 1,
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::OutOfMemory, "{error}");
                refused.push(call);
            }
        }
        run(&mut graph);
        assert_eq!(contents(&device, &graph, "result"), [frame; 4], "after {call}");
        drop(viewer);
        run(&mut graph);
        frame += 2;
    }
    assert!(refused.contains(&"vkCreateImageView"), "{refused:?}");
    assert!(refused.iter().filter(|&&call| call == "vkQueueSubmit2").count() > 1, "{refused:?}");
    drop(graph);
    assert_eq!(device.live_slots().len(), 0);
}
