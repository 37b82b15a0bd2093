//! A frame graph on three queues, with shared memory, history and profiling.

use daxa::ash::vk;
use daxa::graph::{FrameGraph, History, ImageDesc};
use daxa::*;

use crate::shim::Shim;
use crate::support::PATIENCE;
use crate::{images, shimmed};

#[test]
fn one_switch_turns_the_shading_rates_of_all_passes_off() {
    let shim = Shim::new();
    let device = shimmed(&shim, DeviceInfo::new());
    let vertex =
        crate::glsl(&device, ShaderStage::Vertex, "void main() { gl_Position = vec4(0); }");
    let info = RasterPipelineInfo::new(vertex).depth(Format::D32Float);
    // SAFETY: the shader touches no memory.
    let pipeline = unsafe { device.create_raster_pipeline(&info) }.unwrap();
    let mut graph = FrameGraph::new(&device);
    let _pass = graph.register_pass("coarse", |r, pass| {
        pass.depth(
            r.side_effects().create_image("depth", ImageDesc::new_2d(Format::D32Float, [8, 8])),
        );
        pass.shading_rate(ShadingRate::new(2, 2));
        move |pass, _| {
            pass.set_pipeline(&pipeline);
            pass.draw(0..3, 0..1);
        }
    });
    let mut pipelines = Vec::new();
    for is_on in [false, true] {
        graph.set_shading_rates(is_on);
        graph.run().unwrap().wait(PATIENCE).unwrap();
        pipelines.push(shim.live(vk::ObjectType::PIPELINE));
    }
    // The first draw with a rate compiles a variant.
    let has_rates = device.features().contains(Features::DRAW_SHADING_RATE);
    assert_eq!(pipelines, [1, 1 + i64::from(has_rates)]);
    assert_eq!(graph.statistics().unwrap().compilations, 1);
}

#[test]
fn the_graph_keeps_each_image_that_one_queue_uses_to_that_queue() {
    let shim = Shim::new();
    let device = shimmed(&shim, DeviceInfo::new());
    let creations = images::watch_creations(&shim);
    let mut graph = FrameGraph::new(&device);
    graph.set_profiling(true);
    // The writer's queue, the reader's, whether it reads the history, and the queue to keep to.
    let (main, compute, transfer) = (Queue::Main, Queue::Compute, Queue::Transfer);
    let cases = [
        ("main", main, main, false, Some(main)),
        ("compute", compute, compute, false, Some(compute)),
        ("transfer", transfer, transfer, false, Some(transfer)),
        ("handed over", compute, main, false, None),
        ("history", main, main, true, Some(main)),
        ("history elsewhere", compute, compute, true, None),
        ("exported", main, main, false, None),
    ];
    for (name, writer, reader, is_history, kept) in cases {
        let desc = ImageDesc::new_2d(Format::R32Uint, [64, 64]);
        let write = graph.register_node(&format!("write {name}"), |r| {
            let image = r
                .queue(writer)
                .create_image(name, desc)
                .history(History::Zeroed)
                .access(Access::TransferWrite);
            let bytes = r
                .create_buffer(&format!("{name} source"), 1 << 14)
                .access(Access::TransferRead | Access::TransferWrite);
            move |cmd, ctx| cmd.copy_buffer_to_image(ctx[bytes], ctx[image])
        });
        let read = graph.register_node(&format!("read {name}"), |r| {
            r.queue(reader);
            let image = match is_history {
                true => r.read_image_history(name).access(Access::TransferRead),
                false => r.read_image(name).access(Access::TransferRead),
            };
            let bytes =
                r.create_buffer(&format!("{name} copy"), 1 << 14).access(Access::TransferWrite);
            let device = (*device).clone();
            move |cmd, ctx| {
                assert_eq!(device.image_info(ctx[image]).unwrap().queue, kept, "{name}");
                cmd.copy_image_to_buffer(ctx[image], ctx[bytes]);
            }
        });
        graph.export(&format!("{name} copy"), Access::TransferRead);
        [write, read].into_iter().for_each(graph::NodeHandle::detach);
    }
    graph.export("exported", Access::TransferRead);
    for frame in 0..4 {
        graph.set_aliasing(frame < 2);
        graph.run().unwrap().wait(PATIENCE).unwrap();
        if frame == 0 {
            let created = creations();
            assert!(created.iter().all(|(is_mutable, ..)| !is_mutable));
            assert!(created.iter().filter(|(.., is_exclusive)| *is_exclusive).count() >= 5);
        }
    }
    graph.times().unwrap();
    assert!(shim.live(vk::ObjectType::IMAGE) >= 9);
}
