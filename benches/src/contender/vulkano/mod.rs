//! vulkano, reaching buffers by address and submitting beneath its futures: its cheapest ways.
//!
//! Creating a resource writes no descriptor, so it does less than the bindless contenders do.

mod drawing;
mod graph;

use std::sync::Arc;

use anyhow::{Context, Result};
use vulkano::buffer::{Buffer, BufferContents, BufferCreateInfo, BufferUsage, Subbuffer};
use vulkano::command_buffer::allocator::StandardCommandBufferAllocator;
use vulkano::command_buffer::{
    AutoCommandBufferBuilder, BufferImageCopy, CommandBufferSubmitInfo, CommandBufferUsage,
    CopyBufferInfo, CopyBufferToImageInfo, CopyImageToBufferInfo, PrimaryAutoCommandBuffer,
    SemaphoreSubmitInfo, SubmitInfo,
};
use vulkano::device::physical::PhysicalDeviceType;
use vulkano::device::{
    Device, DeviceCreateInfo, DeviceFeatures, Queue, QueueCreateInfo, QueueFlags,
};
use vulkano::image::view::ImageView;
use vulkano::image::{Image, ImageCreateInfo, ImageUsage};
use vulkano::instance::Instance;
use vulkano::memory::allocator::{AllocationCreateInfo, MemoryTypeFilter, StandardMemoryAllocator};
use vulkano::pipeline::compute::ComputePipelineCreateInfo;
use vulkano::pipeline::layout::PipelineDescriptorSetLayoutCreateInfo;
use vulkano::pipeline::{ComputePipeline, Pipeline, PipelineLayout, PipelineShaderStageCreateInfo};
use vulkano::shader::{ShaderModule, ShaderModuleCreateInfo, spirv::bytes_to_words};
use vulkano::sync::semaphore::{Semaphore, SemaphoreCreateInfo, SemaphoreType};

use super::{Api, spirv};
use crate::scene::{Contents, Node};

type Builder = AutoCommandBufferBuilder<PrimaryAutoCommandBuffer>;

pub struct Vulkano {
    queue: Arc<Queue>,
    memory: Arc<StandardMemoryAllocator>,
    commands: Arc<StandardCommandBufferAllocator>,
    timeline: Arc<Semaphore>,
    submitted: u64,
    in_flight: Vec<Arc<PrimaryAutoCommandBuffer>>,
    bump: Arc<ComputePipeline>,
    mix: Arc<ComputePipeline>,
}

impl Api for Vulkano {
    type Buffer = Subbuffer<[u8]>;
    type Image = Arc<ImageView>;
    type Binding = u64;
    type List = Arc<PrimaryAutoCommandBuffer>;
    type GraphInputs = graph::Inputs;
    type Declared = graph::Declared;
    type Graph = graph::Graph;

    fn new(_: usize) -> Result<Self> {
        let instance = Instance::new(vulkano::VulkanLibrary::new()?, Default::default())?;
        let adapter = (instance.enumerate_physical_devices()?)
            .min_by_key(|adapter| match adapter.properties().device_type {
                PhysicalDeviceType::DiscreteGpu => 0,
                PhysicalDeviceType::IntegratedGpu => 1,
                _ => 2,
            })
            .context("no Vulkan driver: run scripts/setup")?;
        let queue_family_index = (adapter.queue_family_properties().iter())
            .position(|family| family.queue_flags.contains(QueueFlags::COMPUTE))
            .context("no compute queue")? as u32;
        let info = DeviceCreateInfo {
            queue_create_infos: vec![QueueCreateInfo { queue_family_index, ..Default::default() }],
            enabled_features: DeviceFeatures {
                buffer_device_address: true,
                dynamic_rendering: true,
                maintenance4: true,
                synchronization2: true,
                timeline_semaphore: true,
                ..DeviceFeatures::empty()
            },
            ..Default::default()
        };
        let (device, mut queues) = Device::new(adapter, info)?;
        let timeline =
            SemaphoreCreateInfo { semaphore_type: SemaphoreType::Timeline, ..Default::default() };
        Ok(Self {
            queue: queues.next().context("no queue")?,
            memory: StandardMemoryAllocator::new_default(device.clone()).into(),
            commands: StandardCommandBufferAllocator::new(device.clone(), Default::default())
                .into(),
            timeline: Semaphore::new(device.clone(), timeline)?.into(),
            submitted: 0,
            in_flight: Vec::new(),
            bump: pipeline(&device, spirv!("vulkano_bump"))?,
            mix: pipeline(&device, spirv!("vulkano_mix"))?,
        })
    }

