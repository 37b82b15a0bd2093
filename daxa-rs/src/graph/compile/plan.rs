//! A compiled graph.
//!
//! A frame starts and ends on the main queue: the others wait for its first step, and its last
//! step waits for them. So between frames only the main queue needs barriers.

use std::ops::Range;

use smol_str::SmolStr;

use crate::graph::declare::{BlobType, Boundary, NodeKey, Scaled};
use crate::graph::names::NameId;
use crate::graph::subresources::Subresources;
use crate::graph::{DisabledNode, History, Multiplex, MultiplexIndex};
use crate::{AccessSet, ImageInfo, MemoryRequirements, Queue};

/// In place of an index, for none.
pub(in crate::graph) const NONE: u32 = u32::MAX;

/// The queues, in the order of the arrays that have an entry for each.
pub(in crate::graph) const QUEUES: [Queue; 3] = [Queue::Main, Queue::Compute, Queue::Transfer];
pub(super) const MAIN: usize = 0;

/// For each queue, one more than the number of a step on it, or zero for none.
pub(super) type Clock = [u32; 3];

#[derive(Default)]
pub(in crate::graph) struct Plan {
    /// In the order of recording. The first and the last have no node.
    pub(in crate::graph) steps: Vec<Step>,
    pub(in crate::graph) uses: Vec<Use>,
    pub(in crate::graph) physicals: Vec<Physical>,
    pub(in crate::graph) exports: Vec<Export>,
    pub(in crate::graph) submissions: Vec<Submit>,
    pub(in crate::graph) barriers: Vec<Barrier>,
    pub(in crate::graph) transitions: Vec<Transition>,
    pub(in crate::graph) heaps: Vec<MemoryRequirements>,
    /// For each of the first heaps, its number in the last plan. The rest are new.
    pub(in crate::graph) kept_heaps: Vec<usize>,
    pub(super) is_aliased: bool,
    pub(in crate::graph) disabled: Vec<DisabledNode>,
}

/// One run of a node.
#[derive(Clone)]
pub(in crate::graph) struct Step {
    pub(in crate::graph) node: Option<NodeKey>,
    /// The node's number among the resolved ones.
    pub(super) number: u32,
    pub(in crate::graph) index: MultiplexIndex,
    pub(in crate::graph) queue: u8,
    /// Whether it draws in the render pass of the step before.
    pub(in crate::graph) joins_pass: bool,
    /// One for each of the node's requests.
    pub(in crate::graph) uses: Range<u32>,
    pub(in crate::graph) submission: u32,
    /// The barrier in front of it, or [`NONE`].
    pub(in crate::graph) barrier: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::graph) struct Use {
    /// [`NONE`] if an optional resource is missing, or the request only orders.
    pub(in crate::graph) physical: u32,
    pub(in crate::graph) access: AccessSet,
    /// Its ends are closed unless the image is imported.
    pub(in crate::graph) range: Subresources,
    /// Whether it is a write that needs no barrier against others that have this.
    pub(in crate::graph) is_concurrent: bool,
}

/// An image, buffer or blob, under all the names that it has in a frame.
#[derive(Clone)]
pub(in crate::graph) struct Physical {
    pub(in crate::graph) name: SmolStr,
    pub(in crate::graph) index: MultiplexIndex,
    pub(in crate::graph) form: Form,
    pub(in crate::graph) life: Life,
    pub(in crate::graph) resolution: Option<Scaled>,
    /// Whether it is known to be a 3D image, whose slices are tracked as one.
    pub(in crate::graph) is_volume: bool,
    /// The size of a buffer's elements.
    pub(in crate::graph) stride: u64,
    /// All its accesses on each queue, and the first and last steps that make them.
    pub(in crate::graph) accesses: [AccessSet; 3],
    pub(in crate::graph) first: Clock,
    pub(in crate::graph) last: Clock,
    pub(in crate::graph) place: Option<Place>,
}

