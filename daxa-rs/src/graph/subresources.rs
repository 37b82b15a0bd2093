//! Boxes of mips and layers.

use std::fmt;
use std::ops::{Bound, RangeBounds};

use crate::{ImageId, ImageSlice};

/// A run of mips or layers. The size of an imported image is not known when the graph compiles,
/// so the end may be open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Span {
    pub(super) start: u32,
    pub(super) end: u32,
}

impl Span {
    pub(super) const OPEN: u32 = u32::MAX;
    pub(super) const ALL: Self = Self { start: 0, end: Self::OPEN };

    pub(super) fn new(range: impl RangeBounds<u32>) -> Self {
        let start = match range.start_bound() {
            Bound::Included(&start) => start,
            Bound::Excluded(&start) => start.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(&end) => end.saturating_add(1).min(Self::OPEN - 1),
            Bound::Excluded(&end) => end.min(Self::OPEN - 1),
            Bound::Unbounded => Self::OPEN,
        };
        Self { start, end }
    }

    pub(super) fn len(self) -> u32 {
        self.end.saturating_sub(self.start)
    }

    /// The fewest mips or layers that an image needs to have it.
    pub(super) fn least_count(self) -> u32 {
        if self.end == Self::OPEN { self.start.saturating_add(1) } else { self.end }
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.end {
            Self::OPEN => write!(f, "{}..", self.start),
            end => write!(f, "{}..{end}", self.start),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Subresources {
    pub(super) mips: Span,
    pub(super) layers: Span,
}

impl Subresources {
    pub(super) const ALL: Self = Self { mips: Span::ALL, layers: Span::ALL };

    pub(super) fn is_empty(self) -> bool {
        self.mips.len() == 0 || self.layers.len() == 0
    }

    pub(super) fn fits(self, mips: u32, layers: u32) -> bool {
        self.mips.least_count() <= mips && self.layers.least_count() <= layers
    }

    /// The part that an image with so many mips and layers has.
    pub(super) fn within(mut self, mips: u32, layers: u32) -> Self {
        self.mips.end = self.mips.end.min(mips);
        self.layers.end = self.layers.end.min(layers);
        self
    }

    /// Needs closed ends.
    pub(super) fn of(self, image: ImageId) -> ImageSlice {
        let Self { mips, layers } = self;
        image.slice().mips(mips.start..mips.end).layers(layers.start..layers.end)
    }
}

impl fmt::Display for Subresources {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "mips {}, layers {}", self.mips, self.layers)
    }
}
