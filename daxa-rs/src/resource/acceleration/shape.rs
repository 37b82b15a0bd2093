//! Checks geometry against its buffers, and against what a BLAS was made for or built from.

use ash::vk;

use super::{Aabb, BoxGeometry, Geometry, PositionFormat, TriangleGeometry};
use crate::IndexType;
use crate::error::{Result, ensure, error};
use crate::resource::{Bytes, Store};
use crate::table::Resource;
use crate::timeline::Pin;
use crate::types::Label;

/// All of a geometry that Vulkan compares between sizing, building and updating.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) form: Form,
    opaque: bool,
    /// Zero for boxes.
    vertices: u32,
    pub(super) primitives: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Triangles { format: PositionFormat, indices: Option<IndexType>, transformed: bool },
    Boxes,
}

type Checked = (Shape, vk::AccelerationStructureGeometryDataKHR<'static>);

impl Shape {
    /// Fails unless a BLAS that was sized for `room` can hold this as its geometry `place`.
    pub(super) fn check_fits(&self, room: &Self, place: usize, blas: Label<'_>) -> Result<()> {
        let (Self { form, opaque, .. }, made) = (self, room.form);
        ensure!(
            *form == made,
            InvalidArgument,
            "geometry {place} of {blas} was created as {made:?}, and cannot become {form:?}"
        );
        ensure!(
            *opaque == room.opaque,
            InvalidArgument,
            "geometry {place} of {blas} was created with opaque({}), which cannot change",
            room.opaque
        );
        ensure!(
            self.vertices <= room.vertices && self.primitives <= room.primitives,
            OutOfBounds,
            "geometry {place} of {blas} has room for {}, not for {}",
            room.counts(),
            self.counts()
        );
        Ok(())
    }

    pub(super) fn counts(&self) -> String {
        let Self { vertices, primitives, .. } = self;
        match self.form {
            Form::Triangles { .. } => format!("{primitives} triangles of {vertices} vertices"),
            Form::Boxes => format!("{primitives} boxes"),
        }
    }
}

impl Store {
    /// The shape of each geometry and its form for Vulkan, whose addresses `pin` keeps valid.
    pub(super) fn check_geometries(
        &self,
        geometries: &[Geometry],
        pin: &Pin,
    ) -> Result<(Vec<Shape>, Vec<vk::AccelerationStructureGeometryKHR<'static>>)> {
        let check = |geometry: &Geometry| {
            let (kind, (shape, data)) = match geometry {
                Geometry::Triangles(it) => {
                    (vk::GeometryTypeKHR::TRIANGLES, self.triangles(it, pin)?)
                }
                Geometry::Boxes(it) => (vk::GeometryTypeKHR::AABBS, self.boxes(it, pin)?),
            };
            // Without the second flag, a shader that counts or tints may see one triangle twice.
            let flags = match shape.opaque {
                true => vk::GeometryFlagsKHR::OPAQUE,
                false => vk::GeometryFlagsKHR::NO_DUPLICATE_ANY_HIT_INVOCATION,
            };
            let raw = vk::AccelerationStructureGeometryKHR::default();
            Ok((shape, raw.geometry_type(kind).geometry(data).flags(flags)))
        };
        geometries.iter().map(check).collect()
    }

    fn triangles(&self, geometry: &TriangleGeometry, pin: &Pin) -> Result<Checked> {
        let TriangleGeometry { format, indices, transform, opaque, .. } = *geometry;
        let (raw_format, component, components) = format.describe();
        let (positions, size) = (self.bytes(geometry.positions, pin)?, component * components);
        let stride = geometry.stride.map_or(size, u64::from);
        let vertices = count(positions, size, stride, component, "positions")?;
        let mut triangles = vk::AccelerationStructureGeometryTrianglesDataKHR::default()
            .vertex_format(raw_format)
            .vertex_data(address(positions))
            .vertex_stride(stride)
            .max_vertex(vertices.saturating_sub(1))
            .index_type(vk::IndexType::NONE_KHR);

        let (mut corners, mut noun, mut source) = (vertices, "positions", positions);
        if let Some((slice, index_type)) = indices {
            let (raw_type, size) = match index_type {
                IndexType::U16 => (vk::IndexType::UINT16, 2),
                IndexType::U32 => (vk::IndexType::UINT32, 4),
            };
            (noun, source) = ("indices", self.bytes(slice, pin)?);
            corners = count(source, size, size, size, noun)?;
            ensure!(
                vertices > 0 || corners == 0,
                OutOfBounds,
                "there are {corners} indices, and no positions in {}",
                positions.buffer.label()
            );
            triangles = triangles.index_type(raw_type).index_data(address(source));
        }
        ensure!(
            corners.is_multiple_of(3),
            InvalidSize,
            "the {corners} {noun} in {} are not whole triangles; give a slice with a multiple of 3",
            source.buffer.label()
        );
        if let Some(slice) = transform {
            let rows = self.bytes(slice, pin)?.first(size_of::<vk::TransformMatrixKHR>() as u64)?;
            triangles = triangles.transform_data(address(rows.aligned(16)?));
        }

        let indices = indices.map(|(_, index_type)| index_type);
        let form = Form::Triangles { format, indices, transformed: transform.is_some() };
        let shape = Shape { form, opaque, vertices, primitives: corners / 3 };
        Ok((shape, vk::AccelerationStructureGeometryDataKHR { triangles }))
    }

    fn boxes(&self, geometry: &BoxGeometry, pin: &Pin) -> Result<Checked> {
        let bytes = self.bytes(geometry.boxes, pin)?;
        let stride = geometry.stride.map_or(size_of::<Aabb>() as u64, u64::from);
        let primitives = count(bytes, size_of::<Aabb>() as u64, stride, 8, "boxes")?;
        let aabbs = vk::AccelerationStructureGeometryAabbsDataKHR::default()
            .data(address(bytes))
            .stride(stride);
        let shape = Shape { form: Form::Boxes, opaque: geometry.opaque, vertices: 0, primitives };
        Ok((shape, vk::AccelerationStructureGeometryDataKHR { aabbs }))
    }
}

fn address(bytes: Bytes<'_>) -> vk::DeviceOrHostAddressConstKHR {
    vk::DeviceOrHostAddressConstKHR { device_address: bytes.address() }
}

/// How many elements of `size` bytes lie in `bytes`, `stride` apart. The last needs no
/// padding after it, so that a slice can start at a field in the middle of a struct.
fn count(bytes: Bytes<'_>, size: u64, stride: u64, alignment: u64, noun: &str) -> Result<u32> {
    let (Bytes { len, .. }, label) = (bytes.aligned(alignment)?, bytes.buffer.label());
    ensure!(
        stride >= size,
        InvalidSize,
        "the {noun} in {label} take {size} bytes each, which is more than their stride of {stride}"
    );
    ensure!(
        stride.is_multiple_of(alignment),
        Misaligned,
        "the stride {stride} of the {noun} in {label} has to be a multiple of {alignment}"
    );
    let rest = len % stride;
    ensure!(
        rest == 0 || rest >= size,
        InvalidSize,
        "{len} bytes of {label} end inside one of the {noun}, which take {size} bytes in each \
         {stride}"
    );
    let count = len.div_ceil(stride);
    u32::try_from(count)
        .map_err(|_| error!(LimitExceeded, "{count} {noun} in {label} are too many for a BLAS"))
}
