//! What the host and checked shaders agree on. All memory between them is 64-bit words.

use std::fmt;

use crate::id::{RawId, Tag};
use crate::types::{SampleKind, UNIFORM_SET, UNIFORM_SLOT_COUNT, ViewType};

/// Where shaders find the [`header`] of the command that runs them: after the uniform slots.
pub(crate) const HEADER_SET: u32 = UNIFORM_SET;
pub(crate) const HEADER_BINDING: u32 = UNIFORM_SLOT_COUNT;

/// The stamp of what has not been destroyed. Every ticket is below it.
pub(crate) const NEVER: u64 = u64::MAX;
/// A pointer below this is null, or was derived from null.
pub(crate) const NULL_PAGE: u64 = 1 << 12;

/// The words that describe one dispatch, draw or trace.
pub(crate) mod header {
    /// The list's ticket. It may use a resource whose stamp is greater.
    pub(crate) const TICKET: usize = 0;
    /// How many slot updates came before the command was recorded.
    pub(crate) const VERSION: usize = 1;
    /// The address of the heads of the [`record`](super::record) chains.
    pub(crate) const BUCKETS: usize = 2;
    /// The address of the [`node`](super::node) where the search for an address starts.
    pub(crate) const ROOT: usize = 3;
    /// The address of the list's [`report`](super::report) table.
    pub(crate) const REPORTS: usize = 4;
    /// Where failing reads go. Nothing writes there.
    pub(crate) const ZEROS: usize = 5;
    /// Where failing writes go. Nothing reads there.
    pub(crate) const SINK: usize = 6;
    /// The number of the restriction in force, from 1, or 0.
    pub(crate) const SCOPE: usize = 7;
    /// A window of a bit set of forbidden [owners](super::Kind::owner), which a zero word follows:
    /// its address, the number of its first word in the whole set, and its length. The same window
    /// of the set of read-only owners comes next, with a zero word of its own.
    pub(crate) const FORBIDDEN: usize = 8;
    pub(crate) const FORBIDDEN_FIRST: usize = 9;
    pub(crate) const FORBIDDEN_LEN: usize = 10;
    /// The traits of what an empty slot shows, and in the high half the default buffer's size.
    pub(crate) const MISSING: usize = 11;
    /// The same as [`ROOT`] for a write. It leads to no buffer that is read-only.
    pub(crate) const WRITE_ROOT: usize = 12;
    /// The address of the [`log`](super::log), and the command's number there.
    pub(crate) const LOG: usize = 13;
    pub(crate) const COMMAND: usize = 14;
    /// The length of each bound [`Table`](super::Table).
    pub(crate) const CAPACITIES: usize = 15;
    pub(crate) const WORDS: usize = CAPACITIES + super::Table::COUNT;
}

/// What is known of an ID. Records hang in chains, newest first.
pub(crate) mod record {
    pub(crate) const ID: usize = 0;
    pub(crate) const NEXT: usize = 1;
    /// Commands of an earlier version look further down the chain.
    pub(crate) const SINCE: usize = 2;
    pub(crate) const STAMP: usize = 3;
    /// The [`Facts`](super::Facts).
    pub(crate) const FACTS: usize = 4;
    /// How many bytes a buffer's descriptor reaches.
    pub(crate) const SIZE: usize = 5;
    /// To lists from this ticket on, a buffer slot is empty whatever its facts say.
    pub(crate) const EMPTY_FROM: usize = 6;
    /// Lists with a lower ticket look further down the chain.
    pub(crate) const FROM: usize = 7;
    pub(crate) const WORDS: usize = 8;
    /// How many chains each [`Kind`](super::Kind) has.
    pub(crate) const BUCKETS: u64 = 1 << 14;
}

/// What an ID shows, in one word, since each load adds to the time that drivers take to compile.
/// It is zero for an empty slot, whose use is no fault.
pub(crate) struct Facts {
    pub(crate) traits: Traits,
    /// The index of the resource: the ID's own, or that of what a slot points at.
    pub(crate) target: u32,
    /// See [`Kind::owner`].
    pub(crate) owner: u64,
}

impl Facts {
    pub(crate) const TARGET_SHIFT: u64 = 16;
    pub(crate) const OWNER_SHIFT: u64 = 40;

    pub(crate) fn to_bits(&self) -> u64 {
        let target = u64::from(self.target) << Self::TARGET_SHIFT;
        self.traits.bits() | target | self.owner << Self::OWNER_SHIFT
    }

    /// The bare index of the target.
    pub(crate) fn target_in(bits: u64) -> RawId {
        RawId(RawId(bits >> Self::TARGET_SHIFT).index().into())
    }
}

