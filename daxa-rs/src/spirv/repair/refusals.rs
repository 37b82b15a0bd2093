//! Refuses what the compilers let pass, Vulkan forbids, and no repair can give a meaning to.

use rspirv::spirv::{Decoration, GlslStd450Op, Op};

use super::Flaw;
use crate::spirv::instruction::{Id, Instruction};
use crate::spirv::module::Module;

pub(super) fn check(module: &Module) -> Result<(), Flaw> {
    let first = module.code().find_map(|it| Some((it, objection(module, it)?)));
    first.map_or(Ok(()), |(it, message)| Err(module.flaw(it, message)))
}

fn objection(module: &Module, it: Instruction<'_>) -> Option<&'static str> {
    let written = match it.op {
        Op::Store => Some(it.arg(0)),
        Op::AtomicLoad => None,
        _ => it.atomic_pointer().map(|place| it.arg(place)),
    };
    Some(match it.op {
        // glslang 12 still tells the driver that nothing is written there.
        _ if written.is_some_and(|pointer| is_read_only(module, pointer)) => {
            "this pointer is read-only; to write, use a daxa_RWBufferPtr"
        }
        Op::Store if module.scalar_of(module.def(it.arg(1)).result_type).is_descriptor() => {
            "Vulkan cannot keep a texture or a sampler in an array or variable that changes; keep \
             its ID there, and use the accessor where you need it"
        }
        Op::FunctionCall if passes_combined_sampler(module, it) => {
            "a texture that was just paired with a sampler cannot be passed to a function; pass the \
             two, or their IDs, and pair them there"
        }
        Op::ImageTexelPointer
            if module.image(module.pointee(it.arg(2))).is_some_and(|image| !image.has_format)
                || module.def(module.pointee(it.result)).op == Op::TypeVector =>
        {
            "an atomic needs an image of one 32-bit or 64-bit channel; use an accessor with such a \
             format"
        }
        Op::BitReverse | Op::BitFieldInsert | Op::BitFieldSExtract | Op::BitFieldUExtract
            if module.scalar_of(module.def(it.arg(2)).result_type).arg(1) != 32 =>
        {
            NOT_32_BITS
        }
        Op::ExtInst
            if [GlslStd450Op::FindUMsb as u32, GlslStd450Op::FindSMsb as u32]
                .contains(&it.arg(3))
                && module.def(it.arg(2)).text_from(1) == "GLSL.std.450"
                && module.scalar_of(module.def(it.arg(4)).result_type).arg(1) != 32 =>
        {
            NOT_32_BITS
        }
        _ => return None,
    })
}

const NOT_32_BITS: &str = "Vulkan has this bit operation only for 32-bit numbers; convert the \
    number, or split it into halves";

fn is_read_only(module: &Module, pointer: Id) -> bool {
    let path = module.path(pointer);
    let member = path.steps.first().and_then(|&step| module.constant(step));
    member.filter(|_| module.is_address(path.root)).is_some_and(|member| {
        let block = module.pointee(path.root);
        module.member_decoration(block, member as u32, Decoration::NonWritable).is_some()
    })
}

/// glslang passes the value where the function takes a pointer to a descriptor.
fn passes_combined_sampler(module: &Module, call: Instruction<'_>) -> bool {
    let parameters = module.def(module.def(call.arg(2)).arg(3)).args_from(2);
    call.args_from(3).iter().zip(parameters).any(|(&value, &ty)| {
        module.type_of(value).op == Op::TypeSampledImage && module.def(ty).op == Op::TypePointer
    })
}
