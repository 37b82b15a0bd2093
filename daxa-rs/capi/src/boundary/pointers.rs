//! Handles, results and arrays behind pointers that may be null.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use super::{Outcome, refuse};

/// What the argument `what` points at.
#[inline]
pub(crate) fn need<T>(pointer: Option<T>, what: &str) -> Outcome<T> {
    pointer.map_or_else(|| refuse!(NullPointer, "{what} is NULL"), Ok)
}

/// Stores what `make` gives in the argument `what`, or zero if that fails. Nothing is made where
/// there is no place for it.
#[inline]
pub(crate) fn give<T: Default>(
    place: Option<&mut MaybeUninit<T>>,
    what: &str,
    make: impl FnOnce() -> Outcome<T>,
) -> Outcome {
    let place = need(place, what)?.write(T::default());
    *place = make()?;
    Ok(())
}

/// Drops the object behind a handle, if there is one, and makes the handle null.
pub(crate) fn release<T>(handle: Option<&mut Option<Box<T>>>) -> Outcome {
    drop(need(handle, "the pointer to the handle")?.take());
    Ok(())
}

/// Refuses an array that cannot exist. An empty one may be null.
pub(super) fn check_array<T>(first: *const T, count: usize, stride: usize, what: &str) -> Outcome {
    if count == 0 {
        Ok(())
    } else if first.is_null() {
        refuse!(NullPointer, "{what} is NULL, with a length of {count}")
    } else if count.checked_mul(stride).is_none_or(|size| size > isize::MAX.cast_unsigned()) {
        refuse!(LimitExceeded, "{what} cannot have a length of {count}; was it negative?")
    } else if !first.is_aligned() {
        refuse!(Misaligned, "{what} is at {first:p}, which is no multiple of {}", align_of::<T>())
    } else {
        Ok(())
    }
}

/// # Safety
///
/// `first` is null, or has `count` elements that stay as they are for `'a`.
pub(crate) unsafe fn array<'a, T>(first: *const T, count: usize, what: &str) -> Outcome<&'a [T]> {
    check_array(first, count, size_of::<T>(), what)?;
    // SAFETY: the caller's promise, and the checks above.
    Ok(if count == 0 { &[] } else { unsafe { std::slice::from_raw_parts(first, count) } })
}

/// # Safety
///
/// `first` is null, or has `size` bytes that nothing else touches for `'a`.
pub(crate) unsafe fn bytes_mut<'a>(
    first: *mut c_void,
    size: usize,
    what: &str,
) -> Outcome<&'a mut [MaybeUninit<u8>]> {
    check_array(first, size, 1, what)?;
    if size == 0 {
        return Ok(&mut []);
    }
    // SAFETY: the caller's promise, and the checks above.
    Ok(unsafe { std::slice::from_raw_parts_mut(first.cast(), size) })
}
