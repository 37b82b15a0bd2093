//! Failures on their way to C: a code, and a message that the thread keeps.

use std::any::Any;
use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::c_string;
use crate::code::Code;

#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub(crate) code: Code,
    pub(crate) message: String,
}

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

impl From<daxa::Error> for Failure {
    fn from(error: daxa::Error) -> Self {
        // Without the Rust call and its place, which mean nothing to a C programmer.
        Self { code: error.kind().into(), message: without_our_places(error.message()) }
    }
}

/// An `Err` with this code and a formatted message.
macro_rules! refuse {
    ($code:ident, $($message:tt)+) => {
        Err($crate::boundary::Failure {
            code: $crate::code::Code::$code,
            message: format!($($message)+),
        })
    };
}
pub(crate) use refuse;

thread_local! {
    static LAST_MESSAGE: RefCell<CString> = RefCell::default();
}

/// Runs the body of the C function `name`. No panic gets past it.
#[inline]
pub(crate) fn call(name: &str, body: impl FnOnce() -> Outcome) -> Code {
    match catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| blame_library(&*panic)) {
        Ok(()) => Code::Success,
        Err(failure) => keep(name, &failure),
    }
}

#[cold]
fn keep(name: &str, failure: &Failure) -> Code {
    let message = c_string(&format!("{name}: {}", failure.message));
    // The destructor of a C++ static runs after the thread's storage has gone.
    LAST_MESSAGE.try_with(|last| last.replace(message)).ok();
    failure.code
}

#[cold]
fn blame_library(panic: &(dyn Any + Send)) -> Outcome {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    let text = formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    refuse!(Internal, "this is a bug in daxa-rs: {text}")
}

pub(crate) fn last_message() -> *const c_char {
    LAST_MESSAGE.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// Drops each " at FILE:LINE" that points into this crate. The library says where a resource was
/// destroyed, and for a C program that place is always our wrapper.
pub(crate) fn without_our_places(text: &str) -> String {
    let folder = &file!()[..file!().len() - "boundary/failure.rs".len()];
    let marker = format!(" at {folder}");
    let mut pieces = text.split(&marker);
    let mut kept = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let line_on = piece.split_once(".rs:").map_or(piece, |(_, rest)| rest);
        kept += line_on.trim_start_matches(|c: char| c.is_ascii_digit());
    }
    kept
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;

    use super::*;

    fn message() -> String {
        // SAFETY: the text lasts until this thread's next failure.
        unsafe { CStr::from_ptr(last_message()) }.to_string_lossy().into_owned()
    }

    #[test]
    fn a_panic_becomes_a_code_and_a_message() {
        assert_eq!(call("daxa_a", || panic!("plain")), Code::Internal);
        assert_eq!(message(), "daxa_a: this is a bug in daxa-rs: plain");
        let slot = std::hint::black_box(7);
        assert_eq!(call("daxa_b", || panic!("slot {slot}")), Code::Internal);
        assert_eq!(message(), "daxa_b: this is a bug in daxa-rs: slot 7");
    }

    #[test]
    fn a_message_belongs_to_its_thread_and_outlasts_a_success() {
        call("daxa_a", || refuse!(Io, "a NUL \0 does not end it"));
        assert_eq!(call("daxa_b", || Ok(())), Code::Success);
        assert_eq!(std::thread::spawn(message).join().unwrap(), "");
        assert_eq!(message(), "daxa_a: a NUL \u{2400} does not end it");
    }

    #[test]
    fn only_places_in_this_crate_are_dropped() {
        let text = format!("destroyed at {}:12, used at main.rs:3", file!());
        assert_eq!(without_our_places(&text), "destroyed, used at main.rs:3");
    }
}
