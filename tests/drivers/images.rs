//! Every format in every shape and use that the device claims, and what reaches the driver of copies.

use daxa::ash::vk;
use daxa::*;

use crate::shim::{Shim, chained, items};
use crate::support::{self, PATIENCE, TestDevice, assert_error};
use crate::{QUEUES, shimmed, watch};

/// Moves texels in and out, and on the main queue also clears them and fills the mips.
fn exercise(device: &TestDevice, info: &ImageInfo, queue: Queue) {
    let create = || match device.create_image(info) {
        // Vulkan promises few shapes of depth and of compressed formats.
        Err(error)
            if info.view_type != ViewType::D2 && error.kind() == ErrorKind::UnsupportedFormat =>
        {
            None
        }
        image => Some(image.unwrap()),
    };
    let (Some(a), Some(b)) = (create(), create()) else { return };
    let bytes = device.create_buffer(&BufferInfo::new(1 << 14)).unwrap();
    let (read, write) = (Access::TransferRead, Access::TransferWrite);
    let mut commands = device.recorder_on(queue);
    commands.barriers(
        AccessSet::EMPTY,
        AccessSet::EMPTY,
        &[a, b].map(|it| ImageBarrier::new(it, Access::None, write)),
    );
    commands.copy_buffer_to_image(bytes, a);
    commands.image_barrier(a, write, read);
    commands.copy_image_to_image(a.region().mip(1), b.region().mip(1));
    commands.barrier(read | write, read | write);
    commands.copy_image_to_buffer(a, bytes);
    if queue != Queue::Transfer && !info.format.is_compressed() {
        commands.clear_image(b, ClearValue::Zero);
    }
    let blits = FormatFeatures::BLIT_SOURCE | FormatFeatures::BLIT_DESTINATION;
    if queue == Queue::Main && device.format_features(info.format).contains(blits) {
        commands.generate_mips(a, read, read);
    }
    device.submit(commands.finish().unwrap()).unwrap().wait(PATIENCE).unwrap();
    let view = device.create_image_view(&ImageViewInfo::new(a).mips(1..2).layers(..1)).unwrap();
    device.destroy_image_view(view).and(device.destroy_buffer(bytes)).unwrap();
    device.destroy_image(a).and(device.destroy_image(b)).unwrap();
}

#[test]
fn every_format_does_all_that_the_device_claims_for_it() {
    let device = support::device();
    let mut formats = 0;
    for &format in Format::ALL {
        let usage = device.format_usage(format) - ImageUsage::SHADING_RATE;
        if usage.is_empty() {
            let error = device.create_image(&ImageInfo::new_2d(format, 8, 8)).unwrap_err();
            let kinds = [ErrorKind::UnsupportedFormat, ErrorKind::MissingFeature];
            assert!(kinds.contains(&error.kind()), "{error}");
            assert_eq!(device.format_features(format), FormatFeatures::empty());
            continue;
        }
        formats += 1;
        let shapes = [
            ImageInfo::new_2d(format, 8, 8),
            ImageInfo::new_2d(format, 8, 8).layers(3),
            ImageInfo::new_1d(format, 8),
            ImageInfo::new_3d(format, 8, 8, 4),
            ImageInfo::new_cube(format, 8).layers(12),
        ];
        for (place, shape) in shapes.into_iter().enumerate() {
            let queue = if format.is_color() { QUEUES[(place + formats) % 3] } else { Queue::Main };
            exercise(&device, &shape.usage(usage).all_mips().name(format!("{format:?}")), queue);
        }
    }
    assert!(formats > 60, "only {formats} formats");
    // Vulkan demands this much of every device.
    let always = FormatFeatures::FORMATLESS_WRITE | FormatFeatures::ATOMICS;
    assert!(device.format_features(Format::R32Uint).contains(always));
}

