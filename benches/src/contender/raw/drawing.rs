//! Drawing, and a frame with hand-placed barriers and a ring buffer.

use anyhow::Result;
use ash::vk::{
    self, AccessFlags2 as Access, DescriptorType, ImageLayout as Layout, ImageUsageFlags as Usage,
    PipelineBindPoint as Point, PipelineStageFlags2 as Stage,
};
use vk_mem::Alloc;

use super::commands::{COLOR, Commands};
use super::gpu::CommandPool;
use super::{Buffer, Image, Raw, Staging, device_local, image_info, write};
use crate::contender::{Api, Drawing, spirv};
use crate::scene::drawing::*;

const FORMAT: vk::Format = vk::Format::R32_UINT;
/// One frame's part of the ring buffer.
const UPLOAD_WORDS: usize = CONSTANT_WORDS + RENDER_PASSES * TEXTURE_WORDS;

/// One side of a barrier.
type Use = (Stage, Access, Layout);
const COPIED_TO: Use = (Stage::COPY, Access::TRANSFER_WRITE, Layout::TRANSFER_DST_OPTIMAL);
const COPIED_FROM: Use = (Stage::COPY, Access::TRANSFER_READ, Layout::TRANSFER_SRC_OPTIMAL);
const DRAWN: Use = (
    Stage::COLOR_ATTACHMENT_OUTPUT,
    Access::COLOR_ATTACHMENT_WRITE,
    Layout::COLOR_ATTACHMENT_OPTIMAL,
);
const SHADERS: Stage =
    Stage::from_raw(Stage::FRAGMENT_SHADER.as_raw() | Stage::COMPUTE_SHADER.as_raw());
const SAMPLED: Use = (SHADERS, Access::SHADER_SAMPLED_READ, Layout::SHADER_READ_ONLY_OPTIMAL);
const NEW: Use = (Stage::NONE, Access::NONE, Layout::UNDEFINED);
const DISCARDED: Use = (SHADERS, Access::NONE, Layout::UNDEFINED);

pub struct Pass {
    pipelines: Vec<vk::Pipeline>,
    materials: Vec<u32>,
    indices: Staging,
    target: Image,
}

pub struct Renderer {
    pipelines: Vec<vk::Pipeline>,
    sum: vk::Pipeline,
    materials: Vec<u32>,
    sums: Vec<u32>,
    indices: Staging,
    constants: Buffer,
    /// The passes draw to these by turns.
    targets: [Image; 2],
    uploads: Uploads,
    ring: Staging,
    frames: Vec<InFlight>,
}

/// What a frame keeps until it has run.
struct InFlight {
    submit: u64,
    pool: CommandPool,
    textures: Vec<Image>,
}

impl Drawing for Raw {
    type Pass = Pass;
    type Renderer = Renderer;

    fn for_drawing(capacity: usize) -> Result<Self> {
        use vk::ShaderStageFlags as Stages;
        Self::with_stages(capacity, Stages::VERTEX | Stages::FRAGMENT | Stages::COMPUTE)
    }

    fn prepare_pass(&mut self, materials: &[Buffer]) -> Result<Pass> {
        Ok(Pass {
            pipelines: self.variants([spirv!("raw_draw_vertex"), spirv!("raw_draw_fragment")])?,
            materials: materials.iter().map(|buffer| buffer.slot).collect(),
            indices: self.staging(bytemuck::cast_slice(&indices()))?,
            target: self.create_texture(SIDE, Usage::COLOR_ATTACHMENT | Usage::TRANSFER_SRC)?,
        })
    }

    fn record_pass(&self, pass: &Pass) -> Result<vk::CommandBuffer> {
        self.record(0, |commands| {
            commands.barriers(&[], &[change(&pass.target, NEW, DRAWN)]);
            commands.begin_drawing(&self.table, pass.indices.buffer);
            commands.render(pass.target.view, SIDE, || {
                for (run, &pipeline) in
                    pass.materials.chunks(RUN).zip(pass.pipelines.iter().cycle())
                {
                    commands.bind_pipeline(Point::GRAPHICS, pipeline);
                    for (draw, &material) in run.iter().enumerate() {
                        commands.draw(&self.table, &[material], mesh(draw));
                    }
                }
            });
        })
    }

