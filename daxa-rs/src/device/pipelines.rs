//! Creating compute pipelines, and the driver's cache of all pipelines.

use super::Device;
use crate::error::{Result, api};
use crate::pipeline::{ComputePipeline, ComputePipelineInfo, PipelineCache};
use crate::types::ShaderStage;

impl Device {
    /// Creates a compute pipeline.
    ///
    /// # Safety
    ///
    /// A shader that holds an address can write anywhere, so this is where you vouch for every
    /// dispatch that will ever use the pipeline:
    ///
    /// - The SPIR-V is valid for Vulkan 1.3, as a compiler's output is. It stays within the
    ///   device's shared memory, and uses no extension that the device does not have on.
    /// - The shader reaches only resources that are alive for its command list, within their
    ///   bounds, through accessors of the right type. Checked mode tests this.
    /// - Its accesses are ordered against all others by barriers and semaphores, and each image is
    ///   ready for the access that the shader makes.
    /// - A TLAS that a ray enters has been built, and was built or updated after the last change
    ///   to any of its BLASes.
    /// - Counts that an indirect command reads from a buffer are within the device's limits.
    ///
    /// # Errors
    ///
    /// `InvalidSpirv` if the module is damaged, has no such entry point or declares a binding of
    /// its own; `MissingFeature` or `LimitExceeded` if it needs a feature, a workgroup or a push
    /// constant that the device lacks.
    #[track_caller]
    pub unsafe fn create_compute_pipeline(
        &self,
        info: &ComputePipelineInfo,
    ) -> Result<ComputePipeline> {
        // SAFETY: the caller's promise is the same.
        api("create_compute_pipeline", || unsafe {
            ComputePipeline::new(&self.store, &self.pipeline_cache, info)
        })
    }

    /// The sizes of subgroup that a shader of this stage can [require](crate::Shader::subgroup_size),
    /// in rising order. Empty if the driver keeps the choice to itself.
    pub fn subgroup_sizes(&self, stage: ShaderStage) -> Vec<u32> {
        self.store.gpu.subgroup_sizes(stage)
    }

    /// What the driver has cached of the pipelines so far, to speed up a later run.
    #[track_caller]
    pub fn pipeline_cache_data(&self) -> Result<Vec<u8>> {
        api("pipeline_cache_data", || self.store.with_room(|| self.pipeline_cache.data()))
    }

    /// Adds to the driver's cache. Data from another driver is ignored.
    ///
    /// # Safety
    ///
    /// `data` came unchanged from [`pipeline_cache_data`](Self::pipeline_cache_data). Drivers
    /// trust it, so guard a stored copy with a checksum.
    #[track_caller]
    pub unsafe fn merge_pipeline_cache(&self, data: &[u8]) -> Result<()> {
        api("merge_pipeline_cache", || {
            self.store.with_room(|| {
                // SAFETY: the caller vouches for the data.
                self.pipeline_cache.merge(&unsafe { PipelineCache::new(&self.store.gpu, data) }?)
            })
        })
    }
}
