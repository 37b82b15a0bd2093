//! Checks that a storage image which is written is not one that may only be read.
//!
//! The check is at the write, as an accessor's image may be picked once and then only be read.

use std::collections::HashSet;

use rspirv::spirv::{Capability, Decoration, Op};

use super::{Pass, Usage};
use crate::error::Result;
use crate::spirv::abi::{Kind, Traits};
use crate::spirv::instruction::{Id, Instruction};
use crate::spirv::module::{MAX_DEPTH, Module};

/// The pointers that atomics write through.
pub(super) fn atomic_targets(module: &Module) -> HashSet<Id> {
    let writes = module.code().filter(|it| it.op != Op::AtomicLoad);
    writes.filter_map(|it| Some(it.arg(it.atomic_pointer()?))).collect()
}

impl Pass<'_, '_> {
    /// Sends a store or an atomic to the null image, if its own is read-only.
    pub(super) fn guard_image_write(&mut self, it: Instruction<'_>) -> Result<()> {
        let place = match it.op {
            Op::ImageWrite => 0,
            Op::ImageTexelPointer if self.atomic_targets.contains(&it.result) => 2,
            _ => return Ok(()),
        };
        let module = self.module;
        let sources = std::iter::successors(Some(module.def(it.arg(place))), |it| {
            Some(module.def(it.arg(2)))
        });
        let chain = sources.take(MAX_DEPTH).find(|it| !matches!(it.op, Op::Load | Op::CopyObject));
        let Some(chain) = chain else { return Ok(()) };
        let Some(checked) = self.indices.checked(chain.result) else { return Ok(()) };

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
        Ok(())
    }

    /// Gives `checked`, which is what `check_id` gave for `id`, or zero if `id` is read-only.
    pub(super) fn check_write(&mut self, kind: Kind, id: Id, checked: Id) -> Result<Id> {
        let site = self.site(Usage::Id { kind, needs: Traits::empty() })?;
        let kind = self.e.constant64(kind as u64);
        Ok(self.call("check_write", &[site, id, kind, checked]))
    }
}
