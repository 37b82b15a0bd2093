//! What the two shader languages have to make of the same text.

use daxa::shader::ShaderInfo;

use crate::project::{LANGUAGES, Language, Project};
use crate::support::{self, TestDevice};

/// Runs a shader from [`Language::writing`] on a word that holds 20.
fn evaluate(device: &TestDevice, shader: &ShaderInfo) -> u32 {
    let (pipeline, result) = (device.compute(shader), device.buffer_of(&[20_u32]));
    device.run(|commands| {
        commands.set_pipeline(&pipeline);
        commands.push_constant(&device.address(result));
        commands.dispatch(1, 1, 1);
    });
    device.read_buffer(result).unwrap()[0]
}

#[test]
fn switches_that_nobody_defined_stay_undefined_and_pointers_convert_to_read_only() {
    let head = "#include <daxa/daxa.inl>
        #if defined(DAXA_RAY_TRACING) || defined(DAXA_CHECKED)
        #define STEP 2
        #else
        #define STEP 1
        #endif
        uint next(daxa_BufferPtr(daxa_u32) p) { return deref(p) + STEP; }";
    let (device, project) = (support::device(), Project::new());
    for language in LANGUAGES {
        assert_eq!(evaluate(&device, &project.shader(language, head, "next(push.result)")), 21);
    }
}

#[test]
fn a_read_write_pointer_is_passed_as_a_constant_read_only_one() {
    let head = "#include <daxa/daxa.inl>
        uint peek(uint n, const daxa_BufferPtr(daxa_u32) p) { return n + deref(p); }";
    let source = Language::Glsl.writing(head, "peek(2u, push.result)");
    assert_eq!(evaluate(&support::device(), &ShaderInfo::glsl(source)), 22);
}

#[test]
fn daxa_sizeof_is_the_stride() {
    let head = "#include <daxa/daxa.inl>
        struct Flags { daxa_b32 a; daxa_b32 b; daxa_u32 n; };
        struct Padded { daxa_u64 p; daxa_u32 n; };";
    let source = Language::Hlsl.writing(head, "100 * daxa_sizeof(Flags) + daxa_sizeof(Padded)");
    assert_eq!(evaluate(&support::device(), &ShaderInfo::hlsl(source)), 1216);
}
