//! Drawing, and a frame whose barriers vulkano's command buffers find.

use std::collections::VecDeque;
use std::sync::Arc;

use anyhow::{Context, Result};
use vulkano::buffer::allocator::{SubbufferAllocator, SubbufferAllocatorCreateInfo};
use vulkano::buffer::{BufferUsage, Subbuffer};
use vulkano::command_buffer::{
    CopyBufferInfo, CopyBufferToImageInfo, CopyImageToBufferInfo, PrimaryAutoCommandBuffer,
    RenderingAttachmentInfo, RenderingInfo,
};
use vulkano::descriptor_set::allocator::StandardDescriptorSetAllocator;
use vulkano::descriptor_set::{DescriptorSet, WriteDescriptorSet as Write};
use vulkano::format::Format;
use vulkano::image::view::ImageView;
use vulkano::image::{Image, ImageCreateInfo, ImageUsage};
use vulkano::memory::allocator::MemoryTypeFilter;
use vulkano::pipeline::graphics::GraphicsPipelineCreateInfo;
use vulkano::pipeline::graphics::color_blend::ColorBlendState;
use vulkano::pipeline::graphics::subpass::PipelineRenderingCreateInfo;
use vulkano::pipeline::graphics::viewport::{Viewport, ViewportState};
use vulkano::pipeline::{ComputePipeline, GraphicsPipeline, Pipeline, PipelineBindPoint};
use vulkano::render_pass::{AttachmentLoadOp, AttachmentStoreOp};
use vulkano::sync::semaphore::SemaphoreWaitInfo;

use super::{Builder, Vulkano, layout, pipeline, stage};
use crate::contender::{Api, Drawing, spirv};
use crate::scene::drawing::*;

pub struct Pass {
    pipelines: Vec<Arc<GraphicsPipeline>>,
    materials: Vec<u64>,
    indices: Subbuffer<[u32]>,
    target: Arc<ImageView>,
}

pub struct Renderer {
    pipelines: Vec<Arc<GraphicsPipeline>>,
    sum: Arc<ComputePipeline>,
    materials: Vec<u64>,
    /// One for each compute pass.
    sums: Vec<Arc<DescriptorSet>>,
    indices: Subbuffer<[u32]>,
    constants: Subbuffer<[u8]>,
    /// The passes draw to these by turns.
    targets: [Arc<ImageView>; 2],
    uploads: Uploads,
    ring: SubbufferAllocator,
    sets: Arc<StandardDescriptorSetAllocator>,
    in_flight: VecDeque<(u64, Arc<PrimaryAutoCommandBuffer>)>,
}

impl Drawing for Vulkano {
    type Pass = Pass;
    type Renderer = Renderer;

    fn prepare_pass(&mut self, materials: &[Self::Buffer]) -> Result<Pass> {
        Ok(Pass {
            pipelines: self
                .variants(spirv!("vulkano_draw_vertex"), spirv!("vulkano_draw_fragment"))?,
            materials: materials.iter().map(|it| self.bind(it)).collect::<Result<_>>()?,
            indices: self.staging(&indices())?,
            target: self.texture(SIDE, ImageUsage::COLOR_ATTACHMENT | ImageUsage::TRANSFER_SRC)?,
        })
    }

    fn record_pass(&self, pass: &Pass) -> Result<Self::List> {
        self.record(|builder| {
            builder
                .bind_index_buffer(pass.indices.clone())?
                .begin_rendering(cleared(&pass.target))?;
            for (run, pipeline) in pass.materials.chunks(RUN).zip(pass.pipelines.iter().cycle()) {
                draw_run(builder, pipeline, run)?;
            }
            Ok(builder.end_rendering().map(drop)?)
        })
    }

    fn read_target(&mut self, pass: &Pass) -> Result<Vec<u32>> {
        let staging = self.staging(&vec![0u32; (SIDE * SIDE) as usize])?;
        let copy =
            CopyImageToBufferInfo::image_buffer(pass.target.image().clone(), staging.clone());
        self.run(|builder| Ok(builder.copy_image_to_buffer(copy).map(drop)?))?;
        Ok(staging.read()?.to_vec())
    }

