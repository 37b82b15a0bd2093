//! Requests for resources, and the handles that they end in.

use std::fmt;
use std::marker::PhantomData;
use std::ops::RangeBounds;

use super::marker::{Blob, Buffer, Existing, Image, NewName, OnDevice, Optional, Read, Required};
use super::registry::Draft;
use super::{ElementType, RequestInfo};
use crate::graph::accesses;
use crate::graph::error::fault;
use crate::graph::subresources::Span;
use crate::{AccessSet, Aspect, Format, ViewType};

/// What the history of a resource holds when there was no frame before. A blob has its default.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum History {
    /// All bits are zero. A compressed image cannot have this.
    Zeroed,
    /// Anything. [`Context::has_history`](crate::graph::Context::has_history) tells when.
    Undefined,
}

/// A node's request for a resource of kind `K`, to do `M` with it.
///
/// It ends in [`access`](Self::access), in [`handle`](Self::handle) or as an attachment of a
/// [`Pass`](super::Pass). If it is just dropped, it still orders the node.
pub struct Request<'r, K, M, O = Required> {
    draft: Draft<'r>,
    /// Its place among the node's requests.
    pub(super) number: usize,
    marker: PhantomData<fn(K, M, O)>,
}

impl<'r, K, M, O> Request<'r, K, M, O> {
    pub(super) fn new(draft: Draft<'r>, number: usize) -> Self {
        Self { draft, number, marker: PhantomData }
    }

    pub(super) fn edit(self, change: impl FnOnce(&mut RequestInfo)) -> Self {
        change(&mut self.draft.node.borrow_mut().requests[self.number]);
        self
    }

    /// The request as one of `draft`'s node. That of another node, which only a graph declared
    /// within a declaration can come by, is a mistake.
    pub(super) fn owned_by(self, draft: Draft<'r>) -> Self {
        if std::ptr::eq(self.draft.node, draft.node) {
            return self;
        }
        let node = self.draft.node.borrow();
        draft.check_owner(node.serial);
        let requests = &mut draft.node.borrow_mut().requests;
        requests.push(node.requests[self.number].clone());
        Self::new(draft, requests.len() - 1)
    }

    pub(super) fn into_handle(self) -> Handle<K, M, O> {
        Handle::new(self.draft.node.borrow().serial, self.number as u32)
    }
}

impl<'r, K, M: Existing> Request<'r, K, M, Required> {
    /// Lets the node run even if the resource is missing, its slot is unfilled, or it lacks the
    /// requested mips or layers.
    pub fn optional(self) -> Request<'r, K, M, Optional> {
        let request = self.edit(|request| request.is_optional = true);
        Request::new(request.draft, request.number)
    }
}

impl<K, M: NewName, O> Request<'_, K, M, O> {
    /// Keeps what the resource holds at the end of a frame, for nodes to read in the next.
    pub fn history(self, first_frame: History) -> Self {
        self.edit(|request| request.history = Some(first_frame))
    }
}

impl<M, O> Request<'_, Image, M, O> {
    /// Requests only these mips.
    pub fn mips(self, mips: impl RangeBounds<u32>) -> Self {
        let mips = Span::new(mips);
        self.edit(|request| (request.range.mips, request.is_narrowed[0]) = (mips, true))
    }

    /// Requests only these layers. Of a volume that is attached, they are slices.
    pub fn layers(self, layers: impl RangeBounds<u32>) -> Self {
        let layers = Span::new(layers);
        self.edit(|request| (request.range.layers, request.is_narrowed[1]) = (layers, true))
    }

    /// Requests only this mip.
    pub fn mip(self, mip: u32) -> Self {
        self.mips(mip..=mip)
    }

    /// Requests only this layer.
    pub fn layer(self, layer: u32) -> Self {
        self.layers(layer..=layer)
    }

    /// Gives its view this type, as to write the faces of a cube as an array. On an import,
    /// [`ViewType::D3`] also tells the graph that the image is a volume, whose slices can be attached.
    pub fn view_type(self, view_type: ViewType) -> Self {
        self.edit(|request| request.look.view_type = Some(view_type))
    }

    /// Gives its view another format whose texels have the same size. An import has to allow it.
    pub fn format(self, format: Format) -> Self {
        self.edit(|request| request.look.format = Some(format))
    }

    /// Has its view show this half of an image of depth and stencil.
    pub fn aspect(self, aspect: Aspect) -> Self {
        self.edit(|request| request.look.aspect = Some(aspect))
    }
}

impl<M, O> Request<'_, Buffer, M, O> {
    /// Says that the buffer holds values of `T`. If its creator says that it holds others, the
    /// graph does not compile.
    pub fn of<T: bytemuck::Pod>(self) -> Self {
        self.edit(|request| request.element = Some(ElementType::of::<T>()))
    }
}

impl<K: OnDevice, M, O> Request<'_, K, M, O> {
    /// Says how the node's commands touch the resource, which is what barriers follow from.
    pub fn access(self, access: impl Into<AccessSet>) -> Handle<K, M, O> {
        let access = access.into();
        let is_pass = self.draft.node.borrow().pass.is_some();
        if access.is_empty() || is_pass && access.iter().any(accesses::is_attachment) {
            let path = self.draft.names.path(self.draft.node.borrow().requests[self.number].name);
            let why = if access.is_empty() { "name an access" } else { "attach it to the pass" };
            self.draft.refuse(|node| {
                fault!(InvalidAccess, "node {node:?} requests {path:?} with {access:?}; {why}")
                    .about(path)
            });
        }
        self.edit(|request| request.access = access).into_handle()
    }
}

impl<T, M, O> Request<'_, Blob<T>, M, O> {
    /// The handle to the blob.
    pub fn handle(self) -> Handle<Blob<T>, M, O> {
        self.into_handle()
    }
}

/// Reaches a requested resource through the [`Context`](crate::graph::Context) of its node.
pub struct Handle<K, M = Read, O = Required> {
    pub(in crate::graph) node: u32,
    pub(in crate::graph) request: u32,
    marker: PhantomData<fn(K, M, O)>,
}

impl<K, M, O> Handle<K, M, O> {
    pub(super) fn new(node: u32, request: u32) -> Self {
        Self { node, request, marker: PhantomData }
    }
}

impl<K, M, O> Clone for Handle<K, M, O> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, M, O> Copy for Handle<K, M, O> {}

impl<K, M, O> fmt::Debug for Handle<K, M, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Handle").field("request", &self.request).finish_non_exhaustive()
    }
}
