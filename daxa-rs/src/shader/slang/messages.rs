//! Reads what `slangc` prints. It has two forms, and one run can use both:
//!
//! ```text
//! a.hlsl(3): error 30015: undefined identifier 'x'.
//!
//! error[E30015]: undefined identifier
//!  --> a.hlsl:3:1
//!   |
//! 3 | x = 1;
//!   | ^ undefined identifier 'x'.
//! ```

use crate::shader::diagnostic::Diagnostic;

#[derive(Debug, Default, PartialEq)]
pub(super) struct Messages {
    pub(super) errors: Vec<Diagnostic>,
    pub(super) warnings: Vec<Diagnostic>,
}

pub(super) fn read(log: &str) -> Messages {
    let mut messages = Messages::default();
    let lines: Vec<_> = log.lines().collect();
    for (at, line) in lines.iter().enumerate() {
        let Some((severity, diagnostic)) = framed(line, &lines[at + 1..]).or_else(|| classic(line))
        else {
            continue;
        };
        let list = match severity {
            "warning" => &mut messages.warnings,
            _ => &mut messages.errors,
        };
        if list.last() != Some(&diagnostic) {
            list.push(diagnostic);
        }
    }
    messages
}

fn framed<'a>(head: &'a str, following: &[&str]) -> Option<(&'a str, Diagnostic)> {
    let (tag, title) = head.split_once(": ")?;
    let severity = severity(tag.split('[').next()?)?;
    let Some(place) = following.first().and_then(|line| line.trim_start().strip_prefix("--> "))
    else {
        return Some((severity, Diagnostic::new(title)));
    };
    let (file, line) = place.rsplit_once(':')?.0.rsplit_once(':')?;
    // The title is often general, and the label under the source has the names.
    let frame = following[1..].iter().map_while(|line| line.split_once('|'));
    let mut marks = frame.filter(|(number, _)| number.trim().is_empty());
    let label = marks
        .find_map(|(_, text)| Some(text.split_once('^')?.1.trim_start_matches(['^', '-', ' '])));
    let message = match label.unwrap_or_default() {
        label if label.contains(title) => label.into(),
        "" => title.into(),
        label => format!("{title}: {label}"),
    };
    Some((severity, Diagnostic::new(message).at(file.as_ref(), line.parse().ok())))
}

fn classic(text: &str) -> Option<(&str, Diagnostic)> {
    let (place, rest) = text.split_once("): ")?;
    let (file, line) = place.rsplit_once('(')?;
    let (tag, message) = rest.split_once(": ")?;
    let severity = severity(tag.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end())?;
    let (diagnostic, line) = (Diagnostic::new(message), line.parse().ok()?);
    Some((
        severity,
        if file.is_empty() { diagnostic } else { diagnostic.at(file.as_ref(), Some(line)) },
    ))
}

fn severity(word: &str) -> Option<&str> {
    matches!(word, "warning" | "error" | "fatal error" | "internal error").then_some(word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_forms_give_file_line_and_the_most_telling_text() {
        let log = "C:\\a (x).hlsl(3): warning 15205: undefined macro\n\
            error[E30015]: undefined identifier\n --> C:\\b.hlsl:12:2\n   |\n\
            12 | x = a ^ b;\n   | ^ undefined identifier 'x'.\n---'\n\
            note[E40011]: candidate\n --> c.hlsl:1:1\n\
            fatal error[E40003]: compilation ceased\n";
        let shown =
            |list: Vec<Diagnostic>| list.iter().map(ToString::to_string).collect::<Vec<_>>();
        let Messages { errors, warnings } = read(log);
        assert_eq!(shown(warnings), ["C:\\a (x).hlsl:3: undefined macro"]);
        assert_eq!(
            shown(errors),
            ["C:\\b.hlsl:12: undefined identifier 'x'.", "compilation ceased"]
        );
    }
}
