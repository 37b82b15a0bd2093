//! How a fragment's colour reaches an attachment.

use ash::vk;

use crate::types::{Format, setters};

/// One colour attachment of a pipeline. A [`Format`] converts to one that is overwritten.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ColorTarget {
    /// The format of the attachment.
    pub format: Format,
    /// How new and stored colour are combined. `None` overwrites.
    pub blend: Option<Blend>,
    /// The channels that are written.
    pub write_mask: ColorChannels,
}

impl ColorTarget {
    /// An attachment whose channels are all overwritten.
    pub const fn new(format: Format) -> Self {
        Self { format, blend: None, write_mask: ColorChannels::all() }
    }

    /// Sets how new and stored colour are combined.
    #[must_use]
    pub fn blend(mut self, blend: Blend) -> Self {
        self.blend = Some(blend);
        self
    }

    setters! {
        /// Sets the channels that are written.
        write_mask: ColorChannels,
    }

    pub(super) fn is_dual_source(&self) -> bool {
        use BlendFactor::*;
        let factors = |Blend { color, alpha }| [color.src, color.dst, alpha.src, alpha.dst];
        (self.blend.into_iter().flat_map(factors))
            .any(|it| matches!(it, Src1Color | OneMinusSrc1Color | Src1Alpha | OneMinusSrc1Alpha))
    }

    pub(super) fn to_vk(self) -> vk::PipelineColorBlendAttachmentState {
        let mask =
            vk::ColorComponentFlags::from_raw((self.write_mask & ColorChannels::all()).bits());
        let state = vk::PipelineColorBlendAttachmentState::default().color_write_mask(mask);
        let Some(Blend { color, alpha }) = self.blend else { return state };
        state
            .blend_enable(true)
            .src_color_blend_factor(color.src.to_vk())
            .dst_color_blend_factor(color.dst.to_vk())
            .color_blend_op(color.op.to_vk())
            .src_alpha_blend_factor(alpha.src.to_vk())
            .dst_alpha_blend_factor(alpha.dst.to_vk())
            .alpha_blend_op(alpha.op.to_vk())
    }
}

impl From<Format> for ColorTarget {
    fn from(format: Format) -> Self {
        Self::new(format)
    }
}

bitflags::bitflags! {
    /// Channels of a colour.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct ColorChannels: u32 {
        /// Red.
        const R = vk::ColorComponentFlags::R.as_raw();
        /// Green.
        const G = vk::ColorComponentFlags::G.as_raw();
        /// Blue.
        const B = vk::ColorComponentFlags::B.as_raw();
        /// Alpha.
        const A = vk::ColorComponentFlags::A.as_raw();
    }
}

/// How the new colour, `src`, is combined with the stored one, `dst`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Blend {
    /// For red, green and blue.
    pub color: BlendEquation,
    /// For alpha.
    pub alpha: BlendEquation,
}

impl Blend {
    /// Lays the new colour over the stored one, weighted by its alpha.
    pub const ALPHA: Self = Self::new(
        BlendEquation::new(BlendFactor::SrcAlpha, BlendOp::Add, BlendFactor::OneMinusSrcAlpha),
        Self::OVER,
    );
    /// The same for a colour that is already multiplied by its alpha.
    pub const PREMULTIPLIED_ALPHA: Self = Self::new(Self::OVER, Self::OVER);
    /// Adds the two.
    pub const ADD: Self = Self::new(Self::SUM, Self::SUM);

    const OVER: BlendEquation =
        BlendEquation::new(BlendFactor::One, BlendOp::Add, BlendFactor::OneMinusSrcAlpha);
    const SUM: BlendEquation = BlendEquation::new(BlendFactor::One, BlendOp::Add, BlendFactor::One);

    /// A blend with one equation for red, green and blue, and one for alpha.
    pub const fn new(color: BlendEquation, alpha: BlendEquation) -> Self {
        Self { color, alpha }
    }
}

/// An operation on the new value and the stored one, each times a factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct BlendEquation {
    /// The factor of the new value.
    pub src: BlendFactor,
    /// The operation.
    pub op: BlendOp,
    /// The factor of the stored value.
    pub dst: BlendFactor,
}

impl BlendEquation {
    /// `(new * src) op (stored * dst)`.
    pub const fn new(src: BlendFactor, op: BlendOp, dst: BlendFactor) -> Self {
        Self { src, op, dst }
    }
}

crate::types::vulkan_enum! {
    /// What a value is multiplied by in a [`BlendEquation`].
    BlendFactor: vk::BlendFactor {
        /// 0.
        Zero = ZERO,
        /// 1.
        One = ONE,
        /// The new colour.
        SrcColor = SRC_COLOR,
        /// 1 less the new colour.
        OneMinusSrcColor = ONE_MINUS_SRC_COLOR,
        /// The stored colour.
        DstColor = DST_COLOR,
        /// 1 less the stored colour.
        OneMinusDstColor = ONE_MINUS_DST_COLOR,
        /// The new alpha.
        SrcAlpha = SRC_ALPHA,
        /// 1 less the new alpha.
        OneMinusSrcAlpha = ONE_MINUS_SRC_ALPHA,
        /// The stored alpha.
        DstAlpha = DST_ALPHA,
        /// 1 less the stored alpha.
        OneMinusDstAlpha = ONE_MINUS_DST_ALPHA,
        /// The colour given to [`set_blend_constant`](crate::RenderPass::set_blend_constant).
        Constant = CONSTANT_COLOR,
        /// 1 less that colour.
        OneMinusConstant = ONE_MINUS_CONSTANT_COLOR,
        /// The new alpha, or 1 less the stored alpha if that is smaller. For alpha itself, 1.
        SrcAlphaSaturate = SRC_ALPHA_SATURATE,
        /// The fragment shader's second colour: its output at location 0 and index 1. This and the
        /// next three need [`Features::DUAL_SOURCE_BLEND`](crate::Features).
        Src1Color = SRC1_COLOR,
        /// 1 less the second colour.
        OneMinusSrc1Color = ONE_MINUS_SRC1_COLOR,
        /// The second colour's alpha.
        Src1Alpha = SRC1_ALPHA,
        /// 1 less the second colour's alpha.
        OneMinusSrc1Alpha = ONE_MINUS_SRC1_ALPHA,
    }

    /// The operation of a [`BlendEquation`].
    BlendOp: vk::BlendOp {
        /// new + stored
        Add = ADD,
        /// new - stored
        Subtract = SUBTRACT,
        /// stored - new
        ReverseSubtract = REVERSE_SUBTRACT,
        /// The lesser. The factors are ignored.
        Min = MIN,
        /// The greater. The factors are ignored.
        Max = MAX,
    }
}
