//! Creating acceleration structures and ray-tracing pipelines.
