//! What empty slots show, with null descriptors and without.

use daxa::*;

use crate::probe::*;
use crate::support::{self, TestDevice, assert_error};

fn devices() -> impl Iterator<Item = TestDevice> {
    [Features::empty(), Features::NULL_DESCRIPTOR].into_iter().map(|off| {
        let device =
            support::device_with(DeviceInfo::new().table_limit(5000).disabled_features(off));
        assert!(!device.features().intersects(off));
        device
    })
}

#[test]
fn the_null_id_and_empty_slots_read_zero() {
    for device in devices() {
        assert_eq!(device.live_slots(), []);
        let probes = Probes::new(&device);
        for mode in [SAMPLED, STORAGE, BUFFER] {
            assert_eq!(probes.look(mode, 0, 4), [0.0; 4]);
        }
        probes.look(STORE_TO_IMAGE, 0, 1);
        probes.look(STORE_TO_BUFFER, 0, 1);
        for mode in [SAMPLED, BUFFER] {
            assert_eq!(probes.look(mode, 0, 4), [0.0; 4]);
        }
    }
}

#[test]
fn the_missing_texture_shows_in_every_empty_or_freed_slot() {
    for device in devices() {
        let probes = Probes::new(&device);
        let [missing, real, doomed] =
            [9.0, 1.0, 2.0].map(|value| texel(&device, value, Access::ComputeSampled));
        let range = allocate(&device, SlotKind::ImageView, 4);
        device.set_slot(range, 0, real).unwrap();
        device.set_slot(range, 1, doomed).unwrap();
        device.clear_slots(range, 2..3).unwrap();

        let mut recorder = device.recorder_on(Queue::Compute);
        let earlier = probes.record(&mut recorder, SAMPLED, start_of(range).1, 4);
        let held = device.hold(recorder.finish().unwrap());
        device.set_missing_texture(Some(missing.into())).unwrap();
        device.destroy_image(doomed).unwrap();
        held.release();
        assert_eq!(probes.take(earlier), [1.0, 2.0, 0.0, 0.0]);

        assert_eq!(probes.range(range), [1.0, 9.0, 0.0, 9.0]);
        assert_eq!(probes.look(SAMPLED, doomed.index().into(), 1), [9.0]);
        assert_eq!(probes.look(SAMPLED, 0, 2), [0.0, 9.0], "null, then an empty reserved slot");
        let grown = device.resize_slots(range, 3000).unwrap();
        assert_eq!(probes.range(grown).iter().filter(|&&value| value == 9.0).count(), 2998);

        device.destroy_image(missing).unwrap();
        assert_eq!(probes.range(grown).iter().sum::<f32>(), 1.0);
    }
}

#[test]
fn a_miscomputed_id_cannot_destroy_a_placeholder() {
    let device =
        support::device_with(DeviceInfo::new().disabled_features(Features::NULL_DESCRIPTOR));
    let (buffer, image) = (device.buffer_of(&[0_u32]), texel(&device, 0.0, Access::ComputeSampled));
    assert!(device.destroy_buffer(BufferId::from_bits(buffer.to_bits() - 1)).is_err());
    assert!(device.destroy_image(ImageId::from_bits(image.to_bits() - 1)).is_err());
}

#[test]
fn only_a_sampled_2d_view_of_floats_can_be_the_missing_texture() {
    let device = support::device();
    for (info, kind) in [
        (ImageInfo::new_3d(Format::R8Unorm, 1, 1, 1), ErrorKind::InvalidArgument),
        (ImageInfo::new_2d(Format::R8Uint, 1, 1), ErrorKind::InvalidArgument),
        (
            ImageInfo::new_2d(Format::R32Float, 1, 1).usage(ImageUsage::STORAGE),
            ErrorKind::MissingUsage,
        ),
    ] {
        let view = device.create_image(&info.name("odd")).unwrap().default_view();
        assert_error(&device.set_missing_texture(Some(view)).unwrap_err(), kind, &["odd"]);
    }
}

#[test]
fn the_default_buffer_shows_in_every_empty_slot_until_it_is_destroyed() {
    let checked = std::iter::once_with(|| support::device_with(DeviceInfo::new().checked(true)));
    for device in devices().chain(checked) {
        let (probes, range) = (Probes::new(&device), allocate(&device, SlotKind::Buffer, 4));
        let [default, real, doomed] = [9_f32, 1.0, 2.0].map(|value| device.buffer_of(&[value]));
        device.set_slot(range, 0, real).and(device.set_slot(range, 1, doomed)).unwrap();
        device.clear_slots(range, 2..3).unwrap();

        let mut recorder = device.recorder_on(Queue::Compute);
        let earlier = probes.record(&mut recorder, BUFFER, start_of(range).1, 4);
        let held = device.hold(recorder.finish().unwrap());
        device.set_default_buffer(Some(default)).and(device.destroy_buffer(doomed)).unwrap();
        held.release();
        assert_eq!(probes.take(earlier), [1.0, 2.0, 0.0, 0.0]);
        assert_eq!(probes.range(range), [1.0, 9.0, 0.0, 9.0]);
        assert_eq!(probes.look(BUFFER, 0, 2), [0.0, 9.0], "the null ID and a reserved slot");
        device.stream_slot(range, 3, BufferId::NULL).unwrap();
        assert_eq!(probes.range(range), [1.0, 9.0, 0.0, 0.0]);

        let error = device.set_default_buffer(Some(doomed)).unwrap_err();
        assert_error(&error, ErrorKind::StaleId, &["set_default_buffer"]);
        device.destroy_buffer(default).unwrap();
        assert_eq!(probes.range(range), [1.0, 0.0, 0.0, 0.0]);
    }
}
