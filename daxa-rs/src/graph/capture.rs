//! Asking for a copy of a resource as it is in the middle of a frame.

use std::ops::Range;

use super::MultiplexIndex;
use crate::{ImageId, Name, Readback};

/// What [`FrameGraph::request_capture`](super::FrameGraph::request_capture) copies, and when.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CaptureInfo {
    /// The path of the image or buffer, from the root.
    pub path: Name,
    /// The repetition of the resource.
    pub index: MultiplexIndex,
    /// Whether it is the resource's history that is meant.
    pub history: bool,
    /// The run of a node after which it is wanted. `None` is after all that write it under this path.
    pub after: Option<(Name, MultiplexIndex)>,
    /// The mip of an image.
    pub mip: u32,
    /// The layer of an image, or the slice of a volume.
    pub layer: u32,
    /// The bytes of a buffer. Those that it lacks are left out.
    pub bytes: Range<u64>,
}

impl CaptureInfo {
    /// All of a buffer, or the first mip and layer of an image, as its last writer leaves it.
    pub fn new(path: &str) -> Self {
        let (path, index) = (path.into(), MultiplexIndex::new());
        Self { path, index, history: false, after: None, mip: 0, layer: 0, bytes: 0..u64::MAX }
    }

    /// Takes it as it is after this run of a node.
    #[must_use]
    pub fn after(self, node: &str, index: MultiplexIndex) -> Self {
        Self { after: Some((node.into(), index)), ..self }
    }

    crate::types::setters! {
        /// Sets the repetition of the resource.
        index: MultiplexIndex,
        /// Takes the resource's history in its place.
        history: bool,
        /// Sets the mip of an image.
        mip: u32,
        /// Sets the layer of an image, or the slice of a volume.
        layer: u32,
        /// Sets the bytes of a buffer.
        bytes: Range<u64>,
    }
}

/// The copy that a frame has made.
#[derive(Debug)]
#[non_exhaustive]
pub enum Capture {
    /// One mip and layer of an image.
    #[non_exhaustive]
    Image {
        /// A sampled 1D or 2D image with the same samples and format, but that 64-bit integers
        /// become `Rg32Uint`. On the main queue it is ready for `ComputeSampled | FragmentSampled`.
        /// The ID is good until the graph next runs.
        copy: ImageId,
        /// The width and height of the corner that is in use, by the dynamic resolution.
        size: [u32; 2],
    },
    /// Bytes of a buffer, which arrive when the frame has run.
    Buffer(Readback<u8>),
}
