//! Opening a device, and buffers, images, samplers and memory blocks with their transfers.

use daxa::*;

use crate::stage::Stage;
use crate::sweep;

#[test]
fn opening_a_device() {
    sweep::opening(DeviceInfo::new().name("swept"), buffers);
}

/// This one makes placeholders, and the buffers of checked mode.
#[test]
fn opening_a_checked_device_without_null_descriptors() {
    let info = DeviceInfo::new().checked(true).disabled_features(Features::NULL_DESCRIPTOR);
    sweep::opening(info, buffers);
}

#[test]
fn buffers_and_their_transfers() {
    sweep::part(DeviceInfo::new(), buffers);
}

#[test]
fn images_samplers_and_memory_blocks() {
    sweep::part(DeviceInfo::new(), images);
}

fn buffers(stage: &mut Stage) -> Result<()> {
    let device = stage.device.clone();
    let shared = stage.buffer(16, Memory::Device)?;
    let own = stage.keep(
        device.create_buffer(&BufferInfo::new(1 << 16).memory(Memory::Readback).name("own")),
    )?;
    device.write_buffer(shared, &[1u32, 2, 3, 4])?;
    stage.run(|recorder| recorder.copy_buffer_to_buffer(shared, own))?;
    assert_eq!(device.read_buffer::<u32>(own.slice(..16))?, [1, 2, 3, 4]);
    Ok(())
}

fn images(stage: &mut Stage) -> Result<()> {
    let device = stage.device.clone();
    let sampler = stage.keep(device.create_sampler(&SamplerInfo::new().filter(Filter::Nearest)))?;
    let info = ImageInfo::new_2d(Format::R32Uint, 4, 4).usage(ImageUsage::SAMPLED).sampler(sampler);
    let own = stage.keep(device.create_image(&info))?;
    stage.keep(device.create_image_view(&ImageViewInfo::new(own)))?;

    let (image, buffer) = (device.image_memory_requirements(&info)?, BufferInfo::new(64));
    let block = device.create_memory_block(&MemoryBlockInfo::new(MemoryRequirements::new(
        1 << 17,
        1 << 16,
        image.memory_type_bits,
    )))?;
    let placed_image = stage.keep(device.create_image_from_memory_block(&info, &block, 0))?;
    let placed_buffer =
        stage.keep(device.create_buffer_from_memory_block(&buffer, &block, 1 << 16))?;
    let result = stage.buffer(64, Memory::Readback)?;
    stage.run(|recorder| {
        recorder.clear_buffer(placed_buffer, 7);
        recorder.barrier(Access::TransferWrite, Access::TransferRead);
        for image in [own, placed_image] {
            recorder.image_barrier(image, Access::None, Access::TransferWrite);
        }
        recorder.copy_buffer_to_image(placed_buffer, placed_image);
        recorder.image_barrier(placed_image, Access::TransferWrite, Access::TransferRead);
        recorder.copy_image_to_image(placed_image, own);
        recorder.image_barrier(own, Access::TransferWrite, Access::TransferRead);
        recorder.copy_image_to_buffer(own, result);
    })?;
    assert_eq!(device.read_buffer::<u32>(result)?, [7; 16]);
    Ok(())
}
