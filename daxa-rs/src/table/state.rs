//! Every change to the table, under its one lock.

use ash::vk;

use super::aliases::{Aliases, Target};
use super::contents::{BufferEntry, Entry, Placeholders, ViewEntry};
use super::descriptor_sets::{DescriptorSets, Streamed};
use super::indices::Indices;
use super::layout::{BUFFERS, SAMPLED, STORAGE, each};
use super::published::Binding;
use super::range::{SlotKind, SlotRange};
use crate::adapter::TableSize;
use crate::error::{Error, Result, error};
use crate::id::{INDEX_COUNT, RESERVED_SLOT_COUNT, RawId, Tag};
use crate::types::Name;

/// The driver clears neighbouring slots in one call much faster than singly.
pub(crate) const CLEARED_AT_ONCE: usize = 64;

/// The kinds of index. The first two are also those of [`SlotKind`].
#[derive(Clone, Copy)]
enum Space {
    Buffer,
    View,
    Sampler,
    Tlas,
    Blas,
}

impl Space {
    fn of(tag: Tag) -> Self {
        match tag {
            Tag::Buffer | Tag::BufferRange => Self::Buffer,
            Tag::View | Tag::ViewRange => Self::View,
            Tag::Sampler => Self::Sampler,
            Tag::Tlas => Self::Tlas,
            Tag::Blas | Tag::Bare => Self::Blas,
        }
    }

    /// The mask of the sets whose growing array has these indices.
    fn set_mask(self) -> u8 {
        match self {
            Self::Buffer => 1 << BUFFERS,
            Self::View => 1 << SAMPLED | 1 << STORAGE,
            _ => 0,
        }
    }

    fn empty(self) -> Entry {
        match self {
            Self::Buffer => Entry::Buffer(BufferEntry::default()),
            Self::View => Entry::View(ViewEntry::default()),
            Self::Sampler => Entry::Sampler(vk::Sampler::null()),
            Self::Tlas => Entry::Tlas(vk::AccelerationStructureKHR::null()),
            Self::Blas => Entry::Blas,
        }
    }
}

pub(crate) struct TableState {
    device: u16,
    size: TableSize,
    descriptor_sets: DescriptorSets,
    indices: [Indices; 5],
    aliases: [Aliases; 2],
    /// By kind: the default buffer and the missing texture.
    fallbacks: [Option<RawId>; 2],
}

impl TableState {
    pub(super) fn new(descriptor_sets: DescriptorSets, size: TableSize, device: u16) -> Self {
        let indices = [
            Indices::new(RESERVED_SLOT_COUNT, size.ceiling),
            Indices::new(RESERVED_SLOT_COUNT, size.ceiling),
            Indices::new(1, size.samplers.max(1)),
            Indices::new(1, size.tlases.max(1)),
            Indices::new(1, INDEX_COUNT),
        ];
        Self {
            device,
            size,
            descriptor_sets,
            indices,
            aliases: Default::default(),
            fallbacks: [None; 2],
        }
    }

    /// The present number of buffer slots and of view slots.
    pub(crate) fn capacities(&self) -> [u32; 2] {
        [BUFFERS, SAMPLED].map(|set_index| self.descriptor_sets.copies[set_index].capacity)
    }

    /// How many descriptor sets exist, and about how many bytes they take.
    pub(crate) fn copies(&mut self) -> (u32, u64) {
        let sets = self.descriptor_sets.copies.iter_mut().flat_map(|copies| copies.all());
        sets.fold((0, 0), |(count, bytes), set| (count + 1, bytes + set.bytes()))
    }

    /// The sets for the list with `ticket`, with those in `set_mask` marked as in use.
    pub(crate) fn bind(&mut self, set_mask: u8, ticket: u64) -> Result<Binding> {
        self.descriptor_sets.bind(set_mask, ticket)
    }

    /// Allocates the sets in `set_mask`, which a pipeline uses.
    pub(crate) fn require_sets(&mut self, set_mask: u8) -> Result<()> {
        self.descriptor_sets.require(set_mask)
    }

