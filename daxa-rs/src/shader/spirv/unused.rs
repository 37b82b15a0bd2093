//! Removes the descriptors that a shader declares and never touches, and their types. glslang
//! keeps every table of the headers, and some of those types need optional device features.

use std::collections::HashSet;

use rspirv::dr::{Instruction, Module, Operand};
use rspirv::spirv::{Decoration, Op, Word};

use super::{code, id_operand};

pub(super) fn remove(module: &mut Module) {
    let in_a_set = Some(&Operand::Decoration(Decoration::DescriptorSet));
    let descriptors = module.annotations.iter().filter(|inst| inst.operands.get(1) == in_a_set);
    let descriptors: HashSet<_> = descriptors.filter_map(|inst| id_operand(inst, 0)).collect();
    let removable = |inst: &Instruction| match inst.class.opcode {
        Op::Variable => inst.result_id.is_some_and(|id| descriptors.contains(&id)),
        Op::TypeImage
        | Op::TypeSampler
        | Op::TypeSampledImage
        | Op::TypeAccelerationStructureKHR
        | Op::TypeArray
        | Op::TypeRuntimeArray
        | Op::TypeStruct
        | Op::TypePointer => true,
        _ => false,
    };

    let globals = &module.types_global_values;
    let kept = code(module).chain(globals.iter().filter(|inst| !removable(inst)));
    let mut used: HashSet<_> = kept.flat_map(references).collect();
    let mut removed = HashSet::new();
    // A declaration follows what it uses, but for forward pointers, which are all kept.
    for inst in globals.iter().rev().filter(|inst| removable(inst)) {
        match inst.result_id {
            Some(id) if !used.contains(&id) => drop(removed.insert(id)),
            _ => used.extend(references(inst)),
        }
    }

    let stays = |id: Option<Word>| id.is_none_or(|id| !removed.contains(&id));
    module.types_global_values.retain(|inst| stays(inst.result_id));
    module.debug_names.retain(|inst| stays(id_operand(inst, 0)));
    module.annotations.retain(|inst| stays(id_operand(inst, 0)));
    for entry_point in &mut module.entry_points {
        entry_point.operands.retain(|operand| stays(operand.id_ref_any()));
    }
}

fn references(inst: &Instruction) -> impl Iterator<Item = Word> {
    inst.operands.iter().filter_map(Operand::id_ref_any).chain(inst.result_type)
}
