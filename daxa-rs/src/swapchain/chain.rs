//! One Vulkan swapchain, with its semaphores. A resize replaces it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use ash::prelude::VkResult;
use ash::{khr, vk};

use super::SwapchainInfo;
use super::plan::Plan;
use super::surface::{Surface, fail};
use crate::adapter::{Gpu, insist_on_idle, one_at_a_time};
use crate::error::Result;

/// Held by its images, and by a zombie that waits for a submit after its last present.
pub(super) struct Chain {
    pub(super) raw: vk::SwapchainKHR,
    pub(super) images: Vec<vk::Image>,
    /// By frame in flight: one is free again once that frame has finished.
    pub(super) acquired: Vec<vk::Semaphore>,
    /// By image: only the next acquire of an image shows that its present is done with this.
    pub(super) drawn: Vec<vk::Semaphore>,
    /// Nothing will follow a present that is still held back. Only the queue's borrower uses it.
    is_given_up: AtomicBool,
    functions: khr::swapchain::Device,
    surface: Arc<Surface>,
}

impl Chain {
    /// This retires `old`, even if it fails.
    ///
    /// # Safety
    ///
    /// `plan` is a fresh one of `surface`, and not minimised. `old` is the surface's swapchain if it
    /// has one that is not retired, and no other thread is using it.
    pub(super) unsafe fn new(
        surface: &Arc<Surface>,
        info: &SwapchainInfo,
        plan: &Plan,
        old: Option<&Self>,
    ) -> Result<Self> {
        let (gpu, label) = (&surface.gpu, info.name.label("swapchain"));
        let fail = |result| fail(gpu, result, format_args!("create {label}"));
        let ([width, height], (sharing, families)) =
            (plan.extent, gpu.queues.sharing(info.queue()));
        let create = vk::SwapchainCreateInfoKHR::default()
            .surface(surface.raw)
            .min_image_count(plan.image_count)
            .image_format(plan.format.to_vk())
            .image_color_space(info.color_space.to_vk())
            .image_extent(vk::Extent2D { width, height })
            .image_array_layers(1)
            .image_usage(plan.usage)
            .image_sharing_mode(sharing)
            .queue_family_indices(families)
            .pre_transform(plan.transform)
            .composite_alpha(plan.alpha)
            .present_mode(plan.present_mode.to_vk())
            .clipped(true)
            .old_swapchain(old.map_or(vk::SwapchainKHR::null(), |old| old.raw));
        let functions = khr::swapchain::Device::new(&gpu.instance.raw, &gpu.device);
        // SAFETY: the caller's promise, and the plan asks only for what the surface offered.
        let raw = one_at_a_time(|| unsafe { functions.create_swapchain(&create, None) });
        let raw = raw.map_err(fail)?;
        gpu.set_name(raw, &info.name);
        let (images, acquired, drawn, is_given_up) = Default::default();
        let mut chain =
            Self { raw, images, acquired, drawn, is_given_up, functions, surface: surface.clone() };

        // SAFETY: the swapchain has just been made.
        chain.images = unsafe { chain.functions.get_swapchain_images(raw) }.map_err(fail)?;
        // SAFETY: the call has no preconditions.
        let semaphore = || unsafe { gpu.device.create_semaphore(&Default::default(), None) };
        for _ in 0..info.frames_in_flight {
            chain.acquired.push(semaphore().map_err(fail)?);
        }
        for _ in 0..chain.images.len() {
            chain.drawn.push(semaphore().map_err(fail)?);
        }
        Ok(chain)
    }

    /// The index of the next image, and whether the swapchain is suboptimal.
    ///
    /// # Safety
    ///
    /// It is not retired, has no acquired image, and no other thread is using it. The last wait on
    /// the semaphore of `slot` has run.
    pub(super) unsafe fn acquire(&self, slot: usize, timeout: Duration) -> VkResult<(u32, bool)> {
        let nanoseconds = u64::try_from(timeout.as_nanos()).unwrap_or(u64::MAX);
        let (semaphore, fence) = (self.acquired[slot], vk::Fence::null());
        // SAFETY: the caller's promise.
        unsafe { self.functions.acquire_next_image(self.raw, nanoseconds, semaphore, fence) }
    }

    /// Says whether the swapchain is suboptimal.
    ///
    /// # Safety
    ///
    /// The image is acquired, the signal of its semaphore was submitted, and no other thread is
    /// using the swapchain or `queue`, which is the main one.
    pub(super) unsafe fn present(&self, queue: vk::Queue, image: u32) -> VkResult<bool> {
        let (waits, chains, images) = ([self.drawn[image as usize]], [self.raw], [image]);
        let info = vk::PresentInfoKHR::default()
            .wait_semaphores(&waits)
            .swapchains(&chains)
            .image_indices(&images);
        // SAFETY: the caller's promise.
        let result = unsafe { self.functions.queue_present(queue, &info) };
        if self.is_given_up.load(Relaxed) {
            // SAFETY: the caller's promise.
            unsafe { wait_for_presents(&self.surface.gpu, queue) };
        }
        result
    }

    /// From now on each present is waited for, as no later submit will show that it is done.
    pub(super) fn give_up(&self) {
        self.is_given_up.store(true, Relaxed);
    }
}

/// Waits until the presents that have reached the driver are done with their semaphores. Submits
/// that are held back have not reached the queue, so this always ends.
///
/// # Safety
///
/// No other thread is using `queue`.
pub(super) unsafe fn wait_for_presents(gpu: &Gpu, queue: vk::Queue) {
    // SAFETY: the caller's promise.
    if let Err(result) = insist_on_idle(|| unsafe { gpu.device.queue_wait_idle(queue) }) {
        // This notes a lost device. After any other failure the zombies still wait for the lists.
        drop(gpu.fail(result, format_args!("wait for the main queue")));
    }
}

impl Drop for Chain {
    fn drop(&mut self) {
        // SAFETY: its zombies have waited. The swapchain goes first, which ends its presents.
        unsafe {
            self.functions.destroy_swapchain(self.raw, None);
            for &semaphore in self.acquired.iter().chain(&self.drawn) {
                self.surface.gpu.device.destroy_semaphore(semaphore, None);
            }
        }
    }
}