    /// Whether pointing a slot of this kind elsewhere would take a copy of a set.
    pub(crate) fn is_in_use(&self, kind: SlotKind) -> bool {
        each(Space::of(kind.range_tag()).set_mask())
            .any(|at| self.descriptor_sets.copies[at].is_in_use())
    }

    /// Before any set exists.
    pub(crate) fn set_placeholders(&mut self, placeholders: Placeholders) {
        self.descriptor_sets.contents.placeholders = placeholders;
    }

    /// Fills a sampler slot that nothing uses yet.
    pub(crate) fn set_sampler(&mut self, index: u32, sampler: vk::Sampler) {
        self.descriptor_sets.write_own::<1>(index..index + 1, Entry::Sampler(sampler));
    }

    /// Gives a slot to a new resource.
    #[inline(always)]
    pub(crate) fn add(&mut self, tag: Tag, entry: Entry) -> Result<RawId> {
        let space = Space::of(tag);
        let taken = self.indices[space as usize].take_one();
        let (index, generation) = taken.ok_or_else(|| self.full(space, 1))?;
        self.make_room(space, index, 1)?;
        self.descriptor_sets.write_own::<1>(index..index + 1, entry);
        Ok(RawId::new(self.device, tag, generation, index))
    }

    /// One more ID for the sampler in a slot, unless the slot has run out of generations.
    pub(crate) fn share_sampler(&mut self, index: u32) -> Option<RawId> {
        let generation = self.indices[Space::Sampler as usize].next_generation(index)?;
        Some(RawId::new(self.device, Tag::Sampler, generation, index))
    }

    /// Clears the own slots of up to [`CLEARED_AT_ONCE`] resources that nothing uses any more.
    pub(crate) fn clear(&mut self, tag: Tag, indices: &mut [u32]) {
        let empty = Space::of(tag).empty();
        indices.sort_unstable();
        for run in indices.chunk_by(|a, b| a + 1 == *b) {
            let run = run[0]..run[0] + run.len() as u32;
            match run.len() {
                1 => self.descriptor_sets.write_own::<1>(run, empty),
                _ => self.descriptor_sets.write_own::<CLEARED_AT_ONCE>(run, empty),
            }
        }
    }

    /// Frees slots that have been cleared.
    pub(crate) fn free(&mut self, tag: Tag, indices: impl Iterator<Item = u32>) {
        let all = &mut self.indices[Space::of(tag) as usize];
        indices.for_each(|index| all.give_back(index));
    }

    /// Both, for one resource.
    pub(crate) fn remove(&mut self, id: RawId) {
        self.clear(id.tag(), &mut [id.index()]);
        self.free(id.tag(), [id.index()].into_iter());
    }

    pub(crate) fn reclaim_sets(&mut self, set_index: usize) {
        self.descriptor_sets.copies[set_index].reclaim();
    }

    /// Frees the spare sets that have idled since the last call.
    pub(crate) fn sweep(&mut self) {
        self.descriptor_sets.copies.iter_mut().for_each(|copies| copies.sweep());
    }

    pub(crate) fn drop_spares(&mut self) {
        self.descriptor_sets.copies.iter_mut().for_each(|copies| copies.drop_spares());
    }

    /// `count` empty slots, which has to be more than none.
    pub(crate) fn allocate_range(
        &mut self,
        kind: SlotKind,
        count: u32,
        name: &Name,
        is_growing: bool,
    ) -> Result<SlotRange> {
        let space = Space::of(kind.range_tag());
        let take = if is_growing { Indices::take_growing_run } else { Indices::take_run };
        let taken = take(&mut self.indices[space as usize], count);
        let (start, generation) = taken.ok_or_else(|| self.full(space, count))?;
        let first = RawId::new(self.device, kind.range_tag(), generation, start);
        self.open_range(SlotRange::from_parts(kind, first.0, count), name, None)
    }

