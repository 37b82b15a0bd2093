//! Finds the nodes that cannot run, because a resource that they require is missing.
//!
//! What such a node would have created is missing too, and so on. That is an error only where it
//! reaches something that is seen outside the graph.

use std::collections::HashMap;

use super::plan::NONE;
use super::resolved::Entry;
use crate::graph::declare::{Description, Node, RequestInfo, Shape, Verb};
use crate::graph::error::fault;
use crate::graph::names::NameId;
use crate::graph::{DisabledNode, GraphError, accesses};

struct Search<'a> {
    description: &'a Description,
    nodes: &'a [Entry<'a>],
    /// How many requests that may still run provide each name.
    providers: Vec<u32>,
    /// For each name that was lost, the node whose request began that.
    causes: HashMap<NameId, (usize, &'a RequestInfo)>,
    /// For each node that is disabled, the request that failed.
    failed: Vec<Option<&'a RequestInfo>>,
    /// The requests that no longer provide their name.
    withdrawn: std::collections::HashSet<*const RequestInfo>,
}

/// Takes the disabled nodes out of `nodes`, and gives them in the order of registration.
pub(super) fn remove_disabled(
    description: &Description,
    nodes: &mut Vec<Entry<'_>>,
) -> Result<Vec<DisabledNode>, GraphError> {
    let mut providers = vec![0; description.names.len()];
    let requests = || nodes.iter().flat_map(|entry| &entry.node.requests);
    requests().filter_map(provides).for_each(|name| providers[name.index()] += 1);
    let is_missing = |request: &RequestInfo| {
        source(description, request).is_none_or(|it| providers[it.index()] == 0)
    };
    let is_stopped = |request: &RequestInfo| !request.is_optional || provides(request).is_some();
    if !requests().any(|request| is_stopped(request) && is_missing(request)) {
        return Ok(Vec::new());
    }

    let (causes, withdrawn, failed) = (HashMap::new(), Default::default(), vec![None; nodes.len()]);
    let mut search = Search { description, nodes, providers, causes, failed, withdrawn };
    search.spread();
    search.check_losses()?;
    let describe = |number: usize| {
        let reason = search.reason(number, search.failed[number]?);
        Some(DisabledNode { path: search.path_of(number).into(), reason })
    };
    let disabled = (0..nodes.len()).filter_map(describe).collect();
    let mut stays = search.failed.iter().map(Option::is_none).collect::<Vec<_>>().into_iter();
    nodes.retain(|_| stays.next().unwrap_or(true));
    Ok(disabled)
}

fn provides(request: &RequestInfo) -> Option<NameId> {
    match request.verb {
        Verb::Create(_) => Some(request.name),
        Verb::Rename { to } => Some(to),
        _ => None,
    }
}

/// The name that a request is for, unless that is a slot which is not filled.
fn source(description: &Description, request: &RequestInfo) -> Option<NameId> {
    if request.is_slot { description.slots.get(&request.name).copied() } else { Some(request.name) }
}

/// The error for a required request whose resource no node creates. `known` are those that are.
#[cold]
pub(super) fn missing(
    description: &Description,
    node: &Node,
    request: &RequestInfo,
    known: impl IntoIterator<Item = NameId>,
) -> GraphError {
    let Description { names, slots, .. } = description;
    let (node, verb) = (names.path(node.name), request.verb.describe());
    let Some(name) = source(description, request) else {
        let path = names.path(request.name);
        return fault!(UnfilledSlot, "node {node:?} {verb} slot {path:?}, which is not filled")
            .suggest(names.nearest(&path, slots.keys().copied()))
            .in_node(node)
            .about(path);
    };
    let path = names.path(name);
    let hint = match request.is_slot {
        true => format!(" through slot {:?}", names.path(request.name)),
        false if slots.contains_key(&name) => " (a slot's name)".to_owned(),
        false => String::new(),
    };
    fault!(MissingResource, "node {node:?} {verb} {path:?}{hint}, which no node creates")
        .suggest(names.nearest(&path, known))
        .in_node(node)
        .about(path)
}

