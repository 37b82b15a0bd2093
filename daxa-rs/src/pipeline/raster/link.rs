//! Checks that the shaders of a raster pipeline fit the device, one another and the attachments.
//!
//! A shader edited while the program runs often does not, and has to be refused, not run.

use rspirv::dr::{Instruction, Operand};
use rspirv::spirv::{Decoration, ExecutionMode, Op, StorageClass};

use super::RasterPipelineInfo;
use super::check::mesh_properties;
use crate::adapter::Gpu;
use crate::error::{Result, ensure};
use crate::pipeline::Module;
use crate::pipeline::reflect::check_workgroup;
use crate::pipeline::spirv::{number, scalar_kind};
use crate::types::layout::ScalarKind;
use crate::types::{SampleKind, ShaderStage};

/// Deeper than any array of matrices that a shader passes on.
const MAX_NESTING: usize = 16;

/// An input or output of a stage.
struct Varying<'a> {
    /// `None` for a block whose members have the locations.
    location: Option<u32>,
    /// `None` for a struct.
    kind: Option<SampleKind>,
    /// Whether it is a scalar or a vector of up to 32-bit numbers, which takes one location.
    is_plain: bool,
    name: &'a str,
}

/// `stages` are in the order in which they run.
pub(super) fn check(
    gpu: &Gpu,
    info: &RasterPipelineInfo,
    stages: &[(ShaderStage, Module<'_>)],
) -> Result<()> {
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

fn check_no_attributes(module: &Module<'_>) -> Result<()> {
    let inputs = varyings(module, ShaderStage::Vertex, StorageClass::Input)?;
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
    (earlier_stage, earlier): &(ShaderStage, Module<'_>),
    stage: ShaderStage,
    module: &Module<'_>,
) -> Result<()> {
    let outputs = varyings(earlier, *earlier_stage, StorageClass::Output)?;
    for input in varyings(module, stage, StorageClass::Input)? {
        let Some(location) = input.location else { continue };
        // An output that spans locations gets the benefit of the doubt.
        let feeds = |output: &Varying<'_>| match output.location {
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

fn check_outputs(info: &RasterPipelineInfo, module: &Module<'_>) -> Result<()> {
    for output in varyings(module, ShaderStage::Fragment, StorageClass::Output)? {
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

fn check_mesh_limits(gpu: &Gpu, stage: ShaderStage, module: &Module<'_>) -> Result<()> {
    let (limits, entry_point) = (mesh_properties(gpu), module.entry_point(stage)?);
    let (most, in_all) = match stage {
        ShaderStage::Task => {
            (limits.max_task_work_group_size, limits.max_task_work_group_invocations)
        }
        _ => (limits.max_mesh_work_group_size, limits.max_mesh_work_group_invocations),
    };
    check_workgroup(module, entry_point, most, in_all)?;
    let modes = module.parsed.execution_modes.iter();
    for mode in modes.filter(|mode| number(mode, 0) == number(entry_point, 1)) {
        let (what, most) = match mode.operands.get(1) {
            Some(Operand::ExecutionMode(ExecutionMode::OutputVertices)) => {
                ("vertices", limits.max_mesh_output_vertices)
            }
            Some(Operand::ExecutionMode(ExecutionMode::OutputPrimitivesEXT)) => {
                ("primitives", limits.max_mesh_output_primitives)
            }
            _ => continue,
        };
        let count = number(mode, 2).unwrap_or(0);
        ensure!(
            count <= most,
            LimitExceeded,
            "{} makes up to {count} {what}; the device allows {most}",
            module.label()
        );
    }
    Ok(())
}

/// The inputs or outputs in the interface of the stage's entry point, less the built-in ones.
fn varyings<'a>(
    module: &'a Module<'_>,
    stage: ShaderStage,
    class: StorageClass,
) -> Result<Vec<Varying<'a>>> {
    let entry_point = module.entry_point(stage)?;
    let mut found = Vec::new();
    for operand in 3..entry_point.operands.len() {
        let variable = module.follow(entry_point, operand)?;
        if variable.operands.first() != Some(&Operand::StorageClass(class)) {
            continue;
        }
        let ty = module.pointee(variable)?;
        // These stages write an array with an element for each vertex, which takes one location.
        let per_vertex = class == StorageClass::Output
            && matches!(stage, ShaderStage::Mesh | ShaderStage::TessellationControl)
            && ty.class.opcode == Op::TypeArray
            && module.decoration(variable, None, Decoration::Patch).is_none();
        let ty = if per_vertex { module.follow(ty, 0)? } else { ty };
        let element = innermost(module, ty)?;
        let location = module.decoration(variable, None, Decoration::Location);
        if location.or(module.decoration(element, Some(0), Decoration::Location)).is_none() {
            continue;
        }
        let scalar = scalar_kind(element);
        found.push(Varying {
            location,
            kind: scalar.map(sample_kind),
            is_plain: scalar.is_some_and(|kind| kind.size() <= 4)
                && matches!(ty.class.opcode, Op::TypeInt | Op::TypeFloat | Op::TypeVector),
            name: module.name(variable, None).unwrap_or("a variable"),
        });
    }
    Ok(found)
}

/// The scalar or struct that arrays, matrices and vectors are made of.
fn innermost<'a>(module: &'a Module<'_>, mut ty: &'a Instruction) -> Result<&'a Instruction> {
    for _ in 0..MAX_NESTING {
        if !matches!(ty.class.opcode, Op::TypeArray | Op::TypeMatrix | Op::TypeVector) {
            break;
        }
        ty = module.follow(ty, 0)?;
    }
    Ok(ty)
}

fn sample_kind(scalar: ScalarKind) -> SampleKind {
    use ScalarKind::*;
    match scalar {
        F16 | F32 | F64 => SampleKind::Float,
        I8 | I16 | I32 | I64 => SampleKind::Sint,
        U8 | U16 | U32 | U64 => SampleKind::Uint,
    }
}
