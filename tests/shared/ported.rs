//! A header in the forms of C++ and Slang means the same in both, and in Rust.

use daxa::*;

use crate::host::{hex, run};
use crate::languages::{both, with_main};
use crate::support::{assert_error, device, device_with};

daxa::include_shared!("tests/shared/headers/ported.inl");

#[test]
fn slang_finds_each_field_where_rust_put_it() {
    let source = with_main(
        "#include <headers/ported.inl>\nDAXA_DECL_PUSH_CONSTANT(Ported, push)",
        "if (!push.is_on || push.blend != Blend::SCALE) return;
        InterlockedAdd(push.image.get_formatted()[push.place.xy], push.place.z);
        InterlockedAdd(push.same_image.get_formatted()[push.place.xy], 1, push.tallies[1].count);
        push.tallies[1].sum = daxa_ByteAddressBuffer(push.buffer).Load(0) + push.filter.index();",
    );
    for checked in [false, true] {
        let device = device_with(DeviceInfo::new().checked(checked));
        let info = ImageInfo::new_2d(Format::R32Uint, 2, 2).usage(ImageUsage::STORAGE);
        let (image, tallies) =
            (device.create_image(&info).unwrap(), device.buffer_of(&[Tally::new(); 2]));
        let push = Ported! {
            is_on: true.into(),
            blend: Blend::SCALE,
            tallies: device.address(tallies).into(),
            image: image.into(),
            same_image: image.default_view().into(),
            buffer: device.buffer_of(&[70_u32]).into(),
            filter: SamplerIndex::new(3),
            place: [1, 1, 20].into(),
        };
        let pipeline = device.compute(&both(&source)[1]);
        device.run(|commands| {
            commands.image_barrier(image, Access::None, Access::TransferWrite);
            commands.clear_image(image, [100_u32; 4]);
            commands.image_barrier(image, Access::TransferWrite, Access::ComputeReadWrite);
            commands.set_pipeline(&pipeline);
            commands.push_constant(&push);
            commands.dispatch(1, 1, 1);
        });
        assert_eq!(
            device.read_buffer::<Tally>(tallies).unwrap()[1],
            Tally! { sum: 73, count: 120 }
        );
        assert_eq!(device.take_faults(), []);
    }
}

#[test]
fn cpp_gives_it_the_same_bytes() {
    let source = r#"
        namespace glm { struct uvec3 { unsigned x, y, z; }; }
        #include "ported.inl"
        #include <cstdio>
        static Ported it;
        int main() {
            it.is_on = true;
            it.image = daxa_ImageViewId{9};
            it.same_image.index = {8};
            it.buffer = {7};
            it.filter = {6};
            it.place = {1, 2, 3};
            for (unsigned i = 0; i < sizeof it; i++)
                std::printf("%02x", reinterpret_cast<unsigned char *>(&it)[i]);
        }"#;
    let ported = Ported {
        is_on: true.into(),
        image: ImageViewId::from_bits(9),
        same_image: ImageViewIndex::new(8),
        buffer: BufferIndex::new(7),
        filter: SamplerIndex::new(6),
        place: [1, 2, 3].into(),
        ..Ported::new()
    };
    assert_eq!(
        run("main.cpp", &format!("#define DAXA_SHORT_NAMES\n{source}")).unwrap(),
        hex(bytemuck::bytes_of(&ported))
    );
}

#[test]
fn glsl_that_steps_by_the_wrong_stride_is_refused_at_its_dispatch() {
    let head = "#include <daxa/daxa.inl>
        struct Tally { daxa_u64 sum; daxa_u32 count; }; DAXA_DECL_BUFFER_PTR(Tally);
        struct Push {
            daxa_b32 is_on; daxa_u32 blend; daxa_RWBufferPtr(Tally) tallies;
            daxa_ImageViewId image; daxa_u32 rest[6];
        };
        DAXA_DECL_PUSH_CONSTANT(Push, push);";
    let device = device();
    let record = |body: &str| {
        let mut commands = device.recorder();
        commands.set_pipeline(&device.compute(&both(&with_main(head, body))[0]));
        commands.push_constant(&Ported::new());
        commands.dispatch(1, 1, 1);
        commands.finish().map(drop)
    };
    record("deref(push.tallies).count = 1;").unwrap();
    for index in ["1", "push.blend"] {
        let error = record(&format!("deref_i(push.tallies, {index}).count = 1;")).unwrap_err();
        assert_error(&error, ErrorKind::LayoutMismatch, &["Tally", "12", "16"]);
    }
}

#[test]
fn cpp_may_keep_short_names_of_its_own() {
    for own in ["#define DAXA_SHORT_NAMES", "using b32 = bool;"] {
        let source = format!(
            "{own}\n#include <daxa/daxa.inl>\nusing namespace daxa; int main() {{ return b32(); }}"
        );
        run("main.cpp", &source).unwrap();
    }
}
