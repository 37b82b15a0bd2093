//! What to compile, and how.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::diagnostic::{Diagnostic, Failure};
use crate::{ErrorKind, ShaderStage, SpecializationValue};

/// Each stage with its file extension, its name in `DAXA_SHADER_STAGE_*`, and Slang's name for it.
const STAGES: [(ShaderStage, &str, &str, &str); 13] = [
    (ShaderStage::Compute, "comp", "COMPUTE", "compute"),
    (ShaderStage::Vertex, "vert", "VERTEX", "vertex"),
    (ShaderStage::TessellationControl, "tesc", "TESSELLATION_CONTROL", "hull"),
    (ShaderStage::TessellationEvaluation, "tese", "TESSELLATION_EVALUATION", "domain"),
    (ShaderStage::Fragment, "frag", "FRAGMENT", "fragment"),
    (ShaderStage::Task, "task", "TASK", "amplification"),
    (ShaderStage::Mesh, "mesh", "MESH", "mesh"),
    (ShaderStage::RayGeneration, "rgen", "RAYGEN", "raygeneration"),
    (ShaderStage::AnyHit, "rahit", "ANY_HIT", "anyhit"),
    (ShaderStage::ClosestHit, "rchit", "CLOSEST_HIT", "closesthit"),
    (ShaderStage::Miss, "rmiss", "MISS", "miss"),
    (ShaderStage::Intersection, "rint", "INTERSECTION", "intersection"),
    (ShaderStage::Callable, "rcall", "CALLABLE", "callable"),
];

/// A shader's source and the options to compile it with.
///
/// ```
/// use daxa::ShaderStage;
/// use daxa::shader::ShaderInfo;
///
/// let info = ShaderInfo::file("shaders/sky.hlsl")
///     .stage(ShaderStage::Fragment)
///     .entry_point("shade")
///     .define("SAMPLES", 16)
///     .include_dir("shaders/lib");
/// ```
#[derive(Clone, Debug)]
pub struct ShaderInfo {
    pub(super) recipe: Recipe,
    pub(super) constants: Vec<(u32, SpecializationValue)>,
    pub(super) subgroups: crate::types::Subgroups,
    pub(super) slangc: Option<PathBuf>,
    pub(super) cache_dir: Option<PathBuf>,
}

/// Every option that can change the SPIR-V. The cache key is the hash of all of it.
#[derive(Clone, Debug, Hash)]
pub(super) struct Recipe {
    pub(super) source: Source,
    pub(super) language: Language,
    pub(super) stage: ShaderStage,
    /// Otherwise a `[shader]` attribute may choose it.
    pub(super) stage_is_given: bool,
    pub(super) entry_point: String,
    pub(super) defines: BTreeMap<String, String>,
    pub(super) include_dirs: Vec<PathBuf>,
    pub(super) virtual_files: VirtualFiles,
    pub(super) checked: bool,
    pub(super) name: String,
}

/// Texts by their [`virtual_name`].
pub(super) type VirtualFiles = BTreeMap<String, Arc<str>>;

