//! Every stage means the same in GLSL and HLSL, whoever compiled it, or is refused by name.

#[path = "../support/mod.rs"]
mod support;

mod easel;
mod mesh;
mod needs;
mod pixels;
mod rays;
mod ready;
mod repairs;
mod semantics;
mod tessellation;