    fn create_buffers(
        &mut self,
        bytes: u64,
        count: usize,
        buffers: &mut Vec<Self::Buffer>,
    ) -> Result<()> {
        let usage = BufferUsage::STORAGE_BUFFER
            | BufferUsage::SHADER_DEVICE_ADDRESS
            | BufferUsage::TRANSFER_SRC
            | BufferUsage::TRANSFER_DST;
        for _ in 0..count {
            let info = BufferCreateInfo { usage, ..Default::default() };
            buffers.push(Buffer::new_slice(self.memory.clone(), info, Default::default(), bytes)?);
        }
        Ok(())
    }

    fn destroy_buffers(&mut self, buffers: &mut Vec<Self::Buffer>) -> Result<()> {
        buffers.clear();
        Ok(())
    }

    fn create_images(
        &mut self,
        side: u32,
        count: usize,
        images: &mut Vec<Self::Image>,
    ) -> Result<()> {
        for _ in 0..count {
            let info = ImageCreateInfo {
                format: vulkano::format::Format::R8G8B8A8_UNORM,
                extent: [side, side, 1],
                usage: ImageUsage::STORAGE
                    | ImageUsage::SAMPLED
                    | ImageUsage::TRANSFER_SRC
                    | ImageUsage::TRANSFER_DST,
                ..Default::default()
            };
            let image = Image::new(self.memory.clone(), info, Default::default())?;
            images.push(ImageView::new_default(image)?);
        }
        Ok(())
    }

    fn destroy_images(&mut self, images: &mut Vec<Self::Image>) -> Result<()> {
        images.clear();
        Ok(())
    }

    fn upload(&mut self, buffers: &[Self::Buffer], contents: &[Contents]) -> Result<()> {
        let staging = self.staging(contents)?;
        self.run(|builder| {
            for (buffer, index) in buffers.iter().zip(0..) {
                builder.copy_buffer(CopyBufferInfo::buffers(
                    staging.clone().index(index),
                    buffer.clone(),
                ))?;
            }
            Ok(())
        })
    }

    fn download(&mut self, buffers: &[Self::Buffer]) -> Result<Vec<Contents>> {
        let staging = self.staging(&vec![[0; 64]; buffers.len()])?;
        self.run(|builder| {
            for (buffer, index) in buffers.iter().zip(0..) {
                builder.copy_buffer(CopyBufferInfo::buffers(
                    buffer.clone(),
                    staging.clone().index(index),
                ))?;
            }
            Ok(())
        })?;
        Ok(staging.read()?.to_vec())
    }

    fn round_trip(&mut self, views: &[Self::Image], texels: &[u32]) -> Result<Vec<u32>> {
        let (written, read) = (self.staging(texels)?, self.staging(&vec![0u32; texels.len()])?);
        let regions = |image: &Image| {
            let image_subresource = image.subresource_layers();
            vec![BufferImageCopy { image_subresource, image_extent: [1; 3], ..Default::default() }]
                .into()
        };
        self.run(|builder| {
            let images = || views.iter().map(|view| view.image().clone()).zip(0..);
            for (image, index) in images() {
                builder.copy_buffer_to_image(CopyBufferToImageInfo {
                    regions: regions(&image),
                    ..CopyBufferToImageInfo::buffer_image(written.clone().index(index), image)
                })?;
            }
            for (image, index) in images() {
                builder.copy_image_to_buffer(CopyImageToBufferInfo {
                    regions: regions(&image),
                    ..CopyImageToBufferInfo::image_buffer(image, read.clone().index(index))
                })?;
            }
            Ok(())
        })?;
        Ok(read.read()?.to_vec())
    }

    fn bind(&self, buffer: &Self::Buffer) -> Result<u64> {
        Ok(buffer.device_address()?.get())
    }

    fn record_bumps(&self, _: usize, addresses: &[u64]) -> Result<Self::List> {
        self.record(|builder| {
            builder.bind_pipeline_compute(self.bump.clone())?;
            for &address in addresses {
                builder.push_constants(self.bump.layout().clone(), 0, address)?;
                // SAFETY: the buffers differ, and outlive the list.
                unsafe { builder.dispatch([1; 3]) }?;
            }
            Ok(())
        })
    }

    fn record_copies(&self, from: &[Self::Buffer], to: &[Self::Buffer]) -> Result<Self::List> {
        self.record(|builder| {
            for (from, to) in from.iter().zip(to) {
                builder.copy_buffer(CopyBufferInfo::buffers(from.clone(), to.clone()))?;
            }
            Ok(())
        })
    }

