//! Mends the decorations that Slang gives to the inputs and outputs of a stage.

use std::collections::HashSet;

use rspirv::spirv::{Decoration, ExecutionModel, Op};

use crate::spirv::edit::Editor;

/// Marks a hull shader's patch constants as such, and moves them behind its control points. Slang
/// starts both at location 0, and every constant too. Only a control point is written at an index that is not constant.
pub(super) fn mark_patch_constants(e: &mut Editor<'_>) {
    let module = e.module;
    if module.runs_as(ExecutionModel::TessellationEvaluation) {
        // An array may be either. That is settled by its semantic, or by the hull shader.
        for it in module.inputs().iter().filter(|it| !module.def(module.pointee(it.id)).is_array())
        {
            e.decorate(it.id, Decoration::Patch, &[]);
        }
    }
    if !module.runs_as(ExecutionModel::TessellationControl) {
        return;
    }
    let paths = module.code().filter(|it| it.op == Op::Store).map(|it| module.path(it.arg(0)));
    let indexed = paths.filter(|it| it.steps.first().is_some_and(|&it| module.value(it).is_none()));
    let indexed: HashSet<_> = indexed.map(|path| path.root).collect();
    let outputs = module.outputs().into_iter().filter(|it| !it.per_patch);
    let (points, constants): (Vec<_>, Vec<_>) = outputs.partition(|it| indexed.contains(&it.id));
    let mut next = points.iter().map(|it| it.locations().end).max().unwrap_or(0);
    // Locations that the user gave stay.
    let overlap = module.check_overlaps().is_err();
    for it in constants {
        e.decorate(it.id, Decoration::Patch, &[]);
        if overlap {
            e.decorate(it.id, Decoration::Location, &[next]);
            next = next.saturating_add(module.locations_of(module.pointee(it.id)));
        }
    }
}

/// `sample` means something only to a pixel shader, and elsewhere Slang omits its capability.
pub(super) fn drop_sample_marks(e: &mut Editor<'_>) {
    let module = e.module;
    for it in module.each(Op::Decorate).filter(|_| !module.runs_as(ExecutionModel::Fragment)) {
        if it.arg(1) == Decoration::Sample as u32 {
            e.remove(it);
        }
    }
}
