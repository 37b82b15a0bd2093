//! Virtual render passes, and the state that is set while they draw.

use std::marker::PhantomData;

use super::marker::sealed::Sealed;
use super::marker::{Image, Modify, Read, Required, Writable};
use super::registry::Draft;
use super::{Handle, PassState, Registry, Request, Target, Verb};
use crate::graph::accesses;
use crate::graph::error::fault;
use crate::graph::subresources::Span;
use crate::{Access, AccessSet, Aspect, ClearValue, ImageUsage, RasterOverrides, ShadingRate};

/// What can be a colour attachment: a request that may write, or the path of an image to modify.
pub trait AttachmentTarget<'r>: Sealed {
    /// What the node does with the image.
    type Mode;
    /// Whether it may be missing.
    type Need;

    #[doc(hidden)]
    fn request(self, registry: &Registry<'r>) -> Request<'r, Image, Self::Mode, Self::Need>;
}

/// What can be written as depth or resolved to: an [`AttachmentTarget`] that is not optional.
pub trait WritableTarget<'r>: AttachmentTarget<'r, Need = Required> {}

/// What can be depth that is not written: a request that is not optional, or the path of an image
/// to read.
pub trait ReadOnlyTarget<'r>: Sealed {
    /// What the node does with the image.
    type Mode;

    #[doc(hidden)]
    fn request(self, registry: &Registry<'r>) -> Request<'r, Image, Self::Mode>;
}

impl<K, M, O> Sealed for Request<'_, K, M, O> {}

impl<'r, M: Writable, O> AttachmentTarget<'r> for Request<'r, Image, M, O> {
    type Mode = M;
    type Need = O;

    fn request(self, _: &Registry<'r>) -> Self {
        self
    }
}

impl<'r> AttachmentTarget<'r> for &str {
    type Mode = Modify;
    type Need = Required;

    fn request(self, registry: &Registry<'r>) -> Request<'r, Image, Modify> {
        registry.modify_image(self)
    }
}

impl<'r, M: Writable> WritableTarget<'r> for Request<'r, Image, M> {}

impl WritableTarget<'_> for &str {}

impl<'r, M> ReadOnlyTarget<'r> for Request<'r, Image, M> {
    type Mode = M;

    fn request(self, _: &Registry<'r>) -> Self {
        self
    }
}

impl<'r> ReadOnlyTarget<'r> for &str {
    type Mode = Read;

    fn request(self, registry: &Registry<'r>) -> Request<'r, Image, Read> {
        registry.read_image(self)
    }
}

/// Declares the render pass that a node draws in.
///
/// An attachment is mip 0 and layer 0 of its image, unless its request says otherwise.
pub struct Pass<'r> {
    registry: Registry<'r>,
    has_shading_rate: bool,
}

impl<'r> Pass<'r> {
    pub(super) fn new(draft: Draft<'r>, has_shading_rate: bool) -> Self {
        draft.node.borrow_mut().pass = Some(Box::default());
        Self { registry: Registry::new(draft), has_shading_rate }
    }

    /// Adds the next colour attachment. One that is missing keeps its number, and drops writes.
    pub fn color<T: AttachmentTarget<'r>>(
        &self,
        target: T,
    ) -> AttachmentRequest<'r, T::Mode, T::Need> {
        let draft = self.registry.draft;
        let request = attach(draft, target.request(&self.registry), Access::ColorAttachment.into());
        let color = edit(draft, |pass| {
            pass.colors.push(Target { request: request.number, resolve: None, clear: None });
            pass.colors.len() - 1
        });
        AttachmentRequest {
            draft,
            color: Some(color),
            request: request.number,
            marker: PhantomData,
        }
    }

    /// Sets depth that is tested and written.
    pub fn depth<T: WritableTarget<'r>>(
        &self,
        target: T,
    ) -> AttachmentRequest<'r, T::Mode, Required> {
        let request =
            self.set_depth(target.request(&self.registry), Access::DepthAttachment.into());
        AttachmentRequest {
            draft: self.registry.draft,
            color: None,
            request: request.number,
            marker: PhantomData,
        }
    }

    /// Sets depth that is only tested.
    pub fn depth_read_only(&self, target: impl ReadOnlyTarget<'r>) {
        self.set_depth(target.request(&self.registry), Access::DepthRead.into());
    }

    /// Sets depth that is tested, and at the same time sampled with an access such as
    /// [`Access::FragmentSampled`].
    ///
    /// The handle's view shows the depth, or the [`aspect`](Request::aspect) that the request names.
    /// If the request may write, the pass can write the other half of depth and stencil.
    pub fn depth_sampled<M>(
        &self,
        request: Request<'r, Image, M>,
        access: impl Into<AccessSet>,
    ) -> Handle<Image, M> {
        let request = self.set_depth(request, Access::DepthRead.into());
        sample(self.registry.draft, request, access.into())
    }

    /// Reads an earlier node's attachment at the pixel that is being drawn, as an input attachment
    /// does. The fragment shader fetches that texel from the handle's view.
    ///
    /// Like an attachment, it is mip 0 and layer 0 unless the request says otherwise. The frame
    /// fails if it does not cover the pass.
    pub fn input<T: ReadOnlyTarget<'r>>(&self, target: T) -> Handle<Image, T::Mode> {
        let draft = self.registry.draft;
        let request = attach(draft, target.request(&self.registry), Access::FragmentSampled.into());
        let is_history =
            matches!(draft.node.borrow().requests[request.number].verb, Verb::ReadHistory);
        if is_history {
            draft.refuse(|node| fault!(InvalidPass, "pass {node:?} takes history as an input"));
        }
        edit(draft, |pass| pass.inputs.push(request.number));
        request.into_handle()
    }

    /// Draws the node's triangles as lines while [`FrameGraph::set_wireframe`] is on.
    ///
    /// [`FrameGraph::set_wireframe`]: crate::graph::FrameGraph::set_wireframe
    pub fn allow_wireframe(&self) -> &Self {
        edit(self.registry.draft, |pass| pass.allows_wireframe = true);
        self
    }

    /// Overrides the state of every pipeline that the node draws with.
    pub fn overrides(&self, overrides: RasterOverrides) -> &Self {
        edit(self.registry.draft, |pass| pass.overrides = overrides);
        self
    }

    /// Shades at this rate. On a device without [`Features::DRAW_SHADING_RATE`] it has no effect.
    ///
    /// [`Features::DRAW_SHADING_RATE`]: crate::Features::DRAW_SHADING_RATE
    pub fn shading_rate(&self, rate: ShadingRate) -> &Self {
        edit(self.registry.draft, |pass| pass.shading_rate = Some(rate));
        self
    }

    /// Takes shading rates from an image, each texel of which covers `texel_size` pixels. On a
    /// device without the feature, the request only orders the node.
    pub fn shading_rate_image<O>(
        &self,
        request: Request<'r, Image, Read, O>,
        texel_size: [u32; 2],
    ) -> &Self {
        if self.has_shading_rate {
            let request =
                attach(self.registry.draft, request, Access::ShadingRateRead.into()).number;
            edit(self.registry.draft, |pass| pass.rates = Some((request, texel_size)));
        }
        self
    }

    fn set_depth<M>(
        &self,
        request: Request<'r, Image, M>,
        access: AccessSet,
    ) -> Request<'r, Image, M> {
        let draft = self.registry.draft;
        let request = attach(draft, request, access);
        let target = Target { request: request.number, resolve: None, clear: None };
        if edit(draft, |pass| pass.depth.replace(target)).is_some() {
            draft.refuse(|node| fault!(InvalidPass, "pass {node:?} sets its depth twice"));
        }
        request
    }
}

