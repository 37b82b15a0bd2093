//! Clean copies of a shader's files in a temporary directory, for `slangc` to read.
//!
//! Slang refuses legacy code pages and guarded include cycles, knows nothing of the built-in
//! headers, and lists its inputs only when it succeeds. So each include and import is resolved
//! here and rewritten to name a copy. Conditionals are not evaluated: an include that fails
//! becomes an `#error`, which counts only if the preprocessor reaches it.
//!
//! Two modules that both include the library's headers each have types of their own, which Slang
//! cannot tell apart. Such modules can be staged again as one, with includes for their imports.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{fs, io};

use tempfile::TempDir;

use crate::ErrorKind;
use crate::shader::diagnostic::{Diagnostic, Failure};
use crate::shader::info::Language;
use crate::shader::source::scan::{self, Directive, Kind};
use crate::shader::source::{self, FileId, MAX_INCLUDE_DEPTH, ROOT, Sources};

const COPY_PREFIX: &str = "daxa-file-";
const FAILURE_PREFIX: &str = "daxa-failure-";

/// How often one chain of includes may lead back into itself before it is taken to be endless.
const MAX_LAPS: u32 = 4;

pub(super) struct Staging {
    dir: TempDir,
    /// The copies of each file, relative to `dir`. An include that closes a cycle goes to the
    /// next lap's copy, which Slang sees as another file, and which a guard leaves empty.
    copies: HashMap<(FileId, u32), String>,
    /// The directories of the modules, where `implementing` has to find them by name.
    module_dirs: Vec<PathBuf>,
    failures: Vec<Failure>,
    includes: usize,
    bytes: usize,
    root_extension: &'static str,
    /// Each file that another names, with that one, and whether it does so by an import.
    links: Vec<(FileId, FileId, bool)>,
    /// The modules, and parts of modules, that are included where they are imported.
    merged: HashSet<FileId>,
}

impl Staging {
    pub(super) fn new(
        sources: &mut Sources<'_>,
        language: Language,
        merged: HashSet<FileId>,
    ) -> Result<Self, Failure> {
        let mut staging = Self {
            dir: tempfile::Builder::new().prefix("daxa-slang-").tempdir().map_err(unwritable)?,
            copies: HashMap::new(),
            module_dirs: Vec::new(),
            failures: Vec::new(),
            includes: 0,
            bytes: 0,
            root_extension: if language == Language::Slang { "slang" } else { "hlsl" },
            links: Vec::new(),
            merged,
        };
        staging.copy_module(sources, ROOT, &mut Vec::new())?;
        Ok(staging)
    }

    /// The imported files that lead to a built-in header.
    pub(super) fn modules_with_headers(&self, sources: &Sources<'_>) -> HashSet<FileId> {
        let named = self.links.iter().map(|&(file, ..)| file);
        let mut waiting: Vec<_> = named.filter(|&file| sources.is_built_in(file)).collect();
        let mut leading = HashSet::new();
        while let Some(file) = waiting.pop() {
            if leading.insert(file) {
                waiting.extend(self.links.iter().filter(|link| link.0 == file).map(|link| link.1));
            }
        }
        let imported = self.links.iter().filter(|&&(file, _, is_import)| is_import && file != ROOT);
        imported.map(|&(file, ..)| file).filter(|file| leading.contains(file)).collect()
    }

    pub(super) fn root(&self) -> PathBuf {
        self.dir.path().join(&self.copies[&(ROOT, 0)])
    }

    pub(super) fn output(&self) -> PathBuf {
        self.dir.path().join("output.spv")
    }

    pub(super) fn module_dirs(&self) -> &[PathBuf] {
        &self.module_dirs
    }

    /// The copies of the modules: the root's, and those that are imported.
    pub(super) fn modules(&self) -> impl Iterator<Item = PathBuf> {
        let mut paths: Vec<_> =
            self.copies.values().map(|copy| self.dir.path().join(copy)).collect();
        paths.sort();
        paths
            .into_iter()
            .filter(|path| self.module_dirs.iter().any(|dir| path.parent() == Some(dir)))
    }

    /// The failed include that one of Slang's errors stands for.
    pub(super) fn failure(&self, error: &Diagnostic) -> Option<&Failure> {
        self.failures.get(number_after(FAILURE_PREFIX, &error.message)?)
    }

    fn copy_module(
        &mut self,
        sources: &mut Sources<'_>,
        file: FileId,
        chain: &mut Vec<(FileId, u32)>,
    ) -> Result<String, Failure> {
        let copy = self.copy(sources, (file, 0), chain)?;
        let dir = self.dir.path().join(format!("{COPY_PREFIX}{file}"));
        if !self.module_dirs.contains(&dir) {
            self.module_dirs.push(dir);
        }
        Ok(copy)
    }

