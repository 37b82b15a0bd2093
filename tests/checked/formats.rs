//! Loads with no declared format, on a device that allows them for only some formats.

use daxa::ash::vk;
use daxa::shader::ShaderInfo;
use daxa::*;

use crate::rig::*;
use crate::shim::Shim;

#[test]
fn a_formatless_load_from_a_format_that_has_none_is_named() {
    let shim = Shim::new();
    type Call<'a> = (vk::PhysicalDevice, vk::Format, *mut vk::FormatProperties2<'a>);
    shim.after("vkGetPhysicalDeviceFormatProperties2", |&(_, format, answer): &Call<'_>| {
        // SAFETY: the library asks for one struct beyond the head, that of the 64-bit flags.
        let flags = unsafe { (*answer).p_next.cast::<vk::FormatProperties3<'_>>().as_mut() };
        if let Some(flags) = flags.filter(|_| format == vk::Format::R8G8B8A8_UNORM) {
            flags.optimal_tiling_features &= !vk::FormatFeatureFlags2::STORAGE_READ_WITHOUT_FORMAT;
        }
    });
    let info = DeviceInfo::new().disabled_features(Features::FORMATLESS_READ);
    // SAFETY: the shim passes every call on to the system's loader.
    let device = checked_device(unsafe { info.entry(shim.entry()) });
    let [able, unable] =
        [(Format::R32Float, "able"), (Format::Rgba8Unorm, "unable")].map(|(format, name)| {
            let info = ImageInfo::new_2d(format, 1, 1).usage(ImageUsage::STORAGE).name(name);
            let image = device.create_image(&info).unwrap();
            device.write_image(image, &[0_u32], Access::None, Access::ComputeReadWrite).unwrap();
            image
        });

    let head = "#include <daxa/daxa.inl>\nDAXA_DECL_PUSH_CONSTANT(daxa_ImageViewId, view)\n";
    let glsl = |load: &str| {
        ShaderInfo::glsl(format!(
            "{head}DAXA_DECL_IMAGE_ACCESSOR_WITH_FORMAT(image2D, rgba8, , Bytes)
            void main() {{ vec4 v = {load}; imageStore(daxa_image2D(view), ivec2(0), v); }}"
        ))
    };
    let hlsl = |body: &str| {
        ShaderInfo::hlsl(format!(
            "{head}[numthreads(1, 1, 1)] void main(uint lane : SV_GroupIndex) {{
                RWTexture2D<float4> image = daxa_RWTexture2D(float4, view); {body} }}"
        ))
    };
    let formatless =
        [glsl("imageLoad(daxa_image2D(view), ivec2(0))"), hlsl("image[int2(0)] *= 2;")];
    let harmless = [
        glsl("imageLoad(daxa_access(Bytes, view), ivec2(0))"),
        hlsl("image[int2(0)] = 1; if (lane > 0) image[int2(0)] *= 2;"),
    ];
    let faults = |source: &ShaderInfo, image: ImageId| {
        let pipeline = device.compute(source);
        device.run(|commands| {
            commands.barrier(Access::ComputeReadWrite, Access::ComputeReadWrite);
            commands.set_pipeline(&pipeline);
            commands.push_constant(&ImageViewId::from(image));
            commands.dispatch(1, 1, 1);
        });
        logged_faults(&device)
    };
    for source in &formatless {
        assert!(faults(source, able).is_empty());
        let [fault] = &faults(source, unable)[..] else { panic!("not one fault") };
        assert_eq!((fault.kind, fault.line), (FaultKind::WrongViewType, Some(4)));
        assert_says(fault, r#"cannot load from the format of image "unable""#);
    }
    for source in &harmless {
        assert!(faults(source, unable).is_empty());
    }
}
