//! The builder that a declaration closure gets.

use std::cell::RefCell;
use std::ops::Deref;

use bytemuck::Pod;
use smol_str::SmolStr;

use super::marker::sealed::Sealed;
use super::marker::{Blas, Blob, Buffer, Create, Image, Import, Modify, Read, Rename, Tlas};
use super::{
    BlobType, Block, Boundary, Destination, Extent, ImageDesc, Kind, Node, Provider, Request,
    RequestInfo, Resolution, Scaled, Shape, Verb,
};
use crate::graph::error::fault;
use crate::graph::names::{self, NameId, Names};
use crate::graph::{GraphError, Multiplex, MultiplexIndex};
use crate::{Access, AccessSet, BlasId, BufferId, ImageId, Queue, TlasId};

/// The node that is being declared.
#[derive(Clone, Copy)]
pub(super) struct Draft<'r> {
    pub(super) names: &'r Names,
    pub(super) node: &'r RefCell<Node>,
    /// The node's namespace.
    pub(super) home: &'r str,
}

impl<'r> Draft<'r> {
    /// Keeps the first mistake, which is made from the node's path.
    #[cold]
    pub(super) fn refuse(self, mistake: impl FnOnce(&str) -> GraphError) {
        let mut node = self.node.borrow_mut();
        let path = self.names.path(node.name);
        node.mistake.get_or_insert_with(|| mistake(&path).in_node(&path));
    }

    pub(super) fn check_owner(self, serial: u32) {
        if serial != self.node.borrow().serial {
            self.refuse(|node| {
                fault!(ForeignHandle, "node {node:?} uses a handle or resolution of another node")
            });
        }
    }

    pub(super) fn existing(self, namespace: &str, path: &str) -> NameId {
        if !names::has_leaf(path) {
            self.refuse(|node| fault!(InvalidName, "node {node:?} gives {path:?} as a name"));
        }
        self.names.intern(namespace, path)
    }

    fn new_name(self, name: &str) -> NameId {
        if name.contains('/') {
            self.refuse(|node| {
                fault!(InvalidName, "node {node:?} creates {name:?} outside its own namespace")
            });
        }
        self.existing(self.home, name)
    }

    fn request<K, M>(self, name: NameId, verb: Verb, kind: Kind) -> Request<'r, K, M> {
        let requests = &mut self.node.borrow_mut().requests;
        requests.push(RequestInfo::new(name, verb, kind));
        Request::new(self, requests.len() - 1)
    }
}

/// A name that stands for whatever resource [`FrameGraph::fill_slot`](crate::graph::FrameGraph::fill_slot)
/// points it at.
#[derive(Clone, Copy, Debug)]
pub struct Slot<'a>(pub &'a str);

/// What finds a resource: its path as text, or a [`Slot`].
pub trait Lookup: Sealed {
    /// The path, and whether it is that of a slot.
    #[doc(hidden)]
    fn parts(&self) -> (&str, bool);
}

macro_rules! text_lookups {
    ($($text:ty),+) => {
        $(
            impl Sealed for $text {}
            impl Lookup for $text {
                fn parts(&self) -> (&str, bool) {
                    (self, false)
                }
            }
        )+
    };
}

text_lookups!(&str, String, &String);

impl Sealed for Slot<'_> {}

impl Lookup for Slot<'_> {
    fn parts(&self) -> (&str, bool) {
        (self.0, true)
    }
}

/// A place from which a node requests resources that exist already.
///
/// A path is looked up from here, or from the root if it starts with `/`.
pub struct Namespace<'r> {
    pub(super) draft: Draft<'r>,
    /// `None` is the node's own.
    path: Option<SmolStr>,
}

