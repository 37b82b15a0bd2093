//! Plays a plan for three frames under Vulkan's rules, and reports the first access that is not
//! ordered after an earlier one, that meets the wrong layout, or whose contents were lost.
//!
//! It takes the accesses from the declarations, and follows every subresource. It is stricter
//! than Vulkan: each named access is a stage of its own, and the three queues never coincide.

use super::random::IMPORTED;
use super::{Gpu, Verdict, demand};
use crate::graph::compile::{Barrier, Form, Life, NONE, Plan, Step, Use};
use crate::graph::declare::{Description, RequestInfo};
use crate::graph::subresources::Subresources;
use crate::{Access, AccessSet, ImageLayout};

/// A subresource of an image, or a buffer.
#[derive(Default)]
struct Spot {
    layout: Option<ImageLayout>,
    holds_contents: bool,
    /// The last write, and the reads since.
    records: Vec<Record>,
}

#[derive(Clone, Copy)]
struct Record {
    /// [`Access::None`] is a change of layout.
    access: Access,
    queue: usize,
    submission: u32,
    /// The accesses that barriers have put after it.
    precedes: AccessSet,
    is_available: bool,
    visible_to: AccessSet,
}

impl Record {
    fn writes(&self) -> bool {
        self.access == Access::None || self.access.is_write()
    }

    fn is_awaited_by(&self, before: AccessSet) -> bool {
        let before = before.without(Access::None);
        before.contains(self.access) || before.without(self.precedes) != before
    }

    /// Takes in one dependency of a barrier command, before which it was as `old`.
    fn pass(&mut self, old: &Self, before: AccessSet, after: AccessSet, covers_memory: bool) {
        if old.is_awaited_by(before) {
            self.precedes |= after;
            if covers_memory && (old.is_available || before.contains(self.access)) {
                self.is_available = true;
                self.visible_to |= after;
            }
        }
    }
}

struct Object {
    layers: u32,
    spots: Vec<Spot>,
    /// The objects that share memory with it.
    aliases: Vec<usize>,
    is_in_use: bool,
    is_overwritten: bool,
}

struct Machine<'p> {
    plan: &'p Plan,
    objects: Vec<Object>,
    /// The object of each physical resource in this frame.
    roles: Vec<usize>,
    queue: usize,
    submission: u32,
    /// For each queue, the last submission on it that semaphores have put before this one.
    done: [u32; 3],
}

pub(super) fn check(description: &Description, plan: &Plan, gpu: &Gpu) -> Verdict {
    let objects = (0..plan.physicals.len()).map(|number| object(plan, gpu, number));
    let objects = objects.collect::<Result<_, _>>()?;
    let roles = (0..plan.physicals.len()).collect();
    let mut machine = Machine { plan, objects, roles, queue: 0, submission: 1, done: [0; 3] };
    let (mut latest, count) = ([[0; 3]; 3], plan.submissions.len() as u32);
    for frame in 0..3 {
        machine.begin_frame(frame)?;
        // What a wait for each submission of this frame makes known, once it is submitted.
        let mut signals = vec![None; plan.submissions.len()];
        for (number, step) in plan.steps.iter().enumerate() {
            let (submit, queue) =
                (plan.submissions[step.submission as usize], usize::from(step.queue));
            for wait in submit.waits.into_iter().filter(|&wait| wait != NONE) {
                let signal: [u32; 3] = signals[wait as usize].ok_or("a wait could deadlock")?;
                latest[queue] =
                    std::array::from_fn(|other| latest[queue][other].max(signal[other]));
            }
            (machine.queue, machine.done) = (queue, latest[queue]);
            machine.submission = 2 + frame * count + step.submission;
            machine.step(description, number, step).map_err(|fault| {
                let node = step.node.map(|key| description.names.path(description.nodes[key].name));
                format!("frame {frame}, step {number} ({node:?}): {fault}")
            })?;
            if submit.last_step as usize == number {
                let signal = signals[step.submission as usize].insert(machine.done);
                signal[queue] = machine.submission;
            }
        }
        machine.end_frame(description).map_err(|fault| format!("after frame {frame}: {fault}"))?;
    }
    Ok(())
}

