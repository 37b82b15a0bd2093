//! The one compile call, for every language.

use std::path::{Path, PathBuf};

use super::cache::spirv::Entry;
use super::diagnostic::{CompileError, Diagnostic, Failure};
use super::glsl;
use super::info::{Language, Recipe, ShaderInfo};
use super::slang::Slangc;
use super::source::{Inputs, Sources};
use crate::spirv::{Flaw, Module};
use crate::{ErrorKind, Shader};

/// A shader with what was learnt in compiling it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CompiledShader {
    /// The SPIR-V, ready for a pipeline.
    pub shader: Shader,
    /// The absolute paths of the source file and its includes, without the built-in headers.
    pub files: Vec<PathBuf>,
    /// The compiler's warnings.
    pub warnings: Vec<Diagnostic>,
    /// Whether the SPIR-V came from the [cache](ShaderInfo::cache_dir), with no compiler run.
    pub from_cache: bool,
}

impl CompiledShader {
    /// The shader, for callers that have no other way to show the warnings.
    pub(super) fn log_warnings(self) -> Shader {
        for warning in &self.warnings {
            log::warn!("{warning}");
        }
        self.shader
    }
}

/// What a compiler made.
#[derive(Debug, PartialEq)]
pub(super) struct Output {
    pub(super) words: Vec<u32>,
    pub(super) warnings: Vec<Diagnostic>,
}

/// Loads a compiler's SPIR-V. `real_name` gives the user's name for a file that it knew by another.
pub(super) fn load<'a>(
    words: &[u32],
    recipe: &Recipe,
    real_name: impl Fn(&str) -> Option<&'a Path>,
) -> Result<Module, Flaw> {
    let shader = Shader::from_spirv(bytemuck::cast_slice(words))?.name(&recipe.name);
    let mut module = Module::load(&shader)?;
    module.name_files(|name| Some(real_name(name)?.to_string_lossy().into()))?;
    Ok(module)
}

pub(super) fn finish(mut module: Module, recipe: &Recipe) -> Result<Vec<u32>, Flaw> {
    module.repair()?;
    if !recipe.checked {
        module.remove_lines()?;
    }
    Ok(module.shader.spirv().into())
}

/// Compiles a shader without a device, as a build script or a tool would.
///
/// ```
/// use daxa::shader::{ShaderInfo, compile};
///
/// let error = compile(&ShaderInfo::glsl("void main() {\n  oops();\n}")).unwrap_err();
/// assert_eq!(error.diagnostics()[0].line, Some(2));
/// ```
///
/// # Errors
///
/// See [`CompileError::kind`].
pub fn compile(info: &ShaderInfo) -> Result<CompiledShader, CompileError> {
    compile_with_inputs(info).0
}

/// Also gives every path that the result depends on, whether or not there is a shader.
pub(super) fn compile_with_inputs(
    info: &ShaderInfo,
) -> (Result<CompiledShader, CompileError>, Inputs) {
    let mut inputs = Inputs::default();
    let result = run(info, &mut inputs).map_err(|failure| CompileError {
        shader: info.recipe.name.clone(),
        failure,
        files: inputs.files(),
    });
    (result, inputs)
}

fn run(info: &ShaderInfo, inputs: &mut Inputs) -> Result<CompiledShader, Failure> {
    let recipe = &info.recipe;
    recipe.validate()?;
    let slangc = match recipe.language {
        Language::Glsl => None,
        Language::Hlsl | Language::Slang => Some(Slangc::find(info.slangc.as_deref())?),
    };
    let entry = match (&info.cache_dir, &slangc) {
        (Some(dir), Some(slangc)) => Some(Entry::new(dir, recipe, &slangc.version()?)),
        (Some(dir), None) => Some(Entry::new(dir, recipe, &glsl::version())),
        (None, _) => None,
    };

    let cached = entry.as_ref().and_then(Entry::load);
    let from_cache = cached.is_some();
    let output = if let Some((output, cached_inputs)) = cached {
        *inputs = cached_inputs;
        output
    } else {
        let mut sources = Sources::open(recipe, inputs)?;
        let output = match &slangc {
            Some(slangc) => slangc.compile(recipe, &mut sources)?,
            None => glsl::compile(recipe, &mut sources)?,
        };
        if let Some(entry) = &entry {
            entry.store(&output, inputs);
        }
        output
    };

    let shader = Shader::from_spirv(bytemuck::cast_slice(&output.words))
        .map_err(|error| Failure::new(ErrorKind::ShaderCompile, Diagnostic::new(error.message())))?
        .name(&recipe.name);
    let shader =
        info.constants.iter().fold(shader, |shader, &(id, value)| shader.constant(id, value));
    let shader = Shader { subgroups: info.subgroups, ..shader };
    Ok(CompiledShader { shader, files: inputs.files(), warnings: output.warnings, from_cache })
}
