//! Follows every ID from its creation until a while after it was reclaimed.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::ops::Range;
use std::sync::Arc;

use super::chains::{Chains, Linked, Record};
use super::known::{Destroy, Known, Subject};
use crate::adapter::Gpu;
use crate::error::Result;
use crate::id::{RESERVED_SLOT_COUNT, RawId};
use crate::spirv::abi::{Facts, Kind, NEVER, record};
use crate::types::Name;

/// How many reclaimed IDs of each kind keep their names.
const HISTORY: usize = 4096;

type Key = (Kind, u64);

/// Which commands an update of a slot reaches.
#[derive(Clone, Copy)]
pub(crate) enum Reach {
    /// Those that are recorded from now on. Only lists with a lower ticket can have earlier ones.
    LaterCommands(u64),
    /// Those of lists with a ticket from this on.
    LaterLists(u64),
    /// The same as the last update, which no list has seen.
    InPlace,
}

struct Live {
    known: Known,
    record: Linked,
    /// The record under [`Known::address_key`].
    by_address: Option<Linked>,
    /// The version at which the record was last written.
    written: u64,
    /// The first ticket that the record is for.
    from: u64,
}

pub(super) struct Registry {
    pub(super) chains: Chains,
    live: HashMap<Key, Live>,
    /// Shaders never see these, so they have no records.
    pub(super) blases: HashMap<RawId, Known>,
    /// Each [`Known::parent`], with the index of its child.
    children: BTreeSet<(RawId, u32)>,
    /// For each sampler index: how many holders are not reclaimed, and how many not destroyed.
    holders: HashMap<u32, (usize, usize)>,
    /// The buffers that are not reclaimed, by start and ID: their ends and stamps.
    buffers: BTreeMap<(u64, RawId), (u64, u64)>,
    /// By kind, and for slots apart, so that freeing a long range forgets no resource.
    history: HashMap<(Kind, bool), VecDeque<Known>>,
    /// The last ID that was reclaimed at each index.
    last_reclaimed: HashMap<(Kind, u32), RawId>,
    max_descriptor_bytes: u64,
    version: u64,
    version_seen: bool,
    /// Counts the changes to `buffers`.
    pub(super) buffer_changes: u64,
    pub(super) last_buffer_stamp: u64,
}

/// Only samplers have several IDs at one index.
fn key(kind: Kind, id: RawId) -> Key {
    (kind, if kind == Kind::Sampler { id.0 } else { id.index().into() })
}

fn bare(index: u32) -> RawId {
    RawId(index.into())
}

