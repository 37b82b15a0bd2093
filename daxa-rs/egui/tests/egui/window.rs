//! The inspector in a real window, worked by the X server's own pointer.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use daxa::graph::*;
use daxa::*;
use daxa_egui::{Inspector, Painter};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::platform::x11::EventLoopBuilderExtX11;
use winit::window::{Window, WindowId};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{self, ConnectionExt as _};
use x11rb::protocol::xtest::ConnectionExt as _;
use x11rb::rust_connection::RustConnection;

use crate::desk::Screen;
use crate::support::{self, PATIENCE};
use crate::xvfb::Xvfb;

const SIZE: [u32; 2] = [8, 6];
const TEXEL: [u32; 2] = [5, 2];

/// winit opens one event loop in a process, and never leaves its server.
#[test]
fn the_value_under_the_pointer_is_that_of_a_readback() {
    for (checked, scale) in [("0", "1"), ("1", "0.75")] {
        let server = Xvfb::start();
        let mut child = std::process::Command::new(std::env::current_exe().unwrap());
        child.env("DISPLAY", &server.display).env_remove("WAYLAND_DISPLAY").env("IS_CHILD", "1");
        child.env("DAXA_CHECKED", checked).env("WINIT_X11_SCALE_FACTOR", scale);
        let output = child
            .args(["--ignored", "--exact", "window::in_a_process_of_its_own"])
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && said.contains("1 passed"), "{said}");
    }
}

#[test]
#[ignore = "the test above runs it on an X server of its own"]
fn in_a_process_of_its_own() {
    assert!(std::env::var_os("IS_CHILD").is_some(), "this would move the pointer of your desktop");
    let device = support::device();
    let mut runner = Runner { device: device.clone(), app: None, is_done: false };
    EventLoop::builder().with_any_thread(true).build().unwrap().run_app(&mut runner).unwrap();
    assert!(runner.is_done);
}

#[test]
fn the_example_runs_with_it() {
    let server = Xvfb::start();
    let mut command = support::example("frame_graph");
    command.env("DISPLAY", &server.display).env_remove("WAYLAND_DISPLAY");
    command.args(["--window", "--frames", "6", "--width", "640", "--height", "400"]);
    let output = command.args(["--inspect", "viewer"]).output().unwrap();
    assert_eq!((&*String::from_utf8_lossy(&output.stderr), output.status.success()), ("", true));
}

struct Runner {
    device: Device,
    app: Option<App>,
    is_done: bool,
}

struct App {
    state: egui_winit::State,
    painter: Painter,
    inspector: Inspector,
    graph: FrameGraph,
    acquired: Arc<AtomicU64>,
    swapchain: Swapchain,
    window: Arc<Window>,
    user: User,
}

/// Does the next thing once the window shows that the last has had its effect.
struct User {
    x: RustConnection,
    step: u32,
    last: String,
    start: Instant,
}

impl ApplicationHandler for Runner {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let size = winit::dpi::PhysicalSize::new(640, 480);
        let window = Arc::new(
            events.create_window(Window::default_attributes().with_inner_size(size)).unwrap(),
        );
        let swapchain =
            self.device.create_swapchain(window.clone(), &SwapchainInfo::new(640, 480)).unwrap();
        let (mut graph, acquired) = (FrameGraph::new(&self.device), Arc::new(AtomicU64::new(0)));
        let noise = graph.register_node("fill", |r| {
            let noise = r.create_image("noise", ImageDesc::new_2d(Format::Rgba32Float, SIZE));
            let noise = noise.access(Access::TransferWrite);
            let values: Vec<_> =
                (0..4 * SIZE[0] * SIZE[1]).map(|it| (it as f32).sin().abs()).collect();
            move |commands, it| commands.write_image(it[noise], &values)
        });
        let image = acquired.clone();
        let clear = graph.register_pass("clear", |r, pass| {
            let provide = move |_| ImageId::from_bits(image.load(Relaxed));
            pass.color(r.import_image("window", Access::None, Access::Present, provide))
                .clear(ClearValue::Zero);
            |_, _| {}
        });
        let painter = Painter::new(&self.device);
        let ui = graph.register_pass("ui", |_, pass| {
            pass.color("window");
            painter.node()
        });
        [noise, clear, ui].into_iter().for_each(NodeHandle::detach);
        graph.export("noise", Access::TransferRead);
        let state = egui_winit::State::new(
            Default::default(),
            egui::ViewportId::ROOT,
            &window,
            None,
            None,
            None,
        );
        let user = User {
            x: x11rb::connect(None).unwrap().0,
            step: 0,
            last: String::new(),
            start: Instant::now(),
        };
        let inspector = Inspector::new(&self.device);
        self.app =
            Some(App { state, painter, inspector, graph, acquired, swapchain, window, user });
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(app) = &mut self.app else { return };
        _ = app.state.on_window_event(&app.window, &event);
        if event == WindowEvent::RedrawRequested {
            self.is_done = app.frame(&self.device);
            app.window.request_redraw();
        }
        if self.is_done {
            self.app = None;
            events.exit();
        }
    }
}

