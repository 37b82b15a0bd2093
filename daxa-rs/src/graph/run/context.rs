//! What a running node can see.

use std::any::{Any, TypeId};
use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

use super::Object;
use crate::graph::compile::{Life, Physical, Plan, Step, Use};
use crate::graph::declare::Sizes;
use crate::graph::marker::{Blob, Buffer, Image, Required, ResourceKind, Tlas, Writable};
use crate::graph::names::NameId;
use crate::graph::{Handle, MultiplexIndex, Resolution};
use crate::{DeviceAddress, ImageViewId};

/// Gives a running node the resources behind its handles.
///
/// `context[handle]` is an [`ImageId`](crate::ImageId), a [`BufferId`](crate::BufferId) or a
/// blob's value. IDs change from one run to the next, and must not be kept. A handle of another
/// node gives null or a default, and fails the frame.
pub struct Context<'a> {
    pub(super) node: u32,
    pub(super) index: MultiplexIndex,
    pub(super) frame: u64,
    pub(super) uses: &'a [Use],
    /// The place of the first of those among all uses of the plan.
    first_use: usize,
    /// For each use of the plan, its number among the views of its object.
    views: &'a [u32],
    pub(super) physicals: &'a [Physical],
    pub(super) objects: &'a mut [Object],
    pub(super) resolutions: &'a BTreeMap<NameId, Sizes>,
    /// Set as soon as a foreign handle is used.
    pub(super) strays: OnceCell<Box<Stray>>,
}

/// Defaults for foreign handles to refer to, one of each type.
pub(super) struct Stray {
    value: Box<dyn Any>,
    next: OnceCell<Box<Stray>>,
}

/// The corner of an image's first mip that the dynamic resolution leaves in use.
pub(super) fn size_in_use(
    physical: &Physical,
    object: &Object,
    resolutions: &BTreeMap<NameId, Sizes>,
) -> [u32; 2] {
    let dynamic = physical.resolution.and_then(|scaled| {
        let sizes = resolutions.get(&scaled.name)?;
        let is_history = matches!(physical.life, Life::Previous { .. });
        Some(scaled.apply(if is_history { sizes.of_history() } else { sizes.dynamic }))
    });
    dynamic.unwrap_or([object.extent[0], object.extent[1]])
}

impl<'a> Context<'a> {
    /// It is of no use before [`Self::enter`].
    #[inline]
    pub(super) fn new(
        frame: u64,
        plan: &'a Plan,
        views: &'a [u32],
        objects: &'a mut [Object],
        resolutions: &'a BTreeMap<NameId, Sizes>,
    ) -> Self {
        Self {
            node: 0,
            index: MultiplexIndex::default(),
            frame,
            uses: &[],
            first_use: 0,
            views,
            physicals: &plan.physicals,
            objects,
            resolutions,
            strays: OnceCell::new(),
        }
    }

    /// Makes it what the node with this serial number sees in `step`.
    #[inline]
    pub(super) fn enter(&mut self, node: u32, step: &Step, plan: &'a Plan) {
        (self.node, self.index, self.first_use) = (node, step.index, step.uses.start as usize);
        self.uses = &plan.uses[step.use_range()];
    }
}

