//! Compute pipelines.

use std::fmt;
use std::sync::Arc;

use ash::vk;

use super::{BindPoint, Pipeline, PipelineCache, PushConstantLayout, ShaderStatistics, Stages};
use crate::error::{Result, api};
use crate::resource::{Deferred, Store};
use crate::types::{Name, Shader, ShaderStage, name_setter};

/// Describes a compute pipeline.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ComputePipelineInfo {
    /// The compute shader.
    pub shader: Shader,
    /// The name that errors and debugging tools show.
    pub name: Name,
}

impl ComputePipelineInfo {
    /// A pipeline that runs `shader`, and has its name.
    pub fn new(shader: Shader) -> Self {
        Self { name: shader.name.clone(), shader }
    }

    name_setter!();
}

/// A compute shader, ready to dispatch. Cheap to clone, and can be dropped while it is in use.
#[derive(Clone)]
pub struct ComputePipeline(pub(crate) Deferred<Pipeline>);

impl ComputePipeline {
    /// # Safety
    ///
    /// As for `Device::create_compute_pipeline`.
    pub(crate) unsafe fn new(
        store: &Arc<Store>,
        cache: &PipelineCache,
        info: &ComputePipelineInfo,
    ) -> Result<Self> {
        let mut stages = Stages::new(store, &info.name)?;
        // SAFETY: the caller vouches for the shader.
        unsafe { stages.add(ShaderStage::Compute, &info.shader) }?;
        let pipeline =
            stages.build(BindPoint::Compute, cache, |stages, layout, cache, flags| {
                let create = [vk::ComputePipelineCreateInfo::default()
                    .flags(flags)
                    .stage(stages[0])
                    .layout(layout)];
                // SAFETY: the stage was checked against the layout and the device.
                let made =
                    unsafe { store.gpu.device.create_compute_pipelines(cache, &create, None) };
                made.map(|all| all[0]).map_err(|(_, result)| result)
            })?;
        Ok(Self(Deferred::new(store, 0, pipeline)))
    }

    /// The name that it was given.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Where its shader expects the scalars of the push constant.
    pub fn push_constant_layout(&self) -> &PushConstantLayout {
        &self.0.interface.push_constant
    }

    /// The driver's figures for its machine code, such as instructions, registers and spills.
    ///
    /// # Errors
    ///
    /// `MissingFeature` without [`SHADER_STATISTICS`](crate::Features::SHADER_STATISTICS), and
    /// `InvalidState` without [`DeviceInfo::shader_statistics`](crate::DeviceInfo::shader_statistics()).
    #[track_caller]
    pub fn statistics(&self) -> Result<Vec<ShaderStatistics>> {
        api("statistics", || self.0.statistics())
    }

    /// The Vulkan pipeline, which stays this object's.
    pub fn raw(&self) -> vk::Pipeline {
        self.0.raw
    }
}

impl fmt::Debug for ComputePipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ComputePipeline").field(&self.name()).finish()
    }
}
