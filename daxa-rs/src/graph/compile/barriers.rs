//! Finds the barriers on each queue. Steps with no hazard among them form a batch, and all that
//! they need is one barrier command in front of it.
//!
//! Each part of a resource has a *source*, which is its last write or change of layout, and the
//! reads that have followed. The rules are these:
//!
//! 1. A write or a change of layout waits for the source and for all reads since.
//! 2. A read waits for the source, unless a read of the same kind on its queue already has.
//! 3. A step that would wait for a step of the open batch closes that batch, and begins the next.
//! 4. Draws to the attachments of one render pass wait for nothing, as Vulkan orders them.
//! 5. A concurrent write that joins others waits for nothing, as the first waited for all of them.
//! 6. Work on another queue needs no barrier, as a semaphore has been waited for.

use super::memory::Handover;
use super::parts::{Parts, Sharing, Touch, layout_for};
use super::plan::{Barrier, Clock, Life, MAIN, NONE, Physical, Plan, Transition};
use super::resolved::Resolved;
use crate::graph::accesses;
use crate::graph::declare::Target;
use crate::{Access, AccessSet, ImageLayout};

/// What the next use of a part has to wait for.
#[derive(Clone, Copy)]
struct State {
    /// `None` until its contents are defined.
    layout: Option<ImageLayout>,
    /// The last write, or the reads for which its layout last changed.
    source: AccessSet,
    source_queue: usize,
    /// One more than the number of its step, and 0 for what came before the frame.
    source_time: u32,
    /// Where its change of layout is in the batch of `source_time`, or [`NONE`].
    transition: u32,
    /// The accesses since, all of which see the source.
    since: [AccessSet; 3],
    /// When the last of those was, on each queue.
    times: Clock,
}

#[derive(Default)]
struct Batch {
    first_step: u32,
    before: AccessSet,
    after: AccessSet,
    transitions: Vec<Transition>,
}

pub(super) fn plan_barriers(
    resolved: &Resolved<'_>,
    plan: &mut Plan,
    parts: &Parts,
    handovers: &[Handover],
) {
    let state =
        |physical: usize| State::at_start(plan, &plan.physicals[physical], handovers[physical]);
    let mut states: Vec<_> = parts.parts.iter().map(|part| state(part.physical as usize)).collect();
    let mut batches: [Batch; 3] = Default::default();
    let mut submissions = [NONE; 3];
    let may_merge = resolved.description.merges_passes()
        && resolved.nodes.iter().any(|entry| entry.node.pass.is_some());
    plan.barriers.reserve(plan.steps.len());
    for number in 0..plan.steps.len() {
        let (step, touches) = (&plan.steps[number], parts.touches(number));
        let (queue, time, is_last) =
            (usize::from(step.queue), number as u32 + 1, step.node.is_none());
        let batch = &mut batches[queue];
        let continues =
            std::mem::replace(&mut submissions[queue], step.submission) == step.submission;
        let needs_new_batch = |touch: &Touch| {
            let state = &states[touch.part as usize];
            touch.sharing != Sharing::Joined
                && state.waits_within(batch, touch, queue, state.is_exclusive(touch, is_last))
        };
        // Rule 4.
        let is_drawn_to = |touch: &Touch| touch.layout == ImageLayout::Attachment;
        let joins_pass = continues
            && may_merge
            && has_same_attachments(resolved, plan, number)
            && !touches.iter().any(|touch| !is_drawn_to(touch) && needs_new_batch(touch));
        // Rule 3. A batch also ends with its submit.
        if !joins_pass && (!continues || touches.iter().any(needs_new_batch)) {
            batch.close(plan);
            batch.first_step = number as u32;
        }
        plan.steps[number].joins_pass = joins_pass;

        for touch in touches.iter().filter(|touch| !(joins_pass && is_drawn_to(touch))) {
            let state = &mut states[touch.part as usize];
            if touch.sharing == Sharing::Joined {
                // Rule 5. Whatever follows has to wait for this step too.
                (state.source_time, state.transition) = (time, NONE);
            } else if state.is_exclusive(touch, is_last) {
                let part = &parts.parts[touch.part as usize];
                let change = |before| Transition {
                    physical: part.physical,
                    range: part.range,
                    before,
                    after: touch.access,
                };
                state.wait_for_all(touch, queue, time, batch, change);
            } else {
                state.wait_for_source(touch, queue, time, batch);
            }
        }
    }
    for batch in &mut batches {
        batch.close(plan);
    }
}

impl State {
    fn at_start(plan: &Plan, physical: &Physical, handover: Handover) -> Self {
        let mut state = Self {
            layout: None,
            source: AccessSet::EMPTY,
            source_queue: MAIN,
            source_time: 0,
            transition: NONE,
            since: handover.accesses,
            times: handover.last,
        };
        if let Some(entry) = physical.entry() {
            state.layout = Some(layout_for(physical.is_image(), entry));
            // No command runs in the host's stage, so waiting for that alone would order nothing.
            let by_host = entry.contains(Access::HostRead);
            state.source = if by_host { entry | Access::General } else { entry };
            if !accesses::writes(entry) {
                state.since[MAIN] = entry;
            }
        } else if let Life::Current { previous } = physical.life {
            let previous = &plan.physicals[previous as usize];
            state.since[MAIN] = previous.accesses[MAIN] | previous.entry().unwrap_or_default();
        } else if let Life::Imported { .. } = physical.life {
            // The callback may return what another import, or the program, used last.
            state.since[MAIN] = physical.accesses[MAIN] | Access::General;
        }
        state
    }

