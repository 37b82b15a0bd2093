//! The dimensions of an array.

use crate::cursor::Cursor;
use crate::error::Result;
use crate::model::{Type, View};
use crate::{constant, limits};

/// Wraps `element` in the dimensions that come next, if any.
pub(super) fn dimensions(cursor: &mut Cursor, element: Type, view: &View) -> Result<Type> {
    let mut lengths = Vec::new();
    while cursor.peek(0) == "[" {
        let inner = cursor.group()?;
        if inner.is_done() {
            return Err(
                inner.error("an array needs a length; for a varying one, use a `daxa_BufferPtr`")
            );
        }
        let length = constant::integer(inner, view)?;
        let positive = u64::try_from(length).ok().filter(|&length| length > 0);
        lengths.push(
            positive
                .ok_or_else(|| inner.error(format!("an array cannot have {length} elements")))?,
        );
        if lengths.len() + element.depth() > limits::TYPE_DEPTH {
            return Err(
                inner.error(format!("the array has more than {} dimensions", limits::TYPE_DEPTH))
            );
        }
    }
    Ok(lengths
        .into_iter()
        .rev()
        .fold(element, |inner, length| Type::Array(Box::new(inner), length)))
}
