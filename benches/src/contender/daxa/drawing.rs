//! Drawing, and a frame on the frame graph.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Context, Result};
use daxa::Access::{self, *};
use daxa::graph::{FrameGraph, ImageDesc};
use daxa::{
    Attachment, BufferId, CommandList, Format, ImageBarrier, ImageId, ImageInfo, ImageUsage,
    IndexType, RasterPipeline, RasterPipelineInfo, RenderPassInfo, Shader, SlotKind, SlotRange,
    SlotRangeInfo, Submission,
};

use super::{Daxa, DrawPush, FramePush, SumPush, pipeline};
use crate::contender::{Drawing, spirv};
use crate::scene::drawing::*;

pub struct Pass {
    pipelines: Vec<RasterPipeline>,
    materials: Vec<BufferId>,
    indices: BufferId,
    target: ImageId,
}

pub struct Renderer {
    graph: FrameGraph,
    slots: SlotRange,
    /// What the slots show. The graph's first node fills them.
    textures: Arc<Mutex<[ImageId; RENDER_PASSES]>>,
    in_flight: VecDeque<Submission>,
}

impl Drawing for Daxa {
    type Pass = Pass;
    type Renderer = Renderer;

    fn prepare_pass(&mut self, materials: &[BufferId]) -> Result<Pass> {
        let target =
            ImageInfo::new_2d(Format::R32Uint, SIDE, SIDE).usage(ImageUsage::COLOR_ATTACHMENT);
        Ok(Pass {
            pipelines: self.variants(spirv!("daxa_draw_vertex"), spirv!("daxa_draw_fragment"))?,
            materials: materials.to_vec(),
            indices: self.staging(&indices())?,
            target: self.device.create_image(&target)?,
        })
    }

    fn record_pass(&self, inputs: &Pass) -> Result<CommandList> {
        self.record(|recorder| {
            recorder.image_barrier(inputs.target, Access::None, ColorAttachment);
            let target = Attachment::new(inputs.target).clear([0u32; 4]);
            let mut pass = recorder.begin_render_pass(&RenderPassInfo::new().color(target));
            pass.set_index_buffer(inputs.indices, IndexType::U32);
            for (run, pipeline) in inputs.materials.chunks(RUN).zip(inputs.pipelines.iter().cycle())
            {
                pass.set_pipeline(pipeline);
                for (draw, &material) in run.iter().enumerate() {
                    pass.push_constant(&DrawPush { material: material.into() });
                    pass.draw_indexed(mesh(draw), 0, 0..1);
                }
            }
        })
    }

    fn read_target(&mut self, pass: &Pass) -> Result<Vec<u32>> {
        Ok(self.device.read_image(pass.target, ColorAttachment)?)
    }

    fn prepare_frames(
        &mut self,
        materials: &[BufferId],
        sums: &[BufferId],
        uploads: &Uploads,
    ) -> Result<Renderer> {
        let slots = SlotRangeInfo::new(SlotKind::ImageView, RENDER_PASSES as u32);
        let mut renderer = Renderer {
            graph: FrameGraph::new(&self.device),
            slots: self.device.allocate_slots(&slots)?,
            textures: Arc::default(),
            in_flight: VecDeque::new(),
        };
        renderer.add_upload(uploads.clone());
        let pipelines =
            self.variants(spirv!("daxa_frame_vertex"), spirv!("daxa_frame_fragment"))?;
        let (sum, indices) =
            (pipeline(&self.device, spirv!("daxa_sum"))?, self.staging(&indices())?);
        for (number, run) in materials.chunks(RUN).enumerate() {
            renderer.add_pass(
                number,
                pipelines[number % PIPELINES].clone(),
                run.to_vec(),
                indices,
            )?;
            if number % 2 == 1 {
                renderer.add_sums(number, sum.clone(), sums[number / 2]);
            }
        }
        Ok(renderer)
    }

