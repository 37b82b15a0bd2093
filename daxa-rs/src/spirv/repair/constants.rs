//! Completes a 64-bit constant that has only its lower word.
//!
//! Slang writes such a zero when it converts a specialisation constant to or from 64 bits, and a
//! driver takes the next instruction for the upper word.

use rspirv::spirv::Op;

use crate::spirv::edit::Editor;

pub(super) fn complete(e: &mut Editor<'_>) {
    for it in e.module.each(Op::Constant) {
        if it.args_from(2) == [0] && e.module.def(it.result_type).arg(1) == 64 {
            e.args(it).push(0);
        }
    }
}
