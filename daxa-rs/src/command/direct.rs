//! The driver's functions for the commonest commands, with all that they need one load away.
//!
//! On a GPU's own driver such a command takes tens of nanoseconds. So each first asks whether
//! nothing about it is unusual, which takes a few comparisons, and then calls the driver from here.
//! Otherwise it runs all its checks, out of line, and those word the error.

use ash::vk;

use crate::resource::Store;

pub(super) struct Direct {
    commands: vk::CommandBuffer,
    layout: vk::PipelineLayout,
    push_constants: vk::PFN_vkCmdPushConstants,
    dispatch: vk::PFN_vkCmdDispatch,
    draw: vk::PFN_vkCmdDraw,
    draw_indexed: vk::PFN_vkCmdDrawIndexed,
    copy_buffer: vk::PFN_vkCmdCopyBuffer2,
}

/// # Safety
///
/// For each command, the list is recording, and the call is valid as Vulkan's of that name.
impl Direct {
    pub(super) fn new(store: &Store, commands: vk::CommandBuffer) -> Self {
        let (first, newest) = (store.gpu.device.fp_v1_0(), store.gpu.device.fp_v1_3());
        Self {
            commands,
            layout: store.table.layout.pipeline,
            push_constants: first.cmd_push_constants,
            dispatch: first.cmd_dispatch,
            draw: first.cmd_draw,
            draw_indexed: first.cmd_draw_indexed,
            copy_buffer: newest.cmd_copy_buffer2,
        }
    }

    #[inline]
    pub(super) unsafe fn push_constants(&self, bytes: &[u8]) {
        let (stages, size, data) = (vk::ShaderStageFlags::ALL, bytes.len() as u32, bytes.as_ptr());
        // SAFETY: the caller's promise.
        unsafe { (self.push_constants)(self.commands, self.layout, stages, 0, size, data.cast()) }
    }

    #[inline]
    pub(super) unsafe fn dispatch(&self, x: u32, y: u32, z: u32) {
        // SAFETY: the caller's promise.
        unsafe { (self.dispatch)(self.commands, x, y, z) }
    }

    /// Each range is its first number and its length.
    #[inline]
    pub(super) unsafe fn draw(&self, vertices: [u32; 2], instances: [u32; 2]) {
        // SAFETY: the caller's promise.
        unsafe { (self.draw)(self.commands, vertices[1], instances[1], vertices[0], instances[0]) }
    }

    #[inline]
    pub(super) unsafe fn draw_indexed(&self, indices: [u32; 2], offset: i32, instances: [u32; 2]) {
        let ([first, count], [first_instance, instances]) = (indices, instances);
        // SAFETY: the caller's promise.
        unsafe {
            (self.draw_indexed)(self.commands, count, instances, first, offset, first_instance)
        }
    }

    /// Each side is a buffer and an offset into it.
    #[inline]
    pub(super) unsafe fn copy_buffer(
        &self,
        from: (vk::Buffer, u64),
        to: (vk::Buffer, u64),
        size: u64,
    ) {
        let region = [vk::BufferCopy2::default().src_offset(from.1).dst_offset(to.1).size(size)];
        // Mesa's drivers turn the older command into this one, at a cost.
        let info =
            vk::CopyBufferInfo2::default().src_buffer(from.0).dst_buffer(to.0).regions(&region);
        // SAFETY: the caller's promise.
        unsafe { (self.copy_buffer)(self.commands, &info) }
    }
}
