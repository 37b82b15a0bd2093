//! A window that shows what the GPU holds.
//!
//! Each panel is a file with the state that it keeps between frames. A panel asks the device and
//! the graph only while it is shown, and nothing here compiles the graph or waits for the GPU. The
//! panels draw their lists with `table` and their names and numbers with `words`. Start here, then
//! read `frame.rs` and `viewer/mod.rs`.

mod frame;
mod memory;
mod pace;
mod problems;
mod resources;
mod table;
mod viewer;
mod words;

use std::fmt;

use daxa::Device;
use daxa::graph::outline::Outline;
use daxa::graph::{CaptureInfo, FrameGraph};
use egui::{RichText, Ui};

use self::frame::FramePanel;
use self::memory::MemoryPanel;
use self::problems::ProblemsPanel;
use self::resources::ResourcesPanel;
use self::viewer::Viewer;

/// One of the inspector's tabs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Panel {
    /// The nodes on each queue with their times and barriers, and those that do not run.
    #[default]
    Frame,
    /// The places and lifetimes of transient resources, the heaps, and the zombies.
    Memory,
    /// Every live resource.
    Resources,
    /// An image or a buffer of the graph, as it is after a node.
    Viewer,
    /// The faults of checked mode, and the errors of hot reload.
    Problems,
}

/// A window that shows a frame's nodes, memory, images, buffers and faults.
///
/// ```no_run
/// # fn frame(device: &daxa::Device, graph: &mut daxa::graph::FrameGraph, context: &egui::Context) {
/// let mut inspector = daxa_egui::Inspector::new(device);
/// // In each frame:
/// let output = context.run_ui(egui::RawInput::default(), |ui| inspector.show(ui, Some(graph)));
/// # }
/// ```
pub struct Inspector {
    device: Device,
    is_open: bool,
    panel: Panel,
    /// The last that the graph gave.
    outline: Option<Outline>,
    /// Whether it was the inspector that switched the graph's profiling on.
    owns_profiling: bool,
    frame: FramePanel,
    memory: MemoryPanel,
    resources: ResourcesPanel,
    viewer: Viewer,
    problems: ProblemsPanel,
}

impl Inspector {
    /// An inspector that is open. It creates nothing on the device until it shows an image.
    pub fn new(device: &Device) -> Self {
        Self {
            device: device.clone(),
            is_open: true,
            panel: Panel::default(),
            outline: None,
            owns_profiling: false,
            frame: FramePanel::default(),
            memory: MemoryPanel::default(),
            resources: ResourcesPanel::default(),
            viewer: Viewer::default(),
            problems: ProblemsPanel::default(),
        }
    }

    /// Shows the window if it is open. Call it in every frame, open or not, with the same graph.
    ///
    /// While it is closed the call does nothing, but that the first one frees what the inspector
    /// held and gives the graph its own setting of profiling back.
    pub fn show(&mut self, context: &egui::Context, mut graph: Option<&mut FrameGraph>) {
        let mut wants_times = false;
        if self.is_open {
            let mut is_open = true;
            let window = egui::Window::new("Inspector").id(egui::Id::unique("daxa inspector"));
            let window = window.open(&mut is_open).default_pos([12.0, 12.0]);
            window.default_size([760.0, 540.0]).min_size([440.0, 260.0]).show(context, |ui| {
                make_legible(ui.style_mut());
                self.tabs(ui);
                ui.separator();
                ui.push_id(self.panel, |ui| self.show_panel(ui, graph.as_deref_mut()));
                ui.take_available_space();
                wants_times = self.panel == Panel::Frame && self.frame.shows_times();
                // What it shows changes with no input.
                context.request_repaint();
            });
            self.is_open = is_open;
        }
        if !self.is_open {
            self.release();
        }
        let wants_times = wants_times && self.is_open;
        if let Some(graph) = graph
            && (self.owns_profiling || wants_times && !graph.is_profiling())
        {
            graph.set_profiling(wants_times);
            self.owns_profiling = wants_times;
        }
    }

