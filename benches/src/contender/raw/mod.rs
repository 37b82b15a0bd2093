//! The baseline: ash and vk-mem, with one bindless set, no checks and no deferred destruction.

mod commands;
mod drawing;
mod filter;
mod gpu;
mod raster;

use std::sync::Mutex;

use anyhow::Result;
use ash::vk::{self, DescriptorType, ImageLayout, PipelineStageFlags2 as Stage};
use vk_mem::Alloc;

use super::{Api, spirv};
use crate::scene::{self, BUFFER_BYTES, Contents, Node};
use commands::{COLOR, Commands};
pub use gpu::Gpu;
use gpu::{Bindings, CommandPool};

pub struct Raw {
    gpu: Gpu,
    /// Never dropped, as the process exits with resources alive.
    allocator: &'static vk_mem::Allocator,
    queue: vk::Queue,
    timeline: vk::Semaphore,
    submitted: u64,
    pools: [Mutex<CommandPool>; 2],
    table: Bindings,
    free_buffer_slots: Vec<u32>,
    free_image_slots: Vec<u32>,
    bump: vk::Pipeline,
    mix: vk::Pipeline,
    paint: vk::Pipeline,
    fetch: vk::Pipeline,
}

pub struct Buffer {
    buffer: vk::Buffer,
    allocation: vk_mem::Allocation,
    slot: u32,
}

pub struct Image {
    image: vk::Image,
    view: vk::ImageView,
    allocation: vk_mem::Allocation,
    slot: u32,
}

/// A buffer that the host can read and write.
struct Staging {
    allocator: &'static vk_mem::Allocator,
    buffer: vk::Buffer,
    allocation: vk_mem::Allocation,
    size: usize,
}

impl Api for Raw {
    type Buffer = Buffer;
    type Image = Image;
    type Binding = u32;
    type List = vk::CommandBuffer;
    /// The push constants of the nodes, sorted ahead of time into the fewest batches.
    type GraphInputs = Vec<Vec<[u32; 2]>>;
    type Declared = ();
    type Graph = ();

    fn new(capacity: usize) -> Result<Self> {
        Self::with_stages(capacity, vk::ShaderStageFlags::COMPUTE)
    }

    fn create_buffers(
        &mut self,
        bytes: u64,
        count: usize,
        buffers: &mut Vec<Buffer>,
    ) -> Result<()> {
        for _ in 0..count {
            let (buffer, allocation) =
                self.create_buffer(bytes, Default::default(), &device_local())?;
            let slot = self.free_buffer_slots.pop().expect("the capacity fits the workload");
            let infos = [vk::DescriptorBufferInfo { buffer, offset: 0, range: bytes }];
            let write = write(&self.table, 0, slot, DescriptorType::STORAGE_BUFFER);
            // SAFETY: the slot is free, and the buffer is alive.
            unsafe { self.gpu.device.update_descriptor_sets(&[write.buffer_info(&infos)], &[]) };
            buffers.push(Buffer { buffer, allocation, slot });
        }
        Ok(())
    }

    fn destroy_buffers(&mut self, buffers: &mut Vec<Buffer>) -> Result<()> {
        for Buffer { buffer, mut allocation, slot } in buffers.drain(..) {
            // SAFETY: the workloads destroy only after waiting.
            unsafe { self.allocator.destroy_buffer(buffer, &mut allocation) };
            self.free_buffer_slots.push(slot);
        }
        Ok(())
    }

    fn create_images(&mut self, side: u32, count: usize, images: &mut Vec<Image>) -> Result<()> {
        use vk::ImageUsageFlags as Usage;
        let usage = Usage::STORAGE | Usage::SAMPLED | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        let (info, view_info) = image_info(vk::Format::R8G8B8A8_UNORM, side, usage);
        for _ in 0..count {
            let slot = self.free_image_slots.pop().expect("the capacity fits the workload");
            // SAFETY: every device supports this format for these uses, and the slot is free.
            unsafe {
                let (image, allocation) = self.allocator.create_image(&info, &device_local())?;
                let view = self.gpu.device.create_image_view(&view_info.image(image), None)?;
                let seen = |layout| {
                    [vk::DescriptorImageInfo::default().image_view(view).image_layout(layout)]
                };
                let storage = seen(ImageLayout::GENERAL);
                let sampled = seen(ImageLayout::SHADER_READ_ONLY_OPTIMAL);
                let writes = [
                    write(&self.table, 1, slot, DescriptorType::STORAGE_IMAGE).image_info(&storage),
                    write(&self.table, 2, slot, DescriptorType::SAMPLED_IMAGE).image_info(&sampled),
                ];
                self.gpu.device.update_descriptor_sets(&writes, &[]);
                images.push(Image { image, view, allocation, slot });
            }
        }
        Ok(())
    }

