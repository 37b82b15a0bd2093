//! The panel of nodes: their order on each queue, their times and barriers, and those that do not run.

use std::collections::HashMap;

use daxa::graph::outline::{Barrier, Outline, Step};
use daxa::graph::{CaptureInfo, FrameGraph, MultiplexIndex};
use daxa::{Access, Name, Queue};
use egui::{Color32, Ui};

use super::pace::Pace;
use super::table::{Column, Row, table};
use super::{viewer, words};

pub(super) struct FramePanel {
    shows_times: bool,
    /// Whether each part of a barrier has a line of its own.
    shows_accesses: bool,
    /// In milliseconds.
    times: HashMap<(Name, MultiplexIndex), f32>,
    pace: Pace,
}

enum Line<'a> {
    Title(String),
    Wait(usize),
    Barriers(&'a [Barrier]),
    Step(usize),
    Skipped(usize),
    Reason(usize),
}

impl Default for FramePanel {
    fn default() -> Self {
        Self {
            shows_times: true,
            shows_accesses: false,
            times: HashMap::new(),
            pace: Pace::default(),
        }
    }
}

impl FramePanel {
    pub(super) fn shows_times(&self) -> bool {
        self.shows_times
    }

    /// Gives what a node that was clicked writes.
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        graph: &FrameGraph,
        outline: &Outline,
    ) -> Option<CaptureInfo> {
        ui.horizontal_wrapped(|ui| {
            ui.checkbox(&mut self.shows_times, "GPU times")
                .on_hover_text("Render passes do not merge while nodes are timed.");
            ui.checkbox(&mut self.shows_accesses, "Barriers in full");
            let barriers = outline.steps.iter().filter(|step| !step.barriers.is_empty()).count();
            ui.weak(format!(
                "{}, {}. Click a node to view what it writes.",
                words::count(outline.steps.len() - 2, "node"),
                words::count(barriers, "barrier command"),
            ));
        });
        if !self.shows_times {
            self.times.clear();
        } else if self.pace.is_due(ui, 0) || self.times.is_empty() {
            let times = graph.times().unwrap_or_default().into_iter();
            self.times =
                times.map(|it| ((it.node, it.index), 1e3 * it.time.as_secs_f32())).collect();
        }

        let (lines, longest) =
            (self.lines(outline), self.times.values().copied().fold(1e-6, f32::max));
        let columns = [
            Column::right("Step", 42.0),
            Column::left("Node", 170.0).growing(1.0),
            Column::right("GPU time", 84.0),
            Column::left("", 80.0).growing(2.0),
        ];
        let mut chosen = None;
        table(ui, &columns, lines.len(), |row| {
            let visuals = row.ui.visuals();
            let (weak, warning) = (visuals.weak_text_color(), visuals.warn_fg_color);
            match lines[row.number] {
                Line::Title(ref title) => {
                    row.shade(visuals.widgets.inactive.weak_bg_fill);
                    row.across(0, title, visuals.strong_text_color());
                }
                Line::Wait(step) => {
                    let (name, queue) = (words::step(outline, step), outline.steps[step].queue);
                    row.across(
                        1,
                        format!("    wait for the {queue:?} queue to finish {name}"),
                        color_of(queue),
                    );
                }
                Line::Barriers([only]) => {
                    row.across(1, format!("    {}", barrier(outline, only)), weak)
                }
                Line::Barriers(parts) => {
                    let names: Vec<_> =
                        parts.iter().map(|it| barrier_subject(outline, it)).collect();
                    row.across(
                        1,
                        words::plain(&format!("    barrier on {}", names.join("; "))),
                        weak,
                    );
                    row.response.on_hover_ui_at_pointer(|ui| {
                        parts.iter().for_each(|part| _ = ui.label(barrier(outline, part)));
                    });
                }
                Line::Step(step) => {
                    self.step_row(&row, outline, step, longest);
                    if row.response.clicked() {
                        chosen = written_by(outline, &outline.steps[step]);
                    }
                }
                Line::Skipped(number) => {
                    let skipped = &outline.skipped[number];
                    let name = words::repeated(&skipped.node, MultiplexIndex::new());
                    row.colored(1, name, visuals.strong_text_color());
                    match skipped.is_disabled {
                        true => row.colored(2, "disabled", warning),
                        false => row.text(2, "pruned"),
                    }
                }
                Line::Reason(number) => {
                    let reason = words::plain(&outline.skipped[number].reason);
                    row.across(1, format!("    {reason}"), visuals.text_color());
                }
            }
        });
        chosen
    }

    fn time(&self, step: &Step) -> Option<f32> {
        self.times.get(&(step.node.clone()?, step.index)).copied()
    }

    fn lines<'a>(&self, outline: &'a Outline) -> Vec<Line<'a>> {
        let mut lines = Vec::new();
        for queue in [Queue::Main, Queue::Compute, Queue::Transfer] {
            let steps = || outline.steps.iter().enumerate().filter(|(_, step)| step.queue == queue);
            let nodes = steps().filter(|(_, step)| step.node.is_some()).count();
            let total = steps().filter_map(|(_, step)| self.time(step)).reduce(|a, b| a + b);
            let total = total.map(|time| format!(", {time:.3} ms")).unwrap_or_default();
            if steps().next().is_some() {
                lines.push(Line::Title(format!(
                    "{queue:?} queue: {}{total}",
                    words::count(nodes, "node")
                )));
            }
            for (number, step) in steps() {
                lines.extend(step.waits_for.iter().copied().map(Line::Wait));
                let per_line = if self.shows_accesses { 1 } else { usize::MAX };
                lines.extend(step.barriers.chunks(per_line).map(Line::Barriers));
                lines.extend(step.node.is_some().then_some(Line::Step(number)));
            }
        }
        let skipped = outline.skipped.len();
        if skipped > 0 {
            lines.push(Line::Title(format!("Not running: {}", words::count(skipped, "node"))));
            lines.extend((0..skipped).flat_map(|it| [Line::Skipped(it), Line::Reason(it)]));
        }
        lines
    }

    fn step_row(&self, row: &Row<'_>, outline: &Outline, number: usize, longest: f32) {
        let step = &outline.steps[number];
        row.weak(0, number.to_string());
        row.colored(1, words::step(outline, number), row.ui.visuals().strong_text_color());
        if let Some(time) = self.time(step) {
            row.text(2, format!("{time:.3} ms"));
            let mut bar = row.cell(3).shrink2(egui::vec2(0.0, 3.0));
            bar.set_width((bar.width() * time / longest).max(1.0));
            row.ui.painter().rect_filled(bar, 2.0, color_of(step.queue));
        } else if step.joins_pass {
            row.weak(3, "in the same render pass");
        }
        if !step.uses.is_empty() {
            row.response.clone().on_hover_ui_at_pointer(|ui| {
                for used in &step.uses {
                    let part = words::part(outline, &used.part);
                    ui.label(match used.access.is_empty() {
                        true => format!("{part}: blob"),
                        false => format!("{part}: {:?}", used.access),
                    });
                }
            });
        }
    }
}

