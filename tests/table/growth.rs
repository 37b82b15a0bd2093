//! The table grows under work that is in flight and lists that are open.

use daxa::ash::vk::ObjectType;
use daxa::*;

use crate::probe::*;
use crate::shim::Shim;
use crate::support::{self, PATIENCE};

#[test]
fn a_hundred_thousand_of_each_are_reached_from_a_list_that_began_before_them() {
    const COUNT: u32 = 100_000;
    const LAYERS: u32 = 251;
    let shim = Shim::new();
    // SAFETY: the shim only forwards.
    let device = support::device_with(unsafe { DeviceInfo::new().entry(shim.entry()) });
    let probes = Probes::new(&device);
    assert_eq!(device.statistics().view_capacity, 1024);
    let atlas =
        device.create_image(&ImageInfo::new_2d(Format::R32Float, 1, 1).layers(LAYERS)).unwrap();
    let values: Vec<_> = (1..=LAYERS).map(|layer| layer as f32).collect();
    device.write_image(atlas, &values, Access::None, Access::ComputeSampled).unwrap();
    let early = texel(&device, 0.5, Access::ComputeSampled);

    let mut first = device.recorder();
    let from_held = probes.record(&mut first, SAMPLED, early.to_bits(), 1);
    let held = device.hold_in_driver(first.finish().unwrap());
    let mut open = device.recorder();
    let mut looks = vec![(probes.record(&mut open, SAMPLED, early.to_bits(), 1), 0.5)];

    let layer =
        |i: u32| ImageViewInfo::new(atlas).layers(i % LAYERS..=i % LAYERS).view_type(ViewType::D2);
    let views: Vec<_> = (0..COUNT).map(|i| device.create_image_view(&layer(i)).unwrap()).collect();
    let buffers: Vec<_> = (0..COUNT).map(|i| device.buffer_of(&[i as f32])).collect();
    let totals = device.statistics();
    assert!(totals.view_capacity > COUNT && totals.buffer_capacity > COUNT, "{totals:?}");

    let mut random = fastrand::Rng::with_seed(5);
    for i in [0, COUNT - 1].into_iter().chain((0..100).map(|_| random.u32(..COUNT))) {
        looks.push((
            probes.record(&mut open, SAMPLED, views[i as usize].to_bits(), 1),
            (i % LAYERS + 1) as f32,
        ));
        looks.push((probes.record(&mut open, BUFFER, buffers[i as usize].to_bits(), 1), i as f32));
    }
    device.collect_garbage().unwrap();
    assert!(
        shim.live(ObjectType::DESCRIPTOR_POOL) > 3,
        "the outgrown tables wait for the held work"
    );

    let submission = device.submit(open.finish().unwrap()).unwrap();
    held.release();
    submission.wait(PATIENCE).unwrap();
    assert_eq!(shim.live(ObjectType::DESCRIPTOR_POOL), 3);
    assert_eq!(probes.take(from_held), [0.5]);
    for (findings, expected) in looks {
        assert_eq!(probes.take(findings), [expected]);
    }
}

#[test]
fn a_command_recorded_before_growth_reaches_resources_created_after_it() {
    let device = support::device();
    let read = device.compute(&shader::ShaderInfo::glsl(
        "#include <daxa/daxa.inl>
        struct P { daxa_RWBufferPtr(daxa_u64) word; }; DAXA_DECL_PUSH_CONSTANT(P, p)
        void main() { deref(p.word) = deref(daxa_BufferPtr(daxa_u64)(daxa_id_to_address(daxa_BufferId(deref(p.word))))); }",
    ));
    let word = device.buffer_of(&[0_u64]);
    let mut recorder = device.recorder();
    recorder.set_pipeline(&read);
    recorder.push_constant(&device.address(word));
    recorder.dispatch(1, 1, 1);
    let held = device.hold(recorder.finish().unwrap());

    let late =
        (0..900_u64).map(|value| device.buffer_of(&[value])).max_by_key(|it| it.index()).unwrap();
    assert!(device.statistics().buffer_capacity > 1024 && late.index() < 1024);
    device.write_buffer(word, &[late]).unwrap();
    held.release();
    assert_eq!(device.read_buffer::<u64>(word).unwrap(), [899]);
}

#[test]
fn a_fixed_table_has_its_size_from_the_start_and_an_address_for_its_last_slot() {
    let device = support::device_with(DeviceInfo::new().table_limit(3000).fixed_table(true));
    let probes = Probes::new(&device);
    let capacity = 3000 + RESERVED_SLOT_COUNT;
    assert_eq!(
        (device.statistics().buffer_capacity, device.statistics().max_capacity),
        (capacity, capacity)
    );
    let all: Vec<_> = (0..3000).map(|i| device.buffer_of(&[i as f32])).collect();
    assert_eq!(all[2999].index(), capacity - 1);
    all[..2].iter().for_each(|&buffer| device.destroy_buffer(buffer).unwrap());
    device.collect_garbage().unwrap();
    assert_eq!(probes.look(BUFFER, all[2999].to_bits(), 1), [2999.0]);
}

#[test]
fn a_set_is_allocated_only_when_a_pipeline_needs_it() {
    let shim = Shim::new();
    // SAFETY: the shim only forwards.
    let device = support::device_with(unsafe { DeviceInfo::new().entry(shim.entry()) });
    let image = texel(&device, 4.0, Access::ComputeSampled);
    device.compute(&shader::ShaderInfo::file("shaders/hello_compute/scale.glsl"));
    assert_eq!(shim.live(ObjectType::DESCRIPTOR_POOL), 0);
    assert_eq!(Probes::new(&device).look(SAMPLED, image.to_bits(), 1), [4.0]);
}
