//! A swapchain that presents, is resized, and presents again.

use daxa::*;

use crate::support::PATIENCE;
use crate::sweep;
use crate::xvfb::Xvfb;

thread_local! {
    static SERVER: std::sync::Arc<Xvfb> = Xvfb::start();
}

#[test]
fn presenting_across_a_resize() {
    sweep::part(DeviceInfo::new(), |stage| {
        let window = SERVER.with(|server| server.window([8, 8]));
        let mut swapchain =
            stage.device.create_swapchain(window.clone(), &SwapchainInfo::new(8, 8))?;
        for side in [8, 12] {
            window.resize([side; 2]);
            swapchain.resize(side, side);
            let frame = swapchain.acquire(PATIENCE)?.expect("the window is visible");
            assert_eq!(frame.extent, [side; 2]);
            stage.device.submit(stage.record(Queue::Main, |recorder| {
                recorder.image_barrier(frame.image, Access::None, Access::TransferWrite);
                recorder.clear_image(frame.image, [1.0; 4]);
            })?)?;
            swapchain.present(Access::TransferWrite)?;
        }
        Ok(())
    });
}
