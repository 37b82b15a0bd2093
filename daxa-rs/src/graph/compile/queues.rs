//! Finds where one queue has to wait for another, and cuts the steps into submissions there.

use super::parts::{Parts, layout_for};
use super::plan::{Clock, MAIN, NONE, Plan, Submit};
use crate::ImageLayout;

/// The steps that the next use of a part has to follow.
#[derive(Clone, Copy)]
struct Users {
    /// `None` until its contents are defined.
    layout: Option<ImageLayout>,
    writer: Clock,
    /// The writer, and the readers since.
    all: Clock,
}

pub(super) fn latest(a: Clock, b: Clock) -> Clock {
    std::array::from_fn(|queue| a[queue].max(b[queue]))
}

/// Returns for each step the steps that are known to come before it on the GPU, or nothing if all
/// are on one queue.
pub(super) fn plan_submissions(plan: &mut Plan, parts: &Parts) -> Vec<Clock> {
    if plan.steps.iter().all(|step| usize::from(step.queue) == MAIN) {
        plan.submissions.push(Submit { last_step: plan.steps.len() as u32 - 1, waits: [NONE; 3] });
        return Vec::new();
    }
    let (clocks, waits) = find_waits(plan, parts);
    cut(plan, &waits);
    clocks
}

fn find_waits(plan: &Plan, parts: &Parts) -> (Vec<Clock>, Vec<Clock>) {
    let mut users: Vec<_> = (parts.parts.iter())
        .map(|part| &plan.physicals[part.physical as usize])
        .map(|physical| physical.entry().map(|access| layout_for(physical.is_image(), access)))
        .map(|layout| Users { layout, writer: [0; 3], all: [0; 3] })
        .collect();
    let mut known = [[0; 3]; 3];
    let mut clocks: Vec<Clock> = Vec::with_capacity(plan.steps.len());
    let mut waits = Vec::with_capacity(plan.steps.len());
    for (number, step) in plan.steps.iter().enumerate() {
        let (queue, time) = (usize::from(step.queue), number as u32 + 1);
        let mut needed = [0; 3];
        needed[MAIN] = 1;
        if number == plan.steps.len() - 1 {
            needed = std::array::from_fn(|other| known[other][other]);
        }
        for touch in parts.touches(number) {
            let users = &mut users[touch.part as usize];
            // A change of layout is a write.
            if touch.writes || users.layout != Some(touch.layout) {
                needed = latest(needed, users.all);
                *users = Users { layout: Some(touch.layout), writer: [0; 3], all: [0; 3] };
                users.writer[queue] = time;
            } else {
                needed = latest(needed, users.writer);
            }
            users.all[queue] = time;
        }

        let (clock, mut wait) = (&mut known[queue], [0; 3]);
        clock[queue] = time;
        // The latest step may itself follow the other, which saves a wait.
        let mut others = [0, 1, 2];
        others.sort_unstable_by_key(|&other| std::cmp::Reverse(needed[other]));
        for other in others {
            if needed[other] > clock[other] {
                wait[other] = needed[other];
                *clock = latest(*clock, clocks[needed[other] as usize - 1]);
            }
        }
        clocks.push(*clock);
        waits.push(wait);
    }
    (clocks, waits)
}

/// A submission starts at a step that waits, and ends at one that is waited for.
fn cut(plan: &mut Plan, waits: &[Clock]) {
    let mut is_awaited = vec![false; plan.steps.len()];
    for &time in waits.iter().flatten().filter(|&&time| time != 0) {
        is_awaited[time as usize - 1] = true;
    }
    let mut open = [None; 3];
    for (number, wait) in waits.iter().enumerate() {
        let open = &mut open[usize::from(plan.steps[number].queue)];
        let submission = open.filter(|_| *wait == [0; 3]).unwrap_or_else(|| {
            let submission_of = |time: u32| plan.steps[time as usize - 1].submission;
            let waits = wait.map(|time| if time == 0 { NONE } else { submission_of(time) });
            plan.submissions.push(Submit { last_step: 0, waits });
            plan.submissions.len() - 1
        });
        plan.submissions[submission].last_step = number as u32;
        plan.steps[number].submission = submission as u32;
        *open = (!is_awaited[number]).then_some(submission);
    }
}
