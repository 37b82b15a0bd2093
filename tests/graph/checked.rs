//! Checked mode reports what a node touches without declaring it, and nothing else.

use std::sync::{Arc, Mutex};

use daxa::graph::*;
use daxa::*;

use crate::support::{self, TestDevice};
use crate::{Mix, contents, model, run, shader, words};

fn device() -> TestDevice {
    support::device_with(DeviceInfo::new().checked(true))
}

#[test]
fn an_undeclared_resource_is_reported_with_its_node() {
    let device = device();
    let pipeline = device.compute(&shader("mix.glsl", ShaderStage::Compute));
    let outside = device.address(device.buffer_of(&[1u32; 16]));
    let mut graph = FrameGraph::new(&device);
    let leaked = Arc::new(Mutex::new(Mix::default()));
    let leak = leaked.clone();
    let _owner = graph.register_node("owner", |r| {
        let buffer = r.create_buffer("buffer", 64).access(Access::TransferWrite);
        let image = r.create_image("image", words([4, 4])).access(Access::ComputeSampled);
        move |cmd, ctx| {
            cmd.clear_buffer(ctx[buffer], 9);
            let mut leak = leak.lock().unwrap();
            (leak.buffers[0], leak.images[1]) = (ctx.address(buffer).into(), ctx.view(image));
        }
    });
    graph.export("buffer", Access::TransferRead);
    graph.export("image", Access::ComputeSampled);
    graph.export("result", Access::TransferRead);

    // What the thief declares, whether it reads a buffer from outside the graph, and its faults.
    let cases = [
        (true, false, &["/image"][..]),
        (false, false, &["/buffer", "/image"]),
        (false, true, &["/image"]),
    ];
    for (declares_buffer, reads_outside, expected) in cases {
        let (pipeline, leaked) = (pipeline.clone(), leaked.clone());
        let _thief = graph.register_node("thief", |r| {
            r.after("owner");
            declares_buffer.then(|| r.read_buffer("buffer").access(Access::ComputeRead));
            let result = r.create_buffer("result", 64).access(Access::ComputeWrite);
            move |cmd, ctx| {
                let mut mix =
                    Mix { target_buffer: ctx.address(result).into(), ..*leaked.lock().unwrap() };
                if reads_outside {
                    mix.buffers[0] = outside.into();
                }
                cmd.set_pipeline(&pipeline);
                cmd.push_constant(&mix);
                cmd.dispatch(1, 1, 1);
            }
        });
        run(&mut graph);
        let faults = device.take_faults();
        assert_eq!(device.inbox.take().len(), faults.len());
        let mut names: Vec<_> =
            faults.iter().map(|fault| fault.resource.as_deref().unwrap()).collect();
        names.sort();
        assert_eq!(names, expected);
        for fault in &faults {
            assert_eq!(
                (fault.kind, fault.scope.as_deref()),
                (FaultKind::Undeclared, Some("/thief"))
            );
        }
        let read = if reads_outside { 1 } else { 9 * u32::from(declares_buffer) };
        assert_eq!(contents(&device, &graph, "result")[0], read * 31);
    }
}

#[test]
fn aliased_transients_and_history_cause_no_report() {
    let device = device();
    model::compare_many(&device, 12);
    assert!(device.take_faults().is_empty());
}
