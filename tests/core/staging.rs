//! Transient memory, recorded writes, readbacks, and the bound on staging.

use std::time::Duration;

use daxa::*;

use crate::counting::ALLOCATIONS;
use crate::shim::Shim;
use crate::support::{self, PATIENCE, assert_error};
use crate::{invoke, kernel, shimmed};

const MIB: u64 = 1 << 20;
/// Adds word `RESULT(1)` of what `p.id` points at to `RESULT(0)`.
const ADD: &str = "RESULT(0) += deref_i(daxa_BufferPtr(daxa_u32)(p.id), RESULT(1));";

#[test]
fn uploads_of_every_size_keep_their_values_while_other_lists_come_and_go() {
    for checked in [false, true] {
        let device = support::device_with(DeviceInfo::new().checked(checked));
        let (add, mut random) = (kernel(&device, ADD), fastrand::Rng::with_seed(1));
        let mut pending = Vec::new();
        for _ in 0..12 {
            let (mut recorder, mut sums) = (device.recorder_on(Queue::Compute), Vec::new());
            for _ in 0..30 {
                let (words, word) = (1 + (1 << random.u32(..19)), random.u32(..));
                recorder.upload(&7_u8);
                let address = recorder.upload_slice(&vec![word; words]).address();
                assert_eq!(address.0 % 16, 0);
                let result = device.buffer_of(&[0, words as u32 - 1]);
                invoke(&mut recorder, &add, device.address(result), address.0);
                sums.push((result, word));
            }
            pending.push((device.hold(recorder.finish().unwrap()), sums));
            for (held, sums) in pending.drain(..pending.len().saturating_sub(random.usize(..3))) {
                held.release();
                for (result, word) in sums {
                    assert_eq!(device.read_buffer::<u32>(result).unwrap()[0], word);
                }
            }
        }
        pending.into_iter().for_each(|(held, _)| held.release());
        assert_eq!(device.take_faults(), []);
    }
}

#[test]
fn checked_mode_names_a_read_past_an_upload_or_after_its_list() {
    let device = support::device_with(DeviceInfo::new().checked(true));
    let (add, mut stale) = (kernel(&device, ADD), 0);
    let [inside, past] = [1, 2].map(|index| device.buffer_of(&[0_u32, index]));
    device.run(|recorder| {
        stale = recorder.upload(&[3_u32, 4]).address().0;
        recorder.upload(&[5_u32; 4]);
        [inside, past].into_iter().for_each(|it| invoke(recorder, &add, device.address(it), stale));
    });
    assert_eq!([inside, past].map(|it| device.read_buffer::<u32>(it).unwrap()[0]), [4, 0]);
    assert_eq!(device.take_faults().len(), 1);
    device.run(|recorder| invoke(recorder, &add, device.address(inside), stale));
    assert_eq!((device.take_faults().len(), device.inbox.take().len()), (1, 2));
}

#[test]
fn once_warm_an_upload_allocates_nothing() {
    let shim = Shim::new();
    let (device, data) = (shimmed(&shim, DeviceInfo::new()), vec![1_u8; 3000]);
    for frame in 0..4 {
        device.run(|recorder| {
            let before = (shim.count("vkCreateBuffer"), ALLOCATIONS.get());
            (0..2000).for_each(|len| _ = recorder.upload_slice(&data[..len]));
            let allocations = ALLOCATIONS.get();
            assert_eq!((shim.count("vkCreateBuffer"), allocations) == before, frame > 0);
        });
    }
}

#[test]
fn recorded_writes_and_readbacks_keep_their_order_on_every_queue() {
    let device = support::device();
    for queue in [Queue::Main, Queue::Compute, Queue::Transfer] {
        let buffer = device.create_buffer(&BufferInfo::new(7)).unwrap();
        let mut recorder = device.recorder_on(queue);
        let readbacks = [(0, &b"abcdefg"[..]), (3, b"XYZ"), (7, b"")].map(|(start, data)| {
            recorder.write_buffer(buffer.slice(start..), data);
            recorder.barrier(Access::TransferWrite, Access::TransferRead);
            let readback = recorder.read_buffer::<u8>(buffer.slice(1..));
            recorder.barrier(Access::TransferRead, Access::TransferWrite);
            readback
        });
        let nothing = recorder.read_buffer::<u32>(buffer.slice(7..));
        assert_eq!(readbacks[0].poll().unwrap(), None);
        let held = device.hold(recorder.finish().unwrap());
        assert_error(&nothing.wait(Duration::ZERO).unwrap_err(), ErrorKind::Timeout, &["finish"]);
        held.release();
        // Later lists must not be given their memory.
        device.read_buffer::<u8>(buffer).unwrap();
        assert_eq!(
            readbacks.map(|it| it.poll().unwrap().unwrap()),
            [b"bcdefg", b"bcXYZg", b"bcXYZg"]
        );
        assert_eq!(nothing.wait(PATIENCE).unwrap(), []);
    }
}

