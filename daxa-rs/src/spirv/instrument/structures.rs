//! Checks the addresses that the headers turn into a TLAS.
//!
//! Any other conversion is left alone, as its structure may have been made with raw Vulkan.

use rspirv::spirv::Op;

use super::tables::Checked;
use super::{Pass, Usage};
use crate::error::Result;
use crate::id::INDEX_COUNT;
use crate::spirv::abi::{Kind, Traits};
use crate::spirv::instruction::Instruction;

/// In checked mode the headers take the minimum of the address and this, which changes no address.
const MARKER: u64 = 0xFFFF_FFFF_FFFF_FFDB;

const KEY_SHIFT: u64 = 12;
const KEY_INDEX: u64 = INDEX_COUNT as u64 - 1;

/// The ID under which a TLAS has a second record. An address is a multiple of 256, so all of these
/// have the last index, which keeps them apart from the TLASes' own.
pub(crate) fn tlas_key(address: u64) -> u64 {
    address << KEY_SHIFT ^ KEY_INDEX
}

impl Pass<'_, '_> {
    /// Puts the null address, in which every ray misses, in the place of a bad one.
    pub(super) fn guard_structure(&mut self, it: Instruction<'_>) -> Result<()> {
        if it.op != Op::ConvertUToAccelerationStructureKHR {
            return Ok(());
        }
        let (address, source) = (it.arg(2), self.module.def(it.arg(2)));
        if source.op != Op::ExtInst || self.module.constant(source.arg(5)) != Some(MARKER) {
            return Ok(());
        }
        let site = self.site(Usage::TlasAddress)?;
        let e = &mut *self.e;
        let [zero, kind, needs, capacity] =
            [0, Kind::Tlas as u64, Traits::PLAIN.bits(), u64::MAX].map(|it| e.constant64(it));
        let shifted = e.number_with(Op::ShiftLeftLogical, address, KEY_SHIFT);
        let key = e.number_with(Op::BitwiseXor, shifted, KEY_INDEX);
        // The null address stands for the null ID, whose use is no fault.
        let is_null = e.compare(Op::IEqual, address, zero);
        let key = e.number(Op::Select, &[is_null, zero, key]);
        let index = self.call("check_id", &[site, key, kind, needs, capacity]);
        let target = self.call("last_target", &[]);
        self.indices.insert(it.result, Checked { id: key, result: index, target });
        let failed = self.e.compare(Op::IEqual, index, zero);
        let safe = self.e.number(Op::Select, &[failed, zero, address]);
        self.e.args(it)[2] = safe;
        Ok(())
    }
}
