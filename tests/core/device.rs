//! Opening a device, and what it says.

use daxa::ash::vk;
use daxa::*;

use crate::shim::Shim;
use crate::support::{self, PATIENCE, assert_error};

#[test]
fn the_device_runs_on_a_listed_adapter_that_lacks_nothing() {
    let device = support::device();
    let all = adapters().unwrap();
    let place = all.iter().position(|adapter| adapter == device.adapter()).unwrap();
    assert!(all[place].lacks.is_empty());
    assert_eq!(support::device_with(DeviceInfo::new().adapter(place)).adapter(), &all[place]);
}

#[test]
fn an_adapter_that_is_not_there_is_an_error_that_lists_the_others() {
    let error = Device::new(&DeviceInfo::new().adapter("Voodoo 2")).unwrap_err();
    assert_error(
        &error,
        ErrorKind::NoAdapter,
        &["Voodoo 2", &adapters().unwrap()[0].name, "driver"],
    );
}

#[test]
fn a_feature_cannot_be_both_required_and_disabled() {
    let info = DeviceInfo::new()
        .required_features(Features::RAY_QUERY)
        .disabled_features(Features::ACCELERATION_STRUCTURE);
    assert_error(&Device::new(&info).unwrap_err(), ErrorKind::InvalidArgument, &["RAY_QUERY"]);
}

#[test]
fn the_validation_layer_speaks_when_there_is_a_mistake() {
    let device = support::device();
    let image =
        device.create_image(&ImageInfo::new_2d(Format::R8Unorm, 4, 4).name("forgotten")).unwrap();
    // The image was never made ready for the clear.
    device.run(|recorder| recorder.clear_image(image, ClearValue::Zero));
    let messages = device.inbox.take();
    assert!(
        messages.iter().any(|message| {
            (message.source, message.severity) == (MessageSource::Validation, Severity::Error)
                && message.text.contains("forgotten")
        }),
        "{messages:?}"
    );
}

#[test]
fn synchronisation_validation_sees_a_missing_barrier_and_accepts_ours() {
    let device = support::device_with(DeviceInfo::new().validation(Validation::Synchronization));
    let [a, b] = [1_u32, 2].map(|value| device.buffer_of(&[value]));
    for barrier in [true, false] {
        device.run(|recorder| {
            recorder.clear_buffer(a, 7);
            if barrier {
                recorder.barrier(Access::TransferWrite, Access::TransferRead);
            }
            recorder.copy_buffer_to_buffer(a, b);
        });
        let heard = device.inbox.take().iter().any(|it| it.text.contains("READ-AFTER-WRITE"));
        assert_eq!(heard, !barrier);
    }
}

#[test]
fn names_reach_vulkan_as_the_text_they_are() {
    let shim = Shim::new();
    let device = crate::shimmed(&shim, DeviceInfo::new());
    let name = "100%s \"größe\"\n\0 rest";
    let buffer = device.create_buffer(&BufferInfo::new(1 << 20).name(name)).unwrap();
    assert_eq!(device.buffer_info(buffer).unwrap().name, name);
    device.create_image(&ImageInfo::new_2d(Format::R8Unorm, 1, 1).name("picture")).unwrap();
    device.create_sampler(&SamplerInfo::new().filter(Filter::Nearest).name("blocky")).unwrap();
    device.run(|recorder| {
        recorder.begin_label("outer\0pass");
        recorder.begin_label(&"é".repeat(500));
        recorder.end_label();
    });

    let names = shim.debug_names();
    for (kind, name) in [
        (vk::ObjectType::BUFFER, "100%s \"größe\"\n\u{2400} rest"),
        (vk::ObjectType::IMAGE, "picture"),
        (vk::ObjectType::IMAGE_VIEW, "picture"),
        (vk::ObjectType::SAMPLER, "blocky"),
    ] {
        assert!(names.contains(&(kind, name.to_owned())), "{names:?}");
    }
    assert_eq!(shim.debug_labels(), ["outer?pass".to_owned(), "é".repeat(127)]);
}

#[test]
fn objects_can_outlive_the_device_handle_in_any_order() {
    let shim = Shim::new();
    for seed in 0..4 {
        let mut objects: Vec<Box<dyn Send>> = Vec::new();
        {
            let device = crate::shimmed(&shim, DeviceInfo::new());
            let semaphore =
                device.create_timeline_semaphore(&TimelineSemaphoreInfo::new()).unwrap();
            let never = SubmitInfo::from(device.recorder().finish().unwrap()).wait(&semaphore, 1);
            let needs = device.buffer_memory_requirements(&BufferInfo::new(64)).unwrap();
            objects
                .push(Box::new(device.create_memory_block(&MemoryBlockInfo::new(needs)).unwrap()));
            objects
                .push(Box::new(device.create_timestamp_pool(&TimestampPoolInfo::new(1)).unwrap()));
            objects.push(Box::new(crate::kernel(&device, "RESULT(0) = deref(BUFFER);")));
            objects.push(Box::new(device.recorder()));
            objects.push(Box::new(device.recorder().finish().unwrap()));
            objects.push(Box::new(device.submit(never).unwrap()));
            objects.push(Box::new(semaphore));
            fastrand::Rng::with_seed(seed).shuffle(&mut objects);
            objects.push(Box::new(device.inbox.clone()));
        }
        drop(objects);
        assert!(shim.live_objects().values().all(|&count| count == 0), "{:?}", shim.live_objects());
    }
}

#[test]
fn raw_handles_work_beside_the_library() {
    let device = support::device();
    let _neighbour = device.buffer_of(&[1_u32; 4]);
    let buffer = device.buffer_of(&[0_u32; 4]);
    let (raw, offset) = device.raw_buffer(buffer).unwrap();
    // SAFETY: the range is the buffer's, which outlives the list.
    device.run(|recorder| unsafe {
        device.raw().cmd_fill_buffer(recorder.raw(), raw, offset + 4, 8, 9)
    });
    assert_eq!(device.read_buffer::<u32>(buffer).unwrap(), [0, 9, 9, 0]);

    let info = ImageInfo::new_2d(Format::R32Uint, 1, 1);
    let owner = device.create_image(&info).unwrap();
    device.write_image(owner, &[77_u32], Access::None, Access::ComputeSampled).unwrap();
    let usage = vk::ImageUsageFlags::SAMPLED;
    // SAFETY: the image is as described, and is destroyed after its second ID.
    let imported =
        unsafe { device.import_image(device.raw_image(owner).unwrap(), &info, usage) }.unwrap();
    let fetch = "RESULT(0) = texelFetch(daxa_utexture2D(VIEW), ivec2(0), 0).x;";
    assert_eq!(crate::evaluate(&device, fetch, imported.to_bits()), [77]);
    let error = device.read_image::<u32>(imported, Access::ComputeSampled).unwrap_err();
    assert_error(&error, ErrorKind::MissingUsage, &["TRANSFER_SRC"]);
    device.destroy_image(imported).unwrap();
    device.collect_garbage().unwrap();
    assert_eq!(device.read_image::<u32>(owner, Access::ComputeSampled).unwrap(), [77]);

    let gate = device.create_timeline_semaphore(&TimelineSemaphoreInfo::new()).unwrap();
    let held = device.submit(SubmitInfo::new(Queue::Main).wait(&gate, 3)).unwrap();
    let signal = vk::SemaphoreSignalInfo::default().semaphore(gate.raw()).value(3);
    // SAFETY: the value is above the semaphore's, and no signal is pending.
    unsafe { device.raw().signal_semaphore(&signal) }.unwrap();
    held.wait(PATIENCE).unwrap();
}
