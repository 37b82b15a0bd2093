//! The nodes that draw the scene into the images `depth` and `hdr`.

use daxa::graph::{Context, FrameGraph, History, ImageDesc, Multiplex, Registry};
use daxa::{Access, ClearValue, DepthBias, RasterOverrides, RasterPipeline, RenderPass};
use glam::camera::rh::proj::vulkan::{orthographic, perspective};
use glam::camera::rh::view::look_at_mat4;
use glam::{Mat4, Vec2, Vec3};

use crate::pipelines::{DEPTH, HDR, Pipelines};
use crate::{Cuboid, Lighting, Sun, Viewer};

/// The floor, and a square of pillars on it.
const GRID: u32 = 9;
const BOX_COUNT: u32 = 1 + GRID * GRID;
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
    let boxes = graph.register_node("boxes", |r| {
        let buffer =
            r.multiplex(Multiplex::ONCE).create_buffer_of::<Cuboid>("boxes", BOX_COUNT.into());
        let buffer = buffer.access(Access::TransferWrite);
        let boxes: Vec<_> = (0..BOX_COUNT).map(cuboid).collect();
        move |commands, ctx| commands.write_buffer(ctx[buffer], &boxes)
    });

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

    [boxes, sun, shadows, camera, depth, lighting, sky].into_iter().for_each(|node| node.detach());
}

/// Draws the scene through the `camera` of the node's own namespace.
fn draw_boxes(
    r: &Registry,
    pipeline: &RasterPipeline,
) -> impl FnMut(&mut RenderPass, &mut Context) + use<> {
    let camera = r.read_blob::<Camera>("camera").handle();
    r.uniform(0, Viewer::default())
        .bind(r.read_buffer("/boxes").access(Access::VertexRead), |to| &mut to.boxes)
        .bind_part(camera, |camera| camera.view.to_cols_array_2d(), |to| &mut to.view)
        .bind_part(camera, |camera| camera.projection.to_cols_array_2d(), |to| &mut to.projection);
    let pipeline = pipeline.clone();
    move |pass, _| {
        pass.set_pipeline(&pipeline);
        pass.draw(0..36, 0..BOX_COUNT);
    }
}

fn cuboid(number: u32) -> Cuboid {
    let Some(pillar) = number.checked_sub(1) else {
        let (centre, half_size) = ([0.0, -0.2, 0.0].into(), [8.0, 0.2, 8.0].into());
        return Cuboid { centre, half_size, albedo: [0.45, 0.43, 0.42].into(), glow: 0.0 };
    };
    let [x, z] = [pillar % GRID, pillar / GRID].map(|cell| 1.5 * (cell as f32 - (GRID / 2) as f32));
    let hue = [0.0, 2.1, 4.2].map(|phase| 0.5 + 0.45 * (0.9 * pillar as f32 + phase).cos());
    let (width, height, albedo, glow) = match pillar % 13 {
        5 => (0.12, 0.9, hue, 14.0),
        _ => (0.35, 0.15 + 0.07 * (pillar * 37 % 11) as f32, hue.map(|it| 0.35 * it + 0.39), 0.0),
    };
    let (centre, half_size) = ([x, height, z].into(), [width, height, width].into());
    Cuboid { centre, half_size, albedo: albedo.into(), glow }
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
