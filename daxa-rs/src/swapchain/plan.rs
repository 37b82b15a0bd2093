//! Which swapchain to ask for, as a pure function of what the surface offers.

use ash::vk;

use super::{ColorSpace, PresentMode, SwapchainInfo};
use crate::error::{Result, ensure, error};
use crate::types::{Format, ImageUsage};

/// The formats that are taken before any other, the best first.
const PREFERRED: [Format; 4] =
    [Format::Bgra8Srgb, Format::Rgba8Srgb, Format::Bgra8Unorm, Format::Rgba8Unorm];

/// The same for high dynamic range, where 8 bits show bands.
const PREFERRED_HDR: [Format; 3] =
    [Format::Rgb10A2Unorm, Format::Bgr10A2Unorm, Format::Rgba16Float];

/// What a surface reports at one moment.
pub(super) struct Offer {
    pub(super) capabilities: vk::SurfaceCapabilitiesKHR,
    pub(super) formats: Vec<vk::SurfaceFormatKHR>,
    pub(super) present_modes: Vec<vk::PresentModeKHR>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Plan {
    /// With a zero in it while the window is minimised.
    pub(super) extent: [u32; 2],
    pub(super) format: Format,
    pub(super) usage: vk::ImageUsageFlags,
    pub(super) present_mode: PresentMode,
    /// Any other that the surface lists belongs to an extension that is off.
    pub(super) present_modes: Vec<PresentMode>,
    pub(super) color_spaces: Vec<ColorSpace>,
    pub(super) image_count: u32,
    pub(super) transform: vk::SurfaceTransformFlagsKHR,
    pub(super) alpha: vk::CompositeAlphaFlagsKHR,
}

impl Plan {
    /// `format_usage` says what the device can do with a format.
    pub(super) fn new(
        info: &SwapchainInfo,
        offer: &Offer,
        format_usage: impl Fn(Format) -> ImageUsage,
    ) -> Result<Self> {
        let capabilities = &offer.capabilities;
        let (label, allowed) = (info.name.label("swapchain"), capabilities.supported_usage_flags);
        let copies = vk::ImageUsageFlags::TRANSFER_SRC | vk::ImageUsageFlags::TRANSFER_DST;
        let usage = info.usage.to_vk() | (copies & allowed);
        ensure!(
            allowed.contains(usage) && !usage.is_empty(),
            MissingUsage,
            "{label} asks for {:?}, and its window allows {allowed:?}",
            info.usage
        );
        let listed = |mode: &PresentMode| offer.present_modes.contains(&mode.to_vk());
        let identity = vk::SurfaceTransformFlagsKHR::IDENTITY;
        let alphas = capabilities.supported_composite_alpha.as_raw();
        let most_images = Some(capabilities.max_image_count).filter(|&most| most > 0);
        Ok(Self {
            extent: extent(info.extent, capabilities),
            format: format(info, offer, format_usage)?,
            usage,
            present_mode: Some(info.present_mode).filter(listed).unwrap_or(PresentMode::Fifo),
            present_modes: PresentMode::ALL.into_iter().filter(listed).collect(),
            color_spaces: color_spaces(offer),
            // With only the least, an acquire would wait for the window system's own work.
            image_count: (capabilities.min_image_count + 1).min(most_images.unwrap_or(u32::MAX)),
            transform: match capabilities.supported_transforms.contains(identity) {
                true => identity,
                false => capabilities.current_transform,
            },
            // The lowest bit that is set, since opaque is the lowest of all.
            alpha: vk::CompositeAlphaFlagsKHR::from_raw(alphas & alphas.wrapping_neg()),
        })
    }

