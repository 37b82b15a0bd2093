//! GLSL, through shaderc.

use std::cell::RefCell;
use std::path::Path;
use std::sync::LazyLock;
use std::thread;

use shaderc::{CompileOptions, Compiler, IncludeType, ResolvedInclude, ShaderKind};

use super::compile::{Output, finish, load};
use super::diagnostic::{Diagnostic, Failure};
use super::info::Recipe;
use super::source::scan::{self, Kind};
use super::source::{self, FileId, MAX_INCLUDE_DEPTH, ROOT, Sources};
use crate::{ErrorKind, ShaderStage};

/// glslang knows a file by this and its number. A real path could hold anything, including what
/// would break a `#line` directive or our reading of a message.
const FILE_PREFIX: &str = "daxa-file-";

/// glslang recurses once for each operator of an expression. Pages that it never touches are free.
const STACK_BYTES: usize = 256 << 20;

/// Text that differs between builds of the compiler.
pub(super) fn version() -> String {
    format!("shaderc {:?} {}", shaderc::get_spirv_version(), env!("DAXA_SHADERC_STAMP"))
}

pub(super) fn compile(recipe: &Recipe, sources: &mut Sources<'_>) -> Result<Output, Failure> {
    let mut output = thread::scope(|scope| {
        let thread = thread::Builder::new().name("daxa glsl".into()).stack_size(STACK_BYTES);
        let thread = thread.spawn_scoped(scope, || run(recipe, sources)).map_err(cannot_start)?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })?;
    let module = load(&output.words, recipe, |name| real_name(sources, name))?;
    output.words = finish(module, recipe)?;
    Ok(output)
}

fn run(recipe: &Recipe, sources: &mut Sources<'_>) -> Result<Output, Failure> {
    // The first compiler builds glslang's symbol tables, and the last to go throws them away.
    static COMPILER: LazyLock<shaderc::Result<Compiler>> = LazyLock::new(Compiler::new);
    let compiler = COMPILER.as_ref().map_err(cannot_start)?;

    let text = sources.text(ROOT, false);
    let includer = Includer { sources, chain: vec![ROOT], includes: 0, bytes: 0, failure: None };
    let includer = RefCell::new(includer);
    let mut options = options(recipe, &text).map_err(cannot_start)?;
    options.set_include_callback(|name, kind, _, depth| {
        includer.borrow_mut().include(name, kind == IncludeType::Relative, depth)
    });
    let name = format!("{FILE_PREFIX}{ROOT}");
    let result =
        compiler.compile_into_spirv(&text, kind(recipe.stage), &name, "main", Some(&options));
    drop(options);

    let Includer { sources, failure, .. } = includer.into_inner();
    let log = match result {
        Ok(artifact) => {
            let warnings = read_log(&artifact.get_warning_messages(), " warning: ", sources);
            return Ok(Output { words: artifact.as_binary().into(), warnings });
        }
        Err(shaderc::Error::CompilationError(_, log)) => log,
        Err(other) => other.to_string(),
    };
    let mut errors = read_log(&log, " error: ", sources);
    errors.iter_mut().for_each(advise);
    // What follows a failed include is noise. glslang knows the line, and we know the cause.
    let directive = errors.iter().find(|error| error.message.starts_with("'#include'"));
    Err(match (failure, directive) {
        (Some(failure), Some(Diagnostic { file: Some(file), line, .. })) => {
            failure.or_at(file, *line)
        }
        (Some(failure), _) => failure,
        (None, _) => Failure::reported(errors, &log),
    })
}

fn options<'a>(recipe: &Recipe, text: &str) -> shaderc::Result<CompileOptions<'a>> {
    let mut options = CompileOptions::new()?;
    options.set_target_env(shaderc::TargetEnv::Vulkan, shaderc::EnvVersion::Vulkan1_3 as u32);
    // For 1.6 glslang emits instructions that need further device features, and gains nothing.
    options.set_target_spirv(shaderc::SpirvVersion::V1_5);
    // The optimiser stays off: it strips the names that the layout check needs, and the driver
    // optimises anyway. Lines are for our own errors too, and are removed later if not wanted.
    options.set_generate_debug_info();
    if !scan::directives(text).iter().any(|found| found.kind == Kind::Version) {
        options.set_forced_version_profile(460, shaderc::GlslProfile::Core);
    }
    for (name, value) in recipe.all_defines() {
        options.add_macro_definition(&name, Some(&value));
    }
    // GLSL can start only from `main`.
    if recipe.entry_point != "main" {
        options.add_macro_definition(&recipe.entry_point, Some("main"));
    }
    Ok(options)
}

