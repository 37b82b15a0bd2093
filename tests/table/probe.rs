//! Shaders that report what slots show, in both languages.

use daxa::shader::ShaderInfo;
use daxa::*;

use crate::support::TestDevice;

include_shared!("tests/table/probe.inl");

/// The GLSL one reads buffers through the address table, and the HLSL one through descriptors.
pub(crate) struct Probes<'a> {
    device: &'a TestDevice,
    pipelines: [ComputePipeline; 2],
}

/// Where the two shaders put what they find.
pub(crate) struct Findings([BufferId; 2]);

impl<'a> Probes<'a> {
    pub(crate) fn new(device: &'a TestDevice) -> Self {
        let files = ["tests/table/probe.glsl", "tests/table/probe.hlsl"];
        Self { device, pipelines: files.map(|file| device.compute(&ShaderInfo::file(file))) }
    }

    /// One of the two, for tests that never run it.
    pub(crate) fn pipeline(&self) -> &ComputePipeline {
        &self.pipelines[0]
    }

    /// Records a look at `count` slots from the ID with the bits `first` on.
    pub(crate) fn record(
        &self,
        recorder: &mut CommandRecorder,
        mode: u32,
        first: u64,
        count: u32,
    ) -> Findings {
        Findings(self.pipelines.each_ref().map(|pipeline| {
            let values = self.device.buffer_of(&vec![-1.0_f32; count as usize]);
            recorder.set_pipeline(pipeline);
            recorder.push_constant(&Probe! {
                values: self.device.address(values).into(),
                first_view: ImageViewId::from_bits(first),
                first_buffer: BufferId::from_bits(first),
                mode,
            });
            recorder.dispatch(count, 1, 1);
            values
        }))
    }

    /// What both languages found, once the work has run.
    #[track_caller]
    pub(crate) fn take(&self, findings: Findings) -> Vec<f32> {
        let [glsl, hlsl] = findings.0.map(|values| self.device.read_buffer::<f32>(values).unwrap());
        findings.0.into_iter().for_each(|values| self.device.destroy_buffer(values).unwrap());
        assert_eq!(glsl, hlsl, "the languages disagree");
        glsl
    }

    #[track_caller]
    pub(crate) fn look(&self, mode: u32, first: u64, count: u32) -> Vec<f32> {
        let mut findings = None;
        self.device.run(|recorder| findings = Some(self.record(recorder, mode, first, count)));
        self.take(findings.unwrap())
    }

    /// What the slots of a range show: sampled if they are views.
    #[track_caller]
    pub(crate) fn range(&self, range: SlotRange) -> Vec<f32> {
        let (mode, first) = start_of(range);
        self.look(mode, first, range.len())
    }
}

/// The mode that reads a range, and the bits of its first ID.
pub(crate) fn start_of(range: SlotRange) -> (u32, u64) {
    match range.view(0) {
        Some(view) => (SAMPLED, view.to_bits()),
        None => (BUFFER, range.buffer(0).unwrap().to_bits()),
    }
}

/// A 1x1 image of `value`, ready for `access`.
pub(crate) fn texel(device: &Device, value: f32, access: Access) -> ImageId {
    let usage =
        if access == Access::ComputeSampled { ImageUsage::SAMPLED } else { ImageUsage::STORAGE };
    let image =
        device.create_image(&ImageInfo::new_2d(Format::R32Float, 1, 1).usage(usage)).unwrap();
    device.write_image(image, &[value], Access::None, access).unwrap();
    image
}

/// Something of this kind that reads as `value`.
pub(crate) fn resource(device: &TestDevice, kind: SlotKind, value: f32) -> ResourceId {
    match kind {
        SlotKind::Buffer => device.buffer_of(&[value]).into(),
        _ => texel(device, value, Access::ComputeSampled).into(),
    }
}

pub(crate) fn destroy(device: &Device, resource: ResourceId) {
    match resource {
        ResourceId::Buffer(buffer) => device.destroy_buffer(buffer).unwrap(),
        ResourceId::Image(image) => device.destroy_image(image).unwrap(),
        other => panic!("{other:?} is not from `resource`"),
    }
}

pub(crate) fn allocate(device: &Device, kind: SlotKind, count: u32) -> SlotRange {
    device.allocate_slots(&SlotRangeInfo::new(kind, count).name("materials")).unwrap()
}
