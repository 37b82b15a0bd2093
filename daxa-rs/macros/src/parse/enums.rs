//! Enums, which C++ and Slang have.

use std::rc::Rc;

use super::Parser;
use crate::cursor::Cursor;
use crate::error::Result;
use crate::language::Language;
use crate::model::{Definition, Enum, Scalar, Type, Value};
use crate::source::Token;
use crate::{constant, type_name};

impl Parser<'_> {
    /// Notes the enum that `cursor` defines. One that cannot be read fails only the fields of its type.
    pub(super) fn enumeration(&mut self, mut cursor: Cursor) {
        cursor.take();
        let _ = cursor.eat("class") || cursor.eat("struct");
        let Ok(name) = cursor.name() else { return };
        let Ok(base) = cursor.until(&["{", ";"]) else { return };
        let Ok(body) = cursor.group_in("{") else { return };
        if self.view.language() == Language::C {
            return;
        }
        self.view.scopes.open();
        let definition = match self.view.enums.contains_key(&name.text) {
            true => Err(name.place.error("another enum has this name too; rename one of them")),
            false => self.enumerators(name, base, body).map(Rc::new),
        };
        self.view.scopes.close();
        let about = format!("enum `{}`", name.text);
        self.view.enums.insert(name.text.clone(), definition.map_err(|error| error.about(about)));
    }

    fn enumerators(&mut self, name: &Token, mut base: Cursor, body: Cursor) -> Result<Enum> {
        let scalar = match base.eat(":").then(|| type_name::parse(&mut base, &self.view)) {
            None => Scalar::I32,
            Some(Ok(Type::Scalar(it)))
                if !it.is_float() && !matches!(it, Scalar::Bool | Scalar::B32) =>
            {
                it
            }
            Some(_) => return Err(base.error("its type has to be an integer of fixed size")),
        };
        base.expect_done()?;
        let count = 1i128 << (8 * scalar.size());
        let range = if scalar.is_signed() { -count / 2..count / 2 } else { 0..count };
        let (mut values, mut next) = (Vec::new(), 0);
        for mut enumerator in body.list()? {
            let label = enumerator.name()?;
            let value = match enumerator.eat("=") {
                true => constant::integer(enumerator, &self.view)?,
                false => enumerator.expect_done().map(|()| next)?,
            };
            // GLSL takes `0x80000000` as negative, but never compiles an enum.
            let value = match self.view.language().is_shader() {
                true => (value - range.start).rem_euclid(count) + range.start,
                false => value,
            };
            let ty = Type::Scalar(scalar);
            if !range.contains(&value) {
                let message = format!("{value} is no `{ty}`; name a type, as in `: daxa_u32`");
                return Err(label.place.error(message));
            }
            self.hide(
                label,
                &label.place,
                Ok(Definition::Constant { ty, value: Value::Integer(value) }),
            );
            values.push((label.text.clone(), value));
            next = value + 1;
        }
        Ok(Enum { name: name.text.clone(), place: name.place.clone(), scalar, values })
    }
}
