//! Raises the alignment that an access through a pointer declares to that of its widest scalar.
//!
//! Vulkan demands as much (VUID-StandaloneSpirv-PhysicalStorageBuffer64-06314), but glslang copies
//! the pointer's own alignment, 4 by default, to a 64-bit member too.

use rspirv::spirv::{MemoryAccess, Op};

use crate::spirv::edit::Editor;
use crate::spirv::layout::Layouts;

pub(super) fn raise(e: &mut Editor<'_>) {
    let (module, mut layouts) = (e.module, Layouts::default());
    for it in module.code() {
        let (pointer, flags) = match it.op {
            Op::Load => (it.arg(2), 3),
            Op::Store => (it.arg(0), 2),
            _ => continue,
        };
        if it.arg(flags) & MemoryAccess::ALIGNED.bits() != 0
            && let Some(&stated) = it.args_from(flags + 1).first()
            && let needed = layouts.extent_of(module, module.pointee(pointer)).align as u32
            && stated < needed
        {
            e.args(it)[flags + 1] = needed;
        }
    }
}
