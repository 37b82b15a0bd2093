//! Which of the GPU's queues stand behind the library's three.

use ash::vk::{self, QueueFlags};

use crate::types::Queue;

/// One of the GPU's queues.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct QueuePlace {
    pub(crate) family: u32,
    pub(crate) index: u32,
    pub(crate) timestamp_bits: u32,
    pub(crate) only_copies: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct QueuePlan {
    places: [QueuePlace; 3],
    /// Each family in use, once.
    families: Vec<u32>,
}

impl QueuePlan {
    /// `None` if no family does both graphics and compute.
    pub(super) fn new(families: &[vk::QueueFamilyProperties]) -> Option<Self> {
        let mut taken = vec![0; families.len()];
        // Graphics and compute families can copy whether or not they say so, and at any granularity.
        let mut take = |needs: QueueFlags, without: QueueFlags| {
            let family = (0..families.len()).find(|&family| {
                let properties = &families[family];
                let step = properties.min_image_transfer_granularity;
                let copies_any_box = [step.width, step.height, step.depth] == [1; 3];
                properties.queue_flags.contains(needs)
                    && !properties.queue_flags.intersects(without)
                    && taken[family] < properties.queue_count
                    && (needs != QueueFlags::TRANSFER || copies_any_box)
            })?;
            taken[family] += 1;
            let timestamp_bits = families[family].timestamp_valid_bits;
            let (index, only_copies) = (taken[family] - 1, needs == QueueFlags::TRANSFER);
            Some(QueuePlace { family: family as u32, index, timestamp_bits, only_copies })
        };

        let universal = QueueFlags::GRAPHICS | QueueFlags::COMPUTE;
        let video = QueueFlags::VIDEO_DECODE_KHR | QueueFlags::VIDEO_ENCODE_KHR;
        let main = take(universal, QueueFlags::empty())?;
        let compute = take(QueueFlags::COMPUTE, QueueFlags::GRAPHICS)
            .or_else(|| take(universal, QueueFlags::empty()))
            .unwrap_or(main);
        let transfer = take(QueueFlags::TRANSFER, universal | video | QueueFlags::OPTICAL_FLOW_NV)
            .or_else(|| take(QueueFlags::COMPUTE, QueueFlags::GRAPHICS))
            .or_else(|| take(universal, QueueFlags::empty()))
            .unwrap_or(main);

        let places = [main, compute, transfer];
        let mut families = places.map(|place| place.family).to_vec();
        families.sort_unstable();
        families.dedup();
        Some(Self { places, families })
    }

    pub(crate) fn place(&self, queue: Queue) -> QueuePlace {
        self.places[queue as usize]
    }

    /// Each family in use, with the number of its queues that are.
    pub(super) fn counts(&self) -> impl Iterator<Item = (u32, usize)> {
        self.families.iter().map(|&family| {
            let places = self.places.iter().filter(|place| place.family == family);
            (family, places.map(|place| place.index as usize + 1).max().unwrap_or(1))
        })
    }

    /// How many bits of a timestamp count on every queue that can write one.
    pub(super) fn timestamp_bits(&self) -> u32 {
        let bits = [Queue::Main, Queue::Compute].map(|queue| self.place(queue).timestamp_bits);
        bits.into_iter().filter(|&bits| bits > 0).min().unwrap_or(u64::BITS)
    }

    /// How a resource is shared that only `queue` uses, or with `None` any. Vulkan forbids
    /// concurrent sharing within one family.
    pub(crate) fn sharing(&self, queue: Option<Queue>) -> (vk::SharingMode, &[u32]) {
        match (queue, self.families.len()) {
            (Some(_), _) | (_, 1) => (vk::SharingMode::EXCLUSIVE, &[]),
            _ => (vk::SharingMode::CONCURRENT, &self.families),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const G: u32 = QueueFlags::GRAPHICS.as_raw();
    const C: u32 = QueueFlags::COMPUTE.as_raw();
    const T: u32 = QueueFlags::TRANSFER.as_raw();
    const VIDEO: u32 = QueueFlags::VIDEO_DECODE_KHR.as_raw();
    const SPARSE: u32 = QueueFlags::SPARSE_BINDING.as_raw();

    /// Families as flags, queue count and transfer granularity.
    fn plan(families: &[(u32, u32, u32)]) -> Option<QueuePlan> {
        let describe = |&(flags, queue_count, step)| vk::QueueFamilyProperties {
            queue_flags: QueueFlags::from_raw(flags),
            queue_count,
            timestamp_valid_bits: 64,
            min_image_transfer_granularity: vk::Extent3D { width: step, height: step, depth: step },
        };
        QueuePlan::new(&families.iter().map(describe).collect::<Vec<_>>())
    }

    fn places(families: &[(u32, u32, u32)]) -> [(u32, u32); 3] {
        plan(families).unwrap().places.map(|place| (place.family, place.index))
    }

    #[test]
    fn one_queue_serves_all_three_and_shares_exclusively() {
        assert_eq!(places(&[(G | C | T, 1, 1)]), [(0, 0); 3]);
        for queues in [1, 16] {
            let plan = plan(&[(G | C | T, queues, 1)]).unwrap();
            assert_eq!(plan.sharing(None), (vk::SharingMode::EXCLUSIVE, &[][..]));
            assert_eq!(plan.counts().collect::<Vec<_>>(), [(0, queues.min(3) as usize)]);
        }
    }

    #[test]
    fn dedicated_families_are_preferred_and_video_families_left_alone() {
        let nvidia = [(G | C | T, 16, 1), (T | VIDEO, 1, 1), (T, 2, 1), (C | T, 8, 1)];
        assert_eq!(places(&nvidia), [(0, 0), (3, 0), (2, 0)]);
        let plan = plan(&nvidia).unwrap();
        assert_eq!(plan.sharing(None), (vk::SharingMode::CONCURRENT, &[0, 2, 3][..]));
        assert_eq!(plan.sharing(Some(Queue::Compute)), (vk::SharingMode::EXCLUSIVE, &[][..]));
    }

    #[test]
    fn a_coarse_transfer_family_is_passed_over() {
        let amd = [(G | C | T, 1, 1), (C | T, 4, 1), (T, 2, 16), (SPARSE, 1, 0)];
        assert_eq!(places(&amd), [(0, 0), (1, 0), (1, 1)]);
    }

    #[test]
    fn a_compute_family_needs_no_transfer_bit() {
        let intel = [(G | C | T, 1, 1), (C, 1, 1), (0, 1, 0)];
        assert_eq!(places(&intel), [(0, 0), (1, 0), (0, 0)]);
    }

    #[test]
    fn an_adapter_that_cannot_draw_has_no_plan() {
        assert!(plan(&[(C | T, 4, 1), (G, 1, 1)]).is_none());
    }
}
