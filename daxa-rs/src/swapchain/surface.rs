//! Vulkan's side of a window.

use std::ffi::CStr;
use std::fmt::Display;
use std::sync::Arc;

use ash::{khr, vk};
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};

use super::SwapchainInfo;
use super::plan::{Offer, Plan};
use crate::adapter::Gpu;
use crate::error::{Error, Result, ensure, error};
use crate::types::Queue;

pub(super) trait Window: HasWindowHandle + HasDisplayHandle + Send + Sync {}

impl<T: HasWindowHandle + HasDisplayHandle + Send + Sync> Window for T {}

// The manual says to pass an `Arc`. That must not depend on a feature which another crate asks for.
const _: fn(Arc<dyn Window>) -> Box<dyn Window> = |window| Box::new(window);

/// Held by every Vulkan swapchain made for it, so it outlives them.
pub(super) struct Surface {
    pub(super) raw: vk::SurfaceKHR,
    functions: khr::surface::Instance,
    pub(super) gpu: Arc<Gpu>,
    /// A window's handles are valid for as long as it lives.
    _window: Arc<dyn Window>,
}

impl Surface {
    /// For a device with `Features::SWAPCHAIN`.
    pub(super) fn new(gpu: &Arc<Gpu>, window: &Arc<dyn Window>) -> Result<Self> {
        let unusable = |cause: &dyn Display| error!(Surface, "the window cannot be used: {cause}");
        let display = window.display_handle().map_err(|cause| unusable(&cause))?.as_raw();
        let handle = window.window_handle().map_err(|cause| unusable(&cause))?.as_raw();
        let extensions = ash_window::enumerate_required_extensions(display)
            .map_err(|_| unusable(&format_args!("Vulkan has no surfaces for {display:?}")))?;
        let instance = &gpu.instance;
        for &name in extensions {
            // SAFETY: these are ash's own constants, which end with a NUL.
            let name = unsafe { CStr::from_ptr(name) };
            if !instance.has_extension(name) {
                return Err(unusable(&format_args!("the Vulkan driver lacks {name:?}")));
            }
        }
        // SAFETY: the extensions are on, and the surface keeps the window alive.
        let raw = unsafe {
            ash_window::create_surface(&instance.entry, &instance.raw, display, handle, None)
        }
        .map_err(|result| fail(gpu, result, "create a surface for the window"))?;
        let functions = khr::surface::Instance::new(&instance.entry, &instance.raw);
        let surface = Self { raw, functions, gpu: gpu.clone(), _window: window.clone() };

        let family = gpu.queues.place(Queue::Main).family;
        // SAFETY: the adapter and the surface came from one instance.
        let reaches = unsafe {
            surface.functions.get_physical_device_surface_support(gpu.physical, family, raw)
        }
        .map_err(|result| fail(gpu, result, "ask about the window"))?;
        ensure!(
            reaches,
            Surface,
            "{} cannot present to this window; choose another adapter with DAXA_ADAPTER",
            gpu.adapter.name
        );
        Ok(surface)
    }

    /// The swapchain that would suit the window as it is now.
    pub(super) fn plan(&self, info: &SwapchainInfo) -> Result<Plan> {
        let Self { raw, functions, gpu, .. } = self;
        let fail = |result| fail(gpu, result, "ask about the window");
        // SAFETY: the adapter can present to the surface.
        let offer = unsafe {
            Offer {
                capabilities: functions
                    .get_physical_device_surface_capabilities(gpu.physical, *raw)
                    .map_err(fail)?,
                formats: functions
                    .get_physical_device_surface_formats(gpu.physical, *raw)
                    .map_err(fail)?,
                present_modes: functions
                    .get_physical_device_surface_present_modes(gpu.physical, *raw)
                    .map_err(fail)?,
            }
        };
        Plan::new(info, &offer, |format| gpu.format_usage(format))
    }
}

/// As `Gpu::fail`, where the results that say nothing in particular are about the window.
pub(super) fn fail(gpu: &Gpu, result: vk::Result, action: impl Display) -> Error {
    match result {
        vk::Result::ERROR_INITIALIZATION_FAILED | vk::Result::ERROR_EXTENSION_NOT_PRESENT => {
            error!(Surface, "could not {action}: the driver returned {result:?}")
        }
        _ => gpu.fail(result, format_args!("{action}")),
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        // SAFETY: its swapchains are gone, and the window drops after it.
        unsafe { self.functions.destroy_surface(self.raw, None) };
    }
}
