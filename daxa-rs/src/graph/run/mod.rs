//! Giving a plan real resources, and running it on a device.
//!
//! An `Executable` owns a plan and an `Object` for each of its resources. It is made anew when the
//! graph changes, and takes over what it can from the last one. A `Frame` records all steps before
//! it submits any, so a node that fails leaves the device as it was. Start at `executable.rs`, then
//! read `frame.rs`.

mod capture;
mod context;
mod executable;
mod frame;
mod handover;
mod history;
mod imports;
mod object;
mod profile;
mod render_pass;
mod ring;
mod uniforms;
mod views;

pub use context::Context;
pub(super) use executable::Executable;
pub(super) use frame::{Frame, Submitter};
pub(super) use object::Object;
pub use profile::NodeTime;
