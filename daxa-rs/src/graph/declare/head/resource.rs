//! What a node gives for a field of a task head.

use std::fmt;
use std::marker::PhantomData;
use std::ops::RangeBounds;

use crate::ClearValue;
use crate::graph::marker::{Buffer, Image, OnDevice};
use crate::graph::subresources::Span;
use crate::graph::{FrameGraph, ImageDesc, Registry, Request};

/// The resource of kind `K` for one field of a task head.
///
/// `.into()` makes one from a path, which is looked up as the node's other paths are, or from one
/// of the node's [`Request`]s. A request is how to create, import or rename the resource, to take
/// it from a slot or from history, or to make it optional.
pub struct TaskResource<'a, K> {
    pub(super) origin: Origin<'a>,
    /// The mips and the layers, if they were chosen.
    pub(super) spans: [Option<Span>; 2],
    pub(super) clear: Option<ClearValue>,
    marker: PhantomData<fn(K)>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Origin<'a> {
    Nothing,
    Path(&'a str),
    FromRoot(&'a str),
    Request { node: u32, request: u32 },
}

impl<'a, K> TaskResource<'a, K> {
    /// No resource. Its field of the blob is null.
    pub const NULL: Self = Self::of(Origin::Nothing);

    const fn of(origin: Origin<'a>) -> Self {
        Self { origin, spans: [None; 2], clear: None, marker: PhantomData }
    }
}

impl TaskResource<'_, Image> {
    /// Only these mips of the image. A mip array begins at the first of them.
    #[must_use]
    pub fn mips(mut self, mips: impl RangeBounds<u32>) -> Self {
        self.spans[0] = Some(Span::new(mips));
        self
    }

    /// Only these layers of the image.
    #[must_use]
    pub fn layers(mut self, layers: impl RangeBounds<u32>) -> Self {
        self.spans[1] = Some(Span::new(layers));
        self
    }

    /// Only this mip.
    #[must_use]
    pub fn mip(self, mip: u32) -> Self {
        self.mips(mip..=mip)
    }

    /// Only this layer.
    #[must_use]
    pub fn layer(self, layer: u32) -> Self {
        self.layers(layer..=layer)
    }

    /// Clears it when the pass begins. The head has to declare it as an attachment that is written.
    #[must_use]
    pub fn clear(self, value: impl Into<ClearValue>) -> Self {
        Self { clear: Some(value.into()), ..self }
    }
}

impl<'a, K> From<&'a str> for TaskResource<'a, K> {
    fn from(path: &'a str) -> Self {
        Self::of(Origin::Path(path))
    }
}

impl<K: OnDevice, M, O> From<Request<'_, K, M, O>> for TaskResource<'_, K> {
    fn from(request: Request<'_, K, M, O>) -> Self {
        let handle = request.into_handle();
        Self::of(Origin::Request { node: handle.node, request: handle.request })
    }
}

impl<K> Clone for TaskResource<'_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K> Copy for TaskResource<'_, K> {}

impl<K> fmt::Debug for TaskResource<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TaskResource").field(&self.origin).finish()
    }
}

impl FrameGraph {
    /// Creates an image for task heads, in place of any other that this made at `path`. Its
    /// contents are undefined at the start of each frame.
    pub fn create_image<'a>(&mut self, path: &'a str, desc: ImageDesc) -> TaskResource<'a, Image> {
        self.create(path, |registry, name| _ = registry.create_image(name, desc))
    }

    /// Creates a buffer of `size` bytes, as [`create_image`](Self::create_image) does an image.
    pub fn create_buffer<'a>(&mut self, path: &'a str, size: u64) -> TaskResource<'a, Buffer> {
        self.create(path, |registry, name| _ = registry.create_buffer(name, size))
    }

    /// Registers a node that only creates. Its name leaves `path` free for a task.
    fn create<'a, K>(
        &mut self,
        path: &'a str,
        create: impl FnOnce(&Registry<'_>, &str),
    ) -> TaskResource<'a, K> {
        let node = self.register_node(&format!("{path} (creation)"), |registry| {
            create(registry, path.rsplit('/').next().unwrap_or_default());
            |_, _| {}
        });
        node.detach();
        TaskResource::of(Origin::FromRoot(path))
    }
}
