//! Task heads: the resources of one task, and how it uses each.
//!
//! A head is a struct, its blob, that carries a [`Head`]. So its layout is proved as that of any
//! other struct is. `parse::heads` reads one, `access` gives meaning to its words, and
//! `generate::heads` writes what the frame graph needs.

pub(crate) mod access;

use access::{Accesses, Stage};

use crate::model::Name;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Head {
    pub(crate) resources: Vec<Resource>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Resource {
    pub(crate) name: Name,
    pub(crate) kind: ResourceKind,
    pub(crate) accesses: Accesses,
    /// An image's variant of `ViewType`.
    pub(crate) view: Option<&'static str>,
    /// What the blob's field of this name holds, if it has one.
    pub(crate) content: Option<Content>,
}

/// Its name is that of the graph's marker type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ResourceKind {
    Image,
    Buffer,
    Tlas,
    Blas,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Content {
    Id,
    Index,
    Address,
}

pub(crate) const END: &str = "DAXA_DECL_TASK_HEAD_END";

/// The macros that begin a head, each with the stage of the accesses that name none.
pub(crate) const BEGINNINGS: [(&str, Stage); 5] = [
    ("DAXA_DECL_TASK_HEAD_BEGIN", Stage::Any),
    ("DAXA_DECL_COMPUTE_TASK_HEAD_BEGIN", Stage::Compute),
    ("DAXA_DECL_RASTER_TASK_HEAD_BEGIN", Stage::Raster),
    ("DAXA_DECL_RAY_TRACING_TASK_HEAD_BEGIN", Stage::RayTracing),
    ("DAXA_DECL_TRANSFER_TASK_HEAD_BEGIN", Stage::Transfer),
];

pub(crate) fn default_stage(beginning: &str) -> Option<Stage> {
    BEGINNINGS.iter().find(|(name, _)| *name == beginning).map(|&(_, stage)| stage)
}

/// Each view's name in a head, what it is called after `Texture`, and its variant of `ViewType`.
pub(crate) const VIEWS: [(&str, &str, &str); 7] = [
    ("REGULAR_1D", "1D", "D1"),
    ("REGULAR_2D", "2D", "D2"),
    ("REGULAR_3D", "3D", "D3"),
    ("REGULAR_1D_ARRAY", "1DArray", "D1Array"),
    ("REGULAR_2D_ARRAY", "2DArray", "D2Array"),
    ("CUBE", "Cube", "Cube"),
    ("CUBE_ARRAY", "CubeArray", "CubeArray"),
];

/// What a name such as `RWTexture2DId` says.
pub(crate) struct TypedId {
    pub(crate) view: &'static str,
    pub(crate) content: Content,
    pub(crate) is_storage: bool,
}

impl TypedId {
    pub(crate) fn named(name: &str) -> Option<Self> {
        let rest = name.strip_prefix("RW").unwrap_or(name).strip_prefix("Texture")?;
        let (shape, content) = match rest.strip_suffix("Index") {
            Some(shape) => (shape, Content::Index),
            None => (rest.strip_suffix("Id")?, Content::Id),
        };
        let shape = shape.replace("2DMS", "2D");
        let &(.., view) = VIEWS.iter().find(|(_, known, _)| *known == shape)?;
        Some(Self { view, content, is_storage: name.starts_with("RW") })
    }
}
