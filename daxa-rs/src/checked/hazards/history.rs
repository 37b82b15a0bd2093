//! Replays finished lists, and compares each access with the earlier ones to its resource.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use super::barrier::{self, Action, Barrier};
use super::bits::Bits;
use super::clock::{Clock, Issue};
use super::journal::{Call, ImageBarrier};
use super::resolve::{Step, Touch};
use super::tenants::Tenants;
use super::words::{self, Mend};
use super::written::Written;
use crate::checked::fault::Fault;
use crate::checked::known::Space;
use crate::id::RawId;
use crate::resource::Subresources;
use crate::types::{Access, AccessSet, ImageLayout};

// What is older than these limits allow counts as ordered.
const MAX_ACCESSES: usize = 1024;
const MAX_RUNS: usize = 1 << 21;
const MAX_BARRIERS: usize = 1 << 16;

/// An access that something later may still race with.
struct Past {
    /// Less the bits that a later access answers for.
    touch: Touch,
    issue: Issue,
    /// The number of the next barrier on its queue, or of a transition's own.
    barrier: usize,
    command: u64,
}

type ImagePart = (RawId, Subresources);

/// A queue's latest barriers, each with the part of an image that it is kept to, and its submit.
#[derive(Default)]
struct Barriers {
    kept: VecDeque<(Barrier, Option<ImagePart>, u64)>,
    dropped: usize,
}

/// The barrier that last made a subresource ready.
struct Readied {
    call: Call,
    after: AccessSet,
}

#[derive(Clone)]
enum Layout {
    Fresh,
    Unknown,
    Known(ImageLayout, Arc<Readied>),
    /// The resource with this label has written to its memory.
    Lost(Arc<str>),
}

#[derive(Default)]
pub(super) struct History {
    accesses: HashMap<Space, Vec<Past>>,
    barriers: [Barriers; 3],
    /// By image and subresource.
    layouts: HashMap<RawId, Vec<Layout>>,
    tenants: Tenants,
    /// The block and the offset of each image that has been a tenant.
    places: HashMap<RawId, (usize, u64)>,
    /// The images that others may use between submits.
    foreign: Vec<RawId>,
    /// Raw Vulkan may have given an image its first layout.
    has_seen_raw: bool,
    commands: u64,
    /// How many runs have been added since the last sweep, and how many that one left.
    runs: (usize, usize),
    /// `None` unless it was asked for, and every write so far has been seen.
    pub(super) written: Option<Written>,
    pub(super) faults: Vec<Fault>,
}

impl History {
    /// `is_alive` tells whether a resource has not been reclaimed.
    pub(super) fn replay(&mut self, issue: Issue, step: Step, is_alive: &dyn Fn(RawId) -> bool) {
        self.commands += 1;
        match step {
            Step::Command(mut touches) => {
                // An access in a wrong layout gets no second report, and a write still counts.
                let mut misplaced: Vec<_> =
                    touches.extract_if(.., |it| !self.check_layout(it)).collect();
                if let Some(written) = &mut self.written {
                    misplaced.retain(|touch| touch.action.is_write());
                    written.command(&misplaced, &mut Vec::new());
                    written.command(&touches, &mut self.faults);
                }
                let of_memory: Vec<_> = touches.iter().filter_map(Touch::of_memory).collect();
                touches.extend(of_memory);
                let mut named = Vec::new();
                for touch in &touches {
                    self.check(touch, &touches, &issue, None, &mut named, is_alive);
                }
                touches.into_iter().for_each(|touch| self.remember(touch, issue));
            }
            Step::Barrier(barrier) => self.push(&issue, barrier, None),
            Step::ImageBarrier(barrier, image, touch) => {
                self.push(&issue, barrier, Some((image.image, image.subresources)));
                let (was_right, changes) = self.make_ready(&image, &touch);
                for touch in touch.of_memory().into_iter().chain([*touch]) {
                    if was_right && changes {
                        self.check(&touch, &[], &issue, Some(&image), &mut Vec::new(), is_alive);
                    }
                    if changes || !was_right {
                        self.remember(touch, issue);
                    }
                }
            }
            Step::Discard(buffer) => {
                if let (Some(written), Some(buffer)) = (&mut self.written, buffer) {
                    let (first, span) = (buffer.space().1, buffer.span());
                    written.discard(&buffer, &Bits::of(first..first + span.end - span.start));
                }
            }
            Step::Raw => {
                self.written = None;
                self.accesses.clear();
                self.layouts.clear();
                self.tenants = Tenants::default();
                self.has_seen_raw = true;
            }
        }
    }

