//! Records the steps of a plan, and submits them.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::capture::Capturer;
use super::uniforms::Uniforms;
use super::{Context, Executable, Object};
use crate::graph::accesses;
use crate::graph::compile::{Barrier, Form, Life, NONE, Plan, QUEUES, Step, Use};
use crate::graph::declare::{AnyBlock, Behaviour, Body, Description, Destination, Node};
use crate::graph::error::fault;
use crate::{
    Access, CommandList, CommandRecorder, CommandRecorderInfo, Error, ImageBarrier, ResourceId,
    Result, Submission, SubmitInfo,
};

/// What outlasts both frames and plans. Its vectors are kept so that a frame allocates nothing.
#[derive(Default)]
pub(in crate::graph) struct Submitter {
    /// By submission: its recorder, and once that is finished its list.
    recorders: Vec<Option<CommandRecorder>>,
    lists: Vec<Option<CommandList>>,
    submissions: Vec<Submission>,
    /// What a frame had submitted when it failed, and the next has to follow.
    strays: Vec<Submission>,
    image_barriers: Vec<ImageBarrier>,
    guarded: std::sync::Arc<[ResourceId]>,
    /// For checked mode: whether a step of this frame has had each physical resource.
    was_used: Vec<bool>,
    pub(in crate::graph) capturer: Option<Box<Capturer>>,
}

/// One run of a graph.
pub(in crate::graph) struct Frame<'a> {
    pub(in crate::graph) description: &'a mut Description,
    pub(in crate::graph) executable: &'a mut Executable,
    pub(in crate::graph) submitter: &'a mut Submitter,
    pub(in crate::graph) number: u64,
    pub(in crate::graph) wireframe: bool,
    pub(in crate::graph) shading_rates: bool,
}

/// A step that is about to run.
pub(super) struct Entered<'a> {
    pub(super) node: &'a mut Behaviour,
    pub(super) context: Context<'a>,
    pub(super) uniforms: &'a mut Uniforms,
    pub(super) declarations: &'a generational_arena::Arena<Node>,
}

