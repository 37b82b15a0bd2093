//! A window and a device behind the shim, and frames whose pixels are known.

use std::sync::Arc;
use std::time::Instant;

use daxa::ash::vk;
use daxa::*;

use crate::shim::Shim;
use crate::support::{self, PATIENCE, TestDevice};
use crate::xvfb::{Window, Xvfb};

pub(crate) const SIZE: [u32; 2] = [48, 32];
pub(crate) const ACQUIRE: &str = "vkAcquireNextImageKHR";
pub(crate) const PRESENT: &str = "vkQueuePresentKHR";
pub(crate) const CREATE: &str = "vkCreateSwapchainKHR";

/// The fields drop in this order.
pub(crate) struct Stage {
    pub(crate) device: TestDevice,
    pub(crate) shim: Shim,
    pub(crate) window: Arc<Window>,
    pub(crate) screen: Arc<Xvfb>,
}

pub(crate) fn info() -> SwapchainInfo {
    SwapchainInfo::new(SIZE[0], SIZE[1]).name("main")
}

impl Stage {
    pub(crate) fn new() -> Self {
        Self::with(DeviceInfo::new())
    }

    pub(crate) fn with(info: DeviceInfo) -> Self {
        let (screen, shim) = (Xvfb::start(), Shim::new());
        // SAFETY: the shim passes calls on to the system's loader.
        let info = unsafe { info.entry(shim.entry()) }.validation(Validation::Synchronization);
        Self { device: support::device_with(info), shim, window: screen.window(SIZE), screen }
    }

    pub(crate) fn try_swapchain(&self, info: &SwapchainInfo) -> Result<Swapchain> {
        self.device.create_swapchain(self.window.clone(), info)
    }

    #[track_caller]
    pub(crate) fn swapchain(&self) -> Swapchain {
        self.try_swapchain(&info()).unwrap()
    }

    /// Commands that draw the frame's [`pattern`] in two render passes.
    pub(crate) fn record(&self, frame: &Frame) -> CommandList {
        let mut commands = self.device.recorder();
        let [width, height] = frame.extent;
        let areas = [Rect::new([0; 2], frame.extent), Rect::new([0; 2], [width / 2, height / 4])];
        let befores = [Access::None, Access::ColorAttachment];
        for ((area, color), before) in areas.into_iter().zip(colors(frame)).zip(befores) {
            commands.image_barrier(frame.image, before, Access::ColorAttachment);
            let attachment =
                Attachment::new(frame.image).clear(color.map(|it| f32::from(it / 255)));
            commands.begin_render_pass(&RenderPassInfo::new().color(attachment).area(area));
        }
        commands.finish().unwrap()
    }

    /// Acquires, draws and presents.
    #[track_caller]
    pub(crate) fn frame(&self, swapchain: &mut Swapchain) -> Frame {
        let frame = swapchain.acquire(PATIENCE).unwrap().expect("there is no image");
        self.device.submit(self.record(&frame)).unwrap();
        swapchain.present(Access::ColorAttachment).unwrap();
        frame
    }

    /// Presents a frame, and waits until the screen shows it.
    #[track_caller]
    pub(crate) fn show(&self, swapchain: &mut Swapchain) -> Frame {
        let frame = self.frame(swapchain);
        self.assert_shows(&frame);
        frame
    }

    #[track_caller]
    pub(crate) fn assert_shows(&self, frame: &Frame) {
        let expected = pattern(frame);
        await_screen(&self.screen, frame.extent, |pixels| pixels == expected);
    }

    pub(crate) fn live_swapchains(&self) -> i64 {
        self.shim.live(vk::ObjectType::SWAPCHAIN_KHR)
    }
}

/// The background and the corner. They change with each frame, and sRGB leaves them as they are.
fn colors(frame: &Frame) -> [[u8; 4]; 2] {
    let bits = frame.number % 6 + 1;
    [bits, !bits]
        .map(|bits| [bits & 1, bits & 2, bits & 4, 1].map(|on| if on > 0 { 255 } else { 0 }))
}

fn pattern(frame: &Frame) -> Vec<[u8; 4]> {
    let ([width, height], colors) = (frame.extent, colors(frame));
    let in_corner = |place| place % width < width / 2 && place / width < height / 4;
    (0..width * height).map(|place| colors[usize::from(in_corner(place))]).collect()
}

/// The driver presents on a thread of its own, and only the screen tells when it is done.
#[track_caller]
pub(crate) fn await_screen(screen: &Xvfb, size: [u32; 2], is_right: impl Fn(&[[u8; 4]]) -> bool) {
    let start = Instant::now();
    loop {
        let pixels = screen.screenshot(size);
        if is_right(&pixels) {
            return;
        }
        let ends = [pixels.first(), pixels.last()];
        assert!(start.elapsed() < PATIENCE, "the screen is wrong; its corners are {ends:?}");
        std::thread::yield_now();
    }
}
