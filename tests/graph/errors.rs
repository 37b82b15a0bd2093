//! Each mistake is named, and the graph runs again once it is mended.

use std::sync::{Arc, Mutex};

use daxa::Access::*;
use daxa::graph::GraphErrorKind::{self, *};
use daxa::graph::*;
use daxa::{BufferId, ErrorKind, Format, ImageInfo, ImageUsage, Queue};

use crate::support::{self, TestDevice, assert_error};
use crate::{FIRST, Log, contents, run, words};

/// A sound graph, for mistakes to be added to.
fn base(device: &TestDevice) -> FrameGraph {
    let mut graph = FrameGraph::new(device);
    graph.set_resolution("screen", [8, 8]).unwrap();
    graph.fill_slot("input", "nowhere");
    let node = graph.register_node("base", |r| {
        r.multiplex(Multiplex::VIEWPORTS);
        r.create_image("color", words([8, 8]).mips(2)).access(TransferWrite);
        r.create_blob::<u32>("count").history(History::Zeroed);
        let result = r.create_buffer("result", 4).access(TransferWrite);
        move |cmd, ctx| cmd.clear_buffer(ctx[result], 7)
    });
    node.detach();
    graph.export("result", TransferRead);
    graph
}

#[track_caller]
fn details(result: daxa::Result<impl Sized>, kind: GraphErrorKind, text: &str) -> GraphError {
    let error = result.err().expect("the graph was accepted");
    assert_error(&error, ErrorKind::Graph, &[text]);
    let details = GraphError::of(&error).unwrap();
    assert_eq!(details.kind(), kind, "{error}");
    details.clone()
}

