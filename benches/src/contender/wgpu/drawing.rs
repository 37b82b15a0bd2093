//! Drawing, and a frame whose barriers wgpu finds.

use std::collections::VecDeque;

use anyhow::{Context, Result};
use wgpu::{BindingResource, BufferUsages, TextureUsages as Usage};

use super::Wgpu;
use crate::contender::Drawing;
use crate::scene::drawing::*;

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R32Uint;
const TEXTURE: wgpu::BindingType = wgpu::BindingType::Texture {
    sample_type: wgpu::TextureSampleType::Uint,
    view_dimension: wgpu::TextureViewDimension::D2,
    multisampled: false,
};

/// What both workloads draw with.
struct Meshes {
    module: wgpu::ShaderModule,
    material_layout: wgpu::BindGroupLayout,
    pipelines: Vec<wgpu::RenderPipeline>,
    materials: Vec<wgpu::BindGroup>,
    indices: wgpu::Buffer,
}

pub struct Pass {
    meshes: Meshes,
    target: wgpu::TextureView,
}

pub struct Renderer {
    meshes: Meshes,
    pass_layout: wgpu::BindGroupLayout,
    sum: wgpu::ComputePipeline,
    /// One for each compute pass.
    sums: Vec<wgpu::BindGroup>,
    constants: wgpu::Buffer,
    /// The passes draw to these by turns.
    targets: [wgpu::TextureView; 2],
    uploads: Uploads,
    in_flight: VecDeque<wgpu::SubmissionIndex>,
}

impl Drawing for Wgpu {
    type Pass = Pass;
    type Renderer = Renderer;

    fn prepare_pass(&mut self, materials: &[wgpu::Buffer]) -> Result<Pass> {
        let target = self.texture(SIDE, Usage::RENDER_ATTACHMENT | Usage::COPY_SRC);
        Ok(Pass { meshes: self.meshes(materials, "draw", None), target })
    }

    fn record_pass(&self, Pass { meshes, target }: &Pass) -> Result<Self::List> {
        Ok(self.record(|encoder| {
            let mut pass = meshes.begin(encoder, target);
            (0..meshes.materials.len() / RUN).for_each(|run| meshes.draw(&mut pass, run));
        }))
    }

    fn read_target(&mut self, pass: &Pass) -> Result<Vec<u32>> {
        let (texture, side) = (pass.target.texture(), SIDE as usize);
        let pitch = (4 * SIDE).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let rows: Vec<u32> = self.read_back(side * pitch as usize / 4, |encoder, buffer| {
            let to = wgpu::TexelCopyBufferInfo { buffer, layout: rows_of(pitch) };
            encoder.copy_texture_to_buffer(texture.as_image_copy(), to, texture.size());
        })?;
        Ok(rows.chunks(pitch as usize / 4).flat_map(|row| &row[..side]).copied().collect())
    }

    fn prepare_frames(
        &mut self,
        materials: &[wgpu::Buffer],
        sums: &[wgpu::Buffer],
        uploads: &Uploads,
    ) -> Result<Renderer> {
        let (fragment, compute) = (wgpu::ShaderStages::FRAGMENT, wgpu::ShaderStages::COMPUTE);
        let pass_layout = self.layout(fragment, &[(0, storage(true)), (1, TEXTURE), (2, TEXTURE)]);
        let sum_layout = self.layout(compute, &[(2, TEXTURE), (3, storage(false))]);
        let meshes = self.meshes(materials, "frame", Some(&pass_layout));
        let targets = [(); 2].map(|()| self.texture(SIDE, Usage::RENDER_ATTACHMENT));
        let sum = self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: Some(&self.pipeline_layout(&meshes.material_layout, Some(&sum_layout))),
            module: &meshes.module,
            entry_point: Some("sum"),
            compilation_options: Default::default(),
            cache: None,
        });
        let group = |sums: &wgpu::Buffer| {
            let image = BindingResource::TextureView(&targets[1]);
            self.group(&sum_layout, [(2, image), (3, sums.as_entire_binding())])
        };
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_DST;
        Ok(Renderer {
            sums: sums.iter().map(group).collect(),
            constants: self.create_buffer(4 * CONSTANT_WORDS as u64, usage),
            uploads: uploads.clone(),
            in_flight: VecDeque::new(),
            meshes,
            pass_layout,
            sum,
            targets,
        })
    }

    fn run_frame(&mut self, renderer: &mut Renderer, frame: usize) -> Result<()> {
        let Renderer { meshes, pass_layout, sum, sums, constants, targets, uploads, in_flight } =
            renderer;
        if in_flight.len() == FRAMES_IN_FLIGHT {
            let submission_index = in_flight.pop_front();
            self.device.poll(wgpu::PollType::Wait { submission_index, timeout: None })?;
        }
        self.queue.write_buffer(constants, 0, bytemuck::cast_slice(uploads.constants(frame)));
        let list = self.record(|encoder| {
            for number in 0..RENDER_PASSES {
                let streamed = self.texture(TEXTURE_SIDE, Usage::COPY_DST);
                let (texture, texels) = (streamed.texture(), uploads.texture(frame, number));
                let (to, rows) = (texture.as_image_copy(), rows_of(4 * TEXTURE_SIDE));
                self.queue.write_texture(to, bytemuck::cast_slice(texels), rows, texture.size());
                let previous = if number == 0 { &streamed } else { &targets[(number + 1) % 2] };
                let inputs = [
                    (0, constants.as_entire_binding()),
                    (1, BindingResource::TextureView(&streamed)),
                    (2, BindingResource::TextureView(previous)),
                ];
                let mut pass = meshes.begin(encoder, &targets[number % 2]);
                pass.set_bind_group(1, &self.group(pass_layout, inputs), &[]);
                meshes.draw(&mut pass, number);
                drop(pass);
                if number % 2 == 1 {
                    let mut pass = encoder.begin_compute_pass(&Default::default());
                    pass.set_pipeline(sum);
                    pass.set_bind_group(1, &sums[number / 2], &[]);
                    for word in &meshes.materials[..DISPATCHES as usize] {
                        pass.set_bind_group(0, word, &[]);
                        pass.dispatch_workgroups(1, 1, 1);
                    }
                }
            }
        });
        in_flight.push_back(self.queue.submit([list]).context("the submit failed")?);
        Ok(())
    }
}

