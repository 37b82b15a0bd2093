//! Samplers that share slots.

use daxa::ash::vk::ObjectType;
use daxa::*;

use crate::shim::Shim;
use crate::support::{self, TestDevice, assert_error};

/// Samples a row of 0 and 8 a quarter of a texel past its right edge.
fn sample(device: &TestDevice, sampler: SamplerId) -> f32 {
    let image = device.create_image(&ImageInfo::new_2d(Format::R32Float, 2, 1)).unwrap();
    device.write_image(image, &[0.0_f32, 8.0], Access::None, Access::ComputeSampled).unwrap();
    let pipeline = device.compute(&shader::ShaderInfo::glsl(
        "#include <daxa/daxa.inl>
        struct P { daxa_RWBufferPtr(daxa_f32) result; daxa_ImageViewId view; daxa_SamplerId with; };
        DAXA_DECL_PUSH_CONSTANT(P, p)
        void main() { deref(p.result) = textureLod(daxa_sampler2D(p.view, p.with), vec2(1.125, 0.5), 0).x; }",
    ));
    let result = device.buffer_of(&[-1.0_f32]);
    device.run(|recorder| {
        recorder.set_pipeline(&pipeline);
        recorder.push_constant(&[device.address(result).0, image.to_bits(), sampler.to_bits()]);
        recorder.dispatch(1, 1, 1);
    });
    device.read_buffer::<f32>(result).unwrap()[0]
}

fn clamping() -> SamplerInfo {
    SamplerInfo::new().address_mode(AddressMode::ClampToEdge)
}

#[test]
fn slot_zero_filters_linearly_and_repeats() {
    let device = support::device();
    let default = device.create_sampler(&SamplerInfo::new().mip_bias(-0.0)).unwrap();
    assert!(default.index() == 0 && !default.is_null());
    device.destroy_sampler(default).unwrap();
    device.collect_garbage().unwrap();
    assert_eq!(sample(&device, SamplerId::NULL), 2.0);
}

#[test]
fn equal_descriptions_share_a_sampler_that_goes_with_its_last_holder() {
    let shim = Shim::new();
    // SAFETY: the shim only forwards.
    let device = support::device_with(unsafe { DeviceInfo::new().entry(shim.entry()) });
    let samplers = || (device.collect_garbage().unwrap(), shim.live(ObjectType::SAMPLER)).1;
    let [a, b] = ["a", "b"].map(|name| device.create_sampler(&clamping().name(name)).unwrap());
    assert!(a != b && a.index() == b.index());
    assert_eq!((samplers(), device.sampler_info(b).unwrap()), (2, clamping().name("b")));

    device.destroy_sampler(a).unwrap();
    assert_error(&device.destroy_sampler(a).unwrap_err(), ErrorKind::StaleId, &["sampler"]);
    assert!(!device.is_sampler_valid(a) && device.is_sampler_valid(b));
    assert_eq!((samplers(), sample(&device, b)), (2, 8.0));

    // A new holder arrives while the last one is a zombie.
    device.destroy_sampler(b).unwrap();
    let c = device.create_sampler(&clamping()).unwrap();
    assert_eq!((samplers(), sample(&device, c)), (2, 8.0));
    device.destroy_sampler(c).unwrap();
    assert_eq!(samplers(), 1);
    assert_eq!(
        sample(&device, SamplerId::from_bits(c.index().into())),
        2.0,
        "an empty slot is the default"
    );
}

#[test]
fn an_image_keeps_its_preferred_sampler_alive() {
    let device = support::device();
    let own = device.create_sampler(&clamping()).unwrap();
    let info = ImageInfo::new_2d(Format::R8Unorm, 1, 1).sampler(own);
    let image = device.create_image(&info).unwrap();
    device.destroy_sampler(own).unwrap();
    assert_eq!(device.create_image(&info).unwrap_err().kind(), ErrorKind::StaleId);

    let preferred = device.image_info(image).unwrap().sampler;
    assert_error(
        &device.destroy_sampler(preferred).unwrap_err(),
        ErrorKind::InvalidArgument,
        &["image"],
    );
    assert_eq!(sample(&device, preferred), 8.0);
    device.destroy_image(image).unwrap();
    assert!(!device.is_sampler_valid(preferred));
}

#[test]
fn running_out_of_different_samplers_is_an_error_that_equal_ones_escape() {
    let device = support::device();
    let numbered = |number: u32| SamplerInfo::new().max_lod(number as f32 / 8.0);
    let error = (0..5000).find_map(|number| device.create_sampler(&numbered(number)).err());
    assert_error(&error.unwrap(), ErrorKind::TableFull, &["different samplers"]);
    device.create_sampler(&numbered(7)).unwrap();
}