    fn destroy_images(&mut self, images: &mut Vec<Image>) -> Result<()> {
        for Image { image, view, mut allocation, slot } in images.drain(..) {
            // SAFETY: the workloads destroy only after waiting.
            unsafe {
                self.gpu.device.destroy_image_view(view, None);
                self.allocator.destroy_image(image, &mut allocation);
            }
            self.free_image_slots.push(slot);
        }
        Ok(())
    }

    fn upload(&mut self, buffers: &[Buffer], contents: &[Contents]) -> Result<()> {
        let staging = self.staging(bytemuck::cast_slice(contents))?;
        self.run(|_, commands| {
            for (buffer, index) in buffers.iter().zip(0..) {
                commands.copy(
                    (staging.buffer, index * BUFFER_BYTES),
                    (buffer.buffer, 0),
                    BUFFER_BYTES,
                );
            }
        })
    }

    fn download(&mut self, buffers: &[Buffer]) -> Result<Vec<Contents>> {
        let staging = self.staging(&vec![0; buffers.len() * size_of::<Contents>()])?;
        self.run(|_, commands| {
            for (buffer, index) in buffers.iter().zip(0..) {
                commands.copy(
                    (buffer.buffer, 0),
                    (staging.buffer, index * BUFFER_BYTES),
                    BUFFER_BYTES,
                );
            }
            commands.barrier(Stage::TRANSFER, Stage::HOST);
        })?;
        Ok(staging.read())
    }

    fn round_trip(&mut self, images: &[Image], texels: &[u32]) -> Result<Vec<u32>> {
        let mut fetched = Vec::new();
        self.create_buffers(BUFFER_BYTES, images.len(), &mut fetched)?;
        self.run(|raw, commands| {
            commands.bind(&raw.table, raw.paint);
            for (&Image { image, slot, .. }, &texel) in images.iter().zip(texels) {
                commands.transition(image, ImageLayout::UNDEFINED, ImageLayout::GENERAL);
                commands.dispatch(&raw.table, [slot, texel], 1);
                commands.transition(
                    image,
                    ImageLayout::GENERAL,
                    ImageLayout::SHADER_READ_ONLY_OPTIMAL,
                );
            }
            commands.bind(&raw.table, raw.fetch);
            for (image, buffer) in images.iter().zip(&fetched) {
                commands.dispatch(&raw.table, [buffer.slot, image.slot], 1);
            }
        })?;
        let contents = self.download(&fetched)?;
        self.destroy_buffers(&mut fetched)?;
        Ok(contents.iter().map(|words| words[0]).collect())
    }

    fn bind(&self, buffer: &Buffer) -> Result<u32> {
        Ok(buffer.slot)
    }

    fn record_bumps(&self, thread: usize, slots: &[u32]) -> Result<vk::CommandBuffer> {
        self.record(thread, |commands| {
            commands.bind(&self.table, self.bump);
            for &slot in slots {
                commands.dispatch(&self.table, [slot, 0], 1);
            }
        })
    }

    fn record_copies(&self, from: &[Buffer], to: &[Buffer]) -> Result<vk::CommandBuffer> {
        self.record(0, |commands| {
            for (from, to) in from.iter().zip(to) {
                commands.copy((from.buffer, 0), (to.buffer, 0), BUFFER_BYTES);
            }
        })
    }

    fn record_nothing(&self) -> Result<vk::CommandBuffer> {
        self.record(0, |_| {})
    }

