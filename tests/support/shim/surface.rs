//! Wrappers that make a surface look like another window system's, and record how it is used.

use ash::vk;

use super::loader::{items, wrappers};
use super::{Present, SwapchainRequest};

type Edit<T> = Option<Box<dyn Fn(&mut T) + Send>>;

#[derive(Default)]
pub(super) struct Surface {
    pub(super) capabilities: Edit<vk::SurfaceCapabilitiesKHR>,
    pub(super) formats: Edit<Vec<vk::SurfaceFormatKHR>>,
    pub(super) present_modes: Edit<Vec<vk::PresentModeKHR>>,
    pub(super) requests: Vec<SwapchainRequest>,
    pub(super) presents: Vec<Present>,
}

/// Answers one half of Vulkan's count-then-fill protocol from the edited list.
///
/// # Safety
/// `out` must be null, or have room for `*count` values.
unsafe fn enumerate<T: Copy + Default>(
    real: impl Fn(*mut u32, *mut T) -> vk::Result,
    edit: &Edit<Vec<T>>,
    count: *mut u32,
    out: *mut T,
) -> vk::Result {
    let Some(edit) = edit else { return real(count, out) };
    let mut length = 0;
    if let Err(error) = real(&mut length, std::ptr::null_mut()).result() {
        return error;
    }
    let mut list = vec![T::default(); length as usize];
    if let Err(error) = real(&mut length, list.as_mut_ptr()).result() {
        return error;
    }
    edit(&mut list);
    let mut length = list.len();
    // SAFETY: the caller's promise.
    unsafe {
        if !out.is_null() {
            length = length.min(*count as usize);
            out.copy_from_nonoverlapping(list.as_ptr(), length);
        }
        *count = length as u32;
    }
    if length < list.len() { vk::Result::INCOMPLETE } else { vk::Result::SUCCESS }
}

wrappers! {
    |state, call, real|

    PFN_vkGetPhysicalDeviceSurfaceCapabilitiesKHR(
        adapter: vk::PhysicalDevice,
        surface: vk::SurfaceKHR,
        capabilities: *mut vk::SurfaceCapabilitiesKHR
    ) -> vk::Result {
        let result = state.fallible(call, &mut || real(adapter, surface, capabilities));
        if let (vk::Result::SUCCESS, Some(edit)) = (result, &state.lock().surface.capabilities) {
            edit(&mut *capabilities);
        }
        result
    }

    PFN_vkGetPhysicalDeviceSurfaceFormatsKHR(
        adapter: vk::PhysicalDevice,
        surface: vk::SurfaceKHR,
        count: *mut u32,
        formats: *mut vk::SurfaceFormatKHR
    ) -> vk::Result {
        let real = |count, formats| real(adapter, surface, count, formats);
        state.fallible(call, &mut || enumerate(real, &state.lock().surface.formats, count, formats))
    }

    PFN_vkGetPhysicalDeviceSurfacePresentModesKHR(
        adapter: vk::PhysicalDevice,
        surface: vk::SurfaceKHR,
        count: *mut u32,
        modes: *mut vk::PresentModeKHR
    ) -> vk::Result {
        let real = |count, modes| real(adapter, surface, count, modes);
        state.fallible(call, &mut || {
            enumerate(real, &state.lock().surface.present_modes, count, modes)
        })
    }

    PFN_vkCreateSwapchainKHR(
        device: vk::Device,
        info: *const vk::SwapchainCreateInfoKHR,
        callbacks: *const vk::AllocationCallbacks,
        swapchain: *mut vk::SwapchainKHR
    ) -> vk::Result {
        let asked = &*info;
        state.lock().surface.requests.push(SwapchainRequest {
            extent: asked.image_extent,
            format: asked.image_format,
            color_space: asked.image_color_space,
            usage: asked.image_usage,
            present_mode: asked.present_mode,
            min_image_count: asked.min_image_count,
        });
        state.create(call, swapchain, || real(device, info, callbacks, swapchain))
    }

    PFN_vkQueuePresentKHR(queue: vk::Queue, info: *const vk::PresentInfoKHR) -> vk::Result {
        let asked = &*info;
        let waits = items(asked.p_wait_semaphores, asked.wait_semaphore_count);
        let swapchains = items(asked.p_swapchains, asked.swapchain_count);
        let indices = items(asked.p_image_indices, asked.swapchain_count);
        for (&swapchain, &image_index) in swapchains.iter().zip(indices) {
            let present = Present { swapchain, image_index, wait_semaphores: waits.to_vec() };
            state.lock().surface.presents.push(present);
        }
        state.fallible(call, &mut || state.on_queue(|| real(queue, info)))
    }
}
