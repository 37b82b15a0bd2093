//! wgpu, with its debug flags off and every bind group made ahead of time.
//!
//! Creating a resource makes no bind group, so it does less than the bindless contenders do.

mod drawing;

use anyhow::{Context, Result};
use wgpu::BufferUsages as Usage;

use super::Api;
use crate::scene::{BUFFER_BYTES, Contents, Node};

const TEXEL: wgpu::Extent3d = wgpu::Extent3d { width: 1, height: 1, depth_or_array_layers: 1 };

pub struct Wgpu {
    device: wgpu::Device,
    queue: wgpu::Queue,
    bump: wgpu::ComputePipeline,
    mix: wgpu::ComputePipeline,
}

impl Api for Wgpu {
    type Buffer = wgpu::Buffer;
    type Image = (wgpu::Texture, wgpu::TextureView);
    type Binding = wgpu::BindGroup;
    type List = wgpu::CommandBuffer;
    /// There is no graph: the nodes are recorded in order, and wgpu finds the barriers.
    type GraphInputs = Vec<wgpu::BindGroup>;
    type Declared = ();
    type Graph = ();

    fn new(_: usize) -> Result<Self> {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
            backends: wgpu::Backends::VULKAN,
            flags: wgpu::InstanceFlags::empty(),
            ..wgpu::InstanceDescriptor::new_without_display_handle()
        });
        let options = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::HighPerformance,
            ..Default::default()
        };
        let adapter = pollster::block_on(instance.request_adapter(&options))?;
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
        let module = device.create_shader_module(wgpu::include_wgsl!("../../../shaders/wgpu.wgsl"));
        let pipeline = |entry_point| {
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: None,
                layout: None,
                module: &module,
                entry_point: Some(entry_point),
                compilation_options: Default::default(),
                cache: None,
            })
        };
        Ok(Self { bump: pipeline("bump"), mix: pipeline("blend"), device, queue })
    }

    fn create_buffers(
        &mut self,
        bytes: u64,
        count: usize,
        buffers: &mut Vec<wgpu::Buffer>,
    ) -> Result<()> {
        let usage = Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST;
        buffers.extend((0..count).map(|_| self.create_buffer(bytes, usage)));
        Ok(())
    }

    fn destroy_buffers(&mut self, buffers: &mut Vec<wgpu::Buffer>) -> Result<()> {
        buffers.clear();
        self.reclaim()
    }

    fn create_images(
        &mut self,
        side: u32,
        count: usize,
        images: &mut Vec<Self::Image>,
    ) -> Result<()> {
        use wgpu::TextureUsages as Usage;
        let usage =
            Usage::STORAGE_BINDING | Usage::TEXTURE_BINDING | Usage::COPY_SRC | Usage::COPY_DST;
        let info = texture_info(wgpu::TextureFormat::Rgba8Unorm, side, usage);
        for _ in 0..count {
            let texture = self.device.create_texture(&info);
            let view = texture.create_view(&Default::default());
            images.push((texture, view));
        }
        Ok(())
    }

    fn destroy_images(&mut self, images: &mut Vec<Self::Image>) -> Result<()> {
        images.clear();
        self.reclaim()
    }

    fn upload(&mut self, buffers: &[wgpu::Buffer], contents: &[Contents]) -> Result<()> {
        for (buffer, words) in buffers.iter().zip(contents) {
            self.queue.write_buffer(buffer, 0, bytemuck::bytes_of(words));
        }
        self.queue.submit([]).context("the submit failed")?;
        self.device.poll(wgpu::PollType::wait_indefinitely())?;
        Ok(())
    }

    fn download(&mut self, buffers: &[wgpu::Buffer]) -> Result<Vec<Contents>> {
        self.read_back(buffers.len(), |encoder, staging| {
            for (buffer, index) in buffers.iter().zip(0..) {
                encoder.copy_buffer_to_buffer(
                    buffer,
                    0,
                    staging,
                    index * BUFFER_BYTES,
                    BUFFER_BYTES,
                );
            }
        })
    }

    fn round_trip(&mut self, images: &[Self::Image], texels: &[u32]) -> Result<Vec<u32>> {
        for ((texture, _), texel) in images.iter().zip(texels) {
            self.queue.write_texture(
                texture.as_image_copy(),
                bytemuck::bytes_of(texel),
                Default::default(),
                TEXEL,
            );
        }
        self.read_back(images.len(), |encoder, buffer| {
            for ((texture, _), index) in images.iter().zip(0..) {
                let layout =
                    wgpu::TexelCopyBufferLayout { offset: index * 4, ..Default::default() };
                let to = wgpu::TexelCopyBufferInfo { buffer, layout };
                encoder.copy_texture_to_buffer(texture.as_image_copy(), to, TEXEL);
            }
        })
    }

    fn bind(&self, buffer: &wgpu::Buffer) -> Result<wgpu::BindGroup> {
        Ok(self.bind_group(&self.bump, &[buffer]))
    }

    fn record_bumps(&self, _: usize, groups: &[wgpu::BindGroup]) -> Result<Self::List> {
        Ok(self.record_dispatches(&self.bump, groups))
    }

    fn record_copies(&self, from: &[wgpu::Buffer], to: &[wgpu::Buffer]) -> Result<Self::List> {
        Ok(self.record(|encoder| {
            for (from, to) in from.iter().zip(to) {
                encoder.copy_buffer_to_buffer(from, 0, to, 0, BUFFER_BYTES);
            }
        }))
    }

    fn record_nothing(&self) -> Result<Self::List> {
        Ok(self.record(|_| {}))
    }

    fn submit(&mut self, list: Self::List) -> Result<()> {
        self.queue.submit([list]).map(drop).context("the submit failed")
    }

    /// Goes beneath wgpu, whose own wait would also reclaim, outside the timed part.
    fn wait(&mut self) -> Result<()> {
        // SAFETY: nothing is destroyed through the handle, and `&mut self` guards the queue.
        unsafe {
            let device = self.device.as_hal::<wgpu::hal::api::Vulkan>().context("not Vulkan")?;
            Ok(device.raw_device().device_wait_idle()?)
        }
    }

    fn reclaim(&mut self) -> Result<()> {
        self.device.poll(wgpu::PollType::Poll)?;
        Ok(())
    }

    fn prepare_graph(
        &mut self,
        buffers: &mut Vec<wgpu::Buffer>,
        nodes: &[Node],
    ) -> Result<Self::GraphInputs> {
        let group = |node: &Node| {
            self.bind_group(&self.mix, &[&buffers[node.target], &buffers[node.source]])
        };
        Ok(nodes.iter().map(group).collect())
    }

    fn declare_graph(&mut self, _: &Self::GraphInputs) -> Result<()> {
        Ok(())
    }

    fn compile_graph(&mut self, _: &Self::GraphInputs, (): ()) -> Result<()> {
        Ok(())
    }

    fn run_graph(&mut self, groups: &Self::GraphInputs, (): &mut ()) -> Result<()> {
        self.submit(self.record_dispatches(&self.mix, groups))
    }
}