    pub(super) fn end_list(&mut self) {
        std::mem::take(&mut self.foreign).into_iter().for_each(|image| self.forget(image));
    }

    pub(super) fn forget(&mut self, id: RawId) {
        self.accesses.remove(&Space::Own(id));
        self.layouts.remove(&id);
        self.places.remove(&id).into_iter().for_each(|place| self.tenants.forget(place, id));
        self.written.iter_mut().for_each(|written| written.forget(id));
    }

    /// Drops what all work to come follows. It waits until that is worth the time.
    pub(super) fn sweep(&mut self, floor: Clock) {
        for (barriers, floor) in self.barriers.iter_mut().zip(floor.0) {
            while barriers.kept.pop_front_if(|(.., number)| *number <= floor).is_some() {
                barriers.dropped += 1;
            }
        }
        if self.runs.0 > self.runs.1 / 2 {
            self.retain(|past| !floor.follows(&past.issue));
        }
    }

    fn retain(&mut self, keeps: impl Fn(&Past) -> bool) {
        self.accesses.retain(|_, pasts| {
            pasts.retain(&keeps);
            !pasts.is_empty()
        });
        self.runs = (0, self.accesses.values().flatten().map(|past| weight(&past.touch)).sum());
    }

    fn push(&mut self, issue: &Issue, barrier: Barrier, image: Option<ImagePart>) {
        let barriers = &mut self.barriers[issue.queue as usize];
        if barriers.kept.len() == MAX_BARRIERS {
            barriers.kept.pop_front();
            barriers.dropped += 1;
        }
        barriers.kept.push_back((barrier, image, issue.number));
    }

    fn layouts_of(&mut self, touch: &Touch) -> &mut [Layout] {
        let Some(shape) = touch.resource.shape() else { return &mut [] };
        self.layouts.entry(touch.resource.id).or_insert_with(|| {
            self.foreign.extend(shape.is_foreign.then_some(touch.resource.id));
            let is_unknown = shape.is_foreign || self.has_seen_raw;
            vec![
                if is_unknown { Layout::Unknown } else { Layout::Fresh };
                shape.subresource_count()
            ]
        })
    }

    /// Reports a use of an image in another layout than it is in, and says whether all is well.
    fn check_layout(&mut self, touch: &Touch) -> bool {
        let needed = touch.action.access().and_then(Access::layout);
        let (Some(shape), Some(needed)) = (touch.resource.shape(), needed) else { return true };
        let layouts = self.layouts_of(touch);
        let is_wrong = |at: &u64| layouts[*at as usize].differs(needed, touch, *at);
        let first = shape.subresources_of(&touch.bits).find(is_wrong);
        let is_sure = !touch.is_vague || shape.subresources_of(&touch.bits).all(|at| is_wrong(&at));
        let Some(at) = first.filter(|_| is_sure) else { return true };
        let fault = words::wrong_layout(touch, at, layouts[at as usize].state());
        self.faults.push(fault);
        false
    }

    /// Says whether the barrier's `before` was right, and whether it changes a layout.
    fn make_ready(&mut self, barrier: &ImageBarrier, touch: &Touch) -> (bool, bool) {
        let Some(shape) = touch.resource.shape() else { return (true, false) };
        let discards = barrier.before.is_empty() || barrier.before.contains(Access::None);
        if let Some(written) = self.written.as_mut().filter(|_| discards) {
            written.discard(&touch.resource, &touch.bits);
        }
        let (old, new) = (layout_of(barrier.before), layout_of(barrier.after));
        let readied = Arc::new(Readied { call: barrier.call.clone(), after: barrier.after });
        let (layouts, mut fault) = (self.layouts_of(touch), None);
        for at in shape.subresources_of(&touch.bits) {
            let layout = &mut layouts[at as usize];
            if fault.is_none() && !discards && layout.differs(old, touch, at) {
                fault = Some(words::wrong_before(touch, at, barrier.before, layout.state()));
            }
            *layout = Layout::Known(new, readied.clone());
        }
        let was_right = fault.is_none();
        self.faults.extend(fault);
        (was_right, discards || old != new)
    }