#[test]
fn mistakes_in_a_declaration() {
    type Case = (GraphErrorKind, &'static str, fn(&Registry));
    let cases: &[Case] = &[
        (
            MissingResource,
            r#"node "/post/bad" reads "/post/color", which no node creates; did you mean "/color"?"#,
            |r| _ = r.read_image("color"),
        ),
        (MissingResource, r#"did you mean "/color"?"#, |r| _ = r.modify_image("/colour")),
        (MissingResource, r#"reads "/nowhere" through slot "/input""#, |r| {
            _ = r.read_image(Slot("/input"))
        }),
        (MissingResource, r#"renames "/post/a""#, |r| {
            _ = (r.rename_image("b", "c"), r.rename_image("a", "b"))
        }),
        (MissingResolution, r#"did you mean "/screen"?"#, |r| _ = r.resolution("screen", 1.0)),
        (UnfilledSlot, r#"slot "/inptu", which is not filled; did you mean "/input"?"#, |r| {
            _ = r.read_image(Slot("/inptu"))
        }),
        (Duplicate, "a resource of that name", |r| _ = r.read_image(Slot("/color"))),
        (Duplicate, "both create", |r| _ = (r.create_buffer("a", 4), r.create_blob::<u8>("a"))),
        (Duplicate, "both rename", |r| {
            _ = (r.rename_image("/color", "a"), r.rename_image("/color", "b"))
        }),
        (Duplicate, "PushConstant twice", |r| _ = (r.push_constant(0u32), r.push_constant(0u32))),
        (TypeClash, r#"as a buffer, but node "/base" creates it as an image"#, |r| {
            _ = r.read_buffer("/color")
        }),
        (TypeClash, "as a blob of f32, but node \"/base\" creates it as a blob of u32", |r| {
            _ = r.read_blob::<f32>("/count").optional()
        }),
        (Cycle, r#""/base" -("/color")-> "/post/bad" -(explicit order)-> "/base""#, |r| {
            _ = r.before("/base").read_image("/color")
        }),
        (Cycle, "explicit order", |r| _ = r.after("bad")),
        (Cycle, "/post/a", |r| _ = (r.rename_image("a", "b"), r.rename_image("b", "a"))),
        (InvalidHistory, "without history", |r| _ = r.read_image_history("/color")),
        (InvalidHistory, "which has history", |r| {
            _ = r.multiplex(Multiplex::VIEWPORTS).rename_blob::<u32>("/count", "a")
        }),
        (InvalidHistory, "Bc1Unorm cannot be cleared", |r| {
            r.create_image("a", ImageDesc::new_2d(Format::Bc1Unorm, [8, 8]))
                .history(History::Zeroed);
        }),
        (InvalidHistory, "imported", |r| {
            r.import_buffer("a", None, None, |_| BufferId::NULL);
            r.rename_buffer("a", "b").history(History::Zeroed);
        }),
        (MultiplexClash, "once a frame, but node \"/base\" creates it for each viewport", |r| {
            _ = r.multiplex(Multiplex::ONCE).read_image("/color")
        }),
        (MultiplexClash, "renames", |r| _ = r.rename_image("/color", "a")),
        (InvalidName, "outside its own namespace", |r| _ = r.create_buffer("/a", 4)),
        (InvalidName, r#"gives "" as a name"#, |r| _ = r.read_buffer("")),
        (InvalidAccess, "which writes", |r| _ = r.read_image("/color").access(ComputeReadWrite)),
        (InvalidAccess, "two layouts", |r| {
            _ = r.read_image("/color").access(ComputeRead | ComputeSampled)
        }),
        (InvalidAccess, "does not apply to an image", |r| {
            _ = r.read_image("/color").access(IndexRead)
        }),
        (InvalidAccess, "does not apply to a buffer", |r| {
            _ = r.read_buffer("/result").access(ComputeSampled)
        }),
        (InvalidAccess, "no access", |r| _ = r.read_buffer("/result").access(None)),
        (InvalidAccess, "does not apply to a buffer", |r| {
            _ = r.import_buffer("a", None, Present, |_| BufferId::NULL)
        }),
        (InvalidAccess, "queue Transfer", |r| {
            _ = (r.read_buffer("/result").access(ComputeRead), r.queue(Queue::Transfer))
        }),
        (InvalidAccess, "mips 1..2, layers 0..1 of \"/color\" for both", |r| {
            r.modify_image("/color").access(ComputeSampled);
            r.modify_image("/color").mip(1).access(ComputeWrite);
        }),
        (InvalidSize, "with 2 mips and 1 layers", |r| _ = r.read_image("/color").mip(u32::MAX - 2)),
        (InvalidSize, "which is nothing", |r| _ = r.read_image("/color").layers(1..1)),
        (InvalidSize, "size of 0", |r| _ = r.create_buffer("a", 0)),
        (InvalidSize, "by NaN", |r| _ = r.resolution("/screen", f32::NAN)),
        (InvalidSize, "uniform slot 8", |r| _ = r.uniform(8, 0u32)),
        (InvalidImport, "null", |r| {
            _ = r.import_buffer("a", None, None, |_| BufferId::NULL).access(ComputeRead)
        }),
    ];
    let device = support::device();
    let mut graph = base(&device);
    for &(kind, text, declare) in cases {
        let bad = Log::new().node(&mut graph, "post/bad", |r| declare(r.side_effects()));
        let details = details(graph.run(), kind, text);
        assert!(details.nodes().iter().any(|node| node == "/post/bad"), "{details:?}");
        drop(bad);
        run(&mut graph);
        assert_eq!(contents(&device, &graph, "result"), [7]);
    }

    let _bad = Log::new().node(&mut graph, "bad", |r| _ = r.side_effects().read_image("Color"));
    let details = details(graph.compile(), MissingResource, "/bad");
    assert_eq!((details.path(), details.suggestion()), (Some("/Color"), Some("/color")));
}

#[test]
fn mistakes_in_settings() {
    let device = support::device();
    let mut graph = base(&device);
    details(graph.set_resolution("screen", [0, 8]), InvalidSize, "/screen");
    details(graph.set_dynamic_resolution("screen", [9, 8]), InvalidSize, "to [8, 8]");
    details(graph.set_dynamic_resolution("scren", [1, 1]), MissingResolution, "mean \"/screen\"");
    for viewports in [0, 4097, u32::MAX] {
        let extents = MultiplexExtents::new().viewports(viewports).sub_samples(viewports);
        details(graph.set_multiplexing(extents), InvalidSize, "4096");
    }
    details(graph.buffer("result", FIRST), InvalidExport, "/result");
    let exports = [
        ("colr", TransferRead, MissingResource, "mean \"/color\""),
        ("color", None, InvalidExport, "needs an access"),
        ("color", Present, InvalidExport, "presented"),
        ("count", ComputeRead, InvalidExport, "takes no access"),
    ];
    for (path, access, kind, text) in exports {
        graph.export(path, access);
        details(graph.run(), kind, text);
        graph.unexport(path);
    }
    let nameless = Log::new().node(&mut graph, "post/", |_| {});
    details(graph.run(), InvalidName, "post/");
    drop(nameless);
    run(&mut graph);
    details(graph.image("result", FIRST), TypeClash, "not an image");
    details(graph.buffer("result", MultiplexIndex::new().viewport(1)), InvalidExport, "[0,0,1]");
}

