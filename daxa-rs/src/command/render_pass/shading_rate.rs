//! Shading several pixels at once.

use ash::vk;

use super::attachable::attachable;
use super::{Rect, RenderPass};
use crate::adapter::Gpu;
use crate::command::CommandRecorder;
use crate::error::{Result, ensure};
use crate::id::ImageViewId;
use crate::table::Resource;
use crate::types::vulkan_enum;
use crate::types::{Features, ImageUsage, setters};

type Limits = vk::PhysicalDeviceFragmentShadingRatePropertiesKHR<'static>;

/// How many pixels one run of the fragment shader colours.
///
/// The draw's size is combined with the primitive's, and the result with the attachment's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ShadingRate {
    /// The draw's width and height in pixels, each 1, 2 or 4.
    pub size: [u32; 2],
    /// How the rate that a shader gives a primitive counts.
    pub primitive_combiner: ShadingRateCombiner,
    /// How the rate from the pass's [image](crate::RenderPassInfo::shading_rate_image) counts.
    pub attachment_combiner: ShadingRateCombiner,
}

impl ShadingRate {
    /// This size, whatever primitives and attachment say.
    pub const fn new(width: u32, height: u32) -> Self {
        let keep = ShadingRateCombiner::Keep;
        Self { size: [width, height], primitive_combiner: keep, attachment_combiner: keep }
    }

    setters! {
        /// Sets how the rate that a shader gives a primitive counts.
        primitive_combiner: ShadingRateCombiner,
        /// Sets how the rate from the pass's image counts.
        attachment_combiner: ShadingRateCombiner,
    }

    fn check(self, limits: &Limits, has_primitive_rates: bool) -> Result<()> {
        use ShadingRateCombiner::{Keep, Replace};
        ensure!(
            self.size.iter().all(|side| matches!(side, 1 | 2 | 4)),
            InvalidSize,
            "a shading rate is 1, 2 or 4 pixels each way, not {:?}",
            self.size
        );
        ensure!(
            has_primitive_rates || self.primitive_combiner == Keep,
            MissingFeature,
            "this device has no shading rates by primitive, so their combiner has to be Keep"
        );
        let combiners = [self.primitive_combiner, self.attachment_combiner];
        ensure!(
            limits.fragment_shading_rate_non_trivial_combiner_ops == vk::TRUE
                || combiners.iter().all(|combiner| matches!(combiner, Keep | Replace)),
            MissingFeature,
            "this device combines shading rates only by Keep and Replace, not {combiners:?}"
        );
        Ok(())
    }
}

vulkan_enum! {
    /// How the shading rate so far and the next one make a new one.
    ShadingRateCombiner: vk::FragmentShadingRateCombinerOpKHR {
        /// The rate so far.
        Keep = KEEP,
        /// The next rate.
        Replace = REPLACE,
        /// The finer, along each axis.
        Min = MIN,
        /// The coarser, along each axis.
        Max = MAX,
        /// Their product, or on some devices their sum.
        Multiply = MUL,
    }
}

impl RenderPass<'_> {
    /// Sets the shading rate for the draws that follow. It needs
    /// [`Features::DRAW_SHADING_RATE`].
    ///
    /// A pipeline is compiled once more when it first draws with a rate, unless it was made with
    /// [`shading_rates`](crate::RasterPipelineInfo::shading_rates).
    #[track_caller]
    pub fn set_shading_rate(&mut self, rate: ShadingRate) {
        self.record("set_shading_rate", |recorder, state| {
            let gpu = &recorder.store.gpu;
            let limits = limits(gpu)?;
            rate.check(&limits, gpu.shaders.has("primitiveFragmentShadingRate"))?;
            if rate.attachment_combiner != ShadingRateCombiner::Keep {
                gpu.require(Features::SHADING_RATE, "a combiner for the rates of an image")?;
            }
            state.change().shading_rate = rate;
            Ok(())
        });
    }
}

