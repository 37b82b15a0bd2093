//! Blurs a picture in two passes. The first writes a view as a storage image, and the second
//! samples the very same view ID.

mod cli;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use daxa::shader::ShaderInfo;
use daxa::*;
use image::{DynamicImage, ImageDecoder, ImageReader, Rgba, RgbaImage};

include_shared!("shaders/blur/shared.inl");

/// Blurs a picture on the GPU.
#[derive(Parser)]
struct Args {
    /// A PNG or JPEG file. Without one, a test pattern is blurred.
    #[arg(long = "in", value_name = "FILE")]
    input: Option<PathBuf>,
    /// The picture to write.
    #[arg(long, value_name = "FILE.png")]
    out: PathBuf,
    /// The standard deviation of the blur in pixels, from 0.1 to 100.
    #[arg(long, default_value_t = 4.0, value_parser = parse_sigma)]
    sigma: f32,
}

fn main() -> ExitCode {
    cli::report(run(&Args::parse()))
}

fn run(args: &Args) -> cli::Result {
    let picture = match &args.input {
        Some(path) => {
            load(path).map_err(|cause| format!("could not read {}: {cause}", path.display()))?
        }
        None => test_pattern(),
    };
    let device = Device::new(&DeviceInfo::new())?;
    let pixels = blur(&device, &picture, args.sigma)?;
    cli::save_png(&args.out, picture.dimensions().into(), &pixels)
}

fn blur(device: &Device, picture: &RgbaImage, sigma: f32) -> Result<Vec<u8>> {
    let shader = device.compile_shader(&ShaderInfo::file(cli::shader_path("blur/blur.glsl")))?;
    // SAFETY: the shader writes only inside its target, and barriers separate the passes.
    let pipeline = unsafe { device.create_compute_pipeline(&ComputePipelineInfo::new(shader)) }?;

    let (width, height) = picture.dimensions();
    let image = |name, format, usage| {
        device.create_image(&ImageInfo::new_2d(format, width, height).usage(usage).name(name))
    };
    let source = image("source", Format::Rgba8Srgb, ImageUsage::SAMPLED)?;
    let rows = image("rows", Format::Rgba16Float, ImageUsage::STORAGE | ImageUsage::SAMPLED)?;
    let result = image("result", Format::Rgba8Unorm, ImageUsage::STORAGE)?;
    let edges = SamplerInfo::new().filter(Filter::Nearest).address_mode(AddressMode::ClampToEdge);
    let sampler = device.create_sampler(&edges)?;
    device.write_image(source, picture.as_raw(), Access::None, Access::ComputeSampled)?;

    let mut commands = device.create_command_recorder(&CommandRecorderInfo::new())?;
    commands.set_pipeline(&pipeline);
    let pass = |commands: &mut CommandRecorder, from: ImageId, to: ImageId| {
        commands.image_barrier(to, Access::None, Access::ComputeWrite);
        commands.push_constant(&BlurPush {
            source: from.default_view(),
            target: to.default_view(),
            sampler_id: sampler,
            sigma,
            first_pass: (from == source).into(),
        });
        commands.dispatch(width.div_ceil(TILE), height.div_ceil(TILE), 1);
    };
    pass(&mut commands, source, rows);
    commands.image_barrier(rows, Access::ComputeWrite, Access::ComputeSampled);
    pass(&mut commands, rows, result);
    device.submit(commands.finish()?)?;

    let pixels = device.read_image(result, Access::ComputeWrite)?;
    device.destroy_sampler(sampler)?;
    [source, rows, result].into_iter().try_for_each(|image| device.destroy_image(image))?;
    Ok(pixels)
}

/// Goes by the file's content rather than its name, and turns a photo upright.
fn load(path: &Path) -> image::ImageResult<RgbaImage> {
    let mut decoder = ImageReader::open(path)?.with_guessed_format()?.into_decoder()?;
    // A header can claim any size.
    image::Limits::default().reserve(decoder.total_bytes())?;
    let orientation = decoder.orientation()?;
    let mut picture = DynamicImage::from_decoder(decoder)?;
    picture.apply_orientation(orientation);
    Ok(picture.into_rgba8())
}

/// Coloured rings on a chequerboard: hard edges in every direction.
fn test_pattern() -> RgbaImage {
    const RINGS: [[u8; 3]; 4] = [[230, 57, 70], [255, 183, 3], [42, 157, 143], [29, 53, 87]];
    RgbaImage::from_fn(640, 400, |x, y| {
        let ring = (x as f32 - 320.0).hypot(y as f32 - 200.0) / 40.0;
        let square = if (x / 40 + y / 40) % 2 == 0 { [240; 3] } else { [25; 3] };
        let [r, g, b] = RINGS.get(ring as usize).copied().unwrap_or(square);
        Rgba([r, g, b, 255])
    })
}

fn parse_sigma(text: &str) -> std::result::Result<f32, &'static str> {
    let sigma = text.parse().ok().filter(|sigma| (0.1..=100.0).contains(sigma));
    sigma.ok_or("it has to be a number from 0.1 to 100")
}
