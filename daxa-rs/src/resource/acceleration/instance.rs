//! A BLAS at a place in a TLAS.

use ash::vk::GeometryInstanceFlagsKHR as Flags;
use bytemuck::{Pod, Zeroable};

use crate::error::{Result, ensure};
use crate::id::BlasId;
use crate::types::shared::Mat;
use crate::types::{Label, setters};

/// The greatest custom index and hit-group offset.
const MAX_24_BITS: u32 = (1 << 24) - 1;

/// A BLAS at a place in a TLAS. Shaders see its place in the list as the instance's ID in GLSL,
/// and as its index in HLSL.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TlasInstance {
    /// What stands there.
    pub blas: BlasId,
    /// From the BLAS's space to the world: three axes, then the translation.
    pub transform: Mat<4, 3>,
    /// Any number below 2²⁴, for shaders to read.
    pub custom_index: u32,
    /// A ray sees the instance only if its own mask shares a bit with this.
    pub mask: u8,
    /// What is added to the number of the hit group for its hits. Below 2²⁴.
    pub hit_group_offset: u32,
    /// Overrides whether its geometries are opaque.
    pub opaque: Option<bool>,
    /// Whether rays that cull front or back faces hit all of its triangles anyway.
    pub double_sided: bool,
    /// Whether the front and the back of its triangles change places.
    pub flip_facing: bool,
}

/// An instance as the device reads it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct RawInstance {
    rows: [[f32; 4]; 3],
    index_and_mask: u32,
    offset_and_flags: u32,
    blas: u64,
}

impl TlasInstance {
    /// `blas` as it is, where every ray sees it.
    pub fn new(blas: BlasId) -> Self {
        Self {
            blas,
            transform: Mat::IDENTITY,
            custom_index: 0,
            mask: u8::MAX,
            hit_group_offset: 0,
            opaque: None,
            double_sided: false,
            flip_facing: false,
        }
    }

    /// Sets the transform from four columns: three axes, then the translation. One that has
    /// no inverse, such as a scale of zero, hides the instance.
    #[must_use]
    pub fn transform(mut self, columns: impl Into<Mat<4, 3>>) -> Self {
        self.transform = columns.into();
        self
    }

    /// Makes all of its geometries opaque, or none of them.
    #[must_use]
    pub fn opaque(mut self, opaque: bool) -> Self {
        self.opaque = Some(opaque);
        self
    }

    setters! {
        /// Sets the number that shaders read as `gl_InstanceCustomIndexEXT` or `InstanceID()`.
        custom_index: u32,
        /// Sets which rays see it. With zero, none does.
        mask: u8,
        /// Sets what is added to the number of the hit group for its hits.
        hit_group_offset: u32,
        /// Sets whether rays that cull faces hit all of its triangles anyway.
        double_sided: bool,
        /// Sets whether the front and the back of its triangles change places.
        flip_facing: bool,
    }

    /// For the instance at `place` in `tlas`, whose BLAS lies at `blas`.
    pub(super) fn to_raw(self, blas: u64, place: usize, tlas: Label<'_>) -> Result<RawInstance> {
        let numbers =
            [("custom index", self.custom_index), ("hit-group offset", self.hit_group_offset)];
        for (noun, number) in numbers {
            ensure!(
                number <= MAX_24_BITS,
                LimitExceeded,
                "instance {place} of {tlas} has the {noun} {number}; the most is {MAX_24_BITS}"
            );
        }
        let (mut columns, mut mask) = (self.transform.columns, self.mask);
        let is_finite = columns.as_flattened().iter().all(|it| it.is_finite());
        ensure!(
            is_finite || mask == 0,
            InvalidArgument,
            "the transform {columns:?} of instance {place} of {tlas} is not finite, and so has no \
             inverse; to hide an instance, give it the mask 0"
        );
        if !is_finite || !has_inverse(columns) {
            // Vulkan needs an inverse. The instance stays active, so an update can bring it back.
            let origin = if is_finite { columns[3] } else { [0.0; 3] };
            (columns, mask) = ([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], origin], 0);
        }
        let switches = [
            (self.double_sided, Flags::TRIANGLE_FACING_CULL_DISABLE),
            (self.flip_facing, Flags::TRIANGLE_FLIP_FACING),
            (self.opaque == Some(true), Flags::FORCE_OPAQUE),
            (self.opaque == Some(false), Flags::FORCE_NO_OPAQUE),
        ];
        let flags: u32 = switches.iter().filter(|(on, _)| *on).map(|(_, it)| it.as_raw()).sum();
        Ok(RawInstance {
            rows: std::array::from_fn(|row| columns.map(|column| column[row])),
            index_and_mask: self.custom_index | u32::from(mask) << 24,
            offset_and_flags: self.hit_group_offset | flags << 24,
            blas,
        })
    }
}

/// Drivers invert in single precision, where a determinant near zero is as bad as zero.
fn has_inverse(columns: [[f32; 3]; 4]) -> bool {
    determinant(columns).abs() >= f32::MIN_POSITIVE.into()
}

/// In `f64`, where a tiny scale does not vanish.
fn determinant(columns: [[f32; 3]; 4]) -> f64 {
    let [x, y, z, _] = columns.map(|column| column.map(f64::from));
    x[0] * (y[1] * z[2] - y[2] * z[1]) - x[1] * (y[0] * z[2] - y[2] * z[0])
        + x[2] * (y[0] * z[1] - y[1] * z[0])
}
