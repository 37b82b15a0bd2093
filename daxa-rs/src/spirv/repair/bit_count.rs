//! Counts the bits of other numbers than 32-bit ones, which Vulkan cannot and glslang offers
//! (VUID-StandaloneSpirv-Base-04781).

use rspirv::spirv::Op;

use crate::spirv::edit::Editor;

pub(super) fn split(e: &mut Editor<'_>) {
    let module = e.module;
    for it in module.code().filter(|it| it.op == Op::BitCount) {
        let (value, ty) = (it.arg(2), module.type_of(it.arg(2)));
        let bits = module.scalar_of(ty.result).arg(1);
        if bits == 32 {
            continue;
        }
        e.replace(it);
        let (mut narrow, mut shift) = (e.uint(32), e.constant32(32));
        if ty.op == Op::TypeVector {
            narrow = e.ty(Op::TypeVector, &[narrow, ty.arg(2)]);
            shift =
                e.value(Op::CompositeConstruct, narrow, &vec![shift; ty.arg(2).min(4) as usize]);
        }
        let count_low = |e: &mut Editor<'_>, value| {
            let low = e.value(Op::UConvert, narrow, &[value]);
            e.value(Op::BitCount, narrow, &[low])
        };
        let mut count = count_low(e, value);
        if bits == 64 {
            let high = e.value(Op::ShiftRightLogical, ty.result, &[value, shift]);
            let high = count_low(e, high);
            count = e.value(Op::IAdd, narrow, &[count, high]);
        }
        let is_32_bits = module.scalar_of(it.result_type).arg(1) == 32;
        let op = if is_32_bits { Op::Bitcast } else { Op::SConvert };
        e.op(op, &[it.result_type, it.result, count]);
    }
}
