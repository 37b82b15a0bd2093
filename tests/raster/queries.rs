//! Occlusion and pipeline-statistics queries.

use daxa::ErrorKind::*;
use daxa::*;

use crate::studio::*;
use crate::support::assert_error;

#[test]
fn queries_count_samples_and_vertices() {
    let studio = Studio::new();
    let pool = |kind| studio.create_query_pool(&QueryPoolInfo::new(kind, 3)).unwrap();
    let (pipeline, statistics) = (studio.pipeline(&studio.plain()), pool(QueryKind::Statistics));
    let push = studio.push(&[columns(0..3, 0.5, RED), columns(20..30, 0.5, RED)]);
    for (kind, seen) in [(QueryKind::PreciseOcclusion, 24), (QueryKind::Occlusion, 1)] {
        let (occlusion, canvas) = (pool(kind), studio.target(COLOR));
        studio.run(|commands| {
            commands.reset_queries(&occlusion, 0..3);
            commands.begin_query(&statistics, 1);
            let mut pass = commands.begin_render_pass(&cleared(canvas));
            pass.set_pipeline(&pipeline);
            pass.push_constant(&push);
            pass.begin_query(&occlusion, 2);
            pass.draw(0..6, 0..1);
            pass.end_query(&occlusion);
            pass.begin_query(&occlusion, 0);
            pass.draw(0..6, 1..2);
        });
        let samples = occlusion.read().unwrap().into_iter().map(|it| it.map(|it| it.samples));
        assert_eq!(samples.collect::<Vec<_>>(), [Some(0), None, Some(seen)]);
        let counts = statistics.read().unwrap()[1].unwrap();
        assert_eq!([counts.vertices, counts.primitives, counts.compute_invocations], [12, 4, 0]);
        assert!(counts.fragment_invocations >= 24);
    }
}

#[test]
fn a_query_out_of_order_is_refused() {
    let studio = Studio::new();
    let info = QueryPoolInfo::new(QueryKind::Occlusion, 2).name("seen");
    let (pool, canvas) = (studio.create_query_pool(&info).unwrap(), studio.target(COLOR));
    let in_pass = |draw: &dyn Fn(&mut RenderPass<'_>)| {
        studio.refusal(|commands| {
            commands.reset_queries(&pool, 0..1);
            draw(&mut commands.begin_render_pass(&cleared(canvas)));
        })
    };
    assert_error(&in_pass(&|it| it.begin_query(&pool, 1)), InvalidState, &["\"seen\"", "reset"]);
    assert_error(&in_pass(&|it| it.begin_query(&pool, 2)), OutOfBounds, &["2..3"]);
    assert_error(&in_pass(&|it| it.end_query(&pool)), InvalidState, &["no query"]);
    let nested = in_pass(&|it| (0..2).for_each(|_| it.begin_query(&pool, 0)));
    assert_error(&nested, InvalidState, &["active"]);
    let twice = in_pass(&|it| {
        it.begin_query(&pool, 0);
        it.end_query(&pool);
        it.begin_query(&pool, 0);
    });
    assert_error(&twice, InvalidState, &["used since"]);
}
