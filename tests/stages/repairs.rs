//! Ordinary code of which a compiler makes invalid SPIR-V. It is repaired, or refused at its line.

use daxa::shader::{ShaderInfo, compile};
use daxa::*;

use crate::support::{self, TestDevice};

/// `p.given` is {1, true, {2, 3}}. The words at `p.s` are 10, 11 and so on. Results go to `p.o`.
pub(crate) const HEAD: &str = "#include <daxa/daxa.inl>
    struct In { uint a; daxa_b32 b; uint c[2]; }; struct S { In one; In many[2]; daxa_b32vec2 flags; daxa_f32mat2x2 m; };
    DAXA_DECL_BUFFER_PTR(S)
    struct P { daxa_RWBufferPtr(S) s; daxa_RWBufferPtr(daxa_u32) o; daxa_ImageViewId ids[2]; daxa_SamplerId smp; daxa_BufferId b; In given; };
    DAXA_DECL_PUSH_CONSTANT(P, p)\n";

/// Declarations, a body that leaves its result in `r`, and the right result.
pub(crate) const GLSL: &[(&str, &str, u32)] = &[
    ("", "r = uint((p.given.a > 0 ? p.ids[1] : p.ids[0]).value);", 8),
    ("", "In x = p.given.a > 5 ? p.given : deref(p.s).many[1]; r = x.c[1] + uint(x.b);", 22),
    ("In f() { return p.given.b ? p.given : deref(p.s).one; }", "r = f().c[0];", 2),
    ("", "uint c[2] = p.given.a > 5 ? p.given.c : deref(p.s).one.c; r = c[1];", 13),
    ("", "deref(p.s) = p.given.b ? deref_i(p.s, 1) : deref(p.s); r = deref(p.s).one.a;", 28),
    ("", "In a[2] = In[2](p.given, deref(p.s).one); r = a[1].c[0] + uint(a[0].b);", 13),
    ("", "In l = p.given; r = uint(l == p.given) + 2 * uint(l != deref(p.s).one);", 3),
    (
        "void f(inout In i) { i.a++; }",
        "f(deref(p.s).many[p.given.a]); r = deref(p.s).many[1].a;",
        19,
    ),
    ("", "deref(p.s).flags.yx = bvec2(true, false); r = uint(deref(p.s).flags.y);", 1),
    ("", "r = uaddCarry(~0u, 5u, deref(p.s).one.a); r += deref(p.s).one.a;", 5),
    ("uint f(daxa_BufferPtr(S) s) { return deref(s).one.a; }", "r = f(p.s);", 10),
    (
        "",
        "r = uint(bitCount(p.ids[0].value << 31) + bitCount(u64vec2(p.ids[1].value, 0) - 1).y);",
        67,
    ),
];

pub(crate) fn glsl_source((declarations, body, _): (&str, &str, u32)) -> String {
    format!("{HEAD}{declarations}\nvoid main() {{ uint r; {body} deref(p.o) = r; }}")
}

#[track_caller]
pub(crate) fn result_of(device: &TestDevice, shader: Shader) -> u32 {
    // SAFETY: the shaders stay within the two buffers.
    let pipeline =
        unsafe { device.create_compute_pipeline(&ComputePipelineInfo::new(shader)) }.unwrap();
    let (words, result) =
        (device.buffer_of(&Vec::from_iter(10..46_u32)), device.buffer_of(&[0_u32]));
    let [s, o] = [words, result].map(|it| bytemuck::cast::<_, u64>(device.address(it)));
    device.run(|commands| {
        commands.set_pipeline(&pipeline);
        commands.push_constant(&[s, o, 7, 8, 0, 0, 1 << 32 | 1, 3 << 32 | 2]);
        commands.dispatch(1, 1, 1);
    });
    device.read_buffer(result).unwrap()[0]
}

#[test]
fn what_glslang_gets_wrong_is_repaired() {
    let device = support::device();
    for &case in GLSL {
        let shader = device.compile_shader(&ShaderInfo::glsl(glsl_source(case))).unwrap();
        assert_eq!(result_of(&device, shader), case.2, "{}", case.1);
    }
}

/// Checked mode reports an address that is less aligned than its access claims.
#[test]
fn a_copied_struct_claims_no_more_alignment_than_its_pointer_has() {
    let device = support::device_with(DeviceInfo::new().checked(true));
    let body =
        "S s = deref(p.s); daxa_RWBufferPtr(S) odd = daxa_RWBufferPtr(S)(as_address(p.s) + 4);
        deref(odd) = s; r = deref(p.s).many[1].c[1];";
    let shader = device.compile_shader(&ShaderInfo::glsl(glsl_source(("", body, 0)))).unwrap();
    assert_eq!(result_of(&device, shader), 20);
}

#[test]
fn what_has_no_repair_is_refused_at_its_line() {
    let glsl = |declarations, body| ShaderInfo::glsl(glsl_source((declarations, body, 0)));
    let hlsl =
        |body| ShaderInfo::hlsl(format!("{HEAD}\n[numthreads(1, 1, 1)] void main() {{ {body} }}"));
    let texture = "daxa_Texture2D(float4, p.ids[0])";
    for (source, part) in [
        (glsl("", "r = uint(findMSB(p.b.value));"), "only for 32-bit numbers"),
        (
            glsl(
                "uint f(sampler2D s) { return uint(textureLod(s, vec2(0), 0).x); }",
                "r = f(daxa_sampler2D(p.ids[0], p.smp));",
            ),
            "pair them there",
        ),
        (
            hlsl(format!(
                "Texture2D<float4> t[2] = {{ {texture}, {texture} }}; *p.o = uint(t[p.given.a].Load(0).x);"
            )),
            "keep its ID",
        ),
        (
            hlsl("InterlockedAdd(daxa_RWTexture2D(uint2, p.ids[0])[int2(0)].x, 1);".into()),
            "one 32-bit or 64-bit channel",
        ),
    ] {
        let error = compile(&source).unwrap_err();
        let first = &error.diagnostics()[0];
        assert!(
            error.kind() == ErrorKind::ShaderCompile && first.message.contains(part),
            "{error}"
        );
        assert_eq!(first.line, Some(7), "{error}");
    }
}

/// The layer runs `spirv-val` on each module that reaches the driver, and any message fails a test.
/// So no test can hand over an invalid module and pass.
#[test]
fn an_invalid_module_that_reaches_the_driver_fails_its_test() {
    let device = support::device();
    let mut words =
        device.compile_shader(&ShaderInfo::glsl(glsl_source(GLSL[0]))).unwrap().spirv().to_vec();
    // The first store gets its pointer as the value too.
    let store = words.iter().position(|&word| word == 3 << 16 | 62).unwrap();
    words[store + 2] = words[store + 1];
    let info = ash::vk::ShaderModuleCreateInfo::default().code(&words);
    // SAFETY: Mesa's drivers, like most, only copy the words until a pipeline is made of them.
    unsafe {
        if let Ok(module) = device.raw().create_shader_module(&info, None) {
            device.raw().destroy_shader_module(module, None);
        }
    }
    let messages = device.inbox.take();
    assert!(messages.iter().any(|it| it.text.contains("OpStore")), "{messages:?}");
}
