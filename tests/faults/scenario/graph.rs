//! A frame graph with transient memory, history, a uniform and two queues.

use daxa::graph::{FrameGraph, History, ImageDesc, MultiplexIndex};
use daxa::*;

use crate::sweep;

#[test]
fn two_frames() {
    sweep::part(DeviceInfo::new(), |stage| {
        let mut graph = FrameGraph::new(&stage.device);
        let _paint = graph.register_node("paint", |r| {
            let image = r.create_image("image", ImageDesc::new_2d(Format::R32Uint, [1, 1]));
            let image = image.history(History::Zeroed).access(Access::TransferWrite);
            let scratch = r.create_buffer("scratch", 4).access(Access::TransferWrite);
            r.uniform(0, 0u32);
            move |cmd, ctx| {
                cmd.clear_image(ctx[image], [7 + ctx.frame() as u32; 4]);
                cmd.clear_buffer(ctx[scratch], 3);
            }
        });
        let _gather = graph.register_node("gather", |r| {
            let last =
                r.queue(Queue::Transfer).read_image_history("image").access(Access::TransferRead);
            let scratch = r.read_buffer("scratch").access(Access::TransferRead);
            let result = r.create_buffer("result", 8).access(Access::TransferWrite);
            move |cmd, ctx| {
                cmd.copy_image_to_buffer(ctx[last], ctx[result]);
                cmd.copy_buffer_to_buffer(ctx[scratch], ctx[result].slice(4..));
            }
        });
        graph.export("result", Access::TransferRead);
        graph.run()?;
        graph.run()?;
        let result = graph.buffer("result", MultiplexIndex::default())?;
        assert_eq!(stage.device.read_buffer::<u32>(result)?, [7, 3]);
        Ok(())
    });
}