impl Frame<'_> {
    /// All is recorded before anything is submitted, so a node's mistake leaves the GPU untouched.
    pub(in crate::graph) fn run(mut self) -> Result<Submission> {
        // A frame that fails leaves nothing to export.
        self.executable.has_run = false;
        // A node's panic may have left some behind.
        self.submitter.drop_lists();
        let submitted = self.record().and_then(|()| self.submit());
        self.submitter.drop_lists();
        let frame = submitted?;
        self.submitter.capturer.iter_mut().for_each(|capturer| capturer.frame_submitted());
        let Executable { device, histories, objects, has_run, is_steady, .. } = self.executable;
        histories.turn_over(device, objects);
        (*has_run, *is_steady) = (true, true);
        for sizes in self.description.resolutions.values_mut() {
            sizes.last_frame = Some([sizes.full, sizes.dynamic]);
        }
        Ok(frame)
    }

    fn record(&mut self) -> Result<()> {
        let first = self.begin()?;
        self.begin_lists(first)?;
        self.executable.stake_claims();
        let recording = self.executable.claims.enforce();
        let mut number = 0;
        while let Some(step) = self.executable.plan.steps.get(number) {
            let place = step.submission as usize;
            let recorder = self.submitter.recorders[place].take();
            let mut commands = recorder.expect("a list is finished only after its last step");
            number = self.record_steps(number, place as u32, &mut commands)?;
            match self.executable.plan.submissions[place].last_step as usize >= number {
                true => self.submitter.recorders[place] = Some(commands),
                false => self.submitter.lists[place] = Some(commands.finish()?),
            }
        }
        drop(recording);
        self.executable.uniforms.upload(&self.executable.device)
    }

    /// Begins all of a frame's lists as one, so that they see the same streamed slots. `first`
    /// becomes the first on the main queue.
    fn begin_lists(&mut self, first: CommandRecorder) -> Result<()> {
        let (Executable { device, plan, .. }, Submitter { recorders, lists, .. }) =
            (&*self.executable, &mut *self.submitter);
        let mut place_of_first = None;
        for (place, submit) in plan.submissions.iter().enumerate() {
            let queue = plan.steps[submit.last_step as usize].queue;
            if queue == 0 && place_of_first.is_none() {
                place_of_first = Some(place);
                recorders.push(None);
            } else {
                let info = CommandRecorderInfo::new().queue(QUEUES[usize::from(queue)]);
                recorders.push(Some(device.create_sibling_recorder(&info, &first)?));
            }
        }
        recorders[place_of_first.expect("every plan ends on the main queue")] = Some(first);
        lists.resize_with(recorders.len(), || None);
        Ok(())
    }

    /// Returns the first recorder, which keeps the imports alive from here on.
    fn begin(&mut self) -> Result<CommandRecorder> {
        let Executable { device, plan, objects, ranges, imports, .. } = self.executable;
        let mut commands = device.create_command_recorder(&CommandRecorderInfo::new())?;
        imports.fetch(device, self.description, plan, ranges, objects)?;
        self.executable.uniforms.begin(device)?;
        if let Some(profiler) = &mut self.executable.profiler {
            profiler.begin(device)?;
        }
        if !self.executable.is_steady {
            commands.barrier(Access::General, Access::General);
        }
        self.executable.histories.prepare(plan, objects, &mut commands);
        for &blob in &self.executable.blobs {
            if let (Form::Blob(kind), Some(value)) =
                (&plan.physicals[blob].form, &mut objects[blob].blob)
            {
                (kind.reset)(&mut **value);
            }
        }
        if device.is_checked() {
            self.submitter.guarded = objects.iter().filter_map(Object::id).collect();
            self.submitter.was_used = vec![false; objects.len()];
        }
        if self.submitter.capturer.is_some() {
            self.begin_capture(&mut commands);
        }
        first_error(&commands).map(|()| commands)
    }

    /// Records the steps from `number` on that belong to `submission`, and returns the next.
    fn record_steps(
        &mut self,
        mut number: usize,
        submission: u32,
        commands: &mut CommandRecorder,
    ) -> Result<usize> {
        commands.list.set_name(&self.executable.list_names[submission as usize]);
        let is_watched = self.executable.profiler.is_some()
            || self.description.is_checked
            || self.submitter.capturer.is_some();
        let belongs = |step: &Step| step.submission == submission;
        while self.executable.plan.steps.get(number).is_some_and(belongs) {
            let Executable { plan, objects, .. } = &*self.executable;
            let step = &plan.steps[number];
            self.submitter.emit(step, plan, objects, commands)?;
            number = 1 + match step.node {
                None => number,
                Some(_) if is_watched => self.record_watched(number, commands)?,
                Some(_) => self.record_nodes(number..plan.steps.len(), commands)?,
            };
        }
        Ok(number)
    }

    /// The same as [`Self::record_nodes`], for the profiler, checked mode and captures.
    #[inline(never)]
    fn record_watched(&mut self, number: usize, commands: &mut CommandRecorder) -> Result<usize> {
        self.executable.profiler.iter().for_each(|profiler| profiler.enter(number, commands));
        if self.description.is_checked {
            self.restrict(number, commands);
        }
        let last = self.record_nodes(number..number + 1, commands)?;
        if self.description.is_checked {
            commands.lift_restriction();
        }
        self.executable.profiler.iter().for_each(|profiler| profiler.leave(number, commands));
        if self.captured_step() == Some(last) {
            self.capture(commands);
        }
        Ok(last)
    }

    /// Records the first of `steps`, whose barrier stands already. If that is a pass, those that join
    /// it follow, and otherwise the rest up to the next pass or list. Returns the last of them.
    fn record_nodes(
        &mut self,
        steps: Range<usize>,
        commands: &mut CommandRecorder,
    ) -> Result<usize> {
        let (first, mut last) = (steps.start, None);
        let Executable { plan, objects, views, uniforms, claims, .. } = self.executable;
        let Description { behaviours, resolutions, .. } = self.description;
        let (mut context, claims) =
            (Context::new(self.number, plan, views, objects, resolutions), &**claims);
        let submission = plan.steps[first].submission;
        for (step, number) in plan.steps[steps].iter().zip(first..) {
            if let Some(soon) = plan.steps.get(number + 2).and_then(|step| step.node) {
                behaviours.prefetch(soon);
            }
            let Some(Behaviour { serial, body: Body::Commands(execute), blocks }) =
                step.node.and_then(|key| behaviours.get_mut(key))
            else {
                break;
            };
            if step.submission != submission {
                break;
            }
            if last.replace(number).is_some() {
                self.submitter.emit(step, plan, context.objects, commands)?;
            }
            claims.step.store(number as u32, Relaxed);
            context.enter(*serial, step, plan);
            if !blocks.is_empty() {
                set_blocks(blocks, &context, uniforms, commands);
            }
            execute(commands, &mut context);
            if context.strays.get().is_some() {
                return Err(self.foreign_handle(number));
            }
            if let Some(error) = commands.error() {
                return Err(self.wrong_command(number, number, error));
            }
        }
        let last = last.map_or_else(|| self.record_pass(first, commands), Ok)?;
        commands.error().map_or(Ok(last), |error| Err(self.wrong_command(first, last, error)))
    }

    /// The node of a step that has one, and what it sees.
    #[inline(always)]
    pub(super) fn enter(&mut self, number: usize) -> Entered<'_> {
        let Executable { plan, objects, views, uniforms, claims, .. } = self.executable;
        let Description { behaviours, resolutions, nodes, .. } = self.description;
        claims.step.store(number as u32, Relaxed);
        let step = &plan.steps[number];
        let node = step.node.and_then(|key| behaviours.get_mut(key));
        let node = node.expect("a plan is compiled again after any of its nodes is removed");
        let mut context = Context::new(self.number, plan, views, objects, resolutions);
        context.enter(node.serial, step, plan);
        Entered { node, context, uniforms, declarations: nodes }
    }

    pub(super) fn node_path(&self, number: usize) -> smol_str::SmolStr {
        let node = self.executable.plan.steps[number].node.map(|key| &self.description.nodes[key]);
        node.map(|node| self.description.names.path(node.name)).unwrap_or_default()
    }

    /// Tells checked mode which of the graph's resources a step has declared, and which only to read.
    #[cold]
    fn restrict(&mut self, number: usize, commands: &mut CommandRecorder) {
        let Executable { plan, objects, .. } = &*self.executable;
        let (node, uses) = (self.node_path(number), &plan.uses[plan.steps[number].use_range()]);
        let id = |used: &Use| objects.get(used.physical as usize)?.id();
        let mut ids: smallvec::SmallVec<[_; 32]> = uses.iter().filter_map(id).collect();
        if let Some(checks) = &mut commands.list.checks {
            checks.restrict(&node, &self.submitter.guarded, &ids);
        }
        // A transient buffer holds nothing before its first use. An image's barrier says so itself.
        for (used, id) in uses.iter().filter_map(|used| Some((used, id(used)?))) {
            let physical = used.physical as usize;
            let is_first = !std::mem::replace(&mut self.submitter.was_used[physical], true);
            if is_first
                && !used.is_concurrent
                && matches!(plan.physicals[physical].life, Life::Transient)
            {
                commands.note(|it| it.discard(id.raw()));
            }
        }
        for written in uses.iter().filter(|used| accesses::writes(used.access)).filter_map(id) {
            ids.retain(|id| *id != written);
        }
        commands.restrict_writes(&node, &ids);
    }

    /// One closure may serve many nodes, so the place in the source does not say enough.
    #[cold]
    fn wrong_command(&self, first: usize, last: usize, error: &Error) -> Error {
        let nodes: Vec<_> =
            (first..=last).map(|step| format!("{:?}", self.node_path(step))).collect();
        Error::new(error.kind(), format!("node {}: {error}", nodes.join(" or ")))
            .with_source(error.clone())
    }

    #[cold]
    pub(super) fn foreign_handle(&self, number: usize) -> Error {
        let node = self.node_path(number);
        let error = fault!(
            ForeignHandle,
            "node {node:?} uses a handle or resolution of another node, or indexes with a head's \
             optional handle whose resource is missing, which takes `get`"
        );
        error.in_node(node).into()
    }

    fn submit(&mut self) -> Result<Submission> {
        let Executable { device, plan, objects, histories, uniforms, profiler, is_steady, .. } =
            self.executable;
        let Submitter { lists, submissions, strays, .. } = self.submitter;
        submissions.clear();
        for (list, submit) in lists.drain(..).flatten().zip(&plan.submissions) {
            let waits = submit.waits.iter().filter(|&&wait| wait != NONE);
            let waits = waits.map(|&wait| &submissions[wait as usize]).chain(&*strays);
            match device.submit(waits.fold(SubmitInfo::from(list), SubmitInfo::after)) {
                Ok(submission) => submissions.push(submission),
                // Half a frame leaves layouts unknown, and may still read its uniforms.
                Err(error) if !submissions.is_empty() => {
                    strays.append(submissions);
                    histories.reset(device, objects);
                    uniforms.release(device);
                    *is_steady = false;
                    return Err(error);
                }
                Err(error) => return Err(error),
            }
            strays.clear();
        }
        let frame = submissions.pop().expect("every plan has a submission");
        uniforms.retire(&frame);
        if let Some(profiler) = profiler {
            profiler.retire(&frame);
        }
        Ok(frame)
    }
}

