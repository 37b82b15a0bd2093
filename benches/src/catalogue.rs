//! The list of workloads: their sizes and their contenders.

use crate::contender::Contender;

/// What a workload does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Buffer,
    Image,
    Dispatch,
    Copy,
    Submit,
    GraphRun,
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
    /// These take most of the time, so they sit out every other round.
    pub fn is_large(&self) -> bool {
        self.size >= 10_000
    }
}

/// A workload of the main comparison.
pub struct Headline {
    pub name: &'static str,
    kind: Kind,
    pub title: &'static str,
    pub baseline: Contender,
}

const fn against_raw(name: &'static str, kind: Kind, title: &'static str) -> Headline {
    Headline { name, kind, title, baseline: Contender::Raw }
}

pub const HEADLINES: [Headline; 7] = [
    against_raw("buffer", Kind::Buffer, "Create and free a buffer"),
    against_raw("image", Kind::Image, "Create and free an image"),
    against_raw("dispatch", Kind::Dispatch, "Dispatch"),
    against_raw("copy", Kind::Copy, "Copy a buffer"),
    against_raw("submit", Kind::Submit, "Submit"),
    against_raw("graph_run", Kind::GraphRun, "Run a graph node"),
    Headline {
        name: "graph_compile",
        kind: Kind::GraphCompile { with_declaring: false },
        title: "Compile a graph node",
        baseline: Contender::Vulkano,
    },
];

pub fn workloads() -> Vec<Workload> {
    use Contender::{Daxa, Raw, Vulkano};
    let mut all = Vec::new();
    let mut add = |name: &str, kind, size, contenders| {
        all.push(Workload { name: name.to_owned(), kind, size, contenders });
    };
    for Headline { name, kind, baseline, .. } in HEADLINES {
        let pair: &[Contender] = if baseline == Raw { &[Daxa, Raw] } else { &[Daxa, Vulkano] };
        add(name, kind, 1000, if baseline == Raw { &Contender::ALL } else { pair });
        add(&format!("{name}_x10"), kind, 10_000, pair);
    }
    add("graph_build", Kind::GraphCompile { with_declaring: true }, 1000, &[Daxa, Vulkano]);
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