    fn submit(&mut self, list: vk::CommandBuffer) -> Result<()> {
        self.submitted += 1;
        let lists = [vk::CommandBufferSubmitInfo::default().command_buffer(list)];
        let signals = [vk::SemaphoreSubmitInfo::default()
            .semaphore(self.timeline)
            .value(self.submitted)
            .stage_mask(Stage::ALL_COMMANDS)];
        let submit = vk::SubmitInfo2::default()
            .command_buffer_infos(&lists)
            .signal_semaphore_infos(&signals);
        // SAFETY: the list is complete, and `&mut self` guards the queue.
        Ok(unsafe { self.gpu.device.queue_submit2(self.queue, &[submit], vk::Fence::null()) }?)
    }

    fn wait(&mut self) -> Result<()> {
        self.wait_for(self.submitted)
    }

    fn reclaim(&mut self) -> Result<()> {
        for pool in &mut self.pools {
            // SAFETY: the workloads reclaim only after waiting.
            unsafe { pool.get_mut().expect("no thread has panicked").recycle() };
        }
        Ok(())
    }

    fn prepare_graph(
        &mut self,
        buffers: &mut Vec<Buffer>,
        nodes: &[Node],
    ) -> Result<Self::GraphInputs> {
        let (mut batch_of, mut batches) = (Vec::<usize>::new(), Vec::new());
        for (node, earlier) in nodes.iter().zip(scene::dependencies(nodes, buffers.len())) {
            let batch = earlier.iter().map(|&other| batch_of[other] + 1).max().unwrap_or(0);
            batch_of.push(batch);
            batches.resize(batches.len().max(batch + 1), Vec::new());
            batches[batch].push([buffers[node.target].slot, buffers[node.source].slot]);
        }
        Ok(batches)
    }

    fn declare_graph(&mut self, _: &Self::GraphInputs) -> Result<()> {
        Ok(())
    }

    fn compile_graph(&mut self, _: &Self::GraphInputs, (): ()) -> Result<()> {
        Ok(())
    }

    fn run_graph(&mut self, batches: &Self::GraphInputs, (): &mut ()) -> Result<()> {
        let list = self.record(0, |commands| {
            commands.bind(&self.table, self.mix);
            for batch in batches {
                commands.barrier(Stage::COMPUTE_SHADER, Stage::COMPUTE_SHADER);
                for &push in batch {
                    commands.dispatch(&self.table, push, 1);
                }
            }
        })?;
        self.submit(list)
    }
}

impl Raw {
    /// `stages` are those that see the table.
    fn with_stages(capacity: usize, stages: vk::ShaderStageFlags) -> Result<Self> {
        let gpu = Gpu::new()?;
        let mut info = vk_mem::AllocatorCreateInfo::new(&gpu.instance, &gpu.device, gpu.adapter);
        info.vulkan_api_version = vk::API_VERSION_1_3;
        let kinds = [
            DescriptorType::STORAGE_BUFFER,
            DescriptorType::STORAGE_IMAGE,
            DescriptorType::SAMPLED_IMAGE,
        ];
        let capacity = capacity.max(2) as u32;
        let table = gpu.bindings(&kinds, capacity, stages)?;
        Ok(Self {
            // SAFETY: the instance and the device are never destroyed.
            allocator: Box::leak(Box::new(unsafe { vk_mem::Allocator::new(info) }?)),
            // SAFETY: the device was made with this queue.
            queue: unsafe { gpu.device.get_device_queue(gpu.family, 0) },
            timeline: gpu.timeline()?,
            submitted: 0,
            pools: [CommandPool::new(&gpu)?.into(), CommandPool::new(&gpu)?.into()],
            free_buffer_slots: (0..capacity).rev().collect(),
            free_image_slots: (0..capacity).rev().collect(),
            bump: gpu.pipeline(&table, spirv!("raw_bump"))?,
            mix: gpu.pipeline(&table, spirv!("raw_mix"))?,
            paint: gpu.pipeline(&table, spirv!("raw_paint"))?,
            fetch: gpu.pipeline(&table, spirv!("raw_fetch"))?,
            table,
            gpu,
        })
    }

    fn wait_for(&self, submit: u64) -> Result<()> {
        let (semaphores, values) = ([self.timeline], [submit]);
        let info = vk::SemaphoreWaitInfo::default().semaphores(&semaphores).values(&values);
        // SAFETY: the semaphore is a live timeline.
        Ok(unsafe { self.gpu.device.wait_semaphores(&info, u64::MAX) }?)
    }

