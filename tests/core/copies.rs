//! Copies, clears, blits and mips, under synchronisation validation.

use daxa::Access::{TransferRead, TransferWrite};
use daxa::*;

use crate::support::{self, TestDevice};

fn device() -> TestDevice {
    support::device_with(DeviceInfo::new().validation(Validation::Synchronization))
}

fn filled<T: bytemuck::Pod>(
    device: &Device,
    info: &ImageInfo,
    texels: &[T],
    access: Access,
) -> ImageId {
    let image = device.create_image(info).unwrap();
    device.write_image(image, texels, Access::None, access).unwrap();
    image
}

#[test]
fn buffers_are_filled_and_copied_by_range() {
    let device = device();
    let (a, b) = (device.buffer_of(&[1_u32, 2, 3, 4]), device.buffer_of(&[0_u32; 6]));
    device.run(|recorder| {
        recorder.clear_buffer(b.slice(16..), 9);
        recorder.copy_buffer_to_buffer(a.slice(4..12), b.slice(4..));
        recorder.barrier(TransferRead, TransferWrite);
        recorder.copy_buffer_to_buffer(a.slice(12..), a);
    });
    assert_eq!(device.read_buffer::<u32>(a).unwrap(), [4, 2, 3, 4]);
    assert_eq!(device.read_buffer::<u32>(b).unwrap(), [0, 2, 3, 0, 9, 9]);
}

#[test]
fn a_box_of_texels_travels_from_a_buffer_through_two_images_and_back() {
    let device = device();
    let a = filled(&device, &ImageInfo::new_2d(Format::R32Uint, 3, 3), &[0_u32; 9], TransferWrite);
    let b =
        filled(&device, &ImageInfo::new_2d(Format::Rgba8Unorm, 4, 2), &[9_u32; 8], TransferWrite);
    let (source, result) = (device.buffer_of(&[0_u32, 1, 2, 3, 4]), device.buffer_of(&[0_u32; 8]));
    device.run(|recorder| {
        recorder.copy_buffer_to_image(source.slice(4..), a.region().offset([1, 1, 0]));
        recorder.image_barrier(a, TransferWrite, TransferRead);
        recorder.copy_image_to_image(a.region().offset([0, 1, 0]), b.region().offset([1, 0, 0]));
        recorder.image_barrier(b, TransferWrite, TransferRead);
        recorder.copy_image_to_buffer(b, result);
    });
    assert_eq!(device.read_buffer::<u32>(result).unwrap(), [9, 0, 1, 2, 9, 0, 3, 4]);
}

#[test]
fn layers_become_slices_and_words_become_blocks() {
    let device = device();
    let layers = filled(
        &device,
        &ImageInfo::new_2d(Format::R8Uint, 2, 1).layers(3),
        &[1_u8, 2, 3, 4, 5, 6],
        TransferRead,
    );
    let volume =
        filled(&device, &ImageInfo::new_3d(Format::R8Uint, 2, 1, 3), &[0_u8; 6], TransferWrite);
    device.run(|recorder| recorder.copy_image_to_image(layers.region().layers(1..), volume));
    assert_eq!(device.read_image::<u8>(volume, TransferWrite).unwrap(), [3, 4, 5, 6, 0, 0]);

    if device.has(Features::BC_FORMATS) {
        let words =
            filled(&device, &ImageInfo::new_2d(Format::Rg32Uint, 2, 1), &[7_u64, 8], TransferRead);
        let blocks =
            filled(&device, &ImageInfo::new_2d(Format::Bc1Unorm, 8, 4), &[0_u64; 2], TransferWrite);
        device.run(|recorder| recorder.copy_image_to_image(words, blocks));
        assert_eq!(device.read_image::<u64>(blocks, TransferWrite).unwrap(), [7, 8]);
    }
}

#[test]
fn a_blit_scales_and_converts() {
    let device = device();
    let small =
        filled(&device, &ImageInfo::new_2d(Format::R8Unorm, 2, 1), &[0_u8, 255], TransferRead);
    let wide =
        filled(&device, &ImageInfo::new_2d(Format::R32Float, 4, 1), &[9.0_f32; 4], TransferWrite);
    for (filter, expected) in
        [(Filter::Nearest, [0.0, 0.0, 1.0, 1.0]), (Filter::Linear, [0.0, 0.25, 0.75, 1.0])]
    {
        device.run(|recorder| recorder.blit_image_to_image(small, wide, filter));
        let texels = device.read_image::<f32>(wide, TransferWrite).unwrap();
        assert!(texels.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.01), "{texels:?}");
    }
}

#[test]
fn each_mip_is_the_mean_of_the_one_before() {
    let device = device();
    let mut texels: Vec<f32> = (0..2 * 8 * 8).map(|i| (i * 37 % 64) as f32).collect();
    let info = ImageInfo::new_2d(Format::R32Float, 8, 8).layers(2).all_mips();
    let image = filled(&device, &info, &texels, TransferWrite);
    device.run(|recorder| recorder.generate_mips(image, TransferWrite, Access::ComputeSampled));
    for (mip, side) in [(1, 4), (2, 2), (3, 1)] {
        let mean = |i: usize| {
            let corner = i / side * 4 * side + i % side * 2;
            [0, 1, 2 * side, 2 * side + 1].map(|step| texels[corner + step]).iter().sum::<f32>()
                / 4.0
        };
        texels = (0..2 * side * side).map(mean).collect();
        assert_eq!(
            device.read_image::<f32>(image.region().mip(mip), Access::ComputeSampled).unwrap(),
            texels
        );
    }
}

#[test]
fn a_batch_of_barriers_reaches_every_layer() {
    let device = device();
    let image = device.create_image(&ImageInfo::new_1d(Format::R32Sint, 1).layers(40)).unwrap();
    let layer = |layer| image.slice().layers(layer..=layer);
    device.run(|recorder| {
        let all: Vec<_> =
            (0..40).map(|i| ImageBarrier::new(layer(i), Access::None, TransferWrite)).collect();
        recorder.barriers(AccessSet::EMPTY, AccessSet::EMPTY, &all);
        (0..40).for_each(|i| recorder.clear_image(layer(i), [-(i as i32); 4]));
    });
    assert_eq!(
        device.read_image::<i32>(image, TransferWrite).unwrap(),
        (0..40).map(|i| -i).collect::<Vec<_>>()
    );
}
