//! Enums and flags from C, which may hold any number.
//!
//! Such a value arrives as `MaybeUninit<E>`: Rust assumes nothing of it, and cbindgen writes `E`.

use std::mem::MaybeUninit;

use super::{Outcome, refuse};

/// A `repr(u32)` enum of the ABI that stands for a value of the Rust API.
pub(crate) trait Numbered: Copy + 'static {
    type Meaning: Copy;
    /// The name in the header.
    const NAME: &str;
    /// The number of each variant, and what it means.
    const TABLE: &[(u32, Self::Meaning)];
}

/// Implements [`Numbered`]. A variant that is left out does not compile.
macro_rules! numbered {
    ($ours:ident => $meaning:ty { $($variant:ident => $value:expr),+ $(,)? }) => {
        impl $crate::boundary::Numbered for $ours {
            type Meaning = $meaning;
            const NAME: &str = concat!("daxa_", stringify!($ours));
            const TABLE: &[(u32, $meaning)] = &[$(($ours::$variant as u32, $value)),+];
        }
        const _: fn($ours) = |($($ours::$variant)|+)| ();
    };
}

/// [`numbered!`] for variants that have the names of those in `daxa`'s enum of the same name. A
/// variant before a `;` means `None`.
macro_rules! same_names {
    ($ours:ident: $none:ident; $($variant:ident),+ $(,)?) => {
        $crate::boundary::numbered!($ours => Option<daxa::$ours> {
            $none => None, $($variant => Some(daxa::$ours::$variant)),+
        });
    };
    ($ours:ident: $($variant:ident),+ $(,)?) => {
        $crate::boundary::numbered!($ours => daxa::$ours { $($variant => daxa::$ours::$variant),+ });
    };
}
pub(crate) use {numbered, same_names};

/// What the argument or field `what` means.
pub(crate) fn decode<E: Numbered>(value: MaybeUninit<E>, what: &str) -> Outcome<E::Meaning> {
    const { assert!(size_of::<E>() == size_of::<u32>()) };
    // SAFETY: this crate makes no uninitialised enum, so these four bytes are a number from C.
    let number = unsafe { value.as_ptr().cast::<u32>().read() };
    match E::TABLE.iter().find(|(known, _)| *known == number) {
        Some(&(_, meaning)) => Ok(meaning),
        None => refuse!(UnknownEnum, "{what} is {number}, which is no {}", E::NAME),
    }
}

/// What each of the bits in the argument or field `what` means.
pub(crate) fn decode_flags<E: Numbered>(
    flags: impl Into<u64>,
    what: &str,
) -> Outcome<impl Iterator<Item = E::Meaning>> {
    let flags = flags.into();
    let unknown = E::TABLE.iter().fold(flags, |left, &(bit, _)| left & !u64::from(bit));
    if unknown != 0 {
        return refuse!(UnknownEnum, "{what} has the bits {unknown:#x}, which are no {}", E::NAME);
    }
    Ok(E::TABLE.iter().filter(move |&&(bit, _)| flags & u64::from(bit) != 0).map(|row| row.1))
}
