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
        self.bind_pipeline(vk::PipelineBindPoint::COMPUTE, pipeline);
        self.bind_set(vk::PipelineBindPoint::COMPUTE, bindings);
    }

    #[inline]
    pub fn bind_pipeline(&self, point: vk::PipelineBindPoint, pipeline: vk::Pipeline) {
        // SAFETY: see the type.
        unsafe { self.device.cmd_bind_pipeline(self.list, point, pipeline) };
    }

    pub fn bind_set(&self, point: vk::PipelineBindPoint, &Bindings { set, layout, .. }: &Bindings) {
        // SAFETY: see the type.
        unsafe { self.device.cmd_bind_descriptor_sets(self.list, point, layout, 0, &[set], &[]) };
    }

    #[inline]
    pub fn push(&self, &Bindings { layout, stages, .. }: &Bindings, words: &[u32]) {
        let bytes = bytemuck::cast_slice(words);
        // SAFETY: see the type.
        unsafe { self.device.cmd_push_constants(self.list, layout, stages, 0, bytes) };
    }

    #[inline]
    pub fn dispatch<const N: usize>(&self, bindings: &Bindings, push: [u32; N], groups: u32) {
        self.push(bindings, &push);
        // SAFETY: see the type.
        unsafe { self.device.cmd_dispatch(self.list, groups, groups, 1) };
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

    pub fn copy_to_image(
        &self,
        from: (vk::Buffer, u64),
        to: (vk::Image, vk::ImageLayout),
        side: u32,
    ) {
        let regions = [square(side).buffer_offset(from.1)];
        // SAFETY: see the type.
        unsafe { self.device.cmd_copy_buffer_to_image(self.list, from.0, to.0, to.1, &regions) };
    }

    pub fn copy_from_image(&self, from: vk::Image, to: vk::Buffer, side: u32) {
        let layout = vk::ImageLayout::TRANSFER_SRC_OPTIMAL;
        // SAFETY: see the type.
        unsafe {
            self.device.cmd_copy_image_to_buffer(self.list, from, layout, to, &[square(side)])
        };
    }

    #[inline]
    pub fn barriers(&self, memory: &[vk::MemoryBarrier2], images: &[vk::ImageMemoryBarrier2]) {
        let info =
            vk::DependencyInfo::default().memory_barriers(memory).image_memory_barriers(images);
        // SAFETY: see the type.
        unsafe { self.device.cmd_pipeline_barrier2(self.list, &info) };
    }

    /// Makes the writes of stage `before` visible to stage `after`.
    pub fn barrier(&self, before: vk::PipelineStageFlags2, after: vk::PipelineStageFlags2) {
        let barriers = [vk::MemoryBarrier2::default()
            .src_stage_mask(before)
            .src_access_mask(vk::AccessFlags2::MEMORY_WRITE)
            .dst_stage_mask(after)
            .dst_access_mask(vk::AccessFlags2::MEMORY_READ | vk::AccessFlags2::MEMORY_WRITE)];
        self.barriers(&barriers, &[]);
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
        self.barriers(&[], &barriers);
    }
}

fn square(side: u32) -> vk::BufferImageCopy {
    let layers =
        vk::ImageSubresourceLayers::default().aspect_mask(COLOR.aspect_mask).layer_count(1);
    vk::BufferImageCopy::default().image_subresource(layers).image_extent(vk::Extent3D {
        width: side,
        height: side,
        depth: 1,
    })
}
