//! Hears of changes to a set of paths, which need not exist.
//!
//! Directories are watched, not files: a watch on a file is lost when an editor saves by rename.
//! An event is only a hint to compare contents, so one too many does no harm.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use crossbeam_channel::Sender;
use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

pub(super) type Hint = notify::Result<Event>;

pub(super) struct Watch {
    watcher: RecommendedWatcher,
    /// Canonical, as are the paths of the events in them.
    dirs: HashSet<PathBuf>,
    /// The entries of `dirs` that matter.
    entries: HashSet<PathBuf>,
}

impl Watch {
    pub(super) fn new(hints: Sender<Hint>) -> notify::Result<Self> {
        let watcher = notify::recommended_watcher(move |hint: Hint| {
            // Our own reading is an access, and must not set off more reading.
            if !hint.as_ref().is_ok_and(|event| event.kind.is_access()) {
                // With the receiver gone, the manager is being dropped.
                let _ = hints.send(hint);
            }
        })?;
        Ok(Self { watcher, dirs: HashSet::new(), entries: HashSet::new() })
    }

    /// Watches these absolute paths and no others.
    pub(super) fn set<'a>(&mut self, paths: impl Iterator<Item = &'a Path>) {
        let paths: HashSet<_> = paths.collect();
        // A link changes when it is pointed elsewhere, and when its target is edited.
        let targets = paths.iter().filter_map(|path| fs::canonicalize(path).ok());
        self.entries = paths.iter().filter_map(|path| nearest_entry(path)).chain(targets).collect();
        let wanted: HashSet<_> = self.entries.iter().filter_map(|entry| entry.parent()).collect();

        for dir in self.dirs.extract_if(|dir| !wanted.contains(dir.as_path())) {
            // The watch of a deleted directory has ended already.
            let _ = self.watcher.unwatch(&dir);
        }
        for dir in wanted {
            if self.dirs.insert(dir.into())
                && let Err(error) = self.watcher.watch(dir, RecursiveMode::NonRecursive)
            {
                log::warn!("cannot watch {}, so only polling sees changes: {error}", dir.display());
            }
        }
    }

    /// Whether the hint may concern one of the paths.
    pub(super) fn matters(&mut self, hint: &Hint) -> bool {
        let Ok(event) = hint else { return true };
        let mut matters = event.need_rescan();
        for path in &event.paths {
            matters |= self.entries.contains(path);
            // The directory itself was moved or deleted: another of its name needs a new watch.
            if self.dirs.remove(path) {
                let _ = self.watcher.unwatch(path);
                matters = true;
            }
        }
        matters
    }
}

/// The path itself or, if its directory is missing, the first thing that has to appear for it.
fn nearest_entry(path: &Path) -> Option<PathBuf> {
    path.ancestors().find_map(|entry| {
        let dir = fs::canonicalize(entry.parent()?).ok().filter(|dir| dir.is_dir())?;
        Some(dir.join(entry.file_name()?))
    })
}