/// A buffer in a search tree. A leaf leads on to another tree, or to zero.
pub(crate) mod node {
    pub(crate) const START: usize = 0;
    pub(crate) const END: usize = 1;
    pub(crate) const BELOW: usize = 2;
    pub(crate) const ABOVE: usize = 3;
    pub(crate) const WORDS: usize = 4;
}

/// A hash table of faults. Each entry counts, and keeps the details of the first.
///
/// The first part has an entry for each place and resource. When that is crowded, the second has
/// one for each place, so that a flood from one line hides no other. The last entry takes the rest.
pub(crate) mod report {
    /// The key in the low half and the count in the high half, as shaders have no wider atomics.
    pub(crate) const KEY_AND_COUNT: usize = 0;
    /// The site, the scope and the [`Code`](super::Code).
    pub(crate) const PLACE: usize = 1;
    /// The ID, or the pointer from which the address was derived.
    pub(crate) const SUBJECT: usize = 2;
    /// For an ID, its record's facts and where the access ends. Else the span of addresses.
    pub(crate) const DETAILS: usize = 3;
    pub(crate) const WORDS: usize = 5;

    pub(crate) const SITE_SHIFT: u64 = 40;
    /// In the place of a site: a check that reports nothing.
    pub(crate) const QUIET: u64 = 1 << (64 - SITE_SHIFT);
    pub(crate) const SCOPE_SHIFT: u64 = 8;
    pub(crate) const PART: u64 = 1024;
    pub(crate) const LAST: usize = 2 * PART as usize;

    /// The word after the table links to the list's newest entry in the [`log`](super::log).
    pub(crate) const LOG_HEAD: usize = (LAST + 1) * WORDS;
    /// A site plus one, and a position, for which the log had no room.
    pub(crate) const LOG_LOST: usize = LOG_HEAD + 1;
    pub(crate) const ALL_WORDS: usize = LOG_LOST + 2;
}

/// A hash table of what shaders have touched, which all lists share.
///
/// An entry is made of 32-bit halves. The first four are its key: a command, a site and the two
/// parts of a block of 512 positions. Shaders claim them one by one, as they have no wider atomics.
/// A position is an address, or else a target's index above an offset or [`coordinates`](log::coordinates).
/// Addresses and offsets count in the site's unit.
pub(crate) mod log {
    pub(crate) const ENTRIES: u64 = 1 << 18;
    pub(crate) const WORDS: usize = 12;
    /// Set in each half of a key, so that none is zero.
    pub(crate) const IN_USE: u32 = 1 << 31;
    /// The half that holds the number, from 1, of the list's entry before this one.
    pub(crate) const NEXT: usize = 4;
    /// A bit for each position. One more half takes what an access has in the next block.
    pub(crate) const FIRST_MASK: usize = 5;
    pub(crate) const MASKS: usize = 16;
    pub(crate) const BLOCK_SHIFT: u64 = 9;
    pub(crate) const TARGET_SHIFT: u64 = 44;

    /// For a storage image, those of a texel. For a sampled one, the layer, the mip and a [`Lod`].
    pub(crate) fn coordinates(position: u64) -> [u32; 3] {
        [position & 0xffff, position >> 16 & 0xffff, position >> 32 & 0xfff].map(|it| it as u32)
    }

    /// How a mip was picked.
    #[derive(Clone, Copy)]
    pub(crate) enum Lod {
        Fetched,
        /// The mip is the sum of the two on either side of the level of detail.
        Sampled,
        Unknown,
    }
}

/// Which test failed. The host works out the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Code {
    UnknownId = 1,
    Destroyed,
    Mismatch,
    Forbidden,
    PastTable,
    PastDescriptor,
    BadAddress,
    Misaligned,
    ReadOnly,
}

impl Code {
    pub(crate) fn from_bits(bits: u8) -> Option<Self> {
        use Code::*;
        let ids = [UnknownId, Destroyed, Mismatch, Forbidden, PastTable, PastDescriptor];
        ids.into_iter().chain([BadAddress, Misaligned, ReadOnly]).find(|&code| code as u8 == bits)
    }
}

/// The kinds of ID that shaders use. Each has indices of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Kind {
    Buffer,
    View,
    Sampler,
    Tlas,
}

impl Kind {
    pub(crate) const ALL: [Self; 4] = [Self::Buffer, Self::View, Self::Sampler, Self::Tlas];

    /// `None` for a BLAS, which shaders never see, and for bare indices, which do not tell.
    pub(crate) fn of(id: RawId) -> Option<Self> {
        match id.tag() {
            Tag::Buffer | Tag::BufferRange => Some(Self::Buffer),
            Tag::View | Tag::ViewRange => Some(Self::View),
            Tag::Sampler => Some(Self::Sampler),
            Tag::Tlas => Some(Self::Tlas),
            Tag::Blas | Tag::Bare => None,
        }
    }

