//! Puts the module back together, with the additions in the sections where SPIR-V wants them.

use rspirv::spirv::{AddressingModel, Capability, Op};

use super::emit::{Emitter, encode};
use super::module::Module;
use crate::error::{Result, ensure};

pub(super) fn link(module: &Module<'_>, e: &Emitter, divergent_buffers: bool) -> Result<Vec<u32>> {
    let mut out = module.header.to_vec();
    out[3] = e.bound;

    let mut capabilities = vec![Capability::Int64, Capability::PhysicalStorageBufferAddresses];
    let mut extensions = vec![
        ((1, 3), "SPV_KHR_storage_buffer_storage_class"),
        ((1, 5), "SPV_KHR_physical_storage_buffer"),
    ];
    if divergent_buffers {
        capabilities.push(Capability::ShaderNonUniform);
        capabilities.push(Capability::StorageBufferArrayNonUniformIndexing);
        extensions.push(((1, 5), "SPV_EXT_descriptor_indexing"));
    }
    let all = module.declarations();
    let (declared, rest) =
        all.split_at(all.iter().take_while(|it| it.op == Op::Capability).count());
    out.extend(declared.iter().flat_map(|it| it.words));
    for capability in capabilities.into_iter().map(|capability| capability as u32) {
        if declared.iter().all(|it| it.arg(0) != capability) {
            encode(&mut out, Op::Capability, &[capability]);
        }
    }
    for (core_since, name) in extensions {
        let declared = rest.iter().any(|it| it.op == Op::Extension && it.text_from(0) == name);
        if module.version() < core_since && !declared {
            encode(&mut out, Op::Extension, &text_words(name));
        }
    }

    let (preamble, types) = rest.split_at(rest.iter().take_while(|it| is_preamble(it.op)).count());
    for it in preamble {
        match it.op {
            Op::MemoryModel => {
                let addressing = AddressingModel::PhysicalStorageBuffer64 as u32;
                encode(&mut out, it.op, &[addressing, it.arg(1)]);
            }
            // Before 1.4, an entry point lists only its inputs and outputs.
            Op::EntryPoint if module.version() >= (1, 4) => {
                let operands = [it.args_from(0), &e.globals].concat();
                let fits = operands.len() < usize::from(u16::MAX);
                ensure!(fits, LimitExceeded, "the shader has too many pointers for checked mode");
                encode(&mut out, it.op, &operands);
            }
            _ => out.extend(it.words),
        }
    }
    out.extend(&e.decorations);
    out.extend(types.iter().flat_map(|it| it.words));
    out.extend(&e.declarations);
    out.extend(&e.code);
    Ok(out)
}

/// Whether the operation belongs before the types, constants and variables.
fn is_preamble(op: Op) -> bool {
    use Op::*;
    let modes = [Extension, ExtInstImport, MemoryModel, EntryPoint, ExecutionMode, ExecutionModeId];
    let debug =
        [String, Source, SourceContinued, SourceExtension, Name, MemberName, ModuleProcessed];
    let decorations = [Decorate, DecorateId, DecorateString, MemberDecorate, MemberDecorateString];
    let groups = [DecorationGroup, GroupDecorate, GroupMemberDecorate];
    modes.contains(&op) || debug.contains(&op) || decorations.contains(&op) || groups.contains(&op)
}

pub(super) fn text_words(text: &str) -> Vec<u32> {
    let mut bytes = text.as_bytes().to_vec();
    bytes.resize(text.len() / 4 * 4 + 4, 0);
    bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect()
}
