//! Makes a compiler's SPIR-V valid for Vulkan, and free of what it does not use.
//!
//! Every shader gets every repair, whoever compiled it. Ours get them twice, when they are compiled
//! and when a pipeline is made, so a repair must not change the meaning of its own output.

mod alignment;
mod atomics;
mod bit_count;
mod built_ins;
mod capabilities;
mod coherence;
mod constants;
mod heaps;
mod indices;
mod non_uniform;
mod refusals;
mod types;
mod unused;
mod variables;
mod varyings;

use rspirv::spirv::{Op, SourceLanguage};

use super::edit::Editor;
use super::instruction::Instruction;
use super::lines::Line;
use super::module::Module;
use crate::{Error, ErrorKind};

/// What is wrong with a module beyond repair.
pub(crate) struct Flaw {
    pub(crate) message: String,
    /// Known only if the module has line information.
    pub(crate) line: Option<Line>,
    kind: ErrorKind,
}

impl From<Error> for Flaw {
    fn from(error: Error) -> Self {
        Self { message: error.message().into(), line: None, kind: error.kind() }
    }
}

impl Module {
    /// The module has one entry point.
    pub(crate) fn repair(&mut self) -> Result<(), Flaw> {
        self.apply(unused::remove)?;
        self.apply(variables::retype)?;
        if self.is_from_slang() {
            self.apply(hide_source_language)?;
            self.edit(heaps::redirect)?;
            self.apply(varyings::mark_patch_constants)?;
            self.apply(varyings::drop_sample_marks)?;
            self.apply(built_ins::keep_bases)?;
            self.apply(built_ins::declare_stencil_export)?;
        }
        self.apply(built_ins::drop_unwritten_rate)?;
        self.apply(atomics::declare_formats)?;
        refusals::check(self)?;
        self.edit(types::convert_operands)?;
        self.apply(bit_count::split)?;
        self.apply(constants::complete)?;
        self.apply(indices::widen)?;
        self.apply(coherence::declare)?;
        self.apply(capabilities::trim)?;
        self.apply(capabilities::declare_imports)?;
        self.apply(non_uniform::mark)?;
        Ok(self.apply(alignment::correct)?)
    }

    pub(super) fn flaw(&self, at: Instruction<'_>, message: impl Into<String>) -> Flaw {
        Flaw { message: message.into(), line: self.line_of(at), kind: ErrorKind::InvalidSpirv }
    }

    pub(super) fn refusal(&self, Flaw { message, line, kind }: Flaw) -> Error {
        let place = line.map(|line| format!(" at {}:{}", line.file, line.number));
        Error::new(kind, format!("{}{}: {message}", self.label(), place.unwrap_or_default()))
    }
}

/// Older validation layers refuse a module that gives Slang as its source language.
fn hide_source_language(e: &mut Editor<'_>) {
    for it in e.module.each(Op::Source).filter(|it| it.arg(0) == SourceLanguage::Slang as u32) {
        e.args(it)[0] = SourceLanguage::Unknown as u32;
    }
}
