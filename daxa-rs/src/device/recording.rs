//! Keeps a graph node from reading or writing, out of turn, what its frame uses.
//!
//! The device's blocking calls run at once, and so ahead of a frame that is still being recorded.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use parking_lot::Mutex;

use crate::error::{Result, ensure};
use crate::id::ResourceId;
use crate::types::Label;

thread_local! {
    /// The frames that this thread is recording: more than one if a node runs another graph.
    static FRAMES: RefCell<Vec<Arc<Claims>>> = const { RefCell::new(Vec::new()) };
}

/// What a frame keeps the blocking calls from.
#[derive(Default)]
pub(crate) struct Claims {
    /// The step that is being recorded.
    pub(crate) step: AtomicU32,
    /// Each with the first step at which a read is out of turn, and the same for a write.
    pub(crate) resources: Mutex<Vec<(ResourceId, [u32; 2])>>,
}

/// While this lives, the claims hold for its thread.
#[cfg(feature = "graph")]
pub(crate) struct Recording(());

#[cfg(feature = "graph")]
impl Claims {
    pub(crate) fn enforce(self: &Arc<Self>) -> Recording {
        FRAMES.with_borrow_mut(|frames| frames.push(self.clone()));
        Recording(())
    }
}

#[cfg(feature = "graph")]
impl Drop for Recording {
    fn drop(&mut self) {
        FRAMES.with_borrow_mut(Vec::pop);
    }
}

/// Fails if a read, or a write, at this moment would overtake commands that are being recorded.
pub(super) fn check_turn(id: ResourceId, writes: bool, label: Label<'_>) -> Result<()> {
    let is_claimed = |frame: &Arc<Claims>| {
        let (step, resources) = (frame.step.load(Relaxed), frame.resources.lock());
        resources.iter().any(|(own, from)| *own == id && from[usize::from(writes)] <= step)
    };
    // A thread that is ending has no frames left.
    let is_late = FRAMES.try_with(|frames| frames.borrow().iter().any(is_claimed));
    ensure!(
        !is_late.unwrap_or(false),
        InvalidState,
        "{label} is used by the frame that this graph node is part of, and the call would run \
         ahead of that frame; use the node's recorder, which has a call of the same name"
    );
    Ok(())
}