    fn read_target(&mut self, pass: &Pass) -> Result<Vec<u32>> {
        let staging = self.staging(&vec![0; (4 * SIDE * SIDE) as usize])?;
        self.run(|_, commands| {
            commands.barriers(&[], &[change(&pass.target, DRAWN, COPIED_FROM)]);
            commands.copy_from_image(pass.target.image, staging.buffer, SIDE);
            commands.barrier(Stage::TRANSFER, Stage::HOST);
        })?;
        Ok(staging.read())
    }

    fn prepare_frames(
        &mut self,
        materials: &[Buffer],
        sums: &[Buffer],
        uploads: &Uploads,
    ) -> Result<Renderer> {
        let mut constants = Vec::new();
        self.create_buffers(4 * CONSTANT_WORDS as u64, 1, &mut constants)?;
        let mut target = || self.create_texture(SIDE, Usage::COLOR_ATTACHMENT);
        let targets = [target()?, target()?];
        let frame =
            |_| Ok(InFlight { submit: 0, pool: CommandPool::new(&self.gpu)?, textures: vec![] });
        Ok(Renderer {
            pipelines: self.variants([spirv!("raw_frame_vertex"), spirv!("raw_frame_fragment")])?,
            sum: self.gpu.pipeline(&self.table, spirv!("raw_sum"))?,
            materials: materials.iter().map(|buffer| buffer.slot).collect(),
            sums: sums.iter().map(|buffer| buffer.slot).collect(),
            indices: self.staging(bytemuck::cast_slice(&indices()))?,
            constants: constants.remove(0),
            targets,
            uploads: uploads.clone(),
            ring: self.staging(&vec![0; FRAMES_IN_FLIGHT * UPLOAD_WORDS * 4])?,
            frames: (0..FRAMES_IN_FLIGHT).map(frame).collect::<Result<_>>()?,
        })
    }

    fn run_frame(&mut self, renderer: &mut Renderer, frame: usize) -> Result<()> {
        let place = frame % FRAMES_IN_FLIGHT;
        let InFlight { submit, pool, textures } = &mut renderer.frames[place];
        self.wait_for(*submit)?;
        self.destroy_images(textures)?;
        for _ in 0..RENDER_PASSES {
            textures.push(self.create_texture(TEXTURE_SIDE, Usage::TRANSFER_DST)?);
        }
        *submit = self.submitted + 1;
        // SAFETY: the pool's list has been waited for.
        unsafe { pool.recycle() };
        let commands = Commands { device: &self.gpu.device, list: pool.begin(&self.gpu.device)? };
        renderer.upload(&commands, frame);
        renderer.render(&commands, self, &renderer.frames[place].textures);
        // SAFETY: the list is being recorded.
        unsafe { self.gpu.device.end_command_buffer(commands.list) }?;
        self.submit(commands.list)
    }
}

impl Renderer {
    fn upload(&self, commands: &Commands, frame: usize) {
        let place = frame % FRAMES_IN_FLIGHT;
        let (ring, mut end) = (self.ring.mapping(), place * UPLOAD_WORDS * 4);
        let mut stage = |words: &[u32]| {
            let (start, bytes) = (end, size_of_val(words));
            end += bytes;
            // SAFETY: this part of the ring has room for a frame, whose last use has been waited for.
            unsafe { ring.add(start).copy_from_nonoverlapping(words.as_ptr().cast(), bytes) };
            (self.ring.buffer, start as u64)
        };
        let textures = &self.frames[place].textures;
        let changes = |before, after| -> [_; RENDER_PASSES] {
            std::array::from_fn(|pass| change(&textures[pass], before, after))
        };
        // The last frame read the constants, and wrote the sums.
        let last_frame = vk::MemoryBarrier2::default()
            .src_stage_mask(SHADERS)
            .src_access_mask(Access::SHADER_STORAGE_WRITE)
            .dst_stage_mask(Stage::COPY | Stage::COMPUTE_SHADER)
            .dst_access_mask(Access::SHADER_STORAGE_READ | Access::SHADER_STORAGE_WRITE);
        commands.barriers(&[last_frame], &changes(NEW, COPIED_TO));
        let constants = self.uploads.constants(frame);
        commands.copy(stage(constants), (self.constants.buffer, 0), size_of_val(constants) as u64);
        for (pass, texture) in textures.iter().enumerate() {
            let from = stage(self.uploads.texture(frame, pass));
            commands.copy_to_image(from, (texture.image, COPIED_TO.2), TEXTURE_SIDE);
        }
        let uploaded = vk::MemoryBarrier2::default()
            .src_stage_mask(Stage::COPY)
            .src_access_mask(Access::TRANSFER_WRITE)
            .dst_stage_mask(Stage::FRAGMENT_SHADER)
            .dst_access_mask(Access::SHADER_STORAGE_READ);
        commands.barriers(&[uploaded], &changes(COPIED_TO, SAMPLED));
    }

