//! What the two examples draw.

use std::collections::HashSet;

use daxa::Features;
use image::RgbaImage;

use crate::reference::{Tolerance, assert_pixels_match, load};
use crate::sample::{Sample, TEXELS};
use crate::support::{device, example};

const RASTER: &str = "visibility_buffer";
const TRACER: &str = "path_tracer";

/// Both examples, or on a device that cannot trace only the first.
fn renderers() -> &'static [&'static str] {
    if device().has(Features::RAY_TRACING_PIPELINE) { &[RASTER, TRACER] } else { &[RASTER] }
}

/// Runs an example on `scene` or on its own, and fails on any message from validation.
#[track_caller]
fn draw(name: &str, scene: Option<&Sample>, options: &str) -> RgbaImage {
    let folder = tempfile::tempdir().unwrap();
    let (mut command, out) = (example(name), folder.path().join("out.png"));
    if let Some(sample) = scene {
        command.arg("--scene").arg(sample.save());
    }
    let run = command.args(options.split(' ')).arg("--out").arg(&out).output().unwrap();
    let errors = String::from_utf8_lossy(&run.stderr);
    assert!(run.status.success() && errors.is_empty(), "{name} {options}: {errors}");
    load(&out)
}

fn srgb(linear: f32) -> u8 {
    (255.0 * (1.055 * linear.powf(1.0 / 2.4) - 0.055)).round() as u8
}

#[track_caller]
fn assert_agree(actual: &RgbaImage, expected: &RgbaImage, outliers: f64, context: &str) {
    assert_eq!(Tolerance { channel: 1, outliers }.difference(actual, expected), None, "{context}");
}

#[test]
fn rasterised_and_traced_primary_visibility_agree() {
    let &[raster, tracer] = renderers() else { return };
    let options = "--show ids --samples 1 --width 320 --height 180";
    let (rasterised, traced) = (draw(raster, None, options), draw(tracer, None, options));
    assert!(traced.pixels().collect::<HashSet<_>>().len() > 2000, "few triangles are seen");
    // A rasteriser snaps corners to a grid, which hands some pixels to the next triangle.
    assert_agree(&rasterised, &traced, 0.002, "triangles");
}

#[test]
fn a_texture_transform_scales_then_turns_then_moves() {
    // The extension's own formula takes (u, v) to (v / 2, 1 - u) for these.
    let transform = r#"{ "KHR_texture_transform":
        { "scale": [1, 0.5], "rotation": 1.57079633, "offset": [0, 1] } }"#;
    let sample = Sample::new()
        .with("/extensionsRequired", r#"["KHR_texture_transform"]"#)
        .with("/materials/0/pbrMetallicRoughness/baseColorTexture/extensions", transform);
    for name in renderers() {
        let picture = draw(name, Some(&sample), "--show color --samples 1 --width 16 --height 16");
        let corners = [(5, 5), (10, 5), (5, 10), (10, 10)].map(|(x, y)| picture.get_pixel(x, y).0);
        assert_eq!(corners, [2, 0, 2, 0].map(|texel| TEXELS[texel]), "{name}");
    }
}

#[test]
fn every_pixel_has_the_color_that_the_file_gives_it() {
    let perspective =
        r#"{ "type": "perspective", "perspective": { "yfov": 0.927295218, "znear": 0.1 } }"#;
    // How far each camera sees from the middle to the top, at the square and at the triangle.
    let cameras = [
        (Sample::new(), [2.0, 2.0]),
        (Sample::new().with("/cameras/0", perspective), [1.5, 2.5]),
        (Sample::new().with("/cameras/0/orthographic/znear", "4"), [f32::INFINITY, 2.0]),
    ];
    for (sample, [at_square, at_triangle]) in cameras {
        // With an odd width and an even height, no pixel's middle lies on the diagonal.
        let expected = RgbaImage::from_fn(21, 12, |column, row| {
            let (x, y) = ((column as f32 - 10.0) / 6.0 + 0.01, (5.5 - row as f32) / 6.0);
            let texel = TEXELS[usize::from(x > 0.0) + 2 * usize::from(y < 0.0)];
            let inside = |reach: f32, half: f32| x.abs().max(y.abs()) * reach < half;
            image::Rgba(match () {
                () if inside(at_square, 1.0) && texel[3] > 0 => texel,
                () if inside(at_triangle, 2.0) && x > y => [srgb(0.5), srgb(0.25), 255, 255],
                () => [0, 0, 0, 255],
            })
        });
        // Moved by as much as `x` is above, so that no pixel's middle lies on an edge either.
        let sample = sample.with("/nodes/3/translation", "[0.02, 0, 5]");
        for name in renderers() {
            let options = "--show color --samples 1 --width 21 --height 12";
            assert_agree(&draw(name, Some(&sample), options), &expected, 0.0, name);
        }
    }
}

#[test]
fn a_scene_without_a_camera_is_framed_whole_wherever_it_lies() {
    let sample = Sample::new().with("/scenes/0/nodes", "[4]").with(
        "/nodes/-",
        r#"{ "children": [0, 2], "translation": [900, 0, 0], "scale": [-40, 40, 40] }"#,
    );
    for name in renderers() {
        let picture = draw(name, Some(&sample), "--show color --samples 1 --width 40 --height 60");
        let drawn: Vec<_> =
            picture.enumerate_pixels().filter(|it| it.2.0 != [0, 0, 0, 255]).collect();
        assert!(drawn.len() > 200, "{name} drew {} pixels", drawn.len());
        assert!(
            drawn.iter().all(|&(x, y, _)| (1..39).contains(&x) && (1..59).contains(&y)),
            "{name}"
        );
    }
}

#[test]
fn sunlight_falls_by_the_cosine_and_is_blocked_by_what_is_in_the_way() {
    let Some(name) = renderers().get(1) else { return };
    // The square hangs just in front of the triangle, and shades what lies right of and below it.
    let sample = Sample::new()
        .with("/nodes/0/translation", "[0, 0, -0.7]")
        .with("/materials/0/alphaMode", "\"OPAQUE\"")
        .with("/materials/1/emissiveFactor", "[0.1, 0.1, 0.1]");
    let picture = draw(name, Some(&sample), "--bounces 0 --samples 1 --width 40 --height 40");
    let pixel = |light: f32| srgb(light.powf(1.35) / (light.powf(1.35) + 0.42));
    assert_eq!(picture.get_pixel(32, 25).0[..3], [pixel(0.1); 3]);
    // Lambert's law, to which a surface this rough adds very little.
    let cosine = 0.41 / glam::Vec3::new(-0.72, 0.56, 0.41).length();
    let lit =
        [4.2 * 0.5, 3.4 * 0.25, 2.5].map(|it| pixel(0.1 + it * cosine / std::f32::consts::PI));
    let found = picture.get_pixel(38, 25).0;
    assert!(lit.iter().zip(found).all(|(a, b)| a.abs_diff(b) <= 4), "{found:?} is not {lit:?}");
}

#[test]
fn the_generated_scene_matches_its_references() {
    for (name, samples) in renderers().iter().zip([4, 16]) {
        let picture = draw(name, None, &format!("--samples {samples} --width 96 --height 54"));
        // Drivers filter textures in their own ways, and one changed path changes a pixel.
        let tolerance = Tolerance { channel: 12, outliers: 0.02 };
        let reference = format!("tests/scenes/references/{name}.png");
        assert_pixels_match([96, 54], &picture, &reference, tolerance);
    }
}
