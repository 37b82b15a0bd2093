//! The inputs and outputs of a stage, and the locations that they take.

use std::ops::Range;

use rspirv::spirv::{BuiltIn, Decoration, ExecutionModel, Op, StorageClass};

use super::instruction::{Id, Instruction};
use super::layout::scalar_kind;
use super::module::{MAX_DEPTH, Module, Path};
use super::semantics::Semantic;
use crate::types::SampleKind;
use crate::types::layout::ScalarKind;

/// Far more locations than any device has. A variable is not followed past them.
const MAX_SLOTS: usize = 1 << 10;

/// An input or output that is not built in.
pub(crate) struct Varying {
    pub(super) id: Id,
    pub(crate) name: String,
    /// In the order of declaration. There is at least one.
    pub(crate) slots: Vec<Slot>,
    pub(crate) per_patch: bool,
    pub(super) per_primitive: bool,
    pub(super) semantic: Option<Semantic>,
    /// Whether it is the second colour for a blend with two sources.
    pub(crate) is_second_source: bool,
}

/// The part of a variable that lies at one location.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Slot {
    pub(crate) location: u32,
    /// A mask of the location's four 32-bit components.
    pub(crate) components: u8,
    pub(super) scalar: ScalarKind,
}

/// Where a built-in input or output is.
pub(super) struct BuiltInPlace {
    pub(super) variable: Id,
    /// The block and the number of the member, unless it is the whole variable.
    pub(super) member: Option<(Id, u32)>,
    /// Whether the variable is an array with an element for each vertex or primitive.
    pub(super) arrayed: bool,
    pub(super) ty: Id,
}

impl Varying {
    pub(crate) fn locations(&self) -> Range<u32> {
        let all = || self.slots.iter().map(|slot| slot.location);
        all().min().unwrap_or(0)..all().max().map_or(0, |last| last.saturating_add(1))
    }

    /// The field's own name, where Slang has put that of the parameter before it.
    pub(super) fn field_name(&self) -> &str {
        self.name.split_once('.').map_or(&self.name, |(_, field)| field)
    }
}

impl Slot {
    pub(crate) fn kind(self) -> SampleKind {
        use ScalarKind::*;
        match self.scalar {
            F16 | F32 | F64 => SampleKind::Float,
            I8 | I16 | I32 | I64 => SampleKind::Sint,
            U8 | U16 | U32 | U64 => SampleKind::Uint,
        }
    }
}

impl Module {
    pub(crate) fn inputs(&self) -> Vec<Varying> {
        self.variables_in(StorageClass::Input).filter_map(|it| self.varying(it)).collect()
    }

    pub(crate) fn outputs(&self) -> Vec<Varying> {
        self.variables_in(StorageClass::Output).filter_map(|it| self.varying(it)).collect()
    }

    /// The outputs that the code mentions. The others have undefined values.
    pub(crate) fn written_outputs(&self) -> Vec<Varying> {
        let mentioned: std::collections::HashSet<_> =
            self.code().flat_map(Instruction::ids).collect();
        self.outputs().into_iter().filter(|it| mentioned.contains(&it.id)).collect()
    }