    /// Whether the window is open. Its close button closes it too.
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// Opens or closes the window, from the next [`show`](Self::show) on.
    pub fn set_open(&mut self, is_open: bool) {
        self.is_open = is_open;
    }

    /// Brings a panel to the front.
    pub fn set_panel(&mut self, panel: Panel) {
        self.panel = panel;
    }

    /// Brings the viewer to the front, with this image or buffer chosen. A table starts at the row
    /// that holds the first of `info.bytes`.
    pub fn view(&mut self, info: &CaptureInfo) {
        self.viewer.choose(info.clone());
        self.panel = Panel::Viewer;
    }

    /// Takes what [`reload_all`](daxa::shader::PipelineManager::reload_all) gave. An error stays among
    /// the problems until a pipeline of the same name is next rebuilt.
    #[cfg(feature = "shader")]
    pub fn note_reloads(&mut self, reloads: &[daxa::shader::Reload]) {
        self.problems.note_reloads(reloads);
    }

    fn tabs(&mut self, ui: &mut Ui) {
        let count = self.problems.refresh(ui, &self.device);
        ui.horizontal(|ui| {
            for panel in [Panel::Frame, Panel::Memory, Panel::Resources, Panel::Viewer] {
                ui.selectable_value(&mut self.panel, panel, format!("{panel:?}"));
            }
            let title = match count {
                0 => RichText::new("Problems"),
                _ if self.panel == Panel::Problems => RichText::new(format!("Problems ({count})")),
                _ => {
                    RichText::new(format!("Problems ({count})")).color(ui.visuals().error_fg_color)
                }
            };
            ui.selectable_value(&mut self.panel, Panel::Problems, title);
        });
    }

    fn show_panel(&mut self, ui: &mut Ui, mut graph: Option<&mut FrameGraph>) {
        if !matches!(self.panel, Panel::Resources | Panel::Problems) {
            let last = self.outline.take();
            self.outline = graph.as_mut().and_then(|graph| graph.outline().or(last));
        }
        let (device, has_graph) = (&self.device, graph.is_some());
        let mut chosen = None;
        match (self.panel, graph.zip(self.outline.as_ref())) {
            (Panel::Frame, Some((graph, outline))) => chosen = self.frame.show(ui, graph, outline),
            (Panel::Viewer, Some((graph, outline))) => self.viewer.show(ui, device, graph, outline),
            (Panel::Frame | Panel::Viewer, None) if has_graph => {
                _ = ui.weak("Waiting for a frame.")
            }
            (Panel::Frame | Panel::Viewer, None) => _ = ui.weak("This panel needs a frame graph."),
            (Panel::Memory, _) => chosen = self.memory.show(ui, device, self.outline.as_ref()),
            (Panel::Resources, _) => self.resources.show(ui, device),
            (Panel::Problems, _) => self.problems.show(ui, device),
        }
        if let Some(info) = chosen {
            self.view(&info);
        }
    }

    /// Keeps what the user has chosen, and nothing else.
    fn release(&mut self) {
        self.outline = None;
        self.memory = MemoryPanel::default();
        self.resources.release();
        self.viewer.release();
    }
}

/// egui's weak text is for hints, and here it carries facts. Its scroll bars hide, and here they
/// tell that a table has more.
fn make_legible(egui::Style { visuals, spacing, .. }: &mut egui::Style) {
    let (usual, strong) = (visuals.text_color(), visuals.strong_text_color());
    visuals.weak_text_color = Some(usual);
    visuals.widgets.noninteractive.fg_stroke.color = usual.lerp_to_gamma(strong, 0.5);
    visuals.error_fg_color = visuals.error_fg_color.lerp_to_gamma(strong, 0.35);
    spacing.scroll.dormant_handle_opacity = 0.5;
}

impl fmt::Debug for Inspector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { is_open, panel, .. } = self;
        f.debug_struct("Inspector")
            .field("is_open", is_open)
            .field("panel", panel)
            .finish_non_exhaustive()
    }
}
