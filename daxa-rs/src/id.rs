//! The handles that name a resource on the host and in shaders alike.

use std::fmt;

use bytemuck::{Pod, Zeroable};

use crate::error::{Error, error};

const INDEX_BITS: u32 = 20;
const GENERATION_BITS: u32 = 30;
const TAG_SHIFT: u32 = INDEX_BITS + GENERATION_BITS;
const DEVICE_SHIFT: u32 = TAG_SHIFT + 3;

/// How many slots an index can tell apart.
pub(crate) const INDEX_COUNT: u32 = 1 << INDEX_BITS;
/// A slot that reaches this generation is retired.
pub(crate) const LAST_GENERATION: u32 = (1 << GENERATION_BITS) - 1;
/// How many device tags there are. Tag zero marks IDs that belong to no device.
pub(crate) const DEVICE_TAG_COUNT: u16 = 1 << (64 - DEVICE_SHIFT);

/// Buffer and view indices below this are the null slot and the reserved slots.
pub const RESERVED_SLOT_COUNT: u32 = 64;

/// What an ID was handed out for. Bits that went through a cast or the C ABI still tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    /// No generation: the null ID or a reserved slot.
    Bare,
    Buffer,
    View,
    Sampler,
    Tlas,
    Blas,
    BufferRange,
    ViewRange,
}

impl Tag {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Bare => "reserved slot",
            Self::Buffer => "buffer",
            Self::View => "view or image",
            Self::Sampler => "sampler",
            Self::Tlas => "TLAS",
            Self::Blas => "BLAS",
            Self::BufferRange => "slot of a buffer range",
            Self::ViewRange => "slot of a view range",
        }
    }
}

/// The bits of an ID of any type.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct RawId(pub(crate) u64);

impl RawId {
    pub(crate) const fn new(device: u16, tag: Tag, generation: u32, index: u32) -> Self {
        Self(
            (device as u64) << DEVICE_SHIFT
                | (tag as u64) << TAG_SHIFT
                | (generation as u64) << INDEX_BITS
                | index as u64,
        )
    }

    pub(crate) const fn index(self) -> u32 {
        self.0 as u32 & (INDEX_COUNT - 1)
    }

    pub(crate) const fn generation(self) -> u32 {
        (self.0 >> INDEX_BITS) as u32 & LAST_GENERATION
    }

    pub(crate) const fn device(self) -> u16 {
        (self.0 >> DEVICE_SHIFT) as u16
    }

    pub(crate) const fn tag(self) -> Tag {
        use Tag::*;
        [Bare, Buffer, View, Sampler, Tlas, Blas, BufferRange, ViewRange]
            [(self.0 >> TAG_SHIFT) as usize & 7]
    }

    /// Why this is not a live ID of the kind `tag` on `device`, as far as its bits tell.
    #[cold]
    pub(crate) fn refusal(self, tag: Tag, device: u16) -> Error {
        let (needed, given) = (tag.noun(), self.tag().noun());
        if self.0 == 0 {
            error!(NullId, "the null ID names no {needed}")
        } else if self.tag() != tag {
            error!(WrongKind, "the ID ({self:?}) is that of a {given}, not of a {needed}")
        } else if self.device() != device {
            error!(ForeignObject, "the {needed} ({self:?}) belongs to another device")
        } else {
            error!(StaleId, "the {needed} ({self:?}) no longer exists")
        }
    }
}

