//! The device's blocking calls inside a node, and buffers of elements.

use daxa::Access::*;
use daxa::graph::*;
use daxa::{Device, ErrorKind};

use crate::support::{self, assert_error};
use crate::{Log, contents, words};

#[test]
fn a_call_that_would_run_ahead_of_the_frame_is_refused_and_any_other_works() {
    let (device, log) = (support::device(), Log::new());
    let [fresh, touched, unrelated] = [(); 3].map(|()| device.buffer_of(&[0_u32]));
    let mut graph = FrameGraph::new(&device);
    let _early = graph.register_node("early", |r| {
        let touched =
            r.import_buffer("touched", None, None, move |_| touched).access(TransferWrite);
        move |commands, it| commands.clear_buffer(it[touched], 1)
    });
    let (host, notes): (Device, _) = (device.clone(), log.share());
    let _late = graph.register_node("late", |r| {
        r.read_buffer("touched").access(TransferRead);
        r.import_buffer("fresh", None, None, move |_| fresh).access(TransferRead);
        let image = r.create_image("image", words([1, 1])).access(TransferWrite);
        let own = r.create_buffer("own", 4).access(TransferWrite);
        move |commands, it| {
            let outcomes = [
                host.write_buffer(it[own], &[1_u32]),
                host.read_buffer::<u32>(it[own]).map(drop),
                host.write_image(it[image], &[1_u32], None, TransferWrite),
                host.read_image::<u32>(it[image], TransferWrite).map(drop),
                host.write_buffer(touched, &[2_u32]),
                host.read_buffer::<u32>(touched).map(drop),
            ];
            outcomes.into_iter().for_each(|outcome| notes.push(outcome.unwrap_err()));
            host.write_buffer(unrelated, &[3_u32]).and(host.write_buffer(fresh, &[4_u32])).unwrap();
            commands.copy_buffer_to_buffer(fresh, it[own]);
        }
    });
    graph.export("own", TransferRead);
    for _ in 0..2 {
        let errors = log.frame(&mut graph);
        errors
            .iter()
            .for_each(|it| assert_error(it, ErrorKind::InvalidState, &["node's recorder"]));
        assert_error(&errors[0], ErrorKind::InvalidState, &["write_buffer", "\"/own\""]);
        assert_eq!(contents(&device, &graph, "own"), [4]);
    }
}

#[test]
fn a_buffer_of_elements_has_a_count_which_may_be_zero_and_a_type_that_is_checked() {
    let (device, log) = (support::device(), Log::new());
    let (mut graph, outside) = (FrameGraph::new(&device), device.buffer_of(&[0_u32; 6]));
    for count in [5, 0] {
        let notes = log.share();
        let _node = graph.register_node("lights", |r| {
            let lights = r.create_buffer_of::<[f32; 3]>("lights", count).history(History::Zeroed);
            let all = (
                lights.access(ComputeWrite),
                r.read_buffer_history("lights").access(ComputeRead),
                r.import_buffer("pairs", None, None, move |_| outside)
                    .of::<u64>()
                    .access(ComputeWrite),
                r.create_buffer("bytes", 7).access(ComputeWrite),
            );
            move |_, it| {
                notes.push([it.count(all.0), it.count(all.1), it.count(all.2), it.count(all.3)])
            }
        });
        assert_eq!(log.frame(&mut graph), [[count, count, 3, 7]]);
        let _wrong =
            Log::new().node(&mut graph, "wrong", |r| _ = r.read_buffer("lights").of::<u32>());
        let parts = ["as a buffer of u32", "as a buffer of [f32; 3]"];
        assert_error(&graph.compile().unwrap_err(), ErrorKind::Graph, &parts);
    }
}
