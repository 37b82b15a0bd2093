//! What every slot should show. Any descriptor set can be written anew from this.

use ash::vk;

use super::history::History;
use super::layout::{BUFFERS, SAMPLED, STORAGE};
use super::range::SlotKind;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct BufferEntry {
    pub(crate) raw: vk::Buffer,
    pub(crate) offset: u64,
    /// No more than a storage descriptor can cover.
    pub(crate) range: u64,
    pub(crate) address: u64,
    /// Reads zero even where empty slots show the default buffer.
    pub(crate) reads_zero: bool,
}

/// A handle is null where the view has no such descriptor.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct ViewEntry {
    pub(crate) sampled: vk::ImageView,
    pub(crate) sampled_layout: vk::ImageLayout,
    pub(crate) storage: vk::ImageView,
    /// Reads zero even where empty slots show the missing texture.
    pub(crate) reads_zero: bool,
}

/// The descriptors of one resource.
#[derive(Clone, Copy)]
pub(crate) enum Entry {
    Buffer(BufferEntry),
    View(ViewEntry),
    Sampler(vk::Sampler),
    Tlas(vk::AccelerationStructureKHR),
    /// Shaders never see a BLAS.
    Blas,
}

/// What stands in for null descriptors on a device without them. Otherwise all null.
#[derive(Clone, Copy, Default)]
pub(crate) struct Placeholders {
    pub(crate) buffer: BufferEntry,
    pub(crate) view: ViewEntry,
}

/// Each list ends after the last slot that was ever set; the rest are empty.
pub(super) struct Contents {
    buffers: Vec<BufferEntry>,
    views: Vec<ViewEntry>,
    samplers: Vec<vk::Sampler>,
    tlases: Vec<vk::AccelerationStructureKHR>,
    /// By kind of slot. The lists above have the newest entries.
    pub(super) histories: [History; 2],
    pub(super) missing: ViewEntry,
    pub(super) default_buffer: BufferEntry,
    pub(super) placeholders: Placeholders,
}

impl BufferEntry {
    pub(super) const NULL: Self =
        Self { raw: vk::Buffer::null(), offset: 0, range: 0, address: 0, reads_zero: true };
}

impl ViewEntry {
    pub(super) const NULL: Self = Self {
        sampled: vk::ImageView::null(),
        sampled_layout: vk::ImageLayout::UNDEFINED,
        storage: vk::ImageView::null(),
        reads_zero: true,
    };
}

impl Contents {
    pub(super) fn new() -> Self {
        Self {
            buffers: vec![BufferEntry::NULL],
            views: vec![ViewEntry::NULL],
            samplers: Vec::new(),
            tlases: Vec::new(),
            histories: Default::default(),
            missing: ViewEntry::default(),
            default_buffer: BufferEntry::default(),
            placeholders: Placeholders::default(),
        }
    }

    /// Sets a slot for every list.
    #[inline]
    pub(super) fn set(&mut self, index: u32, entry: Entry) {
        if let Some(kind) = self.kind_with_history(entry) {
            self.histories[kind as usize].erase(index);
        }
        self.put(index, entry);
    }

    /// Sets a slot's newest entry. Gives a mask of the sets that this changes, and the old one.
    pub(super) fn replace(&mut self, index: u32, entry: Entry) -> (u8, Entry) {
        let changed = self.differences(index, entry);
        let old = match entry {
            Entry::Buffer(_) => Entry::Buffer(self.buffer(index)),
            _ => Entry::View(self.view(index)),
        };
        self.put(index, entry);
        (changed, old)
    }

    /// Sets a resource's own slot, which has no history. Gives a mask of the sets that may change.
    #[inline(always)]
    pub(super) fn set_own(&mut self, index: u32, entry: Entry) -> u8 {
        let changed = match entry {
            Entry::Buffer(_) => 1 << BUFFERS,
            _ => self.differences(index, entry),
        };
        self.put(index, entry);
        changed
    }

    /// A mask of the sets whose growing array [`Self::set`] would change for some list.
    #[inline]
    pub(super) fn sets_changed_by(&self, index: u32, entry: Entry) -> u8 {
        let earlier = self.kind_with_history(entry).map(|kind| &self.histories[kind as usize]);
        self.differences(index, entry) | earlier.map_or(0, |history| history.sets_of(index))
    }

    pub(super) fn history(&self, set_index: usize) -> &History {
        &self.histories[usize::from(set_index != BUFFERS)]
    }

    #[inline]
    fn kind_with_history(&self, entry: Entry) -> Option<SlotKind> {
        let kind = match entry {
            Entry::Buffer(_) => SlotKind::Buffer,
            Entry::View(_) => SlotKind::ImageView,
            _ => return None,
        };
        (!self.histories[kind as usize].is_empty()).then_some(kind)
    }

