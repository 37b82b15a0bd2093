//! Finding and reading header files.
//!
//! A file goes through `decode`, `comments` and `lexer`, and every token keeps its place for the
//! messages.

mod comments;
mod decode;
mod lexer;

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use comments::Comments;
pub(crate) use decode::decode;
pub(crate) use lexer::{Kind, Token, lex, spell};

use crate::error::{Error, Place, Result};
use crate::limits;

/// The one header of the library's that declares a struct. This crate has a copy of it.
pub(crate) const TLAS_INSTANCE: &str = "daxa/utils/tlas_instance.inl";

pub(crate) struct File {
    /// The path as messages show it. Each file has one, however its includes spell it.
    pub(crate) name: Rc<str>,
    pub(crate) lines: Vec<Vec<Token>>,
    comments: Comments,
}

/// The files of one macro call. Each is read once, though every language goes through it.
pub(crate) struct Sources {
    root: PathBuf,
    include_dirs: Vec<PathBuf>,
    files: BTreeMap<Rc<str>, Rc<File>>,
    /// Every spelling that led to a file, so that a link that is pointed elsewhere counts as a change.
    opened: BTreeMap<PathBuf, Rc<File>>,
}

impl Sources {
    /// Relative paths start at `root`, the folder of the crate.
    pub(crate) fn new(root: &Path, include_dirs: &[PathBuf]) -> Self {
        let root = root.canonicalize().unwrap_or_else(|_| root.to_owned());
        let include_dirs = include_dirs.iter().map(|dir| root.join(dir)).collect();
        Self { root, include_dirs, files: BTreeMap::new(), opened: BTreeMap::new() }
    }

    pub(crate) fn resolve(&self, path: &Path) -> PathBuf {
        self.root.join(path)
    }

    /// Looks beside `includer`, if there is one, and then in the include folders.
    pub(crate) fn find(&self, name: &str, includer: Option<&Path>) -> Option<PathBuf> {
        let name = name.replace('\\', "/");
        let dirs = self.include_dirs.iter().map(PathBuf::as_path);
        let beside = includer.and_then(Path::parent);
        beside.into_iter().chain(dirs).map(|dir| dir.join(&name)).find(|path| path.is_file())
    }

    pub(crate) fn open(&mut self, path: &Path) -> Result<Rc<File>> {
        if let Some(file) = self.opened.get(path) {
            return Ok(file.clone());
        }
        let canonical = path.canonicalize().map_err(|error| {
            let path = self.shown(path);
            Error::new(format!("cannot read {path}: {error}; paths start at the crate's folder"))
        })?;
        let name = self.shown(&canonical);
        if !self.files.contains_key(&name) {
            let bytes =
                read(&canonical).map_err(|e| Error::new(format!("cannot read {name}: {e}")))?;
            let text = decode(&bytes).map_err(|line| {
                let place = Place { file: name.clone(), line };
                place.error("this is not a text file: it holds a NUL byte")
            })?;
            let (lines, comments) = lex(&text, &name)?;
            self.files.insert(name.clone(), Rc::new(File { name: name.clone(), lines, comments }));
        }
        let file = self.files[&name].clone();
        self.opened.insert(path.to_owned(), file.clone());
        Ok(file)
    }

    pub(crate) fn tlas_instance(&mut self) -> Result<Rc<File>> {
        let name = Rc::from(TLAS_INSTANCE);
        let (lines, comments) = lex(include_str!("tlas_instance.inl"), &name)?;
        let file = Rc::new(File { name: name.clone(), lines, comments });
        Ok(self.files.entry(name).or_insert(file).clone())
    }

    /// The files whose change must rebuild the crate.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.opened.keys().map(PathBuf::as_path)
    }

    /// Whether any file that was opened has such a token, in whichever branch.
    pub(crate) fn mention(&self, is_wanted: impl Fn(&str) -> bool) -> bool {
        let mut tokens = self.files.values().flat_map(|file| file.lines.iter().flatten());
        tokens.any(|token| is_wanted(&token.text))
    }

    /// The comments on the declaration that starts at `place`.
    pub(crate) fn doc(&self, place: &Place) -> String {
        self.files.get(&place.file).map(|file| file.comments.doc(place.line)).unwrap_or_default()
    }

    fn shown(&self, path: &Path) -> Rc<str> {
        path.strip_prefix(&self.root).unwrap_or(path).to_string_lossy().into()
    }
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    // Opening a pipe would block.
    if !path.is_file() {
        return Err(io::Error::other("it is not a file"));
    }
    let mut bytes = Vec::new();
    fs::File::open(path)?.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        let limit = limits::FILE_BYTES >> 20;
        return Err(io::Error::other(format!("it is larger than the limit of {limit} MiB")));
    }
    Ok(bytes)
}
