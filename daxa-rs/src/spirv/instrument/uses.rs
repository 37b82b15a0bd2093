//! Finds the accessors that may be made and then not used, so that only a real use is reported.

use std::collections::{HashMap, HashSet};

use rspirv::spirv::Op;

use crate::spirv::instruction::Id;
use crate::spirv::module::Module;

/// For each instruction that uses a slot picked in another block, by its place: those picks.
///
/// `picks` are the instructions that index a table. One is left out if it is sure to be used, or if
/// what it picks goes where it cannot be followed, such as into a variable or a call.
pub(super) fn late_uses(module: &Module, picks: &HashSet<Id>) -> HashMap<usize, Vec<Id>> {
    let mut sources: HashMap<Id, Vec<Id>> = picks.iter().map(|&it| (it, vec![it])).collect();
    let (mut uses, mut left_out) = (HashMap::<_, Vec<_>>::new(), HashSet::new());
    let mut block_start = 0;
    for it in module.code().filter(|it| it.op != Op::Phi && !module.is_non_semantic(*it)) {
        block_start = if it.op == Op::Label { it.place } else { block_start };
        let of = |id| sources.get(&id).into_iter().flatten().copied();
        let used: Vec<_> = it.ids().filter(|&id| id != it.result).flat_map(of).collect();
        let hands_on = match it.op {
            Op::CopyObject | Op::SampledImage | Op::Image => true,
            Op::Load => module.def(it.result_type).is_descriptor(),
            _ => it.is_chain(),
        };
        let escapes = match it.op {
            Op::Store => sources.contains_key(&it.arg(1)),
            Op::FunctionCall | Op::ReturnValue | Op::Select => true,
            op => matches!(op, Op::CompositeConstruct | Op::CompositeInsert),
        };
        match () {
            () if used.is_empty() => {}
            () if hands_on => sources.entry(it.result).or_default().extend(used),
            () if escapes => left_out.extend(used),
            () => {
                left_out.extend(used.iter().filter(|&&pick| module.def(pick).place > block_start));
                uses.insert(it.place, used);
            }
        }
    }
    let merged = module.code().filter(|it| it.op == Op::Phi).flat_map(|it| it.ids());
    left_out.extend(merged.filter_map(|id| sources.get(&id)).flatten());
    uses.values_mut().for_each(|picks| picks.retain(|pick| !left_out.contains(pick)));
    uses
}
