//! Finding the pointers that a header's own functions step, and whose stride it so depends on.
//!
//! Function bodies are not parsed, so a pointer is known by its name, wherever that was declared.

use std::collections::{HashMap, HashSet};

use crate::model::Name;
use crate::source::Token;

/// The types that those pointers point to.
pub(super) fn stepped_types(tokens: &[Token]) -> HashSet<Name> {
    let text = |at: usize| tokens.get(at).map_or("", |token| &*token.text);
    let pointee = |at: usize| {
        let is_pointer = matches!(text(at), "daxa_BufferPtr" | "daxa_RWBufferPtr");
        (is_pointer && text(at + 3) == ")").then(|| &tokens[at + 2].text)
    };
    // For each name: its pointees, and whether it is an array of pointers.
    let mut declared = HashMap::<_, HashSet<_>>::new();
    for at in 0..tokens.len() {
        let Some(pointee) = pointee(at) else { continue };
        // In a task head a comma stands between the type and the name.
        let name = at + 4 + usize::from(text(at + 4) == ",");
        if text(name) != "(" {
            declared.entry(text(name)).or_default().insert((pointee, text(name + 1) == "["));
        }
    }

    let mut stepped = HashSet::new();
    // For each open bracket: the types in its last operand, if that is the pointer of a step.
    let mut open: Vec<Option<Vec<&Name>>> = Vec::new();
    for at in 0..tokens.len() {
        let named = declared.get(text(at)).into_iter().flatten();
        let is_operand = matches!(text(at + 1), "+" | "-" | "++" | "--" | "+=" | "-=");
        let steps = |is_array: bool| is_operand || text(at + 1) == "[" && !is_array;
        stepped.extend(named.clone().filter(|it| steps(it.1)).map(|it| it.0.clone()));
        match (text(at), open.last_mut()) {
            ("(" | "[", _) => {
                let is_step = at > 0 && matches!(text(at - 1), "deref_i" | "advance");
                open.push(is_step.then(Vec::new));
            }
            (")" | "]", _) => drop(open.pop()),
            (",", Some(last)) => stepped.extend(last.take().into_iter().flatten().cloned()),
            (_, Some(Some(last))) => *last = named.map(|it| it.0).chain(pointee(at)).collect(),
            _ => {}
        }
    }
    stepped
}
