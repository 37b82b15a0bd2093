//! A swapchain's images as imports.

use std::sync::{Arc, Mutex};

use daxa::graph::*;
use daxa::*;

use crate::Log;
use crate::support::{self, PATIENCE};
use crate::xvfb::Xvfb;

#[test]
fn an_image_is_presented_whether_or_not_a_node_wrote_it() {
    let device = support::device();
    let server = Xvfb::start();
    let window = server.window([8, 8]);
    let mut swapchain = device.create_swapchain(window.clone(), &SwapchainInfo::new(8, 8)).unwrap();
    let mut graph = FrameGraph::new(&device);
    let image = Arc::new(Mutex::new(ImageId::NULL));
    let acquired = image.clone();
    let _import = Log::new().node(&mut graph, "import", |r| {
        r.import_image("screen", Access::None, Access::Present, move |_| *acquired.lock().unwrap());
    });
    let mut frames = |graph: &mut FrameGraph| {
        for _ in 0..6 {
            *image.lock().unwrap() = swapchain.acquire(PATIENCE).unwrap().unwrap().image;
            graph.run().unwrap();
            swapchain.present(Access::Present).unwrap().wait(PATIENCE).unwrap();
        }
    };
    frames(&mut graph);
    assert_eq!(graph.statistics().unwrap().runs, 0);

    let _paint = graph.register_node("paint", |r| {
        let screen = r.queue(Queue::Compute).modify_image("screen").access(Access::TransferWrite);
        move |cmd, ctx| cmd.clear_image(ctx[screen], [1.0, 0.0, 1.0, 1.0])
    });
    frames(&mut graph);
    assert_eq!(server.screenshot([8, 8]), [[255, 0, 255, 255]; 64]);
}
