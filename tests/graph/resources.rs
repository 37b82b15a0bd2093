//! Sizes, mips, imports and memory.

use daxa::Access::*;
use daxa::graph::*;
use daxa::{DeviceInfo, Filter, Format, ImageInfo, ImageUsage, Validation, ViewType};

use crate::{FIRST, Log, run, support, texels, words};

#[test]
fn a_resolution_reallocates_and_a_dynamic_one_does_not() {
    let device = support::device();
    let (mut graph, log) = (FrameGraph::new(&device), Log::new());
    graph.set_resolution("screen", [100, 41]).unwrap();
    let _node = graph.register_node("sub/half", |r| {
        let half = r.root().resolution("screen", 0.5);
        let image = r.create_image("image", words(half).all_mips()).history(History::Undefined);
        let image = image.access(ComputeWrite);
        let then = r.read_image_history("image").mips(1..).access(ComputeRead);
        let sixth = r.read_image_history("image").optional().mip(5).access(ComputeRead);
        let log = log.share();
        move |_, ctx| {
            assert_eq!(ctx.resolution(half), ctx.size(image));
            let sizes = [ctx.size(image), ctx.full_size(image), ctx.size(then)];
            log.push((sizes, ctx.mips(image), ctx.get(sixth).is_some()));
        }
    });
    graph.export("sub/image", TransferRead);
    assert_eq!(log.frame(&mut graph), [([[50, 20], [50, 20], [25, 10]], 6, true)]);
    let slots = device.live_slots();

    graph.set_dynamic_resolution("screen", [40, 1]).unwrap();
    assert_eq!(log.frame(&mut graph), [([[20, 1], [50, 20], [25, 10]], 6, true)]);
    assert_eq!(log.frame(&mut graph), [([[20, 1], [50, 20], [10, 1]], 6, true)]);
    assert_eq!(format!("{:?}", device.live_slots()), format!("{slots:?}"));
    assert_eq!(graph.statistics().unwrap().compilations, 1);

    let old = graph.image("sub/image", FIRST).unwrap();
    graph.set_resolution("screen", [16, 32]).unwrap();
    assert_eq!(log.frame(&mut graph), [([[8, 16], [8, 16], [4, 8]], 5, false)]);
    let info = device.image_info(graph.image("sub/image", FIRST).unwrap()).unwrap();
    assert_eq!((info.extent, info.usage), ([8, 16, 1], ImageUsage::STORAGE));
    assert!(!device.is_image_valid(old));
}

#[test]
fn a_mip_chain_is_made_by_a_node_for_each_mip() {
    let device = support::device_with(DeviceInfo::new().validation(Validation::Synchronization));
    let mut graph = FrameGraph::new(&device);
    let _top = graph.register_node("top", |r| {
        let desc = ImageDesc::new_2d(Format::R32Float, [8, 8]).all_mips();
        let image = r.create_image("chain", desc).mip(0).access(TransferWrite);
        let ramp = device.buffer_of(&Vec::from_iter((0..64).map(|n| n as f32)));
        move |cmd, ctx| cmd.copy_buffer_to_image(ramp, ctx[image])
    });
    for mip in (1..6).rev() {
        let node = graph.register_node(&format!("mip {mip}"), |r| {
            r.after(&format!("mip {}", mip - 1));
            let from = r.modify_image("chain").optional().mip(mip - 1).access(TransferRead);
            let to = r.modify_image("chain").optional().mip(mip).access(TransferWrite);
            move |cmd, ctx| {
                if let (Some(&from), Some(&to)) = (ctx.get(from), ctx.get(to)) {
                    let (from, to) = (from.region().mip(mip - 1), to.region().mip(mip));
                    cmd.blit_image_to_image(from, to, Filter::Linear);
                }
            }
        });
        node.detach();
    }
    graph.export("chain", TransferRead);
    (0..3).for_each(|_| _ = graph.run().unwrap());
    assert_eq!(texels::<f32>(&device, &graph, "chain", 2), [13.5, 17.5, 45.5, 49.5]);
    assert_eq!(texels::<f32>(&device, &graph, "chain", 3), [31.5]);
}

#[test]
fn views_show_what_was_requested() {
    let device = support::device();
    let (mut graph, log) = (FrameGraph::new(&device), Log::new());
    let _node = graph.register_node("views", |r| {
        r.side_effects().create_image("cube", ImageDesc::new_cube(Format::R32Uint, 4).mips(2));
        let volume =
            r.create_image("volume", ImageDesc::new_3d(Format::R32Uint, [4, 4], 4).all_mips());
        let cube = || r.read_image("cube");
        let views = [
            cube(),
            cube().mip(1),
            cube().layer(3),
            cube().layers(2..),
            r.read_image("volume").mip(2),
        ];
        let (views, log) = (views.map(|view| view.access(ComputeSampled)), log.share());
        volume.mip(0).access(ComputeSampled);
        move |_, ctx| views.iter().for_each(|&view| log.push(ctx.view(view)))
    });
    let views = log.frame(&mut graph).into_iter().map(|view| device.image_view_info(view).unwrap());
    let shapes =
        views.map(|view| (view.view_type.unwrap(), view.slice.first_mip, view.slice.first_layer));
    use ViewType::*;
    assert_eq!(
        Vec::from_iter(shapes),
        [(Cube, 0, 0), (Cube, 1, 0), (D2, 0, 3), (D2Array, 0, 2), (D3, 2, 0)]
    );
}

