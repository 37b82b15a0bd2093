//! Multiview, two blend sources, wide lines, and samplers that reduce.

use daxa::ErrorKind::*;
use daxa::*;

use crate::studio::*;
use crate::support::assert_error;

fn two_sources() -> ColorTarget {
    let mix = BlendEquation::new(BlendFactor::Src1Color, BlendOp::Add, BlendFactor::Zero);
    ColorTarget::new(COLOR).blend(Blend::new(mix, mix))
}

#[test]
fn each_view_of_the_mask_is_drawn_to_its_layer() {
    let studio = Studio::new();
    let shader = shader::ShaderInfo::glsl(
        "#include <daxa/daxa.inl>\n#extension GL_EXT_multiview : require
        layout(location = 0) out vec4 pixel;
        void main() { pixel = vec4(0, 0, 0, 1); pixel[gl_ViewIndex] = 1; }",
    );
    let fragment = studio.compile(&shader.stage(ShaderStage::Fragment));
    let pipeline = studio.pipeline(&studio.bare().fragment(fragment).color(COLOR));
    let canvas = studio.target_of(&target_info(COLOR).layers(3));
    studio.pass(&cleared(canvas), &pipeline, &four_bars(), |_| {});
    studio
        .pass(&cleared(canvas).view_mask(0b101), &pipeline, &four_bars(), |it| it.draw(0..6, 0..1));
    let rows = [0, 1, 2].map(|layer| studio.row(canvas.region().layers(layer..layer + 1)));
    assert_eq!(rows, ["RR......", "........", "BB......"]);

    let error = studio.refusal(|it| drop(it.begin_render_pass(&cleared(canvas).view_mask(8))));
    assert_error(&error, OutOfBounds, &["4 layers"]);
    let layered = studio.compile(&source(ShaderStage::Vertex).define("LAYERED", "1"));
    let error = studio.try_pipeline(&RasterPipelineInfo::new(layered).view_mask(3)).unwrap_err();
    assert_error(&error, InvalidArgument, &["layer"]);
}

#[test]
fn the_second_source_weights_the_first() {
    let studio = Studio::new();
    let outputs = "layout(location = 0) out vec4 a; layout(location = 0, index = 1) out vec4 b;";
    let info = studio.bare().fragment(studio.fragment(outputs, "a = vec4(1); b = color;"));
    let pipeline = studio.pipeline(&info.color(two_sources()));
    assert_eq!(
        studio.row(studio.paint(&pipeline, &four_bars(), |it| it.draw(0..6, 0..4))),
        "RRGGBBRR"
    );
    let error = studio.try_pipeline(&studio.shaded().color(two_sources())).unwrap_err();
    assert_error(&error, LayoutMismatch, &["index 1"]);
}

#[test]
fn a_line_has_its_width() {
    let studio = Studio::new();
    let lines = studio.plain().topology(Topology::Lines);
    let pipeline = studio.pipeline(&lines.clone().line_width(4.0));
    let canvas = studio.paint(&pipeline, &[columns(4..5, 0.5, RED)], |it| it.draw(0..2, 0..1));
    assert_eq!(studio.rows(canvas)[4], "..RRRR..");
    for (width, kind) in [(f32::NAN, InvalidArgument), (1e9, LimitExceeded)] {
        assert_eq!(studio.try_pipeline(&lines.clone().line_width(width)).unwrap_err().kind(), kind);
    }
}

