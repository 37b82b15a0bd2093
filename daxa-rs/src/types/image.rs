//! Descriptions of images and of their views.

use std::ops::RangeBounds;

use ash::vk;

use super::{Aspect, Format, ImageSlice, Name, Queue, name_setter, setters};
use crate::id::{ImageId, SamplerId};

/// The shape of an image or view, as a shader declares it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ViewType {
    /// One row of texels.
    D1,
    /// Layers of rows.
    D1Array,
    /// One picture.
    D2,
    /// Layers of pictures.
    D2Array,
    /// Six square layers, in the order +X, -X, +Y, -Y, +Z, -Z.
    Cube,
    /// A multiple of six square layers.
    CubeArray,
    /// A volume.
    D3,
}

impl ViewType {
    pub(crate) fn to_vk(self) -> vk::ImageViewType {
        match self {
            Self::D1 => vk::ImageViewType::TYPE_1D,
            Self::D1Array => vk::ImageViewType::TYPE_1D_ARRAY,
            Self::D2 => vk::ImageViewType::TYPE_2D,
            Self::D2Array => vk::ImageViewType::TYPE_2D_ARRAY,
            Self::Cube => vk::ImageViewType::CUBE,
            Self::CubeArray => vk::ImageViewType::CUBE_ARRAY,
            Self::D3 => vk::ImageViewType::TYPE_3D,
        }
    }

    pub(crate) fn image_type(self) -> vk::ImageType {
        match self {
            Self::D1 | Self::D1Array => vk::ImageType::TYPE_1D,
            Self::D3 => vk::ImageType::TYPE_3D,
            _ => vk::ImageType::TYPE_2D,
        }
    }

    pub(crate) fn is_cube(self) -> bool {
        matches!(self, Self::Cube | Self::CubeArray)
    }

    pub(crate) fn allows_layers(self, layers: u32) -> bool {
        match self {
            Self::D1 | Self::D2 | Self::D3 => layers == 1,
            Self::D1Array | Self::D2Array => true,
            Self::Cube => layers == 6,
            Self::CubeArray => layers.is_multiple_of(6),
        }
    }
}

bitflags::bitflags! {
    /// What an image is used for. Copies, blits and clears need no flag.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct ImageUsage: u32 {
        /// Sampled or fetched in shaders.
        const SAMPLED = vk::ImageUsageFlags::SAMPLED.as_raw();
        /// Loaded and stored in shaders.
        const STORAGE = vk::ImageUsageFlags::STORAGE.as_raw();
        /// Drawn or resolved to.
        const COLOR_ATTACHMENT = vk::ImageUsageFlags::COLOR_ATTACHMENT.as_raw();
        /// The depth or stencil attachment of a render pass.
        const DEPTH_STENCIL_ATTACHMENT = vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT.as_raw();
        /// The shading-rate attachment of a render pass.
        const SHADING_RATE = vk::ImageUsageFlags::FRAGMENT_SHADING_RATE_ATTACHMENT_KHR.as_raw();
    }
}

impl ImageUsage {
    pub(crate) fn to_vk(self) -> vk::ImageUsageFlags {
        vk::ImageUsageFlags::from_raw(self.bits() & Self::all().bits())
    }
}

/// Describes an image. It starts with undefined contents, in [`Access::None`](crate::Access::None).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImageInfo {
    /// Its shape, which is also that of its default view.
    pub view_type: ViewType,
    /// The format of its texels.
    pub format: Format,
    /// The width, height and depth of mip 0. Unused dimensions are 1.
    pub extent: [u32; 3],
    /// The number of mips.
    pub mips: u32,
    /// The number of layers. A cube has six.
    pub layers: u32,
    /// The number of samples in a texel.
    pub samples: u32,
    /// What it is used for.
    pub usage: ImageUsage,
    /// Whether views may have another format with texels of the same size.
    pub mutable_format: bool,
    /// The only other formats that views may have. Empty leaves that to `mutable_format`.
    pub view_formats: Vec<Format>,
    /// The only queue that uses it. `None` is any.
    pub queue: Option<Queue>,
    /// The sampler that goes with it, or null for the default sampler.
    pub sampler: SamplerId,
    /// The name that errors and debugging tools show.
    pub name: Name,
}

impl ImageInfo {
    /// A sampled 1D image with one mip.
    pub fn new_1d(format: Format, width: u32) -> Self {
        Self::new(ViewType::D1, format, [width, 1, 1])
    }

    /// A sampled 2D image with one mip.
    pub fn new_2d(format: Format, width: u32, height: u32) -> Self {
        Self::new(ViewType::D2, format, [width, height, 1])
    }

    /// A sampled 3D image with one mip.
    pub fn new_3d(format: Format, width: u32, height: u32, depth: u32) -> Self {
        Self::new(ViewType::D3, format, [width, height, depth])
    }

    /// A sampled cube with one mip, whose faces are `side` by `side`.
    pub fn new_cube(format: Format, side: u32) -> Self {
        Self { layers: 6, ..Self::new(ViewType::Cube, format, [side, side, 1]) }
    }

    fn new(view_type: ViewType, format: Format, extent: [u32; 3]) -> Self {
        Self {
            view_type,
            format,
            extent,
            mips: 1,
            layers: 1,
            samples: 1,
            usage: ImageUsage::SAMPLED,
            mutable_format: false,
            view_formats: Vec::new(),
            queue: None,
            sampler: SamplerId::NULL,
            name: Name::default(),
        }
    }