impl Registry {
    pub(super) fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let mut this = Self {
            chains: Chains::new(gpu)?,
            live: HashMap::new(),
            blases: HashMap::new(),
            children: BTreeSet::new(),
            holders: HashMap::new(),
            buffers: BTreeMap::new(),
            history: HashMap::new(),
            last_reclaimed: HashMap::new(),
            max_descriptor_bytes: gpu.adapter.limits.max_storage_buffer_range.min(u32::MAX.into()),
            version: 0,
            version_seen: false,
            buffer_changes: 0,
            last_buffer_stamp: 0,
        };
        // The null ID is a slot that stays empty.
        for kind in Kind::ALL {
            let reserves = matches!(kind, Kind::Buffer | Kind::View);
            for index in 0..if reserves { RESERVED_SLOT_COUNT } else { 1 } {
                this.insert(Known::new(kind, bare(index), Name::default(), Subject::RangeSlot))?;
            }
        }
        Ok(this)
    }

    /// The version for a command that is being recorded. Later slot updates do not reach it.
    pub(super) fn observe(&mut self) -> u64 {
        self.version_seen = true;
        self.version
    }

    pub(super) fn created(&mut self, mut known: Known) -> Result<()> {
        let (kind, id) = (known.kind, known.id);
        if let Some(image) = known.parent().and_then(|image| self.get(kind, image)) {
            known.destroy = image.destroy;
            if known.name.is_empty() {
                known.name = image.name.clone();
            }
        }
        self.insert(known.clone())?;
        match kind {
            Kind::Buffer if !known.is_slot() => {
                self.buffers.insert((known.span().start, id), (known.span().end, NEVER));
                self.buffer_changes += 1;
            }
            // The bare index of a sampler is good for as long as any holder is. That of the default
            // sampler is the null ID, which is good for ever.
            Kind::Sampler if id.index() != 0 => {
                let (held, alive) = self.holders.entry(id.index()).or_default();
                (*held, *alive) = (*held + 1, *alive + 1);
                match self.get(kind, bare(id.index())) {
                    Some(_) => self.set_destroy(kind, bare(id.index()), None),
                    None => self.insert(Known { id: bare(id.index()), ..known })?,
                }
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn destroyed(&mut self, kind: Kind, id: RawId, destroy: Destroy) {
        let Some(known) = self.get(kind, id).filter(|known| known.destroy.is_none()) else {
            return;
        };
        if let Some((_, stamp)) = self.buffers.get_mut(&(known.span().start, id)) {
            *stamp = destroy.stamp;
            self.buffer_changes += 1;
            self.last_buffer_stamp = self.last_buffer_stamp.max(destroy.stamp);
        }
        self.set_destroy(kind, id, Some(destroy));
        if let (Kind::Sampler, Some((_, alive))) = (kind, self.holders.get_mut(&id.index())) {
            *alive -= 1;
            if *alive == 0 {
                self.set_destroy(kind, bare(id.index()), Some(destroy));
            }
        }
        let children = self.children.range((id, 0)..=(id, u32::MAX));
        for index in children.map(|&(_, index)| index).collect::<Vec<_>>() {
            let Some(child) = self.live.get(&key(kind, bare(index))) else { continue };
            match child.known.is_slot() {
                // The table empties the slot only later, and until then it would hand out an
                // address that these lists must not use.
                true => child.record.cell.set(record::EMPTY_FROM, destroy.stamp),
                false => self.destroyed(kind, child.known.id, destroy),
            }
        }
    }

    pub(super) fn reclaimed(&mut self, kind: Kind, id: RawId) {
        let Some(known) = self.remove(kind, id) else { return };
        if self.buffers.remove(&(known.span().start, id)).is_some() {
            self.buffer_changes += 1;
        }
        if let (Kind::Sampler, Some((held, alive))) = (kind, self.holders.get_mut(&id.index())) {
            (*held, *alive) = (*held - 1, *alive - usize::from(known.destroy.is_none()));
            if *held == 0 {
                self.holders.remove(&id.index());
                self.remove(kind, bare(id.index()));
            }
        }
        self.last_reclaimed
            .entry((kind, id.index()))
            .and_modify(|last| *last = id.max(*last))
            .or_insert(id);
        let history = self.history.entry((kind, known.is_slot())).or_default();
        history.truncate(HISTORY - 1);
        history.push_front(known);
    }

    /// Points a slot at `target`.
    pub(super) fn point(&mut self, kind: Kind, index: u32, target: Option<RawId>, reach: Reach) {
        let Some(mut slot) = self.live.remove(&key(kind, bare(index))) else { return };
        if let Some(parent) = slot.known.parent() {
            self.children.remove(&(parent, index));
        }
        slot.known.target = target;
        self.children.extend(slot.known.parent().map(|parent| (parent, index)));

        let mut words = self.record_of(&slot.known);
        words[record::SINCE] = self.version_for_change();
        let seen = slot.written != self.version;
        let hides_from = match reach {
            // A streamed record has older ones behind it, and so is never the one to rewrite.
            Reach::LaterCommands(stamp) => (seen || slot.from > 0).then_some(stamp),
            Reach::LaterLists(stamp) => {
                words[record::FROM] = stamp;
                Some(stamp)
            }
            Reach::InPlace => None,
        };
        match hides_from.map(|stamp| (stamp, self.chains.link(kind, words))) {
            Some((stamp, Ok(new))) => {
                (slot.written, slot.from) = (self.version, words[record::FROM]);
                self.chains.supersede(std::mem::replace(&mut slot.record, new), stamp)
            }
            // Without memory for a second record, earlier commands are checked by the new target.
            _ => slot.record.cell.set_all(record::FACTS, &words[record::FACTS..record::FROM]),
        }
        self.live.insert(key(kind, bare(index)), slot);
    }

    /// What has this ID, or this bare index, and is not reclaimed.
    pub(super) fn get(&self, kind: Kind, id: RawId) -> Option<&Known> {
        let known = &self.live.get(&key(kind, id))?.known;
        (known.id == id || id == bare(id.index())).then_some(known)
    }

    /// The reclaimed resources or slots that are still remembered, latest first.
    pub(super) fn remembered(&self, kind: Kind, slots: bool) -> impl Iterator<Item = &Known> {
        self.history.get(&(kind, slots)).into_iter().flatten()
    }

    /// The latest TLAS with this [`Known::address_key`].
    pub(super) fn tlas_with_key(&self, key: u64) -> Option<&Known> {
        let live = self.live.values().map(|live| &live.known);
        live.chain(self.remembered(Kind::Tlas, false)).find(|it| it.address_key() == Some(key))
    }

    /// Whether the ID's generation is one that its slot has had.
    pub(super) fn is_past(&self, kind: Kind, id: RawId) -> bool {
        let last = self.last_reclaimed.get(&(kind, id.index()));
        last.is_some_and(|last| {
            let ours = (Kind::of(id), id.device()) == (Some(kind), last.device());
            id == bare(id.index()) || ours && id.generation() <= last.generation()
        })
    }

    /// The buffers that a list with this ticket may use, by address.
    pub(super) fn usable_buffers(&self, ticket: u64) -> impl Iterator<Item = (RawId, Range<u64>)> {
        let usable = self.buffers.iter().filter(move |(_, (_, stamp))| ticket < *stamp);
        usable.map(|(&(start, id), &(end, _))| (id, start..end))
    }

    /// The buffers that start at or below an address and are not reclaimed, nearest first.
    pub(super) fn buffers_below(&self, address: u64) -> impl Iterator<Item = (RawId, Range<u64>)> {
        let below = self.buffers.range(..=(address, RawId(u64::MAX))).rev();
        below.map(|(&(start, id), &(end, _))| (id, start..end))
    }

    /// The start of the first buffer above an address.
    pub(super) fn next_buffer_start(&self, address: u64) -> Option<u64> {
        self.buffers.range((address + 1, RawId(0))..).next().map(|(&(start, _), _)| start)
    }

    fn version_for_change(&mut self) -> u64 {
        self.version += u64::from(std::mem::take(&mut self.version_seen));
        self.version
    }

    fn insert(&mut self, known: Known) -> Result<()> {
        let mut words = self.record_of(&known);
        let record = self.chains.link(known.kind, words)?;
        let by_address = known.address_key().map(|key| {
            words[record::ID] = key;
            self.chains.link(known.kind, words).inspect_err(|_| self.chains.unlink(record.clone()))
        });
        let by_address = by_address.transpose()?;
        self.children.extend(known.parent().map(|parent| (parent, known.id.index())));
        let written = self.version_for_change();
        self.live.insert(
            key(known.kind, known.id),
            Live { known, record, by_address, written, from: 0 },
        );
        Ok(())
    }

    fn remove(&mut self, kind: Kind, id: RawId) -> Option<Known> {
        self.get(kind, id)?;
        let Live { known, record, by_address, .. } = self.live.remove(&key(kind, id))?;
        by_address.into_iter().chain([record]).for_each(|record| self.chains.unlink(record));
        if let Some(parent) = known.parent() {
            self.children.remove(&(parent, id.index()));
        }
        Some(known)
    }

    fn set_destroy(&mut self, kind: Kind, id: RawId, destroy: Option<Destroy>) {
        if let Some(live) = self.live.get_mut(&key(kind, id)) {
            live.known.destroy = destroy;
            for linked in live.by_address.iter().chain([&live.record]) {
                linked.cell.set(record::STAMP, live.known.stamp());
            }
        }
    }

    fn record_of(&self, known: &Known) -> Record {
        let mut words = [0; record::WORDS];
        words[record::ID] = known.id.0;
        words[record::STAMP] = known.stamp();
        let shown = match known.is_slot() {
            true => known.target.and_then(|target| self.get(known.kind, target)),
            false => Some(known),
        };
        if let Some(shown) = shown {
            let (target, owner) = (shown.id.index(), known.kind.owner(shown.owner().index()));
            words[record::FACTS] = Facts { traits: shown.traits(), target, owner }.to_bits();
            words[record::SIZE] =
                (shown.span().end - shown.span().start).min(self.max_descriptor_bytes);
            words[record::EMPTY_FROM] = if known.is_slot() { shown.stamp() } else { NEVER };
        }
        words
    }
}
