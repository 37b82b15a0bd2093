//! When what was destroyed is reclaimed.

use daxa::ash::vk::ObjectType;
use daxa::*;

use crate::shim::Shim;
use crate::support::{self, PATIENCE, assert_error};
use crate::{evaluate, invoke, kernel, shimmed, zombies_after_collection};

const FETCH: &str = "RESULT(0) = texelFetch(daxa_utexture2D(VIEW), ivec2(0), 0).x;";

fn texel(device: &Device, value: u32) -> ImageId {
    let image =
        device.create_image(&ImageInfo::new_2d(Format::R32Uint, 1, 1).name("texel")).unwrap();
    device.write_image(image, &[value], Access::None, Access::ComputeSampled).unwrap();
    image
}

#[test]
fn resources_destroyed_under_held_work_give_the_right_result_on_any_queue() {
    let device = support::device();
    for queue in [Queue::Main, Queue::Compute] {
        let (buffer, image, result) =
            (device.buffer_of(&[11_u32]), texel(&device, 22), device.buffer_of(&[0_u32; 2]));
        let mut recorder = device.recorder_on(queue);
        invoke(
            &mut recorder,
            &kernel(&device, "RESULT(1) = deref(BUFFER);"),
            device.address(result),
            buffer.to_bits(),
        );
        invoke(&mut recorder, &kernel(&device, FETCH), device.address(result), image.to_bits());
        let held = device.hold(recorder.finish().unwrap());
        device.destroy_buffer(buffer).unwrap();
        device.destroy_image(image).unwrap();

        // Later work on another queue finishes, and new resources would love those slots.
        device
            .submit(device.recorder_on(Queue::Transfer).finish().unwrap())
            .unwrap()
            .wait(PATIENCE)
            .unwrap();
        assert_eq!(zombies_after_collection(&device), 4, "two resources and two pipelines");
        assert_eq!(device.statistics().zombie_bytes, 8);
        assert_ne!(device.buffer_of(&[99_u32]).index(), buffer.index());

        held.release();
        assert_eq!(device.read_buffer::<u32>(result).unwrap(), [22, 11]);
        assert_eq!(device.statistics().zombies, 0);
    }
}

#[test]
fn a_staging_buffer_can_be_destroyed_before_its_copy_is_submitted() {
    let device = support::device();
    let result = device.buffer_of(&[0_u32]);
    let mut recorder = device.recorder();
    let staging = device.buffer_of(&[42_u32]);
    recorder.copy_buffer_to_buffer(staging, result);
    device.destroy_buffer(staging).unwrap();
    assert_eq!(zombies_after_collection(&device), 1);
    assert_eq!(device.statistics().open_lists, 1);
    device.buffer_of(&[0_u32]);
    device.submit(recorder.finish().unwrap()).unwrap().wait(PATIENCE).unwrap();
    assert_eq!(device.read_buffer::<u32>(result).unwrap(), [42]);
}

#[test]
fn only_lists_begun_before_a_destroy_hold_it_back() {
    let device = support::device();
    let buffer = device.buffer_of(&[0_u32]);
    let (recorder, list) = (device.recorder(), device.recorder().finish().unwrap());
    device.destroy_buffer(buffer).unwrap();
    let _later = device.recorder();
    drop(recorder);
    assert_eq!(zombies_after_collection(&device), 1);
    drop(list);
    assert_eq!(zombies_after_collection(&device), 0);
}

#[test]
fn a_stale_id_stays_stale_when_its_slot_is_reused() {
    let device = support::device();
    let old = device.create_buffer(&BufferInfo::new(4).name("old")).unwrap();
    let line = line!() + 1;
    device.destroy_buffer(old).unwrap();
    device.collect_garbage().unwrap();
    let new = device.buffer_of(&[1_u32]);
    assert_eq!((new.index(), new.generation()), (old.index(), old.generation() + 1));
    assert!(device.is_buffer_valid(new) && !device.is_buffer_valid(old));
    let history = format!("buffer \"old\" was destroyed at {}:{line}", file!());
    assert_error(&device.destroy_buffer(old).unwrap_err(), ErrorKind::StaleId, &[&history]);
    assert_error(&device.refusal(|it| it.clear_buffer(old, 0)), ErrorKind::StaleId, &[&history]);
    assert_eq!(device.read_buffer::<u32>(new).unwrap(), [1]);
}

