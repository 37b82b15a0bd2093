//! What only some compilers see: their attributes and pragmas, and the types that the host lacks.

use super::{assert_reads, assert_refuses};

const MACROS: &str = "#if defined(_MSC_VER)
    #define BEFORE(n) __declspec(align(n))
    #define PACK(...) __pragma(pack(__VA_ARGS__))
    #else
    #define BEFORE(n)
    #define PACK(...)
    #endif
    #if defined(__GNUC__)
    #define GNU(...) __attribute__((__VA_ARGS__))
    #else
    #define GNU(...)
    #endif\n";

#[test]
fn an_attribute_or_pragma_that_moves_something_is_refused() {
    let pair = "struct A { int a; daxa_u64 b; };";
    for (header, message) in [
        (
            "struct GNU(aligned(16)) A { int a; };",
            "struct `A`: its size is 4 in Rust but 16 in C++ with GCC",
        ),
        ("typedef struct { int a; } GNU(aligned) A;", "struct `A`: its size is 4 in Rust but 16"),
        (
            "BEFORE(8) struct A { int a; };",
            "struct `A`: its size is 4 in Rust but 8 in C++ with MSVC",
        ),
        ("struct A { int a, b GNU(aligned(8)); };", "field `A::b`: its offset is 4 in Rust but 8"),
        (
            "struct A { int a; daxa_u64 b; } GNU(packed);",
            "field `A::b`: its offset is 8 in Rust but 4",
        ),
        (
            "struct GNU(aligned(8)) B { int a, b; }; struct A { int a; B b; };",
            "field `A::b`: its offset is 4 in Rust but 8",
        ),
        (
            &format!("PACK(push, 4) {pair}"),
            "field `A::b`: its offset is 8 in Rust but 4 in C++ with MSVC",
        ),
        (&format!("_Pragma(\"pack(2)\") {pair}"), "field `A::b`: its offset is 8 in Rust but 4"),
        (
            "PACK(1) DAXA_DECL_UNIFORM_BUFFER(0) A { int a; daxa_u64 b; };",
            "field `A::b`: its offset is 8 in Rust but 4",
        ),
        (
            "typedef int T GNU(aligned(8)); struct A { int a; T b; };",
            "in C++ with GCC on Linux: field `A::b`: type `T`: `aligned` changes",
        ),
    ] {
        assert_refuses(&[(&format!("{MACROS}{header}"), &format!("a.inl:13: {message}"))]);
    }
}

#[test]
fn one_that_moves_nothing_is_accepted() {
    for header in [
        "struct GNU(aligned(16), visibility(\"default\")) A { daxa_u64 a, b; };",
        "BEFORE(16) struct A { daxa_u64 a GNU(unused), b; } GNU(packed);",
        "PACK(push, outer, 1) PACK(push, 2) PACK(pop, outer) struct A { daxa_u64 a, b; };",
        "_Pragma(\"pack(4)\") struct A { _Pragma(\"GCC diagnostic push\") daxa_u64 a, b; };",
    ] {
        assert_reads(&[(&format!("{MACROS}{header}"), "A { u64 a@0; u64 b@8; } 16")]);
    }
}

#[test]
fn fields_that_depend_on_the_compiler_are_refused() {
    assert_refuses(&[
        (
            "struct A { int a;\n#ifdef _WIN32\nint b;\n#endif\n};",
            "a.inl:3: field `A::b`: C++ with MSVC on Windows has it here and C++ does not",
        ),
        (
            "struct A { int a;\n#if DAXA_LANGUAGE == DAXA_LANGUAGE_C\n_Alignas(8)\n#endif\nint b; };",
            "a.inl:5: field `A::b`: its offset is 4 in Rust but 8 in C with GCC",
        ),
        (
            "struct A { int a; static int b; };",
            "a.inl:1: field `A::b`: GLSL has it here and C++ does not",
        ),
        (
            "struct A { int a; // C:\\ \nint b; };",
            "a.inl:1: this comment ends in a backslash and a blank",
        ),
    ]);
}

#[test]
fn a_pointer_that_only_shaders_see_steps_alike_in_both() {
    let hidden = |text: &str| format!("#if DAXA_SHADER\n{text}\n#endif");
    let vector = "#if DAXA_LANGUAGE == DAXA_LANGUAGE_GLSL\n#define half3 f16vec3\n#endif\nstruct H { half3 v; };";
    assert_refuses(&[
        (
            &hidden("struct H { float16_t v; }; DAXA_DECL_BUFFER_PTR(H)"),
            "a.inl:2: pointers to `H`: their stride is 2 in HLSL but 4 in GLSL\n\
             fix: declare them with `DAXA_DECL_BUFFER_PTR_ALIGN(H, 2)`",
        ),
        (
            &hidden("DAXA_DECL_BUFFER_PTR(float16_t)"),
            "a.inl:2: pointers to `float16_t`: their stride is 2",
        ),
        (
            &hidden(&format!("{vector} DAXA_DECL_BUFFER_PTR(H)")),
            "a.inl:5: pointers to `H`: their stride is 6",
        ),
        (
            &hidden(
                "struct H { daxa_u64 a; bool b; }; DAXA_DECL_BUFFER_PTR(H) void f(daxa_BufferPtr(H) p) { p++; }",
            ),
            "a.inl:2: pointers to `H`: their stride is 16 in HLSL but 12",
        ),
    ]);
    assert_reads(&[
        (&hidden("struct H { float16_t v; }; DAXA_DECL_BUFFER_PTR_ALIGN(H, 2)"), ""),
        (&hidden("struct H { float16_t u, v; }; DAXA_DECL_BUFFER_PTR(H)"), ""),
        // HLSL cannot read this one.
        (&hidden("struct H { f16vec3 v; }; DAXA_DECL_BUFFER_PTR(H)"), ""),
    ]);
}
