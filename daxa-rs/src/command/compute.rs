//! Dispatching compute shaders.

use super::CommandRecorder;
use crate::error::ensure;
use crate::pipeline::{BindPoint, ComputePipeline};
use crate::types::{Access, BufferSlice, Queue};

/// Vulkan guarantees this many workgroups along each axis.
const SURE_GROUPS: u32 = 65_535;

impl CommandRecorder {
    /// Sets the pipeline for the dispatches that follow.
    #[inline]
    #[track_caller]
    pub fn set_pipeline(&mut self, pipeline: &ComputePipeline) {
        if !self.has_bound(pipeline.0.shared(), BindPoint::Compute) {
            self.change_pipeline(pipeline);
        }
    }

    #[inline(never)]
    #[track_caller]
    fn change_pipeline(&mut self, pipeline: &ComputePipeline) {
        self.record("set_pipeline", |this| {
            this.require_queue(Queue::Compute, "a compute pipeline")?;
            this.bind_pipeline(pipeline.0.shared())
        });
    }

    /// Runs this many workgroups along each axis. Zero along any runs none.
    #[inline]
    #[track_caller]
    pub fn dispatch(&mut self, x: u32, y: u32, z: u32) {
        let is_usual = x | y | z <= SURE_GROUPS && self.is_prepared(BindPoint::Compute);
        if is_usual || self.admit_dispatch(x, y, z) {
            // SAFETY: the list is recording, and all that the pipeline reads is bound.
            unsafe { self.direct.dispatch(x, y, z) };
        }
    }

    #[cold]
    #[track_caller]
    fn admit_dispatch(&mut self, x: u32, y: u32, z: u32) -> bool {
        self.admit("dispatch", |this| {
            let most = &this.store.gpu.adapter.limits.max_workgroup_count;
            ensure!(
                x <= most[0] && y <= most[1] && z <= most[2],
                LimitExceeded,
                "[{x}, {y}, {z}] workgroups are more than the device's {most:?}"
            );
            this.prepare(BindPoint::Compute).map(|()| true)
        })
    }

    /// Like [`dispatch`](Self::dispatch), with the counts in the first three `u32` of `arguments`.
    /// The access is [`Access::IndirectRead`].
    #[track_caller]
    pub fn dispatch_indirect(&mut self, arguments: impl Into<BufferSlice>) {
        let slice = arguments.into();
        self.record("dispatch_indirect", |this| {
            this.prepare(BindPoint::Compute)?;
            let bytes = this.bytes(slice)?.first(12)?.aligned(4)?;
            this.note(|it| it.bytes(Access::IndirectRead, bytes));
            // SAFETY: as for `dispatch`. The pipeline's creator vouched for the counts.
            unsafe {
                this.device().cmd_dispatch_indirect(
                    this.list.commands(),
                    bytes.raw(),
                    bytes.offset(),
                )
            };
            Ok(())
        });
    }
}