#[test]
fn mips_and_layers_of_any_texel_size_are_written_and_read_in_one_list() {
    let device = support::device();
    let formats = [(Format::R8Unorm, 1), (Format::Rgba32Float, 16), (Format::Bc1Unorm, 8)];
    for (format, block) in formats {
        let info = ImageInfo::new_2d(format, 20, 12).mips(3).layers(3).usage(ImageUsage::SAMPLED);
        let (image, mut recorder) = (device.create_image(&info).unwrap(), device.recorder());
        let side = if format == Format::Bc1Unorm { 4 } else { 1 };
        let data = |mip: u32| -> Vec<u8> {
            let blocks = (20_u32 >> mip).div_ceil(side) * (12_u32 >> mip).div_ceil(side) * 2;
            (0..blocks * block).map(|byte| (byte % 61 + mip) as u8).collect()
        };
        recorder.image_barrier(image, Access::None, Access::TransferWrite);
        recorder.upload(&1_u8);
        (0..3)
            .for_each(|mip| recorder.write_image(image.region().mip(mip).layers(1..), &data(mip)));
        recorder.image_barrier(image, Access::TransferWrite, Access::TransferRead);
        let readbacks =
            [0, 1, 2].map(|mip| recorder.read_image::<u8>(image.region().mip(mip).layers(1..)));
        device.submit(recorder.finish().unwrap()).unwrap();
        assert_eq!(readbacks.map(|it| it.wait(PATIENCE).unwrap()), [0, 1, 2].map(data));
    }
}

#[test]
fn a_readback_says_why_it_has_no_values_and_can_wait_for_another_thread_to_submit() {
    let device = support::device();
    let (buffer, mut recorder) = (device.buffer_of(&[1_u32, 2, 3]), device.recorder());
    let (good, bad) = (recorder.read_buffer::<u32>(buffer), recorder.read_buffer::<u64>(buffer));
    assert_error(&bad.poll().unwrap_err(), ErrorKind::InvalidSize, &["whole number of u64"]);
    assert_error(&good.wait(Duration::ZERO).unwrap_err(), ErrorKind::Timeout, &["not submitted"]);
    assert_error(&recorder.finish().unwrap_err(), ErrorKind::InvalidSize, &["read_buffer"]);
    assert_error(&good.wait(PATIENCE).unwrap_err(), ErrorKind::InvalidState, &["dropped"]);

    let mut recorder = device.recorder();
    let readback = recorder.read_buffer::<u32>(buffer);
    let waiter = std::thread::spawn(move || readback.wait(Duration::MAX));
    std::thread::sleep(Duration::from_millis(30));
    device.submit(recorder.finish().unwrap()).unwrap();
    assert_eq!(waiter.join().unwrap().unwrap(), [1, 2, 3]);

    let image = device.create_image(&ImageInfo::new_2d(Format::R8Unorm, 2, 2)).unwrap();
    let error = device.refusal(|recorder| recorder.write_image(image, &[0_u8; 5]));
    assert_error(&error, ErrorKind::InvalidSize, &["4 bytes, not 5", "staging.rs"]);
    let error = device.refusal(|recorder| recorder.write_buffer(buffer, &[0_u32; 4]));
    assert_error(&error, ErrorKind::OutOfBounds, &["write_buffer"]);
}

#[test]
fn two_gibibytes_go_through_a_quarter_of_one_however_slow_the_gpu_is() {
    let device = support::device_with(DeviceInfo::new().reclaim_timeout(PATIENCE));
    let (data, gate) = (vec![5_u8; 16 * MIB as usize], TimelineSemaphoreInfo::new());
    let buffer = device.create_buffer(&BufferInfo::new(16 * MIB)).unwrap();
    let gate = device.create_timeline_semaphore(&gate).unwrap();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while device.statistics().pending_submits < 16 {
                std::thread::sleep(Duration::from_millis(20));
            }
            std::thread::sleep(Duration::from_millis(100));
            gate.signal(1).unwrap();
        });
        for _ in 0..128 {
            let mut recorder = device.recorder();
            recorder.barrier(Access::TransferWrite, Access::TransferWrite);
            recorder.write_buffer(buffer, &data);
            device.submit(SubmitInfo::from(recorder.finish().unwrap()).wait(&gate, 1)).unwrap();
            assert!(device.statistics().staging_bytes <= 256 * MIB);
        }
    });
    device.wait_idle(PATIENCE).unwrap();

    // One list that needs more gets it, and gives it back.
    let mut recorder = device.recorder();
    (0..20).for_each(|_| recorder.write_buffer(buffer, &data));
    assert_eq!((recorder.error().is_none(), device.statistics().staging_bytes), (true, 320 * MIB));
    drop(recorder);
    assert!(device.statistics().staging_bytes <= 256 * MIB);
}

#[test]
fn a_large_image_goes_in_pieces_by_rows_layers_or_slices() {
    let infos = [
        ImageInfo::new_2d(Format::Rgba32Uint, 1500, 1501).layers(2),
        ImageInfo::new_2d(Format::Rgba32Uint, 500, 501).layers(11),
        ImageInfo::new_3d(Format::Rgba32Uint, 200, 201, 70),
    ];
    for info in infos {
        let device = support::device();
        let image = device.own(device.create_image(&info).unwrap());
        let words = 4 * info.extent.iter().product::<u32>() * info.layers;
        let data: Vec<u32> = (0..words).collect();
        device.write_image(*image, &data, Access::None, Access::TransferRead).unwrap();
        // The blocks of pieces are kept, and a larger one would not be.
        assert!((32 * MIB..=48 * MIB).contains(&device.statistics().staging_bytes));
        assert!(device.read_image::<u32>(*image, Access::TransferRead).unwrap() == data);
        // In one piece, so that the same mistake cannot hide on both ways.
        let mut recorder = device.recorder();
        let whole = recorder.read_image::<u32>(*image);
        device.submit(recorder.finish().unwrap()).unwrap();
        assert!(whole.wait(PATIENCE).unwrap() == data);
    }
}
