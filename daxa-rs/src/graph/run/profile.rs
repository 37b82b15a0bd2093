//! A debug label and two timestamps around each node.

use std::time::Duration;

use super::ring::Ring;
use crate::graph::MultiplexIndex;
use crate::graph::compile::{Plan, Step};
use crate::graph::declare::Description;
use crate::{
    CommandRecorder, Device, Name, Queue, Result, Submission, TimestampPool, TimestampPoolInfo,
};

/// How long one run of a node took on the GPU.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NodeTime {
    /// The node's absolute path.
    pub node: Name,
    /// The repetition.
    pub index: MultiplexIndex,
    /// From the end of all earlier work on its queue to the end of its own.
    pub time: Duration,
}

pub(in crate::graph) struct Profiler {
    /// For each step.
    names: Vec<Name>,
    ring: Ring<TimestampPool>,
}

impl Profiler {
    pub(super) fn new(description: &Description, plan: &Plan) -> Self {
        let name = |step: &Step| {
            let path = step.node.map(|key| description.names.path(description.nodes[key].name));
            Name::from(path.as_deref().unwrap_or_default())
        };
        Self { names: plan.steps.iter().map(name).collect(), ring: Ring::default() }
    }

    pub(super) fn begin(&mut self, device: &Device) -> Result<()> {
        let info = TimestampPoolInfo::new(2 * self.names.len() as u32).name("frame graph times");
        self.ring.acquire(1, || device.create_timestamp_pool(&info)).map(drop)
    }

    pub(super) fn enter(&self, step: usize, commands: &mut CommandRecorder) {
        commands.begin_label(&self.names[step]);
        self.stamp(2 * step, commands);
    }

    pub(super) fn leave(&self, step: usize, commands: &mut CommandRecorder) {
        self.stamp(2 * step + 1, commands);
        commands.end_label();
    }

    fn stamp(&self, number: usize, commands: &mut CommandRecorder) {
        if let Some(pool) = self.ring.current().filter(|_| commands.queue() != Queue::Transfer) {
            commands.write_timestamp(pool, number as u32);
        }
    }

    pub(super) fn retire(&mut self, frame: &Submission) {
        self.ring.retire(frame);
    }

    /// For each step of the newest frame that has finished. It is empty if none has.
    pub(in crate::graph) fn step_times(&self) -> Result<Vec<Option<Duration>>> {
        let stamps = self.ring.newest_finished()?.map_or(Ok(Vec::new()), TimestampPool::read)?;
        Ok(stamps.chunks_exact(2).map(|pair| Some(pair[1]?.saturating_sub(pair[0]?))).collect())
    }

    pub(in crate::graph) fn node_times(&self, plan: &Plan) -> Result<Vec<NodeTime>> {
        let steps = self.step_times()?.into_iter().zip(&self.names).zip(&plan.steps);
        let time = |((time, node), step): ((Option<_>, &Name), &Step)| {
            Some(NodeTime { node: node.clone(), index: step.index, time: time? })
        };
        Ok(steps.filter_map(time).collect())
    }
}
