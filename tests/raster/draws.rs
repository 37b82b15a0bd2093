//! Every kind of draw puts the right quads on the canvas.

use daxa::*;

use crate::Push;
use crate::studio::*;

/// Never a valid argument, so that reading the padding between records shows.
const JUNK: u32 = 0xdead;

#[test]
fn direct_draws_take_their_ranges() {
    let studio = Studio::new();
    let pipeline = studio.pipeline(&studio.plain());
    let row = |vertices, instances| {
        studio.row(studio.paint(&pipeline, &four_bars(), |pass| pass.draw(vertices, instances)))
    };
    assert_eq!(row(0..24, 0..1), "RRGGBBRR");
    assert_eq!(row(6..12, 0..1), "..GG....");
    assert_eq!(row(6..12, 1..3), "....BBRR");
    assert_eq!(row(6..6, 0..1), "........");
    assert_eq!(row(0..6, 2..2), "........");
}

#[test]
fn each_draw_of_a_pass_can_upload_its_own_quads() {
    let studio = Studio::new();
    let canvas = studio.paint(&studio.pipeline(&studio.plain()), &four_bars(), |pass| {
        let [_, second, third, fourth] = four_bars();
        for (quads, count) in [(pass.upload(&second), 1), (pass.upload_slice(&[third, fourth]), 2)]
        {
            pass.push_constant(&Push { quads, ..Push::default() });
            pass.draw(0..6 * count, 0..1);
        }
    });
    assert_eq!(studio.row(canvas), "..GGBBRR");
}

#[test]
fn indexed_draws_take_either_type_and_a_signed_offset() {
    let studio = Studio::new();
    let pipeline = studio.pipeline(&studio.plain());
    let indices: Vec<u16> = [0, 0].into_iter().chain(18..24).chain(6..12).collect();
    let wide: Vec<u32> = indices.iter().copied().map(u32::from).collect();
    let buffers = [
        (studio.buffer_of(&indices).slice(4..), IndexType::U16),
        (studio.buffer_of(&wide).slice(8..), IndexType::U32),
    ];
    for (buffer, index_type) in buffers {
        let row = |indices, offset, instances| {
            studio.row(studio.paint(&pipeline, &four_bars(), |pass| {
                pass.set_index_buffer(buffer, index_type);
                pass.draw_indexed(indices, offset, instances);
            }))
        };
        assert_eq!(row(0..12, 0, 0..1), "..GG..RR");
        assert_eq!(row(0..12, -6, 0..1), "RR..BB..");
        assert_eq!(row(6..12, 0, 1..2), "....BB..");
    }
}

#[test]
fn indirect_draws_follow_stride_count_and_maximum() {
    let studio = Studio::new();
    if !studio.has(Features::DRAW_INDIRECT_COUNT) {
        return;
    }
    let pipeline = studio.pipeline(&studio.plain());
    let plain =
        studio.buffer_of(&[[JUNK; 5], [6, 1, 18, 0, JUNK], [6, 2, 0, 0, JUNK]]).slice(20..56);
    let indexed = studio.buffer_of(&[[6_i32, 1, 0, 18, 0], [6, 2, 6, -6, 0]]);
    let indices = studio.buffer_of(&(0..12).collect::<Vec<u32>>());
    let counts = studio.buffer_of(&[0_u32, 1, 2]);
    let row = |draw: &dyn Fn(&mut RenderPass<'_>)| {
        studio.row(studio.paint(&pipeline, &four_bars(), |pass| {
            pass.set_index_buffer(indices, IndexType::U32);
            draw(pass);
        }))
    };
    let after = ["........", "......RR", "RRGG..RR"];
    for (count, expected) in (0..).zip(after) {
        assert_eq!(row(&|pass| pass.draw_indirect(plain, count, 20)), expected);
        assert_eq!(row(&|pass| pass.draw_indexed_indirect(indexed, count, 20)), expected);
    }
    for (count, most) in [(0, 2), (1, 2), (2, 2), (2, 1), (2, 0)] {
        let (expected, count) =
            (after[count.min(most) as usize], counts.slice(4 * u64::from(count)..));
        assert_eq!(row(&|pass| pass.draw_indirect_count(plain, count, most, 20)), expected);
        assert_eq!(
            row(&|pass| pass.draw_indexed_indirect_count(indexed, count, most, 20)),
            expected
        );
    }
}

#[test]
fn mesh_shaders_draw_directly_and_indirectly_with_and_without_a_task_shader() {
    let studio = Studio::new();
    if !studio.has(Features::MESH_SHADER | Features::DRAW_INDIRECT_COUNT) {
        return;
    }
    let mesh = source(ShaderStage::Mesh);
    let alone = studio.meshes(&mesh);
    let launched =
        studio.meshes(&mesh.define("AFTER_TASK", 1)).task(studio.stage(ShaderStage::Task));
    let records = studio.buffer_of(&[[0, 1, 1, JUNK], [1, 1, 1, JUNK]]);
    let counts = studio.buffer_of(&[1_u32, 2]);
    for (info, expected) in [(alone, "RR......"), (launched, "..GGBB..")] {
        let pipeline = studio.pipeline(&info);
        let row = |draw: &dyn Fn(&mut RenderPass<'_>)| {
            studio.row(studio.paint(&pipeline, &four_bars(), draw))
        };
        assert_eq!(row(&|pass| pass.draw_mesh_tasks(1, 1, 1)), expected);
        assert_eq!(row(&|pass| pass.draw_mesh_tasks_indirect(records, 2, 16)), expected);
        assert_eq!(
            row(&|pass| pass.draw_mesh_tasks_indirect_count(records, counts, 2, 16)),
            "........"
        );
        let both = counts.slice(4..);
        assert_eq!(
            row(&|pass| pass.draw_mesh_tasks_indirect_count(records, both, 2, 16)),
            expected
        );
    }
}

