//! Commits four mistakes that Vulkan lets pass in silence, and prints what checked mode says.

#[expect(dead_code, reason = "this example draws no picture")]
mod cli;

use std::process::ExitCode;

use clap::Parser;
use daxa::shader::ShaderInfo;
use daxa::*;

include_shared!("shaders/find_the_bug/shared.inl");

/// Commits a use after destroy, a wrong view type, a missing barrier and an overrun, and prints the
/// four reports
#[derive(Parser)]
struct Arguments {
    /// The language of the shader
    #[arg(long, default_value = "glsl", value_parser = ["glsl", "hlsl"])]
    lang: String,
}

fn main() -> ExitCode {
    cli::report(run(&Arguments::parse()))
}

fn run(arguments: &Arguments) -> cli::Result {
    // Faults would be logged anyway. This program prints them itself, further down.
    let device = Device::new(&DeviceInfo::new().checked(true).on_message(|message| {
        if message.source != MessageSource::Checked {
            eprintln!("{message}");
        }
    }))?;
    let source = cli::shader_path(&format!("find_the_bug/shade.{}", arguments.lang));
    let info = ComputePipelineInfo::new(device.compile_shader(&ShaderInfo::file(source))?);
    // SAFETY: the shader is wrong on purpose, and checked mode keeps its bad accesses from happening.
    let pipeline = unsafe { device.create_compute_pipeline(&info.name("shade")) }?;

    let palette = device.create_buffer(&BufferInfo::new(u64::from(SIDE) * 12).name("palette"))?;
    let brightness = BufferInfo::new(u64::from(SIDE * SIDE) * 4).name("brightness");
    let brightness = device.create_buffer(&brightness)?;
    let exposure = device.create_buffer(&BufferInfo::new(4).name("exposure"))?;
    let labels = ImageInfo::new_2d(Format::R32Uint, SIDE, SIDE).usage(ImageUsage::SAMPLED);
    let labels = device.create_image(&labels.name("labels"))?;
    let push = Push {
        palette: device.buffer_device_address(palette)?.into(),
        // Bug 4 is the shader's own: it writes each row one further down.
        brightness: device.buffer_device_address(brightness)?.into(),
        // Bug 2: the shader wants weights, which are floats, and gets an image of integers.
        weights: labels.default_view(),
        exposure: device.buffer_device_address(exposure)?.into(),
    };
    // Bug 1: too early. Once the recorder below has begun, this would be fine.
    device.destroy_buffer(palette)?;

    let mut commands = device.create_command_recorder(&CommandRecorderInfo::new())?;
    commands.image_barrier(labels, Access::None, Access::ComputeSampled);
    commands.write_buffer(exposure, &[1.5_f32]);
    // Bug 3: the shader reads the exposure, and no barrier makes it wait for this write.
    commands.set_pipeline(&pipeline);
    commands.push_constant(&push);
    commands.dispatch(1, 1, 1);
    device.submit(commands.finish()?)?.wait(std::time::Duration::from_secs(60))?;

    for fault in device.take_faults() {
        println!("{fault}");
    }
    device.destroy_image(labels)?;
    device.destroy_buffer(exposure)?;
    Ok(device.destroy_buffer(brightness)?)
}
