//! Every stage of raster, mesh and ray-tracing pipelines, and ray queries.

use daxa::FaultKind::*;
use daxa::ShaderStage::*;
use daxa::shader::ShaderInfo;
use daxa::*;

use crate::rig::*;

include_shared!("tests/checked/stages.inl");

/// A source file whose every stage reads the buffer "source" and leaves a mark.
struct Stages<'a> {
    rig: &'a Rig,
    file: String,
    marks: BufferId,
    source: BufferId,
    push: StagePush,
}

impl<'a> Stages<'a> {
    fn new(rig: &'a Rig, name: &str) -> Self {
        let (marks, source) = (rig.buffer("marks", &[0; 16]), rig.buffer("source", &[5]));
        let push = StagePush {
            marks: rig.address(marks).into(),
            source: rig.address(source).into(),
            ..StagePush::default()
        };
        Self { rig, file: rig.language.file().replace("cases", name), marks, source, push }
    }

    fn shader(&self, stage: ShaderStage) -> Shader {
        self.rig
            .compile_shader(&ShaderInfo::file(&self.file).stage(stage))
            .unwrap_or_else(|error| panic!("{error}"))
    }

    /// The marks since the last call, in the order of the stages.
    fn take_marks(&self) -> Vec<u32> {
        let marks = self.rig.words(self.marks);
        self.rig.write_buffer(self.marks, &[0_u32; 16]).unwrap();
        marks.into_iter().filter(|&mark| mark != 0).collect()
    }

    /// Expects a fault on each of the lines with these tags, and no other.
    #[track_caller]
    fn expect(&self, tags: &[String], kind: FaultKind, resource: &str) -> Vec<Fault> {
        let mut faults = logged_faults(self.rig);
        faults.sort_by_key(|fault| fault.line);
        let lines: Vec<_> = tags.iter().map(|tag| Some(line_of(&self.file, tag))).collect();
        assert_eq!(faults.iter().map(|fault| fault.line).collect::<Vec<_>>(), lines, "{faults:#?}");
        for fault in &faults {
            let found = (fault.kind, fault.resource.as_deref(), fault.pipeline.as_str());
            assert_eq!(found, (kind, Some(resource), "stages"));
            assert!(
                std::path::Path::new(fault.file.as_ref().unwrap()).ends_with(&self.file),
                "{fault}"
            );
        }
        faults
    }

    /// Runs once with a sound pointer, and once with one past the end.
    fn each_reports_its_overrun(&self, stages: &[ShaderStage], run: impl Fn(StagePush)) {
        run(self.push);
        assert_eq!((logged_faults(self.rig), self.take_marks()), (vec![], vec![6; stages.len()]));
        run(StagePush { source: self.rig.address(self.source).byte_add(4).into(), ..self.push });
        let tags: Vec<_> = stages.iter().map(|stage| format!("{stage:?}")).collect();
        self.expect(&tags, Overrun, "source");
        assert_eq!(self.take_marks(), vec![1; stages.len()]);
    }

    fn raster(&self, info: RasterPipelineInfo) -> RasterPipeline {
        let info = info.fragment(self.shader(Fragment)).color(Format::R32Float).name("stages");
        // SAFETY: the device is checked.
        unsafe { self.rig.create_raster_pipeline(&info) }.unwrap()
    }

