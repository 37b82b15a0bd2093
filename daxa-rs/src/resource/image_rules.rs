//! Which images a device can make.

use ash::vk;
use parking_lot::Mutex;
use smallvec::SmallVec;

use crate::adapter::Gpu;
use crate::error::{Result, ensure, error};
use crate::types::{Features, Format, ImageInfo, ImageUsage, Queue, ViewType};

/// What has been found out about images of each format. Finding out costs a fifth of a create.
pub(super) struct KnownLimits(Box<[Mutex<Known>]>);

#[derive(Default)]
struct Known {
    limits: Vec<(LimitsKey, vk::ImageFormatProperties)>,
    /// Images tend to come in runs of one shape.
    last_accepted: Option<Shape>,
}

type LimitsKey = (vk::ImageType, vk::ImageUsageFlags, vk::ImageCreateFlags);

/// All of an [`ImageInfo`] that is checked here, but for its formats.
type Shape = (ViewType, [u32; 3], [u32; 3], ImageUsage, bool, Option<Queue>);

/// A checked [`ImageInfo`] in Vulkan's terms.
pub(super) struct CreateInfo<'a> {
    pub(super) head: vk::ImageCreateInfo<'a>,
    /// Every format that a view may have, if the user has listed them.
    view_formats: SmallVec<[vk::Format; 4]>,
}

impl CreateInfo<'_> {
    /// Hands `user` the whole chain.
    #[inline]
    pub(super) fn chained<T>(&self, user: impl FnOnce(&vk::ImageCreateInfo<'_>) -> T) -> T {
        if self.view_formats.is_empty() {
            return user(&self.head);
        }
        let mut list = vk::ImageFormatListCreateInfo::default().view_formats(&self.view_formats);
        user(&self.head.push_next(&mut list))
    }
}

impl KnownLimits {
    pub(super) fn new() -> Self {
        Self(Format::ALL.iter().map(|_| Mutex::default()).collect())
    }
}

impl Known {
    fn limits(
        &mut self,
        gpu: &Gpu,
        create: &vk::ImageCreateInfo<'_>,
    ) -> ash::prelude::VkResult<vk::ImageFormatProperties> {
        let key @ (kind, usage, flags) = (create.image_type, create.usage, create.flags);
        if let Some(&(_, limits)) = self.limits.iter().find(|(other, _)| *other == key) {
            return Ok(limits);
        }
        // SAFETY: the adapter came from this instance.
        let limits = unsafe {
            gpu.instance.raw.get_physical_device_image_format_properties(
                gpu.physical,
                create.format,
                kind,
                create.tiling,
                usage,
                flags,
            )
        }?;
        self.limits.push((key, limits));
        Ok(limits)
    }
}

/// The uses that a format's features allow.
pub(super) fn usage_allowed(features: vk::FormatFeatureFlags2) -> ImageUsage {
    use vk::FormatFeatureFlags2 as F;
    let mut usage = ImageUsage::empty();
    usage.set(ImageUsage::SAMPLED, features.contains(F::SAMPLED_IMAGE));
    usage.set(ImageUsage::STORAGE, features.contains(F::STORAGE_IMAGE));
    usage.set(ImageUsage::COLOR_ATTACHMENT, features.contains(F::COLOR_ATTACHMENT));
    usage.set(ImageUsage::DEPTH_STENCIL_ATTACHMENT, features.contains(F::DEPTH_STENCIL_ATTACHMENT));
    usage.set(ImageUsage::SHADING_RATE, features.contains(F::FRAGMENT_SHADING_RATE_ATTACHMENT_KHR));
    usage
}

/// The bytes of the texels alone. It saturates.
pub(super) fn texel_bytes(info: &ImageInfo) -> u64 {
    let ([across, down], size) = (info.format.block_extent(), info.format.block_size());
    let mip = |mip| {
        let [width, height, depth] = info.mip_extent(mip);
        let factors =
            [width.div_ceil(across), height.div_ceil(down), depth, info.layers, info.samples];
        factors.into_iter().fold(u64::from(size), |all, one| all.saturating_mul(one.into()))
    };
    (0..info.mips).map(mip).fold(0, u64::saturating_add)
}

