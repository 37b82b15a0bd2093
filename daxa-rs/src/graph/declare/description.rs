//! Everything that a plan is compiled from. It knows no device.

use std::cell::RefCell;
use std::collections::BTreeMap;

use generational_arena::Arena;

use super::registry::Draft;
use super::{Behaviour, Behaviours, Body, Node, Pass, Registry, Verb};
use crate::graph::error::fault;
use crate::graph::names::{self, NameId, Names};
use crate::graph::{Context, MultiplexExtents};
use crate::{AccessSet, CommandRecorder, RenderPass};

pub(in crate::graph) type NodeKey = generational_arena::Index;

/// The values of a named resolution.
#[derive(Clone, Copy)]
pub(in crate::graph) struct Sizes {
    /// What images are allocated at.
    pub(in crate::graph) full: [u32; 2],
    pub(in crate::graph) dynamic: [u32; 2],
    /// The full and the dynamic size in the last frame.
    pub(in crate::graph) last_frame: Option<[[u32; 2]; 2]>,
}

impl Sizes {
    /// The part of history that is in use. History that was made anew is all in use.
    pub(in crate::graph) fn of_history(&self) -> [u32; 2] {
        self.last_frame.filter(|&[full, _]| full == self.full).map_or(self.full, |[_, used]| used)
    }
}

pub(in crate::graph) struct Description {
    pub(in crate::graph) names: Names,
    pub(in crate::graph) nodes: Arena<Node>,
    pub(in crate::graph) behaviours: Behaviours,
    pub(in crate::graph) slots: BTreeMap<NameId, NameId>,
    pub(in crate::graph) resolutions: BTreeMap<NameId, Sizes>,
    pub(in crate::graph) exports: BTreeMap<NameId, AccessSet>,
    pub(in crate::graph) extents: MultiplexExtents,
    pub(in crate::graph) aliasing: bool,
    pub(in crate::graph) profiling: bool,
    pub(in crate::graph) is_checked: bool,
    has_shading_rate: bool,
    by_name: Vec<Option<NodeKey>>,
    registered: u64,
}

impl Description {
    pub(in crate::graph) fn new(has_shading_rate: bool) -> Self {
        Self {
            names: Names::default(),
            nodes: Arena::new(),
            behaviours: Behaviours::default(),
            slots: BTreeMap::new(),
            resolutions: BTreeMap::new(),
            exports: BTreeMap::new(),
            extents: MultiplexExtents::new(),
            aliasing: true,
            profiling: false,
            is_checked: false,
            has_shading_rate,
            by_name: Vec::new(),
            registered: 0,
        }
    }

    /// Timestamps and checked mode's restrictions go around a node, and outside render passes.
    pub(in crate::graph) fn merges_passes(&self) -> bool {
        !self.profiling && !self.is_checked
    }

    pub(in crate::graph) fn add_node<E>(
        &mut self,
        path: &str,
        declare: impl FnOnce(&Registry<'_>) -> E,
    ) -> NodeKey
    where
        E: FnMut(&mut CommandRecorder, &mut Context<'_>) + Send + 'static,
    {
        self.add(path, |registry| Body::Commands(Box::new(declare(registry))))
    }

    pub(in crate::graph) fn add_pass<E>(
        &mut self,
        path: &str,
        declare: impl for<'r> FnOnce(&Registry<'r>, &Pass<'r>) -> E,
    ) -> NodeKey
    where
        E: FnMut(&mut RenderPass<'_>, &mut Context<'_>) + Send + 'static,
    {
        let has_shading_rate = self.has_shading_rate;
        self.add(path, |registry| {
            Body::Pass(Box::new(declare(registry, &Pass::new(registry.draft, has_shading_rate))))
        })
    }

    fn add(&mut self, path: &str, declare: impl FnOnce(&Registry<'_>) -> Body) -> NodeKey {
        let name = self.names.intern("", path);
        let node = RefCell::new(Node::new(name));
        let full_path = self.names.path(name);
        let home = names::split(&full_path).0;
        let draft = Draft { names: &self.names, node: &node, home };
        if !names::has_leaf(path) {
            draft.refuse(|_| fault!(InvalidName, "the path {path:?} gives its node no name"));
        }
        let body = declare(&Registry::new(draft));
        let mut node = node.into_inner();
        super::head::finish(&mut node);
        node.may_go_ahead = !node.has_side_effects
            && !node.is_in_order
            && node.pass.is_none()
            && !node
                .requests
                .iter()
                .any(|request| matches!(request.verb, Verb::Create(_) | Verb::Modify));
        if node.mistake.is_none() {
            node.mistake = node.check(&self.names).err();
        }
        self.insert(node, body)
    }

    /// Takes a node out, unless its key is stale.
    pub(in crate::graph) fn remove(&mut self, key: NodeKey) -> Option<Node> {
        self.nodes.remove(key).inspect(|_| self.behaviours.set(key, None))
    }

    fn insert(&mut self, mut node: Node, body: Body) -> NodeKey {
        let name = node.name;
        let replaced = self.find(name).and_then(|key| self.remove(key));
        node.position = replaced.map_or(self.registered, |old| old.position);
        self.registered += 1;
        let (serial, blocks) = (node.serial, std::mem::take(&mut node.blocks).into());
        let key = self.nodes.insert(node);
        self.behaviours.set(key, Some(Behaviour { serial, body, blocks }));
        self.by_name.resize(self.names.len(), None);
        self.by_name[name.index()] = Some(key);
        key
    }

    /// The key that a node of this name last had. It is stale if the node was removed.
    fn find(&self, name: NameId) -> Option<NodeKey> {
        *self.by_name.get(name.index())?
    }
}
