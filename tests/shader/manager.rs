//! What a manager does with a change, and its caches.

use std::fs;
use std::time::Duration;

use daxa::shader::{CompileError, PipelineManager, PipelineManagerInfo, ShaderInfo};
use daxa::*;

use crate::project::{LANGUAGES, Language, Project};
use crate::support::{PATIENCE, assert_error, device};
use crate::watching::{Live, written_by};

#[test]
fn the_swap_waits_for_the_application_and_spares_work_in_flight() {
    let (device, project) = (device(), Project::new());
    let mut live = Live::new(&device, &project.shader(Language::Glsl, "", "1"));
    assert!(live.manager.reload_all().is_empty() && !live.manager.wait_for_reload(Duration::ZERO));
    project.shader(Language::Glsl, "", "2");
    assert!(live.manager.wait_for_reload(PATIENCE));
    assert_eq!(live.value(), 1);

    let result = device.buffer_of(&[0u32]);
    let mut commands = device.recorder();
    commands.set_pipeline(live.manager.get(live.handle).unwrap());
    commands.push_constant(&device.address(result));
    commands.dispatch(1, 1, 1);
    let held = device.hold(commands.finish().unwrap());
    live.report(|reload| reload.result.is_ok());
    device.collect_garbage().unwrap();
    held.release();
    assert_eq!((device.read_buffer::<u32>(result).unwrap()[0], live.value()), (1, 2));
}

#[test]
fn a_failed_reload_keeps_the_last_good_pipeline_and_gives_file_and_line() {
    let device = device();
    for language in LANGUAGES {
        let project = Project::new();
        let header = project.write("f.h", "uint f() { return 1; }");
        let mut live = Live::new(&device, &project.shader(language, "#include \"f.h\"", "f()"));
        project.write("f.h", "\n\nuint f() { return oops; }");
        let error = live.report(|reload| reload.to_string().contains("oops")).result.unwrap_err();
        let first = &CompileError::of(&error).unwrap().diagnostics()[0];
        assert_eq!((first.file.as_ref(), first.line), (Some(&header), Some(3)));
        assert_eq!(live.value(), 1);
        project.write("f.h", "uint f() { return 3; }");
        assert_eq!(live.reloaded(), 3);
    }
}

#[test]
fn a_reload_that_swaps_two_fields_of_one_type_is_refused() {
    let (device, project) = (device(), Project::new());
    let shader = |fields: &str| {
        let push = format!("struct P {{ uint {fields}; }}; DAXA_DECL_PUSH_CONSTANT(P, p)");
        let body = "shared uint s; void main() { s = p.a + p.b; }";
        project.write("main.glsl", format!("#include <daxa/daxa.inl>\n{push}\n{body}"))
    };
    let mut live = Live::new(&device, &daxa::shader::ShaderInfo::file(shader("a, b")));
    shader("b, a");
    let reload = live.report(|reload| reload.to_string().contains("at `p.a`"));
    assert_eq!(reload.result.unwrap_err().kind(), ErrorKind::LayoutMismatch);
}

#[test]
fn a_reload_that_the_program_could_not_feed_is_refused() {
    let (device, project) = (device(), Project::new());
    let mut live = Live::new(&device, &project.shader(Language::Glsl, "", "1"));
    let uniform = "#include <daxa/daxa.inl>\nDAXA_DECL_UNIFORM_BUFFER(2) U { uint u; };";
    let grown = Language::Glsl.writing("", "2").replace("result; }", "result; uint more; }");
    let retyped = "#include <daxa/daxa.inl>
        DAXA_DECL_PUSH_CONSTANT(vec2, push) void main() { float x = push.x; }";
    for (text, change) in [
        (grown, "the push constant went from 8 to 12 bytes"),
        (retyped.into(), "types in the push constant changed"),
        (Language::Glsl.writing(uniform, "u"), "uniform slot 2 went from 0 to 4 bytes"),
    ] {
        project.write("main.glsl", text);
        let reload = live.report(|reload| reload.to_string().contains(change));
        assert_eq!(reload.result.unwrap_err().kind(), ErrorKind::LayoutMismatch);
        assert_eq!(live.value(), 1);
    }
    // The push constant may go out of use, and come back.
    project.write("main.glsl", "void main() {}");
    assert_eq!(live.reloaded(), 0);
    project.shader(Language::Glsl, "", "5");
    assert_eq!(live.reloaded(), 5);
}

