//! One copy of one shelf: a descriptor set, and for buffers the address table.

use std::ops::Range;
use std::sync::Arc;

use ash::vk;

use super::contents::Contents;
use super::layout::{BUFFERS, FIXED_BINDING, GROWING_BINDING, GROWING_TYPES, Layout, SAMPLED};
use crate::adapter::RawBuffer;
use crate::error::Result;
use crate::types::{Features, Memory};

pub(super) struct Set {
    layout: Arc<Layout>,
    shelf: usize,
    pool: vk::DescriptorPool,
    pub(super) raw: vk::DescriptorSet,
    pub(super) capacity: u32,
    /// As long as the array of buffers, so that no slot lacks an address.
    addresses: Option<RawBuffer>,
    /// The slots that have changed since this copy was last current. `None` stands for all.
    behind: Option<Vec<u32>>,
}

impl Set {
    /// A set that shows `contents`.
    pub(super) fn new(
        layout: &Arc<Layout>,
        shelf: usize,
        capacity: u32,
        contents: &Contents,
    ) -> Result<Self> {
        let gpu = &layout.gpu;
        let fail = |result| gpu.fail(result, format_args!("allocate a table of {capacity} slots"));
        let addresses = (shelf == BUFFERS)
            .then(|| {
                RawBuffer::new(
                    gpu,
                    8 * u64::from(capacity),
                    Memory::Upload,
                    &"address table".into(),
                )
            })
            .transpose()?;
        let sizes: Vec<_> = gpu.table_size.set_layout(shelf, capacity).pool_sizes().collect();
        let info = vk::DescriptorPoolCreateInfo::default()
            .flags(vk::DescriptorPoolCreateFlags::UPDATE_AFTER_BIND)
            .max_sets(1)
            .pool_sizes(&sizes);
        // SAFETY: the sizes are within those of the layout.
        let pool = unsafe { gpu.device.create_descriptor_pool(&info, None) }.map_err(fail)?;
        let raw = vk::DescriptorSet::null();
        let mut set =
            Self { layout: layout.clone(), shelf, pool, raw, capacity, addresses, behind: None };

        let counts = [capacity];
        let mut count = vk::DescriptorSetVariableDescriptorCountAllocateInfo::default()
            .descriptor_counts(&counts);
        let info = vk::DescriptorSetAllocateInfo::default()
            .descriptor_pool(pool)
            .set_layouts(&layout.sets[shelf..=shelf])
            .push_next(&mut count);
        // SAFETY: the pool is new, and was sized for this one set.
        set.raw = unsafe { gpu.device.allocate_descriptor_sets(&info) }.map_err(fail)?[0];
        gpu.set_name(
            set.raw,
            &["bindless buffers", "bindless textures", "bindless images"][shelf].into(),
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
            None if shelf == SAMPLED => set.write_fixed(0..gpu.table_size.samplers, contents),
            None => set.write_fixed(0..gpu.table_size.tlases, contents),
        }
        set.catch_up(contents);
        Ok(set)
    }

    /// Writes a slot of the growing array, which no work in flight may use.
    #[inline(always)]
    pub(super) fn write(&self, index: u32, contents: &Contents) {
        if index >= self.capacity {
            return;
        }
        let write = self.at(GROWING_BINDING, index, GROWING_TYPES[self.shelf]);
        if self.shelf == BUFFERS {
            self.update(write.buffer_info(&[contents.buffer_descriptor(index)]));
            self.write_address(index, contents);
        } else {
            self.update(write.image_info(&[contents.image_descriptor(self.shelf, index)]));
        }
    }

    /// Writes slots of the samplers or of the acceleration structures, whichever the shelf has.
    pub(super) fn write_fixed(&self, indices: Range<u32>, contents: &Contents) {
        if self.shelf == SAMPLED {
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
            (Some(behind), Some(index)) if behind.len() < self.capacity as usize => {
                behind.push(index)
            }
            _ => self.behind = None,
        }
    }

    /// Writes the slots that this copy has missed. No work in flight may use it.
    pub(super) fn catch_up(&mut self, contents: &Contents) {
        if let Some(behind) = self.behind.replace(Vec::new()) {
            return behind.into_iter().for_each(|index| self.write(index, contents));
        }
        let write = self.at(GROWING_BINDING, 0, GROWING_TYPES[self.shelf]);
        let all = 0..self.capacity;
        if self.shelf == BUFFERS {
            let buffers: Vec<_> =
                all.clone().map(|index| contents.buffer_descriptor(index)).collect();
            self.update(write.buffer_info(&buffers));
            all.for_each(|index| self.write_address(index, contents));
        } else {
            let images: Vec<_> =
                all.map(|index| contents.image_descriptor(self.shelf, index)).collect();
            self.update(write.image_info(&images));
        }
    }

    #[inline]
    fn write_address(&self, index: u32, contents: &Contents) {
        if let Some(table) = self.addresses.as_ref().and_then(|table| table.host) {
            // SAFETY: the table is mapped and aligned, `index` is below its capacity, and the
            // caller holds the table's lock.
            unsafe {
                table.0.cast::<u64>().add(index as usize).write(contents.buffer(index).address)
            };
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
