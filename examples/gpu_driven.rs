//! Draws a city with one indirect call. A shader culls each building against the frustum, and
//! against a pyramid of the last frame's depth.
//!
//! The camera stands still. With one that moves, test the culled buildings again against this
//! frame's pyramid, or those that come into view appear a frame late.

mod cli;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use daxa::graph::{FrameGraph, History, ImageDesc, TaskResource};
use daxa::shader::ShaderInfo;
use daxa::*;
use glam::{Mat4, Vec3, Vec4};

include_shared!("shaders/gpu_driven/shared.inl");

/// Powers of two, so that each mip of the pyramid is exactly half of the one before.
const SIZE: [u32; 2] = [1024, 512];
const BLOCKS: u32 = 320;
const BUILDINGS: u32 = BLOCKS * BLOCKS;
const COLOR: Format = Format::Rgba8Srgb;
const DEPTH: Format = Format::D32Float;

/// Draws 102,400 buildings, which the GPU culls.
#[derive(Parser)]
struct Args {
    /// The picture to write.
    #[arg(long, value_name = "FILE.png")]
    out: PathBuf,
    /// Draw every building.
    #[arg(long)]
    no_culling: bool,
}

fn main() -> ExitCode {
    cli::report(run(&Args::parse()))
}

fn run(args: &Args) -> cli::Result {
    let needs = Features::DRAW_INDIRECT_COUNT | Features::MIN_MAX_SAMPLER;
    let device = Device::new(&DeviceInfo::new().required_features(needs))?;
    let shader = |name: &str, stage| {
        let path = cli::shader_path(&format!("gpu_driven/{name}.glsl"));
        device.compile_shader(&ShaderInfo::file(path).stage(stage))
    };
    let compute = |name| shader(name, ShaderStage::Compute).map(ComputePipelineInfo::new);
    let raster = RasterPipelineInfo::new(shader("draw", ShaderStage::Vertex)?)
        .fragment(shader("draw", ShaderStage::Fragment)?)
        .color(COLOR)
        .depth(DEPTH)
        .depth_compare(CompareOp::Greater);
    // SAFETY: the shaders reach the buildings and what their heads declare, within their sizes.
    let (cull, draw, reduce) = unsafe {
        (
            device.create_compute_pipeline(&compute("cull")?)?,
            device.create_raster_pipeline(&raster)?,
            device.create_compute_pipeline(&compute("reduce")?)?,
        )
    };

    let city = city();
    let buffer = device.own(device.create_buffer(&BufferInfo::new(size_of_val(&*city) as u64))?);
    device.write_buffer(*buffer, &city)?;
    let buildings = device.buffer_device_address(*buffer)?.into();
    let least = SamplerInfo::new().reduction(Reduction::Min).mip_filter(Filter::Nearest);
    let sampler = device.own(device.create_sampler(&least.address_mode(AddressMode::ClampToEdge))?);
    let counter = device.own(device.create_buffer(&BufferInfo::new(4).name("count"))?);
    let info = ImageInfo::new_2d(COLOR, SIZE[0], SIZE[1]).usage(ImageUsage::COLOR_ATTACHMENT);
    let picture = device.own(device.create_image(&info)?);
    let (farthest, count, output, world_to_clip) = (*sampler, *counter, *picture, camera());

    let mut graph = FrameGraph::new(&device);
    let draws =
        graph.create_buffer("draws", u64::from(BUILDINGS) * size_of::<DrawCommand>() as u64);
    let depth = graph.create_image("depth", ImageDesc::new_2d(DEPTH, SIZE));
    let _reset = graph.register_node("reset", |r| {
        let read = Access::IndirectRead;
        _ = r.import_buffer("count", read, read, move |_| count).access(Access::TransferWrite);
        move |commands, _| commands.clear_buffer(count, 0)
    });
    let _cull = graph.register_node("cull", |r| {
        let pyramid = r.read_image_history("pyramid").into();
        r.head(CullHeadResources { pyramid, draws, count: "count".into() });
        let (building_count, keeps_all) = (BUILDINGS, args.no_culling.into());
        r.push_constant(Cull {
            world_to_clip,
            buildings,
            farthest,
            building_count,
            keeps_all,
            ..Cull::default()
        });
        r.dispatch(&cull, |_| [BUILDINGS.div_ceil(GROUP_SIDE * GROUP_SIDE), 1, 1])
    });
    let _draw = graph.register_pass("draw", |r, _| {
        let color = r.import_image("output", Access::None, Access::TransferRead, move |_| output);
        let color = TaskResource::from(color).clear([0.55, 0.7, 0.9, 1.0]);
        let depth = depth.clear(ClearValue::DepthStencil(0.0, 0));
        let head = r.head(DrawHeadResources { color, depth, draws, count: "count".into() });
        r.push_constant(Draw { world_to_clip, buildings });
        move |pass, ctx| {
            pass.set_pipeline(&draw);
            let stride = size_of::<DrawCommand>() as u32;
            pass.draw_indirect_count(ctx[head.draws], ctx[head.count], BUILDINGS, stride);
        }
    });
    for mip in 0..SIZE[0].ilog2() {
        let node = graph.register_node(&format!("reduce {mip}"), |r| {
            let desc = ImageDesc::new_2d(Format::R32Float, SIZE.map(|side| side / 2)).all_mips();
            let level = |mip| r.modify_image("pyramid").mip(mip).into();
            let [source, target] = match mip {
                // The first frame finds zero, which is infinitely far and hides nothing.
                0 => {
                    [depth, r.create_image("pyramid", desc).history(History::Zeroed).mip(0).into()]
                }
                _ => [level(mip - 1), level(mip)],
            };
            let head = r.in_order().head(ReduceHeadResources { source, target });
            r.push_constant(Reduce { farthest, ..Reduce::default() });
            r.dispatch(&reduce, move |ctx| ctx.groups(head.target, [GROUP_SIDE; 2]))
        });
        node.detach();
    }

    for frame in 0..if args.no_culling { 1 } else { 2 } {
        graph.run()?;
        let drawn = device.read_buffer::<u32>(count)?[0];
        println!("frame {frame}: drew {drawn} of {BUILDINGS} instances");
    }
    cli::save_png(&args.out, SIZE, &device.read_image::<u8>(output, Access::TransferRead)?)
}

/// The ground, and a building on every other block. A few are towers.
fn city() -> Vec<Building> {
    let mut random = fastrand::Rng::with_seed(3);
    let half = BLOCKS as f32;
    let ground = Building { low: [-half, -1.0, -half].into(), high: [half, 0.0, half].into() };
    let building = |index| {
        let [x, z] = [index % BLOCKS, index / BLOCKS].map(|at| 2.0 * at as f32 - half);
        let height = 1.0 + 3.0 * random.f32() + 12.0 * random.f32().powi(24);
        Building { low: [x, 0.0, z].into(), high: [x + 1.5, height, z + 1.5].into() }
    };
    std::iter::once(ground).chain((1..BUILDINGS).map(building)).collect()
}

/// A perspective with reversed depth, and no far plane.
fn camera() -> Mat<4, 4> {
    let (eye, target) = (Vec3::new(1.75, 8.0, 41.75), Vec3::new(-12.0, 3.0, 10.0));
    let view = glam::camera::rh::view::look_at_mat4(eye, target, Vec3::Y);
    let projection = Mat4::from_cols(Vec4::X, -2.0 * Vec4::Y, -Vec4::W, 0.1 * Vec4::Z);
    (projection * view).to_cols_array_2d().into()
}
