//! A frame of an unchanged graph allocates nothing, on the host or on the device.

use std::collections::VecDeque;

use daxa::Access::*;
use daxa::graph::*;
use daxa::{Format, ImageInfo, ImageUsage, Queue};

use crate::counting::ALLOCATIONS;
use crate::{bindings, run, support, words};

#[test]
fn a_steady_frame_allocates_nothing() {
    let device = support::device();
    let results: [_; 6] = std::array::from_fn(|_| device.buffer_of(&[0u32; 7]));
    let mut turns = results.into_iter().cycle();
    let mut graph = bindings::graph(&device, move |_| turns.next().unwrap());
    graph.set_resolution("screen", [64, 64]).unwrap();
    let _async = graph.register_node("async", |r| {
        r.side_effects().queue(Queue::Compute).read_image("image").access(ComputeRead);
        let desc = words(r.resolution("screen", 1.0));
        r.create_image("kept", desc).history(History::Zeroed).access(ComputeWrite);
        r.read_image_history("kept").access(ComputeSampled);
        |commands, _| assert!(!commands.upload_slice(&[0u32; 9000]).is_null())
    });
    let _passes = ["first", "second"].map(|name| {
        graph.register_pass(name, |r, pass| {
            pass.color(r.modify_image("kept"));
            r.side_effects().uniform(0, [0u32; 4]);
            |pass, _| assert!(!pass.upload(&1u32).is_null())
        })
    });
    let mut frames = |count: u32| {
        let before = ALLOCATIONS.get();
        for frame in 0..count {
            graph.set_dynamic_resolution("screen", [1 + frame, 64]).unwrap();
            run(&mut graph);
        }
        ALLOCATIONS.get() - before
    };
    assert!(frames(20) > 0);
    let slots = format!("{:?}", device.live_slots());
    // Checked mode keeps records of its own for each list.
    assert!(frames(64) == 0 || device.is_checked());
    assert_eq!(format!("{:?}", device.live_slots()), slots);
}

#[test]
fn nor_do_frames_in_flight_that_upload_and_stream_textures() {
    let device = support::device();
    let numbers = device.buffer_of(&[0u32; 1024]);
    let info = ImageInfo::new_2d(Format::R32Uint, 8, 8).usage(ImageUsage::SAMPLED);
    let texture = device.create_image(&info).unwrap();
    let mut graph = FrameGraph::new(&device);
    let _node = graph.register_node("stream", |r| {
        r.side_effects();
        move |commands, _| {
            commands.barrier(TransferWrite, TransferWrite);
            commands.write_buffer(numbers, &[7u32; 1024]);
            commands.image_barrier(texture, TransferWrite, TransferWrite);
            commands.write_image(texture, &[7u32; 64]);
        }
    });
    device.run(|commands| commands.image_barrier(texture, None, TransferWrite));
    let mut in_flight = VecDeque::with_capacity(4);
    let mut frames = |count: u32| {
        let before = ALLOCATIONS.get();
        for _ in 0..count {
            in_flight.push_back(graph.run().unwrap());
            if in_flight.len() == 3 {
                in_flight.pop_front().unwrap().wait(support::PATIENCE).unwrap();
            }
        }
        ALLOCATIONS.get() - before
    };
    // How many frames overlap depends on timing, and each new depth needs a list of its own once.
    let counts = [(); 8].map(|()| frames(32));
    assert!(counts[0] > 0 && (counts.contains(&0) || device.is_checked()), "{counts:?}");
    assert_eq!(device.read_buffer::<u32>(numbers).unwrap(), [7; 1024]);
}
