//! Widens the unsigned indices that SPIR-V would take as negative.
//!
//! An access chain reads every index as signed, yet Slang passes on a `uint` or a `uint8_t` as it is.
//! glslang does widen the index of a pointer, but also one that has 64 bits already, which is invalid.

use rspirv::spirv::{Capability, Op};

use crate::spirv::edit::Editor;
use crate::spirv::instruction::Id;

/// What an unsigned index of a pointer means if it is negated, or a constant with its top bit set.
#[derive(Clone, Copy, PartialEq)]
enum Wrapped {
    /// Slang's own `p - i` adds the negative of `i`, in the type of `i`.
    Subtraction,
    /// The source subtracts in 64 bits, so this can only be a large index.
    #[cfg_attr(not(feature = "shader"), expect(dead_code))]
    Large,
}

pub(super) fn widen(e: &mut Editor<'_>) {
    widen_with(e, Wrapped::Subtraction);
}

#[cfg(feature = "shader")]
impl crate::spirv::Module {
    /// For a source in which each subtraction from a pointer goes through the headers' operator.
    pub(crate) fn widen_every_unsigned_index(&mut self) -> crate::Result<()> {
        self.apply(|e| widen_with(e, Wrapped::Large))
    }
}

fn widen_with(e: &mut Editor<'_>, wrapped: Wrapped) {
    let module = e.module;
    let unsigned_bits = |value: Id| {
        let ty = module.type_of(value);
        (ty.op == Op::TypeInt && ty.arg(2) == 0).then(|| ty.arg(1))
    };
    for it in module.code() {
        let steps_pointer = matches!(it.op, Op::PtrAccessChain | Op::InBoundsPtrAccessChain);
        if it.op == Op::SConvert && module.def(it.arg(2)).result_type == it.result_type {
            e.replace(it);
            e.op(Op::CopyObject, it.args_from(0));
        }
        if !steps_pointer && !it.is_chain() {
            continue;
        }
        for (place, &index) in it.args_from(0).iter().enumerate().skip(3) {
            let is_element = steps_pointer && place == 3;
            // No array has 2^31 elements, but an address can step that far.
            let width = if is_element && module.is_address(it.arg(2)) { 64 } else { 32 };
            let Some(bits) = unsigned_bits(index).filter(|bits| (1..width).contains(bits)) else {
                continue;
            };
            let may_subtract = is_element && (wrapped == Wrapped::Subtraction || width == 32);
            let source = module.def(index);
            if module.constant(index).is_some_and(|value| may_subtract || value >> (bits - 1) == 0)
            {
                continue;
            }
            if width == 64 {
                e.require(Capability::Int64, None);
            }
            let ty = e.uint(width);
            e.before(it);
            e.args(it)[place] = if may_subtract
                && source.op == Op::SNegate
                && unsigned_bits(source.arg(2)).is_some()
            {
                let distance = e.value(Op::UConvert, ty, &[source.arg(2)]);
                e.value(Op::SNegate, ty, &[distance])
            } else {
                e.value(Op::UConvert, ty, &[index])
            };
        }
    }
}