    fn run_frame(&mut self, renderer: &mut Renderer, _: usize) -> Result<()> {
        let Renderer { graph, slots, textures, in_flight } = renderer;
        if in_flight.len() == FRAMES_IN_FLIGHT {
            in_flight.pop_front().context("no frame")?.wait(Duration::MAX)?;
        }
        let info = ImageInfo::new_2d(Format::R32Uint, TEXTURE_SIDE, TEXTURE_SIDE)
            .usage(ImageUsage::SAMPLED);
        for (texture, slot) in textures.lock().expect("no node has panicked").iter_mut().zip(0..) {
            let old = std::mem::replace(texture, self.device.create_image(&info)?);
            self.device.stream_slot(*slots, slot, *texture)?;
            if !old.is_null() {
                self.device.destroy_image(old)?;
            }
        }
        in_flight.push_back(graph.run()?);
        Ok(())
    }
}

impl Renderer {
    fn add_upload(&mut self, uploads: Uploads) {
        let textures = self.textures.clone();
        let node = self.graph.register_node("upload", |r| {
            let constants =
                r.create_buffer_of::<u32>("constants", CONSTANT_WORDS as u64).access(TransferWrite);
            move |commands, context| {
                let frame = context.frame() as usize;
                let textures = *textures.lock().expect("no node has panicked");
                let change =
                    |before, after| textures.map(|it| ImageBarrier::new(it, before, after));
                commands.barriers(Access::None, Access::None, &change(Access::None, TransferWrite));
                commands.write_buffer(context[constants], uploads.constants(frame));
                for (pass, &texture) in textures.iter().enumerate() {
                    commands.write_image(texture, uploads.texture(frame, pass));
                }
                let readable = change(TransferWrite, FragmentSampled);
                commands.barriers(Access::None, Access::None, &readable);
            }
        });
        node.detach();
    }

    fn add_pass(
        &mut self,
        number: usize,
        pipeline: RasterPipeline,
        materials: Vec<BufferId>,
        indices: BufferId,
    ) -> Result<()> {
        let streamed = self.slots.view(number as u32).context("no slot")?;
        let node = self.graph.register_pass(&format!("pass {number}"), |r, pass| {
            let target = ImageDesc::new_2d(Format::R32Uint, [SIDE; 2]);
            pass.color(r.create_image(&format!("target {number}"), target)).clear([0u32; 4]);
            let constants = r.read_buffer("constants").access(FragmentRead);
            let previous = (number > 0)
                .then(|| r.read_image(format!("target {}", number - 1)).access(FragmentSampled));
            move |pass, context| {
                let mut push = FramePush {
                    constants: context[constants].into(),
                    streamed: streamed.into(),
                    previous: previous.map_or(streamed, |image| context.view(image)).into(),
                    ..Default::default()
                };
                pass.set_index_buffer(indices, IndexType::U32);
                pass.set_pipeline(&pipeline);
                for (draw, &material) in materials.iter().enumerate() {
                    push.material = material.into();
                    pass.push_constant(&push);
                    pass.draw_indexed(mesh(draw), 0, 0..1);
                }
            }
        });
        node.detach();
        Ok(())
    }

    fn add_sums(&mut self, pass: usize, pipeline: daxa::ComputePipeline, sums: BufferId) {
        let node = self.graph.register_node(&format!("sum {pass}"), |r| {
            let image = r.read_image(format!("target {pass}")).access(ComputeSampled);
            let name = format!("sums {pass}");
            r.import_buffer(&name, Access::None, Access::None, move |_| sums)
                .access(ComputeReadWrite);
            move |commands, context| {
                let image = context.view(image).into();
                commands.set_pipeline(&pipeline);
                for word in 0..DISPATCHES {
                    commands.push_constant(&SumPush { sums: sums.into(), image, word });
                    commands.dispatch(1, 1, 1);
                }
            }
        });
        node.detach();
    }
}

impl Daxa {
    fn variants(&self, vertex: &[u8], fragment: &[u8]) -> Result<Vec<RasterPipeline>> {
        let variant = |number: u32| {
            let info = RasterPipelineInfo::new(Shader::from_spirv(vertex)?)
                .fragment(Shader::from_spirv(fragment)?.constant(0, number))
                .color(Format::R32Uint);
            // SAFETY: the shaders touch only the resources that the workloads push, which are alive.
            Ok(unsafe { self.device.create_raster_pipeline(&info) }?)
        };
        (0..PIPELINES as u32).map(variant).collect()
    }
}
