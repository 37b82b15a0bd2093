//! Traces an address back through pointer arithmetic to the pointer that it started from.
//!
//! An index that runs far enough past its buffer lands in another one. Only its origin tells.

use std::collections::{HashMap, HashSet};

use rspirv::spirv::{NonsemanticShaderDebuginfo100Op as DebugOp, Op, StorageClass};

use crate::spirv::edit::Editor;
use crate::spirv::instruction::{Id, Instruction};
use crate::spirv::module::{MAX_DEPTH, Module};

pub(super) struct Origins {
    /// Local pointer variables that are only loaded and stored.
    plain: HashSet<Id>,
    /// For each of those, a variable that holds the origin of its value.
    companions: HashMap<Id, Id>,
    /// For each load of one, the origin that was loaded with it.
    loaded: HashMap<Id, Id>,
}

impl Origins {
    pub(super) fn new(module: &Module) -> Self {
        let mut plain = HashSet::new();
        for it in module.code() {
            match it.op {
                Op::Variable => {
                    let uninitialised = it.args_from(2) == [StorageClass::Function as u32];
                    if uninitialised && module.is_address_type(module.pointee(it.result)) {
                        plain.insert(it.result);
                    }
                }
                Op::Store => _ = plain.remove(&it.arg(1)),
                Op::Load => {}
                _ if module.is_debug(it, DebugOp::DebugDeclare) => {}
                _ => it.ids().for_each(|id| _ = plain.remove(&id)),
            }
        }
        Self { plain, companions: HashMap::new(), loaded: HashMap::new() }
    }

    /// Keeps the companions up to date, with code that goes right before the instruction.
    pub(super) fn follow(&mut self, e: &mut Editor<'_>, it: Instruction<'_>) {
        match it.op {
            Op::Variable if self.plain.contains(&it.result) => {
                let (class, number) = (StorageClass::Function, e.uint(64));
                let ty = e.pointer(class, number);
                self.companions.insert(it.result, e.value(Op::Variable, ty, &[class as u32]));
            }
            Op::Load if let Some(&companion) = self.companions.get(&it.arg(2)) => {
                self.loaded.insert(it.result, e.number(Op::Load, &[companion]));
            }
            Op::Store if let Some(&companion) = self.companions.get(&it.arg(0)) => {
                let origin = self.address(e, source(e.module, it.arg(1)));
                e.op(Op::Store, &[companion, origin]);
            }
            _ => {}
        }
    }

    /// The address that a [`source`] started from.
    pub(super) fn address(&self, e: &mut Editor<'_>, source: Id) -> Id {
        self.loaded.get(&source).copied().unwrap_or_else(|| e.number(Op::ConvertPtrToU, &[source]))
    }
}

/// The pointer that this one was derived from by indexing, arithmetic and casts.
pub(super) fn source(module: &Module, mut pointer: Id) -> Id {
    for _ in 0..MAX_DEPTH {
        let it = module.def(pointer);
        let earlier = match it.op {
            Op::CopyObject | Op::Bitcast | Op::PtrAccessChain | Op::InBoundsPtrAccessChain => {
                it.arg(2)
            }
            _ if it.is_chain() => it.arg(2),
            Op::ConvertUToPtr => advanced(module, it.arg(2)).unwrap_or(0),
            _ => 0,
        };
        if !module.is_address(earlier) {
            break;
        }
        pointer = earlier;
    }
    pointer
}

/// The pointer in `address`, if that is how glslang writes `p`, `p + i` or `p - i`. Any other
/// sum is the user's own arithmetic on integers, which may lead to another buffer on purpose.
fn advanced(module: &Module, address: Id) -> Option<Id> {
    let pointer_in =
        |id| Some(module.def(id)).filter(|it| it.op == Op::ConvertPtrToU).map(|it| it.arg(2));
    let is_elements =
        |id| matches!(module.def(id).op, Op::IMul | Op::Constant | Op::SpecConstantOp);
    let sum = module.def(address);
    let (left, right) = (sum.arg(2), sum.arg(3));
    match sum.op {
        Op::IAdd | Op::ISub if is_elements(right) && pointer_in(left).is_some() => pointer_in(left),
        Op::IAdd if is_elements(left) => pointer_in(right),
        _ => pointer_in(address),
    }
}
