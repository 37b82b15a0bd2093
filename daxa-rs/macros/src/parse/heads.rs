//! Task heads. Each entry is rewritten as the field that it stands for, and those are then read as
//! the body of a struct.

use std::rc::Rc;

use super::Parser;
use crate::cursor::Cursor;
use crate::error::{Place, Result};
use crate::head::access::{Accesses, Stage, Subject};
use crate::head::{self, Content, Head, Resource, ResourceKind, TypedId};
use crate::layout::Alignment;
use crate::model::{Definition, Handle, Scalar, Struct, Type};
use crate::source::{Token, lex, spell};

/// What a `DAXA_TH_` macro declares, and what it takes.
struct Entry {
    kind: ResourceKind,
    content: Option<Content>,
    parameters: &'static [&'static str],
}

fn entry(name: &str) -> Option<Entry> {
    use Content::{Address, Id, Index};
    use ResourceKind::{Blas, Buffer, Image, Tlas};
    let (kind, content, parameters): (_, _, &[_]) = match name.strip_prefix("DAXA_TH_")? {
        "BUFFER" => (Buffer, None, &["ACCESS", "NAME"]),
        "BUFFER_ID" => (Buffer, Some(Id), &["ACCESS", "NAME"]),
        "BUFFER_PTR" => (Buffer, Some(Address), &["ACCESS", "TYPE", "NAME"]),
        "BLAS" => (Blas, None, &["ACCESS", "NAME"]),
        "TLAS" => (Tlas, None, &["ACCESS", "NAME"]),
        "TLAS_ID" => (Tlas, Some(Id), &["ACCESS", "NAME"]),
        "TLAS_PTR" => (Tlas, Some(Address), &["ACCESS", "NAME"]),
        "IMAGE" => (Image, None, &["ACCESS", "VIEW", "NAME"]),
        "IMAGE_ID" => (Image, Some(Id), &["ACCESS", "VIEW", "NAME"]),
        "IMAGE_INDEX" => (Image, Some(Index), &["ACCESS", "VIEW", "NAME"]),
        "IMAGE_TYPED" => (Image, None, &["ACCESS", "TYPE", "NAME"]),
        "IMAGE_ID_MIP_ARRAY" => (Image, Some(Id), &["ACCESS", "VIEW", "NAME", "COUNT"]),
        "IMAGE_INDEX_MIP_ARRAY" => (Image, Some(Index), &["ACCESS", "VIEW", "NAME", "COUNT"]),
        "IMAGE_TYPED_MIP_ARRAY" => (Image, None, &["ACCESS", "TYPE", "NAME", "COUNT"]),
        _ => return None,
    };
    Some(Entry { kind, content, parameters })
}

impl Parser<'_> {
    pub(super) fn head(&mut self, cursor: &mut Cursor, stage: Stage) -> Result<()> {
        let beginning = cursor.name()?;
        // The older form's count of resources follows, and is not needed.
        let name = cursor.group_in("(")?.name()?;
        let body = cursor.until(&[head::END])?;
        let is_nested = body.rest().iter().any(|token| head::default_stage(&token.text).is_some());
        if is_nested || !cursor.eat(head::END) {
            return Err(name.place.error(format!("head `{}` needs `{}`", name.text, head::END)));
        }
        let definition = self.blob(name, body, stage).map(Definition::Struct);
        self.declare(name, &beginning.place, definition);
        Ok(())
    }

    fn blob(&mut self, name: &Token, mut body: Cursor, stage: Stage) -> Result<Struct> {
        let (mut resources, mut fields) = (Vec::<Resource>::new(), Vec::new());
        while let Some(token) = body.take() {
            if !token.text.starts_with("DAXA_TH_") {
                // A plain field, such as padding.
                fields.push(token.clone());
                continue;
            }
            let resource = resource(token, &mut body, stage, &mut fields)
                .and_then(|new| match resources.iter().any(|old| old.name == new.name) {
                    true => Err(token.place.error(format!("`{}` is declared twice", new.name))),
                    false => Ok(new),
                })
                .map_err(|error| error.about(format_args!("head `{}`", name.text)))?;
            resources.push(resource);
        }
        if fields.iter().all(|token| token.is(";")) {
            fields = words("daxa_u32 _pad0;", &name.place)?;
        }
        let blob = self.body(name, Cursor::new(&fields, &name.place), Alignment::default())?;
        let is_address = |name| {
            let resource = resources.iter().find(|resource| resource.name == name);
            resource.is_some_and(|resource| resource.content == Some(Content::Address))
        };
        for field in blob.fields.iter().filter(|field| is_address(field.name.clone())) {
            if !matches!(
                field.ty,
                Type::Pointer { .. }
                    | Type::Scalar(Scalar::U64)
                    | Type::Handle(Handle::DeviceAddress)
            ) {
                let message = format!("a `{}` cannot hold an address", field.ty);
                let about = format!("field `{}::{}`", name.text, field.name);
                return Err(field.place.error(message).about(about));
            }
        }
        Ok(Struct { head: Some(Rc::new(Head { resources })), ..blob })
    }
}

