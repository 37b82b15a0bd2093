//! The shader headers, built in so that they always match the library.

macro_rules! embed {
    ($($name:literal),+ $(,)?) => {
        [$(($name, include_str!(concat!("../../../../include/", $name)))),+]
    };
}

/// Each header that a shader can reach: its name in an `#include`, and its text.
pub(in crate::shader) static HEADERS: [(&str, &str); 15] = embed![
    "daxa/daxa.inl",
    "daxa/daxa.glsl",
    "daxa/checked.glsl",
    "daxa/glsl/types.glsl",
    "daxa/glsl/buffers.glsl",
    "daxa/glsl/images.glsl",
    "daxa/daxa.hlsl",
    "daxa/checked.hlsl",
    "daxa/hlsl/types.hlsl",
    "daxa/hlsl/buffers.hlsl",
    "daxa/hlsl/images.hlsl",
    "daxa/hlsl/getters.hlsl",
    "daxa/short_names.inl",
    "daxa/utils/task_graph.inl",
    "daxa/utils/tlas_instance.inl",
];
