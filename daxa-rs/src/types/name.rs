//! The names that users give to objects.

use std::ffi::CString;
use std::fmt;
use std::ops::Deref;

use smol_str::SmolStr;

/// The name of an object: any text, cheap to clone. A short one needs no allocation.
#[derive(Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(SmolStr);

impl Name {
    /// The text.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The text for Vulkan, where a NUL would end it early.
    pub(crate) fn to_c_string(&self) -> CString {
        CString::new(self.replace('\0', "\u{2400}")).unwrap_or_default()
    }

    /// How messages refer to the `noun` of this name.
    pub(crate) fn label<'a>(&'a self, noun: &'a str) -> Label<'a> {
        Label { noun, name: self }
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl AsRef<str> for Name {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Self(SmolStr::new(text))
    }
}

impl PartialEq<&str> for Name {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

/// Shows as `buffer "particles"`, or as `an unnamed buffer`.
#[derive(Clone, Copy)]
pub(crate) struct Label<'a> {
    noun: &'a str,
    name: &'a Name,
}

impl fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name.is_empty() {
            true => write!(f, "an unnamed {}", self.noun),
            false => write!(f, "{} {:?}", self.noun, self.name),
        }
    }
}
