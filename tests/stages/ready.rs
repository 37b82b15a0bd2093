//! SPIR-V from plain `glslc` and `slangc` gets the repairs and checks that ours does.

use std::path::PathBuf;
use std::process::Command;

use daxa::ShaderStage::*;
use daxa::shader::ShaderInfo;
use daxa::*;

use crate::easel::*;
use crate::repairs::{GLSL, HEAD, glsl_source, result_of};
use crate::support::{self, assert_error};

fn run(mut command: Command, name: &str, text: &str, flags: &str) -> Shader {
    let dir = tempfile::tempdir().unwrap();
    let (source, output) = (dir.path().join(name), dir.path().join("out.spv"));
    std::fs::write(&source, text).unwrap();
    command.arg(&source).arg("-I").arg(concat!(env!("CARGO_MANIFEST_DIR"), "/include"));
    let log = command.args(flags.split_whitespace()).arg("-o").arg(&output).output().unwrap();
    assert!(log.status.success(), "{}", String::from_utf8_lossy(&log.stderr));
    Shader::from_spirv(&std::fs::read(output).unwrap()).unwrap().name(name)
}

fn glslc(text: &str, flags: &str) -> Shader {
    run(Command::new("glslc"), "ready.comp", &format!("#version 460\n{text}"), flags)
}

fn slangc(text: &str, flags: &str) -> Shader {
    let variable = |name| std::env::var_os(name).map(PathBuf::from);
    let cache = variable("XDG_CACHE_HOME").or(variable("HOME").map(|home| home.join(".cache")));
    let installed = cache.map(|it| it.join("daxa-rs/slang/slangc")).filter(|it| it.exists());
    let program = variable("DAXA_SLANGC").or(installed).unwrap_or("slangc".into());
    run(
        Command::new(program),
        "ready.hlsl",
        text,
        &format!("-target spirv -O0 -fvk-use-scalar-layout {flags}"),
    )
}

fn create(device: &Device, shader: Shader) -> Result<ComputePipeline> {
    // SAFETY: the pipeline is never run, or only in checked mode.
    unsafe { device.create_compute_pipeline(&ComputePipelineInfo::new(shader)) }
}

#[test]
fn glslcs_output_is_repaired_and_needs_only_what_it_uses() {
    let optional = Features::MULTISAMPLED_STORAGE
        | Features::FORMATLESS_READ
        | Features::IMAGE_INT64
        | Features::RAY_QUERY;
    let device = support::device_with(DeviceInfo::new().disabled_features(optional));
    let targets = ["--target-env=vulkan1.1", "--target-env=vulkan1.2 -g", "--target-env=vulkan1.3"];
    for (&case, target) in GLSL.iter().zip(targets.iter().cycle()) {
        let shader = glslc(&glsl_source(case), &format!("{target} -DDAXA_IMAGE_INT64=1"));
        assert_eq!(result_of(&device, shader), case.2, "{target}: {}", case.1);
    }
    let source = glsl_source(("", "r = uint(findMSB(p.b.value));", 0));
    let error = create(&device, glslc(&source, targets[1])).unwrap_err();
    assert_error(&error, ErrorKind::InvalidSpirv, &["ready.comp:8: ", "32-bit numbers"]);
}

#[test]
fn so_is_slangcs_with_any_debug_information_and_checked_mode_finds_its_lines() {
    let text = format!(
        "{HEAD}struct Link {{ Link* next; uint value; }}; [[vk::constant_id(0)]] const int N = 1;
        [numthreads(N, 1, 1)] void main() {{
            if (p.given.a == 9) InterlockedAdd(daxa_RWTexture2D(uint, p.ids[0])[int2(0)], 1u);
            Link* link = (Link*)p.s;
            p.o[0] = link.value;
            if (N == 2) p.o[1] = 1;
        }}"
    );
    let (device, checked) =
        (support::device(), support::device_with(DeviceInfo::new().checked(true)));
    assert_eq!(result_of(&device, device.compile_shader(&ShaderInfo::hlsl(&text)).unwrap()), 12);
    for (flags, line) in [("-fspv-reflect", None), ("-g", Some(11))] {
        let shader = slangc(&text, &format!("-entry main -stage compute {flags}"));
        assert_eq!(result_of(&device, shader.clone()), 12);
        assert_eq!(result_of(&checked, shader.constant(0, 2)), 12);
        let faults: Vec<_> = checked.take_faults().iter().map(|it| (it.kind, it.line)).collect();
        assert_eq!((faults, checked.inbox.take().len()), (vec![(FaultKind::Overrun, line)], 1));
    }
}

#[test]
fn one_module_of_every_stage_gives_each_pipeline_what_it_needs_and_no_more() {
    let text = format!(
        r#"{CORNER}
        struct Corner {{ float4 at : PLACE; float number : NUMBER; }};
        struct Patch {{ float edges[3] : SV_TessFactor; float inside : SV_InsideTessFactor; float heights[2] : H; }};
        struct Point {{ float4 at : SV_Position; float4 values : VALUES; }};
        [shader("vertex")] Corner vertex(uint i : SV_VertexID) {{ Corner c = {{ corner(i % 3), i }}; return c; }}
        Patch constants() {{ Patch p = {{ {{ 1, 1, 1 }}, 1, {{ 4, 5 }} }}; return p; }}
        [shader("hull")] [domain("tri")] [partitioning("fractional_odd")] [outputtopology("triangle_cw")]
        [outputcontrolpoints(3)] [patchconstantfunc("constants")]
        Corner hull(InputPatch<Corner, 3> c, uint i : SV_OutputControlPointID) {{ return c[i]; }}
        [shader("domain")] [domain("tri")]
        Point domain(Patch p, float3 w : SV_DomainLocation, const OutputPatch<Corner, 3> c) {{
            Point it = {{ c[0].at * w.x + c[1].at * w.y + c[2].at * w.z, float4(p.heights[1], c[1].number, 0, 0) }};
            return it;
        }}
        [shader("fragment")] float4 pixel(Point p) : SV_Target {{ return p.values; }}
        groupshared double wide;
        [shader("compute")] [numthreads(1, 1, 1)] void other() {{ wide *= wide; }}"#
    );
    let easel = Easel::with(DeviceInfo::new().disabled_features(Features::FLOAT64));
    if !easel.has(Features::TESSELLATION) {
        return;
    }
    let all = slangc(&text, "-fvk-use-entrypoint-name -g");
    let [vertex, hull, domain, pixel] =
        [Vertex, TessellationControl, TessellationEvaluation, Fragment]
            .map(|it| all.clone().entry_point(name_of(it)));
    let info = RasterPipelineInfo::new(vertex).tessellation(hull, domain, 3).fragment(pixel);
    let pixel = easel.draw(&info, |pass| pass.draw(6..9, 0..1)).at(0, [0; 3]);
    assert!(is_near(pixel, [5.0, 7.0, 0.0, 0.0]), "{pixel:?}");
    assert_error(&create(&easel, all).unwrap_err(), ErrorKind::MissingFeature, &["FLOAT64"]);
}
