//! Declares the specialisation constants that Slang dropped because nothing reads them, so that a
//! program may set them as it may in GLSL.

use std::collections::HashSet;

use rspirv::spirv::{Capability, Decoration, Op};

use super::instruction::Section;
use super::module::Module;
use crate::error::Result;
use crate::types::layout::ScalarKind;

impl Module {
    /// `declared` has the ID and the kind of each constant in the source. A boolean has no kind.
    pub(crate) fn restore_constants(
        &mut self,
        declared: &[(u32, Option<ScalarKind>)],
    ) -> Result<()> {
        self.apply(|e| {
            let module = e.module;
            let present = module.section(Section::Declarations);
            let mut present: HashSet<_> =
                present.filter_map(|it| module.decoration(it.result, Decoration::SpecId)).collect();
            let has_doubles =
                module.each(Op::Capability).any(|it| it.arg(0) == Capability::Float64 as u32);
            for &(spec_id, kind) in declared.iter().filter(|it| present.insert(it.0)) {
                let (op, operands): (_, &[u32]) = match kind {
                    None => (Op::TypeBool, &[]),
                    Some(ScalarKind::U32) => (Op::TypeInt, &[32, 0]),
                    Some(ScalarKind::I32) => (Op::TypeInt, &[32, 1]),
                    Some(ScalarKind::U64) => (Op::TypeInt, &[64, 0]),
                    Some(ScalarKind::I64) => (Op::TypeInt, &[64, 1]),
                    Some(ScalarKind::F32) => (Op::TypeFloat, &[32]),
                    Some(ScalarKind::F64) if has_doubles => (Op::TypeFloat, &[64]),
                    // Its type would have the shader ask for a feature that it does not use.
                    Some(_) => continue,
                };
                if op == Op::TypeInt && operands[0] == 64 {
                    e.require(Capability::Int64, None);
                }
                let (ty, id) = (e.ty(op, operands), e.fresh());
                let zero = &[0; 2][..kind.map_or(0, |kind| kind.size() as usize / 4)];
                let op = if kind.is_some() { Op::SpecConstant } else { Op::SpecConstantFalse };
                e.add(op, &[&[ty, id], zero].concat());
                e.decorate(id, Decoration::SpecId, &[spec_id]);
            }
        })
    }
}
