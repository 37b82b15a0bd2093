//! The inline functions that pass the sizes of structs.
//!
//! They are functions, as a macro would trip over the commas in a compound literal.

use super::is_prototype;

const LINE_WIDTH: usize = 100;

/// cbindgen's header with a wrapper after each `*_sized` function, and long lines broken.
pub(super) fn add(raw: &str) -> String {
    let mut header = String::new();
    for line in raw.lines() {
        if !is_prototype(line) {
            header += &format!("{line}\n");
            continue;
        }
        // Every struct has a typedef of the same name.
        let line = line.replace("struct ", "");
        let (head, parameters) = line.trim_end_matches(");").split_once('(').unwrap();
        let parameters: Vec<_> = parameters.split(", ").map(String::from).collect();
        header += &list(head, &parameters, ";");
        if let Some(short) = head.strip_suffix("_sized") {
            header += &wrapper(short, &parameters);
        }
    }
    header
}

fn wrapper(head: &str, parameters: &[String]) -> String {
    let (mut kept, mut arguments) = (Vec::new(), Vec::new());
    for parameter in parameters {
        let name = last_word(parameter);
        if let Some(pointer) = name.strip_prefix("sizeof_") {
            arguments.push(format!("sizeof *{pointer}"));
        } else {
            arguments.push(name.to_owned());
            kept.push(parameter.clone());
        }
    }
    let call = list(&format!("    return {}_sized", last_word(head)), &arguments, ";");
    format!("{}{call}}}\n", list(&format!("static inline {head}"), &kept, " {"))
}

pub(super) fn last_word(declaration: &str) -> &str {
    declaration.rsplit([' ', '*']).next().unwrap_or_default()
}

/// `head(items)tail`, on as few lines as fit.
fn list(head: &str, items: &[String], tail: &str) -> String {
    let mut lines = vec![format!("{head}(")];
    for (index, item) in items.iter().enumerate() {
        let item =
            if index + 1 == items.len() { format!("{item}){tail}") } else { format!("{item},") };
        let line = lines.last_mut().unwrap();
        if line.len() + item.len() >= LINE_WIDTH {
            lines.push(format!("        {item}"));
        } else {
            *line += &format!("{}{item}", if index == 0 { "" } else { " " });
        }
    }
    lines.join("\n") + "\n"
}
