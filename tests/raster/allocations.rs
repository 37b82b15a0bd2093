//! Recording a pass allocates nothing.

use daxa::*;

use crate::counting::ALLOCATIONS;
use crate::studio::*;

#[test]
fn a_pass_allocates_only_to_compile_a_variant_once() {
    let studio = Studio::new();
    let (canvas, depth) = (studio.target(COLOR), studio.target(DEPTH));
    let pipelines = [(); 2].map(|()| studio.pipeline(&studio.plain().depth(DEPTH)));
    let (push, buffer) = (studio.push(&four_bars()), studio.buffer_of(&[0_u32; 8]));
    let allocations = |wireframe| {
        let mut commands = studio.recorder();
        let before = ALLOCATIONS.get();
        let mut pass = commands.begin_render_pass(&cleared(canvas).depth(depth).name("scene"));
        pass.set_overrides(&RasterOverrides::new().wireframe(wireframe));
        pass.set_index_buffer(buffer, IndexType::U32);
        for pipeline in &pipelines {
            pass.set_pipeline(pipeline);
            pass.push_constant(&push);
            pass.set_scissor(pass.area());
            pass.draw(0..6, 0..1);
            pass.draw_indexed(0..6, 0, 0..1);
            pass.draw_indirect(buffer, 2, 16);
        }
        drop(pass);
        let count = ALLOCATIONS.get() - before;
        drop(commands.finish().unwrap());
        count
    };
    // The first check of a push constant's type is remembered too.
    allocations(false);
    assert_eq!(allocations(false), 0);
    assert!(allocations(true) > 0);
    assert_eq!(allocations(true), 0);
}