#[test]
fn samplers_of_every_kind_and_resources_in_one_block() {
    let device = support::device();
    for mode in [AddressMode::Repeat, AddressMode::ClampToEdge, AddressMode::ClampToBorder] {
        let info = SamplerInfo::new().address_mode(mode).border_color(BorderColor::OpaqueWhite);
        device.create_sampler(&info.clone().compare(CompareOp::Less)).unwrap();
        device.create_sampler(&info.anisotropy(16.0)).unwrap();
    }
    let image =
        ImageInfo::new_2d(Format::Rgba16Float, 256, 256).usage(ImageUsage::COLOR_ATTACHMENT);
    let (buffer, needs) =
        (BufferInfo::new(4096), device.image_memory_requirements(&image).unwrap());
    let types = needs.memory_type_bits
        & device.buffer_memory_requirements(&buffer).unwrap().memory_type_bits;
    let needs = MemoryRequirements::new(needs.size, needs.alignment, types);
    let block = device.create_memory_block(&MemoryBlockInfo::new(needs)).unwrap();
    let image = device.create_image_from_memory_block(&image, &block, 0).unwrap();
    let buffer = device.create_buffer_from_memory_block(&buffer, &block, 0).unwrap();
    device.run(|commands| {
        commands.clear_buffer(buffer, 1);
        commands.image_barrier(image, Access::None | Access::TransferWrite, Access::TransferWrite);
        commands.clear_image(image, [1.0; 4]);
    });
}

#[test]
fn copies_and_blits_carry_depth_and_stencil_unless_a_region_names_one() {
    use vk::{CommandBuffer, Image, ImageAspectFlags as Aspects, ImageLayout as Layout};
    let shim = Shim::new();
    let device = shimmed(&shim, DeviceInfo::new());
    type Copy = (CommandBuffer, Image, Layout, Image, Layout, u32, *const vk::ImageCopy);
    type Blit =
        (CommandBuffer, Image, Layout, Image, Layout, u32, *const vk::ImageBlit, vk::Filter);
    let all = |masks: &mut dyn Iterator<Item = [vk::ImageSubresourceLayers; 2]>| {
        masks.fold([Aspects::empty(); 2], |[a, b], [from, to]| {
            [a | from.aspect_mask, b | to.aspect_mask]
        })
    };
    let copies = watch(&shim, "vkCmdCopyImage", move |call: &Copy| {
        // SAFETY: the call has that many regions.
        all(&mut unsafe { items(call.6, call.5) }
            .iter()
            .map(|it| [it.src_subresource, it.dst_subresource]))
    });
    let blits = watch(&shim, "vkCmdBlitImage", move |call: &Blit| {
        // SAFETY: as above.
        all(&mut unsafe { items(call.6, call.5) }
            .iter()
            .map(|it| [it.src_subresource, it.dst_subresource]))
    });
    let format = Format::D32FloatS8Uint;
    let info = ImageInfo::new_2d(format, 4, 4).mips(2).usage(ImageUsage::DEPTH_STENCIL_ATTACHMENT);
    let [a, b] = [(); 2].map(|()| device.create_image(&info).unwrap());
    let can_blit = device.format_features(format).contains(FormatFeatures::BLIT_DESTINATION);
    let (both, stencil) = (Aspects::DEPTH | Aspects::STENCIL, Some(Aspect::Stencil));
    for (named, expected) in [
        ([None, None], both),
        ([stencil, None], Aspects::STENCIL),
        ([None, stencil], Aspects::STENCIL),
        ([Some(Aspect::Depth); 2], Aspects::DEPTH),
    ] {
        let [mut from, mut to] = [a.region(), b.region()];
        [from.aspect, to.aspect] = named;
        let mut commands = device.recorder();
        commands.copy_image_to_image(from, to);
        assert_eq!(copies(), [[expected; 2]]);
        if can_blit {
            commands.blit_image_to_image(from, to, Filter::Nearest);
            commands.generate_mips(a, Access::TransferRead, Access::TransferRead);
            assert_eq!(blits(), [[expected; 2], [both; 2]]);
        }
        drop(commands.finish().unwrap());
    }
}

/// Whether an image is mutable, its list of view formats, and whether it is exclusive.
pub(crate) type Creation = (bool, Vec<vk::Format>, bool);

