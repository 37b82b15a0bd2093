//! What a resource held in the last frame.

use daxa::Access::*;
use daxa::graph::*;
use daxa::{ClearValue, DeviceInfo, Format, Validation};

use crate::support::{self, TestDevice};
use crate::{FIRST, Log, contents, run, words};

/// Writes the frame's number plus one to an image, a buffer and a blob, and gathers their history.
fn graph(device: &TestDevice) -> FrameGraph {
    let mut graph = FrameGraph::new(device);
    graph.set_resolution("screen", [2, 2]).unwrap();
    let write = graph.register_node("write", |r| {
        let desc = words(r.resolution("screen", 1.0)).mips(2);
        let image = r.create_image("image", desc).history(History::Zeroed).access(TransferWrite);
        let buffer = r.create_buffer("early", 4).access(TransferWrite);
        let blob = r.create_blob::<u32>("blob").history(History::Zeroed).handle();
        move |cmd, ctx| {
            let value = ctx.frame() as u32 + 1 + 100 * ctx.index().viewport;
            cmd.clear_image(ctx[image], [value; 4]);
            cmd.clear_buffer(ctx[buffer], value);
            ctx[blob] += value;
        }
    });
    let rename = Log::new().node(&mut graph, "rename", |r| {
        r.rename_buffer("early", "buffer").history(History::Zeroed);
    });
    let gather = graph.register_node("gather", |r| {
        let image = r.read_image_history("image").access(TransferRead);
        let buffer = r.read_buffer_history("buffer").access(TransferRead);
        let blob = r.read_blob_history::<u32>("blob").handle();
        let seen = r.create_buffer("seen", 16).access(TransferWrite);
        move |cmd, ctx| {
            let texel = ctx[image].region().mip(1).extent([1; 3]);
            cmd.copy_image_to_buffer(texel, ctx[seen].slice(0..4));
            cmd.copy_buffer_to_buffer(ctx[buffer], ctx[seen].slice(4..8));
            cmd.clear_buffer(ctx[seen].slice(8..12), ctx[blob]);
            cmd.clear_buffer(ctx[seen].slice(12..), ctx.has_history(image).into());
        }
    });
    [write, rename, gather].into_iter().for_each(NodeHandle::detach);
    graph.export("seen", TransferRead);
    graph
}

fn device() -> TestDevice {
    support::device_with(DeviceInfo::new().validation(Validation::Synchronization))
}

#[track_caller]
fn seen(device: &TestDevice, graph: &mut FrameGraph) -> Vec<u32> {
    run(graph);
    contents(device, graph, "seen")
}

#[test]
fn history_is_zero_then_the_last_frame_and_can_be_reset() {
    let device = device();
    let graph = &mut graph(&device);
    assert_eq!(seen(&device, graph), [0, 0, 0, 0]);
    assert_eq!(seen(&device, graph), [1, 1, 1, 1]);
    assert_eq!(seen(&device, graph), [2, 2, 2, 1]);
    graph.reset_history();
    assert_eq!(seen(&device, graph), [0, 0, 0, 0]);
    assert_eq!(seen(&device, graph), [4, 4, 4, 1]);
    graph.set_aliasing(false);
    graph.compile().unwrap();
    graph.reset_history();
    assert_eq!(seen(&device, graph), [0, 0, 0, 0]);
}

