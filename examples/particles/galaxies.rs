//! Where the bodies start.

use std::f32::consts::TAU;

use glam::{Quat, Vec3};

use super::simulation::{Body, SOFTENING};

const CORE_MASS: f32 = 1.0;
const DISC_MASS: f32 = 0.1;

/// Two discs of stars around heavy cores. The same count gives the same bodies.
pub(crate) fn on_collision_course(count: u32) -> Vec<Body> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut body = |index: u32| {
        let galaxy = index % 2;
        let side = if galaxy == 0 { 1.0 } else { -1.0 };
        let mut position = side * Vec3::new(-1.5, -0.75, 0.0);
        let mut velocity = side * Vec3::new(0.5, -0.1, 0.0);
        let is_core = index < 2;
        if !is_core {
            let radius = 0.15 + 0.85 * random.f32();
            let tilt = Quat::from_rotation_x(0.7 * galaxy as f32);
            let turn = tilt * Quat::from_rotation_z(TAU * random.f32());
            // The speed of a circular orbit around the core and the stars further in.
            let inside = CORE_MASS + DISC_MASS * radius;
            let speed = radius * (inside / radius.hypot(SOFTENING).powi(3)).sqrt();
            position += turn * Vec3::X * radius;
            velocity += turn * Vec3::Y * speed;
        }
        Body {
            position: position.to_array().into(),
            mass: if is_core { CORE_MASS } else { 2.0 * DISC_MASS / count as f32 },
            velocity: velocity.to_array().into(),
            galaxy,
        }
    };
    (0..count).map(&mut body).collect()
}
