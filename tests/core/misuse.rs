//! Bad input gives a named error, and the next valid call works.

use daxa::ErrorKind::*;
use daxa::Format::*;
use daxa::{
    Access, AccessSet, Aspect, BufferId, BufferInfo, ClearValue, CommandRecorder, DeviceInfo,
    ErrorKind, Features, Filter,
};
use daxa::{
    ImageId, ImageInfo, ImageUsage, ImageViewId, ImageViewInfo, Queue, SamplerId, SamplerInfo,
    SubmitInfo, TimelineSemaphoreInfo, ViewType,
};

use crate::support::{self, TestDevice, assert_error};

fn assert_still_works(device: &TestDevice) {
    assert_eq!(crate::evaluate(device, "RESULT(0) = uint(p.id);", 17), [17]);
}

#[test]
fn an_error_names_the_call_its_place_the_object_and_the_numbers() {
    let device = support::device();
    let [particles, other] = [("particles", 1024), ("other", 1024)]
        .map(|(name, size)| device.create_buffer(&BufferInfo::new(size).name(name)).unwrap());
    let mut recorder = device.recorder();
    let line = line!() + 1;
    recorder.copy_buffer_to_buffer(other, particles.slice(256..));
    recorder.dispatch(1, 1, 1);
    let expected = format!(
        "copy_buffer_to_buffer at {}:{line}: bytes 256..1280 do not fit in buffer \"particles\" \
         (1024 bytes)",
        file!()
    );
    assert_eq!(recorder.finish().unwrap_err().to_string(), expected);
}

#[test]
fn descriptions_that_cannot_be_made_are_refused() {
    let device = support::device_with(
        DeviceInfo::new().disabled_features(Features::ANISOTROPY | Features::BC_FORMATS),
    );
    for (size, kind) in [(0, InvalidSize), (u64::MAX, LimitExceeded), (1 << 50, LimitExceeded)] {
        assert_error(
            &device.create_buffer(&BufferInfo::new(size).name("it")).unwrap_err(),
            kind,
            &["buffer \"it\""],
        );
    }
    let square = |side| ImageInfo::new_2d(Rgba8Unorm, side, side);
    for (info, kind) in [
        (square(0), InvalidSize),
        (square(4).mips(0), InvalidSize),
        (square(4).layers(0), InvalidSize),
        (square(4).mips(4), LimitExceeded),
        (square(u32::MAX), LimitExceeded),
        (square(4).layers(u32::MAX), LimitExceeded),
        (ImageInfo::new_2d(Rgba32Float, 16384, 16384).layers(2048), LimitExceeded),
        (square(4).layers(2).usage(ImageUsage::SHADING_RATE), InvalidArgument),
        (square(4).samples(3), InvalidArgument),
        (square(4).samples(4).mips(2), InvalidArgument),
        (square(4).samples(1 << 20), UnsupportedFormat),
        (ImageInfo::new_3d(R8Unorm, 2, 2, 2).layers(2), InvalidArgument),
        (ImageInfo::new_cube(R8Unorm, 2).layers(7), InvalidArgument),
        (square(4).usage(ImageUsage::DEPTH_STENCIL_ATTACHMENT), UnsupportedFormat),
        (ImageInfo::new_2d(D32Float, 4, 4).usage(ImageUsage::COLOR_ATTACHMENT), UnsupportedFormat),
        (ImageInfo::new_2d(Bc1Unorm, 4, 4), MissingFeature),
    ] {
        assert_error(&device.create_image(&info.name("it")).unwrap_err(), kind, &["image \"it\""]);
    }
    for (info, kind) in [
        (SamplerInfo::new().min_lod(2.0).max_lod(1.0), InvalidArgument),
        (SamplerInfo::new().max_lod(f32::NAN), InvalidArgument),
        (SamplerInfo::new().anisotropy(0.0), InvalidArgument),
        (SamplerInfo::new().mip_bias(1e9), LimitExceeded),
        (SamplerInfo::new().anisotropy(4.0), MissingFeature),
    ] {
        assert_error(
            &device.create_sampler(&info.name("it")).unwrap_err(),
            kind,
            &["sampler \"it\""],
        );
    }
    assert_eq!(device.live_slots(), []);

    let image = device.create_image(&square(4).layers(6).name("it")).unwrap();
    let view = || ImageViewInfo::new(image);
    for (info, kind) in [
        (view().mips(1..), OutOfBounds),
        (view().layers(4..=u32::MAX), OutOfBounds),
        (view().layers(2..2), InvalidSize),
        (view().view_type(ViewType::D2), InvalidArgument),
        (view().view_type(ViewType::Cube), InvalidArgument),
        (view().layers(..1).view_type(ViewType::D3), InvalidArgument),
        (view().format(Rgba8Srgb), MissingUsage),
        (view().format(R8Unorm), FormatMismatch),
        (view().aspect(Aspect::Depth), FormatMismatch),
    ] {
        assert_error(&device.create_image_view(&info).unwrap_err(), kind, &["image \"it\""]);
    }
    assert_still_works(&device);
}