impl Context<'_> {
    /// Which repetition of the node this is.
    pub fn index(&self) -> MultiplexIndex {
        self.index
    }

    /// The number of frames that the graph has run before this one.
    pub fn frame(&self) -> u64 {
        self.frame
    }

    /// The ID or value behind a handle, or `None` if it is optional and missing.
    #[inline]
    pub fn get<K: ResourceKind, M, O>(&self, handle: Handle<K, M, O>) -> Option<&K::Value> {
        let object = &self.objects[self.physical(handle)?];
        // All of this is known at compile time but a blob's type.
        let value: &dyn Any = match TypeId::of::<K>() {
            kind if kind == TypeId::of::<Buffer>() => &object.buffer,
            kind if kind == TypeId::of::<Image>() => &object.image,
            _ => object.value(),
        };
        value.downcast_ref()
    }

    /// A blob to change, or `None` if it is optional and missing.
    pub fn get_mut<T: 'static, M: Writable, O>(
        &mut self,
        blob: Handle<Blob<T>, M, O>,
    ) -> Option<&mut T> {
        let physical = self.physical(blob)?;
        self.objects[physical].blob.as_mut()?.downcast_mut()
    }

    /// A view of the requested mips and layers. That of a missing image is null.
    #[inline]
    pub fn view<M, O>(&self, image: Handle<Image, M, O>) -> ImageViewId {
        self.physical(image).map_or(ImageViewId::NULL, |_| self.view_of(image.request as usize))
    }

    /// The address of a buffer. That of a missing one is null.
    #[inline]
    pub fn address<M, O>(&self, buffer: Handle<Buffer, M, O>) -> DeviceAddress {
        self.physical(buffer).map_or(DeviceAddress::NULL, |physical| self.objects[physical].address)
    }

    /// The number of a buffer's values, of the type that its creator gave, or else of its bytes.
    /// A missing buffer has none.
    pub fn count<M, O>(&self, buffer: Handle<Buffer, M, O>) -> u64 {
        self.physical(buffer).map_or(0, |at| self.objects[at].size / self.physicals[at].stride)
    }

    /// The address of a TLAS. That of a missing one is null.
    pub fn tlas_address<M, O>(&self, tlas: Handle<Tlas, M, O>) -> DeviceAddress {
        self.physical(tlas).map_or(DeviceAddress::NULL, |physical| self.objects[physical].address)
    }

    /// The width and height that are in use of the first requested mip, from its origin. They
    /// follow the dynamic resolution; for history, that of the last frame. A missing image has 0.
    pub fn size<M, O>(&self, image: Handle<Image, M, O>) -> [u32; 2] {
        self.physical(image).map_or([0; 2], |_| self.size_of(image.request as usize))
    }

    /// The width and height that the first requested mip is allocated at. To sample the part in
    /// use, scale coordinates by [`size`](Self::size) over this.
    pub fn full_size<M, O>(&self, image: Handle<Image, M, O>) -> [u32; 2] {
        self.physical(image).map_or([0; 2], |physical| {
            let [width, height, _] = self.objects[physical].extent;
            self.at_first_mip(image.request as usize, [width, height])
        })
    }

    /// How many workgroups of this width and height cover the [`size`](Self::size) of an image.
    /// The third number is 1.
    pub fn groups<M, O>(&self, image: Handle<Image, M, O>, workgroup: [u32; 2]) -> [u32; 3] {
        let [width, height] = self.size(image);
        [width.div_ceil(workgroup[0].max(1)), height.div_ceil(workgroup[1].max(1)), 1]
    }

    /// The number of requested mips, as of an image with an automatic count.
    pub fn mips<M, O>(&self, image: Handle<Image, M, O>) -> u32 {
        self.physical(image).map_or(0, |physical| {
            let Object { mips, layers, .. } = self.objects[physical];
            self.uses[image.request as usize].range.within(mips, layers).mips.len()
        })
    }

    /// Whether a handle to history shows an earlier frame. It does not in the first one, nor after
    /// a reset or a change of size.
    pub fn has_history<K: ResourceKind, M, O>(&self, history: Handle<K, M, O>) -> bool {
        self.physical(history).is_some_and(|physical| {
            self.objects[physical].has_contents
                && matches!(self.physicals[physical].life, Life::Previous { .. })
        })
    }

    /// The dynamic value of a resolution, times its multiplier.
    pub fn resolution(&self, resolution: Resolution) -> [u32; 2] {
        let scaled = resolution.scaled;
        let sizes = self.resolutions.get(&scaled.name).filter(|_| resolution.node == self.node);
        sizes.map_or_else(|| *self.stray(), |sizes| scaled.apply(sizes.dynamic))
    }

    /// The view for a request, or null if its image is missing.
    #[inline]
    pub(super) fn view_of(&self, request: usize) -> ImageViewId {
        let object = self.objects.get(self.uses[request].physical as usize);
        object.map_or(ImageViewId::NULL, |object| {
            object.views[self.views[self.first_use + request] as usize].0
        })
    }

    pub(super) fn size_of(&self, request: usize) -> [u32; 2] {
        let number = self.uses[request].physical as usize;
        let size = size_in_use(&self.physicals[number], &self.objects[number], self.resolutions);
        self.at_first_mip(request, size)
    }

    fn at_first_mip(&self, request: usize, size: [u32; 2]) -> [u32; 2] {
        size.map(|side| side.checked_shr(self.uses[request].range.mips.start).unwrap_or(0).max(1))
    }

    /// The physical resource behind a handle, if it is there.
    #[inline]
    fn physical<K: 'static, M, O>(&self, handle: Handle<K, M, O>) -> Option<usize> {
        let request = handle.request as usize;
        let Some(used) = self.uses.get(request).filter(|_| handle.node == self.node) else {
            self.stray::<()>();
            return None;
        };
        let object = self.objects.get(used.physical as usize)?;
        // An imported image may turn out to lack the mips that were requested.
        let is_there = TypeId::of::<K>() != TypeId::of::<Image>()
            || used.range.fits(object.mips, object.layers);
        is_there.then_some(used.physical as usize)
    }

    #[cold]
    fn stray<T: Default + 'static>(&self) -> &T {
        let mut link = &self.strays;
        loop {
            let stray = link.get_or_init(Stray::new::<T>);
            match stray.value.downcast_ref() {
                Some(value) => return value,
                None => link = &stray.next,
            }
        }
    }
}

impl Stray {
    fn new<T: Default + 'static>() -> Box<Self> {
        Box::new(Self { value: Box::new(T::default()), next: OnceCell::new() })
    }
}

impl<K: ResourceKind, M> Index<Handle<K, M, Required>> for Context<'_> {
    type Output = K::Value;

    #[inline]
    fn index(&self, handle: Handle<K, M>) -> &K::Value {
        self.get(handle).unwrap_or_else(|| self.stray())
    }
}

impl<T: Default + 'static, M: Writable> IndexMut<Handle<Blob<T>, M, Required>> for Context<'_> {
    fn index_mut(&mut self, blob: Handle<Blob<T>, M>) -> &mut T {
        let value: Option<&mut dyn Any> = match self.physical(blob) {
            Some(physical) => self.objects[physical].blob.as_deref_mut().map(|value| value as _),
            None => {
                self.strays = OnceCell::from(Stray::new::<T>());
                self.strays.get_mut().map(|stray| &mut *stray.value)
            }
        };
        value.and_then(<dyn Any>::downcast_mut).expect("compiling checks the type of every blob")
    }
}
