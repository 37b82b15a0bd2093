//! Missing barriers between each kind of command, and what their reports say.

use Access::{
    BuildRead, BuildWrite, ColorAttachment, ComputeRead, ComputeSampled, ComputeWrite, IndexRead,
    IndirectRead, TransferRead, TransferWrite,
};
use daxa::shader::ShaderInfo;
use daxa::*;

use crate::rig::{assert_says, here, line_of};
use crate::toucher::{FILE, Touch, Toucher, texels};

#[track_caller]
fn only(faults: &[Fault], kind: FaultKind) -> &Fault {
    assert_eq!(faults.iter().map(|it| it.kind).collect::<Vec<_>>(), [kind], "{faults:#?}");
    &faults[0]
}

#[test]
fn a_report_names_both_sides_the_bytes_and_the_barrier() {
    let device = Toucher::new(DeviceInfo::new());
    let (buffer, mut line) = (device.buffer("counts", 64), 0);
    let faults = device.faults_of(|commands| {
        commands.clear_buffer(buffer.slice(8..24), 0);
        line = line!() - 1;
        commands.barrier(TransferRead, ComputeRead);
        device.touch(commands, "read", device.words(buffer), 4);
    });
    let fault = only(&faults, FaultKind::ReadAfterWrite);
    assert_eq!((fault.line, fault.command), (Some(line_of(FILE, "read")), None));
    assert_eq!(fault.resource_id, Some(buffer.into()));
    let expected = format!(
        "it reads bytes 8..16 of buffer \"counts\", which clear_buffer at {}:{line} wrote; put \
         barrier(TransferWrite, ComputeRead) between them",
        file!()
    );
    assert_eq!(fault.detail, expected);

    let faults = device.faults_of(|commands| {
        device.touch(commands, "read", device.words(buffer), 4);
        commands.write_buffer(buffer, &[1u32]);
        line = line!() - 1;
    });
    let fault = only(&faults, FaultKind::WriteAfterRead);
    assert_says(fault, &format!("{}:{line}: write after read in write_buffer", file!()));
    assert_says(fault, &format!("touch.glsl:{} in pipeline \"read\"", line_of(FILE, "read")));
}

#[test]
fn a_transfer_of_the_device_is_named_by_the_programs_line() {
    let device = Toucher::new(DeviceInfo::new());
    let image = device.image("picture");
    let line = here(device.write_image(image, &[0_f32; 128], Access::None, ComputeRead));
    let faults = device.faults_of(|it| device.touch(it, "fetch", texels(image), 1));
    let expected = format!("Device::write_image at {}:{line} made ready for ComputeRead", file!());
    assert_says(only(&faults, FaultKind::WrongLayout), &expected);
}

#[test]
fn the_search_can_be_left_out() {
    let device = Toucher::new(DeviceInfo::new().ignore_barriers(true));
    let (buffer, image) = (device.buffer("counts", 64), device.image("picture"));
    let faults = device.faults_of(|commands| {
        device.touch(commands, "write", device.words(buffer), 4);
        device.touch(commands, "fetch", texels(image), 1);
        device.touch(commands, "read", device.words(buffer), 17);
    });
    only(&faults, FaultKind::Overrun);
}

#[test]
fn texels_are_told_apart() {
    let device = Toucher::new(DeviceInfo::new());
    let image = device.image("picture");
    let even = Touch { step: 2, ..texels(image) };
    let faults = device.faults_of(|commands| {
        commands.image_barrier(image, Access::None, Access::ComputeReadWrite);
        device.touch(commands, "store", even, 6);
        device.touch(commands, "store", Touch { first: 1, ..even }, 2);
        device.touch(commands, "store", Touch { layer: 1, ..even }, 4);
        device.touch(commands, "load", Touch { first: 5, ..even }, 4);
    });
    assert_eq!(faults, []);
    let faults = device.faults_of(|commands| {
        device.touch(commands, "store", Touch { first: 3, layer: 1, ..even }, 1);
        device.touch(commands, "load", Touch { layer: 1, ..texels(image) }, 8);
    });
    assert_says(only(&faults, FaultKind::ReadAfterWrite), "(3, 0) in mip 0, layer 1 of image");
}

