//! Task heads: their blobs, the meaning of each access, and what is refused.

use super::{assert_reads, assert_refuses, code, in_folder, read, read_files};
use crate::merge::merge;
use crate::source::Sources;

fn head(beginning: &str, entries: &str) -> String {
    format!("DAXA_DECL_{beginning}TASK_HEAD_BEGIN(H)\n{entries}\nDAXA_DECL_TASK_HEAD_END\n")
}

/// The accesses and the view of a head's only resource. Those with no stage end in `?`.
fn meaning(beginning: &str, entry: &str) -> String {
    let header = head(beginning, &format!("DAXA_TH_{entry}"));
    in_folder(&[("a.inl", header.as_bytes())], r#""a.inl""#, |call, root| {
        let module = merge(call, &mut Sources::new(root, &[])).unwrap();
        let resource = &module.items.structure("H").head.as_ref().unwrap().resources[0];
        let accesses = &resource.accesses;
        let mut words: Vec<_> = accesses.named.iter().cloned().collect();
        words.extend(accesses.possible.iter().map(|access| format!("{access}?")));
        words.extend(accesses.is_concurrent().then(|| "concurrent".to_owned()));
        words.extend(resource.view.map(str::to_owned));
        words.join(" ")
    })
}

#[test]
fn each_entry_has_its_field() {
    let every = head(
        "",
        "DAXA_TH_BUFFER(READ, a) DAXA_TH_IMAGE(READ, CUBE, b) DAXA_TH_TLAS(READ, c) DAXA_TH_BLAS(READ, d)
         DAXA_TH_IMAGE_INDEX(READ, CUBE, e) DAXA_TH_IMAGE_ID(READ, CUBE, f) DAXA_TH_BUFFER_ID(READ, g)
         DAXA_TH_BUFFER_PTR(READ, daxa_BufferPtr(daxa_f32), h) DAXA_TH_BUFFER_PTR(READ, daxa_u64, i)
         DAXA_TH_BUFFER_PTR(WRITE, float4*, j) DAXA_TH_TLAS_PTR(READ, k) DAXA_TH_TLAS_ID(READ, l)
         DAXA_TH_IMAGE_TYPED(READ, daxa::Texture2DIndex<float4>, m)
         DAXA_TH_IMAGE_INDEX_MIP_ARRAY(READ, CUBE, n, 1 + 2) DAXA_TH_IMAGE_ID_MIP_ARRAY(READ, CUBE, o, 2)
         DAXA_TH_IMAGE_TYPED_MIP_ARRAY(WRITE, daxa::RWTexture3DId<daxa_u32>, p, 1)",
    );
    let one = head("", "DAXA_TH_BUFFER_ID(READ, b)");
    assert_reads(&[
        (
            &every,
            "H { ImageViewIndex e@0; ImageViewId f@8; BufferId g@16; BufferPtr(f32) h@24; u64 i@32; \
             DeviceAddress j@40; u64 k@48; TlasId l@56; ImageViewIndex m@64; ImageViewIndex[3] n@68; \
             ImageViewId[2] o@80; ImageViewId[1] p@96; } 104",
        ),
        (&head("", ""), "H { u32 _pad0@0; } 4"),
        (&one.replace("(H)", "(H, 1)"), "H { BufferId b@0; } 8"),
        (
            &format!(
                "#include <daxa/utils/task_graph.inl>\nUNKNOWN\n{one}\
                 struct P {{ daxa_u32 n; DAXA_TH_BLOB(H, uses) H::AttachmentShaderBlob more; }};"
            ),
            "H { BufferId b@0; } 8\nP { u32 n@0; H uses@8; H more@16; } 24",
        ),
    ]);
}

