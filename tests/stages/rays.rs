//! The ray-tracing stages.

use daxa::ShaderStage::*;
use daxa::*;

use crate::easel::*;

#[test]
fn every_system_value_of_every_ray_stage_is_as_in_glsl() {
    let easel = Easel::new();
    if !easel.has(Features::RAY_TRACING_PIPELINE) {
        return;
    }
    let triangle = easel.buffer_of(&[[-1.0_f32, -1.0, 0.0], [1.0, -1.0, 0.0], [0.0, 1.0, 0.0]]);
    let cube = easel.buffer_of(&[-1.0_f32, -1.0, -1.0, 1.0, 1.0, 1.0]);
    let infos =
        [BlasInfo::new([TriangleGeometry::new(triangle)]), BlasInfo::new([BoxGeometry::new(cube)])];
    // SAFETY: the geometry is valid, and barriers keep the builds and the rays apart.
    let (blases, tlas) = unsafe {
        (
            infos.each_ref().map(|info| easel.create_blas(info).unwrap()),
            easel.create_tlas(&TlasInfo::new(2)).unwrap(),
        )
    };
    let instances = [0, 1].map(|at| {
        let columns =
            [[2.0, 0.0, 0.0], [0.5, 1.0, 0.0], [0.0, 0.0, 0.5], [10.0 * at as f32, 0.0, 0.25]];
        TlasInstance::new(blases[at])
            .transform(columns)
            .custom_index(70 + at as u32)
            .hit_group_offset(at as u32)
    });
    easel.run(|commands| {
        (0..2).for_each(|at| commands.build_blas(blases[at], &infos[at].geometries));
        commands.barrier(Access::BuildWrite, Access::BuildRead);
        commands.build_tlas(tlas, &instances);
        commands.barrier(Access::BuildWrite, Access::TraceRead);
    });

    let [glsl, hlsl] = twins("rays").map(|source| {
        let [first, miss, callable, intersection, any_hit, closest_hit] =
            [RayGeneration, Miss, Callable, Intersection, AnyHit, ClosestHit]
                .map(|it| easel.shader(&source, it));
        let info = [HitGroup::triangles(), HitGroup::boxes(intersection)].into_iter().fold(
            RayTracingPipelineInfo::new(first).miss(miss).callable(callable),
            |info, group| {
                info.hit_group(group.any_hit(any_hit.clone()).closest_hit(closest_hit.clone()))
            },
        );
        // SAFETY: the shaders stay within the rows.
        let pipeline = unsafe { easel.create_ray_tracing_pipeline(&info) }.unwrap();
        let rows = easel.buffer_of(&[[BLANK; 4]; 150]);
        easel.run(|commands| {
            commands.push_constant(&[
                bytemuck::cast::<_, u64>(tlas),
                bytemuck::cast(easel.address(rows)),
            ]);
            commands.trace_rays(&pipeline, 1, 3, 1);
        });
        easel.read_buffer::<Pixel>(rows).unwrap()
    });
    for (place, (&a, &b)) in glsl.iter().zip(&hlsl).enumerate() {
        assert!(is_near(a, b), "row {place}: {a:?} is not {b:?}");
    }
    let row = |ray: usize, stage: usize, number: usize| hlsl[(ray * 5 + stage) * 10 + number];
    let payloads = [[1.0, 3.0, 4.0, 30.0], [1.0, 3.0, 4.0, 31.0], [2.0, 1.0, 1.0, 32.0]];
    assert_eq!([0, 1, 2].map(|ray| row(ray, 0, 0)), payloads);
    assert_eq!(row(1, 4, 4), [1.0, 71.0, 0.0, 0.0]);
    assert_eq!(row(1, 2, 6), [13.0, 2.0, 1.75, 13.0]);
    assert_eq!(row(1, 4, 8), [5.0, 6.0, 42.0, 0.0]);
}
