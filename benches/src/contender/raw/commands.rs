//! The few commands that the raw contender records.

use ash::vk;

use super::gpu::Bindings;

pub const COLOR: vk::ImageSubresourceRange = vk::ImageSubresourceRange {
    aspect_mask: vk::ImageAspectFlags::COLOR,
    base_mip_level: 0,
    level_count: 1,
    base_array_layer: 0,
    layer_count: 1,
};

/// A command buffer in the recording state, whose pool is locked.
///
/// Nothing is checked: the workloads pass only live handles and ranges that fit.
pub struct Commands<'a> {
    pub device: &'a ash::Device,
    pub list: vk::CommandBuffer,
}

impl Commands<'_> {
    pub fn bind(&self, bindings: &Bindings, pipeline: vk::Pipeline) {
        let (point, sets) = (vk::PipelineBindPoint::COMPUTE, [bindings.set]);
        // SAFETY: see the type.
        unsafe {
            self.device.cmd_bind_pipeline(self.list, point, pipeline);
            self.device.cmd_bind_descriptor_sets(self.list, point, bindings.layout, 0, &sets, &[]);
        }
    }

    #[inline]
    pub fn dispatch(&self, bindings: &Bindings, push: [u32; 2], groups: u32) {
        let (stage, push) = (vk::ShaderStageFlags::COMPUTE, bytemuck::bytes_of(&push));
        // SAFETY: see the type.
        unsafe {
            self.device.cmd_push_constants(self.list, bindings.layout, stage, 0, push);
            self.device.cmd_dispatch(self.list, groups, groups, 1);
        }
    }

    /// Lavapipe turns the older `vkCmdCopyBuffer` into this call, at a cost.
    #[inline]
    pub fn copy(&self, from: (vk::Buffer, u64), to: (vk::Buffer, u64), size: u64) {
        let regions = [vk::BufferCopy2::default().src_offset(from.1).dst_offset(to.1).size(size)];
        let info =
            vk::CopyBufferInfo2::default().src_buffer(from.0).dst_buffer(to.0).regions(&regions);
        // SAFETY: see the type.
        unsafe { self.device.cmd_copy_buffer2(self.list, &info) };
    }

    pub fn copy_to_image(&self, from: vk::Buffer, to: vk::Image, side: u32) {
        let layers =
            vk::ImageSubresourceLayers::default().aspect_mask(COLOR.aspect_mask).layer_count(1);
        let region = vk::BufferImageCopy::default()
            .image_subresource(layers)
            .image_extent(vk::Extent3D { width: side, height: side, depth: 1 });
        let layout = vk::ImageLayout::GENERAL;
        // SAFETY: see the type.
        unsafe { self.device.cmd_copy_buffer_to_image(self.list, from, to, layout, &[region]) };
    }

    /// Makes the writes of stage `before` visible to stage `after`.
    pub fn barrier(&self, before: vk::PipelineStageFlags2, after: vk::PipelineStageFlags2) {
        let barriers = [vk::MemoryBarrier2::default()
            .src_stage_mask(before)
            .src_access_mask(vk::AccessFlags2::MEMORY_WRITE)
            .dst_stage_mask(after)
            .dst_access_mask(vk::AccessFlags2::MEMORY_READ | vk::AccessFlags2::MEMORY_WRITE)];
        let info = vk::DependencyInfo::default().memory_barriers(&barriers);
        // SAFETY: see the type.
        unsafe { self.device.cmd_pipeline_barrier2(self.list, &info) };
    }

    pub fn transition(&self, image: vk::Image, from: vk::ImageLayout, to: vk::ImageLayout) {
        let barriers = [vk::ImageMemoryBarrier2::default()
            .src_stage_mask(vk::PipelineStageFlags2::ALL_COMMANDS)
            .src_access_mask(vk::AccessFlags2::MEMORY_WRITE)
            .dst_stage_mask(vk::PipelineStageFlags2::ALL_COMMANDS)
            .dst_access_mask(vk::AccessFlags2::MEMORY_READ | vk::AccessFlags2::MEMORY_WRITE)
            .old_layout(from)
            .new_layout(to)
            .image(image)
            .subresource_range(COLOR)];
        let info = vk::DependencyInfo::default().image_memory_barriers(&barriers);
        // SAFETY: see the type.
        unsafe { self.device.cmd_pipeline_barrier2(self.list, &info) };
    }
}