#[test]
fn samplers_take_the_least_and_the_greatest_texel() {
    let studio = Studio::new();
    assert!(studio.format_features(Format::R32Float).contains(FormatFeatures::MIN_MAX_FILTER));
    let info = ImageInfo::new_2d(Format::R32Float, 2, 2).usage(ImageUsage::SAMPLED);
    let (image, to) = (studio.create_image(&info).unwrap(), studio.buffer_of(&[0.0_f32]));
    studio
        .write_image(image, &[4.0_f32, 1.0, 8.0, 3.0], Access::None, Access::ComputeSampled)
        .unwrap();
    let pipeline = studio.compute(&shader::ShaderInfo::glsl(
        "#include <daxa/daxa.inl>
        struct P { daxa_RWBufferPtr(daxa_f32) to; daxa_ImageViewId view; daxa_SamplerId with; };
        DAXA_DECL_PUSH_CONSTANT(P, p)
        void main() { deref(p.to) = textureLod(daxa_sampler2D(p.view, p.with), vec2(0.5), 0).x; }",
    ));
    for (reduction, value) in
        [(Reduction::Min, 1.0), (Reduction::Max, 8.0), (Reduction::Average, 4.0)]
    {
        let sampler = studio.create_sampler(&SamplerInfo::new().reduction(reduction)).unwrap();
        studio.run(|commands| {
            commands.barrier(Access::ComputeWrite, Access::ComputeWrite);
            commands.set_pipeline(&pipeline);
            commands.push_constant(&studio.address(to));
            commands.push_constant_at(8, &image.default_view());
            commands.push_constant_at(16, &sampler);
            commands.dispatch(1, 1, 1);
        });
        assert_eq!(studio.read_buffer::<f32>(to).unwrap(), [value]);
    }
}

#[test]
fn each_absent_feature_is_named() {
    let studio = Studio::with(DeviceInfo::new().disabled_features(Features::all()));
    let pipeline = |info| studio.try_pipeline(&info).unwrap_err();
    let pool = |kind| studio.create_query_pool(&QueryPoolInfo::new(kind, 1)).unwrap_err();
    let image = |format| studio.create_image(&ImageInfo::new_2d(format, 8, 8)).unwrap_err();
    let sampler = studio.create_sampler(&SamplerInfo::new().reduction(Reduction::Min));
    for (error, feature) in [
        (pipeline(studio.plain().conservative(true)), "CONSERVATIVE_RASTERIZATION"),
        (pipeline(studio.plain().line_width(2.0)), "WIDE_LINES"),
        (pipeline(studio.shaded().color(two_sources())), "DUAL_SOURCE_BLEND"),
        (pool(QueryKind::PreciseOcclusion), "PRECISE_OCCLUSION"),
        (pool(QueryKind::Statistics), "PIPELINE_STATISTICS"),
        (image(Format::Astc8x5Srgb), "ASTC_FORMATS"),
        (image(Format::EacRg11Snorm), "ETC2_FORMATS"),
        (image(Format::Bc1RgbUnorm), "BC_FORMATS"),
        (sampler.unwrap_err(), "MIN_MAX_SAMPLER"),
    ] {
        assert_error(&error, MissingFeature, &[feature]);
    }
}

#[test]
fn narrow_srgb_is_decoded_and_bc1_without_alpha_is_opaque() {
    let studio = Studio::new();
    let body = "pixel = texelFetch(daxa_texture2D(push.image), ivec2(0), 0);";
    let fragment = studio.fragment("layout(location = 0) out vec4 pixel;", body);
    let pipeline = studio.pipeline(&studio.bare().fragment(fragment).color(COLOR));
    let hole: &[u8] = &[0, 0, 0, 0, 255, 255, 255, 255];
    for (format, bytes, expected) in [
        (Format::R8Srgb, &[188][..], [0.503, 0.0, 0.0, 1.0]),
        (Format::Rg8Srgb, &[255, 188], [1.0, 0.503, 0.0, 1.0]),
        (Format::Bc1RgbUnorm, hole, [0.0, 0.0, 0.0, 1.0]),
        (Format::Bc1Unorm, hole, [0.0; 4]),
    ] {
        let info = ImageInfo::new_2d(format, 1, 1).usage(ImageUsage::SAMPLED);
        let Ok(image) = studio.create_image(&info) else {
            assert!(!format.is_compressed() && studio.format_usage(format).is_empty());
            continue;
        };
        studio.write_image(image, bytes, Access::None, Access::FragmentSampled).unwrap();
        let canvas = studio.paint(&pipeline, &four_bars(), |pass| {
            pass.push_constant_at(8, &image.default_view());
            pass.draw(0..6, 0..1);
        });
        assert_near(studio.texels(canvas)[0], expected);
    }
}
