//! The hull and domain stages.

use daxa::ShaderStage::*;
use daxa::*;

use crate::easel::*;
use crate::support::assert_error;

fn sources(modes: &str, [shape, spacing, topology]: [&str; 3], edges: u32) -> [Source; 2] {
    let [glsl, hlsl] = twins("tessellation");
    let quoted = [("SHAPE", shape), ("SPACING", spacing), ("TOPOLOGY", topology)];
    let hlsl = quoted.iter().fold(hlsl, |it, (name, value)| it.define(name, format!("{value:?}")));
    [glsl.define("MODES", modes), hlsl.define("EDGES", edges)]
}

#[test]
fn every_domain_spacing_and_topology_is_as_in_glsl() {
    let easel = Easel::new();
    if !easel.has(Features::TESSELLATION) {
        return;
    }
    let [glsl, hlsl] = twins("tessellation").map(|source| easel.pair(&source));
    let mut seen = Vec::new();
    for (modes, attributes, edges) in [
        ("triangles, fractional_odd_spacing, cw", ["tri", "fractional_odd", "triangle_cw"], 3),
        ("quads, fractional_even_spacing, ccw", ["quad", "fractional_even", "triangle_ccw"], 4),
        ("quads, equal_spacing, point_mode", ["quad", "integer", "point"], 4),
        ("isolines, equal_spacing", ["isoline", "integer", "line"], 2),
    ] {
        let [a, b] = sources(modes, attributes, edges);
        let infos = [(&glsl, a), (&hlsl, b)].map(|(ends, source)| {
            let [control, evaluation] =
                [TessellationControl, TessellationEvaluation].map(|it| easel.shader(&source, it));
            ends.clone().tessellation(control, evaluation, 4)
        });
        seen.push(easel.compare(infos, |pass| pass.draw(0..8, 0..1)));
    }
    for picture in &seen {
        // The second patch covers the first.
        let drawn = picture.colors[0].iter().position(|pixel| pixel[0] != BLANK).unwrap();
        assert_eq!(picture.colors[0][drawn], [13.0 - 0.875, 15.0, 73.0, 1.0]);
        assert!((picture.colors[1][drawn][2] - 3.5).abs() < 1e-3);
    }
    assert_ne!(seen[0].at(1, [1, 1, 0])[3], seen[1].at(1, [1, 1, 0])[3], "both wind one way");
    assert!(seen[2].covered() < seen[1].covered() / 2);
}

#[test]
fn stages_that_disagree_about_the_patch_are_refused() {
    let easel = Easel::new();
    if !easel.has(Features::TESSELLATION) {
        return;
    }
    let vertex = easel.shader(&glsl("void main() {}"), Vertex);
    let hull = hlsl(
        "struct P { float4 at : SV_Position; };
        struct C { float edges[3] : SV_TessFactor; float inside : SV_InsideTessFactor; float h : H; };
        C constants() { C c = { { 1, 1, 1 }, 1, 2 }; return c; }
        [domain(\"tri\")] [partitioning(\"fractional_odd\")] [outputtopology(\"triangle_cw\")]
        [outputcontrolpoints(3)] [patchconstantfunc(\"constants\")]
        P hull(uint i : SV_OutputControlPointID) { P p = { corner(i) }; return p; }",
    );
    let hull = easel.shader(&hull, TessellationControl);
    let link = |layout: &str, input: &str, value: &str| {
        let text = format!(
            "layout({layout}) in; layout(location = 0) {input}; void main() {{ gl_Position = vec4({value}); }}"
        );
        let domain = easel.shader(&glsl(&text), TessellationEvaluation);
        easel.pipeline(&RasterPipelineInfo::new(vertex.clone()).tessellation(
            hull.clone(),
            domain,
            3,
        ))
    };
    let right = "triangles, fractional_odd_spacing, cw";
    link(right, "patch in float h", "h").unwrap();
    for (error, part) in [
        (
            link("quads, fractional_odd_spacing, cw", "patch in float h", "h"),
            "Triangles, the other Quads",
        ),
        (link("triangles, cw", "patch in float h", "h"), "SpacingFractionalOdd"),
        (link(right, "in float h[]", "h[0]"), "`h` at location 0"),
    ] {
        assert_error(&error.unwrap_err(), ErrorKind::LayoutMismatch, &[part]);
    }
}
