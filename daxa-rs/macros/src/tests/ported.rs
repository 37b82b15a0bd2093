//! The forms that headers for C++ and Slang use.

use super::{assert_reads, assert_refuses};

fn split(host: &str, shader: &str) -> String {
    format!("#ifdef __cplusplus\n{host}\n#else\n{shader}\n#endif\n")
}

#[test]
fn names_in_our_namespace_are_the_plain_types() {
    assert_reads(&[
        (
            "struct A { daxa::RWTexture2DId<vector<float, 4>> a, b; daxa::TextureCubeIndex<float> c[2]; };",
            "A { ImageViewId a@0; ImageViewId b@8; ImageViewIndex[2] c@16; } 24",
        ),
        (
            "struct A { daxa::f32vec3 a; daxa::types::b32 b; daxa::SamplerId c; daxa::BufferIndex d; daxa_SamplerIndex e; };",
            "A { f32vec3 a@0; b32 b@12; SamplerId c@16; BufferIndex d@24; SamplerIndex e@28; } 32",
        ),
        ("static const daxa::u32 N = daxa::u32(3) * 2;", "N: u32 = 6"),
    ]);
}

#[test]
fn glm_stands_for_our_types_on_the_host() {
    let with = |host: &str, shader: &str| {
        split(&format!("#include <glm/glm.hpp>\n#define T {host}"), &format!("#define T {shader}"))
            + "struct A { T x; };"
    };
    assert_reads(&[
        (&with("glm::vec3", "daxa_f32vec3"), "A { f32vec3 x@0; } 12"),
        (&with("glm::f32vec2", "daxa_f32vec2"), "A { f32vec2 x@0; } 8"),
        (&with("glm::u32vec4", "daxa_u32vec4"), "A { u32vec4 x@0; } 16"),
        (&with("glm::ivec2", "daxa_i32vec2"), "A { i32vec2 x@0; } 8"),
        (&with("glm::mat4", "daxa_f32mat4x4"), "A { f32mat4x4 x@0; } 64"),
        (&with("glm::f32mat4x3", "daxa_f32mat4x3"), "A { f32mat4x3 x@0; } 48"),
    ]);
    assert_refuses(&[
        (&with("glm::mat3x4", "daxa_f32mat4x3"), "a.inl:7: field `A::x`: it is a `daxa_f32mat3x4`"),
        (&with("glm::bvec2", "daxa_b32vec2"), "a.inl:7: field `A::x`: `glm::bvec2` is not"),
        ("struct A { glm::vec3 x; };", "a.inl:1: in GLSL: field `A::x`: only C++ has `glm::vec3`"),
    ]);
}

#[test]
fn a_bool_is_accepted_where_padding_hides_its_size() {
    assert_reads(&[
        ("struct A { bool a = true; int b; bool c; };", "A { b32 a@0 = 1; i32 b@4; b32 c@8; } 12"),
        ("struct A { bool a; daxa_u64 b; };", "A { b32 a@0; u64 b@8; } 16"),
    ]);
    for fields in [
        "int a; bool x, y;",
        "bool x; uint8_t y; int z;",
        "uint8_t a; bool x; daxa_u64 z;",
        "bool x[1]; int z;",
    ] {
        let header = format!("struct A {{ {fields} }};");
        assert_refuses(&[(&header, "a.inl:1: field `A::x`: `bool` has 1 byte")]);
    }
}

#[test]
fn a_stride_that_differs_is_refused_only_if_the_header_steps_by_it() {
    let with = |code: &str| {
        format!(
            "struct P {{ daxa_u64 p; daxa_u32 n; }}; DAXA_DECL_BUFFER_PTR(P);
            struct A {{ daxa_BufferPtr(P) one; daxa_RWBufferPtr(P) two[2]; daxa_BufferPtr(int) all; }};
            #if DAXA_SHADER\nvoid f(A a, int i) {{ {code}; }}\n#endif"
        )
    };
    let read = "P { u64 p@0; u32 n@8; } 16\nA { BufferPtr(P) one@0; RWBufferPtr(P)[2] two@8; BufferPtr(i32) all@24; } 32";
    for code in ["", "deref(a.two[i]).n + 1", "deref_i(a.all, deref(a.one).n)", "g(a.one, i)"] {
        assert_reads(&[(&with(code), read)]);
    }
    for code in [
        "deref_i(a.one, i)",
        "advance(a.two[i], 1)",
        "a.one[i]",
        "deref(a.one + i)",
        "deref_i(daxa_BufferPtr(P)(a.all), i)",
    ] {
        assert_refuses(&[(&with(code), "a.inl:1: pointers to `P`: their stride is 16")]);
    }
}

#[test]
fn a_plain_pointer_is_an_address() {
    assert_reads(&[(
        "struct A { A* a; const float *b[2]; int const* c; int** d; };",
        "A { RWBufferPtr(A) a@0; BufferPtr(f32)[2] b@8; BufferPtr(i32) c@24; RWBufferPtr(RWBufferPtr(i32)) d@32; } 40",
    )]);
}

#[test]
fn an_enum_is_shared_if_a_field_has_it() {
    let field = "struct A { E x; };";
    assert_reads(&[
        ("enum E { P };", ""),
        ("namespace a { enum E { P }; } namespace b { enum E { Q }; }", ""),
        (
            "enum class E : daxa_u32 { P = 2, Q, R = Q << 1, S = 0x80000000, }; struct A { E x = E::R; E y = E::S; };",
            "E = E\nA { E x@0 = 6; E y@4 = 2147483648; } 8",
        ),
        (&(split("enum E { P };", "#define E int") + field), "E = E\nA { E x@0; } 4"),
    ]);
    assert_refuses(&[
        (
            &(split("enum E { P, Q };", "enum E { Q, P };") + field),
            "a.inl:6: field `A::x`: `E` has other values in C++ than in GLSL",
        ),
        (
            &format!("enum E {{ P = 0x80000000 }}; {field}"),
            "a.inl:1: field `A::x`: enum `E`: 2147483648 is no",
        ),
        (
            &format!("enum E : char {{ P }}; {field}"),
            "a.inl:1: field `A::x`: enum `E`: its type has",
        ),
    ]);
}

#[test]
fn what_no_shader_sees_gets_none_of_these() {
    let host = "#if !DAXA_SHADER
        enum E { P }; using V = glm::vec3;
        struct A { const char* name; }; struct B { bool b; int n; }; struct C { E e; }; struct D { V v; };
        #endif";
    assert_reads(&[(host, "")]);
}
