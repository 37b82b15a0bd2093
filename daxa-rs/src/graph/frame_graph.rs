//! The graph itself: edits to it, and running it.

mod inspect;

use std::collections::HashSet;
use std::fmt;
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::compile::{Life, compile};
use super::declare::{Description, NodeKey, Sizes};
use super::dot::Dot;
use super::error::fault;
use super::outline::Outline;
use super::run::{Executable, Frame, Object, Submitter};
use super::{
    Context, DisabledNode, GraphError, GraphStatistics, MultiplexExtents, MultiplexIndex, NodeTime,
    Pass, Registry,
};
use crate::{
    Access, AccessSet, BufferId, CommandRecorder, Device, Features, ImageId, MessageSource,
    RenderPass, Result, Severity, Submission,
};

/// Keeps a node in its graph. Dropping it, on any thread, removes the node.
#[must_use = "the node is removed when its handle is dropped; keep it, or call `detach`"]
#[derive(Debug)]
pub struct NodeHandle {
    key: NodeKey,
    removals: Weak<Mutex<Vec<NodeKey>>>,
}

impl NodeHandle {
    /// Leaves the node in its graph until another one replaces it.
    pub fn detach(mut self) {
        self.removals = Weak::new();
    }
}

impl Drop for NodeHandle {
    fn drop(&mut self) {
        if let Some(removals) = self.removals.upgrade() {
            removals.lock().push(self.key);
        }
    }
}

/// Nodes that say what they touch, from which their order, memory and barriers follow.
///
/// Paths given to the graph are looked up from the root. An edit is checked when the graph is next
/// compiled, which [`run`](Self::run) does after a change. An error there has the kind
/// [`Graph`](crate::ErrorKind::Graph), with details in [`GraphError::of`], and loses nothing: mend
/// the graph and run it again.
pub struct FrameGraph {
    device: Device,
    description: Description,
    /// The nodes whose handles were dropped.
    removals: Arc<Mutex<Vec<NodeKey>>>,
    /// The last plan that compiled. It is out of date while `is_changed`.
    pub(super) executable: Option<Executable>,
    submitter: Submitter,
    is_changed: bool,
    wireframe: bool,
    shading_rates: bool,
    /// The reasons for disabled nodes that have been sent as messages.
    reported: HashSet<String>,
    frames: u64,
    compilations: u64,
    /// Whether the next frame is to keep its outline, and the one that the last has kept.
    wants_outline: bool,
    kept_outline: Option<Box<Outline>>,
}

impl FrameGraph {
    /// An empty graph.
    pub fn new(device: &Device) -> Self {
        let mut description = Description::new(device.features().contains(Features::SHADING_RATE));
        description.is_checked = device.is_checked();
        Self {
            device: device.clone(),
            description,
            removals: Arc::default(),
            executable: None,
            submitter: Submitter::default(),
            is_changed: true,
            wireframe: false,
            shading_rates: true,
            reported: HashSet::new(),
            frames: 0,
            compilations: 0,
            wants_outline: false,
            kept_outline: None,
        }
    }

