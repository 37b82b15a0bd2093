//! Growing the table and changing its slots, while a list has it bound.

use daxa::*;

use super::compute::{TRIPLE, triple};
use crate::stage::Stage;
use crate::support::PATIENCE;
use crate::sweep;

#[test]
fn growth_ranges_and_reserved_slots() {
    sweep::part(DeviceInfo::new(), |stage| {
        let device = stage.device.clone();
        let pipeline = stage.compute(&TRIPLE)?;
        let (ranged, reserved) = (stage.buffer_of(&[1u32])?, stage.buffer_of(&[2u32])?);
        let mut recorder = device.create_command_recorder(&CommandRecorderInfo::new())?;

        stage.ranges.push(device.allocate_slots(&SlotRangeInfo::new(SlotKind::Buffer, 2))?);
        device.set_slot(stage.ranges[0], 1, ranged)?;
        triple(&mut recorder, &pipeline, slot(stage, 1));
        recorder.barrier(Access::ComputeReadWrite, Access::ComputeReadWrite);

        stage.ranges[0] = device.resize_slots(stage.ranges[0], 600)?;
        assert_eq!(device.statistics().buffer_capacity, device.statistics().max_capacity);
        triple(&mut recorder, &pipeline, slot(stage, 1));

        let constant = BufferId::from_bits(1);
        device.set_reserved_slot(constant, reserved)?;
        triple(&mut recorder, &pipeline, constant);
        device.submit(recorder.finish()?)?.wait(PATIENCE)?;

        assert_eq!(device.read_buffer::<u32>(ranged)?, [9]);
        assert_eq!(device.read_buffer::<u32>(reserved)?, [6]);
        Ok(())
    });
}

#[test]
fn streamed_slots_and_recorded_transfers() {
    sweep::part(DeviceInfo::new(), |stage| {
        let (device, info) = (stage.device.clone(), CommandRecorderInfo::new());
        let pipeline = stage.compute(&TRIPLE)?;
        let targets = [stage.buffer_of(&[0u32])?, stage.buffer_of(&[0u32])?];
        stage.ranges.push(device.allocate_slots(&SlotRangeInfo::new(SlotKind::Buffer, 1))?);
        let mut recorders = Vec::new();
        for target in targets {
            device.stream_slot(stage.ranges[0], 0, target)?;
            recorders.push((device.create_command_recorder(&info)?, target));
        }
        // The later list first, so that the earlier one needs a copy of its own.
        for (mut recorder, target) in recorders.into_iter().rev() {
            recorder.write_buffer(target, &[5u32]);
            recorder.barrier(Access::TransferWrite, Access::ComputeReadWrite);
            triple(&mut recorder, &pipeline, slot(stage, 0));
            recorder.barrier(Access::ComputeReadWrite, Access::TransferRead);
            let readback = recorder.read_buffer::<u32>(target);
            device.submit(recorder.finish()?)?;
            assert_eq!(readback.wait(PATIENCE)?, [15]);
        }
        Ok(())
    });
}

fn slot(stage: &Stage, slot: u32) -> BufferId {
    stage.ranges[0].buffer(slot).unwrap()
}
