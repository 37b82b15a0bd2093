//! The driver's cache of compiled pipelines.

use std::sync::Arc;

use ash::vk;
use parking_lot::{RwLock, RwLockReadGuard};

use crate::adapter::Gpu;
use crate::error::Result;

pub(crate) struct PipelineCache {
    gpu: Arc<Gpu>,
    /// Vulkan synchronises every use of a cache but merging into it.
    raw: RwLock<vk::PipelineCache>,
}

impl PipelineCache {
    /// # Safety
    ///
    /// `data` is empty, or came unchanged from [`Self::data`], on any device.
    pub(crate) unsafe fn new(gpu: &Arc<Gpu>, data: &[u8]) -> Result<Self> {
        let info = vk::PipelineCacheCreateInfo::default().initial_data(data);
        // SAFETY: the caller vouches for the data, and drivers ignore that of other drivers.
        let raw = unsafe { gpu.device.create_pipeline_cache(&info, None) }
            .map_err(|result| gpu.fail(result, format_args!("create a pipeline cache")))?;
        Ok(Self { gpu: gpu.clone(), raw: RwLock::new(raw) })
    }

    pub(crate) fn read(&self) -> RwLockReadGuard<'_, vk::PipelineCache> {
        self.raw.read()
    }

    pub(crate) fn data(&self) -> Result<Vec<u8>> {
        // SAFETY: the cache is alive.
        unsafe { self.gpu.device.get_pipeline_cache_data(*self.read()) }
            .map_err(|result| self.gpu.fail(result, format_args!("read the pipeline cache")))
    }

    pub(crate) fn merge(&self, other: &Self) -> Result<()> {
        // SAFETY: both are this device's, and the lock keeps others out of the destination.
        unsafe { self.gpu.device.merge_pipeline_caches(*self.raw.write(), &[*other.read()]) }
            .map_err(|result| self.gpu.fail(result, format_args!("merge a pipeline cache")))
    }
}

impl Drop for PipelineCache {
    fn drop(&mut self) {
        // SAFETY: pipelines do not need the cache once they are made.
        unsafe { self.gpu.device.destroy_pipeline_cache(*self.raw.get_mut(), None) };
    }
}
