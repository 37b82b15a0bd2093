//! What the shaders of a pipeline read from the host.

use rspirv::dr::{Instruction, Operand};
use rspirv::spirv::{Decoration, Op, StorageClass};

use super::push_layout::PushConstantLayout;
use super::spirv::{Module, number, scalar_kind};
use crate::error::{Result, ensure};
use crate::table::{BUFFERS, SAMPLED, STORAGE};
use crate::types::layout::ScalarKind;
use crate::types::{Label, UNIFORM_SET, UNIFORM_SLOT_COUNT};

#[derive(Default)]
pub(crate) struct Interface {
    pub(crate) push_constant: PushConstantLayout,
    /// The bytes that each uniform slot has to have, or zero if it is not used.
    pub(crate) uniform_sizes: [u64; UNIFORM_SLOT_COUNT as usize],
    /// A mask of the table's sets that are used.
    pub(crate) shelves: u8,
}

impl Interface {
    /// Adds what one stage of `pipeline` uses.
    pub(super) fn add(
        &mut self,
        module: &Module<'_>,
        entry_point: &Instruction,
        pipeline: Label<'_>,
    ) -> Result<()> {
        for variable in module.used_variables(entry_point)? {
            let class = variable.operands.first();
            if class == Some(&Operand::StorageClass(StorageClass::PushConstant)) {
                self.push_constant.merge(PushConstantLayout::of(module, variable)?, pipeline)?;
            }
            let Some(binding) = module.decoration(variable, None, Decoration::Binding) else {
                continue;
            };
            let set = module.decoration(variable, None, Decoration::DescriptorSet).unwrap_or(0);
            let ty = module.pointee(variable)?;
            let is_uniform = class == Some(&Operand::StorageClass(StorageClass::Uniform))
                && module.decoration(ty, None, Decoration::Block).is_some();

            if let (UNIFORM_SET, true, Some(size)) =
                (set, is_uniform, self.uniform_sizes.get_mut(binding as usize))
            {
                // Slang cannot choose a block's layout in source, and names the one that it used.
                let name = module.name(ty, None).unwrap_or_default();
                ensure!(
                    !(name.starts_with("SLANG_") && name.ends_with("_std140")),
                    LayoutMismatch,
                    "uniform slot {binding} of {} has the std140 layout, which the host does not \
                     share; compile it with slangc -fvk-use-scalar-layout",
                    module.label()
                );
                *size = PushConstantLayout::of(module, variable)?.size().max(*size);
                continue;
            }
            ensure!(
                !is_uniform && is_table(module, ty, set as usize, binding)?,
                InvalidSpirv,
                "{} declares `{}` at set {set}, binding {binding}, and nothing is ever bound; \
                 reach resources through the accessors of <daxa/daxa.inl>",
                module.label(),
                module.name(variable, None).or(module.name(ty, None)).unwrap_or("a resource")
            );
            self.shelves |= 1 << set;
        }
        Ok(())
    }
}

/// Whether a variable of this type is what the table has at a set and binding.
fn is_table(module: &Module<'_>, ty: &Instruction, set: usize, binding: u32) -> Result<bool> {
    let is_array =
        |ty: &Instruction| matches!(ty.class.opcode, Op::TypeArray | Op::TypeRuntimeArray);
    if (set, binding, ty.class.opcode, ty.operands.len()) == (BUFFERS, 0, Op::TypeStruct, 1) {
        let addresses = module.follow(ty, 0)?;
        return Ok(is_array(addresses)
            && scalar_kind(module.follow(addresses, 0)?) == Some(ScalarKind::U64));
    }
    if !is_array(ty) {
        return Ok(false);
    }
    let element = module.follow(ty, 0)?;
    // Operand 5 of an image type is 1 if it is sampled, and 2 if it is for storage.
    Ok(matches!(
        (set, binding, element.class.opcode, number(element, 5)),
        (BUFFERS, 1, Op::TypeStruct, _)
            | (SAMPLED, 0, Op::TypeSampler, _)
            | (SAMPLED, 1, Op::TypeImage, Some(1))
            | (STORAGE, 0, Op::TypeAccelerationStructureKHR, _)
            | (STORAGE, 1, Op::TypeImage, Some(2))
    ))
}
