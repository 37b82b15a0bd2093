//! Checks accesses through device addresses.

use rspirv::spirv::{Op, StorageClass};

use super::origins::source;
use super::{Access, Guarded, Pass, Route, Usage};
use crate::error::Result;
use crate::spirv::instruction::Id;

impl Pass<'_, '_> {
    /// Gives a pointer that is `access.pointer` if that is sound, and else leads to spare memory.
    pub(super) fn guard_address(&mut self, access: Access) -> Result<Guarded> {
        let module = self.module;
        let path = module.path(access.pointer);
        let reach = self.layouts.reach(module, &path);
        self.outcome.widest_access = reach.extent.bytes.max(self.outcome.widest_access);

        // Compilers promise more alignment for a member than its offset keeps.
        let spacing = reach.strides.iter().fold(reach.offset, |bits, (_, stride)| bits | stride);
        let promised = 1 << (spacing | u64::from(access.align.max(1))).trailing_zeros();
        let align = reach.extent.align.max(promised);
        let site = self.site(Usage::Pointer { write: access.write, align })?;

        let source = source(module, path.root);
        let number = self.e.uint(64);
        let outcome = self.e.ty(Op::TypeVector, &[number, 3]);
        let memory = self.memory_of(source, access.write, outcome);

        let e = &mut *self.e;
        let [root, at] = [path.root, access.pointer].map(|it| e.number(Op::ConvertPtrToU, &[it]));
        let end = e.number_with(Op::IAdd, at, reach.extent.bytes);
        let [align, writes, zero] = [align, access.write.into(), 0].map(|it| e.constant64(it));
        let (origin, last) =
            (self.origins.address(e, source), e.value(Op::Load, outcome, &[memory]));
        let arguments = [site, origin, at, end, align, writes, last];
        let found = self.runtime.call(e, "check_address", outcome, &arguments);
        e.op(Op::Store, &[memory, found]);
        let shift = e.number(Op::CompositeExtract, &[found, 0]);

        // The root is moved and the path walked again, because the structs on the way carry the
        // layout of matrices and qualifiers such as `coherent`.
        let root = e.number(Op::IAdd, &[root, shift]);
        let mut pointer = e.value(Op::ConvertUToPtr, module.def(path.root).result_type, &[root]);
        if !path.steps.is_empty() {
            let chain = [&[pointer], &path.steps[..]].concat();
            pointer = e.value(Op::AccessChain, module.def(access.pointer).result_type, &chain);
        }
        let passed = e.compare(Op::IEqual, shift, zero);
        self.touch_bytes(access, &reach, (Route::Address, None), at, passed)?;
        Ok(Guarded { pointer, passed })
    }

    /// The variable that remembers the buffer last found for a pointer. Sharing one saves searches
    /// among pointers that were loaded from the same place. Reads and writes cannot share, as a
    /// buffer may be read-only.
    fn memory_of(&mut self, source: Id, write: bool, ty: Id) -> Id {
        let load = self.module.def(source);
        let path = self.module.path(if load.op == Op::Load { load.arg(2) } else { source });
        *self.memories.entry((path.root, path.steps, write)).or_insert_with(|| {
            let zero = self.e.zero(ty);
            self.e.global(StorageClass::Private, ty, Some(zero))
        })
    }
}
