//! Runs the modules in `v1`, whose sources lie beside them.

use daxa::*;

use crate::support::TestDevice;

macro_rules! modules {
    ($($name:literal)+) => { [$(($name, include_bytes!(concat!("v1/", $name, ".spv")).as_slice())),+] };
}

/// `plain` is the output of glslc and slangc, called as the manual says. The others went through the
/// library's compiler, with and without checked mode.
const MODULES: [(&str, &[u8]); 12] = modules! {
    "glsl" "glsl-checked" "glsl-plain" "glsl-rays" "glsl-rays-checked" "glsl-rays-plain"
    "hlsl" "hlsl-checked" "hlsl-plain" "hlsl-rays" "hlsl-rays-checked" "hlsl-rays-plain"
};

/// For each module: its name, its five results, and the texel that it doubled.
pub(crate) fn run_all(device: &TestDevice, with_rays: bool) -> Vec<(&'static str, Vec<f32>, f32)> {
    let numbers = device.buffer_of(&[10.0_f32, 11.0, 12.0]);
    device.set_reserved_slot(BufferId::from_bits(5), numbers).unwrap();
    let settings = device.buffer_of(&[20.0_f32, 21.0]);
    let sampled = device.create_image(&ImageInfo::new_2d(Format::R32Float, 2, 1)).unwrap();
    device.write_image(sampled, &[0.25_f32, 0.75], Access::None, Access::ComputeSampled).unwrap();
    let clamped = SamplerInfo::new().filter(Filter::Nearest).address_mode(AddressMode::ClampToEdge);
    let clamped = device.create_sampler(&clamped).unwrap();
    let stored = ImageInfo::new_2d(Format::R32Float, 1, 1).usage(ImageUsage::STORAGE);
    let stored = device.create_image(&stored).unwrap();
    let scene = if with_rays { wall(device) } else { TlasId::NULL };

    let run = |(name, bytes)| {
        let info = ComputePipelineInfo::new(Shader::from_spirv(bytes).unwrap().name(name));
        // SAFETY: the shader stays within what it is given here.
        let pipeline = unsafe { device.create_compute_pipeline(&info) }.unwrap();
        device.write_image(stored, &[2.5_f32], Access::None, Access::ComputeReadWrite).unwrap();
        let results = device.buffer_of(&[0.0_f32; 5]);
        device.run(|commands| {
            commands.set_pipeline(&pipeline);
            commands.set_uniform_buffer(2, settings);
            commands.push_constant(&[
                device.address(results).0,
                numbers.to_bits(),
                sampled.to_bits(),
                clamped.to_bits(),
                stored.to_bits(),
                scene.to_bits(),
            ]);
            commands.dispatch(1, 1, 1);
        });
        let texel = device.read_image(stored, Access::ComputeReadWrite).unwrap()[0];
        (name, device.read_buffer(results).unwrap(), texel)
    };
    MODULES.into_iter().filter(|(name, _)| with_rays || !name.contains("rays")).map(run).collect()
}

/// A triangle across the `z` axis, at a distance of 3.
fn wall(device: &TestDevice) -> TlasId {
    let corners = device.buffer_of(&[[-1.0_f32, -1.0, 3.0], [1.0, -1.0, 3.0], [0.0, 1.0, 3.0]]);
    let info = BlasInfo::new([TriangleGeometry::new(corners)]);
    // SAFETY: the triangle is finite, and barriers keep the builds and the rays apart.
    let (blas, tlas) =
        unsafe { (device.create_blas(&info), device.create_tlas(&TlasInfo::new(1))) };
    let (blas, tlas) = (blas.unwrap(), tlas.unwrap());
    device.run(|commands| {
        commands.build_blas(blas, &info.geometries);
        commands.barrier(Access::BuildWrite, Access::BuildRead);
        commands.build_tlas(tlas, &[TlasInstance::new(blas)]);
        commands.barrier(Access::BuildWrite, Access::TraceRead);
    });
    tlas
}
