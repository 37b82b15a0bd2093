//! Raster pipelines with uniform slots, HLSL, the layout check, checked mode and hot reload.

use daxa::shader::{PipelineManager, PipelineManagerInfo, ShaderInfo};
use daxa::*;

use crate::Push;
use crate::studio::*;
use crate::support::{PATIENCE, assert_error};

const OUTPUT: &str = "layout(location = 0) out vec4 pixel;";

#[test]
fn a_uniform_slot_can_change_between_draws() {
    let studio = Studio::new();
    let slot = format!("DAXA_DECL_UNIFORM_BUFFER(3) Ink {{ vec4 ink; }}; {OUTPUT}");
    let info =
        studio.bare().fragment(studio.fragment(&slot, "pixel = ink * color.a;")).color(COLOR);
    let inks = [BLUE, GREEN].map(|ink| studio.buffer_of(&ink));
    let canvas = studio.paint(&studio.pipeline(&info), &four_bars(), |pass| {
        for (bar, ink) in (0..).zip(inks) {
            pass.begin_label("bar");
            pass.set_uniform_buffer(3, ink);
            pass.draw(0..6, bar..bar + 1);
            pass.end_label();
        }
    });
    assert_eq!(studio.row(canvas), "BBGG....");
}

#[test]
fn inputs_that_were_set_once_reach_a_stage_that_the_first_draw_lacked() {
    let studio = Studio::new();
    let slot = format!("DAXA_DECL_UNIFORM_BUFFER(0) Ink {{ vec4 ink; }}; {OUTPUT}");
    let body = "pixel = texelFetch(daxa_texture2D(push.image), ivec2(0), 0) * ink * color.a;";
    let shading = studio.bare().fragment(studio.fragment(&slot, body)).color(COLOR);
    let pipelines = [studio.bare().color(COLOR), shading].map(|info| studio.pipeline(&info));
    let image = studio.create_image(&ImageInfo::new_2d(COLOR, 1, 1)).unwrap();
    studio.write_image(image, &[255_u8; 4], Access::None, Access::FragmentSampled).unwrap();
    let push = Push { image: image.default_view(), ..studio.push(&four_bars()) };
    let (canvas, ink) = (studio.target(COLOR), studio.buffer_of(&GREEN));
    studio.run(|commands| {
        commands.push_constant(&push);
        commands.set_uniform_buffer(0, ink);
        for pipeline in &pipelines {
            commands.barrier(Access::ColorAttachment, Access::ColorAttachment);
            let mut pass = commands.begin_render_pass(&cleared(canvas));
            pass.set_pipeline(pipeline);
            pass.draw(0..6, 0..1);
        }
    });
    assert_eq!(studio.row(canvas), "GG......");
}

#[test]
fn hlsl_pulls_the_same_vertices() {
    let studio = Studio::new();
    let source = ShaderInfo::hlsl(
        r#"#include "quads.inl"
        DAXA_DECL_PUSH_CONSTANT(Push, push)
        struct Corner { float4 position : SV_Position; float4 color : COLOR; };
        Corner place(uint vertex : SV_VertexID) {
            Quad quad = deref_i(push.quads, vertex / 6);
            float2 corner = float2(44 >> vertex % 6 & 1, 50 >> vertex % 6 & 1);
            Corner result;
            result.position = float4(lerp(quad.from, quad.to, corner) / SIDE * 2 - 1, quad.depth, 1);
            result.color = quad.color;
            return result;
        }
        float4 fill(Corner corner) : SV_Target { return corner.color; }"#,
    )
    .include_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/raster"));
    let compile = |stage, name| studio.compile(&source.clone().stage(stage).entry_point(name));
    let info = RasterPipelineInfo::new(compile(ShaderStage::Vertex, "place"))
        .fragment(compile(ShaderStage::Fragment, "fill"))
        .cull_mode(CullMode::Back)
        .color(COLOR);
    let canvas = studio.paint(&studio.pipeline(&info), &four_bars(), |pass| pass.draw(0..24, 0..1));
    assert_eq!(studio.row(canvas), "RRGGBBRR");
}

#[test]
fn a_draw_checks_the_push_constant() {
    let studio = Studio::new();
    let (pipeline, canvas) = (studio.pipeline(&studio.plain()), studio.target(COLOR));
    assert_eq!(pipeline.push_constant_layout().size(), size_of::<Push>() as u64);
    let refusal = |push: &dyn Fn(&mut RenderPass<'_>)| {
        studio.refusal(|commands| {
            let mut pass = commands.begin_render_pass(&cleared(canvas));
            pass.set_pipeline(&pipeline);
            push(&mut pass);
            pass.draw(0..6, 0..1);
        })
    };
    assert_error(&refusal(&|_| ()), ErrorKind::MissingInput, &["\"quads\"", "push_constant"]);
    let wrong = refusal(&|pass| pass.push_constant(&0_u32));
    assert_error(&wrong, ErrorKind::LayoutMismatch, &["\"quads\"", file!()]);
    let wrong = refusal(&|pass| pass.push_constant_bytes(&[0; 8]));
    assert_error(&wrong, ErrorKind::LayoutMismatch, &["\"quads\"", file!()]);
}

