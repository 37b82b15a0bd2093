//! egui's own textures, and views of every kind as textures.

use daxa::*;
use daxa_egui::{Painter, texture_id};
use egui::{Color32, ColorImage, TextureFilter, TextureId, TextureOptions, Ui};

use crate::canvas::*;
use crate::shim::Shim;
use crate::support::assert_error;

fn row(colors: &[[u8; 4]]) -> ColorImage {
    ColorImage::from_rgba_premultiplied([colors.len(), 1], colors.as_flattened())
}

#[test]
fn frames_in_flight_each_see_their_own_changes_and_nothing_waits() {
    let canvas = Canvas::on(DeviceInfo::new().checked(true), [2, 1]);
    let held = canvas.device.hold_in_driver(canvas.device.recorder().finish().unwrap());
    let options = TextureOptions::NEAREST;
    let mut texture = canvas.context.load_texture("pair", row(&[RED, RED]), options);
    let (id, mut targets) = (texture.id(), Vec::new());
    let mut frame = |after: &mut dyn FnMut()| {
        let ui = |ui: &mut Ui| {
            image(ui, id, [0.0, 0.0, 2.0, 1.0]);
            after();
        };
        canvas.update(ui).unwrap();
        let (target, list) = canvas.record();
        canvas.device.submit(list).unwrap();
        targets.push(target);
    };
    frame(&mut || {});
    texture.set_partial([1, 0], row(&[GREEN]), options);
    frame(&mut || {});
    texture.set_partial([0, 0], row(&[GREEN, BLUE]), options);
    texture.set_partial([0, 0], row(&[BLACK]), options);
    frame(&mut || {});
    texture.set(row(&[BLUE]), options);
    let mut texture = Some(texture);
    frame(&mut || drop(texture.take()));
    frame(&mut || {});
    held.release();
    let found: Vec<_> = targets.iter().map(|target| canvas.read(**target).all).collect();
    assert_eq!(found, [[RED, RED], [RED, GREEN], [BLACK, BLUE], [BLUE, BLUE], [MAGENTA; 2]]);
    assert!(!canvas.device.live_slots().iter().any(|slot| slot.name.contains("egui texture")));
}

#[test]
fn filters_wrapping_and_mips_follow_the_options() {
    let canvas = Canvas::new([8, 1]);
    let (dark, light) = ([0, 0, 0, 255], [200, 0, 0, 255]);
    let reds = |options, texels: &[[u8; 4]], repeats: f32| {
        let texture = canvas.context.load_texture("row", row(texels), options);
        let (to, from) = (rect([0.0, 0.0, 8.0, 1.0]), rect([0.0, 0.0, repeats, 1.0]));
        let pixels =
            canvas.draw(|ui| _ = ui.painter().image(texture.id(), to, from, Color32::WHITE));
        pixels.all.iter().map(|pixel| (pixel[0] + 2) / 25).collect::<Vec<_>>()
    };
    let pair = [dark, light];
    assert_eq!(reds(TextureOptions::NEAREST, &pair, 1.0), [0, 0, 0, 0, 8, 8, 8, 8]);
    assert_eq!(reds(TextureOptions::LINEAR, &pair, 1.0), [0, 0, 1, 3, 5, 7, 8, 8]);
    assert_eq!(reds(TextureOptions::NEAREST, &pair, 4.0), [0, 8, 8, 8, 8, 8, 8, 8]);
    assert_eq!(reds(TextureOptions::NEAREST_REPEAT, &pair, 4.0), [0, 8, 0, 8, 0, 8, 0, 8]);
    assert_eq!(reds(TextureOptions::NEAREST_MIRRORED_REPEAT, &pair, 4.0), [0, 8, 8, 0, 0, 8, 8, 0]);
    let sparse = [light, dark, dark, dark].repeat(8);
    assert_eq!(reds(TextureOptions::LINEAR, &sparse, 1.0), [0; 8]);
    let mips = TextureOptions::LINEAR.with_mipmap_mode(Some(TextureFilter::Linear));
    assert_eq!(reds(mips, &sparse, 1.0), [2; 8]);
}