#[test]
fn imports_change_from_frame_to_frame_and_keep_their_contents() {
    let device = support::device_with(DeviceInfo::new().validation(Validation::Synchronization));
    let info = ImageInfo::new_2d(Format::R32Uint, 2, 2).mips(2);
    let images: [_; 12] = std::array::from_fn(|_| device.create_image(&info).unwrap());
    for (number, image) in (0u32..).zip(images) {
        device.run(|cmd| {
            cmd.image_barrier(image, None, TransferWrite);
            cmd.clear_image(image, [number; 4]);
            cmd.image_barrier(image, TransferWrite, ComputeSampled);
        });
    }
    let mut graph = FrameGraph::new(&device);
    let mut turns = images.into_iter().cycle();
    let _node = graph.register_node("mark", |r| {
        let image = r.import_image("image", ComputeSampled, None, move |_| turns.next().unwrap());
        let image = image.mip(1).access(TransferWrite);
        let absent = r.read_image("image").optional().mip(2).access(ComputeSampled);
        move |cmd, ctx| {
            assert_eq!(ctx.get(absent), Option::None);
            cmd.clear_image(ctx[image].slice().mips(1..), [100 + ctx.frame() as u32; 4]);
        }
    });
    (0..24).for_each(|_| run(&mut graph));
    assert!(device.live_slots().len() <= images.len() + 9, "views pile up");
    drop(graph);
    assert_eq!(device.live_slots().len(), images.len());
    for (number, image) in (0u32..).zip(images) {
        let mip = |mip| device.read_image::<u32>(image.region().mip(mip), ComputeSampled).unwrap();
        assert_eq!((mip(0), mip(1)), (vec![number; 4], vec![112 + number]));
    }
}

#[test]
fn an_import_that_nothing_wrote_is_still_made_ready() {
    let device = support::device();
    let image = device.create_image(&ImageInfo::new_2d(Format::R32Uint, 2, 2)).unwrap();
    let (mut graph, log) = (FrameGraph::new(&device), Log::new());
    let _node = log.node(&mut graph, "import", |r| {
        _ = r.import_image("image", None, TransferRead, move |_| image)
    });
    assert!(log.frame(&mut graph).is_empty());
    // The validation layer would object to any other layout.
    assert_eq!(device.read_image::<u32>(image, TransferRead).unwrap().len(), 4);
    assert_eq!(graph.statistics().unwrap().transitions, 1);
}

#[test]
fn a_chain_of_transients_needs_the_memory_of_two() {
    let device = support::device();
    let mut graph = FrameGraph::new(&device);
    for number in 0..10 {
        let node = graph.register_node(&format!("{number}"), |r| {
            let from = r.read_image(format!("{}", number - 1)).optional().access(TransferRead);
            let to = r.create_image(&format!("{number}"), words([256, 256])).access(TransferWrite);
            move |cmd, ctx| match ctx.get(from) {
                Some(&from) => cmd.copy_image_to_image(from, ctx[to]),
                _ => cmd.clear_image(ctx[to], [42u32; 4]),
            }
        });
        node.detach();
    }
    graph.export("9", TransferRead);
    for (aliasing, images) in [(true, 2), (false, 10)] {
        graph.set_aliasing(aliasing);
        run(&mut graph);
        assert!(texels::<u32>(&device, &graph, "9", 0).iter().all(|&texel| texel == 42));
        let statistics = graph.statistics().unwrap();
        assert_eq!(statistics.transient_bytes * 10, statistics.transient_bytes_unaliased * images);
        assert!(statistics.transient_bytes >= images * 256 * 256 * 4);
    }
}

#[test]
fn the_type_of_a_view_follows_the_request_whatever_the_layer_count() {
    use ViewType::{D2, D2Array};
    let device = support::device();
    for layers in [1, 2] {
        let (mut graph, log) = (FrameGraph::new(&device), Log::new());
        let seen = log.share();
        let _node = graph.register_node("cascades", |r| {
            r.side_effects();
            let desc = words([4, 4]).layers(layers);
            let all = r.create_image("map", desc).access(ComputeWrite);
            let first = r.modify_image("map").layer(0).access(ComputeWrite);
            move |_, ctx| seen.push([ctx.view(all), ctx.view(first)])
        });
        let types =
            log.frame(&mut graph)[0].map(|view| device.image_view_info(view).unwrap().view_type);
        assert_eq!(types, [Some(D2Array), Some(D2)]);
    }
}

#[test]
fn a_frame_that_fails_exports_nothing() {
    let device = support::device();
    let (mut graph, mut frame) = (FrameGraph::new(&device), 0);
    let _node = graph.register_node("count", |r| {
        let count = r.create_blob::<u32>("count").handle();
        move |commands, ctx| {
            frame += 1;
            ctx[count] = frame;
            if frame == 2 {
                commands.end_label();
            }
        }
    });
    graph.export("count", None);
    for expected in [Some(1), Option::None, Some(3)] {
        assert_eq!(graph.run().is_ok(), expected.is_some());
        assert_eq!(graph.blob::<u32>("count", FIRST).ok().copied(), expected);
    }
}