fn object(plan: &Plan, gpu: &Gpu, number: usize) -> Result<Object, String> {
    let physical = &plan.physicals[number];
    let (mips, layers) = match &physical.form {
        Form::Image(info) => (info.mips, info.layers),
        Form::ImportedImage => IMPORTED,
        _ => (1, 1),
    };
    let mut aliases = Vec::new();
    if let Some(place) = physical.place {
        let (needs, heap) = (gpu.needs(&physical.form), plan.heaps[place.heap]);
        let name = &physical.name;
        demand!(place.offset + needs.size <= heap.size, "{name} sticks out of its heap");
        let is_aligned =
            place.offset.is_multiple_of(needs.alignment) && heap.alignment >= needs.alignment;
        demand!(is_aligned, "{name} is misaligned");
        let types = heap.memory_type_bits;
        demand!(
            types != 0 && types & needs.memory_type_bits == types,
            "{name} has the wrong memory type"
        );
        for (at, other) in plan.physicals.iter().enumerate().filter(|(at, _)| *at != number) {
            let Some(there) = other.place.filter(|there| there.heap == place.heap) else {
                continue;
            };
            let page = if other.is_image() == physical.is_image() { 1 } else { gpu.granularity };
            demand!(heap.alignment >= page, "pages are not aligned in the heap of {name}");
            let pages = |offset: u64, size: u64| (offset / page, (offset + size - 1) / page);
            let a = pages(place.offset, needs.size);
            let b = pages(there.offset, gpu.needs(&other.form).size);
            aliases.extend((a.0 <= b.1 && b.0 <= a.1).then_some(at));
        }
    }
    let is_placed = physical.place.is_some() || matches!(physical.form, Form::Blob(_));
    demand!(
        is_placed || !matches!(physical.life, Life::Transient),
        "{} has no memory",
        physical.name
    );
    let spots = (0..mips * layers).map(|_| Spot::default()).collect();
    Ok(Object { layers, spots, aliases, is_in_use: false, is_overwritten: false })
}

fn layout_of(accesses: AccessSet) -> Result<Option<ImageLayout>, String> {
    let mut layouts: Vec<_> = accesses.iter().map(Access::layout).collect();
    layouts.dedup();
    if layouts.iter().any(|&it| is_half_read_only(it)) {
        layouts.retain(|&it| it != Some(ImageLayout::ReadOnly));
    }
    demand!(layouts.len() <= 1, "{accesses:?} has no one layout");
    Ok(layouts.pop().flatten())
}

/// In these, the half of depth and stencil that is not written can be sampled.
fn is_half_read_only(layout: Option<ImageLayout>) -> bool {
    matches!(layout, Some(ImageLayout::DepthReadStencilWrite | ImageLayout::DepthWriteStencilRead))
}