#[test]
fn text_is_the_same_after_the_atlas_has_grown_in_pieces() {
    let canvas = Canvas::new([120, 40]);
    let text = |canvas: &Canvas, text: &str, size| {
        canvas.draw(|ui| _ = ui.label(egui::RichText::new(text).size(size).color(Color32::WHITE)))
    };
    let atlas = || canvas.device.live_slots().into_iter().find(|it| it.name == "egui fonts");
    let before = text(&canvas, "Hello", 20.0);
    assert!((50..1000).contains(&before.all.iter().filter(|pixel| pixel[0] > 128).count()));
    let small = atlas().unwrap();
    let patched = text(&canvas, "world", 21.0);
    assert_eq!(atlas().unwrap(), small);
    text(&canvas, "WM", 200.0);
    assert!(atlas().unwrap().size > small.size);
    assert!(text(&canvas, "Hello", 20.0) == before && text(&canvas, "world", 21.0) == patched);
}

#[test]
fn a_texture_that_fails_is_named_and_one_that_lacked_memory_comes_later() {
    let shim = Shim::new();
    // SAFETY: the shim passes every call on to the loader, or fails it as a driver may.
    let canvas = Canvas::on(unsafe { DeviceInfo::new().entry(shim.entry()) }, [1, 1]);
    canvas.draw(|_| {});
    let options = TextureOptions::NEAREST;
    let mut texture = canvas.context.load_texture("green", row(&[GREEN]), options);
    let _empty = canvas.context.load_texture("empty", ColorImage::default(), options);
    let id = texture.id();
    let ui = |ui: &mut Ui| image(ui, id, [0.0, 0.0, 1.0, 1.0]);
    shim.fail_every("vkCreateImage", ash::vk::Result::ERROR_OUT_OF_DEVICE_MEMORY);
    assert_error(&canvas.update(ui).unwrap_err(), ErrorKind::OutOfMemory, &["Managed(1)"]);
    shim.disarm();
    assert_eq!(canvas.draw(ui).all, [GREEN]);

    let mut output = canvas.run(ui);
    let wide = ColorImage::filled([1 << 20, 1], Color32::RED);
    output
        .textures_delta
        .push(TextureId::Managed(9), egui::epaint::ImageDelta::full(wide, options));
    let error = canvas.painter.update(&canvas.context, &mut output).unwrap_err();
    assert_error(&error, ErrorKind::LimitExceeded, &["Managed(9)"]);
    assert_eq!(canvas.paint().all, [GREEN]);

    texture.set_partial([0, 0], row(&[RED]), options);
    let error = Painter::new(&canvas.device).update(&canvas.context, &mut canvas.run(ui));
    assert_error(&error.unwrap_err(), ErrorKind::InvalidState, &["from the first"]);
}

