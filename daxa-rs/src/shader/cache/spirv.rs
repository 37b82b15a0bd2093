//! Cached SPIR-V. There is one entry for each shader and set of options, and it lists the files
//! that it was made from. An edit replaces the entry, so the cache does not grow with every save.

use std::path::Path;

use super::file::CacheFile;
use crate::shader::compile::Output;
use crate::shader::diagnostic::Diagnostic;
use crate::shader::info::{Recipe, Source};
use crate::shader::source::{HEADERS, Inputs, Snapshot};

/// To be raised when an entry's form, a compiler flag or a pass over the SPIR-V changes.
const REVISION: u32 = 2;

pub(in crate::shader) struct Entry(CacheFile);

impl Entry {
    pub(in crate::shader) fn new(dir: &Path, recipe: &Recipe, compiler: &str) -> Self {
        let relative = match &recipe.source {
            Source::File(path) => path.is_relative(),
            Source::Text(_) => true,
        };
        let relative = relative || recipe.include_dirs.iter().any(|dir| dir.is_relative());
        let working_dir = relative.then(|| std::env::current_dir().ok());
        let library = (env!("CARGO_PKG_VERSION"), REVISION, &HEADERS);
        Self(CacheFile::new(dir, (library, compiler, recipe, working_dir), "shader"))
    }

    /// The entry, if it is whole and none of its files has changed.
    pub(in crate::shader) fn load(&self) -> Option<(Output, Inputs)> {
        decode(&self.0.read()?).filter(|(_, inputs)| Snapshot::default().agrees_with(inputs))
    }

    pub(in crate::shader) fn store(&self, output: &Output, inputs: &Inputs) {
        match encode(output, inputs) {
            Some(bytes) => self.0.write(&bytes),
            None => log::info!("a shader is not cached, as one of its paths is not Unicode"),
        }
    }
}

/// An entry is a run of fields, each with its length in front.
fn encode(output: &Output, inputs: &Inputs) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut put = |field: &[u8]| {
        bytes.extend((field.len() as u64).to_le_bytes());
        bytes.extend(field);
    };
    put(bytemuck::cast_slice(&output.words));
    for (path, content) in inputs.iter() {
        put(b"input");
        put(path.to_str()?.as_bytes());
        put(content.as_ref().map_or(&[], |hash| hash));
    }
    for Diagnostic { file, line, message } in &output.warnings {
        put(b"warning");
        put(file.as_deref().map_or(Some(""), Path::to_str)?.as_bytes());
        put(line.map(u32::to_le_bytes).as_ref().map_or(&[], |line| line));
        put(message.as_bytes());
    }
    Some(bytes)
}

fn decode(mut bytes: &[u8]) -> Option<(Output, Inputs)> {
    let mut next = || {
        let (len, rest) = bytes.split_first_chunk()?;
        let field;
        (field, bytes) = rest.split_at_checked(u64::from_le_bytes(*len).try_into().ok()?)?;
        Some(field)
    };
    let mut output = Output { words: bytemuck::pod_collect_to_vec(next()?), warnings: Vec::new() };
    let mut inputs = Inputs::default();
    while let Some(tag) = next() {
        let path = str::from_utf8(next()?).ok()?;
        if tag == b"input" {
            inputs.add(path.into(), next()?.try_into().ok());
        } else {
            output.warnings.push(Diagnostic {
                file: (!path.is_empty()).then(|| path.into()),
                line: next()?.try_into().ok().map(u32::from_le_bytes),
                message: str::from_utf8(next()?).ok()?.into(),
            });
        }
    }
    Some((output, inputs))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shader::ShaderInfo;

    #[test]
    fn an_entry_belongs_to_one_version_of_the_compiler() {
        let dir = tempfile::tempdir().unwrap();
        let recipe = ShaderInfo::glsl("void main() {}").recipe;
        let warnings = vec![Diagnostic::new("a"), Diagnostic::new("é").at("b".as_ref(), Some(7))];
        let output = Output { words: vec![1, 2, 3], warnings };
        Entry::new(dir.path(), &recipe, "1.0").store(&output, &Inputs::default());
        assert_eq!(Entry::new(dir.path(), &recipe, "1.0").load().unwrap().0, output);
        assert!(Entry::new(dir.path(), &recipe, "1.1").load().is_none());
    }
}
