//! Struct definitions and type aliases.

use super::attributes::{self, Attributes, is_definition};
use super::dimensions::dimensions;
use super::{Parser, constants, fields, members, skip_declaration};
use crate::cursor::Cursor;
use crate::error::{Place, Result};
use crate::language::Compiler;
use crate::layout::Alignment;
use crate::model::{Definition, Struct, Type};
use crate::source::Token;
use crate::{layout, type_name};

impl Parser<'_> {
    /// Reads `struct Name { ... };`, or the rest of a `typedef` that starts at `typedef`.
    pub(super) fn structure<'t>(
        &mut self,
        cursor: &mut Cursor<'t>,
        typedef: Option<&Place>,
        mut attributes: Attributes<'t>,
    ) -> Result<()> {
        let keyword = cursor.name()?;
        let place = typedef.unwrap_or(&keyword.place);
        attributes.read(cursor)?;
        let tag = cursor.name().ok();
        cursor.eat("final");
        let has_base = !cursor.until(&["{"])?.is_done();
        let body_start = self.input.tokens.len() - cursor.rest().len();
        let body = cursor.group_in("{")?;
        let body_end = self.input.tokens.len() - cursor.rest().len() - 1;
        attributes.read(cursor)?;
        let typedef_name = typedef.and_then(|_| cursor.name().ok());
        attributes.read(cursor)?;
        let Some(name) = typedef_name.or(tag) else { return Ok(()) };

        // GCC takes the packing at the closing brace, and the others that at the opening one.
        let compiler = self.view.reader.compiler;
        let at_most = self.input.packing.at(if compiler == Some(Compiler::Gcc) {
            body_end
        } else {
            body_start
        });
        let alignment = attributes.alignment(&self.view, place).and_then(|alignment| {
            // No shared type is aligned to more than 8.
            Err(place.error(if compiler.is_none() && at_most.is_some_and(|limit| limit < 8) {
                attributes::message("#pragma pack")
            } else if has_base {
                "GLSL has no inheritance; make the base a field".to_owned()
            } else if keyword.is("union") {
                "shaders have no unions".to_owned()
            } else {
                return Ok(Alignment { at_most, ..alignment });
            }))
        });
        let definition = alignment
            .map_err(|error| error.about(format_args!("struct `{}`", name.text)))
            .and_then(|alignment| self.body(name, body, alignment))
            .map(Definition::Struct);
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

    pub(super) fn body(&mut self, name: &Token, body: Cursor, whole: Alignment) -> Result<Struct> {
        let members = members::split(&name.text, body, &self.view)?;
        self.view.scopes.open();
        self.is_in_struct = true;
        for &member in &members.others {
            // What cannot be read here hides nothing, and takes no room.
            let _ = self.member_without_storage(member);
        }
        self.is_in_struct = false;
        let fields = fields::parse(&name.text, &members, &self.view);
        self.view.scopes.close();
        match fields? {
            fields if fields.is_empty() => Err(name
                .place
                .error(format!("struct `{}` has no fields, which GLSL forbids", name.text))),
            fields => {
                let mut definition = layout::lay_out(&name.text, fields, whole, &self.view)?;
                layout::widen_bools(&name.text, &mut definition)?;
                Ok(definition)
            }
        }
    }

    /// Declares a constant or a type inside a struct, whose fields see it before any of the file.
    fn member_without_storage(&mut self, mut member: Cursor) -> Result<()> {
        let start = member;
        let is_typedef = member.eat("typedef");
        let mut names = Vec::new();
        let reason = match member.peek(0) {
            "struct" | "class" | "union" if is_definition(member) => {
                "GLSL cannot define one struct inside another; move this one out"
            }
            "enum" => "GLSL has no enums; use `daxa_u32` and constants",
            _ if is_typedef => return self.typedef(&mut { start }),
            "using" | "typealias" if member.peek(2) == "=" => return self.using(&mut member),
            _ if constants::is_constant(member) => return self.constants(&mut member),
            _ => return Ok(()),
        };
        let has_enumerators = member.eat("enum") && !matches!(member.peek(0), "class" | "struct");
        let _ = member.eat("class") || member.eat("struct") || member.eat("union");
        attributes::skip(&mut member)?;
        names.extend(member.name().ok());
        member.until(&["{", ";"])?;
        let body = member.group_in("{")?;
        names.extend(member.name().ok().filter(|_| is_typedef));
        if has_enumerators {
            names.extend(body.list()?.iter_mut().filter_map(|enumerator| enumerator.name().ok()));
        }
        for name in names {
            let error = name.place.error(reason).about(format_args!("`{}`", name.text));
            self.declare(name, &name.place, Err(error));
        }
        Ok(())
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
        let mut attributes = Attributes::default();
        attributes.read(cursor)?;
        if matches!(cursor.peek(0), "struct" | "union") && is_definition(*cursor) {
            return self.structure(cursor, Some(place), attributes);
        }
        let mut statement = cursor.until(&[";"])?;
        let Ok(base) = type_name::parse(&mut statement, &self.view) else { return Ok(()) };
        attributes.read(&mut statement)?;
        for mut declarator in statement.list()? {
            // Pointers, functions and templates: a field that uses one is told that it is no type.
            let Ok(name) = declarator.name() else { continue };
            let ty = dimensions(&mut declarator, base.clone(), &self.view);
            let mut attributes = attributes.clone();
            attributes.read(&mut declarator)?;
            if ty.is_err() || declarator.is_done() {
                let ty = ty
                    .and_then(|ty| attributes.check_harmless(&ty, &self.view, place).map(|()| ty));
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
