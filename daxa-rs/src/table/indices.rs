//! Hands out indices, singly and in runs, and counts the generations of each.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::id::LAST_GENERATION;

pub(super) struct Indices {
    ceiling: u32,
    /// No index from here on is in use.
    top: u32,
    /// The last generation that was handed out, for every index that ever was.
    generations: Vec<u32>,
    /// Indices that were freed singly. They join the runs only when a run is asked for.
    singles: Vec<u32>,
    /// The length of each free run, by its start. No two touch, and none touches `top`.
    runs: BTreeMap<u32, u32>,
    /// The same runs, as length and start.
    runs_by_length: BTreeSet<(u32, u32)>,
    /// The length of each run that is kept for the one before it to grow into, by its start.
    /// They are given up when nothing else is left.
    headroom: BTreeMap<u32, u32>,
}

impl Indices {
    /// Hands out the indices from `first` up to `ceiling`.
    pub(super) fn new(first: u32, ceiling: u32) -> Self {
        Self {
            ceiling,
            top: first,
            generations: vec![0; first as usize],
            singles: Vec::new(),
            runs: BTreeMap::new(),
            runs_by_length: BTreeSet::new(),
            headroom: BTreeMap::new(),
        }
    }

    /// An index and its new generation.
    #[inline]
    pub(super) fn take_one(&mut self) -> Option<(u32, u32)> {
        let Some(index) = self.singles.pop() else { return self.take_run(1) };
        self.generations[index as usize] += 1;
        Some((index, self.generations[index as usize]))
    }

    /// The start of `count` indices, and a generation that none of them has had.
    pub(super) fn take_run(&mut self, count: u32) -> Option<(u32, u32)> {
        loop {
            let taken = self.take_with_headroom(count, 0);
            if taken.is_some() || self.headroom.is_empty() {
                return taken;
            }
            // The far halves first, so that the runs can still grow a little.
            for (start, length) in std::mem::take(&mut self.headroom) {
                self.join(start + length / 2, start + length);
                self.headroom.extend((length > 1).then_some((start, length / 2)));
            }
        }
    }

    /// The same for a run that has grown, and so is likely to grow on.
    pub(super) fn take_growing_run(&mut self, count: u32) -> Option<(u32, u32)> {
        self.take_with_headroom(count, headroom(count)).or_else(|| self.take_run(count))
    }

    /// Lengthens `run` by `count`, if the indices after it are free and never had `generation`.
    pub(super) fn extend(&mut self, run: Range<u32>, count: u32, generation: u32) -> bool {
        self.merge_singles();
        let (start, end) = (run.end, run.end.saturating_add(count));
        self.drop_headroom(start);
        let is_done =
            self.last_generation(start..end) < generation && self.claim(start, count, generation);
        if is_done {
            self.keep_headroom(end, headroom(end - run.start));
        }
        is_done
    }

    /// Frees what is kept for a run that ends at `end`.
    pub(super) fn drop_headroom(&mut self, end: u32) {
        if let Some(length) = self.headroom.remove(&end) {
            self.join(end, end + length);
        }
    }

    /// A further generation for an index that is in use, unless it has run out.
    pub(super) fn next_generation(&mut self, index: u32) -> Option<u32> {
        let generation = &mut self.generations[index as usize];
        (*generation < LAST_GENERATION).then(|| {
            *generation += 1;
            *generation
        })
    }

    /// Frees an index, or retires it for good if its generations have run out.
    #[inline]
    pub(super) fn give_back(&mut self, index: u32) {
        if self.generations[index as usize] < LAST_GENERATION {
            self.singles.push(index);
        }
    }

    /// The same for a run. Single takes would scatter over it if it were freed as singles, and
    /// keep it from ever holding a run again.
    pub(super) fn give_back_run(&mut self, run: Range<u32>) {
        let mut start = run.start;
        for index in run.start..=run.end {
            if index == run.end || self.generations[index as usize] >= LAST_GENERATION {
                if start < index {
                    self.join(start, index);
                }
                start = index + 1;
            }
        }
    }

    fn last_generation(&self, indices: Range<u32>) -> u32 {
        let known = self.generations.iter().skip(indices.start as usize);
        known.take(indices.len()).copied().max().unwrap_or(0)
    }