#[test]
fn any_view_is_a_texture() {
    let mut canvas = Canvas::new([16, 1]);
    canvas.format = Format::Rgba8Srgb;
    let device = &canvas.device;
    let filled = |info: ImageInfo, value: ClearValue| {
        let image = device.create_image(&info).unwrap();
        device.run(|commands| {
            commands.image_barrier(image, Access::None, Access::TransferWrite);
            commands.clear_image(image, value);
            commands.image_barrier(image, Access::TransferWrite, Access::FragmentSampled);
        });
        image
    };
    let flat = |format| ImageInfo::new_2d(format, 2, 2);
    let (unorm, color) = (Format::Rgba8Unorm, ClearValue::Float([0.2, 0.4, 0.6, 1.0]));
    let (as_is, encoded) = ([51, 102, 153, 255], [encode(0.2), encode(0.4), encode(0.6), 255]);

    let array = filled(flat(unorm).layers(3).mips(2), color);
    let (sampled, corner) = (Access::FragmentSampled, array.region().mip(1).layers(1..2));
    device.write_image(corner, &GREEN, sampled, sampled).unwrap();
    let part = device.create_image_view(&ImageViewInfo::new(array).mips(1..).layers(1..)).unwrap();
    let shadow = device.create_sampler(&SamplerInfo::new().compare(CompareOp::Less)).unwrap();
    let depth =
        filled(flat(Format::D32FloatS8Uint).sampler(shadow), ClearValue::DepthStencil(0.2, 9));
    let stencil = device.create_image_view(&ImageViewInfo::new(depth).aspect(Aspect::Stencil));
    let range = device.allocate_slots(&SlotRangeInfo::new(SlotKind::ImageView, 2)).unwrap();
    device.stream_slot(range, 0, part).unwrap();
    let reserved = ImageViewId::from_bits(5);
    device.set_reserved_slot(reserved, array).unwrap();
    let cases = [
        (texture_id(filled(flat(unorm), color)), as_is),
        (texture_id(filled(flat(Format::Rgba8Srgb), color)), encoded),
        (texture_id(filled(flat(Format::Rgba32Float), color)), encoded),
        (texture_id(array), as_is),
        (texture_id(part), GREEN),
        (texture_id(filled(ImageInfo::new_cube(unorm, 2), color)), as_is),
        (texture_id(filled(ImageInfo::new_1d(unorm, 2).layers(2), color)), as_is),
        (texture_id(filled(ImageInfo::new_3d(unorm, 2, 2, 2), color)), as_is),
        (texture_id(filled(flat(unorm).samples(4), color)), as_is),
        (texture_id(filled(flat(Format::Rg16Uint), [7_u32, 999, 0, 0].into())), [7, 255, 0, 255]),
        (texture_id(filled(flat(Format::Rg8Sint), [-7, 99, 0, 0].into())), [0, 99, 0, 255]),
        (texture_id(depth), [51, 0, 0, 255]),
        (texture_id(stencil.unwrap()), [9, 0, 0, 255]),
        (texture_id(range.view(0).unwrap()), GREEN),
        (texture_id(reserved), as_is),
        (texture_id(range.view(1).unwrap()), MAGENTA),
    ];
    let ui = |ui: &mut Ui| {
        for (x, (texture, _)) in cases.iter().enumerate() {
            image(ui, *texture, [x as f32, 0.0, x as f32 + 1.0, 1.0]);
        }
    };
    for (number, (found, (_, expected))) in canvas.draw(ui).all.into_iter().zip(cases).enumerate() {
        // Vulkan leaves all but the first channel of depth and stencil open.
        let channels = if (11..13).contains(&number) { 1 } else { 4 };
        assert!(
            (0..channels).all(|at| found[at].abs_diff(expected[at]) <= 1),
            "{number}: {found:?}"
        );
    }
    let slots = device.live_slots();
    canvas.draw(ui);
    assert_eq!(device.live_slots(), slots);
}

#[test]
fn a_view_that_cannot_be_sampled_is_magenta_and_the_null_view_is_transparent() {
    let (canvas, other) =
        (Canvas::on(DeviceInfo::new().checked(true), [7, 1]), Canvas::new([1, 1]));
    let info = ImageInfo::new_2d(Format::Rgba8Unorm, 1, 1);
    let create = |info: ImageInfo| canvas.device.create_image(&info).unwrap();
    let (stale, buffer) = (create(info.clone()), canvas.device.buffer_of(&[0_u32]));
    let textures = [
        texture_id(ImageViewId::NULL),
        texture_id(stale),
        texture_id(create(info.clone().usage(ImageUsage::STORAGE))),
        texture_id(create(info.clone().queue(Queue::Compute))),
        texture_id(other.device.create_image(&info).unwrap()),
        TextureId::User(buffer.to_bits()),
        TextureId::User(u64::MAX),
    ];
    let ui = |ui: &mut Ui| {
        for (x, texture) in textures.into_iter().enumerate() {
            image(ui, texture, [x as f32, 0.0, x as f32 + 1.0, 1.0]);
        }
    };
    canvas.update(ui).unwrap();
    canvas.device.destroy_image(stale).unwrap();
    let pixels = canvas.paint().all;
    assert_eq!((pixels[0], &pixels[1..]), (BLACK, &[MAGENTA; 6][..]));
}
