//! Subgroups, added extensions, devices that others made, and the report of a lost one.

#[path = "../support/shim/mod.rs"]
mod shim;
#[path = "../support/mod.rs"]
mod support;

mod compute;
mod examples;
mod extensions;
mod loss;
mod small;
