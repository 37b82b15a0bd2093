//! The work on the GPU.

use std::time::Duration;

use daxa::shader::ShaderInfo;
use daxa::*;

include_shared!("shaders/particles/shared.inl");

pub(crate) const TIME_STEP: f32 = 0.04;
pub(crate) const SOFTENING: f32 = 0.15;

/// How much of space the picture's width shows.
const VIEW_WIDTH: f32 = 9.0;

pub(crate) struct Simulation {
    device: Device,
    step: ComputePipeline,
    draw: ComputePipeline,
    /// The bodies as they are now, and room for the next step's.
    pub(crate) buffers: [BufferId; 2],
    count: u32,
    last_step: Option<Submission>,
}

impl Simulation {
    pub(crate) fn new(
        device: &Device,
        step: &ShaderInfo,
        draw: &ShaderInfo,
        bodies: &[Body],
    ) -> Result<Self> {
        let pipeline = |shader| {
            let info = ComputePipelineInfo::new(device.compile_shader(shader)?);
            // SAFETY: the shaders keep to `count` bodies and to the picture, and a barrier
            // precedes each dispatch.
            unsafe { device.create_compute_pipeline(&info) }
        };
        let (step, draw) = (pipeline(step)?, pipeline(draw)?);
        let info = BufferInfo::new(size_of_val(bodies) as u64).name("bodies");
        let buffers = [device.create_buffer(&info)?, device.create_buffer(&info)?];
        device.write_buffer(buffers[0], bodies)?;
        let count = bodies.len() as u32;
        Ok(Self { device: device.clone(), step, draw, buffers, count, last_step: None })
    }

    pub(crate) fn step(&mut self) -> Result<()> {
        let mut commands = self.device.create_command_recorder(&CommandRecorderInfo::new())?;
        commands.barrier(Access::ComputeReadWrite, Access::ComputeReadWrite);
        commands.set_pipeline(&self.step);
        commands.push_constant(&StepPush! {
            before: self.device.buffer_device_address(self.buffers[0])?.into(),
            after: self.device.buffer_device_address(self.buffers[1])?.into(),
            count: self.count,
            time_step: TIME_STEP,
            softening: SOFTENING,
        });
        commands.dispatch(self.count.div_ceil(GROUP_SIZE), 1, 1);
        self.buffers.reverse();
        // One step ahead keeps the GPU busy, without queueing work by the thousand.
        let before = self.last_step.replace(self.device.submit(commands.finish()?)?);
        before.map_or(Ok(()), |step| step.wait(Duration::MAX))
    }

    /// The glow at each pixel from the first galaxy, and then that from the second.
    pub(crate) fn draw(&self, [width, height]: [u32; 2]) -> Result<Vec<u32>> {
        let info = ImageInfo::new_2d(Format::R32Uint, width, height).layers(2);
        let glow = self.device.create_image(&info.usage(ImageUsage::STORAGE).name("glow"))?;
        let scale = width as f32 / VIEW_WIDTH;
        let centre = [width as f32 / 2.0, height as f32 / 2.0];

        let mut commands = self.device.create_command_recorder(&CommandRecorderInfo::new())?;
        commands.barrier(Access::ComputeWrite, Access::ComputeRead);
        commands.image_barrier(glow, Access::None, Access::TransferWrite);
        commands.clear_image(glow, ClearValue::Zero);
        commands.image_barrier(glow, Access::TransferWrite, Access::ComputeReadWrite);
        commands.set_pipeline(&self.draw);
        commands.push_constant(&DrawPush! {
            bodies: self.device.buffer_device_address(self.buffers[0])?.into(),
            glow: glow.default_view(),
            camera: [[scale, 0.0], [0.0, -0.9 * scale], [0.0, -0.4 * scale], centre].into(),
            count: self.count,
        });
        commands.dispatch(self.count.div_ceil(GROUP_SIZE), 1, 1);
        self.device.submit(commands.finish()?)?;

        let counts = self.device.read_image(glow, Access::ComputeReadWrite)?;
        self.device.destroy_image(glow)?;
        Ok(counts)
    }

    pub(crate) fn destroy(self) -> Result<()> {
        self.buffers.into_iter().try_for_each(|buffer| self.device.destroy_buffer(buffer))
    }
}
