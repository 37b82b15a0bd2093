//! What HLSL says of an entry point, and Slang leaves out of the SPIR-V.
//!
//! It is written into the module in forms that drivers ignore, so that it survives the cache and
//! shipping: semantics as `UserSemantic` decorations, and the wave size as a source extension.

use std::fmt;

use rspirv::spirv::{Decoration, Op};

use super::instruction::{Id, Section};
use super::module::Module;
use crate::error::Result;

pub(super) const SUBGROUP_SIZE_NOTE: &str = "daxa_subgroup_size ";

/// A name such as `TEXCOORD3`. Case does not matter, and no number means 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Semantic {
    pub(crate) name: String,
    pub(crate) index: u32,
}

impl Semantic {
    pub(crate) fn new(text: &str) -> Self {
        let name = text.trim_end_matches(|c: char| c.is_ascii_digit());
        Self { name: name.to_uppercase(), index: text[name.len()..].parse().unwrap_or(0) }
    }
}

impl fmt::Display for Semantic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.name, self.index)
    }
}

impl Module {
    /// Another compiler's semantics do not count: its locations may be the user's own choice.
    pub(super) fn semantic(&self, variable: Id) -> Option<Semantic> {
        let decoration = self.decorator((variable, None), Decoration::UserSemantic);
        Some(Semantic::new(&decoration.filter(|_| self.is_from_slang())?.text_from(2)))
    }

    /// Removes the decorations that are only for tools, with the extensions that they would need.
    pub(crate) fn remove_notes(&mut self) -> Result<()> {
        use Decoration::{CounterBuffer, UserSemantic, UserTypeGOOGLE};
        self.apply(|e| {
            for it in e.module.section(Section::Decorations) {
                let is_of_member = matches!(it.op, Op::MemberDecorate | Op::MemberDecorateString);
                let notes = [UserSemantic, UserTypeGOOGLE, CounterBuffer].map(|it| it as u32);
                if it.result == 0 && notes.contains(&it.arg(1 + usize::from(is_of_member))) {
                    e.remove(it);
                }
            }
            let extensions = e.module.each(Op::Extension);
            extensions
                .filter(|it| it.text_from(0).starts_with("SPV_GOOGLE_"))
                .for_each(|it| e.remove(it));
        })
    }

    /// The number of lanes that the shader was written for.
    pub(crate) fn subgroup_size(&self) -> Option<u32> {
        let mut notes = self.each(Op::SourceExtension).map(|it| it.text_from(0));
        notes.find_map(|text| text.strip_prefix(SUBGROUP_SIZE_NOTE)?.parse().ok())
    }
}
