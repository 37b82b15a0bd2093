//! An [egui] painter for daxa-rs.
//!
//! A [`Painter`] draws egui's output into a render pass or as a node of the frame graph, and
//! [`texture_id`] makes any view an egui texture.
//!
//! The manual's page is `wiki/inspector.md` in the package `daxa-rs`.

mod painter;
mod shaders;

pub use egui;
pub use painter::{Painter, paint_callback, texture_id};
