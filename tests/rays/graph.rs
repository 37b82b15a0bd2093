//! Acceleration structures as resources of the frame graph.

use daxa::Access::*;
use daxa::graph::*;
use daxa::{BlasInfo, ErrorKind, Queue, TlasInfo, TlasInstance, TriangleGeometry};

use crate::probe::*;
use crate::support::{PATIENCE, assert_error};

#[test]
fn builds_and_traces_get_their_order_and_barriers_on_any_queue() {
    let Some(device) = device() else { return };
    for queue in [Queue::Main, Queue::Compute] {
        let sized = BlasInfo::new([TriangleGeometry::new(device.buffer_of(&roof(0.0)))]);
        let blas = device.new_blas(&sized).unwrap();
        let tlas = device.new_tlas(&TlasInfo::new(1)).unwrap();
        let (query, (probe, hits)) = (device.query("glsl"), device.probe(&[down(tlas, 0.0, 0.0)]));
        let address = device.tlas_device_address(tlas).unwrap();
        let mut graph = FrameGraph::new(&device);
        let _trace = graph.register_node("trace", |r| {
            let world = r.side_effects().read_tlas("world").access(TraceRead);
            move |commands, context| {
                assert_eq!((context[world], context.tlas_address(world)), (tlas, address));
                commands.set_pipeline(&query);
                commands.push_constant(&probe);
                commands.dispatch(1, 1, 1);
            }
        });
        let _top = graph.register_node("top", |r| {
            let mesh = r.queue(queue).read_blas("mesh").access(BuildRead);
            let world = r.import_tlas("world", move |_| tlas).access(BuildWrite);
            move |commands, it| commands.build_tlas(it[world], &[TlasInstance::new(it[mesh])])
        });
        let _bottom = graph.register_node("bottom", |r| {
            let corners = r.queue(queue).read_buffer("corners").of::<[f32; 3]>().access(BuildRead);
            let mesh = r.import_blas("mesh", move |_| blas).access(BuildWrite);
            move |commands, it| {
                commands.build_blas(it[mesh], &[TriangleGeometry::new(it[corners]).into()])
            }
        });
        let _animate = graph.register_node("animate", |r| {
            let corners = r.create_buffer_of::<[f32; 3]>("corners", 3).access(TransferWrite);
            move |commands, it| commands.write_buffer(it[corners], &roof(it.frame() as f32))
        });
        for frame in [0.0, 1.0, 2.0] {
            graph.run().unwrap().wait(PATIENCE).unwrap();
            assert_eq!(height(&device.read_buffer(hits).unwrap()[0]), Some(frame));
        }
        let dot = graph.to_dot().unwrap();
        assert!(dot.contains("acceleration structure") && dot.contains("BuildWrite"), "{dot}");

        let wrong = graph.register_node("wrong", |r| {
            r.read_tlas("world").access(ComputeRead);
            |_, _| {}
        });
        assert_error(&graph.run().unwrap_err(), ErrorKind::Graph, &["an acceleration structure"]);
        drop(wrong);
        device.destroy_tlas(tlas).unwrap();
        assert_error(&graph.run().unwrap_err(), ErrorKind::Graph, &["cannot import \"/world\""]);
    }
}
