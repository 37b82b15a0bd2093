//! Checks that the shaders of a raster pipeline fit the device, one another and the attachments.
//!
//! A shader edited while the program runs often does not, and has to be refused, not run.

use super::RasterPipelineInfo;
use super::check::mesh_properties;
use crate::adapter::Gpu;
use crate::error::{Result, ensure};
use crate::pipeline::Stages;
use crate::pipeline::needs::check_workgroup;
use crate::spirv::{Module, Varying};
use crate::types::ShaderStage;

/// `stages` were added in the order in which they run.
pub(super) fn connect(gpu: &Gpu, info: &RasterPipelineInfo, stages: &mut Stages<'_>) -> Result<()> {
    let stages = &stages.modules;
    for (place, (stage, module)) in stages.iter().enumerate() {
        match stage {
            ShaderStage::Vertex => check_no_attributes(module)?,
            ShaderStage::Task | ShaderStage::Mesh => check_mesh_limits(gpu, *stage, module)?,
            _ => check_inputs(&stages[place - 1], *stage, module)?,
        }
        if *stage == ShaderStage::Fragment {
            check_outputs(info, module)?;
        }
    }
    Ok(())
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

fn check_inputs(
    (earlier_stage, earlier): &(ShaderStage, Module),
    stage: ShaderStage,
    module: &Module,
) -> Result<()> {
    let outputs = earlier.outputs();
    for input in module.inputs() {
        let Some(location) = input.location else { continue };
        // An output that spans locations gets the benefit of the doubt.
        let feeds = |output: &Varying| match output.location {
            Some(start) if start == location => {
                output.kind.zip(input.kind).is_none_or(|(written, read)| written == read)
            }
            start => !output.is_plain && start < Some(location),
        };
        ensure!(
            outputs.iter().any(feeds),
            LayoutMismatch,
            "the {stage:?} stage in {} reads `{}` at location {location}, where the \
             {earlier_stage:?} stage in {} has no output of its type",
            module.label(),
            input.name,
            earlier.label()
        );
    }
    Ok(())
}

fn check_outputs(info: &RasterPipelineInfo, module: &Module) -> Result<()> {
    for output in module.outputs() {
        let Some((location, kind)) = output.location.zip(output.kind) else { continue };
        let Some(target) = info.colors.get(location as usize) else { continue };
        ensure!(
            target.format.sample_kind() == kind || target.write_mask.is_empty(),
            FormatMismatch,
            "{} writes {kind:?} values to `{}`, and colour attachment {location} of {} is {:?}",
            module.label(),
            output.name,
            info.name.label("pipeline"),
            target.format
        );
    }
    Ok(())
}

fn check_mesh_limits(gpu: &Gpu, stage: ShaderStage, module: &Module) -> Result<()> {
    let limits = mesh_properties(gpu);
    let (most, in_all) = match stage {
        ShaderStage::Task => {
            (limits.max_task_work_group_size, limits.max_task_work_group_invocations)
        }
        _ => (limits.max_mesh_work_group_size, limits.max_mesh_work_group_invocations),
    };
    check_workgroup(module, most, in_all)?;
    let limits = [
        ("vertices", limits.max_mesh_output_vertices),
        ("primitives", limits.max_mesh_output_primitives),
    ];
    for (count, (what, most)) in module.mesh_output().into_iter().zip(limits) {
        ensure!(
            count <= most,
            LimitExceeded,
            "{} makes up to {count} {what}; the device allows {most}",
            module.label()
        );
    }
    Ok(())
}