    #[inline(always)]
    fn put(&mut self, index: u32, entry: Entry) {
        match entry {
            Entry::Buffer(buffer) => put(&mut self.buffers, index, buffer),
            Entry::View(view) => put(&mut self.views, index, view),
            Entry::Sampler(sampler) => put(&mut self.samplers, index, sampler),
            Entry::Tlas(tlas) => put(&mut self.tlases, index, tlas),
            Entry::Blas => {}
        }
    }

    /// A mask of the sets in which `entry` is not the same as the slot's newest.
    #[inline(always)]
    fn differences(&self, index: u32, entry: Entry) -> u8 {
        match entry {
            Entry::Buffer(buffer) => {
                u8::from(self.shown_buffer(self.buffer(index)) != self.shown_buffer(buffer))
                    << BUFFERS
            }
            Entry::View(new) => {
                let old = self.view(index);
                let sampled = self.shown(old).sampled != self.shown(new).sampled;
                u8::from(sampled) << SAMPLED | u8::from(old.storage != new.storage) << STORAGE
            }
            _ => 0,
        }
    }

    pub(super) fn buffer(&self, index: u32) -> BufferEntry {
        get(&self.buffers, index)
    }

    pub(super) fn view(&self, index: u32) -> ViewEntry {
        get(&self.views, index)
    }

    /// What a buffer slot shows to the list with `ticket`.
    #[inline]
    pub(super) fn buffer_for(&self, index: u32, ticket: u64) -> BufferEntry {
        self.shown_buffer(match self.history(BUFFERS).entry(index, ticket) {
            Some(Entry::Buffer(earlier)) => earlier,
            _ => self.buffer(index),
        })
    }

    #[inline]
    pub(super) fn shown_buffer(&self, entry: BufferEntry) -> BufferEntry {
        match entry.raw == vk::Buffer::null() {
            true if entry.reads_zero => BufferEntry::default(),
            true => self.default_buffer,
            false => entry,
        }
    }

    #[inline]
    pub(super) fn buffer_descriptor(&self, entry: BufferEntry) -> vk::DescriptorBufferInfo {
        let choices = [entry, self.placeholders.buffer];
        match choices.into_iter().find(|entry| entry.raw != vk::Buffer::null()) {
            Some(BufferEntry { raw, offset, range, .. }) => {
                vk::DescriptorBufferInfo { buffer: raw, offset, range }
            }
            None => vk::DescriptorBufferInfo::default().range(vk::WHOLE_SIZE),
        }
    }

    /// What a view slot shows to the list with `ticket`.
    pub(super) fn view_for(&self, index: u32, ticket: u64) -> ViewEntry {
        match self.history(SAMPLED).entry(index, ticket) {
            Some(Entry::View(earlier)) => earlier,
            _ => self.view(index),
        }
    }

    #[inline]
    pub(super) fn image_descriptor(
        &self,
        set_index: usize,
        view: ViewEntry,
    ) -> vk::DescriptorImageInfo {
        let (image_view, image_layout) = if set_index == SAMPLED {
            let shown = self.shown(view);
            (shown.sampled, shown.sampled_layout)
        } else if view.storage == vk::ImageView::null() {
            (self.placeholders.view.storage, vk::ImageLayout::GENERAL)
        } else {
            (view.storage, vk::ImageLayout::GENERAL)
        };
        vk::DescriptorImageInfo { sampler: vk::Sampler::null(), image_view, image_layout }
    }

    /// An empty slot shows the default sampler, as there are no null samplers.
    pub(super) fn sampler_descriptor(&self, index: u32) -> vk::DescriptorImageInfo {
        let own = get(&self.samplers, index);
        let sampler = if own == vk::Sampler::null() { get(&self.samplers, 0) } else { own };
        vk::DescriptorImageInfo::default().sampler(sampler)
    }

    pub(super) fn tlas(&self, index: u32) -> vk::AccelerationStructureKHR {
        get(&self.tlases, index)
    }

    /// The entry whose sampled descriptor a slot with `view` shows.
    fn shown(&self, view: ViewEntry) -> ViewEntry {
        let none = vk::ImageView::null();
        if view.sampled != none {
            view
        } else if self.missing.sampled != none && !view.reads_zero {
            self.missing
        } else {
            self.placeholders.view
        }
    }
}

#[inline]
fn get<T: Copy + Default>(list: &[T], index: u32) -> T {
    list.get(index as usize).copied().unwrap_or_default()
}

#[inline]
fn put<T: Copy + Default>(list: &mut Vec<T>, index: u32, value: T) {
    if list.len() <= index as usize {
        std::hint::cold_path();
        list.resize(index as usize + 1, T::default());
    }
    list[index as usize] = value;
}
