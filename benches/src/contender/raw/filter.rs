//! The raw side of the start-up and shader measurements.

use std::any::Any;

use anyhow::Result;
use ash::vk::{self, DescriptorType, ImageLayout, PipelineStageFlags2 as Stage};

use super::gpu::{Bindings, Gpu};
use super::{Raw, Staging, write};
use crate::contender::{Api, Bindless, spirv};
use crate::scene::Filter;

/// A usual size for a table that cannot grow.
const FIXED_TABLE: u32 = 16_384;

const COMPUTE: vk::ShaderStageFlags = vk::ShaderStageFlags::COMPUTE;

pub struct FilterInputs {
    bindings: Bindings,
    pipeline: vk::Pipeline,
    _weights: Staging,
    sums: Staging,
}

impl Bindless for Raw {
    type FilterInputs = FilterInputs;

    fn start() -> Result<Box<dyn Any>> {
        Ok(Box::new(Gpu::new()?))
    }

    fn start_with_pipeline() -> Result<Box<dyn Any>> {
        let gpu = Gpu::new()?;
        let table = gpu.bindings(&[DescriptorType::STORAGE_BUFFER], FIXED_TABLE, COMPUTE)?;
        gpu.pipeline(&table, spirv!("raw_bump"))?;
        Ok(Box::new(gpu))
    }

    fn prepare_filter(&mut self, filter: &Filter) -> Result<FilterInputs> {
        let (mut images, sampled) = (Vec::new(), ImageLayout::SHADER_READ_ONLY_OPTIMAL);
        self.create_images(Filter::SIDE, 1, &mut images)?;
        let (image, view) = (images[0].image, images[0].view);
        let texels = self.staging(bytemuck::cast_slice(&filter.texels))?;
        self.run(|_, commands| {
            commands.transition(image, ImageLayout::UNDEFINED, ImageLayout::GENERAL);
            commands.copy_to_image((texels.buffer, 0), (image, ImageLayout::GENERAL), Filter::SIDE);
            commands.transition(image, ImageLayout::GENERAL, sampled);
        })?;
        let weights = self.staging(bytemuck::cast_slice(&filter.weights))?;
        let sums = self.staging(&vec![0; Filter::PIXELS * 4])?;

        let (texture, buffer) =
            (DescriptorType::COMBINED_IMAGE_SAMPLER, DescriptorType::STORAGE_BUFFER);
        let bindings = self.gpu.bindings(&[texture, buffer, buffer], 1, COMPUTE)?;
        let whole = |of: &Staging| {
            [vk::DescriptorBufferInfo { buffer: of.buffer, offset: 0, range: vk::WHOLE_SIZE }]
        };
        // SAFETY: the default sampler is valid, and the set is new.
        unsafe {
            let sampler = self.gpu.device.create_sampler(&Default::default(), None)?;
            let source =
                [vk::DescriptorImageInfo { sampler, image_view: view, image_layout: sampled }];
            let (weights, sums) = (whole(&weights), whole(&sums));
            let writes = [
                write(&bindings, 0, 0, texture).image_info(&source),
                write(&bindings, 1, 0, buffer).buffer_info(&weights),
                write(&bindings, 2, 0, buffer).buffer_info(&sums),
            ];
            self.gpu.device.update_descriptor_sets(&writes, &[]);
        }
        let pipeline = self.gpu.pipeline(&bindings, spirv!("raw_filter"))?;
        Ok(FilterInputs { bindings, pipeline, _weights: weights, sums })
    }

    fn record_filter(&self, inputs: &FilterInputs) -> Result<vk::CommandBuffer> {
        self.record(0, |commands| {
            commands.bind(&inputs.bindings, inputs.pipeline);
            commands.dispatch(&inputs.bindings, [Filter::SIDE, Filter::TAPS], Filter::SIDE / 8);
            commands.barrier(Stage::COMPUTE_SHADER, Stage::HOST);
        })
    }

    fn read_filtered(&mut self, inputs: &FilterInputs) -> Result<Vec<u32>> {
        Ok(inputs.sums.read())
    }
}
