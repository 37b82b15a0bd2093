//! Constant expressions: conditions, lengths, constants and defaults.
//!
//! `literal` reads numbers, `expression` works them out, and `initializer` fills vectors, arrays
//! and structs with them. Start at `expression.rs`.

mod expression;
mod initializer;
mod literal;
mod number;

use expression::{evaluate, evaluate_condition};
pub(crate) use initializer::initializer;

use crate::cursor::Cursor;
use crate::error::Result;
use crate::language::Language;
use crate::model::{Definition, Type, Value, View};
use crate::type_name;

/// The truth of what follows `#if`, once its macros are expanded.
pub(crate) fn condition(cursor: Cursor, language: Language) -> Result<bool> {
    Ok(evaluate_condition(cursor, language)?.is_true())
}

/// An array length, a slot or an alignment.
pub(crate) fn integer(cursor: Cursor, view: &View) -> Result<i128> {
    match evaluate(cursor, view)??.value() {
        Value::Integer(value) => Ok(value),
        _ => Err(cursor.error("expected an integer, found a float")),
    }
}

/// The constant whose type follows from its value, or `None` if `cursor` holds anything else.
pub(crate) fn inferred(cursor: Cursor, view: &View) -> Option<Result<Definition>> {
    if let Ok(number) = evaluate(cursor, view) {
        return Some(number.and_then(|number| {
            let ty = number.natural_type();
            let value = number.cast(ty).map_err(|fault| cursor.error(fault))?.value();
            Ok(Definition::Constant { ty: Type::Scalar(ty), value })
        }));
    }
    let mut start = cursor;
    while start.eat("(") {}
    let ty = match view.lookup(start.peek(0)) {
        Some(Ok(Definition::Constant { ty, .. })) => ty.clone(),
        _ => type_name::parse(&mut start, view).ok()?,
    };
    type_name::check_complete(&ty, view, cursor.place()).ok()?;
    let value = initializer(cursor, &ty, view).ok()?;
    Some(Ok(Definition::Constant { ty, value }))
}
