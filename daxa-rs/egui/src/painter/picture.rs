//! The triangles of one frame, and the commands that draw them.

use std::ops::Range;
use std::sync::Arc;

use daxa::{
    Device, Error, ErrorKind, ImageViewId, RasterOverrides, Rect, RenderPass, Result, Viewport,
};
use egui::epaint::Primitive;
use egui::{ClippedPrimitive, Mesh, PaintCallbackInfo, TextureId};

use super::pipelines::Pipelines;
use super::textures::Textures;
use super::views::Source;
use crate::shaders::{DaxaEguiDraw, DaxaEguiVertex, is_linear};

/// In points, past the edge of any target.
const FAR: f32 = 1e5;

type DrawFn = dyn Fn(&mut RenderPass<'_>, PaintCallbackInfo) + Send + Sync;

pub(super) struct Callback(pub(super) Box<DrawFn>);

#[derive(Default)]
pub(super) struct Picture {
    vertices: Vec<DaxaEguiVertex>,
    /// Each is less than the number of vertices, which is what makes the shader safe.
    indices: Vec<u32>,
    /// With their clip rectangles.
    items: Vec<(egui::Rect, Item)>,
    pixels_per_point: f32,
}

enum Item {
    Mesh { indices: Range<u32>, texture: Texture, blends: bool },
    Callback { rect: egui::Rect, callback: Arc<Callback> },
}

enum Texture {
    Managed(Arc<Source>),
    /// It is looked at when it is drawn, since it can be destroyed at any time.
    User(ImageViewId),
}

impl Picture {
    /// Leaves out what cannot be drawn, and also gives the first reason for that.
    pub(super) fn new(
        primitives: Vec<ClippedPrimitive>,
        pixels_per_point: f32,
        textures: &Textures,
    ) -> (Self, Result<()>) {
        let (mut picture, mut result) = (Self { pixels_per_point, ..Self::default() }, Ok(()));
        for ClippedPrimitive { clip_rect, primitive } in primitives {
            let item = match primitive {
                Primitive::Mesh(mesh) => picture.add_mesh(&mesh, textures, true),
                Primitive::Clear(rect) => {
                    let (mut mesh, most) = (Mesh::default(), egui::Rect::ZERO.expand(FAR));
                    mesh.add_colored_rect(rect.intersect(most), egui::Color32::TRANSPARENT);
                    picture.add_mesh(&mesh, textures, false)
                }
                Primitive::Callback(shape) => match shape.callback.downcast() {
                    Ok(callback) => Ok(Item::Callback { rect: shape.rect, callback }),
                    Err(_) => Err(Error::new(
                        ErrorKind::InvalidArgument,
                        "a paint callback is another painter's; make it with daxa_egui::paint_callback",
                    )),
                },
            };
            result = result.and(item.map(|item| picture.items.push((clip_rect, item))));
        }
        (picture, result)
    }

    fn add_mesh(&mut self, mesh: &Mesh, textures: &Textures, blends: bool) -> Result<Item> {
        let (count, base, start) = (mesh.vertices.len(), self.vertices.len(), self.indices.len());
        if let Some(index) = mesh.indices.iter().find(|&&index| index as usize >= count) {
            let message = format!("a mesh of {count} vertices has the index {index}");
            return Err(Error::new(ErrorKind::OutOfBounds, message));
        }
        if i32::try_from((base + count).max(start + mesh.indices.len())).is_err() {
            let message = format!("a frame has more than {} vertices or indices", i32::MAX);
            return Err(Error::new(ErrorKind::LimitExceeded, message));
        }
        self.indices.extend(mesh.indices.iter().map(|index| base as u32 + index));
        self.vertices.extend(mesh.vertices.iter().map(|vertex| DaxaEguiVertex {
            position: [vertex.pos.x, vertex.pos.y].into(),
            uv: [vertex.uv.x, vertex.uv.y].into(),
            color: u32::from_le_bytes(vertex.color.to_array()),
        }));
        let texture = match mesh.texture_id {
            TextureId::User(bits) => Texture::User(ImageViewId::from_bits(bits)),
            id => Texture::Managed(textures.get(id).unwrap_or_else(|| Source::missing().into())),
        };
        Ok(Item::Mesh { indices: start as u32..self.indices.len() as u32, texture, blends })
    }

    pub(super) fn draw(
        &self,
        device: &Device,
        pipelines: &Pipelines,
        pass: &mut RenderPass<'_>,
    ) -> Result<()> {
        let area = pass.area();
        if self.items.is_empty() || area.extent.contains(&0) {
            return Ok(());
        }
        let Some(&Some(format)) = pass.color_formats().first() else {
            let message = "the painter draws to the first colour attachment, and the pass has none";
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        };
        let frame = DaxaEguiDraw {
            vertices: pass.upload_slice(&self.vertices),
            indices: pass.upload_slice(&self.indices),
            scale: area.extent.map(|side| 2.0 * self.pixels_per_point / side as f32).into(),
            target_is_linear: is_linear(format).into(),
            ..DaxaEguiDraw::default()
        };
        reset(pass);
        let drawn = self.items.iter().try_for_each(|(clip_rect, item)| {
            let scissor = self.pixels(*clip_rect, area);
            if scissor.extent.contains(&0) {
                return Ok(());
            }
            pass.set_scissor(scissor);
            match item {
                Item::Mesh { indices, texture, blends } => {
                    let user;
                    let source = match texture {
                        Texture::Managed(source) => source,
                        // The null view reads zero, which is transparent.
                        Texture::User(view) if view.is_null() => return Ok(()),
                        Texture::User(view) => {
                            user = Source::of_user(device, *view)?;
                            &user
                        }
                    };
                    pass.set_pipeline(&pipelines.get(device, pass, source.accessor, *blends)?);
                    pass.push_constant(&DaxaEguiDraw {
                        view: source.view,
                        sampler_id: source.sampler,
                        view_is_linear: source.is_linear.into(),
                        ..frame
                    });
                    pass.draw(indices.clone(), 0..1);
                }
                Item::Callback { rect, callback } => {
                    pass.set_viewport(self.viewport(device, *rect, area));
                    let info = PaintCallbackInfo {
                        viewport: *rect,
                        clip_rect: *clip_rect,
                        pixels_per_point: self.pixels_per_point,
                        screen_size_px: area.extent,
                    };
                    callback.0(pass, info);
                    reset(pass);
                }
            }
            Ok(())
        });
        pass.set_scissor(area);
        drawn
    }

    /// The pixels of `area` that a rectangle in points covers. Neighbours share none.
    fn pixels(&self, rect: egui::Rect, area: Rect) -> Rect {
        let [min, max] = [rect.min, rect.max].map(|corner| {
            [0, 1].map(|axis| {
                ((corner[axis] * self.pixels_per_point).round() as u32).min(area.extent[axis])
            })
        });
        Rect::new(
            [0, 1].map(|axis| area.offset[axis] + min[axis]),
            [0, 1].map(|axis| max[axis].saturating_sub(min[axis])),
        )
    }

    /// A callback's rectangle may reach past the area, so that its picture is cut and not squeezed.
    fn viewport(&self, device: &Device, rect: egui::Rect, area: Rect) -> Viewport {
        let offset = egui::vec2(area.offset[0] as f32, area.offset[1] as f32);
        let [min, max] =
            [rect.min, rect.max].map(|it| (it * self.pixels_per_point).round() + offset);
        // Vulkan allows a viewport as large as an image, that far from the origin.
        let most = device.adapter().limits.max_image_side as f32;
        let fits =
            |axis: usize| min[axis].abs() < most && (0.0..=most).contains(&(max - min)[axis]);
        match fits(0) && fits(1) {
            true => Viewport::new(min.into(), (max - min).into()),
            false => self.pixels(rect, area).into(),
        }
    }
}

fn reset(pass: &mut RenderPass<'_>) {
    pass.set_viewport(pass.area());
    pass.set_overrides(&RasterOverrides::new());
}

#[cfg(test)]
mod tests {
    use super::*;

    /// egui checks this only in a debug build.
    #[test]
    fn a_mesh_with_an_index_outside_it_is_left_out() {
        let primitives = [[0, 1, 2], [0, 3, 1], [2, 1, 0]].map(|indices| {
            let (indices, vertices) = (indices.into(), vec![Default::default(); 3]);
            let primitive = Primitive::Mesh(Mesh { indices, vertices, ..Mesh::default() });
            ClippedPrimitive { clip_rect: egui::Rect::EVERYTHING, primitive }
        });
        let (picture, result) = Picture::new(primitives.into(), 1.0, &Textures::default());
        assert_eq!(result.unwrap_err().message(), "a mesh of 3 vertices has the index 3");
        assert_eq!((picture.indices, picture.vertices.len()), (vec![0, 1, 2, 5, 4, 3], 6));
    }
}
