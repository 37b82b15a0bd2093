//! The bindless table: growth, ranges, reserved slots, fallbacks, samplers and inspection.

#[path = "../support/shim/mod.rs"]
mod shim;
#[path = "../support/mod.rs"]
mod support;

mod example;
mod fallbacks;
mod growth;
mod inspection;
mod model;
mod probe;
mod ranges;
mod samplers;
mod streaming;
mod waiting;
mod waste;
