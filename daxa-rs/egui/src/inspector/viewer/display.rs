//! Runs `display.comp` on a captured image, and reads back what it finds.

use std::collections::VecDeque;

use daxa::{
    Access, AddressMode, Aspect, BufferId, BufferInfo, CommandRecorderInfo, ComputePipeline,
    ComputePipelineInfo, Device, Filter, Format, ImageId, ImageInfo, ImageUsage, ImageViewInfo,
    Owned, Readback, Result, SampleKind, SamplerInfo,
};

use crate::shaders::{
    self, Accessor, DISPLAY, DISPLAY_GROUP_SIDE, DaxaEguiDisplay, DaxaEguiFindings,
};

/// Findings are not asked for while this many are on their way.
const MOST_PENDING: usize = 16;

/// What to make of a capture.
#[derive(Clone, Copy)]
pub(super) struct Job {
    pub(super) source: ImageId,
    pub(super) format: Format,
    /// Of the corner that is shown.
    pub(super) size: [u32; 2],
    pub(super) is_stencil: bool,
    pub(super) first_channel: u32,
    pub(super) channel_count: u32,
    pub(super) sample: u32,
    pub(super) range: [f32; 2],
    pub(super) encodes: bool,
    pub(super) hashes: bool,
    /// The texel whose value is wanted.
    pub(super) probe: Option<[u32; 2]>,
}

impl Job {
    pub(super) fn kind(&self) -> SampleKind {
        shaders::sample_kind(self.format, self.is_stencil.then_some(Aspect::Stencil))
    }
}

#[derive(Default)]
pub(super) struct Display {
    pipelines: Vec<(Accessor, ComputePipeline)>,
    picture: Option<(Owned<ImageId>, [u32; 2])>,
    buffer: Option<Owned<BufferId>>,
    pending: VecDeque<(Job, Readback<DaxaEguiFindings>)>,
    /// The newest that have arrived.
    pub(super) findings: Option<(Job, DaxaEguiFindings)>,
}

impl Display {
    /// Forgets what was found in the images so far.
    pub(super) fn forget(&mut self) {
        self.pending.clear();
        self.findings = None;
    }

    pub(super) fn poll(&mut self) -> Result<()> {
        while let Some((job, readback)) = self.pending.front()
            && let Some(found) = readback.poll()?
        {
            self.findings = Some((*job, found[0]));
            self.pending.pop_front();
        }
        Ok(())
    }

    /// Submits the job on the main queue, and gives the picture, ready for `FragmentSampled`.
    pub(super) fn run(&mut self, device: &Device, job: Job) -> Result<ImageId> {
        // From here on, whatever is found alive stays until the list has run.
        let mut commands =
            device.create_command_recorder(&CommandRecorderInfo::new().name("inspector"))?;
        let info = device.image_info(job.source)?;
        let pipeline =
            self.pipeline(device, Accessor::new(info.view_type, info.samples, job.kind()))?;
        let (picture, buffer) = (self.picture(device, job.size)?, self.buffer(device)?);
        let stencil = ImageViewInfo::new(job.source).aspect(Aspect::Stencil).name("inspector");
        let stencil = job.is_stencil.then(|| device.create_image_view(&stencil)).transpose()?;
        let stencil = stencil.map(|view| device.own(view));

        commands.barrier(Access::General, Access::TransferWrite | Access::ComputeSampled);
        commands.clear_buffer(buffer, 0);
        commands.barrier(Access::TransferWrite, Access::ComputeReadWrite);
        // With ComputeWrite, synchronisation validation takes the picture to be sampled here too.
        commands.image_barrier(picture, Access::None | Access::General, Access::General);
        commands.set_pipeline(&pipeline);
        commands.push_constant(&DaxaEguiDisplay {
            source: stencil.as_deref().copied().unwrap_or(job.source.into()),
            target: picture.into(),
            findings: device.buffer_device_address(buffer)?.into(),
            size: job.size.into(),
            probe: job.probe.unwrap_or([u32::MAX; 2]).into(),
            range: job.range.into(),
            first_channel: job.first_channel,
            channel_count: job.channel_count,
            sample_index: job.sample.min(info.samples - 1),
            encodes: job.encodes.into(),
            hashes: job.hashes.into(),
            ..DaxaEguiDisplay::default()
        });
        let [across, down] = job.size.map(|side| side.div_ceil(DISPLAY_GROUP_SIDE));
        commands.dispatch(across, down, 1);
        commands.image_barrier(picture, Access::General, Access::FragmentSampled);
        commands.barrier(Access::ComputeReadWrite, Access::TransferRead);
        let readback = (self.pending.len() < MOST_PENDING).then(|| commands.read_buffer(buffer));
        device.submit(commands.finish()?)?;
        self.pending.extend(readback.map(|readback| (job, readback)));
        Ok(picture)
    }

    fn pipeline(&mut self, device: &Device, accessor: Accessor) -> Result<ComputePipeline> {
        if let Some((_, pipeline)) = self.pipelines.iter().find(|(it, _)| *it == accessor) {
            return Ok(pipeline.clone());
        }
        let info = ComputePipelineInfo::new(DISPLAY.load_for(accessor)?).name("inspector");
        // SAFETY: the shader stays within `size`, which both images have, and `accessor` fits the source.
        let pipeline = unsafe { device.create_compute_pipeline(&info) }?;
        self.pipelines.push((accessor, pipeline.clone()));
        Ok(pipeline)
    }

    fn picture(&mut self, device: &Device, size: [u32; 2]) -> Result<ImageId> {
        if let Some((picture, _)) = self.picture.as_ref().filter(|(_, own)| *own == size) {
            return Ok(**picture);
        }
        // Enlarged texels have to stay squares.
        let sampler =
            SamplerInfo::new().mag_filter(Filter::Nearest).address_mode(AddressMode::ClampToEdge);
        let sampler = device.own(device.create_sampler(&sampler.name("inspector"))?);
        let info = ImageInfo::new_2d(Format::Rgba8Unorm, size[0], size[1]).sampler(*sampler);
        let picture = device.create_image(
            &info.usage(ImageUsage::SAMPLED | ImageUsage::STORAGE).name("inspector picture"),
        )?;
        self.picture = Some((device.own(picture), size));
        Ok(picture)
    }

    fn buffer(&mut self, device: &Device) -> Result<BufferId> {
        if let Some(buffer) = &self.buffer {
            return Ok(**buffer);
        }
        let info = BufferInfo::new(size_of::<DaxaEguiFindings>() as u64).name("inspector findings");
        Ok(**self.buffer.insert(device.own(device.create_buffer(&info)?)))
    }
}