#[test]
fn ids_that_are_null_stale_foreign_or_of_another_kind_are_told_apart() {
    let (device, other) = (support::device(), support::device());
    let make = |device: &TestDevice| {
        let image = device.create_image(&ImageInfo::new_2d(R8Unorm, 1, 1)).unwrap();
        let view = device.create_image_view(&ImageViewInfo::new(image)).unwrap();
        let sampler = device.create_sampler(&SamplerInfo::new()).unwrap();
        [device.buffer_of(&[0_u32]).to_bits(), image.to_bits(), view.to_bits(), sampler.to_bits()]
    };
    let destroy = |[buffer, image, view, sampler]: [u64; 4]| {
        [
            device.destroy_buffer(BufferId::from_bits(buffer)),
            device.destroy_image(ImageId::from_bits(image)),
            device.destroy_image_view(ImageViewId::from_bits(view)),
            device.destroy_sampler(SamplerId::from_bits(sampler)),
        ]
        .map(|result| result.err().map(|error| error.kind()))
    };
    let (own @ [buffer, image, view, sampler], foreign) = (make(&device), make(&other));
    assert_eq!(destroy([0; 4]), [Some(NullId); 4]);
    assert_eq!(destroy(foreign), [Some(ForeignObject); 4]);
    assert_eq!(destroy([sampler, view, image, buffer]), [Some(WrongKind); 4]);
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..2000 {
        let noise = [(); 4].map(|()| random.u64(..) >> random.u32(..64));
        assert!(!destroy(noise).contains(&None), "{noise:?}");
    }
    assert_eq!(destroy(own), [None; 4]);
    assert_eq!(destroy(own), [Some(StaleId); 4]);

    let (pipeline, semaphore) = (
        crate::kernel(&other, ""),
        other.create_timeline_semaphore(&TimelineSemaphoreInfo::new()).unwrap(),
    );
    for error in [
        device.refusal(|recorder| recorder.set_pipeline(&pipeline)),
        device.submit(other.recorder().finish().unwrap()).unwrap_err(),
        device.submit(SubmitInfo::new(Queue::Main).wait(&semaphore, 0)).unwrap_err(),
    ] {
        assert_error(&error, ForeignObject, &["another device"]);
    }
    assert_still_works(&device);
}

