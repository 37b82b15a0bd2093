//! The window: panning, zooming, and reloading the shader when it is saved.

use std::time::{Duration, Instant};

use daxa::shader::{PipelineHandle, PipelineManager, PipelineManagerInfo, ShaderInfo};
use daxa::{Access, ComputePipeline, Device, Frame};
use winit::event::{MouseButton, MouseScrollDelta, WindowEvent};

use crate::cli::Result;
use crate::window::App;
use crate::{View, draw};

/// How much one step of the wheel magnifies.
const ZOOM_STEP: f64 = 1.25;
/// How far a touchpad scrolls for one such step.
const PIXELS_PER_STEP: f64 = 40.0;
/// A picture is drawn quickly while it moves, and finely once it has stood for this long.
const REST: Duration = Duration::from_millis(300);

pub(crate) struct Explorer {
    device: Device,
    pipelines: PipelineManager,
    pipeline: PipelineHandle<ComputePipeline>,
    view: View,
    size: [u32; 2],
    cursor: [f64; 2],
    is_dragging: bool,
    shown: Shown,
}

/// What the window shows of the current view.
#[derive(Clone, Copy)]
enum Shown {
    Nothing,
    Draft(Instant),
    Fine,
}

impl Explorer {
    pub(crate) fn new(device: &Device, source: &ShaderInfo, view: View) -> Result<Self> {
        let mut pipelines = PipelineManager::new(device, &PipelineManagerInfo::new())?;
        // SAFETY: the shader writes only to pixels of the image that it is given. Whoever edits it
        // has to keep it so.
        let pipeline = unsafe { pipelines.add_compute(source) }?;
        Ok(Self {
            device: device.clone(),
            pipelines,
            pipeline,
            view,
            size: [1; 2],
            cursor: [0.0; 2],
            is_dragging: false,
            shown: Shown::Nothing,
        })
    }

    fn point_under_cursor(&self) -> [f64; 2] {
        let [x, y] = [0, 1].map(|axis| self.cursor[axis] - f64::from(self.size[axis]) / 2.0);
        let (center, step) = (self.view.center, self.view.pixel_size(self.size));
        [center[0] + x * step, center[1] - y * step]
    }

    /// Makes a change, and moves the view so that the cursor stays on its point of the plane.
    fn holding_on(&mut self, change: impl FnOnce(&mut Self)) {
        let before = self.point_under_cursor();
        change(self);
        let after = self.point_under_cursor();
        for (axis, center) in self.view.center.iter_mut().enumerate() {
            *center = (*center + before[axis] - after[axis]).clamp(-View::REACH, View::REACH);
        }
        self.shown = Shown::Nothing;
    }

    fn is_at_rest(&self) -> bool {
        matches!(self.shown, Shown::Draft(since) if since.elapsed() >= REST) && !self.is_dragging
    }
}

impl App for Explorer {
    fn draw(&mut self, frame: &Frame) -> Result<Access> {
        let is_fine = self.is_at_rest() && self.size == frame.extent;
        let (pipeline, samples) = (self.pipelines.get(self.pipeline)?, if is_fine { 2 } else { 1 });
        draw(&self.device, pipeline, self.view, samples, frame.image)?;
        self.size = frame.extent;
        self.shown = if is_fine { Shown::Fine } else { Shown::Draft(Instant::now()) };
        Ok(Access::TransferWrite)
    }

    fn input(&mut self, event: &WindowEvent) {
        match *event {
            WindowEvent::MouseInput { button: MouseButton::Left, state, .. } => {
                self.is_dragging = state.is_pressed();
            }
            WindowEvent::CursorMoved { position, .. } if self.is_dragging => {
                self.holding_on(|this| this.cursor = position.into());
            }
            WindowEvent::CursorMoved { position, .. } => self.cursor = position.into(),
            WindowEvent::MouseWheel { delta, .. } => {
                let steps = match delta {
                    MouseScrollDelta::LineDelta(_, lines) => lines.into(),
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y / PIXELS_PER_STEP,
                };
                let ([least, most], zoom) = (View::ZOOMS, self.view.zoom * ZOOM_STEP.powf(steps));
                self.holding_on(|this| this.view.zoom = zoom.clamp(least, most));
            }
            _ => {}
        }
    }

    fn has_changed(&mut self) -> bool {
        // After a mistake in the source this prints it, and the last good shader stays.
        for reload in self.pipelines.reload_all() {
            println!("{reload}");
            self.shown = Shown::Nothing;
        }
        matches!(self.shown, Shown::Nothing) || self.is_at_rest()
    }
}
