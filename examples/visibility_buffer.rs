//! Rasterises only which triangle of which object each texel shows. One compute pass then shades
//! the picture, and finds every mesh, material and texture from those two numbers.

mod cli;
mod scene;

use std::process::ExitCode;

use clap::Parser;
use daxa::shader::ShaderInfo;
use daxa::*;
use scene::{GpuScene, Scene};

include_shared!("shaders/visibility_buffer/shared.inl");

const SHADOW_MAP_SIDE: u32 = 2048;

/// Draws a scene through a visibility buffer, with bindless materials.
#[derive(Parser)]
struct Args {
    #[command(flatten)]
    options: scene::Options,
    /// The samples in each pixel: 1, 4, 9 or 16.
    #[arg(long, default_value_t = 4, value_parser = parse_samples)]
    samples: u32,
}

fn main() -> ExitCode {
    cli::report(run(&Args::parse()))
}

fn run(args: &Args) -> cli::Result {
    let scene = args.options.scene()?;
    let device = Device::new(&DeviceInfo::new())?;
    cli::save_png(&args.options.out, args.options.size(), &render(&device, &scene, args)?)
}

fn render(device: &Device, scene: &Scene, args: &Args) -> Result<Vec<u8>> {
    let (size @ [width, height], grid) = (args.options.size(), args.samples.isqrt());
    let gpu = GpuScene::new(device, scene, size, Access::FragmentSampled | Access::ComputeSampled)?;
    let (draw_ids, draw_depth) = (draw_pipeline(device, false)?, draw_pipeline(device, true)?);
    let shader = device.compile_shader(&source("shade.glsl"))?;
    // SAFETY: the IDs that it reads were drawn from the same scene, and barriers come between.
    let shade = unsafe { device.create_compute_pipeline(&ComputePipelineInfo::new(shader)) }?;

    let image = |name, format, [width, height]: [u32; 2], usage| {
        device.create_image(&ImageInfo::new_2d(format, width, height).usage(usage).name(name))
    };
    let (fine, sampled) = (size.map(|side| side * grid), ImageUsage::SAMPLED);
    let ids = image("IDs", Format::Rg32Uint, fine, ImageUsage::COLOR_ATTACHMENT | sampled)?;
    let tested = ImageUsage::DEPTH_STENCIL_ATTACHMENT;
    let depth = image("depth", Format::D32Float, fine, tested)?;
    let shadow_map = image("shadow map", Format::D32Float, [SHADOW_MAP_SIDE; 2], tested | sampled)?;
    let picture = image("picture", Format::Rgba8Unorm, size, ImageUsage::STORAGE)?;
    let edges = SamplerInfo::new().address_mode(AddressMode::ClampToEdge);
    let shadow_sampler = device.create_sampler(&edges.compare(CompareOp::GreaterOrEqual))?;

    let mut commands = device.create_command_recorder(&CommandRecorderInfo::new())?;
    commands.image_barrier(ids, Access::None, Access::ColorAttachment);
    commands.image_barrier(depth, Access::None, Access::DepthAttachment);
    commands.image_barrier(shadow_map, Access::None, Access::DepthAttachment);
    let cleared = |image: ImageId| Attachment::new(image).clear(ClearValue::Zero);
    let from_camera = RenderPassInfo::new().color(cleared(ids)).depth(cleared(depth));
    let from_sun = RenderPassInfo::new().depth(cleared(shadow_map));
    for (info, pipeline, view) in
        [(from_camera, draw_ids, gpu.contents.camera), (from_sun, draw_depth, gpu.contents.sun)]
    {
        let mut pass = commands.begin_render_pass(&info);
        pass.set_pipeline(&pipeline);
        pass.push_constant(&DrawPush {
            world_to_clip: view.world_to_clip,
            world: gpu.world.cast(),
        });
        // Nothing is bound between draws: the instance's number leads to all the rest.
        for (number, object) in (0..).zip(&scene.objects) {
            let corners = 3 * scene.meshes[object.mesh].triangles.len() as u32;
            pass.draw(0..corners, number..number + 1);
        }
    }

    commands.image_barrier(ids, Access::ColorAttachment, Access::ComputeSampled);
    commands.image_barrier(shadow_map, Access::DepthAttachment, Access::ComputeSampled);
    commands.image_barrier(picture, Access::None, Access::ComputeWrite);
    commands.set_pipeline(&shade);
    commands.push_constant(&ShadePush {
        world: gpu.world.cast(),
        ids: ids.default_view(),
        shadow_map: shadow_map.default_view(),
        shadow_sampler,
        picture: picture.default_view(),
        grid,
        show: args.options.show(),
    });
    commands.dispatch(width.div_ceil(TILE), height.div_ceil(TILE), 1);
    device.submit(commands.finish()?)?;

    let pixels = device.read_image(picture, Access::ComputeWrite)?;
    device.destroy_sampler(shadow_sampler)?;
    [ids, depth, shadow_map, picture].into_iter().try_for_each(|it| device.destroy_image(it))?;
    Ok(pixels)
}

fn draw_pipeline(device: &Device, depth_only: bool) -> Result<RasterPipeline> {
    let both = source("draw.glsl").define("DEPTH_ONLY", u32::from(depth_only));
    let compile = |stage| device.compile_shader(&both.clone().stage(stage));
    let info = RasterPipelineInfo::new(compile(ShaderStage::Vertex)?)
        .fragment(compile(ShaderStage::Fragment)?)
        .depth(Format::D32Float)
        .depth_compare(CompareOp::Greater);
    let info = if depth_only { info } else { info.color(Format::Rg32Uint) };
    // SAFETY: each draw has its object's own count, and a scene's indices are all in range.
    unsafe { device.create_raster_pipeline(&info) }
}

fn source(file: &str) -> ShaderInfo {
    ShaderInfo::file(cli::shader_path("visibility_buffer").join(file))
}

fn parse_samples(text: &str) -> std::result::Result<u32, &'static str> {
    let samples = text.parse().ok().filter(|samples| [1, 4, 9, 16].contains(samples));
    samples.ok_or("it has to be 1, 4, 9 or 16")
}
