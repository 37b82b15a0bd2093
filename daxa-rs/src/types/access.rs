//! The named ways to touch a resource, from which barriers and layouts follow.

use std::fmt;
use std::ops::{BitOr, BitOrAssign};

use ash::vk::{self, AccessFlags2 as A, PipelineStageFlags2 as S};

use super::Format;

/// The arrangement of an image's texels that an [`Access`] needs. Accesses can happen together
/// only if their layouts are equal, or if one samples the half of depth and stencil that the other
/// leaves alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ImageLayout {
    /// No contents.
    Undefined,
    /// For storage access.
    General,
    /// For sampling, and for a depth test that does not write.
    ReadOnly,
    /// For drawing to, as colour or depth.
    Attachment,
    /// For being copied from.
    TransferSrc,
    /// For being copied to.
    TransferDst,
    /// For setting the shading rate.
    ShadingRate,
    /// For the window system.
    Present,
    /// For drawing to stencil, while depth is only tested or sampled.
    DepthReadStencilWrite,
    /// For drawing to depth, while stencil is only tested or sampled.
    DepthWriteStencilRead,
}

impl ImageLayout {
    /// Vulkan's layout for an image of this format.
    pub fn to_vk(self, format: Format) -> vk::ImageLayout {
        use vk::ImageLayout as L;
        match self {
            Self::Undefined => L::UNDEFINED,
            Self::General => L::GENERAL,
            Self::ReadOnly if format.is_color() => L::SHADER_READ_ONLY_OPTIMAL,
            Self::ReadOnly => L::READ_ONLY_OPTIMAL,
            Self::Attachment if format.is_color() => L::COLOR_ATTACHMENT_OPTIMAL,
            Self::Attachment => L::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
            Self::TransferSrc => L::TRANSFER_SRC_OPTIMAL,
            Self::TransferDst => L::TRANSFER_DST_OPTIMAL,
            Self::ShadingRate => L::FRAGMENT_SHADING_RATE_ATTACHMENT_OPTIMAL_KHR,
            Self::Present => L::PRESENT_SRC_KHR,
            Self::DepthReadStencilWrite => L::DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL,
            Self::DepthWriteStencilRead => L::DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL,
        }
    }

    /// The layout that serves for both, if one does.
    pub(crate) fn with(self, other: Self) -> Option<Self> {
        match (self, other) {
            (
                Self::ReadOnly,
                mixed @ (Self::DepthReadStencilWrite | Self::DepthWriteStencilRead),
            )
            | (
                mixed @ (Self::DepthReadStencilWrite | Self::DepthWriteStencilRead),
                Self::ReadOnly,
            ) => Some(mixed),
            _ => (self == other).then_some(self),
        }
    }
}

/// What an access means to Vulkan.
struct Meaning {
    stages: S,
    reads: A,
    writes: A,
    layout: Option<ImageLayout>,
}

const fn both(a: S, b: S) -> S {
    S::from_raw(a.as_raw() | b.as_raw())
}

const GEOMETRY: S = S::PRE_RASTERIZATION_SHADERS;
const DEPTH_TESTS: S = both(S::EARLY_FRAGMENT_TESTS, S::LATE_FRAGMENT_TESTS);
// A resolve of depth counts as a write of a colour attachment.
const DEPTH_OUTPUT: S = both(DEPTH_TESTS, S::COLOR_ATTACHMENT_OUTPUT);
const DEPTH_WRITES: A =
    A::from_raw(A::DEPTH_STENCIL_ATTACHMENT_WRITE.as_raw() | A::COLOR_ATTACHMENT_WRITE.as_raw());
const BUILD: S = S::ACCELERATION_STRUCTURE_BUILD_KHR;
const BUILD_READS: A =
    A::from_raw(A::SHADER_READ.as_raw() | A::ACCELERATION_STRUCTURE_READ_KHR.as_raw());
const LOADS: A = A::from_raw(A::SHADER_STORAGE_READ.as_raw() | A::UNIFORM_READ.as_raw());
const STORES: A = A::SHADER_STORAGE_WRITE;
const SAMPLES: A = A::SHADER_SAMPLED_READ;
const NOTHING: A = A::NONE;