impl Meshes {
    fn begin<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        view: &wgpu::TextureView,
    ) -> wgpu::RenderPass<'a> {
        let ops = wgpu::Operations::default();
        let color =
            wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(color)],
            ..Default::default()
        });
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        pass
    }

    fn draw(&self, pass: &mut wgpu::RenderPass<'_>, run: usize) {
        pass.set_pipeline(&self.pipelines[run % PIPELINES]);
        for (draw, material) in self.materials[run * RUN..][..RUN].iter().enumerate() {
            pass.set_bind_group(0, material, &[]);
            pass.draw_indexed(mesh(draw), 0, 0..1);
        }
    }
}

impl Wgpu {
    fn meshes(
        &self,
        materials: &[wgpu::Buffer],
        fragment: &str,
        pass_layout: Option<&wgpu::BindGroupLayout>,
    ) -> Meshes {
        let module =
            self.device.create_shader_module(wgpu::include_wgsl!("../../../shaders/drawing.wgsl"));
        let stages = wgpu::ShaderStages::VERTEX_FRAGMENT | wgpu::ShaderStages::COMPUTE;
        let material_layout = self.layout(stages, &[(0, storage(true))]);
        let layout = self.pipeline_layout(&material_layout, pass_layout);
        let variant = |number: usize| {
            self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: None,
                layout: Some(&layout),
                vertex: wgpu::VertexState {
                    module: &module,
                    entry_point: Some("place"),
                    compilation_options: Default::default(),
                    buffers: &[],
                },
                fragment: Some(wgpu::FragmentState {
                    module: &module,
                    entry_point: Some(fragment),
                    compilation_options: wgpu::PipelineCompilationOptions {
                        constants: &[("VARIANT", number as f64)],
                        ..Default::default()
                    },
                    targets: &[Some(FORMAT.into())],
                }),
                primitive: Default::default(),
                depth_stencil: None,
                multisample: Default::default(),
                multiview_mask: None,
                cache: None,
            })
        };
        let (words, usage) = (indices(), BufferUsages::INDEX | BufferUsages::COPY_DST);
        let indices = self.create_buffer(4 * words.len() as u64, usage);
        self.queue.write_buffer(&indices, 0, bytemuck::cast_slice(&words));
        let group = |it: &wgpu::Buffer| self.group(&material_layout, [(0, it.as_entire_binding())]);
        let pipelines = (0..PIPELINES).map(variant).collect();
        let materials = materials.iter().map(group).collect();
        Meshes { module, material_layout, pipelines, materials, indices }
    }

    fn layout(
        &self,
        visibility: wgpu::ShaderStages,
        bindings: &[(u32, wgpu::BindingType)],
    ) -> wgpu::BindGroupLayout {
        let entry =
            |&(binding, ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
        let entries = &bindings.iter().map(entry).collect::<Vec<_>>();
        self.device
            .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries })
    }

    fn pipeline_layout(
        &self,
        first: &wgpu::BindGroupLayout,
        second: Option<&wgpu::BindGroupLayout>,
    ) -> wgpu::PipelineLayout {
        self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &[Some(first), second][..1 + usize::from(second.is_some())],
            immediate_size: 0,
        })
    }

    fn group<const N: usize>(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: [(u32, BindingResource<'_>); N],
    ) -> wgpu::BindGroup {
        let entries =
            &resources.map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource });
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries })
    }

    fn texture(&self, side: u32, usage: Usage) -> wgpu::TextureView {
        let info = super::texture_info(FORMAT, side, usage | Usage::TEXTURE_BINDING);
        self.device.create_texture(&info).create_view(&Default::default())
    }
}

/// With the least size given, wgpu checks it once for each group and not at each draw.
fn storage(read_only: bool) -> wgpu::BindingType {
    wgpu::BindingType::Buffer {
        ty: wgpu::BufferBindingType::Storage { read_only },
        has_dynamic_offset: false,
        min_binding_size: wgpu::BufferSize::new(4),
    }
}

fn rows_of(bytes: u32) -> wgpu::TexelCopyBufferLayout {
    wgpu::TexelCopyBufferLayout { bytes_per_row: Some(bytes), ..Default::default() }
}
