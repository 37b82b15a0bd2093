//! Checks a plan against what its nodes declared: who runs, in what order, on which resources.
//! It is slow and plain on purpose.

use std::collections::HashMap;

use super::{Verdict, demand};
use crate::graph::compile::{NONE, Plan};
use crate::graph::declare::{Description, Node, RequestInfo, Shape, Verb};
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

fn name_of(description: &Description, request: &RequestInfo) -> NameId {
    if request.is_slot { description.slots[&request.name] } else { request.name }
}

fn phases(description: &Description, node: &Node) -> Vec<(NameId, u8)> {
    let phases = |request: &RequestInfo| {
        let name = name_of(description, request);
        match request.verb {
            Verb::Create(_) => vec![(name, CREATE)],
            Verb::Modify => vec![(name, MODIFY)],
            Verb::Read => vec![(name, 2)],
            Verb::Rename { to } => vec![(name, RENAME), (to, CREATE)],
            Verb::ReadHistory => vec![(name, HISTORY)],
        }
    };
    node.requests.iter().flat_map(phases).collect()
}

/// For each name: the first one of its storage, its axes, and whether it is imported.
fn origins(description: &Description) -> HashMap<NameId, (NameId, Multiplex, bool)> {
    let mut origins = HashMap::new();
    loop {
        let known = origins.len();
        for (_, node) in &description.nodes {
            for request in &node.requests {
                origins.extend(match &request.verb {
                    Verb::Create(shape) => Some((
                        request.name,
                        (request.name, node.multiplex, matches!(shape, Shape::Imported(_))),
                    )),
                    Verb::Rename { to } => origins.get(&request.name).map(|&origin| (*to, origin)),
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
        let writes_import = |request: &RequestInfo| {
            origins[&name_of(description, request)].2
                && request.access.iter().any(|access| access.is_write())
        };
        let is_exported =
            |&(name, phase): &_| phase <= MODIFY && description.exports.contains_key(&name);
        let mut is_needed = a.node.has_side_effects
            || a.node.requests.iter().any(writes_import)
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
        for (request, used) in
            run.node.requests.iter().zip(&plan.uses[plan.steps[step].use_range()])
        {
            demand!(
                request.access.is_empty() || used.physical != NONE,
                "{} lacks a resource",
                label(run)
            );
            if used.physical != NONE {
                let (origin, axes, _) = origins[&name_of(description, request)];
                let copy =
                    (origin, run.index.along(axes), matches!(request.verb, Verb::ReadHistory));
                let is_same = *physicals.entry(copy).or_insert(used.physical) == used.physical
                    && *owners.entry(used.physical).or_insert(copy) == copy;
                demand!(is_same, "{} gets the wrong resource", label(run));
            }
        }
    }
    Ok(())
}
