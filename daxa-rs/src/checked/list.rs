//! What checked mode keeps for one command list.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::sync::Arc;

use parking_lot::Mutex;

use super::State;
use super::hazards::Journal;
use super::memory::{Arena, DESCRIPTOR_WORDS, Words};
use super::registry::Registry;
use super::scope::{Guard, Owners, Scope, buffers};
use super::tree::Tree;
use crate::adapter::Gpu;
use crate::error::Result;
use crate::id::{RawId, ResourceId};
use crate::spirv::abi::{Kind, Table, header, report};
use crate::types::Memory;

const CHUNK_WORDS: usize = 64 * DESCRIPTOR_WORDS;

type Header = [u64; header::WORDS];

/// Dropping this frees its memory, so the GPU has to be done with the list.
pub(crate) struct ListChecks {
    gpu: Arc<Gpu>,
    state: Arc<Mutex<State>>,
    pub(super) ticket: u64,
    arena: Arena,
    /// `None` unless barriers are checked.
    pub(crate) journal: Option<Journal>,
    /// `None` until the first dispatch, draw or trace.
    pub(super) reports: Option<Words>,
    /// The first forbids nothing.
    pub(super) scopes: Vec<Scope>,
    scope: usize,
    latest_guard: Option<(Arc<[ResourceId]>, Arc<Guard>)>,
    /// The latest header, which serves every command until something in it changes.
    latest: Option<(Header, Words)>,
    /// The starts of its pieces of transient memory.
    transient: Vec<u64>,
    /// Set when the list is submitted.
    shared_tree: Option<Arc<SharedTree>>,
}

/// The buffers that every command of a list may use. The next list can often take the same.
pub(super) struct SharedTree {
    changes: u64,
    ticket: u64,
    left_out: BTreeSet<RawId>,
    root: u64,
    _memory: Arena,
}

impl ListChecks {
    pub(super) fn new(
        gpu: &Arc<Gpu>,
        state: &Arc<Mutex<State>>,
        ticket: u64,
        journal: Option<Journal>,
    ) -> Self {
        state.lock().registry.chains.list_begun(ticket);
        Self {
            journal,
            gpu: gpu.clone(),
            state: state.clone(),
            ticket,
            arena: Arena::new(gpu, CHUNK_WORDS),
            reports: None,
            scopes: vec![Scope::default()],
            scope: 0,
            latest_guard: None,
            latest: None,
            transient: Vec::new(),
            shared_tree: None,
        }
    }

    /// Passing the same `guarded` as the last time makes this as quick as `allowed` is short.
    pub(crate) fn restrict(
        &mut self,
        name: &str,
        guarded: &Arc<[ResourceId]>,
        allowed: &[ResourceId],
    ) {
        let guard = match self.latest_guard.take().filter(|(ids, _)| Arc::ptr_eq(ids, guarded)) {
            Some((_, guard)) => guard,
            None => Arc::new(Guard::new(self.owners(guarded))),
        };
        self.latest_guard = Some((guarded.clone(), guard.clone()));
        self.begin_scope(Scope::new(name, guard, self.owners(allowed)));
    }

    /// Keeps what is forbidden now.
    pub(crate) fn restrict_writes(&mut self, name: &str, read_only: &[ResourceId]) {
        self.begin_scope(self.scopes[self.scope].with_read_only(name, self.owners(read_only)));
    }

    fn owners(&self, ids: &[ResourceId]) -> Owners {
        let state = self.state.lock();
        ids.iter().filter_map(|id| owner(&state.registry, id.raw(), self.ticket)).collect()
    }

    fn begin_scope(&mut self, scope: Scope) {
        self.scopes.push(scope);
        self.enter_scope(self.scopes.len() - 1);
    }

    /// Lets shaders reach some transient memory until this list ends.
    pub(crate) fn lend(&mut self, span: Range<u64>) {
        self.transient.push(span.start);
        self.state.lock().transient.insert(span.start, span.end);
    }

    pub(crate) fn lift_restriction(&mut self) {
        self.enter_scope(0);
    }

    fn enter_scope(&mut self, number: usize) {
        self.scope = number;
        if let Some(journal) = &self.journal {
            journal.set_scope((number > 0).then(|| (self.scopes[number].name.clone(), number)));
        }
    }

    /// The header for a command that is being recorded. It gets its tree in [`Self::submit`].
    pub(super) fn header(
        &mut self,
        [buffers, sampled, storage]: [u32; 3],
        (log, command): (u64, u32),
    ) -> Result<&Words> {
        let reports = match &self.reports {
            Some(reports) => reports,
            None => {
                self.reports.insert(Words::new(&self.gpu, report::ALL_WORDS, Memory::Readback)?)
            }
        };
        let mut header = self.state.lock().shared_header();
        header[header::LOG] = log;
        header[header::COMMAND] = command.into();
        header[header::TICKET] = self.ticket;
        header[header::REPORTS] = reports.address();
        header[header::SCOPE] = self.scope as u64;
        let scope = &mut self.scopes[self.scope];
        let [set, first, len] =
            scope.windows(&mut self.arena)?.unwrap_or([header[header::ZEROS], 0, 0]);
        header[header::FORBIDDEN] = set;
        header[header::FORBIDDEN_FIRST] = first;
        header[header::FORBIDDEN_LEN] = len;
        let capacities = &mut header[header::CAPACITIES..];
        // The tables of samplers and structures never grow.
        capacities.fill(u64::MAX);
        capacities[Table::Addresses as usize] = buffers.into();
        capacities[Table::Buffers as usize] = buffers.into();
        capacities[Table::SampledImages as usize] = sampled.into();
        capacities[Table::StorageImages as usize] = storage.into();

        let latest = match self.latest.take().filter(|(latest, _)| *latest == header) {
            Some(latest) => latest,
            None => {
                let words = self.arena.take(header::WORDS, DESCRIPTOR_WORDS)?;
                words.set_all(0, &header);
                scope.headers.push(words.clone());
                (header, words)
            }
        };
        Ok(&self.latest.insert(latest).1)
    }

