//! What a failed compile reports.

use daxa::shader::{CompileError, ShaderInfo, compile};
use daxa::{Error, ErrorKind};

use crate::project::{LANGUAGES, Language, Project};

#[test]
fn an_error_in_an_include_has_that_file_and_line() {
    for language in LANGUAGES {
        let project = Project::new();
        let text = "#pragma once\r\n#define TWO \\\r\n  2\r\nuint f() { return oops; }\r\n";
        let header = project.write("lib/f.h", text);
        let error = compile(&project.shader(language, "#include \"lib/f.h\"", "f()")).unwrap_err();
        let first = &error.diagnostics()[0];
        assert_eq!((first.file.as_ref(), first.line), (Some(&header), Some(4)), "{error}");
        assert!(first.message.contains("oops"), "{error}");
        assert!(error.files().contains(&header));

        let error = Error::from(error);
        assert_eq!(error.kind(), ErrorKind::ShaderCompile);
        assert!(error.to_string().contains(&format!("{}:4: ", header.display())), "{error}");
        assert_eq!(CompileError::of(&error).unwrap().diagnostics()[0].line, Some(4));
    }
}

#[test]
fn a_wrong_argument_to_an_accessor_is_placed_at_its_use() {
    let glsl = Language::Glsl.writing("", "imageLoad(daxa_uimage2D(push), ivec2(0)).x");
    let hlsl = Language::Hlsl.writing("", "daxa_RWTexture2D(uint, push.result)[int2(0)]");
    for info in [ShaderInfo::glsl(glsl), ShaderInfo::hlsl(hlsl)] {
        let error = compile(&info.name("mine: \"1\"")).unwrap_err();
        assert!(error.diagnostics()[0].to_string().starts_with("mine: \"1\":5: "), "{error}");
    }
}

#[test]
fn a_read_only_pointer_cannot_be_written() {
    for language in LANGUAGES {
        let head = "#include <daxa/daxa.inl>\nvoid f(daxa_BufferPtr(daxa_u32) p) { deref(p) = 1; }";
        let head =
            format!("{head}\nuint g(uint64_t a) {{ f(daxa_BufferPtr(daxa_u32)(a)); return 1; }}");
        let project = Project::new();
        let error =
            compile(&project.shader(language, &head, "g(as_address(push.result))")).unwrap_err();
        assert_eq!(error.diagnostics()[0].line, Some(2), "{error}");
    }
}

#[test]
fn a_missing_include_names_the_line_and_the_paths_tried() {
    for language in LANGUAGES {
        let project = Project::new();
        let info = project.shader(language, "\n\n#include \"gone.h\"", "1");
        let error = compile(&info.include_dir(project.path("lib"))).unwrap_err();
        let [diagnostic] = error.diagnostics() else { panic!("{error}") };
        assert_eq!(diagnostic.line, Some(3));
        for tried in ["gone.h", "lib/gone.h"] {
            assert!(diagnostic.message.contains(project.path(tried).to_str().unwrap()), "{error}");
        }
    }
}

#[test]
fn warnings_come_with_the_shader() {
    let glsl = ShaderInfo::glsl(Language::Glsl.writing("\n#extension GL_NO_such : enable", "1"));
    let hlsl = ShaderInfo::hlsl(Language::Hlsl.writing("\n#warning GL_NO_such", "1"));
    for info in [glsl, hlsl] {
        let warnings = compile(&info).unwrap().warnings;
        let [warning] = &warnings[..] else { panic!("{warnings:?}") };
        assert!(warning.line == Some(2) && warning.message.contains("GL_NO_such"), "{warning}");
    }
}

#[test]
fn bad_input_gets_a_named_error() {
    let project = Project::new();
    let fine = || ShaderInfo::glsl("void main() {}");
    let spirv: Vec<u8> = bytemuck::cast_slice(compile(&fine()).unwrap().shader.spirv()).into();
    for (info, kind, words) in [
        (ShaderInfo::file(project.path("gone.glsl")), ErrorKind::Io, "gone.glsl: cannot read"),
        (ShaderInfo::file(project.path("")), ErrorKind::Io, "not a regular file"),
        (ShaderInfo::file("a\0b"), ErrorKind::Io, "cannot read"),
        (ShaderInfo::file(project.write("a.spv", spirv)), ErrorKind::ShaderCompile, "NUL"),
        (ShaderInfo::glsl("void main() {}\n\0 \n"), ErrorKind::ShaderCompile, ":2: "),
        (ShaderInfo::glsl("\nint größe;"), ErrorKind::ShaderCompile, ":2: a character that is not"),
        (ShaderInfo::glsl(""), ErrorKind::ShaderCompile, "entry point"),
        (ShaderInfo::hlsl(""), ErrorKind::ShaderCompile, "entry point"),
        (fine().define("A B", 1), ErrorKind::InvalidArgument, "\"A B\""),
        (fine().define("A", "1\n#error"), ErrorKind::InvalidArgument, "one line"),
        (fine().define("A", "\0"), ErrorKind::InvalidArgument, "NUL"),
        (fine().entry_point("-o"), ErrorKind::InvalidArgument, "\"-o\""),
    ] {
        let error = compile(&info).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{error:?}");
    }
}

#[test]
fn without_slangc_the_error_says_how_to_get_it_and_glsl_still_compiles() {
    let project = Project::new();
    let gone = project.path("slangc");
    let error = compile(&project.shader(Language::Hlsl, "", "1").slangc(&gone)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NoCompiler);
    let text = error.to_string();
    assert!(text.contains(gone.to_str().unwrap()) && text.contains("Vulkan SDK"), "{text}");
    compile(&project.shader(Language::Glsl, "", "1").slangc(&gone)).unwrap();

    let not_a_program = project.write("slangc", "");
    let error = compile(&project.shader(Language::Hlsl, "", "1").slangc(not_a_program));
    assert_eq!(error.unwrap_err().kind(), ErrorKind::NoCompiler);
}

#[test]
fn common_mistakes_come_with_their_likely_cause() {
    let include = "#include <daxa/daxa.inl>\n";
    let no_pointer =
        format!("{include}struct A {{ int a; }};\nstruct B {{ daxa_BufferPtr(A) a; }};");
    for (info, part) in [
        (ShaderInfo::glsl(no_pointer), "DAXA_DECL_BUFFER_PTR"),
        (ShaderInfo::glsl("void vs() {}"), "ShaderInfo::stage"),
        (ShaderInfo::hlsl(format!("{include}void vs() {{}}")), "entry point `main`; set"),
    ] {
        let error = compile(&info).unwrap_err();
        assert!(error.to_string().contains(part), "{error}");
    }
}
