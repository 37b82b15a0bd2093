//! Extensions that the library does not know, and devices that it did not make.

use daxa::ErrorKind::*;
use daxa::ash::{ext, vk};
use daxa::shader::ShaderInfo;
use daxa::*;

use crate::support::{self, assert_error};

fn doubled(device: &Device) -> Vec<u32> {
    let source = "#include <daxa/daxa.inl>
        struct P { daxa_BufferId id; }; DAXA_DECL_PUSH_CONSTANT(P, p)
        void main() { deref(daxa_RWBufferPtr(daxa_u32)(daxa_id_to_address(p.id))) *= 2; }";
    let info = ComputePipelineInfo::new(device.compile_shader(&ShaderInfo::glsl(source)).unwrap());
    // SAFETY: the shader stays within the buffer.
    let pipeline = unsafe { device.create_compute_pipeline(&info) }.unwrap();
    let buffer = device.own(device.create_buffer(&BufferInfo::new(4)).unwrap());
    device.write_buffer(*buffer, &[21_u32]).unwrap();
    let mut commands = device.create_command_recorder(&CommandRecorderInfo::new()).unwrap();
    commands.set_pipeline(&pipeline);
    commands.push_constant(&*buffer);
    commands.dispatch(1, 1, 1);
    device.submit(commands.finish().unwrap()).unwrap();
    device.read_buffer(*buffer).unwrap()
}

#[test]
fn a_shader_uses_an_extension_once_it_is_asked_for() {
    let create = |device: &Device| {
        let source = "#version 460
            layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out float kept;
            void main() { kept = 1; gl_Position = vec4(0); }";
        let shader = device.compile_shader(&ShaderInfo::glsl(source).stage(ShaderStage::Vertex));
        // SAFETY: it never draws. Validation fails the test unless its feature is on.
        unsafe { device.create_raster_pipeline(&RasterPipelineInfo::new(shader.unwrap())) }
    };
    assert_error(&create(&support::device()).unwrap_err(), MissingFeature, &["TransformFeedback"]);
    let info = DeviceInfo::new()
        .instance_extension(ext::debug_utils::NAME)
        .device_extension(ext::transform_feedback::NAME)
        .device_extension(ash::khr::push_descriptor::NAME);
    // SAFETY: the first has its extension, and the others are left out.
    let device = support::device_with(unsafe {
        info.feature_struct(
            vk::PhysicalDeviceTransformFeedbackFeaturesEXT::default().transform_feedback(true),
        )
        .feature_struct(vk::PhysicalDeviceShaderFloat16Int8Features::default().shader_int8(true))
        .feature_struct(vk::PhysicalDeviceVulkan12Features::default())
    });
    create(&device).unwrap();
    assert_eq!(doubled(&device), [42]);
}

#[test]
fn an_absent_extension_is_named() {
    let error = Device::new(&DeviceInfo::new().device_extension(c"VK_XYZ_new")).unwrap_err();
    assert_error(&error, NoAdapter, &["lacks VK_XYZ_new"]);
    let error = Device::new(&DeviceInfo::new().instance_extension(c"VK_XYZ_new")).unwrap_err();
    assert_error(&error, MissingFeature, &["VK_XYZ_new"]);
}

#[test]
fn a_device_of_someone_else_works_with_what_it_has_on_and_stays_theirs() {
    let owner = support::device();
    let adapter @ (_, instance, physical) = owner.raw_adapter();
    let info = DeviceInfo::new().validation(Validation::On);
    let lesser = info.clone().disabled_features(Features::FLOAT64 | Features::MESH_SHADER);
    // SAFETY: the instance outlives all of this, and the device is made as is claimed.
    unsafe {
        Device::with_raw_create_info(&lesser, adapter, |create| {
            let raw = instance.create_device(physical, create, None).unwrap();
            for checked in [false, true] {
                let info = info.clone().checked(checked);
                let device = Device::from_raw(&info, adapter, raw.handle(), create).unwrap();
                let off = lesser.disabled_features | Features::SWAPCHAIN;
                assert_eq!(
                    (device.features(), doubled(&device)),
                    (owner.features() - off, vec![42])
                );
            }
            let bare = vk::DeviceCreateInfo { p_next: std::ptr::null(), ..*create };
            let error = Device::from_raw(&info, adapter, raw.handle(), &bare).unwrap_err();
            assert_error(&error, NoAdapter, &["bufferDeviceAddress"]);
            raw.destroy_device(None);
        })
    }
    .unwrap();
}
