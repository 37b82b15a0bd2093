//! Commands for checked mode.

use super::CommandRecorder;
use crate::id::ResourceId;

impl CommandRecorder {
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
    #[track_caller]
    pub fn restrict_access(
        &mut self,
        scope_name: &str,
        guarded: &[ResourceId],
        allowed: &[ResourceId],
    ) {
        self.record("restrict_access", |this| match &mut this.list.checks {
            Some(checks) => checks.restrict(scope_name, guarded, allowed),
            None => Ok(()),
        });
    }

    /// On a checked device, forbids the shaders of the following commands to write the buffers and
    /// images of `read_only`. On any other device it does nothing.
    ///
    /// A store or an atomic is then dropped, and reported as [`restrict_access`] has it. What that
    /// call forbids stays forbidden. This replaces an earlier `restrict_writes`, and lasts until the
    /// next [`restrict_access`], [`lift_restriction`](Self::lift_restriction) or the end of the list.
    ///
    /// [`restrict_access`]: Self::restrict_access
    #[track_caller]
    pub fn restrict_writes(&mut self, scope_name: &str, read_only: &[ResourceId]) {
        self.record("restrict_writes", |this| match &mut this.list.checks {
            Some(checks) => checks.restrict_writes(scope_name, read_only),
            None => Ok(()),
        });
    }

    /// Ends what [`restrict_access`](Self::restrict_access) and
    /// [`restrict_writes`](Self::restrict_writes) began, if anything.
    pub fn lift_restriction(&mut self) {
        if let Some(checks) = &mut self.list.checks {
            checks.lift_restriction();
        }
    }
}
