use daxa::graph::marker::{Buffer, Image};
use daxa::graph::{Registry, TaskResource};

mod shared {
    daxa::include_shared!(concat!(env!("HEADERS"), "/head.inl"));
}

// The module `again` takes the head's three types from `shared`.
mod again {
    daxa::include_shared!(
        concat!(env!("HEADERS"), "/head.inl"),
        reuse(concat!(env!("HEADERS"), "/head.inl"), crate::shared)
    );
}

use again::BlurResources;

fn right(r: &Registry, source: TaskResource<Image>, counts: TaskResource<Buffer>) {
    let _: shared::BlurHandles = r.head(BlurResources { source, counts });
}

fn forgotten_field(r: &Registry, source: TaskResource<Image>) {
    r.head(BlurResources { source });
}

fn buffer_for_an_image(r: &Registry, counts: TaskResource<Buffer>) {
    r.head(BlurResources { source: counts, counts });
}

fn main() {}
