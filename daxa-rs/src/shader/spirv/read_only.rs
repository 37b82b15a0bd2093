//! Refuses a write through a `daxa_BufferPtr`. glslang 12 lets it pass, but still tells the driver
//! that nothing is written there.

use std::collections::HashSet;

use rspirv::dr::{Instruction, Module, Operand};
use rspirv::spirv::{Decoration, Op, StorageClass};

use super::{Index, code, id_operand};
use crate::ErrorKind;
use crate::shader::diagnostic::{Diagnostic, Failure};

pub(super) fn check(module: &Module) -> Result<(), Failure> {
    let members = module.annotations.iter().filter_map(|inst| match &inst.operands[..] {
        [Operand::IdRef(block), member, Operand::Decoration(Decoration::NonWritable)] => {
            Some((*block, member))
        }
        _ => None,
    });
    let members: HashSet<_> = members.collect();
    let index = Index::new(module);
    let enters_member = |chain: &Instruction| {
        let base = id_operand(chain, 0)?;
        let by_address = Operand::StorageClass(StorageClass::PhysicalStorageBuffer);
        let member = index.globals.get(&id_operand(chain, 1)?)?.operands.first()?;
        let block = index.pointee_of(base)?.result_id?;
        Some(index.type_of(base)?.operands[0] == by_address && members.contains(&(block, member)))
    };

    let mut read_only = HashSet::new();
    let mut line = None;
    for inst in code(module) {
        let on_read_only = id_operand(inst, 0).is_some_and(|pointer| read_only.contains(&pointer));
        match inst.class.opcode {
            Op::Line => line = Some(inst),
            Op::AccessChain if on_read_only || enters_member(inst) == Some(true) => {
                read_only.extend(inst.result_id);
            }
            Op::AtomicLoad => {}
            op if on_read_only && (op == Op::Store || inst.class.opname.starts_with("Atomic")) => {
                let message = "this pointer is read-only; to write, use a daxa_RWBufferPtr";
                let failure = Failure::new(ErrorKind::ShaderCompile, Diagnostic::new(message));
                return Err(match line.and_then(|line| place(module, line)) {
                    Some((file, line)) => failure.or_at(file.as_ref(), Some(line)),
                    None => failure,
                });
            }
            _ => {}
        }
    }
    Ok(())
}

fn place<'a>(module: &'a Module, line: &Instruction) -> Option<(&'a str, u32)> {
    let [Operand::IdRef(file), Operand::LiteralBit32(line), _] = line.operands[..] else {
        return None;
    };
    let string = module.debug_string_source.iter().find(|inst| inst.result_id == Some(file))?;
    let Operand::LiteralString(file) = string.operands.first()? else { return None };
    Some((file, line))
}
