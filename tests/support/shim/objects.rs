//! Wrappers that count objects as they are created and destroyed.

use ash::vk::{self, AllocationCallbacks, Handle};

use super::loader::{Target, items, wrappers};
use super::state::State;

impl State {
    /// # Safety
    /// `real` must write a handle to `object` when it succeeds.
    pub(super) unsafe fn create<H: Handle + Copy>(
        &self,
        call: &'static str,
        object: *mut H,
        mut real: impl FnMut() -> vk::Result,
    ) -> vk::Result {
        let result = self.fallible(call, &mut real);
        if result == vk::Result::SUCCESS {
            // SAFETY: the caller's promise.
            self.add_live(unsafe { *object }, 1);
        }
        result
    }

    pub(super) fn destroy(&self, call: &'static str, object: impl Handle) {
        self.count(call);
        self.add_live(object, -1);
    }

    /// # Safety
    /// `pipelines` must have room for `count` handles.
    unsafe fn create_pipelines(
        &self,
        call: &'static str,
        (pipelines, count): (*mut vk::Pipeline, u32),
        mut real: impl FnMut() -> vk::Result,
    ) -> vk::Result {
        // SAFETY: the caller's promise. Vulkan leaves null in place of each pipeline that failed.
        unsafe { pipelines.write_bytes(0, count as usize) };
        let result = self.fallible(call, &mut real);
        // SAFETY: every handle was initialised above.
        for &pipeline in unsafe { items(pipelines, count) } {
            self.add_live(pipeline, 1);
        }
        result
    }
}

/// Adds the usual pair of create and destroy functions to the wrappers given in braces.
macro_rules! with_pairs {
    (
        |$state:ident, $call:ident, $real:ident| { $($special:tt)* }
        $($parent:ident, $object:ident, $info:ident: $create:ident $($destroy:ident)?;)*
    ) => {
        wrappers! {
            |$state, $call, $real|
            $($special)*
            $(
                $create(
                    parent: vk::$parent,
                    info: *const vk::$info,
                    callbacks: *const AllocationCallbacks,
                    object: *mut vk::$object
                ) -> vk::Result {
                    $state.create($call, object, || $real(parent, info, callbacks, object))
                }
                $($destroy(
                    parent: vk::$parent,
                    object: vk::$object,
                    callbacks: *const AllocationCallbacks
                ) {
                    $state.destroy($call, object);
                    $real(parent, object, callbacks)
                })?
            )*
        }
    };
}