    pub(super) fn variables_in(
        &self,
        class: StorageClass,
    ) -> impl Iterator<Item = Instruction<'_>> {
        self.each(Op::Variable).filter(move |it| it.is_variable_in(class))
    }

    /// Whether a variable has a decoration, or the members of its block have.
    fn is_marked(&self, variable: Id, which: Decoration) -> bool {
        let block = self.scalar_of(self.pointee(variable)).result;
        self.decoration(variable, which).or(self.member_decoration(block, 0, which)).is_some()
    }

    /// The type of an input or output for one vertex, primitive or patch.
    pub(super) fn element_type(&self, variable: Instruction<'_>) -> Id {
        use ExecutionModel::*;
        let (id, is_input) = (variable.result, variable.is_variable_in(StorageClass::Input));
        let arrayed = match ExecutionModel::from_u32(self.entry_point().arg(0)) {
            Some(TessellationControl) => !self.is_marked(id, Decoration::Patch),
            Some(TessellationEvaluation) => is_input && !self.is_marked(id, Decoration::Patch),
            Some(MeshEXT) => !is_input,
            _ => self.is_marked(id, Decoration::PerVertexKHR),
        };
        let ty = self.def(self.pointee(id));
        if arrayed && ty.is_array() { ty.arg(1) } else { ty.result }
    }

    fn varying(&self, variable: Instruction<'_>) -> Option<Varying> {
        let (id, ty) = (variable.result, self.element_type(variable));
        let own = self.decoration(id, Decoration::Location);
        let mut location = own.or(self.member_decoration(ty, 0, Decoration::Location))?;
        let (mut slots, component) = (Vec::new(), self.decoration(id, Decoration::Component));
        self.add_slots(ty, &mut location, component.unwrap_or(0), &mut slots, 0);
        let name = self.name(id, None).or(self.name(self.scalar_of(ty).result, None));
        (!slots.is_empty()).then(|| Varying {
            id,
            name: name.unwrap_or("a variable".into()),
            slots,
            per_patch: self.is_marked(id, Decoration::Patch),
            per_primitive: self.is_marked(id, Decoration::PerPrimitiveEXT),
            semantic: self.semantic(id),
            is_second_source: self.decoration(id, Decoration::Index) == Some(1),
        })
    }

    /// How many locations a type takes.
    pub(super) fn locations_of(&self, ty: Id) -> u32 {
        let mut count = 0;
        self.add_slots(ty, &mut count, 0, &mut Vec::new(), 0);
        count
    }

    fn add_slots(
        &self,
        ty: Id,
        next: &mut u32,
        component: u32,
        slots: &mut Vec<Slot>,
        depth: usize,
    ) {
        let ty = self.def(ty);
        let is_vector = ty.op == Op::TypeVector;
        if let Some(scalar) = scalar_kind(if is_vector { self.def(ty.arg(1)) } else { ty }) {
            // Three or four 64-bit numbers run on into a second location.
            let count = if is_vector { ty.arg(2).min(4) } else { 1 } * scalar.size().div_ceil(4);
            let mask = ((1_u32 << count) - 1) << (component & 3);
            for components in [mask as u8 & 15, mask as u8 >> 4].into_iter().filter(|&it| it != 0) {
                slots.push(Slot { location: *next, components, scalar });
                *next = next.saturating_add(1);
            }
            return;
        }
        for number in 0..self.part_count(ty).filter(|_| depth < MAX_DEPTH).unwrap_or(0) as u32 {
            let (before, stated) =
                (slots.len(), |it| self.member_decoration(ty.result, number, it));
            *next = stated(Decoration::Location).unwrap_or(*next);
            let part = ty.arg(if ty.op == Op::TypeStruct { 1 + number as usize } else { 1 });
            self.add_slots(
                part,
                next,
                stated(Decoration::Component).unwrap_or(component),
                slots,
                depth + 1,
            );
            if slots.len() == before || slots.len() >= MAX_SLOTS {
                break;
            }
        }
    }

    pub(super) fn find_built_in(
        &self,
        class: StorageClass,
        which: BuiltIn,
    ) -> Option<BuiltInPlace> {
        self.variables_in(class).find_map(|it| {
            let (variable, ty) = (it.result, self.element_type(it));
            let whole =
                BuiltInPlace { variable, member: None, arrayed: ty != self.pointee(variable), ty };
            if self.built_in(variable) == Some(which) {
                return Some(whole);
            }
            let block = Some(self.def(ty)).filter(|it| it.op == Op::TypeStruct)?;
            let (number, &part) = (0..).zip(block.args_from(1)).find(|&(number, _)| {
                self.member_decoration(ty, number, Decoration::BuiltIn) == Some(which as u32)
            })?;
            Some(BuiltInPlace { member: Some((ty, number)), ty: part, ..whole })
        })
    }

    /// The loads and stores that touch a built-in variable, each with its pointer's path.
    pub(super) fn accesses(
        &self,
        place: &BuiltInPlace,
    ) -> impl Iterator<Item = (Instruction<'_>, Path)> {
        let BuiltInPlace { variable, member, arrayed, .. } = *place;
        self.code().filter_map(move |it| {
            let path = match it.op {
                Op::Load => self.path(it.arg(2)),
                Op::Store | Op::CopyMemory => self.path(it.arg(0)),
                _ => return None,
            };
            let step = path.steps.get(usize::from(arrayed)).map(|&step| self.constant(step));
            let other_member = member.zip(step).is_some_and(|(it, step)| step != Some(it.1.into()));
            (path.root == variable && !other_member).then_some((it, path))
        })
    }
}
