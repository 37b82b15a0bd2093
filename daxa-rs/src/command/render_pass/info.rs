//! The description of a render pass.

use ash::vk;
use smallvec::SmallVec;

use crate::id::ImageViewId;
use crate::types::{Aspect, ClearValue, Name, name_setter, setters};

/// Up to this many colour attachments need no allocation. Few devices allow more.
pub(super) const INLINE_COLORS: usize = 8;

/// A rectangle of pixels. The origin is the top left corner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Rect {
    /// Its first pixel.
    pub offset: [u32; 2],
    /// Its width and height.
    pub extent: [u32; 2],
}

impl Rect {
    /// The rectangle with this first pixel and this size.
    pub const fn new(offset: [u32; 2], extent: [u32; 2]) -> Self {
        Self { offset, extent }
    }

    /// The pixel after its last.
    pub(super) fn end(&self) -> [u64; 2] {
        [0, 1].map(|axis| u64::from(self.offset[axis]) + u64::from(self.extent[axis]))
    }

    pub(super) fn contains(&self, other: &Self) -> bool {
        let (end, other_end) = (self.end(), other.end());
        (0..2).all(|axis| self.offset[axis] <= other.offset[axis] && other_end[axis] <= end[axis])
    }

    /// For one that lies within the device's limits.
    pub(super) fn to_vk(self) -> vk::Rect2D {
        let ([x, y], [width, height]) = (self.offset.map(u32::cast_signed), self.extent);
        vk::Rect2D { offset: vk::Offset2D { x, y }, extent: vk::Extent2D { width, height } }
    }
}

/// What an attachment holds when its pass begins.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Load {
    /// What it held before.
    Keep,
    /// This value, within the render area.
    Clear(ClearValue),
    /// Anything, for a pass that draws every pixel.
    Discard,
}

/// One mip of an image that a pass draws to. An image or a view converts to one whose contents
/// are kept and stored.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Attachment {
    /// The view. For colour it may be null, and then what is written to it is dropped.
    pub view: ImageViewId,
    /// What it holds when the pass begins.
    pub load: Load,
    /// Whether its contents are needed after the pass.
    pub store: bool,
    /// The view that its samples are resolved to when the pass ends, or null.
    pub resolve: ImageViewId,
}

impl Attachment {
    /// An attachment whose contents are kept and stored.
    pub fn new(view: impl Into<ImageViewId>) -> Self {
        Self { view: view.into(), load: Load::Keep, store: true, resolve: ImageViewId::NULL }
    }

    /// Clears it when the pass begins.
    #[must_use]
    pub fn clear(self, value: impl Into<ClearValue>) -> Self {
        self.load(Load::Clear(value.into()))
    }

    /// Resolves it to a view of the same format with one sample, which needs the same access.
    /// Floats are averaged; integers, depth and stencil take sample 0.
    #[must_use]
    pub fn resolve(mut self, view: impl Into<ImageViewId>) -> Self {
        self.resolve = view.into();
        self
    }

    setters! {
        /// Sets what it holds when the pass begins.
        load: Load,
        /// Sets whether its contents are needed after the pass. If not, they become undefined.
        store: bool,
    }
}

impl<T: Into<ImageViewId>> From<T> for Attachment {
    fn from(view: T) -> Self {
        Self::new(view)
    }
}

/// Describes a render pass. Making one allocates nothing.
///
/// It draws to as many layers as all its attachments have, or to those of its view mask.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RenderPassInfo {
    pub(crate) colors: SmallVec<[Attachment; INLINE_COLORS]>,
    pub(crate) depth: Option<Attachment>,
    /// For depth, and for stencil.
    pub(crate) read_only: [bool; 2],
    pub(super) area: Option<Rect>,
    pub(crate) shading_rates: Option<(ImageViewId, [u32; 2])>,
    pub(crate) view_mask: u32,
    pub(super) name: Name,
}

impl RenderPassInfo {
    /// A pass with no attachments yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the next colour attachment, whose access is
    /// [`ColorAttachment`](crate::Access::ColorAttachment).
    ///
    /// A null view leaves a gap. A pipeline is compiled once more when it first draws with those gaps.
    #[must_use]
    pub fn color(mut self, attachment: impl Into<Attachment>) -> Self {
        self.colors.push(attachment.into());
        self
    }

    /// Sets the depth and stencil attachment, whose access is
    /// [`DepthAttachment`](crate::Access::DepthAttachment).
    #[must_use]
    pub fn depth(mut self, attachment: impl Into<Attachment>) -> Self {
        (self.depth, self.read_only) = (Some(attachment.into()), [false; 2]);
        self
    }

    /// Sets depth and stencil that are tested and never written. The access is
    /// [`DepthRead`](crate::Access::DepthRead), and shaders may sample them meanwhile.
    #[must_use]
    pub fn depth_read_only(mut self, view: impl Into<ImageViewId>) -> Self {
        (self.depth, self.read_only) = (Some(Attachment::new(view)), [true; 2]);
        self
    }

    /// Leaves one half of the depth attachment as it is, so that shaders may sample that half
    /// while the pass writes the other. A clear is then for the other half alone.
    ///
    /// Call it after [`depth`](Self::depth). The image has to be ready for
    /// [`DepthReadStencilWrite`](crate::Access::DepthReadStencilWrite) or
    /// [`DepthWriteStencilRead`](crate::Access::DepthWriteStencilRead).
    #[must_use]
    pub fn read_only(mut self, aspect: Aspect) -> Self {
        self.read_only[0] |= aspect == Aspect::Depth;
        self.read_only[1] |= aspect == Aspect::Stencil;
        self
    }

    /// Sets the pixels that are loaded, drawn and stored. Without this it is all of the
    /// attachments, which then have to be of one size.
    #[must_use]
    pub fn area(mut self, area: Rect) -> Self {
        self.area = Some(area);
        self
    }

    /// Takes shading rates from a view, each texel of which covers `texel_size` pixels. The access
    /// is [`ShadingRateRead`](crate::Access::ShadingRateRead). They replace the rate of the draw
    /// until [`set_shading_rate`](crate::RenderPass::set_shading_rate) says otherwise.
    #[must_use]
    pub fn shading_rate_image(
        mut self,
        view: impl Into<ImageViewId>,
        texel_size: [u32; 2],
    ) -> Self {
        self.shading_rates = Some((view.into(), texel_size));
        self
    }

    setters! {
        /// Makes every draw run once for each bit that is set, into the layer of that number.
        /// Shaders read the number as `gl_ViewIndex` or `SV_ViewID`. Zero switches this off.
        ///
        /// A pipeline is compiled once more when it first draws with a mask that it was not made for.
        view_mask: u32,
    }
    name_setter!();
}
