//! What the SPIR-V has to say for other GPUs than the one that runs the tests.

use std::collections::{BTreeSet, HashSet};

use daxa::shader::{ShaderInfo, compile};
use daxa::{Shader, ShaderStage};
use rspirv::dr::{Instruction, Module, Operand};
use rspirv::spirv::{Capability, Decoration, ExecutionModel, ImageFormat, Op};

use crate::project::{LANGUAGES, Language, Project};

pub(crate) fn has_constant(shader: &Shader, value: u32) -> bool {
    let module = rspirv::dr::load_words(shader.spirv()).unwrap();
    all(&module, Op::Constant).any(|inst| inst.operands == [Operand::LiteralBit32(value)])
}

fn module(info: &ShaderInfo) -> Module {
    rspirv::dr::load_words(compile(info).unwrap().shader.spirv()).unwrap()
}

fn all(module: &Module, op: Op) -> impl Iterator<Item = &Instruction> {
    module.all_inst_iter().filter(move |inst| inst.class.opcode == op)
}

fn capabilities(module: &Module) -> BTreeSet<Capability> {
    module.capabilities.iter().map(|inst| inst.operands[0].unwrap_capability()).collect()
}

const HEAD: &str =
    "#define DAXA_RAY_TRACING 1\n#define DAXA_IMAGE_INT64 1\n#include <daxa/daxa.inl>
    struct Push { daxa_ImageViewId view; daxa_SamplerId s; daxa_BufferId b; daxa_TlasId tlas; };
    DAXA_DECL_PUSH_CONSTANT(Push, push)\n";

fn glsl(text: &str) -> Module {
    module(&ShaderInfo::glsl(format!("{HEAD}{text}")))
}

fn hlsl(text: &str) -> Module {
    module(&ShaderInfo::hlsl(format!("{HEAD}{text}")))
}

#[test]
fn a_shader_requires_only_what_it_uses() {
    use Capability::*;
    let core = BTreeSet::from([
        Shader,
        Int64,
        PhysicalStorageBufferAddresses,
        ShaderNonUniform,
        RuntimeDescriptorArray,
        StorageImageArrayNonUniformIndexing,
    ]);
    let extra =
        |module: Module| capabilities(&module).difference(&core).copied().collect::<Vec<_>>();

    let empty = glsl("void main() {}");
    assert!(
        !empty
            .annotations
            .iter()
            .any(|inst| { inst.operands[1] == Operand::Decoration(Decoration::DescriptorSet) })
    );
    let extensions = format!("{:?}", empty.extensions);
    assert!(!extensions.contains("ray") && !extensions.contains("int64"), "{extensions}");
    assert_eq!(extra(empty), []);

    let write = "daxa_RWTexture2D(float4, push.view)[int2(0)] = 1;";
    let write = hlsl(&format!("[numthreads(1, 1, 1)] void main() {{ {write} }}"));
    assert_eq!(extra(write), [StorageImageWriteWithoutFormat]);
    for (statement, expected) in [
        (
            "imageStore(daxa_image2DMS(push.view), ivec2(0), 0, vec4(0))",
            &[StorageImageMultisample, StorageImageWriteWithoutFormat][..],
        ),
        ("imageStore(daxa_u64image2D(push.view), ivec2(0), u64vec4(0))", &[Int64ImageEXT]),
        (
            "rayQueryEXT q; rayQueryInitializeEXT(q, daxa_accelerationStructureEXT(push.tlas), \
             0, 1, vec3(0), 0, vec3(1), 1)",
            &[RayQueryKHR],
        ),
    ] {
        let mut found = extra(glsl(&format!("void main() {{ {statement}; }}")));
        found.retain(|&capability| capability != StorageImageExtendedFormats);
        assert_eq!(found, expected, "{statement}");
    }
}

#[test]
fn every_use_of_a_descriptor_is_marked_non_uniform() {
    let glsl = glsl(
        "DAXA_DECL_IMAGE_ACCESSOR_WITH_FORMAT(uimage2D, r32ui, , Counter)
        vec4 passed(texture2D t, sampler s) { return textureLod(sampler2D(t, s), vec2(0), 0); }
        void main() {
            vec4 v = textureLod(daxa_sampler2D(push.view, push.s), vec2(0), 0)
                + passed(daxa_texture2D(push.view), daxa_sampler(push.s))
                + texelFetch(daxa_sampler2D(push.view, push.s), ivec2(0), 0)
                + imageLoad(daxa_image2D(push.view), ivec2(0));
            imageStore(daxa_image2D(push.view), ivec2(0), v);
            imageAtomicAdd(daxa_access(Counter, push.view), ivec2(0), 1u);
        }",
    );
    let hlsl = hlsl(
        "float4 passed(Texture2D<float4> t, SamplerState s) { return t.SampleLevel(s, 0, 0); }
        [numthreads(1, 1, 1)] void main() {
            Texture2D<float4> t = daxa_Texture2D(float4, push.view);
            RWTexture2D<float4> image = daxa_RWTexture2D(float4, push.view);
            image[int2(0)] = t.SampleLevel(push.s, 0, 0) + passed(t, push.s) + t[int2(0)] + image[int2(1)];
            InterlockedAdd(daxa_RWTexture2D(uint, push.view)[int2(0)], 1);
            daxa_RWByteAddressBuffer(push.b).InterlockedAdd(0, 1);
        }",
    );
    for module in [glsl, hlsl] {
        let mark = Operand::Decoration(Decoration::NonUniform);
        let marks = module.annotations.iter().filter(|inst| inst.operands[1] == mark);
        let marked: HashSet<_> = marks.map(|inst| inst.operands[0].unwrap_id_ref()).collect();
        use Op::{AtomicIAdd, ImageFetch, ImageRead, ImageSampleExplicitLod, ImageWrite};
        for op in [ImageSampleExplicitLod, ImageFetch, ImageRead, ImageWrite, AtomicIAdd] {
            let uses: Vec<_> =
                all(&module, op).map(|inst| inst.operands[0].unwrap_id_ref()).collect();
            assert!(!uses.is_empty() && uses.iter().all(|id| marked.contains(id)), "{op:?}");
        }
    }
}