/// Checks the shading-rate attachment of a pass over `area` in this many layers.
pub(super) fn attachment(
    recorder: &CommandRecorder,
    id: ImageViewId,
    texel_size: [u32; 2],
    area: Rect,
    layers: u32,
) -> Result<vk::RenderingFragmentShadingRateAttachmentInfoKHR<'static>> {
    recorder.store.gpu.require(Features::SHADING_RATE, "an image of shading rates")?;
    let limits = limits(&recorder.store.gpu)?;
    let view = attachable(recorder, id, ImageUsage::SHADING_RATE)?;
    check_texel_size(&limits, texel_size)?;
    let (label, size, own_layers) = (view.label(), view.size(), view.subresources.layers);
    let needed = [0, 1].map(|axis| area.end()[axis].div_ceil(texel_size[axis].into()));
    ensure!(
        (0..2).all(|axis| needed[axis] <= size[axis].into())
            && (own_layers == 1 || own_layers >= layers),
        OutOfBounds,
        "{label} is {size:?} in {own_layers} layers, and the pass needs {needed:?} in 1 or {layers}"
    );
    let [width, height] = texel_size;
    Ok(vk::RenderingFragmentShadingRateAttachmentInfoKHR::default()
        .image_view(view.raw)
        .image_layout(vk::ImageLayout::FRAGMENT_SHADING_RATE_ATTACHMENT_OPTIMAL_KHR)
        .shading_rate_attachment_texel_size(vk::Extent2D { width, height }))
}

fn check_texel_size(limits: &Limits, size: [u32; 2]) -> Result<()> {
    let [least, most] = [
        limits.min_fragment_shading_rate_attachment_texel_size,
        limits.max_fragment_shading_rate_attachment_texel_size,
    ]
    .map(|extent| [extent.width, extent.height]);
    let ratio = limits.max_fragment_shading_rate_attachment_texel_size_aspect_ratio;
    let fits = |axis: usize| {
        size[axis].is_power_of_two()
            && (least[axis]..=most[axis]).contains(&size[axis])
            && size[1 - axis] / size[axis] <= ratio
    };
    ensure!(
        fits(0) && fits(1),
        LimitExceeded,
        "a texel of shading rates cannot cover {size:?} pixels; the device takes powers of two \
         from {least:?} to {most:?}, with one side at most {ratio} times the other"
    );
    Ok(())
}

fn limits(gpu: &Gpu) -> Result<Limits> {
    gpu.require(Features::DRAW_SHADING_RATE, "a shading rate")?;
    let mut limits = Limits::default();
    let mut head = vk::PhysicalDeviceProperties2::default().push_next(&mut limits);
    // SAFETY: the adapter came from this instance, and has the extension.
    unsafe { gpu.instance.raw.get_physical_device_properties2(gpu.physical, &mut head) };
    Ok(limits)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind::{InvalidSize, MissingFeature};

    #[test]
    fn rates_follow_what_the_device_can_combine() {
        let plain = Limits::default();
        let full = plain.fragment_shading_rate_non_trivial_combiner_ops(true);
        let verdict = |rate: ShadingRate, limits, primitives| {
            rate.check(limits, primitives).err().map(|error| error.kind())
        };
        let coarse = ShadingRate::new(2, 4);
        assert_eq!(verdict(coarse, &plain, false), None);
        assert_eq!(verdict(ShadingRate::new(3, 1), &full, true), Some(InvalidSize));
        let coarser = coarse.attachment_combiner(ShadingRateCombiner::Max);
        assert_eq!(verdict(coarser, &plain, true), Some(MissingFeature));
        assert_eq!(verdict(coarser, &full, false), None);
        let by_primitive = coarse.primitive_combiner(ShadingRateCombiner::Replace);
        assert_eq!(verdict(by_primitive, &full, false), Some(MissingFeature));
        assert_eq!(verdict(by_primitive, &plain, true), None);
    }

    #[test]
    fn texels_are_powers_of_two_within_the_limits() {
        let square = |side| vk::Extent2D { width: side, height: side };
        let limits = Limits::default()
            .min_fragment_shading_rate_attachment_texel_size(square(8))
            .max_fragment_shading_rate_attachment_texel_size(square(32))
            .max_fragment_shading_rate_attachment_texel_size_aspect_ratio(2);
        let fits = |size| check_texel_size(&limits, size).is_ok();
        assert_eq!([[8, 8], [32, 16], [8, 16]].map(fits), [true; 3]);
        assert_eq!([[0, 8], [8, 0], [4, 4], [12, 12], [64, 64], [8, 32]].map(fits), [false; 6]);
    }
}
