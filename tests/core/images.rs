//! Images of every shape, and their views.

use daxa::*;

use crate::evaluate;
use crate::support::{self, assert_error};

const BOTH: ImageUsage = ImageUsage::SAMPLED.union(ImageUsage::STORAGE);

#[test]
fn every_mip_of_every_shape_goes_there_and_back() {
    let device = support::device_with(DeviceInfo::new().validation(Validation::Synchronization));
    let mut random = fastrand::Rng::with_seed(2);
    let mut infos = vec![
        ImageInfo::new_1d(Format::R8Unorm, 13),
        ImageInfo::new_1d(Format::Rg16Uint, 8).layers(3),
        ImageInfo::new_2d(Format::Rgba8Srgb, 7, 5),
        ImageInfo::new_2d(Format::Rgba32Uint, 4, 9).layers(2),
        ImageInfo::new_3d(Format::R16Uint, 5, 3, 6),
        ImageInfo::new_cube(Format::Rgba8Unorm, 4),
        ImageInfo::new_cube(Format::R32Sint, 2).layers(12),
        ImageInfo::new_2d(Format::D16Unorm, 6, 3),
    ];
    if device.has(Features::BC_FORMATS) {
        infos.extend(
            [Format::Bc1Unorm, Format::Bc7Srgb].map(|format| ImageInfo::new_2d(format, 10, 6)),
        );
    }
    for info in infos.into_iter().map(ImageInfo::all_mips) {
        let image = device.create_image(&info).unwrap();
        assert_eq!(device.image_info(image).unwrap(), info);
        assert_eq!(
            device.image_view_info(image.default_view()).unwrap().view_type,
            Some(info.view_type)
        );
        let mips: Vec<Vec<u8>> = (0..info.mips)
            .map(|mip| {
                let ([width, height, depth], side) =
                    (info.mip_extent(mip), info.format.block_side());
                let blocks = width.div_ceil(side) * height.div_ceil(side) * depth * info.layers;
                let bytes: Vec<_> =
                    (0..blocks * info.format.block_size()).map(|_| random.u8(..)).collect();
                device
                    .write_image(
                        image.region().mip(mip),
                        &bytes,
                        Access::None,
                        Access::ComputeSampled,
                    )
                    .unwrap();
                bytes
            })
            .collect();
        for (mip, bytes) in (0..).zip(mips) {
            let read =
                device.read_image::<u8>(image.region().mip(mip), Access::ComputeSampled).unwrap();
            assert_eq!(read, bytes, "mip {mip} of {info:?}");
        }
    }
}

#[test]
fn every_format_that_the_device_has_can_be_created_with_all_its_uses() {
    let device = support::device();
    for &format in Format::ALL {
        let usage = device.format_usage(format);
        match device.create_image(&ImageInfo::new_2d(format, 8, 8).usage(usage)) {
            Ok(_) => assert!(!usage.is_empty()),
            Err(error) => assert!(usage.is_empty(), "{error}"),
        }
    }
}

#[test]
fn a_view_chooses_its_mips_layers_and_type() {
    let device = support::device();
    let cubes = ImageInfo::new_cube(Format::R32Uint, 2).layers(12).mips(2).usage(BOTH);
    let image = device.create_image(&cubes).unwrap();
    let layers: Vec<u32> = (100..112).collect();
    device.write_image(image.region().mip(1), &layers, Access::None, Access::ComputeRead).unwrap();

    let view = |info: ImageViewInfo| device.create_image_view(&info.mips(1..)).unwrap();
    let face = view(ImageViewInfo::new(image).layers(7..8));
    let info = device.image_view_info(face).unwrap();
    assert_eq!(
        (info.view_type, info.slice),
        (Some(ViewType::D2), image.slice().mips(1..2).layers(7..8))
    );
    assert_eq!(
        evaluate(
            &device,
            "RESULT(0) = imageLoad(daxa_uimage2D(VIEW), ivec2(0)).x;",
            face.to_bits()
        ),
        [107]
    );
    let cube = view(ImageViewInfo::new(image).layers(6..).view_type(ViewType::Cube));
    let load = "RESULT(0) = imageLoad(daxa_uimageCube(VIEW), ivec3(0, 0, 3)).x;";
    assert_eq!(evaluate(&device, load, cube.to_bits()), [109]);
}

