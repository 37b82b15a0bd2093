//! Materials, and the pictures that they use.

use std::collections::HashMap;
use std::io::Cursor;

use daxa::{AddressMode, Filter, SamplerInfo};
use glam::Affine2;
use gltf::material::AlphaMode;
use gltf::texture::{Info, MagFilter, WrappingMode};
use image::{ImageReader, RgbaImage};

use super::files::Buffers;
use super::{Result, ensure};
use crate::scene::{Map, Material, Picture, Scene};

/// The set of a vertex's coordinates that each of a material's maps reads. A vertex here has one
/// set, which is the first of these.
pub(super) fn coordinate_sets(material: &gltf::Material) -> Vec<u32> {
    let surface = material.pbr_metallic_roughness();
    let maps = [
        surface.base_color_texture(),
        surface.metallic_roughness_texture(),
        material.emissive_texture(),
    ];
    let set = |map: Info| {
        map.texture_transform().and_then(|it| it.tex_coord()).unwrap_or(map.tex_coord())
    };
    maps.into_iter().flatten().map(set).collect()
}

/// Adds each material and picture to the scene when it is first used.
pub(super) struct Materials<'a> {
    buffers: &'a Buffers<'a>,
    /// By the number in the file. `None` is glTF's default material.
    materials: HashMap<Option<usize>, usize>,
    /// By the number in the file, and whether it is read as colours.
    pictures: HashMap<(usize, bool), usize>,
}

impl<'a> Materials<'a> {
    pub(super) fn new(buffers: &'a Buffers<'a>) -> Self {
        Self { buffers, materials: HashMap::new(), pictures: HashMap::new() }
    }

    /// The place of the material in `scene`.
    pub(super) fn add(&mut self, source: &gltf::Material, scene: &mut Scene) -> Result<usize> {
        if let Some(&place) = self.materials.get(&source.index()) {
            return Ok(place);
        }
        let surface = source.pbr_metallic_roughness();
        let material = Material {
            color: surface.base_color_factor(),
            color_map: self.map(surface.base_color_texture(), true, scene)?,
            metalness: surface.metallic_factor(),
            roughness: surface.roughness_factor(),
            finish_map: self.map(surface.metallic_roughness_texture(), false, scene)?,
            emission: source.emissive_factor(),
            emission_map: self.map(source.emissive_texture(), true, scene)?,
            alpha_cutoff: match source.alpha_mode() {
                AlphaMode::Opaque => 0.0,
                AlphaMode::Mask => source.alpha_cutoff().unwrap_or(0.5),
                // A visibility buffer has one surface for each texel, so nothing can blend.
                AlphaMode::Blend => 0.5,
            },
        };
        self.materials.insert(source.index(), scene.materials.len());
        scene.materials.push(material);
        Ok(scene.materials.len() - 1)
    }

    fn map(&mut self, info: Option<Info>, is_color: bool, scene: &mut Scene) -> Result<Map> {
        let Some(info) = info else { return Ok(None) };
        let texture = info.texture();
        let transform = info.texture_transform().map_or(Affine2::IDENTITY, |it| {
            // glTF turns counter-clockwise, with v pointing down.
            Affine2::from_scale_angle_translation(
                it.scale().into(),
                -it.rotation(),
                it.offset().into(),
            )
        });
        ensure!(
            transform.is_finite(),
            "texture {} has a transform that is not finite",
            texture.index()
        );
        let number = texture.source().index();
        let place = *self.pictures.entry((number, is_color)).or_insert(scene.pictures.len());
        if place == scene.pictures.len() {
            let texels = self.decode(number).map_err(|cause| format!("image {number}: {cause}"))?;
            scene.pictures.push(Picture { texels, is_color });
        }

        let source = texture.sampler();
        let nearest = source.mag_filter() == Some(MagFilter::Nearest);
        let mut sampler =
            SamplerInfo::new().filter(if nearest { Filter::Nearest } else { Filter::Linear });
        for (mode, wrap) in sampler.address_modes.iter_mut().zip([source.wrap_s(), source.wrap_t()])
        {
            *mode = match wrap {
                WrappingMode::ClampToEdge => AddressMode::ClampToEdge,
                WrappingMode::MirroredRepeat => AddressMode::MirroredRepeat,
                WrappingMode::Repeat => AddressMode::Repeat,
            };
        }
        Ok(Some((place, sampler, transform)))
    }

    /// Goes by the content, as names and MIME types are often wrong. The reader refuses a picture
    /// of more than 512 MiB.
    fn decode(&self, number: usize) -> Result<RgbaImage> {
        let image = &self.buffers.root.images[number];
        let bytes = match (image.buffer_view, &image.uri) {
            (Some(view), _) => self.buffers.view(view)?.to_vec(),
            (None, Some(uri)) => self.buffers.fetch(uri)?,
            (None, None) => return Err("it has neither a URI nor a buffer view".into()),
        };
        let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format();
        let picture = reader.map_err(Into::into).and_then(ImageReader::decode);
        let picture = picture.map_err(|cause| format!("it is no readable PNG or JPEG: {cause}"))?;
        Ok(picture.into_rgba8())
    }
}
