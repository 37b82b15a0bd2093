//! The fields of shared structs, for tools that show a buffer's contents.

use std::any::TypeId;

use super::layout::{ScalarKind, Shape, TypeLayout};

/// The most fields that [`StructLayout::fields`] gives.
const MOST_FIELDS: usize = 4096;
/// The most components of a vector.
const VECTOR: u32 = 4;

/// A struct that [`include_shared!`](crate::include_shared) has declared.
#[derive(Clone, Copy, Debug)]
pub struct StructLayout(&'static TypeLayout);

/// A scalar or a vector within a shared struct.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FieldLayout {
    /// The way to it, such as `lights[2].position`.
    pub path: String,
    /// Its first byte.
    pub offset: u32,
    /// The type of its components.
    pub scalar: ScalarType,
    /// The number of its components, from 1 to 4. They follow one another with no gaps.
    pub count: u32,
}

/// The type of one scalar in a shared struct. IDs and enums count as the integers that they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ScalarType {
    /// A float of this many bytes.
    Float(u32),
    /// A signed integer of this many bytes.
    Sint(u32),
    /// An unsigned integer of this many bytes.
    Uint(u32),
    /// A boolean of 4 bytes.
    Bool,
    /// An address of 8 bytes.
    Pointer,
}

impl ScalarType {
    /// Its bytes.
    pub const fn size(self) -> u32 {
        match self {
            Self::Float(size) | Self::Sint(size) | Self::Uint(size) => size,
            Self::Bool => 4,
            Self::Pointer => 8,
        }
    }

    fn of(shape: &Shape) -> Option<Self> {
        use ScalarKind::*;
        Some(match *shape {
            Shape::Scalar(kind @ (F16 | F32 | F64)) => Self::Float(kind.size()),
            Shape::Scalar(kind @ (I8 | I16 | I32 | I64)) => Self::Sint(kind.size()),
            Shape::Scalar(kind @ (U8 | U16 | U32 | U64)) => Self::Uint(kind.size()),
            Shape::Bool => Self::Bool,
            Shape::Pointer(_) => Self::Pointer,
            Shape::Array(..) | Shape::Struct(_) | Shape::Unknown => return None,
        })
    }
}

impl StructLayout {
    /// Every shared struct in the program, in no order.
    pub fn all() -> impl Iterator<Item = Self> {
        inventory::iter::<TypeLayout>().map(Self)
    }

    /// Its name in the header.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// That of its Rust type.
    pub fn rust_type(self) -> TypeId {
        (self.0.type_id)()
    }

    /// Its bytes, with the padding at its end.
    pub fn size(self) -> u32 {
        self.0.size
    }

    /// Its first 4,096 scalars and vectors, in order. Inner structs, matrices and arrays of more
    /// than four scalars are taken apart.
    pub fn fields(self) -> Vec<FieldLayout> {
        let mut fields = Vec::new();
        add_members(&mut fields, self.0, "", 0);
        fields
    }
}

fn add_members(fields: &mut Vec<FieldLayout>, layout: &TypeLayout, prefix: &str, start: u32) {
    for (name, offset, shape) in layout.fields {
        add(fields, shape, format!("{prefix}{name}"), start + offset);
    }
}

fn add(fields: &mut Vec<FieldLayout>, shape: &Shape, path: String, offset: u32) {
    let vector = match *shape {
        Shape::Array(element, count @ ..=VECTOR, _) => ScalarType::of(element).zip(Some(count)),
        _ => ScalarType::of(shape).zip(Some(1)),
    };
    match (vector, shape) {
        _ if fields.len() == MOST_FIELDS => {}
        (Some((scalar, count)), _) => fields.push(FieldLayout { path, offset, scalar, count }),
        (None, &Shape::Array(element, length, stride)) => {
            for index in 0..length.min(MOST_FIELDS as u32) {
                add(fields, element, format!("{path}[{index}]"), offset + index * stride);
            }
        }
        (None, Shape::Struct(inner)) => {
            TypeLayout::of(inner()).inspect(|it| add_members(fields, it, &(path + "."), offset));
        }
        (None, _) => {}
    }
}
