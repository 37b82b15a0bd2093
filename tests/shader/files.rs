//! Files as people save and include them.

use daxa::ErrorKind;
use daxa::shader::{ShaderInfo, compile};

use crate::project::{LANGUAGES, Language, Project};
use crate::spirv::has_constant;

fn writes(info: &ShaderInfo, value: u32) -> bool {
    has_constant(&compile(info).unwrap().shader, value)
}

/// `text` in each form that editors produce. It has to contain an `é` in a comment.
fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let crlf = text.replace('\n', "\r\n");
    let marked = format!("\u{FEFF}{crlf}");
    vec![
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        crlf.chars().map(|latin1| latin1 as u8).collect(),
        text.replace('\n', "\r").into(),
        text.replace("\\\n", "\\ \t\n").into(),
        text.trim_end().into(),
        text.replace(' ', "\u{A0}").into(),
    ]
}

#[test]
fn an_include_in_any_saved_form_defines_the_same() {
    for language in LANGUAGES {
        let project = Project::new();
        project.write("empty.h", "");
        project.write("only a mark.h", "\u{FEFF}");
        let mut head = "#include \"empty.h\"\n#include \"only a mark.h\"\n".to_owned();
        let mut sum = "70000".to_owned();
        let forms = saved_forms("é").len();
        for form in 0..forms {
            let text = format!("#pragma once\n// café\n#define V{form} \\\n  {}\n", 1 << form);
            project.write(&format!("{form}.h"), &saved_forms(&text)[form]);
            head += &format!("#include \"{form}.h\"\n");
            sum += &format!(" + V{form}");
        }
        head += &format!("#if {sum} == {}\n#define SUM 4242u\n#endif", 70000 + (1 << forms) - 1);
        assert!(writes(&project.shader(language, &head, "SUM"), 4242), "{language:?}");
    }
}

#[test]
fn a_shader_in_any_saved_form_gives_the_same_code() {
    let project = Project::new();
    for (language, head, forms) in
        [(Language::Glsl, "#version 450\n", 0..9), (Language::Hlsl, "", 3..5)]
    {
        let text = language.writing(&format!("{head}// café\n#define V \\\n  7u"), "V");
        let code = |bytes: &[u8]| {
            let path = project.write(&format!("é.{}", language.extension()), bytes);
            compile(&ShaderInfo::file(path)).unwrap().shader.spirv().to_vec()
        };
        let clean = code(text.as_bytes());
        for form in forms {
            assert!(code(&saved_forms(&text)[form]) == clean, "{language:?}, form {form}");
        }
    }
}

#[test]
fn pragma_once_holds_through_every_spelling_of_a_path() {
    for language in LANGUAGES {
        let project = Project::new();
        let once = project.write("lib/once.h", "#pragma once\nuint value() { return 4242u; }\n");
        let head = "#include \"lib/once.h\"\n#include \"./lib/../lib/once.h\"\n\
                        #include <once.h>\n#include \"lib\\once.h\"\n"
            .to_owned();
        #[cfg(unix)]
        let head = {
            std::os::unix::fs::symlink(project.path("lib"), project.path("link")).unwrap();
            head + "#include \"link/once.h\"\n"
        };
        let info = project.shader(language, &head, "value()").include_dir(project.path("lib"));
        let compiled = compile(&info).unwrap();
        assert!(has_constant(&compiled.shader, 4242));
        assert_eq!(compiled.files, [project.path(&format!("main.{}", language.extension())), once]);
    }
}

#[test]
fn guarded_files_may_include_each_other_and_skipped_includes_need_not_exist() {
    for language in LANGUAGES {
        let project = Project::new();
        project.write("a.h", "#ifndef A\n#define A\n#include \"b.h\"\n#include \"c.h\"\n#endif\n");
        project.write("b.h", "#pragma once\n#include \"a.h\"\nuint b() { return 1u; }\n");
        project.write("c.h", "uint c() { return 4242u; }\n");
        let head = "#if 0\n#include <vector>\n#include \"a.h\"\n#endif\n#include \"b.h\"";
        assert!(writes(&project.shader(language, head, "b() + c()"), 4242), "{language:?}");
    }
}

#[test]
fn a_cycle_is_reported_with_its_chain() {
    for language in LANGUAGES {
        let project = Project::new();
        let a = project.write("a.h", "#include \"b.h\"\n#include \"b.h\"\n");
        let b = project.write("b.h", "#include \"a.h\"\n#include \"a.h\"\n");
        let error = compile(&project.shader(language, "#include \"a.h\"", "1")).unwrap_err();
        let main = project.path(&format!("main.{}", language.extension()));
        let chain = [&main, &a, &b, &a].map(|path| path.display().to_string()).join(" -> ");
        let [diagnostic] = error.diagnostics() else { panic!("{error}") };
        assert!(diagnostic.message.contains(&format!("cycle: {chain};")), "{error}");
        assert_eq!(diagnostic.line, Some(1));
    }
}

#[test]
fn quotes_look_beside_the_file_first_and_brackets_only_in_include_directories() {
    for language in LANGUAGES {
        let project = Project::new();
        project.write("x.h", "#define QUOTED 4000\n");
        project.write("first/x.h", "#include \"y.h\"\n");
        project.write("first/y.h", "#define ANGLED 242\n");
        project.write("second/x.h", "#error the later directory\n");
        let head = "#include \"x.h\"\n#include <x.h>\n#if QUOTED + ANGLED + GIVEN == 4243\n\
                    #define V 4242u\n#endif";
        let info = project.shader(language, head, "V").define("GIVEN", "(3 - 2)");
        let info = info.include_dir(project.path("first")).include_dir(project.path("second"));
        assert!(writes(&info, 4242), "{language:?}");
    }
}

