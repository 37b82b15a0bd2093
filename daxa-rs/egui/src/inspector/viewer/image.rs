//! Shows a captured image: its controls, its picture, and the value under the pointer.

use daxa::graph::CaptureInfo;
use daxa::{Device, Format, ImageId, ImageInfo, Result, SampleKind, ViewType};
use egui::{
    Color32, DragValue, Pos2, Rect, RichText, Sense, Slider, Stroke, StrokeKind, Ui, Vec2, pos2,
    vec2,
};

use super::display::{Display, Job};
use super::texel;
use crate::inspector::table::row_height;
use crate::inspector::words;
use crate::shaders::{DaxaEguiFindings, is_linear};
use crate::texture_id;

/// As `display.comp` marks them.
const NAN: Color32 = Color32::from_rgb(255, 0, 255);
const INFINITY: Color32 = Color32::from_rgb(0, 255, 255);
const CHANNELS: [&str; 4] = ["R", "G", "B", "A"];
/// The most points that a texel is enlarged to.
const MOST_ZOOM: f32 = 128.0;

#[derive(Default)]
pub(super) struct ImageView {
    /// The newest capture, and the size of its part that is in use.
    capture: Option<(ImageId, [u32; 2])>,
    /// They start anew with each format.
    settings: Option<Settings>,
    /// How much the picture is enlarged past fitting, and the point of it, from 0 to 1, in the middle.
    zoom: Option<(f32, Vec2)>,
    display: Display,
}

struct Settings {
    format: Format,
    /// `None` is red, green and blue together.
    channel: Option<u32>,
    is_stencil: bool,
    sample: u32,
    range: [f32; 2],
    /// Whether the range follows the least and the greatest value.
    fits: bool,
    encodes: bool,
    hashes: bool,
}

/// The controls for the mip and the layer. They keep the choice within the image as it changes.
pub(super) fn choose_part(ui: &mut Ui, info: &ImageInfo, choice: &mut CaptureInfo) {
    choice.mip = choice.mip.min(info.mips - 1);
    let (noun, layers) = match info.view_type {
        ViewType::D3 => ("Slice", info.mip_extent(choice.mip)[2]),
        _ => ("Layer", info.layers),
    };
    choice.layer = choice.layer.min(layers - 1);
    if info.mips > 1 || layers > 1 {
        ui.horizontal_wrapped(|ui| {
            slider(ui, "Mip", &mut choice.mip, info.mips);
            slider(ui, noun, &mut choice.layer, layers);
            if matches!(info.view_type, ViewType::Cube | ViewType::CubeArray) {
                ui.label(["+X", "-X", "+Y", "-Y", "+Z", "-Z"][choice.layer as usize % 6]);
            }
        });
    }
    if info.view_type == ViewType::D3 {
        choice.layer = choice.layer.min(info.mip_extent(choice.mip)[2] - 1);
    }
}

fn slider(ui: &mut Ui, label: &str, value: &mut u32, count: u32) {
    if count > 1 {
        ui.label(label);
        ui.add(Slider::new(value, 0..=count - 1));
    }
}

impl ImageView {
    pub(super) fn take(&mut self, copy: ImageId, size: [u32; 2]) {
        self.capture = Some((copy, size));
    }

    /// For another image.
    pub(super) fn reset(&mut self) {
        (self.capture, self.settings, self.zoom) = Default::default();
        self.display.forget();
    }

    pub(super) fn release(&mut self) {
        (self.capture, self.display) = Default::default();
    }

