//! What a node does when it runs.
//!
//! A frame finds the caches cold, and visits nodes out of the order in which they lie. So this is
//! kept small and apart from the declarations, and is fetched ahead of need.

use std::ptr;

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

    /// Starts to fetch the entry of one node, and the closure of another that was `later` before.
    #[inline]
    pub(in crate::graph) fn prefetch(&self, later: Option<NodeKey>, soon: Option<NodeKey>) {
        if let Some(key) = later {
            prefetch(self.0.as_ptr().wrapping_add(slot(key)).cast());
        }
        match soon.and_then(|key| self.get(key)).map(|behaviour| &behaviour.body) {
            Some(Body::Commands(closure)) => prefetch(ptr::from_ref(&**closure).cast()),
            Some(Body::Pass(closure)) => prefetch(ptr::from_ref(&**closure).cast()),
            None => {}
        }
    }
}

#[inline]
fn slot(key: NodeKey) -> usize {
    key.into_raw_parts().0
}

/// Asks for the cache lines of the first 64 bytes at `address`.
#[inline]
fn prefetch(address: *const i8) {
    #[cfg(target_arch = "x86_64")]
    for line in [address, address.wrapping_add(63)] {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 CPU has SSE, and a prefetch cannot fault at any address.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(line) };
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
