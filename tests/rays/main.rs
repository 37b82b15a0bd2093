//! Acceleration structures, ray queries and ray-tracing pipelines, against rays traced on the CPU.

#[path = "../support/shim/mod.rs"]
mod shim;
#[path = "../support/mod.rs"]
mod support;

mod build_errors;
mod compaction;
mod failures;
mod geometry;
mod graph;
mod instances;
mod lifetime;
mod model;
mod pipeline_errors;
mod pipelines;
mod probe;
mod queries;
mod updates;
