//! The host's side of the table: resources by index, readable without a lock.

use std::cell::UnsafeCell;
use std::panic::Location;
use std::sync::OnceLock;
use std::sync::atomic::Ordering;

use super::sync::{AtomicU64, Mutex};
use crate::error::{Error, error};
use crate::id::{INDEX_COUNT, RawId, Tag};
use crate::timeline::Pin;
use crate::types::{Label, Name};

const CHUNK: usize = 1024;
const CHUNKS: usize = INDEX_COUNT as usize / CHUNK;
/// The state of a slot with nothing alive in it. No ID that is looked up in the slot equals it,
/// because the index in its low bits is another slot's.
const fn vacant(index: usize) -> u64 {
    index as u64 ^ 1
}

/// What a slot holds.
pub(crate) trait Resource: Send + Sync {
    /// What messages call it.
    fn noun(&self) -> &'static str;
    fn name(&self) -> &Name;
    /// The memory that it holds of its own.
    fn bytes(&self) -> u64;

    /// Whether a range, a reserved slot or the missing texture has ever shown it.
    fn was_pointed_at(&self) -> bool {
        false
    }

    fn label(&self) -> Label<'_> {
        self.name().label(self.noun())
    }
}

/// The last resource that was destroyed in a slot.
struct Epitaph {
    id: RawId,
    noun: &'static str,
    name: Name,
    at: &'static Location<'static>,
}

/// A command reads the first two fields, which this keeps together.
#[repr(C, align(64))]
struct Slot<T> {
    /// The ID that is alive here, or else [`vacant`].
    state: AtomicU64,
    resource: UnsafeCell<Option<T>>,
    epitaph: Mutex<Option<Epitaph>>,
}

// SAFETY: `resource` is written only by `insert`, before `state` lets anyone in, and by `take`,
// after all who got in have dropped their pins.
unsafe impl<T: Resource> Sync for Slot<T> {}

type Chunk<T> = Box<[Slot<T>; CHUNK]>;

/// Slots come in chunks that never move, so the table can grow under its readers.
pub(crate) struct Slots<T> {
    tag: Tag,
    device: u16,
    chunks: Box<[OnceLock<Chunk<T>>; CHUNKS]>,
}

impl<T: Resource> Slots<T> {
    pub(crate) fn new(tag: Tag, device: u16) -> Self {
        Self { tag, device, chunks: Box::new([const { OnceLock::new() }; CHUNKS]) }
    }

    pub(crate) fn tag(&self) -> Tag {
        self.tag
    }

    /// # Safety
    ///
    /// The table has just handed out `id`, to this caller.
    #[inline(always)]
    pub(crate) unsafe fn insert(&self, id: RawId, resource: T) {
        let index = id.index() as usize;
        let chunk = self.chunks[index / CHUNK].get_or_init(|| vacant_chunk(index - index % CHUNK));
        let slot = &chunk[index % CHUNK];
        // SAFETY: the slot is vacant and its last resource was taken, so no one else looks inside.
        unsafe { *slot.resource.get() = Some(resource) };
        slot.state.store(id.0, Ordering::Release);
    }

    #[inline]
    pub(crate) fn is_alive(&self, id: RawId) -> bool {
        self.live_slot(id).is_some()
    }

    /// The resource, for as long as `pin` is held. The pin has to be of this device.
    #[inline]
    pub(crate) fn find<'a>(&'a self, id: RawId, _pin: &'a Pin) -> Option<&'a T> {
        // SAFETY: the ID was alive after the pin was taken, so it has been inserted, and `take`
        // waits for the pin.
        self.live_slot(id).map(|slot| unsafe { (*slot.resource.get()).as_ref().unwrap_unchecked() })
    }

    /// The same, or why not.
    #[inline]
    pub(crate) fn get<'a>(&'a self, id: RawId, pin: &'a Pin) -> Result<&'a T, Error> {
        self.find(id, pin).ok_or_else(|| self.refusal(id))
    }

    /// Every live resource, by index.
    pub(crate) fn iter<'a>(&'a self, pin: &'a Pin) -> impl Iterator<Item = (RawId, &'a T)> {
        let slots = self.chunks.iter().filter_map(OnceLock::get).flat_map(|chunk| chunk.iter());
        let ids = slots.map(|slot| RawId(slot.state.load(Ordering::SeqCst)));
        ids.filter(|id| id.tag() == self.tag).filter_map(|id| Some((id, self.find(id, pin)?)))
    }

    /// Makes the ID stale, and shows its resource to `look`. Of several callers one succeeds, and has
    /// to queue the zombie.
    #[inline]
    pub(crate) fn kill<R>(
        &self,
        id: RawId,
        at: &'static Location<'static>,
        look: impl FnOnce(&T) -> R,
    ) -> Result<R, Error> {
        let vacant = vacant(id.index() as usize);
        let won = self.slot(id).filter(|slot| {
            slot.state.compare_exchange(id.0, vacant, Ordering::SeqCst, Ordering::SeqCst).is_ok()
        });
        let slot = won.ok_or_else(|| self.refusal(id))?;
        // SAFETY: `take` needs the zombie, which only this caller can queue, and only afterwards.
        let resource =
            unsafe { (*slot.resource.get()).as_ref() }.ok_or_else(|| self.refusal(id))?;
        let (noun, name) = (resource.noun(), resource.name().clone());
        *slot.epitaph.lock() = Some(Epitaph { id, noun, name, at });
        Ok(look(resource))
    }

    /// The resource of a zombie.
    ///
    /// # Safety
    ///
    /// The caller holds the zombie of `id`, and does not call `take` while the result lives.
    pub(crate) unsafe fn peek(&self, id: RawId) -> Option<&T> {
        // SAFETY: only the holder of the zombie may write to the slot.
        self.slot(id).and_then(|slot| unsafe { (*slot.resource.get()).as_ref() })
    }

    /// Empties the slot.
    ///
    /// # Safety
    ///
    /// The caller holds the zombie of `id`, and its wait is over.
    pub(crate) unsafe fn take(&self, id: RawId) -> Option<T> {
        // SAFETY: every pin under which the ID was seen alive has been dropped.
        self.slot(id).and_then(|slot| unsafe { (*slot.resource.get()).take() })
    }

    /// Why `id` names nothing here.
    #[cold]
    pub(crate) fn refusal(&self, id: RawId) -> Error {
        let epitaph = self.slot(id).map(|slot| slot.epitaph.lock());
        match epitaph.as_ref().and_then(|epitaph| epitaph.as_ref()) {
            Some(Epitaph { id: dead, noun, name, at }) if *dead == id => {
                error!(StaleId, "{} was destroyed at {}:{}", name.label(noun), at.file(), at.line())
            }
            _ => id.refusal(self.tag, self.device),
        }
    }

    #[inline]
    fn slot(&self, id: RawId) -> Option<&Slot<T>> {
        let index = id.index() as usize;
        Some(&self.chunks[index / CHUNK].get()?[index % CHUNK])
    }

    #[inline]
    fn live_slot(&self, id: RawId) -> Option<&Slot<T>> {
        self.slot(id).filter(|slot| slot.state.load(Ordering::SeqCst) == id.0)
    }
}

fn vacant_chunk<T>(first: usize) -> Chunk<T> {
    let slot = |index| Slot {
        state: AtomicU64::new(vacant(index)),
        resource: UnsafeCell::new(None),
        epitaph: Mutex::new(None),
    };
    let slots: Box<[_]> = (first..first + CHUNK).map(slot).collect();
    slots.try_into().ok().expect("that many were made")
}