    /// Draws on 3 by 3 pixels, whose edges take helper invocations, and gives the first.
    fn render(
        &self,
        pipeline: &RasterPipeline,
        push: StagePush,
        draw: impl Fn(&mut RenderPass<'_>),
    ) -> f32 {
        let info = ImageInfo::new_2d(Format::R32Float, 3, 3).usage(ImageUsage::COLOR_ATTACHMENT);
        let target = self.rig.create_image(&info).unwrap();
        self.rig.run(|commands| {
            commands.image_barrier(target, Access::None, Access::ColorAttachment);
            let cleared = Attachment::new(target).clear([-1.0_f32; 4]);
            let mut pass = commands.begin_render_pass(&RenderPassInfo::new().color(cleared));
            pass.set_pipeline(pipeline);
            pass.push_constant(&push);
            draw(&mut pass);
        });
        self.rig.read_image::<f32>(target, Access::ColorAttachment).unwrap()[0]
    }
}

#[test]
fn raster_stages_are_checked() {
    in_both_languages(|rig| {
        if !rig.has(Features::TESSELLATION) {
            return;
        }
        let file = Stages::new(rig, "raster");
        let [control, evaluation] =
            [TessellationControl, TessellationEvaluation].map(|it| file.shader(it));
        let pipeline = file.raster(
            RasterPipelineInfo::new(file.shader(Vertex)).tessellation(control, evaluation, 3),
        );
        let triangle = |pass: &mut RenderPass<'_>| pass.draw(0..3, 0..1);
        let stages = [Vertex, TessellationControl, TessellationEvaluation, Fragment];
        file.each_reports_its_overrun(&stages, |push| {
            assert_eq!(file.render(&pipeline, push, triangle), 0.0)
        });

        let texture = rig.image("texture", ImageUsage::SAMPLED, 4.0, Access::FragmentSampled);
        let (push, sampling) =
            (StagePush { view: texture.into(), ..file.push }, ["texture".into()]);
        let color = file.render(&pipeline, push, |pass| {
            pass.restrict_access("first draw", &[texture.into()], &[]);
            triangle(pass);
            pass.lift_restriction();
            triangle(pass);
        });
        assert_eq!((file.expect(&sampling, Undeclared, "texture")[0].count, color), (9, 4.0));

        rig.destroy_image(texture).unwrap();
        let color = file.render(&pipeline, push, triangle);
        assert_eq!((file.expect(&sampling, UseAfterDestroy, "texture")[0].count, color), (9, 0.0));
    });
}

#[test]
fn task_and_mesh_stages_are_checked() {
    in_both_languages(|rig| {
        if !rig.has(Features::MESH_SHADER) {
            return;
        }
        let file = Stages::new(rig, "raster");
        let pipeline =
            file.raster(RasterPipelineInfo::new_mesh(file.shader(Mesh)).task(file.shader(Task)));
        file.each_reports_its_overrun(&[Task, Mesh, Fragment], |push| {
            assert_eq!(file.render(&pipeline, push, |pass| pass.draw_mesh_tasks(1, 1, 1)), 0.0);
        });
    });
}

/// One box around the origin.
fn world(rig: &Rig) -> TlasId {
    let boxes = rig.buffer_of(&[Aabb { min: [-1.0; 3], max: [1.0; 3] }]);
    let info = BlasInfo::new([BoxGeometry::new(boxes).opaque(false)]);
    // SAFETY: there are no indices, and a barrier follows each build.
    let (blas, tlas) = unsafe {
        (rig.create_blas(&info).unwrap(), rig.create_tlas(&TlasInfo::new(1).name("world")).unwrap())
    };
    rig.run(|commands| {
        commands.build_blas(blas, &info.geometries);
        commands.barrier(Access::BuildWrite, Access::BuildRead);
        commands.build_tlas(tlas, &[TlasInstance::new(blas)]);
        commands.barrier(Access::BuildWrite, Access::TraceRead);
    });
    tlas
}

#[test]
fn ray_tracing_stages_are_checked() {
    in_both_languages(|rig| {
        if !rig.has(Features::RAY_TRACING_PIPELINE) {
            return;
        }
        let mut file = Stages::new(rig, "rays");
        file.push.tlas = world(rig);
        let stages = [RayGeneration, Intersection, AnyHit, ClosestHit, Miss, Callable];
        let [start, intersection, any_hit, closest_hit, miss, callable] =
            stages.map(|it| file.shader(it));
        let group = HitGroup::boxes(intersection).any_hit(any_hit).closest_hit(closest_hit);
        let info =
            RayTracingPipelineInfo::new(start).hit_group(group).miss(miss).callable(callable);
        // SAFETY: the device is checked, and the shaders use only the first record of each kind.
        let pipeline = unsafe { rig.create_ray_tracing_pipeline(&info.name("stages")) }.unwrap();
        let trace = |push| {
            rig.run(|commands| {
                commands.push_constant::<StagePush>(&push);
                commands.trace_rays(&pipeline, 2, 1, 1);
            });
        };
        file.each_reports_its_overrun(&stages, trace);

        rig.destroy_tlas(file.push.tlas).unwrap();
        trace(file.push);
        assert_eq!(file.expect(&["trace".into()], UseAfterDestroy, "world")[0].count, 2);
        assert_eq!(file.take_marks(), [6; 3], "both rays miss");
    });
}

#[test]
fn a_ray_query_in_a_stale_or_forbidden_tlas_finds_nothing() {
    in_both_languages(|rig| {
        if !rig.has(Features::RAY_QUERY) {
            return;
        }
        let (file, tlas) = (Stages::new(rig, "rays"), world(rig));
        let info = ComputePipelineInfo::new(file.shader(Compute)).name("stages");
        // SAFETY: the device is checked.
        let pipeline = unsafe { rig.create_compute_pipeline(&info) }.unwrap();
        let finds = |tlas, guarded: &[ResourceId]| {
            rig.run(|commands| {
                commands.restrict_access("node", guarded, &[]);
                commands.set_pipeline(&pipeline);
                commands.push_constant(&StagePush { tlas, ..file.push });
                commands.dispatch(1, 1, 1);
            });
            file.take_marks()[0] == 2
        };
        assert!(finds(tlas, &[]) && !finds(TlasId::NULL, &[]));
        assert_eq!(logged_faults(rig), []);
        assert!(!finds(tlas, &[tlas.into()]));
        file.expect(&["query".into()], Undeclared, "world");
        let line = here(rig.destroy_tlas(tlas));
        assert!(!finds(tlas, &[]));
        assert_destroyed_at(&file.expect(&["query".into()], UseAfterDestroy, "world")[0], line);
    });
}
