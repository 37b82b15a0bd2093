//! Orders the tasks: create, modify, read, rename, and what was asked for by name.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::fmt::Write;

use super::expand::Expanded;
use super::plan::NONE;
use super::resolved::{Resolved, Role};
use crate::Queue;
use crate::graph::error::fault;
use crate::graph::names::NameId;
use crate::graph::{GraphError, Multiplex};

/// The vertices are the tasks, and after them a gate for each copy of a resource. Its modifiers
/// lead to the gate and its readers from it, which takes their sum in edges, not their product.
struct Edges {
    edges: Vec<Edge>,
    /// The last edge that leaves each vertex.
    heads: Vec<u32>,
    /// For each vertex, how many edges into it are not met yet.
    waiting: Vec<u32>,
}

struct Edge {
    from: u32,
    to: u32,
    /// The edge before it with the same start.
    next: u32,
    /// What it is there for, or [`NONE`] if it was asked for by name.
    resource: u32,
}

impl Edges {
    #[inline]
    fn add(&mut self, from: u32, to: u32, resource: u32) {
        let next = std::mem::replace(&mut self.heads[from as usize], self.edges.len() as u32);
        self.edges.push(Edge { from, to, next, resource });
        self.waiting[to as usize] += 1;
    }
}

/// The tasks that wait for nothing any more.
///
/// They go by rank, and then by registration. But one whose place nobody can observe, and that
/// takes no new memory, goes ahead of its rank in the order of becoming ready. Such tasks then run
/// in waves, each of which needs one barrier.
#[derive(Default)]
struct Ready {
    heap: BinaryHeap<Reverse<(u64, u32)>>,
    wave: VecDeque<u32>,
    wave_rank: u64,
}

impl Ready {
    #[inline]
    fn push(&mut self, rank: u64, vertex: u32, may_go_ahead: bool) {
        if may_go_ahead && (self.wave.is_empty() || rank == self.wave_rank) {
            self.wave_rank = rank;
            self.wave.push_back(vertex);
        } else {
            self.heap.push(Reverse((rank, vertex)));
        }
    }

    #[inline]
    fn pop(&mut self) -> Option<u32> {
        let is_outranked =
            self.heap.peek().is_some_and(|Reverse((rank, _))| *rank < self.wave_rank);
        let ahead = if is_outranked { None } else { self.wave.pop_front() };
        ahead.or_else(|| self.heap.pop().map(|Reverse((_, vertex))| vertex))
    }
}

pub(super) fn order(resolved: &Resolved<'_>, expanded: &Expanded) -> Result<Vec<u32>, GraphError> {
    let mut graph = edges(resolved, expanded);
    // With several queues, going ahead could bring a wait forward and cost the overlap.
    let has_one_queue = resolved.nodes.iter().all(|entry| entry.node.queue == Queue::Main);
    let offer = |ready: &mut Ready, vertex: u32| match expanded.tasks.get(vertex as usize) {
        Some(task) => {
            // One repetition is finished before the next begins, so that they can share memory.
            let repetition = expanded.extents.offset(Multiplex::all(), task.index) + 1;
            let node = resolved.node(task.node);
            let rank = u64::from(repetition) << 32 | u64::from(i32::MAX.abs_diff(node.priority));
            ready.push(rank, vertex, has_one_queue && node.may_go_ahead);
        }
        None => ready.push(0, vertex, false),
    };
    let (tasks, mut ready) = (0..expanded.tasks.len() as u32, Ready::default());
    for task in tasks.clone().filter(|&task| graph.waiting[task as usize] == 0) {
        offer(&mut ready, task);
    }
    let mut ordered = Vec::with_capacity(tasks.len());
    while let Some(vertex) = ready.pop() {
        if tasks.contains(&vertex) {
            ordered.push(vertex);
        }
        let mut next = graph.heads[vertex as usize];
        while let Some(edge) = graph.edges.get(next as usize) {
            let waiting = &mut graph.waiting[edge.to as usize];
            *waiting -= 1;
            if *waiting == 0 {
                offer(&mut ready, edge.to);
            }
            next = edge.next;
        }
    }
    if ordered.len() == tasks.len() {
        Ok(ordered)
    } else {
        Err(find_cycle(resolved, expanded, &graph))
    }
}

