//! Every image accessor, on the driver.

use std::fmt::Write;

use daxa::*;

use crate::kernel::{Inputs, kernel};
use crate::project::{LANGUAGES, Language};
use crate::support::{TestDevice, device};

/// An image of one texel a layer, with the coordinates of its last: as integers, and for sampling.
struct Shape {
    name: &'static str,
    view_type: ViewType,
    layers: u32,
    texel: &'static str,
    sample: &'static str,
}

const fn shape(
    name: &'static str,
    view_type: ViewType,
    layers: u32,
    texel: &'static str,
    sample: &'static str,
) -> Shape {
    Shape { name, view_type, layers, texel, sample }
}

const SHAPES: [Shape; 9] = [
    shape("1D", ViewType::D1, 1, "0", "0.5"),
    shape("2D", ViewType::D2, 1, "0, 0", "0.5, 0.5"),
    shape("3D", ViewType::D3, 1, "0, 0, 0", "0.5, 0.5, 0.5"),
    shape("Cube", ViewType::Cube, 6, "0, 0, 5", "0, 0, -1"),
    shape("1DArray", ViewType::D1Array, 2, "0, 1", "0.5, 1"),
    shape("2DArray", ViewType::D2Array, 2, "0, 0, 1", "0.5, 0.5, 1"),
    shape("CubeArray", ViewType::CubeArray, 12, "0, 0, 11", "0, 0, -1, 1"),
    shape("2DMS", ViewType::D2, 1, "0, 0", ""),
    shape("2DMSArray", ViewType::D2Array, 2, "0, 0, 1", ""),
];

/// Each kind of texel with its GLSL prefix and its HLSL type.
const KINDS: [(Format, &str, &str); 3] = [
    (Format::Rgba32Float, "", "float"),
    (Format::Rgba32Sint, "i", "int"),
    (Format::Rgba32Uint, "u", "uint"),
];

impl Shape {
    fn is_cube(&self) -> bool {
        self.name.contains("Cube")
    }

    fn is_multisampled(&self) -> bool {
        self.sample.is_empty()
    }

    fn info(&self, format: Format) -> ImageInfo {
        let mut info = ImageInfo::new_2d(format, 1, 1);
        (info.view_type, info.layers) = (self.view_type, self.layers);
        info.samples = if self.is_multisampled() { 4 } else { 1 };
        info
    }
}

/// A vector of `scalar` with these components, in either language.
fn vector(scalar: &str, components: &str) -> String {
    match components.split(',').count() {
        1 => format!("daxa_{scalar}({components})"),
        count => format!("daxa_{scalar}vec{count}({components})"),
    }
}

/// One image of one kind and shape. No two layers or channels of any hold the same value.
struct Case {
    shape: &'static Shape,
    image: ImageId,
    /// The shader's expression for its view.
    view: String,
    prefix: &'static str,
    scalar: &'static str,
    /// What its last layer holds.
    texel: [f32; 4],
}

fn cases(device: &TestDevice, wanted: impl Fn(&Shape) -> bool, usage: ImageUsage) -> Vec<Case> {
    let access = match usage.contains(ImageUsage::STORAGE) {
        true => Access::ComputeReadWrite,
        false => Access::ComputeSampled,
    };
    let mut cases = Vec::new();
    device.run(|commands| {
        for (format, prefix, scalar) in KINDS {
            for shape in SHAPES.iter().filter(|shape| wanted(shape)) {
                let image = device.create_image(&shape.info(format).usage(usage)).unwrap();
                let sign = if prefix == "u" { 1 } else { -1 };
                let first = 100 * cases.len() as i32 + 1;
                let texel = |layer| [0, 1, 2, 3].map(|c| sign * (first + 4 * layer as i32 + c));
                commands.image_barrier(image, Access::None, Access::TransferWrite);
                for layer in 0..shape.layers {
                    let value: ClearValue = match prefix {
                        "" => texel(layer).map(|value| value as f32).into(),
                        "i" => texel(layer).into(),
                        _ => texel(layer).map(i32::cast_unsigned).into(),
                    };
                    commands.clear_image(image.slice().layers(layer..=layer), value);
                }
                commands.image_barrier(image, Access::TransferWrite, access);
                let view = format!("VIEW({})", cases.len());
                let texel = texel(shape.layers - 1).map(|value| value as f32);
                cases.push(Case { shape, image, view, prefix, scalar, texel });
            }
        }
    });
    cases
}

