//! The part of resolving that follows each created resource through its renames.

use super::order::cycle_error;
use super::plan::NONE;
use super::resolved::Resolved;
use crate::graph::GraphError;
use crate::graph::declare::{RequestInfo, Verb};
use crate::graph::error::fault;
use crate::graph::names::NameId;

struct Rename<'d> {
    node: u32,
    request: &'d RequestInfo,
    to: NameId,
}

pub(super) fn follow(resolved: &mut Resolved<'_>) -> Result<(), GraphError> {
    let mut renames: Vec<Rename<'_>> = Vec::new();
    let mut by_source = vec![NONE; resolved.by_name.len()];
    for (node, entry) in (0..).zip(&resolved.nodes) {
        for request in &entry.node.requests {
            let Verb::Rename { to } = request.verb else { continue };
            if let Some(first) = renames.get(by_source[request.name.index()] as usize) {
                let [a, b] = [first.node, node].map(|node| resolved.node_path(node));
                let path = resolved.path(request.name);
                let error = fault!(Duplicate, "nodes {a:?} and {b:?} both rename {path:?}");
                return Err(error.in_node(a).in_node(b).about(path));
            }
            by_source[request.name.index()] = renames.len() as u32;
            renames.push(Rename { node, request, to });
        }
    }

    // Each rename appends a resource, which this loop then reaches too.
    let (mut source, mut followed) = (0, 0);
    while let Some(resource) = resolved.resources.get(source) {
        if let Some(rename) = renames.get(by_source[resource.name.index()] as usize)
            && resolved.agrees(rename.node, rename.request, source as u32)?
        {
            let storage = resource.storage;
            check_history(resolved, source as u32, rename)?;
            resolved.resources[source].renamer = rename.node;
            resolved.add_resource(rename.to, storage, rename.node, rename.request)?;
            followed += 1;
        }
        source += 1;
    }
    if followed == renames.len() { Ok(()) } else { check_unreached(resolved, &renames) }
}

fn check_history(
    resolved: &Resolved<'_>,
    source: u32,
    rename: &Rename<'_>,
) -> Result<(), GraphError> {
    let resource = &resolved.resources[source as usize];
    let why = if resource.history.is_some() {
        "which has history; keep the history of the new name instead"
    } else if rename.request.history.is_some() && resolved.storage_of(source).import.is_some() {
        "and keeps history, which an imported resource cannot have"
    } else {
        return Ok(());
    };
    let [node, creator] = [rename.node, resource.creator].map(|node| resolved.node_path(node));
    let path = resolved.path(resource.name);
    let error = fault!(InvalidHistory, "node {node:?} renames {path:?} of node {creator:?}, {why}");
    Err(error.in_node(node).in_node(creator).about(path))
}

/// Reports a required rename that has no source, by the first cause of that.
#[cold]
fn check_unreached(resolved: &Resolved<'_>, renames: &[Rename<'_>]) -> Result<(), GraphError> {
    let is_unreached = |rename: &Rename<'_>| resolved.by_name[rename.request.name.index()] == NONE;
    let is_fault = |rename: &Rename<'_>| !rename.request.is_optional && is_unreached(rename);
    let Some(mut at) = renames.iter().position(is_fault) else { return Ok(()) };
    let mut by_result = vec![None; resolved.by_name.len()];
    for (number, rename) in renames.iter().enumerate().filter(|(_, rename)| is_fault(rename)) {
        by_result[rename.to.index()] = Some(number);
    }
    let (mut trail, mut visited) = (Vec::new(), vec![None; renames.len()]);
    loop {
        let Rename { node, request, .. } = renames[at];
        if let Some(start) = visited[at] {
            return Err(cycle_error(resolved, trail.drain(start..).rev().collect()));
        }
        visited[at] = Some(trail.len());
        trail.push((node, Some(renames[at].to)));
        at = by_result[request.name.index()].ok_or_else(|| resolved.missing(node, request))?;
    }
}