pub(crate) fn watch_creations(shim: &Shim) -> impl Fn() -> Vec<Creation> {
    type Call<'a> = (
        vk::Device,
        *const vk::ImageCreateInfo<'a>,
        *const vk::AllocationCallbacks<'a>,
        *mut vk::Image,
    );
    watch(shim, "vkCreateImage", |call: &Call<'_>| {
        // SAFETY: the call's arguments are valid.
        unsafe {
            let info = &*call.1;
            let list = chained::<vk::ImageFormatListCreateInfo>(info.p_next);
            (
                info.flags.contains(vk::ImageCreateFlags::MUTABLE_FORMAT),
                list.map_or(Vec::new(), |it| {
                    items(it.p_view_formats, it.view_format_count).to_vec()
                }),
                info.sharing_mode == vk::SharingMode::EXCLUSIVE,
            )
        }
    })
}

#[test]
fn listed_view_formats_reach_the_driver_and_no_others_are_allowed() {
    let shim = Shim::new();
    let device = shimmed(&shim, DeviceInfo::new());
    let creations = watch_creations(&shim);
    let srgb =
        ImageInfo::new_2d(Format::Rgba8Srgb, 8, 8).usage(ImageUsage::SAMPLED | ImageUsage::STORAGE);
    let info = srgb.clone().view_formats([Format::Rgba8Unorm; 2]).queue(Queue::Main).name("albedo");
    let image = device.create_image(&info).unwrap();
    assert_eq!(
        creations(),
        [(true, vec![vk::Format::R8G8B8A8_UNORM, vk::Format::R8G8B8A8_SRGB], true)]
    );
    assert_eq!(device.image_info(image).unwrap(), info);
    assert!(device.image_memory_requirements(&info).unwrap().size >= 256);

    let view = |format| device.create_image_view(&ImageViewInfo::new(image).format(format));
    view(Format::Rgba8Unorm).and(view(Format::Rgba8Srgb)).unwrap();
    assert_error(
        &view(Format::R32Uint).unwrap_err(),
        ErrorKind::MissingUsage,
        &["albedo", "R32Uint", "view_formats"],
    );
    let refusal = |format| device.create_image(&srgb.clone().view_formats([format])).unwrap_err();
    assert_error(&refusal(Format::R16Float), ErrorKind::FormatMismatch, &["R16Float"]);
    assert_error(&refusal(Format::Bgra8Srgb), ErrorKind::UnsupportedFormat, &["STORAGE"]);

    device
        .create_image(&srgb.usage(ImageUsage::SAMPLED).view_formats([Format::Rgba8Srgb]))
        .unwrap();
    assert!(!creations()[0].0, "a list of its own format alone needs no mutable image");
}

#[test]
fn an_image_that_is_kept_to_a_queue_is_refused_on_the_others_and_still_read_and_written() {
    let device = support::device();
    let bytes = device.buffer_of(&[0_u32; 4]);
    for own in QUEUES {
        let image = device
            .create_image(&ImageInfo::new_2d(Format::R32Uint, 2, 2).queue(own).name("kept"))
            .unwrap();
        device.write_image(image, &[7_u32; 4], Access::None, Access::TransferRead).unwrap();
        assert_eq!(device.read_image::<u32>(image, Access::TransferRead).unwrap().len(), 4);
        for other in QUEUES.into_iter().filter(|&other| other != own) {
            let commands: [&dyn Fn(&mut CommandRecorder); 4] = [
                &|it| it.image_barrier(image, Access::None, Access::TransferWrite),
                &|it| it.copy_image_to_buffer(image, bytes),
                &|it| it.clear_image(image, ClearValue::Zero),
                &|it| it.generate_mips(image, Access::None, Access::TransferRead),
            ];
            for command in commands {
                let mut recorder = device.recorder_on(other);
                command(&mut recorder);
                assert_error(
                    &recorder.finish().unwrap_err(),
                    ErrorKind::WrongQueue,
                    &["kept", &format!("{own:?}")],
                );
            }
        }
    }
    let drawn = ImageInfo::new_2d(Format::R32Uint, 2, 2).usage(ImageUsage::COLOR_ATTACHMENT);
    assert_error(
        &device.create_image(&drawn.queue(Queue::Compute)).unwrap_err(),
        ErrorKind::WrongQueue,
        &["Main"],
    );
}
