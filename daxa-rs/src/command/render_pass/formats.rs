//! What a pass draws to, for code that has to make a pipeline for a pass that it is given.

use super::RenderPass;
use crate::types::Format;

impl RenderPass<'_> {
    /// The formats of the colour attachments, with `None` for a gap.
    pub fn color_formats(&self) -> &[Option<Format>] {
        self.state.as_ref().map_or(&[], |state| &state.targets.colors)
    }

    /// The format of the attachment for depth and stencil, if there is one.
    pub fn depth_format(&self) -> Option<Format> {
        self.state.as_ref()?.targets.depth
    }

    /// The number of samples in a texel of the attachments, or 1 if there are none.
    pub fn samples(&self) -> u32 {
        self.state.as_ref().and_then(|state| state.targets.samples).unwrap_or(1)
    }
}