    /// The `count` slots right after `range`, as more of it, if they are free.
    pub(crate) fn extend_range(
        &mut self,
        range: SlotRange,
        count: u32,
        name: &Name,
    ) -> Result<Option<SlotRange>> {
        let (indices, run) = (&mut self.indices[range.kind() as usize], range.indices());
        if !indices.extend(run, count, range.first.generation()) {
            return Ok(None);
        }
        let first = range.first.0 + u64::from(range.len());
        let more = SlotRange::from_parts(range.kind(), first, count);
        self.open_range(more, name, Some(RawId(first - 1))).map(Some)
    }

    /// Fails unless every slot of `range` is allocated, and otherwise gives the range's name.
    pub(crate) fn check_range(&self, range: SlotRange) -> Result<Name> {
        let (aliases, tag) = (&self.aliases[range.kind() as usize], range.kind().range_tag());
        let (mut slot, mut name) = (0, Name::default());
        while let Some(id) = range.part(&(slot..=slot)).map(|one| one.first) {
            let Some((run, own_name)) = aliases.run_with(id) else {
                if id.tag() != tag || id.device() != self.device {
                    return Err(id.refusal(tag, self.device));
                }
                let label = name.label("slot range");
                return Err(error!(
                    StaleId,
                    "slot {slot} of {label} ({range:?}) was freed, or moved by a resize"
                ));
            };
            (slot, name) = (slot + run.indices().end - id.index(), own_name.clone());
        }
        Ok(name)
    }

    /// Makes a checked range stale. Its slots stay as they are until [`Self::reclaim_range`].
    pub(crate) fn free_range(&mut self, range: SlotRange) {
        self.aliases[range.kind() as usize].free(range);
        self.indices[range.kind() as usize].drop_headroom(range.indices().end);
    }

    pub(crate) fn reclaim_range(&mut self, range: SlotRange) {
        for id in range.ids() {
            self.aliases[range.kind() as usize].point(id.index(), Target::Empty);
            self.descriptor_sets.write_unused(id.index(), Space::of(id.tag()).empty());
        }
        self.indices[range.kind() as usize].give_back_run(range.indices());
    }

    /// Every run of allocated range slots, with the name of its range.
    pub(crate) fn ranges(&self) -> impl Iterator<Item = &(SlotRange, Name)> {
        self.aliases.iter().flat_map(Aliases::runs)
    }

    /// What a slot shows to the oldest list, and then each streamed update with its stamp.
    pub(crate) fn targets(&mut self, kind: SlotKind, index: u32) -> (Target, Vec<(u64, Target)>) {
        self.descriptor_sets.forget_the_past();
        let mut target = self.aliases[kind as usize].target(index);
        let updates = self.descriptor_sets.contents.histories[kind as usize].of(index).rev();
        let mut updates: Vec<_> =
            updates.map(|(stamp, old)| (stamp, std::mem::replace(&mut target, old))).collect();
        updates.reverse();
        (target, updates)
    }

    /// Points a range slot that was allocated just now.
    pub(crate) fn point_unused(&mut self, kind: SlotKind, index: u32, target: Target) {
        self.descriptor_sets.write_unused(index, self.entry(kind, target));
        self.aliases[kind as usize].point(index, target);
    }

    /// Points range or reserved slots. A resource has to be in its own slot still.
    pub(crate) fn point(&mut self, kind: SlotKind, indices: &[u32], target: Target) -> Result<()> {
        self.descriptor_sets.write_used(indices, self.entry(kind, target))?;
        indices.iter().for_each(|&index| self.aliases[kind as usize].point(index, target));
        Ok(())
    }

    /// Points a slot for the lists from `stamp` on, or else for those that begin from now on.
    pub(crate) fn stream(
        &mut self,
        kind: SlotKind,
        index: u32,
        target: Target,
        stamp: Option<u64>,
    ) -> Streamed {
        let entry = self.entry(kind, target);
        let aliases = &mut self.aliases[kind as usize];
        let streamed =
            self.descriptor_sets.stream(kind, index, (aliases.target(index), entry), stamp);
        aliases.point(index, target);
        if let Target::Resource(_) = target {
            aliases.streamed.insert(index);
        }
        streamed
    }

