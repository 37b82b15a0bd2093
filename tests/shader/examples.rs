//! The examples `blur`, `particles` and `precompile`.

#[path = "../../examples/particles/galaxies.rs"]
mod galaxies;
#[path = "../../examples/particles/simulation.rs"]
mod simulation;

use std::path::Path;
use std::process::Command;

use daxa::shader::ShaderInfo;
use daxa::{ComputePipelineInfo, Shader};
use glam::{DVec3, Vec3};
use image::{ImageFormat, Rgba, RgbaImage};
use simulation::{Body, SOFTENING, Simulation, TIME_STEP};

use crate::project::{LANGUAGES, Language, Project};
use crate::support::{device, example};
use crate::watching::written_by;

/// Runs an example that has to succeed with nothing to complain of.
fn succeed(command: &mut Command, out: &Path) {
    let output = command.arg("--out").arg(out).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && errors.is_empty(), "{errors}");
}

fn failure(command: &mut Command, out: &Path) -> String {
    let output = command.arg("--out").arg(out).output().unwrap();
    assert!(matches!(output.status.code(), Some(1 | 2)), "{output:?}");
    String::from_utf8_lossy(&output.stderr).into()
}

/// The blur of one pixel, in two dimensions at once.
fn blurred(picture: &RgbaImage, [x, y]: [i32; 2], sigma: f64) -> [f64; 4] {
    let radius = (3.0 * sigma).ceil() as i32;
    let (mut light, mut alpha, mut total) = (DVec3::ZERO, 0.0, 0.0);
    for (dx, dy) in (-radius..=radius).flat_map(|dx| (-radius..=radius).map(move |dy| (dx, dy))) {
        let clamp = |at: i32, side: u32| at.clamp(0, side as i32 - 1) as u32;
        let pixel =
            picture.get_pixel(clamp(x + dx, picture.width()), clamp(y + dy, picture.height()));
        let [r, g, b, a] = pixel.0.map(|byte| f64::from(byte) / 255.0);
        let linear =
            |c: f64| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) };
        let weight = (-f64::from(dx * dx + dy * dy) / (2.0 * sigma * sigma)).exp();
        light += weight * a * DVec3::new(r, g, b).map(linear);
        alpha += weight * a;
        total += weight;
    }
    let srgb = |c: f64| if c <= 0.0031308 { c * 12.92 } else { 1.055 * c.powf(1.0 / 2.4) - 0.055 };
    ((light / alpha).map(srgb).extend(alpha / total) * 255.0).to_array()
}

#[test]
fn blur_matches_a_gaussian_computed_on_the_cpu() {
    let project = Project::new();
    let mut random = fastrand::Rng::with_seed(1);
    let picture = RgbaImage::from_fn(21, 13, |_, _| Rgba([(); 4].map(|()| random.u8(..))));
    // The content decides the format, not the name.
    let (input, out) = (project.path("in.jpg"), project.path("out.png"));
    picture.save_with_format(&input, ImageFormat::Png).unwrap();
    succeed(example("blur").args(["--sigma", "1.5", "--in"]).arg(input), &out);

    let result = image::open(out).unwrap().into_rgba8();
    assert_eq!(result.dimensions(), picture.dimensions());
    for (x, y, pixel) in result.enumerate_pixels() {
        let expected = blurred(&picture, [x as i32, y as i32], 1.5);
        let close = pixel.0.iter().zip(expected).all(|(&a, b)| (f64::from(a) - b).abs() < 1.5);
        assert!(close, "{pixel:?} at {x}, {y} is not {expected:?}");
    }
}

#[test]
fn blur_reads_a_jpeg_and_names_what_it_cannot_use() {
    let project = Project::new();
    let (input, out) = (project.path("grey.jpeg"), project.path("out.png"));
    image::GrayImage::from_pixel(9, 5, [100].into()).save(&input).unwrap();
    succeed(example("blur").arg("--in").arg(&input), &out);
    let result = image::open(&out).unwrap().into_rgba8();
    assert!(result.pixels().all(|pixel| pixel[0].abs_diff(100) <= 1 && pixel[3] == 255));

    for input in [project.path("gone.png"), project.write("text.png", "no picture")] {
        let message = failure(example("blur").arg("--in").arg(&input), &out);
        assert!(message.contains(&format!("could not read {}", input.display())), "{message}");
    }
    assert!(failure(example("blur").args(["--sigma", "nan"]), &out).contains("0.1 to 100"));
}

