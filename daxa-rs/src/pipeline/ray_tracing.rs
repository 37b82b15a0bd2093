//! Ray-tracing pipelines.
