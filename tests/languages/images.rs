//! The headers' accessors for images and samplers, with another image in each lane.

use daxa::*;

use crate::program::{Program, devices};
use crate::support::{TestDevice, device_with};

pub(crate) const LANES: u32 = 2;

/// An image type, with the last texel of its second mip level as integers and for sampling.
pub(crate) struct Shape {
    pub(crate) name: &'static str,
    view_type: ViewType,
    /// What a size query gives for the first level.
    size: &'static [u32],
    layers: u32,
    pub(crate) texel: &'static str,
    pub(crate) sample: &'static str,
}

#[rustfmt::skip]
pub(crate) const SHAPES: [Shape; 9] = [
    Shape { name: "1D", view_type: ViewType::D1, size: &[4], layers: 1, texel: "1", sample: "0.9" },
    Shape { name: "2D", view_type: ViewType::D2, size: &[4, 2], layers: 1, texel: "1, 0", sample: "0.9, 0.5" },
    Shape { name: "3D", view_type: ViewType::D3, size: &[4, 2, 6], layers: 1, texel: "1, 0, 2", sample: "0.9, 0.5, 0.9" },
    Shape { name: "1DArray", view_type: ViewType::D1Array, size: &[4, 3], layers: 3, texel: "1, 2", sample: "0.9, 2" },
    Shape { name: "2DArray", view_type: ViewType::D2Array, size: &[4, 2, 3], layers: 3, texel: "1, 0, 2", sample: "0.9, 0.5, 2" },
    Shape { name: "Cube", view_type: ViewType::Cube, size: &[2, 2], layers: 6, texel: "", sample: "0, 0, -1" },
    Shape { name: "CubeArray", view_type: ViewType::CubeArray, size: &[2, 2, 2], layers: 12, texel: "", sample: "0, 0, -1, 1" },
    Shape { name: "2DMS", view_type: ViewType::D2, size: &[4, 2], layers: 1, texel: "1, 0", sample: "" },
    Shape { name: "2DMSArray", view_type: ViewType::D2Array, size: &[4, 2, 3], layers: 3, texel: "1, 0, 2", sample: "" },
];

/// A kind of texel with its GLSL prefix and its HLSL type.
type Kind = (Format, &'static str, &'static str);

const KINDS: [Kind; 3] = [
    (Format::R32Float, "", "float"),
    (Format::R32Sint, "i", "int"),
    (Format::R32Uint, "u", "uint"),
];

impl Shape {
    pub(crate) fn is_multisampled(&self) -> bool {
        self.sample.is_empty()
    }

    /// An image for each lane. Its last layer's last level holds [`value`], and the rest holds 1.
    pub(crate) fn images(
        &self,
        device: &TestDevice,
        format: Format,
        access: Access,
    ) -> Vec<ImageId> {
        let axes = self.size.len() - usize::from(self.name.contains("Array"));
        let [width, height, depth] =
            [0, 1, 2].map(|axis| self.size[..axes].get(axis).copied().unwrap_or(1));
        let is_storage = access == Access::ComputeReadWrite;
        let usage = if is_storage { ImageUsage::STORAGE } else { ImageUsage::SAMPLED };
        let mut info = ImageInfo::new_3d(format, width, height, depth).usage(usage);
        (info.view_type, info.layers) = (self.view_type, self.layers);
        (info.samples, info.mips) =
            if self.is_multisampled() { (4, 1) } else { (1, if is_storage { 1 } else { 2 }) };
        let images: Vec<_> = (0..LANES).map(|_| device.create_image(&info).unwrap()).collect();
        self.fill(device, &images, &info, access);
        images
    }

    fn fill(&self, device: &TestDevice, images: &[ImageId], info: &ImageInfo, access: Access) {
        let clear = |value: u32| match info.format {
            Format::D32Float => ClearValue::DepthStencil(value as f32 / 16.0, 0),
            Format::R32Float => [value as f32; 4].into(),
            Format::R32Sint => [value.cast_signed(); 4].into(),
            _ => [value; 4].into(),
        };
        device.run(|commands| {
            for (lane, &image) in (0..).zip(images) {
                commands.image_barrier(image, Access::None, Access::TransferWrite);
                commands.clear_image(image, clear(1));
                commands.image_barrier(image, Access::TransferWrite, Access::TransferWrite);
                let last = image.slice().layers(self.layers - 1..).mips(info.mips - 1..);
                commands.clear_image(last, clear(value(lane)));
                commands.image_barrier(image, Access::TransferWrite, access);
            }
        });
    }
}

