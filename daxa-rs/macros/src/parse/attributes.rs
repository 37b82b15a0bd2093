//! Attributes, which may stand before or after a struct or a field.

use crate::cursor::Cursor;
use crate::error::{Place, Result};
use crate::layout::{self, Alignment};
use crate::model::{Type, View};
use crate::{constant, type_name};

/// The attributes of one declaration that could change a layout: each one's name and operand.
#[derive(Clone, Default)]
pub(super) struct Attributes<'a>(Vec<(&'a str, Cursor<'a>)>);

impl<'a> Attributes<'a> {
    /// Steps over the attributes that come next, and adds them.
    pub(super) fn read(&mut self, cursor: &mut Cursor<'a>) -> Result<()> {
        loop {
            match (cursor.peek(0), cursor.peek(1), cursor.peek(2)) {
                (name @ ("alignas" | "_Alignas" | "__attribute__" | "__declspec"), "(", _) => {
                    cursor.take();
                    self.0.push((name, cursor.group()?));
                }
                ("[", "[", "maybe_unused" | "nodiscard" | "deprecated") => drop(cursor.group()?),
                ("[", "[", name) => self.0.push((name, cursor.group()?)),
                _ => return Ok(()),
            }
        }
    }

    /// What they do with the view's compiler. A view without one refuses them all.
    pub(super) fn alignment(&self, view: &View, place: &Place) -> Result<Alignment> {
        let mut alignment = Alignment::default();
        for &(name, mut operand) in &self.0 {
            if view.reader.compiler.is_none() {
                return Err(place.error(message(name)));
            }
            let mut raise = |to: u64| alignment.at_least = alignment.at_least.max(to);
            if let "alignas" | "_Alignas" = name {
                raise(boundary(operand, view)?);
                continue;
            }
            let mut is_packed = false;
            while let Some(token) = operand.take() {
                match token.text.trim_matches('_') {
                    "aligned" | "align" if operand.peek(0) == "(" => {
                        raise(boundary(operand.group()?, view)?);
                    }
                    "aligned" => raise(16),
                    "packed" => is_packed = true,
                    word
                    @ ("vector_size" | "ext_vector_type" | "mode" | "scalar_storage_order") => {
                        return Err(place.error(message(word)));
                    }
                    _ => {}
                }
            }
            alignment.is_packed |= is_packed;
        }
        Ok(alignment)
    }

    /// Checks that they leave an alias of `ty` aligned as `ty` is.
    pub(super) fn check_harmless(&self, ty: &Type, view: &View, place: &Place) -> Result<()> {
        let at_least = self.alignment(view, place)?.at_least;
        let is_complete = type_name::check_complete(ty, view, place).is_ok();
        match at_least == 0 || (is_complete && at_least == layout::extent(ty, &view.items).align) {
            true => Ok(()),
            false => Err(place.error(message("aligned"))),
        }
    }
}

/// The operand of `alignas`: a number, or a type.
fn boundary(operand: Cursor, view: &View) -> Result<u64> {
    if let Ok(ty) = type_name::parse(&mut { operand }, view)
        && type_name::check_complete(&ty, view, operand.place()).is_ok()
    {
        return Ok(layout::extent(&ty, &view.items).align);
    }
    let bytes = constant::integer(operand, view)?;
    let valid = u32::try_from(bytes).ok().filter(|bytes| bytes.count_ones() <= 1);
    valid.map(u64::from).ok_or_else(|| operand.error(format!("{bytes} is no alignment")))
}

pub(super) fn skip(cursor: &mut Cursor) -> Result<()> {
    Attributes::default().read(cursor)
}

/// Whether the `struct` that is next has a body behind its attributes, rather than naming a type.
pub(super) fn is_definition(mut cursor: Cursor) -> bool {
    cursor.take();
    skip(&mut cursor).is_ok()
        && (cursor.peek(0) == "{"
            || (cursor.is_name(0) && matches!(cursor.peek(1), "{" | ":" | "final")))
}

pub(super) fn message(attribute: &str) -> String {
    format!(
        "`{attribute}` changes the layout in only some languages; remove it, and add fields to pad"
    )
}
