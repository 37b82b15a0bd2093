//! The recorder, and the list that it ends as.

use std::fmt;
use std::panic::Location;
use std::sync::Arc;

use ash::vk;

use super::bindings::Bindings;
use super::direct::Direct;
use super::mips::Scratch;
use super::queries::Queries;
use super::render_pass::Applied;
use crate::error::{Error, Result, api, ensure};
use crate::id::ImageId;
use crate::resource::{Bytes, Image, Store, Texels};
use crate::timeline::{List, Pin};
use crate::types::{
    Access, AccessSet, BufferSlice, ImageRegion, Name, Queue, name_setter, setters,
};

/// Labels up to this long are passed to Vulkan whole.
const LABEL_BYTES: usize = 255;

/// Describes a command recorder.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CommandRecorderInfo {
    /// The queue that its list will run on.
    pub queue: Queue,
    /// The name that debugging tools and the error of a lost device show.
    pub name: Name,
}

impl CommandRecorderInfo {
    /// A recorder for the main queue.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// Sets the queue that its list will run on.
        queue: Queue,
    }
    name_setter!();
}

/// Records commands for one queue, on any thread.
///
/// Commands return nothing. The first one that is wrong is left out, and [`finish`](Self::finish)
/// returns its error, with its file and line. While a recorder or its list lives, nothing that is
/// destroyed after its creation is reclaimed.
pub struct CommandRecorder {
    pub(crate) store: Arc<Store>,
    pub(crate) list: List,
    pub(super) direct: Direct,
    pub(crate) bindings: Bindings,
    pub(super) applied: Applied,
    /// The accesses whose own stages this queue has.
    pub(super) native: AccessSet,
    /// Set while a render pass is open and not itself recording. It is seen only after a
    /// `RenderPass` was leaked, and keeps out the commands that a pass cannot hold.
    pub(super) pass_is_open: bool,
    pub(super) open_labels: u32,
    pub(super) scratch: Vec<Scratch>,
    pub(super) queries: Queries,
    error: Option<Error>,
}

/// Recorded commands, to be submitted once or dropped.
#[must_use = "a command list does nothing until it is submitted"]
pub struct CommandList(pub(crate) List);

impl CommandRecorder {
    /// With `like`, the list counts as begun when that pin was taken.
    pub(crate) fn new(
        store: &Arc<Store>,
        info: &CommandRecorderInfo,
        native: AccessSet,
        like: Option<&Pin>,
    ) -> Result<Self> {
        if !store.pools.has_idle(info.queue) {
            store.collect_quietly();
        }
        let list = store.with_room(|| {
            let mut list =
                store.pools.begin(info.queue, like.map_or_else(|| store.pins.pin(), Pin::share))?;
            let checks =
                store.checker.as_ref().map(|checker| checker.begin_list(list.pin.ticket()));
            list.set_name(&info.name);
            list.checks = checks.transpose()?.map(Box::new);
            Ok(list)
        })?;
        store.gpu.set_name(list.commands(), &info.name);
        Ok(Self {
            store: store.clone(),
            direct: Direct::new(store, list.commands()),
            list,
            bindings: Bindings::new(),
            applied: Applied::default(),
            native,
            pass_is_open: false,
            open_labels: 0,
            scratch: Vec::new(),
            queries: Queries::default(),
            error: None,
        })
    }

    /// The queue that its list will run on.
    pub fn queue(&self) -> Queue {
        self.list.queue
    }

    /// The error of the first wrong command so far, which [`finish`](Self::finish) will return.
    #[inline]
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// Opens a named group of commands for debugging tools. They see 255 bytes of the name.
    pub fn begin_label(&mut self, name: &str) {
        self.open_labels += 1;
        self.list.note_label(name);
        let Some(debug_utils) = self.labeller() else { return };
        let mut text = [0; LABEL_BYTES + 1];
        let name = &name[..name.floor_char_boundary(LABEL_BYTES)];
        for (to, from) in text.iter_mut().zip(name.bytes()) {
            *to = if from == 0 { b'?' } else { from };
        }
        let label =
            vk::DebugUtilsLabelEXT { p_label_name: text.as_ptr().cast(), ..Default::default() };
        // SAFETY: the list is recording, and the text ends with a NUL.
        unsafe { debug_utils.cmd_begin_debug_utils_label(self.list.commands(), &label) };
    }

    /// Closes the innermost open label. [`finish`](Self::finish) closes any that are left.
    #[track_caller]
    pub fn end_label(&mut self) {
        self.record("end_label", |this| {
            ensure!(this.open_labels > 0, InvalidState, "no label is open; call begin_label first");
            this.open_labels -= 1;
            if let Some(debug_utils) = this.labeller() {
                // SAFETY: the list is recording, and has an open label.
                unsafe { debug_utils.cmd_end_debug_utils_label(this.list.commands()) };
            }
            Ok(())
        });
    }