/// Serves glslang's includes, and ends a cycle, on which it would hang.
struct Includer<'s, 'a> {
    sources: &'s mut Sources<'a>,
    chain: Vec<FileId>,
    includes: usize,
    bytes: usize,
    failure: Option<Failure>,
}

impl Includer<'_, '_> {
    fn include(
        &mut self,
        name: &str,
        quoted: bool,
        depth: usize,
    ) -> Result<ResolvedInclude, String> {
        // glslang asks again after a failure, and goes on to later includes.
        if self.failure.is_none() {
            match self.load(name, quoted, depth) {
                Ok(include) => return Ok(include),
                Err(failure) => self.failure = Some(failure),
            }
        }
        Err("failed".into())
    }

    fn load(&mut self, name: &str, quoted: bool, depth: usize) -> Result<ResolvedInclude, Failure> {
        self.chain.truncate(depth);
        let from = self.chain.last().copied().unwrap_or(ROOT);
        let file = self.sources.resolve(from, name, quoted)?;
        self.chain.push(file);
        if depth > MAX_INCLUDE_DEPTH {
            return Err(self.sources.too_deep(&self.chain));
        }
        let content = self.sources.text(file, true);
        self.includes += 1;
        self.bytes += content.len();
        source::check_totals(self.includes, self.bytes)?;
        Ok(ResolvedInclude { resolved_name: format!("{FILE_PREFIX}{file}"), content })
    }
}

/// Reads the lines of the form `file:line: severity: message`, where the line is optional.
fn read_log(log: &str, severity: &str, sources: &Sources<'_>) -> Vec<Diagnostic> {
    let read = |text: &str| {
        let (place, message) = text.split_once(severity)?;
        let place = place.strip_suffix(':')?;
        let numbered =
            place.rsplit_once(':').and_then(|(file, line)| Some((file, line.parse().ok()?)));
        let (file, line) = numbered.map_or((place, None), |(file, line)| (file, Some(line)));
        // Any other name comes from the user's own `#line`.
        let file = real_name(sources, file).unwrap_or(file.as_ref());
        let message = message.strip_prefix("'' :").unwrap_or(message).trim();
        // glslang quotes one byte of such a character, and shaderc ends the log there.
        let message = match message.ends_with("(followed by invalid UTF-8 characters)") {
            true => "a character that is not ASCII, which GLSL allows only in comments",
            false => message,
        };
        (message != "compilation terminated").then(|| Diagnostic::new(message).at(file, line))
    };
    log.lines().filter_map(read).collect()
}

/// Adds the likely cause to those of glslang's errors that hide it.
fn advise(error: &mut Diagnostic) {
    if error.message.contains("Missing entry point") {
        error.message +=
            "; the stage is compute unless the file name or ShaderInfo::stage gives another";
    } else if error.message.starts_with("syntax error, unexpected IDENTIFIER") {
        error.message +=
            "; is a type undeclared, such as a pointer without its DAXA_DECL_BUFFER_PTR?";
    } else if error.message.contains("uint64_t' : cannot construct") {
        error.message += "; deref takes a pointer, such as one made from daxa_id_to_address(id)";
    }
}

fn real_name<'s>(sources: &'s Sources<'_>, name: &str) -> Option<&'s Path> {
    sources.get_name(name.strip_prefix(FILE_PREFIX)?.parse().ok()?)
}

fn cannot_start(error: impl std::fmt::Display) -> Failure {
    Failure::new(ErrorKind::NoCompiler, Diagnostic::new(format!("cannot start shaderc: {error}")))
}

fn kind(stage: ShaderStage) -> ShaderKind {
    match stage {
        ShaderStage::Compute => ShaderKind::Compute,
        ShaderStage::Vertex => ShaderKind::Vertex,
        ShaderStage::TessellationControl => ShaderKind::TessControl,
        ShaderStage::TessellationEvaluation => ShaderKind::TessEvaluation,
        ShaderStage::Fragment => ShaderKind::Fragment,
        ShaderStage::Task => ShaderKind::Task,
        ShaderStage::Mesh => ShaderKind::Mesh,
        ShaderStage::RayGeneration => ShaderKind::RayGeneration,
        ShaderStage::AnyHit => ShaderKind::AnyHit,
        ShaderStage::ClosestHit => ShaderKind::ClosestHit,
        ShaderStage::Miss => ShaderKind::Miss,
        ShaderStage::Intersection => ShaderKind::Intersection,
        ShaderStage::Callable => ShaderKind::Callable,
    }
}
