//! A node as its declaration left it, and the checks that need no other node.

use std::any::{Any, TypeId, type_name};
use std::fmt;
use std::sync::atomic::{AtomicU32, Ordering};

use super::head::Declared;
use super::{AnyBlock, History, ImageDesc, Scaled};
use crate::graph::error::fault;
use crate::graph::names::{NameId, Names};
use crate::graph::subresources::Subresources;
use crate::graph::{GraphError, Multiplex, MultiplexIndex, accesses};
use crate::{
    Access, AccessSet, Aspect, BlasId, BufferId, ClearValue, Format, ImageId, Queue,
    RasterOverrides, ShadingRate, TlasId, ViewType,
};

pub(in crate::graph) struct Node {
    pub(in crate::graph) name: NameId,
    /// Tells its handles from those of every other node, in any graph.
    pub(in crate::graph) serial: u32,
    /// Its place in the order of registration, which a replacement inherits.
    pub(in crate::graph) position: u64,
    pub(in crate::graph) requests: Vec<RequestInfo>,
    pub(in crate::graph) priority: i32,
    pub(in crate::graph) multiplex: Multiplex,
    pub(in crate::graph) queue: Queue,
    pub(in crate::graph) has_side_effects: bool,
    /// Whether it only reads and renames, and has no other effect that its place could show in.
    pub(in crate::graph) may_go_ahead: bool,
    pub(in crate::graph) is_in_order: bool,
    pub(in crate::graph) before: Vec<NameId>,
    pub(in crate::graph) after: Vec<NameId>,
    pub(in crate::graph) resolutions: Vec<Scaled>,
    pub(in crate::graph) providers: Vec<Provider>,
    /// They move to its behaviour when the declaration is over.
    pub(super) blocks: Vec<Box<dyn AnyBlock>>,
    /// Kept only until the declaration is over.
    pub(super) heads: Vec<Declared>,
    pub(in crate::graph) pass: Option<Box<PassState>>,
    /// The first mistake in its declaration, which compiling reports.
    pub(in crate::graph) mistake: Option<GraphError>,
}

/// The callback behind an import.
pub(in crate::graph) enum Provider {
    Image(Box<dyn FnMut(MultiplexIndex) -> ImageId + Send>),
    Buffer(Box<dyn FnMut(MultiplexIndex) -> BufferId + Send>),
    Blas(Box<dyn FnMut(MultiplexIndex) -> BlasId + Send>),
    Tlas(Box<dyn FnMut(MultiplexIndex) -> TlasId + Send>),
}

/// The data of a [`Request`](super::Request).
#[derive(Clone)]
pub(in crate::graph) struct RequestInfo {
    pub(in crate::graph) name: NameId,
    pub(in crate::graph) is_slot: bool,
    pub(in crate::graph) is_optional: bool,
    pub(in crate::graph) history: Option<History>,
    pub(in crate::graph) verb: Verb,
    pub(in crate::graph) kind: Kind,
    pub(in crate::graph) access: AccessSet,
    pub(in crate::graph) range: Subresources,
    /// Whether the mips, and the layers, were chosen.
    pub(in crate::graph) is_narrowed: [bool; 2],
    pub(in crate::graph) look: Look,
    /// What a buffer is said to hold.
    pub(in crate::graph) element: Option<&'static ElementType>,
    /// Whether it is a write that needs no barrier against others that have this.
    pub(in crate::graph) is_concurrent: bool,
}

impl RequestInfo {
    #[inline]
    pub(super) fn new(name: NameId, verb: Verb, kind: Kind) -> Self {
        Self {
            name,
            is_slot: false,
            is_optional: false,
            history: None,
            verb,
            kind,
            access: AccessSet::EMPTY,
            range: Subresources::ALL,
            is_narrowed: [false; 2],
            look: Look::default(),
            element: None,
            is_concurrent: false,
        }
    }
}

/// How a request's view differs from its image.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(in crate::graph) struct Look {
    pub(in crate::graph) view_type: Option<ViewType>,
    pub(in crate::graph) format: Option<Format>,
    pub(in crate::graph) aspect: Option<Aspect>,
}

