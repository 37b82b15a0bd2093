//! Keeps the BLASes that a TLAS refers to, whether or not their IDs were destroyed.
//!
//! Recording a new build does not end the old one's need: its list may be dropped, or run after
//! lists that were begun later. So each build leaves a receipt when it runs, and the BLASes of an
//! earlier one go only once a build that must have come after it has left its own.

use std::sync::Arc;

use ash::vk;
use parking_lot::Mutex;

use super::instance::RawInstance;
use super::structure::Storage;
use crate::adapter::RawBuffer;
use crate::error::{Result, ensure};
use crate::resource::Store;
use crate::timeline::Zombie;
use crate::types::Memory;

/// The receipt comes first in the buffer, and the instances at the alignment that they need.
const INSTANCES_OFFSET: usize = 16;

/// What each build that has run, and may have been the last to run, keeps.
pub(super) struct Referents<T> {
    /// How many builds were seen to have run.
    seen: u64,
    /// Each with the value of `seen` before it was counted.
    builds: Vec<(u64, T)>,
}

pub(super) type SharedReferents = Arc<Mutex<Referents<Vec<Arc<Storage>>>>>;

/// The input of a recorded build. As a zombie it drops once its list has run or was dropped.
struct Pending {
    buffer: RawBuffer,
    blases: Vec<Arc<Storage>>,
    referents: SharedReferents,
    seen_when_recorded: u64,
}

impl<T> Referents<T> {
    pub(super) fn new() -> Self {
        Self { seen: 0, builds: Vec::new() }
    }

    /// Only builds that were over before this one was recorded are sure to have run before it.
    fn ran(&mut self, seen_when_recorded: u64, kept: T) {
        self.builds.retain(|&(number, _)| number >= seen_when_recorded);
        self.builds.push((self.seen, kept));
        self.seen += 1;
    }
}

impl Drop for Pending {
    fn drop(&mut self) {
        // SAFETY: the buffer is mapped and starts with the receipt, and its list is over.
        let receipt = self.buffer.host.map(|host| unsafe { host.0.cast::<u32>().read() });
        if receipt != Some(0) {
            self.referents.lock().ran(self.seen_when_recorded, std::mem::take(&mut self.blases));
        }
    }
}

impl Store {
    /// Puts instances where a list can read them, and has `referents` keep `blases` if it runs.
    /// Gives the buffer of the receipt and the address of the instances. The caller holds the pin
    /// of the list.
    pub(super) fn stage_instances(
        &self,
        instances: &[RawInstance],
        blases: Vec<Arc<Storage>>,
        referents: &SharedReferents,
    ) -> Result<(vk::Buffer, u64)> {
        let bytes: &[u8] = bytemuck::cast_slice(instances);
        // Even with no instances, their address has to lie inside the buffer.
        let size = (INSTANCES_OFFSET + bytes.len().max(1)) as u64;
        let most = self.gpu.adapter.limits.max_buffer_size;
        ensure!(
            size <= most,
            LimitExceeded,
            "instances take {size} bytes; the device allows {most}"
        );
        let buffer = self
            .with_room(|| RawBuffer::new(&self.gpu, size, Memory::Upload, &"instances".into()))?;
        if let Some(host) = buffer.host {
            // SAFETY: the buffer is new, mapped, and has room for both.
            unsafe {
                host.0.cast::<u32>().write(0);
                host.0.as_ptr().add(INSTANCES_OFFSET).copy_from(bytes.as_ptr(), bytes.len());
            }
        }
        let staged = (buffer.raw, buffer.address + INSTANCES_OFFSET as u64);
        let seen_when_recorded = referents.lock().seen;
        let pending = Pending { buffer, blases, referents: referents.clone(), seen_when_recorded };
        self.bury(Zombie::Object(Box::new(pending)), size);
        Ok(staged)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn builds_whose_order_is_unknown_are_all_kept_until_a_later_one_has_run() {
        let kept = |all: &Referents<char>| all.builds.iter().map(|it| it.1).collect::<String>();
        let mut referents = Referents::new();
        referents.ran(0, 'a');
        let both_recorded = referents.seen;
        referents.ran(both_recorded, 'b');
        referents.ran(both_recorded, 'c');
        assert_eq!(kept(&referents), "bc");
        referents.ran(referents.seen, 'd');
        assert_eq!(kept(&referents), "d");
    }
}
