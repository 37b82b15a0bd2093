//! Drops the tasks that nothing outside the graph depends on.

use super::expand::Expanded;
use super::plan::NONE;
use super::resolved::{Resolved, Role};
use crate::graph::declare::Verb;
use crate::graph::{MultiplexIndex, accesses};

/// Many lists of numbers in two allocations. The last one pushed is at the front.
struct Lists {
    heads: Vec<u32>,
    links: Vec<(u32, u32)>,
}

impl Lists {
    fn new(count: usize) -> Self {
        Self { heads: vec![NONE; count], links: Vec::new() }
    }

    fn push(&mut self, list: usize, value: u32) {
        let next = std::mem::replace(&mut self.heads[list], self.links.len() as u32);
        self.links.push((value, next));
    }

    fn pop_if(&mut self, list: usize, wanted: impl FnOnce(u32) -> bool) -> Option<u32> {
        let &(value, next) = self.links.get(self.heads[list] as usize)?;
        wanted(value).then(|| {
            self.heads[list] = next;
            value
        })
    }
}

struct Marker<'a> {
    resolved: &'a Resolved<'a>,
    expanded: &'a Expanded,
    positions: Vec<u32>,
    /// For each copy, the modifiers that are not marked yet, earliest first.
    modifiers: Lists,
    is_live: Vec<bool>,
    marked: usize,
    unvisited: Vec<u32>,
}

impl Marker<'_> {
    fn mark(&mut self, task: u32) {
        if !std::mem::replace(&mut self.is_live[task as usize], true) {
            self.marked += 1;
            self.unvisited.push(task);
        }
    }

    /// Marks all that makes up a resource's contents at a position in the order.
    fn need(&mut self, resource: u32, index: MultiplexIndex, position: u32) {
        self.mark(self.expanded.task(self.resolved.resources[resource as usize].creator, index));
        let copy = self.expanded.copy(resource, index);
        while let Some(task) =
            self.modifiers.pop_if(copy, |task| self.positions[task as usize] < position)
        {
            self.mark(task);
        }
    }
}

pub(super) fn prune(
    resolved: &Resolved<'_>,
    expanded: &Expanded,
    mut ordered: Vec<u32>,
) -> Vec<u32> {
    let count = expanded.tasks.len();
    let mut marker = Marker {
        resolved,
        expanded,
        positions: vec![0; count],
        modifiers: Lists::new(expanded.copy_count),
        is_live: vec![false; count],
        marked: 0,
        unvisited: Vec::with_capacity(count),
    };
    for (position, &this) in ordered.iter().enumerate().rev() {
        let task = expanded.tasks[this as usize];
        marker.positions[this as usize] = position as u32;
        for &(resource, role) in resolved.roles_of(task.node) {
            if role == Role::Modify {
                marker.modifiers.push(expanded.copy(resource, task.index), this);
            }
        }
        if is_seen_outside(resolved, task.node) {
            marker.mark(this);
        }
    }
    for &(resource, _) in &resolved.exports {
        expanded.indices_of(resource).for_each(|index| marker.need(resource, index, NONE));
    }
    let mut ordered_after = Lists::new(count);
    for &(first, second) in &expanded.orderings {
        ordered_after.push(second as usize, first);
    }

    // Once all are marked there is nothing left to find.
    while let Some(this) = marker.unvisited.pop().filter(|_| marker.marked < count) {
        let task = expanded.tasks[this as usize];
        for &(resource, role) in resolved.roles_of(task.node) {
            let position =
                if role == Role::History { NONE } else { marker.positions[this as usize] };
            marker.need(resource, task.index, position);
        }
        while let Some(first) = ordered_after.pop_if(this as usize, |_| true) {
            marker.mark(first);
        }
    }
    ordered.retain(|&task| marker.is_live[task as usize]);
    ordered
}

fn is_seen_outside(resolved: &Resolved<'_>, number: u32) -> bool {
    let node = resolved.node(number);
    node.has_side_effects
        || node.requests.iter().zip(resolved.targets_of(number)).any(|(request, &target)| {
            let may_write = match request.verb {
                Verb::Modify | Verb::Rename { .. } if request.access.is_empty() => true,
                _ => accesses::writes(request.access),
            };
            may_write && target != NONE && resolved.storage_of(target).import.is_some()
        })
}
