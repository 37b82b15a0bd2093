//! Finds the directives that name other files, without expanding macros or conditionals.

use std::ops::Range;

/// A directive and the bytes of the text that it covers.
#[derive(Debug, PartialEq)]
pub(in crate::shader) struct Directive {
    pub(in crate::shader) kind: Kind,
    pub(in crate::shader) span: Range<usize>,
    pub(in crate::shader) line: u32,
}

#[derive(Debug, PartialEq)]
pub(in crate::shader) enum Kind {
    Version,
    PragmaOnce,
    Include {
        name: String,
        quoted: bool,
    },
    /// An `#include` whose file is named by a macro.
    ComputedInclude,
    /// Slang's `import` or `__include`, with the paths that it may mean. The span is the name's.
    Import {
        paths: Vec<String>,
        /// How many bytes of the statement come before the name, and how many after.
        around: [usize; 2],
        /// Whether it names a part of the same module.
        is_part: bool,
    },
    /// Slang's `module` or `implementing`.
    ModuleName,
}

pub(in crate::shader) fn directives(text: &str) -> Vec<Directive> {
    let code = blank_comments(text);
    let mut found = Vec::new();
    let mut start = 0;
    for (text, line) in code.split_inclusive('\n').zip(1..) {
        let mut add = |(kind, span): (Kind, Range<usize>), at: usize| {
            found.push(Directive { kind, span: at + span.start..at + span.end, line });
        };
        if let Some(directive) = preprocessor_line(text) {
            add(directive, start);
            start += text.len();
            continue;
        }
        for statement in text.split_inclusive(';') {
            if let Some(directive) = import(statement) {
                add(directive, start);
            }
            start += statement.len();
        }
    }
    found
}

fn preprocessor_line(line: &str) -> Option<(Kind, Range<usize>)> {
    let body = line.trim_start().strip_prefix('#')?.trim();
    let (word, rest) = body.split_at(body.find(|c: char| !c.is_alphanumeric() && c != '_')?);
    let rest = rest.trim_start();
    let kind = match word {
        "version" => Kind::Version,
        "pragma" if rest == "once" => Kind::PragmaOnce,
        "include" => {
            let between = |open, close| Some(rest.strip_prefix(open)?.split_once(close)?.0.into());
            let quoted = between('"', '"').map(|name| Kind::Include { name, quoted: true });
            let angled = between('<', '>').map(|name| Kind::Include { name, quoted: false });
            quoted.or(angled).unwrap_or(Kind::ComputedInclude)
        }
        _ => return None,
    };
    Some((kind, line.len() - line.trim_start().len()..line.trim_end().len()))
}

fn import(statement: &str) -> Option<(Kind, Range<usize>)> {
    let body = statement.strip_suffix(';')?.trim_end();
    let rest = body.trim_start();
    let rest = rest.strip_prefix("__exported").unwrap_or(rest).trim_start();
    let (word, name) = rest.split_once(char::is_whitespace)?;
    let start = statement.len() - statement.trim_start().len();
    let is_name =
        |name: &str| name.trim().chars().all(|c| c.is_alphanumeric() || "_.-/\"".contains(c));
    if matches!(word, "module" | "implementing") && is_name(name) {
        return Some((Kind::ModuleName, start..statement.len()));
    }
    if !matches!(word, "import" | "__import" | "__include") {
        return None;
    }
    let name = name.trim_start();
    let paths = match name.strip_prefix('"').and_then(|name| name.strip_suffix('"')) {
        Some(path) if path.ends_with(".slang") => vec![path.into()],
        Some(path) => vec![format!("{path}.slang"), path.into()],
        None => {
            let path = name.replace('.', "/") + ".slang";
            vec![path.clone(), path.replace('_', "-")]
        }
    };
    let span = body.len() - name.len()..body.len();
    let around = [span.start - start, statement.len() - span.end];
    Some((Kind::Import { paths, around, is_part: word == "__include" }, span))
}

/// The text with a space for each byte of a comment, so that offsets and lines stay as they are.
pub(in crate::shader) fn blank_comments(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(at) = rest.find(['/', '"']) {
        code += &rest[..at];
        rest = &rest[at..];
        let comment = if rest.starts_with("//") {
            let mut ends = rest.match_indices('\n').map(|(end, _)| end);
            ends.find(|&end| !rest[..end].ends_with('\\')).unwrap_or(rest.len())
        } else if let Some(inside) = rest.strip_prefix("/*") {
            inside.find("*/").map_or(rest.len(), |end| end + 4)
        } else {
            let string = rest.strip_prefix('"').and_then(|inside| inside.find(['"', '\n']));
            let len = string.map_or(1, |end| end + 2);
            code += &rest[..len];
            rest = &rest[len..];
            continue;
        };
        code.extend(rest[..comment].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        rest = &rest[comment..];
    }
    code + rest
}

/// The text with each span replaced. The spans are in order and do not overlap.
pub(in crate::shader) fn replace(
    text: &str,
    edits: impl IntoIterator<Item = (Range<usize>, String)>,
) -> String {
    let mut edited = String::with_capacity(text.len());
    let mut done = 0;
    for (span, new) in edits {
        edited += &text[done..span.start];
        edited += &new;
        done = span.end;
    }
    edited + &text[done..]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn comments_hide_directives_and_strings_hide_comments() {
        let text =
            "/* é\n#pragma once */\n// \\\n#version 1\n # include \"a//b.h\" // c\n#include<d>\n";
        let found: Vec<_> = directives(text).into_iter().map(|d| (d.line, &text[d.span])).collect();
        assert_eq!(found, [(5, "# include \"a//b.h\""), (6, "#include<d>")]);
    }

    #[test]
    fn an_import_covers_only_its_name() {
        let text = "module m; import lib.my_noise ;\nint important;\n";
        let [name, found] = &directives(text)[..] else { panic!("not exactly two directives") };
        assert_eq!((&name.kind, &text[name.span.clone()]), (&Kind::ModuleName, "module m;"));
        assert_eq!(&text[found.span.clone()], "lib.my_noise");
        let Kind::Import { paths, .. } = &found.kind else { panic!("not an import") };
        assert_eq!(paths, &["lib/my_noise.slang", "lib/my-noise.slang"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn spans_can_be_cut_out_of_any_text_without_losing_a_line(
            text in "(#include|#pragma once|import |[/*\"<>;\\\\ \né\u{a0}a]){0,40}",
        ) {
            let edits = directives(&text).into_iter().map(|found| (found.span, String::new()));
            prop_assert_eq!(replace(&text, edits).matches('\n').count(), text.matches('\n').count());
        }
    }
}
