//! A path tracer on a ray-tracing pipeline. A ray cannot know what it will hit, so its shaders find
//! the mesh, the material and the textures from the hit, with one hit group for them all.

mod cli;
mod scene;

use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use daxa::shader::ShaderInfo;
use daxa::*;
use indicatif::{ProgressBar, ProgressStyle};
use scene::{GpuScene, Scene};

include_shared!("shaders/path_tracer/shared.inl");

/// Path-traces a scene, with bindless materials.
#[derive(Parser)]
struct Args {
    #[command(flatten)]
    options: scene::Options,
    /// The paths for each pixel. Four times as many halve the noise.
    #[arg(long, default_value_t = 12, value_parser = clap::value_parser!(u32).range(1..=1 << 20))]
    samples: u32,
    /// How often light may bounce before it reaches the surface that is seen.
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(..=64))]
    bounces: u32,
}

fn main() -> ExitCode {
    cli::report(run(&Args::parse()))
}

fn run(args: &Args) -> cli::Result {
    let scene = args.options.scene()?;
    let device = Device::new(&DeviceInfo::new().required_features(Features::RAY_TRACING_PIPELINE))?;
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} samples, {eta} left")?;
    let progress = ProgressBar::new(args.samples.into()).with_style(style);
    let pixels = render(&device, &scene, args, &progress)?;
    progress.finish_and_clear();
    cli::save_png(&args.options.out, args.options.size(), &pixels)
}

fn render(device: &Device, scene: &Scene, args: &Args, progress: &ProgressBar) -> Result<Vec<u8>> {
    let size @ [width, height] = args.options.size();
    let gpu = GpuScene::new(device, scene, size, Access::RayTracingSampled.into())?;
    let (pipeline, tlas) = (create_pipeline(device)?, build_structures(device, scene, &gpu)?);
    let bytes = u64::from(width * height) * size_of::<[f32; 3]>() as u64;
    let sums = device.create_buffer(&BufferInfo::new(bytes).name("sums"))?;
    let info = ImageInfo::new_2d(Format::Rgba8Unorm, width, height).usage(ImageUsage::STORAGE);
    let picture = device.create_image(&info.name("picture"))?;

    let push = TracePush {
        world: gpu.world.cast(),
        tlas,
        sums: device.buffer_device_address(sums)?.into(),
        picture: picture.default_view(),
        bounces: args.bounces,
        show: args.options.show(),
        ..TracePush::default()
    };
    // A submit for each sample keeps the bar moving, and the driver's watchdog calm.
    for path in progress.wrap_iter(0..args.samples) {
        let mut commands = device.create_command_recorder(&CommandRecorderInfo::new())?;
        let access = Access::RayTracingReadWrite;
        commands.barriers(
            access,
            access,
            &[ImageBarrier::new(picture, access | Access::None, access)],
        );
        commands.push_constant(&TracePush { path, ..push });
        commands.trace_rays(&pipeline, width, height, 1);
        device.submit(commands.finish()?)?.wait(Duration::MAX)?;
    }

    let pixels = device.read_image(picture, Access::RayTracingReadWrite)?;
    device.destroy_image(picture)?;
    device.destroy_buffer(sums)?;
    device.destroy_tlas(tlas)?;
    Ok(pixels)
}

/// A BLAS for each mesh, and a TLAS with an instance for each object.
fn build_structures(device: &Device, scene: &Scene, gpu: &GpuScene) -> Result<TlasId> {
    let mut commands = device.create_command_recorder(&CommandRecorderInfo::new())?;
    let mut blases = Vec::new();
    for &(vertices, triangles) in &gpu.meshes {
        let geometry = TriangleGeometry::new(vertices)
            .stride(size_of::<scene::Vertex>() as u32)
            .indices(triangles, IndexType::U32);
        let info = BlasInfo::new([geometry]).name("mesh");
        // SAFETY: a scene's indices are all in range, and its upload is over.
        let blas = unsafe { device.create_blas(&info) }?;
        commands.build_blas(blas, &info.geometries);
        blases.push(blas);
    }
    commands.barrier(Access::BuildWrite, Access::BuildRead);

    let instance = |object: &scene::Object| {
        TlasInstance::new(blases[object.mesh])
            .transform(object.to_world.to_cols_array_2d())
            .opaque(scene.materials[object.material].alpha_cutoff <= 0.0)
    };
    let instances: Vec<_> = scene.objects.iter().map(instance).collect();
    // SAFETY: it is built once, between the two barriers.
    let tlas = unsafe { device.create_tlas(&TlasInfo::new(instances.len() as u32).name("scene")) }?;
    commands.build_tlas(tlas, &instances);
    commands.barrier(Access::BuildWrite, Access::TraceRead);
    device.submit(commands.finish()?)?;
    // The TLAS keeps them for as long as it needs them.
    blases.into_iter().try_for_each(|blas| device.destroy_blas(blas))?;
    Ok(tlas)
}

fn create_pipeline(device: &Device) -> Result<RayTracingPipeline> {
    let compile = |file, stage| {
        let path = cli::shader_path("path_tracer").join(file);
        device.compile_shader(&ShaderInfo::file(path).stage(stage))
    };
    let surfaces = HitGroup::triangles()
        .any_hit(compile("hits.glsl", ShaderStage::AnyHit)?)
        .closest_hit(compile("hits.glsl", ShaderStage::ClosestHit)?);
    let info = RayTracingPipelineInfo::new(compile("paths.glsl", ShaderStage::RayGeneration)?)
        .miss(compile("hits.glsl", ShaderStage::Miss)?)
        .hit_group(surfaces);
    // SAFETY: a hit names an object and a triangle of the scene, only the first shader traces, and
    // it writes only its own pixel.
    unsafe { device.create_ray_tracing_pipeline(&info) }
}
