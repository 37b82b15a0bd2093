//! Finds where HLSL may lean on the old rule that the variable of a `for` outlives its loop.
//!
//! This reads tokens, without macros or types, so what it finds is a suspicion for a compiler to
//! confirm.

use std::collections::HashMap;

/// How many blocks are searched for a name, from the innermost outwards.
const MAX_BLOCKS: usize = 64;

/// A use of a name after the end of a loop that declared it.
#[derive(Debug, PartialEq)]
pub(super) struct LateUse {
    pub(super) name: String,
    pub(super) line: u32,
    pub(super) loop_line: u32,
}

#[derive(Default)]
struct Block<'a> {
    /// The variables of the loops whose statement has not ended, with each loop's line.
    open: HashMap<&'a str, u32>,
    /// Those of the loops that have ended. `None` if the block has declared the name since.
    ended: HashMap<&'a str, Option<u32>>,
    parentheses: u32,
    /// The line of the loop whose first clause is being read.
    first_clause: Option<u32>,
}

impl Block<'_> {
    fn end_statement(&mut self) {
        self.ended.extend(self.open.drain().map(|(name, line)| (name, Some(line))));
    }
}

/// `code` has no comments.
pub(super) fn first_late_use(code: &str) -> Option<LateUse> {
    let mut tokens = tokens(code).peekable();
    let (mut outer, mut block, mut previous) = (Vec::new(), Block::default(), "");
    while let Some((token, line)) = tokens.next() {
        let next = tokens.peek().map_or("", |next| next.0);
        match token {
            "for" => block.first_clause = Some(line),
            "(" => block.parentheses += 1,
            ")" => block.parentheses = block.parentheses.saturating_sub(1),
            "{" => outer.push(std::mem::take(&mut block)),
            "}" | ";" => {
                if token == "}" {
                    block = outer.pop().unwrap_or_default();
                }
                block.first_clause = None;
                if block.parentheses == 0 && next != "else" {
                    block.end_statement();
                }
            }
            name if is_name(name) && previous != "." => {
                let follows_type =
                    is_name(previous) && !matches!(previous, "return" | "else" | "do" | "case");
                let is_listed = matches!(previous, "," | ">") && next == "=";
                match block.first_clause {
                    Some(loop_line) if follows_type || is_listed => {
                        _ = block.open.insert(name, loop_line)
                    }
                    // A parameter is no member of the block around its function.
                    None if follows_type && block.parentheses == 0 => {
                        _ = block.ended.insert(name, None)
                    }
                    _ => {
                        let mut blocks =
                            [&block].into_iter().chain(outer.iter().rev().take(MAX_BLOCKS));
                        let declared =
                            blocks.find_map(|block| match block.open.contains_key(name) {
                                true => Some(None),
                                false => block.ended.get(name).copied(),
                            });
                        if let Some(Some(loop_line)) = declared {
                            return Some(LateUse { name: name.into(), line, loop_line });
                        }
                    }
                }
            }
            _ => {}
        }
        previous = token;
    }
    None
}

fn is_name(token: &str) -> bool {
    token.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
}

/// Words and single symbols with their lines, leaving out directives.
fn tokens(code: &str) -> impl Iterator<Item = (&str, u32)> {
    let mut is_continued = false;
    let lines = code.lines().zip(1..).filter(move |(line, _)| {
        let is_directive = is_continued || line.trim_start().starts_with('#');
        is_continued = is_directive && line.ends_with('\\');
        !is_directive
    });
    lines.flat_map(|(mut rest, number)| {
        std::iter::from_fn(move || {
            rest = rest.trim_start();
            let word =
                rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(rest.len());
            let token;
            (token, rest) = rest.split_at(word.max(rest.chars().next()?.len_utf8()));
            Some((token, number))
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_late_only_after_its_loop_and_within_the_loop_s_block() {
        for (body, is_late) in [
            ("for (int i = 0; i < 4; i++) s += i;\nreturn i;", true),
            ("for (int j = 0, i = 1; ; ) { s += i; }\nif (s) { s = i; }", true),
            ("for (int j = 0; ; ) for (int i = 0; ; ) {}\nfor (i = 0; ; ) {}", true),
            ("for (int i = 0; ; ) if (s) s = 1; else s = i;", false),
            ("for (int i = 0; ; ) {} for (int i = 0; i < 2; i++) { s += i; }", false),
            ("{ for (int i = 0; ; ) {} } return i;", false),
            ("for (int i = 0; ; ) {} { int i = 2; s = i + v.i; } s = v.i;", false),
            ("for (i = 0; ; ) {} return i;", false),
        ] {
            let expected = is_late.then(|| LateUse { name: "i".into(), line: 2, loop_line: 1 });
            assert_eq!(first_late_use(&format!("int f(int i) {{ {body} }}")), expected, "{body}");
        }
    }
}
