//! Creating raster pipelines, and the queries that count what they draw.

use super::Device;
use crate::command::{QueryPool, QueryPoolInfo};
use crate::error::{Result, api};
use crate::pipeline::raster::{RasterPipeline, RasterPipelineInfo};

impl Device {
    /// Creates a raster pipeline.
    ///
    /// # Safety
    ///
    /// All that [`create_compute_pipeline`](Self::create_compute_pipeline) asks holds for every
    /// draw that will ever use the pipeline. Besides:
    ///
    /// - Each stage's inputs match the outputs of the one before, beyond the locations and scalar
    ///   kinds that are checked here, and shaders that draw points write their size.
    /// - Each attachment is ready for its access, and no shader reads what its pass writes.
    /// - The indices that an indirect draw names lie within the index buffer.
    ///
    /// # Errors
    ///
    /// Those of a compute pipeline; `UnsupportedFormat` if the device cannot draw to or blend a
    /// format with this many samples; `LayoutMismatch` if a stage reads what the one before does
    /// not write; `FormatMismatch` if the fragment shader writes another kind of number than an
    /// attachment holds.
    #[track_caller]
    pub unsafe fn create_raster_pipeline(
        &self,
        info: &RasterPipelineInfo,
    ) -> Result<RasterPipeline> {
        // SAFETY: the caller's promise is the same.
        api("create_raster_pipeline", || unsafe {
            RasterPipeline::new(&self.store, &self.pipeline_cache, info)
        })
    }

    /// Creates a pool of occlusion or pipeline-statistics queries.
    ///
    /// # Errors
    ///
    /// `MissingFeature` if the device lacks the kind; `InvalidSize` or `LimitExceeded` for the count.
    #[track_caller]
    pub fn create_query_pool(&self, info: &QueryPoolInfo) -> Result<QueryPool> {
        api("create_query_pool", || QueryPool::new(&self.store, info))
    }
}
