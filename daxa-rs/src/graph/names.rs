//! Paths turned into small numbers, so that no pass hashes or compares text.

use std::cell::RefCell;
use std::collections::HashMap;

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
    ids: HashMap<SmolStr, NameId>,
    paths: Vec<SmolStr>,
    scratch: String,
}

impl Names {
    /// The ID of `path` as seen from `namespace`.
    pub(super) fn intern(&self, namespace: &str, path: &str) -> NameId {
        let Table { ids, paths, scratch } = &mut *self.0.borrow_mut();
        join(scratch, namespace, path);
        if let Some(&id) = ids.get(scratch.as_str()) {
            return id;
        }
        let (id, path) = (NameId(paths.len() as u32), SmolStr::new(scratch));
        paths.push(path.clone());
        ids.insert(path, id);
        id
    }

    /// The ID of `path` as seen from the root, if it has one.
    pub(super) fn find(&self, path: &str) -> Option<NameId> {
        let Table { ids, scratch, .. } = &mut *self.0.borrow_mut();
        join(scratch, "", path);
        ids.get(scratch.as_str()).copied()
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

/// Writes the absolute form of `path`. That of the root is empty.
pub(super) fn join(out: &mut String, namespace: &str, path: &str) {
    out.clear();
    if !path.starts_with('/') {
        out.push_str(namespace);
    }
    if !path.is_empty() && !path.bytes().any(|byte| byte == b'/') {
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
    path.rsplit_once('/').unwrap_or(("", path))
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
