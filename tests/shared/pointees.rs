//! The structs behind pointers are checked against the host, between stages, and on a reload.

use std::fs;
use std::process::Command;

use daxa::shader::{PipelineManager, PipelineManagerInfo, ShaderInfo};
use daxa::*;

use crate::languages::{both, with_main};
use crate::support::{PATIENCE, TestDevice, assert_error, device};
use crate::tools::{HEADERS, INCLUDE, run};

daxa::include_shared!("tests/shared/headers/pointees.inl");

const HEADER: &str = "#include <headers/pointees.inl>\nDAXA_DECL_PUSH_CONSTANT(Lighting, push)";
const USE_ALL: &str = "
    deref(deref(deref_i(push.lamps, push.index).next).shadows[1]).size = 2048;
    deref(push.atlas).texels[1] = 7;";

/// The outcome of recording a dispatch with a `Lighting`. Nothing is submitted.
fn record(device: &TestDevice, pipeline: &ComputePipeline) -> Result<()> {
    let mut commands = device.recorder();
    commands.set_pipeline(pipeline);
    commands.push_constant(&Lighting::new());
    commands.dispatch(1, 1, 1);
    commands.finish().map(drop)
}

#[test]
fn the_header_s_own_structs_are_accepted_and_reached() {
    let device = device();
    for shader in both(&with_main(HEADER, USE_ALL)) {
        let (shadow, atlas) = (device.buffer_of(&[Shadow::new()]), device.buffer_of(&[0_u32; 2]));
        let lamps = device.buffer_of(&[Lamp::new(); 2]);
        let first = Lamp { shadows: [device.address(shadow).into(); 2], ..Lamp::new() };
        let second = Lamp { next: device.address(lamps).into(), ..Lamp::new() };
        device.write_buffer(lamps, &[first, second]).unwrap();
        let (lamps, pipeline) = (device.address(lamps).into(), device.compute(&shader));
        device.run(|commands| {
            commands.set_pipeline(&pipeline);
            commands
                .push_constant(&Lighting! { lamps, atlas: device.address(atlas).into(), index: 1 });
            commands.dispatch(1, 1, 1);
        });
        assert_eq!(device.read_buffer::<Shadow>(shadow).unwrap()[0].size, 2048);
        assert_eq!(device.read_buffer::<u32>(atlas).unwrap(), [0, 7]);
    }
}

#[test]
fn a_define_that_changes_a_struct_behind_a_pointer_is_refused() {
    let device = device();
    for (name, value, parts) in [
        (
            "CASCADES",
            "3",
            [
                "`Shadow` behind `lamps->shadows[0]`",
                "`size` (u32) at offset 16",
                "`size` (u32) at offset 12",
            ],
        ),
        (
            "WEIGHT",
            "daxa_u32",
            ["`Lamp` behind `lamps`", "`weight` (f32) at offset 32", "`weight` (u32) at offset 32"],
        ),
        (
            "SWAPPED",
            "1",
            ["`Lamp` behind `lamps`", "`color` (u32) at offset 24", "`color` (u32) at offset 28"],
        ),
        (
            "LONGER",
            "1",
            ["`Lamp` behind `lamps`", "nothing at offset 36", "`extra` (u32) at offset 36"],
        ),
        (
            "TEXELS",
            "199999",
            ["`Atlas` behind `atlas`", "`texels[199999]` (u32)", "nothing at offset 799996"],
        ),
    ] {
        for shader in both(&with_main(HEADER, USE_ALL)) {
            let error = record(&device, &device.compute(&shader.define(name, value))).unwrap_err();
            assert_error(&error, ErrorKind::LayoutMismatch, &parts);
        }
    }
}

#[test]
fn a_pointer_that_glsl_steps_by_another_stride_is_refused() {
    let device = device();
    for (declaration, index, stride) in [
        ("DAXA_DECL_BUFFER_PTR(Lamp)", "push.index", 36),
        ("DAXA_DECL_BUFFER_PTR(Lamp)", "1", 36),
        ("DAXA_DECL_BUFFER_PTR_ALIGN(Lamp, 16)", "push.index", 48),
    ] {
        let [glsl, _] =
            both(&with_main(HEADER, &format!("deref_i(push.lamps, {index}).color = 1;")));
        let error = record(&device, &device.compute(&glsl.define("LAMP_POINTER", declaration)))
            .unwrap_err();
        assert_error(
            &error,
            ErrorKind::LayoutMismatch,
            &["a stride of 40", &format!("a stride of {stride}")],
        );
    }
}

