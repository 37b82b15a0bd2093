//! Gives each access through an address at least the alignment of its widest scalar.
//!
//! Vulkan demands as much (VUID-StandaloneSpirv-PhysicalStorageBuffer64-04708 and 06314). glslang
//! copies the pointer's own alignment, 4 by default, to a 64-bit member too. It states none, or
//! zero, for swizzles, for `out` arguments and for parts of a struct that it copies.

use rspirv::spirv::{MemoryAccess, Op};

use crate::spirv::edit::Editor;
use crate::spirv::layout::Layouts;

pub(super) fn raise(e: &mut Editor<'_>) {
    const ALIGNED: u32 = MemoryAccess::ALIGNED.bits();
    let (module, mut layouts) = (e.module, Layouts::default());
    for it in module.code() {
        let (pointer, flags) = match it.op {
            Op::Load => (it.arg(2), 3),
            Op::Store => (it.arg(0), 2),
            _ => continue,
        };
        let (is_stated, stated) = (it.arg(flags) & ALIGNED != 0, it.arg(flags + 1));
        if module.is_address(pointer)
            && let needed = layouts.extent_of(module, module.pointee(pointer)).align as u32
            && (!is_stated || stated < needed)
        {
            let rest = it.args_from(flags + 1 + usize::from(is_stated)).iter().copied();
            e.args(it).splice(flags.., [it.arg(flags) | ALIGNED, needed].into_iter().chain(rest));
        }
    }
}
