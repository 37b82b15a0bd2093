//! What takes a device's memory.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::fmt;

use super::Store;
use crate::adapter::{Holding, MemoryHeap};
use crate::types::Name;

/// A report shows this many uses of each heap, and sums up the rest.
const USES_SHOWN: usize = 20;

/// The heaps of a device and what is in them. It prints as a table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MemoryReport {
    /// The heaps, in Vulkan's order.
    pub heaps: Vec<MemoryHeap>,
    /// Everything that the device has allocated, largest first. What was destroyed counts until
    /// it is reclaimed.
    pub uses: Vec<MemoryUse>,
}

/// The things of one kind and one name in one heap.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MemoryUse {
    /// What they are, for people to read: `buffer`, `image` or `memory block`, for example.
    pub kind: &'static str,
    /// The name that they were given, or that of a part of the library.
    pub name: Name,
    /// The place of their heap in [`MemoryReport::heaps`].
    pub heap: usize,
    /// How many there are.
    pub count: u32,
    /// The bytes that they take together.
    pub bytes: u64,
}

impl Store {
    pub(crate) fn memory_report(&self) -> MemoryReport {
        let mut sums = HashMap::<_, (u32, u64)>::new();
        let pin = self.pins.pin();
        let buffers = self.buffers.iter(&pin).filter_map(|(_, buffer)| buffer.share_of_slab());
        let images = self.views.iter(&pin).filter(|(_, view)| view.is_default);
        let pieces: Vec<_> =
            buffers.chain(images.filter_map(|(_, view)| view.image.share_of_slab())).collect();
        let all = self.gpu.heaps.holdings().into_iter().chain(pieces.iter().map(|it| it.0.clone()));
        for Holding { noun, name, heap, bytes } in all {
            let sum = sums.entry((noun, name, heap)).or_default();
            *sum = (sum.0 + 1, sum.1 + bytes);
        }
        // A slab is left with the bytes that no live resource has.
        for (piece, slab) in pieces {
            if let Some((_, bytes)) = sums.get_mut(&(piece.noun, slab.into(), piece.heap)) {
                *bytes = bytes.saturating_sub(piece.bytes);
            }
        }
        let describe =
            |((kind, name, heap), (count, bytes))| MemoryUse { kind, name, heap, count, bytes };
        let mut uses: Vec<_> = sums.into_iter().map(describe).filter(|it| it.bytes > 0).collect();
        uses.sort_by(|a, b| a.order().cmp(&b.order()));
        MemoryReport { heaps: self.gpu.memory_heaps(), uses }
    }
}

impl MemoryUse {
    fn order(&self) -> impl Ord {
        (Reverse(self.bytes), &*self.name, self.kind, self.heap)
    }
}

impl fmt::Display for MemoryReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mib = |bytes: u64| bytes as f64 / f64::from(1 << 20);
        for (place, heap) in self.heaps.iter().enumerate() {
            let kind = if heap.is_video { "video" } else { "system" };
            let (used, budget) = (mib(heap.used), mib(heap.budget));
            writeln!(f, "heap {place} ({kind}): {used:.1} MiB used, of a budget of {budget:.1}")?;
            let mut uses = self.uses.iter().filter(|it| it.heap == place);
            for it in uses.by_ref().take(USES_SHOWN) {
                let (size, label) = (mib(it.bytes), it.name.label(it.kind));
                writeln!(f, "{size:>12.2} MiB {:>6} x {label}", it.count)?;
            }
            let (count, bytes) = uses.fold((0, 0), |sum, it| (sum.0 + it.count, sum.1 + it.bytes));
            if count > 0 {
                writeln!(f, "{:>12.2} MiB {count:>6} others", mib(bytes))?;
            }
        }
        Ok(())
    }
}
