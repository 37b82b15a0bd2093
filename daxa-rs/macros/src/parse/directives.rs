//! The `DAXA_DECL_*` macros.

use super::Parser;
use crate::constant;
use crate::cursor::Cursor;
use crate::error::Result;
use crate::language::UNIFORM_SLOTS;
use crate::layout::Alignment;
use crate::model::{Definition, Handle, Name, PointerDeclaration, Struct, Type, Value};
use crate::source::Token;

const RESERVED_SLOTS: std::ops::RangeInclusive<i128> = 1..=63;

pub(super) fn is_directive(name: &str) -> bool {
    parameters(name).is_some()
}

fn parameters(name: &str) -> Option<&'static [&'static str]> {
    Some(match name {
        "DAXA_DECL_BUFFER_PTR" | "DAXA_FWD_DECL_BUFFER_PTR" => &["TYPE"],
        "DAXA_DECL_BUFFER_PTR_ALIGN" => &["TYPE", "ALIGNMENT"],
        "DAXA_DECL_PUSH_CONSTANT" => &["TYPE", "NAME"],
        "DAXA_DECL_UNIFORM_BUFFER" => &["SLOT"],
        "DAXA_DECL_RESERVED_VIEW" | "DAXA_DECL_RESERVED_BUFFER" => &["NAME", "SLOT"],
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn directive(&mut self, cursor: &mut Cursor) -> Result<()> {
        let directive = cursor.name()?;
        let place = &directive.place;
        let mut arguments = cursor.group_in("(")?.list()?;
        let parameters = parameters(&directive.text).unwrap_or_default();
        if arguments.len() != parameters.len() {
            return Err(place.error(format!(
                "expected `{}({})`",
                directive.text,
                parameters.join(", ")
            )));
        }
        match &*directive.text {
            "DAXA_DECL_PUSH_CONSTANT" => {}
            "DAXA_FWD_DECL_BUFFER_PTR" => {
                self.view.announced.push(arguments[0].name()?.text.clone())
            }
            "DAXA_DECL_BUFFER_PTR" | "DAXA_DECL_BUFFER_PTR_ALIGN" => {
                let pointee = arguments[0].name()?.text.clone();
                match arguments
                    .get(1)
                    .map(|&argument| self.alignment(argument, &pointee))
                    .transpose()
                {
                    Ok(align) => self.view.pointers.push(PointerDeclaration {
                        pointee,
                        place: place.clone(),
                        align,
                    }),
                    Err(fault) => self.view.faults.push(fault),
                }
            }
            "DAXA_DECL_UNIFORM_BUFFER" => {
                let name = cursor.name()?;
                let position = self.input.tokens.len() - cursor.rest().len();
                let definition =
                    self.uniform_block(name, arguments[0], cursor.group_in("{")?, position);
                self.declare(name, place, definition.map(Definition::Struct));
                self.end_of_struct(cursor, name);
            }
            _ => {
                let name = arguments[0].name()?;
                let definition = self.reserved_slot(directive, name, arguments[1]);
                self.declare(
                    name,
                    place,
                    definition.map_err(|e| e.about(format_args!("`{}`", name.text))),
                );
            }
        }
        Ok(())
    }

    fn alignment(&self, argument: Cursor, pointee: &Name) -> Result<u64> {
        let align = constant::integer(argument, &self.view)?;
        let valid = u32::try_from(align).ok().filter(|align| align.is_power_of_two());
        valid.map(u64::from).ok_or_else(|| {
            argument.error(format!(
                "pointers to `{pointee}`: the alignment {align} is not a power of two"
            ))
        })
    }

    fn uniform_block(
        &mut self,
        name: &Token,
        slot: Cursor,
        body: Cursor,
        position: usize,
    ) -> Result<Struct> {
        let index = constant::integer(slot, &self.view)?;
        let Some(index) = u32::try_from(index).ok().filter(|&index| index < UNIFORM_SLOTS) else {
            let last = UNIFORM_SLOTS - 1;
            return Err(slot.error(format!(
                "`{}`: the uniform slots are 0 to {last}, not {index}",
                name.text
            )));
        };
        let at_most = self.view.reader.compiler.and(self.input.packing.at(position));
        let whole = Alignment { at_most, ..Alignment::default() };
        Ok(Struct { uniform_slot: Some(index), ..self.body(name, body, whole)? })
    }

    fn reserved_slot(
        &mut self,
        directive: &Token,
        name: &Token,
        slot: Cursor,
    ) -> Result<Definition> {
        let index = constant::integer(slot, &self.view)?;
        if !RESERVED_SLOTS.contains(&index) {
            let (first, last) = RESERVED_SLOTS.into_inner();
            return Err(
                slot.error(format!("the reserved slots are {first} to {last}, not {index}"))
            );
        }
        let owner =
            self.reserved.entry((directive.text.clone(), index)).or_insert(name.text.clone());
        if *owner != name.text {
            return Err(slot.error(format!("slot {index} is already reserved as `{owner}`")));
        }
        let is_view = directive.is("DAXA_DECL_RESERVED_VIEW");
        let ty = Type::Handle(if is_view { Handle::ImageViewId } else { Handle::BufferId });
        Ok(Definition::Constant { ty, value: Value::Integer(index) })
    }
}
