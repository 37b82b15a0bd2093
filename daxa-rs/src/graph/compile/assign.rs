//! Turns the tasks that remain into steps, and gives their requests physical resources.

use super::expand::Expanded;
use super::plan::{Export, Form, Life, MAIN, NONE, Physical, Plan, QUEUES, Step, Use};
use super::resolved::Resolved;
use crate::graph::declare::{Kind, RequestInfo, Verb};
use crate::graph::subresources::{Span, Subresources};
use crate::graph::{MultiplexIndex, accesses};
use crate::{Access, AccessSet, ImageUsage};

struct Assigner<'a> {
    resolved: &'a Resolved<'a>,
    expanded: &'a Expanded,
    plan: Plan,
    /// The physical resource of each copy of each storage's first name, or [`NONE`].
    by_copy: Vec<u32>,
    /// The access that each physical resource has to be ready for when the frame ends.
    exits: Vec<AccessSet>,
}

pub(super) fn assign(resolved: &Resolved<'_>, expanded: &Expanded, tasks: &[u32]) -> Plan {
    let plan = Plan {
        steps: Vec::with_capacity(tasks.len() + 2),
        uses: Vec::with_capacity(resolved.targets.len() + resolved.storages.len()),
        physicals: Vec::with_capacity(resolved.storages.len()),
        is_aliased: resolved.description.aliasing,
        ..Plan::default()
    };
    let by_copy = vec![NONE; expanded.copy_count];
    let mut assigner = Assigner { resolved, expanded, plan, by_copy, exits: Vec::new() };
    assigner.add_step(NONE, MultiplexIndex::default(), 0);
    for &task in tasks {
        let task = expanded.tasks[task as usize];
        let start = assigner.plan.uses.len();
        let requests = &resolved.node(task.node).requests;
        for (request, &target) in requests.iter().zip(resolved.targets_of(task.node)) {
            let used = assigner.use_of(request, target, task.index);
            assigner.plan.uses.push(used);
        }
        assigner.add_step(task.node, task.index, start);
    }
    assigner.add_last_step();
    derive_usage(&mut assigner.plan.physicals);
    keep_to_one_queue(&mut assigner.plan);
    assigner.plan
}

impl Assigner<'_> {
    /// Adds the step whose uses are those from `start` on.
    fn add_step(&mut self, number: u32, index: MultiplexIndex, start: usize) {
        let Plan { steps, uses, physicals, .. } = &mut self.plan;
        let entry = self.resolved.nodes.get(number as usize);
        let queue =
            entry.and_then(|entry| QUEUES.iter().position(|&queue| queue == entry.node.queue));
        let (queue, time) = (queue.unwrap_or(MAIN), steps.len() as u32 + 1);
        for used in &uses[start..] {
            let Some(physical) = physicals.get_mut(used.physical as usize) else { continue };
            physical.accesses[queue] |= used.access;
            physical.last[queue] = time;
            if physical.first[queue] == 0 {
                physical.first[queue] = time;
            }
        }
        steps.push(Step {
            node: entry.map(|entry| entry.key),
            number,
            index,
            queue: queue as u8,
            joins_pass: false,
            uses: start as u32..uses.len() as u32,
            submission: 0,
            barrier: NONE,
        });
    }

    fn use_of(&mut self, request: &RequestInfo, target: u32, index: MultiplexIndex) -> Use {
        if target == NONE || request.access.is_empty() && !matches!(request.kind, Kind::Blob(_)) {
            return Use {
                physical: NONE,
                access: AccessSet::EMPTY,
                range: Subresources::ALL,
                is_concurrent: false,
            };
        }
        let mut physical = self.physical(target, index);
        if let Verb::ReadHistory = request.verb {
            physical = self.history(physical as usize, target, request.access);
        }
        let (mut range, mut access) = (request.range, request.access);
        let Physical { form, is_volume, .. } = &mut self.plan.physicals[physical as usize];
        if *is_volume {
            range.layers = Span::ALL;
        }
        if let Form::Image(info) = form {
            range = range.within(info.mips, info.layers);
            if access.contains(Access::DepthReadStencilWrite) && !info.format.has_stencil() {
                access = access.without(Access::DepthReadStencilWrite) | Access::DepthRead;
            }
            let other = request.look.format.filter(|&it| it != info.format);
            info.view_formats.extend(other.filter(|it| !info.view_formats.contains(it)));
        }
        Use { physical, access, range, is_concurrent: request.is_concurrent }
    }

    #[inline]
    fn physical(&mut self, resource: u32, index: MultiplexIndex) -> u32 {
        // Created resources come first, so a storage has the number of its first name.
        let storage = self.resolved.resources[resource as usize].storage;
        let copy = self.expanded.copy(storage, index);
        if self.by_copy[copy] == NONE {
            self.by_copy[copy] = self.add_physical(storage, index);
        }
        self.by_copy[copy]
    }

    #[inline(never)]
    fn add_physical(&mut self, storage: u32, index: MultiplexIndex) -> u32 {
        let storage = &self.resolved.storages[storage as usize];
        self.exits.push(storage.import.map_or(AccessSet::EMPTY, |(_, boundary)| boundary.after));
        self.plan.physicals.push(Physical {
            name: self.resolved.path(storage.name),
            index: index.along(storage.multiplex),
            form: storage.form.clone(),
            life: match storage.import {
                Some((node, boundary)) => Life::Imported { node, boundary },
                None => Life::Transient,
            },
            resolution: storage.resolution,
            is_volume: storage.is_volume,
            stride: storage.element.map_or(1, |element| element.size),
            accesses: [AccessSet::EMPTY; 3],
            first: [0; 3],
            last: [0; 3],
            place: None,
        });
        self.plan.physicals.len() as u32 - 1
    }

    /// The history of `current`. It is kept only if it is read, and waits ready for its first reader.
    fn history(&mut self, current: usize, resource: u32, access: AccessSet) -> u32 {
        let physicals = &mut self.plan.physicals;
        if let Life::Current { previous } = physicals[current].life {
            return previous;
        }
        let resource = &self.resolved.resources[resource as usize];
        let Some(first_frame) = resource.history else { return NONE };
        let previous = physicals.len() as u32;
        // It is found again by this name, which must not depend on renames that come earlier.
        physicals[current].name = self.resolved.path(resource.name);
        physicals[current].life = Life::Current { previous };
        physicals.push(Physical {
            life: Life::Previous { first_frame, rest: access },
            accesses: [AccessSet::EMPTY; 3],
            first: [0; 3],
            last: [0; 3],
            ..physicals[current].clone()
        });
        self.exits[current] = access;
        self.exits.push(AccessSet::EMPTY);
        previous
    }

    /// The last step stands for all that follows the frame.
    fn add_last_step(&mut self) {
        let (resolved, expanded) = (self.resolved, self.expanded);
        for (resource, storage) in (0..).zip(&resolved.storages) {
            // Even an image that no node touches may have to be made ready to present.
            if storage.import.is_some_and(|(_, boundary)| boundary.before != boundary.after) {
                expanded.indices_of(resource).for_each(|index| _ = self.physical(resource, index));
            }
        }
        for &(resource, access) in &resolved.exports {
            let name = resolved.resources[resource as usize].name;
            let multiplex = resolved.storage_of(resource).multiplex;
            for index in expanded.indices_of(resource) {
                let physical = self.physical(resource, index);
                self.exits[physical as usize] = access;
                self.plan.exports.push(Export { name, multiplex, index, physical });
                if let Life::Current { previous } = self.plan.physicals[physical as usize].life
                    && let Life::Previous { rest, .. } =
                        &mut self.plan.physicals[previous as usize].life
                {
                    *rest = access;
                }
            }
        }
        let start = self.plan.uses.len();
        for (physical, &access) in (0..).zip(&self.exits).filter(|(_, access)| !access.is_empty()) {
            let range = self.plan.physicals[physical as usize].whole();
            self.plan.uses.push(Use { physical, access, range, is_concurrent: false });
        }
        self.add_step(NONE, MultiplexIndex::default(), start);
    }
}