    /// Reports the earlier accesses that `touch` races with. `siblings` are all those of its
    /// command, and `named` has the commands and resources that those were reported against.
    fn check(
        &mut self,
        touch: &Touch,
        siblings: &[Touch],
        issue: &Issue,
        barrier: Option<&ImageBarrier>,
        named: &mut Vec<(u64, Space)>,
        is_alive: &dyn Fn(RawId) -> bool,
    ) {
        let (space, mut faults) = (touch.space(), Vec::new());
        for past in self.accesses.get(&space).into_iter().flatten().rev() {
            let earlier = &past.touch;
            if !earlier.bits.may_meet(&touch.bits)
                || touch.is_of_memory && earlier.resource.id == touch.resource.id
                || !earlier.action.conflicts_with(touch.action)
                || issue.clock.follows(&past.issue)
                || named.contains(&(past.command, space))
                || earlier.resource.id != touch.resource.id && !is_alive(earlier.resource.id)
            {
                continue;
            }
            // Like the invocations of one draw, those of a pass may all set the same flag.
            let is_in_pass = self.share_a_pass(past, touch, issue);
            if is_in_pass && earlier.site == touch.site {
                continue;
            }
            let mut racing = self.unordered(past, touch, issue);
            // A shader may be reading what it has just written itself.
            if !touch.action.is_write() && touch.site.is_some() && !racing.is_empty() {
                for own in siblings.iter().filter(|it| it.space() == space) {
                    if own.action.is_write() && self.unordered(past, own, issue).is_empty() {
                        racing.remove(&own.bits);
                    }
                }
            }
            let is_sure = |it: &Touch| !it.is_vague || it.bits == racing;
            if racing.is_empty() || !is_sure(touch) || !is_sure(earlier) {
                continue;
            }
            named.push((past.command, space));
            let queues = [past.issue.queue, issue.queue];
            // Lists that run side by side on two queues are replayed in either order.
            faults.push(match barrier {
                _ if past.issue.place > issue.place => {
                    words::hazard(touch, earlier, &racing, Mend::Wait([queues[1], queues[0]]))
                }
                _ if queues[0] != queues[1] => {
                    words::hazard(earlier, touch, &racing, Mend::Wait(queues))
                }
                Some(barrier) => words::hazard(earlier, touch, &racing, Mend::Before(barrier)),
                None if is_in_pass => words::hazard(earlier, touch, &racing, Mend::Split),
                None => words::hazard(earlier, touch, &racing, Mend::Barrier),
            });
        }
        self.faults.append(&mut faults);
    }

    fn share_a_pass(&self, past: &Past, touch: &Touch, issue: &Issue) -> bool {
        let barriers = &self.barriers[issue.queue as usize];
        // Every list ends with a barrier.
        (past.issue.queue, past.barrier) == (issue.queue, barriers.dropped + barriers.kept.len())
            && past.touch.call.passes == touch.call.passes
            && [&past.touch, touch].iter().all(|it| it.call.name.starts_with("draw"))
    }

    /// The bits that both touch, and that no barrier puts in order.
    fn unordered(&self, past: &Past, touch: &Touch, issue: &Issue) -> Bits {
        let shared = || past.touch.bits.and(&touch.bits);
        if past.issue.queue != issue.queue {
            return shared();
        }
        let barriers = &self.barriers[issue.queue as usize];
        let Some(first) = past.barrier.checked_sub(barriers.dropped) else {
            return Bits::default();
        };
        let is_ordered = |covers: &dyn Fn(RawId, Subresources) -> bool| {
            let between = barriers.kept.range(first..).map(|(barrier, image, _)| {
                (barrier, image.is_none_or(|(id, subresources)| covers(id, subresources)))
            });
            barrier::is_ordered(past.touch.action, between, touch.action)
        };
        let Some(shape) = touch.resource.shape().filter(|_| !touch.is_of_memory) else {
            // Which bytes the barrier of an image covers is not known.
            let has_image = touch.is_of_memory || past.touch.is_of_memory;
            return if is_ordered(&|_, _| has_image) { Bits::default() } else { shared() };
        };
        let (shared, mut racing) = (shared(), Bits::default());
        for at in shape.subresources_of(&shared) {
            let [_, first_mip, first_layer] = shape.parts(at);
            let one = Subresources { first_mip, mips: 1, first_layer, layers: 1 };
            if !is_ordered(&|id, all| id == touch.resource.id && all.overlaps(one)) {
                racing.push_range(shape.room(at..at + 1));
            }
        }
        racing.and(&shared)
    }

