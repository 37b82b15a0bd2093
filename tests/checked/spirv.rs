//! SPIR-V that was made for checked mode, and SPIR-V that was not.

use std::process::Command;

use daxa::FaultKind::*;
use daxa::*;

use crate::rig::*;

#[test]
fn switched_off_it_leaves_no_trace() {
    // The upper half of the masks that mark IDs, and the opcode of OpLine with its length.
    let is_trace = |word: &u32| word & !3 == 0xDA8A_C4E0 || *word == 4 << 16 | 8;
    for language in Language::BOTH {
        let traces =
            |checked| language.shader(checked).spirv().iter().copied().filter(is_trace).count();
        assert!(traces(true) > 0);
        assert_eq!(traces(false), 0, "{language:?}");
    }
}

/// Everything but the generation and the line.
fn gets_the_checks_that_are_possible(mut rig: Rig, shader: Shader) {
    rig.shader = shader.name("ready");
    let (buffer, texture) = (rig.buffer("data", &[1, 2]), rig.texture("texture", 5.0));
    let sampler_id = rig.create_sampler(&SamplerInfo::new().filter(Filter::Nearest)).unwrap();
    let push = Push { view: texture.into(), sampler_id, ..rig.at(buffer, 1) };
    assert_eq!(rig.passes("by_id", push), [2; 4]);
    assert_eq!(rig.passes("sample", push), [5; 4]);

    let expect = |case, push, kind, resource| {
        rig.run(|commands| rig.record(commands, case, push));
        let faults = logged_faults(&rig);
        let found: Vec<_> =
            faults.iter().map(|it| (it.kind, it.resource.as_deref(), it.line)).collect();
        assert_eq!(found, [(kind, Some(resource), None)], "{case}");
        assert_says(&faults[0], r#"shader "ready": "#);
    };
    expect("write", rig.at(buffer, 2), Overrun, "data");
    expect("fetch_uint", push, WrongViewType, "texture");
    rig.destroy_sampler(sampler_id).unwrap();
    expect("sample", push, UseAfterDestroy, "");
    rig.destroy_buffer(buffer).unwrap();
    expect("by_id", push, UseAfterDestroy, "data");
}

#[test]
fn spirv_that_was_compiled_without_checks_gets_those_that_are_possible() {
    for language in Language::BOTH {
        gets_the_checks_that_are_possible(Rig::new(language), language.shader(false));
    }
}

#[test]
fn so_does_old_and_optimised_spirv_from_glslc() {
    let folder = tempfile::tempdir().unwrap();
    for flags in [["--target-env=vulkan1.1", "-O0"], ["--target-env=vulkan1.3", "-O"]] {
        let out = folder.path().join("cases.spv");
        let mut glslc = Command::new("glslc");
        glslc.args([
            "-std=460",
            "-fshader-stage=compute",
            "-Iinclude",
            Language::Glsl.file(),
            "-o",
        ]);
        assert!(glslc.arg(&out).args(flags).status().unwrap().success());
        let shader = Shader::from_spirv(&std::fs::read(out).unwrap()).unwrap();
        gets_the_checks_that_are_possible(Rig::new(Language::Glsl), shader);
    }
}
