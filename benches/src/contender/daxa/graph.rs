//! The graph workloads in the frame graph, which finds the order from the names alone.

use daxa::graph::FrameGraph;
use daxa::{Access, BufferId, ComputePipeline, Device};

use super::MixPush;
use crate::scene::Node;

/// The names, which a program would have as literals.
pub struct Inputs {
    buffers: Vec<(String, BufferId)>,
    nodes: Vec<NamedNode>,
}

struct NamedNode {
    name: String,
    source: String,
    target: String,
    /// What the target is called once this node has changed it.
    renamed: String,
}

impl Inputs {
    pub fn new(buffers: &[BufferId], nodes: &[Node]) -> Self {
        let mut names: Vec<_> = (0..buffers.len()).map(|index| format!("buffer {index}")).collect();
        let buffers = names.iter().cloned().zip(buffers.iter().copied()).collect();
        let name = |(index, node): (usize, &Node)| {
            let renamed = format!("result {index}");
            let target = std::mem::replace(&mut names[node.target], renamed.clone());
            NamedNode {
                name: format!("mix {index}"),
                source: names[node.source].clone(),
                target,
                renamed,
            }
        };
        Self { buffers, nodes: nodes.iter().enumerate().map(name).collect() }
    }

    pub fn declare(&self, device: &Device, pipeline: &ComputePipeline) -> FrameGraph {
        let mut graph = FrameGraph::new(device);
        let imports = graph.register_node("imports", |r| {
            for &(ref name, id) in &self.buffers {
                r.import_buffer(name, Access::None, Access::None, move |_| id);
            }
            |_, _| {}
        });
        imports.detach();
        for node in &self.nodes {
            let pipeline = pipeline.clone();
            let handle = graph.register_node(&node.name, |r| {
                let source = r.read_buffer(&node.source).access(Access::ComputeRead);
                let target =
                    r.rename_buffer(&node.target, &node.renamed).access(Access::ComputeReadWrite);
                move |cmd, ctx| {
                    cmd.set_pipeline(&pipeline);
                    cmd.push_constant(&MixPush {
                        target: ctx[target].into(),
                        source: ctx[source].into(),
                    });
                    cmd.dispatch(1, 1, 1);
                }
            });
            handle.detach();
        }
        graph
    }
}
