//! The graph workloads in vulkano-taskgraph.

use std::sync::Arc;

use anyhow::{Result, anyhow};
use vulkano::buffer::{Buffer, Subbuffer};
use vulkano::device::Queue;
use vulkano::pipeline::{ComputePipeline, Pipeline};
use vulkano_taskgraph::command_buffer::RecordingCommandBuffer;
use vulkano_taskgraph::graph::{CompileInfo, ExecutableTaskGraph, ResourceMap, TaskGraph};
use vulkano_taskgraph::resource::{AccessTypes, Flight, Resources};
use vulkano_taskgraph::{Id, QueueFamilyType, Task, TaskContext, TaskResult};

use super::Vulkano;
use crate::contender::Api;
use crate::scene::{self, Node};

pub type Declared = TaskGraph<Arc<ComputePipeline>>;
pub type Graph = ExecutableTaskGraph<Arc<ComputePipeline>>;

pub struct Inputs {
    resources: Arc<Resources>,
    flight_id: Id<Flight>,
    buffers: Vec<(Id<Buffer>, u64)>,
    nodes: Vec<Node>,
    /// The user has to supply the edges. Finding them is left out of the timed part.
    dependencies: Vec<Vec<usize>>,
}

struct Mix {
    addresses: [u64; 2],
}

impl Task for Mix {
    type World = Arc<ComputePipeline>;

    unsafe fn execute(
        &self,
        commands: &mut RecordingCommandBuffer<'_>,
        _: &mut TaskContext<'_>,
        pipeline: &Self::World,
    ) -> TaskResult {
        // SAFETY: the node declares both buffers that the shader reaches.
        unsafe {
            commands.bind_pipeline_compute(pipeline)?;
            commands.push_constants(pipeline.layout(), 0, &self.addresses)?;
            commands.dispatch([1; 3])?;
        }
        Ok(())
    }
}

impl Inputs {
    pub fn new(api: &Vulkano, buffers: &mut Vec<Subbuffer<[u8]>>, nodes: &[Node]) -> Result<Self> {
        let resources = Resources::new(api.queue.device(), &Default::default());
        let mut added = Vec::new();
        // The collection takes only buffers that nobody else holds, and then shares them again.
        for whole in std::mem::take(buffers) {
            let (address, buffer) = (api.bind(&whole)?, whole.buffer().clone());
            drop(whole);
            let id = resources.add_buffer(buffer);
            buffers.push(resources.buffer(id)?.buffer().clone().into());
            added.push((id, address));
        }
        Ok(Self {
            flight_id: resources.create_flight(1)?,
            resources,
            buffers: added,
            nodes: nodes.to_vec(),
            dependencies: scene::dependencies(nodes, buffers.len()),
        })
    }

    pub fn declare(&self) -> Result<Declared> {
        const READ: AccessTypes = AccessTypes::COMPUTE_SHADER_STORAGE_READ;
        const WRITE: AccessTypes = AccessTypes::COMPUTE_SHADER_STORAGE_WRITE;
        let mut graph =
            TaskGraph::new(&self.resources, self.nodes.len() as u32, self.buffers.len() as u32);
        let mut ids = Vec::with_capacity(self.nodes.len());
        for (node, earlier) in self.nodes.iter().zip(&self.dependencies) {
            let (source, target) = (self.buffers[node.source], self.buffers[node.target]);
            let task = Mix { addresses: [target.1, source.1] };
            let id = (graph.create_task_node("mix", QueueFamilyType::Compute, task))
                .buffer_access(source.0, READ)
                .buffer_access(target.0, READ | WRITE)
                .build();
            for &other in earlier {
                graph.add_edge(ids[other], id)?;
            }
            ids.push(id);
        }
        Ok(graph)
    }

    pub fn compile(&self, graph: Declared, queue: &Arc<Queue>) -> Result<Graph> {
        let info =
            CompileInfo { queues: &[queue], flight_id: self.flight_id, ..Default::default() };
        // SAFETY: an edge orders every pair of conflicting accesses.
        unsafe { graph.compile(&info) }.map_err(|error| anyhow!("{error}"))
    }
}

pub fn run(graph: &Graph, pipeline: &Arc<ComputePipeline>) -> Result<()> {
    // SAFETY: the previous run has been waited for, and nothing else uses the buffers.
    Ok(unsafe { graph.execute(ResourceMap::new(graph)?, pipeline, || {}) }?)
}
