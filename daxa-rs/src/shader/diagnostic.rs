//! What a compiler has to say, with the user's own file and line.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::spirv::Flaw;
use crate::{Error, ErrorKind};

/// One mistake can make a compiler report thousands of others. The text shows the first few.
const MAX_SHOWN: usize = 20;

/// One error or warning. It shows as `file:line: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The file, as it was reached from the paths in the [`ShaderInfo`](super::ShaderInfo).
    pub file: Option<PathBuf>,
    /// The line, counted from 1.
    pub line: Option<u32>,
    /// What is wrong.
    pub message: String,
}

impl Diagnostic {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { file: None, line: None, message: message.into() }
    }

    pub(super) fn at(mut self, file: &Path, line: Option<u32>) -> Self {
        self.file = Some(file.into());
        self.line = line;
        self
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{}:{line}: ", file.display())?,
            (Some(file), None) => write!(f, "{}: ", file.display())?,
            (None, _) => {}
        }
        f.write_str(&self.message)
    }
}

/// Why a shader did not compile.
///
/// It converts to [`Error`], from which [`CompileError::of`] gets it back.
#[derive(Clone)]
pub struct CompileError {
    pub(super) shader: String,
    pub(super) failure: Failure,
    pub(super) files: Vec<PathBuf>,
}

impl CompileError {
    /// The details behind an error that came from compiling a shader.
    pub fn of(error: &Error) -> Option<&Self> {
        std::error::Error::source(error)?.downcast_ref()
    }

    /// `ShaderCompile` for a mistake in the source; otherwise `Io`, `NoCompiler`,
    /// `InvalidArgument`, `LimitExceeded` or `Timeout`.
    pub fn kind(&self) -> ErrorKind {
        self.failure.kind
    }

    /// The errors, in the compiler's order. There is at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.failure.diagnostics
    }

    /// The absolute paths of the files that were read before compiling stopped.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }
}

impl fmt::Display for CompileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "shader \"{}\" did not compile:", self.shader)?;
        for diagnostic in self.diagnostics().iter().take(MAX_SHOWN) {
            write!(f, "\n{diagnostic}")?;
        }
        match self.diagnostics().len().saturating_sub(MAX_SHOWN) {
            0 => Ok(()),
            more => write!(f, "\nand {more} more"),
        }
    }
}

// `main` and `unwrap` print this form, so it has to read as well as the other.
impl fmt::Debug for CompileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for CompileError {}

impl From<CompileError> for Error {
    fn from(error: CompileError) -> Self {
        Self::new(error.kind(), error.to_string()).with_source(error)
    }
}

/// A [`CompileError`] before it is known which shader it belongs to.
#[derive(Clone, Debug)]
pub(super) struct Failure {
    pub(super) kind: ErrorKind,
    pub(super) diagnostics: Vec<Diagnostic>,
}

impl From<Flaw> for Failure {
    fn from(Flaw { message, line, .. }: Flaw) -> Self {
        let failure = Self::new(ErrorKind::ShaderCompile, Diagnostic::new(message));
        match line {
            Some(line) => failure.or_at((*line.file).as_ref(), Some(line.number)),
            None => failure,
        }
    }
}

impl Failure {
    pub(super) fn new(kind: ErrorKind, diagnostic: Diagnostic) -> Self {
        Self { kind, diagnostics: vec![diagnostic] }
    }

    /// The errors that a compiler reported, or else all of its `log`, which we could not read.
    pub(super) fn reported(mut diagnostics: Vec<Diagnostic>, log: &str) -> Self {
        if diagnostics.is_empty() {
            diagnostics.push(Diagnostic::new(log.trim()));
        }
        Self { kind: ErrorKind::ShaderCompile, diagnostics }
    }

    /// Places whatever has no place yet.
    pub(super) fn or_at(mut self, file: &Path, line: Option<u32>) -> Self {
        for diagnostic in self.diagnostics.iter_mut().filter(|found| found.file.is_none()) {
            (diagnostic.file, diagnostic.line) = (Some(file.into()), line);
        }
        self
    }
}
