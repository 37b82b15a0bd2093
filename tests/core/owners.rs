//! The wrapper that destroys a resource when it drops.

use daxa::*;

use crate::support::{self, PATIENCE};

#[test]
fn an_early_return_leaks_nothing_of_any_kind() {
    let device = support::device();
    let build = || -> Result<()> {
        let image = device.own(device.create_image(&ImageInfo::new_2d(Format::R8Unorm, 2, 2))?);
        let _view = device.own(device.create_image_view(&ImageViewInfo::new(*image))?);
        let _sampler = device.own(device.create_sampler(&SamplerInfo::new())?);
        let _any = device.own(ResourceId::from(device.create_buffer(&BufferInfo::new(4))?));
        let _null = device.own(BufferId::NULL);
        // SAFETY: nothing traces it.
        let _tlas = device.own(unsafe { device.create_tlas(&TlasInfo::new(1)) }?);
        assert_eq!(device.live_slots().len(), 5);
        device.create_buffer(&BufferInfo::new(0)).map(drop)
    };
    if device.has(Features::ACCELERATION_STRUCTURE) {
        assert_eq!(build().unwrap_err().kind(), ErrorKind::InvalidSize);
        assert_eq!((device.live_slots(), device.inbox.take()), (vec![], vec![]));
    }
}

#[test]
fn a_list_that_has_begun_keeps_the_resource_and_a_second_destroy_is_named() {
    let device = support::device();
    let (owner, mut recorder) = (device.own(device.buffer_of(&[7_u32])), device.recorder());
    let readback = recorder.read_buffer::<u32>(*owner);
    drop(owner);
    device.collect_garbage().and(device.submit(recorder.finish().unwrap())).unwrap();
    assert_eq!(readback.wait(PATIENCE).unwrap(), [7]);

    let id = device.own(device.buffer_of(&[1_u32])).into_id();
    let owner = device.own(id);
    device.destroy_buffer(id).unwrap();
    drop(owner);
    let [message] = &device.inbox.take()[..] else { panic!("there is not one message") };
    assert!(message.source == MessageSource::Device && message.text.contains("owners.rs"));
}