    fn prepare_frames(
        &mut self,
        materials: &[Self::Buffer],
        sums: &[Self::Buffer],
        uploads: &Uploads,
    ) -> Result<Renderer> {
        let mut constants = Vec::new();
        self.create_buffers(4 * CONSTANT_WORDS as u64, 1, &mut constants)?;
        let device = self.queue.device();
        let target = || self.texture(SIDE, ImageUsage::COLOR_ATTACHMENT);
        let (targets, sum) = ([target()?, target()?], pipeline(device, spirv!("vulkano_sum"))?);
        let sets =
            Arc::new(StandardDescriptorSetAllocator::new(device.clone(), Default::default()));
        let set = |sums: &Self::Buffer| {
            let writes = [Write::buffer(0, sums.clone()), Write::image_view(1, targets[1].clone())];
            Ok(DescriptorSet::new(sets.clone(), sum.layout().set_layouts()[0].clone(), writes, [])?)
        };
        let ring = SubbufferAllocatorCreateInfo {
            arena_size: 4 * (CONSTANT_WORDS + RENDER_PASSES * TEXTURE_WORDS) as u64,
            buffer_usage: BufferUsage::TRANSFER_SRC,
            memory_type_filter: MemoryTypeFilter::PREFER_HOST
                | MemoryTypeFilter::HOST_RANDOM_ACCESS,
            ..Default::default()
        };
        Ok(Renderer {
            pipelines: self
                .variants(spirv!("vulkano_frame_vertex"), spirv!("vulkano_frame_fragment"))?,
            materials: materials.iter().map(|it| self.bind(it)).collect::<Result<_>>()?,
            sums: sums.iter().map(set).collect::<Result<_>>()?,
            indices: self.staging(&indices())?,
            constants: constants.remove(0),
            uploads: uploads.clone(),
            ring: SubbufferAllocator::new(self.memory.clone(), ring),
            in_flight: VecDeque::new(),
            sum,
            targets,
            sets,
        })
    }

    fn run_frame(&mut self, renderer: &mut Renderer, frame: usize) -> Result<()> {
        if renderer.in_flight.len() == FRAMES_IN_FLIGHT {
            let (value, _list) = renderer.in_flight.pop_front().context("no frame")?;
            self.timeline.wait(SemaphoreWaitInfo { value, ..Default::default() }, None)?;
        }
        let texture = |_| self.texture(TEXTURE_SIDE, ImageUsage::TRANSFER_DST);
        let textures = (0..RENDER_PASSES).map(texture).collect::<Result<Vec<_>>>()?;
        self.submit(self.record(|builder| {
            renderer.upload(builder, frame, &textures)?;
            renderer.render(builder, &textures)
        })?)?;
        renderer.in_flight.push_back((self.submitted, self.in_flight.pop().context("no list")?));
        Ok(())
    }
}

impl Renderer {
    fn upload(
        &self,
        builder: &mut Builder,
        frame: usize,
        textures: &[Arc<ImageView>],
    ) -> Result<()> {
        let stage = |words: &[u32]| -> Result<_> {
            let staged = self.ring.allocate_slice::<u32>(words.len() as u64)?;
            staged.write()?.copy_from_slice(words);
            Ok(staged)
        };
        let constants = stage(self.uploads.constants(frame))?;
        builder.copy_buffer(CopyBufferInfo::buffers(constants, self.constants.clone()))?;
        for (pass, texture) in textures.iter().enumerate() {
            let (from, to) = (stage(self.uploads.texture(frame, pass))?, texture.image().clone());
            builder.copy_buffer_to_image(CopyBufferToImageInfo::buffer_image(from, to))?;
        }
        Ok(())
    }

