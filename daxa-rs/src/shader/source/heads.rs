//! The two forms of a task head that GLSL's preprocessor cannot express, mended in the text.
//!
//! It has no variadic macros, so the count of `DAXA_DECL_TASK_HEAD_BEGIN(Name, count)` is blanked.
//! It has no empty structs, so a head with no field gets one word. HLSL gets that word too, as the
//! layout has to be the same. Lines keep their numbers.

use std::ops::Range;

use super::scan;

const BEGIN: &str = "_TASK_HEAD_BEGIN";
const END: &str = "DAXA_DECL_TASK_HEAD_END";
const WITHOUT_FIELD: [&str; 4] =
    ["DAXA_TH_BUFFER", "DAXA_TH_IMAGE", "DAXA_TH_TLAS", "DAXA_TH_BLAS"];

pub(super) fn mend(text: String) -> String {
    if !text.contains(BEGIN) {
        return text;
    }
    let code = scan::blank_comments(&text);
    let (mut edits, mut done) = (Vec::new(), 0);
    for (at, _) in code.match_indices(BEGIN) {
        let before = code[..at].trim_end_matches(is_in_name);
        let is_use = code[before.len()..].starts_with("DAXA_DECL_")
            && !before.trim_end_matches([' ', '\t']).ends_with("define");
        let call = (is_use && at >= done).then(|| arguments(&code, at + BEGIN.len()));
        let Some(call) = call.flatten() else { continue };
        if let Some(comma) = code[call.clone()].find(',') {
            let count = call.start + comma..call.end;
            edits.push((count.clone(), code[count].replace(|c| !matches!(c, '\n' | '\\'), " ")));
        }
        done = call.end;
        if let Some(end) = end_of_empty_head(&code, call.end + 1) {
            done = end + END.len();
            edits.push((end..done, "_DAXA_TH_EMPTY_END".to_owned()));
        }
    }
    scan::replace(&text, edits)
}

/// Where the macro that ends a head is, if only resources without a field come before it.
fn end_of_empty_head(code: &str, mut at: usize) -> Option<usize> {
    loop {
        let rest = code[at..].trim_start_matches(is_blank);
        let name = &rest[..rest.find(|c| !is_in_name(c)).unwrap_or(rest.len())];
        at = code.len() - rest.len();
        match name {
            END => return Some(at),
            _ if WITHOUT_FIELD.contains(&name) => at = arguments(code, at + name.len())?.end + 1,
            _ => return None,
        }
    }
}

/// What is between the parentheses that follow `at`.
fn arguments(code: &str, at: usize) -> Option<Range<usize>> {
    /// So that a file of calls that are never closed takes no quadratic time.
    const LONGEST: usize = 4096;
    let inside = code[at..].trim_start_matches(is_blank).strip_prefix('(')?;
    let mut depth = 1;
    let length = inside.bytes().take(LONGEST).position(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    })?;
    let start = code.len() - inside.len();
    Some(start..start + length)
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// A backslash continues the line of a macro.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == '\\'
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_go_and_empty_heads_get_a_word() {
        let cases = [
            (
                "DAXA_DECL_TASK_HEAD_BEGIN(A, (1 +\n2)) x",
                "DAXA_DECL_TASK_HEAD_BEGIN(A      \n  ) x",
            ),
            (
                "DAXA_DECL_RASTER_TASK_HEAD_BEGIN(A) // é\nDAXA_TH_BUFFER(READ, b) DAXA_DECL_TASK_HEAD_END",
                "DAXA_DECL_RASTER_TASK_HEAD_BEGIN(A) // é\nDAXA_TH_BUFFER(READ, b) _DAXA_TH_EMPTY_END",
            ),
        ];
        for (text, expected) in cases {
            assert_eq!(mend(text.to_owned()), expected);
        }
    }

    #[test]
    fn all_else_stays() {
        let cases = [
            "// DAXA_DECL_TASK_HEAD_BEGIN(A, 1)",
            "MY_TASK_HEAD_BEGIN(A, 1)",
            "#define DAXA_DECL_TASK_HEAD_BEGIN(NAME, COUNT)",
            "DAXA_DECL_TASK_HEAD_BEGIN(A, 1",
            "DAXA_DECL_TASK_HEAD_BEGIN(A) DAXA_TH_BUFFER_ID(READ, b) DAXA_DECL_TASK_HEAD_END",
            "DAXA_DECL_TASK_HEAD_BEGIN(A) COMMON_FIELDS DAXA_DECL_TASK_HEAD_END",
        ];
        for text in cases {
            assert_eq!(mend(text.to_owned()), text);
        }
    }
}
