//! Checks a plan against what its nodes declared: who runs, in what order, on which resources.
//! It is slow and plain on purpose.

use std::collections::HashMap;

use super::{Verdict, demand};
use crate::graph::compile::{NONE, Plan};
use crate::graph::declare::{Description, Node, Shape, Verb, Wish};
use crate::graph::names::NameId;
use crate::graph::{Multiplex, MultiplexIndex};

/// The phases in the life of a name.
const CREATE: u8 = 0;
const MODIFY: u8 = 1;
const RENAME: u8 = 3;
const HISTORY: u8 = 4;

struct Run<'d> {
    node: &'d Node,
    index: MultiplexIndex,
    /// Its step, unless it was pruned.
    step: Option<usize>,
    phases: Vec<(NameId, u8)>,
}

fn name_of(description: &Description, wish: &Wish) -> NameId {
    if wish.is_slot { description.slots[&wish.name] } else { wish.name }
}

fn phases(description: &Description, node: &Node) -> Vec<(NameId, u8)> {
    let phases = |wish: &Wish| {
        let name = name_of(description, wish);
        match wish.verb {
            Verb::Create(_) => vec![(name, CREATE)],
            Verb::Modify => vec![(name, MODIFY)],
            Verb::Read => vec![(name, 2)],
            Verb::Rename { to } => vec![(name, RENAME), (to, CREATE)],
            Verb::ReadHistory => vec![(name, HISTORY)],
        }
    };
    node.wishes.iter().flat_map(phases).collect()
}

/// For each name: the first one of its storage, its axes, and whether it is imported.
fn origins(description: &Description) -> HashMap<NameId, (NameId, Multiplex, bool)> {
    let mut origins = HashMap::new();
    loop {
        let known = origins.len();
        for (_, node) in &description.nodes {
            for wish in &node.wishes {
                origins.extend(match &wish.verb {
                    Verb::Create(shape) => Some((
                        wish.name,
                        (wish.name, node.multiplex, matches!(shape, Shape::Imported(_))),
                    )),
                    Verb::Rename { to } => origins.get(&wish.name).map(|&origin| (*to, origin)),
                    _ => None,
                });
            }
        }
        if origins.len() == known {
            return origins;
        }
    }
}

pub(super) fn check(description: &Description, plan: &Plan) -> Verdict {
    let origins = origins(description);
    let mut runs = Vec::new();
    for (key, node) in &description.nodes {
        for index in description.extents.indices(node.multiplex) {
            let step =
                plan.steps.iter().position(|step| step.node == Some(key) && step.index == index);
            runs.push(Run { node, index, step, phases: phases(description, node) });
        }
    }
    let count = runs.iter().filter(|run| run.step.is_some()).count();
    demand!(count + 2 == plan.steps.len(), "some steps are repeated or belong to no node");
    let label =
        |run: &Run<'_>| format!("{}{}", description.names.path(run.node.name), run.index.suffix());

    for a in &runs {
        let writes_import = |wish: &Wish| {
            origins[&name_of(description, wish)].2
                && wish.access.iter().any(|access| access.is_write())
        };
        let is_exported =
            |&(name, phase): &_| phase <= MODIFY && description.exports.contains_key(&name);
        let mut is_needed = a.node.has_side_effects
            || a.node.wishes.iter().any(writes_import)
            || a.phases.iter().any(is_exported);
        // Whether a pruned modifier would have come first, the plan does not tell.
        let mut may_be_needed = false;
        for b in runs.iter().filter(|b| b.step.is_some() && !std::ptr::eq(a, *b)) {
            let agree = |axes| a.index.along(axes) == b.index.along(axes);
            let mut goes_first = (b.node.after.contains(&a.node.name)
                || a.node.before.contains(&b.node.name))
                && agree(a.node.multiplex & b.node.multiplex);
            is_needed |= goes_first;
            for &(name, mine) in &a.phases {
                for &(_, theirs) in b.phases.iter().filter(|other| other.0 == name) {
                    if agree(origins[&name].1) {
                        goes_first |= mine < theirs && theirs != HISTORY;
                        is_needed |= mine <= MODIFY && mine < theirs;
                        may_be_needed |= (mine, theirs) == (MODIFY, MODIFY) && a.step < b.step;
                    }
                }
            }
            demand!(!goes_first || a.step < b.step, "{} runs after {}", label(a), label(b));
        }
        demand!(a.step.is_some() || !is_needed, "{} is needed, but was pruned", label(a));
        demand!(a.step.is_none() || is_needed || may_be_needed, "{} should be pruned", label(a));
    }

    let (mut physicals, mut owners) = (HashMap::new(), HashMap::new());
    for run in &runs {
        let Some(step) = run.step else { continue };
        for (wish, used) in run.node.wishes.iter().zip(&plan.uses[plan.steps[step].use_range()]) {
            demand!(
                wish.access.is_empty() || used.physical != NONE,
                "{} lacks a resource",
                label(run)
            );
            if used.physical != NONE {
                let (origin, axes, _) = origins[&name_of(description, wish)];
                let copy = (origin, run.index.along(axes), matches!(wish.verb, Verb::ReadHistory));
                let is_same = *physicals.entry(copy).or_insert(used.physical) == used.physical
                    && *owners.entry(used.physical).or_insert(copy) == copy;
                demand!(is_same, "{} gets the wrong resource", label(run));
            }
        }
    }
    Ok(())
}
