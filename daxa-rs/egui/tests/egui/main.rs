//! The painter and the inspector through their public API, and the library's queries behind them.

#[path = "../../../../tests/support/counting.rs"]
mod counting;
#[path = "../../../../tests/support/shim/mod.rs"]
mod shim;
#[path = "../../../../tests/support/mod.rs"]
mod support;
#[cfg(target_os = "linux")]
#[path = "../../../../tests/support/xvfb.rs"]
mod xvfb;

mod buffers;
mod canvas;
mod captures;
mod costs;
mod desk;
mod images;
mod painting;
mod panels;
mod textures;
#[cfg(target_os = "linux")]
mod window;