#[test]
fn an_srgb_view_of_a_storage_image_is_only_sampled() {
    let device = support::device();
    let info = ImageInfo::new_2d(Format::Rgba8Unorm, 1, 1).usage(BOTH).mutable_format(true);
    let image = device.create_image(&info).unwrap();
    let srgb =
        device.create_image_view(&ImageViewInfo::new(image).format(Format::Rgba8Srgb)).unwrap();
    device.run(|recorder| recorder.image_barrier(image, Access::None, Access::ComputeWrite));
    evaluate::<1>(
        &device,
        "imageStore(daxa_image2D(VIEW), ivec2(0), vec4(188.0 / 255.0));",
        image.to_bits(),
    );
    device.run(|recorder| {
        recorder.image_barrier(image, Access::ComputeWrite, Access::ComputeSampled)
    });

    let fetch = "RESULT(0) = floatBitsToUint(texelFetch(daxa_texture2D(VIEW), ivec2(0), 0).x);";
    let linear = ((188.0_f32 / 255.0 + 0.055) / 1.055).powf(2.4);
    assert!(
        (f32::from_bits(evaluate::<1>(&device, fetch, srgb.to_bits())[0]) - linear).abs() < 0.005
    );
}

#[test]
fn depth_and_stencil_are_sampled_through_views_of_their_own() {
    let device = support::device();
    let usage = ImageUsage::SAMPLED | ImageUsage::DEPTH_STENCIL_ATTACHMENT;
    let formats = [Format::D32FloatS8Uint, Format::D24UnormS8Uint];
    let format =
        formats.into_iter().find(|&format| device.format_usage(format).contains(usage)).unwrap();
    let image = device.create_image(&ImageInfo::new_2d(format, 2, 2).usage(usage)).unwrap();
    let stencil =
        device.create_image_view(&ImageViewInfo::new(image).aspect(Aspect::Stencil)).unwrap();
    let ready = Access::ComputeSampled | Access::DepthRead;
    device.run(|recorder| {
        recorder.image_barrier(image, Access::None, Access::TransferWrite);
        recorder.clear_image(image, ClearValue::DepthStencil(0.25, 93));
        recorder.image_barrier(image, Access::TransferWrite, ready);
    });
    let depth = "RESULT(0) = uint(round(100 * texelFetch(daxa_texture2D(VIEW), ivec2(1), 0).x));";
    assert_eq!(evaluate(&device, depth, image.to_bits()), [25]);
    let fetch = "RESULT(0) = texelFetch(daxa_utexture2D(VIEW), ivec2(1), 0).x;";
    assert_eq!(evaluate(&device, fetch, stencil.to_bits()), [93]);
    assert_eq!(
        device.read_image::<u8>(image.region().aspect(Aspect::Stencil), ready).unwrap(),
        [93; 4]
    );
}

#[test]
fn a_multisampled_image_is_cleared_and_fetched_by_sample() {
    let device = support::device();
    let image =
        device.create_image(&ImageInfo::new_2d(Format::Rgba8Unorm, 2, 2).samples(4)).unwrap();
    device.run(|recorder| {
        recorder.image_barrier(image, Access::None, Access::TransferWrite);
        recorder.clear_image(image, [0.2, 0.0, 0.0, 1.0]);
        recorder.image_barrier(image, Access::TransferWrite, Access::ComputeSampled);
    });
    let body = "RESULT(0) = textureSamples(daxa_texture2DMS(VIEW));
                RESULT(1) = packUnorm4x8(texelFetch(daxa_texture2DMS(VIEW), ivec2(1), 3));";
    assert_eq!(evaluate(&device, body, image.to_bits()), [4, 0xff00_0033]);
    let error = device.read_image::<u32>(image, Access::ComputeSampled).unwrap_err();
    assert_error(&error, ErrorKind::InvalidArgument, &["read_image", "multisampled"]);
}

