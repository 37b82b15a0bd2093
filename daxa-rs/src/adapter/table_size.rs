//! How large the bindless table starts, and how large it may get.

use super::info::AdapterKind;
use super::options::DeviceInfo;
use crate::error::{Result, ensure};
use crate::id::{INDEX_COUNT, RESERVED_SLOT_COUNT};

const FIRST_CAPACITY: u32 = 1024;
/// lavapipe commits 256 bytes for every descriptor that a set could ever hold: 32 MiB for these.
const CPU_DRIVER_CEILING: u32 = 1 << 17;
const MAX_SAMPLERS: u32 = 4000;
const MAX_TLASES: u32 = 1024;
/// Descriptors left for the uniform slots, attachments, the address table and checked mode.
const SPARE: u32 = 32;

/// The adapter's limits on descriptors that can be updated after binding.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct DescriptorLimits {
    /// The least among storage buffers, sampled images and storage images.
    pub(super) of_one_kind: u32,
    /// Not a limit: a set up to this size is sure to work, and for a larger one the driver is asked.
    pub(super) in_one_set: u32,
    pub(super) in_all: u32,
    pub(super) samplers: u32,
    /// Zero without acceleration structures.
    pub(super) structures: u32,
}

/// Numbers of slots, with the null and reserved ones counted in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TableSize {
    /// For buffers, and for views, at first.
    pub(crate) first: u32,
    /// For buffers, and for views, at most.
    pub(crate) ceiling: u32,
    pub(crate) samplers: u32,
    pub(crate) tlases: u32,
}

impl TableSize {
    /// `accepts` says whether the driver takes a set of that many samplers and sampled images.
    pub(super) fn new(
        limits: DescriptorLimits,
        kind: AdapterKind,
        info: &DeviceInfo,
        accepts: impl FnOnce(u32, u32) -> bool,
    ) -> Result<Self> {
        let size = Self::within(DescriptorLimits { in_one_set: u32::MAX, ..limits }, kind, info)?;
        let is_sure = size.ceiling + size.samplers.max(size.tlases) <= limits.in_one_set;
        if is_sure || accepts(size.samplers, size.ceiling) {
            Ok(size)
        } else {
            Self::within(limits, kind, info)
        }
    }

    fn within(limits: DescriptorLimits, kind: AdapterKind, info: &DeviceInfo) -> Result<Self> {
        let samplers = limits.samplers.min(MAX_SAMPLERS).min(limits.in_one_set / 8);
        let tlases = limits.structures.min(MAX_TLASES).min(limits.in_one_set / 8);
        let fixed = samplers + tlases + SPARE;
        let most = INDEX_COUNT
            .min(limits.of_one_kind.saturating_sub(SPARE))
            .min(limits.in_one_set.saturating_sub(fixed))
            .min(limits.in_all.saturating_sub(fixed) / 3);
        let usable = most.saturating_sub(RESERVED_SLOT_COUNT);
        ensure!(
            usable > 0,
            NoAdapter,
            "the adapter allows too few descriptors for a bindless table"
        );

        let ceiling = match info.table_limit {
            Some(limit) => {
                ensure!(limit > 0, InvalidSize, "a table limit of 0 leaves room for nothing");
                ensure!(
                    limit <= usable,
                    LimitExceeded,
                    "a table limit of {limit} is more than the {usable} that this device allows"
                );
                limit + RESERVED_SLOT_COUNT
            }
            None if kind == AdapterKind::Cpu => most.min(CPU_DRIVER_CEILING),
            None => most,
        };
        let first = if info.fixed_table { ceiling } else { ceiling.min(FIRST_CAPACITY) };
        Ok(Self { first, ceiling, samplers, tlases })
    }

    /// The capacity for a table whose slots are in use up to `used`.
    ///
    /// It grows while half empty, because a command that was recorded before the growth reaches
    /// only as far as the table that it was recorded with.
    pub(crate) fn capacity_for(&self, used: u32, capacity: u32) -> u32 {
        match used > capacity / 2 {
            true => (used.next_power_of_two() * 4).clamp(capacity, self.ceiling),
            false => capacity,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::ErrorKind;

    const ROOMY: DescriptorLimits = DescriptorLimits {
        of_one_kind: u32::MAX,
        in_one_set: u32::MAX,
        in_all: u32::MAX,
        samplers: u32::MAX,
        structures: u32::MAX,
    };

    fn size(limits: DescriptorLimits) -> TableSize {
        TableSize::new(limits, AdapterKind::Discrete, &DeviceInfo::new(), |_, _| true).unwrap()
    }

    #[test]
    fn a_roomy_gpu_grows_as_far_as_an_index_reaches() {
        assert_eq!((size(ROOMY).first, size(ROOMY).ceiling), (1024, 1 << 20));
    }

    #[test]
    fn a_set_past_the_sure_size_is_used_unless_the_driver_refuses_it() {
        let intel = DescriptorLimits { in_one_set: 1024, ..ROOMY };
        assert_eq!(size(intel), size(ROOMY));

        let moltenvk =
            DescriptorLimits { in_one_set: 1212, samplers: 1024, structures: 0, ..ROOMY };
        let size =
            TableSize::new(moltenvk, AdapterKind::Integrated, &DeviceInfo::new(), |_, _| false)
                .unwrap();
        assert!(size.ceiling > 1000 && size.ceiling + size.samplers <= 1212, "{size:?}");
    }

    #[test]
    fn samplers_stay_within_the_allocation_count() {
        for samplers in [4000, 1024] {
            assert_eq!(size(DescriptorLimits { samplers, ..ROOMY }).samplers, samplers);
        }
    }

    #[test]
    fn the_three_sets_together_stay_within_a_shared_limit() {
        let size = size(DescriptorLimits { in_all: 1_000_000, ..ROOMY });
        let total = 3 * size.ceiling + size.samplers + size.tlases + SPARE;
        assert!((999_998..=1_000_000).contains(&total), "{total}");
    }

    #[test]
    fn a_cpu_driver_has_a_low_ceiling_that_users_can_raise() {
        let ceiling = |info| {
            TableSize::new(ROOMY, AdapterKind::Cpu, &info, |_, _| true).map(|size| size.ceiling)
        };
        assert_eq!(ceiling(DeviceInfo::new()).unwrap(), 131_072);
        assert_eq!(ceiling(DeviceInfo::new().table_limit(500_000)).unwrap(), 500_064);
        let refusal = |limit| ceiling(DeviceInfo::new().table_limit(limit)).unwrap_err().kind();
        assert_eq!(refusal(0), ErrorKind::InvalidSize);
        assert_eq!(refusal(u32::MAX), ErrorKind::LimitExceeded);
    }

    #[test]
    fn growth_keeps_half_of_the_table_free_until_the_ceiling() {
        let size = size(ROOMY);
        let mut capacity = size.first;
        for used in 1..=size.ceiling {
            capacity = size.capacity_for(used, capacity);
            assert!(capacity >= (2 * used).min(size.ceiling) && capacity <= size.ceiling);
        }
    }
}
