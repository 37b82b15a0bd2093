//! Converts each operand that is not of the type which its instruction demands.
//!
//! glslang gives a struct one type in memory and another in a variable, and forgets to convert
//! between them in `?:`, `==` and array constructors. It also lets a `daxa_RWBufferPtr` be a
//! `daxa_BufferPtr` with no cast. What cannot be converted is refused.

use std::collections::HashSet;

use rspirv::spirv::Op;

use super::Flaw;
use crate::spirv::edit::Editor;
use crate::spirv::instruction::{Id, Instruction};
use crate::spirv::module::{MAX_DEPTH, Module};

/// The most parts of one operand that are converted one by one.
const MAX_PARTS: u64 = 1 << 14;

pub(super) fn convert_operands(e: &mut Editor<'_>) -> Result<(), Flaw> {
    let (module, mut returned) = (e.module, 0);
    for it in module.code() {
        if it.op == Op::Function {
            returned = it.result_type;
        }
        let refusal = || {
            let what = format!("an operand of Op{:?} has the wrong type", it.op);
            module.flaw(it, format!("the compiler made invalid SPIR-V of this ({what}); write it another way, such as field by field"))
        };
        let made = module.def(it.result_type);
        // The type that an operand has to have, or zero for any.
        let needed = |place| match (it.op, place) {
            (Op::Store, 1) => module.pointee(it.arg(0)),
            (Op::ReturnValue, 0) => returned,
            (Op::FunctionCall, 3..) => module.def(module.def(it.arg(2)).arg(3)).arg(place - 1),
            (Op::Select, 3 | 4) | (Op::CopyObject, 2) => it.result_type,
            (Op::LogicalEqual | Op::LogicalNotEqual, 2 | 3) => it.result_type,
            (Op::CopyLogical, 2) if !is_copyable(module, module.type_of(it.arg(2)), made) => {
                it.result_type
            }
            (Op::CompositeConstruct, 2..) if made.op == Op::TypeStruct => made.arg(place - 1),
            (Op::CompositeConstruct, 2..) if made.op == Op::TypeArray => made.arg(1),
            _ => 0,
        };
        for (place, &value) in it.args_from(0).iter().enumerate() {
            let (given, needed) = (module.type_of(value), module.def(needed(place)));
            if given.result != needed.result && given.result != 0 && needed.result != 0 {
                e.before(it);
                let converted = convert(e, value, given, needed, &mut { MAX_PARTS }, 0);
                let converted = converted.ok_or_else(refusal)?;
                if it.op == Op::CopyLogical {
                    e.replace(it);
                    e.op(Op::CopyObject, &[it.result_type, it.result, converted]);
                } else {
                    e.args(it)[place] = converted;
                }
            }
        }
        let stored = module.def(module.pointee(it.arg(2)));
        if it.op == Op::Load && stored.result != made.result && stored.result != 0 {
            e.replace(it);
            let value = e.value(Op::Load, stored.result, it.args_from(2));
            let value =
                convert(e, value, stored, made, &mut { MAX_PARTS }, 0).ok_or_else(refusal)?;
            e.op(Op::CopyObject, &[it.result_type, it.result, value]);
        }
    }
    Ok(())
}

/// Whether `OpCopyLogical` can convert between the types.
fn is_copyable(module: &Module, from: Instruction<'_>, to: Instruction<'_>) -> bool {
    let mut seen = HashSet::new();
    let mut pending = vec![(from, to)];
    while let Some((from, to)) = pending.pop() {
        let parts = match from.op {
            _ if from.result == to.result || !seen.insert((from.result, to.result)) => 0,
            _ if from.op != to.op || module.part_count(from) != module.part_count(to) => {
                return false;
            }
            Op::TypeStruct => from.args_from(1).len(),
            Op::TypeArray if from.arg(2) == to.arg(2) => 1,
            _ => return false,
        };
        pending.extend(
            (1..=parts).map(|place| (module.def(from.arg(place)), module.def(to.arg(place)))),
        );
    }
    true
}

/// `None` unless the types are two forms of one type in the source.
fn convert(
    e: &mut Editor<'_>,
    value: Id,
    from: Instruction<'_>,
    to: Instruction<'_>,
    budget: &mut u64,
    depth: usize,
) -> Option<Id> {
    let module = e.module;
    let are_addresses = module.is_address_type(from.result) && module.is_address_type(to.result);
    Some(match (from.op, to.op) {
        _ if from.result == to.result => value,
        _ if are_addresses => e.value(Op::Bitcast, to.result, &[value]),
        (Op::TypeInt, Op::TypeInt) if from.arg(1) == to.arg(1) => {
            e.value(Op::Bitcast, to.result, &[value])
        }
        // In memory, a boolean is a 32-bit number.
        (Op::TypeInt, Op::TypeBool) => {
            let zero = e.zero(from.result);
            e.value(Op::INotEqual, to.result, &[value, zero])
        }
        (Op::TypeBool, Op::TypeInt) if to.arg(1) == 32 => {
            let operands = [value, e.constant(to.result, &[1]), e.zero(to.result)];
            e.value(Op::Select, to.result, &operands)
        }
        _ if depth == MAX_DEPTH => return None,
        // Mesa 25.0 fails on a logical copy of nested structs whose names differ.
        _ if module.version() >= (1, 4)
            && module.scalar_of(from.result).op != Op::TypeStruct
            && is_copyable(module, from, to) =>
        {
            e.value(Op::CopyLogical, to.result, &[value])
        }
        // An input or output has lost a struct around it, or gained an array. See `variables`.
        _ if from.op != to.op && module.part_count(from) == Some(1) => {
            let part = e.value(Op::CompositeExtract, from.arg(1), &[value, 0]);
            convert(e, part, module.def(from.arg(1)), to, budget, depth + 1)?
        }
        _ if from.op != to.op && module.part_count(to) == Some(1) => {
            let part = convert(e, value, from, module.def(to.arg(1)), budget, depth + 1)?;
            e.value(Op::CompositeConstruct, to.result, &[part])
        }
        _ => {
            let count = module.part_count(from).filter(|_| from.op == to.op)?;
            *budget = budget.checked_sub(count).filter(|_| module.part_count(to) == Some(count))?;
            let parts = (0..count as usize).map(|number| {
                let place = if from.op == Op::TypeStruct { 1 + number } else { 1 };
                let part = e.value(Op::CompositeExtract, from.arg(place), &[value, number as u32]);
                let [from, to] = [from, to].map(|ty| module.def(ty.arg(place)));
                convert(e, part, from, to, budget, depth + 1)
            });
            let parts: Vec<_> = parts.collect::<Option<_>>()?;
            e.value(Op::CompositeConstruct, to.result, &parts)
        }
    })
}
