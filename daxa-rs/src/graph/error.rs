//! What can be wrong with a graph.

use std::fmt;

use crate::{Error, ErrorKind};

/// The cause of a [`GraphError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GraphErrorKind {
    /// A name is empty, or a resource is created outside its node's namespace.
    InvalidName,
    /// Nothing creates a resource that is required.
    MissingResource,
    /// A resolution was never set.
    MissingResolution,
    /// A slot that is required was not filled.
    UnfilledSlot,
    /// A name is created twice, renamed twice, or used for both a resource and a slot.
    Duplicate,
    /// A resource is requested as something that it is not.
    TypeClash,
    /// Nodes wait for each other.
    Cycle,
    /// History is read where none is kept, or kept where it cannot be.
    InvalidHistory,
    /// A node does not run once for each copy of a resource that it requests.
    MultiplexClash,
    /// An access does not fit its request, its resource, its queue or the node's other accesses.
    InvalidAccess,
    /// A size, count, range or slot number is zero or out of bounds.
    InvalidSize,
    /// The attachments of a pass do not go together.
    InvalidPass,
    /// A callback returned a resource that the graph cannot use.
    InvalidImport,
    /// A resource is exported that cannot be, or is asked for without being exported.
    InvalidExport,
    /// A handle was used by another node than the one that declared it.
    ForeignHandle,
}

/// The details of an [`Error`] of kind [`ErrorKind::Graph`]. All paths are absolute.
#[derive(Clone, Debug)]
pub struct GraphError(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: GraphErrorKind,
    message: String,
    nodes: Vec<String>,
    path: Option<String>,
    suggestion: Option<String>,
}

impl GraphError {
    /// The details of `error`, if it is about a graph.
    pub fn of(error: &Error) -> Option<&Self> {
        std::error::Error::source(error)?.downcast_ref()
    }

    /// The cause.
    pub fn kind(&self) -> GraphErrorKind {
        self.0.kind
    }

    /// The nodes at fault. Those of a cycle are in its order.
    pub fn nodes(&self) -> &[String] {
        &self.0.nodes
    }

    /// The resource, slot or resolution that it is about.
    pub fn path(&self) -> Option<&str> {
        self.0.path.as_deref()
    }

    /// An existing name that is close to a missing one.
    pub fn suggestion(&self) -> Option<&str> {
        self.0.suggestion.as_deref()
    }

    #[cold]
    pub(super) fn new(kind: GraphErrorKind, message: String) -> Self {
        Self(Box::new(Details { kind, message, nodes: Vec::new(), path: None, suggestion: None }))
    }

    /// Says first why it cannot be let go.
    pub(super) fn because(mut self, consequence: &str) -> Self {
        self.0.message = format!("{consequence}: {}", self.0.message);
        self
    }

    pub(super) fn in_node(mut self, node: impl AsRef<str>) -> Self {
        self.0.nodes.push(node.as_ref().to_owned());
        self
    }

    pub(super) fn about(mut self, path: impl AsRef<str>) -> Self {
        self.0.path = Some(path.as_ref().to_owned());
        self
    }

    pub(super) fn suggest(mut self, near: Option<impl AsRef<str>>) -> Self {
        self.0.suggestion = near.map(|near| near.as_ref().to_owned());
        self
    }
}

/// A node that does not run, because a resource that it requires is missing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DisabledNode {
    /// Its path from the root.
    pub path: String,
    /// What it lacks, with a suggestion if a name may be misspelt.
    pub reason: GraphError,
}

impl fmt::Display for DisabledNode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a node of the frame graph is disabled: {}", self.reason)
    }
}

impl fmt::Display for GraphError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)?;
        match &self.0.suggestion {
            Some(near) => write!(f, "; did you mean {near:?}?"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for GraphError {}

impl From<GraphError> for Error {
    fn from(error: GraphError) -> Self {
        Self::new(ErrorKind::Graph, error.to_string()).with_source(error)
    }
}

/// A [`GraphError`] of a kind, with a formatted message.
macro_rules! fault {
    ($kind:ident, $($message:tt)+) => {
        $crate::graph::GraphError::new($crate::graph::GraphErrorKind::$kind, format!($($message)+))
    };
}

pub(super) use fault;
