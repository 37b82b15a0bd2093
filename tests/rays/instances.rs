//! Instances that a shader writes.

use daxa::ErrorKind::*;
use daxa::shader::ShaderInfo;
use daxa::*;

use crate::probe::*;
use crate::support::assert_error;

include_shared!("tests/rays/instances.inl");

#[test]
fn a_tlas_is_built_and_updated_from_what_a_shader_wrote_and_keeps_its_blases() {
    let Some(device) = device() else { return };
    let (query, head) =
        (device.query("glsl"), "#include <instances.inl>\nDAXA_DECL_PUSH_CONSTANT(Place, p)");
    for source in [
        ShaderInfo::glsl(format!(
            "{head}\nvoid main() {{ uint i = gl_WorkGroupID.x; deref_i(p.instances, i) = instance_at(p, i); }}"
        )),
        ShaderInfo::hlsl(format!(
            "{head}\n[numthreads(1, 1, 1)] void main(uint3 i : SV_GroupID) {{ deref_i(p.instances, i.x) = instance_at(p, i.x); }}"
        )),
    ] {
        let place = device.compute(&source.include_dir("tests/rays"));
        let (roof, buffer) = (device.roof_blas(0.0), device.buffer_of(&[0_u8; 3 * 64]));
        let tlas = device.new_tlas(&TlasInfo::new(3).updatable(true)).unwrap();
        let rays = [0.0, 3.0, 6.0].map(|x| down(tlas, x, 0.0));
        for height in [1.0, 4.0] {
            let (instances, blas) =
                (device.address(buffer).into(), device.blas_device_address(roof).unwrap());
            device.run(|commands| {
                commands.set_pipeline(&place);
                commands.push_constant(&Place { instances, blas, height, ..Place::default() });
                commands.dispatch(3, 1, 1);
                commands.barrier(Access::ComputeWrite, Access::BuildRead);
                match height == 1.0 {
                    true => commands.build_tlas_from_buffer(tlas, buffer, &[roof]),
                    false => commands.update_tlas_from_buffer(tlas, buffer, &[roof]),
                }
                after_build(commands);
            });
            assert_eq!(device.heights(&query, &rays), [Some(height), None, Some(height + 2.0)]);
        }
        let refused = |slice| device.refusal(|it| it.build_tlas_from_buffer(tlas, slice, &[roof]));
        assert_error(&refused(buffer.slice(..100)), InvalidSize, &["whole instances"]);
        assert_error(&refused(buffer.slice(8..72)), Misaligned, &["16"]);
        device.destroy_blas(roof).and(device.collect_garbage()).unwrap();
        assert_error(&refused(buffer.slice(..)), StaleId, &["BLAS 0 of"]);
        assert_eq!(device.cast(&query, &rays)[2].custom_index, 42);
    }
}

#[test]
fn the_macro_has_the_header_that_shaders_have() {
    let copy = include_str!("../../daxa-rs/macros/src/source/tlas_instance.inl");
    assert_eq!(copy, include_str!("../../include/daxa/utils/tlas_instance.inl"));
    assert_eq!(
        size_of::<daxa_TlasInstance>(),
        size_of::<ash::vk::AccelerationStructureInstanceKHR>()
    );
}
