//! The faults that checked mode has found.

use super::Device;
use crate::checked::Fault;

impl Device {
    /// The faults of the work that has finished since the last call, oldest first. On a device
    /// that is not [checked](Self::is_checked) there are none.
    ///
    /// Each fault is also logged as soon as its work is seen to have finished. Until it is taken, a
    /// repeat adds to its count and is not logged again.
    pub fn take_faults(&self) -> Vec<Fault> {
        let Some(checker) = &self.store.checker else { return Vec::new() };
        self.store.collect_quietly();
        checker.take_faults()
    }

    /// What [`take_faults`](Self::take_faults) would give. The faults stay to be taken.
    pub fn faults(&self) -> Vec<Fault> {
        let Some(checker) = &self.store.checker else { return Vec::new() };
        self.store.collect_quietly();
        checker.faults()
    }
}