fn color_of(queue: Queue) -> Color32 {
    match queue {
        Queue::Main => Color32::from_rgb(80, 145, 220),
        Queue::Compute => Color32::from_rgb(70, 165, 100),
        _ => Color32::from_rgb(190, 145, 50),
    }
}

fn barrier_subject(outline: &Outline, barrier: &Barrier) -> String {
    barrier.image.as_ref().map_or("all memory".into(), |it| words::part(outline, it))
}

fn barrier(outline: &Outline, barrier: &Barrier) -> String {
    let (Barrier { before, after, .. }, subject) = (barrier, barrier_subject(outline, barrier));
    match before.contains(Access::None) {
        true => format!("barrier on {subject}: discard, for {after:?}"),
        false => format!("barrier on {subject}: {before:?} to {after:?}"),
    }
}

/// The first image or buffer that a step writes, or else reads.
fn written_by(outline: &Outline, step: &Step) -> Option<CaptureInfo> {
    let resource = |used: &daxa::graph::outline::Use| &outline.resources[used.part.resource];
    let uses = step.uses.iter().filter(|used| viewer::can_show(resource(used)));
    let used = uses.min_by_key(|used| !used.access.iter().any(Access::is_write))?;
    let [mip, layer] =
        [&used.part.mips, &used.part.layers].map(|range| range.as_ref().map_or(0, |it| it.start));
    Some(
        viewer::choice_of(resource(used))
            .after(step.node.as_ref()?, step.index)
            .mip(mip)
            .layer(layer),
    )
}
