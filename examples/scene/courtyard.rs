//! The generated scene: a golden knot and a ring of painted balls, in front of a colonnade.

use std::f32::consts::{FRAC_PI_2, TAU};

use daxa::SamplerInfo;
use glam::{Affine3A, Quat, Vec3};
use image::{Rgba, RgbaImage};

use super::shapes::{self, around};
use super::{Camera, Lens, Material, Object, Picture, Scene};

const PICTURE_SIDE: u32 = 256;

/// In sRGB, with alpha.
type Color = [u8; 4];

const CREAM: Color = [238, 228, 208, 255];
const SAND: Color = [208, 192, 168, 255];
const SLATE: Color = [58, 78, 92, 255];
const PAINTS: [Color; 5] = [
    [208, 52, 44, 255],
    [18, 138, 140, 255],
    [242, 164, 28, 255],
    [36, 78, 168, 255],
    [112, 160, 56, 255],
];

/// The places of the meshes in the scene.
const BALL: usize = 0;
const CUBE: usize = 1;
const DRUM: usize = 2;
const KNOT: usize = 3;
const FLOOR: usize = 4;
const PANEL: usize = 5;

pub(super) fn generate() -> Scene {
    let (floor, panel) = (shapes::ground(10.0), shapes::ground(4.0));
    let meshes = vec![shapes::ball(), shapes::cube(), shapes::drum(), shapes::knot(), floor, panel];
    let (eye, target) = (Vec3::new(0.5, 2.45, 7.9), Vec3::new(0.0, 1.1, 0.0));
    let camera = Camera::new(eye, eye - target, Vec3::Y, Lens::Perspective(0.62), 0.1);
    let mut scene = Scene { meshes, camera: Some(camera), ..Scene::default() };

    let tiles = scene.paint(0.35, |u, v| {
        let [x, y] = [u, v].map(|it| ((2.0 * it).fract() - 0.5).abs());
        match (u < 0.5) == (v < 0.5) {
            _ if x + y > 0.86 => SLATE,
            _ if x.max(y) > 0.488 => [140, 128, 112, 255],
            true => CREAM,
            false => SAND,
        }
    });
    scene.place(FLOOR, tiles, Vec3::ZERO, Vec3::splat(10.0), Quat::IDENTITY);
    scene.add_centrepiece();
    scene.add_balls();
    scene.add_colonnade();
    scene
}

impl Scene {
    fn add_centrepiece(&mut self) {
        let marble = self.paint(0.25, |u, v| {
            let wave = 0.8 * (TAU * 2.0 * v).sin() + 0.35 * (TAU * (5.0 * v + 2.0 * u)).sin();
            if (TAU * 3.0 * u + 2.0 * wave).sin() > 0.97 { [128, 146, 156, 255] } else { SLATE }
        });
        for (radius, height) in [(1.5, 0.16), (1.15, 0.36)] {
            self.place(DRUM, marble, Vec3::ZERO, Vec3::new(radius, height, radius), Quat::IDENTITY);
        }
        let gold = self.metal([1.0, 0.68, 0.24], 0.22);
        self.place(KNOT, gold, Vec3::Y * 1.5, Vec3::splat(1.3), Quat::from_rotation_y(0.3));
    }

    /// Each that is not a mirror has a picture of its own.
    fn add_balls(&mut self) {
        let patterns: [fn(f32, f32) -> bool; 4] = [
            |u, _| (u * 6.0).fract() < 0.5,
            |u, v| ((u * 10.0).fract() - 0.5).hypot((v * 5.0).fract() - 0.5) > 0.27,
            |u, v| (u * 3.0 + v * 4.0).fract() < 0.6,
            |u, v| (v * 5.0 + ((u * 10.0).fract() - 0.5).abs()).fract() < 0.6,
        ];
        for i in 0..10 {
            let (pattern, paint) = (patterns[i % 4], PAINTS[i % 5]);
            let (material, radius) = match i {
                2 => (self.metal([0.92, 0.93, 0.95], 0.06), 0.75),
                7 => (self.metal([0.95, 0.55, 0.42], 0.15), 0.75),
                _ => (self.paint(0.2, |u, v| if pattern(u, v) { paint } else { CREAM }), 0.42),
            };
            let at = around((i as f32 + 0.5) / 10.0, 2.3 + radius, radius);
            let tilt = Quat::from_rotation_y(i as f32 * 2.0) * Quat::from_rotation_x(0.6);
            self.place(BALL, material, at, Vec3::splat(radius), tilt);
        }
    }

    fn add_colonnade(&mut self) {
        const COLUMNS: u32 = 20;
        const RADIUS: f32 = 6.5;
        let stone = self.paint(0.8, |_, v| if (v * 6.0).fract() < 0.03 { SAND } else { CREAM });
        let clay = self.paint(0.9, |_, _| [196, 104, 72, 255]);
        let lattice = self.paint(0.6, |u, v| {
            let ring = |x: f32, y: f32| (x.hypot(y) - 0.5).abs() < 0.05;
            let solid = ring(u - 0.5, v - 0.5) || ring(u.min(1.0 - u), v.min(1.0 - v));
            [24, 104, 108, if solid { 255 } else { 0 }]
        });
        self.materials[lattice].alpha_cutoff = 0.5;

        for column in 4..=16 {
            let [turns, next] = [0.0, 0.5].map(|step| (column as f32 + step) / COLUMNS as f32);
            let facing = Quat::from_rotation_y(TAU * turns);
            self.place(DRUM, stone, around(turns, RADIUS, 0.0), Vec3::new(0.24, 2.6, 0.24), facing);
            for y in [0.1, 2.55] {
                self.place(
                    CUBE,
                    clay,
                    around(turns, RADIUS, y),
                    Vec3::new(0.33, 0.1, 0.33),
                    facing,
                );
            }
            if column < 16 {
                let (facing, radius) = (Quat::from_rotation_y(TAU * next), RADIUS - 0.08);
                let beam = Vec3::new(1.07, 0.15 + 0.01 * (column % 2) as f32, 0.3);
                self.place(CUBE, stone, around(next, radius, 2.8), beam, facing);
                let upright = facing * Quat::from_rotation_x(FRAC_PI_2);
                self.place(PANEL, lattice, around(next, radius, 0.85), Vec3::splat(0.85), upright);
            }
        }
    }

    fn place(&mut self, mesh: usize, material: usize, at: Vec3, scale: Vec3, rotation: Quat) {
        let to_world = Affine3A::from_scale_rotation_translation(scale, rotation, at);
        self.objects.push(Object { mesh, material, to_world });
    }

    fn metal(&mut self, [red, green, blue]: [f32; 3], roughness: f32) -> usize {
        let color = [red, green, blue, 1.0];
        self.materials.push(Material { color, metalness: 1.0, roughness, ..Material::default() });
        self.materials.len() - 1
    }

    /// Adds a material whose picture has the colour `at` each place from (0, 0) to (1, 1).
    fn paint(&mut self, roughness: f32, at: impl Fn(f32, f32) -> Color) -> usize {
        let middle = |texel| (texel as f32 + 0.5) / PICTURE_SIDE as f32;
        let texels =
            RgbaImage::from_fn(PICTURE_SIDE, PICTURE_SIDE, |x, y| Rgba(at(middle(x), middle(y))));
        let color_map = Some((self.pictures.len(), SamplerInfo::new(), glam::Affine2::IDENTITY));
        self.pictures.push(Picture { texels, is_color: true });
        self.materials.push(Material {
            color: [1.0; 4],
            color_map,
            roughness,
            ..Material::default()
        });
        self.materials.len() - 1
    }
}
