//! The ways to touch a resource, as flags.

use daxa::{Access as Rust, AccessSet};

use crate::boundary::{Outcome, decode_flags, numbered};

/// A way to touch a resource. A barrier is the accesses before it and the accesses after.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum Access {
    /// Nothing. Before an image barrier it is for a new image, and discards the contents.
    None = 0,
    /// Anything at all, which is always correct and never fast. An image is ready for storage.
    General = 0x1,
    /// A compute shader loads from a buffer, a uniform slot or a storage image.
    ComputeRead = 0x2,
    /// A compute shader stores.
    ComputeWrite = 0x4,
    /// A compute shader loads and stores.
    ComputeReadWrite = 0x6,
    /// A compute shader samples or fetches.
    ComputeSampled = 0x8,
    /// The source of a copy or blit.
    TransferRead = 0x10,
    /// The destination of a copy, blit or clear.
    TransferWrite = 0x20,
    /// An indirect dispatch takes its arguments.
    IndirectRead = 0x40,
    /// The host reads mapped memory. Every command list already ends with this barrier.
    HostRead = 0x80,
    /// Beside the accesses before an image barrier: waits for them, but discards the contents.
    Discard = 0x100,
}

/// Values of daxa_Access, joined with `|`.
pub type AccessFlags = u32;

numbered!(Access => Option<Rust> {
    None => None,
    General => Some(Rust::General),
    ComputeRead => Some(Rust::ComputeRead),
    ComputeWrite => Some(Rust::ComputeWrite),
    // Its two bits have rows of their own.
    ComputeReadWrite => None,
    ComputeSampled => Some(Rust::ComputeSampled),
    TransferRead => Some(Rust::TransferRead),
    TransferWrite => Some(Rust::TransferWrite),
    IndirectRead => Some(Rust::IndirectRead),
    HostRead => Some(Rust::HostRead),
    Discard => Some(Rust::None),
});

pub(crate) fn accesses(flags: AccessFlags, what: &str) -> Outcome<AccessSet> {
    if flags == 0 {
        return Ok(Rust::None.into());
    }
    Ok(decode_flags::<Access>(flags, what)?.flatten().collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_mean_exactly_their_accesses() {
        let of = |flags| accesses(flags, "before").unwrap();
        assert_eq!(of(Access::None as u32), Rust::None.into());
        assert_eq!(of(Access::ComputeRead as u32), Rust::ComputeRead.into());
        assert_eq!(of(Access::ComputeReadWrite as u32), Rust::ComputeRead | Rust::ComputeWrite);
        let discarding = Access::Discard as u32 | Access::TransferRead as u32;
        assert_eq!(of(discarding), Rust::None | Rust::TransferRead);
    }
}
