//! The panel of memory: where and when transient resources live, the heaps, and the zombies.

use std::ops::Range;

use daxa::graph::CaptureInfo;
use daxa::graph::outline::{Outline, Resource};
use daxa::{Device, MemoryReport, UnfinishedList, ZombieReport};
use egui::ecolor::Hsva;
use egui::{
    Align2, CollapsingHeader, Color32, ProgressBar, Rect, ScrollArea, Sense, Stroke, StrokeKind,
    TextStyle, Ui, pos2, vec2,
};

use super::pace::Pace;
use super::table::{Column, row_height, table};
use super::{viewer, words};

const CHART_HEIGHT: f32 = 210.0;
/// A table within the panel scrolls past this many rows.
const MOST_ROWS: usize = 6;

#[derive(Default)]
pub(super) struct MemoryPanel {
    reports: Option<(MemoryReport, ZombieReport)>,
    pace: Pace,
}

impl MemoryPanel {
    /// Gives a transient resource that was clicked.
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        device: &Device,
        outline: Option<&Outline>,
    ) -> Option<CaptureInfo> {
        let items = self.reports.as_ref().map_or(0, |(memory, zombies)| {
            memory.uses.iter().map(|it| it.count as usize).sum::<usize>() + zombies.zombies.len()
        });
        if self.pace.is_due(ui, items) {
            self.reports = Some((device.memory_report(), device.zombie_report()));
        }
        let ((memory, zombies), mut chosen) = (self.reports.as_ref()?, None);
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            if let Some(outline) = outline {
                let places = outline.resources.iter().filter_map(|it| it.place.as_ref());
                let apart = words::bytes(places.map(|(_, bytes)| bytes.end - bytes.start).sum());
                let aliased = words::bytes(outline.heap_sizes.iter().sum());
                let title = format!("Transient resources: {aliased}, and {apart} without aliasing");
                section(ui, "transient", title, |ui| {
                    for heap in 0..outline.heap_sizes.len() {
                        chosen = chart(ui, outline, heap).map(viewer::choice_of).or(chosen.take());
                    }
                });
            }
            section(ui, "heaps", "Heaps of the device".to_owned(), |ui| heaps(ui, memory));
            let size = words::bytes(zombies.zombies.iter().map(|it| it.size).sum());
            let title = format!("{}, {size}", words::count(zombies.zombies.len(), "zombie"));
            section(ui, "zombies", title, |ui| waiting(ui, zombies));
        });
        chosen
    }
}

fn section(ui: &mut Ui, id: &str, title: String, body: impl FnOnce(&mut Ui)) {
    let title = egui::RichText::new(title).strong();
    CollapsingHeader::new(title).id_salt(id).default_open(true).show(ui, body);
}

/// Steps run across and bytes down, so resources that are side by side share memory.
fn chart<'a>(ui: &mut Ui, outline: &'a Outline, heap: usize) -> Option<&'a Resource> {
    let (size, steps) = (outline.heap_sizes[heap].max(1), outline.steps.len());
    let (response, painter) =
        ui.allocate_painter(vec2(ui.available_width(), CHART_HEIGHT), Sense::CLICK);
    let plot = Rect::from_min_max(
        response.rect.min + vec2(66.0, 0.0),
        response.rect.max - vec2(10.0, 15.0),
    );
    let x = |step: usize| plot.left() + plot.width() * step as f32 / steps as f32;
    let y = |offset: u64| plot.top() + plot.height() * (offset as f64 / size as f64) as f32;
    let (small, weak) = (TextStyle::Small.resolve(ui.style()), ui.visuals().text_color());
    painter.rect_filled(plot, 0.0, ui.visuals().extreme_bg_color);
    let axis =
        [(0, Align2::RIGHT_TOP), (size / 2, Align2::RIGHT_CENTER), (size, Align2::RIGHT_BOTTOM)];
    for (offset, align) in axis {
        painter.text(
            pos2(plot.left() - 5.0, y(offset)),
            align,
            words::bytes(offset),
            small.clone(),
            weak,
        );
    }
    let below = plot.bottom() + 2.0;
    painter.text(pos2(plot.left() - 5.0, below), Align2::RIGHT_TOP, "step", small.clone(), weak);
    for step in (1..steps - 1).step_by((30.0 * steps as f32 / plot.width().max(1.0)) as usize + 1) {
        painter.text(
            pos2((x(step) + x(step + 1)) / 2.0, below),
            Align2::CENTER_TOP,
            step,
            small.clone(),
            weak,
        );
    }

    let placed = outline.resources.iter().filter_map(|resource| {
        let (_, bytes) = resource.place.as_ref().filter(|(own, _)| *own == heap)?;
        let (Range { start, end }, top) = (resource.lifetime.clone(), y(bytes.start));
        let rect = Rect::from_min_max(pos2(x(start), top), pos2(x(end), y(bytes.end)));
        // A small one still has to be seen and pointed at.
        Some((resource, bytes, Rect::from_min_size(rect.min, rect.size().max(vec2(3.0, 3.0)))))
    });
    let mut placed: Vec<_> = placed.collect();
    placed.sort_by_key(|(_, bytes, _)| std::cmp::Reverse(bytes.end - bytes.start));
    let pointer = response.hover_pos();
    let hovered = placed.iter().rfind(|(.., rect)| pointer.is_some_and(|at| rect.contains(at)));
    let shares = |bytes: &Range<u64>| {
        hovered.is_none_or(|(_, it, _)| it.start < bytes.end && bytes.start < it.end)
    };
    let font = TextStyle::Body.resolve(ui.style());
    for (resource, bytes, rect) in &placed {
        let hue = resource
            .path
            .bytes()
            .fold(0.0, |hue, byte| (1.7 * hue + 0.618 * f32::from(byte)) % 1.0);
        let fill =
            Color32::from(Hsva::new(hue, 0.62, if shares(bytes) { 0.62 } else { 0.12 }, 1.0));
        let edge = Stroke::new(0.5, ui.visuals().extreme_bg_color);
        painter.rect(*rect, 2.0, fill, edge, StrokeKind::Inside);
        if rect.height() >= small.size && rect.width() >= 24.0 {
            let font = if rect.height() > font.size + 2.0 { font.clone() } else { small.clone() };
            let (name, start) = (words::resource(resource), rect.left_center() + vec2(4.0, 0.0));
            painter.with_clip_rect(*rect).text(
                start,
                Align2::LEFT_CENTER,
                name,
                font,
                Color32::BLACK,
            );
        }
    }

    let &(resource, bytes, _) = hovered?;
    let is_clicked = response.clicked();
    response.on_hover_ui_at_pointer(|ui| {
        ui.strong(words::resource(resource));
        ui.label(words::kind(&resource.kind));
        ui.label(format!(
            "{} at bytes {bytes:?} of heap {heap}",
            words::bytes(bytes.end - bytes.start)
        ));
        let Range { start, end } = resource.lifetime;
        ui.label(format!(
            "lives from {}, until {}",
            words::step(outline, start),
            words::step(outline, end.max(1) - 1)
        ));
        let others =
            placed.iter().filter(|(it, bytes, _)| shares(bytes) && !std::ptr::eq(*it, resource));
        let others: Vec<_> = others.map(|(it, ..)| words::resource(it)).collect();
        if !others.is_empty() {
            ui.label(words::plain(&format!("shares memory with {}", others.join("; "))));
        }
    });
    is_clicked.then_some(resource)
}

