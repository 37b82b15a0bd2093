//! The fixed-function state before blending, and what a render pass can override of it.

use ash::vk;

use super::RasterPipelineInfo;
use crate::types::{CompareOp, Format, setters};

/// How vertices make primitives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Topology {
    /// Each is a point. The shader has to write the point's size.
    Points,
    /// Each two are a line.
    Lines,
    /// Each is joined to the one before.
    LineStrip,
    /// Each three are a triangle.
    Triangles,
    /// Each makes a triangle with the two before.
    TriangleStrip,
    /// This many are a patch, for tessellation shaders.
    Patches(u32),
}

impl Topology {
    pub(super) fn to_vk(self) -> vk::PrimitiveTopology {
        match self {
            Self::Points => vk::PrimitiveTopology::POINT_LIST,
            Self::Lines => vk::PrimitiveTopology::LINE_LIST,
            Self::LineStrip => vk::PrimitiveTopology::LINE_STRIP,
            Self::Triangles => vk::PrimitiveTopology::TRIANGLE_LIST,
            Self::TriangleStrip => vk::PrimitiveTopology::TRIANGLE_STRIP,
            Self::Patches(_) => vk::PrimitiveTopology::PATCH_LIST,
        }
    }
}

crate::types::vulkan_enum! {
    /// Which triangles are left out.
    CullMode: vk::CullModeFlags {
        /// None.
        None = NONE,
        /// Those that face the viewer.
        Front = FRONT,
        /// Those that face away.
        Back = BACK,
    }

    /// The order in which the vertices of a triangle that faces the viewer appear in the picture.
    FrontFace: vk::FrontFace {
        /// Against the clock.
        CounterClockwise = COUNTER_CLOCKWISE,
        /// With the clock.
        Clockwise = CLOCKWISE,
    }

    /// What happens to a stored stencil value.
    StencilOp: vk::StencilOp {
        /// It stays.
        Keep = KEEP,
        /// It becomes 0.
        Zero = ZERO,
        /// It becomes the [reference](crate::RenderPass::set_stencil_reference).
        Replace = REPLACE,
        /// It grows by 1, up to 255.
        IncrementClamp = INCREMENT_AND_CLAMP,
        /// It shrinks by 1, down to 0.
        DecrementClamp = DECREMENT_AND_CLAMP,
        /// Its bits are flipped.
        Invert = INVERT,
        /// It grows by 1, and 255 becomes 0.
        IncrementWrap = INCREMENT_AND_WRAP,
        /// It shrinks by 1, and 0 becomes 255.
        DecrementWrap = DECREMENT_AND_WRAP,
    }
}

/// What is added to the depth of a triangle.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DepthBias {
    /// This many of the smallest steps that the depth format has.
    pub constant: f32,
    /// This many times the triangle's steepest change of depth from one pixel to the next.
    pub slope: f32,
    /// The most that the sum may be, or if negative the least. Zero sets no bound.
    pub clamp: f32,
}

impl DepthBias {
    /// Adds nothing.
    pub const NONE: Self = Self::new(0.0, 0.0);

    /// A bias with no bound.
    pub const fn new(constant: f32, slope: f32) -> Self {
        Self { constant, slope, clamp: 0.0 }
    }

    setters! {
        /// Sets the most that the sum may be, or if negative the least.
        clamp: f32,
    }
}

/// The stencil test for one side of triangles. Points and lines count as the front.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Stencil {
    /// When the [reference](crate::RenderPass::set_stencil_reference) passes against the stored value.
    pub compare: CompareOp,
    /// What happens if both the stencil test and the depth test pass.
    pub pass: StencilOp,
    /// What happens if the stencil test fails.
    pub fail: StencilOp,
    /// What happens if the stencil test passes and the depth test fails.
    pub depth_fail: StencilOp,
    /// The bits that are compared.
    pub read_mask: u8,
    /// The bits that are written.
    pub write_mask: u8,
}

impl Stencil {
    /// Passes everything, and writes nothing.
    pub const OFF: Self = Self::new(CompareOp::Always);

