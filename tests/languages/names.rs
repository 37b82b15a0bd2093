//! The names and switches that ported shaders use, and the users' own names beside ours.

use daxa::shader::{ShaderInfo, compile};
use daxa::*;

use crate::program::{Program, devices};
use crate::support::device;

#[test]
fn a_users_methods_and_variables_may_have_the_names_of_our_helpers() {
    for device in devices() {
        let mut program = Program::new(1);
        program.input([7, 8, 9]);
        program.head[1] = "struct Own {
            uint t;
            [mutating] void advance(uint dt) { t += dt; }
            [mutating] void advance(uint a, uint b) { t += a * b; }
            uint advance() { return t + uint(*advance(push.inputs, 1)); }
            uint deref() { return t + uint(deref(push.inputs)); }
            uint deref_i(uint a, uint b) { return a + b; }
            uint as_address(uint a) { return t + a; }
        };"
        .into();
        program.probe(
            "PUT(15) PUT(14) PUT(3) PUT(8)",
            "Own it = {0}; it.advance(1); it.advance(2, 3);
            PUT(it.advance()) PUT(it.deref()) PUT(it.deref_i(1, 2)) PUT(it.as_address(1))",
            |_| [15, 14, 3, 8],
        );
        program.both("uint advance = 2; PUT(deref(advance(push.inputs, advance)))", |_| [9]);
        program.check(&device);

        let mut program = Program::new(1);
        program.input([7, 8, 9]);
        let hidden = "uint deref = 1, deref_i = 2, as_address = 0;
            PUT(deref(push.inputs) + deref) PUT(deref_i(push.inputs, deref_i))
            PUT(as_address(push.inputs) != as_address)";
        program.both(hidden, |_| [8, 9, 1]);
        program.check(&device);
    }
}

#[test]
fn ids_have_methods_and_types_have_short_names() {
    let mut program = Program::new(2);
    program.input([0, 0x30_0005]);
    for ty in ["BufferId", "ImageViewId", "SamplerId", "TlasId"] {
        program.probe(
            "PUT(lane == 0) PUT(5 * lane)",
            &format!("daxa::{ty} id = {{INPUT(lane)}}; PUT(id.is_empty()) PUT(id.index())"),
            |lane| [1 - lane, 5 * lane],
        );
    }
    program.probe(
        "PUT(lane == 0) PUT(5 * lane) PUT(8) PUT(4) PUT(48) PUT(-3)",
        "daxa::Texture2DId<daxa::f32vec4> it = {{INPUT(lane)}}; PUT(it.is_empty()) PUT(it.id.index())
        PUT(sizeof(it)) PUT(sizeof(daxa::RWTexture3DIndex<daxa::u32>))
        PUT(sizeof(daxa::f32mat4x3)) PUT(daxa::i64vec2(-3).y)",
        |lane| [1 - lane as i32, 5 * lane as i32, 8, 4, 48, -3],
    );
    program.check(&device());
}

#[test]
fn one_switch_makes_read_only_pointers_writable() {
    for device in devices() {
        let word = device.buffer_of(&[0_u32]);
        let mut program = Program::new(1);
        program.input([device.address(word).0]);
        program.both("daxa_BufferPtr(daxa_u32) p = daxa_BufferPtr(daxa_u32)(INPUT(0)); deref(p) += 2; PUT(0)", |_| [0]);
        for shader in program.shaders() {
            assert_eq!(compile(&shader).unwrap_err().kind(), ErrorKind::ShaderCompile);
            program.run(&device, &device.compute(&shader.define("DAXA_WRITABLE_BUFFER_PTR", "1")));
        }
        crate::program::assert_results(&device.read_buffer::<u32>(word).unwrap(), &[4]);
    }
}

#[test]
fn a_read_only_pointer_becomes_a_plain_one_with_a_warning() {
    let mut program = Program::new(1);
    program.input([7]);
    program.head[1] = "uint64_t first(uint64_t* p) { return *p; }".into();
    program.probe("PUT(7)", "PUT(first(push.inputs))", |_| [7]);
    program.check(&device());
    let [_, hlsl] = program.shaders();
    let warnings = compile(&hlsl).unwrap().warnings;
    assert!(
        warnings.iter().any(|it| it.message.contains("DAXA_WRITABLE_BUFFER_PTR")),
        "{warnings:?}"
    );
    assert!(compile(&hlsl.define("DAXA_WRITABLE_BUFFER_PTR", "1")).unwrap().warnings.is_empty());
}

#[test]
fn ray_tracing_is_on_if_its_macro_is_defined_as_anything_but_zero() {
    for (value, is_on) in [("", true), ("1", true), ("2", true), ("0", false), ("(0)", false)] {
        let text = |accessor: &str| {
            format!(
                "#define DAXA_RAY_TRACING {value}\n#include <daxa/daxa.inl>
                #if defined({accessor}) != {}\n#error wrong\n#endif\n",
                u8::from(is_on)
            )
        };
        let glsl = text("daxa_accelerationStructureEXT") + "void main() {}";
        let hlsl =
            text("daxa_RaytracingAccelerationStructure") + "[numthreads(1, 1, 1)] void main() {}";
        for info in [ShaderInfo::glsl(glsl), ShaderInfo::hlsl(hlsl)] {
            let compiled = compile(&info.stage(ShaderStage::Compute)).unwrap();
            assert!(compiled.warnings.is_empty(), "{:?}", compiled.warnings);
        }
    }
}

#[test]
fn a_users_own_short_names_keep_working() {
    for (before, after) in [
        ("#define f32 float\n#define u32 daxa_u32", ""),
        ("typedef float f32; typedef uint u32;", ""),
        ("", "using namespace daxa; typedef float f32; typedef uint u32;"),
        ("", "using namespace daxa;"),
        ("", "typedef float f32; typedef uint u32; struct Texture2DId { uint n; };"),
    ] {
        let text = format!(
            "{before}\n#include <daxa/daxa.inl>\n{after}
            [numthreads(1, 1, 1)] void main() {{ f32 x = 1; u32 y = 2; }}"
        );
        compile(&ShaderInfo::hlsl(text)).unwrap();
    }
}
