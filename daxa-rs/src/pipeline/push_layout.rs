//! Where a shader expects the scalars of its push constant, and whether a host type agrees.

use std::any::TypeId;
use std::fmt;

use rspirv::dr::Instruction;
use rspirv::spirv::{Decoration, Op};

use super::spirv::{Module, number, scalar_kind};
use crate::error::{Result, ensure, error};
use crate::types::Label;
use crate::types::layout::{ScalarKind, TypeLayout};

/// Types nested deeper than this, or with more parts, are refused.
const MAX_DEPTH: usize = 64;
const MAX_PARTS: usize = 1 << 17;

/// The scalars of a pipeline's push constant. Two are equal if the same host types fit them.
#[derive(Clone, Debug, Default)]
pub struct PushConstantLayout {
    /// In order of offset.
    fields: Vec<Field>,
}

#[derive(Clone, Debug)]
struct Field {
    path: String,
    offset: u64,
    kind: ScalarKind,
}

/// What is known of a value that was pushed.
#[derive(Clone, Copy)]
pub(crate) struct PushedType {
    pub(crate) id: TypeId,
    pub(crate) name: &'static str,
    pub(crate) size: usize,
}

impl PushConstantLayout {
    /// The bytes up to the end of its last scalar. Zero if the pipeline has no push constant.
    pub fn size(&self) -> u64 {
        self.fields
            .iter()
            .map(|field| field.offset + u64::from(field.kind.size()))
            .max()
            .unwrap_or(0)
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.fields.is_empty()
    }

    /// The path of a scalar that both have, at different offsets.
    #[cfg(feature = "shader")]
    pub(crate) fn moved_in(&self, other: &Self) -> Option<&str> {
        let moved = |field: &&Field| {
            other.fields.iter().any(|it| it.path == field.path && it.offset != field.offset)
        };
        self.fields.iter().find(moved).map(|field| &*field.path)
    }

    /// The layout of what a push constant or uniform variable holds.
    pub(super) fn of(module: &Module<'_>, variable: &Instruction) -> Result<Self> {
        let mut walk = Walk { module, fields: Vec::new(), parts: 0 };
        walk.visit(module.pointee(variable)?, String::new(), 0, None, 0)?;
        walk.fields.sort_by_key(|field| field.offset);
        Ok(Self { fields: walk.fields })
    }

    /// Adds what another stage of `pipeline` declares. Stages may each declare only a part.
    pub(super) fn merge(&mut self, other: Self, pipeline: Label<'_>) -> Result<()> {
        self.fields.extend(other.fields);
        self.fields.sort_by_key(|field| field.offset);
        self.fields.dedup_by_key(|field| (field.offset, field.kind));
        for (a, b) in self.fields.iter().zip(self.fields.iter().skip(1)) {
            ensure!(
                a.offset + u64::from(a.kind.size()) <= b.offset,
                LayoutMismatch,
                "the stages of {pipeline} disagree about the push constant: one has {a}, another \
                 {b}"
            );
        }
        Ok(())
    }

    /// Fails unless `pushed` is what `pipeline`, with this layout, expects.
    pub(crate) fn check(&self, pushed: PushedType, pipeline: Label<'_>) -> Result<()> {
        let PushedType { name, size, .. } = pushed;
        if let Some(TypeLayout { scalars, .. }) = TypeLayout::of(pushed.id) {
            for place in 0..scalars.len().max(self.fields.len()) {
                let (host, shader) = (scalars.get(place), self.fields.get(place));
                if !host.zip(shader).is_some_and(|(host, shader)| {
                    u64::from(host.offset) == shader.offset && host.is_stored_as(shader.kind)
                }) {
                    let host = host.map(|it| Field {
                        path: it.path.into(),
                        offset: it.offset.into(),
                        kind: it.kind,
                    });
                    let [host, shader] = [host.as_ref(), shader]
                        .map(|it| it.map_or("nothing more".into(), Field::to_string));
                    return Err(error!(
                        LayoutMismatch,
                        "{name} has {host}, where {pipeline} has {shader}"
                    ));
                }
            }
            return Ok(());
        }
        // A host struct ends on a multiple of its widest scalar, which harms nothing here.
        let widest = self.fields.iter().map(|field| field.kind.size()).fold(4, u32::max);
        let expected = self.size().next_multiple_of(4);
        ensure!(
            (expected..=expected.next_multiple_of(widest.into())).contains(&(size as u64)),
            LayoutMismatch,
            "{name} has {size} bytes, and the push constant of {pipeline} has {expected}"
        );
        Ok(())
    }
}

