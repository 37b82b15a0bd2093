//! What checked mode knows of one ID, for shaders to test and for reports to tell.

use std::ops::Range;
use std::panic::Location;

use super::hazards::Shape;
use crate::id::{BlasId, BufferId, ImageId, ImageViewId, RawId, ResourceId, SamplerId, TlasId};
use crate::resource::Subresources;
use crate::spirv::abi::{Kind, NEVER, Traits};
use crate::types::{Aspect, Label, Name, SampleKind, ViewType};

/// What a new ID names.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Subject {
    Buffer {
        address: u64,
        size: u64,
        is_mapped: bool,
        /// For one in a memory block: what tells that block from others, and the offset there.
        placed: Option<(usize, u64)>,
    },
    /// `image` is the ID itself for an image and its default view.
    View {
        image: RawId,
        view_type: ViewType,
        kind: SampleKind,
        multisampled: bool,
        sampled: bool,
        storage: bool,
        formatless_read: bool,
        shape: Shape,
        subresources: Subresources,
        aspect: Aspect,
    },
    /// One holder of a sampler. Others may have the same index.
    Sampler {
        /// It has a bias or a clamp for the level of detail.
        shifts_lod: bool,
    },
    Tlas {
        address: u64,
    },
    Blas,
    /// A slot of a range, empty for now. Checked mode treats the reserved slots alike.
    RangeSlot,
}

/// Memory in which accesses can race with one another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Space {
    Own(RawId),
    Block(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Destroy {
    pub(super) stamp: u64,
    pub(super) at: &'static Location<'static>,
}

#[derive(Clone)]
pub(super) struct Known {
    pub(super) kind: Kind,
    pub(super) id: RawId,
    pub(super) name: Name,
    pub(super) subject: Subject,
    /// For a view, that of its image if that came first.
    pub(super) destroy: Option<Destroy>,
    /// What a slot points at now.
    pub(super) target: Option<RawId>,
}

impl Known {
    pub(super) fn new(kind: Kind, id: RawId, name: Name, subject: Subject) -> Self {
        Self { kind, id, name, subject, destroy: None, target: None }
    }

    pub(super) fn stamp(&self) -> u64 {
        self.destroy.map_or(NEVER, |destroy| destroy.stamp)
    }

    pub(super) fn is_slot(&self) -> bool {
        matches!(self.subject, Subject::RangeSlot)
    }

    /// The addresses of a buffer. Anything else has none.
    pub(super) fn span(&self) -> Range<u64> {
        match self.subject {
            Subject::Buffer { address, size, .. } => address..address + size,
            _ => 0..0,
        }
    }

    /// Where its bytes or texels are counted, and the number of its first.
    pub(super) fn space(&self) -> (Space, u64) {
        match self.subject {
            Subject::Buffer { placed: Some((block, offset)), .. } => (Space::Block(block), offset),
            _ => (Space::Own(self.id), self.span().start),
        }
    }

    pub(super) fn shape(&self) -> Option<Shape> {
        if let Subject::View { shape, .. } = self.subject { Some(shape) } else { None }
    }

    /// How many layers one sample of a view may take texels from.
    pub(super) fn layers_in_element(&self) -> u32 {
        match self.subject {
            Subject::View { view_type, .. } if view_type.is_cube() => 6,
            _ => 1,
        }
    }

    /// The ID under which a restriction lists it: for a view, its image.
    pub(super) fn owner(&self) -> RawId {
        match self.subject {
            Subject::View { image, .. } => image,
            _ => self.id,
        }
    }

    /// The ID of the record by which shaders find a TLAS from its address.
    pub(super) fn address_key(&self) -> Option<u64> {
        let Subject::Tlas { address } = self.subject else { return None };
        Some(crate::spirv::tlas_key(address))
    }

    /// The resource whose destruction changes this ID's record, other than itself.
    pub(super) fn parent(&self) -> Option<RawId> {
        match self.kind {
            Kind::Buffer => self.target,
            _ => Some(self.owner()).filter(|&owner| owner != self.id),
        }
    }

    pub(super) fn traits(&self) -> Traits {
        let Subject::View {
            view_type, kind, multisampled, sampled, storage, formatless_read, ..
        } = self.subject
        else {
            return Traits::PLAIN;
        };
        let mut traits = Traits::of_view(view_type, kind, multisampled);
        traits.set(Traits::SAMPLED, sampled);
        traits.set(Traits::STORAGE, storage);
        traits.set(Traits::FORMATLESS_READ, formatless_read);
        traits
    }

    pub(super) fn resource_id(&self) -> ResourceId {
        let bits = self.id.0;
        match self.kind {
            Kind::Buffer => BufferId::from_bits(bits).into(),
            Kind::View if self.is_image() => ImageId::from_bits(bits).into(),
            Kind::View => ImageViewId::from_bits(bits).into(),
            Kind::Sampler => SamplerId::from_bits(bits).into(),
            Kind::Tlas if matches!(self.subject, Subject::Blas) => BlasId::from_bits(bits).into(),
            Kind::Tlas => TlasId::from_bits(bits).into(),
        }
    }

    pub(super) fn label(&self) -> Label<'_> {
        self.name.label(match self.subject {
            Subject::RangeSlot => "slot range",
            Subject::Blas => "BLAS",
            _ if self.is_image() => "image",
            _ => self.kind.noun(),
        })
    }

    fn is_image(&self) -> bool {
        matches!(self.subject, Subject::View { image, .. } if image == self.id)
    }
}
