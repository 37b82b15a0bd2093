//! Checks that a storage image which is written is not one that may only be read.
//!
//! The check is at the write, as an accessor's image may be picked once and then only be read. A
//! function that takes an image gets its ID in a private variable, as shaders cannot recurse.

use std::collections::{HashMap, HashSet};

use rspirv::spirv::{Capability, Decoration, Op, StorageClass};

use super::{Pass, Usage};
use crate::error::Result;
use crate::spirv::abi::{Kind, Traits};
use crate::spirv::instruction::{Id, Instruction};
use crate::spirv::module::{MAX_DEPTH, Module};

pub(super) struct ImageWrites {
    /// The pointers that atomics write through.
    pub(super) atomic_targets: HashSet<Id>,
    /// Whether some function writes an image that it takes.
    writes_parameter: bool,
    /// For each parameter that is an image, the variable with its ID.
    ids: HashMap<Id, Id>,
}

impl ImageWrites {
    pub(super) fn new(module: &Module) -> Self {
        let atomics = module.code().filter(|it| it.op != Op::AtomicLoad);
        let atomic_targets = atomics.filter_map(|it| Some(it.arg(it.atomic_pointer()?))).collect();
        let writes = Self { atomic_targets, writes_parameter: false, ids: HashMap::new() };
        let mut written = module.code().filter_map(|it| source(module, it.arg(writes.place(it)?)));
        let writes_parameter = written.any(|it| it.op == Op::FunctionParameter);
        drop(written);
        Self { writes_parameter, ..writes }
    }

    /// If this writes an image, which operand that is. The coordinate is the next.
    fn place(&self, it: Instruction<'_>) -> Option<usize> {
        match it.op {
            Op::ImageWrite => Some(0),
            Op::ImageTexelPointer if self.atomic_targets.contains(&it.result) => Some(2),
            _ => None,
        }
    }
}

impl Pass<'_, '_> {
    /// Makes a store or an atomic do nothing if its image is read-only. Gives a number that is
    /// zero then.
    pub(super) fn guard_image_write(&mut self, it: Instruction<'_>) -> Result<Option<Id>> {
        if it.op == Op::FunctionCall && self.image_writes.writes_parameter {
            self.pass_ids(it);
        }
        let Some(place) = self.image_writes.place(it) else { return Ok(None) };
        match source(self.module, it.arg(place)) {
            Some(image) if image.op == Op::FunctionParameter => {
                self.redirect_coordinate(it, place + 1, image.result)
            }
            Some(chain) => self.redirect_image(it, place, chain),
            None => Ok(None),
        }
    }

    /// Picks the image again, or the null one in its place.
    fn redirect_image(
        &mut self,
        it: Instruction<'_>,
        place: usize,
        chain: Instruction<'_>,
    ) -> Result<Option<Id>> {
        let module = self.module;
        let Some(checked) = self.indices.checked(chain.result) else { return Ok(None) };

        let result = self.check_write(Kind::View, checked.id, checked.result)?;
        let (e, table) = (&mut *self.e, module.path(chain.result).root);
        let index = e.narrow(result);
        let mut made = vec![index, e.value(Op::AccessChain, chain.result_type, &[table, index])];
        if it.op == Op::ImageWrite {
            made.push(e.value(Op::Load, module.pointee(chain.result), &[made[1]]));
        }
        e.args(it)[place] = made[made.len() - 1];
        // An ID that was the same for all invocations still is.
        let is_divergent = |id| module.decoration(id, Decoration::NonUniform).is_some();
        if [it.arg(place), chain.result, chain.arg(3)].into_iter().any(is_divergent) {
            made.into_iter().for_each(|id| e.decorate(id, Decoration::NonUniform, &[]));
            e.require(Capability::StorageImageArrayNonUniformIndexing, None);
        }
        Ok(Some(result))
    }

    /// A parameter cannot be picked again, so a write that fails goes to a texel outside the image.
    fn redirect_coordinate(
        &mut self,
        it: Instruction<'_>,
        place: usize,
        parameter: Id,
    ) -> Result<Option<Id>> {
        let id = self.id_of_parameter(parameter);
        let result = self.check_write(Kind::View, id, id)?;
        let (e, ty) = (&mut *self.e, self.module.type_of(it.arg(place)));
        let (failed, [all, none]) =
            (e.compare(Op::INotEqual, result, id), [u64::MAX, 0].map(|it| e.constant64(it)));
        let mask = e.number(Op::Select, &[failed, all, none]);
        let is_vector = ty.op == Op::TypeVector;
        let mut mask =
            e.value(Op::SConvert, if is_vector { ty.arg(1) } else { ty.result }, &[mask]);
        if is_vector {
            mask = e.value(Op::CompositeConstruct, ty.result, &vec![mask; ty.arg(2) as usize]);
        }
        let coordinate = e.value(Op::BitwiseOr, ty.result, &[it.arg(place), mask]);
        e.args(it)[place] = coordinate;
        Ok(Some(result))
    }

    /// Before a call, stores the ID of each image that it passes, or zero if that is not known.
    fn pass_ids(&mut self, call: Instruction<'_>) {
        let module = self.module;
        let parameters = module.body(call.arg(2)).filter(|it| it.op == Op::FunctionParameter);
        for (&argument, parameter) in call.args_from(3).iter().zip(parameters) {
            let types = [parameter.result_type, module.pointee(parameter.result)];
            if types.into_iter().all(|ty| module.def(ty).op != Op::TypeImage) {
                continue;
            }
            let id = match source(module, argument) {
                Some(it) if it.op == Op::FunctionParameter => Some(self.id_of_parameter(it.result)),
                chain => chain.and_then(|it| Some(self.indices.checked(it.result)?.id)),
            };
            let operands =
                [self.id_variable(parameter.result), id.unwrap_or_else(|| self.e.constant64(0))];
            self.e.op(Op::Store, &operands);
        }
    }

    fn id_of_parameter(&mut self, parameter: Id) -> Id {
        let variable = self.id_variable(parameter);
        self.e.number(Op::Load, &[variable])
    }

    fn id_variable(&mut self, parameter: Id) -> Id {
        *self.image_writes.ids.entry(parameter).or_insert_with(|| {
            let ty = self.e.uint(64);
            self.e.global(StorageClass::Private, ty, None)
        })
    }

    /// Gives `checked`, which is what `check_id` gave for `id`, or zero if `id` is read-only.
    pub(super) fn check_write(&mut self, kind: Kind, id: Id, checked: Id) -> Result<Id> {
        let site = self.site(Usage::Id { kind, needs: Traits::empty() })?;
        let kind = self.e.constant64(kind as u64);
        Ok(self.call("check_write", &[site, id, kind, checked]))
    }
}

/// What an image, or a pointer to one, was loaded or copied from.
fn source(module: &Module, image: Id) -> Option<Instruction<'_>> {
    let sources = std::iter::successors(Some(module.def(image)), |it| Some(module.def(it.arg(2))));
    sources.take(MAX_DEPTH).find(|it| !matches!(it.op, Op::Load | Op::CopyObject))
}
