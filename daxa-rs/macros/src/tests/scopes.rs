//! A name that a struct or a namespace declares hides that of the file.

use super::{assert_reads, assert_refuses};

fn without_glsl(text: &str) -> String {
    format!("#if DAXA_LANGUAGE != DAXA_LANGUAGE_GLSL\n{text}\n#endif")
}

#[test]
fn fields_see_the_members_of_their_struct_first() {
    assert_reads(&[
        (
            &without_glsl(
                "static const int N = 2; struct A { static const int N = 5, M = N + 1; int a[N], b[M]; }; \
                 struct B { int a[N]; };",
            ),
            "N: i32 = 2\nA { i32[5] a@0; i32[6] b@20; } 44\nB { i32[2] a@0; } 8",
        ),
        (
            &without_glsl(
                "typedef int T; struct A { typedef daxa_u64 T; T a; }; struct B { T b; };",
            ),
            "A { u64 a@0; } 8\nB { i32 b@0; } 4\nT = i32",
        ),
    ]);
}

#[test]
fn a_member_that_cannot_be_shared_is_not_taken_for_the_outer_name() {
    assert_refuses(&[
        (
            &without_glsl("static const int N = 2; struct A { enum { N = 5 }; int a[N]; };"),
            "a.inl:2: field `A::a`: `N`: GLSL has no enums",
        ),
        (
            &without_glsl("struct B { int b; }; struct A { struct B { double b; }; B b; };"),
            "a.inl:2: field `A::b`: `B`: GLSL cannot define one struct inside another",
        ),
    ]);
}

#[test]
fn a_struct_in_a_namespace_sees_its_constants_first() {
    let header = "static const int N = 2;\n#ifdef __cplusplus\nnamespace n { const int N = 5;\n#endif\n\
        struct A { int a[N]; };\n#ifdef __cplusplus\n}\n#endif";
    assert_refuses(&[(
        header,
        "a.inl:5: field `A::a`: it is a `daxa_i32[5]` in C++ but a `daxa_i32[2]` in GLSL",
    )]);
}
