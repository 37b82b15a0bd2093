//! What the examples that open a window share: the event loop and the swapchain.

use std::sync::Arc;
use std::time::Duration;

use daxa::{Access, Device, Format, Frame, Swapchain, SwapchainInfo};
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::keyboard::NamedKey;
use winit::window::{Window, WindowId};

use crate::cli::Result;

/// How often a picture that stands still is asked whether it has changed.
const POLL_INTERVAL: Duration = Duration::from_millis(15);

/// What is shown in a window.
pub(crate) trait App {
    /// Submits the work that fills `frame.image`, and returns how that work leaves the image.
    fn draw(&mut self, frame: &Frame) -> Result<Access>;

    /// Gets the window, before the first frame.
    fn opened(&mut self, _window: &Arc<Window>) {}

    /// Hears of the mouse and the keyboard.
    fn input(&mut self, _event: &WindowEvent) {}

    /// Whether the next frame would differ from the last.
    fn has_changed(&mut self) -> bool {
        true
    }
}

/// Shows the app that `create` makes for the window's format, until the window is closed, Escape is
/// pressed, or `frames` have been shown.
pub(crate) fn run<A: App>(
    device: &Device,
    title: &str,
    size: [u32; 2],
    frames: Option<u64>,
    create: impl FnMut(Format) -> Result<A>,
) -> Result {
    let events = EventLoop::new().map_err(|cause| {
        format!("could not open a window ({cause}); use --out to draw to a file instead")
    })?;
    let mut runner = Runner { device, title, size, frames, create, open: None, result: Ok(()) };
    events.run_app(&mut runner)?;
    runner.result
}

struct Runner<'a, A, F> {
    device: &'a Device,
    title: &'a str,
    size: [u32; 2],
    frames: Option<u64>,
    create: F,
    open: Option<Open<A>>,
    result: Result,
}

struct Open<A> {
    app: A,
    swapchain: Swapchain,
    window: Arc<Window>,
    /// Whether the last acquire gave no image. Asking again at once would only burn time.
    is_hidden: bool,
}

impl<A: App, F: FnMut(Format) -> Result<A>> Runner<'_, A, F> {
    fn open(&mut self, events: &ActiveEventLoop) -> Result {
        let attributes = Window::default_attributes()
            .with_title(self.title)
            .with_inner_size(PhysicalSize::<u32>::from(self.size));
        let window = Arc::new(events.create_window(attributes)?);
        let PhysicalSize { width, height } = window.inner_size();
        let info = SwapchainInfo::new(width, height).main_queue_only(true).name(self.title);
        let swapchain = self.device.create_swapchain(window.clone(), &info)?;
        let mut app = (self.create)(swapchain.format())?;
        app.opened(&window);
        self.open = Some(Open { app, swapchain, window, is_hidden: false });
        Ok(())
    }

    fn handle(&mut self, events: &ActiveEventLoop, event: &WindowEvent) -> Result {
        let Some(Open { app, swapchain, window, is_hidden }) = &mut self.open else {
            return Ok(());
        };
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::KeyboardInput { event, .. } if event.logical_key == NamedKey::Escape => {
                events.exit();
            }
            WindowEvent::Resized(size) => {
                swapchain.resize(size.width, size.height);
                window.request_redraw();
            }
            WindowEvent::RedrawRequested if !events.exiting() => {
                let frame = swapchain.acquire(Duration::MAX)?;
                *is_hidden = frame.is_none();
                if let Some(frame) = frame {
                    let last_access = app.draw(&frame)?;
                    window.pre_present_notify();
                    swapchain.present(last_access)?;
                    if self.frames.is_some_and(|frames| frame.number + 1 >= frames) {
                        events.exit();
                    }
                }
            }
            _ => app.input(event),
        }
        Ok(())
    }

    fn stop_on_error(&mut self, events: &ActiveEventLoop, result: Result) {
        if result.is_err() && self.result.is_ok() {
            self.result = result;
            events.exit();
        }
    }
}

impl<A: App, F: FnMut(Format) -> Result<A>> ApplicationHandler for Runner<'_, A, F> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.open.is_none() {
            let result = self.open(events);
            self.stop_on_error(events, result);
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let result = self.handle(events, &event);
        self.stop_on_error(events, result);
    }

    fn new_events(&mut self, _: &ActiveEventLoop, cause: winit::event::StartCause) {
        let is_due = matches!(cause, winit::event::StartCause::ResumeTimeReached { .. });
        if let Some(open) = self.open.as_ref().filter(|open| open.is_hidden && is_due) {
            open.window.request_redraw();
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if let Some(open) = self.open.as_mut().filter(|open| !open.is_hidden)
            && (open.app.has_changed() || self.frames.is_some())
        {
            open.window.request_redraw();
        }
        events.set_control_flow(ControlFlow::wait_duration(POLL_INTERVAL));
    }

    // The window has to go while its event loop is still there.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.open = None;
    }
}