#[test]
fn each_spelling_has_its_accesses() {
    let cases = [
        ("COMPUTE_", "BUFFER(READ, x)", "ComputeRead"),
        ("COMPUTE_", "BUFFER(READ_WRITE_CONCURRENT, x)", "ComputeReadWrite concurrent"),
        (
            "COMPUTE_",
            "BUFFER(READ_WRITE_CONCURRENT | TRANSFER::WRITE, x)",
            "ComputeReadWrite TransferWrite",
        ),
        ("COMPUTE_", "BUFFER(READ | (INDIRECT_COMMAND_READ), x)", "ComputeRead IndirectRead"),
        ("RASTER_", "BUFFER(WRITE, x)", "FragmentWrite VertexWrite"),
        ("RASTER_", "BUFFER(VS::READ | INDEX_READ, x)", "IndexRead VertexRead"),
        ("RAY_TRACING_", "IMAGE(SAMPLE, CUBE_ARRAY, x)", "RayTracingSampled CubeArray"),
        ("RAY_TRACING_", "TLAS_PTR(READ, x)", "TraceRead"),
        ("TRANSFER_", "IMAGE(READ, REGULAR_1D, x)", "TransferRead D1"),
        ("TRANSFER_", "IMAGE(READ_WRITE, REGULAR_3D, x)", "General D3"),
        (
            "",
            "BUFFER(READ, x)",
            "ComputeRead? FragmentRead? RayTracingRead? TransferRead? VertexRead?",
        ),
        ("", "BUFFER(COMPUTE_SHADER::READ_WRITE, x)", "ComputeReadWrite"),
        ("", "BUFFER(DRAW_INDIRECT_INFO_READ, x)", "IndirectRead"),
        ("", "BUFFER(MESH_SHADER_READ, x)", "VertexRead"),
        ("", "BUFFER(NONE, x)", ""),
        ("", "BLAS(BUILD_WRITE, x)", "BuildWrite"),
        ("", "IMAGE(GRAPHICS_SHADER_SAMPLED, CUBE, x)", "FragmentSampled VertexSampled Cube"),
        (
            "",
            "IMAGE(FRAGMENT_SHADER_STORAGE_WRITE_ONLY, REGULAR_2D_ARRAY, x)",
            "FragmentWrite D2Array",
        ),
        (
            "",
            "IMAGE(COMPUTE_SHADER_STORAGE_READ_WRITE, REGULAR_1D_ARRAY, x)",
            "ComputeReadWrite D1Array",
        ),
        (
            "",
            "IMAGE(DEPTH_ATTACHMENT_READ | FS::SAMPLE, REGULAR_2D, x)",
            "DepthRead FragmentSampled D2",
        ),
        ("", "IMAGE_TYPED(CS::READ, daxa::Texture2DMSArrayId<float>, x)", "ComputeSampled D2Array"),
        ("", "IMAGE_TYPED(CS::READ, daxa::RWTexture3DIndex<float>, x)", "ComputeRead D3"),
    ];
    for (beginning, entry, expected) in cases {
        assert_eq!(meaning(beginning, entry), expected, "{entry}");
    }
}

#[test]
fn mistakes_name_the_line_and_the_head() {
    let cases = [
        ("DAXA_TH_BUFFER(RAED, b)", "`RAED` is no access"),
        ("DAXA_TH_BUFFER(CS::SAMPLE, b)", "`CS::SAMPLE` does not apply to a buffer"),
        ("DAXA_TH_IMAGE(INDEX_READ, CUBE, b)", "`INDEX_READ` does not apply to an image"),
        ("DAXA_TH_TLAS(CS::WRITE, b)", "`CS::WRITE` does not apply to an acceleration structure"),
        ("DAXA_TH_IMAGE(READ, 2D, b)", "`2D` is no view"),
        ("DAXA_TH_IMAGE(READ, b)", "expected `DAXA_TH_IMAGE(ACCESS, VIEW, NAME)`"),
        ("DAXA_TH_IMAGE_TYPED(READ, float, b)", "`float` is no typed ID"),
        ("DAXA_TH_SAMPLER(READ, b)", "there is no macro `DAXA_TH_SAMPLER`"),
        ("DAXA_TH_BUFFER(READ, b) DAXA_TH_BUFFER_ID(READ, b)", "`b` is declared twice"),
    ];
    for (entries, message) in cases {
        assert_refuses(&[(&head("", entries), &format!("a.inl:2: head `H`: {message}"))]);
    }
    assert_refuses(&[
        (
            &head("", "DAXA_TH_BUFFER_PTR(READ, daxa_u32, b)"),
            "a.inl:2: field `H::b`: a `daxa_u32` cannot",
        ),
        (&head("", "DAXA_TH_IMAGE_ID_MIP_ARRAY(READ, CUBE, b, 0)"), "a.inl:2: field `H::b`"),
        ("DAXA_DECL_TASK_HEAD_BEGIN(H)", "a.inl:1: head `H` needs `DAXA_DECL_TASK_HEAD_END`"),
    ]);
}

#[test]
fn padding_at_the_end_of_a_blob_is_proved_like_any_other() {
    let header = |padding: &str| {
        let entries = "DAXA_TH_BUFFER_ID(READ, a) DAXA_TH_IMAGE_INDEX(READ, CUBE, b)";
        head("", &format!("{entries} {padding}"))
            + "struct P { DAXA_TH_BLOB(H, uses) daxa_u32 n; };"
    };
    let error = read(&header("")).unwrap_err();
    assert!(error.contains("add `daxa_u32 _pad0;` as the last field of `H`"), "{error}");
    assert!(read(&header("daxa_u32 _pad0;")).unwrap().ends_with("u32 n@16; } 24"));
}

#[test]
fn the_graph_s_items_keep_clear_of_the_header_s_names() {
    let header = head("", "DAXA_TH_BUFFER(READ, self)") + "struct HResources { daxa_u32 n; };";
    let code = code(header.as_bytes());
    assert!(code.contains("pub struct HResources_ <") && code.contains("pub self_ :"), "{code}");
}

#[test]
fn two_headers_may_not_give_one_head_other_accesses() {
    let [a, b] = ["READ", "WRITE"].map(|it| head("", &format!("DAXA_TH_BUFFER_ID({it}, b)")));
    let files = [("a.inl", a.as_bytes()), ("b.inl", b.as_bytes())];
    assert!(read_files(&files, r#""a.inl", "b.inl""#).unwrap_err().contains("differs"));
}