#[test]
fn one_pass_switches_between_mesh_and_vertex_pipelines() {
    let studio = Studio::new();
    if !studio.has(Features::MESH_SHADER) {
        return;
    }
    let [meshes, vertices] =
        [studio.meshes(&source(ShaderStage::Mesh)), studio.plain()].map(|it| studio.pipeline(&it));
    let canvas = studio.paint(&meshes, &four_bars(), |pass| {
        pass.draw_mesh_tasks(1, 1, 1);
        pass.set_pipeline(&vertices);
        pass.draw(18..24, 0..1);
        pass.set_pipeline(&meshes);
        pass.draw_mesh_tasks(2, 1, 1);
    });
    assert_eq!(studio.row(canvas), "RRGG..RR");
}

#[test]
fn tessellation_makes_vertices_between_the_corners() {
    let studio = Studio::new();
    if !studio.has(Features::TESSELLATION) {
        return;
    }
    let [control, evaluation] =
        [ShaderStage::TessellationControl, ShaderStage::TessellationEvaluation]
            .map(|it| studio.stage(it));
    let vertex =
        studio.compile(&shader::ShaderInfo::glsl("void main() {}").stage(ShaderStage::Vertex));
    let info = RasterPipelineInfo::new(vertex)
        .tessellation(control, evaluation, 2)
        .fragment(studio.stage(ShaderStage::Fragment))
        .color(COLOR);
    let canvas = studio
        .paint(&studio.pipeline(&info), &[columns(0..8, 0.5, RED)], |pass| pass.draw(0..2, 0..1));
    // A parabola through five points, with straight lines between them.
    let at_vertex = |quarter: usize| quarter as f32 * (1.0 - quarter as f32 / 4.0);
    for (place, pixel) in studio.texels(canvas).into_iter().enumerate() {
        let (left, along) = (place % 8 / 2, [0.25, 0.75][place % 2]);
        let red = at_vertex(left) * (1.0 - along) + at_vertex(left + 1) * along;
        assert_near(pixel, [red, 0.0, 0.0, 1.0]);
    }
}

#[test]
fn points_lines_and_strips_cover_their_pixels() {
    let studio = Studio::new();
    let vertex = studio.compile(&source(ShaderStage::Vertex).define("POINTS", 1));
    let info =
        RasterPipelineInfo::new(vertex).fragment(studio.stage(ShaderStage::Fragment)).color(COLOR);
    let rows = |info: RasterPipelineInfo, quads: &[_], indices: &[u16]| {
        let buffer = studio.buffer_of(indices);
        studio.rows(studio.paint(&studio.pipeline(&info), quads, |pass| {
            pass.set_index_buffer(buffer, IndexType::U16);
            pass.draw_indexed(0..indices.len() as u32, 0, 0..1);
        }))
    };
    let with = |topology| info.clone().topology(topology);

    let corners = [quad([1.5, 0.5], [6.5, 2.5], 0.5, RED)];
    let points = rows(with(Topology::Points), &corners, &[0, 1, 5]);
    assert_eq!(points[..4], [".R......", "........", ".R....R.", "........"]);

    // The lines end outside the canvas, since drivers differ on the pixel at an end.
    let wide = [quad([-2.0, 0.5], [10.0, 2.5], 0.5, GREEN)];
    let (on, off) = ("GGGGGGGG", "........");
    assert_eq!(rows(with(Topology::Lines), &wide, &[2, 0, 1, 0])[..3], [on, off, off]);
    assert_eq!(rows(with(Topology::LineStrip), &wide, &[2, 0, 1, 5])[..3], [on, off, on]);

    let strips = with(Topology::TriangleStrip).primitive_restart(true);
    let two = rows(strips, &four_bars(), &[0, 1, 2, 5, u16::MAX, 12, 13, 14, 17]);
    assert_eq!(two, ["RR..BB.."; 8]);
}

#[test]
fn empty_indices_viewports_scissors_and_areas_draw_nothing() {
    let studio = Studio::new();
    let (pipeline, words) =
        (studio.pipeline(&studio.plain()), studio.buffer_of(&[6_u32, 1, 0, 0, 0]));
    let canvas = studio.paint(&pipeline, &four_bars(), |pass| {
        pass.set_index_buffer(words.slice(20..), IndexType::U32);
        pass.draw_indexed(0..0, 0, 0..1);
        pass.draw_indexed_indirect(words, 1, 20);
        for extent in [[0, 8], [8, 0]] {
            pass.set_viewport(Rect::new([0; 2], extent));
            pass.draw(0..24, 0..1);
        }
        pass.set_viewport(pass.area());
        pass.set_scissor(Rect::new([100, 0], [0, 8]));
        pass.draw(0..24, 0..1);
        pass.set_scissor(pass.area());
        pass.draw(0..12, 0..1);
    });
    let nowhere = cleared(canvas).area(Rect::new([0; 2], [0, 2]));
    studio.pass(&nowhere, &pipeline, &four_bars(), |pass| pass.draw(0..24, 1..2));
    assert_eq!(studio.rows(canvas), ["RRGG...."; 8]);
}
