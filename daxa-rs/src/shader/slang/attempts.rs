//! Runs `slangc` with the switches that make a source mean what it would in GLSL.
//!
//! A source that fails is tried once more with our own names out of its way. Only `slangc` can tell
//! whether HLSL leans on the old scope of a loop's variable. So HLSL that still fails, or that looks
//! as if it did, is compiled again with the old scope.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, ExitStatus};

use super::loop_scope::{self, LateUse};
use super::staging::Staging;
use super::{Slangc, messages, reflection};
use crate::Shader;
use crate::shader::diagnostic::{Diagnostic, Failure};
use crate::shader::info::{Language, Recipe};
use crate::shader::source::{Sources, scan};
use crate::spirv::{Flaw, Module};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Switches {
    /// In a file that it takes for HLSL, Slang lets the variable of a `for` outlive its loop.
    reads_hlsl_as_slang: bool,
    /// Slang drops the specialisation constants that the entry point does not read, so they are
    /// taken from its reflection. `-preserve-params` would keep them, but aborts on a table.
    lists_constants: bool,
    /// After `using namespace daxa`, a `u32` of the user's own would be ambiguous with ours.
    omits_short_names: bool,
    /// As macros, `deref` and its kin would capture a user's method. As functions, a user's variable
    /// would hide them.
    has_pointer_macros: bool,
}

impl Switches {
    /// They go before the source file.
    pub(super) fn add_to(self, command: &mut Command, staging: &Staging) {
        if self.reads_hlsl_as_slang {
            command.args(["-lang", "slang", "-D__HLSL__=1", "-D__SLANG__=0"]);
        }
        command.args(self.omits_short_names.then_some("-D_DAXA_NO_SHORT_NAMES"));
        command.arg(format!("-D_DAXA_POINTER_MACROS={}", u8::from(self.has_pointer_macros)));
        if self.lists_constants {
            command.arg("-reflection-json").arg(reflection_file(staging));
        }
    }
}

fn reflection_file(staging: &Staging) -> PathBuf {
    staging.output().with_extension("json")
}

/// The run of `slangc` that counts.
pub(super) struct Attempt {
    pub(super) status: ExitStatus,
    pub(super) log: String,
    pub(super) shader: Option<Shader>,
    /// A warning of ours, beside those in the log.
    pub(super) warning: Option<Diagnostic>,
}

impl Slangc {
    pub(super) fn attempt(
        &self,
        recipe: &Recipe,
        staging: &Staging,
        sources: &Sources<'_>,
    ) -> Result<Attempt, Failure> {
        let files = (0..).map_while(|file| Some((file, sources.get_name(file)?)));
        let (headers, files): (Vec<_>, Vec<_>) =
            files.partition(|&(file, _)| sources.is_built_in(file));
        let files: Vec<_> = files
            .iter()
            .map(|&(file, name)| (name, scan::blank_comments(&sources.text(file, false))))
            .collect();
        let mention = |words: [&str; 2]| {
            files.iter().any(|(_, code)| words.iter().any(|word| code.contains(word)))
        };

        let is_hlsl = recipe.language == Language::Hlsl;
        let lists_constants = mention(["constant_id", "SpecializationConstant"]);
        let mut switches = Switches {
            reads_hlsl_as_slang: is_hlsl,
            lists_constants,
            omits_short_names: false,
            has_pointer_macros: recipe.checked,
        };
        let mut attempt = self.attempt_with(switches, recipe, staging)?;
        if attempt.shader.is_none() {
            // Our own names may be in the way.
            let uses: Vec<_> = files.iter().flat_map(|(_, code)| pointer_helpers(code)).collect();
            let other = Switches {
                omits_short_names: attempt.log.contains("short_names.inl"),
                has_pointer_macros: uses.contains(&false) || uses.is_empty() && recipe.checked,
                ..switches
            };
            if other != switches {
                let again = self.attempt_with(other, recipe, staging)?;
                // Without the macros, the errors are about what the user wrote.
                if again.shader.is_some()
                    || switches.has_pointer_macros && !other.has_pointer_macros
                {
                    (attempt, switches) = (again, other);
                }
            }
        }
        if is_hlsl {
            let late_use = files
                .iter()
                .find_map(|(name, code)| Some((*name, loop_scope::first_late_use(code)?)));
            if attempt.shader.is_none() || late_use.is_some() {
                let switches = Switches { reads_hlsl_as_slang: false, ..switches };
                let old = self.attempt_with(switches, recipe, staging)?;
                attempt = choose_scope(
                    attempt,
                    old,
                    late_use.map(|(name, it)| late_use_warning(&it).at(name, Some(it.line))),
                );
            }
        }

        // The headers' operators reach neither an imported module nor a pointer with a layout of its own.
        let subtracts_in_64_bits = headers.iter().any(|(_, name)| name.ends_with("daxa.hlsl"))
            && staging.module_dirs().len() == 1
            && !mention(["LayoutPtr", "DataLayout"]);
        if let Some(shader) = &mut attempt.shader {
            let mut module =
                Module::load(&shader.clone().name(&recipe.name)).map_err(Flaw::from)?;
            if subtracts_in_64_bits {
                module.widen_every_unsigned_index().map_err(Flaw::from)?;
            }
            let json = fs::read_to_string(reflection_file(staging)).unwrap_or_default();
            module.restore_constants(&reflection::constants(&json)).map_err(Flaw::from)?;
            *shader = module.shader;
        }
        Ok(attempt)
    }

    fn attempt_with(
        &self,
        switches: Switches,
        recipe: &Recipe,
        staging: &Staging,
    ) -> Result<Attempt, Failure> {
        let (status, log) = self.run(self.command(recipe, staging, switches))?;
        let spirv = fs::read(staging.output()).ok().filter(|_| status.success());
        let shader = spirv.and_then(|bytes| Shader::from_spirv(&bytes).ok());
        Ok(Attempt { status, log, shader, warning: None })
    }
}

/// For each mention of `deref` or one of its kin, whether an opening bracket follows.
fn pointer_helpers(code: &str) -> impl Iterator<Item = bool> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let all =
        ["deref", "deref_i", "as_address"].into_iter().flat_map(|name| code.match_indices(name));
    all.map(|(at, name)| (&code[..at], &code[at + name.len()..]))
        .filter(move |(before, after)| !before.ends_with(is_word) && !after.starts_with(is_word))
        .map(|(_, after)| after.trim_start().starts_with('('))
}

/// The new scope holds wherever it compiles. The old one keeps a shader going that needs it.
fn choose_scope(new: Attempt, old: Attempt, late_use: Option<Diagnostic>) -> Attempt {
    match (&new.shader, &old.shader) {
        (Some(a), Some(b)) if a.spirv() != b.spirv() => Attempt { warning: late_use, ..new },
        (None, Some(_)) => {
            let errors = messages::read(&new.log).errors;
            let mut warning = errors
                .into_iter()
                .min_by_key(|error| error.line)
                .unwrap_or_else(|| Diagnostic::new("slangc failed"));
            warning.message = format!(
                "{} (the shader compiles only by the rules of old HLSL, so in all of it the \
                 variable of a `for` outlives its loop; declare such a variable before the loop)",
                warning.message
            );
            Attempt { warning: Some(warning), ..old }
        }
        _ => new,
    }
}

fn late_use_warning(LateUse { name, loop_line, .. }: &LateUse) -> Diagnostic {
    Diagnostic::new(format!(
        "this `{name}` is the outer one, since that of the loop at line {loop_line} ends with its \
         loop; in old HLSL it was the loop's, so rename one of the two"
    ))
}
