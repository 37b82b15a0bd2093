//! Runs the ways of `touch.glsl`.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Deref;

use daxa::shader::ShaderInfo;
use daxa::*;

use crate::rig::{checked_device, line_of};
use crate::support::TestDevice;

pub(crate) const FILE: &str = "tests/checked/touch.glsl";

#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Touch {
    pub(crate) address: u64,
    pub(crate) view: ImageViewId,
    pub(crate) first: u32,
    pub(crate) step: u32,
    pub(crate) mip: u32,
    pub(crate) layer: u32,
}

pub(crate) struct Toucher {
    pipelines: RefCell<HashMap<&'static str, ComputePipeline>>,
    shader: Shader,
    slot: BufferId,
    device: TestDevice,
}

impl Deref for Toucher {
    type Target = TestDevice;

    fn deref(&self) -> &TestDevice {
        &self.device
    }
}

impl Toucher {
    pub(crate) fn new(info: DeviceInfo) -> Self {
        let device = checked_device(info);
        let shader = device.compile_shader(&ShaderInfo::file(FILE)).unwrap();
        Self { pipelines: RefCell::default(), shader, slot: device.buffer_of(&[0u32; 16]), device }
    }

    pub(crate) fn buffer(&self, name: &str, size: u64) -> BufferId {
        self.create_buffer(&BufferInfo::new(size).name(name)).unwrap()
    }

    /// 8 by 8 texels, in 3 mips and 2 layers.
    pub(crate) fn image(&self, name: &str) -> ImageId {
        let usage = ImageUsage::SAMPLED | ImageUsage::STORAGE | ImageUsage::COLOR_ATTACHMENT;
        let mut info = ImageInfo::new_2d(Format::R32Float, 8, 8).usage(usage).name(name);
        (info.view_type, info.mips, info.layers) = (ViewType::D2Array, 3, 2);
        self.create_image(&info).unwrap()
    }

    /// Every word of a buffer in turn.
    pub(crate) fn words(&self, buffer: BufferId) -> Touch {
        Touch { address: self.address(buffer).0, step: 1, ..Touch::default() }
    }

    #[track_caller]
    pub(crate) fn touch(
        &self,
        commands: &mut CommandRecorder,
        way: &'static str,
        at: Touch,
        count: u32,
    ) {
        let mut pipelines = self.pipelines.borrow_mut();
        let pipeline = pipelines.entry(way).or_insert_with(|| {
            let shader = self.shader.clone().constant(0, line_of(FILE, way));
            // SAFETY: the device is checked.
            unsafe { self.create_compute_pipeline(&ComputePipelineInfo::new(shader).name(way)) }
                .unwrap()
        });
        commands.set_pipeline(pipeline);
        if way != "uniform" {
            commands.set_uniform_buffer(0, self.slot);
        }
        commands.push_constant(&at);
        commands.dispatch(count, 1, 1);
    }

    /// The faults so far. What was logged is dropped, since the layer may see the same mistakes.
    pub(crate) fn faults(&self) -> Vec<Fault> {
        self.wait_idle(std::time::Duration::from_secs(60)).unwrap();
        let faults = self.take_faults();
        let logged = self.inbox.take();
        let logged = logged.iter().filter(|it| it.source == MessageSource::Checked).count();
        assert_eq!(logged, faults.len(), "{faults:#?}");
        faults
    }

    pub(crate) fn faults_of(&self, record: impl FnOnce(&mut CommandRecorder)) -> Vec<Fault> {
        self.run(record);
        self.faults()
    }
}

pub(crate) fn texels(view: impl Into<ImageViewId>) -> Touch {
    Touch { view: view.into(), step: 1, ..Touch::default() }
}