macro_rules! accesses {
    ($($(#[$doc:meta])+ $name:ident: $stages:expr, $reads:expr, $writes:expr, $layout:expr;)+) => {
        /// A way to touch a resource. A barrier is the access before it and the access after.
        ///
        /// A shader's `Read` and `Write` cover addresses, buffer IDs, uniform slots and storage
        /// images. Combine several with `|`.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Access {
            $($(#[$doc])+ $name,)+
        }

        impl Access {
            /// Every access, in the order of the variants.
            pub const ALL: &[Self] = &[$(Self::$name,)+];
        }

        const MEANINGS: &[Meaning] = {
            use ImageLayout::*;
            &[$(Meaning { stages: $stages, reads: $reads, writes: $writes, layout: $layout },)+]
        };
    };
}

accesses! {
    /// Nothing. Before an image barrier it discards the contents, also beside other accesses.
    #[default]
    None: S::NONE, NOTHING, NOTHING, Some(Undefined);
    /// Anything at all, which is always correct and never fast. An image is in its storage layout.
    General: S::ALL_COMMANDS, A::MEMORY_READ, A::MEMORY_WRITE, Some(General);
    /// A compute shader loads.
    ComputeRead: S::COMPUTE_SHADER, LOADS, NOTHING, Some(General);
    /// A compute shader stores.
    ComputeWrite: S::COMPUTE_SHADER, NOTHING, STORES, Some(General);
    /// A compute shader loads and stores.
    ComputeReadWrite: S::COMPUTE_SHADER, LOADS, STORES, Some(General);
    /// A compute shader samples or fetches.
    ComputeSampled: S::COMPUTE_SHADER, SAMPLES, NOTHING, Some(ReadOnly);
    /// A vertex, tessellation, task or mesh shader loads.
    VertexRead: GEOMETRY, LOADS, NOTHING, Some(General);
    /// A vertex, tessellation, task or mesh shader stores.
    VertexWrite: GEOMETRY, NOTHING, STORES, Some(General);
    /// A vertex, tessellation, task or mesh shader loads and stores.
    VertexReadWrite: GEOMETRY, LOADS, STORES, Some(General);
    /// A vertex, tessellation, task or mesh shader samples or fetches.
    VertexSampled: GEOMETRY, SAMPLES, NOTHING, Some(ReadOnly);
    /// A fragment shader loads.
    FragmentRead: S::FRAGMENT_SHADER, LOADS, NOTHING, Some(General);
    /// A fragment shader stores.
    FragmentWrite: S::FRAGMENT_SHADER, NOTHING, STORES, Some(General);
    /// A fragment shader loads and stores.
    FragmentReadWrite: S::FRAGMENT_SHADER, LOADS, STORES, Some(General);
    /// A fragment shader samples or fetches.
    FragmentSampled: S::FRAGMENT_SHADER, SAMPLES, NOTHING, Some(ReadOnly);
    /// A shader of a ray-tracing pipeline loads.
    RayTracingRead: S::RAY_TRACING_SHADER_KHR, LOADS, NOTHING, Some(General);
    /// A shader of a ray-tracing pipeline stores.
    RayTracingWrite: S::RAY_TRACING_SHADER_KHR, NOTHING, STORES, Some(General);
    /// A shader of a ray-tracing pipeline loads and stores.
    RayTracingReadWrite: S::RAY_TRACING_SHADER_KHR, LOADS, STORES, Some(General);
    /// A shader of a ray-tracing pipeline samples or fetches.
    RayTracingSampled: S::RAY_TRACING_SHADER_KHR, SAMPLES, NOTHING, Some(ReadOnly);
    /// The source of a copy or blit.
    TransferRead: S::ALL_TRANSFER, A::TRANSFER_READ, NOTHING, Some(TransferSrc);
    /// The destination of a copy, blit or clear.
    TransferWrite: S::ALL_TRANSFER, NOTHING, A::TRANSFER_WRITE, Some(TransferDst);
    /// An indirect command takes its arguments or its count.
    IndirectRead: S::DRAW_INDIRECT, A::INDIRECT_COMMAND_READ, NOTHING, None;
    /// An indexed draw takes its indices.
    IndexRead: S::INDEX_INPUT, A::INDEX_READ, NOTHING, None;
    /// A render pass loads, blends, stores or resolves a colour attachment.
    ColorAttachment: S::COLOR_ATTACHMENT_OUTPUT, A::COLOR_ATTACHMENT_READ,
        A::COLOR_ATTACHMENT_WRITE, Some(Attachment);
    /// A render pass tests, writes or resolves depth and stencil.
    DepthAttachment: DEPTH_OUTPUT, A::DEPTH_STENCIL_ATTACHMENT_READ, DEPTH_WRITES, Some(Attachment);
    /// A render pass tests depth and stencil without writing. Shaders may sample it meanwhile.
    DepthRead: DEPTH_TESTS, A::DEPTH_STENCIL_ATTACHMENT_READ, NOTHING, Some(ReadOnly);
    /// A render pass takes its shading rates.
    ShadingRateRead: S::FRAGMENT_SHADING_RATE_ATTACHMENT_KHR,
        A::FRAGMENT_SHADING_RATE_ATTACHMENT_READ_KHR, NOTHING, Some(ShadingRate);
    /// The build of an acceleration structure reads vertices, instances or another structure.
    BuildRead: BUILD, BUILD_READS, NOTHING, None;
    /// An acceleration structure is built or updated.
    BuildWrite: BUILD, A::ACCELERATION_STRUCTURE_READ_KHR, A::ACCELERATION_STRUCTURE_WRITE_KHR, None;
    /// Any shader traces rays through an acceleration structure.
    TraceRead: S::ALL_COMMANDS, A::ACCELERATION_STRUCTURE_READ_KHR, NOTHING, None;
    /// The host reads mapped memory. Every command list already ends with this barrier.
    HostRead: S::HOST, A::HOST_READ, NOTHING, None;
    /// The window system shows the image.
    Present: S::ALL_COMMANDS, NOTHING, NOTHING, Some(Present);
    /// A render pass writes stencil and only tests depth. Shaders may sample the depth meanwhile.
    DepthReadStencilWrite: DEPTH_TESTS, A::DEPTH_STENCIL_ATTACHMENT_READ,
        A::DEPTH_STENCIL_ATTACHMENT_WRITE, Some(DepthReadStencilWrite);
    /// A render pass writes depth and only tests stencil. Shaders may sample the stencil meanwhile.
    DepthWriteStencilRead: DEPTH_TESTS, A::DEPTH_STENCIL_ATTACHMENT_READ,
        A::DEPTH_STENCIL_ATTACHMENT_WRITE, Some(DepthWriteStencilRead);
}

impl Access {
    /// Whether it depends on what the resource holds.
    pub const fn is_read(self) -> bool {
        !MEANINGS[self as usize].reads.is_empty() || matches!(self, Self::Present)
    }

    /// Whether it changes what the resource holds.
    pub const fn is_write(self) -> bool {
        !MEANINGS[self as usize].writes.is_empty()
    }

    /// The layout that an image needs for it, or `None` if it does not apply to images.
    pub const fn layout(self) -> Option<ImageLayout> {
        MEANINGS[self as usize].layout
    }

    /// Vulkan's stages and access flags for it.
    #[inline]
    pub fn to_vk(self) -> (vk::PipelineStageFlags2, vk::AccessFlags2) {
        let meaning = &MEANINGS[self as usize];
        (meaning.stages, meaning.reads | meaning.writes)
    }
}

/// Several accesses at once, made with `|`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct AccessSet(u64);

impl AccessSet {
    /// The set with no access in it.
    pub const EMPTY: Self = Self(0);

    /// Whether it has no access in it.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether it has all of `other`.
    #[inline]
    pub fn contains(self, other: impl Into<Self>) -> bool {
        let other = other.into();
        self.0 & other.0 == other.0
    }

    /// The set less those in `other`.
    #[must_use]
    #[inline]
    pub fn without(self, other: impl Into<Self>) -> Self {
        Self(self.0 & !other.into().0)
    }

    /// Its accesses, in the order of the variants.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Access> {
        let mut left = self.0;
        std::iter::from_fn(move || {
            let access = *Access::ALL.get(left.trailing_zeros() as usize)?;
            left &= left - 1;
            Some(access)
        })
    }
}

impl From<Access> for AccessSet {
    #[inline]
    fn from(access: Access) -> Self {
        Self(1 << access as u32)
    }
}

impl FromIterator<Access> for AccessSet {
    fn from_iter<I: IntoIterator<Item = Access>>(accesses: I) -> Self {
        accesses.into_iter().fold(Self::EMPTY, BitOr::bitor)
    }
}

impl<T: Into<AccessSet>> BitOr<T> for Access {
    type Output = AccessSet;

    fn bitor(self, other: T) -> AccessSet {
        AccessSet::from(self) | other
    }
}

impl<T: Into<Self>> BitOr<T> for AccessSet {
    type Output = Self;

    fn bitor(self, other: T) -> Self {
        Self(self.0 | other.into().0)
    }
}

impl<T: Into<Self>> BitOrAssign<T> for AccessSet {
    fn bitor_assign(&mut self, other: T) {
        *self = *self | other;
    }
}

impl fmt::Debug for AccessSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("nothing");
        }
        for (position, access) in self.iter().enumerate() {
            write!(f, "{}{access:?}", if position == 0 { "" } else { " | " })?;
        }
        Ok(())
    }
}
