//! The painter and the inspector, through their public API.

#[path = "../../../../tests/support/shim/mod.rs"]
mod shim;
#[path = "../../../../tests/support/mod.rs"]
mod support;

mod canvas;
mod painting;
mod textures;