    /// The mask by which `checked.glsl` and `checked.hlsl` take the index from such an ID.
    pub(crate) fn marker(self) -> u64 {
        0xDA8A_C4E0_000F_FFFF | (self as u64) << 32
    }

    /// The chain of an ID. The many holders of one sampler are spread out by their generations.
    pub(crate) fn bucket(self, id: u64) -> usize {
        let spread = if self == Self::Sampler { (id >> 20).wrapping_mul(SPREAD) } else { 0 };
        (self as u64 * record::BUCKETS + id.wrapping_add(spread) % record::BUCKETS) as usize
    }

    /// The bit that stands for the resource at `index` in a set of forbidden ones.
    pub(crate) fn owner(self, index: u32) -> u64 {
        u64::from(index) * 4 + self as u64
    }

    pub(crate) fn noun(self) -> &'static str {
        ["buffer", "view", "sampler", "TLAS"][self as usize]
    }
}

/// An odd multiplier that scatters neighbouring numbers: 2^64 over the golden ratio.
pub(crate) const SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;

/// The arrays that shaders index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Table {
    Addresses,
    Buffers,
    Samplers,
    SampledImages,
    Structures,
    StorageImages,
}

impl Table {
    pub(crate) const COUNT: usize = 6;

    /// They are declared in the order of their sets, each of which has two.
    pub(crate) fn place(self) -> [u32; 2] {
        [self as u32 / 2, self as u32 % 2]
    }

    pub(crate) fn at(set: u32, binding: u32) -> Option<Self> {
        use Table::*;
        let all = [Addresses, Buffers, Samplers, SampledImages, Structures, StorageImages];
        all.into_iter().find(|table| table.place() == [set, binding])
    }

    pub(crate) fn kind(self) -> Kind {
        match self {
            Self::Addresses | Self::Buffers => Kind::Buffer,
            Self::SampledImages | Self::StorageImages => Kind::View,
            Self::Samplers => Kind::Sampler,
            Self::Structures => Kind::Tlas,
        }
    }
}

bitflags::bitflags! {
    /// What a resource offers, or what an access needs. It fits if it offers all that is needed.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub(crate) struct Traits: u64 {
        /// A buffer, sampler or TLAS.
        const PLAIN = 1;
        const SAMPLED = 1 << 1;
        const STORAGE = 1 << 2;
        const FLOAT = 1 << 3;
        const SINT = 1 << 4;
        const UINT = 1 << 5;
        const ONE_SAMPLE = 1 << 6;
        const MULTISAMPLED = 1 << 7;
        const D1 = 1 << 8;
        const D1_ARRAY = 1 << 9;
        const D2 = 1 << 10;
        const D2_ARRAY = 1 << 11;
        const CUBE = 1 << 12;
        const CUBE_ARRAY = 1 << 13;
        const D3 = 1 << 14;
        /// A storage image that can be loaded from with no declared format.
        const FORMATLESS_READ = 1 << 15;
    }
}

impl Traits {
    pub(crate) fn of_view(view_type: ViewType, texels: SampleKind, multisampled: bool) -> Self {
        let shape = match view_type {
            ViewType::D1 => Self::D1,
            ViewType::D1Array => Self::D1_ARRAY,
            ViewType::D2 => Self::D2,
            ViewType::D2Array => Self::D2_ARRAY,
            ViewType::Cube => Self::CUBE,
            ViewType::CubeArray => Self::CUBE_ARRAY,
            ViewType::D3 => Self::D3,
        };
        let texels = match texels {
            SampleKind::Float => Self::FLOAT,
            SampleKind::Sint => Self::SINT,
            SampleKind::Uint => Self::UINT,
        };
        shape | texels | if multisampled { Self::MULTISAMPLED } else { Self::ONE_SAMPLE }
    }
}

/// Shows as `2D, float, sampled and storage`.
impl fmt::Display for Traits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = [
            (Self::D1, "1D"),
            (Self::D1_ARRAY, "1D array"),
            (Self::D2, "2D"),
            (Self::D2_ARRAY, "2D array"),
            (Self::CUBE, "cube"),
            (Self::CUBE_ARRAY, "cube array"),
            (Self::D3, "3D"),
            (Self::MULTISAMPLED, "multisampled"),
            (Self::FLOAT, "float"),
            (Self::SINT, "int"),
            (Self::UINT, "uint"),
        ];
        for (_, word) in words.into_iter().filter(|&(bit, _)| self.contains(bit)) {
            write!(f, "{word}, ")?;
        }
        f.write_str(match (self.contains(Self::SAMPLED), self.contains(Self::STORAGE)) {
            (true, true) => "sampled and storage",
            (true, false) => "sampled",
            (false, true) => "storage",
            (false, false) => "neither sampled nor storage",
        })
    }
}
