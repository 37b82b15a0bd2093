//! Running the compilers that the tests compare with.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

pub(crate) const INCLUDE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/include");
pub(crate) const HEADERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/shared/headers");

/// What the command printed, or its errors if it failed.
pub(crate) fn try_run(command: &mut Command) -> Result<String, String> {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("cannot run {command:?}: {error}; run scripts/setup"));
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    if output.status.success() { Ok(text(&output.stdout)) } else { Err(text(&output.stderr)) }
}

pub(crate) fn run(command: &mut Command) -> String {
    try_run(command).unwrap_or_else(|errors| panic!("{command:?} failed:\n{errors}"))
}

/// Builds and runs `source`, whose extension says whether it is C or C++, with every warning fatal.
pub(crate) fn run_host_program(source: &Path) -> Result<String, String> {
    let is_c = source.extension().is_some_and(|extension| extension == "c");
    let (compiler, standard) = if is_c { ("gcc", "-std=c11") } else { ("g++", "-std=c++20") };
    let dir = tempfile::tempdir().unwrap();
    let program = dir.path().join("program");
    let mut command = Command::new(compiler);
    command.args([standard, "-Wall", "-Wextra", "-Wpedantic", "-Werror", "-I", INCLUDE]);
    try_run(command.args(["-I", HEADERS]).arg(source).arg("-o").arg(&program))?;
    try_run(&mut Command::new(program))
}

/// The rustc arguments that link the library which cargo built for this test, so that a crate
/// written at test time takes no second build of it.
pub(crate) fn link_arguments() -> Vec<String> {
    let deps = env::current_exe().unwrap().parent().unwrap().to_owned();
    let is_library = |path: &PathBuf| {
        let name = path.file_name().unwrap().to_string_lossy();
        name.starts_with("libdaxa-") && name.ends_with(".rlib")
    };
    let libraries =
        fs::read_dir(&deps).unwrap().map(|entry| entry.unwrap().path()).filter(is_library);
    let newest = libraries.max_by_key(|path| path.metadata().unwrap().modified().unwrap()).unwrap();
    let (library, deps) = (newest.display(), deps.display());
    let mut arguments = vec![format!("--extern=daxa={library}"), format!("-Ldependency={deps}")];
    // cargo does the same for a shaderc other than the system's.
    arguments.extend(env::var("SHADERC_LIB_DIR").map(|dir| format!("-Lnative={dir}")));
    arguments
}

/// The rustc that goes with the cargo that built this test.
pub(crate) fn rustc() -> Command {
    Command::new(Path::new(env!("CARGO")).with_file_name("rustc"))
}
