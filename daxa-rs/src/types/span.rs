//! Rust ranges turned into checked offsets and counts.

use std::ops::{Bound, Range, RangeBounds};

/// The ends of `range`, with an open end at `len`. Nothing is checked yet.
#[inline]
pub(crate) fn ends(range: &impl RangeBounds<u64>, len: u64) -> Range<u64> {
    let start = match range.start_bound() {
        Bound::Included(&start) => start,
        Bound::Excluded(&start) => start.saturating_add(1),
        Bound::Unbounded => 0,
    };
    let end = match range.end_bound() {
        Bound::Included(&end) => end.saturating_add(1),
        Bound::Excluded(&end) => end,
        Bound::Unbounded => len,
    };
    start..end
}

/// The first of `range`, and how many it has. An open end gives no count.
pub(crate) fn first_and_count(range: &impl RangeBounds<u32>) -> (u32, Option<u32>) {
    let wide = |bound: Bound<&u32>| bound.map(|&end| u64::from(end));
    let Range { start, end } = ends(&(wide(range.start_bound()), wide(range.end_bound())), 0);
    let narrow = |value: u64| u32::try_from(value).unwrap_or(u32::MAX);
    let count = (range.end_bound() != Bound::Unbounded).then(|| narrow(end.saturating_sub(start)));
    (narrow(start), count)
}

/// Whether `count` things from `first` on lie within `len`, with no overflow.
#[inline]
pub(crate) fn fits(first: u64, count: u64, len: u64) -> bool {
    count <= len && first <= len - count
}

/// Whether two runs of things share one.
#[inline]
pub(crate) fn overlap(a: u64, a_count: u64, b: u64, b_count: u64) -> bool {
    a < b + b_count && b < a + a_count
}