macro_rules! lookups {
    ($($(#[$doc:meta])+ $verb:ident as $mode:ident: $image:ident, $buffer:ident, $blob:ident;)+) => {
        $(
            $(#[$doc])+
            pub fn $image(&self, path: impl Lookup) -> Request<'r, Image, $mode> {
                self.request(path.parts(), Verb::$verb, Kind::Image)
            }

            $(#[$doc])+
            pub fn $buffer(&self, path: impl Lookup) -> Request<'r, Buffer, $mode> {
                self.request(path.parts(), Verb::$verb, Kind::Buffer)
            }

            $(#[$doc])+
            pub fn $blob<T>(&self, path: impl Lookup) -> Request<'r, Blob<T>, $mode>
            where
                T: Default + Send + 'static,
            {
                self.request(path.parts(), Verb::$verb, Kind::Blob(BlobType::of::<T>()))
            }
        )+
    };
}

macro_rules! structure_lookups {
    ($($kind:ident, $noun:literal: $modify:ident, $read:ident, $rename:ident;)+) => {
        $(
            #[doc = concat!("Modifies a ", $noun, ": after it is imported, and before it is read.")]
            pub fn $modify(&self, path: impl Lookup) -> Request<'r, $kind, Modify> {
                self.request(path.parts(), Verb::Modify, Kind::$kind)
            }

            #[doc = concat!("Reads a ", $noun, ": after all modifications, and before it is renamed.")]
            pub fn $read(&self, path: impl Lookup) -> Request<'r, $kind, Read> {
                self.request(path.parts(), Verb::Read, Kind::$kind)
            }

            #[doc = concat!("Modifies a ", $noun, " after all reads, and names the result `to`.")]
            pub fn $rename(&self, from: &str, to: &str) -> Request<'r, $kind, Rename> {
                self.rename(from, to, Kind::$kind)
            }
        )+
    };
}

impl<'r> Namespace<'r> {
    structure_lookups! {
        Blas, "BLAS": modify_blas, read_blas, rename_blas;
        Tlas, "TLAS": modify_tlas, read_tlas, rename_tlas;
    }

    lookups! {
        /// Modifies it: after it is created, and before it is read.
        Modify as Modify: modify_image, modify_buffer, modify_blob;
        /// Reads it: after all modifications, and before it is renamed.
        Read as Read: read_image, read_buffer, read_blob;
        /// Reads what it held at the end of the last frame. This does not order the node.
        ReadHistory as Read: read_image_history, read_buffer_history, read_blob_history;
    }

    /// Modifies an image after all reads, and names the result `to` in the node's own namespace.
    pub fn rename_image(&self, from: &str, to: &str) -> Request<'r, Image, Rename> {
        self.rename(from, to, Kind::Image)
    }

    /// Modifies a buffer after all reads, and names the result `to` in the node's own namespace.
    pub fn rename_buffer(&self, from: &str, to: &str) -> Request<'r, Buffer, Rename> {
        self.rename(from, to, Kind::Buffer)
    }

    /// Modifies a blob after all reads, and names the result `to` in the node's own namespace.
    pub fn rename_blob<T>(&self, from: &str, to: &str) -> Request<'r, Blob<T>, Rename>
    where
        T: Default + Send + 'static,
    {
        self.rename(from, to, Kind::Blob(BlobType::of::<T>()))
    }

    /// A named resolution times `multiplier`, rounded down and at least 1.
    pub fn resolution(&self, path: &str, multiplier: f32) -> Resolution {
        if !(multiplier.is_finite() && multiplier > 0.0) {
            self.draft.refuse(|node| {
                fault!(InvalidSize, "node {node:?} multiplies resolution {path:?} by {multiplier}")
            });
        }
        let scaled = Scaled { name: self.draft.existing(self.path(), path), multiplier };
        let mut node = self.draft.node.borrow_mut();
        node.resolutions.push(scaled);
        Resolution { node: node.serial, scaled }
    }

    /// The namespace at `path`.
    pub fn namespace(&self, path: &str) -> Self {
        let mut joined = String::new();
        names::join(&mut joined, self.path(), path);
        Self { draft: self.draft, path: Some(joined.into()) }
    }

    fn path(&self) -> &str {
        self.path.as_deref().unwrap_or(self.draft.home)
    }

    fn rename<K>(&self, from: &str, to: &str, kind: Kind) -> Request<'r, K, Rename> {
        self.request((from, false), Verb::Rename { to: self.draft.new_name(to) }, kind)
    }

    fn request<K, M>(&self, path: (&str, bool), verb: Verb, kind: Kind) -> Request<'r, K, M> {
        let name = self.draft.existing(self.path(), path.0);
        self.draft.request(name, verb, kind).edit(|request| request.is_slot = path.1)
    }
}