#[test]
fn a_sample_needs_only_the_mips_that_it_takes() {
    let device = Toucher::new(DeviceInfo::new());
    let image = device.image("picture");
    device.run(|it| it.image_barrier(image.slice().mips(0..1), Access::None, ComputeSampled));
    let at_half =
        |mip| device.faults_of(|it| device.touch(it, "sample", Touch { mip, ..texels(image) }, 1));
    assert_eq!(at_half(0), []);
    assert_says(
        only(&at_half(2), FaultKind::WrongLayout),
        "mip 1, layer 0 of image \"picture\", which no barrier",
    );
    assert_says(only(&at_half(40), FaultKind::WrongLayout), "mip 2");
    let mut clamped = SamplerInfo::new();
    clamped.max_lod = 0.0;
    device.create_sampler(&clamped).unwrap();
    assert_eq!(at_half(2), []);
}

#[test]
fn raw_commands_may_hold_any_barrier() {
    let device = Toucher::new(DeviceInfo::new());
    let (buffer, image) = (device.buffer("counts", 64), device.image("picture"));
    let faults = device.faults_of(|commands| {
        device.touch(commands, "write", device.words(buffer), 4);
        commands.raw();
        device.touch(commands, "read", device.words(buffer), 4);
        device.touch(commands, "fetch", texels(image), 1);
    });
    assert_eq!(faults, []);
}

#[test]
fn buffers_that_share_memory_race() {
    let device = Toucher::new(DeviceInfo::new());
    let info = BufferInfo::new(64);
    let needs = device.buffer_memory_requirements(&info).unwrap();
    let block = device.create_memory_block(&MemoryBlockInfo::new(needs)).unwrap();
    let [a, b] = ["a", "b"].map(|name| {
        device.create_buffer_from_memory_block(&info.clone().name(name), &block, 0).unwrap()
    });
    let faults = device.faults_of(|commands| {
        commands.clear_buffer(a, 0);
        commands.clear_buffer(b, 1);
    });
    only(&faults, FaultKind::WriteAfterWrite);
}

#[test]
fn an_image_races_with_what_shares_its_memory_and_loses_its_layout_to_it() {
    let device = Toucher::new(DeviceInfo::new());
    let info = ImageInfo::new_2d(Format::R32Float, 8, 8);
    let needs = device.image_memory_requirements(&info).unwrap();
    let block = device.create_memory_block(&MemoryBlockInfo::new(needs)).unwrap();
    let [a, b] = ["a", "b"].map(|name| {
        device.create_image_from_memory_block(&info.clone().name(name), &block, 0).unwrap()
    });
    let clear = |commands: &mut CommandRecorder, image: ImageId, before: AccessSet| {
        commands.image_barrier(image, before, TransferWrite);
        commands.clear_image(image, [0.0; 4]);
    };
    let both = |before: AccessSet| {
        device.faults_of(|commands| {
            clear(commands, a, Access::None.into());
            clear(commands, b, before);
        })
    };
    assert_eq!(both(Access::None | TransferWrite), []);
    let race = only(&both(Access::None.into()), FaultKind::WriteAfterWrite).to_string();
    assert!(
        race.contains("the memory of image \"b\"") && race.contains("as image \"a\""),
        "{race}"
    );
    let faults = device.faults_of(|commands| commands.clear_image(a, [0.0; 4]));
    let stale = only(&faults, FaultKind::WrongLayout).to_string();
    assert!(stale.contains("whose memory image \"b\" has written since"), "{stale}");
}