    /// Gives each command the buffers that it may use: a small tree of those that other scopes of
    /// the list forbid, which leads on to one of transient memory, and that to all the rest. A read
    /// begins before all these, in a tree of the buffers that its scope may not write.
    pub(super) fn submit(&mut self) -> Result<()> {
        if self.reports.is_none() {
            return Ok(());
        }
        let used = || self.scopes.iter().filter(|scope| !scope.headers.is_empty());
        let guards: HashMap<_, _> = used().map(|it| (Arc::as_ptr(&it.guard), &it.guard)).collect();
        let guarded = guards.values().flat_map(|guard| buffers(&guard.owners));
        let contested: BTreeSet<_> =
            guarded.chain(used().flat_map(|it| buffers(&it.read_only))).collect();
        let mut state = self.state.lock();
        let shared = SharedTree::for_list(&self.gpu, &mut state, self.ticket, &contested)?;
        let transient = Tree::new(state.transient.iter().map(|(&start, &end)| start..end));
        let rest = write_tree(&transient, &mut self.arena, shared.root)?;
        let mut tree_of = |ids: &mut dyn Iterator<Item = RawId>, next| {
            let spans = ids.filter_map(|id| Some(state.registry.get(Kind::Buffer, id)?.span()));
            write_tree(&Tree::new(spans), &mut self.arena, next)
        };
        // The contested buffers outside a guard, which its scopes share unless one is read-only.
        let mut unguarded = HashMap::new();
        for scope in used() {
            let is_writable = |id: &RawId| !scope.is_read_only(*id);
            let key = (
                Arc::as_ptr(&scope.guard),
                buffers(&scope.read_only).filter(|&id| !scope.guards(id)).collect::<Vec<_>>(),
            );
            let next = match unguarded.entry(key) {
                Entry::Occupied(root) => *root.get(),
                Entry::Vacant(root) => {
                    let others = contested.iter().copied().filter(|&id| !scope.guards(id));
                    *root.insert(tree_of(&mut others.filter(is_writable), rest)?)
                }
            };
            let allowed = buffers(&scope.allowed).filter(|&id| scope.guards(id));
            let write_root = tree_of(&mut allowed.filter(is_writable), next)?;
            let root = tree_of(
                &mut buffers(&scope.read_only).filter(|&id| !scope.forbids(id)),
                write_root,
            )?;
            for header in &scope.headers {
                header.set(header::WRITE_ROOT, write_root);
                header.set(header::ROOT, root);
            }
        }
        if self.shared_tree.replace(shared).is_none() {
            state.running += 1;
        }
        Ok(())
    }
}

impl Drop for ListChecks {
    fn drop(&mut self) {
        let mut state = self.state.lock();
        state.running -= usize::from(self.shared_tree.is_some());
        self.transient.iter().for_each(|start| _ = state.transient.remove(start));
        state.registry.chains.list_ended(self.ticket);
    }
}

impl SharedTree {
    fn for_list(
        gpu: &Arc<Gpu>,
        state: &mut State,
        ticket: u64,
        left_out: &BTreeSet<RawId>,
    ) -> Result<Arc<Self>> {
        let registry = &state.registry;
        // All lists that began after the last destroy may use the same buffers.
        let (changes, ticket) = (registry.buffer_changes, ticket.min(registry.last_buffer_stamp));
        let same = |tree: &&Arc<Self>| {
            (tree.changes, tree.ticket, &tree.left_out) == (changes, ticket, left_out)
        };
        if let Some(tree) = state.latest_tree.as_ref().filter(same) {
            return Ok(tree.clone());
        }
        let usable = registry.usable_buffers(ticket).filter(|(id, _)| !left_out.contains(id));
        let (tree, mut memory) = (Tree::new(usable.map(|(_, span)| span)), Arena::new(gpu, 1));
        let root = write_tree(&tree, &mut memory, registry.chains.newcomers())?;
        let tree = Self { changes, ticket, left_out: left_out.clone(), root, _memory: memory };
        Ok(state.latest_tree.insert(Arc::new(tree)).clone())
    }
}

/// Gives the address of the root.
fn write_tree(tree: &Tree, arena: &mut Arena, next: u64) -> Result<u64> {
    if tree.words() == 0 {
        return Ok(next);
    }
    let memory = arena.take(tree.words(), 1)?;
    let (words, root) = tree.lay_out(memory.address(), next);
    memory.set_all(0, &words);
    Ok(root)
}

/// The buffer, image or TLAS that a restriction means by `id`, if the list may use it at all.
fn owner(registry: &Registry, id: RawId, ticket: u64) -> Option<(Kind, RawId)> {
    let kind = Kind::of(id).filter(|&kind| kind != Kind::Sampler)?;
    let known =
        registry.get(kind, id).filter(|known| !known.is_slot() && ticket < known.stamp())?;
    Some((kind, known.owner()))
}
