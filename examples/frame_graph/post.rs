//! The nodes that take the image in the slot `post/input` to the screen.

use daxa::Access::{ComputeReadWrite, ComputeSampled, ComputeWrite, FragmentSampled};
use daxa::graph::marker::{Image, Writable};
use daxa::graph::{Context, FrameGraph, Handle, History, ImageDesc, Registry, Slot};
use daxa::{CommandRecorder, ComputePipeline, Queue, Rect};

use crate::pipelines::{HDR, Pipelines};
use crate::scene::Camera;
use crate::{Bloom, GROUP_SIDE, Taa, ToneMap};

const BLOOM_MIPS: u32 = 5;

pub(crate) fn register(graph: &mut FrameGraph, pipelines: &Pipelines) {
    register_bloom(graph, pipelines);

    let taa = graph.register_node("post/taa", |r| {
        let desc = ImageDesc::new_2d(HDR, r.resolution("/eye", 1.0));
        let target = r.create_image("smooth", desc).history(History::Zeroed).access(ComputeWrite);
        let history = r.read_image_history("smooth").access(ComputeSampled);
        let now = r.read_blob::<Camera>("/camera").handle();
        let then = r.read_blob_history::<Camera>("/camera").handle();
        r.push_constant(Taa { linear: pipelines.linear, ..Taa::default() })
            .bind(r.read_image(Slot("input")).access(ComputeSampled), |push| &mut push.color)
            .bind(r.read_image("/depth").access(ComputeSampled), |push| &mut push.depth)
            .bind(history, |push| &mut push.history)
            .bind(target, |push| &mut push.target)
            .fill(move |push, ctx| {
                let reprojection = ctx[then].world_to_clip * ctx[now].world_to_clip.inverse();
                push.reprojection = reprojection.to_cols_array_2d().into();
                push.size = ctx.size(target).into();
                push.history_weight = if ctx.has_history(history) { 0.8 } else { 0.0 };
            });
        cover(&pipelines.taa, target)
    });
    taa.detach();

    let tone_map = graph.register_pass("post/tone map", |r, pass| {
        pass.color("/output");
        let color = r.read_image("smooth").access(FragmentSampled);
        let bloom = r.read_image("bloom/chain").mip(0).access(FragmentSampled);
        r.push_constant(ToneMap { linear: pipelines.linear, ..ToneMap::default() })
            .bind(color, |push| &mut push.color)
            .bind(bloom, |push| &mut push.bloom);
        let pipeline = pipelines.tone_map.clone();
        move |pass, ctx| {
            let size = ctx.size(color);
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
        let source = r.read_image(Slot("/post/input")).access(ComputeSampled);
        let target = r.create_image("chain", desc).mip(0).access(ComputeWrite);
        blur(r, &pipelines.bloom, Bloom { threshold: 1.5, ..plain }, source, target)
    });
    first.detach();

    let down = (1..BLOOM_MIPS).map(|mip| (mip - 1, mip));
    for (step, (from, to)) in (1..).zip(down.clone().chain(down.rev().map(|(a, b)| (b, a)))) {
        let node = graph.register_node(&format!("post/bloom/step {step}"), |r| {
            r.after(&format!("step {}", step - 1));
            // A tiny window has fewer mips.
            let mip = |mip| r.modify_image("chain").optional().mip(mip);
            let (adds, source) = (to < from, mip(from).access(ComputeSampled));
            let target = mip(to).access(if adds { ComputeReadWrite } else { ComputeWrite });
            blur(r, &pipelines.bloom, Bloom { adds: adds.into(), ..plain }, source, target)
        });
        node.detach();
    }
}

fn blur<A: 'static, B: Writable + 'static, O: 'static>(
    r: &Registry,
    pipeline: &ComputePipeline,
    push: Bloom,
    source: Handle<Image, A, O>,
    target: Handle<Image, B, O>,
) -> impl FnMut(&mut CommandRecorder, &mut Context) + use<A, B, O> {
    r.queue(Queue::Compute)
        .push_constant(push)
        .bind(source, |push| &mut push.source)
        .bind(target, |push| &mut push.target)
        .fill(move |push, ctx| {
            push.size = ctx.get(source).map_or([0; 2], |_| ctx.size(target)).into()
        });
    cover(pipeline, target)
}

/// Runs a pipeline once for each texel of `target`.
fn cover<M, O>(
    pipeline: &ComputePipeline,
    target: Handle<Image, M, O>,
) -> impl FnMut(&mut CommandRecorder, &mut Context) + use<M, O> {
    let pipeline = pipeline.clone();
    move |cmd, ctx| {
        let [x, y] = ctx.size(target).map(|side| side.div_ceil(GROUP_SIDE));
        cmd.set_pipeline(&pipeline);
        cmd.dispatch(x, y, 1);
    }
}