fn positions_on_the_cpu(bodies: &[Body], steps: u32) -> Vec<DVec3> {
    let wide = |v: [f32; 3]| Vec3::from(v).as_dvec3();
    let mut positions: Vec<_> = bodies.iter().map(|body| wide(body.position.into())).collect();
    let mut velocities: Vec<_> = bodies.iter().map(|body| wide(body.velocity.into())).collect();
    for _ in 0..steps {
        for (velocity, &here) in velocities.iter_mut().zip(&positions) {
            for (other, &there) in bodies.iter().zip(&positions) {
                let distance = here.distance(there).hypot(SOFTENING.into());
                *velocity += (there - here) * f64::from(other.mass * TIME_STEP) / distance.powi(3);
            }
        }
        for (position, &velocity) in positions.iter_mut().zip(&velocities) {
            *position += velocity * f64::from(TIME_STEP);
        }
    }
    positions
}

#[test]
fn particles_agree_between_the_languages_and_with_the_cpu() {
    let device = device();
    // The last workgroup is not full.
    let (bodies, steps) = (galaxies::on_collision_course(150), 20);
    let expected = positions_on_the_cpu(&bodies, steps);
    let [glsl, hlsl] = LANGUAGES.map(|language| {
        let file =
            |name| ShaderInfo::file(format!("shaders/particles/{name}.{}", language.extension()));
        let mut simulation =
            Simulation::new(&device, &file("step"), &file("draw"), &bodies).unwrap();
        (0..steps).for_each(|_| simulation.step().unwrap());
        let glow = simulation.draw([180, 120]).unwrap();
        let found = device.read_buffer::<Body>(simulation.buffers[0]).unwrap();
        for (body, expected) in found.iter().zip(&expected) {
            let position = Vec3::from_array(body.position.into()).as_dvec3();
            assert!(
                position.distance(*expected) < 1e-4,
                "{language:?}: {position} is not {expected}"
            );
        }
        simulation.destroy().unwrap();
        glow
    });

    // The first core is where the camera's matrix says, at 20 pixels a unit.
    let core = expected[0] * 20.0;
    let (x, y) = (90.0 + core.x, 60.0 - 0.9 * core.y - 0.4 * core.z);
    assert!(glsl[y as usize * 180 + x as usize] as f32 > simulation::GLOW_PEAK / 2.0);
    // Each body's share is rounded down to a whole number.
    let worst = glsl.iter().zip(&hlsl).map(|(a, b)| a.abs_diff(*b)).max().unwrap();
    assert!(worst < 40, "the pictures differ by {worst}, where one body gives 4096");
}

#[test]
fn particles_draws_both_galaxies() {
    let project = Project::new();
    let out = project.path("out.png");
    succeed(example("particles").args(["--bodies", "200", "--steps", "3"]), &out);
    let picture = image::open(out).unwrap().into_rgb8();
    let count = |more: usize, less: usize, half: std::ops::Range<u32>| {
        let tinted = |pixel: &image::Rgb<u8>| pixel[more] > pixel[less].saturating_add(30);
        picture.enumerate_pixels().filter(|(x, _, pixel)| half.contains(x) && tinted(pixel)).count()
    };
    assert!(count(0, 2, 0..480) > 1000 && count(2, 0, 480..960) > 1000);
    assert_eq!((count(2, 0, 0..480), count(0, 2, 480..960)), (0, 0));
}

#[test]
fn precompiled_spirv_runs_with_no_compiler() {
    let (device, project) = (device(), Project::new());
    let text = Language::Glsl.writing("", "V");
    let (source, out) = (project.write("a.glsl", &text), project.path("a.spv"));
    assert!(failure(example("precompile").arg(&source), &out).contains("a.glsl:5: "));
    assert!(failure(example("precompile").arg(&source).arg("-DV"), &source).contains("sources"));
    succeed(example("precompile").arg(&source).arg("-DV=42"), &out);

    let shader = Shader::from_spirv(&std::fs::read(out).unwrap()).unwrap();
    // SAFETY: the shader writes one value where it is told to.
    let pipeline = unsafe { device.create_compute_pipeline(&ComputePipelineInfo::new(shader)) };
    assert_eq!(written_by(&device, &pipeline.unwrap()), 42);
}
