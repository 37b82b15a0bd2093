//! Refuses a write through a `daxa_BufferPtr`. glslang 12 lets it pass, but still tells the driver
//! that nothing is written there.

use rspirv::spirv::{Decoration, Op};

use super::Flaw;
use crate::spirv::module::Module;

pub(super) fn check(module: &Module) -> Result<(), Flaw> {
    for it in module.code() {
        let pointer = match it.op {
            Op::Store => it.arg(0),
            op if let Some(place) = it.atomic_pointer().filter(|_| op != Op::AtomicLoad) => {
                it.arg(place)
            }
            _ => continue,
        };
        let path = module.path(pointer);
        if module.is_address(path.root)
            && let Some(member) = path.steps.first().and_then(|&step| module.constant(step))
            && let block = module.pointee(path.root)
            && module.member_decoration(block, member as u32, Decoration::NonWritable).is_some()
        {
            let message = "this pointer is read-only; to write, use a daxa_RWBufferPtr";
            return Err(module.flaw(it, message));
        }
    }
    Ok(())
}
