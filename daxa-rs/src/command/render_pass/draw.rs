//! Draws whose counts come from the host.

use std::ops::Range;

use super::RenderPass;
use super::state::{Geometry, State};
use crate::error::{Result, ensure, error};
use crate::pipeline::BindPoint;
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
        let is_usual = self.prepared().is_some() && is_forward(&vertices) && is_forward(&instances);
        if is_usual || self.admit_draw(vertices.clone(), instances.clone()) {
            // SAFETY: the pass is open, and all that the pipeline needs is set.
            unsafe { self.recorder.direct.draw(span(vertices), span(instances)) };
        }
    }

    #[cold]
    #[track_caller]
    fn admit_draw(&mut self, vertices: Range<u32>, instances: Range<u32>) -> bool {
        self.admit("draw", |recorder, state| {
            require_forward(&vertices, "vertices").and(require_forward(&instances, "instances"))?;
            state.prepare(recorder, Geometry::Vertices).map(|()| true)
        })
    }

    /// Like [`draw`](Self::draw), with vertex numbers from these places in the index buffer, each
    /// plus `vertex_offset`.
    #[inline]
    #[track_caller]
    pub fn draw_indexed(&mut self, indices: Range<u32>, vertex_offset: i32, instances: Range<u32>) {
        let fits = |state: &State| state.indices.is_some_and(|held| u64::from(indices.end) <= held);
        let is_usual =
            self.prepared().is_some_and(fits) && !indices.is_empty() && is_forward(&instances);
        if is_usual || self.admit_draw_indexed(indices.clone(), instances.clone()) {
            // SAFETY: as for `draw`, and the indices lie within their buffer.
            unsafe {
                self.recorder.direct.draw_indexed(span(indices), vertex_offset, span(instances))
            };
        }
    }

    #[cold]
    #[track_caller]
    fn admit_draw_indexed(&mut self, indices: Range<u32>, instances: Range<u32>) -> bool {
        self.admit("draw_indexed", |recorder, state| {
            require_forward(&indices, "indices").and(require_forward(&instances, "instances"))?;
            let held = state.index_count()?;
            ensure!(
                u64::from(indices.end) <= held,
                OutOfBounds,
                "indices {indices:?} do not fit in the index buffer, which has {held}"
            );
            state.prepare(recorder, Geometry::Vertices)?;
            if held > 0 {
                recorder.note(|it| it.indices(if instances.is_empty() { 0..0 } else { indices }));
            }
            Ok(held > 0)
        })
    }

    /// The state, if nothing has changed since the last draw of vertices.
    #[inline]
    fn prepared(&self) -> Option<&State> {
        let state = self.state.as_ref().filter(|state| state.ready == Some(Geometry::Vertices));
        state.filter(|_| self.recorder.is_prepared(BindPoint::Raster))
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
fn is_forward(range: &Range<u32>) -> bool {
    range.start <= range.end
}

fn require_forward(range: &Range<u32>, what: &str) -> Result<()> {
    ensure!(is_forward(range), InvalidArgument, "the {what} {range:?} end before they start");
    Ok(())
}

/// The start and the length of a forward range.
#[inline]
fn span(range: Range<u32>) -> [u32; 2] {
    [range.start, range.end - range.start]
}