    fn record(&self, thread: usize, record: impl FnOnce(&Commands)) -> Result<vk::CommandBuffer> {
        let device = &self.gpu.device;
        let mut pool = self.pools[thread].lock().expect("no thread has panicked");
        let list = pool.begin(device)?;
        record(&Commands { device, list });
        // SAFETY: the list is being recorded, and its pool is locked.
        unsafe { device.end_command_buffer(list) }?;
        Ok(list)
    }

    /// Records, submits and waits.
    fn run(&mut self, record: impl FnOnce(&Self, &Commands)) -> Result<()> {
        self.submit(self.record(0, |commands| record(self, commands))?)?;
        self.wait()?;
        self.reclaim()
    }

    fn create_buffer(
        &self,
        size: u64,
        extra: vk::BufferUsageFlags,
        memory: &vk_mem::AllocationCreateInfo,
    ) -> Result<(vk::Buffer, vk_mem::Allocation)> {
        use vk::BufferUsageFlags as Usage;
        let usage = Usage::STORAGE_BUFFER | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        let info = vk::BufferCreateInfo::default().size(size).usage(usage | extra);
        // SAFETY: the info is valid for any size above zero.
        Ok(unsafe { self.allocator.create_buffer(&info, memory) }?)
    }

    fn staging(&self, bytes: &[u8]) -> Result<Staging> {
        use vk_mem::AllocationCreateFlags as Flags;
        let memory = vk_mem::AllocationCreateInfo {
            usage: vk_mem::MemoryUsage::Auto,
            flags: Flags::MAPPED | Flags::HOST_ACCESS_RANDOM,
            required_flags: vk::MemoryPropertyFlags::HOST_COHERENT,
            ..Default::default()
        };
        let (buffer, allocation) =
            self.create_buffer(bytes.len() as u64, vk::BufferUsageFlags::INDEX_BUFFER, &memory)?;
        let staging = Staging { allocator: self.allocator, buffer, allocation, size: bytes.len() };
        // SAFETY: the mapping is new, and as long as `bytes`.
        unsafe { staging.mapping().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
        Ok(staging)
    }
}

impl Staging {
    fn mapping(&self) -> *mut u8 {
        self.allocator.get_allocation_info(&self.allocation).mapped_data.cast()
    }

    fn read<T: bytemuck::Pod>(&self) -> Vec<T> {
        // SAFETY: the mapping has this size, and the GPU has been waited for.
        bytemuck::pod_collect_to_vec(unsafe {
            std::slice::from_raw_parts(self.mapping(), self.size)
        })
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        // SAFETY: every use has been waited for.
        unsafe { self.allocator.destroy_buffer(self.buffer, &mut self.allocation) };
    }
}

/// A square image, and its view.
fn image_info(
    format: vk::Format,
    side: u32,
    usage: vk::ImageUsageFlags,
) -> (vk::ImageCreateInfo<'static>, vk::ImageViewCreateInfo<'static>) {
    let image = vk::ImageCreateInfo::default()
        .image_type(vk::ImageType::TYPE_2D)
        .format(format)
        .extent(vk::Extent3D { width: side, height: side, depth: 1 })
        .mip_levels(1)
        .array_layers(1)
        .samples(vk::SampleCountFlags::TYPE_1)
        .usage(usage);
    let view = vk::ImageViewCreateInfo::default().view_type(vk::ImageViewType::TYPE_2D);
    (image, view.format(format).subresource_range(COLOR))
}

/// Asking by flags spares vk-mem the guesswork of its automatic modes.
fn device_local() -> vk_mem::AllocationCreateInfo {
    vk_mem::AllocationCreateInfo {
        required_flags: vk::MemoryPropertyFlags::DEVICE_LOCAL,
        ..Default::default()
    }
}

fn write<'a>(
    bindings: &Bindings,
    binding: u32,
    slot: u32,
    kind: DescriptorType,
) -> vk::WriteDescriptorSet<'a> {
    vk::WriteDescriptorSet::default()
        .dst_set(bindings.set)
        .dst_binding(binding)
        .dst_array_element(slot)
        .descriptor_type(kind)
}
