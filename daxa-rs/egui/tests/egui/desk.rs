//! An inspector on a graph, worked with synthetic input and read as a user would read it.

use daxa::graph::*;
use daxa::*;
use daxa_egui::Inspector;
use egui::epaint::ClippedShape;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, Shape, TextureId};

use crate::canvas::{Canvas, Pixels};
use crate::support::PATIENCE;

/// What can be seen in a frame.
#[derive(Default)]
pub(crate) struct Screen {
    pub(crate) texts: Vec<(String, egui::Rect)>,
    /// The viewer's.
    pub(crate) picture: Option<egui::Rect>,
    pub(crate) boxes: Vec<(egui::Rect, egui::Color32)>,
}

impl Screen {
    pub(crate) fn of(shapes: &[ClippedShape]) -> Self {
        let mut screen = Self::default();
        shapes.iter().for_each(|it| screen.add(&it.shape, it.clip_rect));
        screen
    }

    fn add(&mut self, shape: &Shape, clip: egui::Rect) {
        let rect = shape.visual_bounding_rect().intersect(clip);
        match shape {
            Shape::Vec(shapes) => shapes.iter().for_each(|shape| self.add(shape, clip)),
            _ if !rect.is_positive() => {}
            Shape::Text(text) if text.galley.text().is_empty() => {}
            Shape::Text(text) => {
                let words: Vec<_> = text.galley.text().split_whitespace().collect();
                self.texts.push((words.join(" "), rect));
            }
            Shape::Mesh(mesh) if matches!(mesh.texture_id, TextureId::User(_)) => {
                self.picture = Some(rect)
            }
            Shape::Rect(it) => self.boxes.push((rect, it.fill)),
            _ => {}
        }
    }

    /// The last text that is exactly this, which is the one in front.
    pub(crate) fn find(&self, text: &str) -> Option<egui::Rect> {
        self.texts.iter().rfind(|(own, _)| own == text).map(|(_, rect)| *rect)
    }

    /// All the texts, in the order in which they are drawn, with `|` around each.
    pub(crate) fn all(&self) -> String {
        self.texts.iter().fold("|".to_owned(), |all, (text, _)| all + text + "|")
    }

    /// The middle of a texel of the viewer's picture, which has this size.
    pub(crate) fn texel(&self, [x, y]: [u32; 2], [width, height]: [u32; 2]) -> Option<Pos2> {
        let at = [(x as f32 + 0.5) / width as f32, (y as f32 + 0.5) / height as f32];
        Some(self.picture?.lerp_inside(egui::Vec2::from(at)))
    }
}

pub(crate) struct Desk {
    pub(crate) inspector: Inspector,
    pub(crate) graph: FrameGraph,
    pub(crate) screen: Screen,
    time: f64,
    pub(crate) canvas: Canvas,
}

impl Desk {
    pub(crate) fn new() -> Self {
        Self::on(DeviceInfo::new())
    }

    pub(crate) fn on(info: DeviceInfo) -> Self {
        let canvas = Canvas::on(info, [800, 600]);
        canvas.context.set_missing_glyph_policy(egui::MissingGlyphPolicy::Panic);
        canvas.context.all_styles_mut(|style| style.animation_time = 0.0);
        let (inspector, graph) = (Inspector::new(&canvas.device), FrameGraph::new(&canvas.device));
        Self { inspector, graph, screen: Screen::default(), time: 0.0, canvas }
    }

    pub(crate) fn device(&self) -> Device {
        Device::clone(&self.canvas.device)
    }

    /// One frame, which is not waited for.
    pub(crate) fn submit(&mut self, events: Vec<Event>) -> Submission {
        self.time += 0.2;
        let Canvas { context, painter, .. } = &self.canvas;
        let input = egui::RawInput { events, time: Some(self.time), ..self.canvas.input() };
        let mut output = context.run_ui(input, |ui| self.inspector.show(ui, Some(&mut self.graph)));
        self.screen = Screen::of(&output.shapes);
        painter.update(context, &mut output).unwrap();
        self.graph.run().unwrap()
    }

