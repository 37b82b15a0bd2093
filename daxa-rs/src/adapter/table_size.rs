//! How large the bindless table starts, and how large it may get.

use ash::vk::{self, DescriptorType};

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
    /// MoltenVK turns down every set past that size when it is asked, and yet runs them.
    pub(super) understates_sets: bool,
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

/// The table's sets: buffers, sampled images and storage images.
pub(crate) const SET_COUNT: usize = 3;

/// The bindings of one of the table's sets: something of a fixed size, and then a growing array.
pub(crate) struct SetLayout([vk::DescriptorPoolSize; 2]);

impl SetLayout {
    fn len(&self) -> u32 {
        self.0[0].descriptor_count + self.0[1].descriptor_count
    }

    /// What a pool for one such set has to hold.
    pub(crate) fn pool_sizes(&self) -> impl Iterator<Item = vk::DescriptorPoolSize> {
        self.0.into_iter().filter(|size| size.descriptor_count > 0)
    }

    /// Hands `user` its description for Vulkan.
    pub(crate) fn describe<T>(
        &self,
        user: impl FnOnce(&vk::DescriptorSetLayoutCreateInfo<'_>) -> T,
    ) -> T {
        use vk::DescriptorBindingFlags as F;
        // An empty binding is listed too, since RADV looks the flags up by the binding's number.
        let bindings = [0, 1].map(|number| {
            let vk::DescriptorPoolSize { ty, descriptor_count } = self.0[number as usize];
            vk::DescriptorSetLayoutBinding::default()
                .binding(number)
                .descriptor_type(if descriptor_count > 0 { ty } else { self.0[1].ty })
                .descriptor_count(descriptor_count)
                .stage_flags(vk::ShaderStageFlags::ALL)
        });
        let bindless = F::UPDATE_AFTER_BIND | F::UPDATE_UNUSED_WHILE_PENDING | F::PARTIALLY_BOUND;
        let flags = [bindless, bindless | F::VARIABLE_DESCRIPTOR_COUNT];
        let mut flags =
            vk::DescriptorSetLayoutBindingFlagsCreateInfo::default().binding_flags(&flags);
        user(
            &vk::DescriptorSetLayoutCreateInfo::default()
                .flags(vk::DescriptorSetLayoutCreateFlags::UPDATE_AFTER_BIND_POOL)
                .bindings(&bindings)
                .push_next(&mut flags),
        )
    }
}

impl TableSize {
    /// `accepts` says whether the driver takes a set with that layout.
    pub(super) fn new(
        limits: DescriptorLimits,
        kind: AdapterKind,
        info: &DeviceInfo,
        accepts: impl Fn(&SetLayout) -> bool,
    ) -> Result<Self> {
        let with_sets_of =
            |in_one_set| Self::within(DescriptorLimits { in_one_set, ..limits }, kind, info);
        let is_accepted = |size: &Self| {
            let mut layouts = (0..SET_COUNT).map(|set| size.set_layout(set, size.ceiling));
            layouts.all(|layout| layout.len() <= limits.in_one_set || accepts(&layout))
        };
        let full = with_sets_of(u32::MAX)?;
        if limits.understates_sets || is_accepted(&full) {
            return Ok(full);
        }
        // The largest sets that the driver takes, between the size that is sure and the full one.
        let (mut sure, mut refused) = (limits.in_one_set, INDEX_COUNT + 8 * MAX_SAMPLERS);
        let largest = DeviceInfo { table_limit: None, ..info.clone() };
        while sure + 1 < refused {
            let in_one_set = sure.midpoint(refused);
            let size = Self::within(DescriptorLimits { in_one_set, ..limits }, kind, &largest);
            *if size.is_ok_and(|size| is_accepted(&size)) { &mut sure } else { &mut refused } =
                in_one_set;
        }
        // A user who asks for more than that may know better than the driver's answer.
        with_sets_of(sure).or_else(|error| info.table_limit.map(|_| full).ok_or(error))
    }

    /// The layout of a set whose growing array has `capacity` descriptors.
    pub(crate) fn set_layout(&self, set: usize, capacity: u32) -> SetLayout {
        let bindings = [
            [(DescriptorType::STORAGE_BUFFER, 1), (DescriptorType::STORAGE_BUFFER, capacity)],
            [(DescriptorType::SAMPLER, self.samplers), (DescriptorType::SAMPLED_IMAGE, capacity)],
            [
                (DescriptorType::ACCELERATION_STRUCTURE_KHR, self.tlases),
                (DescriptorType::STORAGE_IMAGE, capacity),
            ],
        ];
        SetLayout(
            bindings[set]
                .map(|(ty, descriptor_count)| vk::DescriptorPoolSize { ty, descriptor_count }),
        )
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
        match Self::is_roomy(used, capacity) {
            true => capacity,
            false => (used.next_power_of_two() * 4).clamp(capacity, self.ceiling),
        }
    }

    #[inline]
    pub(crate) fn is_roomy(used: u32, capacity: u32) -> bool {
        used <= capacity / 2
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::ErrorKind;

    const ROOMY: DescriptorLimits = DescriptorLimits {
        of_one_kind: u32::MAX,
        in_one_set: u32::MAX,
        understates_sets: false,
        in_all: u32::MAX,
        samplers: u32::MAX,
        structures: u32::MAX,
    };

    fn size(limits: DescriptorLimits) -> TableSize {
        TableSize::new(limits, AdapterKind::Discrete, &DeviceInfo::new(), |_| true).unwrap()
    }

    #[test]
    fn a_roomy_gpu_grows_as_far_as_an_index_reaches() {
        assert_eq!((size(ROOMY).first, size(ROOMY).ceiling), (1024, 1 << 20));
    }

    #[test]
    fn a_set_past_the_sure_size_is_used_unless_the_driver_refuses_it() {
        let intel = DescriptorLimits { in_one_set: 1024, ..ROOMY };
        assert_eq!(size(intel), size(ROOMY));

        for most in [1024, 1212, 40_000, 500_000] {
            let size = choose(intel, DeviceInfo::new(), most);
            let largest = size.ceiling + size.samplers;
            assert!(largest <= most && largest + size.tlases + SPARE + 2 >= most, "{size:?}");
        }
    }

    fn choose(limits: DescriptorLimits, info: DeviceInfo, most: u32) -> TableSize {
        TableSize::new(limits, AdapterKind::Integrated, &info, |set| set.len() <= most).unwrap()
    }

    #[test]
    fn a_refusal_does_not_shrink_the_table_on_moltenvk_or_below_what_the_user_asks_for() {
        let small = DescriptorLimits { in_one_set: 1212, samplers: 1024, structures: 0, ..ROOMY };
        let moltenvk = DescriptorLimits { understates_sets: true, ..small };
        assert_eq!(choose(moltenvk, DeviceInfo::new(), 1211), size(small));

        let asked = choose(small, DeviceInfo::new().table_limit(5000), 1211);
        assert_eq!((asked.ceiling, asked.samplers), (5064, 1024));
        let modest = choose(small, DeviceInfo::new().table_limit(500), 1211);
        assert!(modest.ceiling == 564 && modest.ceiling + modest.samplers <= 1212, "{modest:?}");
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
            TableSize::new(ROOMY, AdapterKind::Cpu, &info, |_| true).map(|size| size.ceiling)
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
