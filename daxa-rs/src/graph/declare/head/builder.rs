//! Turns the entries of a task head into a node's requests and attachments.

use std::any::TypeId;

use super::resource::Origin;
use super::{Declared, Entry, Head, TaskResource};
use crate::graph::declare::pass::attach;
use crate::graph::declare::registry::Draft;
use crate::graph::declare::{Handle, Kind, Node, Request, RequestInfo, Target, Verb};
use crate::graph::error::fault;
use crate::graph::marker::{Blas, Image, Modify, Tlas};
use crate::graph::names::NameId;
use crate::graph::subresources::Span;
use crate::graph::{GraphError, GraphErrorKind, accesses};
use crate::{Access, AccessSet, ClearValue, ViewType};

/// Takes the resources of a head, in the order of its entries.
pub struct Builder<'r> {
    draft: Draft<'r>,
    declared: Declared,
    entries: std::slice::Iter<'static, Entry>,
    /// The attachment that an entry would resolve: `Some(None)` is depth.
    last_attachment: Option<Option<usize>>,
}

impl<'r> Builder<'r> {
    pub(super) fn new(draft: Draft<'r>, head: &'static Head) -> Self {
        let name = head.name;
        if draft.node.borrow().heads.iter().any(|other| (other.head.blob)() == (head.blob)()) {
            draft.refuse(|node| fault!(Duplicate, "node {node:?} declares head `{name}` twice"));
        }
        let node = draft.node.borrow();
        let declared =
            Declared { head, node: node.serial, first_request: node.requests.len() as u32 };
        Self { draft, declared, entries: head.entries.iter(), last_attachment: None }
    }

    /// Requests `resource` for the next entry.
    pub fn next<K: 'static, M>(&mut self, resource: TaskResource<'_, K>) -> Handle<K, M> {
        let entry = self.entries.next().expect("the generated code gives each entry one resource");
        let mut request = self.request(entry, resource.origin, kind_of::<K>());
        let spans = [&mut request.range.mips, &mut request.range.layers].into_iter();
        for ((span, is_narrowed), chosen) in spans.zip(&mut request.is_narrowed).zip(resource.spans)
        {
            if let Some(chosen) = chosen {
                (*span, *is_narrowed) = (chosen, true);
            }
        }
        request.is_concurrent = entry.is_concurrent;
        if let Some(view) = entry.view.filter(|_| entry.needs_view()) {
            shape(&mut request, view);
        }
        let number = self.add(request.clone());
        for element in 0..entry.mip_requests() {
            let (mut single, mips) = (request.clone(), request.range.mips);
            if element < mips.len() {
                let mip = mips.start + element;
                single.range.mips = Span::new(mip..=mip);
            } else {
                (single.name, single.is_slot) = (self.nothing(), false);
            }
            (single.is_optional, single.is_narrowed[0]) = (true, true);
            self.add(single);
        }
        self.attach(entry, number, resource.clear);
        Handle::new(self.declared.node, number as u32)
    }

    /// Ends the head.
    pub fn declared(&mut self) -> Declared {
        self.draft.node.borrow_mut().heads.push(self.declared);
        self.declared
    }

    /// A new request for what `origin` names. A request that it comes from stays, and only orders.
    fn request(&self, entry: &Entry, origin: Origin<'_>, kind: Kind) -> RequestInfo {
        let draft = self.draft;
        let verb = if entry.writes() { Verb::Modify } else { Verb::Read };
        match origin {
            Origin::Path(path) => RequestInfo::new(draft.existing(draft.home, path), verb, kind),
            Origin::FromRoot(path) => RequestInfo::new(draft.existing("", path), verb, kind),
            Origin::Request { node, request } if node == self.declared.node => {
                let request = draft.node.borrow().requests[request as usize].clone();
                let (name, verb) = match request.verb {
                    Verb::Create(_) => (request.name, verb),
                    Verb::Rename { to } => (to, verb),
                    _ => (request.name, request.verb.clone()),
                };
                RequestInfo { name, verb, history: None, ..request }
            }
            Origin::Request { node, .. } => {
                draft.check_owner(node);
                self.request(entry, Origin::Nothing, kind)
            }
            Origin::Nothing => {
                RequestInfo { is_optional: true, ..RequestInfo::new(self.nothing(), verb, kind) }
            }
        }
    }

    /// The root's name, which no resource can have.
    fn nothing(&self) -> NameId {
        self.draft.names.intern("", "")
    }

    fn add(&self, request: RequestInfo) -> usize {
        let requests = &mut self.draft.node.borrow_mut().requests;
        requests.push(request);
        requests.len() - 1
    }

    /// Makes the request an attachment, if the entry is one and the node is a pass.
    fn attach(&mut self, entry: &Entry, request: usize, clear: Option<ClearValue>) {
        let named: AccessSet = entry.named.iter().copied().collect();
        let is_attached =
            self.draft.node.borrow().pass.is_some() && named.iter().any(accesses::is_attachment);
        if clear.is_some() && (!is_attached || !entry.writes() || entry.is_resolve) {
            self.refuse(entry, "is cleared, but is no attachment that a pass draws to");
        }
        if !is_attached {
            return;
        }
        attach(self.draft, Request::<Image, Modify>::new(self.draft, request), named);
        let mut node = self.draft.node.borrow_mut();
        let is_optional = node.requests[request].is_optional;
        let (pass, target) =
            (node.pass.get_or_insert_default(), Target { request, resolve: None, clear });
        let objection = if entry.is_resolve {
            let source = self.last_attachment.take().and_then(|color| match color {
                Some(color) => pass.colors.get_mut(color),
                None => pass.depth.as_mut(),
            });
            let source = source.map(|source| source.resolve = Some(request));
            source.is_none().then_some("has no attachment before it to resolve")
        } else if named.contains(Access::ColorAttachment) {
            self.last_attachment = Some(Some(pass.colors.len()));
            pass.colors.push(target);
            None
        } else {
            self.last_attachment = entry.writes().then_some(None);
            let is_second = pass.depth.replace(target).is_some();
            let is_missing = is_optional.then_some("is depth, which cannot be optional");
            is_second.then_some("is a second depth attachment").or(is_missing)
        };
        drop(node);
        objection.inspect(|objection| self.refuse(entry, objection));
    }

    fn refuse(&self, entry: &Entry, objection: &str) {
        let (head, field) = (self.declared.head.name, entry.name);
        self.draft.refuse(|node| {
            let message = format!("`{head}::{field}` of node {node:?} {objection}");
            GraphError::new(GraphErrorKind::InvalidPass, message)
        });
    }
}