    fn render(&self, builder: &mut Builder, textures: &[Arc<ImageView>]) -> Result<()> {
        builder.bind_index_buffer(self.indices.clone())?.bind_pipeline_compute(self.sum.clone())?;
        for (pass, run) in self.materials.chunks(RUN).enumerate() {
            let pipeline = &self.pipelines[pass % PIPELINES];
            let previous = if pass == 0 { &textures[0] } else { &self.targets[(pass + 1) % 2] };
            let writes = [
                Write::buffer(0, self.constants.clone()),
                Write::image_view(1, textures[pass].clone()),
                Write::image_view(2, previous.clone()),
            ];
            let layout = pipeline.layout();
            let set =
                DescriptorSet::new(self.sets.clone(), layout.set_layouts()[0].clone(), writes, [])?;
            builder.begin_rendering(cleared(&self.targets[pass % 2]))?;
            builder.bind_descriptor_sets(PipelineBindPoint::Graphics, layout.clone(), 0, set)?;
            draw_run(builder, pipeline, run)?;
            builder.end_rendering()?;
            if pass % 2 == 1 {
                let (layout, set) = (self.sum.layout(), self.sums[pass / 2].clone());
                builder.bind_descriptor_sets(PipelineBindPoint::Compute, layout.clone(), 0, set)?;
                for word in 0..DISPATCHES {
                    builder.push_constants(layout.clone(), 0, word)?;
                    // SAFETY: the shader stays within what the set holds.
                    unsafe { builder.dispatch([1; 3]) }?;
                }
            }
        }
        Ok(())
    }
}

impl Vulkano {
    fn variants(&self, vertex: &[u8], fragment: &[u8]) -> Result<Vec<Arc<GraphicsPipeline>>> {
        let device = self.queue.device();
        let stages = |number| -> Result<_> {
            Ok([stage(device, vertex, None)?, stage(device, fragment, Some(number))?])
        };
        let layout = layout(device, &stages(0)?)?;
        let variant = |number| {
            let viewport = Viewport { extent: [SIDE as f32; 2], ..Default::default() };
            let rendering = PipelineRenderingCreateInfo {
                color_attachment_formats: vec![Some(Format::R32_UINT)],
                ..Default::default()
            };
            let info = GraphicsPipelineCreateInfo {
                stages: stages(number)?.into_iter().collect(),
                vertex_input_state: Some(Default::default()),
                input_assembly_state: Some(Default::default()),
                viewport_state: Some(ViewportState {
                    viewports: [viewport].into(),
                    ..Default::default()
                }),
                rasterization_state: Some(Default::default()),
                multisample_state: Some(Default::default()),
                color_blend_state: Some(ColorBlendState::with_attachment_states(
                    1,
                    Default::default(),
                )),
                subpass: Some(rendering.into()),
                ..GraphicsPipelineCreateInfo::layout(layout.clone())
            };
            Ok(GraphicsPipeline::new(device.clone(), None, info)?)
        };
        (0..PIPELINES as u32).map(variant).collect()
    }

    fn texture(&self, side: u32, usage: ImageUsage) -> Result<Arc<ImageView>> {
        let info = ImageCreateInfo {
            format: Format::R32_UINT,
            extent: [side, side, 1],
            usage: usage | ImageUsage::SAMPLED,
            ..Default::default()
        };
        Ok(ImageView::new_default(Image::new(self.memory.clone(), info, Default::default())?)?)
    }
}

fn cleared(target: &Arc<ImageView>) -> RenderingInfo {
    let color = RenderingAttachmentInfo {
        load_op: AttachmentLoadOp::Clear,
        store_op: AttachmentStoreOp::Store,
        clear_value: Some([0u32; 4].into()),
        ..RenderingAttachmentInfo::image_view(target.clone())
    };
    RenderingInfo { color_attachments: vec![Some(color)], ..Default::default() }
}

fn draw_run(builder: &mut Builder, pipeline: &Arc<GraphicsPipeline>, run: &[u64]) -> Result<()> {
    builder.bind_pipeline_graphics(pipeline.clone())?;
    for (draw, &material) in run.iter().enumerate() {
        builder.push_constants(pipeline.layout().clone(), 0, material)?;
        // SAFETY: the materials never change and outlive the list, and the indices are in range.
        unsafe { builder.draw_indexed(3, 1, mesh(draw).start, 0, 0) }?;
    }
    Ok(())
}
