//! Marks every use of a table's descriptor as non-uniform.
//!
//! The accessors mark their index, but Vulkan wants the mark on the very operand that an
//! instruction uses (VUID-RuntimeSpirv-NonUniform-06274). The compilers lose it on the way to an
//! atomic or a size query, and where a texture is passed to a function.

use std::collections::HashSet;

use rspirv::dr::{Instruction, Module, Operand};
use rspirv::spirv::{Decoration, Op};

use super::{Index, code, id_operand};

pub(super) fn mark(module: &mut Module) {
    let mark = Operand::Decoration(Decoration::NonUniform);
    let marks = module.annotations.iter().filter(|inst| inst.operands.get(1) == Some(&mark));
    let mut marked: HashSet<_> = marks.filter_map(|inst| id_operand(inst, 0)).collect();
    // With no accessor, the module may lack the capability.
    if marked.is_empty() {
        return;
    }

    let index = Index::new(module);
    let mut added = Vec::new();
    for inst in code(module) {
        let Some(id) = inst.result_id else { continue };
        let is_descriptor = index.type_of(id).is_some_and(|ty| {
            matches!(
                ty.class.opcode,
                Op::TypeImage
                    | Op::TypeSampler
                    | Op::TypeSampledImage
                    | Op::TypeAccelerationStructureKHR
            )
        });
        let wants_mark = match inst.class.opcode {
            Op::Function => false,
            Op::ImageTexelPointer => true,
            Op::AccessChain => id_operand(inst, 0).is_some_and(|base| marked.contains(&base)),
            _ => is_descriptor,
        };
        if wants_mark && marked.insert(id) {
            added.push(Instruction::new(
                Op::Decorate,
                None,
                None,
                vec![Operand::IdRef(id), mark.clone()],
            ));
        }
    }
    module.annotations.extend(added);
}
