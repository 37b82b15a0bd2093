//! Raises the alignment that an access through a pointer declares to that of its widest scalar.
//!
//! Vulkan demands as much (VUID-StandaloneSpirv-PhysicalStorageBuffer64-06314), but glslang copies
//! the pointer's own alignment, 4 by default, to a 64-bit member too.

use std::collections::HashSet;

use rspirv::dr::{Module, Operand};
use rspirv::spirv::{MemoryAccess, Op};

use super::{Index, id_operand};

pub(super) fn raise(module: &mut Module) {
    // The types that hold a 64-bit scalar. A type follows its parts.
    let mut wide = HashSet::new();
    for ty in &module.types_global_values {
        let mut parts = ty.operands.iter().filter_map(Operand::id_ref_any);
        match ty.class.opcode {
            Op::TypeForwardPointer => wide.extend(parts.next()),
            Op::TypePointer => wide.extend(ty.result_id),
            Op::TypeInt | Op::TypeFloat
                if ty.operands.first() == Some(&Operand::LiteralBit32(64)) =>
            {
                wide.extend(ty.result_id);
            }
            Op::TypeVector | Op::TypeMatrix | Op::TypeArray | Op::TypeStruct
                if parts.any(|part| wide.contains(&part)) =>
            {
                wide.extend(ty.result_id);
            }
            _ => {}
        }
    }

    let index = Index::new(module);
    for inst in module.functions.iter_mut().flat_map(|function| function.all_inst_iter_mut()) {
        let flags_at = match inst.class.opcode {
            Op::Load => 1,
            Op::Store => 2,
            _ => continue,
        };
        let pointee = id_operand(inst, 0).and_then(|pointer| index.pointee_of(pointer)?.result_id);
        if let Some([Operand::MemoryAccess(flags), Operand::LiteralBit32(alignment), ..]) =
            inst.operands.get_mut(flags_at..)
            && flags.contains(MemoryAccess::ALIGNED)
            && pointee.is_some_and(|ty| wide.contains(&ty))
        {
            *alignment = (*alignment).max(8);
        }
    }
}