    /// Copies a file and all that it names. `chain` holds the copies that lead to it.
    fn copy(
        &mut self,
        sources: &mut Sources<'_>,
        (file, lap): (FileId, u32),
        chain: &mut Vec<(FileId, u32)>,
    ) -> Result<String, Failure> {
        if let Some(copy) = self.copies.get(&(file, lap)) {
            return Ok(copy.clone());
        }
        if chain.len() > MAX_INCLUDE_DEPTH || lap > MAX_LAPS {
            let files: Vec<_> = chain.iter().map(|link| link.0).chain([file]).collect();
            return Err(sources.too_deep(&files));
        }
        let (text, first_line) = sources.text_and_first_line(file, true);
        let is_merged = self.merged.contains(&file);
        self.bytes += text.len();
        source::check_totals(self.includes, self.bytes)?;
        let copy = self.name_of_copy(sources.name(file), file, lap);
        self.copies.insert((file, lap), copy.clone());

        chain.push((file, lap));
        let directives = scan::directives(&text).into_iter();
        let edits = directives.filter_map(|found| match found.kind {
            Kind::Import { .. } => self.import(sources, found, first_line, chain),
            Kind::ModuleName if is_merged => Some((found.span, String::new())),
            _ => Some((found.span.clone(), self.rewrite(sources, found, chain)?)),
        });
        let mut text = scan::replace(&text, edits);
        if is_merged {
            let guard = format!("_DAXA_MODULE_{file}");
            // Within one module, nothing may be more visible than the types of a shared header.
            let level = "#ifndef public\n#define public\n#endif";
            text = format!("#ifndef {guard}\n#define {guard}\n{level}\n#line 1\n{text}\n#endif\n");
        }
        chain.pop();

        let dir = self.dir.path().join(format!("{COPY_PREFIX}{file}"));
        fs::create_dir_all(dir).map_err(unwritable)?;
        fs::write(self.dir.path().join(&copy), text).map_err(unwritable)?;
        Ok(copy)
    }

    /// What a directive of the last file in `chain` becomes, if it changes.
    fn rewrite(
        &mut self,
        sources: &mut Sources<'_>,
        directive: Directive,
        chain: &mut Vec<(FileId, u32)>,
    ) -> Option<String> {
        let &(from, lap) = chain.last()?;
        let copy = match directive.kind {
            Kind::Version | Kind::PragmaOnce | Kind::Import { .. } | Kind::ModuleName => {
                return None;
            }
            Kind::ComputedInclude => {
                let message =
                    "`#include` needs a file name in quotes or angle brackets, not a macro";
                Err(Failure::new(ErrorKind::ShaderCompile, Diagnostic::new(message)))
            }
            Kind::Include { name, quoted } => {
                self.includes += 1;
                source::check_totals(self.includes, self.bytes)
                    .and_then(|()| sources.resolve(from, &name, quoted))
                    .and_then(|file| {
                        self.links.push((file, from, false));
                        let lap = lap + u32::from(chain.contains(&(file, lap)));
                        self.copy(sources, (file, lap), chain)
                    })
            }
        };
        Some(
            copy.map_or_else(
                |failure| self.defer(failure),
                |copy| format!("#include \"../{copy}\""),
            ),
        )
    }

    /// An import that is not found stays as it is: it may be one of Slang's own modules.
    fn import(
        &mut self,
        sources: &mut Sources<'_>,
        Directive { kind, span, line }: Directive,
        first_line: u32,
        chain: &mut Vec<(FileId, u32)>,
    ) -> Option<(Range<usize>, String)> {
        let (&(from, _), Kind::Import { paths, around, is_part }) = (chain.last()?, kind) else {
            return None;
        };
        let file = paths.iter().find_map(|path| sources.resolve(from, path, true).ok())?;
        self.links.push((file, from, true));
        if is_part && self.merged.contains(&from) {
            self.merged.insert(file);
        }
        if !self.merged.contains(&file) {
            return Some((
                span,
                format!("\"../{}\"", self.copy_module(sources, file, chain).ok()?),
            ));
        }
        let statement = span.start - around[0]..span.end + around[1];
        // Parts may name one another in a circle.
        if chain.iter().any(|link| link.0 == file) {
            return Some((statement, String::new()));
        }
        let (copy, line) = (self.copy(sources, (file, 0), chain).ok()?, line + 1 - first_line);
        Some((statement, format!("\n#include \"../{copy}\"\n#line {line}\n")))
    }

    fn defer(&mut self, failure: Failure) -> String {
        self.failures.push(failure);
        format!("#error {FAILURE_PREFIX}{}", self.failures.len() - 1)
    }

    /// The file's own name is kept where it is plain, as Slang names a module after its file.
    fn name_of_copy(&self, original: &Path, file: FileId, lap: u32) -> String {
        let name = original.file_name().unwrap_or_default().to_string_lossy();
        let plain = |c: char| if c.is_ascii_alphanumeric() || "-.".contains(c) { c } else { '_' };
        let mut name: String = name.chars().take(200).map(plain).collect();
        if file == ROOT && !name.ends_with(&format!(".{}", self.root_extension)) {
            name = format!("shader.{}", self.root_extension);
        }
        let lap = if lap == 0 { String::new() } else { format!("lap-{lap}-") };
        format!("{COPY_PREFIX}{file}/{lap}{name}")
    }
}

/// The user's name for the file whose copy has this path, however Slang spells it.
pub(super) fn real_name<'s>(sources: &'s Sources<'_>, copy: &str) -> Option<&'s Path> {
    sources.get_name(number_after(
        COPY_PREFIX,
        copy.rsplit(['/', '\\']).filter(|part| !part.is_empty()).nth(1)?,
    )?)
}

fn number_after(prefix: &str, text: &str) -> Option<usize> {
    text.rsplit_once(prefix)?.1.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

pub(super) fn unwritable(error: io::Error) -> Failure {
    let message = format!("cannot write slangc's input to a temporary directory: {error}");
    Failure::new(ErrorKind::Io, Diagnostic::new(message))
}
