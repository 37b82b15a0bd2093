//! Which nodes run, how often, and in what order.

use std::sync::Arc;

use daxa::graph::*;
use daxa::*;

use crate::{FIRST, Log, run, support};

#[test]
fn create_modify_read_rename_whatever_the_order_of_registration() {
    let device = support::device();
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        let (mut graph, log) = (FrameGraph::new(&device), Log::new());
        let mut verbs = ["create", "modify", "read", "rename", "read again"];
        rng.shuffle(&mut verbs);
        for verb in verbs {
            let log = log.share();
            let node = graph.register_node(verb, |r| {
                r.side_effects();
                let change: Box<dyn Fn(&mut Context) + Send> = match verb {
                    "create" => append(r.create_blob("text").handle(), 'c'),
                    "modify" => append(r.modify_blob("text").handle(), 'm'),
                    "rename" => append(r.rename_blob("text", "final").handle(), 'r'),
                    _ => {
                        let text =
                            r.read_blob::<String>(if verb == "read" { "text" } else { "final" });
                        let text = text.handle();
                        Box::new(move |ctx| log.push(ctx[text].clone()))
                    }
                };
                move |_, ctx| change(ctx)
            });
            node.detach();
        }
        assert_eq!(log.frame(&mut graph), ["cm", "cmr"]);
        assert_eq!(log.frame(&mut graph), ["cm", "cmr"], "a blob starts each frame anew");
    }
}

fn append<M: marker::Writable + 'static>(
    text: Handle<marker::Blob<String>, M>,
    letter: char,
) -> Box<dyn Fn(&mut Context) + Send> {
    Box::new(move |ctx| ctx[text].push(letter))
}

#[test]
fn handles_remove_names_replace_and_only_changes_compile() {
    let device = support::device();
    let (mut graph, log) = (FrameGraph::new(&device), Log::new());
    let compilations = |graph: &mut FrameGraph| graph.statistics().unwrap().compilations;
    let old = log.node(&mut graph, "a", |r| _ = r.side_effects());
    let b = log.node(&mut graph, "b", |r| _ = r.side_effects());
    graph.set_resolution("screen", [4, 4]).unwrap();
    graph.fill_slot("slot", "x");
    assert_eq!(log.frame(&mut graph), ["a", "b"]);

    graph.set_resolution("screen", [4, 4]).unwrap();
    graph.set_multiplexing(MultiplexExtents::new()).unwrap();
    graph.fill_slot("/slot", "/x");
    graph.set_aliasing(true);
    graph.unexport("x");
    assert_eq!((log.frame(&mut graph).len(), compilations(&mut graph)), (2, 1));

    let new = log.node(&mut graph, "/a", |r| _ = r.side_effects());
    assert_eq!(log.frame(&mut graph), ["/a", "b"], "a replacement keeps the place");
    drop(old);
    assert_eq!((log.frame(&mut graph).len(), compilations(&mut graph)), (2, 2));
    std::thread::spawn(move || drop(new)).join().unwrap();
    assert_eq!((log.frame(&mut graph), compilations(&mut graph)), (vec!["b".to_owned()], 3));
    drop(graph);
    drop(b);
}

#[test]
fn a_removed_node_drops_its_closure_and_the_handles_in_it() {
    let device = support::device();
    let (mut graph, log, token) = (FrameGraph::new(&device), Log::new(), Arc::new(()));
    let owned = (log.node(&mut graph, "inner", |r| _ = r.side_effects()), token.clone());
    let outer = graph.register_node("outer", |_| move |_, _| _ = std::hint::black_box(&owned));
    assert_eq!(log.frame(&mut graph), ["inner"]);
    drop(outer);
    assert_eq!((log.frame(&mut graph).len(), Arc::strong_count(&token)), (0, 1));
}

