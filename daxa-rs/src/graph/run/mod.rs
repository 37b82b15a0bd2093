//! Giving a plan real resources, and running it on a device.

mod context;
mod frame;
mod handover;
mod history;
mod imports;
mod object;
mod profile;
mod render_pass;
mod ring;
mod stage;
mod uniforms;
mod views;

pub use context::Context;
pub(super) use frame::{Frame, Submitter};
pub(super) use object::Object;
pub use profile::NodeTime;
pub(super) use stage::Stage;
