//! Compiling for a device.

use super::{ShaderInfo, compile};
use crate::{Device, Result, Shader};

impl Device {
    /// Compiles GLSL, HLSL or Slang, for checked mode if this device is checked. Warnings go to
    /// the log.
    ///
    /// # Errors
    ///
    /// `ShaderCompile` with the file and line of each mistake, or another of the kinds that
    /// [`CompileError::kind`](super::CompileError::kind) lists.
    /// [`CompileError::of`](super::CompileError::of) gives the details.
    pub fn compile_shader(&self, info: &ShaderInfo) -> Result<Shader> {
        let compiled = compile(&info.clone().checked(info.recipe.checked || self.is_checked()))?;
        Ok(compiled.log_warnings())
    }
}
