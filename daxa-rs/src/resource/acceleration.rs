//! Acceleration structures.

use crate::table::Resource;
use crate::types::Name;

/// A BLAS or a TLAS in its slot.
pub(crate) struct AccelerationStructure {
    pub(crate) name: Name,
}

impl Resource for AccelerationStructure {
    fn noun(&self) -> &'static str {
        "acceleration structure"
    }

    fn name(&self) -> &Name {
        &self.name
    }

    fn bytes(&self) -> u64 {
        0
    }
}