fn views(cases: &[Case]) -> Vec<ImageViewId> {
    cases.iter().map(|case| case.image.default_view()).collect()
}

fn nearest(device: &TestDevice) -> SamplerId {
    device.create_sampler(&SamplerInfo::new().filter(Filter::Nearest)).unwrap()
}

/// Runs the statements, each of which has to append the value beside it.
fn check(device: &TestDevice, language: Language, cases: &[Case], checks: &[(String, [f32; 4])]) {
    let body = checks.iter().fold(String::new(), |body, check| body + &check.0 + "\n");
    let inputs = Inputs { views: &views(cases), sampler: nearest(device), ..Default::default() };
    let results = inputs.run4(device, &device.compute(&kernel(language, 1, "", &body)));
    assert_eq!(results.len(), checks.len());
    for ((statement, expected), found) in checks.iter().zip(results) {
        assert_eq!(found, *expected, "{statement}");
    }
}

#[test]
fn glsl_textures_and_samplers_read_every_kind_and_shape() {
    let device = device();
    let cases = cases(&device, |_| true, ImageUsage::SAMPLED);
    let mut checks = Vec::new();
    for Case { shape, view, prefix, texel, .. } in &cases {
        let (name, at, uv) = (shape.name, vector("i32", shape.texel), vector("f32", shape.sample));
        let texture = format!("daxa_{prefix}texture{name}({view})");
        let sampler = format!("daxa_{prefix}sampler{name}({view}, push.sampler_id)");
        let by_hand = format!("{prefix}sampler{name}({texture}, daxa_sampler(push.sampler_id))");
        let reads = match (shape.is_multisampled(), shape.is_cube()) {
            (true, _) => [texture, sampler].map(|it| format!("texelFetch({it}, {at}, 3)")),
            (_, true) => [by_hand, sampler].map(|it| format!("textureLod({it}, {uv}, 0)")),
            _ => [
                format!("texelFetch({texture}, {at}, 0)"),
                format!("textureLod({sampler}, {uv}, 0)"),
            ],
        };
        checks.extend(reads.map(|read| (format!("PUT4({read})"), *texel)));
    }
    check(&device, Language::Glsl, &cases, &checks);
}

#[test]
fn hlsl_textures_read_every_kind_shape_and_width() {
    let device = device();
    let cases = cases(&device, |_| true, ImageUsage::SAMPLED);
    let mut checks = Vec::new();
    for (number, Case { shape, view, scalar, texel, .. }) in cases.iter().enumerate() {
        let (name, uv) = (shape.name, vector("f32", shape.sample));
        let mut reads = Vec::new();
        if shape.is_multisampled() {
            reads.push(format!("Load({}, 3)", vector("i32", shape.texel)));
        } else if !shape.is_cube() {
            reads.push(format!("Load({})", vector("i32", &format!("{}, 0", shape.texel))));
        }
        if !shape.is_multisampled() {
            reads.push(format!("SampleLevel(push.sampler_id, {uv}, 0)"));
            reads.push(format!("SampleLevel(daxa_SamplerState(push.sampler_id), {uv}, 0)"));
        }
        // Every kind meets every width, in one shape or another.
        let width = number % 4 + 1;
        let ty = format!("{scalar}{}", ["", "2", "3", "4"][width - 1]);
        let expected = std::array::from_fn(|c| if c < width { texel[c] } else { 0.0 });
        for read in reads {
            let local = format!("Texture{name}<{ty}> t = daxa_Texture{name}({ty}, {view});");
            let padded = format!("{scalar}4(t.{read}{})", ", 0".repeat(4 - width));
            checks.push((format!("{{ {local} PUT4({padded}) }}"), expected));
        }
    }
    check(&device, Language::Hlsl, &cases, &checks);
}

