//! C strings, in both directions.

use std::borrow::Cow;
use std::ffi::{CStr, CString, c_char};
use std::path::PathBuf;

/// A `const char *` that is null, or that points at text for as long as the call lasts.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Text(*const c_char);

impl Text {
    fn bytes(&self) -> Option<&[u8]> {
        // SAFETY: only C makes a `Text`, and the header asks for a string that ends with a NUL.
        (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) }.to_bytes())
    }

    /// Bytes that are not UTF-8 are replaced, as they do no harm in a name or a comment.
    pub(crate) fn get(&self) -> Option<Cow<'_, str>> {
        self.bytes().map(String::from_utf8_lossy)
    }

    pub(crate) fn or_empty(&self) -> Cow<'_, str> {
        self.get().unwrap_or_default()
    }

    /// On Unix a path is any bytes.
    #[cfg(unix)]
    pub(crate) fn path(&self) -> Option<PathBuf> {
        use std::os::unix::ffi::OsStrExt;
        self.bytes().map(|bytes| std::ffi::OsStr::from_bytes(bytes).into())
    }

    #[cfg(not(unix))]
    pub(crate) fn path(&self) -> Option<PathBuf> {
        self.get().map(|text| text.into_owned().into())
    }
}

/// The text for C, where a NUL would end it early.
pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{2400}")).unwrap_or_default()
}