/// What the graph has to know of the type of a buffer's elements.
pub(in crate::graph) struct ElementType {
    pub(in crate::graph) id: fn() -> TypeId,
    pub(in crate::graph) name: fn() -> &'static str,
    pub(in crate::graph) size: u64,
}

impl ElementType {
    pub(in crate::graph) fn of<T: 'static>() -> &'static Self {
        &const { Self { id: TypeId::of::<T>, name: type_name::<T>, size: size_of::<T>() as u64 } }
    }
}

#[derive(Clone)]
pub(in crate::graph) enum Verb {
    Create(Shape),
    Modify,
    Read,
    ReadHistory,
    Rename { to: NameId },
}

impl Verb {
    pub(in crate::graph) fn describe(&self) -> &'static str {
        match self {
            Self::Create(Shape::Imported(_)) => "imports",
            Self::Create(_) => "creates",
            Self::Modify => "modifies",
            Self::Read => "reads",
            Self::ReadHistory => "reads the history of",
            Self::Rename { .. } => "renames",
        }
    }
}

#[derive(Clone)]
pub(in crate::graph) enum Shape {
    Image(Box<ImageDesc>),
    Buffer(u64),
    Blob(&'static BlobType),
    Imported(Box<Boundary>),
}

/// Where an import comes from, and the accesses in which it enters and leaves the frame.
#[derive(Clone, Copy)]
pub(in crate::graph) struct Boundary {
    pub(in crate::graph) provider: usize,
    pub(in crate::graph) before: AccessSet,
    pub(in crate::graph) after: AccessSet,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::graph) enum Kind {
    Image,
    Buffer,
    Blas,
    Tlas,
    Blob(&'static BlobType),
}

impl Kind {
    /// Why it cannot be in all of these accesses at once, if so.
    pub(in crate::graph) fn objection(self, access: AccessSet) -> Option<&'static str> {
        match self {
            _ if access.is_empty() => None,
            _ if access.contains(Access::None) => Some("Access::None is no access"),
            Self::Blob(_) => Some("a blob takes no access"),
            Self::Buffer => (!access.iter().all(accesses::applies_to_buffers))
                .then_some("that does not apply to a buffer"),
            Self::Blas | Self::Tlas => (!access.iter().all(accesses::applies_to_structures))
                .then_some("that does not apply to an acceleration structure"),
            Self::Image if access.iter().any(|access| access.layout().is_none()) => {
                Some("that does not apply to an image")
            }
            Self::Image => {
                accesses::layout(access).is_none().then_some("that needs two layouts at once")
            }
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Image => f.write_str("an image"),
            Self::Buffer => f.write_str("a buffer"),
            Self::Blas => f.write_str("a BLAS"),
            Self::Tlas => f.write_str("a TLAS"),
            Self::Blob(blob) => write!(f, "a blob of {}", (blob.name)()),
        }
    }
}

/// What the graph has to know of a blob's type.
pub(in crate::graph) struct BlobType {
    id: fn() -> TypeId,
    name: fn() -> &'static str,
    pub(in crate::graph) create: fn() -> Box<dyn Any + Send>,
    pub(in crate::graph) reset: fn(&mut dyn Any),
}

impl BlobType {
    pub(in crate::graph) fn of<T: Default + Send + 'static>() -> &'static Self {
        &const {
            Self {
                id: TypeId::of::<T>,
                name: type_name::<T>,
                create: || Box::new(T::default()),
                reset: |value| {
                    if let Some(value) = value.downcast_mut::<T>() {
                        *value = T::default();
                    }
                },
            }
        }
    }
}

impl PartialEq for BlobType {
    fn eq(&self, other: &Self) -> bool {
        (self.id)() == (other.id)()
    }
}

/// The data of a [`Pass`](super::Pass).
#[derive(Default)]
pub(in crate::graph) struct PassState {
    pub(in crate::graph) colors: Vec<Target>,
    pub(in crate::graph) depth: Option<Target>,
    /// The requests for the images that are read at the pixel that is being drawn.
    pub(in crate::graph) inputs: Vec<usize>,
    /// The request for the shading-rate image, and the pixels that one of its texels covers.
    pub(in crate::graph) rates: Option<(usize, [u32; 2])>,
    pub(in crate::graph) shading_rate: Option<ShadingRate>,
    pub(in crate::graph) allows_wireframe: bool,
    pub(in crate::graph) overrides: RasterOverrides,
}

/// An attachment, by the numbers of its requests.
#[derive(Clone, Copy)]
pub(in crate::graph) struct Target {
    pub(in crate::graph) request: usize,
    pub(in crate::graph) resolve: Option<usize>,
    pub(in crate::graph) clear: Option<ClearValue>,
}

impl PassState {
    pub(in crate::graph) fn targets(&self) -> impl Iterator<Item = &Target> {
        self.colors.iter().chain(&self.depth)
    }
}

impl Node {
    pub(super) fn new(name: NameId) -> Self {
        static SERIAL: AtomicU32 = AtomicU32::new(0);
        Self {
            name,
            serial: SERIAL.fetch_add(1, Ordering::Relaxed),
            position: 0,
            requests: Vec::new(),
            priority: 0,
            multiplex: Multiplex::all(),
            queue: Queue::Main,
            has_side_effects: false,
            may_go_ahead: false,
            is_in_order: false,
            before: Vec::new(),
            after: Vec::new(),
            resolutions: Vec::new(),
            providers: Vec::new(),
            blocks: Vec::new(),
            heads: Vec::new(),
            pass: None,
            mistake: None,
        }
    }

