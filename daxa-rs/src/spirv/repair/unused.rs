//! Removes the functions, variables, types and constants that the entry point never reaches.
//!
//! glslang keeps every table of the headers, and some of those need optional device features.
//! Outputs stay, as the next stage may read them, and so do specialisation constants.

use std::collections::HashSet;

use rspirv::spirv::{
    BuiltIn, Decoration, NonsemanticShaderDebuginfo100Op as DebugOp, Op, StorageClass,
};

use crate::spirv::edit::Editor;
use crate::spirv::instruction::{Instruction, Section};

pub(super) fn remove(e: &mut Editor<'_>) {
    let module = e.module;
    let entry = module.entry_point();
    let interface = entry.after_text(2);
    let is_annotation = |it: &Instruction<'_>| {
        use Op::*;
        matches!(
            it.op,
            Name | MemberName
                | Decorate
                | DecorateId
                | DecorateString
                | MemberDecorate
                | MemberDecorateString
                | TypeForwardPointer
        )
    };
    // The place of the ID without which an instruction has no point.
    let subject = |it: Instruction<'_>| match it {
        _ if is_annotation(&it) => Some(0),
        _ if module.is_debug(it, DebugOp::DebugGlobalVariable) => Some(11),
        _ => None,
    };
    let is_optional = |it: Instruction<'_>| {
        it.result != 0
            && Section::of(it.op) == Section::Declarations
            && !matches!(it.op, Op::ExtInst | Op::ExtInstWithForwardRefsKHR)
            && module.decoration(it.result, Decoration::SpecId).is_none()
            && module.built_in(it.result) != Some(BuiltIn::WorkgroupSize)
    };

    let outputs = entry.args_from(interface).iter().copied();
    let outputs = outputs.filter(|&id| module.def(id).is_variable_in(StorageClass::Output));
    let mut pending: Vec<_> = outputs.chain([entry.arg(1)]).collect();
    let (mut candidates, mut in_function) = (Vec::new(), false);
    for it in module.all().filter(|it| it.op != Op::EntryPoint) {
        if it.op == Op::Function || !in_function && is_optional(it) {
            candidates.push(it);
        } else if !in_function {
            let places = it.id_places().into_iter().filter(|&place| Some(place) != subject(it));
            pending.extend(places.map(|place| it.arg(place)).chain([it.result]));
        }
        in_function = it.op == Op::Function || in_function && it.op != Op::FunctionEnd;
    }
    let whole = |it: Instruction<'_>| match it.op {
        Op::Function => module.body(it.result).collect(),
        _ => vec![module.at(it.place)],
    };
    let (mut used, optional): (HashSet<_>, HashSet<_>) =
        (HashSet::new(), candidates.iter().map(|it| it.result).collect());
    while let Some(id) = pending.pop() {
        if optional.contains(&id) && used.insert(id) {
            pending.extend(whole(module.def(id)).into_iter().flat_map(Instruction::ids));
        }
    }

    let mut removed = HashSet::new();
    for it in candidates.into_iter().filter(|it| !used.contains(&it.result)).flat_map(whole) {
        removed.extend(Some(it.result).filter(|&id| id != 0));
        e.remove(it);
    }
    for it in module.all() {
        if subject(it).is_some_and(|place| removed.contains(&it.arg(place))) {
            e.remove(it);
        }
    }
    if entry.args_from(interface).iter().any(|id| removed.contains(id)) {
        let kept = entry.args_from(interface).iter().filter(|id| !removed.contains(id));
        e.args(entry).splice(interface.., kept.copied());
    }
}
