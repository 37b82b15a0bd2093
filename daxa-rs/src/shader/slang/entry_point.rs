//! Sees to it that what an entry point declares has its effect, where Slang would pass over it.

use std::fs::{self, File};
use std::process::Command;

use super::staging::{Staging, unwritable};
use super::{Slangc, signature};
use crate::shader::diagnostic::{Diagnostic, Failure};
use crate::shader::info::Recipe;
use crate::shader::source::Sources;
use crate::spirv::Signature;
use crate::{ErrorKind, ShaderStage};

/// The recipe for the stage of a `[shader]` attribute, if that is another than was compiled for.
/// Slang only warns of this, and makes invalid code.
pub(super) fn declared_stage(
    recipe: &Recipe,
    warnings: &[Diagnostic],
) -> Result<Option<Recipe>, Failure> {
    for warning in warnings {
        let Some((_, rest)) = warning.message.split_once("attribute that specifies the '") else {
            continue;
        };
        let name = rest.split('\'').next().unwrap_or_default();
        let declared = recipe.for_slang_stage(name).filter(|_| !recipe.stage_is_given);
        return declared
            .map(Some)
            .ok_or_else(|| Failure::new(ErrorKind::ShaderCompile, warning.clone()));
    }
    Ok(None)
}

pub(super) fn unknown_semantic(name: &str) -> Diagnostic {
    Diagnostic::new(format!(
        "the semantic of `{name}` cannot be told from its declaration, so it is placed by its order; \
         declare it in a plain struct, or give it a [[vk::location]]"
    ))
}

impl Slangc {
    /// Runs the preprocessor, unless the shader can have nothing that the SPIR-V lacks.
    pub(super) fn signature(
        &self,
        recipe: &Recipe,
        staging: &Staging,
        sources: &Sources<'_>,
    ) -> Result<Signature, Failure> {
        use ShaderStage::*;
        let has_varyings = matches!(
            recipe.stage,
            Vertex | TessellationControl | TessellationEvaluation | Mesh | Fragment
        );
        let files =
            (0..).map_while(|file| sources.get_name(file).map(|_| sources.text(file, false)));
        let mut texts = files.chain(recipe.defines.values().cloned());
        if !has_varyings && !texts.any(|text| text.to_ascii_lowercase().contains("wavesize")) {
            return Ok(Signature::default());
        }
        let (mut source, path) = (String::new(), staging.output().with_extension("txt"));
        for module in staging.modules() {
            let mut command = Command::new(&self.0);
            command.arg("-E").arg(module);
            command
                .args(recipe.all_defines().iter().map(|(name, value)| format!("-D{name}={value}")));
            let (status, log) =
                self.run_into(command, Some(File::create(&path).map_err(unwritable)?))?;
            if !status.success() {
                let log = format!("{} -E failed ({status})\n{log}", self.0.display());
                return Err(Failure::reported(Vec::new(), &log));
            }
            source += &String::from_utf8_lossy(&fs::read(&path).map_err(unwritable)?);
        }
        // Without the function, each of its inputs and outputs draws a warning.
        let signature =
            signature::read(&source, &recipe.entry_point).unwrap_or(Ok(Signature::default()));
        signature
            .map_err(|message| Failure::new(ErrorKind::ShaderCompile, Diagnostic::new(message)))
    }
}
