//! What a restriction forbids. Those of a frame share one [`Guard`], so each takes only the time and
//! room of what it allows, and of a bit set if it runs a shader.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::memory::{Arena, Words};
use crate::error::Result;
use crate::id::RawId;
use crate::spirv::abi::Kind;
use crate::types::Name;

/// Buffers, images and TLASes.
pub(super) type Owners = BTreeSet<(Kind, RawId)>;

/// What is forbidden unless a scope allows it.
#[derive(Default)]
pub(super) struct Guard {
    pub(super) owners: Owners,
    /// The words of their bit set that are not zero, with their numbers, in order.
    words: Vec<(u64, u64)>,
}

/// The commands under one restriction.
#[derive(Default)]
pub(super) struct Scope {
    pub(super) name: Name,
    pub(super) guard: Arc<Guard>,
    pub(super) allowed: Owners,
    pub(super) read_only: Owners,
    pub(super) headers: Vec<Words>,
    windows: Option<[u64; 3]>,
}

pub(super) fn buffers(owners: &Owners) -> impl Iterator<Item = RawId> {
    owners.iter().filter(|(kind, _)| *kind == Kind::Buffer).map(|&(_, id)| id)
}

/// The number of the word of a bit set in which an owner is, and its bit there.
fn bit((kind, id): &(Kind, RawId)) -> (u64, u64) {
    let bit = kind.owner(id.index());
    (bit / 64, 1 << (bit % 64))
}

impl Guard {
    pub(super) fn new(owners: Owners) -> Self {
        let mut words: Vec<_> = owners.iter().map(bit).collect();
        words.sort_unstable();
        words.dedup_by(|next, kept| {
            kept.1 |= if next.0 == kept.0 { next.1 } else { 0 };
            next.0 == kept.0
        });
        Self { owners, words }
    }
}

impl Scope {
    pub(super) fn new(name: &str, guard: Arc<Guard>, allowed: Owners) -> Self {
        Self { name: name.into(), guard, allowed, ..Self::default() }
    }

    pub(super) fn with_read_only(&self, name: &str, read_only: Owners) -> Self {
        Self { read_only, ..Self::new(name, self.guard.clone(), self.allowed.clone()) }
    }

    pub(super) fn guards(&self, buffer: RawId) -> bool {
        self.guard.owners.contains(&(Kind::Buffer, buffer))
    }

    pub(super) fn forbids(&self, buffer: RawId) -> bool {
        self.guards(buffer) && !self.allowed.contains(&(Kind::Buffer, buffer))
    }

    pub(super) fn is_read_only(&self, buffer: RawId) -> bool {
        self.read_only.contains(&(Kind::Buffer, buffer))
    }

    /// The values of [`FORBIDDEN`](crate::spirv::abi::header::FORBIDDEN) and the two words after it,
    /// unless both sets are empty.
    pub(super) fn windows(&mut self, arena: &mut Arena) -> Result<Option<[u64; 3]>> {
        if self.windows.is_some() {
            return Ok(self.windows);
        }
        let ends = [self.guard.words.first(), self.guard.words.last()].into_iter().flatten();
        let numbers = ends.copied().chain(self.read_only.iter().map(bit)).map(|(number, _)| number);
        let (Some(first), Some(last)) = (numbers.clone().min(), numbers.max()) else {
            return Ok(None);
        };
        let len = (last + 1 - first) as usize;
        let place = |number: u64| (number - first) as usize;
        let mut windows = vec![0; 2 * (len + 1)];
        self.guard.words.iter().for_each(|&(number, word)| windows[place(number)] = word);
        for (number, bit) in self.allowed.intersection(&self.guard.owners).map(bit) {
            windows[place(number)] &= !bit;
        }
        for (number, bit) in self.read_only.iter().map(bit) {
            windows[len + 1 + place(number)] |= bit;
        }
        let words = arena.take(windows.len(), 1)?;
        words.set_all(0, &windows);
        self.windows = Some([words.address(), first, len as u64]);
        Ok(self.windows)
    }
}
