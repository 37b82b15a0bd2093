//! Checks accesses through device addresses.

use rspirv::spirv::{Decoration, Op};

use super::emit::Const;
use super::module::Id;
use super::origins::source;
use super::{Access, Guarded, Pass};
use crate::checked::abi::header;
use crate::checked::sites::Usage;
use crate::error::Result;

impl Pass<'_> {
    /// Gives a pointer that is `access.pointer` if that is sound, and else leads to spare memory.
    pub(super) fn guard_address(&mut self, access: Access) -> Result<Guarded> {
        let module = self.module;
        let path = module.path(access.pointer);
        let reach = self.layouts.reach(module, &path);
        self.widest_access = self.widest_access.max(reach.extent.bytes);

        // Compilers promise more alignment for a member than its offset keeps.
        let spacing = reach.strides.iter().fold(reach.offset, |bits, (_, stride)| bits | stride);
        let promised = 1 << (spacing | u64::from(access.align.max(1))).trailing_zeros();
        let align = reach.extent.align.max(promised);
        let site = self.site(Usage::Pointer { write: access.write, align })?;

        let pointee = module.pointee(path.root);
        let whole = self.is_pointee(pointee).then(|| self.layouts.extent_of(module, pointee).bytes);
        let source = source(module, path.root);
        let [known_start, known_end] = self.memory_of(source);

        let e = &mut self.emitter;
        let (root, at) = (e.address_of(path.root), e.address_of(access.pointer));
        let (mut first, mut end) = (at, e.add(at, Const(reach.extent.bytes)));
        if let Some(bytes) = whole {
            let root_end = e.add(root, Const(bytes));
            (first, end) = match reach.strides.is_empty() {
                true => (root, root_end),
                false => (e.min(first, root), e.max(end, root_end)),
            };
        }
        let origin = self.origins.address(e, source);
        let spare = if access.write { header::SINK } else { header::ZEROS };
        let [align, spare] = [e.constant(align), self.runtime.header(e, spare)];
        let arguments = [site, origin, first, end, at, align, spare, known_start, known_end];
        let shift = e.call(self.runtime.check_address, &arguments);

        // The root is moved and the path walked again, because the structs on the way carry the
        // layout of matrices and qualifiers such as `coherent`.
        let root = e.add(root, shift);
        let mut pointer = e.value(Op::ConvertUToPtr, module.def(path.root).result_type, &[root]);
        if !path.steps.is_empty() {
            let chain = [&[pointer], &path.steps[..]].concat();
            pointer = e.value(Op::AccessChain, module.def(access.pointer).result_type, &chain);
        }
        Ok(Guarded { pointer, passed: e.eq(shift, Const(0)) })
    }

    /// Whether all of this type has to lie in the buffer. That is so for what `deref` yields. A
    /// block of the user's own often ends in an array that is declared far longer than it is.
    fn is_pointee(&self, ty: Id) -> bool {
        let module = self.module;
        module.decoration(ty, Decoration::Block).is_none()
            || module.def(ty).args_from(1).len() == 1
                && module.first_member_name(ty) == Some("value")
    }

    /// The variables that remember the buffer last found for a pointer. Sharing them is always
    /// correct, and saves searches among pointers that were loaded from the same place.
    fn memory_of(&mut self, source: Id) -> [Id; 2] {
        let load = self.module.def(source);
        let path = self.module.path(if load.op == Op::Load { load.arg(2) } else { source });
        let e = &mut self.emitter;
        *self.memories.entry((path.root, path.steps)).or_insert_with(|| [e.private(), e.private()])
    }
}