    /// Whether the touch has to follow all earlier ones. The frame's last step does even if it
    /// only reads, since whoever writes next waits for its access alone.
    #[inline]
    fn is_exclusive(&self, touch: &Touch, is_last: bool) -> bool {
        touch.writes
            || self.layout != Some(touch.layout)
            || is_last && !touch.access.contains(self.since[MAIN])
    }

    /// Whether the touch has to wait for a step of `batch`, whose barrier could not order the two.
    #[inline]
    fn waits_within(&self, batch: &Batch, touch: &Touch, queue: usize, is_exclusive: bool) -> bool {
        let has_source = self.source_queue == queue && self.source_time > batch.first_step;
        let has_read = self.times[queue] > batch.first_step;
        if is_exclusive {
            return has_source || has_read;
        }
        has_source && accesses::writes(self.source) && !self.since[queue].contains(touch.access)
    }

    /// Rule 1. The touch becomes the source.
    #[inline]
    fn wait_for_all(
        &mut self,
        touch: &Touch,
        queue: usize,
        time: u32,
        batch: &mut Batch,
        change: impl FnOnce(AccessSet) -> Transition,
    ) {
        // Rule 6.
        let own_source = if self.source_queue == queue { self.source } else { AccessSet::EMPTY };
        let earlier = self.since[queue] | own_source;
        let changes_layout = touch.layout != self.layout.unwrap_or(ImageLayout::Undefined);
        self.transition = NONE;
        if changes_layout {
            self.transition = batch.transitions.len() as u32;
            // A change of layout follows a semaphore's wait only if it names some stage to follow.
            batch.transitions.push(change(match self.layout {
                Some(_) => earlier | self.source,
                None if earlier.is_empty() => touch.access | Access::None,
                None => earlier | Access::None,
            }));
        }
        // An image's barrier does not cover what other resources wrote to its memory.
        if !earlier.is_empty()
            && (!changes_layout || self.layout.is_none() && accesses::writes(earlier))
        {
            batch.before |= earlier;
            batch.after |= touch.access;
        }
        self.layout = Some(touch.layout);
        (self.source, self.source_queue, self.source_time) = (touch.access, queue, time);
        (self.since, self.times) = Default::default();
        if !touch.writes {
            self.since[queue] = touch.access;
        }
    }

    /// Rule 2.
    #[inline]
    fn wait_for_source(&mut self, touch: &Touch, queue: usize, time: u32, batch: &mut Batch) {
        if self.source_queue == queue && !self.since[queue].contains(touch.access) {
            // Barriers in one command do not chain, so within a batch the first one is widened.
            if self.source_time <= batch.first_step {
                batch.before |= self.source;
                batch.after |= touch.access;
            } else {
                if let Some(transition) = batch.transitions.get_mut(self.transition as usize) {
                    transition.after |= touch.access;
                }
                if !batch.before.is_empty() {
                    batch.after |= touch.access;
                }
            }
        }
        self.since[queue] |= touch.access;
        self.times[queue] = time;
    }
}

impl Batch {
    fn close(&mut self, plan: &mut Plan) {
        if self.before.is_empty() && self.transitions.is_empty() {
            return;
        }
        if self.transitions.len() > 1 {
            self.merge_transitions();
        }
        let start = plan.transitions.len() as u32;
        plan.transitions.append(&mut self.transitions);
        plan.steps[self.first_step as usize].barrier = plan.barriers.len() as u32;
        plan.barriers.push(Barrier {
            before: std::mem::take(&mut self.before),
            after: std::mem::take(&mut self.after),
            transitions: start..plan.transitions.len() as u32,
        });
    }

    /// Joins neighbouring parts that change alike: first along layers, then along mips.
    fn merge_transitions(&mut self) {
        let alike = |a: &Transition, b: &Transition| {
            (a.physical, a.before, a.after) == (b.physical, b.before, b.after)
        };
        let transitions = &mut self.transitions;
        transitions.sort_unstable_by_key(|one| {
            (one.physical, one.range.mips.start, one.range.layers.start)
        });
        transitions.dedup_by(|next, kept| {
            let joins = alike(kept, next)
                && kept.range.mips == next.range.mips
                && kept.range.layers.end == next.range.layers.start;
            if joins {
                kept.range.layers.end = next.range.layers.end;
            }
            joins
        });
        transitions.dedup_by(|next, kept| {
            let joins = alike(kept, next)
                && kept.range.layers == next.range.layers
                && kept.range.mips.end == next.range.mips.start;
            if joins {
                kept.range.mips.end = next.range.mips.end;
            }
            joins
        });
    }
}

/// Whether a step could draw on in the render pass of the one before.
fn has_same_attachments(resolved: &Resolved<'_>, plan: &Plan, number: usize) -> bool {
    let pass_of = |number: usize| {
        let step = plan.steps.get(number)?;
        let node = resolved.nodes.get(step.number as usize)?.node;
        Some((node.pass.as_deref()?, &plan.uses[step.use_range()], &node.requests))
    };
    let Some(second) = pass_of(number) else { return false };
    let Some(first) = pass_of(number - 1) else { return false };
    let [a, b] = [first, second].map(|(pass, uses, requests)| {
        let part = move |request: usize| {
            let (used, request) = (uses[request], &requests[request]);
            let slices = plan.physicals.get(used.physical as usize).filter(|it| it.is_volume);
            let view = (slices.map(|_| request.range.layers), request.look.format);
            (used.physical, used.range, accesses::layout(used.access), view)
        };
        let targets = pass
            .targets()
            .map(move |&Target { request, resolve, .. }| (part(request), resolve.map(part)));
        (pass.colors.len(), pass.rates.map(|(request, texel)| (part(request), texel)), targets)
    });
    (a.0, a.1) == (b.0, b.1)
        && a.2.eq(b.2)
        && second.0.targets().all(|target| target.clear.is_none())
}