#[test]
fn what_the_device_refuses_names_the_resource_and_leaks_nothing() {
    let device = support::device();
    let mut graph = base(&device);
    let cases = [
        (words([1 << 30, 4]), ErrorKind::LimitExceeded),
        (words([0, 4]), ErrorKind::InvalidSize),
        (ImageDesc::new_2d(Format::Bc1Unorm, [4, 4]), ErrorKind::UnsupportedFormat),
    ];
    for (desc, kind) in cases {
        for has_history in [false, true] {
            let _bad = Log::new().node(&mut graph, "bad", |r| {
                r.side_effects()
                    .create_image("odd", desc)
                    .history(History::Undefined)
                    .access(ComputeWrite);
                has_history.then(|| r.read_image_history("odd").access(ComputeRead));
            });
            assert_error(&graph.run().unwrap_err(), kind, &["/odd"]);
        }
    }
    run(&mut graph);
    drop(graph);
    assert_eq!(device.live_slots().len(), 0);
}

#[test]
fn bad_imports() {
    let device = support::device();
    let mut graph = base(&device);
    let info = ImageInfo::new_2d(Format::R32Uint, 4, 4).usage(ImageUsage::STORAGE);
    let [flat, good, dead] =
        [1, 2, 2].map(|mips| device.create_image(&info.clone().mips(mips)).unwrap());
    let image = Arc::new(Mutex::new(dead));
    let shown = image.clone();
    let _node = Log::new().node(&mut graph, "import", |r| {
        r.import_image("image", None, None, move |_| *shown.lock().unwrap())
            .mip(1)
            .access(ComputeWrite)
    });
    run(&mut graph);
    device.destroy_image(dead).unwrap();
    details(graph.run(), InvalidImport, "destroyed");
    *image.lock().unwrap() = flat;
    details(graph.run(), InvalidImport, "it has 1 mips and 1 layers, and nodes need 2 and 1");
    *image.lock().unwrap() = good;
    run(&mut graph);
    graph.set_multiplexing(MultiplexExtents::new().viewports(2)).unwrap();
    for _ in 0..2 {
        details(graph.run(), InvalidImport, "are one resource");
    }
}

#[test]
fn a_wrong_command_or_a_foreign_handle_submits_nothing() {
    let device = support::device();
    let (mut graph, target) = (base(&device), device.buffer_of(&[1u32]));
    let mut stolen = Option::None;
    let _first = graph.register_node("first", |r| {
        r.queue(Queue::Compute)
            .import_buffer("target", None, None, move |_| target)
            .access(TransferWrite);
        stolen = Some(r.create_blob::<u32>("blob").handle());
        move |cmd, _| cmd.clear_buffer(target, 2)
    });
    let stolen = stolen.unwrap();
    let _second = graph.register_node("second", |r| {
        r.side_effects().read_buffer("target").access(ComputeRead);
        move |cmd, _| cmd.dispatch(1, 1, 1)
    });
    assert_error(
        &graph.run().unwrap_err(),
        ErrorKind::NoPipeline,
        &[r#"node "/second": dispatch at"#, "errors.rs"],
    );
    let _second = graph.register_node("second", |r| {
        r.side_effects().create_blob::<String>("text");
        move |_, ctx| ctx[stolen] += ctx[stolen]
    });
    details(graph.run(), ForeignHandle, "/second");
    let second = Log::new()
        .node(&mut graph, "second", |r| _ = r.push_constant(0u32).bind(stolen, |value| value));
    details(graph.run(), ForeignHandle, "/second");
    device.wait_idle(support::PATIENCE).unwrap();
    assert_eq!(device.read_buffer::<u32>(target).unwrap(), [1]);
    drop(second);
    run(&mut graph);
    assert_eq!(device.read_buffer::<u32>(target).unwrap(), [2]);
}
