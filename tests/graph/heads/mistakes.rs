//! What compiling the graph refuses of a head. What rustc refuses is in the macro crate's tests.

use daxa::graph::GraphErrorKind::*;

use super::*;

#[test]
fn each_mistake_is_named_and_the_graph_goes_on() {
    let device = support::device();
    let graph = &mut FrameGraph::new(&device);
    let (value, image) = (filled(graph, "value", 4), graph.create_image("image", words([1, 1])));
    let null = TaskResource::NULL;
    graph.export("value", Access::TransferRead);
    let paint = PaintResources { first: image, depth: null, second: null, value };
    type Case<'a> = (bool, &'a dyn Fn(&Registry), GraphErrorKind, &'a str);
    let cases: [Case; 9] = [
        (
            false,
            &|r| _ = r.head(FillResources { target: "valeu".into() }),
            MissingResource,
            "did you mean",
        ),
        (
            false,
            &|r| _ = r.head(FillResources { target: "image".into() }),
            TypeClash,
            "as a buffer",
        ),
        (
            false,
            &|r| _ = r.head(FillResources { target: r.read_buffer("value").into() }),
            InvalidAccess,
            "which writes",
        ),
        (
            false,
            &|r| _ = [value; 2].map(|target| r.head(FillResources { target })),
            Duplicate,
            "`Fill` twice",
        ),
        (
            false,
            &|r| _ = r.head(WipeResources { target: image.layer(1) }),
            InvalidSize,
            "layers 1..2",
        ),
        (
            false,
            &|r| _ = r.head(WipeResources { target: image.clear(ClearValue::Zero) }),
            InvalidPass,
            "`Wipe::target` of node \"/node\" is cleared",
        ),
        (
            false,
            &|r| _ = r.queue(Queue::Transfer).head(PyramidResources { mips: image, base: value }),
            InvalidAccess,
            "no command on the queue Transfer",
        ),
        (true, &|r| _ = r.head(paint), InvalidPass, "`Paint::depth`"),
        (true, &|r| _ = r.head(PaintResources { depth: image, ..paint }), InvalidAccess, "at once"),
    ];
    for (is_pass, declare, kind, part) in cases {
        let node = match is_pass {
            true => graph.register_pass("node", |r, _| {
                declare(r.side_effects());
                |_, _| {}
            }),
            false => graph.register_node("node", |r| {
                declare(r.side_effects());
                |_, _| {}
            }),
        };
        let error = graph.run().unwrap_err();
        assert_eq!(GraphError::of(&error).map(GraphError::kind), Some(kind), "{error}");
        assert!(error.to_string().contains(part), "{error}");
        drop(node);
        run(graph);
        assert_eq!(contents(&device, graph, "value"), [4; 2]);
    }
}

#[test]
fn a_request_of_another_node_is_refused() {
    let device = support::device();
    let (mut graph, mut target) = (FrameGraph::new(&device), TaskResource::NULL);
    let _owner = graph.register_node("owner", |r| {
        target = r.create_buffer("buffer", 4).into();
        |_, _| {}
    });
    let _thief = graph.register_node("thief", |r| {
        r.head(FillResources { target });
        |_, _| {}
    });
    let error = graph.compile().unwrap_err();
    assert_eq!(GraphError::of(&error).map(GraphError::kind), Some(ForeignHandle));
}
