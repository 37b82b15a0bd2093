//! A swapchain that three queues draw to, through a resize.

use daxa::*;

use crate::QUEUES;
use crate::support::{self, PATIENCE};
use crate::xvfb::Xvfb;

#[test]
fn frames_come_from_every_queue_unless_the_swapchain_is_kept_to_the_main_one() {
    let (device, screen) = (support::device(), Xvfb::start());
    let (window, texels) = (screen.window([32, 32]), device.buffer_of(&[0_u32; 64 * 64]));
    for is_kept in [false, true] {
        let info = SwapchainInfo::new(32, 32).main_queue_only(is_kept);
        let mut swapchain = device.create_swapchain(window.clone(), &info).unwrap();
        for (queue, side) in QUEUES.into_iter().cycle().zip([32, 32, 32, 48, 48, 32]) {
            window.resize([side; 2]);
            swapchain.resize(side, side);
            let frame = swapchain.acquire(PATIENCE).unwrap().unwrap();
            let mut commands = device.recorder_on(queue);
            commands.image_barrier(frame.image, Access::None, Access::TransferWrite);
            commands.copy_buffer_to_image(texels, frame.image);
            let list = commands.finish();
            if is_kept && queue != Queue::Main {
                assert_eq!(list.unwrap_err().kind(), ErrorKind::WrongQueue);
                continue;
            }
            let drawn = device.submit(SubmitInfo::from(list.unwrap()).after(&frame.ready)).unwrap();
            device.submit(SubmitInfo::new(Queue::Main).after(&drawn)).unwrap();
            swapchain.present(Access::TransferWrite).unwrap();
        }
    }
}