#[test]
fn explicit_order_beats_priority_which_beats_registration() {
    let device = support::device();
    let (mut graph, log) = (FrameGraph::new(&device), Log::new());
    let _nodes = [
        log.node(&mut graph, "late", |r| _ = r.side_effects().priority(i32::MIN)),
        log.node(&mut graph, "plain", |r| _ = r.side_effects().after("absent")),
        log.node(&mut graph, "held", |r| _ = r.side_effects().priority(9).after("plain")),
        log.node(&mut graph, "urgent", |r| _ = r.side_effects().priority(i32::MAX)),
        log.node(&mut graph, "sub/needed", |r| _ = r.priority(-1).before("/plain")),
    ];
    assert_eq!(log.frame(&mut graph), ["urgent", "sub/needed", "plain", "held", "late"]);
}

#[test]
fn nodes_that_nothing_outside_depends_on_are_pruned() {
    let device = support::device();
    let (mut graph, log) = (FrameGraph::new(&device), Log::new());
    let buffer = device.buffer_of(&[0u32]);
    let _nodes = [
        log.node(&mut graph, "source", |r| _ = r.create_blob::<u32>("a")),
        log.node(&mut graph, "middle", |r| {
            _ = (r.read_blob::<u32>("a"), r.create_blob::<u32>("b"))
        }),
        log.node(&mut graph, "import", |r| {
            r.import_buffer("out", Access::None, Access::None, move |_| buffer);
        }),
        log.node(&mut graph, "onlooker", |r| r.read_buffer("out").access(Access::ComputeRead)),
    ];
    assert!(log.frame(&mut graph).is_empty());
    assert_eq!(graph.statistics().unwrap().pruned_nodes, 4);

    graph.export("b", Access::None);
    assert_eq!(log.frame(&mut graph), ["source", "middle"]);
    assert_eq!(graph.blob::<u32>("b", FIRST).unwrap(), &0);
    graph.unexport("b");
    let _writer = log.node(&mut graph, "writer", |r| {
        r.read_blob::<u32>("a");
        r.modify_buffer("out").access(Access::TransferWrite)
    });
    assert_eq!(log.frame(&mut graph), ["source", "import", "writer"]);
}

#[test]
fn namespaces_slots_and_optional_requests() {
    let device = support::device();
    let (mut graph, log) = (FrameGraph::new(&device), Log::new());
    let _sources = [("make", 1), ("left/make", 2), ("left/deep/make", 3)].map(|(path, number)| {
        graph.register_node(path, |r| {
            let value = r.create_blob::<u32>("value").handle();
            move |_, ctx| ctx[value] = number
        })
    });
    let _reader = graph.register_node("left/read", |r| {
        r.side_effects();
        let requests = [
            r.read_blob::<u32>("value"),
            r.root().read_blob("value"),
            r.namespace("deep").read_blob("value"),
            r.read_blob("/left/deep/value"),
            r.read_blob("right/value"),
            r.read_blob(Slot("input")),
        ];
        let (values, log) = (requests.map(|request| request.optional().handle()), log.share());
        let image = r.rename_image("absent", "gone").optional().access(Access::ComputeWrite);
        let buffer = r.read_buffer("absent").optional().access(Access::ComputeRead);
        move |_, ctx| {
            assert_eq!((ctx.get(image), ctx.view(image)), (None, ImageViewId::NULL));
            assert_eq!((ctx.get(buffer), ctx.address(buffer)), (None, DeviceAddress::NULL));
            values.iter().for_each(|&value| log.push(ctx.get(value).copied()));
        }
    });
    assert_eq!(log.frame(&mut graph), [Some(2), Some(1), Some(3), Some(3), None, None]);
    for (resource, expected) in [("value", Some(1)), ("left/value", Some(2)), ("absent", None)] {
        graph.fill_slot("left/input", resource);
        assert_eq!(log.frame(&mut graph)[5], expected);
    }
    graph.fill_slot("left/input", "value");
    graph.empty_slot("left/input");
    assert_eq!(log.frame(&mut graph)[5], None);
}

