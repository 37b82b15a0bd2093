//! The smaller copy of a BLAS that is built.

use ash::vk;

use crate::error::{Result, ensure};
use crate::id::BlasId;
use crate::resource::Store;
use crate::table::Resource;
use crate::timeline::Pin;

impl Store {
    /// The Vulkan structure of a BLAS, if it can be compacted.
    pub(crate) fn blas_to_compact(
        &self,
        id: BlasId,
        pin: &Pin,
    ) -> Result<vk::AccelerationStructureKHR> {
        let (structure, blas) = self.blas(id, pin)?;
        let label = structure.label();
        ensure!(
            blas.info.compactable,
            MissingUsage,
            "{label} cannot be compacted; create it with compactable(true)"
        );
        ensure!(blas.is_built(), InvalidState, "{label} has to be built before it is compacted");
        Ok(structure.raw())
    }

    /// A BLAS of `size` bytes for the compacted copy of `source`. It counts as built.
    pub(crate) fn create_compacted(&self, source: BlasId, size: u64) -> Result<BlasId> {
        self.with_video_memory(|spill| {
            let pin = self.pin()?;
            let (structure, blas) = self.blas(source, &pin)?;
            let storage = structure.storage.compacted(size, &blas.info.name, spill)?;
            self.add_blas(storage, blas.compacted())
        })
    }
}
