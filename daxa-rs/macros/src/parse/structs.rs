//! Struct definitions and type aliases.

use super::attributes::{attribute_message, is_definition, skip_attributes};
use super::dimensions::dimensions;
use super::{Parser, fields, skip_declaration};
use crate::cursor::Cursor;
use crate::error::{Place, Result};
use crate::model::{Definition, Struct, Type};
use crate::source::Token;
use crate::{layout, type_name};

impl Parser<'_> {
    /// Reads `struct Name { ... };`, or the rest of a `typedef` that starts at `typedef`.
    pub(super) fn structure(&mut self, cursor: &mut Cursor, typedef: Option<&Place>) -> Result<()> {
        let keyword = cursor.name()?;
        let place = typedef.unwrap_or(&keyword.place);
        let mut attribute = skip_attributes(cursor)?;
        let tag = cursor.name().ok();
        cursor.eat("final");
        let has_base = !cursor.until(&["{"])?.is_done();
        let position = self.input.tokens.len() - cursor.rest().len();
        let body = cursor.group_in("{")?;
        attribute = attribute.or(skip_attributes(cursor)?);
        let typedef_name = typedef.and_then(|_| cursor.name().ok());
        attribute = attribute.or(skip_attributes(cursor)?);
        let Some(name) = typedef_name.or(tag) else { return Ok(()) };

        let packing = &self.input.packing;
        let is_packed = packing[..packing.partition_point(|&(from, _)| from <= position)]
            .last()
            .is_some_and(|last| last.1);
        let obstacle = match attribute {
            Some(attribute) => Some(attribute_message(attribute)),
            None if is_packed => Some(attribute_message("#pragma pack")),
            None if has_base => Some("GLSL has no inheritance; make the base a field".to_owned()),
            None if keyword.is("union") => Some("shaders have no unions".to_owned()),
            None => None,
        };
        let definition = match obstacle {
            Some(message) => {
                Err(place.error(message).about(format_args!("struct `{}`", name.text)))
            }
            None => self.body(name, body).map(Definition::Struct),
        };
        self.declare(name, place, definition);
        let mut aliases = Vec::from_iter(tag.filter(|tag| tag.text != name.text));
        while typedef.is_some() && cursor.peek(0) == "," && cursor.is_name(1) {
            cursor.take();
            aliases.push(cursor.name()?);
        }
        for alias in aliases {
            self.declare(alias, place, Ok(Definition::Alias(Type::Struct(name.text.clone()))));
        }
        self.end_of_struct(cursor, name);
        Ok(())
    }

    pub(super) fn body(&self, name: &Token, body: Cursor) -> Result<Struct> {
        let fields = fields::parse(&name.text, body, &self.view)?;
        if fields.is_empty() {
            return Err(name
                .place
                .error(format!("struct `{}` has no fields, which GLSL forbids", name.text)));
        }
        layout::lay_out(&name.text, fields, &self.view.items, self.view.language)
    }

    /// Notes a missing semicolon. Variables that are declared with the struct are skipped later.
    pub(super) fn end_of_struct(&mut self, cursor: &Cursor, name: &Token) {
        let has_variable =
            cursor.is_name(0) && matches!(cursor.peek(1), ";" | "," | "[" | "=" | "{");
        if !has_variable && !matches!(cursor.peek(0), ";" | "," | "*") {
            let message = format!("struct `{}` needs a `;` after its `}}`", name.text);
            self.view.faults.push(name.place.error(message));
        }
    }

    pub(super) fn typedef(&mut self, cursor: &mut Cursor) -> Result<()> {
        let place = &cursor.name()?.place;
        if matches!(cursor.peek(0), "struct" | "union") && is_definition(*cursor) {
            return self.structure(cursor, Some(place));
        }
        let mut statement = cursor.until(&[";"])?;
        let Ok(base) = type_name::parse(&mut statement, &self.view) else { return Ok(()) };
        for mut declarator in statement.list()? {
            // Pointers, functions and templates: a field that uses one is told that it is no type.
            let Ok(name) = declarator.name() else { continue };
            let ty = dimensions(&mut declarator, base.clone(), &self.view);
            if ty.is_err() || declarator.is_done() {
                self.alias(name, place, ty);
            }
        }
        Ok(())
    }

    pub(super) fn using(&mut self, cursor: &mut Cursor) -> Result<()> {
        let mut statement = *cursor;
        skip_declaration(cursor)?;
        let place = &statement.name()?.place;
        let Ok(name) = statement.name() else { return Ok(()) };
        statement.expect("=")?;
        let Ok(base) = type_name::parse(&mut statement, &self.view) else { return Ok(()) };
        let ty = dimensions(&mut statement, base, &self.view);
        if statement.peek(0) == ";" {
            self.alias(name, place, ty);
        }
        Ok(())
    }

    fn alias(&mut self, name: &Token, place: &Place, ty: Result<Type>) {
        // `typedef struct A A;` gives C the name that the other languages have anyway.
        if !matches!(&ty, Ok(Type::Struct(target)) if *target == name.text) {
            let about = format!("type `{}`", name.text);
            self.declare(
                name,
                place,
                ty.map(Definition::Alias).map_err(|error| error.about(about)),
            );
        }
    }
}
