//! The panel that shows an image or a buffer of the graph, as it is after a node.
//!
//! Each `show` asks the graph to capture the choice in its next frame, and takes the capture that the
//! last frame made. So what is seen is a frame old, and nothing is copied once the asking stops. The
//! choice is kept by name, which lets it outlast edits. `image` and `buffer` show the captures.

mod buffer;
mod display;
mod image;
mod texel;

use daxa::graph::outline::{Outline, Resource, ResourceKind};
use daxa::graph::{Capture, CaptureInfo, FrameGraph};
use daxa::{Access, Device, Name};
use egui::{ComboBox, TextEdit, Ui};

use self::buffer::BufferView;
use self::image::ImageView;
use super::table::{Column, table};
use super::words;

#[derive(Default)]
pub(super) struct Viewer {
    search: String,
    choice: Option<CaptureInfo>,
    /// What the graph was last asked for.
    request: Option<CaptureInfo>,
    /// Why the last frame could not capture the choice.
    error: Option<daxa::Error>,
    image: ImageView,
    buffer: BufferView,
}

pub(super) fn can_show(resource: &Resource) -> bool {
    matches!(resource.kind, ResourceKind::Image(_) | ResourceKind::Buffer { .. })
}

pub(super) fn choice_of(resource: &Resource) -> CaptureInfo {
    CaptureInfo::new(&resource.path).index(resource.index).history(resource.is_history)
}

fn is_same_path(a: &str, b: &str) -> bool {
    let [a, b] = [a, b].map(|path| path.split('/').filter(|part| !part.is_empty()));
    a.eq(b)
}

fn paths(resource: &Resource) -> impl Iterator<Item = &Name> {
    [&resource.path].into_iter().chain(&resource.other_paths).filter(|_| can_show(resource))
}

fn is_chosen(resource: &Resource, path: &str, choice: &CaptureInfo) -> bool {
    (resource.index, resource.is_history) == (choice.index, choice.history)
        && is_same_path(path, &choice.path)
}

impl Viewer {
    pub(super) fn choose(&mut self, choice: CaptureInfo) {
        self.buffer = BufferView::starting_at(choice.bytes.start);
        self.image.reset();
        (self.choice, self.request, self.error) = (Some(choice), None, None);
    }

    pub(super) fn release(&mut self) {
        self.image.release();
        self.buffer.release();
        self.request = None;
    }

    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        device: &Device,
        graph: &mut FrameGraph,
        outline: &Outline,
    ) {
        let list = egui::Panel::left("list")
            .frame(egui::Frame::NONE.inner_margin(egui::Margin { right: 6, ..Default::default() }));
        list.default_size(150.0).show(ui, |ui| self.list(ui, outline));
        if let Some((request, result)) = self.request.as_ref().zip(graph.take_capture()) {
            self.error = None;
            match result {
                Ok(Capture::Image { copy, size, .. }) => self.image.take(copy, size),
                Ok(Capture::Buffer(bytes)) => self.buffer.take(request.bytes.start, bytes),
                Ok(_) => {}
                Err(error) => self.error = Some(error),
            }
        }
        let rest = egui::Frame::NONE.inner_margin(egui::Margin { left: 8, ..Default::default() });
        egui::CentralPanel::default()
            .frame(rest)
            .show(ui, |ui| self.contents(ui, device, graph, outline));
    }

    fn list(&mut self, ui: &mut Ui, outline: &Outline) {
        ui.add(
            TextEdit::singleline(&mut self.search).hint_text("Search").desired_width(f32::INFINITY),
        );
        let mut matches = words::matcher(&self.search);
        let named = outline.resources.iter().flat_map(|it| paths(it).map(move |path| (it, path)));
        let listed: Vec<_> = named.filter(|(_, path)| matches(path)).collect();
        table(ui, &[Column::left("", 40.0).growing(1.0)], listed.len(), |row| {
            let ((resource, path), visuals) = (listed[row.number], row.ui.visuals());
            if self.choice.as_ref().is_some_and(|choice| is_chosen(resource, path, choice)) {
                row.shade(visuals.selection.bg_fill);
                row.colored(0, words::resource_as(resource, path), visuals.strong_text_color());
            } else {
                row.text(0, words::resource_as(resource, path));
                if row.response.clicked() {
                    let mut choice = choice_of(resource);
                    choice.path = path.clone();
                    self.choose(choice);
                }
            }
        });
    }

    fn contents(
        &mut self,
        ui: &mut Ui,
        device: &Device,
        graph: &mut FrameGraph,
        outline: &Outline,
    ) {
        let Some(choice) = &mut self.choice else {
            ui.weak("Choose an image or a buffer.");
            return;
        };
        let has_it = |it: &Resource| paths(it).any(|path| is_chosen(it, path, choice));
        let Some(number) = outline.resources.iter().position(has_it) else {
            let name = words::repeated(&choice.path, choice.index);
            ui.weak(format!("No node that runs uses {name}."));
            return;
        };
        let resource = &outline.resources[number];
        ui.horizontal_wrapped(|ui| {
            ui.strong(words::short(&words::resource_as(resource, &choice.path)));
            moment(ui, outline, number, choice);
            ui.label(words::kind(&resource.kind));
            let others = paths(resource).filter(|path| !is_same_path(path, &choice.path));
            let others: Vec<_> = others.map(|it| words::repeated(it, Default::default())).collect();
            if !others.is_empty() {
                ui.weak(words::short(&format!("also named {}", others.join(", "))));
            }
        });
        if let ResourceKind::Image(Some(info)) = &resource.kind {
            image::choose_part(ui, info, choice);
        }
        let shown = match (&self.error, &resource.kind) {
            (Some(error), _) => Err(error.clone()),
            (None, &ResourceKind::Buffer { size, element, .. }) => {
                choice.bytes = self.buffer.show(ui, size, element);
                Ok(())
            }
            (None, _) => self.image.show(ui, device),
        };
        if let Err(error) = shown {
            ui.colored_label(ui.visuals().warn_fg_color, words::plain(error.message()));
        }
        graph.request_capture(self.request.insert(choice.clone()));
    }
}

/// Chooses among the nodes that use a resource.
fn moment(ui: &mut Ui, outline: &Outline, resource: usize, choice: &mut CaptureInfo) {
    const LAST: &str = "after its last write";
    let after = |(node, index): &(Name, _)| format!("after {}", words::repeated(node, *index));
    let selected = choice.after.as_ref().map_or(LAST.to_owned(), after);
    ComboBox::from_id_salt("after")
        .width(170.0)
        .height(320.0)
        .selected_text(selected)
        .truncate()
        .show_ui(ui, |ui| {
            ui.selectable_value(&mut choice.after, None, LAST);
            for step in &outline.steps {
                let mut uses =
                    step.uses.iter().filter(|it| it.part.resource == resource).peekable();
                let Some(node) = step.node.clone().filter(|_| uses.peek().is_some()) else {
                    continue;
                };
                let writes = uses.any(|it| it.access.iter().any(Access::is_write));
                let run = (node, step.index);
                let text = after(&run) + if writes { "" } else { " (reads)" };
                ui.selectable_value(&mut choice.after, Some(run), text);
            }
        });
}
