//! The SPIR-V cache.

use std::fs;

use daxa::ShaderStage;
use daxa::shader::{ShaderInfo, compile};

use crate::project::{LANGUAGES, Language, Project};
use crate::spirv::has_constant;

fn is_cached(info: &ShaderInfo) -> bool {
    compile(info).unwrap().from_cache
}

#[test]
fn a_hit_has_the_same_code_and_files_until_an_include_changes() {
    for language in LANGUAGES {
        let project = Project::new();
        project.write("v.h", "#define V 4242u");
        let info = project.shader(language, "#include \"v.h\"", "V").cache_dir(project.path("c"));
        let (cold, warm) = (compile(&info).unwrap(), compile(&info).unwrap());
        assert!(!cold.from_cache && warm.from_cache);
        assert!(cold.shader.spirv() == warm.shader.spirv());
        assert_eq!((cold.files.len(), &cold.files), (2, &warm.files));

        // The same length, and on a coarse clock the same time.
        project.write("v.h", "#define V 4243u");
        assert!(has_constant(&compile(&info).unwrap().shader, 4243));
        assert_eq!(fs::read_dir(project.path("c")).unwrap().count(), 1);
    }
}

#[test]
fn a_new_file_that_hides_an_include_is_noticed() {
    let project = Project::new();
    project.write("lib/v.h", "#define V 4242u");
    let info = project.shader(Language::Glsl, "#include \"v.h\"", "V");
    let info = info.include_dir(project.path("lib")).cache_dir(project.path("c"));
    assert!(has_constant(&compile(&info).unwrap().shader, 4242));
    project.write("v.h", "#define V 4243u");
    assert!(has_constant(&compile(&info).unwrap().shader, 4243));
}

#[test]
fn every_option_is_part_of_the_key() {
    let project = Project::new();
    let new = |text| ShaderInfo::glsl(text).cache_dir(project.path("c"));
    let base = || new("void start() {}").entry_point("start");
    let infos = [
        base(),
        new("void start() { }").entry_point("start"),
        new("void start() {}").define("start", "main"),
        base().stage(ShaderStage::Vertex),
        base().define("A", 1),
        base().define("A", 2),
        base().define("A", "1B"),
        base().define("A1", "B"),
        base().include_dir("a").include_dir("b"),
        base().include_dir("b").include_dir("a"),
        base().checked(true),
        base().checked(true).name("other"),
    ];
    for expected in [false, true] {
        for info in &infos {
            assert_eq!(is_cached(info), expected, "{info:?}");
        }
    }
    assert!(compile(&base().entry_point("missing")).is_err());
    assert!(is_cached(&base().constant(0, 1u32)));
}

#[test]
fn a_damaged_entry_is_rebuilt_and_an_unusable_directory_is_no_error() {
    let project = Project::new();
    let info = ShaderInfo::glsl("void main() {}").cache_dir(project.path("c"));
    let good = compile(&info).unwrap().shader;
    let path = fs::read_dir(project.path("c")).unwrap().next().unwrap().unwrap().path();
    let whole = fs::read(&path).unwrap();
    let mut flipped = whole.clone();
    flipped[whole.len() / 2] ^= 1;
    for damaged in [&[][..], &whole[..whole.len() - 4], &flipped] {
        fs::write(&path, damaged).unwrap();
        let rebuilt = compile(&info).unwrap();
        assert!(!rebuilt.from_cache && rebuilt.shader.spirv() == good.spirv());
        assert!(is_cached(&info));
    }
    assert!(!is_cached(&info.cache_dir(project.write("a file", ""))));
}

/// The cache has no lock or state in memory, so threads meet exactly as processes do.
#[test]
fn writers_that_share_a_directory_leave_one_whole_entry() {
    let project = Project::new();
    let info = project.shader(Language::Glsl, "", "4242u").cache_dir(project.path("c"));
    std::thread::scope(|scope| {
        for _ in 0..6 {
            scope.spawn(|| assert!(has_constant(&compile(&info).unwrap().shader, 4242)));
        }
    });
    assert!(is_cached(&info));
    assert_eq!(fs::read_dir(project.path("c")).unwrap().count(), 1);
}
