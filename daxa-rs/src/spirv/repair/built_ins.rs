//! Mends how the compilers declare built-in variables, and what Slang makes of the vertex's number.

use rspirv::spirv::{BuiltIn, ExecutionMode, Op, StorageClass};

use crate::spirv::edit::Editor;
use crate::spirv::instruction::{Id, Instruction};

/// Makes `SV_VertexID` and `SV_InstanceID` count from the draw's first vertex and instance.
///
/// Slang subtracts those, as Direct3D applies them only to vertex buffers. There are none here, so
/// they would be lost. A shader that reads the base itself expects to add it, and is left alone.
pub(super) fn keep_bases(e: &mut Editor<'_>) {
    let module = e.module;
    let load_of = |id: Id, which| {
        let load = module.def(id);
        load.op == Op::Load && module.built_in(load.arg(2)) == Some(which)
    };
    for (index, base) in [
        (BuiltIn::VertexIndex, BuiltIn::BaseVertex),
        (BuiltIn::InstanceIndex, BuiltIn::BaseInstance),
    ] {
        // With a semantic, it is known that the user wrote the subtraction.
        let Some(variable) = module.find_built_in(StorageClass::Input, base) else { continue };
        if module.semantic(variable.variable).is_some() {
            continue;
        }
        let is_use = |it: &Instruction<'_>| {
            !module.is_non_semantic(*it) && it.ids().any(|id| load_of(id, base))
        };
        let uses: Vec<_> = module.code().filter(is_use).collect();
        if uses.iter().all(|it| it.op == Op::ISub && load_of(it.arg(2), index)) {
            for it in uses {
                e.replace(it);
                e.op(Op::CopyObject, &it.args_from(0)[..3]);
            }
        }
    }
}

/// Slang leaves out the mode without which `SV_StencilRef` has no effect.
pub(super) fn declare_stencil_export(e: &mut Editor<'_>) {
    let (module, mode) = (e.module, ExecutionMode::StencilRefReplacingEXT);
    if module.find_built_in(StorageClass::Output, BuiltIn::FragStencilRefEXT).is_some() {
        e.set_mode(mode);
    }
}

/// glslang 12 ends the built-in outputs of every mesh primitive with the shading rate, which needs
/// a feature whether it is written or not.
pub(super) fn drop_unwritten_rate(e: &mut Editor<'_>) {
    let module = e.module;
    if let Some(rate) = module.find_built_in(StorageClass::Output, BuiltIn::PrimitiveShadingRateKHR)
        && let Some((block, member)) = rate.member
        && module.def(block).args_from(1).len() == member as usize + 1
        && member > 0
        && module.accesses(&rate).next().is_none()
    {
        e.args(module.def(block)).pop();
        let of_member = |it: &Instruction<'_>| [it.arg(0), it.arg(1)] == [block, member];
        let notes = module.each(Op::MemberDecorate).chain(module.each(Op::MemberName));
        notes.filter(of_member).for_each(|it| e.remove(it));
    }
}
