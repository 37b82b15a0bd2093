//! A raster pipeline that cannot work is refused by name.

use daxa::ErrorKind::*;
use daxa::shader::ShaderInfo;
use daxa::*;

use crate::studio::*;
use crate::support::assert_error;

#[track_caller]
fn refused(studio: &Studio, info: RasterPipelineInfo, kind: ErrorKind, parts: &[&str]) {
    assert_error(&studio.try_pipeline(&info).unwrap_err(), kind, parts);
}

#[test]
fn attachments_have_to_suit_the_device() {
    let studio = Studio::new();
    let (shaded, plain) = (studio.shaded(), studio.plain());
    refused(&studio, shaded.clone().color(DEPTH), UnsupportedFormat, &["\"quads\"", "D32Float"]);
    refused(&studio, shaded.clone().color(Format::Bc1Unorm), UnsupportedFormat, &["Bc1Unorm"]);
    refused(&studio, plain.clone().depth(COLOR), UnsupportedFormat, &["DEPTH_STENCIL"]);
    let blended = ColorTarget::new(Format::R32Uint).blend(Blend::ADD);
    refused(&studio, studio.bare().color(blended), UnsupportedFormat, &["blends R32Uint"]);
    for samples in [0, 3, 5, 128, 1 << 31] {
        refused(&studio, plain.clone().samples(samples), UnsupportedFormat, &["samples"]);
    }
    refused(&studio, studio.bare().samples(4), InvalidArgument, &["no attachment"]);
    let many = (0..40).fold(shaded, |info, _| info.color(COLOR));
    refused(&studio, many, LimitExceeded, &["40 colour attachments"]);
}

#[test]
fn state_has_to_agree_with_itself() {
    let studio = Studio::new();
    let (plain, mark) = (studio.plain(), Stencil::OFF.pass(StencilOp::Zero));
    refused(&studio, plain.clone().depth(DEPTH).stencil(mark, mark), InvalidArgument, &["stencil"]);
    refused(&studio, plain.clone().primitive_restart(true), InvalidArgument, &["strips"]);
    refused(&studio, plain.clone().topology(Topology::Patches(3)), InvalidArgument, &["patches"]);
    refused(&studio, plain.depth_bias(DepthBias::new(f32::NAN, 0.0)), InvalidArgument, &["finite"]);
}

#[test]
fn stages_have_to_make_a_pipeline() {
    let studio = Studio::new();
    if !studio.has(Features::MESH_SHADER | Features::TESSELLATION) {
        return;
    }
    let (plain, fragment) = (studio.plain(), studio.stage(ShaderStage::Fragment));
    refused(&studio, plain.clone().task(fragment.clone()), InvalidArgument, &["Task"]);
    refused(
        &studio,
        RasterPipelineInfo::new(fragment.clone()),
        InvalidSpirv,
        &["Vertex entry point"],
    );
    for stage in [ShaderStage::Fragment, ShaderStage::Compute, ShaderStage::TessellationControl] {
        let mut info = plain.clone();
        info.shaders.push((stage, fragment.clone()));
        refused(&studio, info, InvalidArgument, &["has the stages"]);
    }
    let mut empty = plain.clone();
    empty.shaders.clear();
    refused(&studio, empty, InvalidArgument, &["has the stages []"]);

    let patches = |size| plain.clone().tessellation(fragment.clone(), fragment.clone(), size);
    refused(&studio, patches(0), InvalidSize, &["no vertices"]);
    refused(&studio, patches(1000), LimitExceeded, &["1000 vertices"]);
    refused(&studio, patches(3).topology(Topology::Lines), InvalidArgument, &["Lines"]);
    let huge = source(ShaderStage::Mesh).constant(0, 100_000);
    refused(&studio, studio.meshes(&huge), LimitExceeded, &["workgroup of [100000, 1, 1]"]);
}

