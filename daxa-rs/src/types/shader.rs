//! A compiled shader, ready to go into a pipeline.

use std::fmt;
use std::sync::Arc;

use ash::vk;

use super::layout::ScalarKind;
use super::{Name, name_setter};
use crate::error::{Result, api, ensure};

/// The number of uniform slots.
pub const UNIFORM_SLOT_COUNT: u32 = 8;
/// The set of push descriptors that holds them, after the table's sets.
pub(crate) const UNIFORM_SET: u32 = 3;

const MAGIC: u32 = 0x0723_0203;
const HEADER_BYTES: usize = 20;
const MAX_BYTES: usize = 64 << 20;

/// The place of a shader in a pipeline.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ShaderStage {
    /// Runs for a dispatch.
    #[default]
    Compute,
    /// Runs for each vertex.
    Vertex,
    /// Decides how finely a patch is divided.
    TessellationControl,
    /// Places the vertices of a divided patch.
    TessellationEvaluation,
    /// Colours a pixel.
    Fragment,
    /// Launches mesh shaders.
    Task,
    /// Makes primitives.
    Mesh,
    /// Starts rays.
    RayGeneration,
    /// Accepts or ignores a possible hit.
    AnyHit,
    /// Handles the closest hit.
    ClosestHit,
    /// Handles a ray that hit nothing.
    Miss,
    /// Finds the hit inside a box.
    Intersection,
    /// Is called by other ray-tracing shaders.
    Callable,
}

impl ShaderStage {
    pub(crate) fn to_vk(self) -> vk::ShaderStageFlags {
        use vk::ShaderStageFlags as S;
        match self {
            Self::Compute => S::COMPUTE,
            Self::Vertex => S::VERTEX,
            Self::TessellationControl => S::TESSELLATION_CONTROL,
            Self::TessellationEvaluation => S::TESSELLATION_EVALUATION,
            Self::Fragment => S::FRAGMENT,
            Self::Task => S::TASK_EXT,
            Self::Mesh => S::MESH_EXT,
            Self::RayGeneration => S::RAYGEN_KHR,
            Self::AnyHit => S::ANY_HIT_KHR,
            Self::ClosestHit => S::CLOSEST_HIT_KHR,
            Self::Miss => S::MISS_KHR,
            Self::Intersection => S::INTERSECTION_KHR,
            Self::Callable => S::CALLABLE_KHR,
        }
    }
}

/// The value of a specialisation constant, from a `bool` or a 32-bit or 64-bit number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SpecializationValue {
    /// `None` for a boolean.
    pub(crate) kind: Option<ScalarKind>,
    pub(crate) bits: u64,
}

macro_rules! specialization_from {
    ($($ty:ty => $kind:expr, |$value:ident| $bits:expr;)+) => {$(
        impl From<$ty> for SpecializationValue {
            fn from($value: $ty) -> Self {
                Self { kind: $kind, bits: $bits }
            }
        }
    )+};
}

specialization_from! {
    bool => None, |value| value.into();
    u32 => Some(ScalarKind::U32), |value| value.into();
    i32 => Some(ScalarKind::I32), |value| value.cast_unsigned().into();
    f32 => Some(ScalarKind::F32), |value| value.to_bits().into();
    u64 => Some(ScalarKind::U64), |value| value;
    i64 => Some(ScalarKind::I64), |value| value.cast_unsigned();
    f64 => Some(ScalarKind::F64), |value| value.to_bits();
}

/// SPIR-V with an entry point and specialisation constants. Cheap to clone.
#[derive(Clone)]
pub struct Shader {
    pub(crate) words: Arc<[u32]>,
    /// `None` takes the only entry point of the stage that the pipeline needs.
    pub(crate) entry_point: Option<Name>,
    pub(crate) constants: Vec<(u32, SpecializationValue)>,
    pub(crate) subgroups: Subgroups,
    pub(crate) name: Name,
}

/// What a shader asks of its subgroups.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Subgroups {
    pub(crate) size: Option<u32>,
    pub(crate) are_full: bool,
}

impl Shader {
    /// Takes ready SPIR-V of either byte order and any alignment, as from `include_bytes!`.
    ///
    /// # Errors
    ///
    /// `InvalidSpirv` if the bytes do not start as SPIR-V does, and `LimitExceeded` past 64 MiB.
    #[track_caller]
    pub fn from_spirv(bytes: &[u8]) -> Result<Self> {
        api("Shader::from_spirv", || {
            let len = bytes.len();
            ensure!(len <= MAX_BYTES, LimitExceeded, "{len} bytes of SPIR-V are more than 64 MiB");
            let (words, rest) = bytes.as_chunks();
            let decode = match words.first() {
                Some(&first) if u32::from_be_bytes(first) == MAGIC => u32::from_be_bytes,
                _ => u32::from_le_bytes,
            };
            ensure!(
                words.first().is_some_and(|&first| decode(first) == MAGIC),
                InvalidSpirv,
                "these {len} bytes are not SPIR-V, which starts with the number {MAGIC:#010x}; \
                 source text has to be compiled first"
            );
            ensure!(
                rest.is_empty() && len > HEADER_BYTES,
                InvalidSpirv,
                "this SPIR-V is cut short: {len} bytes are not a header and whole 4-byte words"
            );
            let words = words.iter().copied().map(decode).collect();
            let (constants, subgroups, name) = Default::default();
            Ok(Self { words, entry_point: None, constants, subgroups, name })
        })
    }

    /// Chooses the entry point. This is needed only where a module has several for one stage.
    #[must_use]
    pub fn entry_point(mut self, name: impl AsRef<str>) -> Self {
        self.entry_point = Some(name.as_ref().into());
        self
    }

    /// Sets the specialisation constant with this `constant_id`.
    #[must_use]
    pub fn constant(mut self, id: u32, value: impl Into<SpecializationValue>) -> Self {
        self.constants.retain(|&(other, _)| other != id);
        self.constants.push((id, value.into()));
        self
    }

    /// Requires subgroups of this many invocations, which has to be one of
    /// [`Device::subgroup_sizes`](crate::Device::subgroup_sizes) for its stage.
    #[must_use]
    pub fn subgroup_size(mut self, size: u32) -> Self {
        self.subgroups.size = Some(size);
        self
    }

    /// Requires that every invocation of each subgroup is launched, in a compute, task or mesh
    /// shader. The width of its workgroup has to be a multiple of the required size, or without one
    /// of [`max_subgroup_size`](crate::Limits::max_subgroup_size).
    #[must_use]
    pub fn full_subgroups(mut self, full: bool) -> Self {
        self.subgroups.are_full = full;
        self
    }

    name_setter!();

    /// The words of the module.
    pub fn spirv(&self) -> &[u32] {
        &self.words
    }
}

impl fmt::Debug for Shader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shader")
            .field("name", &self.name)
            .field("entry_point", &self.entry_point)
            .field("words", &self.words.len())
            .finish_non_exhaustive()
    }
}