    pub(super) fn show(&mut self, ui: &mut Ui, device: &Device) -> Result<()> {
        let capture =
            self.capture.and_then(|(copy, size)| Some((copy, size, device.image_info(copy).ok()?)));
        let Some((source, size, info)) = capture else {
            ui.weak("Waiting for a frame.");
            return Ok(());
        };
        self.display.poll()?;
        let format = info.format;
        self.settings.take_if(|it| it.format != format).inspect(|_| self.display.forget());
        let settings = self.settings.get_or_insert_with(|| Settings::new(format));
        if let Some((job, found)) = &self.display.findings
            && let Some(ends) = extremes(job, found).filter(|_| settings.fits)
        {
            settings.range = ends.map(|bits| texel::number(bits, job.kind()));
        }
        settings.controls(ui, info.samples);
        let mut job = settings.job(source, size);

        // The report wraps in a narrow window. Its room is fixed, so that the picture stands still.
        let lines = if ui.available_width() < 480.0 { 5.0 } else { 3.0 };
        let space =
            ui.available_size() - vec2(0.0, lines * row_height(ui) + ui.spacing().item_spacing.y);
        let (response, painter) =
            ui.allocate_painter(space.max(Vec2::splat(32.0)), Sense::CLICK | Sense::DRAG);
        let whole = self.place(ui, &response, size);
        let texel_size = whole.size() / vec2(size[0] as f32, size[1] as f32);
        let pointer = response.hover_pos().filter(|&at| whole.contains(at));
        job.probe = pointer.map(|at| {
            [0, 1].map(|axis| (((at - whole.min) / texel_size)[axis] as u32).min(size[axis] - 1))
        });
        let picture = self.display.run(device, job)?;

        painter.rect_filled(response.rect, 0.0, ui.visuals().extreme_bg_color);
        let seen = whole.intersect(response.rect);
        let [from, to] = [seen.min, seen.max].map(|at| ((at - whole.min) / whole.size()).to_pos2());
        painter.image(texture_id(picture), seen, Rect::from_min_max(from, to), Color32::WHITE);
        painter.rect_stroke(whole, 0.0, ui.visuals().window_stroke, StrokeKind::Outside);
        let rect_of = |[x, y]: [u32; 2]| {
            Rect::from_min_size(whole.min + vec2(x as f32, y as f32) * texel_size, texel_size)
        };
        if let Some(at) = job.probe.filter(|_| texel_size.min_elem() >= 6.0) {
            painter.rect_stroke(
                rect_of(at),
                0.0,
                Stroke::new(1.0, Color32::WHITE),
                StrokeKind::Outside,
            );
        }
        if let Some((done, found)) = &self.display.findings {
            // One texel of a large image is too small to be seen.
            if let Some(at) = first_marked(done, found).filter(|_| texel_size.min_elem() < 6.0) {
                let color = if found.nan_count > 0 { NAN } else { INFINITY };
                painter.circle_stroke(rect_of(at).center(), 9.0, Stroke::new(1.5, color));
            }
            report(ui, done, found, job.probe.is_some());
        }
        Ok(())
    }

    /// Zooms and pans, and gives the rectangle of the whole picture.
    fn place(&mut self, ui: &Ui, response: &egui::Response, size: [u32; 2]) -> Rect {
        let (frame, texels) = (response.rect, vec2(size[0] as f32, size[1] as f32));
        let fit = (frame.size() / texels).min_elem();
        // A single row would be too thin to point at.
        let fitted =
            vec2(texels.x * fit, (texels.y * fit).max(if size[1] == 1 { 24.0 } else { 0.0 }));
        self.zoom.take_if(|_| response.double_clicked());
        let (zoom, middle) = self.zoom.get_or_insert((1.0, Vec2::splat(0.5)));
        *middle -= response.drag_delta() / (fitted * *zoom);
        if let Some(pointer) = response.hover_pos() {
            let factor =
                ui.input(|it| it.zoom_delta() * (it.smooth_scroll_delta().y / 150.0).exp());
            let new = (*zoom * factor).clamp(1.0, (MOST_ZOOM / fit).max(1.0));
            *middle += (pointer - frame.center()) / fitted * (1.0 / *zoom - 1.0 / new);
            *zoom = new;
        }
        let shown = fitted * *zoom;
        let margin = (0.5 * frame.size() / shown).min(Vec2::splat(0.5));
        *middle = middle.clamp(margin, Vec2::splat(1.0) - margin);
        let corner: Pos2 = frame.center() - *middle * shown;
        Rect::from_min_size(pos2(corner.x.round(), corner.y.round()), shown)
    }
}

impl Settings {
    fn new(format: Format) -> Self {
        let is_picture = format.is_color() && format.sample_kind() == SampleKind::Float;
        Self {
            format,
            channel: (texel::channel_count(format) == 1).then_some(0),
            is_stencil: false,
            sample: 0,
            range: [0.0, 1.0],
            fits: !is_picture,
            encodes: is_linear(format),
            hashes: false,
        }
    }

