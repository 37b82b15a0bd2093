//! Where the parts of a type lie in memory, from its layout decorations.

use std::collections::HashMap;
use std::ops::Range;

use rspirv::spirv::{Decoration, Op};

use super::instruction::{Id, Instruction, Section};
use super::module::{MAX_DEPTH, Module, Path};
use crate::error::{Result, ensure, error};
use crate::types::layout::ScalarKind;

/// A type that is nested deeper than this, or has more parts, is not taken apart into scalars.
const MAX_NESTING: usize = 64;
const MAX_PARTS: usize = 1 << 17;

/// One scalar of a type.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    /// The way to it, such as `light.position[1]`.
    pub(crate) path: String,
    pub(crate) offset: u64,
    pub(crate) kind: ScalarKind,
}

/// A type as it lies in memory. A matrix gets its layout from the struct around it.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Placed {
    ty: Id,
    matrix_stride: Option<u32>,
    row_major: bool,
}

impl Module {
    /// The scalars of a type that has a layout, in order of offset.
    pub(crate) fn fields(&self, ty: Id) -> Result<Vec<Field>> {
        let (mut fields, label) = (Vec::new(), self.label());
        let mut pending = vec![(Placed { ty, ..Placed::default() }, String::new(), 0_u64, 0)];
        let mut parts = 0;
        while let Some((at, path, offset, depth)) = pending.pop() {
            let ty = self.def(at.ty);
            if let Some(kind) = scalar_kind(ty) {
                fields.push(Field { path, offset, kind });
                continue;
            }
            let count = self.part_count(ty).ok_or_else(|| {
                error!(InvalidSpirv, "`{path}` in {label} has no size that can be known ahead")
            })?;
            parts = count.saturating_add(parts);
            ensure!(
                depth <= MAX_NESTING && parts <= MAX_PARTS as u64,
                LimitExceeded,
                "a push constant or uniform block of {label} is too large, or nested more than \
                 {MAX_NESTING} deep"
            );
            for number in 0..count {
                let (distance, part) = self.part(at, number);
                let name = || self.name(at.ty, Some(number as u32)).unwrap_or(format!("#{number}"));
                let path = match ty.op {
                    Op::TypeStruct if path.is_empty() => name(),
                    Op::TypeStruct => format!("{path}.{}", name()),
                    _ => format!("{path}[{number}]"),
                };
                pending.push((part, path, offset.saturating_add(distance), depth + 1));
            }
        }
        fields.sort_by_key(|field| field.offset);
        Ok(fields)
    }

    /// How many members, elements, columns or components a type has.
    pub(super) fn part_count(&self, ty: Instruction<'_>) -> Option<u64> {
        match ty.op {
            Op::TypeStruct => Some(ty.args_from(1).len() as u64),
            Op::TypeVector | Op::TypeMatrix => Some(ty.arg(2).into()),
            Op::TypeArray => self.value(ty.arg(2)),
            _ => None,
        }
    }

