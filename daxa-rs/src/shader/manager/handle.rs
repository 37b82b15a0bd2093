//! The name under which a manager keeps a pipeline.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use generational_arena::Index;

/// Stands for a pipeline of type `P` in its [`PipelineManager`](super::PipelineManager), through
/// every reload.
pub struct PipelineHandle<P> {
    pub(super) key: Key,
    pub(super) pipeline: PhantomData<fn() -> P>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub(super) manager: u64,
    pub(super) index: Index,
}

// Deriving these would demand them of `P` too.
impl<P> Clone for PipelineHandle<P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P> Copy for PipelineHandle<P> {}

impl<P> PartialEq for PipelineHandle<P> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<P> Eq for PipelineHandle<P> {}

impl<P> Hash for PipelineHandle<P> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}

impl<P> fmt::Debug for PipelineHandle<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (slot, generation) = self.key.index.into_raw_parts();
        write!(f, "PipelineHandle({slot}, generation {generation})")
    }
}
