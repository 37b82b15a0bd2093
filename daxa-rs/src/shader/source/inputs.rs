//! The paths that a compile looked at, and what it found there.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

pub(super) const MAX_FILE_BYTES: usize = 8 << 20;

/// The hash of a file's bytes, or `None` where no file could be read.
pub(in crate::shader) type Content = Option<[u8; 32]>;

/// Everything on disk that decided a compile. Paths where an include was sought in vain count
/// too: a file that appears there hides the one that was used.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::shader) struct Inputs {
    /// Absolute paths in the order of their first use.
    paths: Vec<PathBuf>,
    contents: HashMap<PathBuf, Content>,
}

impl Inputs {
    /// Reads a file and records the outcome.
    pub(super) fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let bytes = read(path);
        self.add(std::path::absolute(path).unwrap_or_else(|_| path.into()), content(&bytes));
        bytes
    }

    pub(in crate::shader) fn add(&mut self, path: PathBuf, content: Content) {
        if !self.contents.contains_key(&path) {
            self.contents.insert(path.clone(), content);
            self.paths.push(path);
        }
    }

    pub(in crate::shader) fn iter(&self) -> impl ExactSizeIterator<Item = (&Path, Content)> {
        self.paths.iter().map(|path| (path.as_path(), self.contents[path]))
    }

    /// The files that exist, each once however many ways it was reached.
    pub(in crate::shader) fn files(&self) -> Vec<PathBuf> {
        let mut seen = std::collections::HashSet::new();
        let found = self.iter().filter(|(_, content)| content.is_some()).map(|(path, _)| path);
        found.filter(|path| seen.insert(identity(path))).map(Into::into).collect()
    }

    /// A path at which two of these found different things, as when it was saved between them.
    pub(in crate::shader) fn first_disagreement<'a>(
        all: impl IntoIterator<Item = &'a Self>,
    ) -> Option<&'a Path> {
        let mut seen = HashMap::new();
        let mut found = all.into_iter().flat_map(Self::iter);
        let differs =
            found.find(|&(path, content)| *seen.entry(path).or_insert(content) != content);
        differs.map(|(path, _)| path)
    }

    /// The same paths with what they hold now.
    pub(in crate::shader) fn read_again(&self) -> Self {
        let contents = self.paths.iter().map(|path| (path.clone(), content(&read(path))));
        Self { paths: self.paths.clone(), contents: contents.collect() }
    }
}

/// The disk as it is now. A file that many shaders include is read once.
#[derive(Default)]
pub(in crate::shader) struct Snapshot(HashMap<PathBuf, Content>);

impl Snapshot {
    /// Whether every path still has the bytes that it had. Times are not trusted.
    pub(in crate::shader) fn agrees_with(&mut self, inputs: &Inputs) -> bool {
        inputs.iter().all(|(path, then)| {
            *self.0.entry(path.into()).or_insert_with(|| content(&read(path))) == then
        })
    }
}

/// The same for every spelling of one file's path.
pub(super) fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    // Opening a pipe would wait for ever, and a device might never end.
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::new(io::ErrorKind::NotFound, "it is not a regular file"));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn content(bytes: &io::Result<Vec<u8>>) -> Content {
    bytes.as_ref().ok().map(|bytes| Sha256::digest(bytes).into())
}
