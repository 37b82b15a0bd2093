//! The scenes of `visibility_buffer` and `path_tracer`: made up or read from glTF, then uploaded.

mod camera;
mod courtyard;
mod import;
mod options;
mod order;
mod shapes;
mod upload;

use daxa::SamplerInfo;
use glam::{Affine3A, Vec3};
use image::RgbaImage;

pub(crate) use camera::{Camera, Lens};
pub(crate) use import::{ImportError, import};
pub(crate) use options::Options;
pub(crate) use shared::{Vertex, World};
pub(crate) use upload::GpuScene;

/// The structs that shaders read.
mod shared {
    daxa::include_shared!("shaders/scene/shared.inl");
}

/// A scene on the host. Every number in it names something that exists, and every coordinate is
/// finite. Up is `y`.
#[derive(Debug, Default)]
pub(crate) struct Scene {
    /// What its file has that is not drawn as the file means it.
    pub(crate) ignored: Vec<String>,
    pub(crate) meshes: Vec<Mesh>,
    pub(crate) pictures: Vec<Picture>,
    pub(crate) materials: Vec<Material>,
    pub(crate) objects: Vec<Object>,
    /// Without one, the view is fitted to the objects.
    pub(crate) camera: Option<Camera>,
}

/// At least one triangle.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Mesh {
    pub(crate) vertices: Vec<Vertex>,
    pub(crate) triangles: Vec<[u32; 3]>,
}

#[derive(Debug)]
pub(crate) struct Picture {
    pub(crate) texels: RgbaImage,
    /// Whether it holds colours, which are in sRGB, rather than plain numbers.
    pub(crate) is_color: bool,
}

/// The number of a picture, how it is read, and the way from a vertex's coordinates to its own.
pub(crate) type Map = Option<(usize, SamplerInfo, glam::Affine2)>;

/// The fields are those of the shaders' `Material`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Material {
    pub(crate) color: [f32; 4],
    pub(crate) color_map: Map,
    pub(crate) metalness: f32,
    pub(crate) roughness: f32,
    pub(crate) finish_map: Map,
    pub(crate) emission: [f32; 3],
    pub(crate) emission_map: Map,
    pub(crate) alpha_cutoff: f32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Object {
    pub(crate) mesh: usize,
    pub(crate) material: usize,
    /// Invertible.
    pub(crate) to_world: Affine3A,
}

impl Scene {
    /// The centre and the radius of a sphere around all objects.
    pub(crate) fn bounds(&self) -> (Vec3, f32) {
        let position = |vertex: &Vertex| Vec3::from(vertex.position.to_array());
        let boxes: Vec<_> =
            self.meshes.iter().map(|mesh| extremes(mesh.vertices.iter().map(position))).collect();
        let [low, high] = extremes(self.objects.iter().flat_map(|object| {
            let ends = boxes[object.mesh];
            let corner =
                move |i: usize| Vec3::new(ends[i & 1].x, ends[i >> 1 & 1].y, ends[i >> 2].z);
            (0..8).map(move |i| object.to_world.transform_point3(corner(i)))
        }));
        (low.midpoint(high), low.distance(high) / 2.0)
    }
}

fn extremes(points: impl Iterator<Item = Vec3>) -> [Vec3; 2] {
    points.fold([Vec3::MAX, Vec3::MIN], |[low, high], point| [low.min(point), high.max(point)])
}
