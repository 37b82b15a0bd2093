//! Shared structs that the graph fills from a node's requests.

use std::any::{Any, TypeId};
use std::marker::PhantomData;

use bytemuck::Pod;

use super::Handle;
use super::head::Declared;
use super::marker::sealed::SealedFor;
use super::marker::{Blob, Buffer, Image, Tlas, Writable};
use super::registry::Draft;
use crate::graph::Context;
use crate::graph::error::fault;
use crate::{
    BufferId, BufferIndex, BufferPtr, CommandRecorder, DeviceAddress, ImageViewId, ImageViewIndex,
    RenderPass, RwBufferPtr, TlasId,
};

const UNIFORM_SLOTS: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::graph) enum Destination {
    PushConstant,
    Uniform(u32),
}

/// A block without its type.
pub(in crate::graph) trait AnyBlock: Any + Send {
    fn destination(&self) -> Destination;
    fn fill(&mut self, context: &Context<'_>);
    /// Has it fill the blob of `head`, wherever it holds that, before its other bindings.
    fn hold(&mut self, head: Declared);
    fn bytes(&self) -> &[u8];
    /// Pushes it with its type, which is what the layout is checked by.
    fn push(&self, commands: &mut CommandRecorder);
    fn push_in_pass(&self, pass: &mut RenderPass<'_>);
}

type Binding<T> = Box<dyn Fn(&mut T, &Context<'_>) + Send>;

struct Typed<T> {
    destination: Destination,
    initial: T,
    filled: T,
    bindings: Vec<Binding<T>>,
}

impl<T: Pod + Send> AnyBlock for Typed<T> {
    fn destination(&self) -> Destination {
        self.destination
    }

    fn fill(&mut self, context: &Context<'_>) {
        self.filled = self.initial;
        self.bindings.iter().for_each(|binding| binding(&mut self.filled, context));
    }

    fn hold(&mut self, head: Declared) {
        for place in head.places_in(TypeId::of::<T>()) {
            let fill = move |value: &mut T, context: &Context<'_>| {
                head.fill(&mut bytemuck::bytes_of_mut(value)[place..], context);
            };
            self.bindings.insert(0, Box::new(fill));
        }
    }

    fn bytes(&self) -> &[u8] {
        bytemuck::bytes_of(&self.filled)
    }

    fn push(&self, commands: &mut CommandRecorder) {
        commands.push_constant(&self.filled);
    }

    fn push_in_pass(&self, pass: &mut RenderPass<'_>) {
        pass.push_constant(&self.filled);
    }
}

/// A struct that the graph fills each time its node runs. Fields that nothing is bound to, and
/// those of missing optional resources, keep the value that it was declared with.
pub struct Block<'r, T> {
    draft: Draft<'r>,
    number: usize,
    marker: PhantomData<fn(T)>,
}

impl<'r, T: Pod + Send> Block<'r, T> {
    pub(super) fn new(draft: Draft<'r>, destination: Destination, value: T) -> Self {
        let is_taken =
            draft.node.borrow().blocks.iter().any(|block| block.destination() == destination);
        if is_taken {
            draft.refuse(|node| fault!(Duplicate, "node {node:?} declares {destination:?} twice"));
        }
        if let Destination::Uniform(slot @ UNIFORM_SLOTS..) = destination {
            draft.refuse(|node| {
                fault!(
                    InvalidSize,
                    "node {node:?} sets uniform slot {slot}; there are {UNIFORM_SLOTS}"
                )
            });
        }
        let blocks = &mut draft.node.borrow_mut().blocks;
        blocks.push(Box::new(Typed {
            destination,
            initial: value,
            filled: value,
            bindings: Vec::new(),
        }));
        Self { draft, number: blocks.len() - 1, marker: PhantomData }
    }

