//! Files as people save them, includes, and the arguments of a call.

use super::{code, read, read_files};
use crate::source::decode;

const HEADER: &str = "// Größe\n#define N \\\n  (1 + 2)\nstruct A {\n  float x[N]; // m²\n};\n";
const A: (&str, &[u8]) = ("a.inl", b"struct A { int x; };");

#[test]
fn every_encoding_gives_the_same_code() {
    let marked = format!("\u{feff}{HEADER}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let variants: [Vec<u8>; 12] = [
        HEADER.replace('\n', "\r\r\n").into(),
        HEADER.replace("float ", "\u{200b}float\u{a0}").into(),
        marked.clone().into(),
        HEADER.replace('\n', "\r\n").into(),
        HEADER.replace('\n', "\r").into(),
        HEADER.replace('\n', " \t\n").into(),
        HEADER.trim_end().into(),
        format!("{HEADER}\x1a").into(),
        utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(HEADER, u16::to_le_bytes),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
    ];
    let expected = code(HEADER.as_bytes());
    assert!(expected.contains("Größe") && expected.contains("pub struct A"));
    for (index, variant) in variants.iter().enumerate() {
        assert_eq!(code(variant), expected, "variant {index}");
    }
}

#[test]
fn a_code_page_in_comments_or_an_empty_file_is_ordinary() {
    let latin1: Vec<u8> = HEADER.chars().map(|c| c as u8).collect();
    assert_eq!(read_files(&[("é a.inl", &latin1)], r#""é a.inl""#), Ok(read(HEADER).unwrap()));
    assert_eq!(read(""), Ok(String::new()));
}

#[test]
fn a_file_is_included_once_however_its_path_is_spelled() {
    let files: [(&str, &[u8]); 2] = [
        ("a.inl", b"#include \"lib/b.inl\"\n#include \"lib\\..\\lib/b.inl\"\n#include <b.inl>"),
        ("lib/b.inl", b"#pragma once\n#include \"../a.inl\"\nstruct B { int x; };"),
    ];
    assert_eq!(read_files(&files, r#""a.inl", include_dir("lib")"#).unwrap(), "B { i32 x@0; } 4");
}

#[test]
fn errors_name_the_included_file() {
    let error = |included: &[u8]| {
        let main = b"\n#include \"lib/b.inl\"\n#include \"lib/b.inl\"";
        read_files(&[("a.inl", main), ("lib/b.inl", included)], r#""a.inl""#).unwrap_err()
    };
    assert!(error(b"#pragma once\nstruct B { bool b; };").starts_with("lib/b.inl:2: field `B::b`"));
    assert_eq!(
        error(b"struct B { int b; };"),
        "lib/b.inl:1: `B` is defined twice; add `#pragma once` to this file"
    );
    assert!(error(b"#include \"../a.inl\"").contains("cycle: a.inl -> lib/b.inl -> a.inl;"));
}

#[test]
fn a_path_that_is_no_header_is_named() {
    assert!(read_files(&[A], r#""b.inl""#).unwrap_err().starts_with("cannot read b.inl: "));
    assert_eq!(
        read_files(&[("d/a.inl", b"")], r#""d""#).unwrap_err(),
        "cannot read d: it is not a file"
    );
}

#[test]
fn two_headers_must_mean_the_same_by_one_name() {
    let files = [A, ("b.inl", b"struct A { float x; };")];
    for arguments in [r#""a.inl", "b.inl""#, r#""b.inl", reuse("a.inl", super::a)"#] {
        let error = read_files(&files, arguments).unwrap_err();
        assert!(
            error.starts_with("b.inl:1: `A` as b.inl sees it differs from the one at a.inl:1"),
            "{error}"
        );
    }
}

#[test]
fn line_ends_become_lf_and_keep_their_count() {
    assert_eq!(decode(b"a\r\n\r\nb\rc\r\r\nd\x1a").unwrap(), "a\n\nb\nc\nd\n");
    assert_eq!(decode(b"").unwrap(), "");
}

#[test]
fn a_trail_byte_does_not_continue_a_comment() {
    assert_eq!(decode(b"// \x95\x5c\nint a;").unwrap(), "// \u{FFFD}\nint a;\n");
}

#[test]
fn a_nul_is_refused_with_its_line() {
    assert_eq!(decode(b"ab\ncd\0e\n"), Err(2));
}
