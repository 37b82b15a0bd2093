//! Shader files in a temporary directory, in either language.

use std::fs;
use std::path::PathBuf;

use daxa::shader::ShaderInfo;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Language {
    Glsl,
    Hlsl,
}

pub(crate) const LANGUAGES: [Language; 2] = [Language::Glsl, Language::Hlsl];

impl Language {
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Glsl => "glsl",
            Self::Hlsl => "hlsl",
        }
    }

    /// `head`, and after it a compute shader that writes `value` through its push constant.
    pub(crate) fn writing(self, head: &str, value: &str) -> String {
        let threads = if self == Self::Hlsl { "[numthreads(1, 1, 1)]" } else { "" };
        format!(
            "{head}\n#include <daxa/daxa.inl>\n\
             struct Push {{ daxa_RWBufferPtr(daxa_u32) result; }};\n\
             DAXA_DECL_PUSH_CONSTANT(Push, push)\n\
             {threads} void main() {{ deref(push.result) = {value}; }}\n"
        )
    }
}

/// Its path has a space, an accent and punctuation that tools tend to trip over.
pub(crate) struct Project(tempfile::TempDir);

impl Project {
    pub(crate) fn new() -> Self {
        Self(tempfile::Builder::new().prefix("daxa café (1) #$' ").tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }

    /// Writes `main.glsl` or `main.hlsl` as [`Language::writing`] gives it.
    pub(crate) fn shader(&self, language: Language, head: &str, value: &str) -> ShaderInfo {
        let name = format!("main.{}", language.extension());
        ShaderInfo::file(self.write(&name, language.writing(head, value)))
    }
}