    /// Makes it an array of this many layers, even if that is one. Each cube counts as six.
    #[must_use]
    pub fn layers(mut self, layers: u32) -> Self {
        self.layers = layers;
        self.view_type = match self.view_type {
            ViewType::D1 => ViewType::D1Array,
            ViewType::D2 => ViewType::D2Array,
            ViewType::Cube => ViewType::CubeArray,
            other => other,
        };
        self
    }

    /// Gives it every mip down to a single texel.
    #[must_use]
    pub fn all_mips(mut self) -> Self {
        self.mips = self.max_mips();
        self
    }

    /// Lets views have these formats besides its own, and no others. Unlike
    /// [`mutable_format`](Self::mutable_format), this lets most GPUs keep the image compressed.
    ///
    /// An image of compressed blocks may also list a plain format with the size of a block. A view
    /// of one mip and one layer then shows each block as a texel, which a shader can write.
    #[must_use]
    pub fn view_formats(mut self, formats: impl IntoIterator<Item = Format>) -> Self {
        self.view_formats = formats.into_iter().collect();
        self
    }

    /// Keeps it to one queue, which lets more GPUs keep it compressed. Commands on any other queue
    /// refuse it, and shaders there must not reach it.
    #[must_use]
    pub fn queue(mut self, queue: Queue) -> Self {
        self.queue = Some(queue);
        self
    }

    setters! {
        /// Sets the number of mips.
        mips: u32,
        /// Sets the number of samples in a texel.
        samples: u32,
        /// Sets what it is used for, in place of [`ImageUsage::SAMPLED`].
        usage: ImageUsage,
        /// Lets views have any format with texels of the same size. Many GPUs then stop compressing
        /// the image, so prefer [`view_formats`](Self::view_formats).
        mutable_format: bool,
        /// Sets the sampler that goes with it. The image keeps a hold of its own on the sampler,
        /// whose ID is in the info that [`Device::image_info`](crate::Device::image_info) returns.
        sampler: SamplerId,
    }
    name_setter!();

    /// The width, height and depth of a mip.
    pub fn mip_extent(&self, mip: u32) -> [u32; 3] {
        mip_extent(self.extent, mip)
    }

    /// Whether it was made for views of this format.
    pub(crate) fn allows_view_format(&self, format: Format) -> bool {
        format == self.format
            || match self.view_formats.is_empty() {
                true => self.mutable_format && self.format.can_view_as(format),
                false => self.view_formats.contains(&format),
            }
    }

    /// Whether a view of this format would show each compressed block as one texel.
    pub(crate) fn is_block_view(&self, format: Format) -> bool {
        self.format.is_compressed()
            && format.is_color()
            && !format.is_compressed()
            && format.block_size() == self.format.block_size()
    }

    /// Whether it is a volume that is drawn to, which takes 2D views of its slices.
    pub(crate) fn has_slice_views(&self) -> bool {
        let drawn = ImageUsage::COLOR_ATTACHMENT | ImageUsage::DEPTH_STENCIL_ATTACHMENT;
        self.view_type == ViewType::D3 && self.usage.intersects(drawn)
    }

    pub(crate) fn max_mips(&self) -> u32 {
        self.extent.into_iter().fold(1, u32::max).ilog2() + 1
    }
}

pub(crate) fn mip_extent(extent: [u32; 3], mip: u32) -> [u32; 3] {
    extent.map(|side| side.checked_shr(mip).unwrap_or(0).max(1))
}

/// Describes a view of an image.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImageViewInfo {
    /// The image, and the mips and layers of it that the view shows.
    pub slice: ImageSlice,
    /// Its shape. `None` is the image's, or where the layers do not fit that, the simplest that does.
    pub view_type: Option<ViewType>,
    /// Its format. `None` is the image's.
    pub format: Option<Format>,
    /// The aspect that shaders see. `None` is colour or depth, or stencil if there is no other.
    pub aspect: Option<Aspect>,
    /// The name that errors and debugging tools show.
    pub name: Name,
}

impl ImageViewInfo {
    /// A view of the whole image.
    pub fn new(image: ImageId) -> Self {
        let slice = ImageSlice::new(image);
        Self { slice, view_type: None, format: None, aspect: None, name: Name::default() }
    }

    /// Shows only these mips.
    #[must_use]
    pub fn mips(mut self, mips: impl RangeBounds<u32>) -> Self {
        self.slice = self.slice.mips(mips);
        self
    }

    /// Shows only these layers.
    #[must_use]
    pub fn layers(mut self, layers: impl RangeBounds<u32>) -> Self {
        self.slice = self.slice.layers(layers);
        self
    }

    /// Sets its shape.
    #[must_use]
    pub fn view_type(mut self, view_type: ViewType) -> Self {
        self.view_type = Some(view_type);
        self
    }

    /// Sets its format. The image needs [`ImageInfo::view_formats`] or [`ImageInfo::mutable_format`].
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Sets the aspect that shaders see.
    #[must_use]
    pub fn aspect(mut self, aspect: Aspect) -> Self {
        self.aspect = Some(aspect);
        self
    }

    name_setter!();
}
