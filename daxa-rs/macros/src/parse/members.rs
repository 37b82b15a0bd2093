//! Telling the fields of a struct from its functions, constants and types.

use super::attributes::{self, is_definition};
use crate::cursor::Cursor;
use crate::error::Result;
use crate::language::Language;
use crate::model::View;
use crate::type_name;

/// The words that start a member which takes no room.
const NO_STORAGE: [&str; 16] = [
    "static",
    "using",
    "typedef",
    "friend",
    "template",
    "constexpr",
    "consteval",
    "inline",
    "explicit",
    "operator",
    "static_assert",
    "_Static_assert",
    "__init",
    "__subscript",
    "property",
    "typealias",
];

/// The body of a struct, cut into its members.
pub(super) struct Members<'a> {
    /// Each declaration of fields, and whether it has its `;`.
    pub(super) fields: Vec<(Cursor<'a>, bool)>,
    /// Where each member starts that takes no room.
    pub(super) others: Vec<Cursor<'a>>,
}

pub(super) fn split<'a>(owner: &str, mut body: Cursor<'a>, view: &View) -> Result<Members<'a>> {
    let mut members = Members { fields: Vec::new(), others: Vec::new() };
    while !body.is_done() {
        let start = body;
        if matches!(body.peek(0), "public" | "private" | "protected" | "internal") {
            body.take();
            body.eat(":");
        } else if body.peek(0) == ";" || is_dropped_static(body, view) {
            body.take();
        } else if skip_other_member(owner, &mut body, view)? {
            members.others.push(start);
        } else {
            members.fields.push((body.until(&[";"])?, !body.is_done()));
        }
    }
    Ok(members)
}

/// `<daxa/daxa.inl>` defines `static` as nothing in GLSL, which makes a field of a static variable.
fn is_dropped_static(member: Cursor, view: &View) -> bool {
    view.language() == Language::Glsl
        && member.peek(0) == "static"
        && !matches!(member.peek(1), "const" | "constexpr" | "inline")
        && !matches!(member.peek(2), "const" | "constexpr")
}

/// Steps over the next member if it is a function or anything else that takes no room.
fn skip_other_member(owner: &str, body: &mut Cursor, view: &View) -> Result<bool> {
    if lacks_semicolon(*body, view) {
        return Ok(false);
    }
    let mut ahead = *body;
    attributes::skip(&mut ahead)?;
    let (start, first) = (ahead, ahead.peek(0));
    let refuse = |message: &str| Err(start.error(format!("struct `{owner}`: {message}")));
    let defines_type =
        first == "enum" || (matches!(first, "struct" | "class" | "union") && is_definition(ahead));
    let mut is_other = NO_STORAGE.contains(&first) || first == "~";
    let mut previous = "";
    while !matches!(ahead.peek(0), ";" | "{" | "") && (is_other || ahead.peek(0) != "=") {
        match ahead.peek(0) {
            "virtual" => return refuse("a virtual function adds a hidden field in C++"),
            "operator" => is_other = true,
            // With no return type this is an unknown macro, which may stand for fields.
            "(" if !is_other
                && previous != owner
                && start.peek(1) == "("
                && first == previous
                && !is_field_macro(first) =>
            {
                return refuse(&format!("`{first}` is not a macro that is defined here"));
            }
            "(" => is_other |= !is_field_macro(previous),
            _ => {}
        }
        previous = ahead.peek(0);
        ahead.skip()?;
    }
    if !is_other && !defines_type {
        return Ok(false);
    }
    // A constructor's `: a{1}, b{2} {}` has several groups in braces.
    while ahead.peek(0) == "{" {
        ahead.group()?;
        if ahead.peek(0) == "," {
            ahead.until(&["{", ";"])?;
        }
    }
    let is_named_type = start.is_name(1) && ahead.peek(0) == ";";
    match first {
        "union" if defines_type && !is_named_type => refuse("shaders have no unions"),
        "enum" if ahead.peek(0) != ";" || previous != "enum" && start.peek(3) == ";" => {
            refuse("GLSL has no enums; use `daxa_u32` and constants")
        }
        "struct" | "class" if defines_type && !is_named_type => {
            refuse("GLSL cannot define one struct inside another; move this one out")
        }
        _ => {
            *body = ahead;
            Ok(true)
        }
    }
}

/// Whether a field runs into the next member, which must not make it part of a function's head.
fn lacks_semicolon(mut member: Cursor, view: &View) -> bool {
    let ty = type_name::parse(&mut member, view);
    ty.is_ok_and(|ty| type_name::check_complete(&ty, view, member.place()).is_ok())
        && member.name().is_ok_and(|name| !name.is("const") && !NO_STORAGE.contains(&&*name.text))
        && member.is_name(0)
}

/// Whether parentheses after `name` can be part of a field.
fn is_field_macro(name: &str) -> bool {
    matches!(
        name,
        "daxa_BufferPtr"
            | "daxa_RWBufferPtr"
            | "DAXA_DEFAULT"
            | "alignas"
            | "_Alignas"
            | "__attribute__"
            | "decltype"
            | "layout"
    )
}
