//! Descriptions of the triangles and boxes that a BLAS is built from.

use ash::vk;
use bytemuck::{Pod, Zeroable};

use crate::IndexType;
use crate::types::{BufferSlice, setters};

/// How a vertex's position is stored. Every device that has acceleration structures takes all of
/// these. With two components `z` is zero, and a fourth is ignored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PositionFormat {
    /// Three 32-bit floats.
    #[default]
    F32x3,
    /// Two 32-bit floats.
    F32x2,
    /// Four 16-bit floats.
    F16x4,
    /// Two 16-bit floats.
    F16x2,
    /// Four 16-bit integers that stand for -1 to 1.
    Snorm16x4,
    /// Two 16-bit integers that stand for -1 to 1.
    Snorm16x2,
}

impl PositionFormat {
    /// Vulkan's format, the bytes of a component, and the number of components.
    pub(crate) fn describe(self) -> (vk::Format, u64, u64) {
        match self {
            Self::F32x3 => (vk::Format::R32G32B32_SFLOAT, 4, 3),
            Self::F32x2 => (vk::Format::R32G32_SFLOAT, 4, 2),
            Self::F16x4 => (vk::Format::R16G16B16A16_SFLOAT, 2, 4),
            Self::F16x2 => (vk::Format::R16G16_SFLOAT, 2, 2),
            Self::Snorm16x4 => (vk::Format::R16G16B16A16_SNORM, 2, 4),
            Self::Snorm16x2 => (vk::Format::R16G16_SNORM, 2, 2),
        }
    }
}

/// A list of triangles in buffers. The lengths of the slices give the counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TriangleGeometry {
    /// The bytes from the first position to the last vertex.
    pub positions: BufferSlice,
    /// How each position is stored.
    pub format: PositionFormat,
    /// The bytes from one position to the next. `None` is tightly packed.
    pub stride: Option<u32>,
    /// Three indices for each triangle. With `None`, every three vertices make one.
    pub indices: Option<(BufferSlice, IndexType)>,
    /// A matrix that the build applies to the positions.
    pub transform: Option<BufferSlice>,
    /// Whether hits count without asking an any-hit shader or the loop of a ray query.
    pub opaque: bool,
}

impl TriangleGeometry {
    /// Opaque triangles without indices, whose positions are three tightly packed `f32` each.
    pub fn new(positions: impl Into<BufferSlice>) -> Self {
        Self {
            positions: positions.into(),
            format: PositionFormat::F32x3,
            stride: None,
            indices: None,
            transform: None,
            opaque: true,
        }
    }

    setters! {
        /// Sets how each position is stored.
        format: PositionFormat,
        /// Sets whether hits count without asking. If not, a ray asks once for each triangle.
        opaque: bool,
    }

    /// Sets the bytes from one position to the next, for vertices that hold more than a position.
    #[must_use]
    pub fn stride(mut self, stride: u32) -> Self {
        self.stride = Some(stride);
        self
    }

    /// Sets the indices, three for each triangle.
    #[must_use]
    pub fn indices(mut self, indices: impl Into<BufferSlice>, index_type: IndexType) -> Self {
        self.indices = Some((indices.into(), index_type));
        self
    }

    /// Has the build apply a matrix to the positions: three rows of four `f32`, which start at a
    /// multiple of 16 bytes.
    #[must_use]
    pub fn transform(mut self, rows: impl Into<BufferSlice>) -> Self {
        self.transform = Some(rows.into());
        self
    }
}

/// An axis-aligned box, as a [`BoxGeometry`] reads it from a buffer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Aabb {
    /// The corner with the least coordinates.
    pub min: [f32; 3],
    /// The corner with the greatest coordinates.
    pub max: [f32; 3],
}

/// Boxes in a buffer, inside which a shader finds the hit. The length of the slice gives the count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BoxGeometry {
    /// The bytes from the first [`Aabb`] to the last, which start at a multiple of 8.
    pub boxes: BufferSlice,
    /// The bytes from one box to the next: a multiple of 8. `None` is tightly packed.
    pub stride: Option<u32>,
    /// Whether a reported hit counts without asking an any-hit shader.
    pub opaque: bool,
}

impl BoxGeometry {
    /// Opaque boxes that are tightly packed.
    pub fn new(boxes: impl Into<BufferSlice>) -> Self {
        Self { boxes: boxes.into(), stride: None, opaque: true }
    }

    /// Sets the bytes from one box to the next.
    #[must_use]
    pub fn stride(mut self, stride: u32) -> Self {
        self.stride = Some(stride);
        self
    }

    setters! {
        /// Sets whether a reported hit counts without asking an any-hit shader.
        opaque: bool,
    }
}

/// One part of a BLAS. Shaders see its place among the parts as the geometry index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Geometry {
    /// Triangles, which the device intersects.
    Triangles(TriangleGeometry),
    /// Boxes, whose contents a shader intersects.
    Boxes(BoxGeometry),
}

impl From<TriangleGeometry> for Geometry {
    fn from(triangles: TriangleGeometry) -> Self {
        Self::Triangles(triangles)
    }
}

impl From<BoxGeometry> for Geometry {
    fn from(boxes: BoxGeometry) -> Self {
        Self::Boxes(boxes)
    }
}