#[test]
fn a_shared_include_swaps_its_users_together_and_no_others() {
    let (device, project) = (device(), Project::new());
    project.write("lib/v.h", "#define V 10");
    let info = PipelineManagerInfo::new().include_dir(project.path("lib")).define("ADD", 1);
    let user = project.shader(Language::Glsl, "#include <v.h>", "V + ADD");
    let mut live = Live::with(&device, info, &user);
    let other = ShaderInfo::file(project.write("other.glsl", Language::Glsl.writing("", "7")));
    let [second, other, removed] = [user.clone().define("ADD", 2), other, user].map(|shader| {
        // SAFETY: every version of the shader writes one value where it is told to.
        unsafe { live.manager.add_compute(&shader) }.unwrap()
    });
    live.manager.remove(removed).unwrap();

    fs::rename(project.write("new", "#define V 20"), project.path("lib/v.h")).unwrap();
    assert!(live.manager.wait_for_reload(PATIENCE));
    assert_eq!(live.manager.reload_all().len(), 2);
    let values =
        [live.handle, second, other].map(|it| written_by(&device, live.manager.get(it).unwrap()));
    assert_eq!(values, [21, 22, 7]);
}

#[test]
fn the_manager_outlives_a_creating_function_that_fails_or_panics() {
    let (device, project) = (device(), Project::new());
    let mut live = Live::new(&device, &ShaderInfo::glsl("void main() {}"));
    let mut calls = 0;
    let create = move |device: &Device, shaders: &[Shader]| {
        calls += 1;
        match calls {
            2 => Err(Error::new(ErrorKind::MissingFeature, "not today")),
            3 => panic!("on purpose"),
            // SAFETY: every version of the shader writes one value where it is told to.
            _ => unsafe {
                device.create_compute_pipeline(&ComputePipelineInfo::new(shaders[0].clone()))
            },
        }
    };
    live.handle = live.manager.add([project.shader(Language::Glsl, "", "1")], create).unwrap();
    for (value, words) in [("2", "not today"), ("3", "panicked")] {
        project.shader(Language::Glsl, "", value);
        live.report(|reload| reload.to_string().contains(words));
        assert_eq!(live.value(), 1);
    }
    project.shader(Language::Glsl, "", "4");
    assert_eq!(live.reloaded(), 4);
}

#[test]
fn misuse_gets_a_named_error() {
    let device = device();
    let shader = ShaderInfo::glsl("void main() {}");
    let mut live = Live::new(&device, &shader);
    let other = Live::with(&device, PipelineManagerInfo::new().watch(false), &shader);
    let foreign = live.manager.get(other.handle).unwrap_err();
    assert_error(&foreign, ErrorKind::ForeignObject, &["another PipelineManager"]);
    live.manager.remove(live.handle).unwrap();

    // SAFETY: the shaders do nothing.
    let mut add = |shader| unsafe { live.manager.add_compute(shader) };
    let broken = ShaderInfo::glsl("\nvoid main() { oops; }");
    assert_error(&add(&broken).unwrap_err(), ErrorKind::ShaderCompile, &[":2: "]);
    assert_ne!(add(&shader).unwrap(), live.handle);
    assert_error(&live.manager.get(live.handle).unwrap_err(), ErrorKind::StaleId, &["removed"]);
    assert_error(&live.manager.remove(live.handle).unwrap_err(), ErrorKind::StaleId, &[]);
}

fn cached(project: &Project) -> PipelineManagerInfo {
    // SAFETY: the directory is private to this test.
    unsafe { PipelineManagerInfo::new().cache_dir(project.path("cache")) }
}

#[test]
fn a_warm_start_compiles_nothing_and_still_watches_the_includes() {
    for language in LANGUAGES {
        let project = Project::new();
        project.write("lib/v.h", "#define V 1");
        let shader = project.shader(language, "#include \"lib/v.h\"", "V");
        let info = cached(&project);
        let cold = Live::with(&device(), info.clone(), &shader).manager.statistics();
        assert_eq!((cold.shaders_compiled, cold.pipeline_cache_bytes_loaded), (1, 0));

        let device = device();
        let mut live = Live::with(&device, info, &shader);
        let warm = live.manager.statistics();
        assert_eq!((warm.shaders_compiled, warm.shaders_from_cache, live.value()), (0, 1, 1));
        assert!(warm.pipeline_cache_bytes_loaded > 0);
        project.write("lib/v.h", "#define V 2");
        assert_eq!(live.reloaded(), 2);
    }
}

#[test]
fn a_damaged_pipeline_cache_never_reaches_the_driver_and_is_rebuilt() {
    let (device, project) = (device(), Project::new());
    let info = cached(&project);
    let shader = ShaderInfo::glsl("void main() {}");
    drop(Live::with(&device, info.clone(), &shader));
    for file in fs::read_dir(project.path("cache")).unwrap() {
        let path = file.unwrap().path();
        let mut bytes = fs::read(&path).unwrap();
        *bytes.last_mut().unwrap() ^= 1;
        fs::write(path, bytes).unwrap();
    }
    let loaded =
        || PipelineManager::new(&device, &info).unwrap().statistics().pipeline_cache_bytes_loaded;
    assert_eq!(loaded(), 0);
    drop(Live::with(&device, info.clone(), &shader));
    assert!(loaded() > 0);
}
