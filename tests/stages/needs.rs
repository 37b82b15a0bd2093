//! What a shader uses of the device is switched on, or named in a refusal. A pipeline that is made
//! without it draws a message from the validation layer, which fails the test.

use daxa::ShaderStage::*;
use daxa::ash::vk;
use daxa::shader::ShaderInfo;
use daxa::*;

use crate::easel::*;
use crate::support::{self, assert_error};

fn create(device: &Device, source: &ShaderInfo) -> Result<ComputePipeline> {
    let shader = device.compile_shader(source).unwrap_or_else(|error| panic!("{error}"));
    // SAFETY: a pipeline that runs stays within its buffer.
    unsafe { device.create_compute_pipeline(&ComputePipelineInfo::new(shader)) }
}

fn kernel(extension: &str, declarations: &str, body: &str) -> ShaderInfo {
    let enable = extension.split_whitespace().map(|name| format!("#extension {name} : require\n"));
    ShaderInfo::glsl(format!(
        "{}#include <daxa/daxa.inl>
        struct P {{ daxa_RWBufferPtr(daxa_f32) f; daxa_RWBufferPtr(daxa_u64) u; daxa_ImageViewId view; daxa_SamplerId s; }};
        DAXA_DECL_PUSH_CONSTANT(P, p) {declarations}\nvoid main() {{ {body} }}",
        enable.collect::<String>()
    ))
}

fn limits(device: &Device) -> vk::PhysicalDeviceLimits {
    let (_, instance, adapter) = device.raw_adapter();
    // SAFETY: the adapter came from this instance.
    unsafe { instance.get_physical_device_properties(adapter) }.limits
}

#[test]
fn an_extension_is_on_if_the_adapter_has_it_and_named_if_not() {
    let device = support::device();
    let (_, instance, adapter) = device.raw_adapter();
    // SAFETY: the adapter came from this instance.
    let offered = unsafe { instance.enumerate_device_extension_properties(adapter) }.unwrap();
    let image = "DAXA_DECL_IMAGE_ACCESSOR_WITH_FORMAT(image2D, r32f, , F)";
    let quads = "layout(local_size_x = 2, local_size_y = 2, derivative_group_quadsNV) in;";
    for (vulkan, glsl, declarations, body) in [
        ("VK_KHR_shader_clock", "GL_ARB_shader_clock", "", "deref(p.u) = clockARB();"),
        (
            "VK_KHR_shader_clock",
            "GL_EXT_shader_realtime_clock",
            "",
            "deref(p.u) = clockRealtimeEXT();",
        ),
        (
            "VK_EXT_shader_atomic_float2",
            "GL_EXT_shader_atomic_float2",
            "",
            "atomicMax(deref(p.f), 1.0);",
        ),
        (
            "VK_EXT_shader_atomic_float2",
            "GL_EXT_shader_atomic_float2",
            "shared double d;",
            "atomicMin(d, 1.0);",
        ),
        (
            "VK_EXT_shader_atomic_float",
            "GL_EXT_shader_atomic_float",
            "shared float s;",
            "atomicAdd(s, 1.0);",
        ),
        (
            "VK_EXT_shader_atomic_float",
            "GL_EXT_shader_atomic_float",
            image,
            "imageAtomicAdd(daxa_access(F, p.view), ivec2(0), 1.0);",
        ),
        (
            "VK_KHR_shader_atomic_int64",
            "GL_EXT_shader_atomic_int64",
            "shared uint64_t s;",
            "atomicAdd(s, 1ul);",
        ),
        (
            "VK_EXT_shader_subgroup_ballot",
            "GL_ARB_shader_ballot",
            "",
            "deref(p.u) = ballotARB(true);",
        ),
        (
            "VK_AMD_shader_trinary_minmax",
            "GL_AMD_shader_trinary_minmax",
            "",
            "deref(p.f) = mid3(deref(p.f), 1.0, 2.0);",
        ),
        ("VK_NV_shader_sm_builtins", "GL_NV_shader_sm_builtins", "", "deref(p.u) = gl_SMIDNV;"),
        (
            "_compute_shader_derivatives",
            "GL_NV_compute_shader_derivatives",
            quads,
            "deref(p.f) = dFdx(deref(p.f));",
        ),
        (
            "VK_KHR_workgroup_memory_explicit_layout",
            "GL_EXT_shared_memory_block",
            "shared B { uint x; } b;",
            "b.x = 1;",
        ),
    ] {
        let has = offered
            .iter()
            .any(|it| it.extension_name_as_c_str().unwrap().to_str().unwrap().ends_with(vulkan));
        match create(&device, &kernel(glsl, declarations, body)) {
            Ok(_) => assert!(has, "{vulkan}"),
            Err(error) => {
                assert_error(&error, ErrorKind::MissingFeature, &["Compute stage", "needs "]);
                // An adapter may have an extension without each of its features.
                assert!(!has || !error.message().contains("needs VK_"), "{error}");
            }
        }
    }
}

