//! Joins concurrent writes. Of a run of them to one part on one queue, the first takes the
//! accesses of all, so that the barrier in front of it serves all and the others need none.

use super::parts::{Parts, Sharing, Touch};
use super::plan::{NONE, Step};

pub(super) fn join(Parts { parts, touches, starts }: &mut Parts, steps: &[Step]) {
    if touches.iter().all(|touch| touch.sharing == Sharing::Exclusive) {
        return;
    }
    // For each part: the first touch of the open run, and its queue.
    let mut runs = vec![(NONE, 0); parts.len()];
    for (step, ends) in steps.iter().zip(starts.windows(2)) {
        for number in ends[0]..ends[1] {
            let Touch { part, access, layout, sharing, .. } = touches[number as usize];
            let run = &mut runs[part as usize];
            match touches.get_mut(run.0 as usize) {
                _ if sharing == Sharing::Exclusive => run.0 = NONE,
                Some(first) if run.1 == step.queue && first.layout == layout => {
                    first.access |= access;
                    touches[number as usize].sharing = Sharing::Joined;
                }
                _ => *run = (number, step.queue),
            }
        }
    }
}
