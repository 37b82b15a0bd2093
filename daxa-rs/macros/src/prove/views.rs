//! Reading a header once for each language and compiler that could read it differently.

use std::collections::HashSet;
use std::path::Path;

use crate::error::{Error, Result};
use crate::language::{Compiler, Language, Reader};
use crate::model::View;
use crate::parse::parse;
use crate::preprocess::preprocess;
use crate::source::Sources;

/// The words through which a header can change a layout without naming a compiler's macro.
const LAYOUT_WORDS: [&str; 6] =
    ["pack", "_Pragma", "__pragma", "_Alignas", "__attribute__", "__declspec"];

pub(super) struct Views {
    pub(super) cpp: View,
    pub(super) c: Option<View>,
    /// C and C++ with each compiler's macros, attributes and pragmas, if the header names any.
    pub(super) compilers: Vec<View>,
    pub(super) shaders: Vec<ShaderView>,
}

pub(super) struct ShaderView {
    pub(super) view: View,
    /// What C++ would make of the text that this language gets. A constant that differs from the
    /// host's even there was given another definition on purpose.
    pub(super) as_cpp: View,
    divergence: Option<Error>,
}

impl Views {
    pub(super) fn read(
        sources: &mut Sources,
        header: &Path,
        defines: &[(String, String)],
    ) -> Result<Self> {
        let host = |sources: &mut Sources, reader: Reader| {
            let input = preprocess(sources, header, defines, reader, Language::Cpp)?;
            input.refusal.clone().map_or_else(|| parse(&input, reader), Err)
        };
        let cpp = host(sources, Language::Cpp.into())?;

        // The inner error is an `#error`, with which a header may turn one language away.
        let mut shader = |language: Language| -> Result<Result<ShaderView>> {
            let mut input = preprocess(sources, header, defines, language.into(), language)?;
            if let Some(refusal) = input.refusal.take() {
                return Ok(Err(refusal));
            }
            let (view, divergence) = (parse(&input, language.into())?, input.divergence.take());
            if divergence.is_some() {
                input = preprocess(sources, header, defines, language.into(), Language::Cpp)?;
            }
            let as_cpp = parse(&input, Language::Cpp.into())?;
            Ok(Ok(ShaderView { view, as_cpp, divergence }))
        };
        let shaders = match (shader(Language::Glsl)?, shader(Language::Hlsl)?) {
            (Err(refusal), Err(_)) => return Err(refusal),
            (glsl, hlsl) => [glsl, hlsl].into_iter().flatten().collect::<Vec<_>>(),
        };
        let in_shaders: HashSet<&Error> = shaders.iter().flat_map(|it| &it.view.faults).collect();
        if let Some(fault) = cpp.faults.iter().find(|fault| in_shaders.contains(fault)) {
            return Err(fault.clone());
        }

        // Few headers are written with C in mind, or for every compiler.
        let c = host(sources, Language::C.into()).ok();
        let macros: Vec<_> = Compiler::ALL.iter().flat_map(|compiler| compiler.macros()).collect();
        let is_telling = |word: &str| {
            LAYOUT_WORDS.contains(&word) || macros.iter().any(|(name, _)| *name == word)
        };
        let mut compilers = Vec::new();
        if sources.mention(is_telling) {
            for language in [Language::Cpp, Language::C] {
                let readers = Compiler::ALL.map(|it| Reader { language, compiler: Some(it) });
                compilers
                    .extend(readers.into_iter().filter_map(|reader| host(sources, reader).ok()));
            }
        }
        Ok(Self { cpp, c, compilers, shaders })
    }

    pub(super) fn shader(&self, language: Language) -> Option<&View> {
        self.shaders.iter().map(|it| &it.view).find(|view| view.language() == language)
    }
}

impl ShaderView {
    /// Whether the text that this language gets declares `name`, or would with the `#if` of C++.
    pub(super) fn sees(&self, name: &str) -> bool {
        self.view.items.get(name).is_some() || self.as_cpp.items.get(name).is_some()
    }

    /// Adds the directive that may be behind a disagreement with this language.
    pub(super) fn explain(&self, error: Error) -> Error {
        match &self.divergence {
            Some(cause) => error.followed_by(cause),
            None => error,
        }
    }

    /// Whether the language's own preprocessor leads it elsewhere than that of C++ would.
    pub(super) fn diverges(&self) -> bool {
        self.divergence.is_some()
    }
}
