//! What a node does when it runs.
//!
//! A frame visits nodes out of the order in which they lie, so this is kept small and apart from the
//! declarations.

use super::{AnyBlock, NodeKey};
use crate::graph::Context;
use crate::{CommandRecorder, RenderPass};

type CommandsFn = dyn FnMut(&mut CommandRecorder, &mut Context<'_>) + Send;
type PassFn = dyn FnMut(&mut RenderPass<'_>, &mut Context<'_>) + Send;

/// The execution closure.
pub(in crate::graph) enum Body {
    Commands(Box<CommandsFn>),
    Pass(Box<PassFn>),
}

pub(in crate::graph) struct Behaviour {
    /// That of its node.
    pub(in crate::graph) serial: u32,
    pub(in crate::graph) body: Body,
    pub(in crate::graph) blocks: Box<[Box<dyn AnyBlock>]>,
}

/// By the slots of their nodes in the arena.
#[derive(Default)]
pub(in crate::graph) struct Behaviours(Vec<Option<Behaviour>>);

impl Behaviours {
    pub(super) fn set(&mut self, key: NodeKey, behaviour: Option<Behaviour>) {
        if self.0.len() <= slot(key) {
            self.0.resize_with(slot(key) + 1, || None);
        }
        self.0[slot(key)] = behaviour;
    }

    #[inline]
    pub(in crate::graph) fn get(&self, key: NodeKey) -> Option<&Behaviour> {
        self.0.get(slot(key))?.as_ref()
    }

    #[inline]
    pub(in crate::graph) fn get_mut(&mut self, key: NodeKey) -> Option<&mut Behaviour> {
        self.0.get_mut(slot(key))?.as_mut()
    }

    /// Starts to fetch what a node's closure holds. That lies anywhere on the heap, and waiting for
    /// it would take longer than the rest of what the graph does for a node.
    #[inline]
    pub(in crate::graph) fn prefetch(&self, key: NodeKey) {
        if let Some(Behaviour { body: Body::Commands(closure), .. }) = self.get(key) {
            prefetch(std::ptr::from_ref(&**closure).cast());
        }
    }
}

#[inline]
fn slot(key: NodeKey) -> usize {
    key.into_raw_parts().0
}

#[inline]
fn prefetch(_address: *const i8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every such CPU has SSE, and a prefetch is only a hint.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address);
    }
}