impl Machine<'_> {
    fn spots(&self, physical: usize, range: Subresources) -> Vec<(usize, usize)> {
        let Object { layers, spots, .. } = &self.objects[self.roles[physical]];
        let is_inside = |spot: &u32| {
            (range.mips.start..range.mips.end).contains(&(spot / layers))
                && (range.layers.start..range.layers.end).contains(&(spot % layers))
        };
        (0..spots.len() as u32)
            .filter(is_inside)
            .map(|spot| (self.roles[physical], spot as usize))
            .collect()
    }

    fn record(&self, access: Access, then: AccessSet) -> Record {
        let (queue, submission, is_available) =
            (self.queue, self.submission, access == Access::None);
        Record { access, queue, submission, precedes: then, is_available, visible_to: then }
    }

    /// Lets what is outside the graph hand over its imports, and the first frame's history.
    fn begin_frame(&mut self, frame: u32) -> Verdict {
        for (number, physical) in self.plan.physicals.iter().enumerate() {
            let (entry, is_new, is_used) = match physical.life {
                Life::Imported { boundary, .. } => {
                    (boundary.before, frame == 0 || boundary.before != boundary.after, true)
                }
                Life::Previous { rest, .. } => (rest, frame == 0, false),
                _ => (AccessSet::EMPTY, false, false),
            };
            let mut records = vec![self.record(Access::None, entry)];
            records.extend(
                entry.iter().filter(|_| is_used).map(|one| self.record(one, AccessSet::EMPTY)),
            );
            if records.iter().skip(1).any(Record::writes) {
                records.remove(0);
            }
            let object = &mut self.objects[self.roles[number]];
            (object.is_in_use, object.is_overwritten) = (false, false);
            for spot in &mut object.spots {
                spot.holds_contents = !entry.is_empty();
                if entry.is_empty() {
                    spot.layout = None;
                } else if is_new {
                    spot.layout = if physical.is_image() { layout_of(entry)? } else { None };
                    spot.records = records.clone();
                }
            }
        }
        Ok(())
    }

    /// Lets what is outside use the exports and imports, and turns the history over.
    fn end_frame(&mut self, description: &Description) -> Verdict {
        let plan = self.plan;
        let exports = plan
            .exports
            .iter()
            .map(|export| (export.physical as usize, description.exports[&export.name]));
        let imports = plan.physicals.iter().enumerate().filter_map(|(number, physical)| {
            match physical.life {
                Life::Imported { boundary, .. } => Some((number, boundary.after)),
                _ => None,
            }
        });
        for (physical, access) in exports.chain(imports).filter(|(_, access)| !access.is_empty()) {
            self.access(&[(physical, Subresources::ALL, access)])?;
            // A barrier from that access has to be enough for whoever writes next.
            let records =
                self.objects[self.roles[physical]].spots.iter().flat_map(|spot| &spot.records);
            let is_covered = |record: &Record| {
                self.is_done(record) || record.queue == 0 && record.is_awaited_by(access)
            };
            demand!(
                records.into_iter().all(is_covered),
                "{} is still in use",
                plan.physicals[physical].name
            );
        }
        for (number, physical) in plan.physicals.iter().enumerate() {
            if let Life::Current { previous } = physical.life {
                let Life::Previous { rest, .. } = plan.physicals[previous as usize].life else {
                    return Err(format!("{} has no history", physical.name));
                };
                let mut layouts =
                    self.objects[self.roles[number]].spots.iter().map(|spot| spot.layout);
                let is_at_rest =
                    !physical.is_image() || layouts.all(|one| Ok(one) == layout_of(rest));
                demand!(is_at_rest, "{} is not left in {rest:?}", physical.name);
                self.roles.swap(number, previous as usize);
            }
        }
        Ok(())
    }

    fn step(&mut self, description: &Description, number: usize, step: &Step) -> Verdict {
        let plan = self.plan;
        if let Some(barrier) = plan.barriers.get(step.barrier as usize) {
            demand!(!step.joins_pass, "a barrier is inside a render pass");
            self.barrier(barrier)?;
        }
        let declared = |step: &Step| -> Vec<_> {
            let requests = step.node.iter().flat_map(|&key| &description.nodes[key].requests);
            let requests = requests
                .zip(&plan.uses[step.use_range()])
                .filter(|(request, _)| !request.access.is_empty());
            let describe = |(request, used): (&RequestInfo, &Use)| {
                let mut range = request.range;
                // A barrier covers all the slices of a mip, whichever are drawn to.
                if matches!(&plan.physicals[used.physical as usize].form, Form::Image(it) if it.extent[2] > 1)
                {
                    range.layers = Subresources::ALL.layers;
                }
                (used.physical as usize, range, request.access)
            };
            requests.map(describe).collect()
        };
        let mut accesses = declared(step);
        if step.joins_pass {
            let last = &plan.steps[number - 1];
            demand!(last.submission == step.submission, "a render pass spans two submissions");
            let is_drawn =
                |used: &(_, _, AccessSet)| layout_of(used.2) == Ok(Some(ImageLayout::Attachment));
            let drawn: Vec<_> = accesses.extract_if(.., |used| is_drawn(used)).collect();
            demand!(
                declared(last).into_iter().filter(is_drawn).eq(drawn),
                "unlike passes are merged"
            );
            let views = |step: &Step| -> Vec<_> {
                let node = &description.nodes[step.node.unwrap()];
                let targets = node.pass.iter().flat_map(|pass| pass.targets());
                targets
                    .map(|it| &node.requests[it.request])
                    .map(|it| (it.range, it.look.format))
                    .collect()
            };
            demand!(views(last) == views(step), "passes with unlike views are merged");
        }
        self.access(&accesses)
    }

    fn is_done(&self, record: &Record) -> bool {
        record.submission <= self.done[record.queue]
    }

    /// Checks that `object` can take its memory, given which records the taker is ordered after.
    fn claim(&mut self, object: usize, follows: impl Fn(&Record) -> bool) -> Verdict {
        let name = |object: usize| &self.plan.physicals[object].name;
        demand!(
            !self.objects[object].is_overwritten,
            "{} was overwritten while alive",
            name(object)
        );
        self.objects[object].is_in_use = true;
        for alias in self.objects[object].aliases.clone() {
            for record in self.objects[alias].spots.iter().flat_map(|spot| &spot.records) {
                let is_safe = self.is_done(record)
                    || record.queue == self.queue
                        && follows(record)
                        && (record.is_available || !record.writes());
                demand!(
                    is_safe,
                    "{} races with {:?} on {}",
                    name(object),
                    record.access,
                    name(alias)
                );
            }
            self.objects[alias].is_overwritten = self.objects[alias].is_in_use;
        }
        Ok(())
    }

    fn barrier(&mut self, barrier: &Barrier) -> Verdict {
        let transitions = self.plan.transitions_of(barrier);
        let covered: Vec<_> =
            transitions.iter().map(|one| self.spots(one.physical as usize, one.range)).collect();
        // The dependencies of one command do not chain, so chains are extended only at its end.
        let mut chains = Vec::new();
        for (number, object) in self.objects.iter_mut().enumerate() {
            for (at, spot) in object.spots.iter_mut().enumerate() {
                for (which, record) in spot.records.iter_mut().enumerate() {
                    if record.queue != self.queue || record.submission <= self.done[record.queue] {
                        continue;
                    }
                    let old = *record;
                    record.pass(&old, barrier.before, barrier.after, true);
                    for (one, covered) in transitions.iter().zip(&covered) {
                        record.pass(&old, one.before, one.after, covered.contains(&(number, at)));
                    }
                    chains.push((
                        number,
                        at,
                        which,
                        std::mem::replace(&mut record.precedes, old.precedes),
                    ));
                }
            }
        }
        for (one, covered) in transitions.iter().zip(&covered) {
            let name = &self.plan.physicals[one.physical as usize].name;
            demand!(
                !one.before.without(Access::None).is_empty(),
                "{name} changes layout after no stage"
            );
            for &(object, at) in covered {
                self.claim(object, |record| record.is_awaited_by(one.before))?;
                let spot = &self.objects[object].spots[at];
                match one.before.contains(Access::None) {
                    true => {
                        demand!(!spot.holds_contents, "the contents of {name} are discarded");
                    }
                    false => {
                        demand!(
                            spot.layout == layout_of(one.before)?,
                            "{name} is not in {:?}",
                            one.before
                        );
                    }
                }
                for record in spot.records.iter().filter(|record| !self.is_done(record)) {
                    let is_safe = record.queue == self.queue
                        && record.is_awaited_by(one.before)
                        && (record.is_available || !record.writes());
                    demand!(
                        is_safe,
                        "the change of {name}'s layout races with {:?}",
                        record.access
                    );
                }
            }
        }
        for (object, at, which, precedes) in chains {
            self.objects[object].spots[at].records[which].precedes = precedes;
        }
        for (one, covered) in transitions.iter().zip(&covered) {
            for &(object, at) in covered {
                let record = self.record(Access::None, one.after);
                let spot = &mut self.objects[object].spots[at];
                (spot.layout, spot.records) = (layout_of(one.after)?, vec![record]);
            }
        }
        Ok(())
    }

    /// Makes accesses that belong to one node, and so need no order among themselves.
    fn access(&mut self, accesses: &[(usize, Subresources, AccessSet)]) -> Verdict {
        let mut made = Vec::new();
        for &(physical, range, set) in accesses {
            let (name, is_image) =
                (&self.plan.physicals[physical].name, self.plan.physicals[physical].is_image());
            for access in set.iter() {
                // An image took its memory when its layout was set.
                self.claim(self.roles[physical], |record| {
                    is_image || record.precedes.contains(access)
                })?;
                for (object, at) in self.spots(physical, range) {
                    let spot = &self.objects[object].spots[at];
                    let layout = spot.layout;
                    demand!(
                        !is_image || layout == layout_of(set)?,
                        "{name} is in {layout:?} for {access:?}"
                    );
                    for record in spot.records.iter().filter(|record| !self.is_done(record)) {
                        let is_safe = match (record.writes(), access.is_write()) {
                            (false, false) => true,
                            _ if record.queue != self.queue => false,
                            (false, true) => record.precedes.contains(access),
                            (true, _) => record.visible_to.contains(access),
                        };
                        demand!(is_safe, "{access:?} of {name} races with {:?}", record.access);
                    }
                    made.push((object, at, self.record(access, AccessSet::EMPTY)));
                }
            }
        }
        for &(object, at, _) in made.iter().filter(|(.., record)| record.writes()) {
            let spot = &mut self.objects[object].spots[at];
            spot.records.clear();
            spot.holds_contents = true;
        }
        for (object, at, record) in made {
            let name = &self.plan.physicals[object].name;
            demand!(!self.objects[object].is_overwritten, "{name} shares memory within a node");
            self.objects[object].spots[at].records.push(record);
        }
        Ok(())
    }
}