#[test]
fn an_hlsl_storage_image_has_a_format_only_for_atomics() {
    let module = hlsl(
        "[numthreads(1, 1, 1)] void main() {
            daxa_RWTexture2D(float4, push.view)[int2(0)] = 1;
            daxa_RWTexture2D(uint, push.view)[int2(0)] = 1;
            InterlockedAdd(daxa_RWTexture2D(uint, push.view)[int2(1)], 1);
        }",
    );
    let formats = all(&module, Op::TypeImage).map(|ty| ty.operands[6].unwrap_image_format());
    use ImageFormat::{R32ui, Unknown};
    assert_eq!(formats.collect::<Vec<_>>(), [Unknown, Unknown, R32ui]);
}

#[test]
fn a_64_bit_member_is_reached_with_an_alignment_of_8() {
    let module = glsl(
        "struct S { uint64_t wide; uint a; uint b; }; DAXA_DECL_BUFFER_PTR(S)
        void main() {
            daxa_RWBufferPtr(S) p = daxa_RWBufferPtr(S)(push.b.value);
            deref(p).wide = deref(p).b;
        }",
    );
    let alignments = |op| {
        let last = all(&module, op).filter_map(|inst| inst.operands.last());
        last.filter(|operand| operand.id_ref_any().is_none()).cloned().collect::<Vec<_>>()
    };
    assert_eq!(alignments(Op::Load), [Operand::LiteralBit32(4)]);
    assert_eq!(alignments(Op::Store), [Operand::LiteralBit32(8)]);
}

#[test]
fn each_stage_sees_its_own_name() {
    use {ExecutionModel as Model, ShaderStage as Stage};
    for (stage, name, model, head) in [
        (Stage::Compute, "COMPUTE", Model::GLCompute, ""),
        (Stage::Vertex, "VERTEX", Model::Vertex, ""),
        (
            Stage::TessellationControl,
            "TESSELATION_CONTROL",
            Model::TessellationControl,
            "layout(vertices = 3) out;",
        ),
        (
            Stage::TessellationEvaluation,
            "TESSELLATION_EVALUATION",
            Model::TessellationEvaluation,
            "layout(triangles) in;",
        ),
        (Stage::Fragment, "FRAGMENT", Model::Fragment, ""),
        (Stage::Task, "TASK", Model::TaskEXT, "#extension GL_EXT_mesh_shader : require"),
        (
            Stage::Mesh,
            "MESH",
            Model::MeshEXT,
            "#extension GL_EXT_mesh_shader : require\nlayout(points, max_vertices = 1, \
             max_primitives = 1) out;",
        ),
        (Stage::RayGeneration, "RAYGEN", Model::RayGenerationKHR, ""),
        (Stage::AnyHit, "ANY_HIT", Model::AnyHitKHR, ""),
        (Stage::ClosestHit, "CLOSEST_HIT", Model::ClosestHitKHR, ""),
        (Stage::Miss, "MISS", Model::MissKHR, ""),
        (Stage::Intersection, "INTERSECTION", Model::IntersectionKHR, ""),
        (Stage::Callable, "CALLABLE", Model::CallableKHR, ""),
    ] {
        let text = format!(
            "{HEAD}{head}\n#if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_{name} && DAXA_SHADER_STAGE\n\
             void start() {{}}\n#endif"
        );
        let module = module(&ShaderInfo::glsl(text).stage(stage).entry_point("start"));
        assert_eq!(module.entry_points[0].operands[0], Operand::ExecutionModel(model));
        assert!(!capabilities(&module).contains(&Capability::RayQueryKHR), "{name}");
    }

    let text = "#include <daxa/daxa.hlsl>\n#if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_FRAGMENT
        float4 shade() : SV_Target { return 1; }\n#endif";
    let module = module(&ShaderInfo::hlsl(text).stage(Stage::Fragment).entry_point("shade"));
    assert_eq!(module.entry_points[0].operands[0], Operand::ExecutionModel(Model::Fragment));
}

#[test]
fn checked_code_has_the_lines_of_the_users_files() {
    for language in LANGUAGES {
        let project = Project::new();
        let text = "#pragma once\n#include <daxa/daxa.inl>\n\nuint f(uint x) { return x * x; }\n";
        let header = project.write("f.h", text);
        let info = project.shader(language, "#include \"f.h\"", "f(deref(push.result))");
        let checked = module(&info.clone().checked(true));

        let name = |id| all(&checked, Op::String).find(|inst| inst.result_id == Some(id)).unwrap();
        let before = checked.all_inst_iter().take_while(|inst| inst.class.opcode != Op::IMul);
        let line = before.filter(|inst| inst.class.opcode == Op::Line).last().unwrap();
        let file = name(line.operands[0].unwrap_id_ref()).operands[0].unwrap_literal_string();
        assert_eq!((file, line.operands[1].unwrap_literal_bit32()), (header.to_str().unwrap(), 4));
        let strings = format!("{:?}", checked.debug_string_source);
        assert!(!strings.contains("daxa-file"), "{strings}");

        if language == Language::Glsl {
            assert_eq!(all(&module(&info), Op::Line).count(), 0);
        }
    }
}