#[test]
fn so_is_what_a_built_in_of_a_raster_stage_needs() {
    let easel = Easel::new();
    let vertex = easel.shader(&glsl("void main() { gl_Position = vec4(0); }"), Vertex);
    let rate = "#extension GL_EXT_fragment_shading_rate : require\n";
    let mesh = format!(
        "{rate}#extension GL_EXT_mesh_shader : require
        layout(triangles, max_vertices = 3, max_primitives = 1) out;
        void main() {{ gl_MeshPrimitivesEXT[0].gl_PrimitiveShadingRateEXT = 5; }}"
    );
    let interlock = "#extension GL_ARB_fragment_shader_interlock : require
        void main() { beginInvocationInterlockARB(); endInvocationInterlockARB(); }";
    let pixel = |input: &str| hlsl(&format!("float pixel({input}) : SV_Target {{ return v.x; }}"));
    for (stage, source, part) in [
        (Vertex, glsl(&format!("{rate}void main() {{ gl_PrimitiveShadingRateEXT = 5; }}")), "rate"),
        (Mesh, glsl(&mesh), "rate"),
        (Fragment, pixel("uint v : SV_ShadingRate"), "rate"),
        (Fragment, pixel("float3 v : SV_Barycentrics"), "barycentric"),
        (Fragment, pixel("uint v : SV_InnerCoverage"), "conservative"),
        (Fragment, glsl(interlock), "interlock"),
    ] {
        let shader = easel.shader(&source, stage);
        let info = match stage {
            Vertex => RasterPipelineInfo::new(shader),
            Mesh if easel.has(Features::MESH_SHADER) => RasterPipelineInfo::new_mesh(shader),
            Mesh => continue,
            _ => RasterPipelineInfo::new(vertex.clone()).fragment(shader),
        };
        if let Err(error) = easel.pipeline(&info) {
            let names_it = error.message().to_lowercase().contains(part);
            assert!(error.kind() == ErrorKind::MissingFeature && names_it, "{error}");
        }
    }
}

#[test]
fn what_is_only_declared_is_not_asked_for() {
    let all = Features::all() - Features::NULL_DESCRIPTOR;
    let device = support::device_with(DeviceInfo::new().disabled_features(all));
    let extensions =
        "GL_EXT_shader_explicit_arithmetic_types GL_EXT_shader_atomic_float GL_EXT_ray_query";
    let declarations = "shared double d; shared float16_t h[100000]; const int8_t B = int8_t(1);
        struct Unused { int16_t x; }; DAXA_DECL_BUFFER_PTR(Unused) void never() { d = double(h[0]); }";
    let read = "deref(p.f) = imageLoad(daxa_image2D(p.view), ivec2(0)).x;";
    create(&device, &kernel(extensions, declarations, read)).unwrap();
    for (body, feature) in
        [("d *= d;", "FLOAT64"), ("atomicAdd(deref(p.f), 1.0);", "FLOAT_ATOMICS")]
    {
        let error = create(&device, &kernel(extensions, declarations, body)).unwrap_err();
        assert_error(&error, ErrorKind::MissingFeature, &[feature]);
    }
}

#[test]
fn a_capability_or_extension_that_is_never_on_is_refused_by_name_or_number() {
    let device = support::device();
    let shader = device.compile_shader(&ShaderInfo::glsl("void main() {}")).unwrap();
    let name = |text: &[u8; 12]| bytemuck::pod_read_unaligned::<[u32; 3]>(text);
    let extension = [&[4 << 16 | 10], &name(b"SPV_XYZ_new\0")[..]].concat();
    for (instruction, part) in [
        (vec![2 << 16 | 17, 54_321], "capability 54321"),
        (vec![2 << 16 | 17, 53], "TransformFeedback"),
        (extension, "SPV_XYZ_new"),
    ] {
        let (head, rest) = shader.spirv().split_at(7);
        let shader =
            Shader::from_spirv(bytemuck::cast_slice(&[head, &instruction, rest].concat())).unwrap();
        // SAFETY: it is refused.
        let error = unsafe { device.create_compute_pipeline(&ComputePipelineInfo::new(shader)) }
            .unwrap_err();
        assert_error(&error, ErrorKind::MissingFeature, &[part]);
    }
}

