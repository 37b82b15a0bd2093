//! Structs that the graph fills for shaders.

use daxa::Access::*;
use daxa::graph::*;
use daxa::{BufferId, ShaderStage};

use crate::support::{self, PATIENCE, TestDevice};
use crate::{Camera, Gather, shader, words};

#[derive(Default)]
struct Eye {
    view: [[f32; 4]; 4],
    projection: [[f32; 4]; 4],
}

/// Writes seven numbers to `results(frame, viewport)`, each of which came through another binding.
pub(crate) fn graph(
    device: &TestDevice,
    mut results: impl FnMut(u32) -> BufferId + Send + 'static,
) -> FrameGraph {
    let pipeline = device.compute(&shader("gather.glsl", ShaderStage::Compute));
    let mut graph = FrameGraph::new(device);
    graph.set_multiplexing(MultiplexExtents::new().viewports(2)).unwrap();
    let sources = graph.register_node("sources", |r| {
        let buffer = r.create_buffer("buffer", 4).access(TransferWrite);
        let image = r.create_image("image", words([2, 2]).mips(2)).mip(1).access(TransferWrite);
        let (count, eye) = (r.create_blob("count").handle(), r.create_blob::<Eye>("eye").handle());
        move |cmd, ctx| {
            cmd.clear_buffer(ctx[buffer], 11);
            cmd.clear_image(ctx[image].slice().mips(1..), [22u32; 4]);
            ctx[count] = 33u32;
            ctx[eye].view[3][0] = 100.0 * ctx.frame() as f32;
            ctx[eye].projection[0][3] = 7.0 + ctx.index().viewport as f32;
        }
    });
    let gather = graph.register_node("gather", |r| {
        let result = r.import_buffer("result", None, None, move |index| results(index.viewport));
        r.push_constant(Gather::default())
            .bind(result.access(ComputeWrite), |push| &mut push.result)
            .bind(r.read_buffer("buffer").access(ComputeRead), |push| &mut push.by_id)
            .bind(r.read_image("image").mip(1).access(ComputeSampled), |push| &mut push.image)
            .bind(r.read_image("absent").optional().access(ComputeSampled), |push| {
                &mut push.missing
            })
            .bind(r.read_blob::<u32>("count").handle(), |push| &mut push.count)
            .bind(r.read_blob::<u32>("absent").optional().handle(), |push| &mut push.fallback)
            .fill(|push, ctx| push.viewport = ctx.index().viewport);
        let eye = r.read_blob::<Eye>("eye").handle();
        r.uniform(2, Camera::default())
            .bind_part(eye, |eye| eye.view, |camera| &mut camera.view)
            .bind_part(eye, |eye| eye.projection, |camera| &mut camera.projection);
        move |cmd, _| {
            cmd.set_pipeline(&pipeline);
            cmd.dispatch(1, 1, 1);
        }
    });
    [sources, gather].into_iter().for_each(NodeHandle::detach);
    graph
}

#[test]
fn bound_fields_reach_the_shader_with_several_frames_in_flight() {
    let device = support::device();
    let results: [_; 8] = std::array::from_fn(|_| device.buffer_of(&[0u32; 7]));
    let mut turns = results.into_iter();
    let mut graph = graph(&device, move |_| turns.next().unwrap());
    let held = device.hold(device.recorder().finish().unwrap());
    let last = (0..4).map(|_| graph.run().unwrap()).last().unwrap();
    drop(graph);
    held.release();
    last.wait(PATIENCE).unwrap();
    for (number, result) in (0..).zip(results) {
        let (frame, eye) = (number / 2, number % 2);
        assert_eq!(
            device.read_buffer::<u32>(result).unwrap(),
            [11, 22, 33, 5, eye, 100 * frame, 7 + eye]
        );
    }
    assert_eq!(device.live_slots().len(), results.len());
}

#[test]
fn a_buffer_is_bound_to_its_index() {
    let device = support::device();
    let result = device.buffer_of(&[0_u32]);
    let source = "#include <daxa/daxa.inl>
        DAXA_DECL_PUSH_CONSTANT(daxa_BufferIndex, result)
        void main() { deref(daxa_RWBufferPtr(daxa_u32)(daxa_id_to_address(result))) = 7; }";
    let pipeline = device.compute(&daxa::shader::ShaderInfo::glsl(source));
    let mut graph = FrameGraph::new(&device);
    let _node = graph.register_node("write", |r| {
        let result = r.import_buffer("result", None, None, move |_| result);
        r.push_constant(daxa::BufferIndex::default()).bind(result.access(ComputeWrite), |it| it);
        r.dispatch(&pipeline, |_| [1; 3])
    });
    graph.run().unwrap();
    device.wait_idle(PATIENCE).unwrap();
    assert_eq!(device.read_buffer::<u32>(result).unwrap(), [7]);
}
