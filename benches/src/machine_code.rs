//! Compares the driver's machine code for shaders with the accessors and with fixed bindings.

use std::path::Path;

use anyhow::{Context, Result};
use ash::vk::{self, DescriptorType as Kind};
use daxa::shader::ShaderInfo;
use daxa::{
    ComputePipelineInfo, Device, DeviceInfo, Features, Format, RasterPipelineInfo, Shader,
    ShaderStage,
};

use crate::contender::raw::Gpu;
use crate::report::tables;

const SHADERS: [(&str, &str, ShaderStage); 4] = [
    ("Filter, GLSL", "filter.comp", ShaderStage::Compute),
    ("Filter, HLSL", "filter.hlsl", ShaderStage::Compute),
    ("Material, GLSL", "shade.frag", ShaderStage::Fragment),
    ("Material, HLSL", "shade.hlsl", ShaderStage::Fragment),
];

/// The columns after the instructions, for the drivers that have a figure of that name.
const COLUMNS: [&str; 8] =
    ["VGPRs", "SGPRs", "SMEM", "VMEM", "Spilled VGPRs", "SEND Count", "Loop Count", "Spill Count"];

/// The name of a piece of machine code, and its figures.
type Code = (String, Vec<(String, f64)>);

pub fn table() -> Result<String> {
    let info =
        DeviceInfo::new().shader_statistics(true).required_features(Features::SHADER_STATISTICS);
    let device = Device::new(&info).context("this driver gives no figures; try --driver radv")?;
    let gpu = Gpu::open(true)?;
    let file = |name| {
        ShaderInfo::file(Path::new(env!("CARGO_MANIFEST_DIR")).join("shaders/compared").join(name))
    };
    let vertex = device.compile_shader(&file("corners.vert"))?;
    let (mut rows, mut columns) = (Vec::new(), Vec::new());
    for (title, name, stage) in SHADERS {
        let vertex = (stage == ShaderStage::Fragment).then_some(&vertex);
        let info = file(name).stage(stage);
        let ours = with_accessors(&device, vertex, device.compile_shader(&info)?)?;
        let bound = bound_by_hand(&gpu, vertex, &device.compile_shader(&info.define("BOUND", 1))?)?;
        // Intel's driver compiles several widths. The last that both have is the widest.
        let pair =
            |code: &Code| Some((code.clone(), bound.iter().find(|it| it.0 == code.0)?.clone()));
        let mut wanted = ours.iter().rev().filter(|code| !code.0.to_lowercase().contains("vertex"));
        let (ours, bound) = wanted.find_map(pair).context("the two have no code of one name")?;
        let both = |name: &str| {
            let value = |code: &Code| code.1.iter().find(|it| it.0 == name).map(|it| it.1);
            value(&ours).zip(value(&bound))
        };
        let (count, least) = both("Instructions")
            .or(both("Instruction Count"))
            .context("no count of instructions")?;
        let mut row =
            vec![title.into(), format!("**{:.2}x**", count / least), format!("{count} / {least}")];
        columns = COLUMNS.into_iter().filter(|name| both(name).is_some()).collect();
        row.extend(
            COLUMNS.into_iter().filter_map(both).map(|(ours, bound)| format!("{ours} / {bound}")),
        );
        rows.push(row);
    }
    let header = format!("Shader | Ratio | Instructions | {}", columns.join(" | "));
    tables::table(&gpu.description()?, &header, rows.into_iter()).context("no shaders")
}

fn with_accessors(device: &Device, vertex: Option<&Shader>, shader: Shader) -> Result<Vec<Code>> {
    // SAFETY: the pipelines never run.
    let all = unsafe {
        match vertex {
            None => device.create_compute_pipeline(&ComputePipelineInfo::new(shader))?.statistics(),
            Some(vertex) => {
                let info = RasterPipelineInfo::new(vertex.clone()).fragment(shader);
                device.create_raster_pipeline(&info.color(Format::Rgba8Unorm))?.statistics()
            }
        }
    }?;
    let code = |it: daxa::ShaderStatistics| {
        (it.name, it.figures.into_iter().map(|figure| (figure.name, figure.value)).collect())
    };
    Ok(all.into_iter().map(code).collect())
}

fn bound_by_hand(gpu: &Gpu, vertex: Option<&Shader>, shader: &Shader) -> Result<Vec<Code>> {
    let bindings = |last, stage| {
        gpu.bindings(&[Kind::SAMPLED_IMAGE, Kind::SAMPLER, Kind::STORAGE_BUFFER, last], 1, stage)
    };
    let spirv = bytemuck::cast_slice(shader.spirv());
    let pipeline = match vertex {
        None => {
            gpu.pipeline(&bindings(Kind::STORAGE_BUFFER, vk::ShaderStageFlags::COMPUTE)?, spirv)
        }
        Some(vertex) => gpu.raster_pipeline(
            &bindings(Kind::SAMPLED_IMAGE, vk::ShaderStageFlags::FRAGMENT)?,
            [bytemuck::cast_slice(vertex.spirv()), spirv],
            (vk::Format::R8G8B8A8_UNORM, 1),
            0,
        ),
    }?;
    let driver = ash::khr::pipeline_executable_properties::Device::new(&gpu.instance, &gpu.device);
    let whole = vk::PipelineInfoKHR::default().pipeline(pipeline);
    let mut all = Vec::new();
    // SAFETY: the device has the extension, and the figures that are compared are all unsigned.
    unsafe {
        for (part, index) in driver.get_pipeline_executable_properties(&whole)?.iter().zip(0..) {
            let info =
                vk::PipelineExecutableInfoKHR::default().pipeline(pipeline).executable_index(index);
            let mut figures = Vec::new();
            for figure in driver.get_pipeline_executable_statistics(&info)? {
                figures.push((figure.name_as_c_str()?.to_str()?.into(), figure.value.u64 as f64));
            }
            all.push((part.name_as_c_str()?.to_str()?.into(), figures));
        }
    }
    Ok(all)
}
