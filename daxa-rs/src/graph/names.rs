//! Paths turned into small numbers, so that no pass hashes or compares text.

use std::cell::RefCell;
use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};
use smol_str::SmolStr;

/// An absolute path, such as `/post/bloom`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct NameId(u32);

impl NameId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Every path that a graph has seen. Requests are built through shared references, hence the cell.
#[derive(Default)]
pub(super) struct Names(RefCell<Table>);

#[derive(Default)]
struct Table {
    /// Each with its hash, so that growing reads no text.
    ids: HashTable<(u32, NameId)>,
    hasher: DefaultHashBuilder,
    paths: Vec<SmolStr>,
    scratch: String,
}

/// An absolute path in its two parts, so that the usual one needs no copy to be looked up.
struct Key<'a> {
    parts: (&'a str, &'a str),
    hash: u32,
}

impl<'a> Key<'a> {
    #[inline]
    fn new(
        hasher: &DefaultHashBuilder,
        scratch: &'a mut String,
        namespace: &'a str,
        path: &'a str,
    ) -> Self {
        let parts = if is_leaf(path) {
            (namespace, path)
        } else {
            join(scratch, namespace, path);
            split(scratch)
        };
        Self { parts, hash: hasher.hash_one(parts) as u32 }
    }

    #[inline]
    fn is(&self, &(hash, id): &(u32, NameId), paths: &[SmolStr]) -> bool {
        hash == self.hash && split(&paths[id.index()]) == self.parts
    }
}

impl Names {
    /// The ID of `path` as seen from `namespace`.
    pub(super) fn intern(&self, namespace: &str, path: &str) -> NameId {
        let Table { ids, hasher, paths, scratch } = &mut *self.0.borrow_mut();
        let key = Key::new(hasher, scratch, namespace, path);
        match ids.entry(widen(key.hash), |entry| key.is(entry, paths), |&(hash, _)| widen(hash)) {
            Entry::Occupied(known) => known.get().1,
            Entry::Vacant(place) => {
                let id = NameId(paths.len() as u32);
                place.insert((key.hash, id));
                join(scratch, namespace, path);
                paths.push(SmolStr::new(scratch));
                id
            }
        }
    }

    /// The ID of `path` as seen from the root, if it has one.
    pub(super) fn find(&self, path: &str) -> Option<NameId> {
        let Table { ids, hasher, paths, scratch } = &mut *self.0.borrow_mut();
        let key = Key::new(hasher, scratch, "", path);
        ids.find(widen(key.hash), |entry| key.is(entry, paths)).map(|&(_, id)| id)
    }

    pub(super) fn path(&self, id: NameId) -> SmolStr {
        self.0.borrow().paths[id.index()].clone()
    }

    pub(super) fn len(&self) -> usize {
        self.0.borrow().paths.len()
    }

    /// The candidate that someone who wrote `wanted` most likely meant: a slip of the keys, or the
    /// same name in another namespace.
    pub(super) fn nearest(
        &self,
        wanted: &str,
        candidates: impl IntoIterator<Item = NameId>,
    ) -> Option<SmolStr> {
        // The edit distance takes quadratic time.
        const LONGEST: usize = 256;
        let leaf = split(wanted).1.to_lowercase();
        let allowed = leaf.chars().count().div_ceil(4);
        let rank = |id| {
            let path = self.path(id);
            if path == wanted || path.len().max(wanted.len()) > LONGEST {
                return None;
            }
            let slips = strsim::osa_distance(&leaf, &split(&path).1.to_lowercase());
            (slips <= allowed).then(|| (slips, strsim::osa_distance(wanted, &path), path))
        };
        candidates.into_iter().filter_map(rank).min().map(|(.., path)| path)
    }
}

/// The table takes its place from the low bits of a hash, and its tag from the high ones.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// Writes the absolute form of `path`. That of the root is empty.
pub(super) fn join(out: &mut String, namespace: &str, path: &str) {
    out.clear();
    if !path.starts_with('/') {
        out.push_str(namespace);
    }
    if is_leaf(path) {
        out.push('/');
        out.push_str(path);
        return;
    }
    for part in path.split('/').filter(|part| !part.is_empty()) {
        out.push('/');
        out.push_str(part);
    }
}

/// The namespace and the last part of a path.
pub(super) fn split(path: &str) -> (&str, &str) {
    // On text this short, a plain loop is faster than a search.
    let slash = path.bytes().rposition(|byte| byte == b'/');
    slash.map_or(("", path), |slash| (&path[..slash], &path[slash + 1..]))
}

/// Whether `path` is one name.
#[inline]
fn is_leaf(path: &str) -> bool {
    !path.is_empty() && path.bytes().all(|byte| byte != b'/')
}

/// Whether `path` ends in a name, as opposed to being empty or ending in a slash.
pub(super) fn has_leaf(path: &str) -> bool {
    !path.is_empty() && !path.ends_with('/')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_path_share_an_id() {
        let names = Names::default();
        let id = names.intern("/post", "bloom");
        assert_eq!(names.path(id), "/post/bloom");
        assert_eq!(names.intern("", "post//bloom"), id);
        assert_eq!(names.intern("/other", "/post/bloom"), id);
        assert_ne!(names.intern("", "bloom"), id);
        assert_eq!(names.find("post/bloom"), Some(id));
        assert_eq!(names.find("post"), None);
    }

    #[test]
    fn suggestions_are_near_or_absent() {
        let names = Names::default();
        let all = ["color", "post/depth", "post/colors"].map(|path| names.intern("", path));
        let near = |wanted| names.nearest(wanted, all);
        assert_eq!(near("/colour").unwrap(), "/color");
        assert_eq!(near("/post/color").unwrap(), "/color");
        assert_eq!(near("/Depht").unwrap(), "/post/depth");
        assert_eq!(near("/normals"), None);
    }
}
