//! A painter, and an image to paint on.

use std::ops::Index;

use daxa::*;
use daxa_egui::Painter;
use egui::{Color32, FullOutput, Pos2, RawInput, TextureId, Ui, ViewportId, pos2, vec2};

use crate::support::{self, TestDevice};

pub(crate) const BLACK: [u8; 4] = [0, 0, 0, 255];
pub(crate) const RED: [u8; 4] = [255, 0, 0, 255];
pub(crate) const GREEN: [u8; 4] = [0, 255, 0, 255];
pub(crate) const BLUE: [u8; 4] = [0, 0, 255, 255];
pub(crate) const MAGENTA: [u8; 4] = [255, 0, 255, 255];

pub(crate) struct Canvas {
    pub(crate) context: egui::Context,
    pub(crate) painter: Painter,
    pub(crate) size: [u32; 2],
    pub(crate) scale: f32,
    pub(crate) format: Format,
    /// In the values that a shader would write.
    pub(crate) background: [f32; 4],
    pub(crate) device: TestDevice,
}

/// RGBA, encoded as sRGB.
#[derive(PartialEq)]
pub(crate) struct Pixels {
    pub(crate) width: usize,
    pub(crate) all: Vec<[u8; 4]>,
}

impl Index<[usize; 2]> for Pixels {
    type Output = [u8; 4];

    fn index(&self, [x, y]: [usize; 2]) -> &[u8; 4] {
        &self.all[y * self.width + x]
    }
}

impl Canvas {
    pub(crate) fn new(size: [u32; 2]) -> Self {
        Self::on(DeviceInfo::new(), size)
    }

    pub(crate) fn on(info: DeviceInfo, size: [u32; 2]) -> Self {
        let device = support::device_with(info.validation(Validation::Synchronization));
        let (context, painter) = (egui::Context::default(), Painter::new(&device));
        let (format, background) = (Format::Rgba8Unorm, [0.0, 0.0, 0.0, 1.0]);
        Self { context, painter, size, scale: 1.0, format, background, device }
    }

    pub(crate) fn input(&self) -> RawInput {
        let size = vec2(self.size[0] as f32, self.size[1] as f32) / self.scale;
        let screen_rect = Some(egui::Rect::from_min_size(Pos2::ZERO, size));
        let mut input = RawInput { screen_rect, ..RawInput::default() };
        input.viewports.entry(ViewportId::ROOT).or_default().native_pixels_per_point =
            Some(self.scale);
        input
    }

    pub(crate) fn run(&self, ui: impl FnMut(&mut Ui)) -> FullOutput {
        self.context.run_ui(self.input(), ui)
    }

    pub(crate) fn update(&self, ui: impl FnMut(&mut Ui)) -> Result<()> {
        self.painter.update(&self.context, &mut self.run(ui))
    }

    #[track_caller]
    pub(crate) fn draw(&self, ui: impl FnMut(&mut Ui)) -> Pixels {
        self.update(ui).unwrap();
        self.paint()
    }

    #[track_caller]
    pub(crate) fn paint(&self) -> Pixels {
        let (target, list) = self.record();
        self.device.submit(list).unwrap();
        self.read(*target)
    }

    /// A new image, and a list that paints on it.
    #[track_caller]
    pub(crate) fn record(&self) -> (Owned<ImageId>, CommandList) {
        let (target, mut commands) = (self.attachment(self.format, 1), self.device.recorder());
        let info = RenderPassInfo::new().color(Attachment::new(*target).clear(self.background));
        self.painter.paint(&mut commands.begin_render_pass(&info)).unwrap();
        (target, commands.finish().unwrap())
    }

    /// An image of the canvas's size that is ready to be drawn to.
    pub(crate) fn attachment(&self, format: Format, samples: u32) -> Owned<ImageId> {
        let (usage, access) = match format.is_color() {
            true => (ImageUsage::COLOR_ATTACHMENT, Access::ColorAttachment),
            false => (ImageUsage::DEPTH_STENCIL_ATTACHMENT, Access::DepthAttachment),
        };
        let info = ImageInfo::new_2d(format, self.size[0], self.size[1]).samples(samples);
        let image = self.device.create_image(&info.usage(usage)).unwrap();
        let mut commands = self.device.recorder();
        commands.image_barrier(image, Access::None, access);
        self.device.submit(commands.finish().unwrap()).unwrap();
        self.device.own(image)
    }

    pub(crate) fn read(&self, image: ImageId) -> Pixels {
        let bytes = self.device.read_image::<u8>(image, Access::ColorAttachment).unwrap();
        let quads = bytes.as_chunks::<4>().0.iter();
        let all = match self.device.image_info(image).unwrap().format {
            Format::Bgra8Unorm | Format::Bgra8Srgb => {
                quads.map(|&[b, g, r, a]| [r, g, b, a]).collect()
            }
            Format::Rgba16Float => (bytes.as_chunks::<8>().0.iter())
                .map(|texel| bytemuck::pod_read_unaligned::<[half::f16; 4]>(texel).map(f32::from))
                .map(|[r, g, b, a]| [encode(r), encode(g), encode(b), (255.0 * a).round() as u8])
                .collect(),
            _ => quads.copied().collect(),
        };
        Pixels { width: self.size[0] as usize, all }
    }
}

/// Linear light as sRGB.
pub(crate) fn encode(light: f32) -> u8 {
    let value =
        if light < 0.0031308 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 };
    (255.0 * value).round() as u8
}

pub(crate) fn rect([left, top, right, bottom]: [f32; 4]) -> egui::Rect {
    egui::Rect::from_min_max(pos2(left, top), pos2(right, bottom))
}

/// A rectangle without egui's soft edges.
pub(crate) fn solid(corners: [f32; 4], [r, g, b, a]: [u8; 4]) -> egui::Mesh {
    let mut mesh = egui::Mesh::default();
    mesh.add_colored_rect(rect(corners), Color32::from_rgba_premultiplied(r, g, b, a));
    mesh
}

/// Draws a whole texture into a rectangle.
pub(crate) fn image(ui: &Ui, texture: TextureId, corners: [f32; 4]) {
    ui.painter().image(texture, rect(corners), rect([0.0, 0.0, 1.0, 1.0]), Color32::WHITE);
}

#[track_caller]
pub(crate) fn assert_near(found: [u8; 4], expected: [u8; 4], tolerance: u8) {
    let is_near = found.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= tolerance);
    assert!(is_near, "{found:?} is not {expected:?}");
}
