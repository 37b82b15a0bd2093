//! Generates the headers, and tests that the committed ones are up to date.
//!
//! cbindgen's output is the start of all of them. `wrappers` adds the inline functions that pass
//! the sizes of structs, `cpp_enums` writes the enums for C++, and `frozen` holds it to what was released.

mod cpp_enums;
mod frozen;
mod wrappers;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs};

const UPDATE: &str = "DAXA_UPDATE_HEADERS=1 cargo test -p daxa-rs-capi";

/// What cbindgen makes of this crate, with each declaration on one line.
static RAW: LazyLock<String> = LazyLock::new(|| {
    let config = cbindgen::Config::from_file(in_crate("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config).with_src(in_crate("src/lib.rs"));
    let mut text = Vec::new();
    builder.generate().unwrap().write(&mut text);
    // `Text` is renamed to a pointer type, which cbindgen takes for a plain name.
    String::from_utf8(text)
        .unwrap()
        .replace("const const char * *", "const char *const *")
        .replace("char * ", "char *")
});

fn in_crate(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A committed file, also from a checkout that has CRLF.
fn committed(path: &str) -> String {
    fs::read_to_string(in_crate(path)).unwrap_or_default().replace("\r\n", "\n")
}

fn assert_current(path: &str, generated: &str) {
    let committed = committed(path);
    if committed == generated {
        return;
    }
    if env::var_os("DAXA_UPDATE_HEADERS").is_some() {
        return fs::write(in_crate(path), generated).unwrap();
    }
    let same = committed.lines().zip(generated.lines()).take_while(|(a, b)| a == b).count();
    let wanted = generated.lines().nth(same).unwrap_or_default();
    panic!("{path} is out of date at line {}, which should be {wanted:?}; run {UPDATE}", same + 1);
}

/// The lines between the braces of each `keyword` (`enum`, `struct` or `union`), with its name.
fn definitions<'a>(header: &'a str, keyword: &str) -> Vec<(&'a str, Vec<&'a str>)> {
    let (mut lines, mut all) = (header.lines(), Vec::new());
    while let Some(line) = lines.next() {
        let head = line.trim_start_matches("typedef ").strip_prefix(keyword);
        if let Some(name) = head.filter(|_| !line.ends_with(';')) {
            let body = lines.by_ref().take_while(|line| !line.starts_with('}'));
            let members = body.filter_map(|line| line.strip_prefix("    ")).collect();
            all.push((name.trim_matches([' ', '{']), members));
        }
    }
    all
}

fn is_prototype(line: &str) -> bool {
    line.starts_with(char::is_alphabetic) && line.ends_with(");")
}

#[test]
fn the_c_header_has_not_drifted() {
    assert_current("../../include/daxa/daxa.h", &wrappers::add(&RAW));
}

#[test]
fn the_cpp_enums_have_not_drifted() {
    assert_current("../../include/daxa/cpp/enums.hpp", &cpp_enums::generate(&RAW));
}

#[test]
fn the_abi_only_grows() {
    let (released, now) = (committed("abi.txt"), frozen::facts(&RAW));
    let broken = frozen::broken(&released, &now);
    assert!(broken.is_empty(), "compiled programs rely on these lines of abi.txt: {broken:#?}");
    assert_current("abi.txt", &now);
}