    /// Adds a node, in place of any other at `path`. What is before the last `/` is its namespace.
    ///
    /// `declare` is called once, at once. The closure that it returns records the node's commands
    /// in each frame, and needs no barriers for what was declared.
    pub fn register_node<E>(
        &mut self,
        path: &str,
        declare: impl FnOnce(&Registry<'_>) -> E,
    ) -> NodeHandle
    where
        E: FnMut(&mut CommandRecorder, &mut Context<'_>) + Send + 'static,
    {
        self.register(|description| description.add_node(path, declare))
    }

    /// Adds a node that draws, as [`register_node`](Self::register_node) does one that does not.
    ///
    /// It runs inside a render pass whose viewport and scissor cover the part of the attachments
    /// that is in use. Neighbours with the same attachments share one render pass.
    pub fn register_pass<E>(
        &mut self,
        path: &str,
        declare: impl for<'r> FnOnce(&Registry<'r>, &Pass<'r>) -> E,
    ) -> NodeHandle
    where
        E: FnMut(&mut RenderPass<'_>, &mut Context<'_>) + Send + 'static,
    {
        self.register(|description| description.add_pass(path, declare))
    }

    /// Points a [`Slot`](super::Slot) at a resource.
    pub fn fill_slot(&mut self, slot: &str, resource: &str) {
        let [slot, resource] = [slot, resource].map(|path| self.description.names.intern("", path));
        self.is_changed |= self.description.slots.insert(slot, resource) != Some(resource);
    }

    /// Makes a slot unfilled again.
    pub fn empty_slot(&mut self, slot: &str) {
        let Description { names, slots, .. } = &mut self.description;
        self.is_changed |= names.find(slot).and_then(|slot| slots.remove(&slot)).is_some();
    }

    /// Sets a named resolution, and its dynamic value too. A new size reallocates.
    ///
    /// # Errors
    ///
    /// `Graph` if a side is 0.
    pub fn set_resolution(&mut self, path: &str, size: [u32; 2]) -> Result<()> {
        let Description { names, resolutions, .. } = &mut self.description;
        let name = names.intern("", path);
        if size.contains(&0) {
            let path = names.path(name);
            return Err(fault!(InvalidSize, "resolution {path:?} cannot be {size:?}")
                .about(path)
                .into());
        }
        match resolutions.get_mut(&name).filter(|sizes| sizes.full == size) {
            Some(sizes) => sizes.dynamic = size,
            None => {
                // History survives a change that is undone before the next frame.
                let last_frame = resolutions.get(&name).and_then(|old| old.last_frame);
                resolutions.insert(name, Sizes { full: size, dynamic: size, last_frame });
                self.is_changed = true;
            }
        }
        Ok(())
    }

    /// Uses only a corner of the images of a resolution. Nothing is compiled or allocated.
    ///
    /// # Errors
    ///
    /// `Graph` if the resolution was never set, or a side is 0 or larger than it.
    pub fn set_dynamic_resolution(&mut self, path: &str, size: [u32; 2]) -> Result<()> {
        let Description { names, resolutions, .. } = &mut self.description;
        let name = names.intern("", path);
        let path = names.path(name);
        let error = match resolutions.get_mut(&name) {
            Some(sizes) if (0..2).all(|side| (1..=sizes.full[side]).contains(&size[side])) => {
                sizes.dynamic = size;
                return Ok(());
            }
            Some(Sizes { full, .. }) => {
                fault!(
                    InvalidSize,
                    "resolution {path:?} goes from [1, 1] to {full:?}, not {size:?}"
                )
            }
            None => fault!(MissingResolution, "resolution {path:?} was never set")
                .suggest(names.nearest(&path, resolutions.keys().copied())),
        };
        Err(error.about(path).into())
    }

    /// Sets how often multiplexed nodes are repeated.
    ///
    /// # Errors
    ///
    /// `Graph` unless that makes from 1 to 4,096 repetitions in all.
    pub fn set_multiplexing(&mut self, extents: MultiplexExtents) -> Result<()> {
        let most = MultiplexExtents::MOST;
        if !(1..=most).contains(&extents.count(super::Multiplex::all())) {
            return Err(fault!(
                InvalidSize,
                "{extents:?} has to make from 1 to {most} repetitions"
            )
            .into());
        }
        self.is_changed |= std::mem::replace(&mut self.description.extents, extents) != extents;
        Ok(())
    }

    /// Says that a resource is used outside the graph, so that its nodes are not pruned. From the
    /// end of a frame to the start of the next it is ready for `access` on the main queue. A blob
    /// takes [`Access::None`].
    pub fn export(&mut self, path: &str, access: impl Into<AccessSet>) {
        let access =
            Some(access.into()).filter(|&set| set != Access::None.into()).unwrap_or_default();
        let name = self.description.names.intern("", path);
        self.is_changed |= self.description.exports.insert(name, access) != Some(access);
    }

    /// Undoes [`export`](Self::export).
    pub fn unexport(&mut self, path: &str) {
        let Description { names, exports, .. } = &mut self.description;
        self.is_changed |= names.find(path).and_then(|name| exports.remove(&name)).is_some();
    }

    /// Lets resources whose lifetimes allow it share memory. It is on by default; switching it off
    /// helps to find a node that relies on what it did not declare.
    pub fn set_aliasing(&mut self, is_on: bool) {
        self.is_changed |= std::mem::replace(&mut self.description.aliasing, is_on) != is_on;
    }

    /// Puts a debug label and timestamps around each node. Render passes do not merge meanwhile.
    pub fn set_profiling(&mut self, is_on: bool) {
        self.is_changed |= std::mem::replace(&mut self.description.profiling, is_on) != is_on;
    }

    /// Draws the passes that [allow it](Pass::allow_wireframe) as wireframes, on a device with
    /// [`Features::WIREFRAME`].
    pub fn set_wireframe(&mut self, is_on: bool) {
        self.wireframe = is_on;
    }

    /// Switches variable-rate shading for all passes. It is on by default. While it is off they
    /// shade every pixel, whatever rates they declare. Nothing is compiled.
    pub fn set_shading_rates(&mut self, is_on: bool) {
        self.shading_rates = is_on;
    }

    /// Makes the next frame see all history as the first frame does, as after a cut.
    pub fn reset_history(&mut self) {
        if let Some(executable) = &mut self.executable {
            executable.histories.reset(&self.device, &mut executable.objects);
        }
    }

    /// Compiles the graph and allocates its resources, if it has changed.
    pub fn compile(&mut self) -> Result<()> {
        self.compiled().map(drop)
    }

    /// Records and submits one frame. It never waits for the GPU. The submission finishes after
    /// all of the frame, on every queue.
    ///
    /// # Errors
    ///
    /// Those of compiling, and the first wrong command of a node. Nothing is submitted then.
    pub fn run(&mut self) -> Result<Submission> {
        let (number, wireframe, shading_rates) = (self.frames, self.wireframe, self.shading_rates);
        let (description, executable, submitter) = self.compiled()?;
        let submission =
            Frame { description, executable, submitter, number, wireframe, shading_rates }.run()?;
        self.frames += 1;
        self.keep_outline_if_wanted();
        Ok(submission)
    }

    /// An exported image as the last frame left it. The ID is good until the next run or compile.
    pub fn image(&self, path: &str, index: MultiplexIndex) -> Result<ImageId> {
        self.exported(path, index, "an image").copied()
    }

    /// An exported buffer as the last frame left it. The ID is good until the next run or compile.
    pub fn buffer(&self, path: &str, index: MultiplexIndex) -> Result<BufferId> {
        self.exported(path, index, "a buffer").copied()
    }

    /// An exported blob as the last frame left it.
    pub fn blob<T: 'static>(&self, path: &str, index: MultiplexIndex) -> Result<&T> {
        self.exported(path, index, std::any::type_name::<T>())
    }

    /// Totals for a frame. This compiles the graph if it has changed.
    pub fn statistics(&mut self) -> Result<GraphStatistics> {
        self.compile()?;
        let compilations = self.compilations;
        let (description, executable, _) = self.compiled()?;
        Ok(GraphStatistics::new(description, &executable.plan, compilations))
    }

    /// The nodes that do not run because a resource that they require is missing, in the order of
    /// registration. This compiles the graph if it has changed.
    pub fn disabled_nodes(&mut self) -> Result<&[DisabledNode]> {
        Ok(&self.compiled()?.1.plan.disabled)
    }

    /// The GPU times of the newest frame that has finished with [profiling](Self::set_profiling)
    /// on, in the order of its nodes. Those on the transfer queue have none.
    pub fn times(&self) -> Result<Vec<NodeTime>> {
        let profiled = self
            .executable
            .as_ref()
            .and_then(|executable| Some((executable.profiler.as_ref()?, &executable.plan)));
        profiled.map_or(Ok(Vec::new()), |(profiler, plan)| profiler.node_times(plan))
    }

    /// The frame as Graphviz source: nodes, barriers, waits, the lifetime and place of each
    /// resource, and [`times`](Self::times). This compiles the graph if it has changed.
    pub fn to_dot(&mut self) -> Result<String> {
        let (description, executable, _) = self.compiled()?;
        let times = executable
            .profiler
            .as_ref()
            .map_or(Ok(Vec::new()), |profiler| profiler.step_times())?;
        Ok(Dot { description, plan: &executable.plan, times: &times }.to_string())
    }

    fn register(&mut self, add: impl FnOnce(&mut Description) -> NodeKey) -> NodeHandle {
        self.remove_dropped();
        self.is_changed = true;
        NodeHandle { key: add(&mut self.description), removals: Arc::downgrade(&self.removals) }
    }

    /// The lock is not held while a node is dropped, as its closure may own handles.
    fn remove_dropped(&mut self) {
        let next = || self.removals.lock().pop();
        while let Some(key) = next() {
            self.is_changed |= self.description.remove(key).is_some();
        }
    }

    fn compiled(&mut self) -> Result<(&mut Description, &mut Executable, &mut Submitter)> {
        self.remove_dropped();
        if self.is_changed {
            let last = self.executable.as_ref().map(|executable| &executable.plan);
            let plan = compile(&self.description, &self.device, last)?;
            let news = plan.disabled.iter().map(DisabledNode::to_string);
            for text in news.filter(|text| self.reported.insert(text.clone())) {
                self.device.store.gpu.messages.send(Severity::Warning, MessageSource::Graph, text);
            }
            self.executable = Some(Executable::new(
                &self.device,
                &self.description,
                plan,
                self.executable.as_mut(),
            )?);
            self.is_changed = false;
            self.compilations += 1;
        }
        let executable = self.executable.as_mut().expect("a new graph counts as changed");
        Ok((&mut self.description, executable, &mut self.submitter))
    }

    fn exported<T: 'static>(&self, path: &str, index: MultiplexIndex, noun: &str) -> Result<&T> {
        let Description { names, exports, .. } = &self.description;
        let name = names.intern("", path);
        let refuse = |error: GraphError| error.about(names.path(name)).into();
        let path = names.path(name);
        let object = self.executable.as_ref().filter(|executable| executable.has_run).and_then(
            |executable| {
                let mut all = executable.plan.exports.iter();
                let export =
                    all.find(|one| one.name == name && one.index == index.along(one.multiplex))?;
                // What the frame wrote has since become history.
                Some(
                    &executable.objects[match executable.plan.physicals[export.physical as usize]
                        .life
                    {
                        Life::Current { previous } => previous,
                        _ => export.physical,
                    } as usize],
                )
            },
        );
        let Some(object): Option<&Object> = object else {
            let error = fault!(
                InvalidExport,
                "the last run of this plan exported no {path:?}{}",
                index.suffix()
            );
            return Err(refuse(error.suggest(names.nearest(&path, exports.keys().copied()))));
        };
        object
            .value()
            .downcast_ref()
            .ok_or_else(|| refuse(fault!(TypeClash, "{path:?} is not {noun}")))
    }
}

impl fmt::Debug for FrameGraph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FrameGraph")
            .field("nodes", &self.description.nodes.len())
            .field("frames", &self.frames)
            .finish_non_exhaustive()
    }
}
