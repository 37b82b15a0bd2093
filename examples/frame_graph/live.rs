//! The same graph in a window.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use daxa::graph::FrameGraph;
use daxa::{Access, Device, Frame, ImageId};
use winit::event::WindowEvent;
use winit::window::Window;

use crate::inspect::Overlay;
use crate::pipelines::Pipelines;
use crate::{Args, cli, window};

struct Live {
    graph: FrameGraph,
    /// The swapchain image of this frame, for the graph's import to find.
    image: Arc<AtomicU64>,
    eyes: u32,
    wireframe: bool,
    overlay: Overlay,
    /// What turns the window's events into egui's.
    input: Option<(egui_winit::State, Arc<Window>)>,
    _pipelines: Pipelines,
}

pub(crate) fn run(device: &Device, args: &Args) -> cli::Result {
    let (eyes, frames) = (args.eyes(), args.frames.map(u64::from));
    window::run(device, "frame graph", args.size(), frames, |format| {
        let (pipelines, image) =
            (Pipelines::new(device, format, args.hlsl)?, Arc::new(AtomicU64::new(0)));
        let acquired = image.clone();
        let output = move || ImageId::from_bits(acquired.load(Ordering::Relaxed));
        let graph = crate::build(device, &pipelines, args, Access::Present, output)?;
        let overlay = Overlay::new(device, args.inspect);
        Ok(Live {
            graph,
            image,
            eyes,
            wireframe: false,
            overlay,
            input: None,
            _pipelines: pipelines,
        })
    })
}

impl window::App for Live {
    fn opened(&mut self, window: &Arc<Window>) {
        let (context, root) = (self.overlay.context.clone(), daxa_egui::egui::ViewportId::ROOT);
        let scale = Some(window.scale_factor() as f32);
        let state = egui_winit::State::new(context, root, window, scale, None, None);
        self.input = Some((state, window.clone()));
    }

    fn draw(&mut self, frame: &Frame) -> cli::Result<Access> {
        self.image.store(frame.image.to_bits(), Ordering::Relaxed);
        // The same size again changes nothing.
        let [width, height] = frame.extent;
        self.graph.set_resolution("eye", [(width / self.eyes).max(1), height])?;
        self.graph.set_wireframe(self.wireframe);
        if let Some((state, window)) = self.input.as_mut().filter(|_| self.overlay.is_shown()) {
            let output = self.overlay.update(&mut self.graph, state.take_egui_input(window))?;
            state.handle_platform_output(window, output);
        }
        self.graph.run()?;
        Ok(Access::Present)
    }

    fn input(&mut self, event: &WindowEvent) {
        let is_for_egui =
            self.overlay.is_shown() || matches!(event, WindowEvent::ScaleFactorChanged { .. });
        if let Some((state, window)) = self.input.as_mut().filter(|_| is_for_egui)
            && state.on_window_event(window, event).consumed
        {
            return;
        }
        if let WindowEvent::KeyboardInput { event, .. } = event
            && event.state.is_pressed()
            && !event.repeat
        {
            self.wireframe ^= event.logical_key == "w";
            if event.logical_key == "i" {
                self.overlay.toggle();
            }
        }
    }
}
