//! Where in the attachments a draw lands.

use ash::vk;

use super::{Rect, RenderPass};
use crate::error::ensure;
use crate::types::setters;

/// The pixels and depths that clip space is mapped to. A [`Rect`] converts to one.
///
/// Clip space has (-1, -1) at `offset`, which is the top left corner, and depths from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Viewport {
    /// Where (-1, -1) lands.
    pub offset: [f32; 2],
    /// The way from there to where (1, 1) lands. A negative height turns the picture over.
    pub extent: [f32; 2],
    /// What the depths 0 and 1 become, each from 0 to 1.
    pub depth: [f32; 2],
}

impl Viewport {
    /// A viewport that leaves depth as it is.
    pub const fn new(offset: [f32; 2], extent: [f32; 2]) -> Self {
        Self { offset, extent, depth: [0.0, 1.0] }
    }

    setters! {
        /// Sets what the depths 0 and 1 become.
        depth: [f32; 2],
    }

    pub(super) fn to_vk(self) -> vk::Viewport {
        let Self { offset: [x, y], extent: [width, height], depth: [min_depth, max_depth] } = self;
        vk::Viewport { x, y, width, height, min_depth, max_depth }
    }
}

impl From<Rect> for Viewport {
    fn from(rect: Rect) -> Self {
        Self::new(rect.offset.map(|it| it as f32), rect.extent.map(|it| it as f32))
    }
}

impl RenderPass<'_> {
    /// Sets the viewport for the draws that follow. It starts as the render area, and may reach
    /// beyond it.
    #[track_caller]
    pub fn set_viewport(&mut self, viewport: impl Into<Viewport>) {
        let viewport @ Viewport { offset, extent, depth } = viewport.into();
        self.record("set_viewport", |recorder, state| {
            ensure!(
                extent[0] >= 0.0
                    && extent[1].abs() >= 0.0
                    && depth.iter().all(|depth| (0.0..=1.0).contains(depth)),
                InvalidArgument,
                "{viewport:?} needs a width above 0 unless it is empty, a height that is a number, \
                 and depths from 0 to 1"
            );
            let limits = &recorder.store.gpu.limits;
            let (most, [low, high]) =
                (limits.max_viewport_dimensions, limits.viewport_bounds_range);
            let fits = |axis: usize| {
                let ends = [offset[axis], offset[axis] + extent[axis]];
                extent[axis].abs() <= most[axis] as f32
                    && ends.iter().all(|end| (low..=high).contains(end))
            };
            ensure!(
                fits(0) && fits(1),
                LimitExceeded,
                "{viewport:?} is past the device's limits: {most:?} pixels, from {low} to {high}"
            );
            state.change().viewport = viewport;
            Ok(())
        });
    }

    /// Keeps the draws that follow within these pixels of the render area.
    #[track_caller]
    pub fn set_scissor(&mut self, scissor: Rect) {
        self.record("set_scissor", |_, state| {
            let area = state.targets.area;
            // Vulkan leaves it to the scissor to keep draws inside the area.
            ensure!(
                area.contains(&scissor) || scissor.extent.contains(&0),
                OutOfBounds,
                "{scissor:?} does not fit in the area of {}, {area:?}",
                state.label()
            );
            state.change().scissor = scissor;
            Ok(())
        });
    }
}