fn heaps(ui: &mut Ui, report: &MemoryReport) {
    for (number, heap) in report.heaps.iter().enumerate() {
        let [used, budget, reserved] = [heap.used, heap.budget, heap.reserved].map(words::bytes);
        let kind = if heap.is_video { "video" } else { "system" };
        let text = format!(
            "Heap {number} ({kind}): {used} used of a budget of {budget}, {reserved} by this device"
        );
        let mut bar =
            ProgressBar::new(heap.used as f32 / heap.budget.max(1) as f32).corner_radius(2.0);
        if heap.used > heap.budget {
            bar = bar.fill(ui.visuals().error_fg_color.gamma_multiply(0.6));
        }
        ui.add(bar.text(text));
    }
    let columns = [
        Column::left("Kind", 110.0),
        Column::left("Name", 100.0).growing(1.0),
        Column::right("Heap", 48.0),
        Column::right("Count", 60.0),
        Column::right("Size", 84.0),
    ];
    short_table(ui, &columns, report.uses.len(), |row| {
        let it = &report.uses[row.number];
        row.weak(0, it.kind);
        row.text(1, words::plain(&it.name));
        row.text(2, it.heap.to_string());
        row.text(3, it.count.to_string());
        row.text(4, words::bytes(it.bytes));
    });
}

fn waiting(ui: &mut Ui, report: &ZombieReport) {
    if report.zombies.is_empty() {
        ui.weak("Everything that was destroyed has been reclaimed.");
        return;
    }
    let columns = [
        Column::left("Kind", 90.0),
        Column::left("Name", 80.0).growing(1.0),
        Column::right("Size", 74.0),
        Column::left("Waits for", 150.0).growing(4.0),
    ];
    short_table(ui, &columns, report.zombies.len(), |row| {
        let zombie = &report.zombies[row.number];
        row.weak(0, zombie.kind);
        row.text(1, words::plain(&zombie.name));
        row.text(2, words::bytes(zombie.size));
        row.text(
            3,
            match &report.lists[..zombie.waits_for] {
                [] => "the next collection".to_owned(),
                [only] => list(only),
                [oldest, rest @ ..] => {
                    format!("{} and {}", words::count(rest.len(), "later list"), list(oldest))
                }
            },
        );
    });
}

fn list(list: &UnfinishedList) -> String {
    let name = if list.name.is_empty() {
        String::new()
    } else {
        format!(": {}", words::plain(&list.name))
    };
    match list.queue {
        None => "a list that is not submitted".to_owned(),
        Some(queue) if list.is_held => {
            format!("a list that awaits a signal on the {queue:?} queue{name}")
        }
        Some(queue) => format!("a list that runs on the {queue:?} queue{name}"),
    }
}

fn short_table(
    ui: &mut Ui,
    columns: &[Column<'_>],
    count: usize,
    fill: impl FnMut(super::table::Row<'_>),
) {
    let size = vec2(ui.available_width(), row_height(ui) * (count.min(MOST_ROWS) + 1) as f32);
    ui.allocate_ui(size, |ui| table(ui, columns, count, fill));
}
