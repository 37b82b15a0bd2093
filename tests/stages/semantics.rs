//! How the stages of a pipeline meet.

use daxa::ShaderStage::*;
use daxa::shader::{ShaderInfo, compile};
use daxa::*;

use crate::easel::*;
use crate::support::assert_error;

/// Each value is the number of its place, from 1.
const VERTEX: &str = r#"
    #define SLOT(N) TEXCOORD##N
    static const int TWO = 2;
    namespace shared_types { struct Inner<T> { T first : FIRST, second : Second1; }; }
    typedef shared_types::Inner<float> Pair;
    struct Counted { float a; float b[TWO]; float c; };
    struct Out {
        float x : SLOT(0);
        static const int IGNORED = 1 < 2 ? 3 : 4;
        Pair pair;
        float vertex() { return x + pair.first; }
        float4 at : SV_Position;
        Counted counted : TEXCOORD3;
    };
    Out vertex(uint i : SV_VertexID, out float extra : EXTRA) {
        Out o;
        o.x = 1; o.pair.first = 2; o.pair.second = 3; o.at = corner(i);
        o.counted.a = 4; o.counted.b = { 5, 6 }; o.counted.c = 7;
        extra = 8;
        return o;
    }"#;

#[test]
fn hlsl_stages_meet_by_semantic_in_any_order_and_with_gaps() {
    let easel = Easel::new();
    // The semantics have to survive being shipped.
    let vertex = easel.shader(&hlsl(VERTEX), Vertex);
    let vertex = Shader::from_spirv(bytemuck::cast_slice(vertex.spirv())).unwrap();
    let link = |parameters: &str, value: &str| {
        let text = format!(
            "struct In {{ float s : SECOND1; float f : first0; }};\nfloat4 pixel({parameters}) : SV_Target {{ return float4({value}); }}"
        );
        RasterPipelineInfo::new(vertex.clone()).fragment(easel.shader(&hlsl(&text), Fragment))
    };
    let info = link(
        "float c : TEXCOORD6, In i, float unread : NOWHERE, float x : TEXCOORD",
        "c, i.s, i.f, x",
    );
    assert_eq!(easel.first_pixels(&info)[0], [7.0, 3.0, 2.0, 1.0]);
    let info =
        link("float e : EXTRA, float b[2] : TEXCOORD4, float a : TEXCOORD3", "e, b[0], b[1], a");
    assert_eq!(easel.first_pixels(&info)[0], [8.0, 5.0, 6.0, 4.0]);

    for (parameters, parts) in [
        ("float v : NORMAL", ["`v` (NORMAL0)", "same semantic"]),
        ("nointerpolation int v : EXTRA", ["`v` at location", "of its type"]),
        ("float2 v : EXTRA", ["`v` at location", "of its type"]),
    ] {
        let error = easel.pipeline(&link(parameters, "v.x, 0, 0, 0")).unwrap_err();
        assert_error(&error, ErrorKind::LayoutMismatch, &parts);
    }
}

#[test]
fn stages_that_only_agree_in_their_order_or_locations_still_meet() {
    let easel = Easel::new();
    let pixel = "float4 pixel(In i) : SV_Target { return float4(i.a, i.b, 0, 0); }";
    let vertex = "Out vertex(uint i : SV_VertexID) { Out o = { 1, 2, corner(i) }; return o; }";
    for (outputs, inputs) in [
        ("float u : U; float v : V;", "float a : TEXCOORD0; float b : TEXCOORD1;"),
        ("float u; float v : SAME;", "float a; float b : SAME;"),
        (
            "[[vk::location(5)]] float u : A; [[vk::location(2)]] float v : B;",
            "[[vk::location(2)]] float b : A; [[vk::location(5)]] float a : B;",
        ),
    ] {
        let text = format!(
            "struct Out {{ {outputs} float4 at : SV_Position; }}; struct In {{ {inputs} }}; {vertex} {pixel}"
        );
        assert_eq!(
            easel.first_pixels(&easel.pair(&hlsl(&text)))[0],
            [1.0, 2.0, 0.0, 0.0],
            "{inputs}"
        );
    }
}

#[test]
fn the_languages_mix_by_location_and_a_module_may_hold_the_struct() {
    let (easel, dir) = (Easel::new(), tempfile::tempdir().unwrap());
    let module = "module types; public struct V { public float4 at : SV_Position; public float a : A; public float b : B; }";
    std::fs::write(dir.path().join("types.slang"), module).unwrap();
    let source = hlsl(
        "import types; V vertex(uint i : SV_VertexID) { V v = { corner(i), 1, 2 }; return v; }",
    );
    let compiled = compile(&source.stage(Vertex).include_dir(dir.path())).unwrap();
    assert_eq!(compiled.warnings, []);
    for source in [
        hlsl("float4 pixel(float b : B) : SV_Target { return b; }"),
        glsl(
            "layout(location = 1) in float b; layout(location = 0) out vec4 c; void main() { c = vec4(b); }",
        ),
    ] {
        let info = RasterPipelineInfo::new(compiled.shader.clone())
            .fragment(easel.shader(&source, Fragment));
        assert_eq!(easel.first_pixels(&info)[0], [2.0; 4]);
    }
}

#[test]
fn a_semantic_that_cannot_be_told_or_kept_is_named() {
    let text = "struct A { float a : A; }; struct Of<T> { T inner; }; float4 pixel(Of<A> v) : SV_Target { return v.inner.a; }";
    let warnings = compile(&hlsl(text).stage(Fragment)).unwrap().warnings;
    assert!(warnings[0].message.contains("semantic of `v.inner.a`"), "{warnings:?}");

    let text = "void vertex(out float a : SV_CullDistance0, out float b : SV_CullDistance1) { a = 1; b = 2; }";
    let error = compile(&hlsl(text).stage(Vertex)).unwrap_err();
    assert!(error.to_string().contains("float d[2] : SV_CullDistance"), "{error}");
    assert_eq!(error.diagnostics()[0].line, Some(2));
}

#[test]
fn a_shader_attribute_gives_the_stage_unless_another_was_asked_for() {
    let easel = Easel::new();
    let text = "#include <daxa/daxa.inl>
        [shader(\"fragment\")] float4 main() : SV_Target1 { return DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_FRAGMENT ? 1 : 0; }";
    let compiled = compile(&ShaderInfo::hlsl(text)).unwrap();
    assert_eq!(compiled.warnings, []);
    let vertex = easel.shader(
        &hlsl("float4 vertex(uint i : SV_VertexID) : SV_Position { return corner(i); }"),
        Vertex,
    );
    assert_eq!(
        easel.first_pixels(&RasterPipelineInfo::new(vertex).fragment(compiled.shader))[1],
        [1.0; 4]
    );

    let error = compile(&ShaderInfo::hlsl(text).stage(Compute)).unwrap_err();
    assert_eq!(error.diagnostics()[0].line, Some(2));
    assert!(error.to_string().contains("'pixel' stage"), "{error}");
}
