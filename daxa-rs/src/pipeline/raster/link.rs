//! Fits the shaders of a raster pipeline to one another and to the attachments.
//!
//! A shader edited while the program runs often does not fit, and has to be refused, not run.

use ash::vk;

use super::{RasterPipelineInfo, Topology};
use crate::adapter::Gpu;
use crate::error::{Result, ensure};
use crate::pipeline::Stages;
use crate::spirv::Module;
use crate::types::ShaderStage;

/// `stages` were added in the order in which they run. Gives the channels of each colour attachment
/// that the fragment shader has an output for. Vulkan would write undefined values to the others.
pub(super) fn connect(
    gpu: &Gpu,
    info: &RasterPipelineInfo,
    stages: &mut Stages<'_>,
) -> Result<Vec<vk::ColorComponentFlags>> {
    let mut written = vec![vk::ColorComponentFlags::empty(); info.colors.len()];
    for place in 0..stages.modules.len() {
        let (earlier, rest) = stages.modules.split_at_mut(place);
        let (stage, module) = &mut rest[0];
        let earlier = earlier.last().map(|(_, module)| module);
        match earlier {
            None => check_no_attributes(module)?,
            Some(earlier) => module.link_to(earlier)?,
        }
        module.check_overlaps()?;
        let needs_size = match stage {
            ShaderStage::Vertex => info.topology == Topology::Points,
            // Without the feature, tessellated points are one pixel wide and may not be sized.
            ShaderStage::TessellationEvaluation => {
                module.makes_points() && gpu.shaders.has("shaderTessellationAndGeometryPointSize")
            }
            ShaderStage::Mesh => module.makes_points(),
            _ => false,
        };
        if needs_size {
            module.size_points()?;
        }
        if *stage == ShaderStage::Fragment {
            add_outputs(info, module, &mut written)?;
        }
    }
    Ok(written)
}

fn check_no_attributes(module: &Module) -> Result<()> {
    let inputs = module.inputs();
    ensure!(
        inputs.is_empty(),
        InvalidSpirv,
        "{} has the vertex attribute `{}`, and nothing is ever bound; read vertices through an \
         address, by the vertex index",
        module.label(),
        inputs[0].name
    );
    Ok(())
}

fn add_outputs(
    info: &RasterPipelineInfo,
    module: &Module,
    written: &mut [vk::ColorComponentFlags],
) -> Result<()> {
    let outputs = module.written_outputs();
    let seconds = || outputs.iter().filter(|it| it.is_second_source).flat_map(|it| &it.slots);
    for (location, _) in (0..).zip(&info.colors).filter(|(_, it)| it.is_dual_source()) {
        ensure!(
            seconds().any(|slot| slot.location == location),
            LayoutMismatch,
            "{} blends with a second source, and {} writes no output at location {location} with \
             index 1",
            info.name.label("pipeline"),
            module.label()
        );
    }
    for output in outputs.iter().filter(|it| !it.is_second_source) {
        for slot in &output.slots {
            let (location, kind) = (slot.location as usize, slot.kind());
            let Some(target) = info.colors.get(location) else { continue };
            ensure!(
                target.format.sample_kind() == kind || target.write_mask.is_empty(),
                FormatMismatch,
                "{} writes {kind:?} values to `{}`, and colour attachment {location} of {} is {:?}",
                module.label(),
                output.name,
                info.name.label("pipeline"),
                target.format
            );
            written[location] |= vk::ColorComponentFlags::from_raw(slot.components.into());
        }
    }
    Ok(())
}