#[test]
fn a_draw_is_not_blamed_for_records_or_layers_that_it_leaves_alone() {
    let device = Toucher::new(DeviceInfo::new());
    let vertex = "#include <daxa/daxa.inl>
        DAXA_DECL_PUSH_CONSTANT(daxa_BufferPtr(daxa_f32vec4), corner)
        void main() { gl_Position = deref(corner); }";
    let vertex = device.compile_shader(&ShaderInfo::glsl(vertex).stage(ShaderStage::Vertex));
    let info = RasterPipelineInfo::new(vertex.unwrap()).color(Format::R32Float);
    // SAFETY: the device is checked.
    let raster = unsafe { device.create_raster_pipeline(&info) }.unwrap();
    let info =
        ImageInfo::new_2d(Format::R32Float, 4, 4).layers(3).usage(ImageUsage::COLOR_ATTACHMENT);
    let (image, records) = (device.create_image(&info).unwrap(), device.buffer("records", 16));
    let pass = RenderPassInfo::new().color(image);
    device.run(|commands| commands.image_barrier(image, Access::None, ColorAttachment));

    let draw = |count: u32| {
        let (counter, corner) = (device.buffer_of(&[count]), device.buffer_of(&[0_f32; 4]));
        device.run(|commands| commands.write_buffer(records, &[3_u32, 1, 0, 0]));
        device.faults_of(|commands| {
            let mut drawing = commands.begin_render_pass(&pass);
            drawing.set_pipeline(&raster);
            drawing.push_constant(&device.address(corner));
            drawing.draw_indirect_count(records, counter, 1, 16);
            drop(drawing);
            commands.clear_buffer(records, 0);
        })
    };
    assert_eq!(draw(0), []);
    only(&draw(1), FaultKind::WriteAfterRead);

    let layer = image.slice().layers(1..2);
    device.run(|commands| commands.image_barrier(layer, ColorAttachment, TransferRead));
    let views =
        |mask| device.faults_of(|it| drop(it.begin_render_pass(&pass.clone().view_mask(mask))));
    assert_eq!(views(0b101), []);
    only(&views(0b011), FaultKind::WrongLayout);
}

#[test]
fn hlsl_buffers_are_followed_through_their_descriptors() {
    let device = Toucher::new(DeviceInfo::new());
    let pipeline = device.compute(&ShaderInfo::hlsl(
        "#include <daxa/daxa.inl>
        struct P { daxa_BufferId id; }; DAXA_DECL_PUSH_CONSTANT(P, p)
        [numthreads(1, 1, 1)] void main() { daxa_RWStructuredBuffer(uint3, p.id)[170] = 1; }",
    ));
    let buffer = device.buffer("triples", 4096);
    let around = |bytes: std::ops::Range<u64>| {
        device.faults_of(|commands| {
            commands.set_pipeline(&pipeline);
            commands.push_constant(&buffer);
            commands.dispatch(1, 1, 1);
            commands.clear_buffer(buffer.slice(bytes), 0);
        })
    };
    assert_says(only(&around(0..4096), FaultKind::WriteAfterWrite), "bytes 2040..2052 of");
    assert_eq!((around(0..2040), around(2052..4096)), (vec![], vec![]));
}

#[test]
fn a_buffer_too_large_to_follow_is_named_once() {
    let device = Toucher::new(DeviceInfo::new());
    let buffer = device.buffer("huge", 140 << 20);
    for expected in [1, 0] {
        device.run(|commands| {
            for part in 0..5 {
                let at = Touch { first: part * 56_000 * 512, step: 512, ..device.words(buffer) };
                device.touch(commands, "write byte", at, 56_000);
            }
        });
        let logged = device.inbox.take();
        assert_eq!(logged.len(), expected, "{logged:?}");
        assert!(logged.iter().all(|it| it.text.contains("buffer \"huge\" may go unreported")));
    }
}

