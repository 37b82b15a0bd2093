//! What checked mode adds to the time of shaders, with and without its search for missing barriers.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use daxa::shader::ShaderInfo;
use daxa::*;

use crate::clock::Clock;
use crate::report::{duration, tables, times};
use crate::statistics::median;

/// Each kernel's title, its invocations, and whether its compiling is what counts.
const KERNELS: [(&str, u32, bool); 4] = [
    ("4 million texture samples, in loops of 256", 1 << 14, false),
    ("17 million loads of a `vec4`, in loops of 1,024", 1 << 14, false),
    ("2 million invocations that each copy one `vec4`", 1 << 21, false),
    ("The driver compiling a shader with 24 loads", 64, true),
];

struct Rig {
    device: Device,
    push: [u64; 3],
}

impl Rig {
    fn new(info: DeviceInfo) -> Result<Self> {
        let device = Device::new(&info.on_message(|_| {}))?;
        let buffer =
            || device.buffer_device_address(device.create_buffer(&BufferInfo::new(16 << 21))?);
        let info = ImageInfo::new_2d(Format::Rgba8Unorm, 256, 256).usage(ImageUsage::SAMPLED);
        let image = device.create_image(&info)?;
        device.write_image(image, &[0u32; 1 << 16], Access::None, Access::ComputeSampled)?;
        Ok(Self { push: [buffer()?.0, buffer()?.0, image.default_view().to_bits()], device })
    }

    /// No two are alike, so the driver's cache has none.
    fn pipeline(&self, kernel: usize) -> Result<ComputePipeline> {
        let info = ShaderInfo::file(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/checked.comp"));
        let info = info.define("KERNEL", kernel).define("SALT", fastrand::f32());
        let info = ComputePipelineInfo::new(self.device.compile_shader(&info)?);
        // SAFETY: the kernels stay within the buffers.
        Ok(unsafe { self.device.create_compute_pipeline(&info) }?)
    }

    fn run(&self, pipeline: &ComputePipeline, invocations: u32) -> Result<()> {
        let mut commands = self.device.create_command_recorder(&CommandRecorderInfo::new())?;
        commands.set_pipeline(pipeline);
        commands.push_constant(&self.push);
        commands.dispatch(invocations / 64, 1, 1);
        self.device.submit(commands.finish()?)?.wait(Duration::MAX)?;
        let faults = self.device.take_faults();
        ensure!(faults.is_empty(), "{faults:?}");
        Ok(())
    }
}

/// The three devices take turns, and each ratio is the median of those of a round.
pub fn table(rounds: u32) -> Result<String> {
    let checked = || DeviceInfo::new().checked(true);
    let rigs = [
        Rig::new(DeviceInfo::new())?,
        Rig::new(checked().ignore_barriers(true))?,
        Rig::new(checked())?,
    ];
    let mut rows = Vec::new();
    for (kernel, (title, invocations, counts_compiling)) in KERNELS.into_iter().enumerate() {
        let mut pipelines = Vec::new();
        for rig in rigs.iter().filter(|_| !counts_compiling) {
            pipelines.push(rig.pipeline(kernel)?);
            rig.run(&pipelines[pipelines.len() - 1], invocations)?;
        }
        let mut all = [(); 3].map(|()| Vec::new());
        for (place, rig) in (0..rounds).flat_map(|_| rigs.iter().enumerate()) {
            let start = Clock::Process.now();
            let pipeline =
                pipelines.get(place).cloned().map_or_else(|| rig.pipeline(kernel), Ok)?;
            rig.run(&pipeline, invocations)?;
            all[place].push((Clock::Process.now() - start).as_nanos() as f64);
        }
        let ratio = |a: usize, b: usize| {
            times(median(&all[a].iter().zip(&all[b]).map(|(a, b)| a / b).collect::<Vec<_>>()))
        };
        rows.push(vec![title.into(), duration(median(&all[0])), ratio(1, 0), ratio(2, 1)]);
    }
    let header =
        "Work | Unchecked | IDs and addresses, against that | Barriers too, against the last";
    tables::table("Shaders that only access memory", header, rows.into_iter()).context("no kernels")
}
