//! The memory behind the uniform slots that the graph fills.

use super::ring::Ring;
use crate::graph::compile::Plan;
use crate::graph::declare::{AnyBlock, Description, Destination};
use crate::{BufferId, BufferInfo, BufferSlice, Device, Memory, Result, Submission};

/// No device asks for more.
const ALIGNMENT: usize = 256;

pub(super) struct Uniforms {
    /// The bytes that a frame needs.
    size: usize,
    ring: Ring<BufferId>,
    /// What this frame has so far.
    bytes: Vec<u8>,
}

impl Uniforms {
    pub(super) fn new(description: &Description, plan: &Plan) -> Self {
        let nodes = plan.steps.iter().filter_map(|step| description.behaviours.get(step.node?));
        let size = (nodes.flat_map(|node| &node.blocks))
            .filter(|block| block.destination() != Destination::PushConstant)
            .map(|block| block.bytes().len().next_multiple_of(ALIGNMENT))
            .sum();
        Self { size, ring: Ring::default(), bytes: Vec::with_capacity(size) }
    }

    /// Before the first frame.
    pub(super) fn take_if_large_enough(&mut self, old: &mut Self) {
        if self.size != 0 && old.size >= self.size {
            (self.size, self.ring) = (old.size, std::mem::take(&mut old.ring));
        }
    }

    pub(super) fn begin(&mut self, device: &Device) -> Result<()> {
        self.bytes.clear();
        if self.size != 0 {
            let info = BufferInfo::new(self.size as u64).memory(Memory::DeviceMapped);
            self.ring.acquire(0, || device.create_buffer(&info.name("frame graph uniforms")))?;
        }
        Ok(())
    }

    pub(super) fn add(&mut self, block: &dyn AnyBlock) -> BufferSlice {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(block.bytes());
        let end = self.bytes.len();
        self.bytes.resize(end.next_multiple_of(ALIGNMENT), 0);
        self.ring.current().copied().unwrap_or_default().slice(start as u64..end as u64)
    }

    pub(super) fn upload(&self, device: &Device) -> Result<()> {
        self.ring.current().map_or(Ok(()), |&buffer| device.write_buffer(buffer, &self.bytes))
    }

    pub(super) fn retire(&mut self, frame: &Submission) {
        self.ring.retire(frame);
    }

    pub(super) fn release(&mut self, device: &Device) {
        // This fails only on a lost device.
        self.ring.drain().for_each(|buffer| _ = device.destroy_buffer(buffer));
    }
}
