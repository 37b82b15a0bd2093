//! The types and traits that let the compiler check requests. Code seldom has to name them.

use std::marker::PhantomData;

pub use super::block::Bind;
pub use super::pass::{AttachmentTarget, ReadOnlyTarget, WritableTarget};
pub use super::registry::Lookup;
use crate::{BlasId, BufferId, ImageId, TlasId};

/// Keeps other crates from implementing the traits of this module.
pub(super) mod sealed {
    #[allow(unreachable_pub, reason = "a supertrait has to be as public as its traits")]
    pub trait Sealed {}

    /// The same for a trait with a parameter, which another crate could fill with its own type.
    #[allow(unreachable_pub, reason = "a supertrait has to be as public as its traits")]
    pub trait SealedFor<T> {}
}

macro_rules! markers {
    ($($(#[$doc:meta])+ $name:ident $(: $($trait:ident),+)?;)+) => {
        $(
            $(#[$doc])+
            #[derive(Clone, Copy, Debug)]
            pub enum $name {}
            impl sealed::Sealed for $name {}
            $($(impl $trait for $name {})+)?
        )+
    };
}

markers! {
    /// The resource is an image.
    Image: OnDevice;
    /// The resource is a buffer.
    Buffer: OnDevice;
    /// The resource is a BLAS.
    Blas: OnDevice;
    /// The resource is a TLAS.
    Tlas: OnDevice;
    /// The node creates the resource.
    Create: Writable, NewName;
    /// The node brings the resource in from outside.
    Import: Writable;
    /// The node modifies the resource.
    Modify: Writable, Existing;
    /// The node reads the resource or its history.
    Read: Existing;
    /// The node modifies the resource last, and gives it a new name.
    Rename: Writable, NewName, Existing;
    /// The node does not run without the resource.
    Required;
    /// The resource may be missing.
    Optional;
}

/// The resource is a value of type `T` on the CPU.
#[derive(Debug)]
pub struct Blob<T>(PhantomData<fn() -> T>);

impl<T> sealed::Sealed for Blob<T> {}

/// The kinds of resource.
pub trait ResourceKind: sealed::Sealed + 'static {
    /// What a handle to it gives a running node.
    type Value: Default + 'static;
}

impl ResourceKind for Image {
    type Value = ImageId;
}

impl ResourceKind for Buffer {
    type Value = BufferId;
}

impl ResourceKind for Blas {
    type Value = BlasId;
}

impl ResourceKind for Tlas {
    type Value = TlasId;
}

impl<T: Default + 'static> ResourceKind for Blob<T> {
    type Value = T;
}

/// The kinds of resource that the GPU accesses.
pub trait OnDevice: sealed::Sealed {}

/// The requests that may change their resource.
#[diagnostic::on_unimplemented(message = "a resource that is only read cannot be written")]
pub trait Writable: sealed::Sealed {}

/// The requests that can keep history, as the graph owns the resource and they name it.
pub trait NewName: sealed::Sealed {}

/// The requests for something that another node provides, and which can therefore be optional.
pub trait Existing: sealed::Sealed {}