impl App {
    /// Says whether the test has passed.
    fn frame(&mut self, device: &Device) -> bool {
        let frame = self.swapchain.acquire(PATIENCE).unwrap().unwrap();
        self.acquired.store(frame.image.to_bits(), Relaxed);
        let (context, input) =
            (self.state.egui_ctx().clone(), self.state.take_egui_input(&self.window));
        let mut output = context.run_ui(input, |ui| self.inspector.show(ui, Some(&mut self.graph)));
        let (screen, scale) = (Screen::of(&output.shapes), output.pixels_per_point);
        self.painter.update(&context, &mut output).unwrap();
        self.graph.run().unwrap();
        self.swapchain.present(Access::Present).unwrap();

        let noise = self.graph.image("noise", MultiplexIndex::new()).unwrap();
        let texels = device.read_image::<[f32; 4]>(noise, Access::TransferRead).unwrap();
        self.user.look(&screen, scale, texels[(TEXEL[1] * SIZE[0] + TEXEL[0]) as usize])
    }
}

impl User {
    fn look(&mut self, screen: &Screen, scale: f32, [r, g, b, a]: [f32; 4]) -> bool {
        let all = screen.all();
        assert!(self.start.elapsed() < PATIENCE, "step {} never ended: {all}", self.step);
        let middle = |text| screen.find(text).map(|rect| rect.center());
        let (target, clicks) = match self.step {
            0 => (middle("Viewer").filter(|_| all.contains("|fill|")), true),
            1 => (middle("noise").filter(|_| all.contains("Choose an image")), true),
            2 => (screen.texel(TEXEL, SIZE).filter(|_| self.last.contains("|8×6|")), false),
            3 => {
                let prefix = format!("({}, {}) = ", TEXEL[0], TEXEL[1]);
                let Some(shown) = screen.texts.iter().find_map(|(it, _)| it.strip_prefix(&prefix))
                else {
                    return false;
                };
                assert_eq!(
                    shown.split(", ").map(|it| it.parse().unwrap()).collect::<Vec<f32>>(),
                    [r, g, b, a]
                );
                let pixel = self.pixel(screen.texel(TEXEL, SIZE).unwrap() * scale);
                if pixel
                    .iter()
                    .zip([r, g, b])
                    .all(|(it, light)| it.abs_diff(crate::canvas::encode(light)) <= 1)
                {
                    self.step += 1;
                }
                return false;
            }
            // The swapchain's image can be viewed too.
            4 => (middle("window"), true),
            _ => return all.contains("|640×480|from 0.0 to "),
        };
        if let Some(at) = target.map(|at| at * scale) {
            let fake = |kind, detail| {
                self.x
                    .xtest_fake_input(kind, detail, 0, self.root(), at.x as i16, at.y as i16, 0)
                    .unwrap();
            };
            fake(xproto::MOTION_NOTIFY_EVENT, 0);
            if clicks {
                fake(xproto::BUTTON_PRESS_EVENT, 1);
                fake(xproto::BUTTON_RELEASE_EVENT, 1);
            }
            self.x.flush().unwrap();
            self.step += 1;
        }
        self.last = all;
        false
    }

    fn root(&self) -> u32 {
        self.x.setup().roots[0].root
    }

    fn pixel(&self, at: egui::Pos2) -> [u8; 3] {
        let image = self.x.get_image(
            xproto::ImageFormat::Z_PIXMAP,
            self.root(),
            at.x as i16,
            at.y as i16,
            1,
            1,
            !0,
        );
        let bytes = image.unwrap().reply().unwrap().data;
        [bytes[2], bytes[1], bytes[0]]
    }
}