    /// Runs frames until the input has had its effect.
    pub(crate) fn send(&mut self, mut events: Vec<Event>) {
        for _ in 0..5 {
            self.submit(std::mem::take(&mut events)).wait(PATIENCE).unwrap();
        }
    }

    pub(crate) fn settle(&mut self) {
        self.send(Vec::new());
    }

    /// Lets egui's clock pass every interval between the panels' queries.
    pub(crate) fn wait_a_minute(&mut self) {
        self.time += 60.0;
        self.settle();
    }

    pub(crate) fn view(&mut self, info: CaptureInfo) {
        self.inspector.view(&info);
        self.settle();
    }

    #[track_caller]
    pub(crate) fn place(&self, text: &str) -> egui::Rect {
        self.screen.find(text).unwrap_or_else(|| panic!("{text:?} is not in {}", self.screen.all()))
    }

    /// `|` stands between texts.
    #[track_caller]
    pub(crate) fn expect(&self, part: &str) {
        assert!(self.screen.all().contains(part), "{part:?} is not in {}", self.screen.all());
    }

    #[track_caller]
    pub(crate) fn click(&mut self, text: &str) {
        self.click_at(self.place(text).center());
    }

    pub(crate) fn click_at(&mut self, pos: Pos2) {
        self.submit(vec![Event::PointerMoved(pos)]);
        self.send(vec![button(pos, true), button(pos, false)]);
    }

    /// Types over the `nth` number to the right of a label.
    #[track_caller]
    pub(crate) fn set(&mut self, label: &str, nth: usize, value: &str) {
        let after = self.screen.texts.iter().skip_while(|(text, _)| text != label);
        let mut numbers = after.filter(|(text, _)| text.parse::<f64>().is_ok());
        self.click_at(numbers.nth(nth).expect("no such number").1.center());
        self.send(vec![key(Key::A, Modifiers::COMMAND), Event::Text(value.into())]);
        self.send(vec![key(Key::Enter, Modifiers::NONE)]);
    }

    pub(crate) fn scroll(&mut self, at: Pos2, delta: [f32; 2]) {
        let (unit, phase) = (egui::MouseWheelUnit::Point, egui::TouchPhase::Move);
        let (source, modifiers) = (egui::MouseWheelSource::Unknown, Modifiers::NONE);
        self.submit(vec![Event::PointerMoved(at)]);
        self.send(vec![Event::MouseWheel { unit, delta: delta.into(), phase, source, modifiers }]);
    }

    /// Points at a texel of an image of this size, and gives the value that is shown.
    #[track_caller]
    pub(crate) fn read(&mut self, at: [u32; 2], size: [u32; 2]) -> String {
        let pos = self.screen.texel(at, size);
        let pos = pos.unwrap_or_else(|| panic!("no picture: {}", self.screen.all()));
        self.send(vec![Event::PointerMoved(pos)]);
        let prefix = format!("({}, {}) = ", at[0], at[1]);
        self.expect(&prefix);
        self.screen.texts.iter().find_map(|(text, _)| text.strip_prefix(&prefix)).unwrap().into()
    }

    /// The colours in which the texels of an image of this size are painted.
    pub(crate) fn colors(&self, size: [u32; 2]) -> Vec<[u8; 4]> {
        let pixels: Pixels = self.canvas.paint();
        let texels = (0..size[1]).flat_map(|y| (0..size[0]).map(move |x| [x, y]));
        let places = texels.map(|at| self.screen.texel(at, size).unwrap() * self.canvas.scale);
        places.map(|at| pixels[[at.x as usize, at.y as usize]]).collect()
    }
}

pub(crate) fn button(pos: Pos2, pressed: bool) -> Event {
    Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    }
}

fn key(key: Key, modifiers: Modifiers) -> Event {
    Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers }
}

/// Adds a node that creates an image of its own name, which can be used for nothing but copies.
pub(crate) fn fill(
    graph: &mut FrameGraph,
    name: &str,
    desc: ImageDesc,
    mut write: impl FnMut(&mut CommandRecorder, ImageId) + Send + 'static,
) -> NodeHandle {
    graph.register_node(name, |r| {
        let image = r.side_effects().create_image(name, desc).access(Access::TransferWrite);
        move |commands, it| write(commands, it[image])
    })
}