/// Gives each request of a head its accesses. Those with no stage depend on the node's queue.
pub(super) fn set_accesses(node: &mut Node, head: Declared) {
    use Access::*;
    let (queue, is_pass) = (node.queue, node.pass.is_some());
    let can_make = |access: &Access| match access {
        VertexRead | VertexWrite | VertexReadWrite | VertexSampled | FragmentRead
        | FragmentWrite | FragmentReadWrite | FragmentSampled | TraceRead => {
            accesses::runs_on(*access, queue)
        }
        _ => !is_pass && accesses::runs_on(*access, queue),
    };
    for (entry, first) in head.entries() {
        let mut possible: AccessSet = entry.possible.iter().copied().filter(can_make).collect();
        if possible.is_empty() {
            // The node's check then says why it can make none of them.
            possible = entry.possible.iter().copied().collect();
        }
        let mut access = possible | entry.named.iter().copied().collect::<AccessSet>();
        let depth = node.pass.as_ref().and_then(|pass| pass.depth);
        if depth.is_some_and(|depth| depth.resolve == Some(first as usize)) {
            access = DepthAttachment.into();
        }
        for request in first..=first + entry.mip_requests() {
            node.requests[request as usize].access = access;
        }
    }
}

/// Gives a request the view's shape. One that is no array shows the first of its layers.
fn shape(request: &mut RequestInfo, view: ViewType) {
    request.look.view_type = Some(view);
    let layers = &mut request.range.layers;
    match view {
        ViewType::D1 | ViewType::D2 => layers.end = layers.end.min(layers.start.saturating_add(1)),
        ViewType::Cube => layers.end = layers.end.min(layers.start.saturating_add(6)),
        ViewType::D3 => {}
        // Otherwise an attachment would keep only the first layer.
        _ => request.is_narrowed[1] = true,
    }
}

fn kind_of<K: 'static>() -> Kind {
    match TypeId::of::<K>() {
        kind if kind == TypeId::of::<Image>() => Kind::Image,
        kind if kind == TypeId::of::<Blas>() => Kind::Blas,
        kind if kind == TypeId::of::<Tlas>() => Kind::Tlas,
        _ => Kind::Buffer,
    }
}