/// Reads the arguments of the macro `call`, and adds its field to `fields`.
fn resource(
    call: &Token,
    body: &mut Cursor,
    default_stage: Stage,
    fields: &mut Vec<Token>,
) -> Result<Resource> {
    let place = &call.place;
    let Entry { kind, mut content, parameters } = entry(&call.text)
        .ok_or_else(|| place.error(format!("there is no macro `{}`", call.text)))?;
    let arguments = body.group_in("(")?.list()?;
    if arguments.len() != parameters.len() {
        return Err(place.error(format!("expected `{}({})`", call.text, parameters.join(", "))));
    }
    let argument = |name| Some(arguments[parameters.iter().position(|it| *it == name)?]);
    let mut last = argument("NAME").expect("every entry has a name");
    let name = last.name()?;
    last.expect_done()?;

    let mut view = argument("VIEW").map(view).transpose()?;
    let mut is_storage = None;
    if let Some(ty) = argument("TYPE").filter(|_| kind == ResourceKind::Image) {
        let typed = typed_id(ty)?;
        (view, content, is_storage) =
            (Some(typed.view), Some(typed.content), Some(typed.is_storage));
    }
    let accesses = accesses(arguments[0], Subject { kind, is_storage, default_stage })?;

    let Some(held) = content else {
        return Ok(Resource { name: name.text.clone(), kind, accesses, view, content });
    };
    match (held, argument("TYPE")) {
        (Content::Address, Some(ty)) => fields.extend(address_type(ty)?),
        (Content::Address, None) => fields.extend(words("daxa_u64", place)?),
        (Content::Index, _) => fields.extend(words("daxa_ImageViewIndex", place)?),
        _ if kind == ResourceKind::Image => fields.extend(words("daxa_ImageViewId", place)?),
        _ => fields.extend(words(&format!("daxa_{kind:?}Id"), place)?),
    }
    fields.push(name.clone());
    if let Some(count) = argument("COUNT") {
        fields.extend([&words("[", place)?, count.rest(), &words("]", place)?].concat());
    }
    fields.extend(words(";", place)?);
    Ok(Resource { name: name.text.clone(), kind, accesses, view, content })
}

fn accesses(argument: Cursor, subject: Subject) -> Result<Accesses> {
    let tokens = argument.rest().iter().filter(|token| !token.is("(") && !token.is(")"));
    let text: String = tokens.map(|token| &*token.text).collect();
    let mut accesses = Accesses::default();
    for spelling in text.split('|') {
        accesses.add(spelling, subject).map_err(|message| argument.error(message))?;
    }
    Ok(accesses)
}

fn view(argument: Cursor) -> Result<&'static str> {
    let text = spell(argument.rest());
    let found = head::VIEWS.iter().find(|(name, ..)| *name == text);
    found.map(|&(.., view)| view).ok_or_else(|| {
        let names = head::VIEWS.map(|(name, ..)| name).join(", ");
        argument.error(format!("`{text}` is no view; there are {names}"))
    })
}

fn typed_id(argument: Cursor) -> Result<TypedId> {
    let mut before_element = argument.rest().iter().take_while(|token| !token.is("<"));
    before_element.find_map(|token| TypedId::named(&token.text)).ok_or_else(|| {
        let text = spell(argument.rest());
        argument.error(format!("`{text}` is no typed ID, such as `daxa::RWTexture2DId<daxa_f32>`"))
    })
}

/// The type of an address as every language can read it.
fn address_type(argument: Cursor) -> Result<Vec<Token>> {
    let tokens = argument.rest();
    let is_slang_pointer = tokens.iter().any(|token| token.is("*")) || argument.peek(1) == "<";
    match is_slang_pointer {
        true => words("daxa_DeviceAddress", argument.place()),
        false => Ok(tokens.to_vec()),
    }
}

fn words(text: &str, place: &Place) -> Result<Vec<Token>> {
    let tokens = lex(text, &place.file)?.0.into_iter().flatten();
    Ok(tokens.map(|token| Token { place: place.clone(), ..token }).collect())
}