/// Declares what a node does. It is also the node's own [`Namespace`].
///
/// Mistakes are kept, and reported when the graph compiles.
pub struct Registry<'r>(Namespace<'r>);

impl<'r> Deref for Registry<'r> {
    type Target = Namespace<'r>;

    fn deref(&self) -> &Namespace<'r> {
        &self.0
    }
}

impl<'r> Registry<'r> {
    pub(super) fn new(draft: Draft<'r>) -> Self {
        Self(Namespace { draft, path: None })
    }

    /// The root namespace.
    pub fn root(&self) -> Namespace<'r> {
        self.namespace("/")
    }

    /// Creates an image, whose contents are undefined at the start of each frame.
    pub fn create_image(&self, name: &str, desc: ImageDesc) -> Request<'r, Image, Create> {
        if let Extent::Named(resolution) = desc.extent {
            self.draft.check_owner(resolution.node);
        }
        self.create(name, Shape::Image(Box::new(desc)), Kind::Image)
    }

    /// Creates a buffer of `size` bytes, whose contents are undefined at the start of each frame.
    pub fn create_buffer(&self, name: &str, size: u64) -> Request<'r, Buffer, Create> {
        self.create(name, Shape::Buffer(size), Kind::Buffer)
    }

    /// Creates a buffer of `count` values of `T`, which may be none. Nodes get that number from
    /// [`Context::count`](crate::graph::Context::count), and can check the type with [`Request::of`].
    pub fn create_buffer_of<T: Pod>(&self, name: &str, count: u64) -> Request<'r, Buffer, Create> {
        self.create_buffer(name, count.saturating_mul(size_of::<T>() as u64)).of::<T>()
    }

    /// Creates a value on the CPU, which is `T::default()` at the start of each frame.
    pub fn create_blob<T>(&self, name: &str) -> Request<'r, Blob<T>, Create>
    where
        T: Default + Send + 'static,
    {
        let blob = BlobType::of::<T>();
        self.create(name, Shape::Blob(blob), Kind::Blob(blob))
    }

    /// Brings in the image that `provide` returns at the start of each frame.
    ///
    /// `before` is its last access on the main queue; [`Access::None`] discards its contents.
    /// The frame leaves it ready for `after`; [`Access::None`] stands for the same as `before`.
    /// Nodes that write it are never pruned.
    pub fn import_image(
        &self,
        name: &str,
        before: impl Into<AccessSet>,
        after: impl Into<AccessSet>,
        provide: impl FnMut(MultiplexIndex) -> ImageId + Send + 'static,
    ) -> Request<'r, Image, Import> {
        let shape = self.boundary(before.into(), after.into(), Provider::Image(Box::new(provide)));
        self.create(name, shape, Kind::Image)
    }

    /// Brings in a buffer, as [`import_image`](Self::import_image) does an image. Its contents
    /// are never discarded: with [`Access::None`] for both, they carry over from frame to frame.
    pub fn import_buffer(
        &self,
        name: &str,
        before: impl Into<AccessSet>,
        after: impl Into<AccessSet>,
        provide: impl FnMut(MultiplexIndex) -> BufferId + Send + 'static,
    ) -> Request<'r, Buffer, Import> {
        let shape = self.boundary(before.into(), after.into(), Provider::Buffer(Box::new(provide)));
        self.create(name, shape, Kind::Buffer)
    }

    /// Brings in the BLAS that `provide` returns at the start of each frame.
    ///
    /// The frame waits for all earlier work on the main queue before it uses the BLAS, and leaves it
    /// ready for builds to read and rays to trace. Nodes that build it are never pruned.
    pub fn import_blas(
        &self,
        name: &str,
        provide: impl FnMut(MultiplexIndex) -> BlasId + Send + 'static,
    ) -> Request<'r, Blas, Import> {
        let after = Access::BuildRead | Access::TraceRead;
        let shape = self.boundary(AccessSet::EMPTY, after, Provider::Blas(Box::new(provide)));
        self.create(name, shape, Kind::Blas)
    }

    /// Brings in a TLAS, as [`import_blas`](Self::import_blas) does a BLAS.
    pub fn import_tlas(
        &self,
        name: &str,
        provide: impl FnMut(MultiplexIndex) -> TlasId + Send + 'static,
    ) -> Request<'r, Tlas, Import> {
        let after = Access::TraceRead.into();
        let shape = self.boundary(AccessSet::EMPTY, after, Provider::Tlas(Box::new(provide)));
        self.create(name, shape, Kind::Tlas)
    }

    /// Has the graph fill `value` and push it before the node runs.
    pub fn push_constant<T: Pod + Send>(&self, value: T) -> Block<'r, T> {
        Block::new(self.draft, Destination::PushConstant, value)
    }

    /// Has the graph fill `value`, upload it and set it as a uniform slot before the node runs.
    pub fn uniform<T: Pod + Send>(&self, slot: u32, value: T) -> Block<'r, T> {
        Block::new(self.draft, Destination::Uniform(slot), value)
    }

    /// Records this node before the one at `path`, if there is one. That adds no barrier, and no
    /// wait between queues.
    pub fn before(&self, path: &str) -> &Self {
        let other = self.draft.existing(self.draft.home, path);
        self.edit(|node| node.before.push(other))
    }

    /// Records this node after the one at `path`, if there is one. That adds no barrier, and no
    /// wait between queues.
    pub fn after(&self, path: &str) -> &Self {
        let other = self.draft.existing(self.draft.home, path);
        self.edit(|node| node.after.push(other))
    }

    /// Runs the node in the order of registration: after the last node that asked for this too, and
    /// between the nodes that modify its resources. It sees the writes of those registered before
    /// it and of none after it, so a resource can be read and written in turn with no renames.
    pub fn in_order(&self) -> &Self {
        self.edit(|node| node.is_in_order = true)
    }

    /// Of the nodes that could run next in a repetition, that of the highest priority does. The
    /// default is 0.
    pub fn priority(&self, priority: i32) -> &Self {
        self.edit(|node| node.priority = priority)
    }

    /// Says that the node has effects outside the graph, so that it is never pruned.
    pub fn side_effects(&self) -> &Self {
        self.edit(|node| node.has_side_effects = true)
    }

    /// Sets the axes along which the node is repeated. The default is all of them.
    pub fn multiplex(&self, axes: Multiplex) -> &Self {
        self.edit(|node| node.multiplex = axes & Multiplex::all())
    }

    /// Sets the queue that the node's commands run on. The default is the main one.
    pub fn queue(&self, queue: Queue) -> &Self {
        self.edit(|node| node.queue = queue)
    }

    fn edit(&self, change: impl FnOnce(&mut Node)) -> &Self {
        change(&mut self.draft.node.borrow_mut());
        self
    }

    fn create<K, M>(&self, name: &str, shape: Shape, kind: Kind) -> Request<'r, K, M> {
        self.draft.request(self.draft.new_name(name), Verb::Create(shape), kind)
    }

    fn boundary(&self, before: AccessSet, after: AccessSet, provider: Provider) -> Shape {
        let providers = &mut self.draft.node.borrow_mut().providers;
        providers.push(provider);
        let [before, after] = [before, after]
            .map(|set| if set == Access::None.into() { AccessSet::EMPTY } else { set });
        let after = if after.is_empty() { before } else { after };
        Shape::Imported(Box::new(Boundary { provider: providers.len() - 1, before, after }))
    }
}
