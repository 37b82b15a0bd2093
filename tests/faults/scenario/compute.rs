//! Compute pipelines, queues, semaphores and timestamps.

use std::sync::LazyLock;

use daxa::shader::ShaderInfo;
use daxa::*;

use super::compile;
use crate::support::PATIENCE;
use crate::sweep;

/// Triples the first word of the buffer whose ID is pushed.
pub(super) const TRIPLE_SOURCE: &str = "
    #include <daxa/daxa.inl>
    struct Push { daxa_BufferId target; };
    DAXA_DECL_PUSH_CONSTANT(Push, push)
    layout(local_size_x = 1) in;
    void main() { deref(daxa_RWBufferPtr(daxa_u32)(daxa_id_to_address(push.target))) *= 3; }";

pub(super) static TRIPLE: LazyLock<Shader> =
    LazyLock::new(|| compile(ShaderInfo::glsl(TRIPLE_SOURCE)));

pub(super) fn triple(recorder: &mut CommandRecorder, pipeline: &ComputePipeline, target: BufferId) {
    recorder.set_pipeline(pipeline);
    recorder.push_constant(&target);
    recorder.dispatch(1, 1, 1);
}

#[test]
fn held_work_on_two_queues() {
    sweep::part(DeviceInfo::new(), |stage| {
        let device = stage.device.clone();
        let pipeline = stage.compute(&TRIPLE)?;
        assert!(!device.pipeline_cache_data()?.is_empty());
        let (word, gate) = (stage.buffer_of(&[5u32])?, stage.gate()?);
        let done = device.create_timeline_semaphore(&TimelineSemaphoreInfo::new())?;
        let clock = device.create_timestamp_pool(&TimestampPoolInfo::new(1))?;

        let first = stage.record(Queue::Compute, |recorder| triple(recorder, &pipeline, word))?;
        let first = device.submit(SubmitInfo::from(first).wait(&gate, 1))?;
        let second = stage.record(Queue::Main, |recorder| {
            triple(recorder, &pipeline, word);
            recorder.write_timestamp(&clock, 0);
        })?;
        device.submit(SubmitInfo::from(second).after(&first).signal(&done, 1))?;
        drop(pipeline);
        assert!(!first.is_finished()?);
        gate.signal(1)?;
        done.wait(1, PATIENCE)?;

        assert_eq!(device.read_buffer::<u32>(word)?, [45]);
        assert!(clock.read()?[0].is_some());
        Ok(())
    });
}
