//! Gives each variable that is not in a buffer a type that Vulkan allows for it. The loads and
//! stores are left to `types`.
//!
//! Such a type may have no layout (VUID-StandaloneSpirv-None-10684), yet glslang takes a buffer's
//! for the result of `?:`, and Slang wraps a matrix that it hands on in a struct with one. Slang also
//! declares a single clip or cull distance as a number, where Vulkan wants an array.

use std::cell::LazyCell;
use std::collections::HashMap;

use rspirv::spirv::{
    BuiltIn, Decoration, NonsemanticShaderDebuginfo100Op as DebugOp, Op, StorageClass,
};

use crate::spirv::edit::Editor;
use crate::spirv::instruction::{Id, Instruction};
use crate::spirv::module::{MAX_DEPTH, Module};

/// What happens to a type besides the loss of its layout.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Change {
    Nothing,
    /// A struct with a layout and one member becomes that member.
    Unwrap,
    /// A number becomes an array of one.
    Wrap,
}

pub(super) fn retype(e: &mut Editor<'_>) {
    let (module, mut known) = (e.module, HashMap::new());
    let users = LazyCell::new(|| users(module));
    for variable in module.all().filter(|it| it.op == Op::Variable) {
        let Some((class, change)) = change_for(module, variable) else { continue };
        let (id, old) = (variable.result, module.pointee(variable.result));
        let new = plain(e, old, change, &mut known, 0);
        if new == old {
            continue;
        }
        // The type has to stay if a pointer into the variable goes elsewhere, as to a function.
        let users = users.get(&id).map_or(&[][..], Vec::as_slice);
        if !users
            .iter()
            .all(|it| it.is_chain() || matches!(it.op, Op::Load | Op::Store | Op::ExtInst))
        {
            continue;
        }
        let pointer = e.pointer(class, new);
        if class == StorageClass::Function {
            e.args(variable)[0] = pointer;
        } else {
            // The variable has to follow its new type, and so would what describes it to debuggers.
            let describes = |&it: &Instruction<'_>| {
                module.is_debug(it, DebugOp::DebugGlobalVariable) && it.arg(11) == id
            };
            module
                .each(Op::ExtInst)
                .filter(describes)
                .chain([variable])
                .for_each(|it| e.remove(it));
            e.add(Op::Variable, &[pointer, id, class as u32]);
        }
        for chain in users.iter().copied().filter(Instruction::is_chain) {
            let (mut ty, mut steps) = (module.def(module.pointee(chain.arg(2))), Vec::new());
            for &step in chain.args_from(3) {
                steps.extend((change != Change::Unwrap || !is_wrapper(module, ty)).then_some(step));
                let member = module.constant(step).filter(|_| ty.op == Op::TypeStruct);
                ty = module.def(ty.arg(1 + member.unwrap_or(0) as u32 as usize));
            }
            let pointee = plain(e, ty.result, change, &mut known, 0);
            let pointer = e.pointer(class, pointee);
            *e.args(chain) = [&[pointer, chain.result, chain.arg(2)], &*steps].concat();
        }
    }
}

fn change_for(module: &Module, variable: Instruction<'_>) -> Option<(StorageClass, Change)> {
    let class = StorageClass::from_u32(variable.arg(2)).filter(|_| variable.arg(3) == 0)?;
    let change = match (class, module.built_in(variable.result)) {
        // Earlier versions allow it a layout.
        (StorageClass::Function, _) if module.version() > (1, 4) => Change::Nothing,
        (_, Some(BuiltIn::ClipDistance | BuiltIn::CullDistance))
            if module.def(module.element_type(variable)).op == Op::TypeFloat =>
        {
            Change::Wrap
        }
        (StorageClass::Input | StorageClass::Output, _) if module.is_from_slang() => Change::Unwrap,
        _ => return None,
    };
    Some((class, change))
}

/// By variable, the instructions that use a pointer into it.
fn users(module: &Module) -> HashMap<Id, Vec<Instruction<'_>>> {
    let mut users = HashMap::<_, Vec<_>>::new();
    for it in module.code() {
        let pointers = it.ids().filter(|&id| module.pointee(id) != 0);
        pointers.for_each(|id| users.entry(module.path(id).root).or_default().push(it));
    }
    users
}

fn is_wrapper(module: &Module, ty: Instruction<'_>) -> bool {
    (ty.op, ty.args_from(1).len()) == (Op::TypeStruct, 1)
        && module.member_decoration(ty.result, 0, Decoration::Offset).is_some()
}

fn plain(
    e: &mut Editor<'_>,
    id: Id,
    change: Change,
    known: &mut HashMap<(Id, Change), Id>,
    depth: usize,
) -> Id {
    if let Some(&found) = known.get(&(id, change)) {
        return found;
    }
    let (module, ty) = (e.module, e.module.def(id));
    let mut part = |e: &mut Editor<'_>, id| plain(e, id, change, known, depth + 1);
    let (operands, has_layout) = match ty.op {
        _ if depth == MAX_DEPTH => return id,
        Op::TypeStruct if change == Change::Unwrap && is_wrapper(module, ty) => {
            return part(e, ty.arg(1));
        }
        Op::TypeFloat if change == Change::Wrap => {
            let one = e.constant32(1);
            return e.ty(Op::TypeArray, &[id, one]);
        }
        Op::TypeArray => {
            let has_stride = module.decoration(id, Decoration::ArrayStride).is_some();
            (vec![part(e, ty.arg(1)), ty.arg(2)], has_stride)
        }
        Op::TypeStruct => {
            let layout = [Decoration::Offset, Decoration::RowMajor, Decoration::ColMajor];
            let has = |member| {
                layout.iter().any(|&it| module.member_decoration(id, member, it).is_some())
            };
            let members: Vec<_> = ty.args_from(1).iter().map(|&it| part(e, it)).collect();
            (members, (0..ty.args_from(1).len() as u32).any(has))
        }
        _ => return id,
    };
    let new = if has_layout || operands != ty.args_from(1) { e.ty(ty.op, &operands) } else { id };
    known.insert((id, change), new);
    new
}