    pub(super) fn is_minimised(&self) -> bool {
        self.extent.contains(&0)
    }
}

fn extent(given: [u32; 2], capabilities: &vk::SurfaceCapabilitiesKHR) -> [u32; 2] {
    let [current, least, most] =
        [capabilities.current_extent, capabilities.min_image_extent, capabilities.max_image_extent]
            .map(|extent| [extent.width, extent.height]);
    match current {
        _ if given.contains(&0) => [0; 2],
        // On Wayland the window takes the size of its images.
        [u32::MAX, u32::MAX] => [0, 1].map(|axis| given[axis].max(least[axis]).min(most[axis])),
        _ => current,
    }
}

fn color_spaces(offer: &Offer) -> Vec<ColorSpace> {
    let known = || offer.formats.iter().filter(|it| Format::from_vk(it.format).is_some());
    let listed = |space: &ColorSpace| known().any(|it| it.color_space == space.to_vk());
    ColorSpace::ALL.into_iter().filter(listed).collect()
}

fn format(
    info: &SwapchainInfo,
    offer: &Offer,
    format_usage: impl Fn(Format) -> ImageUsage,
) -> Result<Format> {
    let (space, spaces) = (info.color_space, color_spaces(offer));
    ensure!(
        spaces.contains(&space),
        UnsupportedFormat,
        "{} needs the colour space {space:?}, and its window has {spaces:?}",
        info.name.label("swapchain")
    );
    let preferred: &[Format] = match space {
        ColorSpace::Srgb | ColorSpace::DisplayP3 => &PREFERRED,
        ColorSpace::Hdr10 => &PREFERRED_HDR,
        ColorSpace::ExtendedSrgbLinear => &[Format::Rgba16Float],
    };
    // A surface's usage holds for the surface. Each format can still lack some of it.
    let usable: Vec<_> = (offer.formats.iter())
        .filter(|offered| offered.color_space == space.to_vk())
        .filter_map(|offered| Format::from_vk(offered.format))
        .filter(|&format| format_usage(format).contains(info.usage))
        .collect();
    let chosen = match info.format {
        Some(wanted) => usable.contains(&wanted).then_some(wanted),
        None => preferred.iter().find(|format| usable.contains(format)).or(usable.first()).copied(),
    };
    chosen.ok_or_else(|| {
        error!(
            UnsupportedFormat,
            "{} needs {} for {:?}, and for that its window has {usable:?}",
            info.name.label("swapchain"),
            info.format.map_or("a format".into(), |format| format!("{format:?}")),
            info.usage
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn offer(formats: &[(vk::Format, vk::ColorSpaceKHR)]) -> Offer {
        let capabilities = vk::SurfaceCapabilitiesKHR::default()
            .min_image_count(2)
            .current_extent(vk::Extent2D { width: 640, height: 480 })
            .supported_usage_flags(vk::ImageUsageFlags::COLOR_ATTACHMENT)
            .supported_composite_alpha(vk::CompositeAlphaFlagsKHR::OPAQUE);
        let formats = formats
            .iter()
            .map(|&(format, color_space)| vk::SurfaceFormatKHR { format, color_space });
        Offer { capabilities, formats: formats.collect(), present_modes: Vec::new() }
    }

    fn plan(offer: &Offer) -> Plan {
        Plan::new(&SwapchainInfo::new(1, 1), offer, |_| ImageUsage::all()).unwrap()
    }

    const SRGB: vk::ColorSpaceKHR = vk::ColorSpaceKHR::SRGB_NONLINEAR;

    #[test]
    fn formats_of_other_colour_spaces_and_unknown_ones_are_passed_over() {
        let offer = offer(&[
            (vk::Format::B8G8R8A8_SRGB, vk::ColorSpaceKHR::DISPLAY_P3_NONLINEAR_EXT),
            (vk::Format::R5G6B5_UNORM_PACK16, SRGB),
            (vk::Format::A2B10G10R10_UNORM_PACK32, SRGB),
        ]);
        assert_eq!(plan(&offer).format, Format::Rgb10A2Unorm);
    }

    #[test]
    fn a_phone_gets_the_alpha_transform_and_image_count_that_it_has() {
        let mut offer = offer(&[(vk::Format::R8G8B8A8_SRGB, SRGB)]);
        assert_eq!(plan(&offer).image_count, 3);
        offer.capabilities = (offer.capabilities.max_image_count(2))
            .supported_composite_alpha(vk::CompositeAlphaFlagsKHR::INHERIT)
            .supported_transforms(vk::SurfaceTransformFlagsKHR::ROTATE_90)
            .current_transform(vk::SurfaceTransformFlagsKHR::ROTATE_90);
        let plan = plan(&offer);
        assert_eq!(plan.image_count, 2);
        assert_eq!(plan.alpha, vk::CompositeAlphaFlagsKHR::INHERIT);
        assert_eq!(plan.transform, vk::SurfaceTransformFlagsKHR::ROTATE_90);
        assert_eq!(plan.usage, vk::ImageUsageFlags::COLOR_ATTACHMENT);
    }
}
