//! The nodes that draw the scene into the images `depth` and `hdr`.

use daxa::graph::{Context, FrameGraph, History, ImageDesc, Multiplex, Registry};
use daxa::{Access, ClearValue, DepthBias, RasterOverrides, RasterPipeline, RenderPass};
use glam::camera::rh::proj::vulkan::{orthographic, perspective};
use glam::camera::rh::view::look_at_mat4;
use glam::{Mat4, Vec2, Vec3};

use crate::pipelines::{DEPTH, HDR, Pipelines};
use crate::{BOX_COUNT, Lighting, Sun, Viewer};

const TO_SUN: Vec3 = Vec3::new(-0.75, 0.5, 0.15);
const FAR: ClearValue = ClearValue::DepthStencil(1.0, 0);

/// A blob: what the nodes of one frame tell each other about a point of view.
#[derive(Default)]
pub(crate) struct Camera {
    view: Mat4,
    projection: Mat4,
    /// Both, without the jitter that anti-aliasing adds.
    pub(crate) world_to_clip: Mat4,
}

pub(crate) fn register(graph: &mut FrameGraph, pipelines: &Pipelines, eyes: u32) {
    let sun = graph.register_node("shadows/sun", |r| {
        let sun = r.multiplex(Multiplex::ONCE).create_blob("camera").handle();
        move |_, ctx| {
            let view = look_at_mat4(20.0 * TO_SUN, Vec3::ZERO, Vec3::Y);
            let projection = orthographic(-11.0, 11.0, -8.0, 8.0, 1.0, 40.0);
            ctx[sun] = Camera { view, projection, world_to_clip: projection * view };
        }
    });

    let shadows = graph.register_pass("shadows/draw", |r, pass| {
        r.multiplex(Multiplex::ONCE);
        pass.depth(r.create_image("map", ImageDesc::new_2d(DEPTH, [1024, 1024]))).clear(FAR);
        pass.overrides(RasterOverrides::new().depth_bias(DepthBias::new(2.0, 1.5)));
        draw_boxes(r, &pipelines.depth)
    });

    let camera = graph.register_node("camera", |r| {
        let camera = r.create_blob("camera").history(History::Zeroed).handle();
        let size = r.resolution("eye", 1.0);
        move |_, ctx| {
            let side = ctx.index().viewport as f32 - (eyes - 1) as f32 / 2.0;
            ctx[camera] = orbit(ctx.frame(), side, ctx.resolution(size));
        }
    });

    let depth = graph.register_pass("depth", |r, pass| {
        let depth = r.create_image("depth", ImageDesc::new_2d(DEPTH, r.resolution("eye", 1.0)));
        pass.allow_wireframe().depth(depth).clear(FAR);
        draw_boxes(r, &pipelines.depth)
    });

    let lighting = graph.register_pass("lighting", |r, pass| {
        let hdr = r.create_image("hdr", ImageDesc::new_2d(HDR, r.resolution("eye", 1.0)));
        pass.allow_wireframe().color(hdr).clear(ClearValue::Zero);
        pass.depth_read_only("depth");
        let shadow_map = r.read_image("shadows/map").access(Access::FragmentSampled);
        r.push_constant(Lighting { shadow_sampler: pipelines.shadow, ..Lighting::default() })
            .bind(shadow_map, |push| &mut push.shadow_map);
        let sun = r.read_blob::<Camera>("shadows/camera").handle();
        r.uniform(1, Sun { to_sun: TO_SUN.normalize().to_array().into(), ..Sun::default() })
            .bind_part(
                sun,
                |sun| sun.world_to_clip.to_cols_array_2d(),
                |to| &mut to.world_to_shadow,
            );
        draw_boxes(r, &pipelines.lighting)
    });

    // It has the attachments of the node before it, so the two share a render pass.
    let sky = graph.register_pass("sky", |_, pass| {
        pass.color("hdr");
        pass.depth_read_only("depth");
        let pipeline = pipelines.sky.clone();
        move |pass, _| {
            pass.set_pipeline(&pipeline);
            pass.draw(0..3, 0..1);
        }
    });

    [sun, shadows, camera, depth, lighting, sky].into_iter().for_each(|node| node.detach());
}

/// Draws the scene through the `camera` of the node's own namespace.
fn draw_boxes(
    r: &Registry,
    pipeline: &RasterPipeline,
) -> impl FnMut(&mut RenderPass, &mut Context) + use<> {
    let camera = r.read_blob::<Camera>("camera").handle();
    r.uniform(0, Viewer::default())
        .bind_part(camera, |camera| camera.view.to_cols_array_2d(), |to| &mut to.view)
        .bind_part(camera, |camera| camera.projection.to_cols_array_2d(), |to| &mut to.projection);
    let pipeline = pipeline.clone();
    move |pass, _| {
        pass.set_pipeline(&pipeline);
        pass.draw(0..36, 0..BOX_COUNT);
    }
}

fn orbit(frame: u64, side: f32, [width, height]: [u32; 2]) -> Camera {
    let (size, angle) = (Vec2::new(width as f32, height as f32), 0.55 + 0.002 * frame as f32);
    let eye = Vec3::new(11.0 * angle.sin(), 4.5, 11.0 * angle.cos());
    let view =
        Mat4::from_translation(-0.3 * side * Vec3::X) * look_at_mat4(eye, Vec3::ZERO, Vec3::Y);
    let projection = perspective(0.85, size.x / size.y, 0.5, 50.0);
    // Steps by the plastic number spread evenly over a pixel.
    let jitter = ((frame % 64) as f32 * Vec2::new(0.754_877_7, 0.569_840_3)).fract() - 0.5;
    let jitter = Mat4::from_translation((2.0 * jitter / size).extend(0.0));
    Camera { view, projection: jitter * projection, world_to_clip: projection * view }
}
