//! What counts as an access, and what shaders print.

use daxa::shader::ShaderInfo;
use daxa::*;

use crate::rig::{checked_device, logged_faults};
use crate::support::{TestDevice, device_with};

fn dispatch(device: &TestDevice, pipeline: &ComputePipeline, push: &[u64]) {
    device.run(|commands| {
        commands.set_pipeline(pipeline);
        commands.push_constant_bytes(bytemuck::cast_slice(push));
        commands.dispatch(1, 1, 1);
    });
}

#[test]
fn an_accessor_is_reported_only_where_it_is_used() {
    let device = checked_device(DeviceInfo::new());
    let pipeline = device.compute(&ShaderInfo::hlsl(
        "#include <daxa/daxa.inl>
        struct P { uint* o; daxa_ImageViewId view; daxa_BufferId buffer; uint64_t way; };
        DAXA_DECL_PUSH_CONSTANT(P, p)
        [numthreads(1, 1, 1)] void main() {
            let floats = daxa_Texture2D(float, p.view);
            let integers = daxa_Texture2D(uint, p.view);
            let words = daxa_StructuredBuffer(uint, p.buffer);
            if (p.way == 0) *p.o = uint(floats.Load(0));
            if (p.way == 1) *p.o = integers.Load(0);
            if (p.way == 2) *p.o = words[0];
        }",
    ));
    let (out, gone) = (device.buffer_of(&[7u32]), device.buffer_of(&[1u32]));
    let image = device.create_image(&ImageInfo::new_2d(Format::R32Float, 1, 1)).unwrap();
    device.write_image(image, &[3f32], Access::None, Access::ComputeSampled).unwrap();
    device.destroy_buffer(gone).unwrap();
    let cases = [
        (3, vec![]),
        (0, vec![(FaultKind::WrongViewType, Some(9))]),
        (0, vec![(FaultKind::UseAfterDestroy, Some(10))]),
    ];
    for (way, expected) in (0..).zip(cases) {
        let push = [device.address(out).0, image.default_view().to_bits(), gone.to_bits(), way];
        dispatch(&device, &pipeline, &push);
        let faults = logged_faults(&device).iter().map(|it| (it.kind, it.line)).collect();
        assert_eq!((device.read_buffer::<u32>(out).unwrap()[0], faults), expected);
    }
}

#[test]
fn extended_instructions_that_store_are_checked() {
    let device = checked_device(DeviceInfo::new());
    for (ty, call) in [("float", "modf(2.5,"), ("int", "frexp(2.0,")] {
        let pipeline = device.compute(&ShaderInfo::glsl(format!(
            "#include <daxa/daxa.inl>
            DAXA_DECL_BUFFER_REFERENCE Parts {{ float rest; {ty} whole; }};
            struct P {{ Parts parts; }}; DAXA_DECL_PUSH_CONSTANT(P, p)
            void main() {{ p.parts.rest = {call} p.parts.whole); }}"
        )));
        for (words, expected) in [(2, &[][..]), (1, &[FaultKind::Overrun])] {
            let buffer = device.buffer_of(&vec![0f32; words]);
            dispatch(&device, &pipeline, &[device.address(buffer).0]);
            let kinds: Vec<_> = logged_faults(&device).iter().map(|it| it.kind).collect();
            assert_eq!(
                (&kinds[..], device.read_buffer::<f32>(buffer).unwrap()[0]),
                (expected, 0.5)
            );
        }
    }
}

#[test]
fn what_a_shader_prints_reaches_the_callback() {
    let shaders = [
        ShaderInfo::glsl(
            "#extension GL_EXT_debug_printf : require
            layout(push_constant) uniform P { uint n, unused; };
            void main() { debugPrintfEXT(\"answer %u\", n); }",
        ),
        ShaderInfo::hlsl(
            "struct P { uint* n; }; [[vk::push_constant]] ConstantBuffer<P> p;
            [numthreads(1, 1, 1)] void main() { printf(\"answer %u\", *p.n); }",
        ),
    ];
    for (printf, checked) in [(true, false), (true, true), (false, false)] {
        let device = device_with(DeviceInfo::new().printf(printf).checked(checked));
        let pushes = [42, device.address(device.buffer_of(&[42u32])).0];
        for (shader, push) in shaders.iter().zip(pushes) {
            dispatch(&device, &device.compute(shader), &[push]);
            let heard: Vec<_> = (device.inbox.take().into_iter())
                .filter(|it| it.source == MessageSource::Shader || it.severity == Severity::Error)
                .map(|it| (it.severity, it.text))
                .collect();
            assert_eq!(heard, Vec::from_iter(printf.then(|| (Severity::Info, "answer 42".into()))));
        }
    }
}
