//! One copy of a descriptor set of the table, and for buffers the address table.

use std::ops::Range;
use std::sync::Arc;

use ash::vk;

use super::contents::Contents;
use super::layout::{BUFFERS, FIXED_BINDING, GROWING_BINDING, GROWING_TYPES, Layout, SAMPLED};
use crate::adapter::{AdapterKind, RawBuffer};
use crate::error::Result;
use crate::types::{Features, Memory};

pub(super) struct Set {
    layout: Arc<Layout>,
    set_index: usize,
    pool: vk::DescriptorPool,
    pub(super) raw: vk::DescriptorSet,
    pub(super) capacity: u32,
    /// As long as the array of buffers, so that no slot lacks an address.
    addresses: Option<RawBuffer>,
    /// The ticket of the list whose view of the slots it was last brought up to.
    pub(super) as_of: u64,
    /// The tickets of the lists for which it is right as it stands.
    pub(super) suits: Range<u64>,
    /// The slots that have changed since. `None` stands for all.
    behind: Option<Vec<u32>>,
    /// A bit for each of those, so that none is listed twice.
    is_behind: Vec<u64>,
}

impl Set {
    /// A set that shows `contents` as the list with `ticket` sees them.
    pub(super) fn new(
        layout: &Arc<Layout>,
        set_index: usize,
        capacity: u32,
        ticket: u64,
        contents: &Contents,
    ) -> Result<Self> {
        let gpu = &layout.gpu;
        let fail = |result| gpu.fail(result, format_args!("allocate a table of {capacity} slots"));
        let addresses = (set_index == BUFFERS)
            .then(|| {
                RawBuffer::new(
                    gpu,
                    8 * u64::from(capacity),
                    Memory::DeviceMapped,
                    &"address table".into(),
                )
            })
            .transpose()?;
        let sizes: Vec<_> = gpu.table_size.set_layout(set_index, capacity).pool_sizes().collect();
        let info = vk::DescriptorPoolCreateInfo::default()
            .flags(vk::DescriptorPoolCreateFlags::UPDATE_AFTER_BIND)
            .max_sets(1)
            .pool_sizes(&sizes);
        // SAFETY: the sizes are within those of the layout.
        let pool = unsafe { gpu.device.create_descriptor_pool(&info, None) }.map_err(fail)?;
        let raw = vk::DescriptorSet::null();
        let mut set = Self {
            layout: layout.clone(),
            set_index,
            pool,
            raw,
            capacity,
            addresses,
            as_of: ticket,
            suits: 0..0,
            behind: None,
            is_behind: vec![0; capacity.div_ceil(64) as usize],
        };

        let counts = [capacity];
        let mut count = vk::DescriptorSetVariableDescriptorCountAllocateInfo::default()
            .descriptor_counts(&counts);
        let info = vk::DescriptorSetAllocateInfo::default()
            .descriptor_pool(pool)
            .set_layouts(&layout.sets[set_index..=set_index])
            .push_next(&mut count);
        // SAFETY: the pool is new, and was sized for this one set.
        set.raw = unsafe { gpu.device.allocate_descriptor_sets(&info) }.map_err(fail)?[0];
        gpu.set_name(
            set.raw,
            &["bindless buffers", "bindless textures", "bindless images"][set_index].into(),
        );

        match &set.addresses {
            Some(table) => {
                let whole =
                    [vk::DescriptorBufferInfo::default().buffer(table.raw).range(vk::WHOLE_SIZE)];
                set.update(
                    set.at(FIXED_BINDING, 0, vk::DescriptorType::STORAGE_BUFFER)
                        .buffer_info(&whole),
                );
            }
            None if set_index == SAMPLED => set.write_fixed(0..gpu.table_size.samplers, contents),
            None => set.write_fixed(0..gpu.table_size.tlases, contents),
        }
        set.catch_up(ticket, contents);
        Ok(set)
    }

    /// Writes a slot of the growing array, which no work in flight may use.
    pub(super) fn write(&self, index: u32, contents: &Contents) {
        if self.set_index == BUFFERS {
            let entry = contents.buffer_for(index, self.as_of);
            self.write_buffers(index, &[contents.buffer_descriptor(entry)], entry.address);
        } else {
            let entry = contents.view_for(index, self.as_of);
            self.write_images(index, &[contents.image_descriptor(self.set_index, entry)]);
        }
    }

    /// The same for the slots from `first` on, as far as it has them. They all get one address.
    #[inline(always)]
    pub(super) fn write_buffers(&self, first: u32, all: &[vk::DescriptorBufferInfo], address: u64) {
        if let Some(all) = self.fitting(first, all) {
            self.update(self.at(GROWING_BINDING, first, GROWING_TYPES[BUFFERS]).buffer_info(all));
            (first..first + all.len() as u32).for_each(|index| self.write_address(index, address));
        }
    }

    #[inline(always)]
    pub(super) fn write_images(&self, first: u32, all: &[vk::DescriptorImageInfo]) {
        if let Some(all) = self.fitting(first, all) {
            self.update(
                self.at(GROWING_BINDING, first, GROWING_TYPES[self.set_index]).image_info(all),
            );
        }
    }

