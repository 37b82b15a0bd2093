//! The part of resolving that keeps nodes [in order](crate::graph::Registry::in_order).
//!
//! Each such node follows the one registered before it. Towards the other modifiers of its
//! resources it keeps the order of registration too, so it sees just the writes registered before.

use super::plan::NONE;
use super::resolved::{Resolved, Role};

pub(super) fn keep_in_order(resolved: &mut Resolved<'_>) {
    if !resolved.nodes.iter().any(|entry| entry.node.is_in_order) {
        return;
    }
    let Resolved { nodes, roles, resources, sequence, .. } = resolved;
    let mut last_modifiers = vec![0; resources.len()];
    for (number, entry) in (0..).zip(&*nodes) {
        for &(resource, role) in &roles[entry.roles.clone()] {
            if role == Role::Modify {
                last_modifiers[resource as usize] = number;
            }
        }
    }

    // For each resource: the last node in order that uses it, and the other modifiers since.
    let mut users = vec![(NONE, Vec::new()); resources.len()];
    let mut previous = None;
    for (number, entry) in (0..).zip(&*nodes) {
        if entry.node.is_in_order {
            sequence.extend(previous.replace(number).map(|previous| (previous, number)));
        }
        for (resource, role) in &mut roles[entry.roles.clone()] {
            let (last, modifiers) = &mut users[*resource as usize];
            match (entry.node.is_in_order, *role) {
                (true, Role::Read | Role::Modify) => {
                    sequence.extend(modifiers.drain(..).map(|modifier| (modifier, number)));
                    *last = number;
                    if *role == Role::Read && number < last_modifiers[*resource as usize] {
                        *role = Role::ReadEarly;
                    }
                }
                (false, Role::Modify) => {
                    sequence.extend((*last != NONE).then_some((*last, number)));
                    modifiers.push(number);
                }
                _ => {}
            }
        }
    }
}
