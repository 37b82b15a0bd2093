//! Equal pieces of large allocations, which make small resources far cheaper to create.

use std::sync::Arc;

use parking_lot::Mutex;

use crate::adapter::{BUFFER_ALIGNMENT, Holding};
use crate::error::Result;
use crate::types::Name;

/// Pieces are powers of two from [`BUFFER_ALIGNMENT`] to 32 KiB.
const SIZES: usize = 8;
pub(super) const LARGEST_PIECE: u64 = BUFFER_ALIGNMENT << (SIZES - 1);
const LEAST_SLAB: u64 = 256 << 10;
const LEAST_PIECES: u64 = 32;

/// Pieces of one kind of storage `S`.
pub(super) struct Slabs<S> {
    classes: [Mutex<Class<S>>; SIZES],
}

/// Returns to its slab on drop.
pub(crate) struct Piece<S> {
    owner: Arc<Slabs<S>>,
    class: u32,
    slab: u32,
    offset: u32,
}

/// The slabs for one size of piece.
struct Class<S> {
    slabs: Vec<Option<Slab<S>>>,
    /// The places of the slabs that have a free piece.
    with_room: Vec<usize>,
}

struct Slab<S> {
    storage: S,
    pieces: usize,
    /// The offsets of the free pieces.
    free: Vec<u32>,
}

impl<S> Slabs<S> {
    pub(super) fn new() -> Arc<Self> {
        let class = |_| Mutex::new(Class { slabs: Vec::new(), with_room: Vec::new() });
        Arc::new(Self { classes: std::array::from_fn(class) })
    }

    /// A piece of at least `size` bytes, which is at most [`LARGEST_PIECE`], and what `locate` makes
    /// of its storage and offset. The offset is a multiple of the piece's size.
    ///
    /// `allocate` makes the storage of a new slab from its size.
    #[inline]
    pub(super) fn take<L>(
        self: &Arc<Self>,
        size: u64,
        allocate: impl Fn(u64) -> Result<S>,
        locate: impl FnOnce(&S, u64) -> L,
    ) -> Result<(Piece<S>, L)> {
        let size = size.max(BUFFER_ALIGNMENT).next_power_of_two();
        let number = (size / BUFFER_ALIGNMENT).ilog2();
        let mut class = self.classes[number as usize].lock();
        loop {
            if let Some((slab, offset, storage)) = class.take() {
                let piece = Piece { owner: self.clone(), class: number, slab, offset };
                return Ok((piece, locate(storage, offset.into())));
            }
            let bytes = LEAST_SLAB.max(LEAST_PIECES * size);
            let storage = allocate(bytes)?;
            let free: Vec<_> = (0..bytes as u32).step_by(size as usize).rev().collect();
            class.add(Slab { storage, pieces: free.len(), free });
        }
    }

    /// Frees the empty slab that each class keeps.
    pub(super) fn trim(&self) {
        for class in &self.classes {
            let Class { slabs, with_room } = &mut *class.lock();
            with_room.retain(|&place| slabs[place].take_if(|slab| slab.is_empty()).is_none());
        }
    }
}

impl<S> Slab<S> {
    fn is_empty(&self) -> bool {
        self.free.len() == self.pieces
    }
}

impl<S> Class<S> {
    #[inline]
    fn take(&mut self) -> Option<(u32, u32, &S)> {
        let place = *self.with_room.last()?;
        let slab = self.slabs[place].as_mut()?;
        let offset = slab.free.pop()?;
        if slab.free.is_empty() {
            self.with_room.pop();
        }
        Some((place as u32, offset, &slab.storage))
    }

    fn add(&mut self, slab: Slab<S>) {
        let place = self.slabs.iter().position(Option::is_none).unwrap_or(self.slabs.len());
        self.slabs.resize_with(self.slabs.len().max(place + 1), || None);
        self.slabs[place] = Some(slab);
        self.with_room.push(place);
    }
}

impl<S> Piece<S> {
    /// Describes it for a report. `heap` says where its slab's storage is.
    pub(super) fn holding(
        &self,
        noun: &'static str,
        name: &Name,
        heap: fn(&S) -> usize,
    ) -> Holding {
        let class = self.owner.classes[self.class as usize].lock();
        let heap = class.slabs[self.slab as usize].as_ref().map_or(0, |slab| heap(&slab.storage));
        Holding { noun, name: name.clone(), heap, bytes: BUFFER_ALIGNMENT << self.class }
    }
}

impl<S> Drop for Piece<S> {
    fn drop(&mut self) {
        let Class { slabs, with_room } = &mut *self.owner.classes[self.class as usize].lock();
        let place = self.slab as usize;
        let Some(slab) = &mut slabs[place] else { return };
        if slab.free.is_empty() {
            with_room.push(place);
        }
        slab.free.push(self.offset);
        // The last slab with room stays, or a loop of create and destroy would allocate each time.
        if slab.is_empty() && with_room.len() > 1 {
            with_room.retain(|&other| other != place);
            slabs[place] = None;
        }
    }
}
