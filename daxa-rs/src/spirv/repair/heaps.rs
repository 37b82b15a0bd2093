//! Points Shader Model 6.6's descriptor heaps, and Slang's `DescriptorHandle`, at the table.
//!
//! Slang declares one array for each type that is taken from a heap, all in a set of its own. Each
//! is moved to the part of the table that has that type, and indexed as the accessors do it.

use std::collections::HashSet;

use rspirv::spirv::{Capability, Decoration, Dim, Op, StorageClass};

use super::Flaw;
use crate::id::INDEX_COUNT;
use crate::spirv::abi::Table;
use crate::spirv::edit::Editor;
use crate::spirv::instruction::{Id, Instruction};
use crate::spirv::module::Module;

/// What Slang calls each of them. The name is removed, so that this happens once.
const NAME: &str = "__slang_resource_heap";

pub(super) fn redirect(e: &mut Editor<'_>) -> Result<(), Flaw> {
    let module = e.module;
    let is_heap = |it: &Instruction<'_>| module.name(it.result, None).as_deref() == Some(NAME);
    let heaps: Vec<_> = module.each(Op::Variable).filter(is_heap).collect();
    // The pointers into constant buffers, which the table has as storage buffers.
    let mut constants = HashSet::new();
    for &heap in &heaps {
        let (id, table) = (heap.result, table_for(module, heap)?);
        module.each(Op::Name).filter(|it| it.arg(0) == id).for_each(|it| e.remove(it));
        for (which, number) in
            [Decoration::DescriptorSet, Decoration::Binding].into_iter().zip(table.place())
        {
            let is_it = |it: &Instruction<'_>| it.arg(0) == id && it.arg(1) == which as u32;
            module.each(Op::Decorate).filter(is_it).for_each(|it| e.args(it)[2] = number);
        }
        e.require(Capability::ShaderNonUniform, Some(("SPV_EXT_descriptor_indexing", (1, 5))));
        e.require(non_uniform_indexing(table), None);
        if heap.is_variable_in(StorageClass::Uniform) {
            let pointer = e.pointer(StorageClass::StorageBuffer, module.pointee(id));
            // It has to follow its new type.
            e.remove(heap);
            e.add(Op::Variable, &[pointer, id, StorageClass::StorageBuffer as u32]);
            e.decorate(id, Decoration::NonWritable, &[]);
            constants.insert(id);
        }
    }

    let is_heap = |id: Id| heaps.iter().any(|heap| heap.result == id);
    for it in module.code().filter(|it| it.is_chain() || it.op == Op::CopyObject) {
        if constants.contains(&it.arg(2)) {
            e.args(it)[0] = e.pointer(StorageClass::StorageBuffer, module.pointee(it.result));
            constants.insert(it.result);
        }
        if it.is_chain() && is_heap(it.arg(2)) {
            // The low half of an ID then serves as well as its index.
            e.before(it);
            let (word, mask) = (e.uint(32), e.constant32(INDEX_COUNT - 1));
            let index = e.value(Op::BitwiseAnd, word, &[it.arg(3), mask]);
            e.args(it)[3] = index;
            e.decorate(index, Decoration::NonUniform, &[]);
            if module.decoration(it.result, Decoration::NonUniform).is_none() {
                e.decorate(it.result, Decoration::NonUniform, &[]);
            }
        }
    }
    Ok(())
}

fn table_for(module: &Module, heap: Instruction<'_>) -> Result<Table, Flaw> {
    let element = module.def(module.def(module.pointee(heap.result)).arg(1));
    let lacking = match (element.op, module.image(element.result)) {
        (Op::TypeSampler, _) => return Ok(Table::Samplers),
        (Op::TypeStruct, _) => return Ok(Table::Buffers),
        (Op::TypeImage, Some(image)) if image.dim == Dim::DimBuffer as u32 => {
            "typed buffers; use a StructuredBuffer or a ByteAddressBuffer"
        }
        // The seventh operand says whether it is sampled.
        (Op::TypeImage, _) if element.arg(6) == 1 => return Ok(Table::SampledImages),
        (Op::TypeImage, _) => return Ok(Table::StorageImages),
        _ => "textures with a sampler in them; take a texture and a SamplerState",
    };
    let user = module.code().find(|it| it.is_chain() && it.arg(2) == heap.result);
    Err(module.flaw(user.unwrap_or(heap), format!("the descriptor heaps hold no {lacking}")))
}

fn non_uniform_indexing(table: Table) -> Capability {
    match table {
        Table::Buffers => Capability::StorageBufferArrayNonUniformIndexing,
        Table::StorageImages => Capability::StorageImageArrayNonUniformIndexing,
        _ => Capability::SampledImageArrayNonUniformIndexing,
    }
}
