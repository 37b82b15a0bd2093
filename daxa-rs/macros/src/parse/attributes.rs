//! Attributes, which may stand before or after a struct or a field.

use crate::cursor::Cursor;
use crate::error::Result;

/// Whether the `struct` that is next has a body, rather than naming a type.
pub(super) fn is_definition(mut cursor: Cursor) -> bool {
    cursor.take();
    skip_attributes(&mut cursor).is_ok()
        && (cursor.peek(0) == "{"
            || (cursor.is_name(0) && matches!(cursor.peek(1), "{" | ":" | "final")))
}

/// Steps over attributes, and returns the first that could change a layout.
pub(super) fn skip_attributes<'a>(cursor: &mut Cursor<'a>) -> Result<Option<&'a str>> {
    let mut harmful = None;
    loop {
        match (cursor.peek(0), cursor.peek(1)) {
            (name @ ("alignas" | "_Alignas" | "__attribute__" | "__declspec"), "(") => {
                cursor.take();
                harmful = harmful.or(Some(name));
            }
            ("[", "[") if matches!(cursor.peek(2), "maybe_unused" | "nodiscard" | "deprecated") => {
            }
            ("[", "[") => harmful = harmful.or(Some(cursor.peek(2))),
            _ => return Ok(harmful),
        }
        cursor.group()?;
    }
}

pub(super) fn attribute_message(attribute: &str) -> String {
    format!(
        "`{attribute}` changes the layout in only some languages; remove it, and add fields to pad"
    )
}
