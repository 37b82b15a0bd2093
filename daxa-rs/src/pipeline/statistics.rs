//! What the driver says about the machine code of a pipeline.

use std::ffi::{CStr, FromBytesUntilNulError};
use std::fmt;

use ash::vk;

use super::Pipeline;
use crate::adapter::Gpu;
use crate::error::{Result, ensure};
use crate::types::Features;

/// The driver's figures for one piece of a pipeline's machine code. That is usually one shader, but
/// a driver may merge several, or compile one in several widths.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ShaderStatistics {
    /// The driver's name for the code, such as "Compute Shader" or "SIMD16 fragment".
    pub name: String,
    /// The figures. Each driver has its own, such as instructions, registers and spills.
    pub figures: Vec<ShaderFigure>,
}

/// One figure of [`ShaderStatistics`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ShaderFigure {
    /// The driver's name for it, such as "VGPRs".
    pub name: String,
    /// The driver's explanation of it.
    pub description: String,
    /// The value. A yes is 1, and a no is 0.
    pub value: f64,
}

impl ShaderStatistics {
    /// The value of the figure that has this name, in any case.
    pub fn get(&self, name: &str) -> Option<f64> {
        let figure = self.figures.iter().find(|figure| figure.name.eq_ignore_ascii_case(name));
        figure.map(|figure| figure.value)
    }
}

/// The name, and then a line for each figure.
impl fmt::Display for ShaderStatistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)?;
        self.figures.iter().try_for_each(|it| write!(f, "\n  {}: {}", it.name, it.value))
    }
}

/// What every pipeline of a device is created with.
pub(super) fn capture_flags(gpu: &Gpu) -> vk::PipelineCreateFlags {
    match gpu.keeps_statistics && gpu.features.contains(Features::SHADER_STATISTICS) {
        true => vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR,
        false => vk::PipelineCreateFlags::empty(),
    }
}

impl Pipeline {
    pub(super) fn statistics(&self) -> Result<Vec<ShaderStatistics>> {
        let (gpu, label) = (&self.gpu, self.label());
        gpu.alive()?;
        gpu.require(Features::SHADER_STATISTICS, format_args!("reading the figures of {label}"))?;
        ensure!(
            gpu.keeps_statistics,
            InvalidState,
            "{label} has no figures; open the device with DeviceInfo::shader_statistics(true)"
        );
        let driver = &gpu.executables;
        let fail = |result| gpu.fail(result, format_args!("read the figures of {label}"));
        let whole = vk::PipelineInfoKHR::default().pipeline(self.raw);
        // SAFETY: the feature is on, and the pipeline is alive.
        let parts = unsafe { driver.get_pipeline_executable_properties(&whole) }.map_err(fail)?;
        let read = |(part, index): (&vk::PipelineExecutablePropertiesKHR<'_>, u32)| {
            let info =
                vk::PipelineExecutableInfoKHR::default().pipeline(self.raw).executable_index(index);
            // SAFETY: as above, and the pipeline was made with `capture_flags`.
            let all = unsafe { driver.get_pipeline_executable_statistics(&info) }.map_err(fail)?;
            let figures = all.iter().map(figure).collect();
            Ok(ShaderStatistics { name: text(part.name_as_c_str()), figures })
        };
        parts.iter().zip(0..).map(read).collect()
    }
}

fn figure(raw: &vk::PipelineExecutableStatisticKHR<'_>) -> ShaderFigure {
    use vk::PipelineExecutableStatisticFormatKHR as Format;
    // SAFETY: the format says which member is set, and any bits are a valid number.
    let value = unsafe {
        match raw.format {
            Format::BOOL32 => raw.value.b32.into(),
            Format::INT64 => raw.value.i64 as f64,
            Format::UINT64 => raw.value.u64 as f64,
            _ => raw.value.f64,
        }
    };
    let (name, description) = (text(raw.name_as_c_str()), text(raw.description_as_c_str()));
    ShaderFigure { name, description, value }
}

fn text(raw: Result<&CStr, FromBytesUntilNulError>) -> String {
    raw.unwrap_or_default().to_string_lossy().into_owned()
}
