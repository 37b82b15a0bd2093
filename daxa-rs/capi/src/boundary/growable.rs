//! Structs whose size depends on the header that the program was compiled with.

use std::mem::MaybeUninit;

use super::pointers::check_array;
use super::{Outcome, refuse};

/// No struct will grow past this, so a larger size is a mistake in a binding.
const MAX_SIZE: usize = 4096;

/// A struct that gains fields at its end, each with zero as its default.
///
/// # Safety
///
/// Any bits are a valid value if the library reads the struct, and it has no padding: a later field
/// could land there, where older programs leave rubbish. `scripts/test-capi` uses `-Wpadded`.
pub(crate) unsafe trait Growable: Sized {}

fn check<T>(first: *const T, count: usize, size: usize, what: &str) -> Outcome {
    // Any other size would cut a field in two.
    if size == 0 || size > MAX_SIZE || !size.is_multiple_of(align_of::<T>()) {
        return refuse!(InvalidSize, "{size} bytes are not the size of any version of {what}");
    }
    check_array(first, count, size, what)
}

/// The struct `what`, with zero for the fields that the program does not know.
///
/// # Safety
///
/// `from` is null, or points at `size` bytes of some version of `T`.
pub(crate) unsafe fn read<T: Growable>(from: *const T, size: usize, what: &str) -> Outcome<T> {
    if from.is_null() {
        return refuse!(NullPointer, "{what} is NULL");
    }
    check(from, 1, size, what)?;
    // SAFETY: the caller's promise.
    let bytes = unsafe { std::slice::from_raw_parts(from.cast::<u8>(), size) };
    let (known, newer) = bytes.split_at(size.min(size_of::<T>()));
    if let Some(position) = newer.iter().position(|&byte| byte != 0) {
        return refuse!(
            UnknownField,
            "{what} sets a field at byte {} that this libdaxa, version {}, does not have",
            known.len() + position,
            env!("CARGO_PKG_VERSION")
        );
    }
    let mut value = MaybeUninit::<T>::zeroed();
    // SAFETY: `known` is no longer than a `T`, and any bits are a valid one.
    unsafe {
        value.as_mut_ptr().cast::<u8>().copy_from_nonoverlapping(known.as_ptr(), known.len());
        Ok(value.assume_init())
    }
}

/// [`read`] for each element of an array.
///
/// # Safety
///
/// `first` is null, or points at `count` elements of `size` bytes that outlast the iterator.
pub(crate) unsafe fn read_array<T: Growable>(
    first: *const T,
    count: usize,
    size: usize,
    what: &str,
) -> Outcome<impl Iterator<Item = Outcome<T>>> {
    check(first, count, size, what)?;
    // SAFETY: each element is inside the array.
    Ok((0..count).map(move |index| unsafe { read(first.byte_add(index * size), size, what) }))
}

/// Fills the struct `what` as far as the program knows it, and with zero where we do not, or if
/// `make` fails.
///
/// # Safety
///
/// `to` is null, or points at `size` writable bytes.
pub(crate) unsafe fn write<T: Growable>(
    to: *mut T,
    size: usize,
    what: &str,
    make: impl FnOnce() -> Outcome<T>,
) -> Outcome {
    if to.is_null() {
        return refuse!(NullPointer, "{what} is NULL");
    }
    check(to, 1, size, what)?;
    // SAFETY: the caller's promise.
    unsafe { to.cast::<u8>().write_bytes(0, size) };
    let (value, shared) = (make()?, size.min(size_of::<T>()));
    // SAFETY: both sides have at least `shared` bytes.
    unsafe { to.cast::<u8>().copy_from_nonoverlapping((&raw const value).cast(), shared) };
    Ok(())
}

/// [`write`] for as many of `values` as fit.
///
/// # Safety
///
/// `first` is null, or points at `capacity` writable elements of `size` bytes.
pub(crate) unsafe fn write_array<T: Growable>(
    first: *mut T,
    capacity: usize,
    size: usize,
    what: &str,
    values: impl Iterator<Item = T>,
) -> Outcome {
    check(first, capacity, size, what)?;
    values.take(capacity).enumerate().try_for_each(|(index, value)| {
        // SAFETY: each element is inside the array.
        unsafe { write(first.byte_add(index * size), size, what, || Ok(value)) }
    })
}

/// Checks a field that stands in for padding, so that a later version can give it a meaning.
pub(crate) fn unused(reserved: u32) -> Outcome {
    match reserved {
        0 => Ok(()),
        _ => refuse!(UnknownField, "the reserved field is {reserved}; zero the whole struct first"),
    }
}
