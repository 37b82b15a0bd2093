//! The layout of types that may point to one another, in one form for the host and for shaders.

use std::any::TypeId;
use std::collections::HashMap;
use std::fmt;

use super::layout::{ScalarKind, Shape, TypeLayout};

/// The most scalars and parts that [`TypeGraph::scalars`] visits in one type.
const MAX_PARTS: usize = 1 << 14;

/// A type's place in its graph.
pub(crate) type TypeIndex = usize;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Node {
    Scalar(ScalarKind),
    /// The host's `daxa_b32`. glslang stores a boolean unsigned, and Slang signed.
    Bool,
    Array {
        element: TypeIndex,
        length: u64,
        stride: u64,
    },
    /// Stripped SPIR-V has no names. The members are in order of offset.
    Struct {
        name: Option<String>,
        members: Vec<Member>,
    },
    /// The stride is known only if something steps the pointer. A shader may never follow it.
    Pointer {
        pointee: TypeIndex,
        stride: Option<u64>,
        is_followed: bool,
    },
    Unknown,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Member {
    pub(crate) name: String,
    pub(crate) offset: u64,
    pub(crate) ty: TypeIndex,
}

/// Only a pointer can close a cycle.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct TypeGraph(pub(crate) Vec<Node>);

/// One scalar of a type.
#[derive(Clone)]
pub(crate) struct Scalar<'a> {
    /// The way to it, such as `light.position[1]`.
    pub(crate) path: String,
    pub(crate) offset: u64,
    pub(crate) node: &'a Node,
}

impl Scalar<'_> {
    pub(crate) fn kind(&self) -> ScalarKind {
        match self.node {
            Node::Scalar(kind) => *kind,
            Node::Bool => ScalarKind::U32,
            _ => ScalarKind::U64,
        }
    }

    /// Whether a shader's `kind` holds this.
    pub(crate) fn is_stored_as(&self, kind: ScalarKind) -> bool {
        self.kind() == kind || (*self.node == Node::Bool && kind == ScalarKind::I32)
    }
}

impl fmt::Display for Scalar<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = format!("{:?}", self.kind()).to_lowercase();
        write!(f, "`{}` ({kind}) at offset {}", self.path, self.offset)
    }
}

impl TypeGraph {
    /// The graph of a type that `include_shared!` generated, which is its first node.
    pub(crate) fn of_host(ty: TypeId) -> Option<Self> {
        TypeLayout::of(ty)?;
        let mut builder = HostBuilder::default();
        builder.structure(ty);
        while let Some((index, layout)) = builder.pending.pop() {
            let members = layout.fields.iter().map(|(name, offset, shape)| Member {
                name: (*name).into(),
                offset: (*offset).into(),
                ty: builder.add(shape).0,
            });
            let members = members.collect();
            builder.graph.0[index] = Node::Struct { name: Some(layout.name.into()), members };
        }
        Some(builder.graph)
    }

    pub(crate) fn push(&mut self, node: Node) -> TypeIndex {
        self.0.push(node);
        self.0.len() - 1
    }

    /// The scalars of `ty` in order. Of an array that is longer than `longest`, only the first two
    /// elements and the last are visited, which show its stride and its length.
    pub(crate) fn scalars(&self, ty: TypeIndex, longest: u64) -> Vec<Scalar<'_>> {
        let (mut found, mut pending) = (Vec::new(), vec![(ty, String::new(), 0_u64)]);
        for _ in 0..MAX_PARTS {
            let Some((ty, path, offset)) = pending.pop() else { break };
            match &self.0[ty] {
                Node::Struct { members, .. } => pending.extend(
                    members
                        .iter()
                        .rev()
                        .map(|it| (it.ty, join(&path, &it.name), offset.saturating_add(it.offset))),
                ),
                &Node::Array { element, length, stride } => {
                    let last = (length > longest).then(|| length - 1);
                    let indices = (0..if last.is_some() { 2 } else { length }).chain(last);
                    pending.extend(indices.rev().map(|index| {
                        let offset = offset.saturating_add(index.saturating_mul(stride));
                        (element, format!("{path}[{index}]"), offset)
                    }));
                }
                Node::Unknown => {}
                node => found.push(Scalar { path, offset, node }),
            }
        }
        found
    }

    /// The scalar of `ty` that starts at `offset`. One that is `Unknown` may be anything.
    pub(crate) fn scalar_at(&self, mut ty: TypeIndex, offset: u64) -> Option<Scalar<'_>> {
        let (mut path, mut rest) = (String::new(), offset);
        for _ in 0..MAX_PARTS {
            match &self.0[ty] {
                Node::Struct { members, .. } => {
                    let member =
                        members[..members.partition_point(|it| it.offset <= rest)].last()?;
                    (ty, path, rest) = (member.ty, join(&path, &member.name), rest - member.offset);
                }
                &Node::Array { element, length, stride } => {
                    let index = rest.checked_div(stride).filter(|&index| index < length)?;
                    (ty, path, rest) = (element, format!("{path}[{index}]"), rest % stride);
                }
                node => {
                    return (rest == 0 || *node == Node::Unknown).then_some(Scalar {
                        path,
                        offset,
                        node,
                    });
                }
            }
        }
        None
    }
}

fn join(path: &str, name: &str) -> String {
    if path.is_empty() { name.into() } else { format!("{path}.{name}") }
}

#[derive(Default)]
struct HostBuilder {
    graph: TypeGraph,
    structs: HashMap<TypeId, (TypeIndex, Option<u64>)>,
    /// The structs that have a place but no members yet.
    pending: Vec<(TypeIndex, &'static TypeLayout)>,
}

impl HostBuilder {
    /// Also gives the size of a struct.
    fn add(&mut self, shape: &Shape) -> (TypeIndex, Option<u64>) {
        let node = match *shape {
            Shape::Struct(ty) => return self.structure(ty()),
            Shape::Scalar(kind) => Node::Scalar(kind),
            Shape::Bool => Node::Bool,
            Shape::Array(element, length, stride) => Node::Array {
                element: self.add(element).0,
                length: length.into(),
                stride: stride.into(),
            },
            Shape::Pointer(pointee) => {
                let (pointee, stride) = self.add(pointee);
                Node::Pointer { pointee, stride, is_followed: true }
            }
            Shape::Unknown => Node::Unknown,
        };
        (self.graph.push(node), None)
    }

    fn structure(&mut self, ty: TypeId) -> (TypeIndex, Option<u64>) {
        *self.structs.entry(ty).or_insert_with(|| {
            let (index, layout) = (self.graph.push(Node::Unknown), TypeLayout::of(ty));
            self.pending.extend(layout.map(|layout| (index, layout)));
            (index, layout.map(|layout| layout.size.into()))
        })
    }
}
