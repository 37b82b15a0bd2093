//! Traces an address back through pointer arithmetic to the pointer that it started from.
//!
//! An index that runs far enough past its buffer lands in another one. Only its origin tells.

use std::collections::{HashMap, HashSet};

use rspirv::spirv::{Op, StorageClass};

use super::emit::Emitter;
use super::module::{Id, Instruction, MAX_DEPTH, Module};

pub(super) struct Origins {
    /// Local pointer variables that are only loaded and stored.
    plain: HashSet<Id>,
    /// For each of those, a variable that holds the origin of its value.
    companions: HashMap<Id, Id>,
    /// For each load of one, the origin that was loaded with it.
    loaded: HashMap<Id, Id>,
}

impl Origins {
    pub(super) fn new(module: &Module<'_>) -> Self {
        let mut plain = HashSet::new();
        for it in module.code() {
            let other_uses = match it.op {
                Op::Variable => {
                    let uninitialised = it.args_from(2) == [StorageClass::Function as u32];
                    if uninitialised && module.is_address_type(module.pointee(it.result)) {
                        plain.insert(it.result);
                    }
                    continue;
                }
                Op::Store => &[it.arg(1)],
                Op::Load | Op::Line => continue,
                // A literal that equals the ID only costs precision.
                _ => it.args_from(0),
            };
            for id in other_uses {
                plain.remove(id);
            }
        }
        Self { plain, companions: HashMap::new(), loaded: HashMap::new() }
    }

    /// Keeps the companions up to date. Called after each instruction has been written.
    pub(super) fn follow(&mut self, e: &mut Emitter, module: &Module<'_>, it: &Instruction<'_>) {
        match it.op {
            Op::Variable if self.plain.contains(&it.result) => {
                self.companions.insert(it.result, e.local());
            }
            Op::Load if let Some(&companion) = self.companions.get(&it.arg(2)) => {
                self.loaded.insert(it.result, e.get(companion));
            }
            Op::Store if let Some(&companion) = self.companions.get(&it.arg(0)) => {
                let origin = self.address(e, source(module, it.arg(1)));
                e.set(companion, origin);
            }
            _ => {}
        }
    }

    /// The address that a [`source`] started from.
    pub(super) fn address(&self, e: &mut Emitter, source: Id) -> Id {
        self.loaded.get(&source).copied().unwrap_or_else(|| e.address_of(source))
    }
}

/// The pointer that this one was derived from by indexing, arithmetic and casts.
pub(super) fn source(module: &Module<'_>, mut pointer: Id) -> Id {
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
fn advanced(module: &Module<'_>, address: Id) -> Option<Id> {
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
