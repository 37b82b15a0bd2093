//! Gives image atomics the declared format that Vulkan demands of them
//! (VUID-StandaloneSpirv-OpImageTexelPointer-04658).
//!
//! `daxa_RWTexture2D(uint, view)` has no format, so that it fits any integer image. An atomic on
//! it is moved to an alias of the table that has the one format in which atomics work.

use std::collections::HashMap;

use rspirv::spirv::{Capability, ImageFormat, Op, StorageClass};

use crate::spirv::edit::{Editor, NEVER_CORE};
use crate::spirv::instruction::Id;
use crate::spirv::layout::scalar_kind;
use crate::types::layout::ScalarKind;

pub(super) fn declare_formats(e: &mut Editor<'_>) {
    let (module, mut aliases) = (e.module, HashMap::new());
    for it in module.code().filter(|it| it.op == Op::ImageTexelPointer) {
        let path = module.path(it.arg(2));
        let found = *aliases.entry(path.root).or_insert_with(|| alias(e, path.root));
        let Some((table, element_pointer)) = found else { continue };
        e.before(it);
        let image = e.value(Op::AccessChain, element_pointer, &[&[table], &*path.steps].concat());
        e.copy_decorations(it.arg(2), image);
        e.args(it)[2] = image;
    }
}

/// Declares the table again with a format, unless it has one. Also gives its elements' pointer type.
fn alias(e: &mut Editor<'_>, table: Id) -> Option<(Id, Id)> {
    let (module, class) = (e.module, StorageClass::UniformConstant);
    let array = module.def(module.pointee(table));
    let is_table = module.def(table).is_variable_in(class) && array.op == Op::TypeRuntimeArray;
    let image = module.image(array.arg(1)).filter(|image| is_table && !image.has_format)?;
    let format = match scalar_kind(image.texel)? {
        ScalarKind::U32 => ImageFormat::R32ui,
        ScalarKind::I32 => ImageFormat::R32i,
        ScalarKind::U64 => ImageFormat::R64ui,
        ScalarKind::I64 => ImageFormat::R64i,
        ScalarKind::F32 => ImageFormat::R32f,
        _ => return None,
    };
    if image.texel.arg(1) == 64 {
        e.require(Capability::Int64ImageEXT, Some(("SPV_EXT_shader_image_int64", NEVER_CORE)));
    }
    let mut operands = module.def(array.arg(1)).args_from(1).to_vec();
    operands[6] = format as u32;
    let image = e.ty(Op::TypeImage, &operands);
    let array = e.ty(Op::TypeRuntimeArray, &[image]);
    let variable = e.global(class, array, None);
    e.copy_decorations(table, variable);
    Some((variable, e.pointer(class, image)))
}
