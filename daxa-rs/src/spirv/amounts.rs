//! How much a repaired module uses of whatever a device has a limit on.

use rspirv::grammar::{LogicalOperand, OperandKind};
use rspirv::spirv::{BuiltIn, Capability, ExecutionMode, ImageOperands, Op, StorageClass};

use super::module::Module;

impl Module {
    /// The bytes of shared memory, of a task shader's payload, and of a hit's attributes. Drivers
    /// may pad, so these are the least that they can take.
    pub(crate) fn memory(&self) -> [u64; 3] {
        use StorageClass::*;
        [Workgroup, TaskPayloadWorkgroupEXT, HitAttributeKHR].map(|class| {
            let sizes =
                self.variables_in(class).map(|it| self.packed_bytes(self.pointee(it.result)));
            // With an explicit layout, the blocks of shared memory all start at its first byte.
            let layout = Capability::WorkgroupMemoryExplicitLayoutKHR as u32;
            match class != Workgroup || self.each(Op::Capability).any(|it| it.arg(0) == layout) {
                true => sizes.max().unwrap_or(0),
                false => sizes.fold(0, u64::saturating_add),
            }
        })
    }

    /// The most vertices and primitives that a mesh or hull shader makes.
    pub(crate) fn mesh_output(&self) -> [u32; 2] {
        [ExecutionMode::OutputVertices, ExecutionMode::OutputPrimitivesEXT]
            .map(|mode| self.mode(mode).map_or(0, |it| it.arg(2)))
    }

    /// How many locations a mesh shader writes for each vertex, and for each primitive.
    pub(crate) fn mesh_locations(&self) -> [u64; 2] {
        let position = self.find_built_in(StorageClass::Output, BuiltIn::Position).is_some();
        let mut counts = [position.into(), 0];
        self.outputs()
            .iter()
            .for_each(|it| counts[usize::from(it.per_primitive)] += it.slots.len() as u64);
        counts
    }

    /// How many clip distances and how many cull distances the shader reads or writes.
    pub(crate) fn distances(&self) -> [u64; 2] {
        [BuiltIn::ClipDistance, BuiltIn::CullDistance].map(|which| {
            let places =
                [StorageClass::Input, StorageClass::Output].map(|it| self.find_built_in(it, which));
            let used = places.into_iter().flatten().filter(|it| self.accesses(it).next().is_some());
            used.filter_map(|it| self.part_count(self.def(it.ty))).max().unwrap_or(0)
        })
    }

    /// Each constant offset of a texture's coordinates, and whether it is a gather's.
    pub(crate) fn texel_offsets(&self) -> Vec<(i32, bool)> {
        let mut found = Vec::new();
        for it in self.code() {
            let operands = it.grammar().map_or(&[][..], |it| it.operands);
            let is_mask = |it: &LogicalOperand| it.kind == OperandKind::ImageOperands;
            let Some(place) = operands.iter().position(is_mask) else { continue };
            let mask = ImageOperands::from_bits_retain(it.arg(place));
            if mask.contains(ImageOperands::CONST_OFFSET) {
                // The operands follow in the order of their bits, and a gradient has two.
                let earlier =
                    (mask.bits() & 7).count_ones() + u32::from(mask.contains(ImageOperands::GRAD));
                let offset = self.def(it.arg(place + 1 + earlier as usize));
                let parts = if offset.op == Op::ConstantComposite {
                    offset.args_from(2)
                } else {
                    &[offset.result]
                };
                let is_gather = it.grammar().is_some_and(|it| it.opname.ends_with("Gather"));
                found.extend(
                    parts.iter().filter_map(|&it| Some((self.value(it)? as i32, is_gather))),
                );
            }
        }
        found
    }
}
