//! The scenario, in one part for each subsystem. Each test is the sweep of one part.

mod checked;
mod compute;
mod graph;
mod manager;
mod raster;
mod ray_tracing;
mod resources;
#[cfg(target_os = "linux")]
mod swapchain;
mod table;

use daxa::Shader;
use daxa::shader::ShaderInfo;

/// Compiles without a device, so that one compile serves every run.
fn compile(info: ShaderInfo) -> Shader {
    daxa::shader::compile(&info).unwrap_or_else(|error| panic!("{error}")).shader
}
