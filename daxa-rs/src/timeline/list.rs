//! A command buffer on its way from recording to the GPU, and the pools that are reused for it.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use ash::vk;
use parking_lot::Mutex;

use super::Pin;
use crate::adapter::{Gpu, ListNotes};
use crate::checked::ListChecks;
use crate::error::Result;
use crate::staging::Transient;
use crate::types::{Name, Queue};

/// How many idle pools each queue keeps through [`CommandPools::trim`].
const KEPT_POOLS: usize = 16;

/// A command pool with its one command buffer.
#[derive(Clone, Copy)]
struct Pool {
    raw: vk::CommandPool,
    commands: vk::CommandBuffer,
}

/// A pool, and the notes that its next list reuses.
type Idle = (Pool, Box<ListNotes>);

pub(crate) struct CommandPools {
    gpu: Arc<Gpu>,
    idle: [Mutex<Vec<Idle>>; 3],
    count: AtomicUsize,
}

/// Dropping this gives up its pool, its memory and its pin, so the GPU has to be done with it.
pub(crate) struct List {
    pools: Arc<CommandPools>,
    pool: Pool,
    pub(crate) queue: Queue,
    /// The report of a loss has them while this is `None`.
    notes: Option<Box<ListNotes>>,
    /// Whether they hold anything, so that a submit need not fetch them to see.
    has_notes: bool,
    pub(crate) checks: Option<Box<ListChecks>>,
    pub(crate) transient: Transient,
    pub(crate) pin: Pin,
}

impl CommandPools {
    pub(crate) fn new(gpu: Arc<Gpu>) -> Self {
        Self { gpu, idle: Default::default(), count: AtomicUsize::new(0) }
    }

    /// The number of lists that exist.
    pub(crate) fn in_use(&self) -> usize {
        let idle = self.idle.iter().map(|idle| idle.lock().len()).sum();
        self.count.load(Relaxed).saturating_sub(idle)
    }

    pub(crate) fn has_idle(&self, queue: Queue) -> bool {
        !self.idle[queue as usize].lock().is_empty()
    }

    /// Begins a command buffer for `queue`.
    pub(crate) fn begin(self: &Arc<Self>, queue: Queue, pin: Pin) -> Result<List> {
        let idle = self.idle[queue as usize].lock().pop();
        let create = || self.create(queue).map(|pool| (pool, ListNotes::new()));
        let (pool, notes) = idle.map_or_else(create, Ok)?;
        let transient = Transient::default();
        let list = List {
            pools: self.clone(),
            pool,
            queue,
            notes: Some(notes),
            has_notes: false,
            checks: None,
            transient,
            pin,
        };
        let device = &self.gpu.device;
        let once = vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT;
        let begin = vk::CommandBufferBeginInfo::default().flags(once);
        // SAFETY: the pool is idle, and only this list has it.
        unsafe {
            (device.reset_command_pool(pool.raw, vk::CommandPoolResetFlags::empty()))
                .and_then(|()| device.begin_command_buffer(pool.commands, &begin))
        }
        .map_err(|result| self.gpu.fail(result, format_args!("begin a command list")))?;
        Ok(list)
    }

    /// Frees the idle pools beyond a few, which a burst of lists has left behind.
    pub(crate) fn trim(&self) {
        self.destroy_beyond(KEPT_POOLS);
    }

    fn create(&self, queue: Queue) -> Result<Pool> {
        let device = &self.gpu.device;
        let fail = |result| self.gpu.fail(result, format_args!("create a command pool"));
        let info = vk::CommandPoolCreateInfo::default()
            .flags(vk::CommandPoolCreateFlags::TRANSIENT)
            .queue_family_index(self.gpu.queues.place(queue).family);
        // SAFETY: the family is one that the device was made with.
        let raw = unsafe { device.create_command_pool(&info, None) }.map_err(fail)?;
        let info =
            vk::CommandBufferAllocateInfo::default().command_pool(raw).command_buffer_count(1);
        // SAFETY: the pool is new, and on failure nothing was made from it.
        let buffers = unsafe {
            (device.allocate_command_buffers(&info))
                .inspect_err(|_| device.destroy_command_pool(raw, None))
        };
        let commands = buffers.map_err(fail)?[0];
        self.count.fetch_add(1, Relaxed);
        Ok(Pool { raw, commands })
    }

    fn destroy_beyond(&self, kept: usize) {
        for idle in &self.idle {
            let mut idle = idle.lock();
            let kept = kept.min(idle.len());
            for (pool, _) in idle.drain(kept..) {
                self.count.fetch_sub(1, Relaxed);
                // SAFETY: an idle pool has no work pending.
                unsafe { self.gpu.device.destroy_command_pool(pool.raw, None) };
            }
        }
    }
}

impl Drop for CommandPools {
    fn drop(&mut self) {
        self.destroy_beyond(0);
    }
}

impl List {
    #[inline]
    pub(crate) fn commands(&self) -> vk::CommandBuffer {
        self.pool.commands
    }

    #[inline]
    pub(crate) fn set_name(&mut self, name: &Name) {
        self.has_notes |= !name.is_empty();
        self.notes.iter_mut().for_each(|notes| notes.name = name.clone());
    }

    pub(crate) fn note_label(&mut self, name: &str) {
        self.has_notes = true;
        self.notes.iter_mut().for_each(|notes| notes.add_label(name));
    }

    #[inline]
    pub(super) fn note_submitted(&mut self) {
        if let Some(notes) = self.notes.take_if(|_| self.has_notes) {
            self.pools.gpu.evidence.submitted(self.commands(), self.queue, notes);
        }
    }

    pub(crate) fn belongs_to(&self, pools: &Arc<CommandPools>) -> bool {
        Arc::ptr_eq(&self.pools, pools)
    }
}

impl Drop for List {
    fn drop(&mut self) {
        let notes = self.notes.take().or_else(|| self.pools.gpu.evidence.finished(self.commands()));
        let mut notes = notes.unwrap_or_else(ListNotes::new);
        notes.labels.clear();
        self.pools.idle[self.queue as usize].lock().push((self.pool, notes));
    }
}