#[test]
fn slang_modules_are_found_and_listed() {
    let project = Project::new();
    let module = "module my_noise;\n__include part;\npublic uint noise() { return part(); }\n";
    let module = project.write("lib/my_noise.slang", module);
    let part = b"// caf\xe9\nimplementing my_noise;\nuint part() { return 4242; }\n";
    let part = project.write("lib/part.slang", part);
    let main = project.write("a.slang", Language::Hlsl.writing("import lib.my_noise;", "noise()"));
    let compiled = compile(&ShaderInfo::file(&main)).unwrap();
    assert!(has_constant(&compiled.shader, 4242));
    assert_eq!(compiled.files, [main, module, part]);
}

#[test]
fn modules_that_include_the_headers_share_their_types_with_the_importer() {
    let project = Project::new();
    project.write(
        "lib/shared.inl",
        "#pragma once\n#include <daxa/daxa.inl>\nstruct Item { daxa_ImageViewId view; };",
    );
    let module = "module items; __include part;\n#include \"shared.inl\"\nimport plain;\n\
                  public uint width(Item it) { return part(it.view) + plain(); }\n";
    project.write("lib/items.slang", module);
    let part = |body: &str| {
        format!("implementing items;\n\nuint part(daxa_ImageViewId view) {{ {body} }}")
    };
    let part_path = project.write("lib/part.slang", part("return 4242;"));
    project.write("lib/through.slang", "__exported import items;");
    // It stays a module, or its private function would clash.
    project.write("lib/plain.slang", "module plain; uint part(uint a) { return a; } uint own() { return 1; } public uint plain() { return own(); }");
    let head = "import lib.through;\n#include \"lib/shared.inl\"\nimport lib.items; uint own() { return 2; }";
    let main =
        |value| ShaderInfo::file(project.write("a.slang", Language::Hlsl.writing(head, value)));
    assert!(has_constant(&compile(&main("width(Item()) + own()")).unwrap().shader, 4242));

    let place = |info| {
        let error = compile(&info).unwrap_err();
        (error.diagnostics()[0].file.clone().unwrap(), error.diagnostics()[0].line)
    };
    let text = Language::Hlsl.writing(head, "oops");
    let line = 1 + text.lines().position(|line| line.contains("oops")).unwrap() as u32;
    assert_eq!(place(main("oops")), (project.path("a.slang"), Some(line)));
    project.write("lib/part.slang", part("return oops;"));
    assert_eq!(place(main("width(Item())")), (part_path, Some(3)));
}

#[test]
fn virtual_files_come_before_the_disk_and_count_for_the_cache() {
    for language in LANGUAGES {
        let project = Project::new();
        project.write("made/value.h", "#error the file on disk\n");
        let head = "#include \"made/value.h\"\n#include <./made\\value.h>\n";
        let info = project.shader(language, head, "value()").cache_dir(project.path("cache"));
        let value =
            "\u{FEFF}#pragma once\r\n#include \"../made/number.h\"\r\nuint value() { return N; }";
        let with = |number: &str| {
            compile(
                &info
                    .clone()
                    .virtual_file("made/value.h", value)
                    .virtual_file("made/number.h", number),
            )
        };
        for (number, from_cache) in [(4242, false), (4343, false), (4242, true)] {
            let compiled = with(&format!("#define N {number}u")).unwrap();
            assert!(has_constant(&compiled.shader, number) && compiled.from_cache == from_cache);
            assert_eq!(compiled.files.len(), 1);
        }
        let error = with("\n#error on line two").unwrap_err();
        let found = &error.diagnostics()[0];
        assert_eq!((found.file.clone().unwrap(), found.line), ("made/number.h".into(), Some(2)));
    }
}

#[test]
fn input_past_a_limit_is_refused() {
    let project = Project::new();
    let refused = |language, head: &str| {
        let error = compile(&project.shader(language, head, "1")).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::LimitExceeded, "{error}");
        error.to_string()
    };
    for level in 0..70 {
        project.write(&format!("deep{level}.h"), format!("#include \"deep{}.h\"\n", level + 1));
    }
    for language in LANGUAGES {
        assert!(refused(language, "#include \"deep0.h\"").contains("more than 64 deep"));
    }
    for level in 0..40 {
        project.write(&format!("w{level}.h"), format!("#include \"w{}.h\"\n", level + 1).repeat(2));
    }
    project.write("w40.h", "");
    assert!(refused(Language::Glsl, "#include \"w0.h\"").contains("more than 10000 includes"));
    project.write("large.h", vec![b' '; (8 << 20) + 1]);
    assert!(refused(Language::Glsl, "#include \"large.h\"").contains("larger than 8 MiB"));
}

#[test]
fn a_long_expression_does_not_overflow_the_stack() {
    let sum = "gl_LocalInvocationIndex".to_owned() + &" + 4242u".repeat(20_000);
    assert!(writes(&ShaderInfo::glsl(Language::Glsl.writing("", &sum)), 4242));
}