with_pairs! {
    |state, call, real| {
        PFN_vkDestroyInstance(instance: vk::Instance, callbacks: *const AllocationCallbacks) {
            state.destroy(call, instance);
            Target::forget(instance);
            real(instance, callbacks)
        }

        PFN_vkCreateDevice(
            adapter: vk::PhysicalDevice,
            info: *const vk::DeviceCreateInfo,
            callbacks: *const AllocationCallbacks,
            device: *mut vk::Device
        ) -> vk::Result {
            let result = state.create(call, device, || real(adapter, info, callbacks, device));
            if result == vk::Result::SUCCESS {
                Target::of(adapter).add_device(*device);
            }
            result
        }

        PFN_vkDestroyDevice(device: vk::Device, callbacks: *const AllocationCallbacks) {
            state.destroy(call, device);
            state.lock().gpus.remove(&device);
            Target::forget(device);
            real(device, callbacks)
        }

        PFN_vkAllocateMemory(
            device: vk::Device,
            info: *const vk::MemoryAllocateInfo,
            callbacks: *const AllocationCallbacks,
            memory: *mut vk::DeviceMemory
        ) -> vk::Result {
            let size = (*info).allocation_size;
            state.create(call, memory, || {
                let mut records = state.lock();
                let total = records.allocations.values().sum::<u64>().saturating_add(size);
                if records.memory_limit.is_some_and(|limit| total > limit) {
                    return vk::Result::ERROR_OUT_OF_DEVICE_MEMORY;
                }
                let result = real(device, info, callbacks, memory);
                if result == vk::Result::SUCCESS {
                    records.allocations.insert(*memory, size);
                }
                result
            })
        }

        PFN_vkFreeMemory(
            device: vk::Device,
            memory: vk::DeviceMemory,
            callbacks: *const AllocationCallbacks
        ) {
            state.destroy(call, memory);
            state.lock().allocations.remove(&memory);
            real(device, memory, callbacks)
        }

        PFN_vkCreateComputePipelines(
            device: vk::Device,
            cache: vk::PipelineCache,
            count: u32,
            infos: *const vk::ComputePipelineCreateInfo,
            callbacks: *const AllocationCallbacks,
            pipelines: *mut vk::Pipeline
        ) -> vk::Result {
            let real = || real(device, cache, count, infos, callbacks, pipelines);
            state.create_pipelines(call, (pipelines, count), real)
        }

        PFN_vkCreateGraphicsPipelines(
            device: vk::Device,
            cache: vk::PipelineCache,
            count: u32,
            infos: *const vk::GraphicsPipelineCreateInfo,
            callbacks: *const AllocationCallbacks,
            pipelines: *mut vk::Pipeline
        ) -> vk::Result {
            let real = || real(device, cache, count, infos, callbacks, pipelines);
            state.create_pipelines(call, (pipelines, count), real)
        }

        PFN_vkCreateRayTracingPipelinesKHR(
            device: vk::Device,
            deferred: vk::DeferredOperationKHR,
            cache: vk::PipelineCache,
            count: u32,
            infos: *const vk::RayTracingPipelineCreateInfoKHR,
            callbacks: *const AllocationCallbacks,
            pipelines: *mut vk::Pipeline
        ) -> vk::Result {
            let real = || real(device, deferred, cache, count, infos, callbacks, pipelines);
            state.create_pipelines(call, (pipelines, count), real)
        }

        PFN_vkDestroyPipeline(
            device: vk::Device,
            pipeline: vk::Pipeline,
            callbacks: *const AllocationCallbacks
        ) {
            state.destroy(call, pipeline);
            real(device, pipeline, callbacks)
        }

        PFN_vkDestroySwapchainKHR(
            device: vk::Device,
            swapchain: vk::SwapchainKHR,
            callbacks: *const AllocationCallbacks
        ) {
            state.destroy(call, swapchain);
            real(device, swapchain, callbacks)
        }
    }

    Device, Buffer, BufferCreateInfo: PFN_vkCreateBuffer PFN_vkDestroyBuffer;
    Device, Image, ImageCreateInfo: PFN_vkCreateImage PFN_vkDestroyImage;
    Device, ImageView, ImageViewCreateInfo: PFN_vkCreateImageView PFN_vkDestroyImageView;
    Device, Sampler, SamplerCreateInfo: PFN_vkCreateSampler PFN_vkDestroySampler;
    Device, Fence, FenceCreateInfo: PFN_vkCreateFence PFN_vkDestroyFence;
    Device, Event, EventCreateInfo: PFN_vkCreateEvent PFN_vkDestroyEvent;
    Device, QueryPool, QueryPoolCreateInfo: PFN_vkCreateQueryPool PFN_vkDestroyQueryPool;
    Device, CommandPool, CommandPoolCreateInfo: PFN_vkCreateCommandPool PFN_vkDestroyCommandPool;
    Device, ShaderModule, ShaderModuleCreateInfo:
        PFN_vkCreateShaderModule PFN_vkDestroyShaderModule;
    Device, PipelineCache, PipelineCacheCreateInfo:
        PFN_vkCreatePipelineCache PFN_vkDestroyPipelineCache;
    Device, PipelineLayout, PipelineLayoutCreateInfo:
        PFN_vkCreatePipelineLayout PFN_vkDestroyPipelineLayout;
    Device, DescriptorPool, DescriptorPoolCreateInfo:
        PFN_vkCreateDescriptorPool PFN_vkDestroyDescriptorPool;
    Device, DescriptorSetLayout, DescriptorSetLayoutCreateInfo:
        PFN_vkCreateDescriptorSetLayout PFN_vkDestroyDescriptorSetLayout;
    Device, AccelerationStructureKHR, AccelerationStructureCreateInfoKHR:
        PFN_vkCreateAccelerationStructureKHR PFN_vkDestroyAccelerationStructureKHR;
    Instance, DebugUtilsMessengerEXT, DebugUtilsMessengerCreateInfoEXT:
        PFN_vkCreateDebugUtilsMessengerEXT PFN_vkDestroyDebugUtilsMessengerEXT;
    Instance, SurfaceKHR, XlibSurfaceCreateInfoKHR:
        PFN_vkCreateXlibSurfaceKHR PFN_vkDestroySurfaceKHR;
    Instance, SurfaceKHR, XcbSurfaceCreateInfoKHR: PFN_vkCreateXcbSurfaceKHR;
    Instance, SurfaceKHR, WaylandSurfaceCreateInfoKHR: PFN_vkCreateWaylandSurfaceKHR;
    Instance, SurfaceKHR, Win32SurfaceCreateInfoKHR: PFN_vkCreateWin32SurfaceKHR;
    Instance, SurfaceKHR, MetalSurfaceCreateInfoEXT: PFN_vkCreateMetalSurfaceEXT;
}
