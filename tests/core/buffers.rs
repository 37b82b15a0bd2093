//! Buffers, their memory and their addresses.

use daxa::*;

use crate::support::{self, assert_error};

const MEMORIES: [Memory; 3] = [Memory::Device, Memory::Upload, Memory::Readback];

#[test]
fn typed_data_goes_there_and_back_in_every_memory() {
    let device = support::device();
    for (memory, words) in MEMORIES.into_iter().flat_map(|memory| [(memory, 5), (memory, 50_000)]) {
        let info = BufferInfo::new(4 * u64::from(words)).memory(memory).name("data");
        let buffer = device.create_buffer(&info).unwrap();
        assert_eq!(device.buffer_info(buffer).unwrap(), info);
        let mut expected: Vec<u32> = (0..words).map(|i| i * 3).collect();
        device.write_buffer(buffer, &expected).unwrap();
        device.write_buffer(buffer.slice(8..), &[[7_u32, 8]]).unwrap();
        device.write_buffer::<u32>(buffer, &[]).unwrap();
        expected[2..4].copy_from_slice(&[7, 8]);
        assert_eq!(device.read_buffer::<u32>(buffer).unwrap(), expected);
        assert_eq!(device.read_buffer::<u8>(buffer.slice(7..=8)).unwrap(), [0, 7]);
        assert_eq!(device.buffer_host_address(buffer).is_ok(), memory != Memory::Device);
    }
}

#[test]
fn the_host_address_and_the_device_address_reach_the_same_bytes() {
    let device = support::device();
    let buffer = device.create_buffer(&BufferInfo::new(8).memory(Memory::Upload)).unwrap();
    let host = device.buffer_host_address(buffer).unwrap().cast::<u32>();
    // SAFETY: the buffer has two words, and the GPU is idle.
    unsafe { host.write(21) };
    let double = crate::kernel(&device, "RESULT(1) = 2 * RESULT(0);");
    device.run(|recorder| crate::invoke(recorder, &double, device.address(buffer), 0));
    // SAFETY: as above.
    assert_eq!(unsafe { host.add(1).read() }, 42);
}

#[test]
fn buffers_that_share_a_vulkan_buffer_keep_their_own_bytes_name_and_bounds() {
    let device = support::device();
    let mut random = fastrand::Rng::with_seed(1);
    let mut live = Vec::new();
    for serial in 0..3000_u32 {
        let bytes = vec![serial as u8; 1 + random.usize(..2000) * random.usize(1..20)];
        let info =
            BufferInfo::new(bytes.len() as u64).memory(Memory::Upload).name(serial.to_string());
        let buffer = device.create_buffer(&info).unwrap();
        device.write_buffer(buffer, &bytes).unwrap();
        live.push((buffer, serial, bytes));
        if random.bool() {
            device.destroy_buffer(live.swap_remove(random.usize(..live.len())).0).unwrap();
        }
    }
    let raws: std::collections::HashSet<_> =
        live.iter().map(|it| device.raw_buffer(it.0).unwrap().0).collect();
    assert!(raws.len() < live.len() / 4, "{} Vulkan buffers for {}", raws.len(), live.len());
    for (buffer, serial, bytes) in live {
        assert_eq!(device.address(buffer).0 % 256, 0);
        assert!(device.read_buffer::<u8>(buffer).unwrap() == bytes);
        let error = device.write_buffer(buffer.slice(1..), &bytes).unwrap_err();
        assert_error(&error, ErrorKind::OutOfBounds, &[&format!("buffer \"{serial}\"")]);
    }
}

#[test]
fn many_buffers_stay_far_below_the_4096_allocations_of_old_drivers() {
    let shim = crate::shim::Shim::new();
    let device = crate::shimmed(&shim, DeviceInfo::new());
    for size in [64, 40_000].repeat(2500) {
        device.create_buffer(&BufferInfo::new(size)).unwrap();
    }
    assert!(shim.live(ash::vk::ObjectType::DEVICE_MEMORY) < 16);
}

#[test]
fn a_buffer_past_the_descriptor_range_works_through_its_address() {
    let device = support::device();
    let limits = device.adapter().limits;
    let size = (limits.max_storage_buffer_range.min(256 << 20) + (1 << 20)) & !3;
    let buffer = device.create_buffer(&BufferInfo::new(size)).unwrap();
    let words: Vec<u32> = (0..(size / 4) as u32).step_by(1 << 16).collect();
    let mut all = vec![0_u32; size as usize / 4];
    words.iter().for_each(|&word| all[word as usize] = word);
    device.write_buffer(buffer, &all).unwrap();

    let last = *words.last().unwrap();
    let body = format!("RESULT(0) = deref_i(BUFFER, {last}); deref_i(BUFFER, {last} + 1) = 5;");
    assert_eq!(crate::evaluate(&device, &body, buffer.to_bits()), [last]);
    all[last as usize + 1] = 5;
    assert!(bytemuck::cast_slice::<_, u8>(&all) == device.read_buffer::<u8>(buffer).unwrap());
}

#[test]
fn resources_in_one_memory_block_share_its_bytes() {
    let device = support::device();
    let (info, texture) = (BufferInfo::new(512), ImageInfo::new_2d(Format::R32Uint, 2, 1));
    let [a, b] =
        [device.buffer_memory_requirements(&info), device.image_memory_requirements(&texture)]
            .map(Result::unwrap);
    let needs = MemoryRequirements::new(
        1 << 20,
        a.alignment.max(b.alignment),
        a.memory_type_bits & b.memory_type_bits,
    );
    let block = device.create_memory_block(&MemoryBlockInfo::new(needs).name("heap")).unwrap();
    let [first, second] =
        [0, 256].map(|at| device.create_buffer_from_memory_block(&info, &block, at).unwrap());
    let image = device.create_image_from_memory_block(&texture, &block, 1 << 19).unwrap();

    let past = device.create_buffer_from_memory_block(&info, &block, (1 << 20) - 256).unwrap_err();
    assert_error(&past, ErrorKind::OutOfBounds, &["heap"]);
    let odd = device.create_buffer_from_memory_block(&info, &block, 3).unwrap_err();
    assert_error(&odd, ErrorKind::Misaligned, &["heap"]);
    let onto_itself = device.refusal(|recorder| recorder.copy_buffer_to_buffer(first, second));
    assert_error(&onto_itself, ErrorKind::Overlap, &[]);

    drop(block);
    device.collect_garbage().unwrap();
    device.write_buffer(first.slice(256..), &[11_u32]).unwrap();
    device.write_image(image, &[3_u32, 4], Access::None, Access::TransferRead).unwrap();
    assert_eq!(device.read_buffer::<u32>(second.slice(..4)).unwrap(), [11]);
    assert_eq!(device.read_image::<u32>(image, Access::TransferRead).unwrap(), [3, 4]);
}