    /// Checks what can be known only when the declaration is over, as its calls come in any order.
    pub(super) fn check(&self, names: &Names) -> Result<(), GraphError> {
        let name = || names.path(self.name);
        for request in &self.requests {
            if let Some((kind, objection)) = self.objection(request) {
                let (verb, path) = (request.verb.describe(), names.path(request.name));
                let message = format!("node {:?} {verb} {path:?} {objection}", name());
                return Err(GraphError::new(kind, message).in_node(name()).about(path));
            }
        }
        let objection = match &self.pass {
            Some(_) if self.queue != Queue::Main => "can run only on the main queue",
            Some(pass) if pass.targets().next().is_none() => "has no attachment",
            _ => return Ok(()),
        };
        Err(fault!(InvalidPass, "pass {:?} {objection}", name()).in_node(name()))
    }

    fn objection(&self, request: &RequestInfo) -> Option<(crate::graph::GraphErrorKind, String)> {
        use crate::graph::GraphErrorKind::{InvalidAccess, InvalidSize};
        let access = request.access;
        if let Some(why) = request.kind.objection(access) {
            return Some((InvalidAccess, format!("with {access:?}, but {why}")));
        }
        if matches!(request.verb, Verb::Read | Verb::ReadHistory) && accesses::writes(access) {
            let why = "which writes; only a request to create, modify or rename may";
            return Some((InvalidAccess, format!("with {access:?}, {why}")));
        }
        if let Some(access) = access.iter().find(|&access| !accesses::runs_on(access, self.queue)) {
            let why = format!("which no command on the queue {:?} makes", self.queue);
            return Some((InvalidAccess, format!("with {access:?}, {why}")));
        }
        if request.range.is_empty() {
            return Some((InvalidSize, format!("at {}, which is nothing", request.range)));
        }
        match &request.verb {
            _ if request.element.is_some_and(|element| element.size == 0) => {
                Some((InvalidSize, "with elements of no size".to_owned()))
            }
            Verb::Create(Shape::Buffer(0)) if request.element.is_none() => {
                Some((InvalidSize, "with a size of 0".to_owned()))
            }
            Verb::Create(Shape::Imported(ends)) => {
                [ends.before, ends.after].into_iter().find_map(|access| {
                    let why = request.kind.objection(access)?;
                    Some((InvalidAccess, format!("in {access:?}, but {why}")))
                })
            }
            _ => None,
        }
    }
}