fn derive_usage(physicals: &mut [Physical]) {
    let usage = |physical: &Physical| -> ImageUsage {
        physical.accesses.into_iter().map(accesses::usage).collect()
    };
    for number in 0..physicals.len() {
        let pair = match (&physicals[number].form, physicals[number].life) {
            (Form::Image(_), Life::Current { previous }) => [number, previous as usize],
            (Form::Image(_), Life::Transient) => [number; 2],
            _ => continue,
        };
        let both = usage(&physicals[pair[0]]) | usage(&physicals[pair[1]]);
        let mut formats = Vec::new();
        for member in pair {
            if let Form::Image(info) = &physicals[member].form {
                formats.extend(info.view_formats.iter().copied());
            }
        }
        formats.sort_unstable_by_key(|format| format.to_vk());
        formats.dedup();
        for member in pair {
            let label = physicals[member].label();
            if let Form::Image(info) = &mut physicals[member].form {
                info.usage |= both;
                info.view_formats = formats.clone();
                info.name = label.as_str().into();
            }
        }
    }
}

/// Keeps each image that only one queue uses to that queue, which lets the GPU compress it.
fn keep_to_one_queue(Plan { physicals, exports, .. }: &mut Plan) {
    let mut queues: Vec<_> =
        physicals.iter().map(|physical| physical.first.map(|step| step != 0)).collect();
    // The program may use an export on any queue.
    exports.iter().for_each(|export| queues[export.physical as usize] = [true; 3]);
    for (current, physical) in physicals.iter().enumerate() {
        if let Life::Current { previous } = physical.life {
            // The two trade places, and the main queue fills them before their first frame.
            let pair = [current, previous as usize];
            let both = std::array::from_fn(|queue| {
                queue == MAIN || pair.iter().any(|&it| queues[it][queue])
            });
            pair.into_iter().for_each(|member| queues[member] = both);
        }
    }
    for (physical, queues) in physicals.iter_mut().zip(queues) {
        let mut users =
            QUEUES.into_iter().zip(queues).filter_map(|(queue, is_used)| is_used.then_some(queue));
        if let (Form::Image(info), Some(only), None) =
            (&mut physical.form, users.next(), users.next())
        {
            // Attachments and depth can be kept to no other queue.
            let drawn = ImageUsage::COLOR_ATTACHMENT | ImageUsage::SHADING_RATE;
            let needs_main = info.usage.intersects(drawn) || !info.format.is_color();
            info.queue = Some(only).filter(|&only| only == QUEUES[MAIN] || !needs_main);
        }
    }
}