#[test]
fn a_compressed_block_is_decoded_when_sampled() {
    let device = support::device();
    if !device.has(Features::BC_FORMATS) {
        return;
    }
    let image = device.create_image(&ImageInfo::new_2d(Format::Bc1Unorm, 4, 4)).unwrap();
    // Red and blue as 5:6:5, then indices: the second texel takes the second colour.
    device
        .write_image(image, &[0xf800_u16, 0x001f, 0b0100, 0], Access::None, Access::ComputeSampled)
        .unwrap();
    let body = "for (int x = 0; x < 2; x++) RESULT(x) = packUnorm4x8(texelFetch(daxa_texture2D(VIEW), ivec2(x, 0), 0));";
    assert_eq!(evaluate(&device, body, image.to_bits()), [0xff00_00ff, 0xffff_0000]);
}

#[test]
fn a_shader_writes_compressed_blocks_through_a_plain_view() {
    let device = support::device();
    if !device.has(Features::BC_FORMATS) {
        return;
    }
    let info = ImageInfo::new_2d(Format::Bc1Unorm, 10, 6).mips(2).name("atlas");
    let image = device.create_image(&info.clone().usage(BOTH).view_formats([Format::Rg32Uint]));
    let view = |image| ImageViewInfo::new(image).format(Format::Rg32Uint);
    let image = image.unwrap();
    let blocks = device.create_image_view(&view(image).mips(0..1)).unwrap();
    device.run(|commands| commands.image_barrier(image, Access::None, Access::ComputeWrite));
    // Every block is of one colour: red, but for the last, which is blue.
    let body = "for (int at = 0; at < 6; at++) imageStore(daxa_uimage2D(VIEW), ivec2(at % 3, at / 3), uvec4(at < 5 ? 0xf800 : 0x1f, 0, 0, 0));";
    evaluate::<1>(&device, &format!("{body} RESULT(0) = 0;"), blocks.to_bits());
    device.run(|it| it.image_barrier(image, Access::ComputeWrite, Access::ComputeSampled));
    let body = "for (int x = 0; x < 2; x++) RESULT(x) = packUnorm4x8(texelFetch(daxa_texture2D(VIEW), ivec2(7 + x, 5), 0));";
    assert_eq!(evaluate(&device, body, image.to_bits()), [0xff00_00ff, 0xffff_0000]);

    let error = device.create_image_view(&view(image)).unwrap_err();
    assert_error(&error, ErrorKind::InvalidArgument, &["atlas", "one mip"]);
    let unlisted = device.create_image(&info.mutable_format(true)).unwrap();
    let error = device.create_image_view(&view(unlisted).mips(0..1)).unwrap_err();
    assert_error(&error, ErrorKind::MissingUsage, &["atlas", "view_formats"]);
}

#[test]
fn samplers_filter_compare_and_show_their_border() {
    let device = support::device();
    let image = device.create_image(&ImageInfo::new_2d(Format::D32Float, 2, 1)).unwrap();
    device.write_image(image, &[0.25_f32, 0.75], Access::None, Access::ComputeSampled).unwrap();
    let nearest = SamplerInfo::new().filter(Filter::Nearest);
    let white = nearest
        .clone()
        .address_mode(AddressMode::ClampToBorder)
        .border_color(BorderColor::OpaqueWhite);
    let plain = |u| format!("textureLod(daxa_sampler2D(VIEW, SAMPLER), vec2({u}, 0.5), 0).x");
    let shadow =
        |u| format!("textureLod(daxa_sampler2DShadow(VIEW, SAMPLER), vec3({u}, 0.5, 0.5), 0)");
    for (info, sample, percent) in [
        (SamplerInfo::new(), plain(0.5), 50),
        (nearest.clone(), plain(1.2), 25),
        (nearest.clone().address_mode(AddressMode::MirroredRepeat), plain(1.2), 75),
        (white, plain(1.2), 100),
        (SamplerInfo::new().anisotropy(1000.0), plain(0.25), 25),
        (nearest.clone().compare(CompareOp::Less), shadow(0.2), 0),
        (nearest.compare(CompareOp::Less), shadow(0.8), 100),
    ] {
        let bits = device.create_sampler(&info).unwrap().to_bits();
        let body = format!(
            "daxa_SamplerId SAMPLER = daxa_SamplerId({bits}ul); RESULT(0) = uint(round(100 * \
             {sample}));"
        );
        assert_eq!(evaluate(&device, &body, image.to_bits()), [percent], "{info:?}");
    }
}