/// Checks what is wrong on any device.
pub(super) fn check_shape(info: &ImageInfo) -> Result<()> {
    let ImageInfo { view_type, extent, mips, layers, samples, .. } = *info;
    let label = info.name.label("image");
    ensure!(
        !extent.contains(&0) && mips > 0 && layers > 0 && samples > 0,
        InvalidSize,
        "{label} has the extent {extent:?}, {mips} mips, {layers} layers and {samples} samples; \
         none may be 0"
    );
    let dimensions = view_type.image_type().as_raw() as usize + 1;
    ensure!(
        extent[dimensions..].iter().all(|&side| side == 1)
            && (!view_type.is_cube() || extent[0] == extent[1])
            && view_type.allows_layers(layers),
        InvalidArgument,
        "{label} is of type {view_type:?}, which cannot have the extent {extent:?} and {layers} \
         layers"
    );
    let most = info.max_mips();
    ensure!(mips <= most, LimitExceeded, "{label} asks for {mips} mips; {extent:?} allows {most}");
    ensure!(
        samples == 1
            || (samples.is_power_of_two()
                && mips == 1
                && matches!(view_type, ViewType::D2 | ViewType::D2Array)),
        InvalidArgument,
        "{label} has {samples} samples, which takes a power of two and a 2D image with one mip"
    );
    for &other in &info.view_formats {
        let own = info.format;
        ensure!(
            own.can_view_as(other) || info.is_block_view(other),
            FormatMismatch,
            "{label} cannot have views of {other:?}: its texels are {own:?}"
        );
    }
    let drawn = ImageUsage::COLOR_ATTACHMENT | ImageUsage::SHADING_RATE;
    let needs_main = info.usage.intersects(drawn) || !info.format.is_color();
    if let Some(queue) = info.queue.filter(|&queue| needs_main && queue != Queue::Main) {
        return Err(error!(
            WrongQueue,
            "{label} is kept to the {queue:?} queue, and attachments and depth need Main"
        ));
    }
    ensure!(
        !info.usage.contains(ImageUsage::SHADING_RATE) || (view_type, samples) == (ViewType::D2, 1),
        InvalidArgument,
        "{label} holds shading rates, so it has to be a 2D image with one layer and one sample"
    );
    Ok(())
}

impl Gpu {
    /// What images of this format can be used for on this device.
    pub(crate) fn format_usage(&self, format: Format) -> ImageUsage {
        let mut usage = usage_allowed(self.format_features(format));
        if !self.features.contains(Features::SHADING_RATE) {
            usage -= ImageUsage::SHADING_RATE;
        }
        let needs = match format {
            Format::R64Uint | Format::R64Sint => Features::IMAGE_INT64,
            _ => format.compression(),
        };
        if self.features.contains(needs) { usage } else { ImageUsage::empty() }
    }

    /// Checks `info` against the device, and translates it.
    pub(super) fn image_create_info(
        &self,
        info: &ImageInfo,
        known: &KnownLimits,
    ) -> Result<CreateInfo<'_>> {
        self.alive()?;
        let mut flags = vk::ImageCreateFlags::empty();
        if info.view_type.is_cube() {
            flags |= vk::ImageCreateFlags::CUBE_COMPATIBLE;
        }
        if info.has_slice_views()
            && self
                .require_portable(|it| it.image_view2_d_on3_d_image, format_args!("slices"))
                .is_ok()
        {
            flags |= vk::ImageCreateFlags::TYPE_2D_ARRAY_COMPATIBLE;
        }
        let mut view_formats: SmallVec<_> = info.view_formats.iter().map(|it| it.to_vk()).collect();
        let is_mutable = if view_formats.is_empty() {
            info.mutable_format
        } else {
            view_formats.push(info.format.to_vk());
            view_formats.sort_unstable();
            view_formats.dedup();
            view_formats.len() > 1
        };
        if is_mutable {
            flags |= vk::ImageCreateFlags::MUTABLE_FORMAT | vk::ImageCreateFlags::EXTENDED_USAGE;
        }
        if info.view_formats.iter().any(|&it| info.is_block_view(it)) {
            flags |= vk::ImageCreateFlags::BLOCK_TEXEL_VIEW_COMPATIBLE;
        }
        let copies = vk::ImageUsageFlags::TRANSFER_SRC | vk::ImageUsageFlags::TRANSFER_DST;
        let [width, height, depth] = info.extent;
        let (sharing, families) = self.queues.sharing(info.queue);
        let create = vk::ImageCreateInfo::default()
            .flags(flags)
            .image_type(info.view_type.image_type())
            .format(info.format.to_vk())
            .extent(vk::Extent3D { width, height, depth })
            .mip_levels(info.mips)
            .array_layers(info.layers)
            .samples(vk::SampleCountFlags::from_raw(info.samples))
            .usage(info.usage.to_vk() | copies)
            .sharing_mode(sharing)
            .queue_family_indices(families);

