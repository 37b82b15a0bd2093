//! Draws whose counts come from the host.

use std::ops::Range;

use super::RenderPass;
use super::state::{Geometry, State};
use crate::error::{Result, ensure, error};
use crate::pipeline::raster::MeshLimits;
use crate::types::{BufferSlice, IndexType};

impl RenderPass<'_> {
    /// Sets the indices for the indexed draws that follow. The access is
    /// [`IndexRead`](crate::Access::IndexRead).
    #[track_caller]
    pub fn set_index_buffer(&mut self, indices: impl Into<BufferSlice>, index_type: IndexType) {
        let slice = indices.into();
        self.record("set_index_buffer", |recorder, state| {
            let size = match index_type {
                IndexType::U16 => 2,
                IndexType::U32 => 4,
            };
            let bytes = recorder.bytes(slice)?.aligned(size)?;
            recorder.note(|it| it.set_indices(bytes, size));
            state.indices = Some(bytes.len / size);
            if bytes.len < size {
                return Ok(());
            }
            // SAFETY: the list is recording, and its pin keeps the buffer, whose range was checked.
            unsafe {
                recorder.device().cmd_bind_index_buffer(
                    recorder.list.commands(),
                    bytes.raw(),
                    bytes.offset(),
                    index_type.to_vk(),
                )
            };
            Ok(())
        });
    }

    /// Runs the vertex shader for these vertex numbers, once for each of these instances.
    #[inline]
    #[track_caller]
    pub fn draw(&mut self, vertices: Range<u32>, instances: Range<u32>) {
        self.record("draw", |recorder, state| {
            let counts = (count(&vertices, "vertices")?, count(&instances, "instances")?);
            state.prepare(recorder, Geometry::Vertices)?;
            // SAFETY: the pass is open, and all that the pipeline needs is set.
            unsafe {
                recorder.device().cmd_draw(
                    recorder.list.commands(),
                    counts.0,
                    counts.1,
                    vertices.start,
                    instances.start,
                )
            };
            Ok(())
        });
    }

    /// Like [`draw`](Self::draw), with vertex numbers from these places in the index buffer, each
    /// plus `vertex_offset`.
    #[inline]
    #[track_caller]
    pub fn draw_indexed(&mut self, indices: Range<u32>, vertex_offset: i32, instances: Range<u32>) {
        self.record("draw_indexed", |recorder, state| {
            let counts = (count(&indices, "indices")?, count(&instances, "instances")?);
            let held = state.index_count()?;
            ensure!(
                u64::from(indices.end) <= held,
                OutOfBounds,
                "indices {indices:?} do not fit in the index buffer, which has {held}"
            );
            state.prepare(recorder, Geometry::Vertices)?;
            if held == 0 {
                return Ok(());
            }
            recorder.note(|it| it.indices(Some(if counts.1 > 0 { indices.clone() } else { 0..0 })));
            // SAFETY: as for `draw`, and the indices lie within their buffer.
            unsafe {
                recorder.device().cmd_draw_indexed(
                    recorder.list.commands(),
                    counts.0,
                    counts.1,
                    indices.start,
                    vertex_offset,
                    instances.start,
                )
            };
            Ok(())
        });
    }

    /// Runs this many workgroups of the task shader, or without one of the mesh shader.
    #[inline]
    #[track_caller]
    pub fn draw_mesh_tasks(&mut self, x: u32, y: u32, z: u32) {
        self.record("draw_mesh_tasks", |recorder, state| {
            if let Some(MeshLimits { along_each_axis: most, in_all }) =
                state.pipeline()?.mesh_limits
            {
                let total = u128::from(x) * u128::from(y) * u128::from(z);
                ensure!(
                    x <= most[0] && y <= most[1] && z <= most[2] && total <= in_all.into(),
                    LimitExceeded,
                    "[{x}, {y}, {z}] workgroups are more than the device's {most:?}, or {in_all} \
                     in all"
                );
            }
            state.prepare(recorder, Geometry::Meshes)?;
            // SAFETY: as for `draw`. A mesh pipeline exists only where the extension does.
            unsafe {
                recorder.store.gpu.mesh_shader.cmd_draw_mesh_tasks(
                    recorder.list.commands(),
                    x,
                    y,
                    z,
                )
            };
            Ok(())
        });
    }
}

impl State {
    #[inline]
    pub(super) fn index_count(&self) -> Result<u64> {
        self.indices.ok_or_else(|| {
            error!(MissingInput, "{} has no indices; call set_index_buffer first", self.label())
        })
    }
}

#[inline]
fn count(range: &Range<u32>, what: &str) -> Result<u32> {
    (range.end.checked_sub(range.start))
        .ok_or_else(|| error!(InvalidArgument, "the {what} {range:?} end before they start"))
}