#[test]
fn storage_images_of_every_kind_and_shape_are_read_and_written() {
    let device = device();
    if !device.has(Features::FORMATLESS_READ | Features::MULTISAMPLED_STORAGE) {
        return;
    }
    for language in LANGUAGES {
        let exists =
            |it: &Shape| language == Language::Glsl || !(it.is_cube() || it.is_multisampled());
        let cases = cases(&device, exists, ImageUsage::STORAGE);
        let mut body = String::new();
        for Case { shape, view, prefix, scalar, .. } in &cases {
            let (name, at) = (shape.name, vector("i32", shape.texel));
            let sample = if shape.is_multisampled() { ", 3" } else { "" };
            let place = format!("daxa_{prefix}image{name}({view}), {at}{sample}");
            let local =
                format!("RWTexture{name}<{scalar}4> t = daxa_RWTexture{name}({scalar}4, {view});");
            match language {
                Language::Glsl => writeln!(
                    body,
                    "PUT4(imageLoad({place})) imageStore({place}, imageLoad({place}) * 2);"
                ),
                Language::Hlsl => {
                    writeln!(body, "{{ {local} PUT4(t[{at}]) t[{at}] = t[{at}] * 2; }}")
                }
            }
            .unwrap();
        }
        let pipeline = device.compute(&kernel(language, 1, "", &body));
        let inputs = Inputs { views: &views(&cases), ..Default::default() };
        for factor in [1.0, 2.0] {
            let expected: Vec<_> =
                cases.iter().map(|case| case.texel.map(|c| c * factor)).collect();
            assert_eq!(inputs.run4(&device, &pipeline), expected, "{language:?}");
        }
    }
}

#[test]
fn comparing_samplers_test_depth_in_every_shape() {
    let device = device();
    let shapes = SHAPES.iter().filter(|shape| shape.name != "3D" && !shape.is_multisampled());
    let (mut views, mut glsl, mut hlsl) = (Vec::new(), String::new(), String::new());
    for shape in shapes {
        let info = shape.info(Format::D32Float).usage(ImageUsage::SAMPLED);
        let image = device.create_image(&info).unwrap();
        device.run(|commands| {
            commands.image_barrier(image, Access::None, Access::TransferWrite);
            commands.clear_image(image, ClearValue::DepthStencil(0.5, 0));
            commands.image_barrier(image, Access::TransferWrite, Access::ComputeSampled);
        });
        let (name, uv, view) = (shape.name, shape.sample, format!("VIEW({})", views.len()));
        views.push(image.default_view());
        for (depth, sampler) in
            [("0.25", "push.sampler_id"), ("0.75", "daxa_SamplerComparisonState(push.sampler_id)")]
        {
            let at = match name {
                "1D" => vector("f32", &format!("{uv}, 0, {depth}")),
                "CubeArray" => format!("{}, {depth}", vector("f32", uv)),
                _ => vector("f32", &format!("{uv}, {depth}")),
            };
            writeln!(glsl, "PUT(texture(daxa_sampler{name}Shadow({view}, push.sampler_id), {at}))")
                .unwrap();
            let texture = format!("daxa_Texture{name}(float, {view})");
            let uv = vector("f32", uv);
            writeln!(hlsl, "PUT({texture}.SampleCmpLevelZero({sampler}, {uv}, {depth}))").unwrap();
        }
    }
    let info = SamplerInfo::new().filter(Filter::Nearest).compare(CompareOp::Less);
    let sampler = device.create_sampler(&info).unwrap();
    let inputs = Inputs { views: &views, sampler, ..Default::default() };
    for (language, body) in LANGUAGES.into_iter().zip([glsl, hlsl]) {
        assert_eq!(inputs.run(&device, &kernel(language, 1, "", &body)), [1.0, 0.0].repeat(6));
    }
}