    /// Takes the layouts from the images whose memory `touch` writes.
    fn evict_for(&mut self, touch: &Touch) {
        if let Some((block, offset, _)) = touch.resource.shape().and_then(|shape| shape.placed) {
            self.places.insert(touch.resource.id, (block, offset));
        }
        for image in self.tenants.write(touch) {
            let lost = Layout::Lost(touch.resource.label().to_string().into());
            self.layouts.entry(image).and_modify(|layouts| layouts.fill(lost));
        }
    }

    fn remember(&mut self, touch: Touch, issue: Issue) {
        if touch.action.is_write() && matches!(touch.space(), Space::Block(_)) {
            self.evict_for(&touch);
        }
        self.runs.0 += weight(&touch);
        let barriers = &self.barriers[issue.queue as usize];
        let is_transition = touch.action == Action::Transition;
        let barrier = barriers.dropped + barriers.kept.len() - usize::from(is_transition);
        let pasts = self.accesses.entry(touch.space()).or_default();
        let replaces_all = touch.action.is_write() && !matches!(touch.action, Action::Atomic(_));
        pasts.retain_mut(|Past { touch: old, issue: then, .. }| {
            // Whatever orders the new access then orders the old one too.
            let is_alike = old.action == touch.action && then.queue == issue.queue;
            if !old.bits.may_meet(&touch.bits) || !replaces_all && !is_alike {
                return true;
            }
            match (old.is_vague, touch.is_vague) {
                (_, true) => !(old.is_vague && old.bits == touch.bits),
                (true, false) => !replaces_all || old.bits.and(&touch.bits).is_empty(),
                (false, false) => {
                    old.bits.remove(&touch.bits);
                    !old.bits.is_empty()
                }
            }
        });
        if pasts.len() == MAX_ACCESSES {
            pasts.remove(pasts.iter().position(|it| !it.touch.action.is_write()).unwrap_or(0));
        }
        pasts.push(Past { touch, issue, barrier, command: self.commands });
        if self.runs.0 + self.runs.1 > 2 * MAX_RUNS {
            self.retain(|_| true);
            while self.runs.1 > MAX_RUNS {
                let oldest = self.accesses.values().flatten().map(|past| past.command).min();
                let middle = oldest.unwrap_or(0).midpoint(self.commands);
                self.retain(|past| past.command > middle);
            }
        }
    }
}

/// Its memory, in runs.
fn weight(touch: &Touch) -> usize {
    touch.bits.runs() + size_of::<Past>() / 24
}

fn layout_of(accesses: AccessSet) -> ImageLayout {
    let layouts = accesses.iter().filter_map(Access::layout);
    layouts.reduce(|a, b| a.with(b).unwrap_or(a)).unwrap_or(ImageLayout::Undefined)
}

impl Layout {
    /// Depth and stencil are each compared by their own half of a layout.
    fn differs(&self, other: ImageLayout, touch: &Touch, subresource: u64) -> bool {
        let is_stencil = (touch.resource.shape())
            .is_some_and(|shape| shape.parts(subresource)[0] == 1 || !shape.format.has_depth());
        let half = |layout| match (layout, is_stencil) {
            (ImageLayout::DepthReadStencilWrite, false)
            | (ImageLayout::DepthWriteStencilRead, true) => ImageLayout::ReadOnly,
            (ImageLayout::DepthReadStencilWrite | ImageLayout::DepthWriteStencilRead, _) => {
                ImageLayout::Attachment
            }
            _ => layout,
        };
        match self {
            Self::Fresh | Self::Lost(_) => true,
            Self::Unknown => false,
            Self::Known(layout, _) => half(*layout) != half(other),
        }
    }

    /// In words, and as the accesses that a barrier has to give as its `before`.
    fn state(&self) -> (String, AccessSet) {
        match self {
            Self::Known(_, readied) => {
                (words::made_ready(&readied.call, readied.after), readied.after)
            }
            Self::Lost(other) => {
                (format!("whose memory {other} has written since"), Access::None.into())
            }
            _ => ("which no barrier has made ready".into(), Access::None.into()),
        }
    }
}
