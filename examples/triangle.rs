//! Draws a triangle whose vertices the shader reads through an address, to a file or a window.

mod cli;
mod window;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use cli::Result;
use daxa::shader::ShaderInfo;
use daxa::*;

include_shared!("shaders/triangle/shared.inl");

/// Draws a triangle.
#[derive(Parser)]
struct Options {
    /// The PNG file to write.
    #[arg(long, value_name = "FILE", default_value = "triangle.png")]
    out: PathBuf,
    /// Shows it in a window instead. Escape closes it.
    #[arg(long, conflicts_with = "out")]
    window: bool,
    /// Closes the window after this many frames.
    #[arg(long, value_name = "COUNT", requires = "window")]
    frames: Option<u64>,
    /// The width in pixels.
    #[arg(long, default_value_t = 800, value_parser = clap::value_parser!(u32).range(1..))]
    width: u32,
    /// The height in pixels.
    #[arg(long, default_value_t = 600, value_parser = clap::value_parser!(u32).range(1..))]
    height: u32,
}

struct Triangle {
    device: Device,
    pipeline: RasterPipeline,
    vertices: BufferId,
}

impl Triangle {
    fn new(device: &Device, format: Format) -> Result<Self> {
        let source = ShaderInfo::file(cli::shader_path("triangle/triangle.glsl"));
        let compile = |stage| device.compile_shader(&source.clone().stage(stage));
        let info = RasterPipelineInfo::new(compile(ShaderStage::Vertex)?)
            .fragment(compile(ShaderStage::Fragment)?)
            .color(format);
        // SAFETY: the shader reads one vertex for each of the three that are drawn.
        let pipeline = unsafe { device.create_raster_pipeline(&info) }?;

        let corners = [
            Vertex { position: [0.0, -0.7].into(), color: [1.0, 0.0, 0.0].into() },
            Vertex { position: [-0.8, 0.7].into(), color: [0.0, 1.0, 0.0].into() },
            Vertex { position: [0.8, 0.7].into(), color: [0.0, 0.0, 1.0].into() },
        ];
        let size = size_of_val(&corners) as u64;
        let vertices = device.create_buffer(&BufferInfo::new(size).name("vertices"))?;
        device.write_buffer(vertices, &corners)?;
        Ok(Self { device: device.clone(), pipeline, vertices })
    }

    /// Leaves `target` as a colour attachment.
    fn draw(&self, target: ImageId, extent: [u32; 2]) -> Result {
        let shorter = extent[0].min(extent[1]) as f32;
        let push = Push {
            vertices: self.device.buffer_device_address(self.vertices)?.into(),
            scale: extent.map(|side| shorter / side as f32).into(),
        };
        let mut commands = self.device.create_command_recorder(&CommandRecorderInfo::new())?;
        commands.image_barrier(target, Access::None, Access::ColorAttachment);
        let background = Attachment::new(target).clear([0.01, 0.01, 0.02, 1.0]);
        let mut pass = commands.begin_render_pass(&RenderPassInfo::new().color(background));
        pass.set_pipeline(&self.pipeline);
        pass.push_constant(&push);
        pass.draw(0..3, 0..1);
        drop(pass);
        self.device.submit(commands.finish()?)?;
        Ok(())
    }
}

impl Drop for Triangle {
    fn drop(&mut self) {
        // This fails only on a lost device, which frees everything anyway.
        self.device.destroy_buffer(self.vertices).ok();
    }
}

impl window::App for Triangle {
    fn draw(&mut self, frame: &Frame) -> Result<Access> {
        Triangle::draw(self, frame.image, frame.extent).map(|()| Access::ColorAttachment)
    }

    fn has_changed(&mut self) -> bool {
        false
    }
}

fn run(Options { out, window, frames, width, height }: Options) -> Result {
    let (device, size) = (Device::new(&DeviceInfo::new())?, [width, height]);
    if window {
        return window::run(&device, "triangle", size, frames, |format| {
            Triangle::new(&device, format)
        });
    }
    let info = ImageInfo::new_2d(Format::Rgba8Srgb, width, height)
        .usage(ImageUsage::COLOR_ATTACHMENT)
        .name("picture");
    let picture = device.create_image(&info)?;
    Triangle::new(&device, info.format)?.draw(picture, size)?;
    let pixels = device.read_image(picture, Access::ColorAttachment)?;
    device.destroy_image(picture)?;
    cli::save_png(&out, size, &pixels)
}

fn main() -> ExitCode {
    cli::report(run(Options::parse()))
}