#[test]
fn reclaimed_slots_read_as_null() {
    let device = support::device();
    let (buffer, image) = (device.buffer_of(&[1_u32]), texel(&device, 22));
    let has_address = "RESULT(0) = uint(daxa_id_to_address(daxa_BufferId(p.id)) != 0);";
    let read = || {
        [
            evaluate::<1>(&device, FETCH, image.to_bits()),
            evaluate(&device, has_address, buffer.to_bits()),
        ]
    };
    assert_eq!(read(), [[22], [1]]);
    device.destroy_image(image).unwrap();
    let result = device.buffer_of(&[9_u32]);
    device.destroy_buffer(buffer).unwrap();
    assert_eq!(zombies_after_collection(&device), 0);
    for (body, id) in [(FETCH, image.to_bits()), (has_address, buffer.to_bits())] {
        device.write_buffer(result, &[9_u32]).unwrap();
        device.run(|recorder| invoke(recorder, &kernel(&device, body), device.address(result), id));
        assert_eq!(device.read_buffer::<u32>(result).unwrap(), [0]);
    }
}

#[test]
fn an_image_and_its_view_are_destroyed_in_either_order() {
    let shim = Shim::new();
    let device = shimmed(&shim, DeviceInfo::new());
    let images = || (zombies_after_collection(&device), shim.live(ObjectType::IMAGE)).1;
    let before = images();
    for image_first in [true, false] {
        let image = texel(&device, 1);
        let view = device.create_image_view(&ImageViewInfo::new(image).name("peek")).unwrap();
        if image_first {
            device.destroy_image(image).unwrap();
            assert_error(
                &device.image_view_info(view).unwrap_err(),
                ErrorKind::StaleId,
                &["peek", "texel"],
            );
        } else {
            device.destroy_image_view(view).unwrap();
        }
        assert!(!device.is_image_view_valid(view));
        assert_eq!(device.is_image_view_valid(image.default_view()), !image_first);
        assert_eq!(images(), before + 1);
        if image_first { device.destroy_image_view(view) } else { device.destroy_image(image) }
            .unwrap();
        assert_eq!(images(), before);
    }
}

#[test]
fn objects_dropped_under_held_work_wait_for_it() {
    let shim = Shim::new();
    let device = shimmed(&shim, DeviceInfo::new());
    let kinds =
        [ObjectType::PIPELINE, ObjectType::QUERY_POOL, ObjectType::SEMAPHORE, ObjectType::SAMPLER];
    let live = || (zombies_after_collection(&device), kinds.map(|kind| shim.live(kind))).1;
    let (result, before) = (device.buffer_of(&[0_u32]), live());
    let gate = device.create_timeline_semaphore(&TimelineSemaphoreInfo::new()).unwrap();
    let allocated = device.statistics().allocated_bytes;

    let mut recorder = device.recorder();
    {
        let needs = device.buffer_memory_requirements(&BufferInfo::new(1 << 20)).unwrap();
        let block = device.create_memory_block(&MemoryBlockInfo::new(needs)).unwrap();
        let placed =
            device.create_buffer_from_memory_block(&BufferInfo::new(4), &block, 0).unwrap();
        recorder.clear_buffer(placed, 6);
        recorder.barrier(Access::TransferWrite, Access::ComputeRead);
        let add = kernel(&device, "RESULT(0) = 1 + deref(daxa_RWBufferPtr(daxa_u32)(p.id));");
        invoke(&mut recorder, &add, device.address(result), device.address(placed).0);
        recorder
            .write_timestamp(&device.create_timestamp_pool(&TimestampPoolInfo::new(1)).unwrap(), 0);
        device.destroy_buffer(placed).unwrap();
        device
            .destroy_sampler(device.create_sampler(&SamplerInfo::new().mip_bias(1.0)).unwrap())
            .unwrap();
    }
    let done = device.create_timeline_semaphore(&TimelineSemaphoreInfo::new()).unwrap();
    let work = device
        .submit(SubmitInfo::from(recorder.finish().unwrap()).wait(&gate, 1).signal(&done, 1))
        .unwrap();
    drop(done);
    // These would reset the held list's pool if it had been handed back.
    (0..40).for_each(|_| drop(device.recorder()));
    assert_eq!(live(), [before[0] + 1, before[1] + 1, before[2] + 2, before[3] + 1]);
    assert!(device.statistics().allocated_bytes >= allocated + (1 << 20));

    gate.signal(1).unwrap();
    work.wait(PATIENCE).unwrap();
    drop(gate);
    assert_eq!(device.read_buffer::<u32>(result).unwrap(), [7]);
    assert_eq!(live(), before);
    assert!(device.statistics().allocated_bytes < allocated + (1 << 20));
}

