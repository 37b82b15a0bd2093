//! Nodes that are declared by a task head.
//!
//! `include_shared!` turns a head into a `table` of its entries, and a struct with a
//! [`TaskResource`] for each. The `builder` turns each pair into requests: one for the resource,
//! and then one for each element of a mip array. A head's requests are consecutive, so the table
//! and the number of the first are all that `blob` needs to fill its fields.

mod blob;
mod builder;
mod resource;
mod table;

pub use blob::Declared;
pub use builder::Builder;
pub use resource::TaskResource;
pub use table::{Content, Entry, Head};

use super::{Node, Registry};
use crate::graph::Context;
use crate::{CommandRecorder, ComputePipeline};

/// The resources for a task head. [`include_shared!`](crate::include_shared) implements this for
/// the struct `NameResources` that it declares for the head `Name`.
pub trait TaskHead {
    /// The struct `NameHandles`, which has a [`Handle`](super::Handle) for each resource.
    type Handles;

    #[doc(hidden)]
    const HEAD: &'static Head;

    #[doc(hidden)]
    fn declare(self, builder: &mut Builder<'_>) -> Self::Handles;
}

impl Registry<'_> {
    /// Requests each of `resources` as its task head says, and in a pass attaches the attachments.
    ///
    /// A resource that the head writes is modified, and any other is read. Wherever the node's
    /// [`push_constant`](Self::push_constant) or a [`uniform`](Self::uniform) holds the head's
    /// blob, the graph fills it before the node runs.
    pub fn head<H: TaskHead>(&self, resources: H) -> H::Handles {
        resources.declare(&mut Builder::new(self.draft, H::HEAD))
    }

    /// The closure for a node that only dispatches `pipeline`, with so many workgroups.
    pub fn dispatch<G>(
        &self,
        pipeline: &ComputePipeline,
        mut groups: G,
    ) -> impl FnMut(&mut CommandRecorder, &mut Context<'_>) + use<G>
    where
        G: FnMut(&Context<'_>) -> [u32; 3],
    {
        let pipeline = pipeline.clone();
        move |commands, context| {
            let [x, y, z] = groups(context);
            commands.set_pipeline(&pipeline);
            commands.dispatch(x, y, z);
        }
    }
}

/// Does what has to wait until a node's declaration is over, as its calls come in any order.
pub(super) fn finish(node: &mut Node) {
    for head in std::mem::take(&mut node.heads) {
        builder::set_accesses(node, head);
        node.blocks.iter_mut().for_each(|block| block.hold(head));
    }
}