/// The one spelling of a virtual file's name: with `/` between its parts, and no `.` or `..`.
pub(super) fn virtual_name(name: &str) -> String {
    let mut parts = Vec::new();
    for part in name.split(['/', '\\']).filter(|&part| part != ".") {
        match (part, parts.last()) {
            ("..", Some(&last)) if last != ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

#[derive(Clone, Debug, Hash)]
pub(super) enum Source {
    File(PathBuf),
    Text(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Language {
    Glsl,
    Hlsl,
    Slang,
}

impl ShaderInfo {
    /// A file: HLSL or Slang if its name ends in `.hlsl` or `.slang`, and otherwise GLSL.
    ///
    /// A name such as `sky.frag` or `sky.frag.hlsl` also gives the stage. Otherwise it is that
    /// of the entry point's `[shader]` attribute, or compute. The shader is named after the path.
    pub fn file(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        let file_name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let extensions: Vec<_> = file_name.split('.').skip(1).collect();
        let language = match extensions.last() {
            Some(&"hlsl") => Language::Hlsl,
            Some(&"slang") => Language::Slang,
            _ => Language::Glsl,
        };
        let named = |extension: &&str| STAGES.iter().find(|stage| stage.1 == *extension);
        let stage = extensions.iter().rev().take(2).find_map(named).map(|stage| stage.0);
        let info = Self::new(Source::File(path.into()), language).name(path.to_string_lossy());
        stage.into_iter().fold(info, Self::stage)
    }

    /// GLSL text. Its quoted includes start from the working directory.
    pub fn glsl(text: impl Into<String>) -> Self {
        Self::new(Source::Text(text.into()), Language::Glsl).name("inline.glsl")
    }

    /// HLSL text. Its quoted includes start from the working directory.
    pub fn hlsl(text: impl Into<String>) -> Self {
        Self::new(Source::Text(text.into()), Language::Hlsl).name("inline.hlsl")
    }

    fn new(source: Source, language: Language) -> Self {
        let recipe = Recipe {
            source,
            language,
            stage: ShaderStage::Compute,
            stage_is_given: false,
            entry_point: "main".into(),
            defines: BTreeMap::new(),
            include_dirs: Vec::new(),
            virtual_files: VirtualFiles::new(),
            checked: false,
            name: String::new(),
        };
        Self {
            recipe,
            constants: Vec::new(),
            subgroups: Default::default(),
            slangc: None,
            cache_dir: None,
        }
    }

    /// Sets the stage, which the source sees as `DAXA_SHADER_STAGE`.
    #[must_use]
    pub fn stage(mut self, stage: ShaderStage) -> Self {
        (self.recipe.stage, self.recipe.stage_is_given) = (stage, true);
        self
    }

    /// Names the function to start from, `main` by default. In the SPIR-V it is always `main`.
    #[must_use]
    pub fn entry_point(mut self, name: impl Into<String>) -> Self {
        self.recipe.entry_point = name.into();
        self
    }

    /// Defines a macro, or replaces an earlier definition. The value is one line, maybe empty.
    #[must_use]
    pub fn define(mut self, name: impl Into<String>, value: impl Display) -> Self {
        self.recipe.defines.insert(name.into(), value.to_string());
        self
    }

    /// Adds a directory to search for includes, after those added before.
    #[must_use]
    pub fn include_dir(mut self, dir: impl AsRef<Path>) -> Self {
        self.recipe.include_dirs.push(dir.as_ref().into());
        self
    }

    /// Gives `text` to every `#include` and `import` of `name`, in place of a file on disk. Its own
    /// quoted includes start among the virtual files beside it, and then in the working directory.
    #[must_use]
    pub fn virtual_file(mut self, name: &str, text: &str) -> Self {
        self.recipe.virtual_files.insert(virtual_name(name), text.into());
        self
    }

    /// Sets a specialisation constant on the result, as [`Shader::constant`](crate::Shader::constant)
    /// does.
    #[must_use]
    pub fn constant(mut self, id: u32, value: impl Into<SpecializationValue>) -> Self {
        self.constants.push((id, value.into()));
        self
    }

    /// Requires a size of subgroup, as [`Shader::subgroup_size`](crate::Shader::subgroup_size) does.
    #[must_use]
    pub fn subgroup_size(mut self, size: u32) -> Self {
        self.subgroups.size = Some(size);
        self
    }

    /// Requires full subgroups, as [`Shader::full_subgroups`](crate::Shader::full_subgroups) does.
    #[must_use]
    pub fn full_subgroups(mut self, full: bool) -> Self {
        self.subgroups.are_full = full;
        self
    }

    /// Names the shader. Where the source is text, messages give this name as its file.
    #[must_use]
    pub fn name(mut self, name: impl AsRef<str>) -> Self {
        self.recipe.name = name.as_ref().into();
        self
    }

    /// Compiles for checked mode: with whole IDs for the checks, and lines for the reports. A
    /// checked device does this without being asked.
    #[must_use]
    pub fn checked(mut self, checked: bool) -> Self {
        self.recipe.checked = checked;
        self
    }

    /// Uses this `slangc` for HLSL and Slang, instead of looking for one.
    #[must_use]
    pub fn slangc(mut self, path: impl AsRef<Path>) -> Self {
        self.slangc = Some(path.as_ref().into());
        self
    }

    /// Keeps the SPIR-V in this directory, and takes it from there while no input has changed.
    /// Whoever can write there decides what the shader does, as whoever can write its source does.
    #[must_use]
    pub fn cache_dir(mut self, dir: impl AsRef<Path>) -> Self {
        self.cache_dir = Some(dir.as_ref().into());
        self
    }
}

impl Recipe {
    pub(super) fn slang_stage(&self) -> &'static str {
        self.stage_names().1
    }

    /// The same for the stage that Slang calls `name`, if there is such a stage.
    pub(super) fn for_slang_stage(&self, name: &str) -> Option<Self> {
        let name = if name == "pixel" { "fragment" } else { name };
        let stage = STAGES.iter().find(|row| row.3 == name)?.0;
        Some(Self { stage, stage_is_given: true, ..self.clone() })
    }

    /// The user's macros and ours.
    pub(super) fn all_defines(&self) -> BTreeMap<String, String> {
        let mut defines = self.defines.clone();
        let stage = format!("DAXA_SHADER_STAGE_{}", self.stage_names().0);
        defines.insert("DAXA_SHADER_STAGE".into(), stage);
        if self.checked {
            defines.insert("DAXA_CHECKED".into(), "1".into());
        }
        defines
    }

    /// Refuses text that would become something else in a `#define` or on a command line.
    pub(super) fn validate(&self) -> Result<(), Failure> {
        let refuse = |text| Err(Failure::new(ErrorKind::InvalidArgument, Diagnostic::new(text)));
        let rule = "use ASCII letters, digits and `_`, and no digit first";
        if !is_identifier(&self.entry_point) {
            return refuse(format!("{:?} cannot be an entry point: {rule}", self.entry_point));
        }
        for (name, value) in &self.defines {
            if !is_identifier(name) {
                return refuse(format!("{name:?} cannot be the name of a macro: {rule}"));
            }
            if value.contains(['\0', '\n', '\r']) || value.ends_with('\\') {
                return refuse(format!(
                    "the value of macro {name} has to be one line, with no NUL and no `\\` at \
                     its end"
                ));
            }
        }
        Ok(())
    }

    fn stage_names(&self) -> (&'static str, &'static str) {
        let row = STAGES.iter().find(|row| row.0 == self.stage).expect("every stage has a row");
        (row.2, row.3)
    }
}

fn is_identifier(text: &str) -> bool {
    text.starts_with(|first: char| !first.is_ascii_digit())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_file_name_gives_language_and_stage() {
        for (path, language, stage) in [
            ("a/scale.glsl", Language::Glsl, ShaderStage::Compute),
            ("sky.frag", Language::Glsl, ShaderStage::Fragment),
            ("SKY.VERT.HLSL", Language::Hlsl, ShaderStage::Vertex),
            ("hit.rchit.slang", Language::Slang, ShaderStage::ClosestHit),
            ("mesh.glsl", Language::Glsl, ShaderStage::Compute),
            ("x.frag/hlsl", Language::Glsl, ShaderStage::Compute),
        ] {
            let recipe = ShaderInfo::file(path).recipe;
            assert_eq!((recipe.language, recipe.stage), (language, stage), "{path}");
        }
    }
}