#[inline(never)]
fn set_blocks(
    blocks: &mut [Box<dyn AnyBlock>],
    context: &Context<'_>,
    uniforms: &mut Uniforms,
    commands: &mut CommandRecorder,
) {
    for block in blocks {
        block.fill(context);
        match block.destination() {
            Destination::PushConstant => block.push(commands),
            Destination::Uniform(slot) => commands.set_uniform_buffer(slot, uniforms.add(&**block)),
        }
    }
}

/// For the graph's own commands, which fail if an import lacks a usage. No node is to blame then.
fn first_error(commands: &CommandRecorder) -> Result<()> {
    let own = |error: &Error| Error::new(error.kind(), error.message());
    commands.error().map(own).map_or(Ok(()), Err)
}

impl Submitter {
    fn drop_lists(&mut self) {
        self.recorders.clear();
        self.lists.clear();
    }

    /// Records the barrier in front of a step, if it has one.
    #[inline(always)]
    fn emit(
        &mut self,
        step: &Step,
        plan: &Plan,
        objects: &[Object],
        commands: &mut CommandRecorder,
    ) -> Result<()> {
        match step.barrier {
            NONE => Ok(()),
            number => self.emit_barrier(&plan.barriers[number as usize], plan, objects, commands),
        }
    }

    #[inline(never)]
    fn emit_barrier(
        &mut self,
        barrier: &Barrier,
        plan: &Plan,
        objects: &[Object],
        commands: &mut CommandRecorder,
    ) -> Result<()> {
        if barrier.transitions.is_empty() {
            commands.barrier(barrier.before, barrier.after);
            return Ok(());
        }
        self.image_barriers.clear();
        for one in plan.transitions_of(barrier) {
            let Object { image, mips, layers, .. } = objects[one.physical as usize];
            let range = one.range.within(mips, layers);
            if !range.is_empty() {
                self.image_barriers.push(ImageBarrier::new(range.of(image), one.before, one.after));
            }
        }
        commands.barriers(barrier.before, barrier.after, &self.image_barriers);
        first_error(commands)
    }
}
