//! `const` and `constexpr` declarations.

use super::Parser;
use super::dimensions::dimensions;
use crate::cursor::Cursor;
use crate::error::Result;
use crate::language::Language;
use crate::model::{Definition, Type, View};
use crate::{constant, type_name};

fn skip_qualifiers(cursor: &mut Cursor) -> bool {
    let mut is_const = false;
    while let word @ ("static" | "inline" | "const" | "constexpr") = cursor.peek(0) {
        is_const |= word.starts_with("const");
        cursor.take();
    }
    is_const
}

/// Whether a constant with a value comes next, rather than a function or a variable.
pub(super) fn is_constant(mut cursor: Cursor) -> bool {
    let mut is_const = skip_qualifiers(&mut cursor);
    while cursor.is_name(0) || cursor.peek(0) == "::" {
        is_const |= cursor.peek(0) == "const";
        if cursor.peek(0) == "operator" || (cursor.peek(0) == "struct" && cursor.peek(2) == "{") {
            return false;
        }
        cursor.take();
    }
    is_const && matches!(cursor.peek(0), "=" | "[" | "{")
}

impl Parser<'_> {
    pub(super) fn constants(&mut self, cursor: &mut Cursor) -> Result<()> {
        let place = cursor.place();
        let mut statement = cursor.until(&[";"])?;
        // Slang refuses a global `const` that is not `static`.
        self.view.is_rejected |= self.view.language() == Language::Hlsl
            && !self.is_in_struct
            && !statement.rest().iter().any(|token| token.is("static"));
        skip_qualifiers(&mut statement);
        let is_inferred = statement.eat("auto");
        let base = (!is_inferred).then(|| type_name::parse(&mut statement, &self.view));
        let Ok(base) = base.transpose() else { return Ok(()) };
        skip_qualifiers(&mut statement);
        // GLSL allows `const float[2] a`.
        let leading = statement;
        while statement.peek(0) == "[" {
            statement.group()?;
        }
        for mut declarator in statement.list()? {
            let Ok(name) = declarator.name() else { continue };
            let definition = match &base {
                Some(base) => typed(base, leading, declarator, &self.view),
                None => declarator.expect("=").and_then(|()| {
                    let inferred = constant::inferred(declarator, &self.view);
                    inferred.unwrap_or_else(|| Err(declarator.expected("a constant value")))
                }),
            };
            self.declare(
                name,
                place,
                definition.map_err(|e| e.about(format_args!("constant `{}`", name.text))),
            );
        }
        Ok(())
    }
}

fn typed(
    base: &Type,
    mut leading: Cursor,
    mut declarator: Cursor,
    view: &View,
) -> Result<Definition> {
    type_name::check_complete(base, view, declarator.place())?;
    let is_open = |cursor: &mut Cursor| cursor.peek(1) == "]" && cursor.eat("[") && cursor.eat("]");
    let takes_length_from_value = is_open(&mut leading) | is_open(&mut declarator);
    let ty = dimensions(&mut leading, base.clone(), view)?;
    let mut ty = dimensions(&mut declarator, ty, view)?;
    declarator.eat("=");
    if takes_length_from_value {
        let mut value = declarator;
        value.until(&["{", "("])?;
        let length = value.group()?.list()?.len() as u64;
        if length == 0 {
            return Err(declarator.error("an array cannot have 0 elements"));
        }
        ty = Type::Array(Box::new(ty), length);
    }
    let value = constant::initializer(declarator, &ty, view)?;
    Ok(Definition::Constant { ty, value })
}