#[derive(Clone, PartialEq)]
pub(in crate::graph) enum Form {
    Image(ImageInfo),
    Buffer(u64),
    Blob(&'static BlobType),
    ImportedImage,
    ImportedBuffer,
    ImportedStructure,
}

#[derive(Clone, Copy)]
pub(in crate::graph) enum Life {
    Transient,
    Imported {
        node: NodeKey,
        boundary: Boundary,
    },
    /// It trades places with `previous` after each frame.
    Current {
        previous: u32,
    },
    /// The history of another. Between frames it is ready for `rest`.
    Previous {
        first_frame: History,
        rest: AccessSet,
    },
}

#[derive(Clone, Copy)]
pub(in crate::graph) struct Place {
    pub(in crate::graph) heap: usize,
    pub(in crate::graph) offset: u64,
    pub(in crate::graph) size: u64,
}

#[derive(Clone, Copy)]
pub(in crate::graph) struct Export {
    pub(in crate::graph) name: NameId,
    pub(in crate::graph) multiplex: Multiplex,
    pub(in crate::graph) index: MultiplexIndex,
    pub(in crate::graph) physical: u32,
}

/// A command list. They are numbered in the order in which they are submitted.
#[derive(Clone, Copy)]
pub(in crate::graph) struct Submit {
    pub(in crate::graph) last_step: u32,
    /// For each queue, the submission on it that this one waits for, or [`NONE`].
    pub(in crate::graph) waits: [u32; 3],
}

/// One barrier command: a dependency on all memory, and changes of layout.
#[derive(Clone, Default)]
pub(in crate::graph) struct Barrier {
    pub(in crate::graph) before: AccessSet,
    pub(in crate::graph) after: AccessSet,
    pub(in crate::graph) transitions: Range<u32>,
}

#[derive(Clone, Copy)]
pub(in crate::graph) struct Transition {
    pub(in crate::graph) physical: u32,
    pub(in crate::graph) range: Subresources,
    /// With [`Access::None`](crate::Access::None) in it, the contents are discarded.
    pub(in crate::graph) before: AccessSet,
    pub(in crate::graph) after: AccessSet,
}

impl Step {
    #[inline]
    pub(in crate::graph) fn use_range(&self) -> Range<usize> {
        self.uses.start as usize..self.uses.end as usize
    }
}

impl Place {
    pub(super) fn bytes(self) -> Range<u64> {
        self.offset..self.offset + self.size
    }
}

impl Physical {
    /// What tells it from the others in a plan, and finds it in the next.
    pub(in crate::graph) fn key(&self) -> (SmolStr, MultiplexIndex, u8) {
        let role = match self.life {
            Life::Transient => 0,
            Life::Imported { .. } => 1,
            Life::Current { .. } => 2,
            Life::Previous { .. } => 3,
        };
        (self.name.clone(), self.index, role)
    }

    pub(in crate::graph) fn is_image(&self) -> bool {
        matches!(self.form, Form::Image(_) | Form::ImportedImage)
    }

    /// The name for messages and debugging tools.
    pub(in crate::graph) fn label(&self) -> SmolStr {
        match self.index == MultiplexIndex::default() {
            true => self.name.clone(),
            false => smol_str::format_smolstr!("{}{}", self.name, self.index.suffix()),
        }
    }

    /// All of its mips and layers.
    pub(in crate::graph) fn whole(&self) -> Subresources {
        match &self.form {
            Form::Image(info) => Subresources::ALL.within(info.mips, info.layers),
            _ => Subresources::ALL,
        }
    }

    /// The first and the last step that use it, on any queue.
    pub(in crate::graph) fn lifetime(&self) -> Option<(u32, u32)> {
        let first = self.first.into_iter().filter(|&step| step != 0).min()?;
        Some((first - 1, self.last.into_iter().max()? - 1))
    }

    /// The access in which it enters the frame, if its contents are kept.
    pub(super) fn entry(&self) -> Option<AccessSet> {
        match self.life {
            Life::Imported { boundary, .. } => Some(boundary.before).filter(|set| !set.is_empty()),
            Life::Previous { rest, .. } => Some(rest),
            Life::Transient | Life::Current { .. } => None,
        }
    }
}

impl Plan {
    pub(in crate::graph) fn transitions_of(&self, barrier: &Barrier) -> &[Transition] {
        &self.transitions[barrier.transitions.start as usize..barrier.transitions.end as usize]
    }
}
