//! An [egui] painter for daxa-rs, and an inspector that shows what the GPU holds.
//!
//! | To | Start at |
//! | --- | --- |
//! | Draw egui's output in a render pass, or as a node of the frame graph | [`Painter`] |
//! | Show a view of your own in egui | [`texture_id`] |
//! | Record draws of your own among egui's | [`paint_callback`] |
//! | See a frame's nodes, memory, images, buffers and faults | `Inspector`, with the feature `graph` |
//!
//! The manual's page is `wiki/inspector.md` in the package `daxa-rs`.

#[cfg(feature = "graph")]
mod inspector;
mod painter;
mod shaders;

pub use egui;
#[cfg(feature = "graph")]
pub use inspector::{Inspector, Panel};
pub use painter::{Painter, paint_callback, texture_id};
