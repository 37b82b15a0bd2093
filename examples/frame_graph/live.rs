//! The same graph in a window.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use daxa::graph::FrameGraph;
use daxa::{Access, Device, Frame, ImageId};
use winit::event::WindowEvent;

use crate::pipelines::Pipelines;
use crate::{Args, EYE, cli, window};

struct Live {
    graph: FrameGraph,
    /// The swapchain image of this frame, for the graph's import to find.
    image: Arc<AtomicU64>,
    eyes: u32,
    wireframe: bool,
    _pipelines: Pipelines,
}

pub(crate) fn run(device: &Device, args: &Args) -> cli::Result {
    let (eyes, frames) = (args.eyes(), args.frames.map(u64::from));
    window::run(device, "frame graph", [EYE[0] * eyes, EYE[1]], frames, |format| {
        let (pipelines, image) =
            (Pipelines::new(device, format, args.hlsl)?, Arc::new(AtomicU64::new(0)));
        let acquired = image.clone();
        let output = move || ImageId::from_bits(acquired.load(Ordering::Relaxed));
        let graph = crate::build(device, &pipelines, args, Access::Present, output)?;
        Ok(Live { graph, image, eyes, wireframe: false, _pipelines: pipelines })
    })
}

impl window::App for Live {
    fn draw(&mut self, frame: &Frame) -> cli::Result<Access> {
        self.image.store(frame.image.to_bits(), Ordering::Relaxed);
        // The same size again changes nothing.
        let [width, height] = frame.extent;
        self.graph.set_resolution("eye", [(width / self.eyes).max(1), height])?;
        self.graph.set_wireframe(self.wireframe);
        self.graph.run()?;
        Ok(Access::Present)
    }

    fn input(&mut self, event: &WindowEvent) {
        if let WindowEvent::KeyboardInput { event, .. } = event {
            self.wireframe ^= event.state.is_pressed() && !event.repeat && event.logical_key == "w";
        }
    }
}