    /// The scalar or struct that arrays, matrices and vectors are made of.
    pub(super) fn scalar_of(&self, ty: Id) -> Instruction<'_> {
        let parts = std::iter::successors(Some(self.def(ty)), |ty| Some(self.def(ty.arg(1))));
        let is_made_of = |ty: &Instruction<'_>| {
            ty.is_array() || matches!(ty.op, Op::TypeMatrix | Op::TypeVector)
        };
        parts.take(MAX_DEPTH).find(|ty| !is_made_of(ty)).unwrap_or(Instruction::NONE)
    }

    /// The size of a type with no padding at all, where a boolean has 4 bytes.
    pub(super) fn packed_bytes(&self, wanted: Id) -> u64 {
        // A type follows its parts.
        let mut sizes = HashMap::new();
        for ty in
            self.section(Section::Declarations).take_while(|it| it.place <= self.def(wanted).place)
        {
            let size_of = |part: &Id| sizes.get(part).copied().unwrap_or(8_u64);
            let size = match (ty.op, self.part_count(ty)) {
                (Op::TypeBool, _) => 4,
                (Op::TypeStruct, _) => {
                    ty.args_from(1).iter().map(size_of).fold(0, u64::saturating_add)
                }
                (_, Some(count)) => size_of(&ty.arg(1)).saturating_mul(count),
                (_, None) => scalar_bytes(ty),
            };
            sizes.insert(ty.result, size);
        }
        sizes.get(&wanted).copied().unwrap_or(0)
    }

    /// One part of a type, and its distance from the start.
    fn part(&self, of: Placed, number: u64) -> (u64, Placed) {
        let ty = self.def(of.ty);
        if ty.op != Op::TypeStruct {
            return (number.saturating_mul(self.stride(of)), Placed { ty: ty.arg(1), ..of });
        }
        let find = |decoration| self.member_decoration(of.ty, number as u32, decoration);
        let placed = Placed {
            ty: ty.arg(1 + number as u32 as usize),
            matrix_stride: find(Decoration::MatrixStride),
            row_major: find(Decoration::RowMajor).is_some(),
        };
        (find(Decoration::Offset).unwrap_or(0).into(), placed)
    }

    /// The distance between the elements of an array, the columns of a matrix or a vector's parts.
    fn stride(&self, of: Placed) -> u64 {
        let ty = self.def(of.ty);
        let element = self.def(ty.arg(1));
        match (ty.op, of.matrix_stride, of.row_major) {
            (Op::TypeMatrix, Some(stride), false) | (Op::TypeVector, Some(stride), true) => {
                stride.into()
            }
            (Op::TypeMatrix, Some(_), true) => scalar_bytes(self.def(element.arg(1))),
            (Op::TypeMatrix, None, _) => {
                scalar_bytes(self.def(element.arg(1))) * u64::from(element.arg(2))
            }
            (Op::TypeVector, ..) => scalar_bytes(element),
            _ => self.decoration(of.ty, Decoration::ArrayStride).unwrap_or(0).into(),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    /// From the first byte to the last, without padding at the end.
    pub(super) bytes: u64,
    /// The size of the largest scalar, which Vulkan wants every access aligned to.
    pub(super) align: u64,
}

/// Where a path leads, measured from its root.
#[derive(Default)]
pub(super) struct Reach {
    /// The sum of the offsets of the struct members on the way.
    pub(super) offset: u64,
    /// Each step into an array, matrix or vector: its place in the path, and its stride.
    pub(super) strides: Vec<(usize, u64)>,
    pub(super) extent: Extent,
    end: Placed,
}

impl Reach {
    /// The bytes of the scalars at the path's end that start within its first `limit` bytes.
    pub(super) fn scalars(&self, module: &Module, limit: u64) -> Vec<Range<u64>> {
        let (mut scalars, mut pending) = (Vec::new(), vec![(0_u64, self.end)]);
        for _ in 0..MAX_PARTS {
            let Some((offset, at)) = pending.pop() else { break };
            let ty = module.def(at.ty);
            let parts = (0..module.part_count(ty).unwrap_or(0).min(limit)).map(|number| {
                let (distance, part) = module.part(at, number);
                (offset.saturating_add(distance), part)
            });
            pending.extend(parts.filter(|(offset, _)| *offset < limit));
            scalars.extend(scalar_kind(ty).map(|_| offset..offset + scalar_bytes(ty)));
        }
        scalars
    }
}

/// Measures types, and remembers them.
#[derive(Default)]
pub(super) struct Layouts(HashMap<Placed, Extent>);

impl Layouts {
    pub(super) fn extent_of(&mut self, module: &Module, ty: Id) -> Extent {
        self.extent(module, Placed { ty, ..Placed::default() }, 0)
    }

    pub(super) fn reach(&mut self, module: &Module, path: &Path) -> Reach {
        let mut at = Placed { ty: module.pointee(path.root), ..Placed::default() };
        let mut reach = Reach::default();
        for (place, &step) in path.steps.iter().enumerate() {
            let is_member = module.def(at.ty).op == Op::TypeStruct;
            let number = if is_member { module.constant(step).unwrap_or(0) } else { 1 };
            let distance;
            (distance, at) = module.part(at, number);
            match is_member {
                true => reach.offset += distance,
                false => reach.strides.push((place, distance)),
            }
        }
        (reach.extent, reach.end) = (self.extent(module, at, 0), at);
        reach
    }

    fn extent(&mut self, module: &Module, at: Placed, depth: usize) -> Extent {
        if let Some(&known) = self.0.get(&at) {
            return known;
        }
        let ty = module.def(at.ty);
        let mut whole = Extent { bytes: scalar_bytes(ty), align: scalar_bytes(ty).max(1) };
        // Where the length cannot be worked out, only the first element is sure.
        let count = module.part_count(ty).unwrap_or((ty.op == Op::TypeArray).into());
        let first = if ty.op == Op::TypeStruct { 0 } else { count.saturating_sub(1) };
        for number in (first..count).filter(|_| depth < MAX_DEPTH) {
            let (offset, part) = module.part(at, number);
            let part = self.extent(module, part, depth + 1);
            whole.bytes = whole.bytes.max(offset.saturating_add(part.bytes));
            whole.align = whole.align.max(part.align);
        }
        self.0.insert(at, whole);
        whole
    }
}

/// The kind of a number's type. A pointer is a 64-bit address.
pub(super) fn scalar_kind(ty: Instruction<'_>) -> Option<ScalarKind> {
    use ScalarKind::*;
    let size = || [8, 16, 32, 64].iter().position(|&bits| ty.arg(1) == bits);
    match ty.op {
        Op::TypePointer => Some(U64),
        Op::TypeFloat => [None, Some(F16), Some(F32), Some(F64)][size()?],
        Op::TypeInt if ty.arg(2) == 1 => Some([I8, I16, I32, I64][size()?]),
        Op::TypeInt => Some([U8, U16, U32, U64][size()?]),
        _ => None,
    }
}

pub(super) fn scalar_bytes(ty: Instruction<'_>) -> u64 {
    scalar_kind(ty).map_or(0, |kind| kind.size().into())
}
