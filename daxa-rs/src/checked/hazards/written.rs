//! Finds reads of memory that nothing has written.

use std::collections::HashMap;

use super::barrier::Action;
use super::bits::Bits;
use super::resolve::Touch;
use super::words;
use crate::checked::fault::Fault;
use crate::checked::known::{Known, Space, Subject};
use crate::id::RawId;

/// A resource that is written in more pieces than this counts as written between them too.
const MAX_RUNS: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Written(HashMap<Space, Bits>);

impl Written {
    /// A command may read what it writes, in any order, but an atomic does not initialise.
    pub(super) fn command(&mut self, touches: &[Touch], faults: &mut Vec<Fault>) {
        let followed = || touches.iter().filter(|touch| is_followed(&touch.resource));
        let is_update = |touch: &Touch| matches!(touch.action, Action::Atomic(it) if it.is_read());
        let reads = |touch: &&Touch| !touch.action.is_write() || is_update(touch);
        followed().filter(|touch| !reads(touch)).for_each(|touch| self.add(touch));
        for touch in followed().filter(reads) {
            let missing = self.missing(touch);
            faults.extend((!missing.is_empty()).then(|| words::never_written(touch, &missing)));
        }
        followed().filter(|it| is_update(it) && it.action.is_write()).for_each(|it| self.add(it));
    }

    pub(super) fn discard(&mut self, resource: &Known, bits: &Bits) {
        self.0.entry(resource.space().0).and_modify(|written| written.remove(bits));
    }

    pub(super) fn forget(&mut self, id: RawId) {
        self.0.remove(&Space::Own(id));
    }

    fn add(&mut self, touch: &Touch) {
        let written = self.0.entry(touch.resource.space().0).or_default();
        *written = written.or(&touch.bits);
        if written.runs() > MAX_RUNS {
            *written = Bits::of(written.bounds());
        }
    }

    /// What the read is sure to have touched, and nothing has written.
    fn missing(&self, touch: &Touch) -> Bits {
        let written = self.0.get(&touch.resource.space().0);
        let has_some = |bits: &Bits| written.is_some_and(|it| !it.and(bits).is_empty());
        if touch.is_vague && has_some(&touch.bits) {
            return Bits::default();
        }
        let mut missing = touch.bits.clone();
        written.into_iter().for_each(|written| missing.remove(written));
        let Some(shape) = touch.resource.shape() else { return missing };
        let mut parts = shape.subresources_of(&missing).map(|at| match touch.is_sampling() {
            // Which of its texels a sampler takes is not known.
            true if has_some(&Bits::of(shape.room(at..at + 1))) => Bits::default(),
            _ => missing.and(&shape.real_texels(at)),
        });
        parts.find(|bits| !bits.is_empty()).unwrap_or_default()
    }
}

/// The host may have written mapped memory, and others an image that they share.
fn is_followed(resource: &Known) -> bool {
    match resource.subject {
        Subject::Buffer { is_mapped, .. } => !is_mapped,
        Subject::View { shape, .. } => !shape.is_foreign,
        _ => false,
    }
}