impl Wgpu {
    fn create_buffer(&self, size: u64, usage: Usage) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    fn bind_group(
        &self,
        pipeline: &wgpu::ComputePipeline,
        buffers: &[&wgpu::Buffer],
    ) -> wgpu::BindGroup {
        let entries: Vec<_> = (buffers.iter().zip(0..))
            .map(|(buffer, binding)| wgpu::BindGroupEntry {
                binding,
                resource: buffer.as_entire_binding(),
            })
            .collect();
        let layout = &pipeline.get_bind_group_layout(0);
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries,
        })
    }

    fn record(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) -> wgpu::CommandBuffer {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        record(&mut encoder);
        encoder.finish()
    }

    fn record_dispatches(
        &self,
        pipeline: &wgpu::ComputePipeline,
        groups: &[wgpu::BindGroup],
    ) -> wgpu::CommandBuffer {
        self.record(|encoder| {
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(pipeline);
            for group in groups {
                pass.set_bind_group(0, group, &[]);
                pass.dispatch_workgroups(1, 1, 1);
            }
        })
    }

    fn read_back<T: bytemuck::Pod>(
        &mut self,
        count: usize,
        copy: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
    ) -> Result<Vec<T>> {
        let staging =
            self.create_buffer((count * size_of::<T>()) as u64, Usage::MAP_READ | Usage::COPY_DST);
        self.submit(self.record(|encoder| copy(encoder, &staging)))?;
        staging.map_async(wgpu::MapMode::Read, .., drop);
        self.device.poll(wgpu::PollType::wait_indefinitely())?;
        Ok(bytemuck::pod_collect_to_vec(&staging.get_mapped_range(..)?))
    }
}

fn texture_info(
    format: wgpu::TextureFormat,
    side: u32,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: side, height: side, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    }
}
