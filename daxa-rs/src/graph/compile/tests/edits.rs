//! Sequences of edits: every plan is sound, keeps what it can, and disables just what it has to.

use std::collections::HashSet;

use fastrand::Rng;

use super::{GPUS, check, hazards, random};
use crate::graph::GraphErrorKind;
use crate::graph::compile::{Life, Plan, compile};
use crate::graph::declare::{Description, Node, Shape, Verb};
use crate::graph::names::NameId;

/// The graph of a seed without the nodes at some places.
fn without(seed: u64, places: &[usize]) -> Description {
    let mut description = random::graph(seed);
    let keys: Vec<_> = description.nodes.iter().map(|(key, _)| key).collect();
    places.iter().for_each(|place| _ = description.remove(keys[place % keys.len()]));
    description
}

fn provided(node: &Node) -> impl Iterator<Item = NameId> {
    node.requests.iter().filter_map(|request| match request.verb {
        Verb::Create(_) => Some(request.name),
        Verb::Rename { to } => Some(to),
        _ => None,
    })
}

/// Takes out one node that lacks a resource after another. Gives their paths, unless something
/// that is seen outside went with them.
fn disable_slowly(description: &mut Description) -> Option<HashSet<String>> {
    let name = |description: &Description, name, is_slot| match is_slot {
        true => description.slots[&name],
        false => name,
    };
    let mut imports = HashSet::new();
    for _ in 0..description.nodes.len() {
        for request in description.nodes.iter().flat_map(|(_, node)| &node.requests) {
            imports.extend(match request.verb {
                Verb::Create(Shape::Imported(_)) => Some(request.name),
                Verb::Rename { to } if imports.contains(&request.name) => Some(to),
                _ => None,
            });
        }
    }
    let mut disabled = HashSet::new();
    loop {
        let known: HashSet<_> = description.nodes.iter().flat_map(|it| provided(it.1)).collect();
        let lacks = |node: &Node| {
            node.requests.iter().any(|it| !known.contains(&name(description, it.name, it.is_slot)))
        };
        let Some((key, node)) = description.nodes.iter().find(|(_, node)| lacks(node)) else {
            return description.exports.keys().all(|it| known.contains(it)).then_some(disabled);
        };
        let writes_import = node.requests.iter().any(|request| {
            let writes = request.access.iter().any(|access| access.is_write());
            imports.contains(&request.name)
                && (writes || matches!(request.verb, Verb::Create(_) | Verb::Rename { .. }))
        });
        if node.has_side_effects || writes_import {
            return None;
        }
        disabled.insert(description.names.path(node.name).to_string());
        description.remove(key);
    }
}

/// How many transient resources both plans have, and how many of those have kept their place.
fn count_kept(plan: &Plan, last: &Plan) -> [usize; 2] {
    let mut counts = [0; 2];
    for new in plan.physicals.iter().filter(|it| matches!(it.life, Life::Transient)) {
        let old = last.physicals.iter().find(|old| old.key() == new.key() && old.form == new.form);
        if let Some((old, new)) = old.and_then(|old| old.place).zip(new.place) {
            let stays =
                (plan.kept_heaps.get(new.heap), new.offset) == (Some(&old.heap), old.offset);
            counts = [counts[0] + 1, counts[1] + usize::from(stays)];
        }
    }
    counts
}

#[test]
fn random_edits_give_sound_plans_that_keep_their_places() {
    let [mut refused, mut with_disabled, mut shared, mut kept] = [0; 4];
    for seed in 0..400 {
        let (mut rng, gpu) = (Rng::with_seed(seed), &GPUS[seed as usize % GPUS.len()]);
        let mut last: Option<Plan> = None;
        for edit in 0..8 {
            let places: Vec<_> = (0..rng.u8(..3)).map(|_| rng.usize(..64)).collect();
            let (description, mut reduced) = (without(seed, &places), without(seed, &places));
            let outcome = compile(&description, gpu, last.as_ref());
            let Some(disabled) = disable_slowly(&mut reduced) else {
                let error = outcome.err().unwrap_or_else(|| panic!("seed {seed} lost something"));
                let kind = crate::graph::GraphError::of(&error).unwrap().kind();
                assert_eq!(kind, GraphErrorKind::MissingResource, "seed {seed}");
                refused += 1;
                continue;
            };
            let plan = outcome.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            let listed: HashSet<_> = plan.disabled.iter().map(|it| it.path.clone()).collect();
            assert_eq!(listed, disabled, "seed {seed}");
            check(&reduced, &plan, gpu)
                .unwrap_or_else(|it| panic!("seed {seed}, edit {edit}: {it}"));
            with_disabled += usize::from(!disabled.is_empty());
            let counts = last.as_ref().map_or([0; 2], |last| count_kept(&plan, last));
            (shared, kept) = (shared + counts[0], kept + counts[1]);

            let again = compile(&description, gpu, Some(&plan)).unwrap();
            let [all, staying] = count_kept(&again, &plan);
            assert_eq!((staying, &again.heaps), (all, &plan.heaps), "seed {seed}");
            hazards::check(&reduced, &again, gpu).unwrap();
            last = Some(plan);
        }
    }
    // The rest had to move, as the edit made them live beside one that shared their memory.
    assert!(kept * 100 >= shared * 97, "{kept} of {shared} kept their place");
    assert!(refused > 200 && with_disabled > 100, "{refused} refused, {with_disabled} disabled");
}
