//! Creating, describing and destroying acceleration structures, and creating ray-tracing pipelines.

use std::panic::Location;

use ash::vk;

use super::Device;
use crate::error::{Result, api};
use crate::id::{BlasId, TlasId};
use crate::pipeline::ray_tracing::{RayTracingPipeline, RayTracingPipelineInfo};
use crate::resource::acceleration::{BlasInfo, RayTracingLimits, TlasInfo};

impl Device {
    /// The limits of acceleration structures and ray-tracing pipelines.
    pub fn ray_tracing_limits(&self) -> RayTracingLimits {
        self.store.gpu.ray_tracing_limits()
    }

    /// Creates a BLAS, for [`build_blas`](crate::CommandRecorder::build_blas) to fill.
    ///
    /// # Safety
    ///
    /// A build follows what it finds in buffers when it runs, which no call can check. So this is
    /// where you vouch for every build and update of the BLAS:
    ///
    /// - Each index names one of its geometry's vertices, no box has a `min` above its `max`, and
    ///   each transform is invertible.
    /// - It is ordered against all other accesses to its buffers and to the BLAS, by barriers and
    ///   semaphores.
    /// - An update runs after the build that was recorded last before it, and finds the same
    ///   indices. The same triangles and boxes as then are inactive, which they are if an `x` of
    ///   theirs is NaN.
    /// - It is compacted only once its last build has been submitted and is not held back.
    ///
    /// # Errors
    ///
    /// `MissingFeature`, `LimitExceeded` or `OutOfMemory`; `InvalidArgument` for triangles beside
    /// boxes; `OutOfBounds`, `Misaligned` or `InvalidSize` if a geometry does not fit its buffers.
    #[track_caller]
    pub unsafe fn create_blas(&self, info: &BlasInfo) -> Result<BlasId> {
        api("create_blas", || self.store.create_blas(info))
    }

    /// Makes the ID stale at once, and never waits for the GPU. The BLAS itself stays until every
    /// command list begun before this call has run or been dropped, and no TLAS refers to it.
    #[track_caller]
    pub fn destroy_blas(&self, blas: BlasId) -> Result<()> {
        let (store, at) = (&self.store, Location::caller());
        api("destroy_blas", || store.destroy(&store.blases, blas.raw(), at, |_| Ok(())))
    }

    /// Whether the ID names a BLAS of this device that has not been destroyed.
    pub fn is_blas_valid(&self, blas: BlasId) -> bool {
        self.store.blases.is_alive(blas.raw())
    }

    /// What the BLAS was created with.
    #[track_caller]
    pub fn blas_info(&self, blas: BlasId) -> Result<BlasInfo> {
        api("blas_info", || self.store.blas_info(blas))
    }

    /// The address of a BLAS, for shaders that write the instances of a TLAS.
    #[track_caller]
    pub fn blas_device_address(&self, blas: BlasId) -> Result<crate::DeviceAddress> {
        api("blas_device_address", || self.store.blas_address(blas).map(crate::DeviceAddress))
    }

    /// The Vulkan acceleration structure, which stays the library's.
    #[track_caller]
    pub fn raw_blas(&self, blas: BlasId) -> Result<vk::AccelerationStructureKHR> {
        api("raw_blas", || Ok(self.store.blases.get(blas.raw(), &self.store.pin()?)?.raw()))
    }

    /// Creates a TLAS with a slot in the table, for
    /// [`build_tlas`](crate::CommandRecorder::build_tlas) to fill.
    ///
    /// # Safety
    ///
    /// A build reads its BLASes when it runs, and no call can check in what order lists run. So
    /// this is where you vouch for every build and update of the TLAS:
    ///
    /// - It runs after a build of each of its BLASes.
    /// - It is ordered against all other accesses to those and to the TLAS, by barriers and
    ///   semaphores.
    /// - An update runs after the build that was recorded last before it.
    /// - An instance in a buffer has an invertible transform, and the address of one of the BLASes
    ///   that were given with it, or zero. An update finds zero in the same instances as the build.
    ///
    /// # Errors
    ///
    /// `MissingFeature`, `LimitExceeded`, `OutOfMemory` or `TableFull`.
    #[track_caller]
    pub unsafe fn create_tlas(&self, info: &TlasInfo) -> Result<TlasId> {
        api("create_tlas", || self.store.create_tlas(info))
    }

    /// Makes the ID stale at once, and never waits for the GPU. The TLAS itself stays until every
    /// command list begun before this call has run or been dropped.
    #[track_caller]
    pub fn destroy_tlas(&self, tlas: TlasId) -> Result<()> {
        let (store, at) = (&self.store, Location::caller());
        api("destroy_tlas", || store.destroy(&store.tlases, tlas.raw(), at, |_| Ok(())))
    }

    /// Whether the ID names a TLAS of this device that has not been destroyed.
    pub fn is_tlas_valid(&self, tlas: TlasId) -> bool {
        self.store.tlases.is_alive(tlas.raw())
    }

    /// What the TLAS was created with.
    #[track_caller]
    pub fn tlas_info(&self, tlas: TlasId) -> Result<TlasInfo> {
        api("tlas_info", || self.store.tlas_info(tlas))
    }

    /// The address of a TLAS, for shaders that make their acceleration structure from one.
    #[track_caller]
    pub fn tlas_device_address(&self, tlas: TlasId) -> Result<crate::DeviceAddress> {
        api("tlas_device_address", || self.store.tlas_address(tlas).map(crate::DeviceAddress))
    }

    /// The Vulkan acceleration structure, which stays the library's.
    #[track_caller]
    pub fn raw_tlas(&self, tlas: TlasId) -> Result<vk::AccelerationStructureKHR> {
        api("raw_tlas", || Ok(self.store.tlases.get(tlas.raw(), &self.store.pin()?)?.raw()))
    }

    /// Creates a ray-tracing pipeline with its shader binding table.
    ///
    /// # Safety
    ///
    /// As for [`create_compute_pipeline`](Self::create_compute_pipeline), for every trace. Also:
    ///
    /// - Each miss shader, hit group and callable shader that a ray or a call picks exists, a hit
    ///   group suits the geometry that was hit, and both sides agree on the payload.
    /// - Rays nest no deeper than `max_recursion_depth`, and callable shaders no deeper than two.
    ///
    /// # Errors
    ///
    /// As for `create_compute_pipeline`. `InvalidSpirv` also if a shader reads a shader record, and
    /// `LayoutMismatch` if two shaders disagree about the push constant.
    #[track_caller]
    pub unsafe fn create_ray_tracing_pipeline(
        &self,
        info: &RayTracingPipelineInfo,
    ) -> Result<RayTracingPipeline> {
        // SAFETY: the caller's promise is the same.
        api("create_ray_tracing_pipeline", || unsafe {
            RayTracingPipeline::new(&self.store, &self.pipeline_cache, info)
        })
    }
}
