//! The driver's pipeline cache on disk.

use std::path::Path;

use super::file::CacheFile;
use crate::Device;

/// Drivers never drop an entry, so every reload would add to the cache for good.
const MAX_BYTES: usize = 256 << 20;

pub(in crate::shader) struct PipelineCache {
    file: CacheFile,
    bytes_loaded: u64,
}

impl PipelineCache {
    /// Gives the device what an earlier run with the same GPU and driver has left in `dir`.
    pub(in crate::shader) fn load(dir: &Path, device: &Device) -> Self {
        let gpu = device.adapter();
        let key = (gpu.vendor_id, gpu.device_id, gpu.driver_version, gpu.pipeline_cache_uuid);
        let file = CacheFile::new(dir, (key, usize::BITS), "pipelines");
        let mut bytes_loaded = 0;
        if let Some(data) = file.read().filter(|data| data.len() <= MAX_BYTES) {
            // SAFETY: the checksum shows that these are the bytes that `save` got from the driver,
            // and whoever chose the directory vouches that it is not forged.
            match unsafe { device.merge_pipeline_cache(&data) } {
                Ok(()) => bytes_loaded = data.len() as u64,
                Err(error) => log::warn!("cannot use the pipeline cache: {error}"),
            }
        }
        Self { file, bytes_loaded }
    }

    pub(in crate::shader) fn save(&self, device: &Device) {
        match device.pipeline_cache_data() {
            Ok(data) => self.file.write(&data),
            Err(error) => log::warn!("cannot save the pipeline cache: {error}"),
        }
    }

    pub(in crate::shader) fn bytes_loaded(&self) -> u64 {
        self.bytes_loaded
    }
}