    #[inline(always)]
    fn fitting<'a, T>(&self, first: u32, all: &'a [T]) -> Option<&'a [T]> {
        (first < self.capacity).then(|| &all[..all.len().min((self.capacity - first) as usize)])
    }

    /// Writes slots of the samplers or of the acceleration structures, whichever the set has.
    pub(super) fn write_fixed(&self, indices: Range<u32>, contents: &Contents) {
        if self.set_index == SAMPLED {
            let write = self.at(FIXED_BINDING, indices.start, vk::DescriptorType::SAMPLER);
            let samplers: Vec<_> =
                indices.map(|index| contents.sampler_descriptor(index)).collect();
            return self.update(write.image_info(&samplers));
        }
        let can_be_null = self.layout.gpu.features.contains(Features::NULL_DESCRIPTOR);
        for index in indices {
            let tlas = [contents.tlas(index)];
            if can_be_null || tlas[0] != vk::AccelerationStructureKHR::null() {
                let mut tlas = vk::WriteDescriptorSetAccelerationStructureKHR::default()
                    .acceleration_structures(&tlas);
                let write =
                    self.at(FIXED_BINDING, index, vk::DescriptorType::ACCELERATION_STRUCTURE_KHR);
                self.update(write.descriptor_count(1).push_next(&mut tlas));
            }
        }
    }

    /// Notes a slot for [`Self::catch_up`] to write, or with `None` all of them.
    pub(super) fn fall_behind(&mut self, index: Option<u32>) {
        match (&mut self.behind, index) {
            (Some(behind), Some(index)) => {
                let bit = 1 << (index % 64);
                if index < self.capacity && self.is_behind[index as usize / 64] & bit == 0 {
                    self.is_behind[index as usize / 64] |= bit;
                    behind.push(index);
                }
            }
            _ => self.behind = None,
        }
    }

    /// Makes it show what the list with `ticket` sees. No work in flight may use it.
    pub(super) fn catch_up(&mut self, ticket: u64, contents: &Contents) {
        let history = contents.history(self.set_index);
        (history.between(self.set_index, self.as_of, ticket))
            .for_each(|at| self.fall_behind(Some(at)));
        (self.as_of, self.suits) = (ticket, history.alike(self.set_index, ticket));
        let Some(mut behind) = self.behind.take() else { return self.write_all(contents) };
        for index in behind.drain(..) {
            self.is_behind[index as usize / 64] = 0;
            self.write(index, contents);
        }
        self.behind = Some(behind);
    }

    /// About how much memory it takes.
    pub(super) fn bytes(&self) -> u64 {
        let (gpu, addresses) = (&self.layout.gpu, u64::from(self.addresses.is_some()));
        let (capacity, each) = match gpu.adapter.kind {
            // lavapipe commits memory for every descriptor that the layout allows.
            AdapterKind::Cpu => (gpu.table_size.ceiling, 256),
            _ => (self.capacity, 64),
        };
        let sizes = gpu.table_size.set_layout(self.set_index, capacity);
        let descriptors: u64 = sizes.pool_sizes().map(|it| u64::from(it.descriptor_count)).sum();
        descriptors * each + addresses * 8 * u64::from(self.capacity)
    }

    fn write_all(&mut self, contents: &Contents) {
        self.behind = Some(Vec::new());
        self.is_behind.fill(0);
        let write = self.at(GROWING_BINDING, 0, GROWING_TYPES[self.set_index]);
        let all = 0..self.capacity;
        if self.set_index == BUFFERS {
            let describe = |index| {
                let entry = contents.buffer_for(index, self.as_of);
                self.write_address(index, entry.address);
                contents.buffer_descriptor(entry)
            };
            self.update(write.buffer_info(&all.map(describe).collect::<Vec<_>>()));
        } else {
            let images: Vec<_> = all
                .map(|index| {
                    contents.image_descriptor(self.set_index, contents.view_for(index, self.as_of))
                })
                .collect();
            self.update(write.image_info(&images));
        }
    }

    #[inline]
    fn write_address(&self, index: u32, address: u64) {
        if let Some(table) = self.addresses.as_ref().and_then(|table| table.host) {
            // SAFETY: the table is mapped and aligned, `index` is below its capacity, and the
            // caller holds the table's lock.
            unsafe { table.0.cast::<u64>().add(index as usize).write(address) };
        }
    }

    #[inline]
    fn at<'a>(
        &self,
        binding: u32,
        index: u32,
        ty: vk::DescriptorType,
    ) -> vk::WriteDescriptorSet<'a> {
        vk::WriteDescriptorSet::default()
            .dst_set(self.raw)
            .dst_binding(binding)
            .dst_array_element(index)
            .descriptor_type(ty)
    }

    #[inline]
    fn update(&self, write: vk::WriteDescriptorSet<'_>) {
        // SAFETY: the caller holds the table's lock, the handles in the contents are alive, and
        // the bindings allow updates of slots that pending work does not use.
        unsafe { self.layout.gpu.device.update_descriptor_sets(&[write], &[]) };
    }
}

impl Drop for Set {
    fn drop(&mut self) {
        // SAFETY: a set that was ever published drops only after the lists that bound it.
        unsafe { self.layout.gpu.device.destroy_descriptor_pool(self.pool, None) };
    }
}
