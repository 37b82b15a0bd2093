//! What tools ask of a graph. None of it compiles the graph or changes its plan.

use super::FrameGraph;
use crate::Result;
use crate::graph::outline::Outline;
use crate::graph::{Capture, CaptureInfo};

impl FrameGraph {
    /// The steps, barriers and resources of the last frame, or of the plan that was compiled since.
    ///
    /// An edit makes the plan unreadable, and this call never compiles. So after an edit it gives
    /// `None`, and has the next frame keep its outline for the next call. A program that calls this
    /// in every frame thus gets one even if it edits in every frame too.
    pub fn outline(&mut self) -> Option<Outline> {
        self.wants_outline = self.is_changed;
        self.current_outline().or_else(|| self.kept_outline.as_deref().cloned())
    }

    /// Has the next frame copy an image or a buffer as it is after a node, in place of any earlier
    /// request. The resource can be transient, and needs no usage for it.
    ///
    /// The frame's order, memory and result stay as they are. It gains the copy, and two barriers
    /// that wait for all work on the queue. A request that cannot be met does not fail it.
    pub fn request_capture(&mut self, info: &CaptureInfo) {
        self.submitter.capturer.get_or_insert_default().request = Some(info.clone());
    }

    /// What came of the [request](Self::request_capture) that the last frame was given. It is
    /// `None` if there was none, if that frame failed, and once it has been taken.
    ///
    /// # Errors
    ///
    /// `Graph` if the frame had no such resource, node, mip or layer, or had not written it by then.
    /// Otherwise that of the copy, as for an import that cannot be copied from.
    pub fn take_capture(&mut self) -> Option<Result<Capture>> {
        self.submitter.capturer.as_mut()?.result.take()
    }

    /// Whether [profiling](Self::set_profiling) is on.
    pub fn is_profiling(&self) -> bool {
        self.description.profiling
    }

    /// Comes after each frame.
    #[inline]
    pub(super) fn keep_outline_if_wanted(&mut self) {
        let is_wanted = std::mem::take(&mut self.wants_outline);
        self.kept_outline = is_wanted.then(|| self.current_outline().map(Box::new)).flatten();
    }

    #[cold]
    fn current_outline(&self) -> Option<Outline> {
        let executable = self.executable.as_ref().filter(|_| !self.is_changed)?;
        Some(Outline::new(&self.device, &self.description, executable))
    }
}
