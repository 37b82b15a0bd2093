//! The list of workloads: their sizes and their contenders.

use crate::contender::Contender;
use crate::scene::BUFFER_BYTES;

/// What a workload does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Buffer { bytes: u64 },
    Image,
    Dispatch,
    Copy,
    Submit,
    GraphRun,
    Draw,
    Frame,
    GraphCompile { with_declaring: bool },
    FillBuffers,
    FillImages,
    Growth,
    Record { threads: usize },
    Startup,
    StartupPipeline,
    Shader,
}

pub struct Workload {
    pub name: String,
    pub kind: Kind,
    /// Operations in one pass. Figures are given per operation.
    pub size: usize,
    pub contenders: &'static [Contender],
}

impl Workload {
    pub fn is_headline(&self) -> bool {
        HEADLINES.iter().any(|headline| headline.name == self.name)
    }

    /// These would take most of the time, so they sit out every other round.
    pub fn is_minor(&self) -> bool {
        self.size >= 10_000 && !self.is_headline()
    }
}

/// A workload of the main comparison.
pub struct Headline {
    pub name: &'static str,
    kind: Kind,
    size: usize,
    pub title: &'static str,
}

const fn headline(name: &'static str, kind: Kind, size: usize, title: &'static str) -> Headline {
    Headline { name, kind, size, title }
}

pub const HEADLINES: [Headline; 10] = [
    headline("frame", Kind::Frame, 4, "A whole frame"),
    headline("draw", Kind::Draw, 10_000, "Draw with another material"),
    headline("dispatch", Kind::Dispatch, 1000, "Dispatch"),
    headline("copy", Kind::Copy, 1000, "Copy a buffer"),
    headline("buffer", Kind::Buffer { bytes: BUFFER_BYTES }, 1000, "Create and free 256 bytes"),
    headline("buffer_large", Kind::Buffer { bytes: 1 << 20 }, 100, "Create and free 1 MiB"),
    headline("image", Kind::Image, 1000, "Create and free an image"),
    headline("submit", Kind::Submit, 1000, "Submit"),
    headline("graph_run", Kind::GraphRun, 1000, "Run a graph node"),
    headline(
        "graph_build",
        Kind::GraphCompile { with_declaring: true },
        1000,
        "Declare and compile a graph node",
    ),
];

/// These also run at ten times their size, which is 1,000.
pub const SCALED: [&str; 7] =
    ["buffer", "image", "dispatch", "copy", "submit", "graph_run", "graph_compile"];

pub fn workloads() -> Vec<Workload> {
    use Contender::{Control, Daxa, Raw, Vulkano, Wgpu};
    let mut all = Vec::new();
    let mut add = |name: &str, kind, size, contenders| {
        all.push(Workload { name: name.to_owned(), kind, size, contenders });
    };
    let compile = headline("graph_compile", Kind::GraphCompile { with_declaring: false }, 1000, "");
    for Headline { name, kind, size, .. } in HEADLINES.into_iter().chain([compile]) {
        let [everyone, pair]: [&[Contender]; 2] = match kind {
            Kind::GraphCompile { .. } => [&[Daxa, Vulkano]; 2],
            _ => [&[Daxa, Raw, Wgpu, Vulkano, Control], &[Daxa, Raw]],
        };
        add(name, kind, size, everyone);
        if SCALED.contains(&name) {
            add(&format!("{name}_x10"), kind, 10 * size, pair);
        }
    }
    let pair = &[Daxa, Raw];
    add("growth", Kind::Growth, 100_000, pair);
    add("fill_buffers", Kind::FillBuffers, 10_000, pair);
    add("fill_buffers_x10", Kind::FillBuffers, 100_000, pair);
    add("fill_images", Kind::FillImages, 10_000, pair);
    add("fill_images_x10", Kind::FillImages, 100_000, pair);
    add("record_1_thread", Kind::Record { threads: 1 }, 4000, pair);
    add("record_2_threads", Kind::Record { threads: 2 }, 8000, pair);
    add("startup", Kind::Startup, 1, pair);
    add("startup_pipeline", Kind::StartupPipeline, 1, pair);
    add("shader", Kind::Shader, 1, pair);
    all
}
