//! File names and line numbers in a module.

use std::collections::HashSet;
use std::path::Path;

use rspirv::dr::{Instruction, Module, Operand};
use rspirv::spirv::Op;

const HEADER_WORDS: usize = 5;

/// Drops the embedded source, which is the compiler's copy and not what the user wrote.
///
/// This comes before parsing: glslang cuts a long text into pieces even inside a character.
pub(super) fn without_source_text(words: &[u32]) -> Vec<u32> {
    let (header, mut rest) = words.split_at(HEADER_WORDS.min(words.len()));
    let mut kept = header.to_vec();
    while let Some(&first) = rest.first() {
        let inst;
        (inst, rest) = rest.split_at((first as usize >> 16).clamp(1, rest.len()));
        match (Op::from_u32(first & 0xFFFF), inst) {
            (Some(Op::SourceContinued | Op::ModuleProcessed), _) => {}
            (Some(Op::Source), &[_, language, version, ..]) => {
                kept.extend([3 << 16 | Op::Source as u32, language, version]);
            }
            _ => kept.extend(inst),
        }
    }
    kept
}

pub(super) fn name_files<'a>(module: &mut Module, real_name: impl Fn(&str) -> Option<&'a Path>) {
    for inst in &mut module.debug_string_source {
        if let [Operand::LiteralString(text)] = &mut inst.operands[..]
            && let Some(name) = real_name(text)
        {
            *text = name.to_string_lossy().replace('\0', "\u{2400}");
        }
    }
}

/// Removes the lines, and the names of the files with them.
pub(super) fn remove(module: &mut Module) {
    let stays = |inst: &Instruction| !matches!(inst.class.opcode, Op::Line | Op::NoLine);
    module.types_global_values.retain(stays);
    for block in module.functions.iter_mut().flat_map(|function| &mut function.blocks) {
        block.instructions.retain(stays);
    }
    // Other strings, such as the formats of `debugPrintfEXT`, are in use.
    let operands = module.all_inst_iter().flat_map(|inst| &inst.operands);
    let used: HashSet<_> = operands.filter_map(Operand::id_ref_any).collect();
    module.debug_string_source.retain(|inst| inst.result_id.is_none_or(|id| used.contains(&id)));
}
