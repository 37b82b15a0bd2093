//! 8-bit and 16-bit numbers in shared structs.

use daxa::half::f16;
use daxa::shader::ShaderInfo;
use daxa::*;

use crate::support;

include_shared!("tests/device/small.inl");

#[test]
fn both_languages_compute_with_small_numbers_where_the_host_put_them() {
    let head = "#include <small.inl>\nDAXA_DECL_PUSH_CONSTANT(Smalls, p)\n";
    let main = "void main() { Small it = deref_i(p.all, 1);
        deref_i(p.all, 1).sum = daxa_u16(int(it.color.z) + int(it.bias) + int(it.offset.y) + int(it.count));
        deref_i(p.all, 1).normal = it.normal * it.scale; }";
    let given = Small {
        color: [1, 2, 200].into(),
        bias: -3,
        normal: [1.0, -0.5, 3.0].map(f16::from_f32).into(),
        scale: f16::from_f32(1.5),
        offset: [7, -1000].into(),
        count: 40_000,
        sum: 0,
    };
    let expected =
        Small { normal: [1.5, -0.75, 4.5].map(f16::from_f32).into(), sum: 39_197, ..given };
    for checked in [false, true] {
        let device = support::device_with(DeviceInfo::new().checked(checked));
        let hlsl = ShaderInfo::hlsl(format!("{head}[numthreads(1, 1, 1)] {main}"));
        for source in [ShaderInfo::glsl(format!("{head}{main}")), hlsl] {
            let pipeline = device.compute(&source.include_dir("tests/device"));
            let buffer = device.buffer_of(&[given; 2]);
            device.run(|commands| {
                commands.set_pipeline(&pipeline);
                commands.push_constant(&Smalls { all: device.address(buffer).into() });
                commands.dispatch(1, 1, 1);
            });
            let found = device.read_buffer::<u8>(buffer).unwrap();
            assert_eq!(found, bytemuck::cast_slice::<_, u8>(&[given, expected]));
        }
    }
}
