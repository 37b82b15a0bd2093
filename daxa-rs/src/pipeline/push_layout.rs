//! Where a shader expects the scalars of its push constant, and whether a host type agrees.

use std::any::TypeId;
use std::fmt;

use crate::error::{Result, ensure, error};
use crate::spirv::Field;
use crate::types::Label;
use crate::types::type_graph::{Scalar, TypeGraph};

/// The scalars of a pipeline's push constant. Two are equal if their offsets and types are.
#[derive(Clone, Debug, Default)]
pub struct PushConstantLayout {
    /// In order of offset.
    fields: Vec<Field>,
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

    /// `fields` are in order of offset.
    pub(super) fn new(fields: Vec<Field>) -> Self {
        Self { fields }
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

    /// Fails unless the generated type `name` has the scalars that `pipeline` expects.
    pub(super) fn check_scalars(
        &self,
        host: &TypeGraph,
        name: &str,
        pipeline: Label<'_>,
    ) -> Result<()> {
        let scalars = host.scalars(0, u64::MAX);
        for place in 0..scalars.len().max(self.fields.len()) {
            let (host, shader) = (scalars.get(place), self.fields.get(place));
            if !host.zip(shader).is_some_and(|(host, shader)| {
                host.offset == shader.offset && host.is_stored_as(shader.kind)
            }) {
                let [host, shader] = [host.map(Scalar::to_string), shader.map(Field::to_string)]
                    .map(|it| it.unwrap_or("nothing more".into()));
                return Err(error!(
                    LayoutMismatch,
                    "{name} has {host}, where {pipeline} has {shader}"
                ));
            }
        }
        Ok(())
    }

    /// Of any other type, only the size is known.
    pub(super) fn check_size(&self, pushed: PushedType, pipeline: Label<'_>) -> Result<()> {
        let PushedType { name, size, .. } = pushed;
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