    fn take_with_headroom(&mut self, count: u32, headroom: u32) -> Option<(u32, u32)> {
        self.merge_singles();
        let length = count.checked_add(headroom)?;
        // A gap with less headroom is better than a longer table, while moves stay rare.
        let fit = |length| self.runs_by_length.range((length, 0)..).next();
        let best_fit = fit(length).or_else(|| fit(count + headroom.min(count / 8)));
        let start = best_fit.map_or(self.top, |&(_, start)| start);
        let last = self.last_generation(start..start.checked_add(length)?);
        self.claim(start, count, last + 1).then(|| {
            self.keep_headroom(start + count, headroom);
            (start, last + 1)
        })
    }

    /// Keeps as many of the `count` indices from `start` on as are free.
    fn keep_headroom(&mut self, start: u32, count: u32) {
        let count = count.min(self.free_at(start));
        if count > 0 {
            self.cut(start, count);
            self.headroom.insert(start, count);
        }
    }

    /// Takes indices from the front of a free run, or from the top.
    fn claim(&mut self, start: u32, count: u32, generation: u32) -> bool {
        if count > self.free_at(start) {
            return false;
        }
        self.cut(start, count);
        let (start, end) = (start as usize, (start + count) as usize);
        self.generations.resize(self.generations.len().max(end), 0);
        self.generations[start..end].fill(generation);
        true
    }

    /// The length of the free run that begins at `start`.
    fn free_at(&self, start: u32) -> u32 {
        match start == self.top {
            true => self.ceiling - self.top,
            false => self.runs.get(&start).copied().unwrap_or(0),
        }
    }

    /// Removes the first `count` indices of the free run at `start`, which has that many.
    fn cut(&mut self, start: u32, count: u32) {
        let Some(&length) = self.runs.get(&start) else { return self.top += count };
        self.remove_run(start, length);
        if length > count {
            self.insert_run(start + count, length - count);
        }
    }

    fn merge_singles(&mut self) {
        while let Some(index) = self.singles.pop() {
            self.join(index, index + 1);
        }
    }

    /// Adds indices to the free runs.
    fn join(&mut self, mut start: u32, mut end: u32) {
        if let Some((&before, &length)) = self.runs.range(..start).next_back()
            && before + length == start
        {
            self.remove_run(before, length);
            start = before;
        }
        if let Some(&length) = self.runs.get(&end) {
            self.remove_run(end, length);
            end += length;
        }
        match end == self.top {
            true => self.top = start,
            false => self.insert_run(start, end - start),
        }
    }

    fn insert_run(&mut self, start: u32, length: u32) {
        self.runs.insert(start, length);
        self.runs_by_length.insert((length, start));
    }

    fn remove_run(&mut self, start: u32, length: u32) {
        self.runs.remove(&start);
        self.runs_by_length.remove(&(length, start));
    }
}

/// What a growing run of `count` keeps after it, so that it moves once each time that it doubles.
fn headroom(count: u32) -> u32 {
    count.checked_next_power_of_two().map_or(0, |whole| whole - count)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn a_slot_whose_generations_run_out_is_retired() {
        let mut indices = Indices::new(1, 3);
        let (index, _) = indices.take_one().unwrap();
        indices.generations[index as usize] = LAST_GENERATION - 1;
        indices.give_back(index);
        assert_eq!(indices.take_one(), Some((index, LAST_GENERATION)));
        assert_eq!(indices.next_generation(index), None);
        indices.give_back(index);
        assert_eq!(indices.take_one(), Some((2, 1)));
        assert_eq!(indices.take_one(), None);
    }

    #[test]
    fn a_run_is_found_whenever_one_is_free_and_no_id_ever_repeats() {
        const CEILING: usize = 96;
        for seed in 0..50 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut indices = Indices::new(0, CEILING as u32);
            let (mut used, mut seen) = ([false; CEILING], HashSet::new());
            for _ in 0..400 {
                let count = random.usize(1..12);
                if random.bool() {
                    let first = random.usize(..CEILING);
                    for (index, is_used) in used.iter_mut().enumerate().skip(first).take(count) {
                        if std::mem::take(is_used) {
                            indices.give_back(index as u32);
                        }
                    }
                    continue;
                }
                let possible = used.windows(count).any(|run| !run.contains(&true));
                let taken =
                    if count == 1 { indices.take_one() } else { indices.take_run(count as u32) };
                assert_eq!(taken.is_some(), possible, "seed {seed}");
                let Some((start, generation)) = taken else { continue };
                for index in (start as usize..).take(count) {
                    assert!(!std::mem::replace(&mut used[index], true), "seed {seed}");
                    assert!(seen.insert((index, generation)), "seed {seed}");
                }
            }
        }
    }
}
