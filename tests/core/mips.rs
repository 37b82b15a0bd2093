//! Mips against a filter by area on the CPU.

use daxa::*;

use crate::support;

/// Halves one axis of a box of values, each of which counts by the length that it covers.
fn halve(values: &[f32], extent: &mut [u32; 3], axis: usize) -> Vec<f32> {
    let (old, new) = (extent[axis] as usize, (extent[axis] as usize / 2).max(1));
    let step = extent[..axis].iter().product::<u32>() as usize;
    extent[axis] = new as u32;
    let average = |at: usize| {
        let (inner, place, outer) = (at % step, at / step % new, at / step / new);
        let parts = (place * old..(place + 1) * old).map(|part| part / new);
        parts.map(|from| values[(outer * old + from) * step + inner]).sum::<f32>() / old as f32
    };
    (0..values.len() / old * new).map(average).collect()
}

fn to_linear(byte: u8) -> f32 {
    let value = f32::from(byte) / 255.0;
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

#[test]
fn every_texel_counts_by_its_area_at_any_size_and_srgb_in_linear_light() {
    let (device, mut random) = (support::device(), fastrand::Rng::with_seed(3));
    let flat = |width, height| ImageInfo::new_2d(Format::Rgba8Unorm, width, height);
    let shapes = [
        flat(3, 1),
        flat(5, 7).layers(3),
        flat(64, 16),
        flat(31, 33),
        flat(135, 240),
        flat(1, 1001),
        ImageInfo::new_1d(Format::Rgba8Unorm, 23),
        ImageInfo::new_cube(Format::Rgba8Unorm, 7),
        ImageInfo::new_3d(Format::Rgba8Unorm, 4, 4, 8),
        ImageInfo::new_3d(Format::Rgba8Unorm, 1, 2, 7),
        ImageInfo::new_3d(Format::Rgba8Unorm, 13, 6, 35),
    ];
    for (shape, format) in
        shapes.iter().flat_map(|it| [(it, Format::Rgba8Unorm), (it, Format::Rgba8Srgb)])
    {
        let mut info = shape.clone().all_mips();
        info.format = format;
        let decode = |byte: u8| match format {
            Format::Rgba8Srgb => to_linear(byte),
            _ => f32::from(byte) / 255.0,
        };
        let image = device.own(device.create_image(&info).unwrap());
        let count = info.extent.iter().product::<u32>() * info.layers;
        let texels: Vec<_> = (0..count).map(|_| [255 * u8::from(random.bool()); 4]).collect();
        device.write_image(*image, &texels, Access::None, Access::TransferRead).unwrap();
        // Twice, so that the scratch images are used again.
        device.run(|commands| {
            (0..2).for_each(|_| {
                commands.generate_mips(*image, Access::TransferRead, Access::TransferRead)
            })
        });

        let mut expected: Vec<_> = texels.iter().map(|texel| decode(texel[0])).collect();
        let mut extent = info.extent;
        for mip in 1..info.mips {
            (0..3).for_each(|axis| expected = halve(&expected, &mut extent, axis));
            let found = device.read_image::<[u8; 4]>(image.region().mip(mip), Access::TransferRead);
            let errors = found.unwrap().into_iter().zip(&expected).map(|(a, b)| decode(a[0]) - b);
            let worst = errors.map(f32::abs).fold(0.0, f32::max);
            assert!(worst < 0.03, "mip {mip} of {format:?} {:?} is off by {worst}", info.extent);
        }
    }
    assert_eq!(device.live_slots(), []);
}
