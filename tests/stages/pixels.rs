//! The vertex and fragment stages.

use daxa::ShaderStage::*;
use daxa::*;

use crate::easel::*;

#[test]
fn every_system_value_of_vertices_and_pixels_is_as_in_glsl() {
    let easel = Easel::new();
    let infos = twins("pixels").map(|source| easel.pair(&source));
    let picture = easel.compare(infos.clone(), |pass| pass.draw(6..12, 5..8));
    // The first triangle of instance 6, and the second of instance 5.
    assert_eq!(picture.at(0, [0, 0, 0]), [6.0, 6.0, 0.0, 0.0]);
    assert_eq!(picture.at(0, [7, 6, 1]), [9.0, 5.0, 0.0, 1.0]);
    assert_ne!(picture.at(2, [0, 0, 0])[2], picture.at(2, [7, 6, 0])[2], "both face one way");
    assert_eq!(picture.at(3, [0, 0, 0])[..2], [21.0, 43.0]);
    // The last row is clipped, and one pixel discarded.
    assert_eq!(picture.covered(), 2 * (SIDE * (SIDE - 1) - 1));
    assert_eq!((picture.depth[SIDE + 3], picture.stencil[SIDE + 3]), (3.5 / 16.0, 2));

    let indices = easel.buffer_of(&[0_u32, 1, 2]);
    let records = easel.buffer_of(&[[3_u32, 1, 0, 12, 2], [3, 1, 0, 15, 4]]);
    let picture = easel.compare(infos, |pass| {
        pass.set_index_buffer(indices, IndexType::U32);
        pass.draw_indexed_indirect(records, 2, 20);
    });
    assert_eq!(picture.at(0, [0, 0, 0]), [12.0, 2.0, 0.0, 0.0]);
    assert_eq!(picture.at(0, [7, 6, 0]), [15.0, 4.0, 1.0, 0.0]);
}

#[test]
fn so_is_every_system_value_of_samples() {
    let easel = Easel::new();
    let infos =
        twins("pixels").map(|source| easel.pair(&source.define("PER_SAMPLE", 1)).samples(4));
    let picture = easel.compare(infos, |pass| pass.draw(0..6, 0..1));
    // Sample 2 is masked out.
    assert_eq!(picture.at(1, [1, 1, 0])[0], (0.0 + 1.0 + BLANK + 3.0) / 4.0);
}

#[test]
fn a_shader_that_reads_the_base_gets_numbers_to_add_it_to() {
    let easel = Easel::new();
    let numbers = |parameters: &str, value: &str| {
        let source = hlsl(&format!(
            "struct V {{ float4 at : SV_Position; nointerpolation float4 numbers : NUMBERS; }};
            V vertex({parameters}) {{ V v = {{ corner(i % 3), float4({value}) }}; return v; }}
            float4 pixel(V v) : SV_Target {{ return v.numbers; }}"
        ));
        easel.draw(&easel.pair(&source), |pass| pass.draw(6..9, 5..6)).at(0, [0; 3])
    };
    let bases = "int first : SV_StartVertexLocation, int start : SV_StartInstanceLocation";
    let direct3d = format!("uint i : SV_VertexID, uint n : SV_InstanceID, {bases}");
    assert_eq!(numbers(&direct3d, "i, n, first, start"), [0.0, 0.0, 6.0, 5.0]);
    assert_eq!(numbers(&direct3d, "i + first, n, 0, 0"), [6.0, 5.0, 0.0, 0.0]);
    let vulkan = format!("{bases}, int i : SV_VulkanVertexID, int n : SV_VulkanInstanceID");
    assert_eq!(numbers(&vulkan, "i, n, i - first, n - start"), [6.0, 5.0, 0.0, 0.0]);
}

#[test]
fn what_the_fragment_shader_has_no_output_for_is_left_as_it_was() {
    let easel = Easel::new();
    let vertex = easel.shader(
        &hlsl("float4 vertex(uint i : SV_VertexID) : SV_Position { return corner(i); }"),
        Vertex,
    );
    let sources = [
        glsl(
            "layout(location = 0) out vec4 unused; layout(location = 1) out vec2 a;
            layout(location = 3) out float b; void main() { a = vec2(1, 2); b = 3; }",
        ),
        hlsl("float pixel(out float2 a : SV_TARGET1) : sv_target3 { a = float2(1, 2); return 3; }"),
    ];
    for source in sources {
        let info =
            RasterPipelineInfo::new(vertex.clone()).fragment(easel.shader(&source, Fragment));
        let expected =
            [[BLANK; 4], [1.0, 2.0, BLANK, BLANK], [BLANK; 4], [3.0, BLANK, BLANK, BLANK]];
        assert_eq!(easel.first_pixels(&info), expected);
    }
}

#[test]
fn a_point_is_one_pixel_wide_unless_the_shader_says_otherwise() {
    let easel = Easel::new();
    let fragment = easel
        .shader(&glsl("layout(location = 0) out vec4 c; void main() { c = vec4(1); }"), Fragment);
    for (source, pixels) in [
        (glsl("void main() { gl_Position = vec4(0.125, 0.125, 0, 1); }"), 1),
        (
            glsl(
                "out gl_PerVertex { vec4 gl_Position; }; void main() { gl_Position = vec4(0.125, 0.125, 0, 1); }",
            ),
            1,
        ),
        (glsl("void main() { gl_Position = vec4(0.125, 0.125, 0, 1); gl_PointSize = 3; }"), 9),
        (hlsl("float4 vertex() : SV_Position { return float4(0.125, 0.125, 0, 1); }"), 1),
        (
            hlsl(
                "float4 vertex(out float size : SV_PointSize) : SV_Position { size = 3; return float4(0.125, 0.125, 0, 1); }",
            ),
            9,
        ),
    ] {
        let info =
            RasterPipelineInfo::new(easel.shader(&source, Vertex)).fragment(fragment.clone());
        let picture = easel.draw(&info.topology(Topology::Points), |pass| pass.draw(0..1, 0..1));
        assert_eq!(picture.covered(), pixels);
    }
}