#[test]
fn nodes_are_repeated_along_their_own_axes() {
    let device = support::device();
    let (mut graph, log) = (FrameGraph::new(&device), Log::new());
    graph
        .set_multiplexing(MultiplexExtents::new().viewports(2).sub_samples(3).super_samples(2))
        .unwrap();
    let _total = graph.register_node("total", |r| {
        r.multiplex(Multiplex::ONCE).create_blob::<Vec<(MultiplexIndex, u32)>>("total");
        |_, _| {}
    });
    let _eye = graph.register_node("eye", |r| {
        let (eye, log) =
            (r.multiplex(Multiplex::VIEWPORTS).create_blob("eye").handle(), log.share());
        move |_, ctx| {
            log.push(ctx.index());
            ctx[eye] = 10 + ctx.index().viewport;
        }
    });
    let _scene = graph.register_node("scene", |r| {
        r.create_buffer("scratch", 4096).access(Access::TransferWrite);
        let eye = r.read_blob::<u32>("eye").handle();
        let total = r.modify_blob::<Vec<(MultiplexIndex, u32)>>("total").handle();
        move |_, ctx| {
            let entry = (ctx.index(), ctx[eye]);
            ctx[total].push(entry);
        }
    });
    graph.export("total", Access::None);
    graph.export("eye", Access::None);
    assert_eq!(log.frame(&mut graph), [FIRST, MultiplexIndex::new().viewport(1)]);
    let expected = (0..12).map(|n| {
        (
            MultiplexIndex::new().super_sample(n / 6).sub_sample(n / 2 % 3).viewport(n % 2),
            10 + n % 2,
        )
    });
    assert_eq!(
        graph.blob::<Vec<(MultiplexIndex, u32)>>("total", FIRST).unwrap(),
        &Vec::from_iter(expected)
    );
    assert_eq!(
        graph
            .blob::<u32>("eye", MultiplexIndex::new().super_sample(1).sub_sample(2).viewport(1))
            .unwrap(),
        &11
    );
    let statistics = graph.statistics().unwrap();
    assert_eq!(
        (statistics.transient_bytes, statistics.transient_bytes_unaliased),
        (4096, 12 * 4096)
    );
}

#[test]
fn an_empty_graph_and_an_unused_transient_run() {
    let device = support::device();
    let (mut graph, log) = (FrameGraph::new(&device), Log::new());
    run(&mut graph);
    let _node = log.node(&mut graph, "idle", |r| {
        r.side_effects().create_image("unused", crate::words([64, 64])).history(History::Zeroed);
        r.create_buffer("unused too", 64);
    });
    assert_eq!(log.frame(&mut graph), ["idle"]);
    assert_eq!((graph.statistics().unwrap().transient_bytes, device.live_slots().len()), (0, 0));
}

#[test]
fn graphviz_shows_barriers_lifetimes_times_and_any_name() {
    let device = support::device();
    let (mut graph, log) = (FrameGraph::new(&device), Log::new());
    let odd = "say \"hi\"\\N &amp; }\n<é>";
    let _nodes = [
        log.node(&mut graph, odd, |r| {
            r.create_image(odd, crate::words([8, 8])).access(Access::TransferWrite)
        }),
        log.node(&mut graph, "async", |r| {
            r.side_effects().queue(Queue::Compute).read_image(odd).access(Access::ComputeSampled)
        }),
        log.node(&mut graph, "copy", |r| _ = r.side_effects().queue(Queue::Transfer)),
        log.node(&mut graph, &"long".repeat(9000), |_| {}),
    ];
    run(&mut graph);
    assert!(graph.times().unwrap().is_empty() && !graph.to_dot().unwrap().contains(" ms"));
    graph.set_profiling(true);
    (0..4).for_each(|_| run(&mut graph));
    let names: Vec<_> =
        graph.times().unwrap().into_iter().map(|time| time.node.to_string()).collect();
    assert_eq!(names, [format!("/{odd}"), "/async".into()]);

    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, graph.to_dot().unwrap()).unwrap();
    let dot = std::process::Command::new("dot").arg("-Tsvg").arg(file.path()).output();
    let dot = dot.expect("Graphviz is needed; scripts/setup installs it");
    assert_eq!(String::from_utf8_lossy(&dot.stderr), "");
    let svg = String::from_utf8(dot.stdout).unwrap();
    let name = "1: /say &quot;hi&quot;\\N &amp;amp; }\u{fffd}&lt;é&gt;";
    for part in
        [name, "TransferWrite → ComputeSampled", "alive in steps 1 to 2", " ms<", "wait", "pruned"]
    {
        assert!(svg.contains(part), "{part:?} is not in {svg}");
    }
}
