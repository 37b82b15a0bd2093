//! Wrappers for the calls that only need to be counted, recorded or failed.

use std::ffi::{CStr, c_char, c_void};

use ash::vk;

use super::loader::{items, wrappers};

/// # Safety
/// `text` must be null or NUL-terminated.
unsafe fn owned(text: *const c_char) -> String {
    if text.is_null() {
        return String::new();
    }
    // SAFETY: the caller's promise.
    unsafe { CStr::from_ptr(text) }.to_string_lossy().into()
}

/// Adds to the wrappers in the first braces: those in the second, which cannot fail, and then
/// plain fallible functions.
macro_rules! with_fallible {
    (
        |$state:ident, $call:ident, $real:ident| { $($special:tt)* }
        { $($void:ident($($void_argument:ident: $void_type:ty),*);)* }
        $($pfn:ident($($argument:ident: $type:ty),*);)*
    ) => {
        wrappers! {
            |$state, $call, $real|
            $($special)*
            $($void($($void_argument: $void_type),*) {
                $state.count($call);
                $real($($void_argument),*)
            })*
            $($pfn($($argument: $type),*) -> vk::Result {
                $state.fallible($call, &mut || $real($($argument),*))
            })*
        }
    };
}

with_fallible! {
    |state, call, real| {
        PFN_vkEndCommandBuffer(commands: vk::CommandBuffer) -> vk::Result {
            // Even a failed end leaves the recording state.
            let actual = real(commands);
            state.fallible(call, &mut || actual)
        }

        PFN_vkWaitSemaphores(
            device: vk::Device,
            info: *const vk::SemaphoreWaitInfo,
            timeout: u64
        ) -> vk::Result {
            let timeout = if timeout > 0 && state.lock().stretch_waits { u64::MAX } else { timeout };
            state.fallible(call, &mut || real(device, info, timeout))
        }

        PFN_vkSetDebugUtilsObjectNameEXT(
            device: vk::Device,
            info: *const vk::DebugUtilsObjectNameInfoEXT
        ) -> vk::Result {
            state.lock().debug_names.push(((*info).object_type, owned((*info).p_object_name)));
            state.fallible(call, &mut || real(device, info))
        }

        PFN_vkCmdBeginDebugUtilsLabelEXT(
            commands: vk::CommandBuffer,
            label: *const vk::DebugUtilsLabelEXT
        ) {
            state.count(call);
            state.lock().debug_labels.push(owned((*label).p_label_name));
            real(commands, label)
        }

        PFN_vkCmdInsertDebugUtilsLabelEXT(
            commands: vk::CommandBuffer,
            label: *const vk::DebugUtilsLabelEXT
        ) {
            state.count(call);
            state.lock().debug_labels.push(owned((*label).p_label_name));
            real(commands, label)
        }

        PFN_vkUpdateDescriptorSets(
            device: vk::Device,
            write_count: u32,
            writes: *const vk::WriteDescriptorSet,
            copy_count: u32,
            copies: *const vk::CopyDescriptorSet
        ) {
            state.count(call);
            let mut records = state.lock();
            for write in items(writes, write_count) {
                let total = records.descriptor_writes.entry(write.descriptor_type).or_default();
                *total += u64::from(write.descriptor_count);
            }
            for copy in items(copies, copy_count) {
                records.descriptor_copies += u64::from(copy.descriptor_count);
            }
            drop(records);
            real(device, write_count, writes, copy_count, copies)
        }
    }

    {
        PFN_vkGetPhysicalDeviceFormatProperties2(
            adapter: vk::PhysicalDevice, format: vk::Format, properties: *mut vk::FormatProperties2
        );
        PFN_vkCmdPipelineBarrier2(commands: vk::CommandBuffer, info: *const vk::DependencyInfo);
        PFN_vkCmdCopyImage(
            commands: vk::CommandBuffer, source: vk::Image, source_layout: vk::ImageLayout,
            destination: vk::Image, layout: vk::ImageLayout, count: u32,
            regions: *const vk::ImageCopy
        );
        PFN_vkCmdBlitImage(
            commands: vk::CommandBuffer, source: vk::Image, source_layout: vk::ImageLayout,
            destination: vk::Image, layout: vk::ImageLayout, count: u32,
            regions: *const vk::ImageBlit, filter: vk::Filter
        );
        PFN_vkGetPhysicalDeviceQueueFamilyProperties(
            adapter: vk::PhysicalDevice, count: *mut u32, families: *mut vk::QueueFamilyProperties
        );
        PFN_vkGetPhysicalDeviceProperties2(
            adapter: vk::PhysicalDevice, properties: *mut vk::PhysicalDeviceProperties2
        );
        PFN_vkGetPhysicalDeviceMemoryProperties2(
            adapter: vk::PhysicalDevice, properties: *mut vk::PhysicalDeviceMemoryProperties2
        );
        PFN_vkGetDescriptorSetLayoutSupport(
            device: vk::Device, info: *const vk::DescriptorSetLayoutCreateInfo,
            answer: *mut vk::DescriptorSetLayoutSupport
        );
    }

    PFN_vkEnumeratePhysicalDevices(
        instance: vk::Instance, count: *mut u32, adapters: *mut vk::PhysicalDevice
    );
    PFN_vkEnumerateDeviceExtensionProperties(
        adapter: vk::PhysicalDevice, layer: *const c_char, count: *mut u32,
        extensions: *mut vk::ExtensionProperties
    );
    PFN_vkGetPhysicalDeviceImageFormatProperties(
        adapter: vk::PhysicalDevice, format: vk::Format, kind: vk::ImageType,
        tiling: vk::ImageTiling, usage: vk::ImageUsageFlags, flags: vk::ImageCreateFlags,
        properties: *mut vk::ImageFormatProperties
    );
    PFN_vkGetPhysicalDeviceImageFormatProperties2(
        adapter: vk::PhysicalDevice, info: *const vk::PhysicalDeviceImageFormatInfo2,
        properties: *mut vk::ImageFormatProperties2
    );
    PFN_vkGetPhysicalDeviceSurfaceSupportKHR(
        adapter: vk::PhysicalDevice, family: u32, surface: vk::SurfaceKHR,
        supported: *mut vk::Bool32
    );
    PFN_vkMapMemory(
        device: vk::Device, memory: vk::DeviceMemory, offset: u64, size: u64,
        flags: vk::MemoryMapFlags, address: *mut *mut c_void
    );
    PFN_vkFlushMappedMemoryRanges(
        device: vk::Device, count: u32, ranges: *const vk::MappedMemoryRange
    );
    PFN_vkInvalidateMappedMemoryRanges(
        device: vk::Device, count: u32, ranges: *const vk::MappedMemoryRange
    );
    PFN_vkBindBufferMemory(
        device: vk::Device, buffer: vk::Buffer, memory: vk::DeviceMemory, offset: u64
    );
    PFN_vkBindImageMemory(
        device: vk::Device, image: vk::Image, memory: vk::DeviceMemory, offset: u64
    );
    PFN_vkBindBufferMemory2(device: vk::Device, count: u32, infos: *const vk::BindBufferMemoryInfo);
    PFN_vkBindImageMemory2(device: vk::Device, count: u32, infos: *const vk::BindImageMemoryInfo);
    PFN_vkAllocateDescriptorSets(
        device: vk::Device, info: *const vk::DescriptorSetAllocateInfo, sets: *mut vk::DescriptorSet
    );
    PFN_vkAllocateCommandBuffers(
        device: vk::Device, info: *const vk::CommandBufferAllocateInfo,
        commands: *mut vk::CommandBuffer
    );
    PFN_vkBeginCommandBuffer(commands: vk::CommandBuffer, info: *const vk::CommandBufferBeginInfo);
    PFN_vkResetCommandBuffer(commands: vk::CommandBuffer, flags: vk::CommandBufferResetFlags);
    PFN_vkResetCommandPool(
        device: vk::Device, pool: vk::CommandPool, flags: vk::CommandPoolResetFlags
    );
    PFN_vkSignalSemaphore(device: vk::Device, info: *const vk::SemaphoreSignalInfo);
    PFN_vkWaitForFences(
        device: vk::Device, count: u32, fences: *const vk::Fence, all: vk::Bool32, timeout: u64
    );
    PFN_vkResetFences(device: vk::Device, count: u32, fences: *const vk::Fence);
    PFN_vkGetFenceStatus(device: vk::Device, fence: vk::Fence);
    PFN_vkGetQueryPoolResults(
        device: vk::Device, pool: vk::QueryPool, first: u32, count: u32, size: usize,
        data: *mut c_void, stride: u64, flags: vk::QueryResultFlags
    );
    PFN_vkGetPipelineCacheData(
        device: vk::Device, cache: vk::PipelineCache, size: *mut usize, data: *mut c_void
    );
    PFN_vkGetRayTracingShaderGroupHandlesKHR(
        device: vk::Device, pipeline: vk::Pipeline, first: u32, count: u32, size: usize,
        data: *mut c_void
    );
    PFN_vkGetSwapchainImagesKHR(
        device: vk::Device, swapchain: vk::SwapchainKHR, count: *mut u32, images: *mut vk::Image
    );
    PFN_vkAcquireNextImageKHR(
        device: vk::Device, swapchain: vk::SwapchainKHR, timeout: u64, semaphore: vk::Semaphore,
        fence: vk::Fence, index: *mut u32
    );
}
