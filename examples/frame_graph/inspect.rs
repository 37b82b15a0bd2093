//! The inspector, painted over the image `output` by one more node.

use daxa::Device;
use daxa::graph::{CaptureInfo, FrameGraph, Multiplex, NodeHandle};
use daxa_egui::{Inspector, Painter, Panel, egui};

/// The panel that is in front at first.
#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Start {
    Frame,
    Memory,
    Resources,
    Viewer,
    Problems,
}

pub(crate) struct Overlay {
    pub(crate) context: egui::Context,
    inspector: Inspector,
    painter: Painter,
    /// The graph has it only while there is something to paint.
    node: Option<NodeHandle>,
}

impl Overlay {
    /// With no panel to start with, the inspector is closed.
    pub(crate) fn new(device: &Device, start: Option<Start>) -> Self {
        let mut inspector = Inspector::new(device);
        inspector.view(&CaptureInfo::new("hdr"));
        inspector.set_open(start.is_some());
        inspector.set_panel(match start {
            None | Some(Start::Frame) => Panel::Frame,
            Some(Start::Memory) => Panel::Memory,
            Some(Start::Resources) => Panel::Resources,
            Some(Start::Viewer) => Panel::Viewer,
            Some(Start::Problems) => Panel::Problems,
        });
        let (context, painter) = (egui::Context::default(), Painter::new(device));
        Self { context, inspector, painter, node: None }
    }

    /// Whether [`Self::update`] has anything to do.
    pub(crate) fn is_shown(&self) -> bool {
        self.inspector.is_open() || self.node.is_some()
    }

    pub(crate) fn toggle(&mut self) {
        self.inspector.set_open(!self.inspector.is_open());
    }

    /// Comes before each run of the graph.
    pub(crate) fn update(
        &mut self,
        graph: &mut FrameGraph,
        input: egui::RawInput,
    ) -> daxa::Result<egui::PlatformOutput> {
        let mut output = self.context.run_ui(input, |ui| self.inspector.show(ui, Some(graph)));
        self.painter.update(&self.context, &mut output)?;
        let node = self.node.take().unwrap_or_else(|| {
            graph.register_pass("ui", |r, pass| {
                // A rename comes after both eyes have been drawn.
                pass.color(r.multiplex(Multiplex::ONCE).rename_image("output", "with ui"));
                self.painter.node()
            })
        });
        self.node = self.inspector.is_open().then_some(node);
        Ok(output.platform_output)
    }

    /// A frame counts as a second, so that egui's animations are over at once.
    pub(crate) fn update_without_window(
        &mut self,
        graph: &mut FrameGraph,
        [width, height]: [u32; 2],
        frame: u32,
    ) -> daxa::Result<()> {
        let screen = egui::Rect::from_x_y_ranges(0.0..=width as f32, 0.0..=height as f32);
        // egui measures a new window in one pass, and shows it in the next.
        for time in [0.0, 0.5].map(|it| Some(f64::from(frame) + it)) {
            graph.compile()?;
            self.update(
                graph,
                egui::RawInput { screen_rect: Some(screen), time, ..Default::default() },
            )?;
        }
        Ok(())
    }
}