#[test]
fn one_workgroup_reads_64_different_textures() {
    let device = device();
    let range = device.allocate_slots(&SlotRangeInfo::new(SlotKind::ImageView, 64)).unwrap();
    let mut views = Vec::new();
    for number in 0..64 {
        let info = ImageInfo::new_2d(Format::R32Float, 1, 1).usage(ImageUsage::SAMPLED);
        let image = device.create_image(&info).unwrap();
        device.write_image(image, &[number as f32], Access::None, Access::ComputeSampled).unwrap();
        device.set_slot(range, 63 - number, image.default_view()).unwrap();
        views.push(image.default_view());
    }
    views.push(range.view(0).unwrap());
    device.set_reserved_slot(ImageViewId::from_bits(3), views[42]).unwrap();

    let inputs = Inputs { views: &views, sampler: nearest(&device), ..Default::default() };
    let reads = [
        "textureLod(daxa_sampler2D(view, push.sampler_id), vec2(0.5), 0).x",
        "daxa_Texture2D(float, view).SampleLevel(push.sampler_id, 0.5, 0)",
    ];
    for (language, read) in LANGUAGES.into_iter().zip(reads) {
        let head = format!("#define READ(view) PUT({read})\nDAXA_DECL_RESERVED_VIEW(ANSWER, 3)");
        let body = "READ(VIEW(lane))
            READ(daxa_id_offset(VIEW(64), lane))
            daxa_ImageViewIndex first;
            first.value = daxa_image_view_id_to_index(VIEW(64));
            READ(daxa_id_offset(first, lane))
            READ(ANSWER)";
        let expected = (0..64).chain((0..64).rev()).chain((0..64).rev()).chain([42; 64]);
        let expected: Vec<_> = expected.map(|number| number as f32).collect();
        assert_eq!(inputs.run(&device, &kernel(language, 64, &head, body)), expected);
    }
}

#[test]
fn atomics_and_custom_accessors_work_beside_plain_writes_to_8_bit_images() {
    let device = device();
    let glsl = (
        "DAXA_DECL_IMAGE_ACCESSOR_WITH_FORMAT(uimage2D, r32ui, , Counter)
        DAXA_DECL_IMAGE_ACCESSOR_WITH_FORMAT(uimage2D, r32ui, coherent, Shared)
        DAXA_DECL_IMAGE_ACCESSOR(image2D, writeonly restrict, Color)",
        "imageAtomicAdd(daxa_access(Counter, VIEW(0)), ivec2(0), lane);
        imageAtomicMax(daxa_access(Shared, VIEW(0)), ivec2(1, 0), lane);
        if (lane != 0) return;
        imageStore(daxa_image2D(VIEW(1)), ivec2(0), vec4(1, 0.2, 0.6, 0));
        imageStore(daxa_access(Color, VIEW(1)), ivec2(1, 0), vec4(0, 0, 0, 1));
        imageStore(daxa_uimage2D(VIEW(2)), ivec2(0), uvec4(200));",
    );
    let hlsl = (
        "DAXA_DECL_IMAGE_ACCESSOR_WITH_FORMAT(RWTexture2D<uint>, r32ui, , Counter)
        DAXA_DECL_IMAGE_ACCESSOR(RWTexture2D<float4>, globallycoherent, Color)
        void raise(RWTexture2D<uint> image, uint to) { InterlockedMax(image[int2(1, 0)], to); }",
        "InterlockedAdd(daxa_access(Counter, VIEW(0))[int2(0)], lane);
        raise(daxa_RWTexture2D(uint, VIEW(0)), lane);
        if (lane != 0) return;
        daxa_RWTexture2D(float4, VIEW(1))[int2(0)] = float4(1, 0.2, 0.6, 0);
        daxa_access(Color, VIEW(1))[int2(1, 0)] = float4(0, 0, 0, 1);
        daxa_RWTexture2D(uint, VIEW(2))[int2(0)] = 200;",
    );
    for (language, (head, body)) in LANGUAGES.into_iter().zip([glsl, hlsl]) {
        let access = Access::ComputeReadWrite;
        let images = [(Format::R32Uint, 8), (Format::Rgba8Unorm, 8), (Format::R8Uint, 2)];
        let images = images.map(|(format, bytes)| {
            let info = ImageInfo::new_2d(format, 2, 1).usage(ImageUsage::STORAGE);
            let image = device.create_image(&info).unwrap();
            device.write_image(image, &vec![0u8; bytes], Access::None, access).unwrap();
            image
        });
        let inputs = Inputs { views: &images.map(ImageId::default_view), ..Default::default() };
        inputs.run(&device, &kernel(language, 64, head, body));
        assert_eq!(device.read_image::<u32>(images[0], access).unwrap(), [63 * 32, 63]);
        assert_eq!(
            device.read_image::<u8>(images[1], access).unwrap(),
            [255, 51, 153, 0, 0, 0, 0, 255]
        );
        assert_eq!(device.read_image::<u8>(images[2], access).unwrap(), [200, 0]);
    }
}