#[test]
fn checked_mode_catches_a_stray_read_in_every_stage_before_the_rasteriser() {
    let studio = Studio::with(DeviceInfo::new().checked(true));
    if !studio.has(Features::MESH_SHADER | Features::TESSELLATION) {
        return;
    }
    let [control, evaluation] =
        [ShaderStage::TessellationControl, ShaderStage::TessellationEvaluation]
            .map(|it| studio.stage(it));
    let idle = studio.compile(&ShaderInfo::glsl("void main() {}").stage(ShaderStage::Vertex));
    let patches =
        RasterPipelineInfo::new(idle).tessellation(control, evaluation, 1).name("patches");
    type Draw = fn(&mut RenderPass<'_>, u32);
    let cases: [(_, Draw); 3] = [
        (studio.plain(), |pass, quads| pass.draw(0..6 * quads, 0..1)),
        (patches.fragment(studio.stage(ShaderStage::Fragment)).color(COLOR), |pass, quads| {
            pass.draw(0..quads, 0..1);
        }),
        (studio.meshes(&source(ShaderStage::Mesh)), |pass, quads| {
            pass.draw_mesh_tasks(quads, 1, 1)
        }),
    ];
    for (info, draw) in cases {
        let pipeline = studio.pipeline(&info);
        let within = studio.rows(studio.paint(&pipeline, &four_bars(), |pass| draw(pass, 4)));
        assert!(studio.take_faults().is_empty() && !within.concat().contains('.'));
        assert_eq!(
            studio.rows(studio.paint(&pipeline, &four_bars(), |pass| draw(pass, 5))),
            within
        );
        let faults = studio.take_faults();
        assert!(!faults.is_empty(), "{}", info.name);
        for fault in faults {
            assert_eq!(fault.pipeline, info.name);
            assert!(fault.file.is_some_and(|file| file.ends_with("quads.glsl")));
        }
        assert!(studio.inbox.take().iter().all(|it| it.source != MessageSource::Validation));
    }
}

#[test]
fn a_restriction_in_a_pass_reaches_the_fragment_shader() {
    let studio = Studio::with(DeviceInfo::new().checked(true));
    let body = "pixel = texelFetch(daxa_texture2D(push.image), ivec2(0), 0) * color.a;";
    let pipeline =
        studio.pipeline(&studio.bare().fragment(studio.fragment(OUTPUT, body)).color(COLOR));
    let ink = studio.create_image(&ImageInfo::new_2d(COLOR, 1, 1).name("ink")).unwrap();
    studio.write_image(ink, &[0_u8, 0, 255, 255], Access::None, Access::FragmentSampled).unwrap();
    let push = Push { image: ink.default_view(), ..studio.push(&four_bars()) };
    let canvas = studio.paint(&pipeline, &four_bars(), |pass| {
        pass.push_constant(&push);
        pass.restrict_access("dry", &[ink.into()], &[]);
        pass.draw(0..6, 0..1);
        pass.lift_restriction();
        pass.draw(6..12, 0..1);
    });
    assert_eq!(&studio.row(canvas)[2..], "BB....");
    let faults: Vec<_> =
        studio.take_faults().into_iter().map(|it| (it.kind, it.resource)).collect();
    assert_eq!(faults, [(FaultKind::Undeclared, Some("ink".into()))]);
    assert!(studio.inbox.take().iter().all(|it| it.source != MessageSource::Validation));
}

#[test]
fn a_managed_pipeline_follows_an_edit_and_survives_one_that_does_not_link() {
    let studio = Studio::new();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("fill.frag");
    let save = |location: u32, value: &str| {
        let input = format!("layout(location = {location}) in vec4 color;");
        let draft = folder.path().join("draft");
        std::fs::write(&draft, format!("{input} {OUTPUT} void main() {{ pixel = {value}; }}"))
            .unwrap();
        std::fs::rename(draft, &path).unwrap();
    };
    save(0, "color");
    let mut manager = PipelineManager::new(&studio, &PipelineManagerInfo::new()).unwrap();
    let sources = [source(ShaderStage::Vertex), ShaderInfo::file(&path)];
    let handle = manager.add(sources, |device, shaders| {
        let info = RasterPipelineInfo::new(shaders[0].clone()).fragment(shaders[1].clone());
        // SAFETY: every version reads only the quads that it is given.
        unsafe { device.create_raster_pipeline(&info.color(COLOR)) }
    });
    let handle = handle.unwrap();
    let row = |manager: &PipelineManager| {
        studio.row(
            studio.paint(manager.get(handle).unwrap(), &four_bars(), |pass| pass.draw(0..24, 0..1)),
        )
    };
    assert_eq!(row(&manager), "RRGGBBRR");

    save(0, "color.bgra");
    assert!(manager.wait_for_reload(PATIENCE));
    manager.reload_all().remove(0).result.unwrap();
    assert_eq!(row(&manager), "BBGGRRBB");

    save(1, "color");
    assert!(manager.wait_for_reload(PATIENCE));
    let error = manager.reload_all().remove(0).result.unwrap_err();
    assert_error(&error, ErrorKind::LayoutMismatch, &["`color` at location 1"]);
    assert_eq!(row(&manager), "BBGGRRBB");
}

#[test]
fn labels_stay_on_their_side_of_a_pass() {
    let studio = Studio::new();
    let named = cleared(studio.target(COLOR)).name("sky");
    let error = studio.refusal(|commands| commands.begin_render_pass(&named).end_label());
    assert_error(&error, ErrorKind::InvalidState, &[file!(), "inside this render pass"]);
    let error = studio.refusal(|commands| {
        commands.begin_render_pass(&named).begin_label("left open");
        commands.end_label();
    });
    assert_error(&error, ErrorKind::InvalidState, &["no label is open"]);
}
