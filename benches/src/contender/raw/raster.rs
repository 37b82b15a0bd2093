//! Raster pipelines and the commands of a render pass, for the raw contender.

use anyhow::Result;
use ash::vk;

use super::commands::Commands;
use super::gpu::{Bindings, Gpu};

impl Gpu {
    /// All its state is fixed, for one target of `side` pixels. `variant` is constant 0.
    pub fn raster_pipeline(
        &self,
        bindings: &Bindings,
        [vertex, fragment]: [&[u8]; 2],
        (format, side): (vk::Format, u32),
        variant: u32,
    ) -> Result<vk::Pipeline> {
        let entries = [vk::SpecializationMapEntry { constant_id: 0, offset: 0, size: 4 }];
        let constants = vk::SpecializationInfo::default()
            .map_entries(&entries)
            .data(bytemuck::bytes_of(&variant));
        let stages = [
            self.stage(vk::ShaderStageFlags::VERTEX, vertex)?,
            self.stage(vk::ShaderStageFlags::FRAGMENT, fragment)?.specialization_info(&constants),
        ];
        let size = side as f32;
        let viewports = [vk::Viewport::default().width(size).height(size).max_depth(1.0)];
        let (scissors, formats) = ([area(side)], [format]);
        let blends = [vk::PipelineColorBlendAttachmentState::default()
            .color_write_mask(vk::ColorComponentFlags::RGBA)];
        let no_input = vk::PipelineVertexInputStateCreateInfo::default();
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
            .topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let viewport = vk::PipelineViewportStateCreateInfo::default()
            .viewports(&viewports)
            .scissors(&scissors);
        let rasterization = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let multisample = vk::PipelineMultisampleStateCreateInfo::default()
            .rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&blends);
        let mut rendering =
            vk::PipelineRenderingCreateInfo::default().color_attachment_formats(&formats);
        let info = vk::GraphicsPipelineCreateInfo::default()
            .flags(self.pipeline_flags)
            .stages(&stages)
            .vertex_input_state(&no_input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&rasterization)
            .multisample_state(&multisample)
            .color_blend_state(&blend)
            .layout(bindings.layout)
            .push_next(&mut rendering);
        // SAFETY: the shaders were written for these bindings and this target.
        let made =
            unsafe { self.device.create_graphics_pipelines(Default::default(), &[info], None) };
        Ok(made.map_err(|(_, error)| error)?[0])
    }
}

impl Commands<'_> {
    /// Binds what stays the same for all draws of a list.
    pub fn begin_drawing(&self, bindings: &Bindings, indices: vk::Buffer) {
        self.bind_set(vk::PipelineBindPoint::GRAPHICS, bindings);
        // SAFETY: see the type.
        unsafe { self.device.cmd_bind_index_buffer(self.list, indices, 0, vk::IndexType::UINT32) };
    }

    /// Clears `target`, and runs `draw` in a pass on it.
    #[inline]
    pub fn render(&self, target: vk::ImageView, side: u32, draw: impl FnOnce()) {
        let colors = [vk::RenderingAttachmentInfo::default()
            .image_view(target)
            .image_layout(vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL)
            .load_op(vk::AttachmentLoadOp::CLEAR)
            .store_op(vk::AttachmentStoreOp::STORE)];
        let info = vk::RenderingInfo::default()
            .render_area(area(side))
            .layer_count(1)
            .color_attachments(&colors);
        // SAFETY: see the type.
        unsafe {
            self.device.cmd_begin_rendering(self.list, &info);
            draw();
            self.device.cmd_end_rendering(self.list);
        }
    }

    #[inline]
    pub fn draw(&self, bindings: &Bindings, push: &[u32], indices: std::ops::Range<u32>) {
        self.push(bindings, push);
        let count = indices.end - indices.start;
        // SAFETY: see the type.
        unsafe { self.device.cmd_draw_indexed(self.list, count, 1, indices.start, 0, 0) };
    }
}

fn area(side: u32) -> vk::Rect2D {
    vk::Extent2D { width: side, height: side }.into()
}