impl fmt::Debug for RawId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            0 => f.write_str("null"),
            _ => write!(f, "index {}, generation {}", self.index(), self.generation()),
        }
    }
}

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident => $variant:ident,)+) => {
        $(
            $(#[$doc])*
            #[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Pod, Zeroable)]
            #[repr(transparent)]
            pub struct $name(u64);

            impl $name {
                /// The ID of nothing: all bits zero.
                pub const NULL: Self = Self(0);

                /// The ID with these bits. Every call that takes it checks it.
                pub const fn from_bits(bits: u64) -> Self {
                    Self(bits)
                }

                /// The bits, which are the same in every language.
                pub const fn to_bits(self) -> u64 {
                    self.0
                }

                /// The slot in the bindless table.
                pub const fn index(self) -> u32 {
                    self.raw().index()
                }

                /// Tells this ID from the others that had its slot.
                pub const fn generation(self) -> u32 {
                    self.raw().generation()
                }

                /// Whether this is [`Self::NULL`].
                pub const fn is_null(self) -> bool {
                    self.0 == 0
                }

                #[inline]
                pub(crate) const fn raw(self) -> RawId {
                    RawId(self.0)
                }
            }

            impl fmt::Debug for $name {
                fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    write!(f, "{}({:?})", stringify!($name), self.raw())
                }
            }

            impl From<$name> for ResourceId {
                fn from(id: $name) -> Self {
                    Self::$variant(id)
                }
            }
        )+

        /// An ID of any kind.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum ResourceId {
            $(#[doc = concat!("A [`", stringify!($name), "`].")] $variant($name),)+
        }

        impl ResourceId {
            /// The slot in the bindless table.
            pub const fn index(self) -> u32 {
                self.raw().index()
            }

            /// Tells this ID from the others that had its slot.
            pub const fn generation(self) -> u32 {
                self.raw().generation()
            }

            pub(crate) const fn raw(self) -> RawId {
                match self {
                    $(Self::$variant(id) => id.raw(),)+
                }
            }
        }
    };
}

ids! {
    /// Names a buffer.
    BufferId => Buffer,
    /// Names an image. Shaders take its [`default_view`](Self::default_view).
    ImageId => Image,
    /// Names a view of an image.
    ImageViewId => ImageView,
    /// Names a sampler. In a shader the null ID is the default sampler.
    SamplerId => Sampler,
    /// Names a top-level acceleration structure.
    TlasId => Tlas,
    /// Names a bottom-level acceleration structure.
    BlasId => Blas,
}

impl ImageId {
    /// The view of the whole image, which lives and dies with it.
    pub const fn default_view(self) -> ImageViewId {
        ImageViewId(self.0)
    }
}

impl From<ImageId> for ImageViewId {
    fn from(image: ImageId) -> Self {
        image.default_view()
    }
}

macro_rules! indices {
    ($($(#[$doc:meta])* $name:ident of $id:ident,)+) => {$(
        $(#[$doc])*
        ///
        /// It has no generation, so checked mode cannot tell it is stale once its slot is used again.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Pod, Zeroable)]
        #[repr(transparent)]
        pub struct $name(u32);

        impl $name {
            /// The index of this slot.
            pub const fn new(index: u32) -> Self {
                Self(index)
            }

            /// The slot in the bindless table.
            pub const fn index(self) -> u32 {
                self.0
            }
        }

        impl From<$id> for $name {
            #[inline]
            fn from(id: $id) -> Self {
                Self(id.index())
            }
        }
    )+};
}

indices! {
    /// A buffer's slot in 32 bits.
    BufferIndex of BufferId,
    /// A view's slot in 32 bits.
    ImageViewIndex of ImageViewId,
    /// A sampler's slot in 32 bits.
    SamplerIndex of SamplerId,
}

/// The address of a byte of a buffer, as shaders see it.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub struct DeviceAddress(pub u64);

impl DeviceAddress {
    /// The address of nothing.
    pub const NULL: Self = Self(0);

    /// The address this many bytes further on.
    #[must_use]
    pub const fn byte_add(self, bytes: u64) -> Self {
        Self(self.0.wrapping_add(bytes))
    }
}

impl fmt::Debug for DeviceAddress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "DeviceAddress({:#x})", self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fields_of_an_id_do_not_disturb_one_another() {
        for (device, generation, index) in
            [(DEVICE_TAG_COUNT - 1, 0, 0), (0, LAST_GENERATION, 0), (0, 0, INDEX_COUNT - 1)]
        {
            for tag in [Tag::Bare, Tag::Sampler, Tag::ViewRange] {
                let id = RawId::new(device, tag, generation, index);
                let fields = (id.device(), id.tag(), id.generation(), id.index());
                assert_eq!(fields, (device, tag, generation, index));
                assert_eq!(id.0 & 0xf_ffff, u64::from(index));
            }
        }
    }
}
