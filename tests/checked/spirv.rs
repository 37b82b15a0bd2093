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

fn glslc(flags: &[&str]) -> Shader {
    let mut command = Command::new("glslc");
    command.args(["-std=460", "-fshader-stage=compute", "-Iinclude", "-o", "-"]);
    let output = command.args(flags).arg(Language::Glsl.file()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Shader::from_spirv(&output.stdout).unwrap()
}

#[test]
fn so_does_old_and_optimised_spirv_from_glslc() {
    for flags in [["--target-env=vulkan1.1", "-O0"], ["--target-env=vulkan1.3", "-O"]] {
        gets_the_checks_that_are_possible(Rig::new(Language::Glsl), glslc(&flags));
    }
}

#[test]
fn plain_glslc_compiles_for_checked_mode_with_a_define_and_line_information() {
    let mut rig = Rig::new(Language::Glsl);
    rig.shader = glslc(&["--target-env=vulkan1.3", "-g", "-DDAXA_CHECKED=1"]);
    let old = rig.buffer("old", &[1]);
    let stale = rig.at(old, 0);
    rig.destroy_buffer(old).unwrap();
    rig.collect_garbage().unwrap();
    assert_eq!(rig.buffer("heir", &[2]).index(), old.index());
    rig.fails("by_id", stale, UseAfterDestroy, Some("old"));
}
