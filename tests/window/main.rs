//! Presenting to windows on an X server of the tests' own.
#![cfg(all(target_os = "linux", feature = "swapchain"))]

#[path = "../support/reference.rs"]
mod reference;
#[path = "../support/shim/mod.rs"]
mod shim;
#[path = "../support/mod.rs"]
mod support;
#[path = "../support/xvfb.rs"]
mod xvfb;

mod blocking;
mod choices;
mod examples;
mod frames;
mod lifetime;
mod recovery;
mod stage;