#[test]
fn commands_that_do_not_fit_their_resources_are_refused() {
    let device = support::device();
    let buffer = device.create_buffer(&BufferInfo::new(64).name("small")).unwrap();
    let create =
        |format, name| device.create_image(&ImageInfo::new_2d(format, 8, 8).name(name)).unwrap();
    let (color, words, bytes, blocks) = (
        create(Rgba8Unorm, "color"),
        create(R32Uint, "words"),
        create(R8Unorm, "bytes"),
        create(Bc1Unorm, "blocks"),
    );
    let (pipeline, corner) = (crate::kernel(&device, ""), color.region().extent([2, 2, 1]));
    let refused = |kind: ErrorKind, part: &str, record: &dyn Fn(&mut CommandRecorder)| {
        let error = device.refusal(|recorder| {
            recorder.set_pipeline(&pipeline);
            record(recorder);
        });
        assert_error(&error, kind, &[file!(), part]);
    };

    refused(OutOfBounds, "small", &|it| it.clear_buffer(buffer.slice(60..68), 0));
    refused(OutOfBounds, "small", &|it| it.clear_buffer(buffer.slice(u64::MAX..), 0));
    refused(OutOfBounds, "small", &|it| it.clear_buffer(buffer.slice(4..=u64::MAX), 0));
    refused(OutOfBounds, "small", &|it| it.clear_buffer(buffer.slice(65..), 0));
    refused(Misaligned, "small", &|it| it.clear_buffer(buffer.slice(2..6), 0));
    refused(Misaligned, "small", &|it| it.clear_buffer(buffer.slice(..6), 0));
    refused(Overlap, "small", &|it| it.copy_buffer_to_buffer(buffer.slice(..8), buffer.slice(7..)));
    refused(OutOfBounds, "small", &|it| {
        it.copy_buffer_to_buffer(buffer.slice(..8), buffer.slice(8..12))
    });
    refused(OutOfBounds, "small", &|it| it.dispatch_indirect(buffer.slice(56..)));
    refused(Misaligned, "small", &|it| it.dispatch_indirect(buffer.slice(2..)));
    refused(LimitExceeded, "workgroups", &|it| it.dispatch(1, u32::MAX, 1));
    refused(OutOfBounds, "slot 8", &|it| it.set_uniform_buffer(8, buffer));
    refused(Misaligned, "small", &|it| it.set_uniform_buffer(0, buffer.slice(1..)));
    refused(InvalidSize, "6 bytes", &|it| it.push_constant(&[0_u16; 3]));
    refused(LimitExceeded, "1024 bytes", &|it| it.push_constant(&[0_u32; 256]));
    refused(InvalidState, "label", &|it| it.end_label());

    refused(OutOfBounds, "small", &|it| it.copy_buffer_to_image(buffer, color));
    refused(Misaligned, "small", &|it| it.copy_image_to_buffer(corner, buffer.slice(2..)));
    refused(OutOfBounds, "color", &|it| it.copy_image_to_buffer(corner.offset([7, 0, 0]), buffer));
    refused(OutOfBounds, "color", &|it| {
        it.copy_image_to_buffer(corner.offset([u32::MAX, 0, 0]), buffer)
    });
    refused(OutOfBounds, "color", &|it| it.copy_image_to_buffer(corner.mip(40), buffer));
    refused(OutOfBounds, "color", &|it| it.copy_image_to_buffer(corner.extent([0, 9, 1]), buffer));
    refused(Misaligned, "blocks", &|it| {
        it.copy_buffer_to_image(buffer, blocks.region().extent([2, 4, 1]))
    });
    refused(FormatMismatch, "bytes", &|it| it.copy_image_to_image(color, bytes));
    refused(InvalidSize, "words", &|it| {
        it.copy_image_to_image(corner, words.region().extent([3, 2, 1]))
    });
    let edge = device.create_image(&ImageInfo::new_2d(Bc1Unorm, 2, 2).name("edge")).unwrap();
    let block = blocks.region().extent([4, 4, 1]);
    refused(OutOfBounds, "edge", &|it| it.copy_image_to_image(block, edge));
    refused(InvalidSize, "edge", &|it| it.copy_image_to_image(edge, block));
    refused(Overlap, "color", &|it| it.copy_image_to_image(corner, corner.offset([4, 4, 0])));
    refused(FormatMismatch, "words", &|it| it.blit_image_to_image(color, words, Filter::Nearest));
    refused(UnsupportedFormat, "blocks", &|it| {
        it.blit_image_to_image(color, blocks, Filter::Nearest)
    });
    refused(FormatMismatch, "ClearValue::Uint", &|it| it.clear_image(words, [1.0; 4]));
    refused(UnsupportedFormat, "blocks", &|it| it.clear_image(blocks, ClearValue::Zero));

    refused(MissingUsage, "STORAGE", &|it| {
        it.image_barrier(color, Access::None, Access::ComputeWrite)
    });
    for after in [
        Access::None.into(),
        AccessSet::EMPTY,
        Access::IndexRead.into(),
        Access::Present.into(),
        Access::ComputeSampled | Access::TransferRead,
    ] {
        refused(InvalidAccess, "color", &|it| it.image_barrier(color, Access::None, after));
    }

    let short =
        device.write_image(color, &[0_u8; 255], Access::None, Access::ComputeSampled).unwrap_err();
    assert_error(&short, InvalidSize, &["color", "256", "255"]);
    assert_error(
        &device.read_buffer::<[u8; 3]>(buffer).unwrap_err(),
        InvalidSize,
        &["small", "[u8; 3]"],
    );
    assert_error(&device.read_buffer::<()>(buffer).unwrap_err(), InvalidSize, &["small"]);
    assert_still_works(&device);
}

#[test]
fn a_full_table_is_an_error_until_something_is_destroyed() {
    let device = support::device_with(DeviceInfo::new().table_limit(5));
    let (buffer, image) = (BufferInfo::new(4), ImageInfo::new_2d(R8Unorm, 1, 1));
    let last = (0..5)
        .map(|_| (device.create_buffer(&buffer).unwrap(), device.create_image(&image).unwrap()))
        .max()
        .unwrap();
    assert_error(
        &device.create_buffer(&buffer).unwrap_err(),
        TableFull,
        &["5 buffer slots", "table_limit"],
    );
    assert_error(&device.create_image(&image).unwrap_err(), TableFull, &["5 view slots"]);

    // A create that finds no room reclaims by itself.
    device.destroy_buffer(last.0).unwrap();
    device.destroy_image(last.1).unwrap();
    assert_eq!(device.create_image(&image).unwrap().index(), last.1.index());
    assert_still_works(&device);
}
