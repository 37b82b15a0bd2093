//! The nodes that take the image in the slot `post/input` to the screen. Each is declared by its
//! task head in `shared.inl`.

use daxa::graph::{Context, FrameGraph, History, ImageDesc, Registry, Slot};
use daxa::{CommandRecorder, Queue, Rect};

use crate::pipelines::{HDR, Pipelines};
use crate::scene::Camera;
use crate::{
    Bloom, BloomHeadResources, GROUP_SIDE, Taa, TaaHeadResources, ToneMap, ToneMapHeadResources,
};

const BLOOM_MIPS: u32 = 5;

pub(crate) fn register(graph: &mut FrameGraph, pipelines: &Pipelines) {
    register_bloom(graph, pipelines);

    let taa = graph.register_node("post/taa", |r| {
        let desc = ImageDesc::new_2d(HDR, r.resolution("/eye", 1.0));
        let head = r.head(TaaHeadResources {
            color: r.read_image(Slot("input")).into(),
            depth: "/depth".into(),
            history: r.read_image_history("smooth").into(),
            target: r.create_image("smooth", desc).history(History::Zeroed).into(),
        });
        let now = r.read_blob::<Camera>("/camera").handle();
        let then = r.read_blob_history::<Camera>("/camera").handle();
        r.push_constant(Taa { linear: pipelines.linear, ..Taa::default() }).fill(
            move |push, ctx| {
                let reprojection = ctx[then].world_to_clip * ctx[now].world_to_clip.inverse();
                push.reprojection = reprojection.to_cols_array_2d().into();
                push.size = ctx.size(head.target).into();
                push.history_weight = if ctx.has_history(head.history) { 0.8 } else { 0.0 };
            },
        );
        r.dispatch(&pipelines.taa, move |ctx| ctx.groups(head.target, [GROUP_SIDE; 2]))
    });
    taa.detach();

    let tone_map = graph.register_pass("post/tone map", |r, _| {
        let head = r.head(ToneMapHeadResources {
            target: "/output".into(),
            color: "smooth".into(),
            bloom: r.read_image("bloom/chain").mip(0).into(),
        });
        r.push_constant(ToneMap { linear: pipelines.linear, ..ToneMap::default() });
        let pipeline = pipelines.tone_map.clone();
        move |pass, ctx| {
            let size = ctx.size(head.color);
            let eye = Rect::new([ctx.index().viewport * size[0], 0], size);
            pass.set_viewport(eye);
            pass.set_pipeline(&pipeline);
            pass.draw(0..3, 0..1);
        }
    });
    tone_map.detach();
}

/// A node for each step down the mips and back up, on the compute queue, beside anti-aliasing.
fn register_bloom(graph: &mut FrameGraph, pipelines: &Pipelines) {
    let plain = Bloom { linear: pipelines.linear, ..Bloom::default() };
    let first = graph.register_node("post/bloom/step 0", |r| {
        let desc = ImageDesc::new_2d(HDR, r.resolution("/eye", 0.5)).all_mips();
        let source = r.read_image(Slot("/post/input")).into();
        let target = r.create_image("chain", desc).mip(0).into();
        blur(r, pipelines, Bloom { threshold: 1.5, ..plain }, BloomHeadResources { source, target })
    });
    first.detach();

    let down = (1..BLOOM_MIPS).map(|mip| (mip - 1, mip));
    for (step, (from, to)) in (1..).zip(down.clone().chain(down.rev().map(|(a, b)| (b, a)))) {
        let node = graph.register_node(&format!("post/bloom/step {step}"), |r| {
            // A tiny window has fewer mips.
            let [source, target] =
                [from, to].map(|mip| r.modify_image("chain").optional().mip(mip).into());
            let push = Bloom { adds: (to < from).into(), ..plain };
            blur(r.in_order(), pipelines, push, BloomHeadResources { source, target })
        });
        node.detach();
    }
}

fn blur(
    r: &Registry,
    pipelines: &Pipelines,
    push: Bloom,
    resources: BloomHeadResources,
) -> impl FnMut(&mut CommandRecorder, &mut Context) + use<> {
    let head = r.queue(Queue::Compute).head(resources);
    r.push_constant(push).fill(move |push, ctx| {
        push.size = ctx.get(head.source).map_or([0; 2], |_| ctx.size(head.target)).into()
    });
    r.dispatch(&pipelines.bloom, move |ctx| ctx.groups(head.target, [GROUP_SIDE; 2]))
}