impl PartialEq for PushConstantLayout {
    fn eq(&self, other: &Self) -> bool {
        let place = |field: &Field| (field.offset, field.kind);
        self.fields.iter().map(place).eq(other.fields.iter().map(place))
    }
}

impl Eq for PushConstantLayout {}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = format!("{:?}", self.kind).to_lowercase();
        write!(f, "`{}` ({kind}) at offset {}", self.path, self.offset)
    }
}

/// The stride of a member's matrices, and whether it is between SPIR-V's rows.
type Matrices = Option<(u64, bool)>;

struct Walk<'a> {
    module: &'a Module<'a>,
    fields: Vec<Field>,
    parts: usize,
}

impl Walk<'_> {
    fn visit(
        &mut self,
        ty: &Instruction,
        path: String,
        offset: u64,
        matrices: Matrices,
        depth: usize,
    ) -> Result<()> {
        let module = self.module;
        self.parts += 1;
        ensure!(
            depth <= MAX_DEPTH && self.parts <= MAX_PARTS,
            LimitExceeded,
            "a push constant or uniform block of {} is too large, or nested more than \
             {MAX_DEPTH} deep",
            module.label()
        );
        if let Some(kind) = scalar_kind(ty) {
            self.fields.push(Field { path, offset, kind });
            return Ok(());
        }
        if ty.class.opcode == Op::TypeStruct {
            for member in 0..ty.operands.len() as u32 {
                let decoration = |which| module.decoration(ty, Some(member), which).map(u64::from);
                let name = module
                    .name(ty, Some(member))
                    .map_or_else(|| format!("#{member}"), str::to_owned);
                let path = if path.is_empty() { name } else { format!("{path}.{name}") };
                let offset =
                    offset + decoration(Decoration::Offset).ok_or_else(|| module.damaged())?;
                let by_rows = decoration(Decoration::RowMajor).is_some();
                let matrices = decoration(Decoration::MatrixStride).map(|stride| (stride, by_rows));
                self.visit(module.follow(ty, member as usize)?, path, offset, matrices, depth + 1)?;
            }
            return Ok(());
        }

        let element = module.follow(ty, 0)?;
        let size_of = |scalar| scalar_kind(scalar).map(|kind| u64::from(kind.size()));
        let (count, stride) = match (ty.class.opcode, matrices) {
            (Op::TypeArray, _) => (
                module.value(module.follow(ty, 1)?),
                module.decoration(ty, None, Decoration::ArrayStride).map(u64::from),
            ),
            (Op::TypeMatrix, Some((_, true))) => {
                (number(ty, 1), size_of(module.follow(element, 0)?))
            }
            (Op::TypeMatrix, Some((stride, false))) | (Op::TypeVector, Some((stride, true))) => {
                (number(ty, 1), Some(stride))
            }
            (Op::TypeVector, _) => (number(ty, 1), size_of(element)),
            _ => (None, None),
        };
        let (count, stride) = count.zip(stride).ok_or_else(|| {
            error!(
                InvalidSpirv,
                "`{path}` in {} has no size that can be known ahead",
                module.label()
            )
        })?;
        (0..u64::from(count)).try_for_each(|place| {
            self.visit(
                element,
                format!("{path}[{place}]"),
                offset + place * stride,
                matrices,
                depth + 1,
            )
        })
    }
}
