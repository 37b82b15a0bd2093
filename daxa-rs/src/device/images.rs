//! Creating, describing and destroying images, views and samplers.

use std::panic::Location;

use super::Device;
use crate::error::{Result, api};
use crate::id::{ImageId, ImageViewId, SamplerId};
use crate::resource::MemoryBlock;
use crate::types::{
    Format, FormatFeatures, ImageInfo, ImageUsage, ImageViewInfo, MemoryRequirements, SamplerInfo,
};

impl Device {
    /// What images of this format can be used for on this device. Empty if it lacks the format.
    pub fn format_usage(&self, format: Format) -> ImageUsage {
        self.store.gpu.format_usage(format)
    }

    /// What else this device can do with images of this format. Empty if it lacks the format.
    pub fn format_features(&self, format: Format) -> FormatFeatures {
        match self.format_usage(format).is_empty() {
            true => FormatFeatures::empty(),
            false => {
                FormatFeatures::from_bits_truncate(self.store.gpu.format_features(format).as_raw())
            }
        }
    }

    /// Creates an image and its default view. Its contents are undefined, and its first barrier
    /// starts from [`Access::None`](crate::Access::None).
    ///
    /// # Errors
    ///
    /// `InvalidSize`, `InvalidArgument`, `LimitExceeded`, `UnsupportedFormat`, `MissingFeature`,
    /// `OutOfMemory` or `TableFull`.
    #[track_caller]
    pub fn create_image(&self, info: &ImageInfo) -> Result<ImageId> {
        api("create_image", || self.store.create_image(info))
    }

    /// Makes the image and all its views stale at once, and never waits for the GPU. The image
    /// itself stays until every command list begun before this call has run or been dropped, and
    /// until its further views are destroyed too.
    #[track_caller]
    pub fn destroy_image(&self, image: ImageId) -> Result<()> {
        let at = Location::caller();
        api("destroy_image", || self.store.destroy_image(image, false, at))
    }

    /// Whether the ID names an image of this device that has not been destroyed.
    pub fn is_image_valid(&self, image: ImageId) -> bool {
        self.store.image(image, &self.store.pins.pin()).is_ok()
    }

    /// What the image was created with. Its `sampler` is an ID that lasts as long as the image.
    #[track_caller]
    pub fn image_info(&self, image: ImageId) -> Result<ImageInfo> {
        api("image_info", || Ok(self.store.image(image, &self.store.pin()?)?.info.clone()))
    }

    /// What such an image needs of a memory block.
    #[track_caller]
    pub fn image_memory_requirements(&self, info: &ImageInfo) -> Result<MemoryRequirements> {
        api("image_memory_requirements", || self.store.image_requirements(info))
    }

    /// Creates an image that lies `offset` bytes into a memory block.
    #[track_caller]
    pub fn create_image_from_memory_block(
        &self,
        info: &ImageInfo,
        block: &MemoryBlock,
        offset: u64,
    ) -> Result<ImageId> {
        api("create_image_from_memory_block", || self.store.place_image(info, block, offset))
    }

    /// Creates a further view of an image. It can be sampled, and loaded and stored, wherever the
    /// image's usage and the view's format allow.
    #[track_caller]
    pub fn create_image_view(&self, info: &ImageViewInfo) -> Result<ImageViewId> {
        api("create_image_view", || self.store.create_view(info))
    }

    /// Destroys a view from [`create_image_view`](Self::create_image_view), before or after its
    /// image, by the same rule as [`destroy_image`](Self::destroy_image).
    #[track_caller]
    pub fn destroy_image_view(&self, view: ImageViewId) -> Result<()> {
        let at = Location::caller();
        api("destroy_image_view", || self.store.destroy_view(view, at))
    }

    /// Whether the ID names a view of this device, and neither it nor its image was destroyed.
    pub fn is_image_view_valid(&self, view: ImageViewId) -> bool {
        self.store.view(view, &self.store.pins.pin()).is_ok()
    }

    /// The view's description, with nothing left as `None`.
    #[track_caller]
    pub fn image_view_info(&self, view: ImageViewId) -> Result<ImageViewInfo> {
        api("image_view_info", || Ok(self.store.view(view, &self.store.pin()?)?.info(view)))
    }

    /// Returns a new ID for a sampler of this description. Equal descriptions share one Vulkan
    /// sampler and one index, and each ID is destroyed by itself.
    #[track_caller]
    pub fn create_sampler(&self, info: &SamplerInfo) -> Result<SamplerId> {
        api("create_sampler", || self.store.create_sampler(info))
    }

    /// Makes this ID stale at once. Other IDs of the same sampler go on working.
    #[track_caller]
    pub fn destroy_sampler(&self, sampler: SamplerId) -> Result<()> {
        let at = Location::caller();
        api("destroy_sampler", || self.store.destroy_sampler(sampler, at))
    }

    /// Whether the ID names a sampler of this device and has not been destroyed.
    pub fn is_sampler_valid(&self, sampler: SamplerId) -> bool {
        self.store.sampler(sampler).is_ok()
    }

    /// What the sampler was created with, its anisotropy lowered to the device's limit.
    #[track_caller]
    pub fn sampler_info(&self, sampler: SamplerId) -> Result<SamplerInfo> {
        api("sampler_info", || Ok(self.store.sampler(sampler)?.0))
    }
}
