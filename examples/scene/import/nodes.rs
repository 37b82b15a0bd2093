//! Flattens the tree of nodes into objects and a camera.

use std::collections::{HashMap, HashSet};

use glam::{Affine3A, Mat4, Vec3};
use gltf::json::camera::Type;
use gltf::{Document, Node, json};

use super::accessors::Accessors;
use super::files::Buffers;
use super::materials::Materials;
use super::{Result, ensure, meshes};
use crate::scene::{Camera, Lens, Object, Scene};

const MAX_OBJECTS: usize = 1 << 20;

struct Gatherer<'a> {
    scene: Scene,
    accessors: Accessors<'a>,
    materials: Materials<'a>,
    /// For each mesh of the file that was read, the mesh and the material of each primitive.
    parts: HashMap<usize, Vec<(usize, usize)>>,
}

pub(super) fn gather(document: &Document, buffers: &Buffers) -> Result<Scene> {
    let mut all = Gatherer {
        scene: Scene::default(),
        accessors: Accessors::new(buffers),
        materials: Materials::new(buffers),
        parts: HashMap::new(),
    };
    // With a list instead of recursion, no depth overflows the stack.
    let mut waiting: Vec<_> =
        roots(document).into_iter().rev().map(|it| (it, Mat4::IDENTITY)).collect();
    let mut seen = HashSet::new();
    while let Some((node, parent)) = waiting.pop() {
        let number = node.index();
        ensure!(seen.insert(number), "node {number} is its own ancestor, or has two parents");
        let to_world = parent * Mat4::from_cols_array_2d(&node.transform().matrix());
        ensure!(to_world.is_finite(), "the transform of node {number} is not finite");
        if let Some(mesh) = node.mesh() {
            all.add_objects(&mesh, Affine3A::from_mat4(to_world))?;
        }
        if let (None, Some(number)) = (all.scene.camera, node.camera().map(|it| it.index())) {
            let camera = camera(&buffers.root.cameras[number], to_world);
            all.scene.camera = Some(camera.map_err(|cause| format!("camera {number}: {cause}"))?);
        }
        let first_child = waiting.len();
        waiting.extend(node.children().map(|child| (child, to_world)));
        waiting[first_child..].reverse();
    }
    Ok(all.scene)
}

/// In a file with no scene, those are all nodes without a parent.
fn roots(document: &Document) -> Vec<Node<'_>> {
    if let Some(scene) = document.default_scene().or_else(|| document.scenes().next()) {
        return scene.nodes().collect();
    }
    let children: HashSet<_> =
        document.nodes().flat_map(|node| node.children()).map(|child| child.index()).collect();
    document.nodes().filter(|node| !children.contains(&node.index())).collect()
}

impl Gatherer<'_> {
    fn add_objects(&mut self, source: &gltf::Mesh, to_world: Affine3A) -> Result<()> {
        // A scale of zero is how glTF hides a node.
        if !to_world.matrix3.determinant().is_normal() {
            return Ok(());
        }
        let (number, scene) = (source.index(), &mut self.scene);
        if !self.parts.contains_key(&number) {
            let mut parts = Vec::new();
            for primitive in source.primitives() {
                let mesh = meshes::read(&primitive, &mut self.accessors).map_err(|cause| {
                    format!("mesh {number}, primitive {}: {cause}", primitive.index())
                })?;
                if let Some(mesh) = mesh {
                    parts.push((
                        scene.meshes.len(),
                        self.materials.add(&primitive.material(), scene)?,
                    ));
                    scene.meshes.push(mesh);
                }
            }
            self.parts.insert(number, parts);
        }
        let parts = self.parts[&number].iter();
        scene.objects.extend(parts.map(|&(mesh, material)| Object { mesh, material, to_world }));
        ensure!(scene.objects.len() <= MAX_OBJECTS, "it has more than {MAX_OBJECTS} objects");
        Ok(())
    }
}

/// The picture's own shape decides how wide the view is.
fn camera(source: &json::Camera, to_world: Mat4) -> Result<Camera> {
    let (lens, near) = match (source.type_.unwrap(), &source.perspective, &source.orthographic) {
        (Type::Perspective, Some(lens), _) => {
            let (angle, near) = (lens.yfov, lens.znear);
            ensure!(
                (1e-4..std::f32::consts::PI).contains(&angle),
                "its yfov of {angle} is not between 0 and π"
            );
            ensure!(near > 0.0 && near.is_finite(), "its znear of {near} has to be above 0");
            (Lens::Perspective(angle), near)
        }
        (Type::Orthographic, _, Some(lens)) => {
            let (half_height, near) = (lens.ymag, lens.znear);
            ensure!(half_height.is_normal(), "it cannot have a ymag of {half_height}");
            ensure!(near >= 0.0 && near.is_finite(), "it cannot have a znear of {near}");
            (Lens::Orthographic(half_height), near)
        }
        _ => return Err("it has no values for its type".into()),
    };
    let [up, backwards] = [Vec3::Y, Vec3::Z].map(|axis| to_world.transform_vector3(axis));
    let camera = Camera::new(to_world.w_axis.truncate(), backwards, up, lens, near);
    ensure!(camera.axes.is_finite(), "the transform of its node gives it no direction");
    Ok(camera)
}
