//! Sets of bytes or texels, which stay small for long ranges and for regular strides.

use std::ops::Range;

/// The words `start..end` of a bit set, which are all `mask`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Run {
    start: u64,
    end: u64,
    mask: u64,
}

/// The runs are in order and apart, and no mask is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Bits(Vec<Run>);

impl Bits {
    pub(super) fn of(range: Range<u64>) -> Self {
        let mut bits = Self::default();
        bits.push_range(range);
        bits
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn runs(&self) -> usize {
        self.0.len()
    }

    /// From the first member to the last.
    pub(super) fn bounds(&self) -> Range<u64> {
        let (Some(first), Some(last)) = (self.0.first(), self.0.last()) else { return 0..0 };
        first.start * 64 + u64::from(first.mask.trailing_zeros())
            ..last.end * 64 - u64::from(last.mask.leading_zeros())
    }

    /// The first member from `position` on.
    pub(super) fn next(&self, position: u64) -> Option<u64> {
        let word = position / 64;
        let later = &self.0[self.0.partition_point(|run| run.end <= word)..];
        later.iter().find_map(|run| {
            let at = run.start.max(word);
            match if at == word { run.mask & !0 << (position % 64) } else { run.mask } {
                0 => (at + 1 < run.end).then_some((at + 1, run.mask)),
                mask => Some((at, mask)),
            }
            .map(|(at, mask)| at * 64 + u64::from(mask.trailing_zeros()))
        })
    }

    /// Adds a range that comes after every member.
    pub(super) fn push_range(&mut self, Range { start, end }: Range<u64>) {
        if start >= end {
            return;
        }
        let (first, last) = (start / 64, (end - 1) / 64);
        let (head, tail) = (!0 << (start % 64), !0 >> (63 - (end - 1) % 64));
        if first == last {
            return self.push_word(first, head & tail);
        }
        self.push_word(first, head);
        self.push_run(first + 1, last, !0);
        self.push_word(last, tail);
    }

    /// Adds the bits of `mask`, counted from `position`, which come after every member.
    pub(super) fn push_mask(&mut self, position: u64, mask: u64) {
        let wide = u128::from(mask) << (position % 64);
        self.push_word(position / 64, wide as u64);
        self.push_word(position / 64 + 1, (wide >> 64) as u64);
    }

    /// The members, counted from `to` and no longer from `from`. Both are multiples of 64.
    pub(super) fn moved(mut self, from: u64, to: u64) -> Self {
        for run in &mut self.0 {
            run.start = run.start - from / 64 + to / 64;
            run.end = run.end - from / 64 + to / 64;
        }
        self
    }

    pub(super) fn and(&self, other: &Self) -> Self {
        merge(self.near(other), other.near(self), |a, b| a & b)
    }

    pub(super) fn or(&self, other: &Self) -> Self {
        merge(&self.0, &other.0, |a, b| a | b)
    }

    pub(super) fn remove(&mut self, other: &Self) {
        if self.may_meet(other) {
            *self = merge(&self.0, other.near(self), |a, b| a & !b);
        }
    }

    /// Whether their bounds overlap.
    pub(super) fn may_meet(&self, other: &Self) -> bool {
        match (&self.0[..], &other.0[..]) {
            ([], _) | (_, []) => false,
            (a, b) => a[0].start < b[b.len() - 1].end && b[0].start < a[a.len() - 1].end,
        }
    }

    /// The runs within the bounds of `other`.
    fn near(&self, other: &Self) -> &[Run] {
        let (Some(first), Some(last)) = (other.0.first(), other.0.last()) else { return &[] };
        let runs = &self.0[..self.0.partition_point(|run| run.start < last.end)];
        &runs[runs.partition_point(|run| run.end <= first.start)..]
    }

    fn push_word(&mut self, word: u64, mut mask: u64) {
        if mask == 0 {
            return;
        }
        if let Some(last) = self.0.last_mut().filter(|last| last.end > word) {
            (mask, last.end) = (mask | last.mask, word);
            self.0.pop_if(|last| last.start == word);
        }
        self.push_run(word, word + 1, mask);
    }

    fn push_run(&mut self, start: u64, end: u64, mask: u64) {
        match self.0.last_mut() {
            _ if mask == 0 || start == end => {}
            Some(last) if last.end == start && last.mask == mask => last.end = end,
            _ => self.0.push(Run { start, end, mask }),
        }
    }
}

fn merge<'a>(mut a: &'a [Run], mut b: &'a [Run], combine: impl Fn(u64, u64) -> u64) -> Bits {
    let (mut merged, mut at) = (Bits::default(), 0);
    while !a.is_empty() || !b.is_empty() {
        // The mask at this word, and where it next changes.
        let look = |runs: &[Run]| match runs.first() {
            None => (0, u64::MAX),
            Some(run) if at < run.start => (0, run.start),
            Some(run) => (run.mask, run.end),
        };
        let ((left, left_end), (right, right_end)) = (look(a), look(b));
        let end = left_end.min(right_end);
        merged.push_run(at, end, combine(left, right));
        at = end;
        for runs in [&mut a, &mut b] {
            if runs.first().is_some_and(|run| run.end == at) {
                *runs = &runs[1..];
            }
        }
    }
    merged
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn members(bits: &Bits) -> BTreeSet<u64> {
        std::iter::successors(bits.next(0), |at| bits.next(at + 1)).collect()
    }

    #[test]
    fn addresses_in_either_half_move_to_their_offsets() {
        // AMD's driver hands out the second kind.
        for address in [0x7f00_0000_0000, 0xffff_8001_0000_0000] {
            let bits = Bits::of(address + 3..address + 200);
            assert_eq!(bits.clone().moved(address, 512), Bits::of(515..712));
            assert_eq!(bits.clone().moved(address, address), bits);
        }
    }

    #[test]
    fn it_behaves_as_a_plain_set() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut make = || {
            let (mut bits, mut plain, mut at) = (Bits::default(), BTreeSet::new(), 0);
            for _ in 0..random.u32(0..6) {
                at += random.u64(0..100);
                let (len, mask) = (random.u64(0..200), random.u64(..));
                if random.bool() {
                    bits.push_range(at..at + len);
                    plain.extend(at..at + len);
                } else {
                    bits.push_mask(at, mask);
                    plain.extend((0..64).filter(|bit| mask >> bit & 1 == 1).map(|bit| at + bit));
                }
                at += len.max(64);
            }
            (bits, plain)
        };
        for _ in 0..300 {
            let ((mut a, plain_a), (b, plain_b)) = (make(), make());
            assert_eq!(members(&a.and(&b)), &plain_a & &plain_b);
            assert_eq!(members(&a.or(&b)), &plain_a | &plain_b);
            let bounds = plain_a.first().zip(plain_a.last()).map(|(&first, &last)| first..last + 1);
            assert_eq!(a.bounds(), bounds.unwrap_or(0..0));
            a.remove(&b);
            assert_eq!(members(&a), &plain_a - &plain_b);
        }
    }
}
