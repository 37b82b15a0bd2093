//! The README and the manual, so that their samples are compiled and run as doctests.

macro_rules! pages {
    ($($page:ident = $path:literal,)+) => {$(
        #[doc = include_str!(concat!("../../", $path))]
        mod $page {}
    )+};
}

pages! {
    readme = "README.md",
    architecture = "wiki/architecture.md",
    bindless = "wiki/bindless.md",
    building = "wiki/building.md",
    c_and_cpp = "wiki/c-and-cpp.md",
    checked_mode = "wiki/checked-mode.md",
    coming_from = "wiki/coming-from.md",
    commands = "wiki/commands.md",
    compute = "wiki/compute.md",
    drawing = "wiki/drawing.md",
    drivers = "wiki/drivers.md",
    first_window = "wiki/first-window.md",
    extensions = "wiki/extensions.md",
    frame_graph_internals = "wiki/frame-graph-internals.md",
    frame_graph = "wiki/frame-graph.md",
    hot_reload = "wiki/hot-reload.md",
    inspector = "wiki/inspector.md",
    lifetime = "wiki/lifetime.md",
    memory = "wiki/memory.md",
    performance = "wiki/performance.md",
    ray_tracing = "wiki/ray-tracing.md",
    resources = "wiki/resources.md",
    safety = "wiki/safety.md",
    shaders = "wiki/shaders.md",
    shared_structs = "wiki/shared-structs.md",
    slot_ranges = "wiki/slot-ranges.md",
    stages = "wiki/stages.md",
    task_heads = "wiki/task-heads.md",
    transfers = "wiki/transfers.md",
    tutorial = "wiki/tutorial.md",
    windows = "wiki/windows.md",
}
