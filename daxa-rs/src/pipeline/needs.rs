//! Checks a shader against the device.

use crate::error::{Result, ensure};
use crate::spirv::Module;

/// Fails if a workgroup has more than `most` invocations along an axis, or more than `in_all`.
pub(super) fn check_workgroup(module: &Module, most: [u32; 3], in_all: u32) -> Result<()> {
    let Some(size) = module.workgroup_size() else { return Ok(()) };
    ensure!(!size.contains(&0), InvalidSize, "{} has a workgroup of {size:?}", module.label());
    ensure!(
        (0..3).all(|axis| size[axis] <= most[axis])
            && size.into_iter().fold(1, u32::saturating_mul) <= in_all,
        LimitExceeded,
        "{} has a workgroup of {size:?}; the device allows {most:?}, and {in_all} in all",
        module.label()
    );
    Ok(())
}