    fn render(&self, commands: &Commands, raw: &Raw, textures: &[Image]) {
        let table = &raw.table;
        commands.bind(table, self.sum);
        commands.begin_drawing(table, self.indices.buffer);
        commands.barriers(&[], &[change(&self.targets[0], DISCARDED, DRAWN)]);
        for (pass, run) in self.materials.chunks(RUN).enumerate() {
            let [target, other] = [pass, pass + 1].map(|turn| &self.targets[turn % 2]);
            let (constants, streamed) = (self.constants.slot, textures[pass].slot);
            let previous = if pass == 0 { streamed } else { other.slot };
            commands.render(target.view, SIDE, || {
                commands.bind_pipeline(Point::GRAPHICS, self.pipelines[pass % PIPELINES]);
                for (draw, &material) in run.iter().enumerate() {
                    commands.draw(table, &[material, constants, streamed, previous], mesh(draw));
                }
            });
            let changes = [change(target, DRAWN, SAMPLED), change(other, DISCARDED, DRAWN)];
            commands.barriers(&[], &changes[..if pass + 1 < RENDER_PASSES { 2 } else { 1 }]);
            if pass % 2 == 1 {
                for word in 0..DISPATCHES {
                    commands.dispatch(table, [self.sums[pass / 2], target.slot, word], 1);
                }
            }
        }
    }
}

impl Raw {
    fn variants(&self, shaders: [&[u8]; 2]) -> Result<Vec<vk::Pipeline>> {
        let variant =
            |number| self.gpu.raster_pipeline(&self.table, shaders, (FORMAT, SIDE), number);
        (0..PIPELINES as u32).map(variant).collect()
    }

    /// An image that can be sampled, and has `usage` too.
    fn create_texture(&mut self, side: u32, usage: Usage) -> Result<Image> {
        let (info, view_info) = image_info(FORMAT, side, usage | Usage::SAMPLED);
        let slot = self.free_image_slots.pop().expect("the capacity fits the workload");
        // SAFETY: every device supports this format for these uses, and the slot is free.
        unsafe {
            let (image, allocation) = self.allocator.create_image(&info, &device_local())?;
            let view = self.gpu.device.create_image_view(&view_info.image(image), None)?;
            let seen =
                [vk::DescriptorImageInfo::default().image_view(view).image_layout(SAMPLED.2)];
            let write = write(&self.table, 2, slot, DescriptorType::SAMPLED_IMAGE);
            self.gpu.device.update_descriptor_sets(&[write.image_info(&seen)], &[]);
            Ok(Image { image, view, allocation, slot })
        }
    }
}

fn change(image: &Image, before: Use, after: Use) -> vk::ImageMemoryBarrier2<'static> {
    vk::ImageMemoryBarrier2::default()
        .src_stage_mask(before.0)
        .src_access_mask(before.1)
        .old_layout(before.2)
        .dst_stage_mask(after.0)
        .dst_access_mask(after.1)
        .new_layout(after.2)
        .image(image.image)
        .subresource_range(COLOR)
}