#[test]
fn shaders_have_to_fit_each_other_and_the_attachments() {
    let studio = Studio::new();
    let glsl = |stage, text: &str| studio.compile(&ShaderInfo::glsl(text).stage(stage));
    let attribute = "layout(location = 0) in vec4 spot; void main() { gl_Position = spot; }";
    let info = RasterPipelineInfo::new(glsl(ShaderStage::Vertex, attribute));
    refused(&studio, info, InvalidSpirv, &["vertex attribute `spot`"]);
    for input in ["layout(location = 1) in vec4 tint;", "layout(location = 0) flat in uvec4 tint;"]
    {
        let text =
            format!("{input} layout(location = 0) out vec4 p; void main() {{ p = vec4(tint); }}");
        let info = studio.plain().fragment(glsl(ShaderStage::Fragment, &text));
        refused(&studio, info, LayoutMismatch, &["`tint` at location"]);
        let meshes = studio.meshes(&source(ShaderStage::Mesh));
        let info = meshes.fragment(glsl(ShaderStage::Fragment, &text));
        refused(&studio, info, LayoutMismatch, &["`tint` at location"]);
    }
    refused(&studio, studio.shaded().color(Format::R32Uint), FormatMismatch, &["Float", "R32Uint"]);

    // Blocks and matrices take several locations, and are not held against a shader.
    let block = "Both { vec2 a; flat int b; } both; layout(location = 2)";
    let vertex = format!(
        "layout(location = 0) out {block} out mat2 m;
        void main() {{ both.a = vec2(0); both.b = 1; m = mat2(1); gl_Position = vec4(0); }}"
    );
    let fragment = format!(
        "layout(location = 0) in {block} in mat2 m; layout(location = 0) out vec4 p;
        void main() {{ p = vec4(m * both.a, both.b, 1); }}"
    );
    let info = RasterPipelineInfo::new(glsl(ShaderStage::Vertex, &vertex)).name("spanning");
    let info = info.fragment(glsl(ShaderStage::Fragment, &fragment)).color(COLOR);
    assert_eq!(studio.pipeline(&info).name(), "spanning");
}

#[test]
fn a_feature_that_the_device_lacks_is_named() {
    let studio = Studio::with(DeviceInfo::new().disabled_features(
        Features::MESH_SHADER
            | Features::TESSELLATION
            | Features::WIREFRAME
            | Features::DEPTH_CLAMP
            | Features::DRAW_INDIRECT_COUNT
            | Features::SHADING_RATE,
    ));
    let (plain, any) = (studio.plain(), studio.stage(ShaderStage::Vertex));
    refused(&studio, RasterPipelineInfo::new_mesh(any.clone()), MissingFeature, &["MESH_SHADER"]);
    refused(
        &studio,
        plain.clone().tessellation(any.clone(), any, 3),
        MissingFeature,
        &["TESSELLATION"],
    );
    refused(&studio, plain.clone().wireframe(true), MissingFeature, &["WIREFRAME"]);
    refused(&studio, plain.clone().depth_clamp(true), MissingFeature, &["DEPTH_CLAMP"]);

    let (pipeline, canvas) = (studio.pipeline(&plain), studio.target(COLOR));
    let (push, buffer) = (studio.push(&four_bars()), studio.buffer_of(&[0_u32; 4]));
    let needs = |feature, info: RenderPassInfo, record: &dyn Fn(&mut RenderPass<'_>)| {
        let error = studio.refusal(|commands| {
            let mut pass = commands.begin_render_pass(&info);
            pass.set_pipeline(&pipeline);
            pass.push_constant(&push);
            record(&mut pass);
            pass.draw(0..6, 0..1);
        });
        assert_error(&error, MissingFeature, &[feature]);
    };
    let info = || cleared(canvas);
    needs("WIREFRAME", info(), &|pass| pass.set_overrides(&RasterOverrides::new().wireframe(true)));
    needs("DRAW_INDIRECT_COUNT", info(), &|pass| pass.draw_indirect_count(buffer, buffer, 1, 16));
    needs("SHADING_RATE", info(), &|pass| pass.set_shading_rate(ShadingRate::new(2, 2)));
    needs("SHADING_RATE", info().shading_rate_image(canvas, [8, 8]), &|_| ());
}
