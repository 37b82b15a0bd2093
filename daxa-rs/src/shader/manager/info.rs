//! The settings of a pipeline manager.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::shader::info::{ShaderInfo, Source};

/// The settings of a [`PipelineManager`](super::PipelineManager).
#[derive(Clone, Debug)]
pub struct PipelineManagerInfo {
    include_dirs: Vec<PathBuf>,
    defines: BTreeMap<String, String>,
    pub(super) cache_dir: Option<PathBuf>,
    pub(super) watch: bool,
    pub(super) poll_interval: Option<Duration>,
}

impl PipelineManagerInfo {
    /// Watches the files, and keeps no cache.
    pub fn new() -> Self {
        Self {
            include_dirs: Vec::new(),
            defines: BTreeMap::new(),
            cache_dir: None,
            watch: true,
            poll_interval: Some(Duration::from_secs(2)),
        }
    }

    /// Adds an include directory for every shader, after the shader's own.
    #[must_use]
    pub fn include_dir(mut self, dir: impl AsRef<Path>) -> Self {
        self.include_dirs.push(dir.as_ref().into());
        self
    }

    /// Defines a macro for every shader whose info does not define it.
    #[must_use]
    pub fn define(mut self, name: impl Into<String>, value: impl Display) -> Self {
        self.defines.insert(name.into(), value.to_string());
        self
    }

    /// Keeps SPIR-V and the driver's pipeline cache in this directory, which is created when
    /// needed. Several processes may share it.
    ///
    /// # Safety
    ///
    /// Nobody forges its files. A checksum catches damage, but the driver trusts whatever passes
    /// it, so choose a directory that only the program's user can write.
    #[must_use]
    pub unsafe fn cache_dir(mut self, dir: impl AsRef<Path>) -> Self {
        self.cache_dir = Some(absolute(dir.as_ref()));
        self
    }

    /// With `false`, files are neither watched nor polled, and only a change of a virtual file
    /// reloads anything.
    #[must_use]
    pub fn watch(mut self, watch: bool) -> Self {
        self.watch = watch;
        self
    }

    /// How often to read the files even though no change was announced, as on network drives and
    /// in some containers none ever is. The default is two seconds; `None` is never.
    #[must_use]
    pub fn poll_interval(mut self, interval: Option<Duration>) -> Self {
        self.poll_interval = interval;
        self
    }

    /// The shader's info with these settings, and with paths that outlast a change of the working
    /// directory.
    pub(super) fn apply(&self, mut shader: ShaderInfo, checked: bool) -> ShaderInfo {
        let recipe = &mut shader.recipe;
        recipe.checked |= checked;
        for (name, value) in &self.defines {
            recipe.defines.entry(name.clone()).or_insert_with(|| value.clone());
        }
        let dirs = recipe.include_dirs.iter().chain(&self.include_dirs);
        recipe.include_dirs = dirs.map(|dir| absolute(dir)).collect();
        if let Source::File(path) = &mut recipe.source {
            *path = absolute(path);
        }
        shader.cache_dir = shader.cache_dir.or_else(|| self.cache_dir.clone());
        shader
    }
}

impl Default for PipelineManagerInfo {
    fn default() -> Self {
        Self::new()
    }
}

fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.into())
}
