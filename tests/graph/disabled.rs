//! Nodes that lack a resource are switched off, and the rest of the frame runs.

use daxa::Access::*;
use daxa::graph::*;
use daxa::{ErrorKind, MessageSource};

use crate::support::{self, assert_error};
use crate::{Log, run};

#[test]
fn a_missing_resource_disables_a_chain_which_is_listed_and_reported_once() {
    let (device, log) = (support::device(), Log::new());
    let mut graph = FrameGraph::new(&device);
    let _nodes = [
        log.node(&mut graph, "similar", |r| _ = r.create_blob::<u8>("noise")),
        log.node(&mut graph, "blur", |r| {
            _ = r.rename_buffer("noisy", "smooth").access(ComputeWrite)
        }),
        log.node(&mut graph, "sharpen", |r| {
            _ = (r.read_buffer("smooth"), r.create_blob::<u8>("sharp"))
        }),
        log.node(&mut graph, "slotted", |r| _ = r.read_buffer(Slot("input"))),
    ];
    let seen = log.share();
    let _light = graph.register_node("light", |r| {
        let sharp = r.side_effects().after("blur").read_blob::<u8>("sharp").optional().handle();
        move |_, context| seen.push(format!("{:?}", context.get(sharp)))
    });
    for _ in 0..3 {
        assert_eq!(log.frame(&mut graph), ["None"]);
        let disabled = graph.disabled_nodes().unwrap().to_vec();
        let paths: Vec<_> =
            disabled.iter().map(|it| (&*it.path, it.reason.path().unwrap())).collect();
        assert_eq!(paths, [("/blur", "/noisy"), ("/sharpen", "/smooth"), ("/slotted", "/input")]);
        assert_eq!(disabled[0].reason.suggestion(), Some("/noise"));
        assert_eq!(disabled[1].reason.nodes(), ["/sharpen", "/blur"]);
        let totals = graph.statistics().unwrap();
        assert_eq!((totals.disabled_nodes, totals.pruned_nodes), (3, 1));

        let _on = log.node(&mut graph, "on", |r| r.create_buffer("noisy", 4).access(ComputeWrite));
        assert_eq!(log.frame(&mut graph), ["on", "blur", "sharpen", "Some(0)"]);
    }
    let messages = device.inbox.take();
    assert!(messages.len() == 3 && messages.iter().all(|it| it.source == MessageSource::Graph));
    assert!(messages[0].text.ends_with("did you mean \"/noise\"?"), "{messages:?}");
}

#[test]
fn losing_an_export_an_import_or_a_side_effect_is_an_error_that_names_the_first_cause() {
    let (device, log) = (support::device(), Log::new());
    let (mut graph, outside) = (FrameGraph::new(&device), device.buffer_of(&[0_u32]));
    let _middle = log.node(&mut graph, "middle", |r| {
        (r.read_buffer("gone").access(ComputeRead), r.create_buffer("made", 4).access(ComputeWrite))
    });
    let _import = log
        .node(&mut graph, "import", |r| _ = r.import_buffer("out", None, None, move |_| outside));
    let refused = |graph: &mut FrameGraph, lost: &str| {
        let error = graph.run().unwrap_err();
        assert_error(&error, ErrorKind::Graph, &[lost, "node \"/middle\" reads \"/gone\""]);
    };
    graph.export("made", ComputeRead);
    refused(&mut graph, "the export \"/made\"");
    graph.unexport("made");
    type Loser = (&'static str, fn(&Registry));
    let losers: [Loser; 3] = [
        ("side effects", |r| _ = r.side_effects()),
        ("the import \"/out\"", |r| _ = r.modify_buffer("out").access(ComputeWrite)),
        ("the import \"/own\"", |r| _ = r.import_buffer("own", None, None, |_| unreachable!())),
    ];
    for (lost, declare) in losers {
        let _last = log.node(&mut graph, "last", |r| _ = (r.read_buffer("made"), declare(r)));
        refused(&mut graph, lost);
    }
    let _reader =
        log.node(&mut graph, "last", |r| _ = (r.read_buffer("made"), r.read_buffer("out")));
    run(&mut graph);
    assert_eq!(device.inbox.take().len(), 2);
}
