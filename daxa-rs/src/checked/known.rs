//! What checked mode knows of one ID, for shaders to test and for reports to tell.

use std::ops::Range;
use std::panic::Location;

use crate::id::{BufferId, ImageId, ImageViewId, RawId, ResourceId, SamplerId, TlasId};
use crate::spirv::abi::{Kind, NEVER, Traits};
use crate::types::{Label, Name, SampleKind, ViewType};

/// What a new ID names.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Subject {
    Buffer {
        address: u64,
        size: u64,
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
    },
    /// One holder of a sampler. Others may have the same index.
    Sampler,
    Tlas,
    Blas,
    /// A slot of a range, empty for now. Checked mode treats the reserved slots alike.
    RangeSlot,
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
            Subject::Buffer { address, size } => address..address + size,
            _ => 0..0,
        }
    }

    /// The ID under which a restriction lists it: for a view, its image.
    pub(super) fn owner(&self) -> RawId {
        match self.subject {
            Subject::View { image, .. } => image,
            _ => self.id,
        }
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
            Kind::Tlas => TlasId::from_bits(bits).into(),
        }
    }

    pub(super) fn label(&self) -> Label<'_> {
        self.name.label(match self.subject {
            Subject::RangeSlot => "slot range",
            _ if self.is_image() => "image",
            _ => self.kind.noun(),
        })
    }

    fn is_image(&self) -> bool {
        matches!(self.subject, Subject::View { image, .. } if image == self.id)
    }
}
