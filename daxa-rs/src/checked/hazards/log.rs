//! Reads what shaders have noted in the device's log of accesses, and frees their entries.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::adapter::Gpu;
use crate::checked::memory::Words;
use crate::error::Result;
use crate::spirv::abi::{log, report};
use crate::types::Memory;

/// The bits of one block.
pub(super) type Block = [u32; log::MASKS];

/// By command, site and block.
pub(super) type Touched = BTreeMap<(u32, u32, u64), Block>;

pub(super) struct Log(Words);

impl Log {
    pub(super) fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        Words::new(gpu, log::ENTRIES as usize * log::WORDS, Memory::Readback).map(Self)
    }

    pub(super) fn address(&self) -> u64 {
        self.0.address()
    }

    /// Takes the entries of a list that has run, while other lists go on with theirs. One of those
    /// may then make a second entry for a key, which does no harm.
    pub(super) fn take(&self, reports: &Words) -> Touched {
        let (mut touched, mut link) = (Touched::new(), reports.get(report::LOG_HEAD) as u32);
        while (1..=log::ENTRIES).contains(&link.into()) {
            let first = (link as usize - 1) * log::WORDS;
            let words: [_; log::WORDS] = std::array::from_fn(|word| self.0.get(first + word));
            // The command goes last, as a zero there offers the entry to others.
            self.0.set_all(first + 1, &[0; log::WORDS - 1]);
            self.0.publish(first, 0);

            let halves: [u32; 2 * log::WORDS] = bytemuck::cast(words);
            let [command, site, low, high] = [0, 1, 2, 3].map(|half| halves[half] & !log::IN_USE);
            let block = u64::from(high) << 31 | u64::from(low);
            let (masks, spill) = halves[log::FIRST_MASK..].split_at(log::MASKS);
            let kept = touched.entry((command, site, block)).or_default();
            kept.iter_mut().zip(masks).for_each(|(kept, mask)| *kept |= mask);
            if spill[0] != 0 {
                touched.entry((command, site, block + 1)).or_default()[0] |= spill[0];
            }
            link = halves[log::NEXT];
        }
        touched
    }
}
