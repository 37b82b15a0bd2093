//! Totals for a compiled graph.

use std::collections::HashSet;

use super::compile::Plan;
use super::declare::Description;

/// What one frame of a graph takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GraphStatistics {
    /// Runs of nodes. Each repetition counts.
    pub runs: usize,
    /// Nodes that do not run because nothing depends on them.
    pub pruned_nodes: usize,
    /// Nodes that do not run because a resource that they require is missing.
    pub disabled_nodes: usize,
    /// Render passes, after merging.
    pub render_passes: usize,
    /// Barrier commands.
    pub barriers: usize,
    /// Changes of layout within those.
    pub transitions: usize,
    /// Submits, on all queues.
    pub submits: usize,
    /// The memory that holds the images and buffers that are neither imported nor history.
    pub transient_bytes: u64,
    /// The memory that those would need if none shared any.
    pub transient_bytes_unaliased: u64,
    /// How many times the graph has been compiled.
    pub compilations: u64,
}

impl GraphStatistics {
    pub(super) fn new(description: &Description, plan: &Plan, compilations: u64) -> Self {
        let running: HashSet<_> = plan.steps.iter().filter_map(|step| step.node).collect();
        let first_nodes =
            plan.steps.iter().filter(|step| !step.joins_pass).filter_map(|step| step.node);
        let places = plan.physicals.iter().filter_map(|physical| physical.place);
        Self {
            runs: plan.steps.len() - 2,
            pruned_nodes: description.nodes.len() - running.len() - plan.disabled.len(),
            disabled_nodes: plan.disabled.len(),
            render_passes: first_nodes.filter(|&key| description.nodes[key].pass.is_some()).count(),
            barriers: plan.barriers.len(),
            transitions: plan.transitions.len(),
            submits: plan.submissions.len(),
            transient_bytes: plan.heaps.iter().map(|heap| heap.size).sum(),
            transient_bytes_unaliased: places.map(|place| place.size).sum(),
            compilations,
        }
    }
}