impl<'a> Search<'a> {
    fn spread(&mut self) {
        let mut users = HashMap::<_, Vec<_>>::new();
        let mut unmet = Vec::new();
        for (number, entry) in self.nodes.iter().enumerate().rev() {
            for request in
                entry.node.requests.iter().rev().filter(|it| !matches!(it.verb, Verb::Create(_)))
            {
                // A slot with the name of a resource is a mistake, which resolving reports.
                if request.is_slot && self.providers[request.name.index()] > 0 {
                    continue;
                }
                match source(self.description, request).filter(|it| self.providers[it.index()] > 0)
                {
                    Some(name) => users.entry(name).or_default().push((number, request)),
                    None => unmet.push((number, request)),
                }
            }
        }
        while let Some((number, request)) = unmet.pop() {
            let lost = match request.is_optional {
                true => std::slice::from_ref(request),
                false if self.failed[number].is_some() => continue,
                false => {
                    self.failed[number] = Some(request);
                    &self.nodes[number].node.requests
                }
            };
            for (lost, name) in lost.iter().filter_map(|lost| Some((lost, provides(lost)?))) {
                self.providers[name.index()] -= u32::from(self.withdrawn.insert(lost));
                if self.providers[name.index()] == 0 && !self.causes.contains_key(&name) {
                    self.causes.insert(name, (number, request));
                    unmet.extend(users.remove(&name).unwrap_or_default());
                }
            }
        }
    }

    /// Fails if an export, an import or a side effect would go with the disabled nodes.
    fn check_losses(&self) -> Result<(), GraphError> {
        let names = &self.description.names;
        let imports = self.imported_names();
        for (number, entry) in self.nodes.iter().enumerate() {
            let Some(failed) = self.failed[number] else { continue };
            let touches_import = |request: &RequestInfo| {
                let may_write = match request.verb {
                    Verb::Create(_) | Verb::Rename { .. } => true,
                    Verb::Modify => request.access.is_empty() || accesses::writes(request.access),
                    Verb::Read | Verb::ReadHistory => false,
                };
                source(self.description, request)
                    .filter(|it| may_write && imports[it.index()] != NONE)
            };
            let what = match entry.node.requests.iter().find_map(touches_import) {
                Some(name) => format!("the import {:?}", names.path(name)),
                None if entry.node.has_side_effects => "side effects".to_owned(),
                None => continue,
            };
            let lost = format!("{what} would be lost with node {:?}", self.path_of(number));
            return Err(self.first_cause(number, failed, &lost));
        }
        for name in self.description.exports.keys() {
            if let Some(&(number, request)) = self.causes.get(name) {
                let lost = format!("the export {:?} would be lost", names.path(*name));
                return Err(self.first_cause(number, request, &lost));
            }
        }
        Ok(())
    }

    /// For each name, [`NONE`] unless it is that of an import, or one that an import is renamed to.
    fn imported_names(&self) -> Vec<u32> {
        let requests = || self.nodes.iter().flat_map(|entry| &entry.node.requests);
        let renames = requests().filter(|request| matches!(request.verb, Verb::Rename { .. }));
        let mut next: HashMap<_, _> =
            renames.map(|request| (request.name, provides(request))).collect();
        let mut imported = vec![NONE; self.providers.len()];
        for request in requests().filter(|it| matches!(it.verb, Verb::Create(Shape::Imported(_)))) {
            let chain = std::iter::successors(Some(request.name), |name| next.remove(name)?);
            chain.for_each(|name| imported[name.index()] = 0);
        }
        imported
    }

    /// Why a request of a node cannot be met.
    fn reason(&self, number: usize, request: &RequestInfo) -> GraphError {
        let Some((name, &(creator, _))) = self.cause_of(request) else {
            let requests = self.nodes.iter().flat_map(|entry| &entry.node.requests);
            let node = self.nodes[number].node;
            return missing(self.description, node, request, requests.filter_map(provides));
        };
        let (node, verb) = (self.path_of(number), request.verb.describe());
        let (path, creator) = (self.description.names.path(name), self.path_of(creator));
        fault!(MissingResource, "node {node:?} {verb} {path:?}, which node {creator:?} cannot make")
            .in_node(node)
            .in_node(creator)
            .about(path)
    }

    /// The reason at the start of the chain that ends in this request, and what that would cost.
    fn first_cause(&self, number: usize, request: &'a RequestInfo, lost: &str) -> GraphError {
        let chain = std::iter::successors(Some((number, request)), |(_, request)| {
            Some(*self.cause_of(request)?.1)
        });
        let (first, request) = chain.last().unwrap_or((number, request));
        let error = self.reason(first, request).because(lost);
        if first == number { error } else { error.in_node(self.path_of(number)) }
    }

    fn cause_of(&self, request: &RequestInfo) -> Option<(NameId, &(usize, &'a RequestInfo))> {
        let name = source(self.description, request)?;
        Some((name, self.causes.get(&name)?))
    }

    fn path_of(&self, number: usize) -> smol_str::SmolStr {
        self.description.names.path(self.nodes[number].node.name)
    }
}
