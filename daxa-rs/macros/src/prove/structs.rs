//! The proof that two languages give a struct the same layout.

use crate::error::{Error, Result};
use crate::language::{Language, Reader};
use crate::layout::padding_after;
use crate::model::{Definition, Field, Item, Items, Scalar, Struct, Type, View};

const ALIGNMENT_FIX: &str = "fix: shaders know no packing or alignment, so remove the pragma or attribute, and add fields to pad";

/// Checks the C++ struct `item` against what `other` makes of that name.
pub(super) fn check(item: &Item, ours: &Struct, host: &Items, other: &View) -> Result<()> {
    let (name, language) = (&item.name, other.reader);
    let (cpp, is_host) = (Reader::from(Language::Cpp), !other.language().is_shader());
    let theirs = match other.items.get(name).map(|item| &item.definition) {
        Some(Ok(Definition::Struct(theirs))) => theirs,
        // C often lands in an `#else` that was written for shaders.
        None => return Ok(()),
        _ if other.language() == Language::C => return Ok(()),
        Some(Err(error)) => return Err(error.clone().about(format_args!("in {language}"))),
        Some(Ok(_)) => {
            return Err(item
                .place
                .error(format!("`{name}` is a struct in C++ but not in {language}")));
        }
    };
    let error = |field: &Field, message: String| -> Error {
        field.place.error(message).about(format_args!("field `{name}::{}`", field.name))
    };
    let lone = |field: &Field, has: Reader, lacks: Reader| {
        error(
            field,
            format!("{has} has it here and {lacks} does not; give every language the same fields"),
        )
    };
    for (index, field) in ours.fields.iter().enumerate() {
        let twin = match theirs.fields.get(index) {
            Some(twin) if twin.name == field.name => twin,
            Some(twin) if ours.fields.iter().all(|field| field.name != twin.name) => {
                return Err(lone(twin, language, cpp));
            }
            _ => return Err(lone(field, cpp, language)),
        };
        if !is_stored_alike(&field.ty, &twin.ty) {
            let message = match (field.ty.to_string(), twin.ty.to_string()) {
                (a, b) if a == b => format!("`{a}` has other values in C++ than in {language}"),
                (a, b) => format!("it is a `{a}` in C++ but a `{b}` in {language}"),
            };
            return Err(error(field, message));
        }
        if field.offset != twin.offset && is_host {
            let (ours, theirs) = (field.offset, twin.offset);
            let message = format!("its offset is {ours} in Rust but {theirs} in {language}");
            return Err(error(field, message).followed_by(ALIGNMENT_FIX));
        }
        if field.offset != twin.offset {
            let before = &ours.fields[index - 1];
            let mut message = format!(
                "its offset is {} in Rust and C++ but {} in {language}",
                field.offset, twin.offset
            );
            if let Some((padded, fix)) = tail_padding(&before.ty, host) {
                message += &format!(
                    ", which drops the padding at the end of `{padded}`\nfix: add `{fix}` as the \
                     last field of `{padded}`"
                );
            }
            return Err(error(field, message));
        }
    }
    match theirs.fields.get(ours.fields.len()) {
        Some(extra) => Err(lone(extra, language, cpp)),
        None if ours.uniform_slot != theirs.uniform_slot => Err(item
            .place
            .error(format!("`{name}` has one uniform slot in C++ and another in {language}"))),
        None if is_host && ours.size != theirs.size => {
            let (ours, theirs) = (ours.size, theirs.size);
            let message =
                format!("struct `{name}`: its size is {ours} in Rust but {theirs} in {language}");
            Err(item.place.error(message).followed_by(ALIGNMENT_FIX))
        }
        None => Ok(()),
    }
}

/// Whether the bytes of one type mean the same as the other. An address is one however it is typed.
fn is_stored_alike(a: &Type, b: &Type) -> bool {
    let storage = |ty: &Type| match ty {
        Type::Scalar(Scalar::B32) => Type::Scalar(Scalar::U32),
        Type::Vector(Scalar::B32, length) => Type::Vector(Scalar::U32, *length),
        Type::Handle(handle) => Type::Scalar(handle.scalar()),
        Type::Enum(definition) => Type::Scalar(definition.scalar),
        Type::Pointer { .. } => Type::Scalar(Scalar::U64),
        _ => ty.clone(),
    };
    match (a, b) {
        (Type::Array(a, m), Type::Array(b, n)) => m == n && is_stored_alike(a, b),
        (Type::Pointer { pointee: a, .. }, Type::Pointer { pointee: b, .. }) => {
            is_stored_alike(a, b)
        }
        (Type::Handle(a), Type::Handle(b)) => a == b,
        (Type::Enum(a), Type::Enum(b)) => (a.scalar, &a.values) == (b.scalar, &b.values),
        _ => storage(a) == storage(b),
    }
}

/// The struct at the end of `ty` that ends in padding, and the field that would fill it.
fn tail_padding<'a>(ty: &'a Type, host: &'a Items) -> Option<(&'a str, String)> {
    let Type::Struct(name) = ty.element() else { return None };
    let definition = host.structure(name);
    let (last, bytes) = padding_after(definition).last()?;
    // A field added after a padded struct would itself be misplaced, so the innermost comes first.
    tail_padding(&last.ty, host).or_else(|| {
        let is_free = |name: &String| definition.fields.iter().all(|field| *field.name != **name);
        let field = (0..).map(|n| format!("_pad{n}")).find(is_free)?;
        match bytes {
            0 => None,
            4 => Some((&**name, format!("daxa_u32 {field};"))),
            _ => Some((&**name, format!("uint8_t {field}[{bytes}];"))),
        }
    })
}
