//! Commands for checked mode.

use super::CommandRecorder;
use crate::checked::Journal;
use crate::id::{RawId, ResourceId};
use crate::resource::acceleration::{Geometry, TlasInstance};
use crate::types::Access;

impl CommandRecorder {
    /// Tells the search for missing barriers what a command does, if that search is on.
    #[inline(always)]
    pub(crate) fn note(&self, note: impl FnOnce(&Journal)) {
        #[cold]
        #[inline(never)]
        fn apart(journal: Option<&Journal>, note: impl FnOnce(&Journal)) {
            if let Some(journal) = journal {
                note(journal);
            }
        }
        if let Some(checks) = &self.list.checks {
            apart(checks.journal.as_ref(), note);
        }
    }

    /// Notes the build of the structure `id`, whose inputs have been checked.
    pub(super) fn note_build(
        &self,
        journal: &Journal,
        id: RawId,
        geometries: &[Geometry],
        instances: &[TlasInstance],
    ) {
        journal.structure(Access::BuildWrite, id);
        let blases: std::collections::BTreeSet<_> =
            instances.iter().map(|it| it.blas.raw()).collect();
        blases.into_iter().for_each(|blas| journal.structure(Access::BuildRead, blas));
        // Each slice with the size and stride of its records, if all of those are read.
        let inputs = geometries.iter().flat_map(|geometry| match geometry {
            Geometry::Triangles(it) => {
                let size = it.format.describe().1 * it.format.describe().2;
                let records =
                    it.indices.is_none().then_some((size, it.stride.map_or(size, u64::from)));
                let indices = it.indices.map(|(slice, _)| (slice, Some((1, 1))));
                [
                    Some((it.positions, records)),
                    indices,
                    it.transform.map(|it| (it, Some((48, u64::MAX)))),
                ]
            }
            Geometry::Boxes(it) => {
                [Some((it.boxes, Some((24, it.stride.map_or(24, u64::from))))), None, None]
            }
        });
        for (slice, records) in inputs.flatten() {
            match (self.bytes(slice), records) {
                (Ok(bytes), Some((size, stride))) if bytes.len >= size => {
                    let count = (bytes.len - size) / stride.max(1) + 1;
                    journal.records(Access::BuildRead, bytes, [size, count, stride]);
                }
                (Ok(bytes), None) => journal.some_bytes(Access::BuildRead, bytes),
                _ => {}
            }
        }
    }

    /// On a checked device, forbids the shaders of the following commands those buffers, images and
    /// TLASes of `guarded` that are not in `allowed`. On any other device it does nothing.
    ///
    /// An access by ID, through a slot or by address is then dropped, and reported as
    /// [`FaultKind::Undeclared`](crate::FaultKind::Undeclared) under `scope_name`. A view stands
    /// for its whole image. An address in an allowed buffer is fine even where a guarded one shares
    /// its memory. IDs that name no such resource are ignored.
    ///
    /// The restriction replaces any earlier one, and lasts until
    /// [`lift_restriction`](Self::lift_restriction) or the end of the list.
    pub fn restrict_access(
        &mut self,
        scope_name: &str,
        guarded: &[ResourceId],
        allowed: &[ResourceId],
    ) {
        if let Some(checks) = &mut self.list.checks {
            checks.restrict(scope_name, &guarded.into(), allowed);
        }
    }

    /// On a checked device, forbids the shaders of the following commands to write the buffers and
    /// images of `read_only`. On any other device it does nothing.
    ///
    /// A store or an atomic is then dropped, and reported as [`restrict_access`] has it. What that
    /// call forbids stays forbidden. This replaces an earlier `restrict_writes`, and lasts until the
    /// next [`restrict_access`], [`lift_restriction`](Self::lift_restriction) or the end of the list.
    ///
    /// [`restrict_access`]: Self::restrict_access
    pub fn restrict_writes(&mut self, scope_name: &str, read_only: &[ResourceId]) {
        if let Some(checks) = &mut self.list.checks {
            checks.restrict_writes(scope_name, read_only);
        }
    }

    /// Ends what [`restrict_access`](Self::restrict_access) and
    /// [`restrict_writes`](Self::restrict_writes) began, if anything.
    pub fn lift_restriction(&mut self) {
        if let Some(checks) = &mut self.list.checks {
            checks.lift_restriction();
        }
    }
}
