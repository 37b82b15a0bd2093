//! Marks every use of a table's descriptor as non-uniform.
//!
//! The accessors mark their index, but Vulkan wants the mark on the very operand that an
//! instruction uses (VUID-RuntimeSpirv-NonUniform-06274). The compilers lose it on the way to an
//! atomic or a size query, and where a texture is passed to a function.

use std::collections::HashSet;

use rspirv::spirv::{Decoration, Op};

use crate::spirv::edit::Editor;

pub(super) fn mark(e: &mut Editor<'_>) {
    let module = e.module;
    let marks = module.each(Op::Decorate).filter(|it| it.arg(1) == Decoration::NonUniform as u32);
    let mut marked: HashSet<_> = marks.map(|it| it.arg(0)).collect();
    // With no accessor, the module may lack the capability.
    if marked.is_empty() {
        return;
    }
    for it in module.code() {
        use Op::*;
        let wants_mark = match it.op {
            Function => false,
            ImageTexelPointer => true,
            AccessChain => marked.contains(&it.arg(2)),
            _ => module.def(it.result_type).is_descriptor(),
        };
        if wants_mark && marked.insert(it.result) {
            e.decorate(it.result, Decoration::NonUniform, &[]);
        }
    }
}
