//! The inputs and outputs of a stage.

use rspirv::spirv::{Decoration, ExecutionMode, ExecutionModel, Op, StorageClass};

use super::instruction::Instruction;
use super::layout::scalar_kind;
use super::module::{MAX_DEPTH, Module};
use crate::types::SampleKind;
use crate::types::layout::ScalarKind;

/// An input or output that is not built in.
pub(crate) struct Varying {
    /// `None` for a block whose members have the locations.
    pub(crate) location: Option<u32>,
    /// `None` for a struct.
    pub(crate) kind: Option<SampleKind>,
    /// Whether it is a scalar or a vector of up to 32-bit numbers, which takes one location.
    pub(crate) is_plain: bool,
    pub(crate) name: String,
}

impl Module {
    pub(crate) fn inputs(&self) -> Vec<Varying> {
        self.varyings(StorageClass::Input)
    }

    pub(crate) fn outputs(&self) -> Vec<Varying> {
        self.varyings(StorageClass::Output)
    }

    /// The most vertices and primitives that a mesh shader makes.
    pub(crate) fn mesh_output(&self) -> [u32; 2] {
        [ExecutionMode::OutputVertices, ExecutionMode::OutputPrimitivesEXT]
            .map(|mode| self.mode(mode).map_or(0, |it| it.arg(2)))
    }

    fn varyings(&self, class: StorageClass) -> Vec<Varying> {
        let describe = |variable: Instruction<'_>| {
            let (id, ty) = (variable.result, self.def(self.pointee(variable.result)));
            // These stages write an array with an element for each vertex.
            let per_vertex = class == StorageClass::Output
                && (self.runs_as(ExecutionModel::MeshEXT)
                    || self.runs_as(ExecutionModel::TessellationControl))
                && ty.op == Op::TypeArray
                && self.decoration(id, Decoration::Patch).is_none();
            let ty = if per_vertex { self.def(ty.arg(1)) } else { ty };
            let mut parts = std::iter::successors(Some(ty), |ty| Some(self.def(ty.arg(1))));
            let element = (parts.by_ref().take(MAX_DEPTH))
                .find(|ty| !matches!(ty.op, Op::TypeArray | Op::TypeMatrix | Op::TypeVector))?;
            let (location, scalar) =
                (self.decoration(id, Decoration::Location), scalar_kind(element));
            location.or(self.member_decoration(element.result, 0, Decoration::Location))?;
            Some(Varying {
                location,
                kind: scalar.map(sample_kind),
                is_plain: scalar.is_some_and(|kind| kind.size() <= 4)
                    && matches!(ty.op, Op::TypeInt | Op::TypeFloat | Op::TypeVector),
                name: self.name(id, None).unwrap_or("a variable".into()),
            })
        };
        self.each(Op::Variable).filter(|it| it.is_variable_in(class)).filter_map(describe).collect()
    }
}

fn sample_kind(scalar: ScalarKind) -> SampleKind {
    use ScalarKind::*;
    match scalar {
        F16 | F32 | F64 => SampleKind::Float,
        I8 | I16 | I32 | I64 => SampleKind::Sint,
        U8 | U16 | U32 | U64 => SampleKind::Uint,
    }
}
