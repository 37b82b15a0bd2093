//! Makes the alignment that an access through an address states a true one.
//!
//! Vulkan demands at least that of its widest scalar (VUID-StandaloneSpirv-PhysicalStorageBuffer64-
//! 04708 and 06314). glslang copies the pointer's own alignment, 4 by default, to a 64-bit member too,
//! and states none for swizzles and `out` arguments. Where it stores a struct part by part, it states
//! that of the part's offset, which may be zero or far more than the pointer has.

use rspirv::spirv::{MemoryAccess, Op};

use crate::spirv::edit::Editor;
use crate::spirv::layout::Layouts;

pub(super) fn correct(e: &mut Editor<'_>) {
    const ALIGNED: u32 = MemoryAccess::ALIGNED.bits();
    let (module, mut layouts) = (e.module, Layouts::default());
    for it in module.code() {
        let (pointer, flags) = match it.op {
            Op::Load => (it.arg(2), 3),
            Op::Store => (it.arg(0), 2),
            _ => continue,
        };
        let (is_stated, stated) = (it.arg(flags) & ALIGNED != 0, it.arg(flags + 1));
        // Only for those parts does glslang start a chain from another.
        let is_part = module.is_from_glslang()
            && module.def(pointer).is_chain()
            && module.def(module.def(pointer).arg(2)).is_chain();
        if module.is_address(pointer)
            && let needed = layouts.extent_of(module, module.pointee(pointer)).align as u32
            && (!is_stated || stated < needed || is_part && stated != needed)
        {
            let rest = it.args_from(flags + 1 + usize::from(is_stated)).iter().copied();
            e.args(it).splice(flags.., [it.arg(flags) | ALIGNED, needed].into_iter().chain(rest));
        }
    }
}
