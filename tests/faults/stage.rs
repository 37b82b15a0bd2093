//! The device that a part of the scenario runs on, and what the part has made on it.

use daxa::*;

use crate::support::PATIENCE;

/// Remembers every ID, so that whatever is alive after [`Stage::clear`] is the library's leak.
pub(crate) struct Stage {
    pub(crate) device: Device,
    resources: Vec<ResourceId>,
    pub(crate) ranges: Vec<SlotRange>,
    gates: Vec<TimelineSemaphore>,
}

impl Stage {
    pub(crate) fn new(device: Device) -> Self {
        Self { device, resources: Vec::new(), ranges: Vec::new(), gates: Vec::new() }
    }

    /// Passes on a new resource, to be destroyed by [`Stage::clear`].
    pub(crate) fn keep<T: Into<ResourceId> + Copy>(&mut self, created: Result<T>) -> Result<T> {
        created.inspect(|&id| self.resources.push(id.into()))
    }

    pub(crate) fn buffer(&mut self, size: u64, memory: Memory) -> Result<BufferId> {
        self.keep(self.device.create_buffer(&BufferInfo::new(size).memory(memory)))
    }

    /// A mapped buffer that holds `values`.
    pub(crate) fn buffer_of<T: bytemuck::Pod>(&mut self, values: &[T]) -> Result<BufferId> {
        let buffer = self.buffer(size_of_val(values) as u64, Memory::Readback)?;
        self.device.write_buffer(buffer, values).map(|()| buffer)
    }

    /// A 4 x 4 image of one 32-bit word a texel.
    pub(crate) fn image(&mut self, usage: ImageUsage) -> Result<ImageId> {
        self.keep(self.device.create_image(&ImageInfo::new_2d(Format::R32Uint, 4, 4).usage(usage)))
    }

    /// A semaphore to hold work on until it reaches 1, which [`Stage::clear`] makes sure of.
    pub(crate) fn gate(&mut self) -> Result<TimelineSemaphore> {
        let gate = self.device.create_timeline_semaphore(&TimelineSemaphoreInfo::new())?;
        self.gates.push(gate.clone());
        Ok(gate)
    }

    pub(crate) fn compute(&self, shader: &Shader) -> Result<ComputePipeline> {
        // SAFETY: the scenario's shaders touch only what it gives them, or run in checked mode.
        unsafe { self.device.create_compute_pipeline(&ComputePipelineInfo::new(shader.clone())) }
    }

    pub(crate) fn record(
        &self,
        queue: Queue,
        record: impl FnOnce(&mut CommandRecorder),
    ) -> Result<CommandList> {
        let mut recorder =
            self.device.create_command_recorder(&CommandRecorderInfo::new().queue(queue))?;
        record(&mut recorder);
        recorder.finish()
    }

    /// Records, submits and waits.
    pub(crate) fn run(&self, record: impl FnOnce(&mut CommandRecorder)) -> Result<()> {
        self.device.submit(self.record(Queue::Main, record)?)?.wait(PATIENCE)
    }

    /// Releases, destroys and reclaims everything. After an error it can be called again.
    pub(crate) fn clear(&mut self) -> Result<()> {
        let device = &self.device;
        while let Some(gate) = self.gates.last() {
            if gate.value()? == 0 {
                gate.signal(1)?;
            }
            self.gates.pop();
        }
        while let Some(&range) = self.ranges.last() {
            device.free_slots(range, ..)?;
            self.ranges.pop();
        }
        while !self.resources.is_empty() {
            self.destroy_newest()?;
        }
        self.device.wait_idle(PATIENCE)?;
        self.device.collect_garbage()
    }

    pub(crate) fn destroy_newest(&mut self) -> Result<()> {
        let device = &self.device;
        match *self.resources.last().unwrap() {
            ResourceId::Buffer(id) => device.destroy_buffer(id),
            ResourceId::Image(id) => device.destroy_image(id),
            ResourceId::ImageView(id) => device.destroy_image_view(id),
            ResourceId::Sampler(id) => device.destroy_sampler(id),
            ResourceId::Blas(id) => device.destroy_blas(id),
            ResourceId::Tlas(id) => device.destroy_tlas(id),
            other => panic!("the stage cannot destroy {other:?}"),
        }?;
        self.resources.pop();
        Ok(())
    }
}
