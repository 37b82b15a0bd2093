//! The format, usage and present mode that a swapchain asks for, and what it refuses.

use daxa::ErrorKind::*;
use daxa::ash::vk;
use daxa::raw_window_handle::*;
use daxa::*;

use crate::stage::*;
use crate::support::assert_error;

#[test]
fn every_listed_mode_presents() {
    let stage = Stage::new();
    let mut swapchain = stage.swapchain();
    assert!(swapchain.present_modes().contains(&PresentMode::Fifo));
    for mode in swapchain.present_modes().to_vec() {
        swapchain.set_present_mode(mode);
        stage.show(&mut swapchain);
        let asked = stage.shim.swapchain_requests().pop().unwrap().present_mode;
        assert_eq!(swapchain.present_mode(), mode);
        assert_eq!(format!("{asked:?}").replace('_', ""), format!("{mode:?}").to_uppercase());
    }
}

#[test]
fn a_mode_that_is_absent_or_needs_an_extension_is_never_used() {
    let stage = Stage::new();
    stage.shim.edit_present_modes(|modes| {
        let latest_ready = vk::PresentModeKHR::from_raw(1_000_361_000);
        *modes =
            vec![latest_ready, vk::PresentModeKHR::SHARED_DEMAND_REFRESH, vk::PresentModeKHR::FIFO];
    });
    let mut swapchain = stage.try_swapchain(&info().present_mode(PresentMode::Mailbox)).unwrap();
    assert_eq!(swapchain.present_modes(), [PresentMode::Fifo]);
    assert_eq!(swapchain.present_mode(), PresentMode::Fifo);
    stage.show(&mut swapchain);
    assert_eq!(stage.shim.swapchain_requests()[0].present_mode, vk::PresentModeKHR::FIFO);
}

#[test]
fn a_usage_that_the_surface_has_and_the_format_lacks_is_never_asked_for() {
    let stage = Stage::new();
    let storage = info().usage(ImageUsage::STORAGE);
    assert_eq!(stage.try_swapchain(&storage).unwrap().format(), Format::Bgra8Unorm);
    drop(stage.swapchain());
    let requests = stage.shim.swapchain_requests();
    let stores =
        requests.iter().map(|it| (it.format, it.usage.contains(vk::ImageUsageFlags::STORAGE)));
    assert!(stores.eq([(vk::Format::B8G8R8A8_UNORM, true), (vk::Format::B8G8R8A8_SRGB, false)]));

    let error = stage.try_swapchain(&storage.format(Format::Bgra8Srgb)).unwrap_err();
    assert_error(&error, UnsupportedFormat, &["\"main\"", "Bgra8Srgb", "STORAGE", "[Bgra8Unorm]"]);
}

#[test]
fn a_window_that_allows_no_copies_says_so_at_the_copy() {
    let stage = Stage::new();
    stage.shim.edit_surface_capabilities(|it| {
        it.supported_usage_flags = vk::ImageUsageFlags::COLOR_ATTACHMENT
    });
    let error = stage.try_swapchain(&info().usage(ImageUsage::SAMPLED)).unwrap_err();
    assert_error(&error, MissingUsage, &["SAMPLED"]);
    let mut swapchain = stage.swapchain();
    let image = stage.show(&mut swapchain).image;
    let error = stage.device.refusal(|commands| commands.clear_image(image, ClearValue::Zero));
    assert_error(&error, MissingUsage, &["TRANSFER_DST"]);
}

#[test]
fn what_cannot_work_is_refused_by_name() {
    struct Closed;
    impl HasDisplayHandle for Closed {
        fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
            Ok(DisplayHandle::android())
        }
    }
    impl HasWindowHandle for Closed {
        fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
            Err(HandleError::Unavailable)
        }
    }

    let stage = Stage::new();
    let refused =
        |info, kind, part| assert_error(&stage.try_swapchain(&info).unwrap_err(), kind, &[part]);
    refused(info().frames_in_flight(0), InvalidSize, "frame in flight");
    refused(info().frames_in_flight(9), LimitExceeded, "the most is 8");
    refused(info().format(Format::D32Float), UnsupportedFormat, "D32Float");
    let error = stage.device.create_swapchain(Closed, &info()).unwrap_err();
    assert_error(&error, Surface, &["the window cannot be used"]);

    let stage = Stage::with(DeviceInfo::new().disabled_features(Features::SWAPCHAIN));
    assert_error(&stage.try_swapchain(&info()).unwrap_err(), MissingFeature, &["SWAPCHAIN"]);
}

#[test]
fn high_dynamic_range_is_asked_for_where_the_window_has_it() {
    let stage = Stage::new();
    let (format, color_space) =
        (vk::Format::A2B10G10R10_UNORM_PACK32, vk::ColorSpaceKHR::HDR10_ST2084_EXT);
    stage.shim.edit_surface_formats(move |all| {
        all.push(vk::SurfaceFormatKHR { format: vk::Format::B8G8R8A8_UNORM, color_space });
        all.push(vk::SurfaceFormatKHR { format, color_space });
    });
    assert_eq!(stage.swapchain().color_spaces(), [ColorSpace::Srgb, ColorSpace::Hdr10]);
    let error = stage.try_swapchain(&info().color_space(ColorSpace::DisplayP3)).unwrap_err();
    assert_error(&error, UnsupportedFormat, &["DisplayP3", "[Srgb, Hdr10]"]);
    // The real window has no such format, so the request must not reach it.
    stage.shim.fail_every("vkCreateSwapchainKHR", vk::Result::ERROR_INITIALIZATION_FAILED);
    stage.try_swapchain(&info().color_space(ColorSpace::Hdr10)).unwrap_err();
    let asked = stage.shim.swapchain_requests().pop().unwrap();
    assert_eq!((asked.format, asked.color_space), (format, color_space));
}
