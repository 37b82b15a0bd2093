//! Sorts pairs of keys and values with subgroup operations, and checks the result on the CPU.

#[expect(dead_code, reason = "this example saves no picture")]
mod cli;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;
use daxa::shader::ShaderInfo;
use daxa::*;

include_shared!("shaders/sort/shared.inl");

/// Sorts random pairs on the GPU.
#[derive(Parser)]
struct Args {
    /// The number of pairs.
    #[arg(long, default_value_t = 1 << 20, value_parser = clap::value_parser!(u32).range(..=1 << 27))]
    count: u32,
    /// The size of subgroup to require [default: the largest that can be].
    #[arg(long)]
    subgroup_size: Option<u32>,
}

fn main() -> ExitCode {
    cli::report(run(&Args::parse()))
}

fn run(args: &Args) -> cli::Result {
    let device = Device::new(&DeviceInfo::new())?;
    let size = args.subgroup_size.or(device.subgroup_sizes(ShaderStage::Compute).pop());
    let mut random = fastrand::Rng::with_seed(1);
    // Few bits are set, so that keys repeat and show whether the sort is stable.
    let pair = |value| Pair { key: random.u32(..) & random.u32(..) & random.u32(..), value };
    let mut pairs: Vec<_> = (0..args.count).map(pair).collect();

    let (sorted, time) = sort(&device, &pairs, size)?;
    pairs.sort_by_key(|pair| pair.key);
    if bytemuck::cast_slice::<_, u32>(&sorted) != bytemuck::cast_slice::<_, u32>(&pairs) {
        return Err("the GPU's order differs from the CPU's".into());
    }
    let (count, seconds) = (args.count, time.as_secs_f64());
    let rate = f64::from(count) / seconds / 1e6;
    println!("sorted {count} pairs as the CPU does, in {seconds:.4} s: {rate:.1} million a second");
    Ok(())
}

fn sort(device: &Device, pairs: &[Pair], size: Option<u32>) -> Result<(Vec<Pair>, Duration)> {
    let width = size.unwrap_or(device.adapter().limits.max_subgroup_size);
    let shader = device.compile_shader(&ShaderInfo::file(cli::shader_path("sort/sort.glsl")))?;
    let mut shader = shader.constant(0, width).full_subgroups(true);
    if let Some(size) = size {
        shader = shader.subgroup_size(size);
    }
    let step = |number: u32| {
        let info = ComputePipelineInfo::new(shader.clone().constant(1, number));
        // SAFETY: the shader stays within the counts that it is given, and barriers part the steps.
        unsafe { device.create_compute_pipeline(&info) }
    };
    let tiles = (pairs.len() as u32).div_ceil(TILE);
    let steps = [(step(0)?, tiles), (step(1)?, DIGITS), (step(2)?, tiles)];

    let buffer = |size: u64, name| {
        device.create_buffer(&BufferInfo::new(size.max(8)).name(name)).map(|id| device.own(id))
    };
    let bytes = size_of_val(pairs) as u64;
    let (data, spare) = (buffer(bytes, "pairs")?, buffer(bytes, "spare")?);
    let counts = buffer(u64::from(4 * DIGITS * (tiles + 1)), "counts")?;
    device.write_buffer(data.slice(..bytes), pairs)?;

    let mut commands = device.create_command_recorder(&CommandRecorderInfo::new().name("sort"))?;
    for (pass, [source, target]) in (0..4).zip([[*data, *spare], [*spare, *data]].repeat(2)) {
        commands.push_constant(&SortPush {
            source: device.buffer_device_address(source)?.into(),
            target: device.buffer_device_address(target)?.into(),
            counts: device.buffer_device_address(*counts)?.into(),
            pairs: pairs.len() as u32,
            tiles,
            shift: 8 * pass,
            ..SortPush::default()
        });
        for (pipeline, groups) in &steps {
            commands.set_pipeline(pipeline);
            commands.dispatch(*groups, 1, 1);
            commands.barrier(
                Access::ComputeRead | Access::ComputeWrite,
                Access::ComputeRead | Access::ComputeWrite,
            );
        }
    }
    let start = Instant::now();
    device.submit(commands.finish()?)?.wait(Duration::MAX)?;
    let time = start.elapsed();
    Ok((device.read_buffer(data.slice(..bytes))?, time))
}
