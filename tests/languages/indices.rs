//! The 32-bit indices of buffers and samplers.

use daxa::*;

use crate::program::{Program, devices, has_results};
use crate::support::device_with;

fn buffer_program(buffers: &[BufferId]) -> Program {
    let mut program = Program::new(buffers.len() as u32);
    program.input(buffers.iter().map(|&buffer| BufferIndex::from(buffer).index().into()));
    let start = "daxa_BufferIndex it = {uint(INPUT(lane))};";
    let by_address =
        format!("{start} PUT(deref(daxa_BufferPtr(daxa_u32)(daxa_id_to_address(it))))");
    program.both(&by_address, |lane| [10 + lane]);
    for read in ["daxa_ByteAddressBuffer(it).Load(0)", "daxa_RWStructuredBuffer(uint, it)[0]"] {
        program.probe(&by_address, &format!("{start} PUT({read})"), |lane| [10 + lane]);
    }
    let offset = format!("{start} PUT(daxa_buffer_id_to_index(daxa_id_offset(it, 3)))");
    program.both(&offset, |lane| [buffers[lane as usize].index() + 3]);
    program
}

#[test]
fn a_buffers_index_goes_wherever_its_id_does() {
    for device in devices() {
        buffer_program(&[10_u32, 11, 12].map(|word| device.buffer_of(&[word]))).check(&device);
    }
}

#[test]
fn checked_mode_names_the_index_of_a_destroyed_buffer() {
    let device = device_with(DeviceInfo::new().checked(true));
    let buffer = device.buffer_of(&[10_u32]);
    let program = buffer_program(&[buffer]);
    // The list keeps the slot from being used again.
    let _open = device.recorder();
    device.destroy_buffer(buffer).unwrap();
    for shader in program.shaders() {
        program.run(&device, &device.compute(&shader));
        let kinds: Vec<_> = device.take_faults().iter().map(|fault| fault.kind).collect();
        assert_eq!(device.inbox.take().len(), kinds.len());
        assert!(!has_results() || kinds == [FaultKind::UseAfterDestroy; 3], "{kinds:?}");
    }
}

#[test]
fn a_samplers_index_goes_wherever_its_id_does() {
    for device in devices() {
        let info = ImageInfo::new_2d(Format::R32Float, 2, 2).mips(2).usage(ImageUsage::SAMPLED);
        let image = device.create_image(&info).unwrap();
        device.run(|commands| {
            commands.image_barrier(image, Access::None, Access::TransferWrite);
            commands.clear_image(image.slice().mips(0..1), [5.0; 4]);
            commands.clear_image(image.slice().mips(1..2), [6.0; 4]);
            commands.image_barrier(image, Access::TransferWrite, Access::ComputeSampled);
        });
        // Each lane's sampler keeps to another level.
        let samplers = [0.0, 1.0].map(|level| {
            let mut info = SamplerInfo::new().filter(Filter::Nearest);
            (info.min_lod, info.max_lod) = (level, level);
            SamplerIndex::from(device.create_sampler(&info).unwrap())
        });
        let mut program = Program::new(2);
        program.input(samplers.map(|it| it.index().into()));
        program.input([image.to_bits()]);
        let start =
            "daxa_SamplerIndex it = {uint(INPUT(lane))}; daxa_ImageViewId view = {INPUT(2)};";
        for sampler in ["it", "it.get()", "daxa_SamplerState(it)", "SamplerState::get(it)"] {
            program.probe(
                &format!("{start} PUT(textureLod(daxa_sampler2D(view, it), vec2(0.5), 0).x)"),
                &format!("{start} PUT(daxa_Texture2D(float, view).SampleLevel({sampler}, 0.5, 0))"),
                |lane| [5 + lane],
            );
        }
        program.check(&device);
    }
}
