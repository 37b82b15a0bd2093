//! All that the library knows of SPIR-V. Nothing here calls Vulkan.
//!
//! A [`Module`] is a shader's words with a table of their definitions, names and decorations. It is
//! loaded once, and keeps the instructions that it does not know. Everything else is a pass over it:
//!
//! | Pass | Job |
//! | --- | --- |
//! | `reflect`, `layout`, `pointees`, `lines`, `varyings` | Answer questions about the module. |
//! | `needs`, `amounts` | Say what it asks of a device. |
//! | `signature`, `semantics` | Keep what HLSL declares and Slang would lose. |
//! | `repair` | Mends what compilers get wrong, and drops what is not used. |
//! | `link` | Makes the stages of a raster pipeline meet. |
//! | `offsets` | Takes needless 64-bit arithmetic out of indexed accesses. |
//! | `instrument` | Adds checked mode's tests, which agree with the host through [`abi`]. |
//!
//! A pass that changes the module reads it as it was, and tells an `Editor` what to add, replace or
//! remove. It either runs to its end or fails with an error; none is ever skipped. A missing operand
//! reads as zero and an undefined ID as `Instruction::NONE`, so damaged input cannot cause a panic.
//!
//! Start at [`Module::for_stage`], then read `repair/non_uniform.rs` as a small pass.

pub(crate) mod abi;
mod amounts;
mod edit;
mod import;
mod instruction;
mod instrument;
mod layout;
mod lines;
mod link;
mod module;
mod needs;
mod offsets;
mod pointees;
mod reflect;
mod repair;
mod semantics;
#[cfg(feature = "shader")]
mod signature;
#[cfg(test)]
mod tests;
#[cfg(feature = "shader")]
mod unread_constants;
mod varyings;

pub(crate) use instrument::{Instrumented, Route, Usage, tlas_key};
pub(crate) use layout::Field;
pub(crate) use lines::Line;
pub(crate) use module::Module;
pub(crate) use reflect::Resource;
#[cfg(feature = "shader")]
pub(crate) use repair::Flaw;
#[cfg(feature = "shader")]
pub(crate) use semantics::Semantic;
#[cfg(feature = "shader")]
pub(crate) use signature::{Declared, Signature};
pub(crate) use varyings::Varying;

use crate::error::Result;
use crate::types::{Shader, ShaderStage};

impl Module {
    /// A shader as a pipeline takes it: repaired, and cut down to its entry point for `stage`.
    pub(crate) fn for_stage(shader: &Shader, stage: ShaderStage) -> Result<Self> {
        let mut module = Self::load(shader)?;
        module.choose_entry_point(stage)?;
        module.check_constants()?;
        module.repair().map_err(|flaw| module.refusal(flaw))?;
        Ok(module)
    }
}
