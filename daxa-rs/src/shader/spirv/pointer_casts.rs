//! Casts a pointer argument to its parameter's type. glslang 12 lets a `daxa_RWBufferPtr` be passed
//! as a `daxa_BufferPtr`, and emits no cast.

use std::collections::HashMap;

use rspirv::dr::{Instruction, Module, Operand};
use rspirv::spirv::{Op, StorageClass, Word};

use super::{Index, id_operand};

pub(super) fn insert(module: &mut Module) {
    let index = Index::new(module);
    let signatures: HashMap<_, _> = (module.functions.iter())
        .filter_map(|function| {
            let definition = function.def.as_ref()?;
            Some((definition.result_id?, index.globals.get(&id_operand(definition, 1)?)?))
        })
        .collect();
    let by_address = Operand::StorageClass(StorageClass::PhysicalStorageBuffer);
    let is_address = |ty: &Word| {
        let ty = index.globals.get(ty);
        ty.is_some_and(|ty| ty.class.opcode == Op::TypePointer && ty.operands[0] == by_address)
    };
    let Some(header) = &mut module.header else { return };

    for function in &mut module.functions {
        // The type that an operand of an instruction has to have.
        let needed = |inst: &Instruction, at: usize| match (inst.class.opcode, at) {
            (Op::Store, 1) => index.pointee_of(id_operand(inst, 0)?)?.result_id,
            (Op::FunctionCall, 1..) => id_operand(signatures.get(&id_operand(inst, 0)?)?, at),
            _ => None,
        };
        for block in &mut function.blocks {
            for mut inst in std::mem::take(&mut block.instructions) {
                for at in 0..inst.operands.len() {
                    let given = id_operand(&inst, at).and_then(|value| index.types.get(&value));
                    if let Some(given) = given.filter(|ty| is_address(ty))
                        && let Some(ty) =
                            needed(&inst, at).filter(|ty| ty != given && is_address(ty))
                    {
                        let cast = header.bound;
                        header.bound += 1;
                        let value = std::mem::replace(&mut inst.operands[at], Operand::IdRef(cast));
                        block.instructions.push(Instruction::new(
                            Op::Bitcast,
                            Some(ty),
                            Some(cast),
                            vec![value],
                        ));
                    }
                }
                block.instructions.push(inst);
            }
        }
    }
}