#[test]
fn limits_hold_to_the_byte_and_after_specialisation() {
    let device = support::device();
    let limits = limits(&device);
    let declarations =
        "layout(constant_id = 0) const uint N = 1; shared uint a[N * 2 - 1]; shared bool b;";
    let source = kernel("", declarations, "a[uint(deref(p.u))] = 1; b = true;");
    let most = limits.max_compute_shared_memory_size;
    create(&device, &source.clone().constant(0, most / 8)).unwrap();
    let error = create(&device, &source.constant(0, most / 8 + 1)).unwrap_err();
    assert_error(
        &error,
        ErrorKind::LimitExceeded,
        &[&format!("{} bytes of shared memory", most + 8)],
    );

    let source = ShaderInfo::hlsl(
        "[[vk::constant_id(0)]] const uint N = 1; [numthreads(N, 64, 1)] void main() {}",
    );
    let error = create(&device, &source.constant(0, 64)).unwrap_err();
    assert_error(&error, ErrorKind::LimitExceeded, &["[64, 64, 1]"]);

    let offset = limits.max_texel_offset + 1;
    let body = format!("*p = daxa_Texture2D(float, v).SampleLevel(s, 0, 0, int2(0, {offset}));");
    let source = format!(
        "#include <daxa/daxa.inl>\n[numthreads(1, 1, 1)]
        void main(uniform float* p, uniform daxa_ImageViewId v, uniform daxa_SamplerId s) {{ {body} }}"
    );
    let error = create(&device, &ShaderInfo::hlsl(source)).unwrap_err();
    assert_error(&error, ErrorKind::LimitExceeded, &[&format!("texel offset of {offset}")]);
}

#[test]
fn so_do_the_limits_on_what_a_stage_hands_on() {
    let easel = Easel::new();
    let limits = limits(&easel);
    let refusal = |info: RasterPipelineInfo, part: &str| {
        assert_error(&easel.pipeline(&info).unwrap_err(), ErrorKind::LimitExceeded, &[part]);
    };
    let count = limits.max_vertex_output_components / 4 + 1;
    let text =
        format!("layout(location = 0) out vec4 v[{count}]; void main() {{ v[0] = vec4(0); }}");
    refusal(
        RasterPipelineInfo::new(easel.shader(&glsl(&text), Vertex)),
        &format!("{count} output locations"),
    );
    let count = limits.max_clip_distances + 1;
    let text = format!("void vertex(out float d[{count}] : SV_ClipDistance) {{ d = {{}}; }}");
    refusal(
        RasterPipelineInfo::new(easel.shader(&hlsl(&text), Vertex)),
        &format!("{count} clip distances"),
    );

    if easel.has(Features::MESH_SHADER) {
        let head = "#extension GL_EXT_mesh_shader : require\n";
        let mesh = |rest: &str| {
            let text =
                format!("{head}layout(points, max_vertices = 1, max_primitives = 1) out; {rest}");
            RasterPipelineInfo::new_mesh(easel.shader(&glsl(&text), Mesh))
        };
        refusal(
            mesh("shared vec4 s[65536]; void main() { s[0].x = 1; }"),
            "1048576 bytes of shared memory",
        );
        let task = format!(
            "{head}taskPayloadSharedEXT uint p[65536]; void main() {{ p[0] = 1; EmitMeshTasksEXT(1, 1, 1); }}"
        );
        refusal(
            mesh("void main() {}").task(easel.shader(&glsl(&task), Task)),
            "262144 bytes of payload",
        );
    }
}

#[test]
fn a_wave_has_the_size_that_the_shader_asks_for_or_the_pipeline_is_refused() {
    let device = support::device();
    let mut made = 0;
    for size in [8_u32, 32, 64, 128] {
        let source = ShaderInfo::hlsl(
            "static const uint LANES = SIZE; [WaveSize(LANES)] [numthreads(128, 1, 1)]
            void main(uniform uint* lanes) { *lanes = WaveActiveSum(1u); }",
        );
        let pipeline = match create(&device, &source.define("SIZE", size)) {
            Ok(pipeline) => pipeline,
            Err(error) => {
                assert_error(
                    &error,
                    ErrorKind::MissingFeature,
                    &[&format!("waves of {size} lanes")],
                );
                continue;
            }
        };
        let lanes = device.buffer_of(&[0_u32]);
        device.run(|commands| {
            commands.set_pipeline(&pipeline);
            commands.push_constant(&device.address(lanes));
            commands.dispatch(1, 1, 1);
        });
        assert_eq!(device.read_buffer::<u32>(lanes).unwrap(), [size]);
        made += 1;
    }
    assert!((1..4).contains(&made), "{made}");
}