    fn record_nothing(&self) -> Result<Self::List> {
        self.record(|_| Ok(()))
    }

    fn submit(&mut self, list: Self::List) -> Result<()> {
        self.submitted += 1;
        let signal = SemaphoreSubmitInfo {
            value: self.submitted,
            ..SemaphoreSubmitInfo::new(self.timeline.clone())
        };
        let submit = SubmitInfo {
            command_buffers: vec![CommandBufferSubmitInfo::new(list.clone())],
            signal_semaphores: vec![signal],
            ..Default::default()
        };
        self.in_flight.push(list);
        // SAFETY: the list is kept until it has been waited for, and no other list conflicts.
        Ok(self.queue.with(|mut queue| unsafe { queue.submit(&[submit], None) })?)
    }

    fn wait(&mut self) -> Result<()> {
        Ok(self.queue.with(|mut queue| queue.wait_idle())?)
    }

    fn reclaim(&mut self) -> Result<()> {
        self.in_flight.clear();
        Ok(())
    }

    fn prepare_graph(
        &mut self,
        buffers: &mut Vec<Self::Buffer>,
        nodes: &[Node],
    ) -> Result<graph::Inputs> {
        graph::Inputs::new(self, buffers, nodes)
    }

    fn declare_graph(&mut self, inputs: &graph::Inputs) -> Result<graph::Declared> {
        inputs.declare()
    }

    fn compile_graph(
        &mut self,
        inputs: &graph::Inputs,
        declared: graph::Declared,
    ) -> Result<graph::Graph> {
        inputs.compile(declared, &self.queue)
    }

    fn run_graph(&mut self, _: &graph::Inputs, graph: &mut graph::Graph) -> Result<()> {
        graph::run(graph, &self.mix)
    }
}

impl Vulkano {
    fn record(
        &self,
        record: impl FnOnce(&mut Builder) -> Result<()>,
    ) -> Result<Arc<PrimaryAutoCommandBuffer>> {
        let (family, usage) = (self.queue.queue_family_index(), CommandBufferUsage::OneTimeSubmit);
        let mut builder = Builder::primary(self.commands.clone(), family, usage)?;
        record(&mut builder)?;
        Ok(builder.build()?)
    }

    /// Records, submits and waits.
    fn run(&mut self, record: impl FnOnce(&mut Builder) -> Result<()>) -> Result<()> {
        self.submit(self.record(record)?)?;
        self.wait()?;
        self.reclaim()
    }

    fn staging<T: BufferContents + Copy>(&self, values: &[T]) -> Result<Subbuffer<[T]>> {
        let usage =
            BufferUsage::TRANSFER_SRC | BufferUsage::TRANSFER_DST | BufferUsage::INDEX_BUFFER;
        let memory_type_filter =
            MemoryTypeFilter::PREFER_HOST | MemoryTypeFilter::HOST_RANDOM_ACCESS;
        Ok(Buffer::from_iter(
            self.memory.clone(),
            BufferCreateInfo { usage, ..Default::default() },
            AllocationCreateInfo { memory_type_filter, ..Default::default() },
            values.iter().copied(),
        )?)
    }
}

fn pipeline(device: &Arc<Device>, spirv: &[u8]) -> Result<Arc<ComputePipeline>> {
    let stage = stage(device, spirv, None)?;
    let layout = layout(device, std::slice::from_ref(&stage))?;
    let info = ComputePipelineCreateInfo::stage_layout(stage, layout);
    Ok(ComputePipeline::new(device.clone(), None, info)?)
}

/// `variant` is constant 0.
fn stage(
    device: &Arc<Device>,
    spirv: &[u8],
    variant: Option<u32>,
) -> Result<PipelineShaderStageCreateInfo> {
    let words = bytes_to_words(spirv).ok().context("not SPIR-V")?;
    // SAFETY: the code comes from glslc.
    let module = unsafe { ShaderModule::new(device.clone(), ShaderModuleCreateInfo::new(&words)) }?;
    let module = module.specialize(variant.map(|value| (0, value.into())).into_iter().collect())?;
    Ok(PipelineShaderStageCreateInfo::new(module.entry_point("main").context("no main")?))
}

fn layout(
    device: &Arc<Device>,
    stages: &[PipelineShaderStageCreateInfo],
) -> Result<Arc<PipelineLayout>> {
    let info = PipelineDescriptorSetLayoutCreateInfo::from_stages(stages)
        .into_pipeline_layout_create_info(device.clone())?;
    Ok(PipelineLayout::new(device.clone(), info)?)
}
