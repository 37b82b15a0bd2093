//! One compute program means one thing in GLSL and in HLSL, and that is what the CPU computes.

#[path = "../support/mod.rs"]
mod support;

mod buffers;
mod coherence;
mod constants;
mod getters;
mod images;
mod indices;
mod names;
mod pointers;
mod program;
mod scopes;
mod structures;
mod system_values;
