//! Repeats nodes and resources along their multiplexing axes.

use super::resolved::Resolved;
use crate::graph::error::fault;
use crate::graph::{GraphError, Multiplex, MultiplexExtents, MultiplexIndex};

/// The most tasks and requests, together, that a frame may have.
const MOST: u64 = 1 << 24;

pub(super) struct Expanded {
    pub(super) extents: MultiplexExtents,
    pub(super) tasks: Vec<Task>,
    pub(super) copy_count: usize,
    /// Pairs of tasks that were told to run in this order.
    pub(super) orderings: Vec<(u32, u32)>,
    /// Pairs of tasks that keep the order of registration.
    pub(super) sequence: Vec<(u32, u32)>,
    nodes: Vec<(u32, Multiplex)>,
    resources: Vec<(u32, Multiplex)>,
}

/// One repetition of a node.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub(super) node: u32,
    pub(super) index: MultiplexIndex,
}

impl Expanded {
    /// The repetition of `node` that agrees with `index`.
    #[inline]
    pub(super) fn task(&self, node: u32, index: MultiplexIndex) -> u32 {
        let (first, axes) = self.nodes[node as usize];
        first + self.extents.offset(axes, index)
    }

    /// The copy of `resource` that a task at `index` sees.
    #[inline]
    pub(super) fn copy(&self, resource: u32, index: MultiplexIndex) -> usize {
        let (first, axes) = self.resources[resource as usize];
        (first + self.extents.offset(axes, index)) as usize
    }

    pub(super) fn indices_of(&self, resource: u32) -> impl Iterator<Item = MultiplexIndex> {
        self.extents.indices(self.resources[resource as usize].1)
    }

    /// For each pair of nodes, the pairs of their repetitions that agree.
    fn pairs_of_tasks(&self, nodes: &[(u32, u32)]) -> Vec<(u32, u32)> {
        let tasks = nodes.iter().flat_map(|&(first, second)| {
            let axes = self.nodes[first as usize].1 | self.nodes[second as usize].1;
            let pair = move |index| (self.task(first, index), self.task(second, index));
            self.extents.indices(axes).map(pair)
        });
        tasks.collect()
    }
}

pub(super) fn expand(resolved: &Resolved<'_>) -> Result<Expanded, GraphError> {
    let extents = resolved.description.extents;
    let size: u64 = (resolved.nodes.iter())
        .map(|entry| (entry.node.multiplex, 1 + entry.node.requests.len() as u64))
        .map(|(axes, size)| size * u64::from(extents.count(axes)))
        .sum();
    if size > MOST {
        return Err(fault!(
            InvalidSize,
            "a frame has {size} runs and requests; {MOST} is the most"
        ));
    }

    let mut tasks = Vec::with_capacity(resolved.nodes.len());
    let mut nodes = Vec::with_capacity(resolved.nodes.len());
    for (node, entry) in (0..).zip(&resolved.nodes) {
        nodes.push((tasks.len() as u32, entry.node.multiplex));
        match extents.count(entry.node.multiplex) {
            1 => tasks.push(Task { node, index: MultiplexIndex::default() }),
            _ => tasks
                .extend(extents.indices(entry.node.multiplex).map(|index| Task { node, index })),
        }
    }
    let mut resources = Vec::with_capacity(resolved.resources.len());
    let mut copy_count = 0;
    for resource in &resolved.resources {
        let axes = resolved.storages[resource.storage as usize].multiplex;
        resources.push((copy_count as u32, axes));
        copy_count += extents.count(axes) as usize;
    }

    let (orderings, sequence) = Default::default();
    let mut expanded =
        Expanded { extents, tasks, copy_count, orderings, sequence, nodes, resources };
    expanded.orderings = expanded.pairs_of_tasks(&resolved.orderings);
    expanded.sequence = expanded.pairs_of_tasks(&resolved.sequence);
    Ok(expanded)
}