/// A frame in which every barrier is needed. Gives its faults without the one numbered `left_out`,
/// and how many there are.
fn frame(device: &Toucher, raster: &RasterPipeline, left_out: usize) -> (Vec<Fault>, usize) {
    let (data, image) = (device.buffer("data", 256), device.image("picture"));
    let target = ImageViewInfo::new(image).mips(0..1).layers(0..1).view_type(ViewType::D2);
    let pass =
        RenderPassInfo::new().color(Attachment::new(device.create_image_view(&target).unwrap()));
    let (mut commands, mut count) = (device.recorder(), 0);
    let c = &mut commands;
    let mut barrier =
        |c: &mut CommandRecorder, image: Option<ImageId>, before: Access, after: Access| {
            count += 1;
            match image {
                _ if count == left_out => {}
                Some(image) => c.image_barrier(image, before, after),
                None => c.barrier(before, after),
            }
        };
    let part = |number: u64| data.slice(64 * number..64 * (number + 1));
    c.clear_buffer(part(0), 0);
    barrier(c, None, TransferWrite, ComputeRead);
    c.set_uniform_buffer(0, part(0));
    device.touch(c, "uniform", device.words(data), 2);
    barrier(c, None, ComputeRead, TransferWrite);
    c.write_buffer(part(0), &[0u32]);
    device.touch(c, "write", Touch { first: 16, ..device.words(data) }, 4);
    barrier(c, None, ComputeWrite, IndirectRead);
    c.push_constant(&device.words(device.buffer("other", 4)));
    c.dispatch_indirect(part(1));

    barrier(c, Some(image), Access::None, TransferWrite);
    c.clear_image(image, [0.0; 4]);
    barrier(c, Some(image), TransferWrite, ColorAttachment);
    c.clear_buffer(part(2), 0);
    barrier(c, None, TransferWrite, IndexRead);
    c.clear_buffer(part(3), 0);
    barrier(c, None, TransferWrite, IndirectRead);
    let mut drawing = c.begin_render_pass(&pass);
    drawing.set_pipeline(raster);
    drawing.set_index_buffer(part(2), IndexType::U32);
    drawing.draw_indexed(0..3, 0, 0..1);
    drawing.draw_indirect(part(3), 2, 32);
    drop(drawing);
    barrier(c, None, ColorAttachment, ColorAttachment);
    drop(c.begin_render_pass(&pass));
    barrier(c, Some(image), ColorAttachment, ComputeSampled);
    device.touch(c, "fetch", texels(image), 1);
    barrier(c, Some(image), ComputeSampled, TransferRead);
    let copy = device.buffer("copy", 256);
    c.copy_image_to_buffer(image.region().layers(0..1), copy);

    if device.has(Features::ACCELERATION_STRUCTURE) {
        let geometry: [Geometry; 1] = [TriangleGeometry::new(copy.slice(..36)).into()];
        // SAFETY: the one triangle is built of zeros and ones, and nothing traces rays.
        let (blas, tlas) = unsafe {
            (
                device.create_blas(&BlasInfo::new(geometry)).unwrap(),
                device.create_tlas(&TlasInfo::new(1)).unwrap(),
            )
        };
        barrier(c, None, TransferWrite, BuildRead);
        c.build_blas(blas, &geometry);
        barrier(c, None, BuildWrite, BuildRead);
        c.build_tlas(tlas, &[TlasInstance::new(blas)]);
    }
    device.submit(commands.finish().unwrap()).unwrap();
    (device.faults(), count)
}

#[test]
fn each_barrier_of_a_frame_is_missed() {
    let device = Toucher::new(DeviceInfo::new());
    let [vertex, fragment] = [
        ("void main() { gl_Position = vec4(0); }", ShaderStage::Vertex),
        ("layout(location = 0) out float o; void main() { o = 1; }", ShaderStage::Fragment),
    ]
    .map(|(text, stage)| device.compile_shader(&ShaderInfo::glsl(text).stage(stage)).unwrap());
    let info = RasterPipelineInfo::new(vertex).fragment(fragment).color(Format::R32Float);
    // SAFETY: the shaders touch no memory.
    let raster = unsafe { device.create_raster_pipeline(&info) }.unwrap();
    let (faults, count) = frame(&device, &raster, 0);
    assert_eq!(faults, []);
    for left_out in 1..=count {
        assert_ne!(frame(&device, &raster, left_out).0, [], "barrier {left_out}");
    }
}

#[test]
fn a_store_through_a_view_of_blocks_writes_all_texels_of_its_block() {
    let device = Toucher::new(DeviceInfo::new());
    let info = ImageInfo::new_2d(Format::Bc1Unorm, 10, 4).layers(1);
    let usage = ImageUsage::SAMPLED | ImageUsage::STORAGE;
    let image = device.create_image(&info.usage(usage).view_formats([Format::Rg32Float])).unwrap();
    let blocks = device.create_image_view(&ImageViewInfo::new(image).format(Format::Rg32Float));
    let blocks = texels(blocks.unwrap());
    let faults = device.faults_of(|commands| {
        commands.image_barrier(image, Access::None, ComputeWrite);
        device.touch(commands, "store", blocks, 2);
        device.touch(commands, "store", Touch { first: 2, ..blocks }, 1);
        commands.image_barrier(image, ComputeWrite, ComputeSampled);
        device.touch(commands, "fetch", texels(image), 10);
    });
    assert_eq!(faults, []);
    let faults = device.faults_of(|commands| {
        commands.image_barrier(image, ComputeSampled, Access::ComputeReadWrite);
        device.touch(commands, "store", Touch { first: 1, ..blocks }, 1);
        device.touch(commands, "load", blocks, 3);
    });
    assert_says(only(&faults, FaultKind::ReadAfterWrite), "(4, 0)");
}
