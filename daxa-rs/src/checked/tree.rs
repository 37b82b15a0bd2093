//! The search tree in which shaders look an address up.

use std::cmp::Reverse;
use std::ops::Range;

use crate::spirv::abi::node;

/// Spans of addresses in order, none inside another. So their ends are in order too, and one path
/// down the tree finds a span that holds an access even where buffers overlap.
pub(super) struct Tree(Vec<Range<u64>>);

impl Tree {
    pub(super) fn new(spans: impl IntoIterator<Item = Range<u64>>) -> Self {
        let mut spans: Vec<_> = spans.into_iter().collect();
        spans.sort_by_key(|span| (span.start, Reverse(span.end)));
        spans.dedup_by(|span, before| span.end <= before.end);
        Self(spans)
    }

    pub(super) fn words(&self) -> usize {
        self.0.len() * node::WORDS
    }

    /// The words to put at `address`, and the address of the root. A search that finds nothing goes
    /// on at `next`.
    pub(super) fn lay_out(&self, address: u64, next: u64) -> (Vec<u64>, u64) {
        let mut words = vec![0; self.words()];
        let root = self.subtree(0..self.0.len(), address, next, &mut words);
        (words, root)
    }

    fn subtree(&self, part: Range<usize>, address: u64, next: u64, words: &mut [u64]) -> u64 {
        if part.is_empty() {
            return next;
        }
        let middle = part.start.midpoint(part.end);
        let at = middle * node::WORDS;
        words[at + node::START] = self.0[middle].start;
        words[at + node::END] = self.0[middle].end;
        words[at + node::BELOW] = self.subtree(part.start..middle, address, next, words);
        words[at + node::ABOVE] = self.subtree(middle + 1..part.end, address, next, words);
        address + at as u64 * 8
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_finds_an_access_exactly_if_one_of_the_overlapping_buffers_holds_it() {
        let mut random = fastrand::Rng::with_seed(5);
        let mut span = |longest| {
            let start = random.u64(0..200);
            start..start + random.u64(1..longest)
        };
        for count in 0..60 {
            let buffers: Vec<_> = (0..count % 20).map(|_| span(40)).collect();
            let (words, root) = Tree::new(buffers.clone()).lay_out(8, 0);
            for access in (0..100).map(|_| span(20)) {
                let holds = |start, end| start <= access.start && access.end <= end;
                let (mut at, mut found) = (root, false);
                while at != 0 && !found {
                    let here = &words[at as usize / 8 - 1..];
                    found = holds(here[node::START], here[node::END]);
                    let below = access.start < here[node::START];
                    at = here[if below { node::BELOW } else { node::ABOVE }];
                }
                let expected = buffers.iter().any(|buffer| holds(buffer.start, buffer.end));
                assert_eq!(found, expected, "{access:?} in {buffers:?}");
            }
        }
    }
}
