//! Meshes from formulas.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};

use super::{Mesh, Vertex};

/// A ball of radius 1.
pub(super) fn ball() -> Mesh {
    surface([32, 16], |u, v| around(u, (PI * v).sin(), (PI * v).cos()))
}

/// A cube from -1 to 1.
pub(super) fn cube() -> Mesh {
    let mut cube = Mesh::default();
    for (axis, side) in (0..3).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]) {
        let [out, across, up] = [0, 1, 2].map(|turn| Vec3::AXES[(axis + turn) % 3]);
        let face =
            surface([1, 1], |u, v| out * side + across * (2.0 * u - 1.0) + up * (2.0 * v - 1.0));
        cube.append(face);
    }
    cube
}

/// A square from -1 to 1 on the ground, over which a picture repeats `repeats` times each way.
pub(super) fn ground(repeats: f32) -> Mesh {
    let mut mesh = surface([1, 1], |u, v| Vec3::new(2.0 * u - 1.0, 0.0, 2.0 * v - 1.0));
    for vertex in &mut mesh.vertices {
        vertex.uv = vertex.uv.to_array().map(|it| it * repeats).into();
    }
    mesh
}

/// A cylinder of radius 1 that stands on the ground, is 1 high, and is closed on top.
pub(super) fn drum() -> Mesh {
    let mut drum = surface([48, 1], |u, v| around(u, 1.0, v));
    let mut top = surface([48, 1], |u, v| around(u, v, 1.0));
    for vertex in &mut top.vertices {
        vertex.uv = [vertex.position.x / 2.0, vertex.position.z / 2.0].into();
    }
    drum.append(top);
    drum
}

/// A tube along a trefoil knot, which stands upright and reaches about 1 from its middle.
pub(super) fn knot() -> Mesh {
    let curve = |u: f32| {
        let (radius, turn) = (0.62 + 0.3 * (3.0 * TAU * u).cos(), 2.0 * TAU * u);
        Vec3::new(radius * turn.sin(), radius * turn.cos(), 0.34 * (3.0 * TAU * u).sin())
    };
    surface([120, 14], |u, v| {
        let along = (curve(u + 0.004) - curve(u - 0.004)).normalize();
        let side = along.cross(Vec3::Z).normalize();
        curve(u) + 0.17 * (side * (TAU * v).cos() + along.cross(side) * (TAU * v).sin())
    })
}

/// The point after `turns` around the `y` axis.
pub(super) fn around(turns: f32, radius: f32, y: f32) -> Vec3 {
    Vec3::new(radius * (TAU * turns).sin(), y, radius * (TAU * turns).cos())
}

/// A grid of quads over `point`, whose two arguments go from 0 to 1.
fn surface([columns, rows]: [u32; 2], point: impl Fn(f32, f32) -> Vec3) -> Mesh {
    const STEP: f32 = 1e-3;
    let mut mesh = Mesh::default();
    for (column, row) in (0..=rows).flat_map(|row| (0..=columns).map(move |column| (column, row))) {
        let uv = Vec2::new(column as f32 / columns as f32, row as f32 / rows as f32);
        // A little inside the edge, as a pole has no direction along `u`.
        let (u, v) = (uv.x, uv.y.clamp(2.0 * STEP, 1.0 - 2.0 * STEP));
        let along_u = point(u + STEP, v) - point(u - STEP, v);
        let along_v = point(u, v + STEP) - point(u, v - STEP);
        mesh.vertices.push(Vertex {
            position: point(uv.x, uv.y).to_array().into(),
            normal: along_u.cross(along_v).normalize_or_zero().to_array().into(),
            uv: uv.to_array().into(),
            color: [1.0; 4].into(),
        });
        if column < columns && row < rows {
            let here = row * (columns + 1) + column;
            let below = here + columns + 1;
            mesh.triangles.extend([[here, here + 1, below + 1], [here, below + 1, below]]);
        }
    }
    mesh
}

impl Mesh {
    fn append(&mut self, other: Self) {
        let first = self.vertices.len() as u32;
        self.triangles.extend(other.triangles.iter().map(|it| it.map(|index| first + index)));
        self.vertices.extend(other.vertices);
    }
}
