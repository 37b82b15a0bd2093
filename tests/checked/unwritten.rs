//! Reads of memory that nothing has written.

use Access::{ComputeReadWrite, ComputeSampled, General, TransferRead, TransferWrite};
use daxa::graph::FrameGraph;
use daxa::*;

use crate::toucher::{Touch, Toucher, texels};

fn device() -> Toucher {
    Toucher::new(DeviceInfo::new().report_unwritten(true))
}

#[track_caller]
fn assert_reads(faults: Vec<Fault>, what: &str) {
    let found: Vec<_> = faults.into_iter().map(|it| (it.kind, it.detail)).collect();
    assert_eq!(
        found,
        [(FaultKind::NeverWritten, format!("it reads {what}, which nothing has written"))]
    );
}

#[test]
fn bytes_count_as_written_by_a_command_a_shader_or_being_mapped() {
    let device = device();
    let buffer = device.buffer("data", 64);
    let mapped = device.create_buffer(&BufferInfo::new(64).memory(Memory::Readback)).unwrap();
    let faults = device.faults_of(|commands| {
        commands.clear_buffer(buffer.slice(..8), 0);
        device.touch(commands, "write", Touch { first: 2, ..device.words(buffer) }, 2);
        commands.barrier(General, General);
        device.touch(commands, "read", device.words(buffer), 4);
        device.touch(commands, "read", device.words(mapped), 16);
    });
    assert_eq!(faults, []);
    for way in ["read", "atomic"] {
        let faults = device.faults_of(|it| device.touch(it, way, device.words(buffer), 6));
        assert_reads(faults, "bytes 16..24 of buffer \"data\"");
    }
}

#[test]
fn texels_count_until_a_barrier_discards_them() {
    let device = device();
    let image = device.image("picture");
    let small = device.create_image_view(&ImageViewInfo::new(image).mips(2..3)).unwrap();
    let corner = image.region().mip(2).layers(0..1);
    let faults = device.faults_of(|commands| {
        commands.image_barrier(image, Access::None, ComputeReadWrite);
        device.touch(commands, "store", texels(small), 2);
        commands.image_barrier(image, ComputeReadWrite, ComputeSampled);
        device.touch(commands, "fetch", Touch { mip: 2, ..texels(image) }, 2);
        commands.image_barrier(image, ComputeSampled, TransferRead);
        drop(commands.read_image::<f32>(corner));
    });
    assert_reads(faults, "texels from (0, 1) in mip 2, layer 0 of image \"picture\"");
    let faults = device.faults_of(|commands| {
        commands.image_barrier(image, TransferRead, TransferWrite);
        commands.write_image(corner.offset([0, 1, 0]).extent([2, 1, 1]), &[0_f32; 2]);
        commands.image_barrier(image, TransferWrite, TransferRead);
        drop(commands.read_image::<f32>(corner));
        commands.image_barrier(image, Access::None | TransferRead, ComputeSampled);
        device.touch(commands, "fetch", Touch { mip: 2, ..texels(image) }, 2);
    });
    assert_reads(faults, "texels from (0, 0) in mip 2, layer 0 of image \"picture\"");
}

#[test]
fn a_transient_keeps_nothing_of_the_frame_before() {
    let device = device();
    let mut graph = FrameGraph::new(&device);
    let _fill = graph.register_node("fill", |r| {
        let (buffer, mut end) = (r.create_buffer("data", 64).access(TransferWrite), 64);
        move |cmd, ctx| cmd.clear_buffer(ctx[buffer].slice(..std::mem::replace(&mut end, 48)), 0)
    });
    let _read = graph.register_node("read", |r| {
        let buffer = r.side_effects().read_buffer("data").access(TransferRead);
        move |cmd, ctx| drop(cmd.read_buffer::<u8>(ctx[buffer]))
    });
    graph.run().unwrap();
    assert_eq!(device.faults(), []);
    graph.run().unwrap();
    assert_reads(device.faults(), "bytes 48..64 of buffer \"/data\"");
}
