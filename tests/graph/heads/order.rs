//! Nodes in order, beside the others.

use daxa::Access::{TransferRead, TransferWrite};
use daxa::graph::*;

use crate::{FIRST, Log, contents, run, support};

/// Random copies and clears among a few buffers, against the same steps on the CPU.
#[test]
fn each_node_sees_just_the_writes_registered_before_it() {
    const PATHS: [&str; 4] = ["a", "b", "c", "d"];
    let device = support::device();
    for seed in 0..60 {
        let (mut random, mut graph) = (fastrand::Rng::with_seed(seed), FrameGraph::new(&device));
        let mut expected = [0, 1, 2, 3];
        PATHS
            .into_iter()
            .zip(0..)
            .for_each(|(path, value)| _ = super::filled(&mut graph, path, value));
        // Whether the last write to each was by a node that is not in order.
        let mut is_loose = [false; 4];
        for number in 10..30 {
            let (from, to) = (random.usize(..4), random.usize(..4));
            let queue = [daxa::Queue::Main, daxa::Queue::Compute][random.usize(..2)];
            let is_in_order = from != to || is_loose[to];
            let node = graph.register_node(&number.to_string(), |r| {
                r.queue(queue).priority(random.i32(-2..3));
                is_in_order.then(|| r.in_order());
                let source = (from != to).then(|| r.read_buffer(PATHS[from]).access(TransferRead));
                let target = r.modify_buffer(PATHS[to]).access(TransferWrite);
                move |cmd, ctx| match source {
                    Some(source) => cmd.copy_buffer_to_buffer(ctx[source], ctx[target]),
                    None => cmd.clear_buffer(ctx[target], number),
                }
            });
            node.detach();
            expected[to] = if from == to { number } else { expected[from] };
            is_loose[to] = !is_in_order;
        }
        graph.export("a", TransferRead);
        graph.export("b", TransferRead);
        run(&mut graph);
        assert_eq!(
            ["a", "b"].map(|it| contents(&device, &graph, it)[0]),
            expected[..2],
            "seed {seed}"
        );
    }
}

#[test]
fn other_readers_and_renames_come_after_all_writes() {
    let device = support::device();
    let (mut graph, log) = (FrameGraph::new(&device), Log::new());
    let _nodes = [
        log.node(&mut graph, "rename", |r| _ = r.side_effects().rename_blob::<u8>("x", "y")),
        log.node(&mut graph, "read all", |r| _ = r.side_effects().read_blob::<u8>("x")),
        log.node(&mut graph, "read early", |r| {
            _ = r.in_order().side_effects().read_blob::<u8>("x")
        }),
        log.node(&mut graph, "unrelated", |r| _ = r.in_order().side_effects().priority(9)),
        log.node(&mut graph, "pruned", |r| _ = r.in_order().read_blob::<u8>("x")),
        log.node(&mut graph, "write", |r| _ = r.in_order().modify_blob::<u8>("x")),
        log.node(&mut graph, "create", |r| _ = r.create_blob::<u8>("x")),
    ];
    let expected = ["create", "read early", "unrelated", "write", "read all", "rename"];
    assert_eq!(log.frame(&mut graph), expected);
}

#[test]
fn the_order_holds_across_repetitions_and_replacements() {
    let device = support::device();
    let mut graph = FrameGraph::new(&device);
    graph.set_multiplexing(MultiplexExtents::new().viewports(2)).unwrap();
    let create = graph.register_node("create", |r| {
        r.multiplex(Multiplex::ONCE).create_blob::<String>("text");
        |_, _| {}
    });
    create.detach();
    graph.export("text", daxa::Access::None);
    let (all, once) = (Multiplex::all(), Multiplex::ONCE);
    for (path, letter, axes) in
        [("1", 'a', all), ("2", 'b', once), ("3", 'c', all), ("1", 'A', all)]
    {
        let node = graph.register_node(path, |r| {
            let text = r.in_order().multiplex(axes).modify_blob::<String>("text").handle();
            move |_, ctx| ctx[text].push(letter)
        });
        node.detach();
    }
    run(&mut graph);
    assert_eq!(graph.blob::<String>("text", FIRST).unwrap(), "AAbcc");
}

#[test]
fn using_what_a_later_node_in_order_creates_is_a_cycle() {
    let device = support::device();
    let (mut graph, log) = (FrameGraph::new(&device), Log::new());
    let _read = log.node(&mut graph, "read", |r| _ = r.in_order().read_blob::<u8>("x"));
    let _create = log.node(&mut graph, "create", |r| _ = r.in_order().create_blob::<u8>("x"));
    let error = graph.compile().unwrap_err();
    let error = GraphError::of(&error).unwrap();
    assert_eq!(error.kind(), GraphErrorKind::Cycle);
    assert_eq!(error.nodes(), ["/read", "/create"]);
}
