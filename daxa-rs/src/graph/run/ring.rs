//! Things that each frame in flight needs its own of.

use std::collections::VecDeque;

use crate::{Result, Submission};

/// It grows to the number of frames in flight, and never waits for the GPU.
pub(super) struct Ring<T> {
    /// For the frame that is being recorded. It stays here if that fails.
    current: Option<T>,
    /// The oldest first.
    submitted: VecDeque<(T, Submission)>,
}

impl<T> Default for Ring<T> {
    fn default() -> Self {
        Self { current: None, submitted: VecDeque::new() }
    }
}

impl<T> Ring<T> {
    /// The one for this frame. The newest `spared` of the finished ones are not reused.
    pub(super) fn acquire(
        &mut self,
        spared: usize,
        create: impl FnOnce() -> Result<T>,
    ) -> Result<&T> {
        let item = match self.current.take() {
            Some(item) => item,
            None => {
                let frame = self.submitted.get(spared);
                let is_free = frame.map_or(Ok(false), |(_, frame)| frame.is_finished())?;
                self.submitted
                    .pop_front_if(|_| is_free)
                    .map_or_else(create, |(item, _)| Ok(item))?
            }
        };
        Ok(self.current.insert(item))
    }

    pub(super) fn current(&self) -> Option<&T> {
        self.current.as_ref()
    }

    /// `frame` is a submission that ends after all that uses the current one.
    pub(super) fn retire(&mut self, frame: &Submission) {
        self.submitted.extend(self.current.take().map(|item| (item, frame.clone())));
    }

    pub(super) fn newest_finished(&self) -> Result<Option<&T>> {
        for (item, frame) in self.submitted.iter().rev() {
            if frame.is_finished()? {
                return Ok(Some(item));
            }
        }
        Ok(None)
    }

    pub(super) fn drain(&mut self) -> impl Iterator<Item = T> {
        self.submitted.drain(..).map(|(item, _)| item).chain(self.current.take())
    }
}