    /// Makes a slot that took another's place empty in the way that the other would have.
    pub(crate) fn inherit_manner(&mut self, kind: SlotKind, from: u32, to: u32) {
        let streamed = &mut self.aliases[kind as usize].streamed;
        if streamed.contains(&from) {
            streamed.insert(to);
        }
    }

    /// The slots that show a resource: those that were streamed, and those that were set.
    pub(crate) fn pointing_at(&self, kind: SlotKind, id: RawId) -> (Vec<u32>, Vec<u32>) {
        let aliases = &self.aliases[kind as usize];
        aliases.pointing_at(id).partition(|index| aliases.streamed.contains(index))
    }

    /// Whether a slot other than its own shows a buffer or view now.
    pub(crate) fn shows(&self, id: RawId) -> bool {
        let kind = SlotKind::of(id) as usize;
        self.fallbacks[kind] == Some(id) || self.aliases[kind].pointing_at(id).next().is_some()
    }

    /// What the empty slots of a kind show.
    pub(crate) fn fallback(&self, kind: SlotKind) -> Option<RawId> {
        self.fallbacks[kind as usize]
    }

    pub(crate) fn set_fallback(&mut self, kind: SlotKind, id: Option<RawId>) -> Result<()> {
        match self.entry(kind, id.map_or(Target::Empty, Target::Resource)) {
            Entry::Buffer(it) => {
                self.descriptor_sets.change(1 << BUFFERS, None, |all| all.default_buffer = it)
            }
            Entry::View(it) => {
                self.descriptor_sets.change(1 << SAMPLED, None, |all| all.missing = it)
            }
            _ => Ok(()),
        }?;
        self.fallbacks[kind as usize] = id;
        Ok(())
    }

    fn entry(&self, kind: SlotKind, target: Target) -> Entry {
        let contents = &self.descriptor_sets.contents;
        match (kind, target) {
            (SlotKind::Buffer, Target::Resource(id)) => Entry::Buffer(contents.buffer(id.index())),
            (SlotKind::Buffer, Target::Null) => Entry::Buffer(BufferEntry::NULL),
            (SlotKind::Buffer, Target::Empty) => Space::Buffer.empty(),
            (SlotKind::ImageView, Target::Resource(id)) => Entry::View(contents.view(id.index())),
            (SlotKind::ImageView, Target::Null) => Entry::View(ViewEntry::NULL),
            (SlotKind::ImageView, Target::Empty) => Space::View.empty(),
        }
    }

    fn open_range(
        &mut self,
        range: SlotRange,
        name: &Name,
        before: Option<RawId>,
    ) -> Result<SlotRange> {
        self.make_room(Space::of(range.first.tag()), range.base(), range.len())?;
        self.aliases[range.kind() as usize].allocate(range, name, before);
        Ok(range)
    }

    /// Grows the table for indices that were just taken, and gives them back if it cannot.
    #[inline(always)]
    fn make_room(&mut self, space: Space, start: u32, count: u32) -> Result<()> {
        self.descriptor_sets.make_room(space.set_mask(), start + count).inspect_err(|_| {
            self.indices[space as usize].give_back_run(start..start + count);
            self.indices[space as usize].drop_headroom(start + count);
        })
    }

    #[cold]
    fn full(&self, space: Space, count: u32) -> Error {
        let growing = self.size.ceiling - RESERVED_SLOT_COUNT;
        let raise = ", or raise DeviceInfo::table_limit";
        let (things, limit, advice) = match space {
            Space::Buffer => ("buffer slots", growing, raise),
            Space::View => ("view slots", growing, raise),
            Space::Sampler => ("different samplers", self.size.samplers, ""),
            Space::Tlas => ("TLASes", self.size.tlases.saturating_sub(1), ""),
            Space::Blas => ("BLASes", INDEX_COUNT - 1, ""),
        };
        error!(
            TableFull,
            "the table holds {limit} {things} and has no room for {count} more; destroy some and \
             let the work that may use them finish{advice}"
        )
    }
}