/// Every shape in every kind, and in checked mode in one kind each. The time that lavapipe takes
/// to compile grows faster than the shader, so they come in several programs.
fn batches(
    shapes: &'static [Shape],
) -> impl Iterator<Item = (TestDevice, Vec<(&'static Shape, Kind)>)> {
    let plain = KINDS.map(|kind| (false, shapes.iter().map(|shape| (shape, kind)).collect()));
    let mixed: Vec<_> = shapes.iter().zip(KINDS.into_iter().cycle()).collect();
    let checked: Vec<_> = mixed.chunks(3).map(|cases| (true, cases.to_vec())).collect();
    let all = plain.into_iter().chain(checked);
    all.map(|(checked, cases)| (device_with(DeviceInfo::new().checked(checked)), cases))
}

pub(crate) fn value(lane: u32) -> u32 {
    4 + 8 * lane
}

pub(crate) fn vector(scalar: &str, components: &str) -> String {
    match components.split(',').count() {
        1 => format!("daxa_{scalar}({components})"),
        count => format!("daxa_{scalar}vec{count}({components})"),
    }
}

/// `PUT` for each of `count` components.
fn put(count: usize, of: &str) -> String {
    format!("PUT{}({of})", ["", "2", "3"][count - 1])
}

/// HLSL gives the size in one variable for each axis.
fn dimensions(texture: &str, count: usize, before: &str, after: &str) -> String {
    let names = &["x", "y", "z"][..count];
    let puts: String = names.iter().map(|name| format!("PUT({name}) ")).collect();
    format!("uint x, y, z, n; {texture}.GetDimensions({before}{}{after}); {puts}", names.join(", "))
}

/// Statements that start with this see the lane's `view` and the sampler `smp`.
pub(crate) fn start(
    program: &mut Program,
    views: impl Iterator<Item = ImageViewId>,
    sampler: SamplerId,
) -> String {
    let first = program.input(views.map(ImageViewId::to_bits));
    let sampler = program.input([sampler.to_bits()]);
    format!(
        "daxa_ImageViewId view = {{INPUT({first} + lane)}}; daxa_SamplerId smp = {{INPUT({sampler})}};"
    )
}

#[test]
fn textures_of_each_kind_and_shape_are_measured_fetched_sampled_and_gathered() {
    for (device, cases) in batches(&SHAPES) {
        let sampler = device.create_sampler(&SamplerInfo::new().filter(Filter::Nearest)).unwrap();
        let mut program = Program::new(LANES);
        for (shape, (format, prefix, scalar)) in cases {
            let images = shape.images(&device, format, Access::ComputeSampled);
            let start = start(&mut program, images.into_iter().map(ImageId::default_view), sampler);
            let mut probe = |glsl: String, hlsl: String, expected: &dyn Fn(u32) -> Vec<u32>| {
                program.probe(&format!("{start} {glsl}"), &format!("{start} {hlsl}"), expected);
            };
            let (name, axes) = (shape.name, shape.size.len());
            let alone = format!("daxa_{prefix}texture{name}(view)");
            let paired = format!("daxa_{prefix}sampler{name}(view, smp)");
            let texture = format!("daxa_Texture{name}({scalar}, view)");
            let (at, uv) = (vector("i32", shape.texel), vector("f32", shape.sample));
            let last = |lane| vec![value(lane)];
            if shape.is_multisampled() {
                probe(
                    format!(
                        "{} PUT(textureSamples({alone}))",
                        put(axes, &format!("textureSize({alone})"))
                    ),
                    dimensions(&texture, axes, "", ", n") + "PUT(n)",
                    &|_| [shape.size, &[4]].concat(),
                );
                probe(
                    format!("PUT(texelFetch({paired}, {at}, 3).x)"),
                    format!("PUT({texture}.Load({at}, 3))"),
                    &last,
                );
                continue;
            }
            probe(
                format!(
                    "{} PUT(textureQueryLevels({alone}))",
                    put(axes, &format!("textureSize({alone}, 0)"))
                ),
                dimensions(&texture, axes, "0, ", ", n") + "PUT(n)",
                &|_| [shape.size, &[2]].concat(),
            );
            probe(
                format!("PUT(textureLod({paired}, {uv}, 1).x)"),
                format!("PUT({texture}.SampleLevel(smp, {uv}, 1))"),
                &last,
            );
            if !shape.texel.is_empty() {
                let with_level = vector("i32", &format!("{}, 1", shape.texel));
                probe(
                    format!("PUT(texelFetch({alone}, {at}, 1).x)"),
                    format!("PUT({texture}.Load({with_level}))"),
                    &last,
                );
            }
            if name.contains("2D") || name.contains("Cube") {
                let hlsl = format!("PUT4({texture}.GatherRed(daxa_SamplerState(smp), {uv}))");
                probe(format!("PUT4(textureGather({paired}, {uv}))"), hlsl, &|_| vec![1; 4]);
            }
        }
        program.check(&device);
    }
}

#[test]
fn depth_textures_of_each_shape_are_compared() {
    for device in devices() {
        let info = SamplerInfo::new().filter(Filter::Nearest).compare(CompareOp::Less);
        let sampler = device.create_sampler(&info).unwrap();
        let mut program = Program::new(LANES);
        for shape in SHAPES.iter().filter(|shape| shape.name != "3D" && !shape.is_multisampled()) {
            // AMD has no depth images of one dimension.
            let line = ImageInfo::new_1d(Format::D32Float, 4).usage(ImageUsage::SAMPLED);
            if shape.name.contains("1D") && device.create_image(&line).is_err() {
                assert!(!device.adapter().name.contains("llvmpipe"), "a shape would be skipped");
                continue;
            }
            let images = shape.images(&device, Format::D32Float, Access::ComputeSampled);
            // With no level of detail, the shader sees the first level of its view.
            let view =
                |image| device.create_image_view(&ImageViewInfo::new(image).mips(1..)).unwrap();
            let start = start(&mut program, images.into_iter().map(view), sampler);
            let (name, uv) = (shape.name, shape.sample);
            let at = match name {
                "1D" => vector("f32", &format!("{uv}, 0, 0.5")),
                "CubeArray" => format!("{}, 0.5", vector("f32", uv)),
                _ => vector("f32", &format!("{uv}, 0.5")),
            };
            program.probe(
                &format!("{start} PUT(texture(daxa_sampler{name}Shadow(view, smp), {at}))"),
                &format!(
                    "{start} PUT(daxa_Texture{name}(float, view).SampleCmpLevelZero(smp, {}, 0.5))",
                    vector("f32", uv)
                ),
                |lane| [value(lane) > 8],
            );
        }
        program.check(&device);
    }
}

#[test]
fn storage_images_of_each_kind_and_shape_are_measured_read_written_and_added_to() {
    for (device, cases) in batches(&SHAPES[..5]).filter(|it| it.0.has(Features::FORMATLESS_READ)) {
        let (mut program, mut all) = (Program::new(LANES), Vec::new());
        for (shape, (format, prefix, scalar)) in cases {
            let images = shape.images(&device, format, Access::ComputeReadWrite);
            let start = start(
                &mut program,
                images.iter().map(|image| image.default_view()),
                SamplerId::NULL,
            );
            all.push((shape, images));
            let (name, axes, at) = (shape.name, shape.size.len(), vector("i32", shape.texel));
            let (glsl, hlsl) = (
                format!("daxa_{prefix}image{name}(view)"),
                format!("daxa_RWTexture{name}({scalar}, view)"),
            );
            program.probe(
                &format!("{start} {}", put(axes, &format!("imageSize({glsl})"))),
                &format!("{start} {}", dimensions(&hlsl, axes, "", "")),
                |_| shape.size.to_vec(),
            );
            program.probe(
                &format!("{start} imageStore({glsl}, {at}, imageLoad({glsl}, {at}) * 2); PUT(imageLoad({glsl}, {at}).x)"),
                &format!("{start} {hlsl}[{at}] = {hlsl}[{at}] * 2; PUT({hlsl}[{at}])"),
                |lane| [2 * value(lane)],
            );
            if prefix.is_empty() {
                continue;
            }
            let (own, texels) =
                (format!("{prefix}{name}_own"), if prefix == "u" { "r32ui" } else { "r32i" });
            for (head, ty) in program
                .head
                .iter_mut()
                .zip([format!("{prefix}image{name}"), format!("RWTexture{name}<{scalar}>")])
            {
                *head +=
                    &format!("DAXA_DECL_IMAGE_ACCESSOR_WITH_FORMAT({ty}, {texels}, , {own})\n");
            }
            for (step, image) in (0..).zip([hlsl, format!("daxa_access({own}, view)")]) {
                program.probe(
                    &format!("{start} memoryBarrier(); PUT(imageAtomicAdd(daxa_access({own}, view), {at}, {scalar}(3)))"),
                    &format!("{start} AllMemoryBarrier(); {scalar} old; InterlockedAdd({image}[{at}], {scalar}(3), old); PUT(old)"),
                    |lane| [2 * value(lane) + 3 * step],
                );
            }
        }
        program.check_with(&device, || {
            for (shape, images) in &all {
                shape.fill(
                    &device,
                    images,
                    &device.image_info(images[0]).unwrap(),
                    Access::ComputeReadWrite,
                );
            }
        });
    }
}
