//! Vulkan's rules for what a sequence of barriers on one queue puts in order.

use ash::vk::{self, AccessFlags2 as A, PipelineStageFlags2 as S};

use crate::types::Access;

/// The stages of each kind of pipeline, in their logical order.
const PIPELINES: [&[S]; 3] = [
    &[
        S::DRAW_INDIRECT,
        S::INDEX_INPUT,
        S::PRE_RASTERIZATION_SHADERS,
        S::FRAGMENT_SHADING_RATE_ATTACHMENT_KHR,
        S::EARLY_FRAGMENT_TESTS,
        S::FRAGMENT_SHADER,
        S::LATE_FRAGMENT_TESTS,
        S::COLOR_ATTACHMENT_OUTPUT,
    ],
    &[S::DRAW_INDIRECT, S::COMPUTE_SHADER],
    &[S::DRAW_INDIRECT, S::RAY_TRACING_SHADER_KHR],
];

const WRITES: A = A::from_raw(
    A::SHADER_STORAGE_WRITE.as_raw()
        | A::TRANSFER_WRITE.as_raw()
        | A::COLOR_ATTACHMENT_WRITE.as_raw()
        | A::DEPTH_STENCIL_ATTACHMENT_WRITE.as_raw()
        | A::ACCELERATION_STRUCTURE_WRITE_KHR.as_raw(),
);

/// One half of a barrier, with every shorthand spelt out.
#[derive(Clone, Copy)]
struct Side {
    stages: S,
    flags: A,
    /// The stages, and those that come logically before a source or after a destination.
    execution: S,
}

#[derive(Clone, Copy)]
pub(super) struct Barrier {
    source: Side,
    destination: Side,
}

impl Side {
    fn new(mut stages: S, mut flags: A, is_source: bool) -> Self {
        if stages.contains(S::ALL_COMMANDS) {
            stages |= !S::HOST;
        }
        let shorthands = [
            (A::MEMORY_READ, !WRITES),
            (A::MEMORY_WRITE, WRITES),
            (A::SHADER_READ, A::SHADER_STORAGE_READ | A::SHADER_SAMPLED_READ),
        ];
        let given = flags;
        for (_, meaning) in shorthands.into_iter().filter(|(short, _)| given.contains(*short)) {
            flags |= meaning;
        }
        let mut execution = stages;
        for order in PIPELINES {
            for place in (0..order.len()).filter(|&place| stages.contains(order[place])) {
                let implied = if is_source { &order[..place] } else { &order[place..] };
                implied.iter().for_each(|&stage| execution |= stage);
            }
        }
        Self { stages, flags, execution }
    }

    fn names(&self, stages: S, flags: A) -> bool {
        self.stages.intersects(stages) && self.flags.intersects(flags)
    }
}

impl Barrier {
    pub(super) fn new(raw: &vk::MemoryBarrier2<'_>) -> Self {
        Self {
            source: Side::new(raw.src_stage_mask, raw.src_access_mask, true),
            destination: Side::new(raw.dst_stage_mask, raw.dst_access_mask, false),
        }
    }
}

/// What touches memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Access(Access),
    /// It needs no barrier against another atomic.
    Atomic(Access),
    /// An image barrier changes a layout, which writes every texel.
    Transition,
}

impl Action {
    pub(super) fn access(self) -> Option<Access> {
        match self {
            Self::Access(access) | Self::Atomic(access) => Some(access),
            Self::Transition => None,
        }
    }

    pub(super) fn is_write(self) -> bool {
        self.access().is_none_or(Access::is_write)
    }

    pub(super) fn conflicts_with(self, other: Self) -> bool {
        (self.is_write() || other.is_write())
            && !matches!((self, other), (Self::Atomic(_), Self::Atomic(_)))
    }
}

/// Whether `barriers` put `later` safely after `earlier`. Each comes with whether its memory
/// dependency covers what the two touch. A transition's own barrier is among them: the first if it
/// is `earlier`, and the last if it is `later`.
pub(super) fn is_ordered<'a>(
    earlier: Action,
    barriers: impl Iterator<Item = (&'a Barrier, bool)>,
    later: Action,
) -> bool {
    let (stages, flags) = earlier.access().unwrap_or_default().to_vk();
    let (later_stages, later_flags) = later.access().unwrap_or_default().to_vk();
    // The accesses to which a write has yet to be made visible.
    let mut unseen = match later {
        Action::Atomic(_) => [later_flags & WRITES, later_flags & !WRITES],
        _ if later.is_write() => [later_flags & WRITES, A::NONE],
        _ => [later_flags, A::NONE],
    };
    // The stages that wait for the access, and if it writes, for its being made available.
    let (mut waiting, mut is_caught) = (S::NONE, false);
    for (place, (Barrier { source, destination }, covers)) in barriers.enumerate() {
        is_caught = waiting.intersects(source.execution)
            || match earlier {
                Action::Transition => place == 0,
                _ if earlier.is_write() => covers && source.names(stages, flags & WRITES),
                _ => source.execution.intersects(stages),
            };
        if !is_caught {
            continue;
        }
        waiting |= destination.execution;
        for flags in &mut unseen {
            if covers && destination.names(later_stages, *flags) {
                *flags = A::NONE;
            }
        }
        let is_done = match earlier.is_write() {
            true => unseen == [A::NONE; 2],
            false => waiting.intersects(later_stages),
        };
        if is_done && later != Action::Transition {
            return true;
        }
    }
    later == Action::Transition && is_caught
}
