//! Gives image atomics the declared format that Vulkan demands of them
//! (VUID-StandaloneSpirv-OpImageTexelPointer-04658).
//!
//! `daxa_RWTexture2D(uint, view)` has no format, so that it fits any integer image. An atomic on
//! it is moved to an alias of the table that has the one format in which atomics work.

use std::collections::HashMap;

use rspirv::dr::{Instruction, Module, Operand};
use rspirv::spirv::{ImageFormat, Op, StorageClass, Word};

use super::{Index, code, id_operand};

/// The place of the format among the operands of an image type.
const FORMAT: usize = 6;

pub(super) fn declare_formats(module: &mut Module) {
    let atomics = code(module).filter(|inst| inst.class.opcode == Op::ImageTexelPointer);
    let atomics: Vec<_> =
        atomics.filter_map(|inst| Some((inst.result_id?, id_operand(inst, 0)?))).collect();
    if atomics.is_empty() {
        return;
    }
    let index = Index::new(module);
    let chains = code(module).filter(|inst| inst.class.opcode == Op::AccessChain);
    let chains: HashMap<_, _> =
        chains.filter_map(|inst| Some((inst.result_id?, inst.clone()))).collect();

    let mut aliases = HashMap::new();
    let mut new_chains = HashMap::new();
    for (atomic, image) in atomics {
        let Some(mut chain) = chains.get(&image).cloned() else { continue };
        let Some(table) = id_operand(&chain, 0) else { continue };
        let found = aliases.entry(table).or_insert_with(|| alias(module, &index, table));
        let Some(Alias { variable, element_pointer }) = *found else { continue };
        chain.operands[0] = Operand::IdRef(variable);
        chain.result_type = Some(element_pointer);
        let id = new_id(module);
        chain.result_id = Some(id);
        copy_decorations(module, image, id);
        new_chains.insert(atomic, (id, chain));
    }

    for block in module.functions.iter_mut().flat_map(|function| &mut function.blocks) {
        for mut inst in std::mem::take(&mut block.instructions) {
            if let Some((id, chain)) = inst.result_id.and_then(|id| new_chains.remove(&id)) {
                inst.operands[0] = Operand::IdRef(id);
                block.instructions.push(chain);
            }
            block.instructions.push(inst);
        }
    }
}

#[derive(Clone, Copy)]
struct Alias {
    variable: Word,
    element_pointer: Word,
}

/// Declares the table again with a format, unless it has one.
fn alias(module: &mut Module, index: &Index, table: Word) -> Option<Alias> {
    let array = index.pointee_of(table).filter(|ty| ty.class.opcode == Op::TypeRuntimeArray)?;
    let mut image = index.globals.get(&id_operand(array, 0)?)?.operands.clone();
    if image.get(FORMAT) != Some(&Operand::ImageFormat(ImageFormat::Unknown)) {
        return None;
    }
    use Operand::LiteralBit32 as Number;
    image[FORMAT] =
        Operand::ImageFormat(match index.globals.get(&image[0].id_ref_any()?)?.operands[..] {
            [Number(32), Number(0)] => ImageFormat::R32ui,
            [Number(32), Number(1)] => ImageFormat::R32i,
            [Number(64), Number(0)] => ImageFormat::R64ui,
            [Number(64), Number(1)] => ImageFormat::R64i,
            [Number(32)] => ImageFormat::R32f,
            _ => return None,
        });

    let class = Operand::StorageClass(StorageClass::UniformConstant);
    let image = Operand::IdRef(declare_type(module, Op::TypeImage, image));
    let element_pointer = declare_type(module, Op::TypePointer, vec![class.clone(), image.clone()]);
    let array = Operand::IdRef(declare_type(module, Op::TypeRuntimeArray, vec![image]));
    let pointer = declare_type(module, Op::TypePointer, vec![class.clone(), array]);
    let variable = new_id(module);
    let declaration = Instruction::new(Op::Variable, Some(pointer), Some(variable), vec![class]);
    module.types_global_values.push(declaration);
    copy_decorations(module, table, variable);
    for entry_point in &mut module.entry_points {
        if entry_point.operands.contains(&Operand::IdRef(table)) {
            entry_point.operands.push(Operand::IdRef(variable));
        }
    }
    Some(Alias { variable, element_pointer })
}

/// A module may not declare one type twice.
fn declare_type(module: &mut Module, op: Op, operands: Vec<Operand>) -> Word {
    let mut same = module.types_global_values.iter().filter(|ty| ty.class.opcode == op);
    same.find(|ty| ty.operands == operands).and_then(|ty| ty.result_id).unwrap_or_else(|| {
        let id = new_id(module);
        module.types_global_values.push(Instruction::new(op, None, Some(id), operands));
        id
    })
}

fn copy_decorations(module: &mut Module, from: Word, to: Word) {
    let copies = module.annotations.iter().filter(|inst| id_operand(inst, 0) == Some(from));
    for mut copy in copies.cloned().collect::<Vec<_>>() {
        copy.operands[0] = Operand::IdRef(to);
        module.annotations.push(copy);
    }
}

fn new_id(module: &mut Module) -> Word {
    let header = module.header.as_mut().expect("a module that was read has a header");
    header.bound += 1;
    header.bound - 1
}
