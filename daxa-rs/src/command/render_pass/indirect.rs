//! Draws whose arguments come from a buffer.

use super::RenderPass;
use super::state::Geometry;
use crate::error::ensure;
use crate::types::{BufferSlice, Features};

/// The direct draw that an indirect one stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Draw {
    Plain,
    Indexed,
    Meshes,
}

impl Draw {
    /// The bytes in one record of arguments.
    fn size(self) -> u32 {
        match self {
            Self::Plain => 16,
            Self::Indexed => 20,
            Self::Meshes => 12,
        }
    }
}

impl RenderPass<'_> {
    /// Makes `count` [`draw`](Self::draw)s from records that start `stride` bytes apart. The access
    /// is [`IndirectRead`](crate::Access::IndirectRead).
    ///
    /// A record is four `u32`: vertex count, instance count, first vertex, first instance.
    #[track_caller]
    pub fn draw_indirect(&mut self, arguments: impl Into<BufferSlice>, count: u32, stride: u32) {
        self.indirect("draw_indirect", Draw::Plain, arguments.into(), None, count, stride);
    }

    /// Like [`draw_indirect`](Self::draw_indirect), for [`draw_indexed`](Self::draw_indexed).
    ///
    /// A record is five 32-bit numbers: index count, instance count, first index, vertex offset
    /// (signed), first instance.
    #[track_caller]
    pub fn draw_indexed_indirect(
        &mut self,
        arguments: impl Into<BufferSlice>,
        count: u32,
        stride: u32,
    ) {
        self.indirect(
            "draw_indexed_indirect",
            Draw::Indexed,
            arguments.into(),
            None,
            count,
            stride,
        );
    }

    /// Like [`draw_indirect`](Self::draw_indirect), for [`draw_mesh_tasks`](Self::draw_mesh_tasks).
    ///
    /// A record is three `u32`: the workgroups along each axis.
    #[track_caller]
    pub fn draw_mesh_tasks_indirect(
        &mut self,
        arguments: impl Into<BufferSlice>,
        count: u32,
        stride: u32,
    ) {
        let name = "draw_mesh_tasks_indirect";
        self.indirect(name, Draw::Meshes, arguments.into(), None, count, stride);
    }

    /// Like [`draw_indirect`](Self::draw_indirect), with as many draws as the first `u32` of
    /// `count` says, but at most `max_count`. It needs [`Features::DRAW_INDIRECT_COUNT`].
    #[track_caller]
    pub fn draw_indirect_count(
        &mut self,
        arguments: impl Into<BufferSlice>,
        count: impl Into<BufferSlice>,
        max_count: u32,
        stride: u32,
    ) {
        let (name, count) = ("draw_indirect_count", Some(count.into()));
        self.indirect(name, Draw::Plain, arguments.into(), count, max_count, stride);
    }

    /// [`draw_indexed_indirect`](Self::draw_indexed_indirect), counted as in
    /// [`draw_indirect_count`](Self::draw_indirect_count).
    #[track_caller]
    pub fn draw_indexed_indirect_count(
        &mut self,
        arguments: impl Into<BufferSlice>,
        count: impl Into<BufferSlice>,
        max_count: u32,
        stride: u32,
    ) {
        let (name, count) = ("draw_indexed_indirect_count", Some(count.into()));
        self.indirect(name, Draw::Indexed, arguments.into(), count, max_count, stride);
    }

    /// [`draw_mesh_tasks_indirect`](Self::draw_mesh_tasks_indirect), counted as in
    /// [`draw_indirect_count`](Self::draw_indirect_count).
    #[track_caller]
    pub fn draw_mesh_tasks_indirect_count(
        &mut self,
        arguments: impl Into<BufferSlice>,
        count: impl Into<BufferSlice>,
        max_count: u32,
        stride: u32,
    ) {
        let (name, count) = ("draw_mesh_tasks_indirect_count", Some(count.into()));
        self.indirect(name, Draw::Meshes, arguments.into(), count, max_count, stride);
    }

    #[track_caller]
    fn indirect(
        &mut self,
        name: &'static str,
        draw: Draw,
        arguments: BufferSlice,
        counter: Option<BufferSlice>,
        count: u32,
        stride: u32,
    ) {
        self.record(name, |recorder, state| {
            let (size, most) = (draw.size(), recorder.store.gpu.limits.max_draw_indirect_count);
            ensure!(
                stride >= size,
                InvalidSize,
                "the stride is {stride}, and a record of arguments has {size} bytes"
            );
            ensure!(
                stride.is_multiple_of(4),
                Misaligned,
                "the stride {stride} is no multiple of 4"
            );
            ensure!(
                count <= most,
                LimitExceeded,
                "{count} draws are more than the device's {most}"
            );
            let lacks_indices = draw == Draw::Indexed && state.index_count()? == 0;
            let kind = if draw == Draw::Meshes { Geometry::Meshes } else { Geometry::Vertices };
            state.prepare(recorder, kind)?;

            let (gpu, commands) = (&recorder.store.gpu, recorder.list.commands());
            let len = count
                .checked_sub(1)
                .map_or(0, |last| u64::from(last) * u64::from(stride) + u64::from(size));
            let records = recorder.bytes(arguments)?.first(len)?.aligned(4)?;
            let counter = counter.map(|counter| {
                gpu.require(Features::DRAW_INDIRECT_COUNT, "a count from a buffer")?;
                recorder.bytes(counter)?.first(4)?.aligned(4)
            });
            let counter = counter.transpose()?;
            if count == 0 || lacks_indices {
                return Ok(());
            }
            recorder.note(|it| {
                it.indirect_draw(records, [size, count, stride], counter, draw == Draw::Indexed)
            });
            let counter = counter.map(|bytes| bytes.place());
            let (device, meshes, raw, at) =
                (&gpu.device, &gpu.mesh_shader, records.raw(), records.offset());
            // SAFETY: the pass is open, all that the pipeline needs is set, and the ranges were
            // checked. The pipeline's creator vouched for what they hold.
            unsafe {
                match (draw, counter) {
                    (Draw::Plain, None) => {
                        device.cmd_draw_indirect(commands, raw, at, count, stride)
                    }
                    (Draw::Indexed, None) => {
                        device.cmd_draw_indexed_indirect(commands, raw, at, count, stride)
                    }
                    (Draw::Meshes, None) => {
                        meshes.cmd_draw_mesh_tasks_indirect(commands, raw, at, count, stride)
                    }
                    (Draw::Plain, Some((counter, offset))) => device
                        .cmd_draw_indirect_count(commands, raw, at, counter, offset, count, stride),
                    (Draw::Indexed, Some((counter, offset))) => device
                        .cmd_draw_indexed_indirect_count(
                            commands, raw, at, counter, offset, count, stride,
                        ),
                    (Draw::Meshes, Some((counter, offset))) => meshes
                        .cmd_draw_mesh_tasks_indirect_count(
                            commands, raw, at, counter, offset, count, stride,
                        ),
                }
            }
            Ok(())
        });
    }
}
