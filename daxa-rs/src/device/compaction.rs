//! Compacting BLASes: one submit learns their sizes, and a second makes the copies.

use ash::vk;

use super::Device;
use super::transfer::Call;
use crate::command::{CommandRecorder, RawQueries};
use crate::error::{Result, api};
use crate::id::BlasId;
use crate::resource::Deferred;
use crate::types::{Name, Queue};

const SIZE: vk::QueryType = vk::QueryType::ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR;

impl Device {
    /// Makes a copy of each BLAS that takes only the memory that its geometry needs, and gives
    /// their IDs in the same order. The originals stay, for you to destroy.
    ///
    /// Each has to be [`compactable`](crate::BlasInfo::compactable), with its build submitted. The
    /// call runs after all that is submitted and waits for the GPU twice, so pass many at once. A
    /// copy is ready for a TLAS, and cannot be built or updated.
    ///
    /// # Errors
    ///
    /// `MissingUsage` for a BLAS that is not compactable, and `InvalidState` for one that was never
    /// built. No copy is left then.
    #[track_caller]
    pub fn compact_blases(&self, blases: &[BlasId]) -> Result<Vec<BlasId>> {
        let call = ("compact_blases", std::panic::Location::caller());
        api("compact_blases", || {
            let mut copies = Vec::with_capacity(blases.len());
            for (&source, size) in blases.iter().zip(self.compacted_sizes(call, blases)?) {
                copies.push(self.own(self.store.create_compacted(source, size)?));
            }
            self.run(call, Queue::Main, |recorder| {
                let mut pairs = blases.iter().zip(&copies);
                pairs.try_for_each(|(&source, copy)| record_copy(recorder, source, **copy))
            })??;
            Ok(copies.into_iter().map(|copy| copy.into_id()).collect())
        })
    }

    fn compacted_sizes(&self, call: Call, blases: &[BlasId]) -> Result<Vec<u64>> {
        let store = &self.store;
        let structures = |pin: &_| -> Result<Vec<_>> {
            blases.iter().map(|&id| store.blas_to_compact(id, pin)).collect()
        };
        // A BLAS that is alive shows that the device has this type of query.
        if structures(&store.pin()?)?.is_empty() {
            return Ok(Vec::new());
        }
        let (count, name) = (u32::try_from(blases.len()).unwrap_or(u32::MAX), Name::default());
        let create = vk::QueryPoolCreateInfo::default().query_type(SIZE).query_count(count);
        let pool = RawQueries::new(store, &create, &name, name.label("compaction"))?;
        let pool = Deferred::new(store, 0, pool);
        self.run(call, Queue::Main, |recorder| {
            let (functions, commands) =
                (&store.gpu.acceleration_structure, recorder.list.commands());
            // SAFETY: the list is recording, its pin keeps the structures, and the queries are
            // reset. The creator of each BLAS vouched that its build is submitted.
            structures(&recorder.list.pin).map(|all| unsafe {
                functions
                    .cmd_write_acceleration_structures_properties(commands, &all, SIZE, pool.raw, 0)
            })
        })??;
        Ok(pool.read(count)?.into_iter().map(|[size, _]| size).collect())
    }
}

fn record_copy(recorder: &CommandRecorder, source: BlasId, copy: BlasId) -> Result<()> {
    let (store, list) = (&recorder.store, &recorder.list);
    let info = vk::CopyAccelerationStructureInfoKHR::default()
        .src(store.blas_to_compact(source, &list.pin)?)
        .dst(store.blases.get(copy.raw(), &list.pin)?.raw())
        .mode(vk::CopyAccelerationStructureModeKHR::COMPACT);
    // SAFETY: the list is recording, its pin keeps both, and the copy has the size that was measured.
    unsafe {
        store.gpu.acceleration_structure.cmd_copy_acceleration_structure(list.commands(), &info)
    };
    Ok(())
}
