//! Makes the accesses of HLSL's `loadCoherent` and `storeCoherent` coherent.
//!
//! Slang has no way to decorate what a pointer points at, so the headers mark the address instead.
//! This points it at a struct with one `Coherent` member, which is how glslang says the same.

use std::collections::HashMap;

use rspirv::spirv::{Decoration, GlslStd450Op, Op, StorageClass};

use crate::spirv::edit::Editor;

/// The headers take the lesser of an address and this, which is the address.
const MARK: u64 = 0xFFFF_FFFF_FFFF_FFDA;

pub(super) fn declare(e: &mut Editor<'_>) {
    let (module, mut wrappers) = (e.module, HashMap::new());
    for it in module.code().filter(|it| it.op == Op::ConvertUToPtr) {
        let mark = module.def(it.arg(2));
        let is_marked = mark.op == Op::ExtInst
            && mark.arg(3) == GlslStd450Op::UMin as u32
            && module.constant(mark.arg(5)) == Some(MARK);
        if !is_marked {
            continue;
        }
        let pointee = module.pointee(it.result);
        let wrapper = *wrappers.entry(pointee).or_insert_with(|| {
            let block = e.fresh();
            e.add(Op::TypeStruct, &[block, pointee]);
            e.add(Op::MemberDecorate, &[block, 0, Decoration::Offset as u32, 0]);
            e.add(Op::MemberDecorate, &[block, 0, Decoration::Coherent as u32]);
            e.pointer(StorageClass::PhysicalStorageBuffer, block)
        });
        e.replace(it);
        let (block, first) = (e.value(Op::ConvertUToPtr, wrapper, &[mark.arg(4)]), e.constant32(0));
        e.op(Op::AccessChain, &[it.result_type, it.result, block, first]);
    }
}