#[test]
fn history_survives_edits_and_failures_but_not_a_new_size() {
    let device = device();
    let mut graph = graph(&device);
    run(&mut graph);

    // This one changes the image's usage, and the layout that it rests in.
    let sampler = Log::new().node(&mut graph, "other", |r| {
        r.side_effects().priority(1).read_image_history("image").access(ComputeSampled)
    });
    assert_eq!(seen(&device, &mut graph), [1, 1, 1, 1]);
    drop(sampler);
    graph.compile().unwrap();
    let missing =
        Log::new().node(&mut graph, "bad", |r| _ = r.side_effects().read_image("missing"));
    assert!(graph.run().is_err());
    let huge = Log::new().node(&mut graph, "bad", |r| {
        r.side_effects()
            .create_buffer("huge", u64::MAX)
            .history(History::Zeroed)
            .access(ComputeWrite);
        r.read_buffer_history("huge").access(ComputeRead);
    });
    assert!(graph.run().is_err());
    let wrong = graph.register_node("bad", |r| {
        r.side_effects();
        |cmd, _| cmd.dispatch(1, 1, 1)
    });
    assert!(graph.run().is_err());
    drop((missing, huge, wrong));
    assert_eq!(seen(&device, &mut graph), [2, 2, 2, 1]);

    graph.set_resolution("screen", [4, 4]).unwrap();
    assert_eq!(seen(&device, &mut graph), [0, 3, 3, 0]);
    graph.set_aliasing(false);
    graph.compile().unwrap();
    drop(graph);
    assert_eq!(device.live_slots().len(), 0);
}

#[test]
fn each_viewport_has_its_own_history() {
    let device = device();
    let mut graph = graph(&device);
    run(&mut graph);
    graph.set_multiplexing(MultiplexExtents::new().viewports(2)).unwrap();
    for expected in [[[1, 1, 1, 1], [0, 0, 0, 0]], [[2, 2, 2, 1], [102, 102, 102, 1]]] {
        run(&mut graph);
        let seen = |eye| graph.buffer("seen", MultiplexIndex::new().viewport(eye)).unwrap();
        assert_eq!([0, 1].map(|eye| device.read_buffer::<u32>(seen(eye)).unwrap()), expected);
    }
}

#[test]
fn depth_and_stencil_history_is_carried_over_and_an_export_shows_this_frame() {
    let device = device();
    let mut graph = FrameGraph::new(&device);
    let _node = graph.register_node("depth", |r| {
        let desc = ImageDesc::new_2d(Format::D32FloatS8Uint, [1, 1]);
        let now = r.create_image("depth", desc).history(History::Undefined).access(TransferWrite);
        let then = r.read_image_history("depth").access(TransferRead);
        let seen = r.create_buffer("seen", 8).access(TransferWrite);
        move |cmd, ctx| {
            let frame = ctx.frame() as u32 + 1;
            cmd.clear_image(ctx[now], ClearValue::DepthStencil(frame as f32 / 4.0, frame));
            cmd.copy_image_to_buffer(ctx[then], ctx[seen].slice(0..4));
            let stencil = ctx[then].region().aspect(daxa::Aspect::Stencil);
            cmd.copy_image_to_buffer(stencil, ctx[seen].slice(4..5));
        }
    });
    graph.export("seen", TransferRead);
    run(&mut graph);
    graph.export("depth", ComputeSampled);
    let seen = seen(&device, &mut graph);
    assert_eq!((f32::from_bits(seen[0]), seen[1] & 255), (0.25, 1));
    let depth = graph.image("depth", FIRST).unwrap();
    assert_eq!(device.read_image::<f32>(depth, ComputeSampled).unwrap(), [0.5]);
}

#[test]
fn a_buffer_of_any_size_is_zeroed() {
    let device = device();
    for size in [1, 7] {
        let ones = device.buffer_of(&vec![255u8; size]);
        let mut graph = FrameGraph::new(&device);
        let _node = graph.register_node("bytes", |r| {
            let now = r.create_buffer("bytes", size as u64).history(History::Zeroed);
            let now = now.access(TransferWrite);
            let then = r.read_buffer_history("bytes").access(TransferRead);
            let seen = r.create_buffer("seen", size as u64).access(TransferWrite);
            move |cmd, ctx| {
                cmd.copy_buffer_to_buffer(ones, ctx[now]);
                cmd.copy_buffer_to_buffer(ctx[then], ctx[seen]);
            }
        });
        graph.export("seen", TransferRead);
        for (resets, expected) in [(false, 0), (false, 255), (true, 0)] {
            resets.then(|| graph.reset_history());
            run(&mut graph);
            let seen = device.read_buffer::<u8>(graph.buffer("seen", FIRST).unwrap());
            assert_eq!(seen.unwrap(), vec![expected; size]);
        }
    }
}
