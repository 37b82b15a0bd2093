//! Building acceleration structures, and tracing rays.

use super::CommandRecorder;
use crate::error::{Result, ensure};
use crate::id::{BlasId, RawId, TlasId};
use crate::pipeline::BindPoint;
use crate::pipeline::ray_tracing::RayTracingPipeline;
use crate::resource::Store;
use crate::resource::acceleration::{Build, BuildMode, Geometry, Instances, TlasInstance};
use crate::timeline::Pin;
use crate::types::{Access, BufferSlice, Features, Queue};

/// A build's access to its structure is [`Access::BuildWrite`], and to
/// its buffers and BLASes [`Access::BuildRead`]. Unlike other commands it
/// allocates: scratch memory, which is reclaimed once the list has run.
impl CommandRecorder {
    /// Builds a BLAS anew. Each geometry has to be like the one that it was created for, with no
    /// more vertices, triangles or boxes. The BLAS does not need the buffers afterwards.
    #[track_caller]
    pub fn build_blas(&mut self, blas: BlasId, geometries: &[Geometry]) {
        self.build("build_blas", (blas.raw(), geometries, &[]), |store, pin| {
            store.prepare_blas_build(blas, geometries, BuildMode::Build, pin)
        });
    }

    /// Fits an updatable BLAS to vertices or boxes that have moved. This is faster than a build,
    /// but rays get slower the further they move. Counts and indices have to stay as they were.
    #[track_caller]
    pub fn update_blas(&mut self, blas: BlasId, geometries: &[Geometry]) {
        self.build("update_blas", (blas.raw(), geometries, &[]), |store, pin| {
            store.prepare_blas_build(blas, geometries, BuildMode::Update, pin)
        });
    }

    /// Builds a TLAS anew, from instances whose BLASes have had a build recorded.
    ///
    /// The TLAS keeps those BLASes in memory for as long as it refers to them, even if they are
    /// destroyed.
    #[track_caller]
    pub fn build_tlas(&mut self, tlas: TlasId, instances: &[TlasInstance]) {
        self.build("build_tlas", (tlas.raw(), &[], instances), |store, pin| {
            store.prepare_tlas_build(tlas, Instances::Host(instances), BuildMode::Build, pin)
        });
    }

    /// Fits an updatable TLAS to instances that have changed in anything but their number.
    #[track_caller]
    pub fn update_tlas(&mut self, tlas: TlasId, instances: &[TlasInstance]) {
        self.build("update_tlas", (tlas.raw(), &[], instances), |store, pin| {
            store.prepare_tlas_build(tlas, Instances::Host(instances), BuildMode::Update, pin)
        });
    }

    /// Builds a TLAS anew from instances that a shader wrote, each a `daxa_TlasInstance` of 64
    /// bytes. They start at a multiple of 16. One whose BLAS address is zero is left out.
    ///
    /// `blases` are all that the instances may refer to. The TLAS keeps them in memory, as
    /// [`build_tlas`](Self::build_tlas) does.
    #[track_caller]
    pub fn build_tlas_from_buffer(
        &mut self,
        tlas: TlasId,
        instances: impl Into<BufferSlice>,
        blases: &[BlasId],
    ) {
        self.build_from_buffer(
            "build_tlas_from_buffer",
            BuildMode::Build,
            tlas,
            (instances.into(), blases),
        );
    }

    /// [`update_tlas`](Self::update_tlas), with instances as in
    /// [`build_tlas_from_buffer`](Self::build_tlas_from_buffer).
    #[track_caller]
    pub fn update_tlas_from_buffer(
        &mut self,
        tlas: TlasId,
        instances: impl Into<BufferSlice>,
        blases: &[BlasId],
    ) {
        self.build_from_buffer(
            "update_tlas_from_buffer",
            BuildMode::Update,
            tlas,
            (instances.into(), blases),
        );
    }

