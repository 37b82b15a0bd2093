//! The bytes behind a document: files beside it, data URIs, and the binary part of a `.glb`.

use std::fs;
use std::path::Path;

use gltf::buffer::{Data, Source};
use gltf::json::{self, Index, Root};

use super::{Result, ensure};

/// The most bytes in one file, and in all buffers together.
const MAX_BYTES: u64 = 2 << 30;

pub(super) struct Buffers<'a> {
    pub(super) root: &'a Root,
    folder: &'a Path,
    buffers: Vec<Vec<u8>>,
}

impl<'a> Buffers<'a> {
    pub(super) fn new(root: &'a Root, folder: &'a Path, mut blob: Option<Vec<u8>>) -> Result<Self> {
        let total = root.buffers.iter().map(|it| it.byte_length.0).fold(0, u64::saturating_add);
        ensure!(total <= MAX_BYTES, "its buffers have {total} bytes, which is more than 2 GiB");
        let mut this = Self { root, folder, buffers: Vec::new() };
        for (number, buffer) in root.buffers.iter().enumerate() {
            let bytes = match &buffer.uri {
                Some(uri) => this.fetch(uri),
                None => blob.take().ok_or("it has no URI, and there is no binary part".into()),
            };
            let mut bytes = bytes.map_err(|cause| format!("buffer {number}: {cause}"))?;
            let (stated, len) = (buffer.byte_length.0 as usize, bytes.len());
            ensure!(stated <= len, "buffer {number} is cut short: it has {len} of {stated} bytes");
            bytes.truncate(stated);
            bytes.shrink_to_fit();
            this.buffers.push(bytes);
        }
        Ok(this)
    }

    pub(super) fn view(&self, index: Index<json::buffer::View>) -> Result<&[u8]> {
        let view = &self.root.buffer_views[index.value()];
        let buffer = &self.buffers[view.buffer.value()];
        let start = view.byte_offset.unwrap_or_default().0 as usize;
        let bytes = buffer.get(start..start.saturating_add(view.byte_length.0 as usize));
        bytes.ok_or_else(|| format!("buffer view {index} reaches past the end of its buffer"))
    }

    pub(super) fn fetch(&self, uri: &str) -> Result<Vec<u8>> {
        if uri.starts_with("data:") {
            let data = Data::from_source(Source::Uri(uri), None);
            return data
                .map(|it| it.0)
                .map_err(|cause| format!("its data URI is damaged: {cause}"));
        }
        let name = uri.strip_prefix("file://").unwrap_or(uri);
        ensure!(!name.contains("://"), "{uri} is not a file; save a copy beside the scene");
        // Some exporters write a name as it is, even with a percent sign or Windows' separators.
        let [decoded, plain] =
            [percent_decode(name), name.replace('\\', "/")].map(|name| self.folder.join(name));
        let path = if !decoded.exists() && plain.exists() { plain } else { decoded };
        read(&path).map_err(|cause| format!("{}: {cause}", path.display()))
    }
}

pub(super) fn read(path: &Path) -> Result<Vec<u8>> {
    let metadata = fs::metadata(path).map_err(|cause| cause.to_string())?;
    ensure!(metadata.is_file(), "it is not a file");
    ensure!(metadata.len() <= MAX_BYTES, "it is larger than 2 GiB");
    fs::read(path).map_err(|cause| cause.to_string())
}

fn percent_decode(text: &str) -> String {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    while let [first, after @ ..] = rest {
        rest = after;
        if let (b'%', [high, low, after @ ..]) = (first, after)
            && let Some((high, low)) = digit(*high).zip(digit(*low))
        {
            bytes.push((high * 16 + low) as u8);
            rest = after;
        } else {
            bytes.push(*first);
        }
    }
    String::from_utf8_lossy(&bytes).into()
}