#[test]
fn on_a_software_driver_a_semaphore_outlasts_its_submit_by_one() {
    let shim = Shim::new();
    let device = shimmed(&shim, DeviceInfo::new());
    let before = shim.live(ObjectType::SEMAPHORE);
    let gate = device.create_timeline_semaphore(&TimelineSemaphoreInfo::new()).unwrap();
    let work = device.submit(SubmitInfo::new(Queue::Main).wait(&gate, 1)).unwrap();
    gate.signal(1).unwrap();
    drop(gate);
    work.wait(PATIENCE).unwrap();
    let is_software = device.adapter().kind == AdapterKind::Cpu;
    assert_eq!(shim.live(ObjectType::SEMAPHORE), before + i64::from(is_software));
    device.run(|_| {});
    assert_eq!(shim.live(ObjectType::SEMAPHORE), before);
}

#[test]
fn garbage_is_reclaimed_with_no_submit_and_no_call_for_it() {
    let shim = Shim::new();
    let device = shimmed(&shim, DeviceInfo::new());
    for round in 0..2000 {
        let recorder = device.recorder();
        let size = if round % 50 == 0 { 20 << 20 } else { 100 };
        device.destroy_buffer(device.create_buffer(&BufferInfo::new(size)).unwrap()).unwrap();
        device
            .destroy_image(device.create_image(&ImageInfo::new_2d(Format::R8Unorm, 4, 4)).unwrap())
            .unwrap();
        drop(recorder);
        let totals = device.statistics();
        assert!(totals.zombies <= 70 && totals.zombie_bytes <= 64 << 20, "{totals:?}");
    }
    assert_eq!(shim.live(ObjectType::COMMAND_POOL), 1);
    assert_eq!(device.statistics().buffer_capacity, 1024);
}

#[test]
fn a_submit_reclaims() {
    let device = support::device();
    device.destroy_buffer(device.buffer_of(&[0_u32])).unwrap();
    assert_eq!(device.statistics().zombies, 1);
    device.submit(SubmitInfo::new(Queue::Transfer)).unwrap();
    assert_eq!(device.statistics().zombies, 0);
}

#[test]
fn resources_that_the_driver_has_pending_outlive_their_destroy() {
    let device = support::device();
    let (image, result) = (texel(&device, 22), device.buffer_of(&[0_u32; 2]));
    let source = device.create_buffer(&BufferInfo::new(1 << 20).memory(Memory::Upload)).unwrap();
    device.write_buffer(source, &[11_u32]).unwrap();
    let mut recorder = device.recorder();
    invoke(&mut recorder, &kernel(&device, FETCH), device.address(result), image.to_bits());
    recorder.copy_buffer_to_buffer(source.slice(..4), result.slice(4..));
    let held = device.hold_in_driver(recorder.finish().unwrap());
    device.destroy_buffer(source).unwrap();
    device.destroy_image(image).unwrap();
    assert_eq!(zombies_after_collection(&device), 3);
    held.release();
    assert_eq!(device.read_buffer::<u32>(result).unwrap(), [22, 11]);
    assert_eq!(device.statistics().zombies, 0);
}