    /// The Vulkan command buffer, to record into directly. The recorder forgets its pipelines,
    /// push constant and uniform slots, so set them again afterwards.
    pub fn raw(&mut self) -> vk::CommandBuffer {
        (self.bindings, self.applied) = (Bindings::new(), Applied::default());
        self.note(|it| it.raw());
        self.list.commands()
    }

    /// Ends the recording. What the commands write is visible to the host once they have run.
    ///
    /// # Errors
    ///
    /// That of the first wrong command. Nothing of the list runs then.
    #[track_caller]
    pub fn finish(mut self) -> Result<CommandList> {
        api("finish", || self.store.gpu.alive())?;
        if let Some(error) = self.error.take() {
            return Err(error);
        }
        api("finish", || {
            ensure!(
                !self.pass_is_open,
                InvalidState,
                "a render pass never ended; drop it instead of leaking it"
            );
            Ok(())
        })?;
        self.stop_queries(false);
        while self.open_labels > 0 {
            self.end_label();
        }
        self.barrier(Access::General, Access::HostRead);
        api("finish", || {
            let gpu = &self.store.gpu;
            // SAFETY: the list is recording, and outside any render pass.
            unsafe { gpu.device.end_command_buffer(self.list.commands()) }
                .map_err(|result| gpu.fail(result, format_args!("end a command list")))
        })?;
        Ok(CommandList(self.list))
    }

    /// Runs the body of the public command `name`, and keeps its error if it is the first.
    #[inline(always)]
    #[track_caller]
    pub(crate) fn record(
        &mut self,
        name: &'static str,
        body: impl FnOnce(&mut Self) -> Result<()>,
    ) {
        let at = Location::caller();
        self.note(|it| it.enter(name, at));
        if !self.pass_is_open
            && let Err(error) = body(self)
        {
            self.fail(error, name, at);
        }
    }

    /// The same for a body that only checks and prepares. Says whether the command is to go ahead.
    #[inline(always)]
    #[track_caller]
    pub(super) fn admit(
        &mut self,
        name: &'static str,
        body: impl FnOnce(&mut Self) -> Result<bool>,
    ) -> bool {
        let mut goes_ahead = false;
        self.record(name, |this| body(this).map(|verdict| goes_ahead = verdict));
        goes_ahead
    }

    /// Older versions of Vulkan allow no labels on a queue that only copies.
    fn labeller(&self) -> Option<&ash::ext::debug_utils::Device> {
        let gpu = &self.store.gpu;
        gpu.debug_utils.as_ref().filter(|_| !gpu.queues.place(self.list.queue).only_copies)
    }

    #[cold]
    fn fail(&mut self, error: Error, name: &'static str, at: &'static Location<'static>) {
        // An error may already blame an earlier command, such as the push of a wrong type.
        let error = if error.call().is_some() { error } else { error.in_call(name, at) };
        self.error.get_or_insert(error);
    }

    #[inline]
    pub(crate) fn device(&self) -> &ash::Device {
        &self.store.gpu.device
    }

    #[inline]
    pub(crate) fn bytes(&self, slice: BufferSlice) -> Result<Bytes<'_>> {
        self.store.bytes(slice, &self.list.pin)
    }

    #[inline]
    pub(crate) fn texels(&self, region: ImageRegion) -> Result<Texels<'_>> {
        let texels = self.store.texels(region, &self.list.pin)?;
        texels.image.require_queue(self.queue()).map(|()| texels)
    }

    #[inline]
    pub(crate) fn image(&self, id: ImageId) -> Result<&Image> {
        let image = self.store.image(id, &self.list.pin)?;
        image.require_queue(self.queue()).map(|()| &**image)
    }

    /// Fails unless the recorder's queue can do all that `weakest` can. This goes by the queue
    /// that was asked for, so that a program which works on one GPU works on all.
    #[inline]
    pub(crate) fn require_queue(&self, weakest: Queue, what: &str) -> Result<()> {
        let queue = self.list.queue;
        let right = if weakest == Queue::Main { "Main" } else { "Main or Compute" };
        ensure!(queue <= weakest, WrongQueue, "{what} needs the {right} queue, not {queue:?}");
        Ok(())
    }
}

impl fmt::Debug for CommandRecorder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CommandRecorder")
            .field("queue", &self.queue())
            .field("error", &self.error)
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for CommandList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CommandList").field("queue", &self.0.queue).finish_non_exhaustive()
    }
}
