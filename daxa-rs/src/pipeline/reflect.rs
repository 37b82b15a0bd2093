//! Checks a shader against the device, and against the constants that it was given.

use rspirv::dr::{Instruction, Operand};
use rspirv::spirv::{BuiltIn, Capability, Decoration, ExecutionMode, Op};

use super::spirv::{Module, number, scalar_kind};
use crate::adapter::Gpu;
use crate::error::{Result, ensure, error};
use crate::types::layout::ScalarKind;
use crate::types::{Features, ShaderStage};

pub(super) fn check_features(gpu: &Gpu, module: &Module<'_>, stage: ShaderStage) -> Result<()> {
    let needed = module.parsed.capabilities.iter().filter_map(|it| match it.operands.first() {
        Some(Operand::Capability(capability)) => Some(feature_of(*capability)),
        _ => None,
    });
    gpu.require(needed.collect(), format_args!("the {stage:?} stage in {}", module.label()))
}

/// A constant that the shader lacks is an error, as Vulkan would pass over a wrong ID in silence.
pub(super) fn check_constants(module: &Module<'_>) -> Result<()> {
    // A plain `64` is an `i32` in Rust, so signs are not held against anyone.
    let unsigned = |kind| match kind {
        Some(ScalarKind::I32) => Some(ScalarKind::U32),
        Some(ScalarKind::I64) => Some(ScalarKind::U64),
        other => other,
    };
    let describe =
        |kind: Option<_>| kind.map_or("bool".into(), |kind| format!("{kind:?}").to_lowercase());
    for &(id, value) in &module.shader.constants {
        let constant = (module.parsed.types_global_values.iter())
            .find(|it| module.decoration(it, None, Decoration::SpecId) == Some(id))
            .ok_or_else(|| {
                error!(InvalidArgument, "{} has no specialisation constant {id}", module.label())
            })?;
        let kind = scalar_kind(module.global(constant.result_type)?);
        ensure!(
            unsigned(kind) == unsigned(value.kind),
            LayoutMismatch,
            "specialisation constant {id} of {} is of type {}, not {}",
            module.label(),
            describe(kind),
            describe(value.kind)
        );
    }
    Ok(())
}

/// Fails if a workgroup has more than `most` invocations along an axis, or more than `in_all`.
pub(super) fn check_workgroup(
    module: &Module<'_>,
    entry_point: &Instruction,
    most: [u32; 3],
    in_all: u32,
) -> Result<()> {
    let Some(size) = module.workgroup_size(entry_point) else { return Ok(()) };
    ensure!(!size.contains(&0), InvalidSize, "{} has a workgroup of {size:?}", module.label());
    ensure!(
        (0..3).all(|axis| size[axis] <= most[axis])
            && size.into_iter().fold(1, u32::saturating_mul) <= in_all,
        LimitExceeded,
        "{} has a workgroup of {size:?}; the device allows {most:?}, and {in_all} in all",
        module.label()
    );
    Ok(())
}

impl Module<'_> {
    /// The size of a workgroup after specialisation, unless it is computed from constants.
    pub(crate) fn workgroup_size(&self, entry_point: &Instruction) -> Option<[u32; 3]> {
        let three = |value: &dyn Fn(usize) -> Option<u32>| Some([value(0)?, value(1)?, value(2)?]);
        let constant = |of, operand| self.value(self.follow(of, operand).ok()?);
        // The built-in overrides the execution mode.
        let built_in = self.parsed.types_global_values.iter().find(|it| {
            it.class.opcode != Op::Variable
                && self.decoration(it, None, Decoration::BuiltIn)
                    == Some(BuiltIn::WorkgroupSize as u32)
        });
        if let Some(size) = built_in {
            return three(&|axis| constant(size, axis));
        }
        let modes = self.parsed.execution_modes.iter();
        modes.filter(|mode| number(mode, 0) == number(entry_point, 1)).find_map(|mode| {
            match mode.operands.get(1)? {
                Operand::ExecutionMode(ExecutionMode::LocalSize) => {
                    three(&|axis| number(mode, 2 + axis))
                }
                Operand::ExecutionMode(ExecutionMode::LocalSizeId) => {
                    three(&|axis| constant(mode, 2 + axis))
                }
                _ => None,
            }
        })
    }
}

fn feature_of(capability: Capability) -> Features {
    match capability {
        Capability::Float64 => Features::FLOAT64,
        Capability::Float16 => Features::FLOAT16,
        Capability::Int16 => Features::INT16,
        Capability::Int8 => Features::INT8,
        Capability::Int64Atomics => Features::INT64_ATOMICS,
        Capability::Int64ImageEXT => Features::IMAGE_INT64,
        Capability::AtomicFloat32AddEXT => Features::FLOAT_ATOMICS,
        Capability::StorageImageMultisample | Capability::ImageMSArray => {
            Features::MULTISAMPLED_STORAGE
        }
        Capability::StorageImageReadWithoutFormat => Features::FORMATLESS_READ,
        Capability::Tessellation => Features::TESSELLATION,
        Capability::Geometry => Features::PRIMITIVE_ID,
        Capability::MeshShadingEXT => Features::MESH_SHADER,
        Capability::RayQueryKHR => Features::RAY_QUERY,
        Capability::RayTracingKHR => Features::RAY_TRACING_PIPELINE,
        Capability::FragmentShadingRateKHR => Features::SHADING_RATE,
        _ => Features::empty(),
    }
}
