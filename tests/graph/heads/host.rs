//! The same heads in C and C++.

use std::mem::offset_of;
use std::process::Command;

use super::{IdlePush, Probe, Pyramid, StepPush, Typed, VandalPush};

/// Fails unless the compiler takes `source`, with every warning fatal.
#[track_caller]
fn compile(compiler: &str, standard: &str, source: &str) {
    let dir = tempfile::tempdir().unwrap();
    let path = dir.path().join("main.c");
    std::fs::write(&path, source).unwrap();
    let mut command = Command::new(compiler);
    command.args([standard, "-fsyntax-only", "-Wall", "-Wextra", "-Wpedantic", "-Werror"]);
    let output = command.args(["-Iinclude", "-Itests/graph/heads"]).arg(path).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn cpp_has_the_layouts_of_rust() {
    let facts = [
        ("offsetof(StepPush, uses)", offset_of!(StepPush, uses)),
        ("offsetof(StepPush, term)", offset_of!(StepPush, term)),
        ("offsetof(Pyramid::AttachmentShaderBlob, base)", offset_of!(Pyramid, base)),
        ("offsetof(Probe::AttachmentShaderBlob, result)", offset_of!(Probe, result)),
        ("offsetof(IdlePush, value)", offset_of!(IdlePush, value)),
        ("offsetof(Typed::AttachmentShaderBlob, source)", offset_of!(Typed, source)),
        ("sizeof(VandalPush)", size_of::<VandalPush>()),
    ];
    let asserts = facts.map(|(fact, value)| format!("static_assert({fact} == {value});\n"));
    compile(
        "g++",
        "-std=c++20",
        &format!("#include <cstddef>\n#include <heads.inl>\n{}", asserts.concat()),
    );
}

#[test]
fn c_has_the_blob_with_plain_ids_for_typed_ones() {
    let source = "#include <daxa/utils/task_graph.inl>
        DAXA_DECL_TASK_HEAD_BEGIN(Blur, 2)
        DAXA_TH_IMAGE_TYPED(SAMPLE, daxa::Texture2DId<float4>, source)
        DAXA_TH_IMAGE_TYPED_MIP_ARRAY(WRITE, daxa::RWTexture2DIndex<float4>, mips, 4)
        DAXA_DECL_TASK_HEAD_END
        struct Push { DAXA_TH_BLOB(Blur, uses) daxa_u32 radius; };
        _Static_assert(sizeof(Blur) == 24 && sizeof(struct Push) == 32, \"\");\n";
    compile("gcc", "-std=c11", source);
}