#[test]
fn what_gives_right_results_is_accepted() {
    let device = device();
    let own = |lamp: &str, pointee: &str, body: &str| {
        let declarations = format!(
            "#include <daxa/daxa.inl>\n{lamp}
            struct Own {{ daxa_RWBufferPtr({pointee}) lamps; daxa_u64 atlas; daxa_u32 index; }};
            DAXA_DECL_PUSH_CONSTANT(Own, push)"
        );
        both(&with_main(&declarations, body))
    };
    let words = "struct Words { daxa_u32 words[10]; };\nDAXA_DECL_BUFFER_PTR(Words)";
    let in_bytes =
        "deref(daxa_RWBufferPtr(Lamp)(as_address(push.lamps) + push.index * 64)).color = 1;";
    for shaders in [
        // A struct that differs, but that the shader never looks at.
        both(&with_main(HEADER, "deref(push.lamps).color = 1;")).map(|it| it.define("CASCADES", 3)),
        // A stride that differs, but that nothing steps by.
        both(&with_main(HEADER, "deref(push.lamps).color = 1;"))
            .map(|it| it.define("LAMP_POINTER", "DAXA_DECL_BUFFER_PTR(Lamp)")),
        both(&with_main(HEADER, in_bytes)),
        own("", "daxa_u32", "deref_i(push.lamps, push.index) = 0;"),
        own(words, "Words", "deref(push.lamps).words[push.index] = 0;"),
    ] {
        for shader in shaders {
            record(&device, &device.compute(&shader)).unwrap_or_else(|error| panic!("{error}"));
        }
    }

    let stale = "struct Old { daxa_u64 next; daxa_u32 color; daxa_u32 range; };\nDAXA_DECL_BUFFER_PTR_ALIGN(Old, 8)";
    for shader in own(stale, "Old", "deref(push.lamps).color = 0;") {
        let error = record(&device, &device.compute(&shader)).unwrap_err();
        assert_error(
            &error,
            ErrorKind::LayoutMismatch,
            &["`color` (u32) at offset 24", "at offset 8"],
        );
    }
}

#[test]
fn ready_spirv_is_checked_with_or_without_its_names() {
    let (device, dir) = (device(), tempfile::tempdir().unwrap());
    let text = with_main(
        "#version 460\n#include <pointees.inl>\nDAXA_DECL_PUSH_CONSTANT(Lighting, push)",
        USE_ALL,
    );
    fs::write(dir.path().join("a.comp"), text).unwrap();
    for (level, cascades) in [("-O0", 4), ("-O0", 3), ("-O", 4), ("-O", 3)] {
        let mut glslc = Command::new("glslc");
        glslc.current_dir(&dir).args([
            level,
            "--target-env=vulkan1.2",
            "-I",
            INCLUDE,
            "-I",
            HEADERS,
        ]);
        run(glslc.args([&format!("-DCASCADES={cascades}"), "a.comp"]));
        let shader = Shader::from_spirv(&fs::read(dir.path().join("a.spv")).unwrap()).unwrap();
        // SAFETY: it is never submitted.
        let pipeline = unsafe { device.create_compute_pipeline(&ComputePipelineInfo::new(shader)) };
        match record(&device, &pipeline.unwrap()) {
            Ok(()) => assert_eq!(cascades, 4, "{level}"),
            Err(error) => {
                assert_eq!(cascades, 3, "{error}");
                assert_error(
                    &error,
                    ErrorKind::LayoutMismatch,
                    &["`Shadow`", "(u32) at offset 12"],
                );
            }
        }
    }
}

#[test]
fn the_stages_of_a_pipeline_have_to_agree() {
    let device = device();
    let size = "float(deref(deref(push.lamps).shadows[0]).size)";
    let [vertex, _] = both(&format!("{HEADER}\nvoid main() {{ gl_Position = vec4({size}); }}"));
    let [_, fragment] = both(&format!("{HEADER}\nfloat4 main() : SV_Target {{ return {size}; }}"));
    let create = |cascades: u32| {
        let vertex = device.compile_shader(&vertex.clone().stage(ShaderStage::Vertex)).unwrap();
        let fragment = fragment.clone().stage(ShaderStage::Fragment).define("CASCADES", cascades);
        let info =
            RasterPipelineInfo::new(vertex).fragment(device.compile_shader(&fragment).unwrap());
        // SAFETY: it never draws.
        unsafe { device.create_raster_pipeline(&info.color(Format::Rgba8Unorm)) }
    };
    create(4).unwrap();
    let parts = ["the stages of", "`Shadow` behind", "`size` (u32) at offset 16", "at offset 20"];
    assert_error(&create(5).unwrap_err(), ErrorKind::LayoutMismatch, &parts);
}

#[test]
fn a_reload_that_changes_a_struct_behind_a_pointer_keeps_the_old_pipeline() {
    let device = device();
    for language in ["glsl", "hlsl"] {
        let dir = tempfile::tempdir().unwrap();
        let path = dir.path().join("main").with_extension(language);
        let save = |defines: &str, body: &str| {
            let declarations = format!(
                "{defines}\n#include <pointees.inl>\nDAXA_DECL_PUSH_CONSTANT(Lighting, push)"
            );
            fs::write(&path, with_main(&declarations, body)).unwrap();
        };
        save("", USE_ALL);
        let mut manager = PipelineManager::new(&device, &PipelineManagerInfo::new()).unwrap();
        // SAFETY: no version of it is ever submitted.
        let handle =
            unsafe { manager.add_compute(&ShaderInfo::file(&path).include_dir(HEADERS)) }.unwrap();
        // A report may still be about an earlier or a half-written file.
        let mut wait_for = |is_wanted: &dyn Fn(&Result<()>) -> bool| loop {
            assert!(manager.wait_for_reload(PATIENCE));
            if manager.reload_all().iter().any(|reload| is_wanted(&reload.result)) {
                break record(&device, manager.get(handle).unwrap()).unwrap();
            }
        };
        for (defines, message) in [
            (
                "#define CASCADES 5",
                "had `size` (u32) at offset 16 and now has `size` (u32) at offset 20",
            ),
            ("#define SWAPPED", "lamps` had `color` (u32) at offset 24"),
        ] {
            save(defines, USE_ALL);
            wait_for(&|result| {
                result.as_ref().is_err_and(|it| {
                    it.kind() == ErrorKind::LayoutMismatch && it.to_string().contains(message)
                })
            });
        }
        save("", "deref(push.lamps).color = 2;");
        wait_for(&Result::is_ok);
    }
}
