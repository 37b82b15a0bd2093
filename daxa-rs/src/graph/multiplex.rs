//! Running nodes several times in a frame: for each viewport, sub-sample and super-sample.

use std::fmt;

bitflags::bitflags! {
    /// The axes along which a node is repeated. What it creates has a copy for each repetition.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Multiplex: u8 {
        /// For each super-sample.
        const SUPER_SAMPLES = 1;
        /// For each sub-sample.
        const SUB_SAMPLES = 2;
        /// For each viewport.
        const VIEWPORTS = 4;
    }
}

impl Multiplex {
    /// Once a frame.
    pub const ONCE: Self = Self::empty();

    pub(super) fn describe(self) -> String {
        let axes = [
            (Self::SUPER_SAMPLES, "super-sample"),
            (Self::SUB_SAMPLES, "sub-sample"),
            (Self::VIEWPORTS, "viewport"),
        ];
        let axes = axes.iter().filter(|(axis, _)| self.contains(*axis)).map(|(_, word)| *word);
        match self.is_empty() {
            true => "once a frame".to_owned(),
            false => format!("for each {}", axes.collect::<Vec<_>>().join(" and ")),
        }
    }
}

/// How many repetitions there are along each axis. By default there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct MultiplexExtents {
    /// Tiles of a picture that is larger than memory allows.
    pub super_samples: u32,
    /// Jittered renderings that are blended.
    pub sub_samples: u32,
    /// Eyes, or the parts of a split screen.
    pub viewports: u32,
}

impl Default for MultiplexExtents {
    fn default() -> Self {
        Self::new()
    }
}

impl MultiplexExtents {
    /// The most repetitions that all axes together may make.
    pub(super) const MOST: u32 = 4096;

    /// One of each.
    pub const fn new() -> Self {
        Self { super_samples: 1, sub_samples: 1, viewports: 1 }
    }

    /// Sets the number of super-samples.
    #[must_use]
    pub const fn super_samples(self, super_samples: u32) -> Self {
        Self { super_samples, ..self }
    }

    /// Sets the number of sub-samples.
    #[must_use]
    pub const fn sub_samples(self, sub_samples: u32) -> Self {
        Self { sub_samples, ..self }
    }

    /// Sets the number of viewports.
    #[must_use]
    pub const fn viewports(self, viewports: u32) -> Self {
        Self { viewports, ..self }
    }

    fn along(self, axes: Multiplex) -> [u32; 3] {
        let on = |axis, count| if axes.contains(axis) { count } else { 1 };
        [
            on(Multiplex::SUPER_SAMPLES, self.super_samples),
            on(Multiplex::SUB_SAMPLES, self.sub_samples),
            on(Multiplex::VIEWPORTS, self.viewports),
        ]
    }

    #[inline]
    pub(super) fn count(self, axes: Multiplex) -> u32 {
        if self == Self::new() {
            return 1;
        }
        self.along(axes).into_iter().fold(1, u32::saturating_mul)
    }

    /// Every index along `axes`, in the order in which they run.
    pub(super) fn indices(self, axes: Multiplex) -> impl Iterator<Item = MultiplexIndex> {
        let [_, subs, viewports] = self.along(axes);
        let mut next = MultiplexIndex::default();
        (0..self.count(axes)).map(move |_| {
            let index = next;
            next.viewport += 1;
            if next.viewport == viewports {
                (next.viewport, next.sub_sample) = (0, next.sub_sample + 1);
            }
            if next.sub_sample == subs {
                (next.sub_sample, next.super_sample) = (0, next.super_sample + 1);
            }
            index
        })
    }

    /// The position among [`Self::indices`] of the one that agrees with `index` along `axes`.
    #[inline]
    pub(super) fn offset(self, axes: Multiplex, index: MultiplexIndex) -> u32 {
        if index == MultiplexIndex::default() {
            return 0;
        }
        let [_, subs, viewports] = self.along(axes);
        let index = index.along(axes);
        (index.super_sample * subs + index.sub_sample) * viewports + index.viewport
    }
}

/// One repetition. It is zero on the axes along which a node is not repeated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct MultiplexIndex {
    /// The super-sample.
    pub super_sample: u32,
    /// The sub-sample.
    pub sub_sample: u32,
    /// The viewport.
    pub viewport: u32,
}

impl MultiplexIndex {
    /// The first repetition.
    pub const fn new() -> Self {
        Self { super_sample: 0, sub_sample: 0, viewport: 0 }
    }

    /// Sets the super-sample.
    #[must_use]
    pub const fn super_sample(self, super_sample: u32) -> Self {
        Self { super_sample, ..self }
    }

    /// Sets the sub-sample.
    #[must_use]
    pub const fn sub_sample(self, sub_sample: u32) -> Self {
        Self { sub_sample, ..self }
    }

    /// Sets the viewport.
    #[must_use]
    pub const fn viewport(self, viewport: u32) -> Self {
        Self { viewport, ..self }
    }

    pub(super) fn along(self, axes: Multiplex) -> Self {
        let on = |axis, number| if axes.contains(axis) { number } else { 0 };
        Self {
            super_sample: on(Multiplex::SUPER_SAMPLES, self.super_sample),
            sub_sample: on(Multiplex::SUB_SAMPLES, self.sub_sample),
            viewport: on(Multiplex::VIEWPORTS, self.viewport),
        }
    }

    /// Follows a name to tell its repetitions apart. The first has none.
    pub(super) fn suffix(self) -> impl fmt::Display {
        fmt::from_fn(move |f| match self == Self::default() {
            true => Ok(()),
            false => write!(f, "[{},{},{}]", self.super_sample, self.sub_sample, self.viewport),
        })
    }
}
