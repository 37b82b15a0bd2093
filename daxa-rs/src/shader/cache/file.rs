//! A cache file: named by a key, replaced in one step, and ignored if it is damaged.

use std::fs::{self, File};
use std::hash::{Hash, Hasher};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

const MAX_BYTES: u64 = 1 << 30;

/// On disk it is the hash of the key and the contents, and then the contents.
pub(super) struct CacheFile {
    path: PathBuf,
    key: [u8; 32],
}

impl CacheFile {
    pub(super) fn new(dir: &Path, key: impl Hash, extension: &str) -> Self {
        let mut hasher = KeyHasher(Sha256::new());
        key.hash(&mut hasher);
        let key = hasher.0.finalize();
        Self { path: dir.join(format!("{key:x}.{extension}")), key: key.into() }
    }

    pub(super) fn read(&self) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        File::open(&self.path).ok()?.take(MAX_BYTES).read_to_end(&mut bytes).ok()?;
        match bytes.split_first_chunk() {
            Some((sum, contents)) if *sum == self.checksum(contents) => Some(contents.into()),
            _ => {
                log::info!("the cache file {} is damaged and will be rebuilt", self.path.display());
                None
            }
        }
    }

    pub(super) fn write(&self, contents: &[u8]) {
        if let Err(error) = self.replace(contents) {
            log::warn!("cannot write the cache file {}: {error}", self.path.display());
        }
    }

    /// Another process sees the old file or the new one. After a crash the checksum decides, so
    /// there is no need to wait for the disk.
    fn replace(&self, contents: &[u8]) -> io::Result<()> {
        let dir = self.path.parent().unwrap_or(".".as_ref());
        fs::create_dir_all(dir)?;
        let mut file = tempfile::NamedTempFile::new_in(dir)?;
        file.write_all(&self.checksum(contents))?;
        file.write_all(contents)?;
        file.persist(&self.path)?;
        Ok(())
    }

    fn checksum(&self, contents: &[u8]) -> [u8; 32] {
        Sha256::new_with_prefix(self.key).chain_update(contents).finalize().into()
    }
}

/// Lets a derived `Hash` feed the key, so that a new option cannot be left out of it.
struct KeyHasher(Sha256);

impl Hasher for KeyHasher {
    fn write(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    fn finish(&self) -> u64 {
        self.0.clone().finalize().iter().fold(0, |hash, &byte| hash << 8 | u64::from(byte))
    }
}