    fn controls(&mut self, ui: &mut Ui, samples: u32) {
        let count = texel::channel_count(self.format);
        ui.horizontal_wrapped(|ui| {
            if self.format.has_depth() && self.format.has_stencil() {
                ui.selectable_value(&mut self.is_stencil, false, "Depth");
                ui.selectable_value(&mut self.is_stencil, true, "Stencil");
                ui.separator();
            } else if count > 1 {
                ui.selectable_value(&mut self.channel, None, if count == 2 { "RG" } else { "RGB" });
                for (channel, name) in (0..count).zip(CHANNELS) {
                    ui.selectable_value(&mut self.channel, Some(channel), name);
                }
                ui.separator();
            }
            ui.label("Range");
            let speed = 0.005 * f64::from(self.range[1] - self.range[0]).abs().max(1e-3);
            for end in &mut self.range {
                let text =
                    |value: f64, _| format!("{:?}", value as f32).trim_end_matches(".0").into();
                self.fits &=
                    !ui.add(DragValue::new(end).speed(speed).custom_formatter(text)).changed();
            }
            let fit = ui
                .checkbox(&mut self.fits, "Fit")
                .on_hover_text("From the least value to the greatest.");
            if fit.changed() && !self.fits {
                self.range = [0.0, 1.0];
            }
            if self.has_integers() {
                ui.checkbox(&mut self.hashes, "As IDs")
                    .on_hover_text("Gives each value a colour of its own.");
            } else {
                ui.checkbox(&mut self.encodes, "sRGB")
                    .on_hover_text("Takes the values as linear light.");
            }
            slider(ui, "Sample", &mut self.sample, samples);
        });
    }

    fn has_integers(&self) -> bool {
        self.is_stencil || self.format.sample_kind() != SampleKind::Float
    }

    fn job(&self, source: ImageId, size: [u32; 2]) -> Job {
        Job {
            source,
            format: self.format,
            size,
            is_stencil: self.is_stencil,
            first_channel: self.channel.unwrap_or(0),
            channel_count: self.channel.map_or(texel::channel_count(self.format), |_| 1),
            sample: self.sample,
            range: self.range,
            encodes: self.encodes && !self.has_integers(),
            hashes: self.hashes && self.has_integers(),
            probe: None,
        }
    }
}

/// The bits of the least and the greatest value, unless none is finite.
fn extremes(job: &Job, found: &DaxaEguiFindings) -> Option<[u32; 2]> {
    let keys = [!found.inverted_least, found.greatest];
    (keys[0] <= keys[1]).then(|| keys.map(|key| texel::bits_of_key(key, job.kind())))
}

fn first_marked(job: &Job, found: &DaxaEguiFindings) -> Option<[u32; 2]> {
    let first = !found.inverted_first_marked;
    (first != u32::MAX).then(|| [first % job.size[0], first / job.size[0]])
}

/// The lines below the picture. They are of one job, so a value is always that of its texel.
fn report(ui: &mut Ui, job: &Job, found: &DaxaEguiFindings, is_pointed_at: bool) {
    let kind = job.kind();
    ui.horizontal_wrapped(|ui| {
        ui.label(format!("{}×{}", job.size[0], job.size[1]));
        if let Some([least, greatest]) =
            extremes(job, found).map(|ends| ends.map(|it| texel::text(it, kind)))
        {
            ui.label(format!("from {least} to {greatest}"));
        }
        for (count, noun, color) in
            [(found.nan_count, "NaN", NAN), (found.infinity_count, "infinity", INFINITY)]
        {
            if count > 0 {
                let text = format!(" {noun} in {} ", words::count(count as usize, "texel"));
                ui.label(RichText::new(text).color(Color32::BLACK).background_color(color));
            }
        }
        if let Some([x, y]) = first_marked(job, found) {
            ui.label(format!("first at ({x}, {y})"));
        }
    });
    let Some([x, y]) = job.probe.filter(|_| is_pointed_at) else {
        ui.weak("Point at a texel to read it. Scroll to zoom, drag to pan, double-click to fit.");
        return;
    };
    let channels = &found.probed.to_array()[..texel::channel_count(job.format) as usize];
    let values: Vec<_> = channels.iter().map(|&bits| texel::text(bits, kind)).collect();
    let mut text = format!("({x}, {y}) = {}", values.join(", "));
    if let Some(bytes) = texel::stored_bytes(job.format, channels) {
        text += &format!("; stored as {bytes:?}");
    }
    ui.add(egui::Label::new(RichText::new(text).monospace().strong()).wrap());
}