    #[track_caller]
    fn build_from_buffer(
        &mut self,
        name: &'static str,
        mode: BuildMode,
        tlas: TlasId,
        (slice, blases): (BufferSlice, &[BlasId]),
    ) {
        self.build(name, (tlas.raw(), &[], &[]), |store, pin| {
            store.prepare_tlas_build(tlas, Instances::Buffer(slice, blases), mode, pin)
        });
        self.note(|journal| {
            // Which of the BLASes it reads is not known.
            if let Ok(bytes) = self.bytes(slice) {
                journal.some_bytes(crate::Access::BuildRead, bytes);
            }
        });
    }

    #[track_caller]
    fn build(
        &mut self,
        name: &'static str,
        (id, geometries, instances): (RawId, &[Geometry], &[TlasInstance]),
        prepare: impl FnOnce(&Store, &Pin) -> Result<Build>,
    ) {
        self.record(name, |this| {
            let what = "building an acceleration structure";
            this.store.gpu.require(Features::ACCELERATION_STRUCTURE, what)?;
            this.require_queue(Queue::Compute, what)?;
            let build = prepare(&this.store, &this.list.pin)?;
            this.note(|it| this.note_build(it, id, geometries, instances));
            // SAFETY: the list is recording, its queue computes, and the pin was its own.
            unsafe { build.record(&this.store.gpu, this.list.commands()) };
            Ok(())
        });
    }
}

impl CommandRecorder {
    /// Runs the pipeline's ray-generation shader this many times along each axis. Zero along any
    /// runs none.
    #[track_caller]
    pub fn trace_rays(&mut self, pipeline: &RayTracingPipeline, x: u32, y: u32, z: u32) {
        self.record("trace_rays", |this| {
            this.prepare_trace(pipeline)?;
            let (gpu, in_all) = (&this.store.gpu, pipeline.0.max_invocations);
            let limits = &gpu.adapter.limits;
            let most: [u32; 3] = std::array::from_fn(|axis| {
                limits.max_workgroup_count[axis].saturating_mul(limits.max_workgroup_size[axis])
            });
            let count = u128::from(x) * u128::from(y) * u128::from(z);
            ensure!(
                x <= most[0] && y <= most[1] && z <= most[2] && count <= in_all.into(),
                LimitExceeded,
                "[{x}, {y}, {z}] invocations are more than the device's {most:?}, or {in_all} in \
                 all"
            );
            let (commands, [first, miss, hit, callable]) =
                (this.list.commands(), &pipeline.0.table.regions);
            // SAFETY: the list is recording, all that the pipeline reads is bound, and the zombie
            // of its binding table will wait for the list's pin.
            unsafe {
                gpu.ray_tracing.cmd_trace_rays(commands, first, miss, hit, callable, x, y, z)
            };
            Ok(())
        });
    }

    /// Like [`trace_rays`](Self::trace_rays), with the counts in the first three `u32` of
    /// `arguments`. The access is [`Access::IndirectRead`].
    #[track_caller]
    pub fn trace_rays_indirect(
        &mut self,
        pipeline: &RayTracingPipeline,
        arguments: impl Into<BufferSlice>,
    ) {
        let slice = arguments.into();
        self.record("trace_rays_indirect", |this| {
            this.prepare_trace(pipeline)?;
            let counts = this.bytes(slice)?.first(12)?.aligned(4)?;
            this.note(|it| it.bytes(Access::IndirectRead, counts));
            let counts = counts.address();
            let (commands, [first, miss, hit, callable]) =
                (this.list.commands(), &pipeline.0.table.regions);
            let functions = &this.store.gpu.ray_tracing;
            // SAFETY: as for `trace_rays`. The pipeline's creator vouched for the counts, and every
            // device with ray-tracing pipelines has this form.
            unsafe {
                functions.cmd_trace_rays_indirect(commands, first, miss, hit, callable, counts)
            };
            Ok(())
        });
    }

    fn prepare_trace(&mut self, pipeline: &RayTracingPipeline) -> Result<()> {
        self.require_queue(Queue::Compute, "a ray-tracing pipeline")?;
        self.bind_pipeline(&pipeline.0.pipeline)?;
        self.prepare(BindPoint::RayTracing)
    }
}
