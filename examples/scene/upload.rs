//! Puts a scene on the GPU: a buffer for each mesh, an image for each picture, and lists of both.

use daxa::bytemuck::Pod;
use daxa::*;
use glam::{Mat3, Vec3};

use super::{Camera, Lens, Map, Picture, Scene, World, shared};

const TO_SUN: Vec3 = Vec3::new(-0.72, 0.56, 0.41);

/// A scene on the GPU, which is destroyed on drop.
pub(crate) struct GpuScene {
    device: Device,
    /// What shaders start from.
    pub(crate) world: BufferPtr<World>,
    /// The host's copy of that.
    pub(crate) contents: World,
    /// The vertices and the triangles of each mesh.
    pub(crate) meshes: Vec<(BufferId, BufferId)>,
    buffers: Vec<BufferId>,
    images: Vec<ImageId>,
    samplers: Vec<SamplerId>,
}

impl GpuScene {
    /// For a picture of this size, whose shaders read the materials' images with `sampled`.
    pub(crate) fn new(
        device: &Device,
        scene: &Scene,
        [width, height]: [u32; 2],
        sampled: AccessSet,
    ) -> Result<Self> {
        let mut this = Self {
            device: device.clone(),
            world: BufferPtr::NULL,
            contents: World::default(),
            meshes: Vec::new(),
            buffers: Vec::new(),
            images: Vec::new(),
            samplers: Vec::new(),
        };
        let mut commands = device.create_command_recorder(&CommandRecorderInfo::new())?;
        for picture in &scene.pictures {
            let image = this.add_image(picture)?;
            commands.generate_mips(image, Access::TransferRead, sampled);
        }
        device.submit(commands.finish()?)?;
        let objects = this.add_objects(scene)?;

        let (bounds @ (centre, radius), aspect) = (scene.bounds(), width as f32 / height as f32);
        let camera = scene.camera.unwrap_or_else(|| Camera::fitted(bounds, aspect));
        let (to_sun, lens) = (TO_SUN.normalize(), Lens::Orthographic(radius));
        let sun = Camera::new(centre + to_sun * radius * 1.1, to_sun, Vec3::Y, lens, 0.0);
        this.contents = World {
            objects,
            camera: camera.view(aspect, bounds),
            sun: sun.view(1.0, bounds),
            to_sun: to_sun.to_array().into(),
            radius,
        };
        let world = this.add_buffer("world", &[this.contents])?;
        this.world = this.pointer(world)?;
        Ok(this)
    }

    fn add_objects(&mut self, scene: &Scene) -> Result<BufferPtr<shared::Object>> {
        let materials = self.add_materials(scene)?;
        for mesh in &scene.meshes {
            let vertices = self.add_buffer("vertices", &mesh.vertices)?;
            let triangles = self.add_buffer("triangles", &mesh.triangles)?;
            self.meshes.push((vertices, triangles));
        }
        let objects = scene.objects.iter().map(|object| {
            let (vertices, triangles) = self.meshes[object.mesh];
            let normal_to_world = Mat3::from(object.to_world.matrix3).inverse().transpose();
            Ok(shared::Object {
                vertices: self.pointer(vertices)?,
                triangles: self.pointer(triangles)?,
                material: materials.advance(object.material as i64),
                to_world: object.to_world.to_cols_array_2d().into(),
                normal_to_world: normal_to_world.to_cols_array_2d().into(),
                ..shared::Object::default()
            })
        });
        let objects = self.add_buffer("objects", &objects.collect::<Result<Vec<_>>>()?)?;
        self.pointer(objects)
    }

    fn add_materials(&mut self, scene: &Scene) -> Result<BufferPtr<shared::Material>> {
        let materials = scene.materials.iter().map(|material| {
            Ok(shared::Material {
                color_map: self.add_map(&material.color_map)?,
                finish_map: self.add_map(&material.finish_map)?,
                emission_map: self.add_map(&material.emission_map)?,
                color: material.color.into(),
                emission: material.emission.into(),
                metalness: material.metalness,
                roughness: material.roughness,
                alpha_cutoff: material.alpha_cutoff,
            })
        });
        let materials = materials.collect::<Result<Vec<_>>>()?;
        let materials = self.add_buffer("materials", &materials)?;
        self.pointer(materials)
    }

    fn add_map(&mut self, map: &Map) -> Result<shared::Map> {
        let Some((picture, sampler, transform)) = map else { return Ok(shared::Map::default()) };
        // Equal samplers share a slot, so each map can ask for its own.
        let sampler_id = self.device.create_sampler(sampler)?;
        self.samplers.push(sampler_id);
        let (view, transform) =
            (self.images[*picture].default_view(), transform.to_cols_array_2d());
        Ok(shared::Map { view, sampler_id, transform: transform.into() })
    }

    /// Only its first mip is filled.
    fn add_image(&mut self, Picture { texels, is_color }: &Picture) -> Result<ImageId> {
        let format = if *is_color { Format::Rgba8Srgb } else { Format::Rgba8Unorm };
        let info = ImageInfo::new_2d(format, texels.width(), texels.height()).all_mips();
        let image = self.device.create_image(&info.usage(ImageUsage::SAMPLED).name("picture"))?;
        self.images.push(image);
        self.device.write_image(image, texels.as_raw(), Access::None, Access::TransferRead)?;
        Ok(image)
    }

    fn add_buffer<T: Pod>(&mut self, name: &str, values: &[T]) -> Result<BufferId> {
        let info = BufferInfo::new(size_of_val(values) as u64).name(name);
        let buffer = self.device.create_buffer(&info)?;
        self.buffers.push(buffer);
        self.device.write_buffer(buffer, values)?;
        Ok(buffer)
    }

    fn pointer<T>(&self, buffer: BufferId) -> Result<BufferPtr<T>> {
        Ok(BufferPtr::new(self.device.buffer_device_address(buffer)?))
    }
}

impl Drop for GpuScene {
    fn drop(&mut self) {
        // Only a lost device refuses these, and it frees everything by itself.
        self.buffers.iter().for_each(|&it| drop(self.device.destroy_buffer(it)));
        self.images.iter().for_each(|&it| drop(self.device.destroy_image(it)));
        self.samplers.iter().for_each(|&it| drop(self.device.destroy_sampler(it)));
    }
}
