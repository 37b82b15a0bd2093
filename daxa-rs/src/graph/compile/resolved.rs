//! A description with a number in place of each name. Every later pass reads this.

use std::ops::Range;

use smol_str::SmolStr;

use super::plan::Form;
use crate::AccessSet;
use crate::graph::declare::{Boundary, Description, ElementType, Kind, Node, NodeKey, Scaled};
use crate::graph::names::NameId;
use crate::graph::{DisabledNode, History, Multiplex};

pub(super) struct Resolved<'d> {
    pub(super) description: &'d Description,
    /// In the order of registration.
    pub(super) nodes: Vec<Entry<'d>>,
    /// The resource of each request of each node, or [`NONE`](super::plan::NONE).
    pub(super) targets: Vec<u32>,
    pub(super) roles: Vec<(u32, Role)>,
    pub(super) resources: Vec<Resource>,
    pub(super) storages: Vec<Storage>,
    pub(super) exports: Vec<(u32, AccessSet)>,
    /// Pairs of nodes that were told to run in this order.
    pub(super) orderings: Vec<(u32, u32)>,
    /// Pairs that keep the order of registration. The second does not keep the first from pruning.
    pub(super) sequence: Vec<(u32, u32)>,
    /// The resource of each name, or [`NONE`](super::plan::NONE).
    pub(super) by_name: Vec<u32>,
    /// The nodes that were left out.
    pub(super) disabled: Vec<DisabledNode>,
}

pub(super) struct Entry<'d> {
    pub(super) key: NodeKey,
    pub(super) node: &'d Node,
    pub(super) targets: Range<usize>,
    pub(super) roles: Range<usize>,
}

/// What a node does with a resource that another one creates.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    History,
    Read,
    /// A read by a node in order, before a later node modifies it.
    ReadEarly,
    Modify,
    Rename,
}

/// A name that a node creates, imports or renames to.
pub(super) struct Resource {
    pub(super) name: NameId,
    pub(super) storage: u32,
    pub(super) creator: u32,
    pub(super) renamer: u32,
    pub(super) history: Option<History>,
    pub(super) is_modified: bool,
}

/// What a chain of renames shares.
pub(super) struct Storage {
    pub(super) name: NameId,
    pub(super) kind: Kind,
    pub(super) form: Form,
    pub(super) multiplex: Multiplex,
    pub(super) resolution: Option<Scaled>,
    pub(super) import: Option<(NodeKey, Boundary)>,
    pub(super) is_volume: bool,
    pub(super) element: Option<&'static ElementType>,
}

impl<'d> Resolved<'d> {
    pub(super) fn path(&self, name: NameId) -> SmolStr {
        self.description.names.path(name)
    }

    pub(super) fn node(&self, number: u32) -> &'d Node {
        self.nodes[number as usize].node
    }

    pub(super) fn node_path(&self, number: u32) -> SmolStr {
        self.path(self.node(number).name)
    }

    pub(super) fn storage_of(&self, resource: u32) -> &Storage {
        &self.storages[self.resources[resource as usize].storage as usize]
    }

    pub(super) fn roles_of(&self, node: u32) -> &[(u32, Role)] {
        &self.roles[self.nodes[node as usize].roles.clone()]
    }

    pub(super) fn targets_of(&self, node: u32) -> &[u32] {
        &self.targets[self.nodes[node as usize].targets.clone()]
    }
}