/// An attachment that a pass writes. It keeps what the image held unless it is cleared.
pub struct AttachmentRequest<'r, M, O> {
    draft: Draft<'r>,
    /// `None` is depth.
    color: Option<usize>,
    request: usize,
    marker: PhantomData<fn(M, O)>,
}

impl<'r, M, O> AttachmentRequest<'r, M, O> {
    /// Clears it when the pass begins.
    pub fn clear(self, value: impl Into<ClearValue>) -> Self {
        let value = value.into();
        self.edit(|target| target.clear = Some(value))
    }

    /// Resolves its samples to `target` when the pass ends.
    pub fn resolve(self, target: impl WritableTarget<'r>) -> Self {
        let access = self.draft.node.borrow().requests[self.request].access;
        let request = attach(self.draft, target.request(&Registry::new(self.draft)), access).number;
        self.edit(|target| target.resolve = Some(request))
    }

    /// For depth: leaves this half of depth and stencil as it is, and samples it with `access`. A
    /// clear is then for the other half.
    pub fn sampled(self, aspect: Aspect, access: impl Into<AccessSet>) -> Handle<Image, M, O> {
        if self.color.is_some() || aspect == Aspect::Color {
            self.draft.refuse(|node| {
                fault!(InvalidAccess, "pass {node:?} samples colour that it draws to")
            });
        }
        sample(self.draft, Request::new(self.draft, self.request).aspect(aspect), access.into())
    }

    /// The handle to it, which tells the node its size and whether it is there.
    pub fn handle(self) -> Handle<Image, M, O> {
        Request::new(self.draft, self.request).into_handle()
    }

    fn edit(self, change: impl FnOnce(&mut Target)) -> Self {
        edit(self.draft, |pass| {
            self.color.map_or(pass.depth.as_mut(), |color| pass.colors.get_mut(color)).map(change)
        });
        self
    }
}

/// Makes the half of a depth attachment that its view shows read-only, and sampled.
fn sample<M, O>(
    draft: Draft<'_>,
    request: Request<'_, Image, M, O>,
    access: AccessSet,
) -> Handle<Image, M, O> {
    if accesses::usage(access) != ImageUsage::SAMPLED {
        draft.refuse(|node| {
            fault!(InvalidAccess, "pass {node:?} gives {access:?} as the way it samples depth")
        });
    }
    let request = request.edit(|request| {
        request.access = access
            | match (&request.verb, request.look.aspect) {
                (Verb::Read | Verb::ReadHistory, _) => Access::DepthRead,
                (_, Some(Aspect::Stencil)) => Access::DepthWriteStencilRead,
                _ => Access::DepthReadStencilWrite,
            };
    });
    request.into_handle()
}

fn edit<T>(draft: Draft<'_>, change: impl FnOnce(&mut PassState) -> T) -> T {
    change(draft.node.borrow_mut().pass.get_or_insert_default())
}

pub(super) fn attach<'r, M, O>(
    draft: Draft<'r>,
    request: Request<'r, Image, M, O>,
    access: AccessSet,
) -> Request<'r, Image, M, O> {
    let request = request.owned_by(draft);
    let mut mips = Span::ALL;
    let request = request.edit(|request| {
        request.access = access;
        let spans = [&mut request.range.mips, &mut request.range.layers];
        for (span, is_narrowed) in spans.into_iter().zip(request.is_narrowed) {
            if !is_narrowed {
                *span = Span::new(0..1);
            }
        }
        mips = request.range.mips;
    });
    if mips.len() != 1 {
        draft
            .refuse(|node| fault!(InvalidPass, "pass {node:?} attaches mips {mips}, not just one"));
    }
    request
}
