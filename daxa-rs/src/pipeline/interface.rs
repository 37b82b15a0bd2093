//! What the shaders of a pipeline read from the host.

use super::pointees::Pointees;
use super::push_layout::{PushConstantLayout, PushedType};
use crate::error::Result;
use crate::spirv::{Module, Resource};
use crate::types::type_graph::TypeGraph;
use crate::types::{Label, UNIFORM_SLOT_COUNT};

#[derive(Default)]
pub(crate) struct Interface {
    pub(crate) push_constant: PushConstantLayout,
    pub(crate) pointees: Pointees,
    /// The bytes that each uniform slot has to have, or zero if it is not used.
    pub(crate) uniform_sizes: [u64; UNIFORM_SLOT_COUNT as usize],
    /// A mask of the table's sets that are used.
    pub(crate) set_mask: u8,
}

impl Interface {
    /// Adds what one stage of `pipeline` uses.
    pub(super) fn add(&mut self, module: &Module, pipeline: Label<'_>) -> Result<()> {
        let layout_of = |ty| module.fields(ty).map(PushConstantLayout::new);
        for resource in module.resources()? {
            match resource {
                Resource::PushConstant(ty) => {
                    self.push_constant.merge(layout_of(ty)?, pipeline)?;
                    self.pointees.add(None, module.type_graph(ty), pipeline)?;
                }
                Resource::Uniform { slot, ty } => {
                    let size = &mut self.uniform_sizes[slot as usize];
                    *size = layout_of(ty)?.size().max(*size);
                    self.pointees.add(Some(slot), module.type_graph(ty), pipeline)?;
                }
                Resource::Table { set } => self.set_mask |= 1 << set,
            }
        }
        Ok(())
    }

    /// Fails unless `pushed` is what `pipeline`, with this interface, expects.
    pub(super) fn check(&self, pushed: PushedType, pipeline: Label<'_>) -> Result<()> {
        let Some(host) = TypeGraph::of_host(pushed.id) else {
            return self.push_constant.check_size(pushed, pipeline);
        };
        self.push_constant.check_scalars(&host, pushed.name, pipeline)?;
        self.pointees.check(host, pushed.name, pipeline)
    }
}
