//! Records the steps of a plan, and submits them.

use std::cell::OnceCell;

use super::capture::Capturer;
use super::uniforms::Uniforms;
use super::{Context, Executable, Object};
use crate::graph::accesses;
use crate::graph::compile::{Barrier, Form, Life, NONE, Plan, QUEUES, Use};
use crate::graph::declare::{Behaviour, Body, Description, Destination, Node};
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
        while let Some(step) = self.executable.plan.steps.get(number)
            && step.submission == submission
        {
            let ahead = |count: usize| self.executable.plan.steps.get(number + count)?.node;
            self.description.behaviours.prefetch(ahead(6), ahead(3));
            if step.barrier != NONE {
                let Executable { plan, objects, .. } = &*self.executable;
                self.submitter.emit(
                    &plan.barriers[step.barrier as usize],
                    plan,
                    objects,
                    commands,
                )?;
            }
            if step.node.is_some() {
                number = match is_watched {
                    true => self.record_watched(number, commands)?,
                    false => self.record_nodes(number, commands)?,
                };
            }
            number += 1;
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
        let last = self.record_nodes(number, commands)?;
        if self.description.is_checked {
            commands.lift_restriction();
        }
        self.executable.profiler.iter().for_each(|profiler| profiler.leave(number, commands));
        if self.captured_step() == Some(last) {
            self.capture(commands);
        }
        Ok(last)
    }

    /// Records the step `first`, and those that join its render pass. Returns the last of them.
    #[inline(always)]
    fn record_nodes(&mut self, first: usize, commands: &mut CommandRecorder) -> Result<usize> {
        let Entered { node, mut context, uniforms, .. } = self.enter(first);
        let last = if let Body::Commands(execute) = &mut node.body {
            for block in &mut node.blocks {
                block.fill(&context);
                match block.destination() {
                    Destination::PushConstant => block.push(commands),
                    Destination::Uniform(slot) => {
                        commands.set_uniform_buffer(slot, uniforms.add(&**block))
                    }
                }
            }
            execute(commands, &mut context);
            if let Some(_stray) = context.strays.into_inner() {
                return Err(self.foreign_handle(first));
            }
            first
        } else {
            self.record_pass(first, commands)?
        };
        match commands.error() {
            None => Ok(last),
            Some(error) => Err(self.wrong_command(first, last, error)),
        }
    }

    /// The node of a step that has one, and what it sees.
    #[inline(always)]
    pub(super) fn enter(&mut self, number: usize) -> Entered<'_> {
        let Executable { plan, objects, views, uniforms, claims, .. } = self.executable;
        claims.step.store(number as u32, std::sync::atomic::Ordering::Relaxed);
        let step = &plan.steps[number];
        let node = step.node.and_then(|key| self.description.behaviours.get_mut(key));
        let node = node.expect("a plan is compiled again after any of its nodes is removed");
        let context = Context {
            node: node.serial,
            index: step.index,
            frame: self.number,
            uses: &plan.uses[step.use_range()],
            views: &views[step.use_range()],
            physicals: &plan.physicals,
            objects,
            resolutions: &self.description.resolutions,
            strays: OnceCell::new(),
        };
        Entered { node, context, uniforms, declarations: &self.description.nodes }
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

    #[inline]
    fn emit(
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