fn edges(resolved: &Resolved<'_>, expanded: &Expanded) -> Edges {
    let vertices = expanded.tasks.len() + expanded.copy_count;
    let mut graph = Edges {
        edges: Vec::with_capacity(2 * resolved.roles.len()),
        heads: vec![NONE; vertices],
        waiting: vec![0; vertices],
    };
    // Backwards, so that each list of edges is walked in the order of registration.
    for (this, task) in (0..expanded.tasks.len() as u32).zip(&expanded.tasks).rev() {
        for &(target, role) in resolved.roles_of(task.node) {
            let resource = &resolved.resources[target as usize];
            let created = expanded.task(resource.creator, task.index);
            let modified = match resource.is_modified {
                true => (expanded.tasks.len() + expanded.copy(target, task.index)) as u32,
                false => created,
            };
            match role {
                Role::History => {}
                Role::Modify | Role::ReadEarly => {
                    graph.add(created, this, target);
                    graph.add(this, modified, target);
                }
                Role::Read => {
                    graph.add(modified, this, target);
                    if resource.renamer != NONE {
                        graph.add(this, expanded.task(resource.renamer, task.index), target);
                    }
                }
                Role::Rename if modified == this => {}
                Role::Rename => graph.add(modified, this, target),
            }
        }
    }
    for &(first, second) in expanded.orderings.iter().chain(&expanded.sequence) {
        graph.add(first, second, NONE);
    }
    graph
}

/// Every vertex that still waits does so for another such one, so walking back ends in a cycle.
#[cold]
fn find_cycle(resolved: &Resolved<'_>, expanded: &Expanded, graph: &Edges) -> GraphError {
    let mut blockers = vec![0; graph.waiting.len()];
    let mut vertex = 0;
    for (number, edge) in graph.edges.iter().enumerate() {
        if graph.waiting[edge.from as usize] != 0 {
            vertex = edge.to as usize;
            blockers[vertex] = number;
        }
    }
    let (mut trail, mut visited) = (Vec::new(), vec![None; blockers.len()]);
    let start = loop {
        if let Some(start) = visited[vertex] {
            break start;
        }
        visited[vertex] = Some(trail.len());
        let edge = &graph.edges[blockers[vertex]];
        trail.push(edge);
        vertex = edge.from as usize;
    };
    let link = |edge: &&Edge| {
        let through = resolved.resources.get(edge.resource as usize).map(|resource| resource.name);
        Some((expanded.tasks.get(edge.from as usize)?.node, through))
    };
    cycle_error(resolved, trail[start..].iter().rev().filter_map(link).collect())
}

/// Each link is a node, and the resource for which it has to run before the next.
pub(super) fn cycle_error(
    resolved: &Resolved<'_>,
    mut links: Vec<(u32, Option<NameId>)>,
) -> GraphError {
    const SHOWN: usize = 16;
    let earliest = (0..links.len()).min_by_key(|&at| links[at].0).unwrap_or(0);
    links.rotate_left(earliest);
    let mut chain = String::new();
    for &(node, through) in links.iter().take(SHOWN) {
        let why =
            through.map_or("explicit order".into(), |name| format!("{:?}", resolved.path(name)));
        let _ = write!(chain, "{:?} -({why})-> ", resolved.node_path(node));
    }
    if links.len() > SHOWN {
        let _ = write!(chain, "{} more -> ", links.len() - SHOWN);
    }
    let first = resolved.node_path(links[0].0);
    let error = fault!(Cycle, "each of these nodes has to run before the next: {chain}{first:?}");
    let error =
        links.iter().fold(error, |error, &(node, _)| error.in_node(resolved.node_path(node)));
    match links.iter().find_map(|&(_, through)| through) {
        Some(name) => error.about(resolved.path(name)),
        None => error,
    }
}