        // No `..`, so that a new field cannot be left out of the shape unnoticed.
        let ImageInfo {
            view_type,
            format,
            extent,
            mips,
            layers,
            samples,
            usage,
            mutable_format,
            view_formats: _,
            queue,
            sampler: _,
            name: _,
        } = *info;
        // A list of formats is rare, and is checked each time.
        let shape = (view_formats.is_empty()).then_some((
            view_type,
            extent,
            [mips, layers, samples],
            usage,
            mutable_format,
            queue,
        ));
        let mut known = known.0[format as usize].lock();
        if shape.is_none() || known.last_accepted != shape {
            check_shape(info)?;
            self.check_usage(info)?;
            self.check_limits(info, &create, &mut known)?;
            known.last_accepted = shape;
        }
        Ok(CreateInfo { head: create, view_formats })
    }

    fn check_usage(&self, info: &ImageInfo) -> Result<()> {
        let (format, label) = (info.format, info.name.label("image"));
        self.require(format.compression(), label)?;
        if info.samples > 1 && info.usage.contains(ImageUsage::STORAGE) {
            self.require(Features::MULTISAMPLED_STORAGE, label)?;
        }
        if info.samples > 1 && info.layers > 1 {
            self.require_portable(
                |it| it.multisample_array_image,
                format_args!("multisampled layers, as in {label}"),
            )?;
        }
        let own = self.format_usage(format);
        ensure!(
            !own.is_empty(),
            UnsupportedFormat,
            "{label}: this device has no format {format:?}"
        );
        let views = Format::ALL.iter().filter(|&&other| info.allows_view_format(other));
        let allowed: ImageUsage = views.map(|&other| self.format_usage(other)).collect();
        ensure!(
            allowed.contains(info.usage),
            UnsupportedFormat,
            "{label} asks for {:?}, and on this device the format {format:?} allows only \
             {allowed:?}",
            info.usage - allowed
        );
        Ok(())
    }

    fn check_limits(
        &self,
        info: &ImageInfo,
        create: &vk::ImageCreateInfo<'_>,
        known: &mut Known,
    ) -> Result<()> {
        let ImageInfo { view_type, format, extent, mips, layers, samples, usage, .. } = *info;
        let label = info.name.label("image");
        let limits = known.limits(self, create).map_err(|result| match result {
            vk::Result::ERROR_FORMAT_NOT_SUPPORTED => error!(
                UnsupportedFormat,
                "{label}: this device has no {view_type:?} images of {format:?} for {usage:?}"
            ),
            _ => self.fail(result, format_args!("look up the format of {label}")),
        })?;

        let mut most = [limits.max_extent.width, limits.max_extent.height, limits.max_extent.depth];
        if usage.intersects(ImageUsage::COLOR_ATTACHMENT | ImageUsage::DEPTH_STENCIL_ATTACHMENT) {
            most[0] = most[0].min(self.limits.max_framebuffer_width);
            most[1] = most[1].min(self.limits.max_framebuffer_height);
        }
        ensure!(
            (0..3).all(|axis| extent[axis] <= most[axis])
                && mips <= limits.max_mip_levels
                && layers <= limits.max_array_layers,
            LimitExceeded,
            "{label} asks for {extent:?} with {mips} mips and {layers} layers; the device allows \
             {most:?}, {} and {}",
            limits.max_mip_levels,
            limits.max_array_layers
        );
        ensure!(
            limits.sample_counts.contains(create.samples),
            UnsupportedFormat,
            "{label} asks for {samples} samples; with {format:?} this device has {:?}",
            limits.sample_counts
        );
        let (bytes, most) =
            (texel_bytes(info), limits.max_resource_size.min(self.adapter.limits.max_buffer_size));
        ensure!(
            bytes <= most,
            LimitExceeded,
            "{label} needs {bytes} bytes; the device allows {most}"
        );
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_that_amd_and_apple_lack_allows_nothing() {
        assert_eq!(usage_allowed(vk::FormatFeatureFlags2::empty()), ImageUsage::empty());
    }

    #[test]
    fn texel_bytes_count_whole_blocks_and_never_overflow() {
        assert_eq!(
            texel_bytes(&ImageInfo::new_2d(Format::Bc1Unorm, 9, 5).mips(3)),
            (6 + 1 + 1) * 8
        );
        let huge = ImageInfo::new_3d(Format::Rgba32Float, u32::MAX, u32::MAX, u32::MAX).all_mips();
        assert_eq!(texel_bytes(&huge), u64::MAX);
    }
}