    /// Sets a field from a resource. See [`Bind`] for the types that go together.
    pub fn bind<H: Bind<F>, F>(
        self,
        handle: H,
        field: impl Fn(&mut T) -> &mut F + Send + 'static,
    ) -> Self {
        self.draft.check_owner(handle.owner());
        self.fill(move |block, context| {
            if let Some(value) = handle.value(context) {
                *field(block) = value;
            }
        })
    }

    /// Sets a field from a part of a blob, such as the view matrix of a camera.
    pub fn bind_part<B, M, O, P, F>(
        self,
        blob: Handle<Blob<B>, M, O>,
        part: impl Fn(&B) -> P + Send + 'static,
        field: impl Fn(&mut T) -> &mut F + Send + 'static,
    ) -> Self
    where
        B: Default + 'static,
        M: 'static,
        O: 'static,
        P: Into<F>,
    {
        self.draft.check_owner(blob.node);
        self.fill(move |block, context| {
            if let Some(blob) = context.get(blob) {
                *field(block) = part(blob).into();
            }
        })
    }

    /// Sets fields from anything that the node can see, such as sizes and its multiplexing index.
    pub fn fill(self, fill: impl Fn(&mut T, &Context<'_>) + Send + 'static) -> Self {
        let mut node = self.draft.node.borrow_mut();
        let block: &mut dyn Any = &mut *node.blocks[self.number];
        if let Some(block) = block.downcast_mut::<Typed<T>>() {
            block.bindings.push(Box::new(fill));
        }
        drop(node);
        self
    }
}

/// The handles that can set a field of type `F`.
///
/// | Handle to | Field |
/// | --- | --- |
/// | an image | [`ImageViewId`], [`ImageViewIndex`] |
/// | a buffer | [`BufferId`], [`BufferIndex`], [`DeviceAddress`], [`BufferPtr`], and if it may write, [`RwBufferPtr`] |
/// | a TLAS | [`TlasId`], [`DeviceAddress`] |
/// | a blob | the blob's type |
pub trait Bind<F>: SealedFor<F> + Copy + Send + 'static {
    #[doc(hidden)]
    fn owner(self) -> u32;
    #[doc(hidden)]
    fn value(self, context: &Context<'_>) -> Option<F>;
}

macro_rules! binds {
    ($([$($generics:tt)+] $kind:ty => $field:ty: |$context:ident, $handle:ident| $value:expr;)+) => {
        $(
            impl<$($generics)+, O: 'static> SealedFor<$field> for Handle<$kind, M, O> {}

            impl<$($generics)+, O: 'static> Bind<$field> for Handle<$kind, M, O> {
                fn owner(self) -> u32 {
                    self.node
                }

                fn value(self, $context: &Context<'_>) -> Option<$field> {
                    let $handle = self;
                    $context.get($handle).and_then(|_| $value)
                }
            }
        )+
    };
}

binds! {
    [M: 'static] Image => ImageViewId: |context, image| Some(context.view(image));
    [M: 'static] Image => ImageViewIndex:
        |context, image| Some(ImageViewIndex::new(context.view(image).index()));
    [M: 'static] Buffer => BufferId: |context, buffer| context.get(buffer).copied();
    [M: 'static] Buffer => BufferIndex: |context, buffer| context.get(buffer).map(|&id| id.into());
    [M: 'static] Buffer => DeviceAddress: |context, buffer| Some(context.address(buffer));
    [T, M: 'static] Buffer => BufferPtr<T>: |context, buffer| Some(context.address(buffer).into());
    [T, M: Writable + 'static] Buffer => RwBufferPtr<T>:
        |context, buffer| Some(context.address(buffer).into());
    [M: 'static] Tlas => TlasId: |context, tlas| context.get(tlas).copied();
    [M: 'static] Tlas => DeviceAddress: |context, tlas| Some(context.tlas_address(tlas));
    [T: Copy + Default + 'static, M: 'static] Blob<T> => T: |context, blob| context.get(blob).copied();
}
