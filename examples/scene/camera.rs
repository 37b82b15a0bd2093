//! Cameras, and the matrices that a rasteriser and a ray tracer need to see the same thing.

use glam::{Mat3, Mat4, Vec3, Vec4};

use super::shared::View;

/// The vertical angle of a view that is fitted to the scene.
const FITTED_ANGLE: f32 = 0.7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Camera {
    pub(crate) position: Vec3,
    /// Right, up and backwards, each of length one.
    pub(crate) axes: Mat3,
    pub(crate) lens: Lens,
    /// Nothing closer than this is seen. Nothing is too far away.
    pub(crate) near: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lens {
    /// With the angle from the bottom of the picture to the top.
    Perspective(f32),
    /// With the distance from the middle of the picture to the top.
    Orthographic(f32),
}

impl Camera {
    pub(super) fn new(position: Vec3, backwards: Vec3, up: Vec3, lens: Lens, near: f32) -> Self {
        let backwards = backwards.normalize();
        let right = up.cross(backwards).normalize();
        let axes = Mat3::from_cols(right, backwards.cross(right), backwards);
        Self { position, axes, lens, near }
    }

    /// Sees all of a sphere, from the front and a little from above.
    pub(super) fn fitted((centre, radius): (Vec3, f32), aspect: f32) -> Self {
        let narrowest = ((FITTED_ANGLE / 2.0).tan() * aspect.min(1.0)).atan();
        let backwards = Vec3::new(0.45, 0.35, 1.0).normalize();
        let position = centre + backwards * radius / narrowest.sin();
        Self::new(position, backwards, Vec3::Y, Lens::Perspective(FITTED_ANGLE), radius / 100.0)
    }

    /// The matrices for a picture whose width is `aspect` times its height, of things in a sphere.
    pub(super) fn view(&self, aspect: f32, (centre, radius): (Vec3, f32)) -> View {
        let Self { position, axes, lens, near } = *self;
        // Clip space has `y` pointing down. Depth is reversed, which suits floats far better.
        let (half_height, depth, translation) = match lens {
            Lens::Perspective(angle) => ((angle / 2.0).tan(), Vec4::NEG_W, Vec4::Z * near),
            Lens::Orthographic(half_height) => {
                let range = position.distance(centre) + 2.0 * radius;
                (half_height, Vec4::Z / range, Vec4::new(0.0, 0.0, 1.0 + near / range, 1.0))
            }
        };
        let (x, y) = (half_height * aspect, -half_height);
        let projection = Mat4::from_cols(Vec4::X / x, Vec4::Y / y, depth, translation);
        let to_view = Mat4::from_mat3(axes.transpose()) * Mat4::from_translation(-position);

        let through_lens = axes * Mat3::from_diagonal(Vec3::new(x, y, -1.0));
        let constant = |value| Mat3::from_cols(Vec3::ZERO, Vec3::ZERO, value);
        let (start, direction) = match lens {
            Lens::Perspective(_) => (through_lens * near, through_lens),
            Lens::Orthographic(_) => {
                (axes * Mat3::from_diagonal(Vec3::new(x, y, -near)), constant(-axes.z_axis))
            }
        };
        View {
            world_to_clip: (projection * to_view).to_cols_array_2d().into(),
            ray_origin: (constant(position) + start).to_cols_array_2d().into(),
            ray_direction: direction.to_cols_array_2d().into(),
        }
    }
}
