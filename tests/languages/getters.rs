//! Slang's `get` methods and typed IDs, with another image in each lane.

use std::ops::Range;

use daxa::shader::{ShaderInfo, compile};
use daxa::*;
use rspirv::dr::{Operand, load_words};
use rspirv::spirv::{Decoration, ImageFormat, Op};

use crate::images::{LANES, SHAPES, start, value, vector};
use crate::program::{Program, devices, has_results};
use crate::support::{TestDevice, device_with};

/// The ways to `TEXTURE<uint>` from `view`, of which the typed ones come last.
fn forms(texture: &str, method: &str) -> [String; 4] {
    let index = "daxa_ImageViewIndex(view.index())";
    [
        format!("{texture}<uint>::{method}(view)"),
        format!("{texture}<uint>::{method}({index})"),
        format!("daxa::{texture}Id<uint>(view).{method}()"),
        format!("daxa::{texture}Index<uint>({index}).{method}()"),
    ]
}

/// The numbers of the shapes for each device. Checked shaders compile slowly, so that gets one.
fn batches(count: usize) -> impl Iterator<Item = (TestDevice, Range<usize>)> {
    devices().zip([0..count, 4..5])
}

#[test]
fn every_sampled_shape_has_its_getters() {
    for (device, shapes) in batches(SHAPES.len()) {
        let sampler = device.create_sampler(&SamplerInfo::new().filter(Filter::Nearest)).unwrap();
        let mut program = Program::new(LANES);
        for number in shapes {
            let shape = &SHAPES[number];
            let images = shape.images(&device, Format::R32Float, Access::ComputeSampled);
            let start = start(&mut program, images.iter().map(|it| it.default_view()), sampler);
            let name = shape.name;
            let (glsl, read) = if shape.is_multisampled() {
                let at = vector("i32", shape.texel);
                (format!("texelFetch(daxa_texture{name}(view), {at}, 0)"), format!("Load({at}, 0)"))
            } else {
                let at = vector("f32", shape.sample);
                let sampler = ["smp.get()", "SamplerState::get(smp)"][number % 2];
                let glsl = format!("textureLod(daxa_sampler{name}(view, smp), {at}, 1)");
                (glsl, format!("SampleLevel({sampler}, {at}, 1)"))
            };
            // Drivers take long over large shaders, so each shape gets three of the forms.
            for form in &forms(&format!("Texture{name}"), "get")[number % 2..][..3] {
                let hlsl = format!("{start} PUT({}.{read})", form.replace("<uint>", "<float>"));
                program.probe(&format!("{start} PUT({glsl}.x)"), &hlsl, |lane| [value(lane)]);
            }
        }
        program.check(&device);
    }
}

#[test]
fn every_storage_shape_has_its_getters() {
    for (device, shapes) in batches(5) {
        let mut program = Program::new(LANES);
        for number in shapes {
            let shape = &SHAPES[number];
            let images = shape.images(&device, Format::R32Uint, Access::ComputeReadWrite);
            let start =
                start(&mut program, images.iter().map(|it| it.default_view()), SamplerId::NULL);
            let (name, at) = (shape.name, vector("i32", shape.texel));
            for (step, method) in ["get", "get_coherent", "get_formatted"].into_iter().enumerate() {
                let form = &forms(&format!("RWTexture{name}"), method)[(number + step) % 4];
                // The maximum leaves the texel as it is for the next probe.
                program.probe(
                    &format!("{start} PUT(imageLoad(daxa_uimage{name}(view), {at}).x)"),
                    &format!(
                        "{start} RWTexture{name}<uint> image = {form}; uint old;
                        InterlockedMax(image[{at}], 2, old); PUT(old)"
                    ),
                    |lane| [value(lane)],
                );
            }
        }
        program.check(&device);
    }
}

fn shader(body: &str) -> ShaderInfo {
    ShaderInfo::hlsl(format!(
        "#include <daxa/daxa.inl>
        struct Push {{ daxa_ImageViewId view; daxa_RWBufferPtr(float) result; }}; DAXA_DECL_PUSH_CONSTANT(Push, push)
        [numthreads(1, 1, 1)] void main() {{ let view = push.view;
            {body};
        }}"
    ))
}

#[test]
fn coherent_and_formatted_getters_say_so_in_the_spirv() {
    for (ty, method, format, is_coherent) in [
        ("uint", "get", ImageFormat::Unknown, false),
        ("uint", "get_coherent", ImageFormat::Unknown, true),
        ("uint", "get_formatted", ImageFormat::R32ui, true),
        ("int", "get_formatted", ImageFormat::R32i, true),
        ("float", "get_formatted", ImageFormat::R32f, true),
        ("uint64_t", "get_formatted", ImageFormat::R64ui, true),
        ("int64_t", "get_formatted", ImageFormat::R64i, true),
    ] {
        let body = format!("daxa::RWTexture2DId<{ty}>(view).{method}()[uint2(0)] += 1");
        let module = load_words(compile(&shader(&body)).unwrap().shader.spirv()).unwrap();
        let images =
            module.types_global_values.iter().filter(|it| it.class.opcode == Op::TypeImage);
        let formats: Vec<_> = images.map(|it| it.operands[6].unwrap_image_format()).collect();
        let has = |it| module.annotations.iter().any(|a| a.operands[1] == Operand::Decoration(it));
        assert_eq!(
            (&formats[..], has(Decoration::Coherent)),
            (&[format][..], is_coherent),
            "{body}"
        );
        assert!(has(Decoration::NonUniform), "{body}");
    }
}

#[test]
fn checked_mode_names_a_stale_id_in_each_getter_with_the_users_line() {
    let device = device_with(DeviceInfo::new().checked(true));
    let info = ImageInfo::new_2d(Format::R32Uint, 1, 1);
    let info = info.usage(ImageUsage::STORAGE | ImageUsage::SAMPLED).name("gone");
    let (image, result) = (device.create_image(&info).unwrap(), device.buffer_of(&[1.0_f32]));
    device.destroy_image(image).unwrap();
    let writes = ["get", "get_coherent", "get_formatted"].into_iter().flat_map(|method| {
        let [by_id, _, typed, _] = forms("RWTexture2D", method);
        [by_id, typed].map(|form| format!("{form}[uint2(0)] = 1"))
    });
    let reads =
        forms("Texture2D", "get").map(|form| format!("deref(push.result) += {form}[uint2(0)]"));
    let statements: Vec<_> = writes.chain(reads).collect();
    let pipeline = device.compute(&shader(&statements.join(";\n")));
    device.run(|commands| {
        commands.set_pipeline(&pipeline);
        commands.push_constant(&[image.to_bits(), device.address(result).0]);
        commands.dispatch(1, 1, 1);
    });
    let faults = device.take_faults();
    assert_eq!(device.inbox.take().len(), faults.len());
    let mut found: Vec<_> = faults.iter().map(|it| (it.line, it.kind)).collect();
    found.sort_by_key(|it| it.0);
    let lines = (4..).take(statements.len());
    let expected: Vec<_> = lines.map(|line| (Some(line), FaultKind::UseAfterDestroy)).collect();
    assert!(!has_results() || found == expected, "{faults:#?}");
}
