//! A table that lays out only the cells that can be seen, so that its size does not matter.

use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align, Align2, Color32, FontId, Rangef, Rect, Response, ScrollArea, Sense, TextStyle, Ui, vec2,
};

/// Beside the text of a cell.
const MARGIN: f32 = 5.0;

pub(super) struct Column<'a> {
    title: &'a str,
    width: f32,
    /// Its share of the width that is left over.
    growth: f32,
    align: Align,
}

impl<'a> Column<'a> {
    pub(super) fn left(title: &'a str, width: f32) -> Self {
        Self { title, width, growth: 0.0, align: Align::Min }
    }

    pub(super) fn right(title: &'a str, width: f32) -> Self {
        Self { align: Align::Max, ..Self::left(title, width) }
    }

    pub(super) fn growing(self, growth: f32) -> Self {
        Self { growth, ..self }
    }
}

/// A row that can be seen.
pub(super) struct Row<'a> {
    pub(super) number: usize,
    pub(super) ui: &'a Ui,
    pub(super) response: Response,
    pub(super) font: FontId,
    rect: Rect,
    columns: &'a [Column<'a>],
    /// Of the columns, from the left of the row.
    edges: &'a [f32],
}

pub(super) fn row_height(ui: &Ui) -> f32 {
    (ui.text_style_height(&TextStyle::Body) + 3.0).round()
}

/// Fills the space that is available. The titles stay in place, and there are none if all are empty.
pub(super) fn table(
    ui: &mut Ui,
    columns: &[Column<'_>],
    count: usize,
    mut fill: impl FnMut(Row<'_>),
) {
    let height = row_height(ui);
    let header = if columns.iter().all(|it| it.title.is_empty()) { 0.0 } else { height };
    let spare = ui.available_width() - columns.iter().map(|it| it.width).sum::<f32>();
    let spare = (spare - 1.0).max(0.0) / columns.iter().map(|it| it.growth).sum::<f32>().max(1.0);
    let mut edges = vec![0.0];
    for column in columns {
        edges.push(edges[edges.len() - 1] + column.width + spare * column.growth);
    }

    ScrollArea::both().auto_shrink(false).show_viewport(ui, |ui, seen| {
        let (origin, width) = (ui.max_rect().min, edges[columns.len()]);
        ui.set_min_size(vec2(width, header + height * count as f32));
        let rect_at =
            |y| Rect::from_min_size(origin + vec2(0.0, y), vec2(width.max(seen.width()), height));
        let ui = &*ui;
        let row = |number, rect, response| {
            let font = TextStyle::Body.resolve(ui.style());
            Row { number, ui, response, font, rect, columns, edges: &edges }
        };
        let titles = rect_at(seen.min.y);
        let below_titles = Rect::everything_below(titles.top() + header);
        let first = (seen.min.y / height) as usize;
        for number in first..count.min(first + (seen.height() / height) as usize + 2) {
            let rect = rect_at(header + height * number as f32);
            let id = ui.scope_id().with(number);
            let response = ui.interact(rect.intersect(below_titles), id, Sense::CLICK);
            if response.hovered() {
                ui.painter().rect_filled(rect, 0.0, ui.visuals().widgets.inactive.weak_bg_fill);
            } else if number % 2 == 1 && header > 0.0 {
                ui.painter().rect_filled(rect, 0.0, ui.visuals().faint_bg_color);
            }
            fill(row(number, rect, response));
        }
        if header > 0.0 {
            let row =
                row(0, titles, ui.interact(titles, ui.scope_id().with("titles"), Sense::hover()));
            row.shade(ui.visuals().extreme_bg_color);
            for column in row.visible_columns() {
                row.colored(column, columns[column].title, ui.visuals().strong_text_color());
            }
        }
    });
}

impl Row<'_> {
    pub(super) fn visible_columns(&self) -> std::ops::Range<usize> {
        let seen = self.ui.clip_rect().translate(-self.rect.min.to_vec2());
        let starts = &self.edges[..self.columns.len()];
        let before = |x: f32| starts.partition_point(|&edge| edge <= x);
        before(seen.left()).saturating_sub(1)..before(seen.right())
    }

    /// Inside its margins.
    pub(super) fn cell(&self, column: usize) -> Rect {
        self.between(self.edges[column], self.edges[column + 1])
    }

    pub(super) fn shade(&self, color: Color32) {
        self.ui.painter().rect_filled(self.rect, 0.0, color);
    }

    /// Draws a line at the left of a cell.
    pub(super) fn divide(&self, column: usize) {
        let (x, stroke) = (self.rect.left() + self.edges[column], self.ui.visuals().window_stroke);
        self.ui.painter().vline(x, self.rect.y_range(), stroke);
    }

    pub(super) fn text(&self, column: usize, text: impl Into<String>) {
        self.colored(column, text, self.ui.visuals().text_color());
    }

    pub(super) fn weak(&self, column: usize, text: impl Into<String>) {
        self.colored(column, text, self.ui.visuals().weak_text_color());
    }

    pub(super) fn colored(&self, column: usize, text: impl Into<String>, color: Color32) {
        self.write(self.cell(column), self.columns[column].align, text.into(), color);
    }

    /// From this column to the end of the row.
    pub(super) fn across(&self, column: usize, text: impl Into<String>, color: Color32) {
        let cell = self.between(self.edges[column], self.rect.width());
        self.write(cell, Align::Min, text.into(), color);
    }

    fn between(&self, left: f32, right: f32) -> Rect {
        let x = Rangef::new(self.rect.left() + left + MARGIN, self.rect.left() + right - MARGIN);
        Rect::from_x_y_ranges(x, self.rect.y_range())
    }

    /// A text that does not fit is cut, and shown whole under the pointer.
    fn write(&self, cell: Rect, align: Align, text: String, color: Color32) {
        let mut job = LayoutJob::simple_singleline(text, self.font.clone(), color);
        job.wrap = TextWrapping::truncate_at_width(cell.width());
        let galley = self.ui.painter().layout_job(job);
        if galley.elided && self.response.hover_pos().is_some_and(|at| cell.contains(at)) {
            self.response.clone().on_hover_text_at_pointer(galley.text());
        }
        let place = Align2([align, Align::Center]).align_size_within_rect(galley.size(), cell);
        self.ui.painter().galley(place.min, galley, color);
    }
}