    /// A test of all bits that writes nothing.
    pub const fn new(compare: CompareOp) -> Self {
        let keep = StencilOp::Keep;
        Self { compare, pass: keep, fail: keep, depth_fail: keep, read_mask: !0, write_mask: !0 }
    }

    setters! {
        /// Sets what happens if both the stencil test and the depth test pass.
        pass: StencilOp,
        /// Sets what happens if the stencil test fails.
        fail: StencilOp,
        /// Sets what happens if the stencil test passes and the depth test fails.
        depth_fail: StencilOp,
        /// Sets the bits that are compared.
        read_mask: u8,
        /// Sets the bits that are written.
        write_mask: u8,
    }

    pub(crate) fn writes(&self) -> bool {
        self.write_mask != 0 && [self.pass, self.fail, self.depth_fail] != [StencilOp::Keep; 3]
    }
}

macro_rules! overrides {
    ($($(#[$doc:meta])+ $field:ident: $ty:ty,)+) => {
        /// State that takes the place of the pipelines' own, for
        /// [`set_overrides`](crate::RenderPass::set_overrides). `None` leaves a pipeline its own.
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct RasterOverrides {
            $($(#[$doc])+ pub $field: Option<$ty>,)+
            /// The stencil test of front faces, and that of back faces.
            pub stencil: Option<[Stencil; 2]>,
        }

        impl RasterOverrides {
            /// Overrides nothing.
            pub fn new() -> Self {
                Self::default()
            }

            $(
                $(#[$doc])+
                #[must_use]
                pub fn $field(mut self, $field: $ty) -> Self {
                    self.$field = Some($field);
                    self
                }
            )+

            /// The stencil test of front faces, and that of back faces.
            #[must_use]
            pub fn stencil(mut self, front: Stencil, back: Stencil) -> Self {
                self.stencil = Some([front, back]);
                self
            }
        }
    };
}

overrides! {
    /// Whether triangles are drawn as their edges. A pipeline is compiled once more when it first
    /// draws in the way that it was not made for.
    wireframe: bool,
    /// Which triangles are left out.
    cull_mode: CullMode,
    /// Which triangles face the viewer.
    front_face: FrontFace,
    /// Whether depth is tested.
    depth_test: bool,
    /// Whether fragments that pass write their depth.
    depth_write: bool,
    /// When a fragment's depth passes.
    depth_compare: CompareOp,
    /// What is added to the depth of triangles.
    depth_bias: DepthBias,
}

/// The part of a pipeline's state that commands set, so that it can be overridden.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct DynamicState {
    pub(crate) cull_mode: CullMode,
    pub(crate) front_face: FrontFace,
    pub(crate) depth_test: bool,
    pub(crate) depth_write: bool,
    pub(crate) depth_compare: CompareOp,
    pub(crate) depth_bias: DepthBias,
    pub(crate) stencil: [Stencil; 2],
}

impl DynamicState {
    pub(super) fn of(info: &RasterPipelineInfo) -> Self {
        Self {
            cull_mode: info.cull_mode,
            front_face: info.front_face,
            depth_test: info.depth_test,
            depth_write: info.depth_write,
            depth_compare: info.depth_compare,
            depth_bias: info.depth_bias,
            stencil: info.stencil,
        }
    }

    /// The state in force under `overrides`, with the tests off that `attachment` has no part for.
    #[inline]
    pub(crate) fn resolve(&self, overrides: &RasterOverrides, attachment: Option<Format>) -> Self {
        let depth_test = attachment.is_some_and(Format::has_depth)
            && overrides.depth_test.unwrap_or(self.depth_test);
        Self {
            cull_mode: overrides.cull_mode.unwrap_or(self.cull_mode),
            front_face: overrides.front_face.unwrap_or(self.front_face),
            depth_test,
            depth_write: depth_test && overrides.depth_write.unwrap_or(self.depth_write),
            depth_compare: overrides.depth_compare.unwrap_or(self.depth_compare),
            depth_bias: overrides.depth_bias.unwrap_or(self.depth_bias),
            stencil: match attachment.is_some_and(Format::has_stencil) {
                true => overrides.stencil.unwrap_or(self.stencil),
                false => [Stencil::OFF; 2],
            },
        }
    }
}
