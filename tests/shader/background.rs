//! Pipelines that are built in the background, and virtual files in a manager.

use daxa::shader::{
    CompileError, PipelineHandle, PipelineManager, PipelineManagerInfo, ShaderInfo,
};
use daxa::*;

use crate::project::{Language, Project};
use crate::support::{self, PATIENCE, TestDevice, assert_error};

fn add(manager: &mut PipelineManager, shader: ShaderInfo) -> PipelineHandle<ComputePipeline> {
    manager.add_in_background([shader], |device, shaders| {
        // SAFETY: the shaders write one word to the address that they are given.
        unsafe { device.create_compute_pipeline(&ComputePipelineInfo::new(shaders[0].clone())) }
    })
}

fn result(device: &TestDevice, pipeline: &ComputePipeline) -> u32 {
    let word = device.own(device.buffer_of(&[0_u32]));
    device.run(|commands| {
        commands.set_pipeline(pipeline);
        commands.push_constant(&device.address(*word));
        commands.dispatch(1, 1, 1);
    });
    device.read_buffer(*word).unwrap()[0]
}

#[test]
fn a_pipeline_outlives_a_failed_first_build_and_works_once_its_files_are_mended() {
    let (device, project) = (support::device(), Project::new());
    let mut manager = PipelineManager::new(&device, &PipelineManagerInfo::new()).unwrap();
    let file = |name: &str, value: &str| {
        ShaderInfo::file(project.write(name, Language::Glsl.writing("", value)))
    };
    let good: Vec<_> =
        (0..6).map(|it| add(&mut manager, file(&format!("{it}.glsl"), &it.to_string()))).collect();
    let wrong = add(&mut manager, file("wrong.glsl", "oops"));
    let absent = add(&mut manager, ShaderInfo::file(project.path("absent.glsl")));
    let removed = add(&mut manager, file("removed.glsl", "1"));
    manager.remove(removed).unwrap();
    assert_error(&manager.get(good[0]).unwrap_err(), ErrorKind::InvalidState, &["not built yet"]);

    let reloads = manager.wait_for_builds();
    assert_eq!(reloads.iter().map(|it| it.result.is_ok()).filter(|&it| it).count(), 6);
    assert!(
        reloads.iter().any(|it| it.is_for(wrong) && it.to_string().starts_with("cannot build"))
    );
    assert!(good.iter().map(|&it| result(&device, manager.get(it).unwrap())).eq(0..6));
    assert!(CompileError::of(&manager.get(wrong).unwrap_err()).is_some());
    assert_eq!(manager.get(absent).unwrap_err().kind(), ErrorKind::Io);
    assert!(manager.wait_for_builds().is_empty());

    for (handle, name) in [(wrong, "wrong.glsl"), (absent, "absent.glsl")] {
        file(name, "7");
        while manager.get(handle).is_err() {
            assert!(manager.wait_for_reload(PATIENCE));
            manager.reload_all();
        }
        assert_eq!(result(&device, manager.get(handle).unwrap()), 7);
    }
}

#[test]
fn a_change_of_a_virtual_file_rebuilds_even_where_no_file_is_watched() {
    let (device, project) = (support::device(), Project::new());
    let mut manager =
        PipelineManager::new(&device, &PipelineManagerInfo::new().watch(false)).unwrap();
    let shader = project.shader(Language::Glsl, "#include <settings.h>", "QUALITY");
    let own = add(&mut manager, shader.clone().virtual_file("settings.h", "#define QUALITY 9"));
    let shared = add(&mut manager, shader);
    manager.wait_for_builds();
    assert_error(&manager.get(shared).unwrap_err(), ErrorKind::ShaderCompile, &["settings.h"]);
    for quality in [1, 2] {
        manager.set_virtual_file("settings.h", &format!("#define QUALITY {quality}"));
        assert!(manager.wait_for_reload(PATIENCE));
        assert!(manager.reload_all().iter().all(|reload| reload.result.is_ok()));
        assert_eq!([shared, own].map(|it| result(&device, manager.get(it).unwrap())), [quality, 9]);
    }
}
